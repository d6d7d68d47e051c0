//! Lowering conjunctions and the goals that are compiled in line.

use super::{Lowering, MAX_GOALS, MAX_NESTING};
use crate::arith;
use crate::code::{Kinds, MAX_PREDICATE_ARITY, Orders};
use crate::compiler::ir::{Expr, Goal, Step, Var};
use crate::terms::{Cell, Functor, atoms};

/// The level of a body that is known to hold no cut.
const NO_CUTS: Var = Var::MAX;
const TICKS_PER_OPERATION: u32 = 10;

impl Lowering<'_> {
    /// Appends the steps of `body`, whose cuts go back to `level`.
    pub(super) fn body(&mut self, body: Cell, level: Var, steps: &mut Vec<Step>) {
        if self.nesting == MAX_NESTING && level == NO_CUTS {
            return self.meta_call(body, steps);
        } else if self.nesting == MAX_NESTING {
            let body = self.in_module(body);
            let body = self.expr(body, steps);
            return steps.push(self.interpret(body, level));
        }
        self.nesting += 1;
        let mut pending = vec![body];
        while let Some(goal) = pending.pop().filter(|_| self.goals <= MAX_GOALS) {
            self.goals += 1;
            match self.terms().matching(goal, atoms::COMMA) {
                Some([first, second]) => pending.extend([second, first]),
                None => match self.with_ground_cases(goal) {
                    Some(cases) => pending.push(cases),
                    None => self.goal(goal, level, steps),
                },
            }
        }
        self.nesting -= 1;
    }

    /// As `call(Goal)` would run it.
    pub(super) fn opaque(&mut self, goal: Cell, steps: &mut Vec<Step>) {
        match self.terms().inspect_body(goal) {
            Some(body) if body.has_cut => {
                let level = self.new_var();
                steps.push(Goal::GetLevel(level).into());
                self.body(goal, level, steps);
            }
            Some(_) => self.body(goal, NO_CUTS, steps),
            None => self.meta_call(goal, steps),
        }
    }

    pub(super) fn meta_call(&mut self, goal: Cell, steps: &mut Vec<Step>) {
        let goal = self.in_module(goal);
        let goal = self.expr(goal, steps);
        steps.push(self.library_call("call", vec![goal]));
    }

    fn goal(&mut self, goal: Cell, level: Var, steps: &mut Vec<Step>) {
        let callable = self.terms().callable(goal).filter(|callable| callable.arity() <= MAX_PREDICATE_ARITY);
        let Some(callable) = callable else { return self.meta_call(goal, steps) };
        let functor = callable.functor;
        let args: Vec<Cell> = self.terms().args(callable).collect();
        match (functor.name().text(), &args[..]) {
            ("true", []) => {}
            ("fail" | "false", []) => steps.push(Goal::Fail.into()),
            ("!", []) => steps.push(Goal::Cut(Expr::Var(level)).into()),
            (";" | "|" | "->" | "*->", [_, _]) => self.disjunction(goal, level, steps),
            ("&" | "&!", [_, _]) => self.parallel(goal, steps),
            ("=>", &[condition, then]) => self.graph_expression(condition, then, level, steps),
            ("$shown_as", &[goal, _]) => self.opaque(goal, steps),
            ("\\+", &[goal]) => self.if_then_else(goal, atoms::FAIL.into(), atoms::TRUE.into(), steps),
            ("once", &[goal]) => self.if_then_else(goal, atoms::TRUE.into(), atoms::FAIL.into(), steps),
            ("ignore", &[goal]) if !self.linker.is_redefined(functor) => {
                self.if_then_else(goal, atoms::TRUE.into(), atoms::TRUE.into(), steps);
            }
            ("forall", &[generator, test]) if !self.linker.is_redefined(functor) => {
                let generator = self.term.compound(atoms::CALL, &[generator]);
                let violated = self.term.compound(atoms::NOT, &[test]);
                let counterexample = self.term.compound(atoms::COMMA, &[generator, violated]);
                self.if_then_else(counterexample, atoms::FAIL.into(), atoms::TRUE.into(), steps);
            }
            ("\\=", &[left, right]) => {
                let unification = self.term.compound(atoms::EQUAL, &[left, right]);
                self.if_then_else(unification, atoms::FAIL.into(), atoms::TRUE.into(), steps);
            }
            ("findall", &[template, goal, results]) => self.findall(template, goal, results, steps),
            ("call", &[goal]) if self.terms().inspect_body(goal).is_some_and(|body| !body.has_variable) => {
                self.opaque(goal, steps);
            }
            (":", [_, _]) => self.meta_call(goal, steps),
            _ if self.linker.qualifies_arguments(functor) => self.meta_call(goal, steps),
            _ => {
                let known = self.variables;
                let args: Vec<Expr> = args.iter().map(|&arg| self.expr(arg, steps)).collect();
                let goal = match (functor.name().text(), &args[..]) {
                    // An index that is new here is to be enumerated, which the predicate does faster.
                    ("arg", &[Expr::Var(index), _, _]) if index < known => Goal::Argument(args),
                    _ => self.primitive(functor, args),
                };
                if let (Goal::Is(a, b) | Goal::CompareValues(_, a, b), true) = (&goal, self.settings.ticks) {
                    let operations = (operations(a) + operations(b)).max(1);
                    steps.push(Goal::Tick(operations * TICKS_PER_OPERATION).into());
                }
                steps.push(goal.into());
            }
        }
    }

    fn primitive(&mut self, functor: Functor, args: Vec<Expr>) -> Goal {
        let name = functor.name().text();
        match &args[..] {
            [a, b] if name == "=" => return Goal::Unify(a.clone(), b.clone()),
            [a, b] if !has_effect(a) && !has_effect(b) => {
                if name == "is" {
                    return Goal::Is(a.clone(), b.clone());
                } else if let Some(orders) = Orders::of_value_comparison(name) {
                    return Goal::CompareValues(orders, a.clone(), b.clone());
                }
            }
            _ => {}
        }
        let in_library = self.linker.in_library();
        match (name, &args[..]) {
            (_, [a, b]) if let Some(orders) = term_comparison(name) => {
                Goal::CompareTerms(orders, a.clone(), b.clone())
            }
            (_, [a]) if let Some(kinds) = type_test(name).filter(|_| !self.linker.is_redefined(functor)) => {
                Goal::TypeTest(kinds, a.clone())
            }
            ("$get_level", [Expr::Var(var)]) if in_library => Goal::GetLevel(*var),
            ("$cut", [level]) if in_library => Goal::Cut(level.clone()),
            ("$caught", [Expr::Var(var)]) if in_library => Goal::Caught(*var),
            ("$leave_catch", []) if in_library => Goal::LeaveCatch,
            ("arg", [index, _, _]) if index.small_int().is_some() => {
                self.primitive(Functor::new(atoms::INDEXED_ARG, 3), args)
            }
            _ => match self.linker.inline_builtin(functor) {
                Some(builtin) => Goal::Inline(functor, builtin, args),
                None => Goal::Call(self.linker.procedure(functor), args),
            },
        }
    }
}

/// Whether evaluating it reads a clock or the random generator, and so must wait its turn.
fn has_effect(expr: &Expr) -> bool {
    match expr {
        Expr::Const(cell) => cell.as_atom().is_some_and(|name| arith::is_effect(Functor::new(name, 0))),
        Expr::Compound(functor, args) => arith::is_effect(*functor) || args.iter().any(has_effect),
        Expr::Var(_) | Expr::Float(_) => false,
    }
}

fn operations(expr: &Expr) -> u32 {
    let Expr::Compound(_, args) = expr else { return 0 };
    1 + args.iter().map(operations).sum::<u32>()
}

fn term_comparison(name: &str) -> Option<Orders> {
    Some(match name {
        "@<" => Orders::LESS,
        "@=<" => Orders::AT_MOST,
        "==" => Orders::EQUAL,
        "\\==" => Orders::DIFFERENT,
        "@>=" => Orders::AT_LEAST,
        "@>" => Orders::GREATER,
        _ => return None,
    })
}

fn type_test(name: &str) -> Option<Kinds> {
    Some(match name {
        "var" => Kinds::VAR,
        "nonvar" => Kinds::NONVAR,
        "atom" => Kinds::ATOM,
        "number" => Kinds::NUMBER,
        "integer" => Kinds::INTEGER,
        "float" => Kinds::FLOAT,
        "atomic" => Kinds::ATOMIC,
        "compound" => Kinds::COMPOUND,
        "callable" => Kinds::CALLABLE,
        "string" => Kinds::STRING,
        _ => return None,
    })
}
