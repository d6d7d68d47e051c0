//! What tells clauses apart without unifying them.

use smallvec::SmallVec;

use crate::code::{hash_key, index_key};
use crate::terms::{Cell, Compound, Terms};

/// The keys of so many arguments need no allocation.
const USUAL_ARITY: usize = 4;
/// So few clauses are scanned as fast as they are looked up.
pub const FEW: usize = 8;

/// The index key of each argument. A variable has the default cell.
#[derive(Default)]
pub struct Keys(SmallVec<[Cell; USUAL_ARITY]>);

impl Keys {
    /// In place, since reading back what has just been moved stalls the processor.
    #[inline(always)]
    pub fn push(&mut self, terms: Terms, argument: Cell) {
        self.0.push(index_key(terms, argument).unwrap_or_default());
    }

    #[inline(always)]
    pub fn cells(&self) -> &[Cell] {
        &self.0
    }

    pub(super) fn of_head(terms: Terms, head: Compound) -> Keys {
        let mut keys = Keys::default();
        terms.args(head).for_each(|argument| keys.push(terms, argument));
        keys
    }

    #[inline(always)]
    pub(super) fn digest(&self) -> Digest {
        let mut digest = Digest { bytes: 0, known: 0 };
        for (index, &key) in self.0.iter().take(4).enumerate() {
            digest.bytes |= (hash_key(key) >> 16) << (8 * index);
            digest.known |= if key.0 == 0 { 0 } else { 0xff << (8 * index) };
        }
        digest
    }
}

#[inline(always)]
pub fn may_match(left: &[Cell], right: &[Cell]) -> bool {
    left.iter().zip(right).all(|(a, b)| a == b || a.0 == 0 || b.0 == 0)
}

/// A byte of each of the first four keys. It rules out most clauses without reading them.
#[derive(Clone, Copy)]
pub struct Digest {
    bytes: u32,
    known: u32,
}

impl Digest {
    #[inline(always)]
    pub fn may_match(self, other: Digest) -> bool {
        (self.bytes ^ other.bytes) & self.known & other.known == 0
    }
}
