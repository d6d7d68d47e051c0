//! What a query gives its caller.

use std::fmt;

use crate::host::Position;
use crate::value::Value;

#[derive(Clone, PartialEq, Debug)]
pub enum Step {
    /// The time is up, and the query goes on.
    Running,
    /// The query waits for standard input. Step again once the host has some.
    NeedsInput,
    Answer(Answer),
    /// There is no further answer.
    Done,
    Error(PrologError),
    Halted(i32),
}

#[derive(Clone, PartialEq, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// As the top level prints it, with no full stop.
    pub text: String,
    pub bindings: Vec<(String, Value)>,
    /// The constraints and suspended goals that are left on the variables.
    pub residual_goals: Vec<Value>,
    /// There may be another answer.
    pub more: bool,
}

#[derive(Clone, PartialEq, Debug, serde::Serialize)]
pub struct PrologError {
    /// In words, without the position.
    pub message: String,
    pub term: Value,
    pub position: Option<Position>,
}

impl fmt::Display for PrologError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(Position { file, line, column }) = &self.position {
            write!(f, "{file}:{line}:{column}: ")?;
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for PrologError {}

#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum SetupError {
    Agents(usize),
    Teams { teams: usize, agents: usize },
    MemoryTooSmall(usize),
    MemoryRefused(usize),
}

impl fmt::Display for SetupError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            SetupError::Agents(count) => {
                write!(f, "the number of agents must be from 1 to {}, not {count}", crate::MAX_AGENTS)
            }
            SetupError::Teams { teams, agents } => {
                write!(f, "the number of teams must be from 1 to the number of agents, {agents}, not {teams}")
            }
            SetupError::MemoryTooSmall(bytes) => {
                write!(
                    f,
                    "the memory budget must be at least {} MB, not {bytes} bytes",
                    crate::options::MIN_MEMORY >> 20
                )
            }
            SetupError::MemoryRefused(bytes) => {
                write!(f, "the system refused a memory budget of {} MB; ask for less", bytes >> 20)
            }
        }
    }
}

impl std::error::Error for SetupError {}
