//! What an owner and one of its parallel goals share.
//!
//! The owner writes an `Order`; the goal writes its `Phase` and its reports. Each writes under the link's lock and
//! then pokes the other, who acts on the state that it finds, not on the poke. So messages cannot cross.
//!
//! ```text
//! Offered --claimed--> Active <--woken-- Quiet
//!    |                   | \--suspended--^ |
//!    +--taken back-----> Gone <--released--+
//! ```
//!
//! Only an `Active` goal has bindings outside its own heap, or reads anything there; and only the goal itself can
//! become `Active`, which it does under the lock and only while the order is `Run`. The race to rule out is an owner
//! that reuses or rebinds cells which a goal is still using. It cannot happen: the owner first orders `Hold` or
//! `Kill`, and if it saw `Active` it waits until the goal reports another phase. A goal does that only after its own
//! goals have, and after withdrawing its bindings.

use std::collections::VecDeque;
use std::sync::{Arc, Weak};

use super::goal_queue::Ticket;
use super::handover::Handover;
use super::pool::Pool;
use crate::budget::Charge;
use crate::code::Site;
use crate::events::{AgentId, Id, Need, TeamId};
use crate::machine::{Binding, Family, Heap};
use crate::sync::protocol::{Mutex, MutexGuard, lock};
use crate::terms::{Cell, TermBuf};

/// A sibling that answers faster than a goal can wake up must not keep it from ever running.
const MOST_TURNS_MISSED: u32 = 16;
/// About what a task takes besides its stacks and heap.
const TASK_BYTES: usize = 2048;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Address {
    pub agent: AgentId,
    pub task: Id,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Order {
    Run,
    Hold,
    Kill,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Phase {
    Offered,
    Active,
    Quiet,
    Gone,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Urgency {
    pub need: Need,
    /// Prolog would be running this goal now.
    pub leftmost: bool,
}

impl Urgency {
    pub const SPECULATIVE: Urgency = Urgency { need: Need::Speculative, leftmost: false };
}

pub enum Report {
    /// An answer that is handed over whole. With `more`, the goal needs its heap back to find another.
    Answer {
        bindings: Vec<Binding>,
        heap: Box<Heap>,
        more: bool,
    },
    Memo(Memo),
    Exhausted,
    Raised(TermBuf),
}

/// A copy of an answer: the goal's bindings of older variables, and the terms that it created for them.
pub struct Memo {
    pub bindings: Vec<Binding>,
    pub terms: TermBuf,
    pub _charge: Charge,
}

/// A goal, as far as its owner has built it.
pub struct Job {
    pub id: Id,
    pub site: &'static Site,
    pub conjunction: Id,
    pub slot: usize,
    pub arguments: Vec<Cell>,
    /// The owner's heap position at the fork.
    pub heap: usize,
    /// See `Sharing::ground`.
    pub ground: Vec<Cell>,
    pub memoed: bool,
    pub family: Option<Family>,
    pub team: TeamId,
    /// How many tasks it lies within.
    pub depth: usize,
    /// `World::epoch` when it was offered.
    pub epoch: u64,
    pub call: Id,
    /// In the calls of its owner's agent.
    pub offered_at: u64,
}

pub struct State {
    pub order: Order,
    pub urgency: Urgency,
    pub phase: Phase,
    pub reports: VecDeque<Report>,
    /// Its last answer was handed over, and the owner has not asked for another.
    pub awaits_redo: bool,
    /// How many reports the owner has taken.
    pub joins: usize,
    pub returned_heap: Option<Heap>,
    /// How often in a row it has been told to hold before it got to run.
    pub turns_missed: u32,
    /// The calls that it had made by its last report.
    pub work: u64,
    pub owner: Address,
    /// The owner's own link, unless it is the query.
    pub parent: Weak<Link>,
    /// The level of its parcall frame.
    pub frame: usize,
    /// The owner waits for it, and does nothing else until it reports.
    pub is_awaited: bool,
    /// It would hand over, if it were awaited.
    pub wants_to_hand_over: bool,
    /// It counts as active until the owner has taken this.
    pub handover: Option<Box<Handover>>,
    pub runner: Option<AgentId>,
    /// Its place in the goal queue.
    pub ticket: Option<Ticket>,
}

impl State {
    /// Its owner waits until it has run, and reported that by clearing `turns_missed`.
    pub fn is_owed_turn(&self) -> bool {
        self.turns_missed > MOST_TURNS_MISSED
    }
}

pub struct Link {
    pub job: Job,
    state: Mutex<State>,
    _charge: Charge,
}

impl Link {
    /// On hold, until the owner directs it.
    pub fn new(job: Job, owner: Address, parent: Weak<Link>, frame: usize, mut charge: Charge) -> Arc<Link> {
        charge.set(TASK_BYTES);
        let state = State {
            order: Order::Hold,
            urgency: Urgency::SPECULATIVE,
            phase: Phase::Offered,
            reports: VecDeque::new(),
            awaits_redo: false,
            joins: 0,
            returned_heap: None,
            turns_missed: 0,
            work: 0,
            owner,
            parent,
            frame,
            is_awaited: false,
            wants_to_hand_over: false,
            handover: None,
            runner: None,
            ticket: None,
        };
        Arc::new(Link { job, state: Mutex::new(state), _charge: charge })
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }

    /// Gives an order, and returns the phase that it found. A goal that is owed a turn counts as active.
    pub fn direct(self: &Arc<Link>, pool: &Pool, order: Order, urgency: Urgency) -> Phase {
        let mut state = self.state();
        let phase = state.phase;
        // The owner's view is out of date: the goal has already found what it is being asked for.
        let has_unread_answer = matches!(state.reports.front(), Some(Report::Memo(_)));
        let urgency = if has_unread_answer { Urgency::SPECULATIVE } else { urgency };
        if phase != Phase::Gone && order != Order::Kill && state.is_owed_turn() {
            return Phase::Active;
        } else if phase == Phase::Gone || (state.order, state.urgency) == (order, urgency) {
            return phase;
        }
        state.turns_missed +=
            u32::from((state.order, order) == (Order::Run, Order::Hold) && !state.awaits_redo);
        let is_owed_turn = order == Order::Hold && state.is_owed_turn();
        let (order, urgency) = if is_owed_turn {
            (Order::Run, Urgency { need: Need::Needed, leftmost: false })
        } else {
            (order, urgency)
        };
        (state.order, state.urgency) = (order, urgency);
        match (phase, order) {
            (Phase::Offered, _) => {
                pool.queue.withdraw(state.ticket.take());
                match order {
                    Order::Run => {
                        state.ticket = Some(pool.offer(self.clone(), urgency.need, state.owner.agent))
                    }
                    Order::Hold => {}
                    Order::Kill => state.phase = Phase::Gone,
                }
            }
            (Phase::Quiet, Order::Hold) => {}
            _ => self.poke_runner(pool, &state),
        }
        if is_owed_turn { Phase::Active } else { phase }
    }

    /// Returns whether the goal was still unstarted, in which case nobody will start it.
    pub fn take_back(&self, pool: &Pool) -> bool {
        let mut state = self.state();
        let is_unstarted = state.phase == Phase::Offered;
        if is_unstarted {
            state.phase = Phase::Gone;
            pool.queue.withdraw(state.ticket.take());
        }
        is_unstarted
    }

    /// Returns whether `agent` may start the goal.
    pub fn claim(&self, pool: &Pool, agent: AgentId) -> bool {
        let mut state = self.state();
        let is_free = state.phase == Phase::Offered && state.order == Order::Run;
        if is_free {
            (state.phase, state.runner) = (Phase::Active, Some(agent));
            pool.queue.withdraw(state.ticket.take());
        }
        is_free
    }

    pub fn redo(&self, pool: &Pool, heap: Heap) {
        let mut state = self.state();
        (state.awaits_redo, state.returned_heap) = (false, Some(heap));
        self.poke_runner(pool, &state);
    }

    /// For the goal: changes the state, and tells the owner.
    pub fn tell_owner(&self, pool: &Pool, change: impl FnOnce(&mut State)) {
        let (owner, frame) = {
            let mut state = self.state();
            change(&mut state);
            (state.owner, state.frame)
        };
        pool.poke(owner, Some(frame));
    }

    pub fn begin_awaiting(&self, pool: &Pool) {
        let mut state = self.state();
        state.is_awaited = true;
        if std::mem::take(&mut state.wants_to_hand_over) {
            self.poke_runner(pool, &state);
        }
    }

    /// Orders an active goal's death without telling its agent. Returns whether it was active.
    pub fn mark_killed(&self) -> bool {
        let mut state = self.state();
        let is_active = state.phase == Phase::Active;
        if is_active {
            state.order = Order::Kill;
        }
        is_active
    }

    fn poke_runner(&self, pool: &Pool, state: &State) {
        if let Some(agent) = state.runner {
            pool.poke(Address { agent, task: self.job.id }, None);
        }
    }
}
