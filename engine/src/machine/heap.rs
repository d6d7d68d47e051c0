//! The heap of one goal: a stack of chunks taken from the team's space.
//!
//! Chunks lie anywhere in the space, so age is told by *position*, an offset along the chain. A parallel goal's
//! positions begin where its owner's stood at the fork. Everything that the goal can see is thus in one order, and
//! it created exactly the cells from `start` on. When it succeeds, its chunks join the owner's chain uncopied.

use std::ops::Range;
use std::sync::Arc;

use super::space::{BLOCK, Space};
use crate::terms::{Exception, Fallible};

const LARGEST_CHUNK: usize = 256 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Chunk {
    pub start: usize,
    pub end: usize,
    pub position: usize,
}

impl Chunk {
    fn empty(position: usize) -> Chunk {
        Chunk { start: 0, end: 0, position }
    }

    pub fn end_position(&self) -> usize {
        self.position + (self.end - self.start)
    }

    /// A chunk that `split_off` made may begin inside a block that still belongs to the older heap.
    fn own_blocks(&self) -> Range<usize> {
        self.start.next_multiple_of(BLOCK)..self.end
    }
}

pub struct Heap {
    /// The offset of the next free cell.
    pub top: usize,
    /// The end of the last chunk.
    pub limit: usize,
    /// Position less offset, in the last chunk.
    bias: usize,
    chunk_position: usize,
    /// Never empty.
    pub(super) chunks: Vec<Chunk>,
    /// The chunk last given up, so that backtracking across its edge takes no lock.
    spare: Option<Chunk>,
    pub start: usize,
    /// How much of the heap the collector has already seen.
    pub collected_bytes: usize,
    space: Arc<Space>,
}

/// Where another heap was appended, and where it began before.
#[derive(Clone, Copy)]
pub struct Splice {
    at: usize,
    original_start: usize,
}

impl Heap {
    /// An empty heap, younger than everything before position `after`.
    pub fn new(space: Arc<Space>, after: usize) -> Heap {
        let start = after.next_multiple_of(BLOCK);
        Heap::of_chunks(space, vec![Chunk::empty(start)], start)
    }

    fn of_chunks(space: Arc<Space>, chunks: Vec<Chunk>, top_position: usize) -> Heap {
        let start = chunks[0].position;
        let mut heap = Heap {
            top: 0,
            limit: 0,
            bias: 0,
            chunk_position: 0,
            chunks,
            spare: None,
            start,
            collected_bytes: 0,
            space,
        };
        heap.enter_last_chunk(top_position);
        heap
    }

    fn last(&self) -> Chunk {
        self.chunks[self.chunks.len() - 1]
    }

    pub(super) fn enter_last_chunk(&mut self, top_position: usize) {
        let chunk = self.last();
        self.bias = chunk.position.wrapping_sub(chunk.start);
        (self.top, self.limit, self.chunk_position) =
            (top_position.wrapping_sub(self.bias), chunk.end, chunk.position);
    }

    #[inline(always)]
    pub fn position(&self) -> usize {
        self.top.wrapping_add(self.bias)
    }

    pub fn bytes(&self) -> usize {
        self.position() - self.start
    }

    /// Moves on to a chunk with room for `bytes`.
    pub fn extend(&mut self, bytes: usize) -> Fallible<()> {
        let position = self.last().end_position();
        let needed = bytes.checked_next_multiple_of(BLOCK).ok_or(Exception::OutOfMemory)?;
        let chunk = match self
            .spare
            .take_if(|spare| spare.position == position && spare.end - spare.start >= needed)
        {
            Some(spare) => spare,
            None => {
                self.release_spare();
                let usual = (position - self.start).next_multiple_of(BLOCK).min(LARGEST_CHUNK);
                let run = self.space.allocate(needed.max(usual)).or_else(|_| self.space.allocate(needed))?;
                self.space.place(run.clone(), position);
                Chunk { start: run.start, end: run.end, position }
            }
        };
        self.chunks.push(chunk);
        self.enter_last_chunk(position);
        Ok(())
    }

    /// Gives up everything from `position` on.
    #[inline(always)]
    pub fn reset(&mut self, position: usize) {
        if position >= self.chunk_position {
            self.top = position.wrapping_sub(self.bias);
        } else {
            self.reset_to_earlier_chunk(position);
        }
    }

    #[cold]
    fn reset_to_earlier_chunk(&mut self, position: usize) {
        while let Some(chunk) = self.chunks.pop_if(|chunk| chunk.position > position) {
            self.release_spare();
            self.spare = Some(chunk);
        }
        if self.spare.is_some_and(|spare| spare.end - spare.start > LARGEST_CHUNK) {
            self.release_spare();
        }
        self.enter_last_chunk(position);
        self.collected_bytes = self.collected_bytes.min(self.bytes());
    }

    pub(super) fn release_spare(&mut self) {
        if let Some(spare) = self.spare.take() {
            self.release(spare);
        }
    }

    pub(super) fn release(&self, chunk: Chunk) {
        self.space.release(chunk.own_blocks());
    }

    pub(super) fn relocate(&self, chunk: &mut Chunk, position: usize) {
        if chunk.position != position {
            chunk.position = position;
            self.space.place(chunk.own_blocks(), position.next_multiple_of(BLOCK));
        }
    }

    fn move_to(&mut self, start: usize) {
        let (top, mut chunks) = (self.position() - self.start + start, std::mem::take(&mut self.chunks));
        for chunk in &mut chunks {
            self.relocate(chunk, chunk.position - self.start + start);
        }
        (self.chunks, self.start) = (chunks, start);
        self.release_spare();
        self.enter_last_chunk(top);
    }

    /// Gives back the unused blocks.
    pub fn trim(&mut self) {
        self.release_spare();
        let (last, end) = (self.chunks.len() - 1, self.top.next_multiple_of(BLOCK));
        self.space.release(end..self.limit);
        (self.chunks[last].end, self.limit) = (end, end);
    }

    /// Makes a parallel goal's heap the top of this one.
    pub fn append(&mut self, mut other: Heap) -> Splice {
        self.trim();
        let splice = Splice { at: self.last().end_position(), original_start: other.start };
        other.move_to(splice.at);
        self.collected_bytes += other.collected_bytes;
        self.chunks.append(&mut other.chunks);
        self.enter_last_chunk(other.position());
        splice
    }

    /// Undoes `append`, after backtracking has brought this heap back to where `append` left it.
    pub fn detach(&mut self, splice: Splice) -> Heap {
        self.release_spare();
        let first = self.chunks.partition_point(|chunk| chunk.position < splice.at).max(1);
        let mut detached = Heap::of_chunks(self.space.clone(), self.chunks.split_off(first), self.position());
        self.enter_last_chunk(splice.at);
        self.collected_bytes = self.collected_bytes.min(self.bytes());
        detached.move_to(splice.original_start);
        detached.collected_bytes = detached.bytes();
        detached
    }

    /// Makes everything from `position` on a heap of its own. The two share the block that `position` lies in.
    pub fn split_off(&mut self, position: usize) -> Heap {
        self.release_spare();
        let index = self.chunks.partition_point(|chunk| chunk.position <= position) - 1;
        let mut younger = self.chunks.split_off(index);
        let (whole, offset) = (younger[0], younger[0].start + (position - younger[0].position));
        younger[0] = Chunk { start: offset, end: whole.end, position };
        let younger = Heap::of_chunks(self.space.clone(), younger, self.position());
        let sealed = position.next_multiple_of(BLOCK);
        self.chunks.extend([Chunk { end: offset.next_multiple_of(BLOCK), ..whole }, Chunk::empty(sealed)]);
        self.enter_last_chunk(sealed);
        self.collected_bytes = self.collected_bytes.min(self.bytes());
        younger
    }

    /// The offsets of the cells at `positions`.
    pub(super) fn offsets(&self, positions: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        self.chunks.iter().filter_map(move |chunk| {
            let (from, to) = (positions.start.max(chunk.position), positions.end.min(chunk.end_position()));
            (from < to).then(|| chunk.start + (from - chunk.position)..chunk.start + (to - chunk.position))
        })
    }

    /// Takes the chunks that another team's heap has, at the same offsets. No cell changes.
    pub(super) fn mirror(&mut self, chunks: Vec<Chunk>, top_position: usize) {
        self.release_spare();
        let same = self.chunks.iter().zip(&chunks).take_while(|(own, theirs)| own == theirs).count();
        self.chunks[same..].iter().for_each(|&chunk| self.release(chunk));
        for chunk in &chunks[same..] {
            self.space.claim(chunk.own_blocks());
            self.space.place(chunk.own_blocks(), chunk.position.next_multiple_of(BLOCK));
        }
        self.chunks = chunks;
        self.enter_last_chunk(top_position);
    }

    /// How much of the space it takes.
    pub fn held_bytes(&self) -> usize {
        self.chunks.iter().chain(&self.spare).map(|chunk| chunk.own_blocks().len()).sum()
    }

    /// The least capacity of a space that could mirror it.
    pub fn reach(&self) -> usize {
        self.chunks.iter().map(|chunk| chunk.end).max().unwrap_or(0)
    }

    /// Leaves this heap empty.
    pub fn take(&mut self) -> Heap {
        std::mem::replace(self, self.empty_like())
    }

    pub(super) fn empty_like(&self) -> Heap {
        Heap::new(self.space.clone(), self.start)
    }
}

impl Drop for Heap {
    fn drop(&mut self) {
        self.release_spare();
        self.chunks.iter().for_each(|&chunk| self.release(chunk));
    }
}
