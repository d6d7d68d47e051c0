//! `setup_call_cleanup/3`: a choice point that holds a goal, which runs however the choice point goes.

use super::Machine;
use super::backtrack::Flow;
use super::stack::CHOICE;
use crate::code::{Instr, Pc};
use crate::program::FAIL;
use crate::terms::{Atom, CELL, Cell, Exception, Fallible, Functor};

/// The second marks a cleanup that a ball is on its way to.
static CLEAN_UP: [Instr; 2] = [Instr::CleanUp; 2];

impl Machine {
    pub fn push_cleanup(&mut self, goal: Cell) -> Fallible<()> {
        let cell = self.push_choice_here(Pc::at(&CLEAN_UP), self.context.continuation, 1);
        self.choices.write(cell.ok_or(Exception::OutOfMemory)?, goal);
        self.context.cleanups.push(self.context.level);
        self.request_poll();
        Ok(())
    }

    pub fn has_cleanups(&self) -> bool {
        !self.context.cleanups.is_empty()
    }

    /// Notes that a ball is to pass the cleanup at `level`. Returns whether that was known, so that the choice points
    /// beneath many cleanups are searched only once.
    pub(super) fn doom_cleanup(&mut self, level: usize) -> bool {
        let (choices, doomed) = (self.choices_holding(level), Pc::at(&CLEAN_UP).next());
        let was_doomed = choices.choice(level).alternative == doomed;
        choices.update_choice(level, |choice| choice.alternative = doomed);
        was_doomed
    }

    /// Before the cut at `pc`: runs the newest cleanup above `level`, if there is one, and comes back.
    pub(super) fn clean_up_above(&mut self, level: usize, pc: Pc) -> Option<Flow> {
        let cleanup = self.context.cleanups.pop_if(|cleanup| *cleanup > level)?;
        let choices = self.choices_holding(cleanup);
        choices.update_choice(cleanup, |choice| choice.alternative = Pc::at(&FAIL));
        let entry = self.interrupt(pc, Atom::new("$clean_up"), choices.cell(cleanup - CHOICE - CELL));
        Some(entry.map_or_else(|| self.out_of_memory(), Flow::Goto))
    }

    /// Failure or an exception has come back to the choice point, whose goal is in the first register.
    pub(super) fn clean_up_after_all(&mut self) -> Flow {
        self.context.cleanups.pop();
        let (name, arity) = match self.take_ball() {
            None => ("$clean_up_and_fail", 1),
            Some(Ok(ball)) => {
                self.set_register(1, ball);
                ("$clean_up_and_throw", 2)
            }
            Some(Err(_)) => return self.out_of_memory(),
        };
        Flow::Goto(self.library_entry(Functor::new(Atom::new(name), arity)))
    }
}
