//! Beginning, ending and switching the goal that is in the machine.

use super::frames::Vacancy;
use super::limits::QUERY_CELLS;
use super::stack::CHOICE;
use super::{CACHE_LINE, Context, Family, Heap, Machine};
use crate::events::{Id, TeamId};
use crate::terms::{CELL, Cell};

impl Machine {
    /// Makes a new goal the current one, with its first section on top of the stacks.
    pub fn begin_goal(&mut self, id: Id, heap_after: usize, family: Option<Family>) {
        self.context = Context::new(Heap::new(self.space.clone(), heap_after), id);
        self.context.family = family;
        if !self.world.options.without.lpco {
            self.context.vacancy = Vacancy::of_owner();
        }
        self.open_first_section();
    }

    /// Begins the query, or a copy of it. Its heap is younger than the cells that precede every heap.
    pub fn begin_query(&mut self, id: Id) {
        self.context = Context::new(Heap::new(self.space.clone(), CELL), id);
        self.context.is_query = true;
        QUERY_CELLS.into_iter().for_each(|offset| self.memory.write(offset, Cell::NIL));
        self.open_first_section();
    }

    pub(super) fn open_first_section(&mut self) {
        (self.context.level, self.context.first_level) = (CHOICE, CHOICE);
        self.context.queue.reserve(2 * CACHE_LINE / size_of::<usize>());
        self.open_section(0);
    }

    /// Closes the goal's last section if that is a continuation with nothing in it, so that it covers nobody.
    pub fn close_empty_section(&mut self) {
        self.deactivate();
        if self.at_continuation_marker() && self.sections[self.last_section()].trail.is_empty() {
            self.discard_last_section();
        }
    }

    /// Gives the machine a heap on which to build a goal's text before the goal begins.
    pub fn begin_scratch(&mut self, heap_after: usize) {
        self.context.heap = Heap::new(self.space.clone(), heap_after);
    }

    /// Takes the current goal off the machine. Its sections stay.
    pub fn switch_out(&mut self) -> Context {
        self.deactivate();
        let mut saved = std::mem::take(&mut self.context.saved_registers);
        saved.clear();
        saved.extend((0..self.context.arity).map(|index| self.register(index)));
        self.context.saved_registers = saved;
        let idle = self.spare_context.take().unwrap_or_else(|| self.no_goal());
        let mut context = std::mem::replace(&mut self.context, idle);
        self.protect_environments(&mut context);
        context
    }

    /// Keeps other goals' environments above those of `context`, which is switched out.
    pub(super) fn protect_environments(&mut self, context: &mut Context) {
        let section = &self.sections[self.height(context)];
        let protected = self.choices_of(section).choice(context.level).environment_top.max(section.protected);
        context.environment_extent = context.environment.max(protected);
        *self.environment_extents.entry(context.environment_extent).or_default() += 1;
    }

    /// There must be no current goal.
    pub fn switch_in(&mut self, context: Context) {
        self.spare_context = Some(std::mem::replace(&mut self.context, context));
        match self.environment_extents.get_mut(&self.context.environment_extent) {
            Some(count @ 2..) => *count -= 1,
            _ => drop(self.environment_extents.remove(&self.context.environment_extent)),
        }
        for index in 0..self.context.saved_registers.len() {
            self.set_register(index, self.context.saved_registers[index]);
        }
    }

    /// Discards the current goal's sections and heap, without touching any variable.
    pub fn end_goal(&mut self) {
        self.deactivate();
        while !self.context.sections.is_empty() {
            self.discard_last_section();
        }
        self.context = self.no_goal();
    }

    /// There must be no goal on the stacks.
    pub fn enter_space(&mut self, team: TeamId) {
        self.space = self.world.spaces[team].clone();
        (self.memory, self.context, self.spare_context) = (self.space.base(), self.no_goal(), None);
    }

    /// Forgets every goal. The caller drops their contexts.
    pub fn clear(&mut self) {
        self.context = self.no_goal();
        self.sections.clear();
        self.known_needs.clear();
        self.recent_tables.fill(None);
        self.woken.clear();
        (self.standing_marker, self.spare_part) = (None, None);
        self.interrupted_neck = None;
        self.section_indexes.clear();
        self.environment_extents.clear();
        (self.is_active, self.garbage_sections, self.shallow) = (false, 0, None);
        for stack in [&mut self.environment_stack, &mut self.choice_stack, &mut self.trail_stack] {
            stack.trim(0);
        }
    }

    fn no_goal(&self) -> Context {
        Context::new(Heap::new(self.space.clone(), 0), 0)
    }
}
