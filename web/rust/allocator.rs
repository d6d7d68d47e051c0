//! The standard allocator has one lock for all threads. Each thread keeps the small blocks that it has freed, up to a
//! bound, and serves itself from those.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr::null_mut;

/// The step between sizes, which is also the alignment that the standard allocator gives for free.
const STEP: usize = 8;
const LARGEST: usize = 512;
/// For each size.
const MOST_KEPT: usize = 64;

/// Invariant: `first` is null, or a free block of the list's size whose first word is the next such pointer.
struct FreeList {
    first: Cell<*mut u8>,
    length: Cell<usize>,
}

thread_local! {
    static KEPT: [FreeList; LARGEST / STEP] =
        const { [const { FreeList { first: Cell::new(null_mut()), length: Cell::new(0) } }; _] };
}

/// The list for `layout`, and the layout of that list's blocks.
#[inline(always)]
fn class_of(layout: Layout) -> Option<(usize, Layout)> {
    let class = layout.size().wrapping_sub(1) / STEP;
    let is_small = class < LARGEST / STEP && layout.align() <= STEP;
    is_small
        .then(|| Layout::from_size_align((class + 1) * STEP, STEP).ok())
        .flatten()
        .map(|block| (class, block))
}

struct Caching;

#[global_allocator]
static ALLOCATOR: Caching = Caching;

// Inlining these at every allocation would add 60 kB to the download.
// SAFETY: every block comes from `System`, and goes back with the layout that it came with. A small block is at least as
// large and as aligned as any layout of its class, and is on at most one list.
unsafe impl GlobalAlloc for Caching {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let small = class_of(layout);
        let kept = small.map_or(null_mut(), |(class, _)| {
            KEPT.with(|lists| {
                let (list, block) = (&lists[class], lists[class].first.get());
                if !block.is_null() {
                    // SAFETY: the list's invariant.
                    list.first.set(unsafe { block.cast::<*mut u8>().read() });
                    list.length.set(list.length.get() - 1);
                }
                block
            })
        });
        // SAFETY: neither layout is empty.
        if kept.is_null() { unsafe { System.alloc(small.map_or(layout, |(_, block)| block)) } } else { kept }
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        let small = class_of(layout);
        let is_kept = small.is_some_and(|(class, _)| {
            KEPT.with(|lists| {
                let list = &lists[class];
                let has_room = list.length.get() < MOST_KEPT;
                if has_room {
                    // SAFETY: the block is free, and has room for an aligned pointer.
                    unsafe { block.cast::<*mut u8>().write(list.first.replace(block)) };
                    list.length.set(list.length.get() + 1);
                }
                has_room
            })
        });
        if !is_kept {
            // SAFETY: `alloc` took it from there with this layout.
            unsafe { System.dealloc(block, small.map_or(layout, |(_, block)| block)) }
        }
    }

    #[inline(never)]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: neither layout is empty.
        unsafe { System.alloc_zeroed(class_of(layout).map_or(layout, |(_, block)| block)) }
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller vouches that the new size is valid with the old alignment, and that the block has `layout`.
        unsafe {
            let wanted = Layout::from_size_align_unchecked(size, layout.align());
            if class_of(layout).is_none() && class_of(wanted).is_none() {
                return System.realloc(block, layout, size);
            }
            let moved = self.alloc(wanted);
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(block, layout.size().min(size));
                self.dealloc(block, layout);
            }
            moved
        }
    }
}
