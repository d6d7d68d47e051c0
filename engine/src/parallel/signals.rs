//! A task's side of the protocol in `link`: obeying orders, and passing them on to its own goals.

use super::agent::Agent;
use super::link::{Order, Phase, Report, Urgency};

use super::task::{GuardKind, Next, Rest, Task};
use crate::events::{EventKind, Need, WaitReason};

impl Agent {
    /// Acts on whatever has changed for the task in the machine, and stores it. None of this needs its sections to
    /// be on top. `frame` is a parcall frame that has news.
    pub(super) fn attend(&mut self, mut task: Box<Task>, frame: Option<usize>) {
        self.obey(&mut task);
        self.review_branch(&mut task);
        self.accept_handovers(&mut task);
        if let Some(level) = frame {
            self.check_inside_failure(&mut task, level);
        }
        let can_go_on = self.can_go_on(&mut task);
        self.bury(&mut task);
        if !can_go_on && self.hand_over(&mut task) {
            return;
        }
        if task.dying.is_empty() {
            if let Next::End(report) = &mut task.next {
                let report = report.take();
                return self.finish(*task, report);
            } else if matches!(task.next, Next::Park) {
                return self.park(task);
            } else if matches!(task.rest, Rest::Settling) && self.direct_goals(&task) {
                self.settle(&mut task);
            }
            if !can_go_on && self.can_suspend_branch(&task) {
                return self.suspend_branch(task);
            }
        }
        let may_run = matches!(task.rest, Rest::Awake | Rest::Quiet { may_wake: true, .. });
        let is_ready = can_go_on && may_run && task.dying.is_empty();
        if !is_ready {
            self.end_owed_turn(&mut task);
        }
        self.store(task, is_ready);
    }

    /// Lets the owner go on, if it has been waiting for the task to get a turn.
    pub(super) fn end_owed_turn(&self, task: &mut Task) {
        if std::mem::take(&mut task.is_owed_turn)
            && let Some(link) = &task.link
        {
            link.tell_owner(&self.pool, |state| state.turns_missed = 0);
        }
    }

    fn obey(&mut self, task: &mut Task) {
        let Some(link) = task.link.clone().filter(|_| !matches!(task.next, Next::End(_))) else { return };
        let (order, urgency, awaits_redo) = {
            let state = link.state();
            task.is_owed_turn = state.is_owed_turn();
            (state.order, state.urgency, state.awaits_redo)
        };
        if order == Order::Kill {
            self.end(task, None);
            return;
        }
        let has_changed = self.set_urgency(task, urgency);
        match (&mut task.rest, order) {
            (Rest::Awake, Order::Hold) => task.rest = Rest::Settling,
            (Rest::Settling, Order::Run) => {
                task.rest = Rest::Awake;
                self.direct_goals(task);
            }
            (Rest::Awake, _) if has_changed => drop(self.direct_goals(task)),
            (Rest::Quiet { may_wake, .. }, _) => {
                *may_wake = order == Order::Run && !awaits_redo;
                // Other agents may be waiting for its goals; without any, waking can wait until it is chosen.
                let has_goals =
                    !self.machine.context.queue.is_empty() || matches!(task.next, Next::Combine(_));
                if *may_wake && has_goals {
                    self.wake(task);
                }
            }
            _ => {}
        }
    }

    /// Returns whether it changed.
    pub(super) fn set_urgency(&mut self, task: &mut Task, urgency: Urgency) -> bool {
        if urgency.need != Need::Speculative && std::mem::take(&mut task.has_speculated) {
            self.machine.record(|| EventKind::Promote { goal: task.id });
        }
        if urgency.leftmost && !(task.urgency.leftmost && task.is_awake()) {
            task.leftmost_since = self.world.program.generation();
        }
        self.machine.set_urgency(urgency.need, urgency.leftmost);
        std::mem::replace(&mut task.urgency, urgency) != urgency
    }

    fn can_go_on(&mut self, task: &mut Task) -> bool {
        match task.next {
            Next::Emulate | Next::Unwind(_) | Next::Pause(_) | Next::Close => true,
            Next::Join { slot } => {
                self.awaited_link(task, slot).is_none_or(|link| !link.state().reports.is_empty())
            }
            Next::Combine(_) => self.review_answers(task),
            Next::Retry { reason: WaitReason::Memory, urgency } => {
                task.urgency.leftmost || task.urgency.need > urgency.need
            }
            Next::Retry { reason: WaitReason::Effect, .. } => task.urgency.leftmost,
            Next::Retry { reason: WaitReason::Findall, .. } => self.gather_answers(task),
            Next::Retry { .. } | Next::AwaitEngine | Next::Park | Next::End(_) => false,
        }
    }

    /// Tells each of the task's goals what it should be doing. Returns whether none is active.
    pub(super) fn direct_goals(&self, task: &Task) -> bool {
        let mut are_quiet = true;
        for guard in task.guards.iter().filter(|guard| matches!(guard.kind, GuardKind::Frame(_))) {
            are_quiet &= self.direct_frame(task, guard.level);
        }
        if let Next::Combine(combiner) = &task.next {
            are_quiet &= combiner.direct(&self.pool, task.is_awake(), task.urgency);
        }
        are_quiet
    }

    /// Completes a suspension, once the task's own goals are quiet.
    fn settle(&mut self, task: &mut Task) {
        let Some(link) = task.link.clone() else { return self.share(task) };
        task.rest = Rest::Quiet { withdrawn: self.machine.withdraw_bindings(), may_wake: false };
        if !task.is_at_answer {
            self.machine.stats.suspensions += 1;
            self.machine.record(|| EventKind::Suspend { goal: task.id });
            task.is_suspended = true;
        }
        // A task that is waiting could not have run.
        let has_run =
            std::mem::take(&mut task.has_run) || matches!(task.next, Next::Join { .. } | Next::Retry { .. });
        link.tell_owner(&self.pool, |state| {
            state.phase = Phase::Quiet;
            state.turns_missed *= u32::from(!has_run || state.is_owed_turn());
        });
    }

    /// Returns whether the quiet task may run after all.
    pub(super) fn wake(&mut self, task: &mut Task) -> bool {
        let link = task.link.clone().expect("only a parallel goal is quiet");
        let Rest::Quiet { withdrawn, may_wake } = &mut task.rest else { return false };
        let (heap, urgency) = {
            let mut state = link.state();
            *may_wake = state.order == Order::Run && !state.awaits_redo;
            if !*may_wake {
                return false;
            }
            state.phase = Phase::Active;
            (state.returned_heap.take(), state.urgency)
        };
        if let Some(heap) = heap {
            self.machine.context.heap = heap;
        }
        self.machine.restore_bindings(withdrawn);
        self.set_urgency(task, urgency);
        task.rest = Rest::Awake;
        if std::mem::take(&mut task.is_suspended) {
            self.machine.record(|| EventKind::Resume { goal: task.id });
        }
        self.direct_goals(task);
        true
    }

    /// Removes the task in the machine, whose own goals have all stopped.
    fn finish(&mut self, mut task: Task, report: Option<Report>) {
        let Some(link) = task.link.take() else {
            let ball = if let Some(Report::Raised(ball)) = report { Some(ball) } else { None };
            return self.end_branch(task, ball);
        };
        // The owner of a quiet goal has not waited for it, and may be reusing the variables by now.
        if !matches!(task.rest, Rest::Quiet { .. }) {
            self.machine.withdraw_bindings();
        }
        self.machine.end_goal();
        link.tell_owner(&self.pool, |state| {
            state.reports.extend(task.last_answer.into_iter().chain(report));
            (state.phase, state.work) = (Phase::Gone, task.work);
        });
    }
}
