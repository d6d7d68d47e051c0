//! What the second copy of the emulator does before each instruction. It runs only while something needs it:
//! attributed variables, a pending cleanup, or a trace of every choice point.

use std::sync::LazyLock;

use super::backtrack::Flow;
use super::{Exit, Machine};
use crate::code::{Instr, Pc};
use crate::events::{EventKind, Id, Tracing};
use crate::terms::{Atom, Cell};

static WAKE: LazyLock<Atom> = LazyLock::new(|| Atom::new("$wake"));

/// Whether a wake-up can wait until after it, because it only builds terms or goes on with a unification.
#[inline(always)]
fn only_unifies(instr: &Instr) -> bool {
    use Instr::*;
    matches!(
        instr,
        Move { .. }
            | Move2 { .. }
            | Move3 { .. }
            | Load { .. }
            | Allocate { .. }
            | Tick { .. }
            | Neck { .. }
            | PutConst { .. }
            | PutVar { .. }
            | PutVars { .. }
            | PutFloat { .. }
            | PutList { .. }
            | PutCompound { .. }
            | PutConstants { .. }
            | PutTemplate { .. }
            | GetConst { starts_goal: false, .. }
            | Unify { starts_goal: false, .. }
            | GetCompound { starts_goal: false, .. }
            | GetListVar { starts_goal: false, .. }
            | GetListValue { starts_goal: false, .. }
            | GetListConst { starts_goal: false, .. }
            | GetLevel { of_clause: true, .. }
    )
}

/// Whether the neck of a clause or of a condition cannot come after it without another try.
fn ends_guards(instr: &Instr) -> bool {
    use Instr::*;
    matches!(
        instr,
        Call { .. }
            | Execute { .. }
            | DeallocateExecute { .. }
            | Proceed
            | DeallocateProceed
            | TryGuard { .. }
            | TryElse { .. }
            | Neck { .. }
            | Fork { .. }
            | Cut { .. }
            | SoftCut { .. }
            | LeaveCatch
            | NextSlot { .. }
            | LastSlot { .. }
            | Join { .. }
            | Answer
            | Resume
    )
}

impl Machine {
    pub(super) fn needs_watching(&self) -> bool {
        self.world.has_attributes() || !self.context.cleanups.is_empty() || self.tracing == Tracing::Choices
    }

    /// What to do instead of the instruction at `pc`, if anything.
    #[inline(always)]
    pub(super) fn watch(&mut self, pc: Pc) -> Option<Flow> {
        if self.tracing == Tracing::Choices {
            self.trace_choice();
        }
        if !self.woken.is_empty() && !only_unifies(pc.instr()) {
            return Some(self.wake(pc));
        }
        if self.interrupted_neck.is_some() || !self.context.cleanups.is_empty() {
            self.watch_cut(pc)
        } else {
            None
        }
    }

    pub(super) fn wake(&mut self, pc: Pc) -> Flow {
        let entry = self.take_woken().ok().and_then(|woken| self.interrupt(pc, *WAKE, woken));
        entry.map_or_else(|| self.out_of_memory(), Flow::Goto)
    }

    #[inline(never)]
    fn watch_cut(&mut self, pc: Pc) -> Option<Flow> {
        let at = self.operands();
        match (*pc.instr(), self.interrupted_neck) {
            (Instr::GetLevel { of_clause: true, to }, Some(level)) => {
                at.set(to, Cell::count(level));
                Some(Flow::Goto(pc.next()))
            }
            (Instr::Commit, Some(level)) => self.clean_up_above(level, pc).or_else(|| {
                self.interrupted_neck = None;
                if level < self.context.guard {
                    self.context.pc = pc.next();
                    return Some(Flow::Exit(Exit::Cut(level)));
                }
                self.context.level = level;
                None
            }),
            (instr, _) => {
                self.interrupted_neck.take_if(|_| ends_guards(&instr));
                let Instr::Cut { level } = instr else { return None };
                self.clean_up_above(self.memory.deref(at.get(level)).int_value() as usize, pc)
            }
        }
    }

    /// Before the emulator backtracks.
    #[inline(always)]
    pub(super) fn watch_failure(&mut self) {
        self.woken.clear();
        self.interrupted_neck = None;
        if self.tracing == Tracing::Choices && self.shallow.is_none() {
            self.trace_choice();
            if let Some((_, Some(choice))) = self.context.traced_choices.pop() {
                self.record(|| EventKind::Branch { choice });
            }
        }
    }

    pub fn traced_choice(&self, level: usize) -> Option<Id> {
        self.context.traced_choices.iter().find(|traced| traced.0 == level)?.1
    }

    /// Brings `traced_choices` up to date with the stack.
    #[inline(never)]
    fn trace_choice(&mut self) {
        let (level, traced) = (self.context.level, &mut self.context.traced_choices);
        traced.truncate(traced.partition_point(|&(other, _)| other <= level));
        if traced.last().is_none_or(|&(newest, _)| newest < level) {
            let id = self.has_alternative(level).then(|| self.world.journal.new_id());
            self.context.traced_choices.push((level, id));
            id.into_iter().for_each(|choice| {
                self.record(|| EventKind::Choice { choice, parallel: !self.is_sequel(level) })
            });
        }
    }
}
