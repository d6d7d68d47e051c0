//! Lowering `&` and conditional graph expressions.

use rustc_hash::FxHashMap;

use super::branch::arm;
use super::{Lowering, MAX_GOALS};
use crate::code::Site;
use crate::compiler::ir::{Conjunction, Entry, Expr, Goal, Step, Var};
use crate::compiler::ports::shown_as;
use crate::terms::{Atom, Cell, atoms};

/// Goals beyond this many form a nested conjunction.
const MAX_WIDTH: usize = 256;

impl Lowering<'_> {
    /// The goals of `A & B & ...`. Those of `'&!'` are held to the one answer that it declares.
    fn parallel_goals(&mut self, conjunction: Cell) -> Option<Vec<Cell>> {
        let name = self.terms().compound(conjunction).filter(|compound| compound.arity() == 2)?.name();
        if name != atoms::AMPERSAND && name != atoms::AMPERSAND_CUT {
            return None;
        }
        let (mut goals, mut rest) = (Vec::new(), conjunction);
        while let Some([first, others]) =
            self.terms().matching(rest, name).filter(|_| goals.len() < MAX_WIDTH)
        {
            goals.push(first);
            rest = others;
        }
        goals.push(rest);
        if name == atoms::AMPERSAND_CUT {
            for goal in &mut goals {
                let (once, shown) =
                    (self.term.compound(atoms::ONCE, &[*goal]), shown_as(self.terms(), *goal));
                *goal = self.term.compound(atoms::SHOWN_AS, &[once, shown]);
            }
        }
        Some(goals)
    }

    pub(super) fn parallel(&mut self, conjunction: Cell, steps: &mut Vec<Step>) {
        let is_deterministic = self.terms().matching::<2>(conjunction, atoms::AMPERSAND_CUT).is_some();
        let goals = self.parallel_goals(conjunction).expect("the caller saw the operator");
        if self.settings.sequential {
            return goals.into_iter().for_each(|goal| self.opaque(goal, steps));
        }
        let mut variables: Vec<(Cell, Vec<usize>)> = Vec::new();
        let mut indexes = FxHashMap::default();
        for (slot, &goal) in goals.iter().enumerate() {
            for variable in self.terms().variables(goal) {
                let index = *indexes.entry(variable).or_insert(variables.len());
                if index == variables.len() {
                    variables.push((variable, Vec::new()));
                }
                variables[index].1.push(slot);
            }
        }
        if variables.len() > MAX_GOALS {
            self.goals = MAX_GOALS + 1;
            return;
        }
        let mut conjunction = Conjunction {
            framed: Vec::new(),
            unframed: Vec::new(),
            may_pop: !self.settings.without_lpco,
            last_goal: (goals.last().and_then(|&last| self.terms().callable(shown_as(self.terms(), last))))
                .map_or(Site::UNKNOWN_GOAL, |last| last.functor),
            is_deterministic,
            templates: Vec::new(),
            variables: Vec::new(),
            file: self.origin.and_then(|origin| origin.file),
            line: self.origin.map_or(0, |origin| origin.line),
        };
        for (slot, &goal) in goals.iter().enumerate() {
            let own: Vec<Cell> = variables.iter().filter(|v| v.1.contains(&slot)).map(|v| v.0).collect();
            let (qualified, shown) = (self.in_module(goal), shown_as(self.terms(), goal));
            let labelled = if qualified == goal {
                goal
            } else {
                self.term.compound(atoms::SHOWN_AS, &[qualified, shown])
            };
            conjunction.templates.push(self.template(labelled, &own));
            let mut framed = Vec::new();
            if slot + 1 < goals.len() {
                self.opaque(goal, &mut framed);
            } else {
                self.opaque(goal, &mut conjunction.unframed);
                self.second_copy(goal, &mut framed);
            }
            conjunction.framed.push(framed);
        }
        for (variable, slots) in variables {
            conjunction.variables.push((self.var(variable), self.name_of(variable), slots));
        }
        steps.push(Goal::Parallel(Box::new(conjunction)).into());
    }

    /// Compiling nested conjunctions twice at every level would take exponential space.
    fn second_copy(&mut self, goal: Cell, steps: &mut Vec<Step>) {
        match self.terms().inspect_body(goal) {
            Some(body) if body.depth <= 3 && self.nesting <= 4 => self.opaque(goal, steps),
            _ => self.meta_call(goal, steps),
        }
    }

    fn name_of(&self, variable: Cell) -> Option<Atom> {
        let names = &self.origin?.variable_names;
        names.iter().find(|named| self.terms().deref(named.1) == variable).map(|named| named.0)
    }

    /// `( Condition => A & B )`, or `( Condition => A & B ; Else )`.
    pub(super) fn graph_expression(
        &mut self,
        condition: Cell,
        then: Cell,
        level: Var,
        steps: &mut Vec<Step>,
    ) {
        let explicit = self.terms().matching(then, atoms::SEMICOLON);
        if explicit.is_none() && self.settings.sequential && self.only_tests_independence(condition) {
            return self.opaque(then, steps);
        }
        let mut arms = vec![self.committing_arm(condition), arm(Entry::Otherwise, Vec::new(), Vec::new())];
        if self.settings.ports {
            let line = Cell::int(self.origin.map_or(0, |origin| origin.line).into());
            arms[1].body.push(self.library_call("$unmet_port", vec![Expr::Const(line)]));
        }
        if let Some([parallel, otherwise]) = explicit {
            self.body(parallel, level, &mut arms[0].body);
            self.body(otherwise, level, &mut arms[1].body);
        } else {
            self.opaque(then, &mut arms[0].body);
            for goal in self.parallel_goals(then).unwrap_or(vec![then]) {
                self.second_copy(goal, &mut arms[1].body);
            }
        }
        steps.push(Goal::Branch(arms).into());
    }

    /// The sequential baseline must not pay for tests that only parallelism needs.
    fn only_tests_independence(&self, mut condition: Cell) -> bool {
        let is_test = |goal| {
            let goal = self.terms().matching(goal, atoms::TRACED).map_or(goal, |[_, shown, _]| shown);
            self.terms().compound(goal).is_some_and(|test| {
                matches!((test.name().text(), test.arity()), ("ground", 1) | ("indep", 2))
                    && !self.linker.is_redefined(test.functor)
            })
        };
        while let Some([first, rest]) = self.terms().matching(condition, atoms::COMMA) {
            if !is_test(first) {
                return false;
            }
            condition = rest;
        }
        is_test(condition)
    }
}
