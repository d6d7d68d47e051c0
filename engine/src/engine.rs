//! One Prolog: a program, and a pool of agents that answers one query at a time.

use std::sync::Arc;

use crate::builtins;
use crate::compiler::{Origin, Source};
use crate::drivers::{Driver, Lockstep, Threads};
use crate::events::{Event, Gauges, Stats};
use crate::host::{Diagnostic, Host};
use crate::machine::World;
use crate::options::{MAX_AGENTS, MIN_MEMORY, Options, Without};
use crate::outcome::{PrologError, SetupError, Step};
use crate::parallel::{Agent, Outcome, Pool, Query};
use crate::program::Namespace;
use crate::terms::{Atom, Cell, TermBuf, atoms};

/// How long an abandoned query may take over its cleanups.
const CLEANUP_MS: f64 = 1000.0;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    NoQuery,
    Running,
    /// After an answer, or while it needs input.
    Waiting,
}

pub struct Engine {
    world: Arc<World>,
    pool: Arc<Pool>,
    driver: Box<dyn Driver>,
    state: State,
    /// It waits after an answer, with the cleanups of `setup_call_cleanup/3` still to run.
    has_cleanups: bool,
    /// The time that the query has spent running, up to when it last began to.
    wall_ms: f64,
    running_since: f64,
}

impl Engine {
    /// Without `Options::lockstep`, this calls `Host::spawn` once for each agent.
    pub fn new(options: Options, host: Arc<dyn Host>) -> Result<Engine, SetupError> {
        if !(1..=MAX_AGENTS).contains(&options.agents) {
            return Err(SetupError::Agents(options.agents));
        } else if let Some(teams) = options.teams.filter(|teams| !(1..=options.agents).contains(teams)) {
            return Err(SetupError::Teams { teams, agents: options.agents });
        } else if options.memory < MIN_MEMORY {
            return Err(SetupError::MemoryTooSmall(options.memory));
        }
        let refused = SetupError::MemoryRefused(options.memory);
        let world = Arc::new(builtins::new_world(options, host).ok_or(refused.clone())?);
        let pool = Arc::new(Pool::new(&world.options));
        let agents = (0..pool.size()).map(|id| Agent::new(id, world.clone(), pool.clone()));
        let agents = agents.collect::<Option<Vec<Agent>>>().ok_or(refused)?;
        let driver: Box<dyn Driver> = match world.options.lockstep {
            Some(seed) => Box::new(Lockstep::new(world.clone(), pool.clone(), agents, seed)),
            None => Box::new(Threads::new(&world, pool.clone(), agents)),
        };
        Ok(Engine {
            world,
            pool,
            driver,
            state: State::NoQuery,
            has_cleanups: false,
            wall_ms: 0.0,
            running_since: 0.0,
        })
    }

    pub(crate) fn world(&self) -> &World {
        &self.world
    }

    /// Stops the current query, and starts `goal`. The error is a syntax error in it.
    pub fn start_query(&mut self, goal: &str) -> Result<(), PrologError> {
        self.stop();
        let read = builtins::read_query(&self.world, goal)?;
        self.start(read.term, read.variable_names);
        Ok(())
    }

    /// Starts a query that loads `text` as the file `name`. It has one answer; problems go to `Host::report`.
    pub fn start_consult(&mut self, name: &str, text: &str) {
        self.stop();
        let goal = TermBuf::build(|goal| {
            let text = goal.string(text);
            goal.compound(Atom::new("$load_text"), &[Atom::new(name).into(), text])
        });
        self.start(goal, Vec::new());
    }

    fn start(&mut self, mut term: TermBuf, variables: Vec<(String, Cell)>) {
        let body = term.root;
        let cells: Vec<Cell> = variables.iter().map(|variable| variable.1).collect();
        let argument = term.compound(atoms::CURLY, &cells);
        let head = term.compound(atoms::QUERY_HEAD, &[argument]);
        // The error for `foo, 1` must come before `foo` runs.
        let body = if term.terms().inspect_body(body).is_some() {
            body
        } else {
            term.compound(atoms::CALL, &[body])
        };
        let variable_names = variables.iter().map(|(name, cell)| (Atom::new(name), *cell)).collect();
        let source = Source {
            term,
            head,
            body,
            origin: Some(Box::new(Origin { file: None, line: 0, variable_names })),
        };
        let query = Query {
            code: Arc::new(self.world.program.compile_query(&source)),
            argument: TermBuf::copy_of(source.term.terms(), argument),
        };
        self.world.program.begin_query(source.term, body);
        self.driver.with_agents(&mut |agents| {
            agents.iter_mut().for_each(|agent| agent.begin_query());
            self.world.journal.begin_query(self.world.host.now_ms());
            self.pool.clear();
        });
        self.world.budget.reset_peak();
        self.world.set_has_attributes(false);
        self.driver.restart();
        (self.state, self.wall_ms, self.running_since) = (State::Running, 0.0, self.world.host.now_ms());
        self.pool.start(query, variables.into_iter().map(|variable| variable.0).collect());
    }

    /// Runs the query (under lockstep) or waits for it (on threads), for at most about `patience_ms`.
    /// After an answer, it asks for the next.
    pub fn step(&mut self, patience_ms: f64) -> Step {
        match self.state {
            State::NoQuery => return Step::Done,
            State::Running => {}
            State::Waiting => {
                (self.state, self.running_since) = (State::Running, self.world.host.now_ms());
                self.has_cleanups = false;
                self.pool.resume();
            }
        }
        let Some(outcome) = self.driver.drive(patience_ms) else { return Step::Running };
        (self.wall_ms, self.state) = (self.elapsed_ms(), State::Waiting);
        let step = match outcome {
            Outcome::NeedsInput => return Step::NeedsInput,
            Outcome::Answer { answer, has_cleanups } if answer.more => {
                self.has_cleanups = has_cleanups;
                self.world.host.flush();
                return Step::Answer(answer);
            }
            Outcome::Answer { answer, .. } => Step::Answer(answer),
            Outcome::Done => Step::Done,
            Outcome::Raised(ball) => Step::Error(builtins::describe_error(&self.world, &ball)),
            Outcome::Halted(status) => Step::Halted(status),
        };
        self.stop();
        step
    }

    fn elapsed_ms(&self) -> f64 {
        self.wall_ms
            + if self.state == State::Running { self.world.host.now_ms() - self.running_since } else { 0.0 }
    }

    /// Ends the current query, and keeps the database. It waits until every agent has reached its next poll.
    pub fn stop(&mut self) {
        if self.state == State::NoQuery {
            return;
        }
        if std::mem::take(&mut self.has_cleanups) {
            self.pool.close();
            let deadline = self.world.host.now_ms() + CLEANUP_MS;
            while self.driver.drive(CLEANUP_MS).is_none() && self.world.host.now_ms() < deadline {}
        }
        (self.wall_ms, self.state) = (self.elapsed_ms(), State::NoQuery);
        self.driver.with_agents(&mut |agents| {
            agents.iter_mut().for_each(|agent| agent.clear());
            self.pool.clear();
        });
        self.world.program.reclaim(&[], &[], None);
        builtins::end_of_query(&self.world);
    }

    /// Of the current or the last query. While a query runs on threads, the counters lag a little.
    pub fn stats(&self) -> Stats {
        let mut total = Stats {
            wall_ms: self.elapsed_ms(),
            virtual_time: self.driver.virtual_time(),
            peak_bytes: self.world.budget.peak(),
            ..Stats::default()
        };
        self.pool.snapshots().for_each(|(_, stats)| total.add_counters(&stats));
        let in_place = total.parallel_goals.saturating_sub(total.tasks);
        match self.world.options.without {
            Without { processor_determinacy: false, .. } => total.markers_saved_determinacy = in_place,
            Without { families: false, .. } => total.markers_saved_families += in_place,
            _ => {}
        }
        total
    }

    /// One for each agent.
    pub fn gauges(&self) -> Vec<Gauges> {
        self.pool.snapshots().map(|(gauges, _)| gauges).collect()
    }

    /// The events since the last call, each after its causes.
    pub fn take_events(&mut self) -> Vec<Event> {
        self.world.journal.take()
    }

    /// The syntax errors and singleton variables of `text`. Nothing is loaded.
    pub fn check(&self, name: &str, text: &str) -> Vec<Diagnostic> {
        builtins::check(&self.world, name, text)
    }

    /// The built-in and library predicates, by name and arity.
    pub fn predicates(&self) -> Vec<(String, usize)> {
        let functors = self.world.program.defined_in(Namespace::Library).map(|predicate| predicate.functor());
        let mut found: Vec<_> =
            functors.map(|functor| (functor.name().text().to_owned(), functor.arity())).collect();
        found.retain(|(name, _)| !name.starts_with('$'));
        found.sort();
        found
    }
}
