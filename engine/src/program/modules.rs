//! Which definition a name refers to: the module's own, an imported one, the user's, or the library's.

use std::sync::atomic::Ordering;

use super::{MetaArgument, Predicate, Program};
use crate::sync::lock;
use crate::terms::{Atom, Fallible, Functor, atoms, error};

/// A longer chain of imports is a circle.
const MOST_IMPORTS: usize = 64;

/// Names under which programs ask for the library's definition, as in `lists:append/3`.
const LIBRARY_MODULES: &[&str] = &[
    "system",
    "aggregate",
    "apply",
    "assoc",
    "clpfd",
    "error",
    "heaps",
    "lists",
    "ordsets",
    "pairs",
    "random",
    "rbtrees",
    "ugraphs",
];

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Namespace {
    Library,
    Module(Atom),
}

impl Namespace {
    pub const USER: Namespace = Namespace::Module(atoms::USER);

    /// The module in which its code calls a goal that names none.
    pub fn context(self) -> Atom {
        match self {
            Namespace::Library => atoms::USER,
            Namespace::Module(name) => name,
        }
    }
}

impl Predicate {
    pub fn meta_arguments(&self) -> Vec<MetaArgument> {
        lock(&self.meta_arguments).clone()
    }
}

impl Program {
    /// The library's definition of `functor`, if users may call it.
    pub fn public(&self, functor: Functor) -> Option<&Predicate> {
        self.find(Namespace::Library, functor)
            .filter(|found| found.is_defined() && !found.definition().private)
    }

    pub(super) fn imported_as(&self, predicate: &Predicate) -> Option<&Predicate> {
        predicate.imported.load(Ordering::Acquire).checked_sub(1).map(|id| self.numbered(id))
    }

    /// `predicate`, and those that stand in for it in turn, up to the first that is defined.
    pub(super) fn lookup_chain<'a>(
        &'a self,
        predicate: &'a Predicate,
    ) -> impl Iterator<Item = &'a Predicate> {
        let next = |&current: &&'a Predicate| match current.namespace {
            _ if current.is_defined() => None,
            Namespace::Library => None,
            _ if let Some(imported) = self.imported_as(current) => Some(imported),
            Namespace::Module(name) if name == atoms::USER || LIBRARY_MODULES.contains(&name.text()) => {
                self.public(current.functor())
            }
            Namespace::Module(_) => Some(self.predicate(Namespace::USER, current.functor())),
        };
        std::iter::successors(Some(predicate), next).take(MOST_IMPORTS)
    }

    /// What a call to `predicate` runs, or `predicate` itself if nothing defines it.
    #[inline]
    pub fn resolve<'a>(&'a self, predicate: &'a Predicate) -> &'a Predicate {
        if predicate.is_defined() {
            return predicate;
        }
        self.lookup_chain(predicate).find(|found| found.is_defined()).unwrap_or(predicate)
    }

    /// Makes `functor` in module `into` mean that of module `from`. A definition in `into` still wins.
    pub fn import(&self, from: Atom, functor: Functor, into: Atom) -> Fallible<()> {
        if from == into {
            return Ok(());
        }
        let (exported, alias) =
            (self.predicate(Namespace::Module(from), functor), self.definable(into, functor, false)?);
        match self.imported_as(alias) {
            Some(earlier) if earlier.is_defined() && earlier.namespace != exported.namespace => {
                Err(error::procedure_permission("import", "procedure", functor))
            }
            _ => {
                alias.imported.store(exported.procedure.id + 1, Ordering::Release);
                self.relink_all();
                Ok(())
            }
        }
    }

    pub fn declare_meta(&self, predicate: &Predicate, roles: Vec<MetaArgument>) {
        *lock(&predicate.meta_arguments) = roles;
        if predicate.namespace != Namespace::Library {
            self.has_own_meta_predicates.store(true, Ordering::Release);
            self.relink_all();
        }
    }

    /// The roles of the arguments, if a call from `context` must qualify some of them with its module.
    #[inline]
    pub fn arguments_to_qualify(&self, context: Atom, called: &Predicate) -> Option<Vec<MetaArgument>> {
        // The library calls what it is given in `user`.
        if context == atoms::USER && !self.has_own_meta_predicates() {
            return None;
        }
        let callee = self.resolve(called);
        let roles = callee.meta_arguments();
        (!roles.is_empty() && (context != atoms::USER || callee.namespace != Namespace::Library))
            .then_some(roles)
    }
}
