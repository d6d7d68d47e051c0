//! Arithmetic constraints whose variables turn out to be integers run as plain arithmetic. The stored clause stays
//! as the user wrote it.

use super::Lowering;
use super::branch::arm;
use crate::compiler::ir::{Entry, Goal, Step};
use crate::terms::{Atom, Cell, Functor, Tag, atoms};

/// A larger constraint is left to the solver.
const MAX_NODES: usize = 32;

/// The comparison that the constraint `name` is on integers.
pub(super) fn comparison(name: &str) -> Option<Atom> {
    Some(match name {
        "#=" => atoms::ARITH_EQUAL,
        "#\\=" => atoms::ARITH_NOT_EQUAL,
        "#<" => atoms::LESS,
        "#=<" => atoms::AT_MOST,
        "#>" => atoms::GREATER,
        "#>=" => atoms::AT_LEAST,
        _ => return None,
    })
}

impl Lowering<'_> {
    pub(super) fn constraint(
        &mut self,
        functor: Functor,
        comparison: Atom,
        sides: [Cell; 2],
        steps: &mut Vec<Step>,
    ) {
        let mut arms = Vec::new();
        let [left, right] = sides;
        let assignment = [(left, right), (right, left)].into_iter().find(|&(result, value)| {
            comparison == atoms::ARITH_EQUAL
                && result.is(Tag::Ref)
                && !self.terms().variables(value).contains(&result)
        });
        if let Some((result, value)) = assignment
            && let Some(mut tests) = self.tests_for_evaluating(&[value])
        {
            tests.push(self.term.compound(Atom::new("var"), &[result]));
            arms.push((tests, self.term.compound(atoms::IS, &[result, value])));
        }
        if let Some(tests) = self.tests_for_evaluating(&sides) {
            arms.push((tests, self.term.compound(comparison, &sides)));
        }
        let mut arms: Vec<_> = arms
            .into_iter()
            .map(|(tests, goal)| {
                let both = |rest, test| self.term.compound(atoms::COMMA, &[test, rest]);
                let condition = tests.into_iter().rfold(atoms::TRUE.into(), both);
                let mut arm = self.committing_arm(condition);
                self.opaque(goal, &mut arm.body);
                arm
            })
            .collect();
        let mut general = Vec::new();
        let args = sides.iter().map(|&side| self.expr(side, &mut general)).collect();
        general.push(Goal::Call(self.linker.procedure(functor), args).into());
        if arms.is_empty() {
            return steps.extend(general);
        }
        arms.push(arm(Entry::Otherwise, Vec::new(), general));
        steps.push(Goal::Branch(arms).into());
    }

    /// The tests after which `is/2` gives `expressions` the values that they have as constraints.
    fn tests_for_evaluating(&mut self, expressions: &[Cell]) -> Option<Vec<Cell>> {
        let (mut variables, mut guards) = (Vec::new(), Vec::new());
        let (mut pending, mut nodes_left) = (expressions.to_vec(), MAX_NODES);
        while let Some(cell) = pending.pop() {
            nodes_left = nodes_left.checked_sub(1)?;
            if cell.is(Tag::Ref) && !variables.contains(&cell) {
                variables.push(cell);
            }
            if cell.is(Tag::Ref) || cell.is(Tag::Int) {
                continue;
            }
            let call = self.terms().compound(cell)?;
            let args: Vec<Cell> = self.terms().args(call).collect();
            match (call.name().text(), &args[..]) {
                ("+" | "-" | "*" | "min" | "max", [_, _]) | ("-" | "abs", [_]) => {}
                ("//" | "div" | "mod" | "rem" | "^", [_, second])
                    if second.as_int().is_some_and(|value| value > 0) => {}
                ("//" | "div" | "mod" | "rem", &[_, divisor]) => {
                    guards.push((atoms::ARITH_NOT_EQUAL, divisor))
                }
                ("^", &[_, exponent]) => guards.push((atoms::AT_LEAST, exponent)),
                _ => return None,
            }
            pending.extend(args);
        }
        // Inner guards come first, since an outer one evaluates what they protect.
        let mut tests: Vec<Cell> =
            variables.iter().map(|&variable| self.term.compound(atoms::INTEGER, &[variable])).collect();
        tests.extend(
            guards.iter().rev().map(|&(name, operand)| self.term.compound(name, &[operand, Cell::int(0)])),
        );
        Some(tests)
    }
}
