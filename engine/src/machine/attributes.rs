//! Attributed variables. Binding one leaves a wake-up, which `watch` runs before the next goal.

use std::sync::LazyLock;

use super::{ANSWER, Machine, RESIDUE};
use crate::code::Pc;
use crate::terms::{Atom, CELL, Cell, Exception, Fallible, Functor, Tag};

static ATT: LazyLock<Atom> = LazyLock::new(|| Atom::new("att"));

impl Machine {
    /// The offset of the cell that leads to the attribute of `module`, or else of the one that ends the chain.
    fn attribute_link(&self, variable: Cell, module: Atom) -> (usize, Option<Cell>) {
        let (terms, mut link) = (self.terms(), variable.offset() + CELL);
        for _ in 0..terms.tree_bound() {
            let Some(node) = terms.compound(terms.at(link)).filter(|node| node.arity() == 3) else { break };
            if terms.arg(node, 0) == module.into() {
                return (link, Some(terms.deref(terms.at(link))));
            }
            link = node.args + 2 * CELL;
        }
        (link, None)
    }

    #[inline]
    pub fn attribute(&self, variable: Cell, module: Atom) -> Option<Cell> {
        self.terms().attributes(variable)?;
        let node = self.attribute_link(self.memory.deref(variable), module).1?;
        Some(self.memory.deref(self.memory.cell(node.offset() + 2 * CELL)))
    }

    /// `variable` is unbound. A plain one is bound to a new variable that has the attribute.
    pub fn put_attribute(&mut self, variable: Cell, module: Atom, value: Cell) -> Fallible<()> {
        let variable = self.attributable(variable)?;
        match self.attribute_link(variable, module) {
            (_, Some(node)) => self.assign(node.offset() + 2 * CELL, value),
            (link, None) => {
                let node = self.new_compound(*ATT, &[module.into(), value, Cell::NIL])?;
                self.assign(link, node)
            }
        }
    }

    pub fn delete_attribute(&mut self, variable: Cell, module: Atom) -> Fallible<()> {
        if self.terms().attributes(variable).is_none() {
            return Ok(());
        }
        match self.attribute_link(self.memory.deref(variable), module) {
            (link, Some(node)) => self.assign(link, self.memory.cell(node.offset() + 3 * CELL)),
            _ => Ok(()),
        }
    }

    /// Leaves the unbound `variable` without attributes.
    pub fn delete_attributes(&mut self, variable: Cell) -> Fallible<()> {
        match self.terms().attributes(variable) {
            Some(_) => self.assign(self.memory.deref(variable).offset() + CELL, Cell::NIL),
            None => Ok(()),
        }
    }

    fn attributable(&mut self, variable: Cell) -> Fallible<Cell> {
        let variable = self.memory.deref(variable);
        debug_assert!(variable.is(Tag::Ref));
        if self.memory.cell(variable.offset()) != variable {
            return Ok(variable);
        }
        let offset = self.allocate(2 * CELL).ok_or(Exception::OutOfMemory)?;
        self.memory.write(offset, Cell::pointer(Tag::Attributed, offset));
        self.memory.write(offset + CELL, Cell::NIL);
        self.bind(variable, Cell::reference(offset));
        self.note_attributed_variables();
        Ok(Cell::reference(offset))
    }

    /// After making some: `bind` looks for attributes only where it trails, and only the watching emulator wakes.
    pub(super) fn note_attributed_variables(&mut self) {
        self.young = self.context.heap.top;
        if !self.world.has_attributes() {
            self.world.set_has_attributes(true);
        }
        if !self.is_watching {
            self.request_poll();
        }
    }

    #[cold]
    #[inline(never)]
    pub(super) fn wake_later(&mut self, variable: Cell) {
        self.woken.push(variable);
    }

    /// At an answer of the query: its residual goals, or `None` if it must first go on to find them.
    pub fn residual_goals(&mut self) -> Option<Vec<Cell>> {
        match self.terms().cons(self.memory.cell(RESIDUE)) {
            Some((goals, _)) => return Some(self.terms().list_prefix(goals).0),
            None if !self.world.has_attributes() => return Some(Vec::new()),
            None => {}
        }
        self.set_register(0, self.context.goal);
        self.context.pc = self.library_entry(Functor::new(Atom::new("$find_residue"), 1));
        (self.context.continuation, self.context.arity) = (Pc::at(&ANSWER).next(), 1);
        None
    }

    /// The list of `[Attributes|Value]` for the variables bound since the last wake-up.
    pub(super) fn take_woken(&mut self) -> Fallible<Cell> {
        let mut list = Cell::NIL;
        while let Some(variable) = self.woken.pop() {
            let pair = self.new_list(&[self.memory.cell(variable.offset() + CELL)], variable)?;
            list = self.new_list(&[pair], list)?;
        }
        Ok(list)
    }
}
