//! Or-parallelism. A *team* is an address space, a *branch* that runs in it, and the agents that run its goals.
//!
//! A branch is the query, or a copy of it. Agent `n` is the *host* of team `n`'s branch. When an agent is free, a
//! branch makes its choice points public and sends it a copy of its stacks (`sharing`). Each branch then backtracks to
//! the youngest public alternative that nobody has taken (`branch`). What Prolog's order decides is in `search`.
//!
//! Only the leftmost branch has effects, and it has every choice point that the others came from. So it can always
//! *dissolve* the search: drop the others, and have its alternatives to itself again.

mod branch;
mod hosting;
mod search;
mod sharing;

pub use hosting::Host;
pub use search::Search;

use super::task::Next;
use crate::events::Id;
use crate::machine::{Image, Node};

/// What a branch knows of one of its public choice points.
#[derive(Clone)]
pub struct Public {
    node: Node,
    /// The segment that published it, and the one that comes after everything its alternative leads to.
    origin: Node,
    end: Option<Node>,
    /// See `Machine::is_sequel`. It is not worth a copy.
    is_sequel: bool,
    /// This branch lies within its alternative, and keeps it only to have something in common with other teams.
    is_spent: bool,
    call: Id,
}

/// A branch on its way to an agent, or suspended.
pub struct Shipment {
    goal: Id,
    /// The branch that it was copied from.
    from: Id,
    segment: Node,
    image: Image,
    /// Each with its level, oldest first.
    publics: Vec<(usize, Public)>,
    next: Next,
}
