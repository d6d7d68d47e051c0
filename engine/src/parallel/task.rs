//! A goal with sections of its own, as its agent keeps it.

use std::sync::{Arc, Weak};

use super::combining::Combiner;
use super::conjunction::Conjunction;
use super::link::{Link, Report, Urgency};
use super::teams::Public;
use crate::events::{Id, WaitReason};
use crate::machine::{Binding, Context, Heap, Node, Splice};
use crate::program::Program;
use crate::terms::Cell;

pub struct Task {
    pub id: Id,
    /// `None` for a branch: the query, or another team's copy of it.
    pub link: Option<Arc<Link>>,
    /// `None` while it is in the machine.
    pub context: Option<Context>,
    pub next: Next,
    /// For a branch, while other teams share the search: its place there.
    pub segment: Option<Node>,
    /// What goes with each of its guarded choice points, oldest first.
    pub guards: Vec<Guard>,
    /// Killed goals that are still running. It does nothing until they are gone.
    pub dying: Vec<Arc<Link>>,
    /// The heaps of the goals that have handed over the task that it waits for, oldest first.
    pub absorbed: Vec<Heap>,
    pub urgency: Urgency,
    /// The program's generation when it last became leftmost, or was woken so.
    pub leftmost_since: u64,
    pub rest: Rest,
    /// How often another task has been preferred to it since it last ran.
    pub passed_over: u32,
    /// The calls that it has made.
    pub work: u64,
    pub answers: usize,
    /// It has run since it became speculative.
    pub has_speculated: bool,
    /// It has not run since its last memoed answer, so holding it suspends nothing.
    pub is_at_answer: bool,
    pub is_suspended: bool,
    /// It has run since it was last quiet.
    pub has_run: bool,
    /// See `State::is_owed_turn`.
    pub is_owed_turn: bool,
    /// Reported together with its end.
    pub last_answer: Option<Report>,
}

/// How far it has got in obeying `Order::Hold`.
pub enum Rest {
    Awake,
    /// It waits for its own goals to be quiet.
    Settling,
    /// Its bindings of older variables are undone, and kept here. `may_wake` once it has been told to run.
    Quiet {
        withdrawn: Vec<Binding>,
        may_wake: bool,
    },
}

/// What it does when it next runs.
pub enum Next {
    Emulate,
    /// Takes the answer of the task in this slot of its innermost frame.
    Join {
        slot: usize,
    },
    Combine(Box<Combiner>),
    /// Backtracks into the choice point at this level.
    Unwind(usize),
    /// Makes a call again when it is more urgent than it was, or when there is input.
    Retry {
        reason: WaitReason,
        urgency: Urgency,
    },
    /// Keeps its agent busy for this long.
    Pause(u64),
    /// The query is not wanted any more, but has cleanups to run.
    Close,
    /// The query has answered, and waits for the engine.
    AwaitEngine,
    /// A branch that has no work left stays only for its stacks.
    Park,
    /// Leaves its agent, with a last report unless it was killed.
    End(Option<Report>),
}

pub struct Guard {
    pub level: usize,
    pub kind: GuardKind,
}

pub enum GuardKind {
    Frame(Box<Conjunction>),
    /// Stands for the choice points that a task left on its own agent.
    Remote {
        link: Arc<Link>,
        slot: usize,
        /// For the heaps that were handed over before the task's, and last for its own.
        splices: Vec<Splice>,
        /// The program's, when the task answered.
        generation: u64,
    },
    Ghost(Box<Combiner>),
    Public(Public),
}

impl GuardKind {
    pub fn links(&self) -> Vec<&Arc<Link>> {
        match self {
            GuardKind::Frame(conjunction) => conjunction.links.iter().flatten().collect(),
            GuardKind::Remote { link, .. } => vec![link],
            GuardKind::Ghost(combiner) => combiner.links().collect(),
            GuardKind::Public(_) => Vec::new(),
        }
    }
}

impl Task {
    pub fn new(id: Id, link: Option<Arc<Link>>, urgency: Urgency, program: &Program) -> Box<Task> {
        Box::new(Task {
            id,
            link,
            context: None,
            next: Next::Emulate,
            segment: None,
            guards: Vec::new(),
            dying: Vec::new(),
            absorbed: Vec::new(),
            urgency,
            leftmost_since: program.generation(),
            rest: Rest::Awake,
            passed_over: 0,
            work: 0,
            answers: 0,
            has_speculated: false,
            is_at_answer: false,
            is_suspended: false,
            has_run: false,
            is_owed_turn: false,
            last_answer: None,
        })
    }

    pub fn is_awake(&self) -> bool {
        matches!(self.rest, Rest::Awake)
    }

    /// For its own goals to know it by.
    pub fn as_parent(&self) -> Weak<Link> {
        self.link.as_ref().map_or_else(Weak::new, Arc::downgrade)
    }

    pub fn depth(&self) -> usize {
        self.link.as_ref().map_or(0, |link| link.job.depth)
    }

    fn guard_index(&self, level: usize) -> Result<usize, usize> {
        self.guards.binary_search_by_key(&level, |guard| guard.level)
    }

    pub fn conjunction(&self, level: usize) -> Option<&Conjunction> {
        match &self.guards[self.guard_index(level).ok()?].kind {
            GuardKind::Frame(conjunction) => Some(conjunction),
            _ => None,
        }
    }

    pub fn conjunction_mut(&mut self, level: usize) -> Option<&mut Conjunction> {
        let index = self.guard_index(level).ok()?;
        match &mut self.guards[index].kind {
            GuardKind::Frame(conjunction) => Some(conjunction),
            _ => None,
        }
    }

    /// What the nearest checked frame below `level` found to be ground.
    pub fn known_ground(&self, level: usize) -> &[Cell] {
        let (Ok(below) | Err(below)) = self.guard_index(level);
        match (self.guards[..below].last().map(|guard| &guard.kind), &self.link) {
            (Some(GuardKind::Frame(conjunction)), _) => &conjunction.ground,
            (_, Some(link)) => &link.job.ground,
            _ => &[],
        }
    }

    /// Its public choice points, oldest first, each with its level.
    pub fn publics(&self) -> impl DoubleEndedIterator<Item = (usize, &Public)> {
        self.guards.iter().filter_map(|guard| match &guard.kind {
            GuardKind::Public(public) => Some((guard.level, public)),
            _ => None,
        })
    }

    /// Its level, or 0.
    pub fn youngest_public(&self) -> usize {
        self.segment.as_ref().and_then(|_| self.publics().next_back()).map_or(0, |(level, _)| level)
    }

    pub fn add_guard(&mut self, level: usize, kind: GuardKind) {
        let (Ok(index) | Err(index)) = self.guard_index(level);
        self.guards.insert(index, Guard { level, kind });
    }

    pub fn take_guards_above(&mut self, level: usize) -> Vec<Guard> {
        self.guards.split_off(self.guards.partition_point(|guard| guard.level <= level))
    }
}
