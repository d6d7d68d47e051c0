//! How an engine is set up.

use crate::events::Tracing;

pub const MAX_AGENTS: usize = 64;
pub const MIN_MEMORY: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub enum Backtracking {
    /// Right to left, with recomputation: Prolog's order.
    #[default]
    Seqback,
    /// Out of order, with answer memoing.
    Parback,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    pub agents: usize,
    pub backtracking: Backtracking,
    /// Compile `&` as plain sequence.
    pub sequential: bool,
    /// The seed of the deterministic driver; without one, each agent has a thread.
    pub lockstep: Option<u64>,
    pub iso: bool,
    /// The budget for all stacks, in bytes.
    pub memory: usize,
    pub tracing: Tracing,
    /// Provoke rare interleavings, for tests: threads poll at every call and hand over the smallest goals, and
    /// the collector runs often and checks the heap.
    pub stress: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            agents: std::thread::available_parallelism().map_or(1, |cores| cores.get().min(8)),
            backtracking: Backtracking::default(),
            sequential: false,
            lockstep: None,
            iso: false,
            memory: 1 << 30,
            tracing: Tracing::Off,
            stress: false,
        }
    }
}
