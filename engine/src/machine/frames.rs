//! Parcall frames.
//!
//! A frame is a choice point with one cell, its `Progress`. Its continuation leads to the `Site`, and its
//! environment holds the goals' variables, so a fork that nobody looks at costs no more than a `TryElse`.

use rustc_hash::FxHashMap;

use super::stack::CHOICE;
use super::{ANSWER, Context, Direction, Machine};
use crate::code::{Instr, Pc, Site};
use crate::program::FAIL;
use crate::terms::{CELL, Cell, Exception, Fallible, Functor, MAX_ARITY, atoms};

const WORTH_COLLECTING: usize = 16 << 10;

/// No clause is of this predicate.
const ANY_GOAL: Functor = Functor::new(atoms::COMMA, MAX_ARITY);

static CLOSE_FRAME: [Instr; 1] = [Instr::CloseFrame];
static REENTER_FRAME: [Instr; 1] = [Instr::ReenterFrame];

#[derive(Clone, Copy, Default, Debug)]
pub struct Progress {
    /// The goals before this slot have succeeded for good, and no longer belong to the frame.
    pub first: usize,
    pub running: usize,
    /// How many goals have ever had an answer.
    pub answered: usize,
}

impl Progress {
    pub const fn starting_at(slot: usize) -> Progress {
        Progress { first: slot, running: slot, answered: slot }
    }

    const fn encode(self) -> Cell {
        Cell::int(self.first as i64 | (self.running as i64) << 16 | (self.answered as i64) << 32)
    }

    fn decode(cell: Cell) -> Progress {
        let field = |index: u32| usize::from((cell.int_value() >> (16 * index)) as u16);
        Progress { first: field(0), running: field(1), answered: field(2) }
    }
}

/// A copy of a parcall frame.
#[derive(Clone, Copy)]
pub struct Frame {
    pub level: usize,
    /// The level beneath it.
    pub previous: usize,
    pub site: &'static Site,
    pub progress: Progress,
    /// The heap's position at the fork.
    pub heap: usize,
    environment: usize,
    after_fork: Pc,
}

#[inline(always)]
fn site_before(after_fork: Pc) -> &'static Site {
    let Instr::Fork { site, .. } = *after_fork.jump(-1).instr() else {
        unreachable!("no frame at this level")
    };
    site.get()
}

/// Where a conjunction must stand, and return to, to take over an older one's frame.
#[derive(Clone, Copy)]
pub(super) struct Vacancy {
    level: usize,
    environment: usize,
    continuation: Option<Pc>,
    goal: Functor,
}

impl Vacancy {
    /// A goal that another agent has taken can give the goals that it ends with to its owner's frame.
    pub fn of_owner() -> Vacancy {
        Vacancy { level: CHOICE, environment: 0, continuation: Some(Pc::at(&ANSWER).next()), goal: ANY_GOAL }
    }

    /// No conjunction stands at level 0.
    pub const NONE: Vacancy = Vacancy { level: 0, environment: 0, continuation: None, goal: ANY_GOAL };
}

impl Context {
    /// The frame at `index` in the queue is new.
    #[inline(always)]
    fn forget_offers_from(&mut self, index: usize) {
        if self.offered_frames > index {
            std::hint::cold_path();
            self.offered_frames = index;
        }
    }
}

impl Frame {
    /// The instruction that follows the goal in `slot`.
    fn boundary(&self, slot: usize) -> Pc {
        self.after_fork.jump(self.site.boundaries[slot])
    }
}

impl Machine {
    #[inline(always)]
    pub(super) fn fork(&mut self, site: &Site, is_last_call: bool, width: u16, after_fork: Pc) -> Option<()> {
        let is_reuse = is_last_call && self.fills_vacancy(site);
        self.push_frame(after_fork, Progress::starting_at(0))?;
        self.stats.parcall_frames += u64::from(!is_reuse);
        if is_reuse {
            self.stats.frames_reused += 1;
        }
        self.stats.parallel_goals += u64::from(width);
        Some(())
    }

    #[inline(always)]
    fn caller(&self, environment: usize) -> (usize, Pc) {
        self.environment_stack.base().shifted(environment).caller()
    }

    /// Whether the conjunction is all that is left of the goal for which a frame was vacated.
    #[inline(always)]
    fn fills_vacancy(&self, site: &Site) -> bool {
        let vacancy = &self.context.vacancy;
        vacancy.level == self.context.level && {
            let (environment, continuation) = self.caller(self.context.environment);
            vacancy.environment == environment
                && vacancy.continuation.is_none_or(|expected| expected == continuation)
                && (vacancy.goal == site.predicate || vacancy.goal == ANY_GOAL)
        }
    }

    /// After a frame has been popped, and before its last `goal`.
    #[inline(always)]
    fn vacate(&mut self, is_last_call: bool, goal: Functor) {
        let (level, own) = (self.context.level, self.context.environment);
        let (environment, continuation) = if is_last_call {
            let (environment, continuation) = self.caller(own);
            (environment, Some(continuation))
        } else {
            (own, None)
        };
        self.context.vacancy = Vacancy { level, environment, continuation, goal };
    }

    /// Whether the goal has nothing to do after the goals of `frame`, and no choice point beneath it.
    pub fn ends_with(&self, frame: &Frame) -> bool {
        frame.previous == self.context.first_level
            && frame.site.is_last_call
            && self.caller(frame.environment).1 == Pc::at(&ANSWER).next()
    }

    #[inline(always)]
    fn push_frame(&mut self, after_fork: Pc, progress: Progress) -> Option<()> {
        let cell = self.push_choice_here(Pc::at(&CLOSE_FRAME), after_fork, 1)?;
        self.choices.write(cell, progress.encode());
        self.enqueue(cell + CELL + CHOICE);
        Some(())
    }

    #[inline(always)]
    fn enqueue(&mut self, frame: usize) {
        let context = &mut self.context;
        context.forget_offers_from(context.queue.len());
        context.queue.push(frame);
    }

    /// Whether the innermost frame is the newest choice point, and no other goal knows of it.
    #[inline(always)]
    fn is_frame_unneeded(&self) -> bool {
        self.context.level > self.context.guard && self.context.queue.last() == Some(&self.context.level)
    }

    #[inline(always)]
    pub(super) fn vacate_unneeded_frame(&mut self, is_last_call: bool, goal: Functor) -> bool {
        let is_unneeded = self.is_frame_unneeded();
        if is_unneeded {
            self.context.queue.pop();
            self.context.level -= CHOICE + CELL;
            self.vacate(is_last_call, goal);
        }
        is_unneeded
    }

    /// After goals that left no choice point, what remains is as good as a new conjunction.
    #[inline(always)]
    pub(super) fn advance_unneeded_frame(&mut self, slot: usize) -> bool {
        let is_unneeded = self.is_frame_unneeded();
        if is_unneeded {
            let (context, trail) = (&mut self.context, self.trail_top);
            self.choices.update_choice(context.level, |choice| {
                (choice.heap, choice.trail) = (context.heap.position(), trail)
            });
            self.choices.write(context.level - CHOICE - CELL, Progress::starting_at(slot).encode());
            context.forget_offers_from(context.queue.len() - 1);
            self.young = context.heap.top;
        }
        is_unneeded
    }

    pub fn frame(&self, level: usize) -> Frame {
        let choices = self.choices_holding(level);
        let choice = choices.choice(level);
        Frame {
            level,
            previous: choice.previous,
            site: site_before(choice.continuation),
            progress: Progress::decode(choices.cell(choice.previous)),
            heap: choice.heap,
            environment: choice.environment,
            after_fork: choice.continuation,
        }
    }

    pub fn set_progress(&mut self, frame: &mut Frame, progress: Progress) {
        frame.progress = progress;
        self.choices_holding(frame.level).write(frame.level - CHOICE - CELL, progress.encode());
    }

    /// Removes the innermost frame, which is the newest choice point.
    pub fn remove_frame(&mut self, frame: &Frame) {
        self.context.queue.pop();
        self.cut_to(frame.previous);
    }

    /// As `advance_unneeded_frame`, for a frame that may be guarded or behind a marker. Its level stays the same.
    pub fn advance_frame(&mut self, frame: &mut Frame, slot: usize, is_guarded: bool) {
        self.remove_frame(frame);
        self.place_delayed_marker();
        self.choice_stack.reserve_beyond_budget(
            self.choice_stack.capacity() + frame.level.saturating_sub(self.choice_limit),
        );
        self.load_bases();
        self.push_frame(frame.after_fork, Progress::starting_at(slot)).expect("there is room");
        if is_guarded {
            self.guard_choice(frame.level);
        }
        *frame = self.frame(frame.level);
    }

    /// From now on, the emulator returns rather than remove the choice point at `level`, and the collector leaves
    /// everything older alone.
    pub fn guard_choice(&mut self, level: usize) {
        let guarded = &mut self.context.guarded;
        guarded.insert(guarded.partition_point(|&other| other < level), level);
        self.context.guard = self.context.guard.max(level);
    }

    /// Pushes a guarded choice point that keeps the variables of the conjunction, and returns its level.
    pub fn push_guarded(&mut self, frame: &Frame) -> Fallible<usize> {
        self.activate(Direction::Forward);
        self.push_choice_here(Pc::at(&FAIL), frame.after_fork, 0).ok_or(Exception::OutOfMemory)?;
        self.guard_choice(self.context.level);
        Ok(self.context.level)
    }

    /// Backtracks to the newest choice point, which `push_guarded` made, and removes it.
    pub fn pop_guarded(&mut self) {
        self.context.guarded.pop();
        self.update_guard();
        self.pop_choice();
    }

    /// Leaves a choice point that makes `Exit::Reenter` for the goal in `slot`.
    pub fn push_reentry(&mut self, frame: &Frame, slot: usize) -> Fallible<()> {
        self.activate(Direction::Forward);
        let cells = self
            .push_choice_here(Pc::at(&REENTER_FRAME), frame.after_fork, 2)
            .ok_or(Exception::OutOfMemory)?;
        self.choices.write(cells, Cell::count(frame.level));
        self.choices.write(cells + CELL, Cell::count(slot));
        Ok(())
    }

    /// After `Exit::Reenter`: puts the frame back in the queue, and returns it with the slot that is entered.
    pub fn reentry(&mut self) -> (Frame, usize) {
        let [level, slot] = [0, 1].map(|index| self.register(index).int_value() as usize);
        self.context.queue.pop_if(|frame| *frame == level);
        self.enqueue(level);
        (self.frame(level), slot)
    }

    /// Goes on with the goal in `slot`, or after the conjunction if there is none.
    pub fn continue_at_slot(&mut self, frame: &Frame, slot: usize) {
        (self.context.pc, self.context.arity) = (frame.boundary(slot - 1).next(), 0);
        self.context.environment = frame.environment;
    }

    /// Goes on with the last goal, whose frame has been removed.
    pub fn continue_unframed(&mut self, frame: &Frame) {
        let boundary = frame.boundary(frame.site.width() - 2);
        let Instr::LastSlot { unframed, .. } = *boundary.instr() else {
            unreachable!("the last slot begins so")
        };
        (self.context.pc, self.context.arity) = (boundary.jump(unframed), 0);
        self.context.environment = frame.environment;
        self.vacate(frame.site.is_last_call, frame.site.last_goal);
    }

    /// The value of the site's variable number `index`.
    pub fn frame_variable(&self, frame: &Frame, index: usize) -> Cell {
        self.environment_stack
            .base()
            .shifted(frame.environment)
            .cell(frame.site.variables[index].location.0 as usize)
    }

    /// The values of the variables of the goal in `slot`.
    pub fn goal_arguments(&self, frame: &Frame, slot: usize) -> Vec<Cell> {
        let own =
            frame.site.variables.iter().enumerate().filter(|(_, variable)| variable.slots.contains(&slot));
        own.map(|(index, _)| self.frame_variable(frame, index)).collect()
    }

    pub fn build_goal(&mut self, site: &Site, slot: usize, arguments: &[Cell]) -> Fallible<Cell> {
        let (goal, variables) = site.template(slot);
        let relocation = self.import_cells_unchecked(&site.goals[slot])?;
        for (variable, &value) in variables.zip(arguments) {
            self.memory.write(relocation.apply(variable).offset(), value);
        }
        Ok(relocation.apply(goal))
    }

    /// Shows `inspect` the goal in `slot`. `None` if there is no memory to build it.
    pub fn with_goal<T>(
        &mut self,
        site: &Site,
        slot: usize,
        arguments: &[Cell],
        inspect: impl FnOnce(&Machine, Cell) -> T,
    ) -> Option<T> {
        let position = self.context.heap.position();
        let goal = self.build_goal(site, slot, arguments).ok()?;
        let result = inspect(self, goal);
        self.context.heap.reset(position);
        self.young = self.context.heap.top;
        Some(result)
    }

    /// The cells that existed at the fork and have changed since, by offset and with what they held then; and how
    /// many trail entries it took to find them.
    pub fn bound_since(&mut self, frame: &Frame) -> (FxHashMap<usize, Cell>, usize) {
        self.sync_section();
        let trail = self.choices_holding(frame.level).choice(frame.level).trail;
        let (mut changed, mut scanned) = (FxHashMap::default(), 0);
        for entry in self.trail_from(self.rank_holding(frame.level), trail) {
            let (offset, before) = self.memory.trailed(entry);
            if self.age(Cell::reference(offset)) < frame.heap {
                changed.entry(offset).or_insert(before);
            }
            scanned += 1;
        }
        (changed, scanned)
    }

    /// Between two goals of `frame`: gives back what the heap does not need, if that is worth a collection.
    pub fn collect_before_waiting(&mut self, frame: &Frame) {
        let heap = &self.context.heap;
        if heap.bytes().saturating_sub(heap.collected_bytes) > WORTH_COLLECTING + self.stack_bytes() {
            self.context.continuation = frame.after_fork;
            self.collect();
            self.context.heap.trim();
        }
    }

    /// Makes another goal's heap part of this one's.
    pub fn append_heap(&mut self, heap: super::Heap) -> super::Splice {
        let splice = self.context.heap.append(heap);
        self.young = self.context.heap.top;
        splice
    }

    pub fn detach_heap(&mut self, splice: super::Splice) -> super::Heap {
        let heap = self.context.heap.detach(splice);
        self.young = self.context.heap.top;
        heap
    }
}
