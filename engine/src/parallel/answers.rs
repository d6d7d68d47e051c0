//! What a task does with an answer: hand it over, memo it, or show it.

use super::agent::{Agent, Turn};
use super::link::{Memo, Phase, Report, Urgency};
use super::pool::Outcome;
use super::task::{Rest, Task};
use crate::budget::Charge;
use crate::builtins::answer_text;
use crate::events::EventKind;
use crate::outcome::Answer;
use crate::program::Confinement;
use crate::terms::{CELL, Cell};
use crate::value::Value;

/// What a memoed answer takes besides its terms and bindings.
pub const MEMO_BYTES: usize = 128;

impl Agent {
    pub(super) fn answer(&mut self, task: &mut Task) -> Turn {
        let residue = if task.link.is_none() { self.machine.residual_goals() } else { Some(Vec::new()) };
        let Some(residue) = residue else { return Turn::Continue };
        let more = self.machine.has_choices() && (task.link.is_some() || self.may_have_more(task));
        self.machine.fail();
        task.answers += 1;
        let Some(link) = task.link.clone() else {
            let answer = self.show_answer(more, &residue);
            self.machine.record(|| EventKind::Answer { goal: 0, text: answer.text.clone(), more });
            return self
                .give_answer(task, Outcome::Answer { answer, has_cleanups: self.machine.has_cleanups() });
        };
        let job = &link.job;
        if self.machine.is_tracing() {
            let text = self.machine.slot_text(job.site, job.slot, &job.arguments);
            self.machine.record(|| EventKind::Answer { goal: job.id, text, more });
        }
        self.pass_over_others();
        if more && job.family.is_some() {
            self.machine.leave_family();
        }
        if job.memoed && (more || task.answers > 1) {
            let memo = Report::Memo(self.memo(task));
            if !more {
                task.last_answer = Some(memo);
                return self.end(task, Some(Report::Exhausted));
            }
            // Until its owner asks for more, looking for it is speculation.
            self.set_urgency(task, Urgency::SPECULATIVE);
            (task.is_at_answer, task.has_speculated) = (true, false);
            link.tell_owner(&self.pool, |state| {
                state.reports.push_back(memo);
                state.urgency = Urgency::SPECULATIVE;
            });
            return Turn::Yield;
        }
        // Unoptimised, a goal's section stays until backtracking comes back to it. That would put off a cleanup.
        let more = more
            || self.world.options.without.shallow
                && !job.memoed
                && job.family.is_none()
                && self.world.program.confinement() == Confinement::Nothing;
        let bindings = self.machine.withdraw_bindings();
        task.rest =
            Rest::Quiet { withdrawn: if more { bindings.clone() } else { Vec::new() }, may_wake: false };
        let report = Report::Answer { bindings, heap: Box::new(self.machine.context.heap.take()), more };
        if !more {
            return self.end(task, Some(report));
        }
        link.tell_owner(&self.pool, |state| {
            state.reports.push_back(report);
            (state.phase, state.awaits_redo, state.work) = (Phase::Quiet, true, task.work);
        });
        Turn::Yield
    }

    fn memo(&mut self, task: &Task) -> Memo {
        let mut bindings = self.machine.outer_bindings();
        let terms = self.machine.copy_own_parts(&mut bindings);
        let mut charge = Charge::new(&self.world.budget);
        charge.set(MEMO_BYTES + terms.bytes() + bindings.len() * 2 * CELL);
        self.machine.stats.answers_memoed += 1;
        self.machine.record(|| EventKind::Memo {
            goal: task.id,
            index: task.answers - 1,
            cells: terms.cells().len(),
        });
        Memo { bindings, terms, _charge: charge }
    }

    fn show_answer(&self, more: bool, residue: &[Cell]) -> Answer {
        let terms = self.machine.terms();
        let names = self.pool.variable_names().into_iter();
        let values =
            terms.compound(self.machine.context.goal).into_iter().flat_map(|variables| terms.args(variables));
        let named: Vec<(String, Cell)> = names.zip(values).collect();
        let name_variable = |variable: Cell| match named.iter().find(|(_, value)| *value == variable) {
            Some((name, _)) => name.clone(),
            None => format!("_G{}", self.machine.variable_number(variable)),
        };
        let shown = named.iter().filter(|(name, _)| !name.starts_with('_'));
        let bindings =
            shown.map(|(name, value)| (name.clone(), Value::new(terms, *value, name_variable))).collect();
        let residual_goals = residue.iter().map(|&goal| Value::new(terms, goal, name_variable)).collect();
        Answer { text: answer_text(&self.machine, &named, residue), bindings, residual_goals, more }
    }
}
