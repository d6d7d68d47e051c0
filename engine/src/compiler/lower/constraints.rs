//! Arithmetic constraints whose variables turn out to be integers run as plain arithmetic. The stored clause stays
//! as the user wrote it.

use super::Lowering;
use crate::terms::{Atom, Cell, Tag, atoms};

/// A larger constraint is left to the solver.
const MAX_NODES: usize = 32;

impl Lowering<'_> {
    /// If `goal` is one of the six relations: its name, the comparison that it is on integers, and its sides.
    fn as_constraint(&self, goal: Cell) -> Option<(Atom, Atom, [Cell; 2])> {
        let call = self.terms().compound(goal).filter(|call| call.arity() == 2)?;
        let comparison = match call.name().text() {
            "#=" => atoms::ARITH_EQUAL,
            "#\\=" => atoms::ARITH_NOT_EQUAL,
            "#<" => atoms::LESS,
            "#=<" => atoms::AT_MOST,
            "#>" => atoms::GREATER,
            "#>=" => atoms::AT_LEAST,
            _ => return None,
        };
        let sides = [0, 1].map(|index| self.terms().arg(call, index));
        (!self.linker.is_redefined(call.functor)).then_some((call.name(), comparison, sides))
    }

    /// What to compile instead of a constraint, or of an if-then-else that tests one.
    pub(super) fn with_ground_cases(&mut self, goal: Cell) -> Option<Cell> {
        match self.terms().matching(goal, atoms::SEMICOLON) {
            Some([first, otherwise]) => {
                self.tested_constraint(self.terms().matching(first, atoms::ARROW)?, otherwise)
            }
            None => self.posted_constraint(goal),
        }
    }

    fn posted_constraint(&mut self, goal: Cell) -> Option<Cell> {
        let (name, comparison, sides @ [left, right]) = self.as_constraint(goal)?;
        let all_known = self.tests_for_evaluating(&sides)?;
        let mut cases = self.solver_call(name, sides);
        let assignment = [(left, right), (right, left)].into_iter().find(|&(result, value)| {
            comparison == atoms::ARITH_EQUAL
                && result.is(Tag::Ref)
                && !self.terms().variables(value).contains(&result)
        });
        let is_first_occurrence = assignment.is_some_and(|(result, _)| !self.numbers.contains_key(&result));
        if !is_first_occurrence {
            let compared = self.term.compound(comparison, &sides);
            cases = self.case(all_known, compared, cases);
        }
        if let Some((result, value)) = assignment {
            let mut tests = self.tests_for_evaluating(&[value])?;
            if !is_first_occurrence {
                let is_unbound = self.term.compound(Atom::new("var"), &[result]);
                tests = self.term.compound(atoms::COMMA, &[tests, is_unbound]);
            }
            let evaluated = self.term.compound(atoms::IS, &[result, value]);
            cases = self.case(tests, evaluated, cases);
        }
        Some(cases)
    }

    /// Finds the outcome first and branches on it afterwards, so that only the solver's case needs a choice point.
    fn tested_constraint(&mut self, [condition, then]: [Cell; 2], otherwise: Cell) -> Option<Cell> {
        let (name, comparison, sides) = self.as_constraint(condition)?;
        let all_known = self.tests_for_evaluating(&sides)?;
        let outcome = self.term.var();
        let [no, yes] = [0, 1].map(|value| self.term.compound(atoms::EQUAL, &[outcome, Cell::int(value)]));
        let (compared, solved) = (self.term.compound(comparison, &sides), self.solver_call(name, sides));
        let (compared, solved) = (self.case(compared, yes, no), self.case(solved, yes, no));
        let holds = self.term.compound(Atom::new("=="), &[outcome, Cell::int(1)]);
        let steps = [self.case(all_known, compared, solved), self.case(holds, then, otherwise)];
        Some(self.term.compound(atoms::COMMA, &steps))
    }

    fn solver_call(&mut self, relation: Atom, [left, right]: [Cell; 2]) -> Cell {
        self.term.compound(Atom::new("$fd_relate"), &[relation.into(), left, right])
    }

    fn case(&mut self, condition: Cell, then: Cell, otherwise: Cell) -> Cell {
        let first = self.term.compound(atoms::ARROW, &[condition, then]);
        self.term.compound(atoms::SEMICOLON, &[first, otherwise])
    }

    /// The tests after which `is/2` gives `expressions` the values that they have as constraints.
    fn tests_for_evaluating(&mut self, expressions: &[Cell]) -> Option<Cell> {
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
        Some(
            tests
                .into_iter()
                .rfold(atoms::TRUE.into(), |rest, test| self.term.compound(atoms::COMMA, &[test, rest])),
        )
    }
}
