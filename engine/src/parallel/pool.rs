//! What all agents share: mailboxes, the goal queue, the teams' search, and the query's outcome.
//!
//! An agent sleeps only after finding, under its mailbox's lock, that its signal is clear; whoever sets the signal
//! does so under the same lock. Locks are taken in the order link or search, then queue, then mailbox.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use super::goal_queue::GoalQueue;
use super::link::Address;
use super::teams::{Search, Shipment};
use crate::code::Code;
use crate::events::{AgentId, Gauges, Id, Stats};
use crate::options::Options;
use crate::outcome::Answer;
use crate::sync::protocol::{AtomicBool, AtomicU64, Condvar, Mutex, lock, wait};
use crate::terms::TermBuf;

/// Waking a sleeping thread takes about 30 µs, so a thread first spins for about as long.
const SPINS: u32 = if cfg!(target_arch = "wasm32") { 40_000 } else { 1_000 };

pub struct Query {
    /// Of a clause with one argument.
    pub code: Arc<Code>,
    /// That argument: a compound with the query's variables, or any term if there are none.
    pub argument: TermBuf,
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
    Branch(Box<Shipment>),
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

    /// Returns whether it rang meanwhile.
    #[inline(never)]
    fn spin(&self, spins: u32) -> bool {
        (0..if cfg!(test) { spins.min(1) } else { spins }).any(|_| {
            std::hint::spin_loop();
            self.has_rung()
        })
    }

    fn wait(&self, spins: u32, timeout: Option<Duration>) {
        if self.spin(spins) {
            return;
        }
        let mut contents = lock(&self.contents);
        if !self.has_rung() {
            contents.1 = true;
            contents = wait(&self.waker, contents, timeout);
            contents.1 = false;
        }
    }
}

pub struct Pool {
    mailboxes: Vec<Bell<Vec<Mail>>>,
    pub(super) queue: GoalQueue,
    pub(super) search: Search,
    /// The query's code and the names of its variables.
    query: Mutex<Option<(Arc<Code>, Vec<String>)>>,
    outcome: Bell<Option<Outcome>>,
    /// The agent whose goal waits for the engine.
    waiting_agent: Mutex<AgentId>,
    snapshots: Vec<Mutex<(Gauges, Stats)>>,
    lazy_kills: AtomicU64,
    /// Under lazy kill, a bit for each agent that sleeps or pauses.
    resting: AtomicU64,
}

impl Pool {
    pub fn new(options: &Options) -> Pool {
        let agents = options.agents;
        Pool {
            mailboxes: (0..agents).map(|_| Bell::new()).collect(),
            queue: GoalQueue::new(options),
            search: Search::default(),
            query: Mutex::default(),
            outcome: Bell::new(),
            waiting_agent: Mutex::new(0),
            lazy_kills: AtomicU64::new(0),
            resting: AtomicU64::new(0),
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
        self.lazy_kills.store(0, Ordering::SeqCst);
        self.queue.clear();
        self.search.clear();
        *lock(&self.query) = None;
    }

    pub fn start(&self, query: Query, names: Vec<String>) {
        *lock(&self.query) = Some((query.code.clone(), names));
        self.snapshots.iter().for_each(|snapshot| *lock(snapshot) = Default::default());
        self.mailboxes[0].ring(|mail| mail.push(Mail::Start(Box::new(query))));
    }

    pub(super) fn variable_names(&self) -> Vec<String> {
        lock(&self.query).as_ref().map_or_else(Vec::new, |(_, names)| names.clone())
    }

    pub(super) fn send_branch(&self, agent: AgentId, branch: Box<Shipment>) {
        self.mailboxes[agent].ring(|mail| mail.push(Mail::Branch(branch)));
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

    /// Waits for a moment without sleeping. Returns whether the agent has been signalled.
    pub fn spin(&self, agent: AgentId) -> bool {
        self.mailboxes[agent].spin(SPINS)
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

    pub(super) fn lazy_kills(&self) -> u64 {
        self.lazy_kills.load(Ordering::SeqCst)
    }

    /// An agent reads the count after saying that it rests, so either it sees this kill or it is woken.
    pub(super) fn count_lazy_kill(&self) {
        self.lazy_kills.fetch_add(1, Ordering::SeqCst);
        let resting = self.resting.load(Ordering::SeqCst);
        (0..self.size()).filter(|agent| resting >> agent & 1 == 1).for_each(|agent| self.wake(agent));
    }

    pub(super) fn set_resting(&self, agent: AgentId, is_resting: bool) {
        match is_resting {
            true => self.resting.fetch_or(1 << agent, Ordering::SeqCst),
            false => self.resting.fetch_and(!(1 << agent), Ordering::SeqCst),
        };
    }

    pub(super) fn publish_snapshot(&self, agent: AgentId, gauges: Gauges, stats: &Stats) {
        *lock(&self.snapshots[agent]) = (gauges, stats.clone());
    }

    pub fn snapshots(&self) -> impl Iterator<Item = (Gauges, Stats)> {
        self.snapshots.iter().map(|snapshot| lock(snapshot).clone())
    }
}
