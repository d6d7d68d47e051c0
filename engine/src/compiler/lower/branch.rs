//! Lowering disjunction, if-then-else and what is built from them.

use super::{Lowering, MAX_GOALS};
use crate::compiler::ir::{Arm, Entry, Expr, Goal, Step, Var};
use crate::terms::{Cell, atoms};

pub(super) fn arm(entry: Entry, condition: Vec<Step>, body: Vec<Step>) -> Arm {
    Arm { entry, condition, body, live_otherwise: Default::default() }
}

impl Lowering<'_> {
    pub(super) fn disjunction(&mut self, mut rest: Cell, level: Var, steps: &mut Vec<Step>) {
        let mut arms = Vec::new();
        while self.goals <= MAX_GOALS {
            self.goals += 1;
            let split = self
                .terms()
                .matching(rest, atoms::SEMICOLON)
                .or_else(|| self.terms().matching(rest, atoms::BAR));
            let [first, others] = split.unwrap_or([rest, atoms::FAIL.into()]);
            let arm = if let Some([condition, then]) = self.terms().matching(first, atoms::ARROW) {
                let mut arm = self.committing_arm(condition);
                self.body(then, level, &mut arm.body);
                arm
            } else if let Some([condition, then]) = self.terms().matching(first, atoms::SOFT_ARROW) {
                let own_level = self.new_var();
                let mut body = vec![Goal::GetLevel(own_level).into()];
                self.opaque(condition, &mut body);
                body.push(Goal::SoftCut(Expr::Var(own_level)).into());
                self.body(then, level, &mut body);
                arm(Entry::Choice(None), Vec::new(), body)
            } else {
                let mut body = Vec::new();
                self.body(first, level, &mut body);
                arm(if split.is_some() { Entry::Choice(None) } else { Entry::Otherwise }, Vec::new(), body)
            };
            let last = arm.entry == Entry::Otherwise;
            arms.push(arm);
            if last {
                break;
            }
            rest = others;
        }
        steps.push(Goal::Branch(arms).into());
    }

    /// `then` and `otherwise` hold no cut.
    pub(super) fn if_then_else(
        &mut self,
        condition: Cell,
        then: Cell,
        otherwise: Cell,
        steps: &mut Vec<Step>,
    ) {
        let mut arms = vec![self.committing_arm(condition), arm(Entry::Otherwise, Vec::new(), Vec::new())];
        for (arm, outcome) in arms.iter_mut().zip([then, otherwise]) {
            if outcome == atoms::FAIL.into() {
                arm.body.push(Goal::Fail.into());
            }
        }
        steps.push(Goal::Branch(arms).into());
    }

    /// The start of `Condition -> ...`, in the cheapest form that the condition allows.
    pub(super) fn committing_arm(&mut self, condition: Cell) -> Arm {
        let mut steps = Vec::new();
        self.opaque(condition, &mut steps);
        if steps.iter().all(|step| step.goal.is_test()) {
            arm(Entry::Test, steps, Vec::new())
        } else if steps.iter().all(|step| step.goal.is_guard()) {
            arm(Entry::Guard, steps, Vec::new())
        } else {
            let level = self.new_var();
            steps.push(Goal::Cut(Expr::Var(level)).into());
            arm(Entry::Choice(Some(level)), Vec::new(), steps)
        }
    }

    pub(super) fn findall(&mut self, template: Cell, goal: Cell, results: Cell, steps: &mut Vec<Step>) {
        let results = self.expr(results, steps);
        steps.push(self.library_call("$open_bag", vec![results.clone()]));
        let mut search = Vec::new();
        self.opaque(goal, &mut search);
        let template = self.expr(template, &mut search);
        search.extend([self.library_call("$add_to_bag", vec![template]), Goal::Fail.into()]);
        let collect = vec![self.library_call("$close_bag", vec![results, Expr::Const(Cell::NIL)])];
        let arms =
            vec![arm(Entry::Choice(None), Vec::new(), search), arm(Entry::Otherwise, Vec::new(), collect)];
        steps.push(Goal::Branch(arms).into());
    }
}
