//! A goal's answer, as the changes that it has made outside its own heap.

use rustc_hash::FxHashSet;

use super::Machine;
use crate::terms::{Cell, Fallible, Tag};

/// A reference to a variable, or to a cell that has been assigned, and what it holds.
pub type Binding = (Cell, Cell);

impl Machine {
    /// The cells older than the goal that it has changed, each with what it held before.
    pub fn outer_changes(&mut self) -> Vec<Binding> {
        self.sync_section();
        let mut seen =
            (self.context.has_assigned || !self.context.adopted.is_empty()).then(FxHashSet::default);
        (self.trail_from(0, 0).map(|entry| self.memory.trailed(entry)))
            .map(|(offset, before)| (Cell::reference(offset), before))
            .chain(self.context.adopted.iter().copied())
            .filter(|&(place, _)| self.age(place) < self.context.heap.start)
            .filter(|&(place, _)| seen.as_mut().is_none_or(|seen| seen.insert(place)))
            .collect()
    }

    /// Answers for another goal's `outer_changes` from now on, as far as they concern cells before `position`.
    pub fn adopt_changes(&mut self, mut changes: Vec<Binding>, position: usize) {
        changes.retain(|&(place, _)| self.age(place) < position);
        self.context.adopted.append(&mut changes);
    }

    /// Undoes the adopted changes, and returns them as bindings.
    pub fn withdraw_adopted(&mut self) -> Vec<Binding> {
        let adopted = std::mem::take(&mut self.context.adopted);
        let bindings = adopted.iter().map(|&(place, _)| (place, self.memory.cell(place.offset()))).collect();
        adopted.iter().rev().for_each(|&(place, before)| self.memory.write(place.offset(), before));
        bindings
    }

    /// The goal's bindings of variables older than itself: its answer.
    pub fn outer_bindings(&mut self) -> Vec<Binding> {
        let mut bindings = self.outer_changes();
        bindings.iter_mut().for_each(|(place, value)| *value = self.memory.cell(place.offset()));
        bindings
    }

    /// Undoes the `outer_bindings`, and returns them.
    pub fn withdraw_bindings(&mut self) -> Vec<Binding> {
        let mut bindings = self.outer_changes();
        for (place, value) in &mut bindings {
            let before = std::mem::replace(value, self.memory.cell(place.offset()));
            self.memory.write(place.offset(), before);
        }
        bindings
    }

    /// Undoes `withdraw_bindings`.
    pub fn restore_bindings(&mut self, bindings: &[Binding]) {
        bindings.iter().for_each(|&(variable, value)| self.memory.write(variable.offset(), value));
    }

    /// Makes the bindings that another goal withdrew this goal's own.
    pub fn install_bindings(&mut self, bindings: &[Binding]) -> Fallible<()> {
        debug_assert!(self.is_active);
        for &(place, value) in bindings {
            let content = self.memory.cell(place.offset());
            if content == place || content.is(Tag::Attributed) {
                self.bind_quietly(place, value);
            } else {
                self.assign(place.offset(), value)?;
            }
        }
        Ok(())
    }
}
