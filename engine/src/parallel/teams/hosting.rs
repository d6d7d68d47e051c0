//! An agent between branches: parking one, suspending one, loading the next, and changing teams.

use std::sync::atomic::Ordering::SeqCst;

use super::Shipment;
use crate::events::{EventKind, Id, Need, TeamId, WaitReason};
use crate::parallel::agent::Agent;
use crate::parallel::link::{Address, Urgency};
use crate::parallel::pool::Outcome;
use crate::parallel::task::{GuardKind, Next, Task};
use crate::terms::TermBuf;

const MOST_SUSPENDED: usize = 256;
/// How soon an agent looks again whether the goals that it has killed have left its space: ticks, or microseconds.
const SPACE_PATIENCE: u64 = 50;

#[derive(Default)]
pub struct Host {
    /// The branch among the agent's tasks, if there can be other teams.
    pub(super) branch: Option<Id>,
    parked: Option<Box<Task>>,
    /// In this agent's calls.
    pub next_attempt: u64,
    pub(super) loaded_bytes: usize,
    pub(super) work_at_poll: u64,
    /// When it last looked, its space still had other heaps.
    awaits_space: bool,
}

impl Agent {
    pub(in crate::parallel) fn home_team(&self) -> TeamId {
        self.world.options.teams.map_or(0, |teams| self.id % teams)
    }

    pub(in crate::parallel) fn can_host(&self) -> bool {
        let teams = self.world.options.most_teams();
        teams > 1 && self.id < teams
    }

    pub(in crate::parallel) fn begin_hosting_query(&mut self) {
        self.pool.search.branches.store(1, SeqCst);
        self.host.branch = self.can_host().then_some(0);
        self.host.next_attempt = self.worthwhile_work(0).max(1);
    }

    /// Whether it could load a branch now.
    fn is_vacant(&mut self) -> bool {
        let could = self.can_host() && self.tasks.is_empty();
        let own = self
            .host
            .parked
            .as_ref()
            .and_then(|task| task.context.as_ref())
            .map_or(0, |own| own.heap.held_bytes());
        self.host.awaits_space = could && self.world.spaces[self.id].taken_bytes() != own;
        could && !self.host.awaits_space
    }

    /// See `Request::kept_nodes`.
    pub(in crate::parallel) fn kept_nodes(&mut self) -> Option<Vec<Id>> {
        let is_vacant = self.is_vacant();
        let publics = self.host.parked.iter().flat_map(|task| task.publics());
        is_vacant.then(|| publics.map(|(_, public)| *public.node).collect())
    }

    pub(in crate::parallel) fn when_to_look_for_space(&self) -> Option<u64> {
        self.host.awaits_space.then(|| self.machine.now() + SPACE_PATIENCE)
    }

    /// After it has been listed as free: whether a branch became resumable too early to wake it.
    pub(in crate::parallel) fn has_missed_branch(&mut self) -> bool {
        self.pool.search.has_resumable() && self.is_vacant() && self.resume_branch()
    }

    /// Before it starts a goal of `team`. A parked branch would only be in the way.
    pub(in crate::parallel) fn leave_for(&mut self, team: TeamId) {
        if self.unpark() {
            self.machine.end_goal();
        }
        self.join_team(team, false);
    }

    fn join_team(&mut self, team: TeamId, founds: bool) {
        if std::mem::replace(&mut self.team, team) != team {
            self.machine.enter_space(team);
            self.machine.stats.team_changes += 1;
            self.machine.record(|| EventKind::JoinTeam { team, founds });
        }
    }

    /// Puts the parked branch in the machine, if there is one.
    fn unpark(&mut self) -> bool {
        let context = self.host.parked.take().and_then(|task| task.context);
        context.map(|context| self.machine.switch_in(context)).is_some()
    }

    /// The branch in the machine has no goals left.
    pub(in crate::parallel) fn park(&mut self, mut task: Box<Task>) {
        self.release_absorbed(&mut task);
        self.machine.record(|| EventKind::Park { goal: task.id });
        self.retire(&task);
        self.machine.context.bags.clear();
        task.context = Some(self.machine.switch_out());
        self.host.parked = Some(task);
    }

    fn retire(&mut self, task: &Task) {
        self.host.branch = None;
        self.pool.search.branches.fetch_sub(1, SeqCst);
        if self.host.loaded_bytes > 0 {
            self.pace_sharing(task.work);
        }
    }

    /// The branch in the machine has run out of choice points, or of catchers for `ball`.
    pub(in crate::parallel) fn end_branch(&mut self, task: Task, ball: Option<TermBuf>) {
        self.retire(&task);
        self.publish_snapshot();
        let outcome = ball.map(Outcome::Raised);
        if task.segment.is_none() {
            self.machine.end_goal();
            return self.pool.post_outcome(self.id, outcome.unwrap_or(Outcome::Done));
        }
        self.in_search(&task, |search, place, _, machine| {
            outcome.into_iter().for_each(|outcome| _ = search.add_outcome(place, outcome));
            search.finish(place, machine.take_shared_answers());
        });
        self.machine.end_goal();
    }

    pub(in crate::parallel) fn receive_branch(&mut self, shipment: Shipment) {
        self.pool.queue.begin_hosting(self.id, true);
        self.load_branch(shipment);
    }

    /// Returns whether it has loaded a suspended branch.
    pub(in crate::parallel) fn resume_branch(&mut self) -> bool {
        if !(self.pool.search.has_resumable()
            && self.is_vacant()
            && self.pool.queue.begin_hosting(self.id, false))
        {
            return false;
        }
        let mut search = self.pool.search.lock();
        let branch = search.resume(self.id);
        if branch.is_some() {
            self.pool.search.branches.fetch_add(1, SeqCst);
            search.advance(&self.pool, &mut self.machine);
        }
        drop(search);
        // Even without one, the agent is no longer listed, and must ask again.
        branch.into_iter().for_each(|branch| self.load_branch(*branch));
        true
    }

    fn load_branch(&mut self, Shipment { goal, from, segment, image, publics, next }: Shipment) {
        self.join_team(self.id, true);
        self.unpark();
        let (team, method, bytes, common_bytes) = (self.id, image.method, image.bytes, image.common_bytes);
        self.machine.record(|| EventKind::Load { goal, from, team, method, bytes, common_bytes });
        self.machine.load_image(image, goal, publics.iter().map(|public| public.0));
        let urgency = Urgency { need: Need::Needed, leftmost: false };
        self.machine.set_urgency(urgency.need, urgency.leftmost);
        let mut task = Task::new(goal, None, urgency, &self.world.program);
        publics.into_iter().for_each(|(level, public)| task.add_guard(level, GuardKind::Public(public)));
        (task.segment, task.next) = (Some(segment), next);
        let next_attempt = self.machine.stats.inferences + self.worthwhile_work(bytes).max(1);
        // A resumed branch says nothing about whether copies pay off.
        let loaded_bytes = if goal == from { 0 } else { bytes };
        self.host = Host { branch: Some(goal), next_attempt, loaded_bytes, ..Host::default() };
        self.attend(task, None);
    }

    /// Whether the branch in the machine waits for those to its left, and is all that there is in its team.
    pub(in crate::parallel) fn can_suspend_branch(&self, task: &Task) -> bool {
        task.segment.is_some()
            && matches!(task.next, Next::Retry { reason: WaitReason::Effect | WaitReason::Findall, .. })
            && self.tasks.is_empty()
            && task.guards.iter().all(|guard| guard.kind.links().is_empty())
            && self.may_copy(task)
    }

    /// Copies the branch out, and goes on with its youngest alternative if its work so far makes that promising.
    pub(in crate::parallel) fn suspend_branch(&mut self, mut task: Box<Task>) {
        let is_promising = task.work >= self.worthwhile_work(self.machine.context.heap.bytes())
            && self.world.spaces[self.id].taken_bytes() == self.machine.context.heap.held_bytes();
        let pool = self.pool.clone();
        if is_promising {
            self.publish(&mut task);
        }
        let mut search = pool.search.lock();
        let place = task.segment.as_ref().and_then(|segment| search.place(segment));
        let place =
            place.filter(|&place| !search.is_first_alive(place) && search.suspended() < MOST_SUSPENDED);
        let Some((place, segment)) = place.zip(task.segment.clone()) else {
            drop(search);
            return self.store(task, false);
        };
        let (image, goal) = (self.machine.image_of_branch(), task.id);
        self.machine.stats.branches_suspended += 1;
        self.machine.stats.bytes_copied += image.bytes as u64;
        self.machine.record(|| EventKind::SuspendBranch { goal, bytes: image.bytes });
        let publics = task.publics().map(|(level, public)| (level, public.clone())).collect();
        let next = std::mem::replace(&mut task.next, Next::Emulate);
        search.suspend(place, Shipment { goal, from: goal, segment, image, publics, next });
        let successor = search.untaken(place, |node| is_promising && task.can_spare(node)).map(|node| {
            let successor = self.world.journal.new_id();
            search.take(&node, Address { agent: self.id, task: successor });
            pool.search.branches.fetch_add(1, SeqCst);
            (successor, node)
        });
        search.advance(&pool, &mut self.machine);
        drop(search);
        let kept: Vec<Id> = task.publics().map(|(_, public)| *public.node).collect();
        let shipment = successor.map(|(successor, node)| self.shipment(&task, successor, node, &kept));
        self.give_up(&mut task);
        self.park(task);
        shipment.into_iter().for_each(|shipment| self.load_branch(shipment));
    }
}
