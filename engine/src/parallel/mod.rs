//! And-parallelism: agents, the goals that they run, and the two ways of backtracking into them.
//!
//! The owner of `A & B` runs its goals left to right. A goal that another agent has taken becomes a *task*, and the
//! owner treats it as a future: on reaching its slot it waits for the answer. seqback (`conjunction`) keeps a choice
//! point that asks the task for more; parback (`combining`) makes every goal a task and combines memoed answers.
//! `link` has the protocol between an owner and a task. Or-parallelism is a layer above this, in `teams`.

mod agent;
mod answers;
mod combinations;
mod combining;
mod conjunction;
mod examination;
mod goal_queue;
mod handover;
mod independence;
mod killing;
mod link;
mod offering;
mod pool;
mod scheduler;
mod signals;
mod task;
mod teams;

pub use agent::{Agent, Status};
pub use pool::{Outcome, Pool, Query};
