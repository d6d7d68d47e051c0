//! Changing the program, and freeing what has been removed from it.

use std::sync::atomic::Ordering;

use super::{Clause, Definition, Kind, Namespace, Predicate, Program};
use crate::code::{MAX_PREDICATE_ARITY, Pinned};
use crate::compiler::Source;
use crate::sync::lock;
use crate::terms::{Atom, Fallible, Functor, error};

impl Program {
    pub(super) fn set_kind(&self, predicate: &Predicate, definition: &mut Definition, kind: Kind) {
        definition.kind = kind;
        definition.clauses.forget_table();
        definition.single_sided &= kind == Kind::Static;
        predicate.defined.store(kind != Kind::Undefined, Ordering::Release);
        self.unlink(predicate, definition);
    }

    /// The predicate that is about to be defined or changed: the module's own, or with `through_imports` the one
    /// that it imports.
    pub fn definable(&self, module: Atom, functor: Functor, through_imports: bool) -> Fallible<&Predicate> {
        if functor.arity() > MAX_PREDICATE_ARITY {
            return Err(error::representation("max_procedure_arity"));
        }
        let predicate = self.predicate(Namespace::Module(module), functor);
        if predicate.is_defined() {
            return Ok(predicate);
        } else if let Some(imported) = self.imported_as(predicate).filter(|_| through_imports) {
            return Ok(imported);
        } else if let Some(hidden) = self.public(functor) {
            let (kind, protected) = {
                let definition = hidden.definition();
                (definition.kind, definition.protected)
            };
            if kind == Kind::Dynamic {
                return Ok(hidden);
            } else if protected {
                return Err(error::procedure_permission("modify", "static_procedure", functor));
            }
            // The library's definition may have been compiled in line.
            self.relink_all();
        }
        Ok(predicate)
    }

    /// `assertz/1`, or `asserta/1`.
    pub fn assert(&self, predicate: &Predicate, source: Source, at_end: bool) -> Fallible<()> {
        let mut definition = predicate.definition();
        match definition.kind {
            Kind::Dynamic => {}
            Kind::Undefined => self.set_kind(predicate, &mut definition, Kind::Dynamic),
            _ => return Err(error::procedure_permission("modify", "static_procedure", predicate.functor())),
        }
        self.budget.take_lasting(Clause::bytes(&source))?;
        definition.clauses.add(source, at_end, self.generation());
        Ok(())
    }

    /// Adds a clause read from `file`. It replaces the clauses that another file gave a static predicate.
    pub fn load(&self, predicate: &Predicate, source: Source, file: Option<Atom>) -> Fallible<()> {
        let mut definition = predicate.definition();
        self.budget.take_lasting(Clause::bytes(&source))?;
        if definition.kind != Kind::Dynamic {
            if definition.file != file && !definition.multifile {
                self.erase_where(predicate, &mut definition, |_| true);
            }
            self.set_kind(predicate, &mut definition, Kind::Static);
            definition.single_sided = source.is_single_sided();
        }
        definition.file = file;
        definition.clauses.add(source, true, self.generation());
        Ok(())
    }

    /// Forgets what `file` defined.
    pub fn unload(&self, file: Atom) {
        for predicate in self.outside_library().filter(|predicate| predicate.is_defined()) {
            let mut definition = predicate.definition();
            let is_own = definition.file == Some(file) && !definition.multifile;
            if is_own || definition.multifile || definition.kind == Kind::Dynamic {
                let from_file =
                    |clause: &Clause| clause.source.origin.as_ref().is_some_and(|at| at.file == Some(file));
                self.erase_where(predicate, &mut definition, |clause| is_own || from_file(clause));
                let kind = if is_own { Kind::Undefined } else { definition.kind };
                self.set_kind(predicate, &mut definition, kind);
            }
        }
    }

    /// `dynamic/1`. Under ISO it is an error if the predicate has static clauses; otherwise they become dynamic.
    pub fn make_dynamic(&self, predicate: &Predicate, iso: bool) -> Fallible<()> {
        let mut definition = predicate.definition();
        if iso && definition.kind == Kind::Static && definition.clauses.len() > 0 {
            return Err(error::procedure_permission("modify", "static_procedure", predicate.functor()));
        } else if definition.kind != Kind::Dynamic {
            self.set_kind(predicate, &mut definition, Kind::Dynamic);
        }
        Ok(())
    }

    /// Makes a call fail, rather than raise an error, while the predicate has no clauses.
    pub fn declare(&self, predicate: &Predicate, describe: impl FnOnce(&mut Definition)) {
        let mut definition = predicate.definition();
        if definition.kind == Kind::Undefined {
            self.set_kind(predicate, &mut definition, Kind::Static);
        }
        describe(&mut definition);
    }

    pub fn abolish(&self, predicate: &Predicate) {
        let mut definition = predicate.definition();
        self.erase_where(predicate, &mut definition, |_| true);
        let kind = if predicate.namespace != Namespace::Library { Kind::Undefined } else { definition.kind };
        self.set_kind(predicate, &mut definition, kind);
    }

    /// Returns whether the clause was still there.
    pub fn retract(&self, predicate: &Predicate, clause: Pinned<Clause>) -> bool {
        self.erase(predicate, &mut predicate.definition(), clause)
    }

    fn erase_where(
        &self,
        predicate: &Predicate,
        definition: &mut Definition,
        condition: impl Fn(&Clause) -> bool,
    ) {
        let doomed: Vec<_> =
            definition.clauses.iter().filter(|clause| condition(clause)).map(Pinned::new).collect();
        for clause in doomed {
            self.erase(predicate, definition, clause);
        }
    }

    fn erase(&self, predicate: &Predicate, definition: &mut Definition, clause: Pinned<Clause>) -> bool {
        let is_listed = definition.clauses.has_erased();
        let erased = definition.clauses.erase(clause, self.generation.fetch_add(1, Ordering::AcqRel) + 1);
        if erased {
            self.erased_bytes.fetch_add(Clause::bytes(&clause.source), Ordering::Relaxed);
            if !is_listed {
                lock(&self.with_erased).push(predicate.procedure.id);
            }
        }
        erased
    }

    /// The size of the clauses that are erased but not yet freed.
    pub fn erased_bytes(&self) -> usize {
        self.erased_bytes.load(Ordering::Relaxed)
    }

    /// Frees the erased clauses and replaced code that nothing needs. The caller vouches that `searches` has the
    /// generation of every open search, and `code_in_use` every address of live code. Both are sorted.
    /// With `shared_until`, it vouches only for the clauses born after that generation.
    pub fn reclaim(&self, searches: &[u64], code_in_use: &[usize], shared_until: Option<u64>) {
        // An analysis reads clauses without their predicate's lock.
        let _analysis = lock(&self.analysis);
        let is_needed = |clause: &Clause, erased_in: u64| {
            let first_to_see = searches.get(searches.partition_point(|&began| began < clause.born));
            shared_until.is_some_and(|generation| clause.born <= generation)
                || first_to_see.is_some_and(|&began| began < erased_in)
                || clause.code.get().is_some_and(|code| code.contains_any(code_in_use))
        };
        let mut listed = std::mem::take(&mut *lock(&self.with_erased));
        listed.retain(|&id| {
            let clauses = &mut self.numbered(id).definition().clauses;
            let freed = clauses.reclaim(is_needed);
            self.erased_bytes.fetch_sub(freed, Ordering::Relaxed);
            self.budget.give_back(freed);
            clauses.has_erased()
        });
        lock(&self.with_erased).extend(listed);
        lock(&self.retired).retain(|code| shared_until.is_some() || code.contains_any(code_in_use));
    }
}
