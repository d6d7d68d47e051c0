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

/// How a failure reaches the goals that its siblings have given away.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub enum Kill {
    /// The goal is marked, and every agent looks now and then whether it works within a marked goal.
    Lazy,
    /// Messages go down the tree of goals at once.
    #[default]
    Eager,
}

/// The optimisations that are turned off.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
#[non_exhaustive]
pub struct Without {
    pub lpco: bool,
    pub shallow: bool,
    pub processor_determinacy: bool,
    pub families: bool,
    pub incremental_copying: bool,
}

impl Without {
    pub const NAMES: [&str; 5] =
        ["lpco", "shallow", "processor-determinacy", "families", "incremental-copying"];

    /// Turns off the optimisation with one of the `NAMES`. The error says what is wrong with any other.
    pub fn add(&mut self, name: &str) -> Result<(), String> {
        let Without { lpco, shallow, processor_determinacy, families, incremental_copying } = self;
        let switches = [lpco, shallow, processor_determinacy, families, incremental_copying];
        let found = switches.into_iter().zip(Without::NAMES).find(|switch| switch.1 == name);
        found.map(|(switch, _)| *switch = true).ok_or_else(|| {
            format!("there is no optimisation '{name}'; there are {}", Without::NAMES.join(", "))
        })
    }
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
    /// Share alternatives between teams.
    pub or_parallel: bool,
    /// Divide the agents into this many teams for good, which implies `or_parallel`. Otherwise they regroup by themselves.
    pub teams: Option<usize>,
    /// Annotate programs while loading them.
    pub auto_parallel: bool,
    pub without: Without,
    pub kill: Kill,
    pub iso: bool,
    /// The budget for all stacks, in bytes.
    pub memory: usize,
    pub tracing: Tracing,
    /// Recording stops after this many events in one query.
    pub event_limit: usize,
    /// Provoke rare interleavings, for tests: threads poll at every call and hand over the smallest goals, and
    /// the collector runs often and checks the heap.
    pub stress: bool,
}

impl Options {
    /// Whether agents move between teams.
    pub(crate) fn regroups(&self) -> bool {
        self.or_parallel && self.teams.is_none() && self.agents > 1
    }

    pub(crate) fn most_teams(&self) -> usize {
        self.teams.unwrap_or(if self.or_parallel { self.agents } else { 1 })
    }
}

impl Default for Options {
    fn default() -> Options {
        Options {
            agents: std::thread::available_parallelism().map_or(1, |cores| cores.get().min(8)),
            backtracking: Backtracking::default(),
            sequential: false,
            lockstep: None,
            or_parallel: false,
            teams: None,
            auto_parallel: false,
            without: Without::default(),
            kill: Kill::default(),
            iso: false,
            memory: 1 << 30,
            tracing: Tracing::Off,
            event_limit: 2_000_000,
            stress: false,
        }
    }
}
