//! Giving alternatives to free agents.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};

use super::{Public, Shipment};
use crate::events::{EventKind, Id};
use crate::machine::Node;
use crate::options::Backtracking;
use crate::parallel::agent::Agent;
use crate::parallel::link::Address;
use crate::parallel::offering::{LONGEST_DELAY, SMALL_GOAL};
use crate::parallel::task::{Guard, GuardKind, Next, Rest, Task};
use crate::program::Confinement;

/// How many choice points are made public at a time, and how many segments there may be before none are.
const MOST_PUBLISHED: usize = 256;
const MOST_SEGMENTS: usize = 4096;
/// About as much is copied in the time of one call.
const BYTES_PER_CALL: u64 = 64;

impl Agent {
    /// Whether an agent is free, and the branch that this one hosts has not just been asked in vain.
    #[inline]
    pub(in crate::parallel) fn should_share(&self) -> bool {
        self.host.branch.is_some()
            && self.pool.queue.has_free_agent()
            && self.machine.stats.inferences >= self.host.next_attempt
    }

    /// The calls that a copy of `bytes` must lead to, to be worth making.
    pub(super) fn worthwhile_work(&self, bytes: usize) -> u64 {
        let options = &self.world.options;
        let waking = if options.lockstep.is_some() { 8 } else { SMALL_GOAL };
        if options.stress { 0 } else { waking + bytes as u64 / BYTES_PER_CALL }
    }

    /// Learns from a copy that has led to `work` calls.
    pub(super) fn pace_sharing(&self, work: u64) {
        let (delay, least) = (&self.pool.search.delay, self.worthwhile_work(self.host.loaded_bytes));
        delay.store(
            if work >= least { 0 } else { (2 * delay.load(Relaxed)).min(LONGEST_DELAY).max(least) },
            Relaxed,
        );
    }

    /// If the hosted branch has an alternative to give, tells its goals to hold, after which it shares.
    pub(in crate::parallel) fn begin_sharing(&mut self) {
        self.host.next_attempt = self.machine.stats.inferences + self.worthwhile_work(0).max(1);
        let Some(mut task) = self.host.branch.and_then(|branch| self.load(branch)) else { return };
        self.review_branch(&mut task);
        if self.may_copy(&task) {
            self.dissolve_if_stale(&mut task);
            self.publish(&mut task);
            if self.has_spare_alternative(&task) {
                task.rest = Rest::Settling;
            }
        }
        self.attend(task, None);
    }

    pub(super) fn may_copy(&self, task: &Task) -> bool {
        let (machine, budget) = (&self.machine, &self.world.budget);
        task.is_awake()
            && task.dying.is_empty()
            && matches!(
                task.next,
                Next::Emulate | Next::Pause(_) | Next::Join { .. } | Next::Combine(_) | Next::Retry { .. }
            )
            && !machine.context.is_passing
            && machine.context.ball.is_none()
            && !machine.has_cleanups()
            && !machine.has_limits()
            && budget.used() + 2 * machine.context.heap.bytes() < budget.limit() / 2
            && self.world.spaces.iter().all(|space| machine.context.heap.reach() <= space.capacity())
            && self.world.program.confinement() != Confinement::Everything
    }

    fn has_spare_alternative(&self, task: &Task) -> bool {
        let search = self.pool.search.lock();
        let place = task.segment.as_ref().and_then(|segment| search.place(segment));
        place.and_then(|place| search.untaken(place, |node| task.can_spare(node))).is_some()
    }

    /// The sharing requirement holds for every choice point in the branch's own sections, since it runs goals from
    /// left to right. But what lies above this level cannot be copied: it depends on choice points on other stacks, or
    /// may yet be split off and memoed.
    fn barrier(&self, task: &Task) -> usize {
        let is_barrier = |guard: &&Guard| match &guard.kind {
            GuardKind::Frame(conjunction) => conjunction.repeated_answers > 0,
            GuardKind::Remote { .. } | GuardKind::Ghost(_) => true,
            GuardKind::Public(_) => false,
        };
        let is_parback = self.world.flags.backtracking() == Backtracking::Parback;
        let open_frame = self.machine.context.queue.first().copied().filter(|_| is_parback);
        task.guards
            .iter()
            .find(is_barrier)
            .map(|guard| guard.level)
            .into_iter()
            .chain(open_frame)
            .min()
            .unwrap_or(usize::MAX)
    }

    /// Makes the branch's oldest private choice points public.
    pub(super) fn publish(&mut self, task: &mut Task) {
        let (mut levels, cost) =
            self.machine.private_alternatives(task.youngest_public(), self.barrier(task));
        self.host.next_attempt += if self.world.options.stress { 0 } else { cost as u64 };
        levels.truncate(MOST_PUBLISHED);
        while levels.pop_if(|level| self.machine.is_sequel(*level)).is_some() {}
        if levels.is_empty() {
            return;
        }
        let (branch, new_node) = (self.address(task), || Arc::new(self.world.journal.new_id()));
        let mut search = self.pool.search.lock();
        let origin = task.segment.get_or_insert_with(|| {
            let first = new_node();
            search.begin(first.clone(), branch, self.world.copy_epoch());
            first
        });
        let origin = origin.clone();
        let Some(place) = search.place(&origin).filter(|_| search.len() < MOST_SEGMENTS) else { return };
        let nodes: Vec<Node> = levels.iter().map(|_| new_node()).collect();
        let mut end = search.publish(place, &nodes);
        self.machine.publish(&levels, &origin);
        for (level, node) in levels.into_iter().zip(nodes) {
            let (is_sequel, call) = (self.machine.is_sequel(level), self.machine.call_at(level));
            let choice = self.machine.traced_choice(level);
            self.machine.record(|| EventKind::Publish { node: *node, goal: task.id, call, choice });
            let end = end.replace(node.clone());
            task.add_guard(
                level,
                GuardKind::Public(Public {
                    node,
                    origin: origin.clone(),
                    end,
                    is_sequel,
                    is_spent: false,
                    call,
                }),
            );
        }
    }

    /// Once the branch's goals are quiet: sends a copy to each free agent that it has an alternative for.
    pub(in crate::parallel) fn share(&mut self, task: &mut Task) {
        self.dissolve_if_stale(task);
        while let Some((to, goal, node, kept)) = self.dispatch(task) {
            let shipment = self.shipment(task, goal, node, &kept);
            let (method, bytes, common_bytes) =
                (shipment.image.method, shipment.image.bytes, shipment.image.common_bytes);
            self.machine.stats.or_shares += 1;
            self.machine.stats.bytes_copied += bytes as u64;
            self.machine.record(|| EventKind::Share { goal: task.id, to, method, bytes, common_bytes });
            self.pool.send_branch(to, Box::new(shipment));
            self.host.next_attempt = self.machine.stats.inferences + self.pool.search.delay.load(Relaxed) + 1;
        }
        task.rest = Rest::Awake;
        self.direct_goals(task);
    }

    /// Gives the bottommost alternative to a free agent. Returns the agent, its new branch, and the nodes it has kept.
    fn dispatch(&mut self, task: &Task) -> Option<(usize, Id, Node, Vec<Id>)> {
        let mut search = self.pool.search.lock();
        let place = search.place(task.segment.as_ref()?).filter(|_| !self.pool.search.has_resumable())?;
        let node = search.untaken(place, |node| task.can_spare(node))?;
        let (agent, kept) = self.pool.queue.reserve_free_agent()?;
        let goal = self.world.journal.new_id();
        search.take(&node, Address { agent, task: goal });
        self.pool.search.branches.fetch_add(1, SeqCst);
        Some((agent, goal, node, kept))
    }

    /// A copy of the branch that is to take the alternative `node`, for stacks that have the nodes `kept`.
    pub(super) fn shipment(&mut self, task: &Task, goal: Id, node: Node, kept: &[Id]) -> Shipment {
        let publics: Vec<(usize, Public)> = task
            .publics()
            .filter(|(_, public)| public.node <= node)
            .map(|(level, public)| (level, public.clone()))
            .collect();
        let common = publics.iter().rev().find(|(_, public)| kept.binary_search(&public.node).is_ok());
        let common =
            common.map(|&(level, _)| level).filter(|_| !self.world.options.without.incremental_copying);
        let image = self.machine.image_at(publics[publics.len() - 1].0, common);
        Shipment { goal, from: task.id, segment: node, image, publics, next: Next::Emulate }
    }
}

impl Task {
    pub(super) fn can_spare(&self, node: Id) -> bool {
        self.public(node).is_some_and(|(_, public)| !public.is_sequel)
    }
}
