//! The tests by which the emulator picks a clause or a branch.

use std::cmp::Ordering;

use super::Machine;
use super::arithmetic::both_small;
use crate::code::{Instr, Orders, Pc, hash_key};
use crate::terms::{CELL, Cell, Functor, Tag};

/// This also bounds the depth of `compare_quickly`.
const MOST_QUICK_COMPOUNDS: u32 = 64;

impl Machine {
    #[inline(always)]
    pub(super) fn order(&self, left: Cell, right: Cell) -> Ordering {
        let (left, right) = (self.memory.deref(left), self.memory.deref(right));
        if both_small(left, right) {
            left.int_value().cmp(&right.int_value())
        } else {
            self.compare(left, right)
        }
    }

    pub fn compare(&self, left: Cell, right: Cell) -> Ordering {
        let mut compounds = MOST_QUICK_COMPOUNDS;
        self.compare_quickly(left, right, &mut compounds).unwrap_or_else(|| self.compare_any(left, right))
    }

    /// By recursion. `None` if that would enter more than `compounds`.
    fn compare_quickly(&self, mut left: Cell, mut right: Cell, compounds: &mut u32) -> Option<Ordering> {
        let memory = self.memory;
        loop {
            (left, right) = (memory.deref(left), memory.deref(right));
            let (first, count) = if left == right {
                return Some(Ordering::Equal);
            } else if both_small(left, right) {
                return Some(left.int_value().cmp(&right.int_value()));
            } else if left.is(Tag::List) && right.is(Tag::List) {
                (0, 2)
            } else if left.is(Tag::Struct)
                && right.is(Tag::Struct)
                && memory.cell(left.offset()) == memory.cell(right.offset())
            {
                (1, Functor::from_header(memory.cell(left.offset())).arity())
            } else if let (Some(a), Some(b)) = (left.as_atom(), right.as_atom()) {
                return Some(a.compare(b));
            } else {
                return Some(self.compare_any(left, right));
            };
            *compounds = compounds.checked_sub(1)?;
            let pair = |index: usize| {
                (memory.cell(left.offset() + index * CELL), memory.cell(right.offset() + index * CELL))
            };
            for (a, b) in (first..first + count - 1).map(pair).filter(|(a, b)| a != b) {
                match self.compare_quickly(a, b, compounds)? {
                    Ordering::Equal => {}
                    order => return Some(order),
                }
            }
            (left, right) = pair(first + count - 1);
        }
    }

    #[inline(never)]
    fn compare_any(&self, left: Cell, right: Cell) -> Ordering {
        self.terms().compare(left, right, self.world.flags.iso(), |variable| self.age(variable))
    }

    #[inline(never)]
    pub(super) fn terms_are(&self, orders: Orders, left: Cell, right: Cell) -> bool {
        let (left, right) = (self.memory.deref(left), self.memory.deref(right));
        let is_equality = orders.contains(Ordering::Less) == orders.contains(Ordering::Greater);
        if left == right {
            orders.contains(Ordering::Equal)
        } else if is_equality && (left.tag() != right.tag() || !left.is_pointer() || left.is(Tag::Ref)) {
            orders.contains(Ordering::Less)
        } else {
            orders.contains(self.order(left, right))
        }
    }
}

/// Keeps the compiler from turning the branch that it is in into a conditional move. The processor predicts a branch,
/// but must wait for a computed `pc`, and every later instruction waits with it.
#[inline(always)]
pub fn keep_branch() {
    std::hint::black_box(());
}

#[inline(always)]
pub fn past_jump(pc: Pc) -> Pc {
    let Instr::Jump { target } = *pc.instr() else { return pc };
    keep_branch();
    pc.jump(target)
}

#[inline(always)]
pub fn find_case(table: Pc, wanted: Cell) -> Option<i32> {
    let Instr::Table { mask } = *table.instr() else { return None };
    let mut case = table.next();
    if mask != 0 {
        keep_branch();
        case = case.jump((hash_key(wanted) & mask) as i32);
    }
    loop {
        match *case.instr() {
            Instr::Case { target, key } if key == wanted => return Some(target),
            Instr::Case { key, .. } if key.0 != 0 => case = case.next(),
            _ => return None,
        }
    }
}
