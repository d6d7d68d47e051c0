//! What the agents of a team share: mailboxes, the goal queue, and the query's outcome.
//!
//! An agent sleeps only after finding, under its mailbox's lock, that its signal is clear; whoever sets the signal
//! does so under the same lock. It is listed as idle under the goal queue's lock, in the same step in which it finds
//! the queue empty, so an offer either is seen by it or sees it. Locks are taken in the order link, queue, mailbox.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

use super::link::{Address, Link};
use crate::code::Code;
use crate::events::{AgentId, Gauges, Id, Need, Stats};
use crate::outcome::Answer;
use crate::sync::lock;
use crate::terms::TermBuf;

/// Waking a sleeping thread takes about 30 µs, so a thread first spins for about as long.
const SPINS: u32 = if cfg!(target_arch = "wasm32") { 40_000 } else { 1_000 };

pub struct Query {
    /// Of a clause with one argument.
    pub code: Arc<Code>,
    /// That argument: a compound with the variables in `names`, or any term if there are none.
    pub argument: TermBuf,
    pub names: Vec<String>,
}

pub enum Outcome {
    Answer { answer: Answer, has_cleanups: bool },
    Done,
    Raised(TermBuf),
    Halted(i32),
    NeedsInput,
}

pub enum Mail {
    /// Something that the task shares has changed; with a level, it concerns that parcall frame.
    Poke {
        task: Id,
        frame: Option<usize>,
    },
    Start(Box<Query>),
    /// The engine wants the next answer, or has input.
    Continue,
    /// The engine wants no further answer.
    Close,
}

/// A signal that a thread can sleep on, and what comes with it.
#[repr(align(128))]
struct Bell<T> {
    rung: AtomicBool,
    /// With whether somebody sleeps.
    contents: Mutex<(T, bool)>,
    waker: Condvar,
}

impl<T: Default> Bell<T> {
    fn new() -> Bell<T> {
        Bell { rung: AtomicBool::new(false), contents: Mutex::default(), waker: Condvar::new() }
    }

    fn ring(&self, change: impl FnOnce(&mut T)) {
        let mut contents = lock(&self.contents);
        change(&mut contents.0);
        self.rung.store(true, Ordering::Release);
        let is_asleep = contents.1;
        drop(contents);
        if is_asleep {
            self.waker.notify_one();
        }
    }

    #[inline]
    fn has_rung(&self) -> bool {
        self.rung.load(Ordering::Acquire)
    }

    fn answer(&self, take: impl FnOnce(&mut T)) {
        let mut contents = lock(&self.contents);
        self.rung.store(false, Ordering::Release);
        take(&mut contents.0);
    }

    fn wait(&self, spins: u32, timeout: Option<Duration>) {
        for _ in 0..spins {
            if self.has_rung() {
                return;
            }
            std::hint::spin_loop();
        }
        let mut contents = lock(&self.contents);
        if !self.has_rung() {
            contents.1 = true;
            contents = match timeout {
                Some(timeout) => {
                    self.waker.wait_timeout(contents, timeout).unwrap_or_else(PoisonError::into_inner).0
                }
                None => self.waker.wait(contents).unwrap_or_else(PoisonError::into_inner),
            };
            contents.1 = false;
        }
    }
}

/// Orders the goal queue: by need, then by the agent that made the offer, then oldest first.
pub type Ticket = (Need, AgentId, u64);

#[derive(Default)]
struct GoalQueue {
    offers: BTreeMap<Ticket, Arc<Link>>,
    last_ticket: u64,
    /// A bit for each agent that has nothing to do, and for each that has only speculative work.
    idle: u64,
    speculating: u64,
}

pub struct Team {
    mailboxes: Vec<Bell<Vec<Mail>>>,
    queue: Mutex<GoalQueue>,
    /// Some agent would take a goal.
    hungry: AtomicBool,
    outcome: Bell<Option<Outcome>>,
    /// The agent whose goal waits for the engine.
    waiting_agent: Mutex<AgentId>,
    snapshots: Vec<Mutex<(Gauges, Stats)>>,
}

impl Team {
    pub fn new(agents: usize) -> Team {
        Team {
            mailboxes: (0..agents).map(|_| Bell::new()).collect(),
            queue: Mutex::default(),
            hungry: AtomicBool::new(false),
            outcome: Bell::new(),
            waiting_agent: Mutex::new(0),
            snapshots: (0..agents).map(|_| Mutex::default()).collect(),
        }
    }

    pub fn size(&self) -> usize {
        self.mailboxes.len()
    }

    /// Forgets the last query, once no agent is running.
    pub fn clear(&self) {
        self.mailboxes.iter().for_each(|mailbox| mailbox.answer(Vec::clear));
        self.outcome.answer(|outcome| *outcome = None);
        let mut queue = lock(&self.queue);
        *queue = GoalQueue { idle: u64::MAX >> (64 - self.size()), ..GoalQueue::default() };
        self.note_hunger(&queue);
    }

    pub fn start(&self, query: Query) {
        self.snapshots.iter().for_each(|snapshot| *lock(snapshot) = Default::default());
        self.mailboxes[0].ring(|mail| mail.push(Mail::Start(Box::new(query))));
    }

    /// Lets the goal go on that gave the last outcome.
    pub fn resume(&self) {
        self.mailboxes[*lock(&self.waiting_agent)].ring(|mail| mail.push(Mail::Continue));
    }

    /// Has the query run its cleanups.
    pub fn close(&self) {
        self.mailboxes[*lock(&self.waiting_agent)].ring(|mail| mail.push(Mail::Close));
    }

    pub(super) fn poke(&self, address: Address, frame: Option<usize>) {
        self.mailboxes[address.agent].ring(|mail| mail.push(Mail::Poke { task: address.task, frame }));
    }

    pub fn wake(&self, agent: AgentId) {
        self.mailboxes[agent].ring(|_| ());
    }

    /// The one word that a running agent polls.
    #[inline]
    pub fn is_signalled(&self, agent: AgentId) -> bool {
        self.mailboxes[agent].has_rung()
    }

    /// `mail` must be empty.
    pub(super) fn collect_mail(&self, agent: AgentId, mail: &mut Vec<Mail>) {
        self.mailboxes[agent].answer(|delivered| std::mem::swap(delivered, mail));
    }

    /// Clears the signal of an agent that is not to run, unless it has mail.
    pub fn sleep_while(&self, agent: AgentId, condition: impl Fn() -> bool) {
        loop {
            self.mailboxes[agent].answer(|_| ());
            if !condition() {
                return self.wake(agent);
            }
            self.mailboxes[agent].wait(0, None);
        }
    }

    pub fn sleep(&self, agent: AgentId, timeout: Option<Duration>) {
        self.mailboxes[agent].wait(SPINS, timeout);
    }

    pub(super) fn post_outcome(&self, agent: AgentId, outcome: Outcome) {
        *lock(&self.waiting_agent) = agent;
        self.outcome.ring(|place| *place = Some(outcome));
    }

    pub fn take_outcome(&self) -> Option<Outcome> {
        let mut taken = None;
        if self.outcome.has_rung() {
            self.outcome.answer(|outcome| taken = outcome.take());
        }
        taken
    }

    pub fn await_outcome(&self, timeout: Duration) {
        self.outcome.wait(SPINS, Some(timeout));
    }

    pub(super) fn publish_snapshot(&self, agent: AgentId, gauges: Gauges, stats: &Stats) {
        *lock(&self.snapshots[agent]) = (gauges, stats.clone());
    }

    pub fn snapshots(&self) -> impl Iterator<Item = (Gauges, Stats)> {
        self.snapshots.iter().map(|snapshot| lock(snapshot).clone())
    }

    #[inline]
    pub(super) fn is_hungry(&self) -> bool {
        self.hungry.load(Ordering::Relaxed)
    }

    fn note_hunger(&self, queue: &GoalQueue) {
        let hungry = queue.idle | queue.speculating != 0;
        if hungry != self.is_hungry() {
            self.hungry.store(hungry, Ordering::Relaxed);
        }
    }

    pub(super) fn offer(&self, link: Arc<Link>, need: Need, owner: AgentId) -> Ticket {
        let mut queue = lock(&self.queue);
        queue.last_ticket += 1;
        let ticket = (need, owner, queue.last_ticket);
        queue.offers.insert(ticket, link);
        self.wake_taker(&mut queue);
        ticket
    }

    pub(super) fn withdraw(&self, ticket: Option<Ticket>) {
        if let Some(ticket) = ticket {
            lock(&self.queue).offers.remove(&ticket);
        }
    }

    fn wake_taker(&self, queue: &mut GoalQueue) {
        let Some((&(need, ..), _)) = queue.offers.last_key_value() else { return };
        let takers = if queue.idle != 0 || need == Need::Speculative {
            &mut queue.idle
        } else {
            &mut queue.speculating
        };
        if *takers != 0 {
            let agent = takers.trailing_zeros() as usize;
            *takers &= !(1 << agent);
            self.wake(agent);
            self.note_hunger(queue);
        }
    }

    /// Takes the most needed offer, if it is at least `wanted`: the agent's own newest, or else another's oldest.
    /// If there is none, notes that the agent goes on with work of `own` need, or with none.
    pub(super) fn take_offer(
        &self,
        agent: AgentId,
        wanted: Option<Need>,
        own: Option<Need>,
        oldest: bool,
    ) -> Option<Arc<Link>> {
        let mut queue = lock(&self.queue);
        let best = queue
            .offers
            .last_key_value()
            .map(|(ticket, _)| ticket.0)
            .filter(|&need| wanted.is_some_and(|w| need >= w));
        let ticket = best.and_then(|need| {
            let newest_own = queue
                .offers
                .range((need, agent, 0)..=(need, agent, u64::MAX))
                .next_back()
                .filter(|_| !oldest);
            let mut others = queue.offers.range((need, agent, 0)..).chain(queue.offers.range((need, 0, 0)..));
            newest_own.or_else(|| others.next()).map(|(ticket, _)| *ticket)
        });
        let taken = ticket.and_then(|ticket| queue.offers.remove(&ticket));
        let (bit, work, was_hungry) = (1 << agent, best.or(own), self.is_hungry());
        (queue.idle, queue.speculating) = (queue.idle & !bit, queue.speculating & !bit);
        self.wake_taker(&mut queue);
        match work {
            None => queue.idle |= bit,
            Some(Need::Speculative) => queue.speculating |= bit,
            Some(_) => {}
        }
        self.note_hunger(&queue);
        if !was_hungry && self.is_hungry() {
            // An agent that is pausing does not poll, but may have goals to offer.
            let busy = (0..self.size()).filter(|other| (queue.idle | queue.speculating) >> other & 1 == 0);
            busy.for_each(|other| self.wake(other));
        }
        taken
    }
}
