//! Code that builds terms, takes them apart and passes them.

use super::generator::Generator;
use super::ir::Expr;
use super::registers::Holder;
use crate::code::{Instr, Operand};
use crate::terms::Functor;

impl Generator<'_> {
    /// Where the value of `expr` is, once built. The caller releases it.
    pub fn put(&mut self, expr: &Expr) -> Operand {
        match *expr {
            Expr::Var(var) if !self.is_new(var) => self.read(var),
            Expr::Var(var) => {
                let to = self.define(var).unwrap_or_else(|| self.temporary());
                self.asm.emit(Instr::PutVar { to, also: to });
                to
            }
            _ => self.build(expr, Generator::temporary),
        }
    }

    /// Builds a term that is no variable. Its place is chosen last, so it may be that of one of its parts.
    pub fn build(&mut self, expr: &Expr, place: impl FnOnce(&mut Self) -> Operand) -> Operand {
        let Expr::Compound(functor, args) = expr else {
            let to = place(self);
            self.asm.emit(match *expr {
                Expr::Const(value) => Instr::PutConst { to, value },
                Expr::Float(value) => Instr::PutFloat { to, value },
                _ => unreachable!("variables and compounds are handled elsewhere"),
            });
            return to;
        };
        if let Some(elements) = expr.constants() {
            let (to, length) = (place(self), elements.len() as u32);
            let parts = elements.into_iter().map(|value| Instr::ArgConst { value });
            self.emit_with_args(Instr::PutConstants { to, length }, parts.collect());
            return to;
        }
        let is_nested = |arg: &Expr| matches!(arg, Expr::Compound(..) | Expr::Float(_));
        // Variables are ordered by age, so those to the left of a nested term must be born before it.
        let last_nested = args.iter().rposition(is_nested).unwrap_or(0);
        let pinned = self.pinned.len();
        let built: Vec<Option<Operand>> = (args.iter().enumerate())
            .map(|(index, arg)| {
                let precedes = index < last_nested && matches!(*arg, Expr::Var(var) if self.is_new(var));
                let place = (is_nested(arg) || precedes).then(|| self.put(arg));
                self.pinned.extend(place);
                place
            })
            .collect();
        let parts: Vec<Instr> = (args.iter().zip(&built))
            .map(|(arg, built)| built.map_or_else(|| self.argument(arg), |from| Instr::ArgValue { from }))
            .collect();
        self.unpin(pinned);
        let to = place(self);
        match parts[..] {
            [Instr::ArgValue { from: head }, Instr::ArgValue { from: tail }] if *functor == Functor::LIST => {
                self.asm.emit(Instr::PutList { to, head, tail });
            }
            _ => self.emit_with_args(Instr::PutCompound { to, functor: *functor }, parts),
        }
        to
    }

    fn emit_with_args(&mut self, instr: Instr, args: Vec<Instr>) {
        std::iter::once(instr).chain(args).for_each(|instr| self.asm.emit(instr));
    }

    /// Releases, and returns, the places pinned since there were `count`.
    fn unpin(&mut self, count: usize) -> Vec<Operand> {
        let places = self.pinned.split_off(count);
        places.iter().for_each(|&place| self.registers.release(place));
        places
    }

    /// The places of several values at once, all released again: the next instruction must read them.
    pub fn operands(
        &mut self,
        exprs: &[&Expr],
        mut compile: impl FnMut(&mut Self, &Expr) -> Operand,
    ) -> Vec<Operand> {
        let pinned = self.pinned.len();
        for expr in exprs {
            let place = compile(self, expr);
            self.pinned.push(place);
        }
        self.unpin(pinned)
    }

    /// An argument that is a variable or a constant.
    fn argument(&mut self, arg: &Expr) -> Instr {
        match *arg {
            Expr::Var(var) if self.is_new(var) => {
                self.define(var).map_or(Instr::ArgVoid, |to| Instr::ArgVar { to })
            }
            Expr::Var(var) => Instr::ArgValue { from: self.read(var) },
            Expr::Const(value) => Instr::ArgConst { value },
            _ => unreachable!("nested terms go through a register"),
        }
    }

    /// Unifies the value at `from` with `pattern`, and releases `from`.
    pub fn get(&mut self, from: Operand, pattern: &Expr) {
        match *pattern {
            Expr::Var(var) if self.is_new(var) => {
                self.registers.release(from);
                if let Some(to) = self.define(var) {
                    self.asm.emit_move(to, from);
                }
            }
            Expr::Const(value) => {
                self.registers.release(from);
                self.asm.emit(Instr::GetConst { starts_goal: false, from, value });
            }
            Expr::Compound(functor, ref args) => self.get_compound(from, functor, args),
            _ => {
                self.pinned.push(from);
                let right = self.put(pattern);
                self.pinned.push(right);
                self.unpin(self.pinned.len() - 2);
                self.asm.emit(Instr::Unify { starts_goal: false, left: from, right });
            }
        }
    }

    fn get_compound(&mut self, from: Operand, functor: Functor, args: &[Expr]) {
        self.registers.release(from);
        let mut nested = Vec::new();
        let mut parts: Vec<Instr> = (args.iter())
            .map(|arg| match arg {
                Expr::Compound(..) | Expr::Float(_) => {
                    let to = self.temporary();
                    nested.push((to, arg));
                    Instr::ArgVar { to }
                }
                _ => self.argument(arg),
            })
            .collect();
        let in_register = |place: Operand| place.as_register().is_some();
        if functor == Functor::LIST && in_register(from) {
            for part in parts.iter_mut().filter(|part| matches!(part, Instr::ArgVoid)) {
                *part = Instr::ArgVar { to: Operand::DISCARD };
            }
        }
        let fused = match parts[..] {
            [head, Instr::ArgVar { to: tail }]
                if functor == Functor::LIST && in_register(from) && in_register(tail) =>
            {
                match head {
                    Instr::ArgVar { to: head } if in_register(head) => {
                        Some(Instr::GetListVar { starts_goal: false, from, head, tail })
                    }
                    Instr::ArgValue { from: head } if in_register(head) => {
                        Some(Instr::GetListValue { starts_goal: false, from, head, tail })
                    }
                    Instr::ArgConst { value: head } => {
                        Some(Instr::GetListConst { starts_goal: false, from, tail, head })
                    }
                    _ => None,
                }
            }
            _ => None,
        };
        match fused {
            Some(fused) => self.asm.emit(fused),
            None => self.emit_with_args(Instr::GetCompound { starts_goal: false, from, functor }, parts),
        }
        for (register, pattern) in nested {
            self.get(register, pattern);
        }
    }

    pub fn unify(&mut self, left: &Expr, right: &Expr) {
        match (left, right) {
            (&Expr::Var(var), term) | (term, &Expr::Var(var)) if !self.is_new(var) => {
                let from = self.read(var);
                self.get(from, term);
            }
            (&Expr::Var(var), term) | (term, &Expr::Var(var))
                if !matches!(term, Expr::Var(_)) && !term.contains(var) =>
            {
                self.build(term, |generator| generator.define_anyway(var));
            }
            _ => {
                let from = self.put(left);
                self.get(from, right);
            }
        }
    }

    /// Loads the argument registers of a call.
    pub fn arguments(&mut self, args: &[Expr]) {
        let mut moves: Vec<(Operand, Operand)> = Vec::new();
        let mut constants = Vec::new();
        for (index, arg) in args.iter().enumerate() {
            let to = Operand::register(index);
            let in_place = self.is_free(to);
            let from = match *arg {
                Expr::Var(var) if !self.is_new(var) => {
                    let from = self.read(var);
                    if self.registers.holder(index) == Holder::CopyOf(var) { to } else { from }
                }
                Expr::Var(var) if in_place => {
                    self.registers.hold(to, Holder::Locked);
                    let also = self.define(var).unwrap_or(to);
                    self.asm.emit(Instr::PutVar { to, also });
                    to
                }
                Expr::Var(_) => self.put(arg),
                Expr::Const(value) => {
                    constants.push(Instr::PutConst { to, value });
                    continue;
                }
                _ => self
                    .build(arg, |generator| if generator.is_free(to) { to } else { generator.temporary() }),
            };
            self.pinned.push(from);
            if from != to {
                moves.push((to, from));
            }
        }
        self.pinned.clear();
        // They come last, since they disturb only registers that the other moves may have to read.
        let loads: Vec<_> = moves.extract_if(.., |(_, from)| from.as_slot().is_some()).collect();
        while !moves.is_empty() {
            if let Some(ready) = moves.iter().position(|&(to, _)| moves.iter().all(|&(_, from)| from != to)) {
                let (to, from) = moves.remove(ready);
                self.asm.emit_move(to, from);
            } else {
                let blocked = moves[0].0;
                self.asm.emit_move(Operand::DISCARD, blocked);
                moves
                    .iter_mut()
                    .filter(|(_, from)| *from == blocked)
                    .for_each(|(_, from)| *from = Operand::DISCARD);
            }
        }
        self.asm.emit_loads(&loads);
        constants.into_iter().for_each(|instr| self.asm.emit(instr));
    }
}
