//! How goals share an agent's stacks.
//!
//! The choice point stack and the trail are divided into *sections*, each begun by a *marker*. Only the top
//! section can grow. A goal that must go forward while it is covered opens a continuation section on top. A goal
//! that must go backward while it is covered is *trapped*, and its section is moved to the top. Environments and
//! heap stay where they are; the goal's choice points are told to protect other goals' environments instead.
//!
//! A continuation's marker takes no level of its own: it stands in for the choice point beneath it. So a level
//! means the same whether or not the goal has been interrupted.

use std::ops::Range;

use super::markers::{Family, Marker, STACK_BASE};
use super::raw::Base;
use super::stack::Choice;
use super::{Context, Machine};
use crate::events::{EventKind, Id};
use crate::terms::{CELL, Cell};

/// Garbage slots are closed up once there are this many, and they are most of the sections.
const MANY_GARBAGE_SLOTS: usize = 16;

#[derive(Clone)]
pub struct Section {
    pub id: Id,
    /// `None` for a garbage slot.
    pub goal: Option<Id>,
    /// The level of its marker.
    pub marker: usize,
    /// The level at the start of `choices`.
    pub origin: usize,
    pub choices: Range<usize>,
    pub trail: Range<usize>,
    pub marking: Marker,
    pub family: Option<Family>,
    /// Its choice points keep new environments above this.
    pub protected: usize,
}

impl Section {
    pub fn top(&self) -> usize {
        self.origin + self.choices.len()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

impl Machine {
    pub(super) fn section_index(&self, id: Id) -> usize {
        self.section_indexes[&id]
    }

    pub(super) fn last_section(&self) -> usize {
        if self.is_active { self.sections.len() - 1 } else { self.height(&self.context) }
    }

    /// Higher for a goal whose last section is nearer the top of the stacks.
    pub fn height(&self, context: &Context) -> usize {
        self.section_index(context.sections[context.sections.len() - 1])
    }

    /// Notes where the sections from `first` on now are.
    pub(super) fn renumber_sections(&mut self, first: usize) {
        self.section_indexes
            .extend(self.sections.iter().enumerate().skip(first).map(|(index, section)| (section.id, index)));
    }

    pub(super) fn choices_of(&self, section: &Section) -> Base {
        self.choice_stack.base().shifted(section.choices.start.wrapping_sub(section.origin))
    }

    /// Which of the goal's sections has the choice point at `level`, or the first if that is its marker.
    pub(super) fn rank_holding(&self, level: usize) -> usize {
        let below =
            self.context.sections.partition_point(|&id| self.sections[self.section_index(id)].marker < level);
        below.saturating_sub(1)
    }

    #[inline]
    pub(super) fn choices_holding(&self, level: usize) -> Base {
        if self.is_active && level > self.sections[self.sections.len() - 1].marker {
            return self.choices;
        }
        self.choices_of(&self.sections[self.section_index(self.context.sections[self.rank_holding(level)])])
    }

    /// `None` at the goal's first marker.
    #[inline]
    pub(super) fn choice(&self, level: usize) -> Option<Choice> {
        (level > self.context.first_level).then(|| self.choices_holding(level).choice(level))
    }

    pub fn has_choices(&self) -> bool {
        self.context.level > self.context.first_level
    }

    pub fn level(&self) -> usize {
        self.context.level
    }

    /// Whether `context` has another goal's section on top of its last one.
    pub fn is_covered(&self, context: &Context) -> bool {
        self.sections.last().map(|top| &top.id) != context.sections.last()
    }

    /// Brings the record of the top section up to date.
    pub(super) fn sync_section(&mut self) {
        if let Some(section) = self.sections.last_mut().filter(|_| self.is_active) {
            section.choices.end = section.choices.start + (self.context.level - section.origin);
            section.trail.end = section.trail.start + self.trail_top;
        }
    }

    pub(super) fn deactivate(&mut self) {
        self.sync_section();
        self.is_active = false;
    }

    /// Puts the current goal on top of the stacks, so that it can run.
    #[inline]
    pub fn activate(&mut self, direction: Direction) {
        if !self.is_active {
            self.bring_to_top(direction);
        }
    }

    fn bring_to_top(&mut self, direction: Direction) {
        // A marker alone is not worth moving.
        while direction == Direction::Backward
            && self.is_covered(&self.context)
            && self.at_continuation_marker()
        {
            self.leave_continuation();
        }
        if !self.is_covered(&self.context) {
            self.load_top_section();
        } else if direction == Direction::Backward {
            self.raise_trapped_section();
            self.load_top_section();
        } else {
            let carried = if self.at_continuation_marker() {
                self.take_sections_from(self.context.sections.len() - 1)
            } else {
                Vec::new()
            };
            self.continue_on_top(&carried);
        }
    }

    fn continue_on_top(&mut self, carried_trail: &[Cell]) {
        if self.is_covered(&self.context) {
            let newest = self.choices_holding(self.context.level).choice(self.context.level);
            self.open_section(newest.environment_top);
        } else {
            self.load_top_section();
        }
        carried_trail.iter().for_each(|&entry| self.push_trail(entry));
    }

    /// Where the next section would begin, on the choice point stack and on the trail.
    pub(super) fn stack_tops(&self) -> (usize, usize) {
        self.sections.last().map_or((STACK_BASE, 0), |top| (top.choices.end, top.trail.end))
    }

    pub(super) fn open_section(&mut self, protected: usize) {
        let ((choices, trail), level, family) = (self.stack_tops(), self.context.level, self.shares_marker());
        let (id, goal, continuation) =
            (self.world.journal.new_id(), self.context.id, !self.context.sections.is_empty());
        let marker =
            !family && (self.world.options.without.shallow || self.context.is_query && !continuation);
        self.sections.push(Section {
            id,
            goal: Some(goal),
            marker: level,
            origin: level,
            choices: choices..choices,
            trail: trail..trail,
            marking: if family { Marker::Shared } else { Marker::Delayed },
            family: self.context.family,
            protected,
        });
        self.renumber_sections(self.sections.len() - 1);
        self.context.sections.push(id);
        self.stats.markers_saved_families += u64::from(family);
        self.record(|| EventKind::SectionOpen { section: id, goal, continuation, marker, family });
        self.load_top_section();
        if marker {
            self.place_marker();
        }
    }

    pub(super) fn load_top_section(&mut self) {
        self.is_active = true;
        self.trail_top = self.sections[self.sections.len() - 1].trail.len();
        self.load_bases();
        self.young = self.context.heap.top;
        self.update_guard();
        let (floor, choices) = (self.others_environments(), self.choices);
        let section = self.sections.last_mut().expect("the goal has a section");
        let mut level = if section.protected < floor { self.context.level } else { section.marker };
        section.protected = section.protected.max(floor);
        loop {
            choices.update_choice(level, |choice| {
                choice.environment_top = choice.environment_top.max(section.protected)
            });
            if level == section.marker {
                break;
            }
            level = choices.choice(level).previous;
        }
    }

    pub(super) fn others_environments(&self) -> usize {
        self.environment_extents.last_key_value().map_or(0, |(&extent, _)| extent)
    }

    pub(super) fn load_bases(&mut self) {
        let section = &self.sections[self.sections.len() - 1];
        self.choices = self.choices_of(section);
        let room = self.choice_stack.capacity() - section.choices.start;
        self.choice_limit = section.origin + if section.marking == Marker::Delayed { 0 } else { room };
        self.trail = self.trail_stack.base().shifted(section.trail.start);
        self.trail_limit = self.trail_stack.capacity() - section.trail.start;
    }

    pub(super) fn update_guard(&mut self) {
        let marker = self.sections[self.last_section()].marker;
        self.context.guard = marker.max(self.context.guarded.last().copied().unwrap_or(0));
    }

    pub(super) fn discard_last_section(&mut self) {
        let index = self.last_section();
        self.context.sections.pop();
        self.sections[index].goal = None;
        self.stats.markers_saved_shallow += u64::from(self.sections[index].marking == Marker::Delayed);
        self.section_indexes.remove(&self.sections[index].id);
        self.garbage_sections += 1;
        if index + 1 < self.sections.len() {
            self.record(|| EventKind::SectionGarbage { section: self.sections[index].id });
        }
        while let Some(section) = self.sections.pop_if(|section| section.goal.is_none()) {
            self.garbage_sections -= 1;
            self.record(|| EventKind::SectionReclaim { section: section.id });
        }
        if self.garbage_sections > MANY_GARBAGE_SLOTS.max(self.sections.len() / 2) {
            self.close_garbage_slots(0);
        }
    }

    /// Whether the newest choice point is hidden behind the marker of a continuation section.
    pub fn at_continuation_marker(&self) -> bool {
        self.context.sections.len() > 1 && self.sections[self.last_section()].marker == self.context.level
    }

    /// Backtracks out of the goal's last section. The goal must be activated again.
    pub fn leave_continuation(&mut self) {
        for entry in self.take_sections_from(self.context.sections.len() - 1).into_iter().rev() {
            self.memory.undo(entry);
        }
    }

    /// Discards the goal's sections from `rank` on, and returns their trail.
    fn take_sections_from(&mut self, rank: usize) -> Vec<Cell> {
        self.deactivate();
        let trail = self.trail_from(rank, 0).collect();
        while self.context.sections.len() > rank {
            self.discard_last_section();
        }
        trail
    }

    /// The trail entries from `offset` in the goal's section `rank` on. The sections must be in sync.
    pub(super) fn trail_from(&self, rank: usize, offset: usize) -> impl Iterator<Item = Cell> {
        self.context.sections[rank..].iter().enumerate().flat_map(move |(index, &id)| {
            let trail = &self.sections[self.section_index(id)].trail;
            let skipped = if index == 0 { offset } else { 0 };
            (trail.start + skipped..trail.end).step_by(CELL).map(|at| self.trail_stack.base().cell(at))
        })
    }

    /// Removes the choice points above `level`, and leaves the goal active.
    pub fn cut_to(&mut self, level: usize) {
        self.context.cleanups.truncate(self.context.cleanups.partition_point(|&cleanup| cleanup <= level));
        self.context.guarded.truncate(self.context.guarded.partition_point(|&guarded| guarded <= level));
        if self.is_active && level >= self.sections[self.sections.len() - 1].marker {
            self.context.level = level;
            return self.update_guard();
        }
        self.deactivate();
        let rank = self.rank_holding(level);
        let carried = self.take_sections_from(rank + 1);
        let index = self.last_section();
        let section = &mut self.sections[index];
        section.choices.end = section.choices.start + (level - section.origin);
        self.context.level = level;
        self.continue_on_top(&carried);
    }
}
