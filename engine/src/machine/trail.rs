//! Changing cells so that backtracking can change them back.
//!
//! An entry of the trail is one cell. For a binding it is what the variable held, which refers to the variable
//! itself. For an assignment it is a list cell on the heap, with a reference to the place and its old content.

use super::Machine;
use super::raw::Base;
use crate::terms::{CELL, Cell, Fallible, Tag};

impl Base {
    /// With this base at the start of the space: the offset that `entry` restores, and to what.
    #[inline(always)]
    pub(super) fn trailed(self, entry: Cell) -> (usize, Cell) {
        if entry.is(Tag::List) {
            std::hint::cold_path();
            return (self.cell(entry.offset()).offset(), self.cell(entry.offset() + CELL));
        }
        (entry.offset(), entry)
    }

    #[inline(always)]
    pub(super) fn undo(self, entry: Cell) {
        let (offset, content) = self.trailed(entry);
        self.write(offset, content);
    }
}

impl Machine {
    /// Binds the unbound `variable`. Only a plain variable known to be newer than the last choice point is not
    /// trailed, so a section's trail has every binding that it made outside itself.
    #[inline(always)]
    pub(super) fn bind(&mut self, variable: Cell, value: Cell) {
        let offset = variable.0 as usize;
        if offset < self.young || offset >= self.context.heap.limit {
            let content = self.memory.cell(offset);
            if content != variable {
                self.wake_later(variable);
            }
            self.push_trail(content);
        }
        self.memory.write(offset, value);
    }

    /// Binds the unbound `variable`, and wakes nothing.
    pub fn bind_quietly(&mut self, variable: Cell, value: Cell) {
        self.push_trail(self.memory.cell(variable.offset()));
        self.memory.write(variable.offset(), value);
    }

    /// Stores `value` in the cell at `offset` until backtracking.
    pub fn assign(&mut self, offset: usize, value: Cell) -> Fallible<()> {
        let (place, content) = (Cell::reference(offset), self.memory.cell(offset));
        if content == value {
            return Ok(());
        }
        let newest = self.choice(self.context.level).map_or(0, |choice| choice.heap);
        if self.age(place) < newest.max(self.context.heap_floor).max(self.attempt_start) {
            let entry = self.new_list(&[place], content)?;
            self.push_trail(entry);
            self.context.has_assigned = true;
        }
        self.memory.write(offset, value);
        Ok(())
    }

    /// Stores an atom or a small integer in argument cell `offset`, for good: backtracking does not undo it.
    pub fn overwrite(&mut self, offset: usize, value: Cell) {
        assert!(!value.is_pointer() && self.context.leftmost);
        if self.is_shared(offset) {
            self.world.count_overwrite();
        }
        self.memory.write(offset, value);
    }

    /// As `overwrite`, for any term. Backtracking then keeps the heap that exists now.
    pub fn overwrite_with_term(&mut self, offset: usize, value: Cell) {
        self.overwrite(offset, Cell::NIL);
        self.sync_section();
        let (age, top) = (self.age(Cell::reference(offset)), self.context.heap.position());
        for at in self.choices_down_to(0).take_while(|at| at.choices.choice(at.level).heap > age) {
            at.choices.update_choice(at.level, |choice| choice.heap = top);
        }
        self.young = self.context.heap.top;
        self.memory.write(offset, value);
    }

    /// Whether other goals may see the cell at `offset`.
    pub fn is_shared(&self, offset: usize) -> bool {
        self.age(Cell::reference(offset)) < self.floor()
    }

    #[inline(always)]
    pub(super) fn push_trail(&mut self, entry: Cell) {
        if self.trail_top == self.trail_limit {
            self.grow_trail();
        }
        self.trail.write(self.trail_top, entry);
        self.trail_top += CELL;
    }

    #[inline(always)]
    pub(super) fn untrail(&mut self, to: usize) {
        let mut top = self.trail_top;
        while top > to {
            top -= CELL;
            self.memory.undo(self.trail.cell(top));
        }
        self.trail_top = top;
    }
}
