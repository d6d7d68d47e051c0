//! The tests by which the emulator picks a clause or a branch.

use std::cmp::Ordering;

use super::Machine;
use super::arithmetic::both_small;
use crate::code::{Instr, Orders, Pc, hash_key, index_key};
use crate::terms::{Cell, Tag};

impl Machine {
    #[inline(never)]
    pub(super) fn box_key(&self, boxed: Cell) -> Cell {
        index_key(self.terms(), boxed).unwrap_or_default()
    }

    #[inline(always)]
    pub(super) fn order(&self, left: Cell, right: Cell) -> Ordering {
        let (left, right) = (self.memory.deref(left), self.memory.deref(right));
        if both_small(left, right) {
            (left.0 as i64).cmp(&(right.0 as i64))
        } else {
            self.compare(left, right)
        }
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

#[inline(always)]
pub fn find_case(table: Pc, wanted: Cell) -> Option<i32> {
    let Instr::Table { mask } = *table.instr() else { return None };
    let mut index = hash_key(wanted);
    loop {
        match *table.jump(1 + (index & mask) as i32).instr() {
            Instr::Case { target, key } if key == wanted => return Some(target),
            Instr::Case { key, .. } if key.0 != 0 => index += 1,
            _ => return None,
        }
    }
}
