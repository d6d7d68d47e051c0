//! The atom table, which every engine in the process shares. Atoms are never freed.

use std::hash::BuildHasher;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{LazyLock, Mutex, MutexGuard};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::atoms::WELL_KNOWN;
use crate::sync::lock;

/// Agents that create atoms at the same time seldom meet on one lock.
const SHARDS: usize = 16;
/// What the table spends on an atom besides its text.
const ENTRY_BYTES: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Atom(u32);

struct Table {
    texts: boxcar::Vec<&'static str>,
    shards: [Mutex<FxHashMap<&'static str, Atom>>; SHARDS],
    bytes: AtomicUsize,
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let table = Table { texts: boxcar::Vec::new(), shards: Default::default(), bytes: AtomicUsize::new(0) };
    for text in WELL_KNOWN {
        table.intern(text);
    }
    table
});

impl Table {
    fn shard(&self, text: &str) -> MutexGuard<'_, FxHashMap<&'static str, Atom>> {
        lock(&self.shards[(FxBuildHasher.hash_one(text) >> 20) as usize % SHARDS])
    }

    fn intern(&self, text: &str) -> Atom {
        let mut known = self.shard(text);
        if let Some(&atom) = known.get(text) {
            return atom;
        }
        let text: &'static str = Box::leak(text.into());
        let atom = Atom(self.texts.push(text) as u32);
        self.bytes.fetch_add(text.len() + ENTRY_BYTES, Ordering::Relaxed);
        known.insert(text, atom);
        atom
    }
}

impl Atom {
    pub fn new(text: &str) -> Atom {
        TABLE.intern(text)
    }

    pub fn existing(text: &str) -> Option<Atom> {
        TABLE.shard(text).get(text).copied()
    }

    pub fn from_char(character: char) -> Atom {
        Atom::new(character.encode_utf8(&mut [0; 4]))
    }

    pub fn text(self) -> &'static str {
        TABLE.texts[self.0 as usize]
    }

    /// The memory that all atoms take.
    pub fn table_bytes() -> usize {
        TABLE.bytes.load(Ordering::Relaxed)
    }

    #[inline(always)]
    pub(super) const fn from_index(index: u32) -> Atom {
        Atom(index)
    }

    #[inline(always)]
    pub(super) const fn index(self) -> u32 {
        self.0
    }
}

impl std::fmt::Debug for Atom {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.text())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn well_known_atoms_have_their_constant_indexes() {
        for (index, text) in WELL_KNOWN.iter().enumerate() {
            assert_eq!(Atom::new(text).index() as usize, index, "{text} is listed twice");
        }
    }
}
