//! When a section gets its marker.
//!
//! All that the emulator reads beneath a section's first choice point is how far environments are protected, and
//! for that the record on top of the section below does as well. So a marker can be put off until the goal pushes
//! a choice point (*shallow parallelism*), or be left out above a goal of the same *backtracking family*.

use super::Machine;
use super::stack::{CHOICE, Choice};
use crate::code::Pc;
use crate::events::{EventKind, Id};
use crate::program::FAIL;

/// Deterministic goals that backtrack to the same choice point: the goal that has it, and its level.
pub type Family = (Id, usize);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Marker {
    Own,
    Delayed,
    /// With its family.
    Shared,
}

/// The first section begins above one record, in which a family's marker stays for the next member.
pub const STACK_BASE: usize = CHOICE;

fn marker_record(level: usize, environment_top: usize) -> Choice {
    let pc = Pc::at(&FAIL);
    Choice {
        previous: level,
        alternative: pc,
        environment: 0,
        continuation: pc,
        heap: 0,
        trail: 0,
        environment_top,
    }
}

impl Machine {
    /// Before the current goal opens a section: whether its family has a marker there.
    pub(super) fn shares_marker(&mut self) -> bool {
        let below = match self.sections.last() {
            Some(top) => top.family.filter(|_| top.marking != Marker::Delayed),
            None => {
                self.choice_stack.base().write(0, marker_record(0, 0));
                self.standing_marker
            }
        };
        below.is_some() && below == self.context.family
    }

    /// Gives the active section its marker, beneath any choice points that it has.
    pub(super) fn place_marker(&mut self) {
        self.stats.markers += 1;
        self.sync_section();
        let is_first = self.sections.len() == 1;
        let section = self.sections.last_mut().expect("a section is active");
        if is_first && section.family.is_some() {
            (self.standing_marker, section.marking) = (section.family, Marker::Shared);
        } else {
            self.choice_stack.reserve_beyond_budget(section.choices.end + CHOICE);
            self.choice_stack.area.copy_within(section.choices.clone(), section.choices.start + CHOICE);
            self.choice_stack
                .base()
                .write(section.choices.start, marker_record(section.marker, section.protected));
            (section.origin, section.marking) = (section.origin - CHOICE, Marker::Own);
            section.choices.end += CHOICE;
        }
        self.load_bases();
    }

    /// Before the active section gets a choice point.
    pub(super) fn place_delayed_marker(&mut self) {
        if let Some(section) = self.sections.last().filter(|section| section.marking == Marker::Delayed) {
            self.record(|| EventKind::Marker { section: section.id });
            self.place_marker();
        }
    }

    /// The active goal has left choice points, and so was not deterministic after all.
    pub fn leave_family(&mut self) {
        self.context.family = None;
        let section = self.sections.last_mut().expect("a section is active");
        if section.family.take().is_some() && section.marking == Marker::Shared {
            section.marking = Marker::Delayed;
            self.place_delayed_marker();
        }
    }

    /// The current goal waits for goals of `family`, some of which it has run in its last section.
    pub fn host_family(&mut self, family: Option<Family>) {
        let index = self.last_section();
        self.sections[index].family = family;
    }
}
