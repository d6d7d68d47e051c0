//! The clauses of one predicate, under the logical update view.
//!
//! Clauses are ordered by *ordinal*; `asserta/1` hands out ever lower ones and `assertz/1` ever higher. A
//! search is then a few integers, which fit in a choice point: the next and last ordinals, and the generation
//! in which it began. An erased clause leaves the indexes at once, so that new searches never step over it, and
//! waits among the `erased` for the searches that began before.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::Kind;
use super::keys::{Digest, FEW, Keys, may_match};
use super::sequence::Sequence;
use super::table::Table;
use crate::code::{Code, Pinned};
use crate::compiler::Source;
use crate::terms::{Cell, Tag, atoms};

/// What the store spends on a clause besides its term.
const CLAUSE_BYTES: usize = 256;
/// A table is made after this many searches without a change, and one more for each clause, which pays for it.
const SEARCHES_FOR_TABLE: usize = 32;

type Listed<T> = Sequence<(Digest, T)>;

fn list<T: Deref<Target = Clause>>(clauses: &mut Listed<T>, clause: T) {
    clauses.add(clause.ordinal, (clause.keys.digest(), clause));
}

pub struct Clause {
    pub source: Source,
    /// A dynamic rule is compiled when it is first run.
    pub code: OnceLock<Box<Code>>,
    /// The generation in which it was added.
    pub born: u64,
    pub ordinal: i64,
    keys: Keys,
    is_flat: bool,
}

impl Clause {
    pub fn is_fact(&self) -> bool {
        self.source.body == atoms::TRUE.into()
    }

    pub(super) fn keys(&self) -> &[Cell] {
        self.keys.cells()
    }

    /// The arguments of a fact, if all are atoms or small integers.
    #[inline]
    pub fn constants(&self) -> Option<&[Cell]> {
        self.is_flat.then_some(self.keys.cells())
    }

    pub fn bytes(source: &Source) -> usize {
        source.term.bytes() + CLAUSE_BYTES
    }
}

/// Where a search stands.
#[derive(Clone, Copy)]
pub struct Cursor {
    pub next: i64,
    pub last: i64,
    pub generation: u64,
    /// Where `next` was in the predicate's `Table`.
    pub place: i64,
}

impl Cursor {
    /// It follows a search's arguments in the registers.
    pub const CELLS: usize = 4;
    const NO_PLACE: i64 = -1;

    #[inline(always)]
    pub fn cells(self) -> [Cell; Cursor::CELLS] {
        [Cell::int(self.next), Cell::int(self.last), Cell::int(self.generation as i64), Cell::int(self.place)]
    }

    #[inline(always)]
    pub fn from_cells(cell: impl Fn(usize) -> Cell) -> Cursor {
        let field = |index| cell(index).int_value();
        Cursor { next: field(0), last: field(1), generation: field(2) as u64, place: field(3) }
    }
}

/// A clause that may match.
pub struct Found<'a> {
    pub clause: Pinned<Clause>,
    /// As `Clause::constants`, but perhaps nearer in memory.
    pub constants: Option<&'a [Cell]>,
    /// The rest of the search, if another clause may match.
    pub rest: Option<Cursor>,
}

/// The first clauses that a search finds.
type Matches = [Option<Pinned<Clause>>; 2];

#[inline(always)]
fn first_two<'a>(
    candidates: impl Iterator<Item = (i64, &'a Clause)>,
    cursor: Cursor,
    keys: &Keys,
) -> Matches {
    let mut first = None;
    for (ordinal, clause) in candidates {
        if ordinal > cursor.last {
            break;
        } else if may_match(clause.keys(), keys.cells()) {
            if first.is_some() {
                return [first, Some(Pinned::new(clause))];
            }
            first = Some(Pinned::new(clause));
        }
    }
    [first, None]
}

fn merge(a: Matches, b: Matches) -> Matches {
    let mut all = [a[0], a[1], b[0], b[1]];
    all.sort_unstable_by_key(|clause| clause.map_or(i64::MAX, |clause| clause.ordinal));
    [all[0], all[1]]
}

enum Bucket {
    One(Pinned<Clause>),
    Many(Box<Listed<Pinned<Clause>>>),
}

impl Bucket {
    fn len(&self) -> usize {
        match self {
            Bucket::One(_) => 1,
            Bucket::Many(clauses) => clauses.len(),
        }
    }

    #[inline(always)]
    fn matches(&self, cursor: Cursor, keys: &Keys) -> Matches {
        match self {
            Bucket::One(clause) => {
                let is_match = (cursor.next..=cursor.last).contains(&clause.ordinal)
                    && may_match(clause.keys(), keys.cells());
                [is_match.then_some(*clause), None]
            }
            Bucket::Many(clauses) => matches_in(clauses, cursor, keys),
        }
    }
}

#[inline(always)]
fn matches_in<T: Deref<Target = Clause>>(clauses: &Listed<T>, cursor: Cursor, keys: &Keys) -> Matches {
    let wanted = keys.digest();
    let candidates = clauses.from(cursor.next).filter(|(_, (own, _))| own.may_match(wanted));
    first_two(candidates.map(|(ordinal, (_, clause))| (ordinal, &**clause)), cursor, keys)
}

/// Clauses by the key of one argument.
#[derive(Default)]
struct Index {
    keyed: FxHashMap<Cell, Bucket>,
    /// They have a variable there.
    unkeyed: Listed<Pinned<Clause>>,
}

impl Index {
    fn insert(&mut self, key: Cell, clause: Pinned<Clause>) {
        if key.0 == 0 {
            return list(&mut self.unkeyed, clause);
        }
        match self.keyed.entry(key) {
            Entry::Vacant(vacant) => drop(vacant.insert(Bucket::One(clause))),
            Entry::Occupied(mut occupied) => match occupied.get_mut() {
                Bucket::Many(clauses) => list(clauses, clause),
                &mut Bucket::One(other) => {
                    let mut both = Box::<Sequence<_>>::default();
                    [other, clause].into_iter().for_each(|clause| list(&mut both, clause));
                    occupied.insert(Bucket::Many(both));
                }
            },
        }
    }

    fn remove(&mut self, key: Cell, ordinal: i64) {
        if key.0 == 0 {
            self.unkeyed.remove(ordinal);
        } else if let Entry::Occupied(mut occupied) = self.keyed.entry(key) {
            match occupied.get_mut() {
                Bucket::Many(clauses) if clauses.len() > 1 => drop(clauses.remove(ordinal)),
                _ => drop(occupied.remove()),
            }
        }
    }
}

#[derive(Default)]
pub struct Clauses {
    live: Listed<Box<Clause>>,
    /// With the generation that each was erased in.
    erased: BTreeMap<i64, (u64, Box<Clause>)>,
    last_erasure: u64,
    lowest: i64,
    highest: i64,
    /// Built when a search first binds that argument.
    indexes: Vec<Option<Index>>,
    table: Option<Arc<Table>>,
    /// Since the last change, or the last attempt at a table.
    searches: usize,
}

impl Clauses {
    pub fn len(&self) -> usize {
        self.live.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Clause> {
        self.live.iter().map(|(_, clause)| &**clause)
    }

    pub fn add(&mut self, source: Source, at_end: bool, born: u64) {
        let end = if at_end { &mut self.highest } else { &mut self.lowest };
        *end += if at_end { 1 } else { -1 };
        let terms = source.term.terms();
        let keys = terms.compound(source.head).map_or(Keys::default(), |head| Keys::of_head(terms, head));
        let is_flat = source.body == atoms::TRUE.into()
            && keys.cells().iter().all(|key| key.is(Tag::Int) || key.is(Tag::Atom));
        let clause = Box::new(Clause { source, code: OnceLock::new(), born, ordinal: *end, keys, is_flat });
        for (index, &key) in self.indexes.iter_mut().zip(clause.keys()) {
            if let Some(index) = index {
                index.insert(key, Pinned::new(&clause));
            }
        }
        list(&mut self.live, clause);
        self.forget_table();
    }

    /// Returns whether the clause was still there.
    pub fn erase(&mut self, clause: Pinned<Clause>, generation: u64) -> bool {
        let Some((_, owned)) = self.live.remove(clause.ordinal) else { return false };
        for (index, &key) in self.indexes.iter_mut().zip(clause.keys()) {
            if let Some(index) = index {
                index.remove(key, clause.ordinal);
            }
        }
        self.erased.insert(clause.ordinal, (generation, owned));
        self.last_erasure = generation;
        self.forget_table();
        true
    }

    pub(super) fn forget_table(&mut self) {
        self.searches = 0;
        if let Some(table) = self.table.take() {
            table.make_stale();
        }
    }

    /// Counts a search. `predicate` and `kind` are those of the definition.
    #[inline(always)]
    pub(super) fn table(&mut self, predicate: usize, kind: Kind) -> Option<&Arc<Table>> {
        self.searches = self.searches.saturating_add(1);
        if self.table.is_none() && self.searches > SEARCHES_FOR_TABLE + self.len() {
            self.make_table(predicate, kind);
        }
        self.table.as_ref()
    }

    #[inline(never)]
    fn make_table(&mut self, predicate: usize, kind: Kind) {
        let clauses: Vec<&Clause> = self.iter().collect();
        self.table = Table::new(predicate, kind, &clauses, self.start(self.last_erasure)).map(Arc::new);
        self.searches = 0;
    }

    pub fn has_erased(&self) -> bool {
        !self.erased.is_empty()
    }

    /// Frees the erased clauses for which `is_needed` says no, and returns their size.
    pub fn reclaim(&mut self, is_needed: impl Fn(&Clause, u64) -> bool) -> usize {
        let mut freed = 0;
        self.erased.retain(|_, (generation, clause)| {
            let keep = is_needed(clause, *generation);
            freed += if keep { 0 } else { Clause::bytes(&clause.source) };
            keep
        });
        freed
    }

    pub fn start(&self, generation: u64) -> Cursor {
        Cursor { next: self.lowest, last: self.highest, generation, place: Cursor::NO_PLACE }
    }

    #[inline(always)]
    pub fn advance<'a>(&mut self, cursor: Cursor, keys: &Keys) -> Option<Found<'a>> {
        let mut matches = loop {
            match self.live_matches(cursor, keys) {
                Ok(matches) => break matches,
                Err(position) => self.build_index(position, keys.cells().len()),
            }
        };
        if self.last_erasure > cursor.generation {
            matches = merge(matches, self.erased_matches(cursor, keys, matches[1]));
        }
        let clause = matches[0]?;
        let rest = matches[1].map(|next| Cursor { next: next.ordinal, place: Cursor::NO_PLACE, ..cursor });
        Some(Found { clause, constants: clause.get().constants(), rest })
    }

    /// The error is an argument that should be indexed first.
    #[inline(always)]
    fn live_matches(&self, cursor: Cursor, keys: &Keys) -> Result<Matches, usize> {
        let (mut best, mut fewest) = (None, self.live.len());
        for (position, key) in keys.cells().iter().enumerate() {
            if fewest <= FEW {
                break;
            } else if key.0 != 0 {
                let index = self.indexes.get(position).and_then(Option::as_ref).ok_or(position)?;
                let bucket = index.keyed.get(key);
                let candidates = bucket.map_or(0, Bucket::len) + index.unkeyed.len();
                if candidates < fewest {
                    (best, fewest) = (Some((bucket, &index.unkeyed)), candidates);
                }
            }
        }
        let Some((bucket, unkeyed)) = best else { return Ok(matches_in(&self.live, cursor, keys)) };
        let keyed = bucket.map_or([None; 2], |bucket| bucket.matches(cursor, keys));
        Ok(if unkeyed.len() == 0 { keyed } else { merge(keyed, matches_in(unkeyed, cursor, keys)) })
    }

    /// Those that the search still sees, before `bound`.
    #[inline(never)]
    fn erased_matches(&self, cursor: Cursor, keys: &Keys, bound: Option<Pinned<Clause>>) -> Matches {
        let cursor = Cursor { last: bound.map_or(cursor.last, |clause| clause.ordinal), ..cursor };
        let candidates = self.erased.range(cursor.next..).take_while(|(ordinal, _)| **ordinal <= cursor.last);
        let visible = candidates.filter(|(_, (erased_in, _))| *erased_in > cursor.generation);
        first_two(visible.map(|(&ordinal, (_, clause))| (ordinal, &**clause)), cursor, keys)
    }

    #[inline(never)]
    fn build_index(&mut self, position: usize, arity: usize) {
        let mut index = Index::default();
        self.iter().for_each(|clause| index.insert(clause.keys()[position], Pinned::new(clause)));
        self.indexes.resize_with(arity, Option::default);
        self.indexes[position] = Some(index);
    }
}
