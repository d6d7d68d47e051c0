//! The two ways of running a team's agents.

mod lockstep;
mod threads;

pub use lockstep::Lockstep;
pub use threads::Threads;

use crate::parallel::{Agent, Outcome};

pub trait Driver: Send {
    /// Lets the agents work until there is an outcome, for at most about `patience_ms`.
    fn drive(&mut self, patience_ms: f64) -> Option<Outcome>;
    /// Calls `visit` once with all agents, while none is running.
    fn with_agents(&mut self, visit: &mut dyn FnMut(&mut [&mut Agent]));
    /// Called before each query.
    fn restart(&mut self) {}
    /// The virtual time at the last outcome.
    fn virtual_time(&self) -> Option<u64> {
        None
    }
}
