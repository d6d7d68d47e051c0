//! Calling a goal in the middle of a clause, where any register may be live.
//!
//! What the rest of the clause needs is saved in an environment of its own, whose continuation puts it back. A
//! shallow try becomes a choice point that has such an environment too.

use std::sync::Arc;

use super::Machine;
use super::backtrack::Flow;
use super::raw::Base;
use crate::code::{Instr, Live, Needs, Operand, Pc, Role, needs_at};
use crate::program::Cursor;
use crate::terms::{Atom, CELL, Cell, Functor};

static RESUME: [Instr; 2] = [Instr::Continuation { role: Role::Plain, live: Live(0) }, Instr::Resume];
static RESUME_ALTERNATIVE: [Instr; 1] = [Instr::ResumeAlternative];
/// Stands for the interrupted clause's own place, since its live slots have been saved.
static SAVED: [Instr; 2] = [Instr::Continuation { role: Role::Plain, live: Live(0) }, Instr::Fail];

/// The first slots of the environment. The saved terms follow them.
#[derive(Clone, Copy)]
#[repr(C, align(8))]
pub(super) struct Interruption {
    pub pc: Pc,
    /// The level to which the clause's neck would cut.
    level: usize,
    saved: usize,
}

const HEADER_SLOTS: usize = size_of::<Interruption>() / CELL;

impl Interruption {
    pub fn live_slots(self) -> std::ops::Range<usize> {
        HEADER_SLOTS..HEADER_SLOTS + self.saved
    }
}

fn slot(environment: Base, index: usize) -> Base {
    environment.shifted(((index + 1 + Operand::ENVIRONMENT_HEADER) * CELL).wrapping_neg())
}

impl Machine {
    pub(super) fn interruption(&self, environment: usize, continuation: Pc) -> Option<Interruption> {
        let environment = self.environment_stack.base().shifted(environment);
        (continuation == Pc::at(&RESUME).next()).then(|| slot(environment, HEADER_SLOTS - 1).read(0))
    }

    /// What is needed to go on at `pc`, in a clause or at the alternative of a shallow try.
    fn needs(&mut self, pc: Pc, is_alternative: bool) -> Arc<Needs> {
        let reclamations = self.world.reclamations();
        if std::mem::replace(&mut self.known_needs_since, reclamations) != reclamations {
            self.known_needs.clear();
        }
        let program = self.program();
        let arguments =
            |count| Needs { operands: (0..count).map(Operand::register).collect(), continuation: true };
        let find = || match is_alternative.then(|| *pc.jump(-1).instr()) {
            Some(Instr::TryClause { arity, .. }) => arguments(arity.into()),
            Some(Instr::FirstClause { predicate, .. }) => {
                arguments(program.numbered(predicate as usize).functor().arity() + Cursor::CELLS)
            }
            _ => needs_at(pc),
        };
        self.known_needs.entry((pc.address(), is_alternative)).or_insert_with(|| Arc::new(find())).clone()
    }

    /// Pushes an environment from which `resume` can go on at `pc`.
    fn save_for(&mut self, pc: Pc, is_alternative: bool, level: usize) -> Option<()> {
        let needs = self.needs(pc, is_alternative);
        let saved = needs.operands.len();
        let top = self.environment_top() + (Operand::ENVIRONMENT_HEADER + HEADER_SLOTS + saved) * CELL;
        self.grow_environments(top)?;
        let (at, environment) = (self.operands(), self.environment_stack.base().shifted(top));
        let continuation = if needs.continuation { self.context.continuation } else { Pc::at(&SAVED).next() };
        environment.set_caller(self.context.environment, continuation);
        slot(environment, HEADER_SLOTS - 1).write(0, Interruption { pc, level, saved });
        for (index, &operand) in needs.operands.iter().enumerate() {
            slot(environment, HEADER_SLOTS + index).write(0, at.get(operand));
        }
        (self.context.environment, self.context.continuation) = (top, Pc::at(&RESUME).next());
        Some(())
    }

    /// Calls the library's `name/1` with `argument`, and then goes on at `pc`. Returns where to go first, or `None`
    /// if there is no room.
    pub(super) fn interrupt(&mut self, pc: Pc, name: Atom, argument: Cell) -> Option<Pc> {
        let level = self.interrupted_neck.take().unwrap_or(self.context.level);
        if let Some(alternative) = self.shallow.take() {
            let clause = (self.context.environment, self.context.continuation);
            self.save_for(alternative, true, level)?;
            let (resume, continuation) = (Pc::at(&RESUME_ALTERNATIVE), self.context.continuation);
            self.push_choice(resume, continuation, 0, self.shallow_heap, self.shallow_trail)?;
            (self.context.environment, self.context.continuation) = clause;
        }
        self.save_for(pc, false, level)?;
        self.set_register(0, argument);
        Some(self.library_entry(Functor::new(name, 1)))
    }

    pub(super) fn resume(&mut self, is_alternative: bool) -> Flow {
        let environment = self.environment_stack.base().shifted(self.context.environment);
        let Interruption { pc, level, .. } = slot(environment, HEADER_SLOTS - 1).read(0);
        (self.context.environment, self.context.continuation) = environment.caller();
        let at = self.operands();
        for (index, &operand) in self.needs(pc, is_alternative).operands.iter().enumerate() {
            at.set(operand, slot(environment, HEADER_SLOTS + index).cell(0));
        }
        self.interrupted_neck = (!is_alternative).then_some(level);
        Flow::Goto(pc)
    }
}
