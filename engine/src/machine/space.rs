//! A team's address space: one reservation, handed out to heaps in runs of blocks.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::{Arc, Mutex};

use super::raw::{Area, Base};
use crate::budget::Budget;
use crate::sync::lock;
use crate::terms::{CELL, Exception, Fallible, Terms};

pub const BLOCK: usize = 512;

pub struct Space {
    cells: Area,
    /// For each block, its position in the heap that holds it, in blocks. Only that heap writes the entry.
    positions: Area,
    free: Mutex<FreeRuns>,
    pub budget: Arc<Budget>,
}

#[derive(Default)]
struct FreeRuns {
    by_start: BTreeMap<usize, usize>,
    by_length: BTreeSet<(usize, usize)>,
    /// What heaps hold.
    taken: usize,
}

impl FreeRuns {
    fn insert(&mut self, run: Range<usize>) {
        if !run.is_empty() {
            self.by_start.insert(run.start, run.end);
            self.by_length.insert((run.len(), run.start));
        }
    }

    fn remove(&mut self, start: usize) -> Option<Range<usize>> {
        let end = self.by_start.remove(&start)?;
        self.by_length.remove(&(end - start, start));
        Some(start..end)
    }
}

impl Space {
    /// `None` if the system refuses that much memory.
    pub fn new(budget: Arc<Budget>, bytes: usize) -> Option<Space> {
        let blocks = bytes / BLOCK;
        u32::try_from(blocks).ok()?;
        let mut free = FreeRuns::default();
        // No term lives at offset 0, so a zero cell can stand for "nothing".
        free.insert(BLOCK..blocks * BLOCK);
        let (cells, positions) = (Area::new(blocks * BLOCK)?, Area::new(blocks * size_of::<u32>())?);
        positions.base().write(0, 0u32);
        Some(Space { cells, positions, free: Mutex::new(free), budget })
    }

    pub fn base(&self) -> Base {
        self.cells.base()
    }

    #[inline]
    pub fn terms(&self) -> Terms<'_> {
        self.cells.terms(self.budget.used() / CELL)
    }

    /// The smallest free run that fits, which keeps the memory ever touched close to the memory in use.
    pub fn allocate(&self, bytes: usize) -> Fallible<Range<usize>> {
        let mut free = lock(&self.free);
        let &(_, start) = free.by_length.range((bytes, 0)..).next().ok_or(Exception::OutOfMemory)?;
        self.budget.take(bytes)?;
        let run = free.remove(start).expect("both indexes list the run");
        free.insert(start + bytes..run.end);
        free.taken += bytes;
        Ok(start..start + bytes)
    }

    /// Takes the free `run`, for a heap that copies another team's.
    pub fn claim(&self, run: Range<usize>) {
        if run.is_empty() {
            return;
        }
        self.budget.overdraw(run.len());
        let mut free = lock(&self.free);
        let start = free.by_start.range(..=run.start).next_back().map(|(&start, _)| start);
        let whole = start.and_then(|start| free.remove(start)).filter(|whole| whole.end >= run.end);
        let whole = whole.expect("no other heap is in the space");
        free.taken += run.len();
        free.insert(whole.start..run.start);
        free.insert(run.end..whole.end);
    }

    pub fn capacity(&self) -> usize {
        self.cells.len()
    }

    pub fn taken_bytes(&self) -> usize {
        lock(&self.free).taken
    }

    pub fn release(&self, mut run: Range<usize>) {
        if run.is_empty() {
            return;
        }
        self.budget.give_back(run.len());
        let mut free = lock(&self.free);
        free.taken -= run.len();
        if let Some((&start, _)) =
            free.by_start.range(..run.start).next_back().filter(|(_, end)| **end == run.start)
        {
            free.remove(start);
            run.start = start;
        }
        let end = free.remove(run.end).map_or(run.end, |after| after.end);
        free.insert(run.start..end);
    }

    /// Records that the blocks of `run` follow each other from `position` on.
    pub fn place(&self, run: Range<usize>, position: usize) {
        for (index, block) in (run.start / BLOCK..run.end / BLOCK).enumerate() {
            self.positions.base().write(block * size_of::<u32>(), (position / BLOCK + index) as u32);
        }
    }

    /// The position of the cell at `offset` in its heap: the lower, the older.
    #[inline(always)]
    pub fn position(&self, offset: usize) -> usize {
        self.positions.base().read::<u32>(offset / BLOCK * size_of::<u32>()) as usize * BLOCK + offset % BLOCK
    }
}
