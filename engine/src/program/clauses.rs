//! The clauses of one predicate, under the logical update view.
//!
//! Clauses are ordered by *ordinal*; `asserta/1` hands out ever lower ones and `assertz/1` ever higher. A
//! search is then three integers, which fit in a choice point: the next and last ordinals, and the generation
//! in which it began. An erased clause leaves the indexes at once, so that new searches never step over it, and
//! waits among the `erased` for the searches that began before.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
use std::ops::RangeInclusive;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::code::{Code, Pinned, index_key};
use crate::compiler::Source;
use crate::terms::{Cell, Compound, Terms, atoms};

/// The keys of so many arguments need no allocation.
const USUAL_ARITY: usize = 4;
/// So few clauses are scanned as fast as they are looked up.
const FEW: usize = 8;
/// What the store spends on a clause besides its term.
const CLAUSE_BYTES: usize = 256;

/// The index key of each argument. A variable has the default cell.
#[derive(Default)]
pub struct Keys(SmallVec<[Cell; USUAL_ARITY]>);

impl Keys {
    #[inline]
    pub fn new(terms: Terms, args: impl Iterator<Item = Cell>) -> Keys {
        Keys(args.map(|arg| index_key(terms, arg).unwrap_or_default()).collect())
    }

    pub fn of_head(terms: Terms, head: Compound) -> Keys {
        Keys::new(terms, terms.args(head))
    }

    #[inline]
    fn may_match(&self, other: &Keys) -> bool {
        self.0.iter().zip(&other.0).all(|(a, b)| a == b || a.0 == 0 || b.0 == 0)
    }
}

pub struct Clause {
    pub source: Source,
    /// A dynamic rule is compiled when it is first run.
    pub code: OnceLock<Box<Code>>,
    ordinal: i64,
    keys: Keys,
}

impl Clause {
    pub fn is_fact(&self) -> bool {
        self.source.body == atoms::TRUE.into()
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
}

enum Bucket {
    One(Pinned<Clause>),
    Many(BTreeMap<i64, Pinned<Clause>>),
}

impl Bucket {
    fn len(&self) -> usize {
        match self {
            Bucket::One(_) => 1,
            Bucket::Many(clauses) => clauses.len(),
        }
    }

    fn find(&self, range: RangeInclusive<i64>, keys: &Keys) -> Option<Pinned<Clause>> {
        match self {
            Bucket::One(clause) => {
                Some(*clause).filter(|c| range.contains(&c.ordinal) && c.keys.may_match(keys))
            }
            Bucket::Many(clauses) => {
                clauses.range(range).map(|entry| *entry.1).find(|c| c.keys.may_match(keys))
            }
        }
    }
}

/// Clauses by the key of one argument.
#[derive(Default)]
struct Index(FxHashMap<Cell, Bucket>);

impl Index {
    fn insert(&mut self, key: Cell, clause: Pinned<Clause>) {
        match self.0.entry(key) {
            Entry::Vacant(vacant) => drop(vacant.insert(Bucket::One(clause))),
            Entry::Occupied(mut occupied) => match occupied.get_mut() {
                Bucket::Many(clauses) => drop(clauses.insert(clause.ordinal, clause)),
                &mut Bucket::One(other) => {
                    occupied.insert(Bucket::Many([(other.ordinal, other), (clause.ordinal, clause)].into()));
                }
            },
        }
    }

    fn remove(&mut self, key: Cell, ordinal: i64) {
        if let Entry::Occupied(mut occupied) = self.0.entry(key) {
            match occupied.get_mut() {
                Bucket::Many(clauses) if clauses.len() > 1 => drop(clauses.remove(&ordinal)),
                _ => drop(occupied.remove()),
            }
        }
    }
}

#[derive(Default)]
pub struct Clauses {
    live: BTreeMap<i64, Box<Clause>>,
    /// With the generation that each was erased in.
    erased: BTreeMap<i64, (u64, Box<Clause>)>,
    last_erasure: u64,
    lowest: i64,
    highest: i64,
    /// Built when a search first binds that argument.
    indexes: Vec<Option<Index>>,
}

impl Clauses {
    pub fn len(&self) -> usize {
        self.live.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Clause> {
        self.live.values().map(|clause| &**clause)
    }

    pub fn add(&mut self, source: Source, at_end: bool) {
        let end = if at_end { &mut self.highest } else { &mut self.lowest };
        *end += if at_end { 1 } else { -1 };
        let terms = source.term.terms();
        let keys = terms.compound(source.head).map_or(Keys::default(), |head| Keys::of_head(terms, head));
        let clause = Box::new(Clause { source, code: OnceLock::new(), ordinal: *end, keys });
        for (index, &key) in self.indexes.iter_mut().zip(&clause.keys.0) {
            if let Some(index) = index {
                index.insert(key, Pinned::new(&clause));
            }
        }
        self.live.insert(clause.ordinal, clause);
    }

    /// Returns whether the clause was still there.
    pub fn erase(&mut self, clause: Pinned<Clause>, generation: u64) -> bool {
        let Some(owned) = self.live.remove(&clause.ordinal) else { return false };
        for (index, &key) in self.indexes.iter_mut().zip(&clause.keys.0) {
            if let Some(index) = index {
                index.remove(key, clause.ordinal);
            }
        }
        self.erased.insert(clause.ordinal, (generation, owned));
        self.last_erasure = generation;
        true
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
        Cursor { next: self.lowest, last: self.highest, generation }
    }

    /// The next clause that may match, and where to go on if another may.
    pub fn advance(&mut self, cursor: Cursor, keys: &Keys) -> Option<(Pinned<Clause>, Option<Cursor>)> {
        let position = self.best_index(keys);
        let clause = self.find(cursor, keys, position)?;
        let following = self.find(Cursor { next: clause.ordinal + 1, ..cursor }, keys, position);
        Some((clause, following.map(|following| Cursor { next: following.ordinal, ..cursor })))
    }

    fn best_index(&mut self, keys: &Keys) -> Option<usize> {
        let (mut best, mut fewest) = (None, self.live.len());
        for (position, key) in keys.0.iter().enumerate().filter(|(_, key)| key.0 != 0) {
            if fewest <= FEW {
                break;
            }
            self.indexes.resize_with(keys.0.len(), Option::default);
            let index = self.indexes[position].get_or_insert_with(|| {
                let mut index = Index::default();
                self.live
                    .values()
                    .for_each(|clause| index.insert(clause.keys.0[position], Pinned::new(clause)));
                index
            });
            let candidates =
                [*key, Cell::default()].iter().filter_map(|key| index.0.get(key)).map(Bucket::len).sum();
            if candidates < fewest {
                (best, fewest) = (Some(position), candidates);
            }
        }
        best
    }

    fn find(&self, cursor: Cursor, keys: &Keys, position: Option<usize>) -> Option<Pinned<Clause>> {
        if cursor.next > cursor.last {
            return None;
        }
        let range = cursor.next..=cursor.last;
        let live = match position
            .and_then(|position| Some((self.indexes[position].as_ref()?, keys.0[position])))
        {
            Some((index, key)) => ([key, Cell::default()].iter())
                .filter_map(|key| index.0.get(key)?.find(range.clone(), keys))
                .min_by_key(|clause| clause.ordinal),
            None => {
                self.live.range(range).map(|entry| Pinned::new(&**entry.1)).find(|c| c.keys.may_match(keys))
            }
        };
        if self.last_erasure <= cursor.generation {
            return live;
        }
        (self.erased.range(cursor.next..=live.map_or(cursor.last, |clause| clause.ordinal)))
            .find(|(_, (erased_in, clause))| *erased_in > cursor.generation && clause.keys.may_match(keys))
            .map(|(_, (_, clause))| Pinned::new(&**clause))
            .or(live)
    }
}
