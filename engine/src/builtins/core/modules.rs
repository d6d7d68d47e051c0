//! Imports, meta-predicate declarations, and the matching of `=>` rules.

use rustc_hash::FxHashSet;

use super::database::indicated;
use crate::machine::{Builtin, Machine};
use crate::program::MetaArgument;
use crate::terms::{Cell, Fallible, atoms, error};

pub const BUILTINS: &[Builtin] = &[
    Builtin::effect("$import", 2, |machine, args| {
        let ((from, functor), into) = (indicated(machine, atoms::USER, args[0])?, args[1].as_atom());
        let into = into.ok_or_else(|| error::expected("atom", machine.terms(), args[1]))?;
        machine.program().import(from, functor, into).map(|()| true)
    }),
    Builtin::effect("meta_predicate", 1, meta_predicate).library(),
    Builtin::pure("strip_module", 3, |machine, args| {
        let (module, plain) = machine.strip_module(atoms::USER, args[0]);
        Ok(machine.unify(args[1], module.into()) && machine.unify(args[2], plain))
    })
    .library(),
    Builtin::pure("$matches", 2, matches).inline(),
];

fn meta_predicate(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (terms, (context, heads)) = (machine.terms(), machine.strip_module(atoms::USER, args[0]));
    for head in terms.items(heads) {
        let (module, head) = machine.strip_module(context, head);
        let head = machine.callable(head)?;
        let role = |specifier| {
            MetaArgument::of(specifier)
                .ok_or_else(|| error::domain("meta_argument_specifier", terms, specifier))
        };
        let roles = terms.args(head).map(role).collect::<Fallible<_>>()?;
        machine.program().declare_meta(machine.program().definable(module, head.functor, false)?, roles);
    }
    Ok(true)
}

/// `'$matches'(Pattern, Term)` binds only the variables of `Pattern`, which are new. It does not search `Term`.
fn matches(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let terms = machine.terms();
    if !terms.is_acyclic(args[0]) {
        return Err(error::representation("acyclic_term"));
    }
    let (mut pending, mut bindings, mut seen) = (vec![(args[0], args[1])], Vec::new(), FxHashSet::default());
    let mut repeated = Vec::new();
    while let Some((pattern, term)) = pending.pop() {
        match (terms.compound(pattern), terms.compound(term)) {
            (Some(left), Some(right)) if left.functor == right.functor => {
                pending.extend(terms.args(left).zip(terms.args(right)))
            }
            (Some(_), _) => return Ok(false),
            _ if terms.is_var(pattern) && seen.insert(pattern) => bindings.push((pattern, term)),
            _ => repeated.push((pattern, term)),
        }
    }
    Ok(bindings.into_iter().all(|(variable, term)| machine.unify(variable, term))
        && repeated.into_iter().all(|(pattern, term)| machine.compare(pattern, term).is_eq()))
}
