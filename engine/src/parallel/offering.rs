//! Handing goals to other agents. Nothing is checked or built until somebody could take a goal.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::agent::{Agent, Turn};
use super::conjunction::Conjunction;
use super::independence;
use super::link::{Job, Link};
use super::task::Task;
use crate::budget::Charge;
use crate::events::EventKind;
use crate::machine::Frame;

/// A goal of fewer calls than this is not worth the two wake-ups that it costs on threads.
pub const SMALL_GOAL: u64 = 2000;
pub const LONGEST_DELAY: u64 = 1 << 17;
/// Checks that cost less are not worth pacing.
const CHEAP_CHECK: usize = 1000;
/// Over a whole query, an agent checks no more cells than this many for each call, beyond the allowance. Nested
/// conjunctions could otherwise each search the same large term.
const CELLS_PER_CALL: u64 = 8;
const CELLS_ALLOWED: u64 = 1 << 20;
/// With nobody idle, a frame is still offered after this many calls. The scheduler then gives its goals a turn, so
/// that a goal without answers ends the conjunction even if a goal to its left loops.
const PROBE_CALLS: u64 = 1 << 22;
/// A task within this many others takes care not to hold memory while it waits.
pub const DEEP: usize = 8;
const MAX_DEPTH: usize = 4096;

/// Keeps fruitless offers from taking more than a fraction of the owner's time.
#[derive(Default)]
pub struct Pacing {
    /// In this agent's calls.
    next_offer: u64,
    last_offer: u64,
    delay: u64,
    /// What the last check cost.
    last_cost: u64,
    total_cost: u64,
}

impl Pacing {
    #[inline]
    fn allows_offer(&self, now: u64) -> bool {
        now >= self.next_offer && self.total_cost <= CELLS_ALLOWED + CELLS_PER_CALL * now
    }
}

impl Agent {
    /// After a fork at a watched site. Returns whether a goal was offered.
    pub(super) fn forked(&mut self, task: &mut Task) -> bool {
        let frame = self.innermost_frame();
        let options = &self.world.options;
        let is_eager = options.lockstep.is_some() || options.stress;
        if self.machine.traces_every_fork() {
            self.examine(task, &frame);
        } else if !frame.site.checked.swap(true, Relaxed) {
            // So that the user hears of a shared variable however small the goals are.
            let sharing = independence::check(&mut self.machine, &frame, task.known_ground(frame.level));
            self.warn_of_sharing(&frame, &sharing.dependencies);
            let is_needed =
                is_eager && self.pool.size() > 1 || self.world.options.without.processor_determinacy;
            frame.site.watched.store(is_needed, Relaxed);
        }
        is_eager
            && (self.world.options.stress || !self.machine.should_collect())
            && self.offer_to_the_hungry(task)
    }

    /// After a fork: whether even its first goal is to have a section of its own.
    pub(super) fn separates_goals(&mut self, task: &mut Task) -> bool {
        self.world.options.without.processor_determinacy
            && self.examine(task, &self.innermost_frame()).is_apart
    }

    pub(super) fn fork_apart(&mut self, task: &mut Task) -> Turn {
        self.offer_older_frames(task);
        self.offer_next_frame(task);
        let turn = self.enter_slot(task, self.innermost_frame(), 0);
        self.or_throw(task, turn)
    }

    /// They must be checked before any goal within them runs elsewhere.
    pub(super) fn offer_older_frames(&mut self, task: &mut Task) {
        while self.machine.context.offered_frames + 1 < self.machine.context.queue.len() {
            self.offer_next_frame(task);
        }
    }

    pub(super) fn innermost_frame(&self) -> Frame {
        self.machine.frame(*self.machine.context.queue.last().expect("a conjunction is running"))
    }

    /// Offers the oldest unstarted goals, if somebody would take them. Returns whether it did.
    pub(super) fn offer_to_the_hungry(&mut self, task: &mut Task) -> bool {
        let (context, now) = (&self.machine.context, self.machine.stats.inferences);
        if context.offered_frames >= context.queue.len()
            || !self.pacing.allows_offer(now)
            || self.is_too_deep(task)
        {
            return false;
        }
        // A trace on one agent is to show each goal in one piece.
        let is_measured = self.pool.size() == 1 && self.world.options.tracing.is_for_analysis();
        let mut is_probe = now - self.pacing.last_offer >= PROBE_CALLS && !is_measured;
        let mut has_offered = false;
        while (std::mem::take(&mut is_probe) || self.pool.queue.is_hungry(self.team, !self.should_share()))
            && self.pacing.allows_offer(now)
        {
            let Some(offered) = self.offer_next_frame(task) else { break };
            has_offered |= offered;
            self.pacing.last_offer = now;
        }
        has_offered
    }

    /// Each step of a recursion that is stolen keeps its owner waiting, or at least its heap.
    pub(super) fn is_too_deep(&self, task: &Task) -> bool {
        task.depth() >= MAX_DEPTH
            || task.depth() > DEEP && self.world.budget.used() > self.world.budget.limit() / 4
    }

    /// Frames are offered oldest first. So no goal within a frame is running elsewhere while that frame is checked.
    /// Returns whether the frame had anything to offer, or `None` if there is no frame left.
    pub(super) fn offer_next_frame(&mut self, task: &mut Task) -> Option<bool> {
        let context = &mut self.machine.context;
        let level = *context.queue.get(context.offered_frames)?;
        context.offered_frames += 1;
        let frame = self.machine.frame(level);
        let unstarted = frame.progress.running + 1..frame.site.width();
        if unstarted.is_empty() {
            return Some(false);
        }
        let cost = std::mem::take(&mut self.examine(task, &frame).unpaid_cost);
        let mut has_offered = false;
        // Thieves take the rightmost first, so that the owner can go on in place.
        for slot in unstarted.rev() {
            has_offered |= self.offer_slot(task, &frame, slot);
        }
        self.direct_frame(task, level);
        self.pacing.last_cost = cost as u64;
        self.pacing.total_cost += cost as u64;
        if !has_offered && cost > CHEAP_CHECK {
            self.pacing.next_offer = self.machine.stats.inferences + cost as u64;
        }
        Some(has_offered)
    }

    /// Returns whether the goal could be offered, and had not been. It is on hold until its frame is directed.
    pub(super) fn offer_slot(&mut self, task: &mut Task, frame: &Frame, slot: usize) -> bool {
        let conjunction = self.examine(task, frame);
        let is_new = conjunction.links[slot].is_none() && !conjunction.is_dependent[slot];
        if is_new {
            let link = self.new_link(task, frame, slot);
            let conjunction = self.examine(task, frame);
            self.machine.record(|| EventKind::Offer { conjunction: conjunction.id, slot, goal: link.job.id });
            conjunction.links[slot] = Some(link);
        }
        is_new
    }

    pub(super) fn new_link(&mut self, task: &mut Task, frame: &Frame, slot: usize) -> Arc<Link> {
        let conjunction = self.examine(task, frame);
        let (ground, &mut Conjunction { id: conjunction, is_memoed: memoed, call, family, .. }) =
            (conjunction.ground.clone(), conjunction);
        let may_be_heir = slot + 1 == frame.site.width() && !memoed && !self.world.options.without.lpco;
        let job = Job {
            id: self.world.journal.new_id(),
            site: frame.site,
            conjunction,
            slot,
            arguments: self.machine.goal_arguments(frame, slot),
            family,
            team: self.team,
            heap: frame.heap,
            ground,
            memoed,
            depth: task.depth()
                + usize::from(task.depth() <= DEEP || !(may_be_heir && self.machine.ends_with(frame))),
            epoch: self.world.epoch(),
            call,
            offered_at: self.machine.stats.inferences,
        };
        Link::new(job, self.address(task), task.as_parent(), frame.level, Charge::new(&self.world.budget))
    }

    /// Learns from an offered goal that made `work` calls elsewhere, or none if it was taken back.
    pub(super) fn pace(&mut self, work: u64) {
        let pacing = &mut self.pacing;
        let is_timed = self.world.options.lockstep.is_none() && !self.world.options.stress;
        let overhead =
            pacing.last_cost.saturating_sub(CHEAP_CHECK as u64) / 8 + if is_timed { SMALL_GOAL } else { 0 };
        // A cell takes about as long to check as a call to make, so fruitless checks come to take a few per cent.
        let longest = LONGEST_DELAY.max(if is_timed { 32 * pacing.last_cost } else { 0 });
        let least = overhead.max(if is_timed { 2 * pacing.last_cost } else { 0 });
        pacing.delay = if work >= overhead { 0 } else { (2 * pacing.delay).min(longest).max(least) };
        pacing.next_offer = self.machine.stats.inferences + pacing.delay;
    }
}
