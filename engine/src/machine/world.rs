//! What the agents of one engine share.

use std::any::Any;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use super::recorder::Journal;
use super::space::Space;
use super::{Builtin, Machine};
use crate::budget::Budget;
use crate::compiler::Settings;
use crate::events::Tracing;
use crate::host::Host;
use crate::options::{Backtracking, Options};
use crate::program::Program;
use crate::sync::lock;
use crate::terms::{Cell, Fallible, Number, Terms};

pub struct World {
    pub options: Options,
    pub host: Arc<dyn Host>,
    pub flags: Flags,
    pub program: Program,
    pub budget: Arc<Budget>,
    /// One for each team that there can be.
    pub spaces: Vec<Arc<Space>>,
    pub builtins: Vec<Builtin>,
    pub hooks: Hooks,
    pub journal: Journal,
    /// When the engine began.
    pub started_ms: f64,
    inferences: AtomicU64,
    has_attributes: AtomicBool,
    reclamations: AtomicU64,
    overwrites: AtomicU64,
    services: boxcar::Vec<Box<dyn Any + Send + Sync>>,
    adding_service: Mutex<()>,
}

/// What the machine needs from the built-ins, which are layered above it.
pub struct Hooks {
    pub evaluate_with_effects: fn(&Machine, Cell) -> Fallible<Number>,
    pub goal_text: fn(&World, Terms, Cell, NameVariable) -> String,
}

pub type NameVariable<'a> = &'a dyn Fn(Cell) -> String;

/// A 32-bit address space has no room for the whole budget once for each team.
fn space_bytes(options: &Options, team: usize) -> usize {
    const ROOM_FOR_OTHER_TEAMS: usize = 1 << 30;
    match team {
        1.. if usize::BITS == 32 => options.memory.min(ROOM_FOR_OTHER_TEAMS / (options.most_teams() - 1)),
        _ => options.memory,
    }
}

impl World {
    /// `None` if the system refuses the memory.
    pub fn new(options: Options, host: Arc<dyn Host>, builtins: Vec<Builtin>, hooks: Hooks) -> Option<World> {
        let budget = Arc::new(Budget::new(options.memory));
        let settings = Settings {
            sequential: options.sequential,
            ticks: options.lockstep.is_some(),
            ports: options.tracing == Tracing::All,
            without_lpco: options.without.lpco,
        };
        Some(World {
            flags: Flags {
                iso: options.iso.into(),
                unknown: AtomicU8::new(Unknown::Error as u8),
                parback: (options.backtracking == Backtracking::Parback).into(),
                fifo: false.into(),
                changes: AtomicU64::new(0),
            },
            program: Program::new(settings, budget.clone()),
            spaces: (0..options.most_teams())
                .map(|team| Space::new(budget.clone(), space_bytes(&options, team)).map(Arc::new))
                .collect::<Option<_>>()?,
            journal: Journal::new(options.event_limit),
            started_ms: host.now_ms(),
            inferences: AtomicU64::new(0),
            has_attributes: false.into(),
            reclamations: AtomicU64::new(0),
            overwrites: AtomicU64::new(0),
            services: boxcar::Vec::new(),
            adding_service: Mutex::default(),
            options,
            host,
            budget,
            builtins,
            hooks,
        })
    }

    /// This engine's one value of type `T`, in which built-ins keep their state.
    pub fn service<T: Default + Send + Sync + 'static>(&self) -> &T {
        let find = || self.services.iter().find_map(|(_, service)| service.downcast_ref());
        find().unwrap_or_else(|| {
            let fresh = Box::new(T::default());
            let _adding = lock(&self.adding_service);
            if find().is_none() {
                self.services.push(fresh);
            }
            find().expect("the service has been added")
        })
    }

    pub fn inferences(&self) -> u64 {
        self.inferences.load(Relaxed)
    }

    pub fn count_inferences(&self, count: u64) {
        self.inferences.fetch_add(count, Relaxed);
    }

    /// Whether the query has made an attributed variable.
    #[inline]
    pub fn has_attributes(&self) -> bool {
        self.has_attributes.load(Relaxed)
    }

    pub fn set_has_attributes(&self, has_attributes: bool) {
        self.has_attributes.store(has_attributes, Relaxed);
    }

    /// How often code has been freed, after which its addresses may mean other code.
    pub(super) fn reclamations(&self) -> u64 {
        self.reclamations.load(Relaxed)
    }

    pub(super) fn count_reclamation(&self) {
        self.reclamations.fetch_add(1, Relaxed);
    }

    pub(super) fn count_overwrite(&self) {
        self.overwrites.fetch_add(1, Relaxed);
    }

    /// As `epoch`, but also when a cell of which other teams may have copies changes for good.
    pub fn copy_epoch(&self) -> u64 {
        self.epoch() + self.overwrites.load(Relaxed)
    }

    /// Changes whenever something does that goals without effects depend on: the static program, or a flag.
    pub fn epoch(&self) -> u64 {
        self.program.epoch() + self.flags.changes.load(Relaxed)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Unknown {
    Error,
    Fail,
    Warning,
}

/// The Prolog flags that the machine itself obeys.
pub struct Flags {
    iso: AtomicBool,
    unknown: AtomicU8,
    parback: AtomicBool,
    fifo: AtomicBool,
    changes: AtomicU64,
}

impl Flags {
    pub fn iso(&self) -> bool {
        self.iso.load(Relaxed)
    }

    pub fn set_iso(&self, iso: bool) {
        self.iso.store(iso, Relaxed);
        self.changes.fetch_add(1, Relaxed);
    }

    pub fn unknown(&self) -> Unknown {
        [Unknown::Error, Unknown::Fail, Unknown::Warning][usize::from(self.unknown.load(Relaxed))]
    }

    pub fn set_unknown(&self, unknown: Unknown) {
        self.unknown.store(unknown as u8, Relaxed);
    }

    /// Whether agents take even their own offered goals oldest first.
    pub fn is_fifo(&self) -> bool {
        self.fifo.load(Relaxed)
    }

    pub fn set_fifo(&self, fifo: bool) {
        self.fifo.store(fifo, Relaxed);
    }

    pub fn backtracking(&self) -> Backtracking {
        if self.parback.load(Relaxed) { Backtracking::Parback } else { Backtracking::Seqback }
    }

    pub fn set_backtracking(&self, backtracking: Backtracking) {
        self.parback.store(backtracking == Backtracking::Parback, Relaxed);
        self.changes.fetch_add(1, Relaxed);
    }
}
