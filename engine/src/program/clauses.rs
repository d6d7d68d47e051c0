//! The clauses of one predicate, under the logical update view.
//!
//! Clauses are ordered by *ordinal*; `asserta/1` hands out ever lower ones and `assertz/1` ever higher. A
//! search is then three integers, which fit in a choice point: the next and last ordinals, and the generation
//! in which it began. An erased clause leaves the indexes at once, so that new searches never step over it, and
//! waits among the `erased` for the searches that began before.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
use std::ops::Deref;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::sequence::Sequence;
use crate::code::{Code, Pinned, hash_key, index_key};
use crate::compiler::Source;
use crate::terms::{Cell, Compound, Tag, Terms, atoms};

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
    /// In place, since reading back what has just been moved stalls the processor.
    #[inline(always)]
    pub fn push(&mut self, terms: Terms, argument: Cell) {
        self.0.push(index_key(terms, argument).unwrap_or_default());
    }

    fn of_head(terms: Terms, head: Compound) -> Keys {
        let mut keys = Keys::default();
        terms.args(head).for_each(|argument| keys.push(terms, argument));
        keys
    }

    #[inline(always)]
    fn digest(&self) -> Digest {
        let mut digest = Digest { bytes: 0, known: 0 };
        for (index, &key) in self.0.iter().take(4).enumerate() {
            digest.bytes |= (hash_key(key) >> 16) << (8 * index);
            digest.known |= if key.0 == 0 { 0 } else { 0xff << (8 * index) };
        }
        digest
    }

    #[inline(always)]
    fn may_match(&self, other: &Keys) -> bool {
        self.0.iter().zip(&other.0).all(|(a, b)| a == b || a.0 == 0 || b.0 == 0)
    }
}

/// A byte of each of the first four keys. It rules out most clauses without reading them.
#[derive(Clone, Copy)]
struct Digest {
    bytes: u32,
    known: u32,
}

type Listed<T> = Sequence<(Digest, T)>;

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

    /// The arguments of a fact, if all are atoms or small integers.
    #[inline]
    pub fn constants(&self) -> Option<&[Cell]> {
        self.is_flat.then_some(&self.keys.0)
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
        } else if clause.keys.may_match(keys) {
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
                let is_match =
                    (cursor.next..=cursor.last).contains(&clause.ordinal) && clause.keys.may_match(keys);
                [is_match.then_some(*clause), None]
            }
            Bucket::Many(clauses) => matches_in(clauses, cursor, keys),
        }
    }
}

#[inline(always)]
fn matches_in<T: Deref<Target = Clause>>(clauses: &Listed<T>, cursor: Cursor, keys: &Keys) -> Matches {
    let wanted = keys.digest();
    let candidates = clauses
        .from(cursor.next)
        .filter(|(_, (own, _))| (own.bytes ^ wanted.bytes) & own.known & wanted.known == 0);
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
            return self.unkeyed.add(clause.ordinal, (clause.keys.digest(), clause));
        }
        match self.keyed.entry(key) {
            Entry::Vacant(vacant) => drop(vacant.insert(Bucket::One(clause))),
            Entry::Occupied(mut occupied) => match occupied.get_mut() {
                Bucket::Many(clauses) => clauses.add(clause.ordinal, (clause.keys.digest(), clause)),
                &mut Bucket::One(other) => {
                    let mut both = Box::<Sequence<_>>::default();
                    [other, clause]
                        .into_iter()
                        .for_each(|clause| both.add(clause.ordinal, (clause.keys.digest(), clause)));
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
            && keys.0.iter().all(|key| key.is(Tag::Int) || key.is(Tag::Atom));
        let clause = Box::new(Clause { source, code: OnceLock::new(), born, ordinal: *end, keys, is_flat });
        for (index, &key) in self.indexes.iter_mut().zip(&clause.keys.0) {
            if let Some(index) = index {
                index.insert(key, Pinned::new(&clause));
            }
        }
        self.live.add(clause.ordinal, (clause.keys.digest(), clause));
    }

    /// Returns whether the clause was still there.
    pub fn erase(&mut self, clause: Pinned<Clause>, generation: u64) -> bool {
        let Some((_, owned)) = self.live.remove(clause.ordinal) else { return false };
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

    /// The next two clauses that may match.
    #[inline(always)]
    pub fn advance(&mut self, cursor: Cursor, keys: &Keys) -> Matches {
        let mut matches = loop {
            match self.live_matches(cursor, keys) {
                Ok(matches) => break matches,
                Err(position) => self.build_index(position, keys.0.len()),
            }
        };
        if self.last_erasure > cursor.generation {
            matches = merge(matches, self.erased_matches(cursor, keys, matches[1]));
        }
        matches
    }

    /// The error is an argument that should be indexed first.
    #[inline(always)]
    fn live_matches(&self, cursor: Cursor, keys: &Keys) -> Result<Matches, usize> {
        let (mut best, mut fewest) = (None, self.live.len());
        for (position, key) in keys.0.iter().enumerate() {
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
        self.iter().for_each(|clause| index.insert(clause.keys.0[position], Pinned::new(clause)));
        self.indexes.resize_with(arity, Option::default);
        self.indexes[position] = Some(index);
    }
}
