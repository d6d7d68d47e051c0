//! What the running goal can still reach: terms for the collector, and code for the program.

use std::ops::Range;

use fixedbitset::FixedBitSet;

use super::Machine;
use super::raw::Base;
use super::stack::CHOICE;
use crate::code::{Instr, Operand, Pc, each_live_slot};
use crate::program::Cursor;
use crate::terms::CELL;

/// Erased clauses are left alone until they take this much, or as much as the stacks that must be searched.
const ERASED_BYTES: usize = 1 << 20;

/// A choice point of the running goal.
#[derive(Clone, Copy)]
pub struct ChoiceRef {
    pub choices: Base,
    pub level: usize,
    /// Which of the goal's sections it is in.
    pub rank: usize,
}

impl ChoiceRef {
    pub fn registers(self) -> Range<usize> {
        self.choices.choice(self.level).previous..self.level - CHOICE
    }
}

impl Machine {
    /// The choice points from the newest down to the one at `lowest`.
    pub(super) fn choices_down_to(&self, lowest: usize) -> impl Iterator<Item = ChoiceRef> {
        self.context.sections.iter().enumerate().rev().flat_map(move |(rank, &id)| {
            let section = &self.sections[self.section_index(id)];
            let choices = self.choices_of(section);
            std::iter::successors(Some(section.top()), move |&level| Some(choices.choice(level).previous))
                .take_while(move |&level| level > section.marker && level >= lowest)
                .map(move |level| ChoiceRef { choices, level, rank })
        })
    }

    /// Visits each way in which an environment can be resumed, from now or from those choice points.
    fn each_continuation(&self, lowest: usize, mut visit: impl FnMut(usize, Pc)) {
        let base = self.context.base_environment;
        let mut seen = FixedBitSet::with_capacity((self.environment_top() - base) / CELL + 1);
        let saved = self.choices_down_to(lowest).map(|at| at.choices.choice(at.level));
        let current = (self.context.environment, self.context.continuation);
        for (mut environment, mut continuation) in
            std::iter::once(current).chain(saved.map(|c| (c.environment, c.continuation)))
        {
            while environment > base {
                visit(environment, continuation);
                if seen.put((environment - base) / CELL) {
                    break;
                }
                (environment, continuation) = self.environment_stack.base().shifted(environment).caller();
            }
        }
    }

    /// The live environment slots, as cells above `base_environment`.
    pub(super) fn live_environment_slots(&self, lowest: usize) -> FixedBitSet {
        let base = self.context.base_environment;
        let mut slots = FixedBitSet::with_capacity((self.environment_top() - base) / CELL);
        self.each_continuation(lowest, |environment, continuation| {
            let top = (environment - base) / CELL - Operand::ENVIRONMENT_HEADER;
            match self.interruption(environment, continuation) {
                Some(interruption) => interruption.live_slots().for_each(|slot| slots.insert(top - 1 - slot)),
                None => each_live_slot(continuation, |slot| slots.insert(top - 1 - slot)),
            }
        });
        slots
    }

    pub fn should_reclaim_clauses(&self) -> bool {
        let allowance = if self.world.options.stress { 0 } else { ERASED_BYTES.max(self.stack_bytes()) };
        self.program().erased_bytes() > 2 * self.unreclaimed_bytes + allowance
    }

    /// Frees the erased clauses that the running goal cannot reach. It must be at a safe point. No other goal may
    /// know of a clause born after the generation `shared_until`; without one, no other goal may exist.
    pub fn reclaim_clauses(&mut self, shared_until: Option<u64>) {
        self.sync_section();
        let mut code = vec![self.context.pc.address(), self.context.continuation.address()];
        let mut note = |pc: Pc| {
            if code.last() != Some(&pc.address()) {
                code.push(pc.address());
            }
        };
        self.each_continuation(0, |environment, continuation| {
            note(
                self.interruption(environment, continuation)
                    .map_or(continuation, |interrupted| interrupted.pc),
            )
        });
        let mut searches = Vec::new();
        for at in self.choices_down_to(0) {
            let choice = at.choices.choice(at.level);
            note(choice.alternative);
            if matches!(choice.alternative.instr(), Instr::NextClause) {
                let cursor = at.registers().end - Cursor::CELLS * CELL;
                searches.push(Cursor::from_cells(|index| at.choices.cell(cursor + index * CELL)).generation);
            }
        }
        code.sort_unstable();
        searches.sort_unstable();
        self.program().reclaim(&searches, &code, shared_until);
        self.world.count_reclamation();
        self.unreclaimed_bytes = self.program().erased_bytes();
    }
}
