//! Where an agent's events and counters go.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::Machine;
use crate::code::Site;
use crate::events::{Event, EventKind, Id, Tracing};
use crate::sync::lock;
use crate::terms::{Atom, Cell, atoms};

/// The events of one query. One lock orders them all, so an event never precedes its cause.
#[derive(Default)]
pub struct Journal {
    unread: Mutex<Vec<Event>>,
    last_id: AtomicU64,
    recorded: AtomicU64,
    started_ms: AtomicU64,
    limit: usize,
}

impl Journal {
    pub fn new(limit: usize) -> Journal {
        Journal { limit, ..Journal::default() }
    }

    pub fn begin_query(&self, now_ms: f64) {
        lock(&self.unread).clear();
        self.last_id.store(0, Relaxed);
        self.recorded.store(0, Relaxed);
        self.started_ms.store(now_ms.to_bits(), Relaxed);
    }

    pub fn started_ms(&self) -> f64 {
        f64::from_bits(self.started_ms.load(Relaxed))
    }

    pub fn take(&self) -> Vec<Event> {
        std::mem::take(&mut lock(&self.unread))
    }

    pub fn new_id(&self) -> Id {
        self.last_id.fetch_add(1, Relaxed) + 1
    }

    fn is_full(&self) -> bool {
        self.recorded.load(Relaxed) > self.limit as u64
    }

    fn push(&self, mut event: Event) {
        let mut unread = lock(&self.unread);
        match (self.recorded.fetch_add(1, Relaxed) as usize).cmp(&self.limit) {
            std::cmp::Ordering::Less => {}
            std::cmp::Ordering::Equal => event.kind = EventKind::Truncated,
            std::cmp::Ordering::Greater => return,
        }
        unread.push(event);
    }
}

impl Machine {
    pub fn is_tracing(&self) -> bool {
        self.tracing != Tracing::Off && !self.world.journal.is_full()
    }

    /// Whether every conjunction is to be reported.
    pub fn traces_every_fork(&self) -> bool {
        self.tracing >= Tracing::Tasks && self.is_tracing()
    }

    /// Whether events say what their goals look like.
    pub fn traces_texts(&self) -> bool {
        matches!(self.tracing, Tracing::Shared | Tracing::All)
    }

    #[inline]
    pub fn record(&self, event: impl FnOnce() -> EventKind) {
        if self.is_tracing() {
            self.push_event(event());
        }
    }

    #[cold]
    fn push_event(&self, kind: EventKind) {
        self.world.journal.push(Event { time: self.now(), agent: self.agent, kind });
    }

    /// Ticks under lockstep; on threads, microseconds since the query began.
    pub fn now(&self) -> u64 {
        match self.world.options.lockstep {
            Some(_) => self.clock,
            None => ((self.world.host.now_ms() - self.world.journal.started_ms()) * 1000.0) as u64,
        }
    }

    /// A goal as a short label, with the variables in `names` called so.
    pub fn goal_text(&self, goal: Cell, names: &[(Atom, Cell)]) -> String {
        let terms = self.terms();
        let name = |variable| match names.iter().find(|named| terms.deref(named.1) == variable) {
            Some((name, _)) => name.text().to_owned(),
            None => format!("_G{}", self.variable_number(variable)),
        };
        (self.world.hooks.goal_text)(&self.world, terms, goal, &name)
    }

    /// The label of the goal in `slot`, whose variables have the values `arguments`.
    pub fn slot_text(&mut self, site: &Site, slot: usize, arguments: &[Cell]) -> String {
        if !self.traces_texts() {
            let goal = site.goals[slot].terms().callable(site.template(slot).0);
            return goal.map_or_else(String::new, |goal| format!("{:?}", goal.functor));
        }
        let own = site.variables.iter().filter(|variable| variable.slots.contains(&slot));
        let names: Vec<(Atom, Cell)> =
            own.zip(arguments).filter_map(|(variable, &value)| Some((variable.name?, value))).collect();
        let describe = |machine: &Machine, goal| {
            let shown = machine.terms().matching(goal, atoms::SHOWN_AS).map_or(goal, |[_, shown]| shown);
            machine.goal_text(shown, &names)
        };
        self.with_goal(site, slot, arguments, describe).unwrap_or_default()
    }
}
