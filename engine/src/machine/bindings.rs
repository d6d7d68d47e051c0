//! A goal's answer, as the bindings that it has made outside its own heap.

use super::Machine;
use crate::terms::Cell;

/// A variable, and what it is bound to.
pub type Binding = (Cell, Cell);

impl Machine {
    /// The goal's bindings of variables older than itself: its answer.
    pub fn outer_bindings(&mut self) -> Vec<Binding> {
        self.sync_section();
        let older = self.trail_from(0, 0).filter(|&variable| self.age(variable) < self.context.heap.start);
        older.map(|variable| (variable, self.memory.cell(variable.offset()))).collect()
    }

    /// Undoes the `outer_bindings`, and returns them.
    pub fn withdraw_bindings(&mut self) -> Vec<Binding> {
        let bindings = self.outer_bindings();
        bindings.iter().for_each(|&(variable, _)| self.memory.write(variable.offset(), variable));
        bindings
    }

    /// Undoes `withdraw_bindings`.
    pub fn restore_bindings(&mut self, bindings: &[Binding]) {
        bindings.iter().for_each(|&(variable, value)| self.memory.write(variable.offset(), value));
    }

    /// Makes a binding that another goal withdrew this goal's own.
    pub fn install_binding(&mut self, (variable, value): Binding) {
        debug_assert!(self.is_active && self.memory.cell(variable.offset()) == variable);
        self.memory.write(variable.offset(), value);
        self.push_trail(variable.offset());
    }
}
