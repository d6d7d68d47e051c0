//! What an owner finds out about a conjunction before any of its goals runs elsewhere.

use std::sync::atomic::Ordering::Relaxed;

use super::agent::Agent;
use super::conjunction::Conjunction;
use super::independence::{self, Dependency};
use super::task::{GuardKind, Task};
use crate::events::{EventKind, Id, Tracing};
use crate::host::{Diagnostic, Position, Severity};
use crate::machine::{Family, Frame, Machine};
use crate::options::Backtracking;
use crate::program::Confinement;

/// How far down a conjunction looks for the choice point that its family has in common.
const FAMILY_REACH: usize = 64;
/// A part of a goal takes about as long to analyse as this many cells of data take to search.
const CELLS_PER_SCANNED: usize = 8;

impl Agent {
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
        let scanned = std::cell::Cell::new(0);
        let is_open = |offset| {
            scanned.update(|cells| cells + 1);
            sharing.bound_since_fork.contains_key(&offset)
        };
        let mut is_pure = |slot| {
            let arguments = self.machine.goal_arguments(frame, slot);
            let purity = |machine: &Machine, goal| machine.program().is_pure(machine.terms(), goal, &is_open);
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
        let family = self.family_of(task, frame, &is_open);
        let conjunction = Conjunction {
            family,
            repeated_answers: 0,
            is_apart: self.world.options.without.processor_determinacy
                && family.is_none()
                && !is_dependent[0]
                && !self.is_too_deep(task),
            id: self.world.journal.new_id(),
            links: vec![None; width],
            is_memoed: self.world.flags.backtracking() == Backtracking::Parback
                && pure_until == width
                && family.is_none()
                && task.youngest_public() < frame.level
                && !is_dependent.contains(&true),
            is_dependent,
            pure_until,
            call: self.machine.context.call,
            unpaid_cost: sharing.cost + CELLS_PER_SCANNED * scanned.get(),
            ground: sharing.ground,
        };
        if self.machine.is_tracing() {
            self.record_fork(task, frame, &conjunction, &sharing.dependencies);
        }
        conjunction
    }

    /// `None` unless all its goals are known to be deterministic.
    fn family_of(&mut self, task: &Task, frame: &Frame, is_open: &dyn Fn(usize) -> bool) -> Option<Family> {
        let is_deterministic =
            |machine: &Machine, goal| machine.program().is_deterministic(machine.terms(), goal, is_open);
        let is_member = |slot| {
            let arguments = self.machine.goal_arguments(frame, slot);
            self.machine.with_goal(frame.site, slot, &arguments, is_deterministic) == Some(true)
        };
        if self.world.options.without.families
            || !(frame.site.is_deterministic || (frame.progress.first..frame.site.width()).all(is_member))
        {
            return None;
        }
        let beneath = self.machine.choices_from(frame.previous).enumerate().find_map(
            |(count, (level, has_alternative))| {
                let outer = task.conjunction(level).and_then(|outer| outer.family);
                outer.or((has_alternative || count == FAMILY_REACH).then_some((task.id, level)))
            },
        );
        beneath.or(self.machine.context.family).or(Some((task.id, 0)))
    }

    /// A traced frame stays until its join, so that it can be seen. This is the conjunction whose frame it would
    /// take over in an untraced run, and the counters are set right for that.
    fn frame_to_join(&mut self, task: &Task, frame: &Frame) -> Option<Id> {
        if self.world.options.without.lpco || !frame.site.is_last_call || !self.machine.traces_every_fork() {
            return None;
        }
        let has_ports = self.world.options.tracing == Tracing::All;
        let mut beneath = self.machine.choices_from(frame.previous);
        if has_ports && beneath.next().is_none_or(|(_, has_alternative)| has_alternative) {
            return None;
        }
        let joined = match beneath.next() {
            Some((level, _)) => task.conjunction(level).map(|outer| outer.id).filter(|_| {
                let outer = self.machine.frame(level);
                outer.progress.first + 1 == outer.site.width() && outer.site.last_goal == frame.site.predicate
            }),
            None if has_ports => task.link.as_ref().map(|link| link.job.conjunction),
            None => {
                return task
                    .link
                    .as_ref()
                    .filter(|_| self.machine.ends_with(frame))
                    .map(|link| link.job.conjunction);
            }
        };
        drop(beneath);
        self.machine.stats.parcall_frames -= u64::from(joined.is_some());
        self.machine.stats.frames_reused += u64::from(joined.is_some());
        joined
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
        let (goals, family, is_apart) = (goals.collect(), conjunction.family.is_some(), conjunction.is_apart);
        let (call, conjunction, joins) = (conjunction.call, conjunction.id, self.frame_to_join(task, frame));
        self.machine.record(|| EventKind::Fork {
            conjunction,
            owner: task.id,
            call,
            goals,
            line: frame.site.line,
            joins,
            family,
        });
        for (slot, dependency) in dependencies.iter().enumerate() {
            if let Some(dependency) = dependency {
                let variable = self.variable_name(frame, dependency.here, dependency);
                self.machine.record(|| EventKind::Dependent { conjunction, slot, variable });
            }
        }
        if !is_apart {
            self.machine.record(|| EventKind::RunInPlace { conjunction, slot: frame.progress.running });
        }
    }

    fn variable_name(&self, frame: &Frame, variable: usize, dependency: &Dependency) -> String {
        let unnamed = || format!("_G{}", self.machine.variable_number(dependency.shared));
        frame.site.variables[variable].name.map_or_else(unnamed, |name| name.text().into())
    }

    pub(super) fn warn_of_sharing(&self, frame: &Frame, dependencies: &[Option<Dependency>]) {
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
