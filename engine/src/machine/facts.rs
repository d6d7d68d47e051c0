//! The short way through a call of a narrow predicate that has only facts of atoms and small integers, and a `Table`.

use super::Machine;
use super::backtrack::Flow;
use crate::code::{Pc, Pinned};
use crate::events::Tracing;
use crate::program::{Cursor, Found, Table};
use crate::terms::{Cell, Tag};

/// The size of an agent's cache of tables.
pub(super) const RECENT_TABLES: usize = 64;

impl Machine {
    /// It lasts until the next search.
    #[inline(always)]
    pub(super) fn recent_table<'a>(&self, predicate: usize) -> Option<&'a Table> {
        let table = self.recent_tables[predicate % RECENT_TABLES].as_deref()?;
        (table.predicate == predicate && !table.is_stale()).then(|| Pinned::new(table).get())
    }

    /// `entry` is the predicate's `FirstClause`. `None` leaves the call to `next_clause`.
    #[inline(always)]
    pub(super) fn next_fact(&mut self, entry: Pc, predicate: usize, is_resumed: bool) -> Option<Flow> {
        let (table, program) = (self.recent_table(predicate)?, self.program());
        let may_search =
            is_resumed || self.context.leftmost || program.is_stable(program.numbered(predicate));
        match table.flat_arity.filter(|_| may_search && self.tracing <= Tracing::Shared)? {
            1 => self.next_row::<1>(entry, table, is_resumed),
            2 => self.next_row::<2>(entry, table, is_resumed),
            3 => self.next_row::<3>(entry, table, is_resumed),
            4 => self.next_row::<4>(entry, table, is_resumed),
            _ => None,
        }
    }

    #[inline(never)]
    fn next_row<const ARITY: usize>(&mut self, entry: Pc, table: &Table, is_resumed: bool) -> Option<Flow> {
        let args: [Cell; ARITY] = std::array::from_fn(|index| self.memory.deref(self.register(index)));
        // Any other pointer is a key that no row has.
        let keys = args.map(|arg| if arg.is(Tag::Ref) { Cell::default() } else { arg });
        let resumed = is_resumed.then(|| Cursor::from_cells(|index| self.register(ARITY + index)));
        let generation = resumed.map_or_else(|| self.program().generation(), |cursor| cursor.generation);
        let Some(Found { constants: Some(row), rest, .. }) = table.advance(resumed, generation, &keys)?
        else {
            return Some(Flow::Fail);
        };
        if let Some(rest) = rest {
            args.into_iter().enumerate().for_each(|(index, arg)| self.set_register(index, arg));
            self.begin_rest_of_search(entry, ARITY, rest);
        }
        self.clock += ARITY as u64;
        for (arg, &value) in args.into_iter().zip(row) {
            // The same variable may be there twice.
            if arg.is(Tag::Ref) && !self.unify_constant(arg, value) {
                return Some(Flow::Fail);
            }
        }
        Some(self.finish_search_step(ARITY))
    }
}
