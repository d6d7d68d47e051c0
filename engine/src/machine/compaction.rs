//! The collector's work on the heap itself: marking cells, and sliding the marked ones together.

use super::heap::Chunk;
use super::raw::Base;
use super::space::Space;
use crate::terms::{CELL, Cell, Functor, Tag};

/// The bytes that one word of mark bits covers. Chunks begin at multiples of it.
const WORD_BYTES: usize = 64 * CELL;

/// A bit for each cell from `origin` on, by position.
pub struct Marks<'a> {
    space: &'a Space,
    memory: Base,
    pub floor: usize,
    origin: usize,
    words: Vec<u64>,
    pending: Vec<Cell>,
}

impl<'a> Marks<'a> {
    pub fn new(space: &'a Space, floor: usize, top: usize) -> Marks<'a> {
        let origin = floor - floor % WORD_BYTES;
        Marks {
            space,
            memory: space.base(),
            floor,
            origin,
            words: vec![0; (top - origin) / WORD_BYTES + 1],
            pending: Vec::new(),
        }
    }

    /// The bit of the cell that `cell` points to, if that is being collected.
    #[inline(always)]
    pub fn index(&self, cell: Cell) -> Option<usize> {
        let position = cell.is_pointer().then(|| self.space.position(cell.offset()))?;
        (position >= self.floor).then(|| (position - self.origin) / CELL)
    }

    #[inline(always)]
    pub fn is_marked(&self, index: usize) -> bool {
        self.words[index / 64] >> (index % 64) & 1 == 1
    }

    pub fn count(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The position after the last marked cell.
    pub fn end(&self) -> usize {
        let last = self.words.iter().rposition(|&word| word != 0);
        last.map_or(0, |word| {
            self.origin + (word + 1) * WORD_BYTES - self.words[word].leading_zeros() as usize * CELL
        })
    }

    /// Returns whether it was unmarked.
    #[inline(always)]
    fn mark(&mut self, index: usize) -> bool {
        let was_marked = self.is_marked(index);
        self.words[index / 64] |= 1 << (index % 64);
        !was_marked
    }

    pub fn mark_from(&mut self, root: Cell) {
        self.pending.push(root);
        while let Some(cell) = self.pending.pop() {
            let Some(index) = self.index(cell) else { continue };
            let first = self.memory.cell(cell.offset());
            let parts = match cell.tag() {
                Tag::List | Tag::Attributed => 0..2,
                Tag::Struct | Tag::Boxed if !self.mark(index) => continue,
                Tag::Struct => 1..Functor::from_header(first).arity() + 1,
                Tag::Boxed => {
                    (1..=first.box_words()).for_each(|word| _ = self.mark(index + word));
                    continue;
                }
                _ => 0..1,
            };
            debug_assert_eq!(
                first.is(Tag::Header),
                cell.is(Tag::Struct),
                "a pointer's tag disagrees with its target"
            );
            // The last part is pushed first, so that a long list keeps the stack short.
            for part in parts.rev() {
                let content = self.memory.cell(cell.offset() + part * CELL);
                if self.mark(index + part) && content.is_pointer() {
                    self.pending.push(content);
                }
            }
        }
    }

    /// The words that cover `chunk`, as far as it is being collected.
    fn words_of(&self, chunk: &Chunk) -> std::ops::Range<usize> {
        let word =
            |position: usize| (position.saturating_sub(self.origin) / WORD_BYTES).min(self.words.len());
        word(chunk.position)..word(chunk.end_position())
    }

    pub fn plan(&self, chunks: &[Chunk]) -> Plan {
        let first_chunk = chunks.partition_point(|chunk| chunk.position <= self.floor) - 1;
        let chunks = &chunks[first_chunk..];
        let mut chunk_positions = vec![None; chunks.len()];
        chunk_positions[0] = Some(chunks[0].position);
        let (mut target, mut top) = (0, self.floor);
        let mut offset = chunks[0].start + (self.floor - chunks[0].position);
        let mut destinations = Vec::with_capacity(self.words.len());
        for chunk in chunks {
            // A term cannot be divided between chunks, so words whose marks run into each other move together.
            for run in self.words[self.words_of(chunk)].chunk_by(|low, high| low >> 63 & high & 1 == 1) {
                let bytes = run.iter().map(|word| word.count_ones() as usize * CELL).sum();
                if chunks[target].end - offset < bytes {
                    top += chunks[target].end - offset;
                    target += 1 + chunks[target + 1..]
                        .iter()
                        .take_while(|chunk| chunk.end - chunk.start < bytes)
                        .count();
                    (offset, chunk_positions[target]) = (chunks[target].start, Some(top));
                }
                for word in run {
                    destinations.push(Destination { offset, position: top });
                    offset += word.count_ones() as usize * CELL;
                    top += word.count_ones() as usize * CELL;
                }
            }
        }
        destinations.resize(self.words.len(), Destination { offset, position: top });
        Plan { first_chunk, chunk_positions, destinations, top }
    }
}

/// Where the first marked cell of a word goes.
#[derive(Clone, Copy)]
struct Destination {
    offset: usize,
    position: usize,
}

pub struct Plan {
    pub first_chunk: usize,
    /// For each chunk from `first_chunk` on, its new position, or `None` if it is left empty.
    pub chunk_positions: Vec<Option<usize>>,
    destinations: Vec<Destination>,
    pub top: usize,
}

impl Plan {
    #[inline(always)]
    fn destination(&self, marks: &Marks, index: usize) -> Destination {
        let before = (marks.words[index / 64] & ((1 << (index % 64)) - 1)).count_ones() as usize * CELL;
        let first = self.destinations[index / 64];
        Destination { offset: first.offset + before, position: first.position + before }
    }

    #[inline(always)]
    pub fn forward(&self, marks: &Marks, cell: Cell) -> Cell {
        marks
            .index(cell)
            .map_or(cell, |index| Cell((cell.0 & 7) + self.destination(marks, index).offset as u64))
    }

    pub fn forward_position(&self, marks: &Marks, position: usize) -> usize {
        if position <= marks.floor {
            position
        } else {
            self.destination(marks, (position - marks.origin) / CELL).position
        }
    }

    pub fn slide(&self, marks: &Marks, chunks: &[Chunk]) {
        let mut raw_words = 0;
        for chunk in &chunks[self.first_chunk..] {
            for word in marks.words_of(chunk) {
                let source =
                    chunk.start.wrapping_add(marks.origin + word * WORD_BYTES).wrapping_sub(chunk.position);
                let (mut bits, mut to) = (marks.words[word], self.destinations[word].offset);
                while bits != 0 {
                    let mut cell = marks.memory.cell(source + bits.trailing_zeros() as usize * CELL);
                    if raw_words > 0 {
                        raw_words -= 1;
                    } else if cell.is_box_header() {
                        raw_words = cell.box_words();
                    } else {
                        cell = self.forward(marks, cell);
                    }
                    marks.memory.write(to, cell);
                    (bits, to) = (bits & (bits - 1), to + CELL);
                }
            }
        }
    }
}
