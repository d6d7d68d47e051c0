//! An agent's growable stacks, and the layout of what is on them.

use std::sync::Arc;

use super::raw::{Area, Base};
use crate::budget::{Budget, Charge};
use crate::code::Pc;
use crate::terms::{CELL, Exception, Fallible};

const INITIAL_BYTES: usize = 4096;

/// Everything on a stack is found by offset, so the stack may move when it grows.
pub struct Stack {
    pub area: Area,
    charge: Charge,
}

impl Stack {
    pub fn new(budget: &Arc<Budget>) -> Option<Stack> {
        let mut stack = Stack { area: Area::new(INITIAL_BYTES)?, charge: Charge::new(budget) };
        stack.charge.set(INITIAL_BYTES);
        Some(stack)
    }

    pub fn base(&self) -> Base {
        self.area.base()
    }

    pub fn capacity(&self) -> usize {
        self.area.len()
    }

    pub fn reserve(&mut self, bytes: usize) -> Fallible<()> {
        let free = self.charge.budget().free();
        match bytes.checked_sub(self.capacity()) {
            None | Some(0) => Ok(()),
            Some(missing) if missing > free => Err(Exception::OutOfMemory),
            Some(missing) => self.resize(self.capacity() + self.capacity().min(free / 2).max(missing)),
        }
    }

    /// For a push that cannot be undone half way. Its size is bounded by memory that is already counted.
    pub fn reserve_beyond_budget(&mut self, bytes: usize) {
        if self.reserve(bytes).is_err() {
            self.resize(bytes + bytes / 8).expect("the system has no memory left");
        }
    }

    /// Gives back most of what lies beyond `used`.
    pub fn trim(&mut self, used: usize) {
        let wanted = used + used / 4 + INITIAL_BYTES;
        if wanted < self.capacity() / 2 {
            // Keeping the larger area is harmless.
            let _ = self.resize(wanted);
        }
    }

    fn resize(&mut self, bytes: usize) -> Fallible<()> {
        self.area.resize(bytes.next_multiple_of(CELL)).ok_or(Exception::OutOfMemory)?;
        self.charge.set(self.capacity());
        Ok(())
    }
}

/// The top of a choice point; its saved registers lie below, down to `previous`.
///
/// A choice point is known by its *level*, the offset of its top among its own goal's choice points. Levels do not
/// change when sections move, so environments can hold them for cuts.
#[derive(Clone, Copy)]
#[repr(C, align(8))]
pub struct Choice {
    pub previous: usize,
    pub alternative: Pc,
    pub environment: usize,
    pub continuation: Pc,
    /// A position in the goal's heap.
    pub heap: usize,
    /// An offset in the trail of the section that holds this choice point.
    pub trail: usize,
    /// New environments go above this.
    pub environment_top: usize,
}

pub const CHOICE: usize = size_of::<Choice>();

impl Base {
    #[inline(always)]
    pub fn choice(self, level: usize) -> Choice {
        self.read(level - CHOICE)
    }

    #[inline(always)]
    pub fn update_choice(self, level: usize, update: impl FnOnce(&mut Choice)) {
        let mut choice = self.choice(level);
        update(&mut choice);
        self.write(level - CHOICE, choice);
    }

    /// With this base at the top of an environment: the caller's environment and continuation.
    /// The environment's slots lie below these two cells.
    #[inline(always)]
    pub fn caller(self) -> (usize, Pc) {
        (self.read((2 * CELL).wrapping_neg()), self.read(CELL.wrapping_neg()))
    }

    #[inline(always)]
    pub fn set_caller(self, environment: usize, continuation: Pc) {
        self.write((2 * CELL).wrapping_neg(), environment);
        self.write(CELL.wrapping_neg(), continuation);
    }
}
