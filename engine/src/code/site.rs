//! What the compiler knows about one parallel conjunction in the source.

use std::sync::atomic::AtomicBool;

use super::{Jump, Operand};
use crate::terms::{Atom, Cell, Functor, MAX_ARITY, TermBuf, atoms};

/// A fork builds no goal. Whoever needs one builds it from here and from the clause's environment.
pub struct Site {
    /// For each slot, `goal(Goal, V1, ..., Vn)`, whose variables are those of `variables` that occur in it.
    pub goals: Vec<TermBuf>,
    pub variables: Vec<SiteVariable>,
    /// From the instruction after the fork to the one after each goal: a `NextSlot`, `LastSlot` or `Join`.
    pub boundaries: Vec<Jump>,
    /// Nothing follows it in its clause, which is of `predicate`.
    pub is_last_call: bool,
    pub predicate: Functor,
    pub last_goal: Functor,
    /// It is written with `'&!'`.
    pub is_deterministic: bool,
    pub file: Option<Atom>,
    pub line: u32,
    /// The next fork must leave the emulator: to check the goals the first time, or always under lockstep.
    pub watched: AtomicBool,
    pub checked: AtomicBool,
    /// The user has been told that these goals share a variable.
    pub reported: AtomicBool,
}

pub struct SiteVariable {
    pub name: Option<Atom>,
    pub location: Operand,
    /// The goals that mention it, in ascending order.
    pub slots: Vec<usize>,
    /// It first occurs in this conjunction, so nothing else can contain it.
    pub fresh: bool,
}

impl Site {
    /// The `last_goal` if that is a variable. No clause is of this predicate.
    pub const UNKNOWN_GOAL: Functor = Functor::new(atoms::CALL, MAX_ARITY);

    pub fn width(&self) -> usize {
        self.goals.len()
    }

    /// The goal in `slot` as written, and its variables in the order of `variables`.
    pub fn template(&self, slot: usize) -> (Cell, impl Iterator<Item = Cell>) {
        let terms = self.goals[slot].terms();
        let wrapper = terms.compound(self.goals[slot].root).expect("a goal template is a compound");
        (terms.arg(wrapper, 0), terms.args(wrapper).skip(1))
    }
}
