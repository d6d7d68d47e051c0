//! Choice points and exceptions.

use super::stack::{CHOICE, Choice};
use super::{Exit, Machine};
use crate::code::{Instr, Pc};
use crate::events::WaitReason;
use crate::program::FAIL;
use crate::terms::{CELL, Exception, Fallible, Functor};

/// What the emulator does after an instruction that was handled out of line.
#[derive(Clone, Copy)]
pub enum Flow {
    Goto(Pc),
    Fail,
    Exit(Exit),
}

impl Machine {
    #[inline(always)]
    pub(super) fn environment_top(&self) -> usize {
        self.context.environment.max(self.choices.choice(self.context.level).environment_top)
    }

    #[inline(always)]
    pub(super) fn begin_shallow(&mut self, alternative: Pc) {
        self.shallow = Some(alternative);
        self.shallow_heap = self.context.heap.position();
        self.shallow_trail = self.trail_top;
        self.shallow_young = std::mem::replace(&mut self.young, self.context.heap.top);
    }

    /// Ends a shallow try, if one is going on, without a choice point.
    #[inline(always)]
    pub(super) fn commit(&mut self) {
        if self.shallow.take().is_some() {
            self.young = self.young.min(self.shallow_young);
        }
    }

    /// Pushes a choice point with room for `arity` cells, which start at the level that it returns.
    #[inline(always)]
    pub(super) fn push_choice(
        &mut self,
        alternative: Pc,
        continuation: Pc,
        arity: usize,
        heap: usize,
        trail: usize,
    ) -> Option<usize> {
        let previous = self.context.level;
        let level = previous + arity * CELL + CHOICE;
        if level > self.choice_limit && !self.grow_choices(level) {
            return None;
        }
        let (environment, environment_top) = (self.context.environment, self.environment_top());
        let choice =
            Choice { previous, alternative, environment, continuation, heap, trail, environment_top };
        self.choices.write(level - CHOICE, choice);
        self.context.level = level;
        Some(previous)
    }

    /// A choice point for the machine as it is now.
    #[inline(always)]
    pub(super) fn push_choice_here(
        &mut self,
        alternative: Pc,
        continuation: Pc,
        arity: usize,
    ) -> Option<usize> {
        self.young = self.context.heap.top;
        self.push_choice(alternative, continuation, arity, self.context.heap.position(), self.trail_top)
    }

    /// Turns a shallow try, if one is going on, into a choice point. `None` if there is no room.
    #[inline(always)]
    pub(super) fn neck(&mut self, arity: usize) -> Option<()> {
        if let Some(alternative) = self.shallow.take() {
            let continuation = self.context.continuation;
            let saved =
                self.push_choice(alternative, continuation, arity, self.shallow_heap, self.shallow_trail)?;
            let (choices, registers) = (self.choices, self.registers);
            let mut offset = 0;
            while offset < arity * CELL {
                choices.write(saved + offset, registers.lone_cell(offset));
                offset += CELL;
            }
        }
        Some(())
    }

    /// Undoes the work since the last alternative, and returns it. `None` at a marker or a guarded choice point.
    #[inline(always)]
    pub(super) fn backtrack(&mut self) -> Option<Pc> {
        if let Some(alternative) = self.shallow.take() {
            self.undo(self.shallow_heap, self.shallow_trail);
            self.young = self.young.min(self.shallow_young);
            return Some(alternative);
        }
        if self.context.level <= self.context.guard {
            return None;
        }
        Some(self.pop_choice())
    }

    #[inline(always)]
    fn undo(&mut self, heap: usize, trail: usize) {
        self.untrail(trail);
        self.context.heap.reset(heap);
        self.young = self.context.heap.top;
    }

    /// Goes back to the newest choice point, and removes it.
    #[inline(always)]
    pub(super) fn pop_choice(&mut self) -> Pc {
        let (choices, registers, level) = (self.choices, self.registers, self.context.level);
        let choice = choices.choice(level);
        self.undo(choice.heap, choice.trail);
        let mut offset = 0;
        while choice.previous + offset < level - CHOICE {
            registers.write(offset, choices.lone_cell(choice.previous + offset));
            offset += CELL;
        }
        self.context.level = choice.previous;
        self.context.environment = choice.environment;
        self.context.continuation = choice.continuation;
        choice.alternative
    }

    /// Makes the next run start by backtracking.
    pub fn fail(&mut self) {
        self.context.pc = Pc::at(&FAIL);
        self.context.arity = 0;
    }

    /// Which way the goal goes when it runs next.
    pub fn direction(&self) -> super::Direction {
        if self.context.pc == Pc::at(&FAIL) { super::Direction::Backward } else { super::Direction::Forward }
    }

    pub(super) fn soft_cut(&mut self, level: usize) {
        if level == self.context.level && level > self.context.guard {
            self.context.level = self.choices.choice(level).previous;
        } else {
            self.choices_holding(level).update_choice(level, |choice| choice.alternative = Pc::at(&FAIL));
        }
    }

    /// Whether the choice point is that of a `catch/3`.
    fn is_catch(choice: &Choice) -> bool {
        matches!(choice.alternative.instr(), Instr::Caught { .. })
    }

    /// The level to cut to, if the newest choice point is that of the running `catch/3`.
    pub(super) fn finished_catch(&self) -> Option<usize> {
        let choice = self
            .choice(self.context.level)
            .filter(|choice| choice.environment == self.context.environment)?;
        Machine::is_catch(&choice).then_some(choice.previous)
    }

    /// The newest `catch/3` whose goal is running, which is so if its environment is among the callers; or the
    /// newest cleanup, if that comes first.
    ///
    /// A cleanup throws the ball again from its own environment, whose callers may include a `catch/3` that has exited.
    /// So each such one that the ball is to pass is disarmed now.
    pub fn catcher(&mut self) -> Option<usize> {
        let (mut level, mut environment) = (self.context.level, self.context.environment);
        let mut cleanup = None;
        while let Some(choice) = self.choice(level) {
            if matches!(choice.alternative.instr(), Instr::CleanUp) {
                cleanup.get_or_insert(level);
                if self.doom_cleanup(level) {
                    break;
                }
            } else if Machine::is_catch(&choice) {
                while environment > choice.environment {
                    environment = self.environment_stack.base().shifted(environment).caller().0;
                }
                if environment == choice.environment {
                    return cleanup.or(Some(level));
                } else if cleanup.is_some() {
                    self.choices_holding(level)
                        .update_choice(level, |choice| choice.alternative = Pc::at(&FAIL));
                }
            }
            level = choice.previous;
        }
        cleanup
    }

    /// Abandons everything above the choice point at `level`, and backtracks into it.
    pub fn unwind_to(&mut self, level: usize) {
        self.cut_to(level);
        let context = &mut self.context;
        context.queue.truncate(context.queue.partition_point(|&frame| frame <= level));
        context.bags.truncate(context.bags.partition_point(|bag| bag.level < level));
        self.fail();
    }

    /// Starts on `exception`, which came from the call at `pc` with `arity` arguments if that can be made again.
    #[cold]
    pub(super) fn raise(
        &mut self,
        exception: Exception,
        culprit: Option<Functor>,
        retry: Option<(Pc, usize)>,
    ) -> Flow {
        let reason = match exception {
            Exception::Halt(status) => return Flow::Exit(Exit::Halt(status)),
            Exception::NeedsInput => Some(WaitReason::Input),
            Exception::NeedsTurn if std::mem::take(&mut self.awaits_bag) => Some(WaitReason::Findall),
            Exception::NeedsTurn => Some(WaitReason::Effect),
            Exception::OutOfMemory if !self.context.leftmost => Some(WaitReason::Memory),
            _ => None,
        };
        self.shallow = None;
        if let Some((reason, retry)) = reason.zip(retry) {
            (self.context.pc, self.context.arity) = retry;
            return Flow::Exit(Exit::Wait(reason));
        }
        self.throw(exception, culprit);
        Flow::Exit(Exit::Throw)
    }

    pub fn throw(&mut self, exception: Exception, culprit: Option<Functor>) {
        self.woken.clear();
        self.interrupted_neck = None;
        self.context.ball = Some(exception.into_ball(culprit));
        self.context.arity = 0;
    }

    #[cold]
    pub(super) fn out_of_memory(&mut self) -> Flow {
        self.raise(Exception::OutOfMemory, None, None)
    }

    /// The ball for `catch/3`, if backtracking came here because of one.
    pub(super) fn take_ball(&mut self) -> Option<Fallible<crate::terms::Cell>> {
        let ball = self.context.ball.take()?;
        if self.world.budget.free() < self.world.budget.limit() / 2 {
            self.trim_stacks();
        }
        Some(self.import_unchecked(&ball))
    }
}
