//! Unchecked memory for the stacks and the heap.
//!
//! Invariant: an offset given to a `Base` lies in the `Area` that the base was taken from, is aligned to a cell,
//! and has been written before it is read. The machine keeps it by checking for room before each push, by taking
//! its bases again whenever an area grows, and by running only code that the compiler emitted. No two agents touch
//! one cell at once unless both only read it: goals that run together share no variable, and every hand-off passes
//! through a lock.
#![allow(unsafe_code)]

use std::alloc::{self, Layout};
use std::mem::MaybeUninit;
use std::ptr::NonNull;

use crate::terms::{CELL, Cell, Functor, Tag, Terms};

/// An address from which offsets count. It may itself lie outside its area.
#[derive(Clone, Copy)]
pub struct Base(*mut u8);

// SAFETY: the module's invariant rules out data races.
unsafe impl Send for Base {}
// SAFETY: as above.
unsafe impl Sync for Base {}

impl Base {
    /// `bytes` wraps, so it can also move the base down.
    #[inline(always)]
    pub fn shifted(self, bytes: usize) -> Base {
        Base(self.0.wrapping_add(bytes))
    }

    #[inline(always)]
    pub fn read<T: Copy>(self, offset: usize) -> T {
        // SAFETY: the module's invariant.
        unsafe { self.0.wrapping_add(offset).cast::<T>().read() }
    }

    #[inline(always)]
    pub fn write<T: Copy>(self, offset: usize, value: T) {
        // SAFETY: the module's invariant.
        unsafe { self.0.wrapping_add(offset).cast::<T>().write(value) }
    }

    #[inline(always)]
    pub fn cell(self, offset: usize) -> Cell {
        self.read(offset)
    }

    /// As `cell`, but keeps a short loop from becoming a block copy, which wasm runs out of line.
    #[inline(always)]
    pub fn lone_cell(self, offset: usize) -> Cell {
        // SAFETY: the module's invariant.
        unsafe { self.0.wrapping_add(offset).cast::<Cell>().read_volatile() }
    }

    /// A copy of whatever `range` holds, written or not.
    pub fn extract(self, range: std::ops::Range<usize>) -> Extract {
        let start = self.0.wrapping_add(range.start).cast::<MaybeUninit<u64>>();
        // SAFETY: the module's invariant; `MaybeUninit` allows for cells that were never written.
        let words = unsafe { std::slice::from_raw_parts(start, range.len() / CELL) };
        Extract { offset: range.start, words: words.into() }
    }

    /// Puts `extract` at the offset that it came from.
    pub fn insert(self, extract: &Extract) {
        let start = self.0.wrapping_add(extract.offset).cast::<MaybeUninit<u64>>();
        // SAFETY: the module's invariant, and the extract has memory of its own.
        unsafe { start.copy_from_nonoverlapping(extract.words.as_ptr(), extract.words.len()) }
    }

    /// One step of `deref`, which is nearly always enough to reach a number. The result is only good for testing its tag
    /// for that.
    #[inline(always)]
    pub fn follow(self, cell: Cell) -> Cell {
        if cell.is(Tag::Ref) { self.cell(cell.0 as usize) } else { cell }
    }

    #[inline(always)]
    pub fn deref(self, mut cell: Cell) -> Cell {
        if !cell.is(Tag::Ref) {
            return cell;
        }
        let mut next = self.cell(cell.0 as usize);
        if next == cell {
            return cell;
        }
        while next.is(Tag::Ref) && next != cell {
            std::hint::cold_path();
            (cell, next) = (next, self.cell(next.0 as usize));
        }
        if next.is(Tag::Attributed) { cell } else { next }
    }

    /// Argument `index` of `term`, counted from 0, if that is a structure and has it.
    #[inline(always)]
    pub fn argument(self, term: Cell, index: u64) -> Option<Cell> {
        let term = self.deref(term);
        (term.is(Tag::Struct) && index < Functor::from_header(self.cell(term.offset())).arity() as u64)
            .then(|| self.cell(term.offset() + (index as usize + 1) * CELL))
    }
}

pub struct Extract {
    offset: usize,
    words: Box<[MaybeUninit<u64>]>,
}

impl Extract {
    pub fn bytes(&self) -> usize {
        self.words.len() * CELL
    }

    pub fn end(&self) -> usize {
        self.offset + self.bytes()
    }
}

/// Memory that is not touched, and so not committed, until it is used.
pub struct Area {
    start: NonNull<u8>,
    bytes: usize,
}

// SAFETY: the area owns its memory, and all access goes through `Base`.
unsafe impl Send for Area {}
// SAFETY: as above.
unsafe impl Sync for Area {}

fn layout(bytes: usize) -> Option<Layout> {
    Layout::from_size_align(bytes.max(CELL), CELL).ok()
}

impl Area {
    pub fn new(bytes: usize) -> Option<Area> {
        // SAFETY: the layout's size is not zero.
        Some(Area { start: NonNull::new(unsafe { alloc::alloc(layout(bytes)?) })?, bytes })
    }

    pub fn base(&self) -> Base {
        Base(self.start.as_ptr())
    }

    pub fn len(&self) -> usize {
        self.bytes
    }

    /// Keeps the contents, but perhaps not the address.
    pub fn resize(&mut self, bytes: usize) -> Option<()> {
        // SAFETY: the memory was allocated with the old layout, and the new size is valid and not zero.
        let start =
            unsafe { alloc::realloc(self.start.as_ptr(), layout(self.bytes)?, layout(bytes)?.size()) };
        (self.start, self.bytes) = (NonNull::new(start)?, bytes);
        Some(())
    }

    pub fn copy_within(&mut self, from: std::ops::Range<usize>, to: usize) {
        assert!(from.start <= from.end && from.end <= self.bytes && to + from.len() <= self.bytes);
        // SAFETY: both ranges are in bounds, and `copy` allows them to overlap.
        unsafe { self.start.add(to).copy_from(self.start.add(from.start), from.len()) }
    }

    /// Rotates `range` so that its first `bytes` come last.
    pub fn rotate(&mut self, range: std::ops::Range<usize>, bytes: usize) {
        assert!(range.start <= range.end && range.end <= self.bytes);
        // SAFETY: in bounds and borrowed exclusively; `MaybeUninit` allows for padding.
        let words = unsafe {
            let start = self.start.add(range.start).cast::<MaybeUninit<u64>>();
            std::slice::from_raw_parts_mut(start.as_ptr(), range.len() / CELL)
        };
        words.rotate_left(bytes / CELL);
    }

    #[inline(always)]
    pub fn terms(&self, tree_bound: usize) -> Terms<'_> {
        // SAFETY: the area lives as long as the view, and the module's invariant rules out races.
        unsafe { Terms::from_raw(self.start.as_ptr().cast(), self.bytes / CELL, tree_bound) }
    }
}

impl Drop for Area {
    fn drop(&mut self) {
        if let Some(layout) = layout(self.bytes) {
            // SAFETY: the memory was allocated with this layout.
            unsafe { alloc::dealloc(self.start.as_ptr(), layout) }
        }
    }
}
