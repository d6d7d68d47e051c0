//! Handing goals to other agents. Nothing is checked or built until somebody could take a goal.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::agent::Agent;
use super::conjunction::Conjunction;
use super::independence::{self, Dependency};
use super::link::{Job, Link};
use super::task::{GuardKind, Task};
use crate::budget::Charge;
use crate::events::EventKind;
use crate::host::{Diagnostic, Position, Severity};
use crate::machine::Frame;
use crate::options::Backtracking;
use crate::program::Confinement;

/// A goal of fewer calls than this is not worth the two wake-ups that it costs on threads.
pub const SMALL_GOAL: u64 = 2000;
const LONGEST_DELAY: u64 = 1 << 17;
/// Checks that cost less are not worth pacing.
const CHEAP_CHECK: usize = 1000;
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
            frame.site.watched.store(is_eager && self.team.size() > 1, Relaxed);
        }
        is_eager
            && (self.world.options.stress || !self.machine.should_collect())
            && self.offer_to_the_hungry(task)
    }

    pub(super) fn innermost_frame(&self) -> Frame {
        self.machine.frame(*self.machine.context.queue.last().expect("a conjunction is running"))
    }

    /// Offers the oldest unstarted goals, if somebody would take them. Returns whether it did.
    pub(super) fn offer_to_the_hungry(&mut self, task: &mut Task) -> bool {
        let (context, now) = (&self.machine.context, self.machine.stats.inferences);
        if context.offered_frames >= context.queue.len()
            || now < self.pacing.next_offer
            || self.is_too_deep(task)
        {
            return false;
        }
        let mut is_probe = now - self.pacing.last_offer >= PROBE_CALLS;
        let mut has_offered = false;
        while (std::mem::take(&mut is_probe) || self.team.is_hungry()) && now >= self.pacing.next_offer {
            let Some(offered) = self.offer_next_frame(task) else { break };
            has_offered |= offered;
            self.pacing.last_offer = now;
        }
        has_offered
    }

    /// Each step of `p :- q & p` that is stolen keeps its owner waiting, where a last call would have freed it.
    fn is_too_deep(&self, task: &Task) -> bool {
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
            let conjunction = self.examine(task, &frame);
            if conjunction.links[slot].is_none() && !conjunction.is_dependent[slot] {
                let link = self.new_link(task, &frame, slot);
                let conjunction = self.examine(task, &frame);
                self.machine.record(|| EventKind::Offer {
                    conjunction: conjunction.id,
                    slot,
                    goal: link.job.id,
                });
                conjunction.links[slot] = Some(link);
                has_offered = true;
            }
        }
        self.direct_frame(task, level);
        self.pacing.last_cost = cost as u64;
        if !has_offered && cost > CHEAP_CHECK {
            self.pacing.next_offer = self.machine.stats.inferences + cost as u64;
        }
        Some(has_offered)
    }

    pub(super) fn new_link(&mut self, task: &mut Task, frame: &Frame, slot: usize) -> Arc<Link> {
        let conjunction = self.examine(task, frame);
        let (memoed, call, ground) = (conjunction.is_memoed, conjunction.call, conjunction.ground.clone());
        let job = Job {
            id: self.world.journal.new_id(),
            site: frame.site,
            slot,
            arguments: self.machine.goal_arguments(frame, slot),
            frame: frame.level,
            heap: frame.heap,
            ground,
            memoed,
            depth: task.depth() + 1,
            epoch: self.world.epoch(),
            call,
        };
        Link::new(job, self.address(task), Charge::new(&self.world.budget))
    }

    /// Learns from an offered goal that made `work` calls elsewhere, or none if it was taken back.
    pub(super) fn pace(&mut self, work: u64) {
        let pacing = &mut self.pacing;
        let is_timed = self.world.options.lockstep.is_none() && !self.world.options.stress;
        let overhead =
            pacing.last_cost.saturating_sub(CHEAP_CHECK as u64) / 8 + if is_timed { SMALL_GOAL } else { 0 };
        pacing.delay = if work >= overhead { 0 } else { (2 * pacing.delay).min(LONGEST_DELAY).max(overhead) };
        pacing.next_offer = self.machine.stats.inferences + pacing.delay;
    }

    /// What is known of the frame's goals. The first time, this checks them and starts guarding the frame.
    pub(super) fn examine<'a>(&mut self, task: &'a mut Task, frame: &Frame) -> &'a mut Conjunction {
        if task.conjunction(frame.level).is_none() {
            let conjunction = self.analyse(task, frame);
            self.machine.guard_choice(frame.level);
            task.add_guard(frame.level, GuardKind::Frame(Box::new(conjunction)));
        }
        task.conjunction_mut(frame.level).expect("it has been added")
    }

    fn analyse(&mut self, task: &Task, frame: &Frame) -> Conjunction {
        let sharing = independence::check(&mut self.machine, frame, task.known_ground(frame.level));
        self.warn_of_sharing(frame, &sharing.dependencies);
        let (first, width) = (frame.progress.first, frame.site.width());
        let is_open = |offset| sharing.bound_since_fork.contains_key(&offset);
        let mut is_pure = |slot| {
            let arguments = self.machine.goal_arguments(frame, slot);
            let purity = |machine: &crate::machine::Machine, goal| {
                machine.program().is_pure(machine.terms(), goal, &is_open)
            };
            !sharing.may_wake_anything[slot]
                && self.machine.with_goal(frame.site, slot, &arguments, purity).unwrap_or(false)
        };
        let pure_until = (first..width).find(|&slot| !is_pure(slot)).unwrap_or(width);
        let in_place_from = match self.world.program.confinement() {
            _ if self.machine.has_limits() => 0,
            Confinement::Everything => 0,
            Confinement::Effects => pure_until,
            Confinement::Nothing => width,
        };
        let is_dependent: Vec<bool> =
            (0..width).map(|slot| slot >= in_place_from || sharing.dependencies[slot].is_some()).collect();
        let conjunction = Conjunction {
            id: self.world.journal.new_id(),
            links: vec![None; width],
            is_memoed: self.world.flags.backtracking() == Backtracking::Parback
                && pure_until == width
                && !is_dependent.contains(&true),
            is_dependent,
            pure_until,
            call: self.machine.context.call,
            unpaid_cost: sharing.cost,
            ground: sharing.ground,
        };
        if self.machine.is_tracing() {
            self.record_fork(task, frame, &conjunction, &sharing.dependencies);
        }
        conjunction
    }

    fn record_fork(
        &mut self,
        task: &Task,
        frame: &Frame,
        conjunction: &Conjunction,
        dependencies: &[Option<Dependency>],
    ) {
        let goals = (0..frame.site.width())
            .map(|slot| self.machine.slot_text(frame.site, slot, &self.machine.goal_arguments(frame, slot)));
        let (goals, call, conjunction) = (goals.collect(), conjunction.call, conjunction.id);
        self.machine.record(|| EventKind::Fork {
            conjunction,
            owner: task.id,
            call,
            goals,
            line: frame.site.line,
        });
        for (slot, dependency) in dependencies.iter().enumerate() {
            if let Some(dependency) = dependency {
                let variable = self.variable_name(frame, dependency.here, dependency);
                self.machine.record(|| EventKind::Dependent { conjunction, slot, variable });
            }
        }
        self.machine.record(|| EventKind::RunInPlace { conjunction, slot: frame.progress.running });
    }

    fn variable_name(&self, frame: &Frame, variable: usize, dependency: &Dependency) -> String {
        let unnamed = || format!("_G{}", self.machine.variable_number(dependency.shared));
        frame.site.variables[variable].name.map_or_else(unnamed, |name| name.text().into())
    }

    fn warn_of_sharing(&self, frame: &Frame, dependencies: &[Option<Dependency>]) {
        let Some(dependency) = dependencies.iter().flatten().next() else { return };
        // The user may not have written this `&`.
        if self.world.options.auto_parallel || frame.site.reported.swap(true, Relaxed) {
            return;
        }
        let [here, there] = [dependency.here, dependency.there]
            .map(|variable| self.variable_name(frame, variable, dependency));
        let cause = if here == there {
            format!("share the variable {here}")
        } else {
            format!("share a variable through {there} and {here}")
        };
        self.world.host.report(Diagnostic {
            severity: Severity::Warning,
            message: format!("Goals joined by & run in sequence, because they {cause}"),
            position: frame.site.file.map(|file| Position {
                file: file.text().into(),
                line: frame.site.line,
                column: 1,
            }),
            term: None,
        });
    }
}
