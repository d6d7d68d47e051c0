//! Any number of agents on one thread, under a virtual clock.
//!
//! The agent whose clock is furthest behind runs next, for a few calls. The seed breaks ties and sets the length of
//! each turn, and nothing else is left to chance, so a seed repeats its run event for event.

use std::sync::Arc;

use super::Driver;
use crate::events::Tracing;
use crate::machine::World;
use crate::parallel::{Agent, Outcome, Pool, Status};
use crate::terms::error;

/// The real clock is read once in this many turns.
const TURNS_PER_CHECK: u32 = 8;

pub struct Lockstep {
    world: Arc<World>,
    pool: Arc<Pool>,
    agents: Vec<Agent>,
    /// When each agent is next to run, if ever.
    due: Vec<Option<u64>>,
    is_waiting: Vec<bool>,
    seed: u64,
    random: fastrand::Rng,
    longest_turn: u32,
    /// Under stress, the most ticks that each agent may lose after a turn.
    stalls: Vec<u64>,
    now: u64,
}

impl Lockstep {
    pub fn new(world: Arc<World>, pool: Arc<Pool>, agents: Vec<Agent>, seed: u64) -> Lockstep {
        let random = fastrand::Rng::with_seed(seed);
        Lockstep {
            world,
            pool,
            agents,
            due: Vec::new(),
            is_waiting: Vec::new(),
            seed,
            random,
            longest_turn: 1,
            stalls: Vec::new(),
            now: 0,
        }
    }

    /// Returns false if no agent has anything to do.
    fn turn(&mut self) -> bool {
        let count = self.agents.len();
        for id in (0..count).filter(|&id| self.is_waiting[id] && self.pool.is_signalled(id)) {
            self.due[id] = Some(self.due[id].map_or(self.now, |due| due.min(self.now)));
        }
        let first = self.random.u32(..count as u32) as usize;
        let candidates = (first..count).chain(0..first).filter_map(|id| Some((self.due[id]?, id)));
        let Some((due, id)) = candidates.min_by_key(|candidate| candidate.0) else { return false };
        let agent = &mut self.agents[id];
        *agent.clock() = due.max(*agent.clock());
        let status = agent.step(self.random.u32(1..=self.longest_turn));
        self.now = *agent.clock();
        self.is_waiting[id] = status != Status::Busy;
        self.due[id] = match status {
            Status::Busy => Some(self.now.saturating_add(self.random.u64(..=self.stalls[id]))),
            Status::Waiting(until) => until,
        };
        true
    }
}

impl Driver for Lockstep {
    fn drive(&mut self, patience_ms: f64) -> Option<Outcome> {
        let deadline = self.world.host.now_ms() + patience_ms;
        loop {
            for _ in 0..TURNS_PER_CHECK {
                let has_run = self.turn();
                if let Some(outcome) = self.pool.take_outcome() {
                    return Some(outcome);
                } else if !has_run {
                    return Some(Outcome::Raised(
                        error::system("every agent waits for another").into_ball(None),
                    ));
                }
            }
            if self.world.host.now_ms() >= deadline {
                return None;
            }
        }
    }

    fn with_agents(&mut self, visit: &mut dyn FnMut(&mut [&mut Agent])) {
        visit(&mut self.agents.iter_mut().collect::<Vec<_>>());
    }

    fn restart(&mut self) {
        let (options, count) = (&self.world.options, self.agents.len());
        self.random = fastrand::Rng::with_seed(self.seed);
        (self.due, self.is_waiting, self.now) = (vec![None; count], vec![true; count], 0);
        self.longest_turn = match () {
            _ if options.stress => 1 << self.random.u32(0..5),
            _ if count == 1 => 1024,
            _ if options.tracing == Tracing::All => 2,
            _ => 32,
        };
        self.stalls =
            (0..count).map(|_| if options.stress { (1 << self.random.u32(0..7)) - 1 } else { 0 }).collect();
    }

    fn virtual_time(&self) -> Option<u64> {
        Some(self.now)
    }
}
