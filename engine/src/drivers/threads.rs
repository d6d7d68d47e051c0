//! One agent on each thread. Only this driver sleeps and wakes.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use super::Driver;
use crate::host::Host;
use crate::machine::World;
use crate::parallel::{Agent, Outcome, Pool, Status};
use crate::sync::protocol::{AtomicBool, Mutex, lock};

/// Calls between polls: a few microseconds, which is well under the cost of waking a thread.
const POLL_CALLS: u32 = 512;
/// How long an agent without work stays awake beside a busy one, if there is a core for it. A system may take
/// milliseconds to move a woken thread off the core of the thread that woke it.
const LINGER_MS: f64 = 0.5;
/// Longer waits are made in several.
const LONGEST_WAIT_MS: f64 = 60_000.0;

struct Shared {
    /// A thread holds its agent's lock for as long as the agent is busy.
    agents: Vec<Mutex<Agent>>,
    pool: Arc<Pool>,
    /// Every thread is to let go of its agent.
    halted: AtomicBool,
    closed: AtomicBool,
    host: Arc<dyn Host>,
    cores: usize,
    /// How many threads run their agents, and how many linger. Nothing but speed depends on these.
    busy: AtomicUsize,
    lingering: AtomicUsize,
}

pub struct Threads(Arc<Shared>);

impl Threads {
    pub fn new(world: &World, pool: Arc<Pool>, agents: Vec<Agent>) -> Threads {
        let agents = agents.into_iter().map(Mutex::new).collect();
        let (halted, closed, busy, lingering) = Default::default();
        let (host, cores) = (world.host.clone(), world.host.cores());
        let shared = Arc::new(Shared { agents, pool, halted, closed, host, cores, busy, lingering });
        let calls = if world.options.stress { 1 } else { POLL_CALLS };
        for id in 0..shared.agents.len() {
            let shared = shared.clone();
            world.host.spawn(Box::new(move || shared.run_agent(id, calls)));
        }
        Threads(shared)
    }
}

impl Shared {
    fn is_halted(&self) -> bool {
        self.halted.load(Ordering::Acquire)
    }

    fn run_agent(&self, id: usize, calls: u32) {
        let mut timeout = None;
        // Checked before each sleep, since a step may have taken the signal that came with closing.
        while !self.closed.load(Ordering::Acquire) {
            if timeout.is_none() {
                self.linger(id);
            }
            self.pool.sleep(id, timeout);
            if self.is_halted() {
                self.pool.sleep_while(id, || self.is_halted() && !self.closed.load(Ordering::Acquire));
            }
            if self.closed.load(Ordering::Acquire) {
                return;
            }
            let mut agent = lock(&self.agents[id]);
            self.busy.fetch_add(1, Ordering::Relaxed);
            timeout = loop {
                if self.is_halted() {
                    break Some(Duration::ZERO);
                } else if let Status::Waiting(until) = agent.step(calls) {
                    break until.map(|until| wait_of(until.saturating_sub(agent.now()) as f64 / 1000.0));
                }
            };
            self.busy.fetch_sub(1, Ordering::Relaxed);
        }
    }

    fn linger(&self, id: usize) {
        let others = self.lingering.fetch_add(1, Ordering::Relaxed);
        let has_spare_core =
            || (1..self.cores.saturating_sub(others)).contains(&self.busy.load(Ordering::Relaxed));
        let mut end = None;
        while has_spare_core() && !self.pool.spin(id) {
            let now = self.host.now_ms();
            if now > *end.get_or_insert(now + LINGER_MS) {
                break;
            }
        }
        self.lingering.fetch_sub(1, Ordering::Relaxed);
    }
}

fn wait_of(milliseconds: f64) -> Duration {
    Duration::try_from_secs_f64(milliseconds.min(LONGEST_WAIT_MS) / 1000.0).unwrap_or_default()
}

impl Driver for Threads {
    fn drive(&mut self, patience_ms: f64) -> Option<Outcome> {
        self.0.pool.await_outcome(wait_of(patience_ms));
        self.0.pool.take_outcome()
    }

    fn with_agents(&mut self, visit: &mut dyn FnMut(&mut [&mut Agent])) {
        self.0.halted.store(true, Ordering::Release);
        let mut guards: Vec<_> = self.0.agents.iter().map(lock).collect();
        visit(&mut guards.iter_mut().map(|guard| &mut **guard).collect::<Vec<_>>());
        self.0.halted.store(false, Ordering::Release);
        drop(guards);
        (0..self.0.agents.len()).for_each(|id| self.0.pool.wake(id));
    }
}

impl Drop for Threads {
    fn drop(&mut self) {
        self.0.closed.store(true, Ordering::Release);
        self.0.halted.store(true, Ordering::Release);
        (0..self.0.agents.len()).for_each(|id| self.0.pool.wake(id));
    }
}
