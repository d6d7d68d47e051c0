//! Where each variable is, at one point of one path through a clause.

use super::ir::{Var, VarSet};
use crate::code::Operand;

#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub enum Holder {
    #[default]
    Nothing,
    Var(Var),
    /// The variable has moved to the environment. The register is free, but still has its value.
    CopyOf(Var),
    /// An intermediate result, or an argument not yet looked at.
    Locked,
}

#[derive(Clone, Default)]
pub struct Registers {
    /// `None` until the variable's first occurrence.
    locations: Vec<Option<Operand>>,
    holders: Vec<Holder>,
    /// Registers below this one must keep their values, for a shallow try.
    pub preserved: usize,
    /// The next unused slot, once there is an environment.
    pub next_slot: Option<usize>,
}

impl Registers {
    pub fn new(variables: usize) -> Registers {
        Registers { locations: vec![None; variables], ..Registers::default() }
    }

    pub fn location(&self, var: Var) -> Option<Operand> {
        self.locations[var]
    }

    pub fn holder(&self, register: usize) -> Holder {
        self.holders.get(register).copied().unwrap_or_default()
    }

    pub fn hold(&mut self, place: Operand, holder: Holder) {
        if let Some(register) = place.as_register() {
            self.holders.resize(self.holders.len().max(register + 1), Holder::Nothing);
            self.holders[register] = holder;
        }
    }

    pub fn assign(&mut self, var: Var, place: Operand) {
        if let Some(old) = self.locations[var].replace(place) {
            self.hold(old, Holder::CopyOf(var));
        }
        self.hold(place, Holder::Var(var));
    }

    /// Unlocks `place`, if it holds an intermediate result.
    pub fn release(&mut self, place: Operand) {
        if place.as_register().is_some_and(|register| self.holder(register) == Holder::Locked) {
            self.hold(place, Holder::Nothing);
        }
    }

    /// After a call or on backtracking. Whatever is still needed is in the environment.
    pub fn clobber(&mut self) {
        for holder in self.holders.drain(..) {
            if let Holder::Var(var) = holder {
                self.locations[var] = None;
            }
        }
    }

    pub fn forget_copies(&mut self) {
        for holder in self.holders.iter_mut().filter(|holder| matches!(holder, Holder::CopyOf(_))) {
            *holder = Holder::Nothing;
        }
    }

    /// The slots of those `live` variables that exist.
    pub fn live_slots<'a>(&'a self, live: &'a VarSet) -> impl Iterator<Item = usize> + 'a {
        live.ones().filter_map(|var| self.locations[var]?.as_slot())
    }
}
