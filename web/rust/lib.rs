//! The engine as a wasm module. One worker owns a `Session`; the agents run on wasm-bindgen-rayon's pool.
#![cfg(target_arch = "wasm32")]

mod allocator;
mod analyses;
mod files;
mod host;
mod outbox;
mod session;
mod startup;
#[cfg(test)]
mod tests;
mod wire;

pub use session::Session;
pub use startup::{fit_budget, grow_memory, report_panics};
pub use wasm_bindgen_rayon::init_thread_pool;
