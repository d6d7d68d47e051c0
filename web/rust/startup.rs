//! What the engine's worker does before there is any other thread.

use std::hint::black_box;

use serde::Serialize;
use wasm_bindgen::prelude::*;
use web_sys::DedicatedWorkerGlobalScope;

use crate::wire::to_js;

/// For all that is outside the stacks' budget: clauses, atoms, events, files and the threads' own stacks.
const HEADROOM: usize = 1 << 30;

/// Has a panic on any thread tell the page its cause, which the trap that follows does not.
#[wasm_bindgen(js_name = reportPanics)]
pub fn report_panics() {
    #[derive(Serialize)]
    struct Reply {
        fatal: String,
    }
    std::panic::set_hook(Box::new(|panic| {
        console_error_panic_hook::hook(panic);
        if let Ok(reply) = to_js(&Reply { fatal: panic.to_string() }) {
            let worker: DedicatedWorkerGlobalScope = js_sys::global().unchecked_into();
            let _ = worker.post_message(&reply);
        }
    }));
}

fn reserve(bytes: usize) -> Option<Vec<u8>> {
    let mut block = Vec::new();
    block.try_reserve_exact(bytes).ok().map(|()| black_box(block))
}

/// Halves `budget` until the memory can hold it, and half as much again for everything else.
#[wasm_bindgen(js_name = fitBudget)]
pub fn fit_budget(budget: usize) -> usize {
    let fits = |&bytes: &usize| reserve(bytes + bytes / 2).is_some();
    (0..8).map(|halvings| budget >> halvings).find(fits).unwrap_or(budget)
}

/// Grows the memory once, and leaves it to the allocator untouched.
///
/// Chromium tells other threads of a growth only some time later. Until then their bulk copies and atomic
/// operations are checked against the old size, and trap on a block that the allocator has just given them.
#[wasm_bindgen(js_name = growMemory)]
pub fn grow_memory(budget: usize) {
    let _stacks = reserve(budget);
    let _rest = (0..8).find_map(|halvings| reserve(HEADROOM >> halvings));
}
