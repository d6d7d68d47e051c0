//! Code for `is/2` and the comparisons: an instruction for each operation, over registers.

use super::generator::Generator;
use super::ir::Expr;
use crate::arith::Function;
use crate::code::{Instr, Jump, Operand, Orders};

/// The function that `expr` applies, if an instruction can apply it.
fn operation(expr: &Expr) -> Option<(Function, &[Expr])> {
    let Expr::Compound(functor, args) = expr else { return None };
    Function::lookup(*functor).filter(|_| args.len() <= 2).map(|function| (function, &args[..]))
}

impl Generator<'_> {
    pub fn evaluate_into(&mut self, target: &Expr, expr: &Expr) {
        match *target {
            Expr::Var(var) if self.is_new(var) && !expr.contains(var) => {
                self.evaluate(expr, |generator| generator.define_anyway(var));
            }
            _ => {
                let result = self.evaluate(expr, Generator::temporary);
                self.get(result, target);
            }
        }
    }

    pub fn compare_values(&mut self, orders: Orders, left: &Expr, right: &Expr, otherwise: Jump) -> Instr {
        match (left.small_int(), right.small_int()) {
            (_, Some(right)) => Instr::CompareInt { orders, left: self.values(&[left])[0], right, otherwise },
            (Some(_), None) => self.compare_values(orders.mirrored(), right, left, otherwise),
            (None, None) => {
                let values = self.values(&[left, right]);
                Instr::CompareValues { orders, left: values[0], right: values[1], otherwise }
            }
        }
    }

    /// Instructions evaluate any term that they find, so only operations need code of their own.
    fn values(&mut self, exprs: &[&Expr]) -> Vec<Operand> {
        self.operands(exprs, |generator, expr| match operation(expr) {
            Some(_) => generator.evaluate(expr, Generator::temporary),
            None => generator.put(expr),
        })
    }

    fn evaluate(&mut self, expr: &Expr, place: impl FnOnce(&mut Self) -> Operand) -> Operand {
        let (function, args) =
            operation(expr).map_or((None, std::slice::from_ref(expr)), |(f, args)| (Some(f), args));
        let immediate = args.get(1).and_then(Expr::small_int);
        let needed: Vec<&Expr> = args.iter().take(if immediate.is_some() { 1 } else { 2 }).collect();
        let values = self.values(&needed);
        let to = place(self);
        self.asm.emit(match (function, &values[..], immediate) {
            (Some(Function::Add), &[left], Some(right)) => Instr::AddInt { to, left, right },
            (Some(Function::Subtract), &[left], Some(right)) if right != 0 => {
                Instr::AddInt { to, left, right: -right }
            }
            (Some(function), &[left], Some(right)) => Instr::BinaryInt { function, to, left, right },
            (Some(Function::Add), &[left, right], _) => Instr::Add { to, left, right },
            (Some(Function::Subtract), &[left, right], _) => Instr::Subtract { to, left, right },
            (Some(Function::Multiply), &[left, right], _) => Instr::Multiply { to, left, right },
            (Some(function), &[left, right], _) => Instr::Binary { function, to, left, right },
            (Some(function), _, _) => Instr::Unary { function, to, from: values[0] },
            (None, _, _) => Instr::Evaluate { to, from: values[0] },
        });
        to
    }
}
