//! An owner's way through the slots of a conjunction, forward and, under seqback, backward.

use std::sync::Arc;

use super::agent::{Agent, Turn};
use super::link::{Link, Order, Phase, Report, Urgency};
use super::offering::{DEEP, SMALL_GOAL};
use super::task::{GuardKind, Next, Task};
use crate::events::{EventKind, Id, WaitReason};
use crate::machine::{Direction, Family, Frame, Progress, Splice};
use crate::options::Backtracking;
use crate::terms::{Cell, Exception, Fallible};

/// What is known of a parcall frame that has been checked.
pub struct Conjunction {
    pub id: Id,
    /// For each slot, the task whose answer the owner has yet to take.
    pub links: Vec<Option<Arc<Link>>>,
    /// For each slot, whether it shares a variable with one to its left.
    pub is_dependent: Vec<bool>,
    /// The goals before this slot have no effects.
    pub pure_until: usize,
    /// It is run as parback says.
    pub is_memoed: bool,
    /// Its goals are known to be deterministic.
    pub family: Option<Family>,
    /// Without processor determinacy: its owner runs no goal in place that it need not.
    pub is_apart: bool,
    /// The running goal is being run again in place, and has given this many answers already.
    pub repeated_answers: usize,
    pub call: Id,
    /// See `Sharing::ground`.
    pub ground: Vec<Cell>,
    /// What checking it cost, until an offer has been paced by that.
    pub unpaid_cost: usize,
}

impl Conjunction {
    /// Whether the conjunction has no answer, and no effect, if the goal in `slot` has no answer.
    fn fails_with(&self, slot: usize) -> bool {
        slot < self.pure_until && !self.is_dependent[slot]
    }
}

impl Agent {
    fn record_in(&self, task: &Task, frame: &Frame, event: impl FnOnce(Id) -> EventKind) {
        if self.machine.is_tracing()
            && let Some(conjunction) = task.conjunction(frame.level)
        {
            self.machine.record(|| event(conjunction.id));
        }
    }

    /// The goal before `slot`, which the owner ran itself, has an answer.
    pub(super) fn answered_in_place(&mut self, task: &mut Task, slot: usize) -> Fallible<Turn> {
        let frame = self.innermost_frame();
        if let Some(conjunction) = task.conjunction_mut(frame.level).filter(|own| own.repeated_answers > 0) {
            conjunction.repeated_answers -= 1;
            self.machine.fail();
            return Ok(Turn::Continue);
        }
        let more = self.machine.level() > frame.level;
        let may_split = more && slot < frame.site.width() && slot - 1 == frame.progress.first;
        if may_split
            && self.world.flags.backtracking() == Backtracking::Parback
            && self.examine(task, &frame).is_memoed
        {
            return self.begin_combining(task, frame, slot - 1, true);
        }
        if self.machine.is_tracing() && task.conjunction(frame.level).is_some() {
            let text =
                self.machine.slot_text(frame.site, slot - 1, &self.machine.goal_arguments(&frame, slot - 1));
            self.record_in(task, &frame, |conjunction| EventKind::AnswerInPlace {
                conjunction,
                slot: slot - 1,
                text,
                more,
            });
        }
        if task.depth() > DEEP && self.awaited_link(task, slot).is_some() {
            self.machine.collect_before_waiting(&frame);
        }
        self.advance(task, self.innermost_frame(), slot)
    }

    /// Goes on once the goals before `slot` have answers.
    fn advance(&mut self, task: &mut Task, mut frame: Frame, slot: usize) -> Fallible<Turn> {
        let is_determinate = self.machine.level() == frame.level;
        if is_determinate && slot < frame.site.width() {
            let is_guarded = task.conjunction(frame.level).is_some();
            self.machine.advance_frame(&mut frame, slot, is_guarded);
        } else if !is_determinate {
            let progress =
                Progress { running: slot, answered: frame.progress.answered.max(slot), ..frame.progress };
            self.machine.set_progress(&mut frame, progress);
            self.machine.push_reentry(&frame, slot - 1)?;
        }
        if slot < frame.site.width() {
            return self.enter_slot(task, frame, slot);
        }
        self.record_in(task, &frame, |conjunction| EventKind::Join { conjunction });
        if is_determinate {
            self.close_frame(task, &frame);
        } else {
            self.machine.context.queue.pop();
        }
        self.machine.continue_at_slot(&frame, slot);
        Ok(Turn::Continue)
    }

    fn close_frame(&mut self, task: &mut Task, frame: &Frame) {
        self.abandon_above(task, frame.previous);
        self.machine.remove_frame(frame);
    }

    pub(super) fn enter_slot(&mut self, task: &mut Task, frame: Frame, slot: usize) -> Fallible<Turn> {
        let is_apart = task.conjunction(frame.level).is_some_and(|conjunction| conjunction.is_apart);
        if is_apart {
            self.offer_slot(task, &frame, slot);
        }
        let Some(link) = self.awaited_link(task, slot).cloned() else {
            return Ok(self.run_in_place(task, &frame, slot));
        };
        if !is_apart && link.take_back(&self.pool) {
            self.machine.record(|| EventKind::Withdraw { goal: link.job.id });
            self.pace(0);
        } else if link.job.epoch != self.world.epoch() && slot > 0 {
            // A goal to its left has changed the program since it began. It has had no effect yet.
            self.kill(task, &link);
        } else if link.job.memoed && self.machine.level() == frame.level {
            return self.begin_combining(task, frame, slot, false);
        } else if link.job.memoed {
            // The flag has changed, and the goals to its left have not been memoed.
            self.kill(task, &link);
        } else {
            return Ok(self.await_slot(task, &frame, slot));
        }
        self.examine(task, &frame).links[slot] = None;
        task.next = Next::Join { slot };
        Ok(if task.dying.is_empty() { self.run_in_place(task, &frame, slot) } else { Turn::Yield })
    }

    fn run_in_place(&mut self, task: &mut Task, frame: &Frame, slot: usize) -> Turn {
        task.next = Next::Emulate;
        self.record_in(task, frame, |conjunction| EventKind::RunInPlace { conjunction, slot });
        let is_alone = slot + 1 == frame.site.width() && self.machine.level() == frame.level;
        if is_alone && !self.world.options.without.lpco && !self.machine.traces_every_fork() {
            self.close_frame(task, frame);
            self.machine.continue_unframed(frame);
        } else {
            self.machine.continue_at_slot(frame, slot);
        }
        Turn::Continue
    }

    fn await_slot(&mut self, task: &mut Task, frame: &Frame, slot: usize) -> Turn {
        task.next = Next::Join { slot };
        self.machine.continue_at_slot(frame, slot.max(1));
        if let Some(family) = self.examine(task, frame).family {
            self.machine.host_family(Some(family));
        }
        self.direct_frame(task, frame.level);
        if self.awaited_link(task, slot).is_some_and(|link| link.state().reports.is_empty()) {
            self.machine.record(|| EventKind::Wait { goal: task.id, reason: WaitReason::Answer });
        }
        Turn::Yield
    }

    pub(super) fn awaited_link<'a>(&self, task: &'a Task, slot: usize) -> Option<&'a Arc<Link>> {
        task.conjunction(*self.machine.context.queue.last()?)?.links.get(slot)?.as_ref()
    }

    /// Tells the frame's tasks what they should be doing. Returns whether none is active.
    pub(super) fn direct_frame(&self, task: &Task, level: usize) -> bool {
        let order = if task.is_awake() { Order::Run } else { Order::Hold };
        let is_innermost = self.machine.context.queue.last() == Some(&level);
        let mut are_quiet = true;
        let links =
            task.conjunction(level).into_iter().flat_map(|conjunction| conjunction.links.iter().enumerate());
        for (own_slot, link) in links.rev().filter_map(|(slot, link)| Some((slot, link.as_ref()?))) {
            let is_awaited = is_innermost && matches!(task.next, Next::Join { slot } if slot == own_slot);
            let urgency = Urgency { need: task.urgency.need, leftmost: task.urgency.leftmost && is_awaited };
            if is_awaited {
                link.begin_awaiting(&self.pool);
            }
            are_quiet &= link.direct(&self.pool, order, urgency) != Phase::Active;
        }
        are_quiet
    }

    /// Takes the report of the task in `slot`, or runs the goal in place if it has no task.
    pub(super) fn join(&mut self, task: &mut Task, slot: usize) -> Fallible<Turn> {
        let frame = self.innermost_frame();
        let Some(link) = self.examine(task, &frame).links[slot].take() else {
            return Ok(self.run_in_place(task, &frame, slot));
        };
        let (report, work, is_first) = {
            let mut state = link.state();
            state.is_awaited = false;
            state.joins += 1;
            (state.reports.pop_front(), state.work, state.joins == 1)
        };

        if is_first {
            self.pace(work);
        }
        match report {
            Some(Report::Answer { more: true, .. })
                if is_first && work < SMALL_GOAL / 10 && self.prefers_to_repeat(task, &frame, slot) =>
            {
                self.kill(task, &link);
                self.release_absorbed(task);
                Ok(self.run_in_place(task, &frame, slot))
            }
            Some(Report::Answer { bindings, heap, more }) => {
                self.machine.activate(Direction::Forward);
                let adopted = self.machine.withdraw_adopted();
                let installed = self.machine.install_bindings(&adopted);
                let heaps = task.absorbed.drain(..).chain([*heap]);
                let splices = heaps.map(|heap| self.machine.append_heap(heap)).collect();
                installed.inspect_err(|_| self.kill(task, &link))?;
                if more {
                    let level = self.machine.push_guarded(&frame).inspect_err(|_| self.kill(task, &link))?;
                    let generation = self.world.program.generation();
                    task.add_guard(level, GuardKind::Remote { link, slot, splices, generation });
                }
                self.machine.install_bindings(&bindings)?;
                self.advance(task, frame, slot + 1)
            }
            ending => {
                self.release_absorbed(task);
                self.machine.fail();
                match ending {
                    Some(Report::Raised(ball)) => Err(Exception::Ball(Box::new(ball))),
                    _ => Ok(Turn::Continue),
                }
            }
        }
    }

    /// Each further answer of a remote goal costs two wake-ups on threads, and cannot be shared with other teams. A
    /// cheap generator is better run again.
    fn prefers_to_repeat(&mut self, task: &mut Task, frame: &Frame, slot: usize) -> bool {
        (self.world.options.lockstep.is_none() || self.world.options.most_teams() > 1)
            && !self.world.options.stress
            && !self.world.options.without.shallow
            && !self.examine(task, frame).is_apart
            && slot < self.examine(task, frame).pure_until
    }

    /// Only choice points in a branch's own sections can be shared with other teams. So a goal that has turned out to
    /// be a search is recomputed there.
    fn should_bring_home(&mut self, task: &mut Task, frame: &Frame, slot: usize) -> bool {
        let is_branch = task.link.is_none() && self.world.options.most_teams() > 1;
        let conjunction = self.examine(task, frame);
        is_branch
            && self.world.flags.backtracking() == Backtracking::Seqback
            && !conjunction.is_apart
            && slot < conjunction.pure_until
    }

    /// Asks a task for its next answer.
    pub(super) fn redo(
        &mut self,
        task: &mut Task,
        link: Arc<Link>,
        slot: usize,
        splices: Vec<Splice>,
    ) -> Turn {
        self.machine.pop_guarded();
        let frame = self.machine.frame(link.state().frame);
        task.absorbed = splices.into_iter().rev().map(|splice| self.machine.detach_heap(splice)).collect();
        task.absorbed.reverse();
        let heap = task.absorbed.pop().expect("the last heap is the task's own");
        let answers = link.state().joins;
        if answers > 1 && task.absorbed.is_empty() && self.should_bring_home(task, &frame, slot) {
            self.kill(task, &link);
            let conjunction = self.examine(task, &frame);
            conjunction.repeated_answers = answers;
            let conjunction = conjunction.id;
            self.machine.record(|| EventKind::RunInPlace { conjunction, slot });
            self.machine.continue_at_slot(&frame, slot);
            return Turn::Continue;
        }
        self.examine(task, &frame).links[slot] = Some(link.clone());
        let turn = self.await_slot(task, &frame, slot);
        link.redo(&self.pool, heap);
        turn
    }

    /// Backtracking has come back to a goal that has answered.
    pub(super) fn reenter(&mut self, task: &mut Task) -> Turn {
        let (mut frame, slot) = self.machine.reentry();
        let mut progress = Progress { running: slot, ..frame.progress };
        let failed = frame.progress.answered;
        if failed < frame.site.width() && failed == frame.progress.running {
            if self.examine(task, &frame).fails_with(failed) {
                return self.fail_inside(task, &frame, failed);
            }
            progress.answered += 1;
        }
        self.machine.set_progress(&mut frame, progress);
        self.record_in(task, &frame, |conjunction| EventKind::Redo { conjunction, slot });
        self.machine.fail();
        Turn::Continue
    }

    /// Fails the conjunction if one of its tasks has turned out to have no answer.
    pub(super) fn check_inside_failure(&mut self, task: &mut Task, level: usize) {
        // On its way to a public alternative, a branch is in no place from which to cut.
        let Some(conjunction) = task.conjunction(level).filter(|_| !self.machine.context.is_passing) else {
            return;
        };
        let has_failed = |link: &Arc<Link>| {
            let state = link.state();
            state.joins == 0 && matches!(state.reports.front(), Some(Report::Exhausted))
        };
        let mut failed = (0..conjunction.links.len())
            .filter(|&slot| conjunction.links[slot].as_ref().is_some_and(has_failed));
        if let Some(slot) = failed.find(|&slot| conjunction.fails_with(slot)) {
            let frame = self.machine.frame(level);
            self.record_in(task, &frame, |conjunction| EventKind::InsideFailure { conjunction, slot });
            self.abandon_above(task, frame.previous);
            self.machine.context.ball = None;
            task.next = Next::Unwind(frame.previous);
        }
    }

    fn fail_inside(&mut self, task: &mut Task, frame: &Frame, slot: usize) -> Turn {
        self.record_in(task, frame, |conjunction| EventKind::InsideFailure { conjunction, slot });
        self.unwind(task, frame.previous)
    }
}
