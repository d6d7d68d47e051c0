//! The answers of one table.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::machine::Machine;
use crate::terms::{CELL, Cell, Fallible, TermBuf, Terms, atoms};

/// What a table spends on an answer besides its terms, with the slack of a growing array and hash table.
const ANSWER_BYTES: usize = 144;

/// Some terms, copied. Copying numbers the variables as it meets them, so variants have equal copies.
#[derive(Clone, PartialEq)]
pub enum Row {
    /// Atoms and small integers, which need no buffer.
    Constants(SmallVec<[Cell; 3]>),
    General(Arc<TermBuf>),
}

impl Eq for Row {}

impl Hash for Row {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let cells = match self {
            Row::Constants(cells) => cells,
            Row::General(buffer) => buffer.cells(),
        };
        cells.iter().for_each(|cell| state.write_u64(cell.0));
    }
}

impl Row {
    /// `values` are dereferenced.
    pub fn copy_of(terms: Terms, values: &[Cell]) -> Row {
        if !values.iter().any(|value| value.is_pointer()) {
            return Row::Constants(SmallVec::from_slice(values));
        }
        let mut copies: SmallVec<[Cell; 8]> = SmallVec::from_slice(values);
        let mut buffer = TermBuf::build(|buffer| {
            buffer.copy_each(terms, &mut copies, false, |_| None);
            buffer.compound(atoms::CURLY, &copies)
        });
        buffer.shrink_to_fit();
        Row::General(Arc::new(buffer))
    }

    /// `{}(Value, ...)`.
    pub fn import(&self, machine: &mut Machine) -> Fallible<Cell> {
        match self {
            Row::Constants(cells) => machine.new_compound(atoms::CURLY, cells),
            Row::General(buffer) => machine.import(buffer),
        }
    }

    pub fn bytes(&self) -> usize {
        match self {
            Row::Constants(cells) => usize::from(cells.spilled()) * 2 * cells.len() * CELL,
            Row::General(buffer) => buffer.bytes() + 2 * size_of::<TermBuf>(),
        }
    }
}

/// In the order in which they were found. An answer that a better one has replaced leaves a gap.
#[derive(Default)]
pub struct Answers {
    rows: Vec<Option<Row>>,
    /// Where the answer for each key is, until the table is complete.
    places: FxHashMap<Row, usize>,
    pub bytes: usize,
}

impl Answers {
    /// Counts gaps too, so it only grows.
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn get(&self, index: usize) -> Option<&Row> {
        self.rows.get(index)?.as_ref()
    }

    pub fn add(&mut self, row: Row) {
        if let std::collections::hash_map::Entry::Vacant(place) = self.places.entry(row) {
            self.bytes += ANSWER_BYTES + place.key().bytes();
            self.rows.push(Some(place.key().clone()));
            place.insert(self.rows.len() - 1);
        }
    }

    pub fn best(&self, key: &Row) -> Option<&Row> {
        self.get(*self.places.get(key)?)
    }

    pub fn replace(&mut self, key: Row, row: Row) {
        self.bytes += ANSWER_BYTES + key.bytes() + row.bytes();
        if let Some(old) = self.places.insert(key, self.rows.len()).and_then(|place| self.rows[place].take())
        {
            self.bytes -= old.bytes();
        }
        self.rows.push(Some(row));
    }

    pub fn complete(&mut self) {
        self.places = FxHashMap::default();
        self.rows.retain(Option::is_some);
        self.rows.shrink_to_fit();
        self.bytes = self.rows.iter().flatten().map(|row| size_of::<Row>() + row.bytes()).sum();
    }
}
