//! Trace files, and what can be learnt from them. Nothing here knows the machine: it reads only events.
//!
//! The steps are IDRA's: a trace becomes an execution graph, that a job graph, and schedulers place the jobs.

mod chrome;
mod execution;
mod format;
mod jobs;
mod records;
mod schedulers;
pub(crate) mod script;
mod speedups;
mod tasks;

pub use format::{Header, Level, Recorder, TimeUnit, write_lines};
pub use jobs::{Delays, JobGraph};
pub use records::{TraceError, check};
pub use schedulers::{MAX_PROCESSORS, Schedule, Scheduler};
pub use script::Script;
pub(crate) use speedups::speedup;
pub use speedups::{Maximum, Share, Speedups, Step};
pub use tasks::Origin;
