//! Limits on calls and on time, which are checked at polls.

use super::Machine;
use crate::terms::{Atom, CELL, Cell, Exception, Fallible, TermBuf, atoms};

/// A cell before every heap that holds the backtrackable global variables, to begin with `[]`.
pub const GLOBALS: usize = CELL;
/// Likewise the limits in force: a list of `Kind-Deadline`, newest first.
pub const LIMITS: usize = 2 * CELL;
/// Likewise the query's residual goals once they have been looked for, as the only element of a list.
pub const RESIDUE: usize = 3 * CELL;
pub(super) const QUERY_CELLS: [usize; 3] = [GLOBALS, LIMITS, RESIDUE];

impl Machine {
    /// Each limit, with whether it is on time, and how many microseconds or calls it has left.
    fn limits(&self) -> impl Iterator<Item = (Cell, bool, i64)> {
        let terms = self.terms();
        // Only the query sets limits, and other agents must not read the cell while it does.
        let list = if self.context.is_query { terms.at(LIMITS) } else { Cell::NIL };
        std::iter::successors(terms.cons(list), move |&(_, rest)| terms.cons(rest)).filter_map(
            move |(limit, _)| {
                let [kind, deadline] = terms.matching(limit, atoms::MINUS)?;
                let is_time = kind == Cell::NIL;
                Some((kind, is_time, deadline.as_int()? - self.limit_clock(is_time)))
            },
        )
    }

    /// Microseconds, or calls.
    pub fn limit_clock(&self, is_time: bool) -> i64 {
        if is_time { (self.world.host.now_ms() * 1000.0) as i64 } else { self.inferences() as i64 }
    }

    #[inline]
    pub fn has_limits(&self) -> bool {
        self.context.is_query && self.memory.cell(LIMITS) != Cell::NIL
    }

    /// What the tightest limit of one kind has left.
    pub fn limit_left(&self, on_time: bool) -> Option<u64> {
        self.limits().filter(|limit| limit.1 == on_time).map(|limit| limit.2.max(0) as u64).min()
    }

    /// Raises the exception of the outermost limit that has been passed.
    pub fn check_limits(&self) -> Fallible<()> {
        let Some((kind, is_time, _)) = self.limits().filter(|limit| limit.2 <= 0).last() else {
            return Ok(());
        };
        Err(Exception::Ball(Box::new(TermBuf::build(|ball| match is_time {
            true => Atom::new("time_limit_exceeded").into(),
            false => ball.compound(Atom::new("inference_limit_exceeded"), &[kind]),
        }))))
    }
}
