//! Binding and unification.

use super::Machine;
use crate::terms::{CELL, Cell, Fallible, Functor, Revisits, Tag};

/// A unification of this many compounds starts to watch for cycles.
const UNSUSPICIOUS: usize = 4096;

impl Machine {
    #[inline(always)]
    pub(super) fn unify_constant(&mut self, term: Cell, constant: Cell) -> bool {
        let term = self.memory.deref(term);
        if term.is(Tag::Ref) {
            self.bind(term, constant);
            return true;
        }
        term == constant
    }

    #[inline(always)]
    pub fn unify(&mut self, left: Cell, right: Cell) -> bool {
        left == right || self.unify_different(left, right)
    }

    #[inline(never)]
    fn unify_different(&mut self, left: Cell, right: Cell) -> bool {
        match self.unify_outermost(left, right) {
            Outermost::Decided(unifies) => unifies,
            Outermost::Arguments(left, right, count) => self.unify_arguments(left, right, count),
        }
    }

    #[inline(always)]
    fn unify_outermost(&mut self, left: Cell, right: Cell) -> Outermost {
        let (left, right) = (self.memory.deref(left), self.memory.deref(right));
        if left == right {
            return Outermost::Decided(true);
        }
        if left.is(Tag::Ref) {
            if right.is(Tag::Ref) && self.seniority(left) < self.seniority(right) {
                self.bind(right, left);
            } else {
                self.bind(left, right);
            }
            return Outermost::Decided(true);
        }
        if right.is(Tag::Ref) {
            self.bind(right, left);
            return Outermost::Decided(true);
        }
        if left.is(Tag::Struct) && right.is(Tag::Struct) {
            let header = self.memory.cell(left.offset());
            if header == self.memory.cell(right.offset()) {
                let arity = Functor::from_header(header).arity();
                return Outermost::Arguments(left.offset() + CELL, right.offset() + CELL, arity);
            }
        } else if left.is(Tag::List) && right.is(Tag::List) {
            return Outermost::Arguments(left.offset(), right.offset(), 2);
        } else if left.is(Tag::Boxed) && right.is(Tag::Boxed) {
            return Outermost::Decided(self.boxes_equal(left, right));
        }
        Outermost::Decided(false)
    }

    #[inline(never)]
    fn boxes_equal(&self, left: Cell, right: Cell) -> bool {
        self.terms().box_cells(left) == self.terms().box_cells(right)
    }

    #[inline(always)]
    fn unify_arguments(&mut self, mut left: usize, mut right: usize, mut count: usize) -> bool {
        self.unifying.clear();
        let mut entered = 0;
        let mut revisits = None;
        loop {
            while count > 0 {
                let outermost = self.unify_outermost(self.memory.cell(left), self.memory.cell(right));
                (left, right, count) = (left + CELL, right + CELL, count - 1);
                match outermost {
                    Outermost::Decided(true) => {}
                    Outermost::Decided(false) => return false,
                    Outermost::Arguments(inner_left, inner_right, inner_count) => {
                        entered += 1;
                        if entered > UNSUSPICIOUS && !self.is_new_pair(&mut revisits, inner_left, inner_right)
                        {
                            continue;
                        }
                        if count > 0 {
                            self.unifying.push((left, right, count));
                        }
                        (left, right, count) = (inner_left, inner_right, inner_count);
                    }
                }
            }
            let Some(next) = self.unifying.pop() else { return true };
            (left, right, count) = next;
        }
    }

    #[inline(never)]
    fn is_new_pair(
        &self,
        revisits: &mut Option<Box<Revisits<(usize, usize)>>>,
        left: usize,
        right: usize,
    ) -> bool {
        revisits.get_or_insert_with(|| Box::new(Revisits::new(self.terms()))).enter((left, right), 2)
    }

    /// Of two variables, one with attributes stays, and otherwise the older, so that their order is stable.
    #[inline(always)]
    fn seniority(&self, variable: Cell) -> (bool, usize) {
        (self.memory.cell(variable.offset()) == variable, self.age(variable))
    }

    /// The position of the cell that `pointer` refers to.
    #[inline(always)]
    pub fn age(&self, pointer: Cell) -> usize {
        self.space.position(pointer.offset())
    }

    /// Runs `attempt`, and then undoes its bindings and assignments.
    pub fn tentatively<T>(&mut self, attempt: impl FnOnce(&mut Machine) -> T) -> T {
        self.undo_if(attempt, |_| true)
    }

    /// For a native that may be called again after it has run out of memory.
    pub fn undo_on_error<T>(&mut self, attempt: impl FnOnce(&mut Machine) -> Fallible<T>) -> Fallible<T> {
        // Only a goal that is not leftmost is called again, and trailing everything is not free.
        if self.context.leftmost { attempt(self) } else { self.undo_if(attempt, Result::is_err) }
    }

    fn undo_if<T>(&mut self, attempt: impl FnOnce(&mut Machine) -> T, undo: impl FnOnce(&T) -> bool) -> T {
        let (trail_top, woken) = (self.trail_top, self.woken.len());
        self.young = self.context.heap.top;
        let outer = std::mem::replace(&mut self.attempt_start, self.context.heap.position());
        let result = attempt(self);
        self.attempt_start = outer;
        if undo(&result) {
            self.untrail(trail_top);
            self.woken.truncate(woken);
        }
        result
    }
}

enum Outermost {
    Decided(bool),
    /// The offsets of both terms' arguments, and how many there are.
    Arguments(usize, usize, usize),
}
