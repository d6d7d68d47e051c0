//! The goals that are on offer, and the agents that want work.
//!
//! An agent is listed as idle under the queue's lock, in the same step in which it finds nothing to take, so an offer
//! either is seen by it or sees it. An agent with tasks takes only the goals of their team. One without may join any
//! team, and is *free* to be sent a branch; once a team has reserved it for that, it takes nothing.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::link::Link;
use super::pool::Pool;
use crate::events::{AgentId, Id, Need, TeamId};
use crate::options::Options;
use crate::sync::protocol::{AtomicBool, AtomicU64, Mutex, lock};

/// Orders the queue: by team, by need, by the agent that made the offer, and then oldest first.
pub type Ticket = (TeamId, Need, AgentId, u64);

/// A bit for each agent, or for each team.
type Set = u64;

fn members(set: Set) -> impl Iterator<Item = usize> {
    (0..Set::BITS as usize - set.leading_zeros() as usize).filter(move |member| set >> member & 1 == 1)
}

/// What an agent is looking for.
pub struct Request {
    pub team: TeamId,
    pub may_change_team: bool,
    /// The least need of a goal that it would take.
    pub wanted: Option<Need>,
    /// That of the work that it goes on with otherwise.
    pub own: Option<Need>,
    /// Even of its own offers it takes the oldest.
    pub oldest: bool,
    /// Its own memoed goals that it offered before this many calls are left to an agent that is being woken. A task
    /// never moves, and waking can take longer than a first answer does.
    pub leaves_before: u64,
    /// If it could run a branch: the public nodes that are still on its stacks, oldest first.
    pub kept_nodes: Option<Vec<Id>>,
}

#[derive(Clone, Default)]
struct State {
    offers: BTreeMap<Ticket, Arc<Link>>,
    last_ticket: u64,
    idle: Set,
    /// They have only speculative work.
    speculating: Set,
    /// For each team, the agents that are bound to it.
    bound: Vec<Set>,
    unbound: Set,
    free: Set,
    reserved: Set,
    /// They have been woken to take a goal, and have yet to look.
    summoned: Set,
    kept_nodes: Vec<Vec<Id>>,
}

pub struct GoalQueue {
    state: Mutex<State>,
    at_start: State,
    /// The teams with a member that would take a goal.
    hungry_teams: AtomicU64,
    has_idle_stranger: AtomicBool,
    has_free_agent: AtomicBool,
}

impl GoalQueue {
    pub fn new(options: &Options) -> GoalQueue {
        let (everybody, teams) = (Set::MAX >> (64 - options.agents), options.most_teams());
        let mut at_start = State {
            idle: everybody,
            bound: vec![0; teams],
            free: Set::MAX >> (64 - teams) & !1,
            kept_nodes: vec![Vec::new(); options.agents],
            ..State::default()
        };
        match options.regroups() {
            true => (at_start.bound[0], at_start.unbound) = (1, everybody & !1),
            false => (0..options.agents).for_each(|agent| at_start.bound[agent % teams] |= 1 << agent),
        }
        let (hungry_teams, has_idle_stranger, has_free_agent) = Default::default();
        GoalQueue {
            state: Mutex::new(at_start.clone()),
            at_start,
            hungry_teams,
            has_idle_stranger,
            has_free_agent,
        }
    }

    pub fn clear(&self) {
        let mut state = lock(&self.state);
        *state = self.at_start.clone();
        self.summarise(&state);
    }

    /// Whether an agent would take a goal of `team`: a member, or with `strangers` one that would have to join.
    #[inline]
    pub fn is_hungry(&self, team: TeamId, strangers: bool) -> bool {
        self.hungry_teams.load(Relaxed) >> team & 1 == 1 || strangers && self.has_idle_stranger.load(Relaxed)
    }

    #[inline]
    pub fn has_free_agent(&self) -> bool {
        self.has_free_agent.load(Relaxed)
    }

    /// Returns whether there is a new kind of demand. Busy agents read these words, so they are written only then.
    fn summarise(&self, state: &State) -> bool {
        let wanting = state.idle | state.speculating;
        let teams = state.bound.iter().enumerate().filter(|(_, bound)| *bound & wanting != 0);
        let (hungry, before) = (teams.map(|(team, _)| 1 << team).sum(), self.hungry_teams.load(Relaxed));
        if hungry != before {
            self.hungry_teams.store(hungry, Relaxed);
        }
        let flags = [
            (&self.has_idle_stranger, state.unbound & wanting != 0),
            (&self.has_free_agent, state.free != 0),
        ];
        flags.into_iter().fold(hungry & !before != 0, |is_new, (flag, value)| {
            let has_changed = flag.load(Relaxed) != value;
            if has_changed {
                flag.store(value, Relaxed);
            }
            is_new || has_changed && value
        })
    }

    pub fn withdraw(&self, ticket: Option<Ticket>) {
        if let Some(ticket) = ticket {
            lock(&self.state).offers.remove(&ticket);
        }
    }

    /// A free agent, which then waits for its branch, and the nodes that it has kept.
    pub fn reserve_free_agent(&self) -> Option<(AgentId, Vec<Id>)> {
        let mut state = lock(&self.state);
        let agent = members(state.free).next()?;
        state.unlist(agent);
        state.reserved |= 1 << agent;
        self.summarise(&state);
        Some((agent, std::mem::take(&mut state.kept_nodes[agent])))
    }

    /// For an agent that is about to load a branch, which `was_sent` to it or which it has found itself. Returns
    /// whether it may.
    pub fn begin_hosting(&self, agent: AgentId, was_sent: bool) -> bool {
        let mut state = lock(&self.state);
        state.reserved &= !(Set::from(was_sent) << agent);
        state.unlist(agent);
        self.summarise(&state);
        state.reserved >> agent & 1 == 0
    }
}

impl State {
    fn unlist(&mut self, agent: AgentId) {
        [&mut self.idle, &mut self.speculating, &mut self.free]
            .into_iter()
            .for_each(|set| *set &= !(1 << agent));
    }

    fn greatest_need(&self, team: TeamId) -> Option<Need> {
        let (ticket, _) = self.offers.range(..(team + 1, Need::Speculative, 0, 0)).next_back()?;
        (ticket.0 == team).then_some(ticket.1)
    }

    /// The most needed offer of the agent's own team, or else of any that it may join: its own newest, or else
    /// another's oldest.
    fn best_offer(&self, agent: AgentId, request: &Request) -> Option<Ticket> {
        let others = (0..self.bound.len()).filter(|_| request.may_change_team);
        let (team, need) = std::iter::once(request.team).chain(others).find_map(|team| {
            Some((
                team,
                self.greatest_need(team).filter(|&need| request.wanted.is_some_and(|least| need >= least))?,
            ))
        })?;
        let from = |first: AgentId, last: AgentId| {
            self.offers.range((team, need, first, 0)..=(team, need, last, u64::MAX))
        };
        let newest_own = from(agent, agent).next_back().filter(|_| !request.oldest);
        newest_own
            .or_else(|| from(agent, AgentId::MAX).chain(from(0, agent)).next())
            .map(|(ticket, _)| *ticket)
    }
}

impl Pool {
    pub(super) fn offer(&self, link: Arc<Link>, need: Need, owner: AgentId) -> Ticket {
        let mut state = lock(&self.queue.state);
        state.last_ticket += 1;
        let ticket = (link.job.team, need, owner, state.last_ticket);
        state.offers.insert(ticket, link);
        self.wake_taker(&mut state, ticket.0);
        self.queue.summarise(&state);
        ticket
    }

    fn wake_taker(&self, state: &mut State, team: TeamId) {
        let Some(need) = state.greatest_need(team) else { return };
        let speculating = if need == Need::Speculative { 0 } else { state.speculating };
        let takers =
            [state.idle & state.bound[team], state.idle & state.unbound, speculating & state.bound[team]];
        if let Some(agent) = takers.into_iter().flat_map(members).next() {
            state.unlist(agent);
            state.summoned |= 1 << agent;
            self.wake(agent);
        }
    }

    /// For a suspended branch that can go on.
    pub(super) fn wake_free_agent(&self) {
        members(lock(&self.queue.state).free).take(1).for_each(|agent| self.wake(agent));
    }

    /// Takes the best offer. If there is none, notes what the agent goes on with.
    pub(super) fn take_offer(&self, agent: AgentId, request: Request) -> Option<Arc<Link>> {
        let (mut state, bit) = (lock(&self.queue.state), 1 << agent);
        if state.reserved & bit != 0 {
            return None;
        }
        // One that has itself been summoned takes what there is, or they could wait for each other for ever.
        let is_taker_coming = state.summoned != 0 && state.summoned & bit == 0;
        state.summoned &= !bit;
        let ticket = state.best_offer(agent, &request).filter(|ticket| {
            let job = &state.offers[ticket].job;
            !(is_taker_coming && ticket.2 == agent && job.memoed && job.offered_at < request.leaves_before)
        });
        let taken = ticket.and_then(|ticket| state.offers.remove(&ticket));
        state.unlist(agent);
        for team in 0..state.bound.len() {
            self.wake_taker(&mut state, team);
            state.bound[team] &= !bit;
        }
        state.unbound &= !bit;
        match ticket {
            None if request.may_change_team => state.unbound |= bit,
            _ => state.bound[ticket.map_or(request.team, |ticket| ticket.0)] |= bit,
        }
        match (ticket.map(|ticket| ticket.1).or(request.own), request.kept_nodes) {
            (None, Some(nodes)) => {
                (state.idle, state.free, state.kept_nodes[agent]) =
                    (state.idle | bit, state.free | bit, nodes)
            }
            (None, None) => state.idle |= bit,
            (Some(Need::Speculative), _) => state.speculating |= bit,
            (Some(_), _) => {}
        }
        if self.queue.summarise(&state) {
            // An agent that pauses or waits does not poll, but may have goals to offer or alternatives to share.
            let wanting = if state.free == 0 {
                state.idle | state.speculating
            } else {
                state.unbound | state.free | bit
            };
            (0..self.size()).filter(|other| wanting >> other & 1 == 0).for_each(|other| self.wake(other));
        }
        taken
    }
}
