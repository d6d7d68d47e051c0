//! The abstract machine of one agent: its stack set, and the emulator that runs one goal on it at a time.
//!
//! The machine knows nothing of other agents. Whenever one may be concerned it returns an `Exit`, and it can be
//! resumed from there, also after other goals have run on the same stacks.

mod alternatives;
mod arithmetic;
mod attributes;
mod backtrack;
mod bags;
mod bindings;
mod build;
mod builtin;
mod calls;
mod clauses;
mod cleanup;
mod collect;
mod compaction;
mod facts;
mod frames;
mod growth;
mod heap;
mod image;
mod interruption;
mod limits;
mod markers;
mod meta;
mod public;
mod raw;
mod recorder;
mod reordering;
mod roots;
mod run;
mod sections;
mod selection;
mod space;
mod split;
mod stack;
mod switching;
mod trail;
mod unify;
mod watch;
mod world;

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use bags::{Bag, Part};
pub use bindings::Binding;
pub use builtin::Builtin;
pub use frames::{Frame, Progress};
pub use heap::{Heap, Splice};
pub use image::Image;
pub use limits::{GLOBALS, LIMITS, RESIDUE};
pub use markers::Family;
pub use public::Node;
pub use sections::Direction;
pub use space::Space;
pub use world::{Hooks, Unknown, World};

use crate::code::{Instr, Live, Needs, Pc, Pinned, REGISTERS, Role};
use crate::events::{AgentId, Id, Stats, Tracing, WaitReason};
use crate::program::{Predicate, Table};
use crate::terms::{Atom, CELL, Cell, Functor, TermBuf};
use raw::{Area, Base};
use sections::Section;
use stack::Stack;

/// Why the emulator returned. Unless it says otherwise, `Context::pc` is where to go on.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Exit {
    /// The fuel is spent. This is a safe point: only the arguments of a call are in registers.
    Poll,
    Answer,
    /// Backtracking has reached a marker or a guarded choice point.
    Guard,
    /// A cut to this level passes a marker or a guarded choice point. Any register may be live.
    Cut(usize),
    /// `Context::ball` is thrown.
    Throw,
    /// A frame has been pushed for a watched site. Any register may be live.
    Fork,
    /// The goals before this slot of the innermost frame have answers.
    Slot(usize),
    /// Backtracking has come back to a goal of a conjunction; see `Machine::reentry`.
    Reenter,
    /// The call at `pc` is to be made again later. A safe point.
    Wait(WaitReason),
    /// A safe point.
    Pause(u64),
    Halt(i32),
}

/// What an agent writes all the time is padded by this much, to keep other agents off its cache lines.
const CACHE_LINE: usize = 128;

static ANSWER: [Instr; 2] = [Instr::Continuation { role: Role::Plain, live: Live(0) }, Instr::Answer];

/// The state of one goal that has sections of its own.
pub struct Context {
    pub heap: Heap,
    pub pc: Pc,
    continuation: Pc,
    environment: usize,
    /// The newest choice point.
    level: usize,
    /// Backtracking into, or cutting away, a choice point at or below this level leaves the emulator.
    guard: usize,
    /// Guarded choice points: those that other goals depend on.
    guarded: Vec<usize>,
    /// The goal queue: the frames that have a goal running, oldest first.
    pub queue: Vec<usize>,
    /// Frames before this index in the queue have nothing more to offer.
    pub offered_frames: usize,
    /// How many registers are live at a safe point, and their values while the goal is switched out.
    arity: usize,
    saved_registers: Vec<Cell>,
    /// Oldest first.
    sections: Vec<Id>,
    /// The level of its first marker.
    first_level: usize,
    /// Its environments all lie above this one.
    base_environment: usize,
    environment_extent: usize,
    /// The heap below this position is never collected, because `goal` is there.
    heap_floor: usize,
    /// The floor of the last collection, and where the heap ended after it.
    pinned_collection: (usize, usize),
    pub goal: Cell,
    pub id: Id,
    /// It is the query, or a copy of it.
    is_query: bool,
    pub family: Option<Family>,
    /// The place of the frame whose last goal is running, for the last parallel call optimisation.
    vacancy: frames::Vacancy,
    /// What goals that have been merged into its frame have changed, with what the cells held before.
    adopted: Vec<Binding>,
    /// Prolog would be running this goal now, so it may have effects.
    pub leftmost: bool,
    /// How much of the budget it must leave free.
    reserved_bytes: usize,
    pub ball: Option<TermBuf>,
    pub bags: Vec<Bag>,
    /// The levels of the choice points that hold cleanups, oldest first.
    cleanups: Vec<usize>,
    /// Its trail may have a cell more than once.
    has_assigned: bool,
    /// Under `Tracing::Choices`: each choice point's level, and its id if it has an alternative.
    traced_choices: Vec<(usize, Option<Id>)>,
    /// The call whose clause is running, when ports are traced.
    pub call: Id,
    /// With teams: the last such call at each level, oldest first.
    calls: Vec<(usize, Id)>,
    /// It is backtracking to the public choice point whose alternative it has been given.
    pub is_passing: bool,
}

impl Context {
    fn new(heap: Heap, id: Id) -> Context {
        Context {
            heap_floor: heap.start,
            heap,
            pc: Pc::at(&crate::program::FAIL),
            continuation: Pc::at(&ANSWER).next(),
            environment: 0,
            level: 0,
            guard: 0,
            guarded: Vec::new(),
            queue: Vec::new(),
            offered_frames: 0,
            arity: 0,
            saved_registers: Vec::new(),
            sections: Vec::new(),
            first_level: 0,
            base_environment: 0,
            environment_extent: 0,
            pinned_collection: (0, 0),
            goal: Cell::NIL,
            id,
            is_query: false,
            family: None,
            vacancy: frames::Vacancy::NONE,
            adopted: Vec::new(),
            leftmost: false,
            reserved_bytes: 0,
            ball: None,
            bags: Vec::new(),
            cleanups: Vec::new(),
            has_assigned: false,
            traced_choices: Vec::new(),
            call: 0,
            calls: Vec::new(),
            is_passing: false,
        }
    }
}

pub struct Machine {
    pub context: Context,
    /// The space of the team that it works in.
    space: Arc<Space>,
    memory: Base,
    registers: Base,
    /// Variables in the heap's last chunk from this offset on are newer than every choice point.
    young: usize,
    /// The active section's trail: its base, the bytes in use, and the room.
    trail: Base,
    trail_top: usize,
    trail_limit: usize,
    /// Levels of the active section count from this base, up to this limit.
    choices: Base,
    choice_limit: usize,
    /// During a shallow try: the alternative, and the heap position and trail top to go back to.
    shallow: Option<Pc>,
    shallow_heap: usize,
    shallow_trail: usize,
    /// `young` before the try, unless the heap has moved to another chunk.
    shallow_young: usize,
    /// Calls left before the next poll.
    fuel: i32,
    /// Virtual time.
    pub clock: u64,

    environment_stack: Stack,
    choice_stack: Stack,
    trail_stack: Stack,
    /// In stack order.
    sections: Vec<Section>,
    garbage_sections: usize,
    /// The family whose marker is at the base of the choice point stack.
    standing_marker: Option<Family>,
    section_indexes: FxHashMap<Id, usize>,
    /// The top section is the context's, and its size is in `level` and `trail_top` rather than in `sections`.
    is_active: bool,
    /// How far the environments of the goals that are switched out reach, and how many reach that far.
    environment_extents: BTreeMap<usize, usize>,

    /// Stands in for `context` while no goal is switched in.
    spare_context: Option<Context>,
    /// What a native wants to happen once it has succeeded.
    request: Option<Exit>,
    /// The heap position at which a native began what it may have to undo, or 0.
    attempt_start: usize,
    /// The native that must wait is the one that closes a bag.
    awaits_bag: bool,
    is_watching: bool,
    /// The attributed variables that have been bound since the last wake-up.
    woken: Vec<Cell>,
    /// Where the clause's neck cuts to, if a goal has been woken before it.
    interrupted_neck: Option<usize>,
    known_needs: FxHashMap<(usize, bool), Arc<Needs>>,
    /// `World::reclamations` when `known_needs` was last emptied.
    known_needs_since: u64,
    collection_requested: bool,
    nursery_bytes: usize,
    /// Erased clauses that were still needed when they were last looked at.
    unreclaimed_bytes: usize,
    unifying: Vec<(usize, usize, usize)>,
    known_predicates: FxHashMap<(Atom, Functor), Pinned<Predicate>>,
    recent_predicates: Box<[Option<Pinned<Predicate>>; meta::RECENT_PREDICATES]>,
    recent_tables: Box<[Option<Arc<Table>>; facts::RECENT_TABLES]>,
    /// Buffers that are used again, so that a small copy or `findall/3` allocates nothing.
    scratch: TermBuf,
    spare_part: Option<Part>,
    pub stats: Stats,
    /// How many of `stats.inferences` the world has been told of.
    pub counted_inferences: u64,
    pub agent: AgentId,
    tracing: Tracing,
    world: Arc<World>,
    _register_area: Area,
}

impl Machine {
    pub fn new(world: Arc<World>, agent: AgentId) -> Option<Machine> {
        let register_area = Area::new((REGISTERS + 1) * CELL + 2 * CACHE_LINE)?;
        let registers = register_area.base().shifted(CACHE_LINE);
        (0..=REGISTERS).for_each(|register| registers.write(register * CELL, Cell::NIL));
        let stack = || Stack::new(&world.budget);
        let (environment_stack, choice_stack, trail_stack) = (stack()?, stack()?, stack()?);
        Some(Machine {
            context: Context::new(Heap::new(world.spaces[0].clone(), 0), 0),
            space: world.spaces[0].clone(),
            memory: world.spaces[0].base(),
            registers,
            young: 0,
            trail: trail_stack.base(),
            trail_top: 0,
            trail_limit: 0,
            choices: choice_stack.base(),
            choice_limit: 0,
            shallow: None,
            shallow_heap: 0,
            shallow_trail: 0,
            shallow_young: 0,
            fuel: 0,
            clock: 0,
            environment_stack,
            choice_stack,
            trail_stack,
            sections: Vec::new(),
            garbage_sections: 0,
            standing_marker: None,
            section_indexes: FxHashMap::default(),
            spare_context: None,
            is_active: false,
            environment_extents: BTreeMap::new(),
            request: None,
            attempt_start: 0,
            awaits_bag: false,
            is_watching: false,
            woken: Vec::new(),
            interrupted_neck: None,
            known_needs: FxHashMap::default(),
            known_needs_since: 0,
            collection_requested: false,
            nursery_bytes: collect::nursery_bytes(&world.options),
            unreclaimed_bytes: 0,
            unifying: Vec::new(),
            known_predicates: FxHashMap::default(),
            recent_predicates: Box::new([None; _]),
            recent_tables: Box::new([const { None }; _]),
            scratch: TermBuf::default(),
            spare_part: None,
            stats: Stats::default(),
            counted_inferences: 0,
            agent,
            tracing: world.options.tracing,
            world,
            _register_area: register_area,
        })
    }

    pub fn world(&self) -> &Arc<World> {
        &self.world
    }

    /// The program, without borrowing the machine, which keeps it alive.
    pub fn program<'a>(&self) -> &'a crate::program::Program {
        Pinned::new(&self.world.program).get()
    }

    #[inline(always)]
    fn register(&self, index: usize) -> Cell {
        self.registers.cell(index * CELL)
    }

    #[inline(always)]
    fn set_register(&mut self, index: usize, value: Cell) {
        self.registers.write(index * CELL, value);
    }
}
