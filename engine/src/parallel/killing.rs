//! Killing goals, eagerly or lazily.
//!
//! An eager kill is a message to the goal's agent, which sends more to the goals within. A lazy kill only marks an
//! active goal and counts the mark. Each agent compares the count now and then, and before it rests; if it has
//! changed, the agent drops those of its tasks that lie within a marked goal. Either way a goal is gone only after
//! those within it, and its owner waits for that.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::agent::Agent;
use super::link::{Link, Order, Phase, Urgency};
use super::task::{GuardKind, Next, Task};
use crate::events::{EventKind, Id};
use crate::options::Kill;

/// Calls between two looks for lazy kills, on threads and under lockstep.
const CHECK_CALLS: [u64; 2] = [4096, 16];

#[derive(Default)]
pub struct KillWatch {
    marks_seen: u64,
    next_check: u64,
}

/// Whether the goal or one around it has been killed. `verdicts` spares the next goal the same walk.
pub(super) fn is_doomed(link: &Arc<Link>, verdicts: &mut FxHashMap<Id, bool>) -> bool {
    let (mut path, mut next, mut is_doomed) = (Vec::new(), Some(link.clone()), false);
    while let Some(link) = next.take() {
        if let Some(&known) = verdicts.get(&link.job.id) {
            is_doomed = known;
            break;
        }
        path.push(link.job.id);
        let state = link.state();
        is_doomed = state.order == Order::Kill;
        next = state.parent.upgrade().filter(|_| !is_doomed);
    }
    verdicts.extend(path.into_iter().map(|id| (id, is_doomed)));
    is_doomed
}

impl Agent {
    pub(super) fn kills_lazily(&self) -> bool {
        self.world.options.kill == Kill::Lazy
    }

    /// Kills the goals of everything above the choice point at `level`, without waiting for them.
    pub(super) fn abandon_above(&mut self, task: &mut Task, level: usize) {
        let mut abandoned: Vec<GuardKind> =
            task.take_guards_above(level).into_iter().map(|guard| guard.kind).collect();
        if task.segment.is_some() {
            self.prune(task, &abandoned);
        }
        if let Next::Combine(combiner) = std::mem::replace(&mut task.next, Next::Emulate) {
            abandoned.push(GuardKind::Ghost(combiner));
        }
        abandoned.into_iter().rev().for_each(|kind| self.abandon(task, kind));
    }

    pub(super) fn abandon(&mut self, task: &mut Task, kind: GuardKind) {
        for link in kind.links() {
            self.kill(task, link);
        }
        match kind {
            GuardKind::Frame(conjunction) => {
                self.machine.record(|| EventKind::Close { conjunction: conjunction.id })
            }
            GuardKind::Ghost(combiner) => {
                self.machine.record(|| EventKind::Close { conjunction: combiner.id })
            }
            _ => {}
        }
    }

    pub(super) fn kill(&mut self, task: &mut Task, link: &Arc<Link>) {
        let goal = link.job.id;
        let message = !(self.kills_lazily() && link.mark_killed());
        let phase =
            if message { link.direct(&self.pool, Order::Kill, Urgency::SPECULATIVE) } else { Phase::Active };
        match phase {
            Phase::Offered => self.machine.record(|| EventKind::Withdraw { goal }),
            Phase::Active | Phase::Quiet => {
                let running = phase == Phase::Active;
                self.machine.stats.kills += u64::from(running);
                self.machine.stats.kill_messages += u64::from(message);
                self.machine.record(|| EventKind::Kill { goal, running, message });
                task.dying.extend(running.then(|| link.clone()));
            }
            Phase::Gone => {}
        }
        if !message {
            self.pool.count_lazy_kill();
        }
    }

    /// Forgets the killed goals that are gone.
    pub(super) fn bury(&mut self, task: &mut Task) {
        let mut index = 0;
        while let Some(link) = task.dying.get(index).cloned() {
            if let Some(heir) = self.inherit(task, &link, usize::MAX) {
                self.kill(task, &heir);
            }
            index += 1;
        }
        task.dying.retain(|link| link.state().phase != Phase::Gone);
    }

    /// Whether it is time to look for lazy kills, and there are any.
    #[inline]
    pub(super) fn should_look_for_kills(&mut self) -> bool {
        let now = self.machine.stats.inferences;
        if !self.kills_lazily() || now < self.kill_watch.next_check {
            return false;
        }
        self.kill_watch.next_check = now + CHECK_CALLS[usize::from(self.world.options.lockstep.is_some())];
        self.has_missed_kills()
    }

    pub(super) fn has_missed_kills(&self) -> bool {
        self.kills_lazily() && self.pool.lazy_kills() != self.kill_watch.marks_seen
    }

    /// There must be no current task.
    pub(super) fn notice_kills(&mut self) {
        self.kill_watch.marks_seen = self.pool.lazy_kills();
        let mut verdicts = FxHashMap::default();
        let living = self.tasks.values().filter(|task| !matches!(task.next, Next::End(None)));
        let links = living.filter_map(|task| task.link.as_ref());
        let mut doomed: Vec<Id> =
            links.filter(|link| is_doomed(link, &mut verdicts)).map(|link| link.job.id).collect();
        doomed.sort_unstable();
        for goal in doomed.into_iter().rev() {
            if let Some(mut task) = self.load(goal) {
                self.machine.record(|| EventKind::Notice { goal });
                self.end(&mut task, None);
                self.attend(task, None);
            }
        }
    }
}
