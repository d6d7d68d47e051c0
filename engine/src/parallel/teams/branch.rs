//! A branch's way through the shared search.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::Public;
use super::search::{Place, Segments};
use crate::events::{EventKind, Id, Need, WaitReason};
use crate::machine::Machine;
use crate::parallel::agent::{Agent, Turn};
use crate::parallel::link::Urgency;
use crate::parallel::pool::{Outcome, Pool};
use crate::parallel::task::{Guard, GuardKind, Next, Rest, Task};

/// How far branches run ahead of the engine: in answers, and in calls after it has stopped asking.
const MOST_WAITING_ANSWERS: usize = 4096;
const MOST_CALLS_WHILE_HELD: u64 = 1 << 22;

impl Task {
    pub(super) fn public(&self, node: Id) -> Option<(usize, &Public)> {
        self.publics()
            .rev()
            .find(|(_, public)| *public.node <= node)
            .filter(|(_, public)| *public.node == node)
    }
}

impl Agent {
    /// Changes the search at the branch's place. `None` if it has been pruned.
    pub(super) fn in_search<T>(
        &mut self,
        task: &Task,
        change: impl FnOnce(&mut Segments, Place, &Pool, &mut Machine) -> T,
    ) -> Option<T> {
        let mut search = self.pool.search.lock();
        let place = search.place(task.segment.as_ref()?)?;
        let result = change(&mut search, place, &self.pool, &mut self.machine);
        search.advance(&self.pool, &mut self.machine);
        Some(result)
    }

    /// Finds out whether the branch has become leftmost, or has been pruned.
    pub(in crate::parallel) fn review_branch(&mut self, task: &mut Task) {
        let Some(segment) = &task.segment else { return };
        let search = self.pool.search.lock();
        let standing = search.place(segment).map(|place| (search.is_leftmost(place), search.len() == 1));
        drop(search);
        let Some((leftmost, is_alone)) = standing else { return self.give_up(task) };
        if self.set_urgency(task, Urgency { need: Need::Needed, leftmost }) {
            self.direct_goals(task);
        }
        if leftmost && is_alone && task.youngest_public() == 0 {
            self.dissolve(task);
        }
    }

    /// Stops the branch's goals, after which it parks.
    pub(super) fn give_up(&mut self, task: &mut Task) {
        task.segment = None;
        let (publics, others) =
            task.guards.drain(..).partition(|guard| matches!(guard.kind, GuardKind::Public(_)));
        task.guards = others;
        self.abandon_above(task, 0);
        (task.guards, task.next, task.rest) = (publics, Next::Park, Rest::Awake);
    }

    /// The leftmost branch takes its alternatives back.
    fn dissolve(&mut self, task: &mut Task) {
        let mut bags = self.pool.search.lock().dissolve(&self.pool, &mut self.machine);
        self.machine.complete_bags(|bag| Some(bags.remove(&bag).unwrap_or_default()));
        task.publics().for_each(|(level, _)| self.machine.unpublish(level));
        task.guards.retain(|guard| !matches!(guard.kind, GuardKind::Public(_)));
        task.segment = None;
    }

    /// Before anything that other branches depend on. Returns whether it has dissolved the search, because an effect
    /// has made their copies wrong.
    pub(super) fn dissolve_if_stale(&mut self, task: &mut Task) -> bool {
        let is_stale = task.segment.is_some()
            && task.urgency.leftmost
            && !self.machine.context.is_passing
            && self.pool.search.lock().epoch != self.world.copy_epoch();
        if is_stale {
            self.dissolve(task);
        }
        is_stale
    }

    /// At a safe point. Returns whether the branch may go on.
    pub(in crate::parallel) fn poll_branch(&mut self, task: &mut Task) -> bool {
        if self.machine.context.is_passing {
            return true;
        }
        let calls = task.work - std::mem::replace(&mut self.host.work_at_poll, task.work);
        if task.urgency.leftmost && self.machine.should_reclaim_clauses() {
            self.dissolve(task);
        }
        let search = &self.pool.search;
        task.urgency.leftmost
            || !search.is_held.load(Relaxed)
            || search.calls_while_held.fetch_add(calls, Relaxed) < MOST_CALLS_WHILE_HELD
    }

    /// After `Exit::Guard`: goes on with the alternative that the branch has been given, if it has come to it.
    pub(in crate::parallel) fn takes_public_alternative(&mut self, task: &mut Task) -> bool {
        let is_there = self.machine.context.is_passing && !self.machine.at_continuation_marker();
        let Some(Guard { kind: GuardKind::Public(public), .. }) = task.guards.last().filter(|_| is_there)
        else {
            return false;
        };
        if !task.segment.as_ref().is_some_and(|segment| Arc::ptr_eq(segment, &public.node)) {
            return false;
        }
        let (node, call, keep) =
            (*public.node, public.call, !public.is_sequel && task.publics().count() == 1);
        match task.guards.last_mut() {
            Some(Guard { kind: GuardKind::Public(public), .. }) if keep => public.is_spent = true,
            _ => drop(task.guards.pop()),
        }
        self.machine.take_public(keep, call);
        self.machine.record(|| EventKind::Take { goal: task.id, node, call });
        true
    }

    /// The newest choice point is public, and its alternative is not the branch's.
    pub(in crate::parallel) fn backtrack_into_public(&mut self, task: &mut Task) -> Turn {
        if self.machine.context.is_passing {
            task.guards.pop();
            self.machine.pop_guarded();
            return Turn::Continue;
        } else if self.dissolve_if_stale(task) {
            return Turn::Continue;
        }
        let branch = self.address(task);
        let next = self.in_search(task, |search, place, pool, machine| {
            search.finish(place, machine.take_shared_answers());
            let makes_way = search.should_make_way(pool, machine, place);
            let next = search.untaken(place, |node| !makes_way && task.public(node).is_some())?;
            search.take(&next, branch);
            Some(next)
        });
        let Some(next) = next.flatten() else {
            self.give_up(task);
            return Turn::Yield;
        };
        (task.segment, self.machine.context.is_passing) = (Some(next), true);
        self.review_branch(task);
        if matches!(task.next, Next::Park) { Turn::Yield } else { Turn::Continue }
    }

    /// The branch has cut away these choice points, oldest first.
    pub(in crate::parallel) fn prune(&mut self, task: &Task, removed: &[GuardKind]) {
        let mut publics = removed.iter().filter_map(|kind| match kind {
            GuardKind::Public(public) if !public.is_spent => Some(public),
            _ => None,
        });
        if let Some(oldest) = publics.next() {
            let youngest = publics.next_back().unwrap_or(oldest);
            self.in_search(task, |search, place, _, _| search.cut(place, oldest, youngest));
        }
    }

    /// A choice point that is kept only for other teams' sake promises no further answer.
    pub(in crate::parallel) fn may_have_more(&self, task: &Task) -> bool {
        let is_spent =
            |level| task.publics().next().is_some_and(|(oldest, public)| oldest == level && public.is_spent);
        self.machine.choices_from(self.machine.level()).any(|(level, _)| !is_spent(level))
    }

    pub(in crate::parallel) fn give_answer(&mut self, task: &mut Task, answer: Outcome) -> Turn {
        if task.segment.is_some() && self.machine.has_cleanups() {
            self.dissolve(task);
        }
        self.dissolve_if_stale(task);
        if task.segment.is_none() {
            return self.await_engine(task, answer);
        }
        self.publish_snapshot();
        match self.in_search(task, |search, place, _, _| search.add_outcome(place, answer)) {
            Some(MOST_WAITING_ANSWERS..) => self.wait_to_retry(task, WaitReason::Effect),
            // Attending to it finds that it is no longer leftmost.
            _ => Turn::Yield,
        }
    }

    /// The engine wants the next answer. Returns whether the last one came from the search.
    pub(in crate::parallel) fn release_search(&mut self) -> bool {
        let mut search = self.pool.search.lock();
        let was_held = search.release();
        if was_held {
            search.advance(&self.pool, &mut self.machine);
        }
        was_held
    }

    /// Returns whether the bag that the branch waits to close has all its answers.
    pub(in crate::parallel) fn gather_answers(&mut self, task: &Task) -> bool {
        let Some(bag) = self.machine.shared_bag().cloned() else { return true };
        let mut search = self.pool.search.lock();
        let place = task.segment.as_ref().and_then(|segment| search.place(segment));
        let mut earlier = place.and_then(|place| search.gather(place, bag.id, &bag.origin));
        self.machine.complete_bags(|id| earlier.take_if(|_| id == bag.id));
        self.machine.shared_bag().is_none()
    }
}
