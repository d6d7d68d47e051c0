//! A flat copy of the keys of a predicate that is searched much more often than it is changed.
//!
//! Nothing in it changes, so agents search it without a lock, and a search goes on from the row at which it stopped.
//! The next change to the predicate makes it stale, and searches carry on in the clause store.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashMap;

use super::Kind;
use super::clauses::{Clause, Cursor, Found};
use super::keys::{FEW, may_match};
use crate::code::{MAX_PREDICATE_ARITY, Pinned};
use crate::terms::Cell;

const NO_ROW: u32 = u32::MAX;
/// `Cursor::place` is a row, above the column whose chain is being followed.
const COLUMN_BITS: u32 = MAX_PREDICATE_ARITY.ilog2() + 1;
/// In place of a column: every row is tried.
const NO_COLUMN: usize = (1 << COLUMN_BITS) - 1;

struct Row {
    ordinal: i64,
    clause: Pinned<Clause>,
    is_flat: bool,
}

/// The rows by the key of one argument.
struct Chains {
    /// The first row with each key, and how many there are.
    first: FxHashMap<Cell, (u32, u32)>,
    /// For each row, the next with the same key.
    next: Box<[u32]>,
}

pub struct Table {
    /// The predicate's number.
    pub predicate: usize,
    pub kind: Kind,
    /// The predicate's arity, if every clause has `Clause::constants`.
    pub flat_arity: Option<usize>,
    is_stale: AtomicBool,
    /// A search that began when the table was made.
    start: Cursor,
    rows: Box<[Row]>,
    /// Row by row.
    keys: Box<[Cell]>,
    /// For each argument, unless it is a variable in some clause. Built when a search first binds it.
    columns: Box<[Option<OnceLock<Chains>>]>,
}

impl Table {
    /// `None` if an argument is a variable in only some of many clauses, which the clause store indexes better.
    pub(super) fn new(predicate: usize, kind: Kind, clauses: &[&Clause], start: Cursor) -> Option<Table> {
        let arity = clauses.first().map_or(0, |clause| clause.keys().len());
        let columns = (0..arity).map(|column| {
            match clauses.iter().filter(|clause| clause.keys()[column].0 == 0).count() {
                0 => Some(Some(OnceLock::new())),
                variables => (variables == clauses.len() || clauses.len() <= FEW).then_some(None),
            }
        });
        let row = |&clause: &&Clause| Row {
            ordinal: clause.ordinal,
            clause: Pinned::new(clause),
            is_flat: clause.constants().is_some(),
        };
        Some(Table {
            columns: columns.collect::<Option<_>>()?,
            rows: clauses.iter().map(row).collect(),
            keys: clauses.iter().flat_map(|clause| clause.keys()).copied().collect(),
            flat_arity: clauses.iter().all(|clause| clause.constants().is_some()).then_some(arity),
            is_stale: AtomicBool::new(false),
            predicate,
            kind,
            start,
        })
    }

    /// The clauses of a stale table may have been freed.
    #[inline(always)]
    pub fn is_stale(&self) -> bool {
        self.is_stale.load(Ordering::Acquire)
    }

    pub(super) fn make_stale(&self) {
        self.is_stale.store(true, Ordering::Release);
    }

    #[inline(always)]
    fn keys_of(&self, row: u32, arity: usize) -> &[Cell] {
        &self.keys[row as usize * arity..][..arity]
    }

    #[inline(always)]
    fn chains(&self, column: usize) -> Option<&Chains> {
        Some(self.columns.get(column)?.as_ref()?.get_or_init(|| self.chain_rows(column)))
    }

    #[inline(never)]
    fn chain_rows(&self, column: usize) -> Chains {
        let mut chains = Chains { first: FxHashMap::default(), next: vec![NO_ROW; self.rows.len()].into() };
        for row in (0..self.rows.len() as u32).rev() {
            let (first, count) =
                chains.first.entry(self.keys_of(row, self.columns.len())[column]).or_insert((NO_ROW, 0));
            chains.next[row as usize] = std::mem::replace(first, row);
            *count += 1;
        }
        chains
    }

    /// The shortest chain that has every clause which may match: its first row, and its column.
    #[inline(always)]
    fn shortest_chain(&self, keys: &[Cell]) -> (u32, usize) {
        let (mut best, mut fewest) = ((0, NO_COLUMN), self.rows.len() as u32);
        for (column, key) in keys.iter().enumerate() {
            if fewest <= FEW as u32 {
                break;
            } else if key.0 != 0
                && let Some(chains) = self.chains(column)
            {
                let (row, count) = chains.first.get(key).copied().unwrap_or((NO_ROW, 0));
                if count < fewest {
                    (best, fewest) = ((row, column), count);
                }
            }
        }
        best
    }

    /// Where the search stands in this table. `None` if it sees other clauses, or has been going on elsewhere.
    #[inline(always)]
    fn place_of(&self, cursor: Cursor) -> Option<(u32, usize)> {
        let (row, column) = ((cursor.place >> COLUMN_BITS) as u32, cursor.place as usize & NO_COLUMN);
        (cursor.last == self.start.last
            && cursor.generation >= self.start.generation
            && self.rows.get(row as usize)?.ordinal == cursor.next)
            .then_some((row, column))
    }

    /// The next clause that may match, for a search that is `resumed` or begins in `generation`. The outer `None` leaves the
    /// search to the clause store.
    #[inline(always)]
    pub fn advance(
        &self,
        resumed: Option<Cursor>,
        generation: u64,
        keys: &[Cell],
    ) -> Option<Option<Found<'_>>> {
        let (mut row, column) = match resumed {
            Some(cursor) => self.place_of(cursor)?,
            None => self.shortest_chain(keys),
        };
        let next = if column == NO_COLUMN { None } else { Some(&self.chains(column)?.next[..]) };
        let (mut first, mut rest) = (None, None);
        while let Some(&Row { ordinal, .. }) = self.rows.get(row as usize) {
            if may_match(self.keys_of(row, keys.len()), keys) {
                if first.is_some() {
                    let place = i64::from(row) << COLUMN_BITS | column as i64;
                    rest = Some(Cursor { next: ordinal, last: self.start.last, generation, place });
                    break;
                }
                first = Some(row);
            }
            row = next.map_or(row + 1, |next| next[row as usize]);
        }
        Some(first.map(|first| {
            let Row { clause, is_flat, .. } = self.rows[first as usize];
            Found { clause, constants: is_flat.then(|| self.keys_of(first, keys.len())), rest }
        }))
    }
}
