//! Relations between two terms that go beyond plain unification.

use std::ops::ControlFlow;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::args::{self, Cells};
use crate::machine::{Builtin, Machine};
use crate::terms::{Cell, Fallible, Frontier, Tag, Terms, atoms};

pub const BUILTINS: &[Builtin] = &[
    Builtin::pure("unify_with_occurs_check", 2, |machine, args| Ok(unify_soundly(machine, args[0], args[1]))),
    Builtin::pure("subsumes_term", 2, |machine, args| Ok(subsumes(machine, args[0], args[1]))),
    Builtin::pure("unifiable", 3, unifiable).library(),
    Builtin::pure("=@=", 2, |machine, args| Ok(are_variants(machine.terms(), args[0], args[1]))).library(),
    Builtin::pure("\\=@=", 2, |machine, args| Ok(!are_variants(machine.terms(), args[0], args[1]))).library(),
];

fn unify_soundly(machine: &mut Machine, left: Cell, right: Cell) -> bool {
    let mut frontier = Frontier::new(machine.terms(), left, right);
    while let Some((left, right)) = frontier.next(machine.terms(), true) {
        let (variable, value) = if left.is(Tag::Ref) { (left, right) } else { (right, left) };
        let stop_at_variable =
            |met| if met == variable { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        let occurs = variable.is(Tag::Ref)
            && machine.terms().compound(value).is_some()
            && machine.terms().visit_variables(value, stop_at_variable).is_break();
        if occurs || !machine.unify(variable, value) {
            return false;
        }
    }
    true
}

/// The bindings come newest first, and no hook of an attributed variable is called.
fn unifiable(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let mut bindings: SmallVec<[[Cell; 2]; 8]> = SmallVec::new();
    let unifies = machine.tentatively(|machine| {
        let mut frontier = Frontier::new(machine.terms(), args[0], args[1]);
        while let Some((left, right)) = frontier.next(machine.terms(), true) {
            if left.is(Tag::Ref) || right.is(Tag::Ref) {
                bindings.push(if left.is(Tag::Ref) { [left, right] } else { [right, left] });
            }
            if !machine.unify(left, right) {
                return false;
            }
        }
        true
    });
    if !unifies {
        return Ok(false);
    }
    let equations = bindings.iter().rev().map(|binding| machine.new_compound(atoms::EQUAL, binding));
    let equations = equations.collect::<Fallible<Cells>>()?;
    args::unify_list(machine, args[2], &equations)
}

fn subsumes(machine: &mut Machine, general: Cell, specific: Cell) -> bool {
    let mut variables = machine.terms().variables(specific);
    machine.tentatively(|machine| {
        if !machine.unify(general, specific) {
            return false;
        }
        variables.iter_mut().for_each(|variable| *variable = machine.terms().deref(*variable));
        variables.sort_unstable_by_key(|variable| variable.0);
        variables.iter().all(|cell| cell.is(Tag::Ref)) && variables.windows(2).all(|pair| pair[0] != pair[1])
    })
}

fn are_variants(terms: Terms, left: Cell, right: Cell) -> bool {
    let mut frontier = Frontier::new(terms, left, right);
    let (mut forward, mut back) = (FxHashMap::default(), FxHashMap::default());
    std::iter::from_fn(|| frontier.next(terms, false)).all(|(left, right)| match (left.tag(), right.tag()) {
        (Tag::Ref, Tag::Ref) => {
            *forward.entry(left).or_insert(right) == right && *back.entry(right).or_insert(left) == left
        }
        (Tag::Boxed, Tag::Boxed) => terms.box_cells(left) == terms.box_cells(right),
        _ => left == right,
    })
}
