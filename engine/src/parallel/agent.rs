//! An agent: a resumable state machine that runs tasks on one stack set. It never blocks.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::killing::KillWatch;
use super::link::{Address, Report};
use super::offering::Pacing;
use super::pool::{Mail, Outcome, Pool};
use super::task::{Guard, GuardKind, Next, Task};
use super::teams::Host;
use crate::events::{AgentId, EventKind, Id, Need, Stats, TeamId, WaitReason};
use crate::machine::{Exit, Machine, World};
use crate::terms::{Exception, Fallible};

/// The gauges are refreshed after this many calls.
const SNAPSHOT_CALLS: u64 = 1 << 15;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Status {
    Busy,
    /// It has nothing to do until it is signalled, or until this time.
    Waiting(Option<u64>),
}

/// What becomes of the running task.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Turn {
    /// It goes on; another task may run first.
    Continue,
    /// It cannot go on, or a different task should.
    Yield,
}

/// Aligned, so that two agents share no cache line.
#[repr(align(128))]
pub struct Agent {
    pub(super) id: AgentId,
    pub(super) machine: Machine,
    pub(super) world: Arc<World>,
    pub(super) pool: Arc<Pool>,
    /// The task whose context is in the machine.
    pub(super) current: Option<Box<Task>>,
    pub(super) tasks: FxHashMap<Id, Box<Task>>,
    /// Those of `tasks` that could run. Ordered, so that lockstep is repeatable.
    pub(super) ready: BTreeSet<Id>,
    pub(super) mail: Vec<Mail>,
    pub(super) pacing: Pacing,
    pub(super) kill_watch: KillWatch,
    /// It is to be woken by a lazy kill, since it is not looking for any.
    is_resting: bool,
    /// The team that it last worked in.
    pub(super) team: TeamId,
    pub(super) schedule: super::scheduler::Schedule,
    pub(super) host: Host,
    /// The task that waits for the engine.
    pub(super) awaiting_engine: Id,
    /// The heaps of the tasks that are switched out.
    pub(super) stored_heap_bytes: usize,
}

impl Agent {
    pub fn new(id: AgentId, world: Arc<World>, pool: Arc<Pool>) -> Option<Agent> {
        Some(Agent {
            id,
            machine: Machine::new(world.clone(), id)?,
            current: None,
            tasks: FxHashMap::default(),
            ready: BTreeSet::new(),
            mail: Vec::new(),
            pacing: Pacing::default(),
            kill_watch: KillWatch::default(),
            is_resting: false,
            team: 0,
            schedule: Default::default(),
            host: Host::default(),
            awaiting_engine: 0,
            stored_heap_bytes: 0,
            world,
            pool,
        })
    }

    /// Drops every task. No agent of the pool may be running.
    pub fn clear(&mut self) {
        (self.current, self.host, self.stored_heap_bytes) = Default::default();
        self.tasks.clear();
        self.ready.clear();
        self.machine.clear();
        self.team = self.home_team();
        self.machine.enter_space(self.team);
        self.publish_snapshot();
    }

    /// Starts the counters and the virtual clock afresh.
    pub fn begin_query(&mut self) {
        self.clear();
        (self.machine.stats, self.machine.clock, self.machine.counted_inferences) = (Stats::default(), 0, 0);
        (self.pacing, self.schedule, self.kill_watch) = Default::default();
    }

    /// The virtual clock.
    pub fn clock(&mut self) -> &mut u64 {
        &mut self.machine.clock
    }

    pub fn now(&self) -> u64 {
        self.machine.now()
    }

    pub fn publish_snapshot(&mut self) {
        let mut gauges = self.machine.gauges();
        gauges.heap_bytes += self.stored_heap_bytes;
        self.world.count_inferences(self.machine.stats.inferences - self.machine.counted_inferences);
        self.machine.counted_inferences = self.machine.stats.inferences;
        self.pool.publish_snapshot(self.id, gauges, &self.machine.stats);
    }

    pub(super) fn address(&self, task: &Task) -> Address {
        Address { agent: self.id, task: task.id }
    }

    /// Makes at most about `calls` calls.
    pub fn step(&mut self, calls: u32) -> Status {
        let was_resting = std::mem::take(&mut self.is_resting);
        if was_resting {
            self.pool.set_resting(self.id, false);
        }
        let status = self.work(calls, was_resting);
        if status != Status::Busy && self.kills_lazily() {
            self.is_resting = true;
            self.pool.set_resting(self.id, true);
            if self.has_missed_kills() {
                return Status::Busy;
            }
        }
        status
    }

    fn work(&mut self, calls: u32, was_resting: bool) -> Status {
        if (self.current.is_none()
            || was_resting
            || self.pool.is_signalled(self.id)
            || self.schedule.is_due(&self.machine)
            || self.should_look_for_kills()
            || self.should_share())
            && let Status::Waiting(until) = self.choose_task()
        {
            self.publish_snapshot();
            return Status::Waiting(until);
        }
        let mut task = self.current.take().expect("a task has been chosen");
        (task.has_speculated, task.is_at_answer) = (task.urgency.need == Need::Speculative, false);
        task.has_run = true;
        self.end_owed_turn(&mut task);
        if let Next::Pause(duration) = task.next {
            self.offer_to_the_hungry(&mut task);
            let end =
                *self.schedule.pause_end.get_or_insert_with(|| self.machine.now().saturating_add(duration));
            if self.machine.now() < end {
                self.current = Some(task);
                self.publish_snapshot();
                return Status::Waiting(Some(end));
            }
            self.schedule.pause_end = None;
        }
        let turn = self.run(&mut task, calls);
        if self.machine.stats.inferences - self.machine.counted_inferences > SNAPSHOT_CALLS {
            self.publish_snapshot();
        }
        match turn {
            Turn::Continue => self.current = Some(task),
            Turn::Yield => self.attend(task, None),
        }
        Status::Busy
    }

    fn run(&mut self, task: &mut Task, mut calls: u32) -> Turn {
        let turn = match std::mem::replace(&mut task.next, Next::Emulate) {
            Next::Emulate | Next::Retry { .. } => Ok(Turn::Continue),
            Next::Pause(_) => self.machine.check_limits().map(|()| Turn::Continue),
            Next::Close => Err(Exception::Ball(Box::default())),
            Next::Join { slot } => self.join(task, slot),
            Next::Combine(combiner) => self.combine(task, combiner),
            Next::Unwind(level) => Ok(self.unwind(task, level)),
            Next::AwaitEngine | Next::Park | Next::End(_) => unreachable!("such a task is never ready"),
        };
        let mut turn = self.or_throw(task, turn);
        while turn == Turn::Continue && calls > 0 {
            self.machine.activate(self.machine.direction());
            let before = self.machine.stats.inferences;
            // A guard may just have gone. Collect what it kept before the next one comes.
            if self.machine.has_limits() {
                calls =
                    self.machine.limit_left(false).map_or(calls, |left| left.clamp(1, calls.into()) as u32);
            }
            let exit = self.machine.run(if self.machine.should_collect() { 1 } else { calls });
            let made = self.machine.stats.inferences - before;
            task.work += made;
            // An exit counts as a call, since combining answers can go on for ever without making one.
            calls = calls.saturating_sub(made as u32 + 1);
            let handled = match exit {
                Exit::Poll => return self.poll(task),
                // After these two, registers are live that a switch would not save.
                Exit::Fork => {
                    if self.separates_goals(task) {
                        return self.fork_apart(task);
                    }
                    calls = if self.forked(task) { 1 } else { calls.max(1) };
                    continue;
                }
                Exit::Cut(level) => {
                    self.abandon_above(task, level);
                    self.machine.cut_to(level);
                    calls = calls.max(1);
                    continue;
                }
                Exit::Slot(_) if self.machine.context.queue.is_empty() => Ok(self.answer(task)),
                Exit::Slot(slot) => self.answered_in_place(task, slot),
                Exit::Answer => Ok(self.answer(task)),
                Exit::Reenter => Ok(self.reenter(task)),
                Exit::Guard if self.takes_public_alternative(task) => {
                    // The registers that it has restored are live.
                    calls = calls.max(1);
                    continue;
                }
                Exit::Guard => self.backtrack_into_guard(task),
                Exit::Throw => Ok(self.throw(task)),
                Exit::Wait(reason) => Ok(self.wait_to_retry(task, reason)),
                Exit::Pause(duration) => {
                    self.host.next_attempt = 0;
                    let unit = if self.world.options.lockstep.is_some() { 1 } else { 1000 };
                    let allowed =
                        self.machine.limit_left(true).filter(|_| unit > 1).map_or(u64::MAX, |left| left + 1);
                    task.next = Next::Pause(duration.saturating_mul(unit).min(allowed));
                    return Turn::Continue;
                }
                Exit::Halt(status) => Ok(self.await_engine(task, Outcome::Halted(status))),
            };
            turn = self.or_throw(task, handled);
        }
        turn
    }

    pub(super) fn or_throw(&mut self, task: &mut Task, turn: Fallible<Turn>) -> Turn {
        turn.unwrap_or_else(|exception| {
            self.machine.throw(exception, None);
            self.throw(task)
        })
    }

    /// At a safe point.
    fn poll(&mut self, task: &mut Task) -> Turn {
        if self.machine.should_collect() {
            self.machine.collect();
        }
        if task.segment.is_some() && !self.poll_branch(task) {
            return self.wait_to_retry(task, WaitReason::Effect);
        }
        if task.urgency.leftmost && self.machine.should_reclaim_clauses() {
            self.reclaim_clauses(task);
        }
        if self.machine.has_limits()
            && let Err(exception) = self.machine.check_limits()
        {
            return self.or_throw(task, Err(exception));
        }
        if self.machine.check_room(0).is_err() {
            return self.wait_to_retry(task, WaitReason::Memory);
        }
        self.offer_to_the_hungry(task);
        Turn::Continue
    }

    /// Only the leftmost goal may begin to search a predicate that changes. So the clauses born since another goal last
    /// was leftmost, leaving aside those that are gone, are known to this task alone.
    fn reclaim_clauses(&mut self, task: &Task) {
        let is_copied = task.link.is_none() && (task.segment.is_some() || !self.pool.search.has_no_copies());
        if is_copied || !task.dying.is_empty() {
            return;
        }
        let answered = task.guards.iter().filter_map(|guard| match guard.kind {
            GuardKind::Remote { generation, .. } => Some(generation),
            _ => None,
        });
        let is_alone = task.link.is_none() && task.guards.is_empty();
        self.machine.reclaim_clauses((!is_alone).then(|| answered.fold(task.leftmost_since, u64::max)));
    }

    pub(super) fn wait_to_retry(&mut self, task: &mut Task, reason: WaitReason) -> Turn {
        task.next = Next::Retry { reason, urgency: task.urgency };
        self.machine.record(|| EventKind::Wait { goal: task.id, reason });
        if reason == WaitReason::Input {
            self.awaiting_engine = task.id;
            self.pool.post_outcome(self.id, Outcome::NeedsInput);
        }
        Turn::Yield
    }

    pub(super) fn await_engine(&mut self, task: &mut Task, outcome: Outcome) -> Turn {
        (task.next, self.awaiting_engine) = (Next::AwaitEngine, task.id);
        self.publish_snapshot();
        self.pool.post_outcome(self.id, outcome);
        Turn::Yield
    }

    fn backtrack_into_guard(&mut self, task: &mut Task) -> Fallible<Turn> {
        self.machine.fail();
        if self.machine.at_continuation_marker() {
            self.machine.leave_continuation();
            return Ok(Turn::Continue);
        } else if !self.machine.has_choices() {
            self.machine.record(|| EventKind::Fail { goal: task.id });
            return Ok(self.end(task, Some(Report::Exhausted)));
        }
        if matches!(task.guards.last(), Some(Guard { kind: GuardKind::Public(_), .. })) {
            return Ok(self.backtrack_into_public(task));
        }
        let guard = task.guards.pop().expect("the guarded choice point has its record");
        debug_assert_eq!(guard.level, self.machine.level());
        match guard.kind {
            GuardKind::Frame(_) => {
                let previous = self.machine.frame(guard.level).previous;
                task.guards.push(guard);
                Ok(self.unwind(task, previous))
            }
            GuardKind::Remote { link, slot, splices, .. } => Ok(self.redo(task, link, slot, splices)),
            GuardKind::Ghost(combiner) => {
                self.machine.pop_guarded();
                self.combine(task, combiner)
            }
            GuardKind::Public(_) => unreachable!("that has been handled"),
        }
    }

    /// Takes the machine's ball to the nearest `catch/3`, or out of the task.
    pub(super) fn throw(&mut self, task: &mut Task) -> Turn {
        if let Some(level) = self.machine.catcher() {
            return self.unwind(task, level);
        }
        self.machine.record(|| EventKind::Raise { goal: task.id });
        let ball = self.machine.context.ball.take().expect("something has been thrown");
        self.end(task, Some(Report::Raised(ball)))
    }

    /// Kills every goal above the choice point at `level`, and backtracks into it once they have stopped.
    pub(super) fn unwind(&mut self, task: &mut Task, level: usize) -> Turn {
        self.abandon_above(task, level);
        if task.dying.is_empty() {
            self.release_absorbed(task);
            self.machine.unwind_to(level);
            return Turn::Continue;
        }
        task.next = Next::Unwind(level);
        self.machine.record(|| EventKind::Wait { goal: task.id, reason: WaitReason::Siblings });
        Turn::Yield
    }

    pub(super) fn end(&mut self, task: &mut Task, report: Option<Report>) -> Turn {
        self.abandon_above(task, 0);
        task.next = Next::End(report);
        Turn::Yield
    }
}
