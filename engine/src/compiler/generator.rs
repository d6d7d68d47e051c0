//! The state of code generation for one clause, its head, and the choice of registers.

use super::assembler::Assembler;
use super::ir::{CLAUSE_LEVEL, Clause, Expr, Goal, Step, Var, VarSet};
use super::registers::{Holder, Registers};
use crate::code::{Instr, Operand, REGISTERS};
use crate::terms::{CELL, Functor, atoms};

pub struct Generator<'a> {
    pub asm: &'a mut Assembler,
    pub registers: Registers,
    /// What is live after the goal being compiled.
    pub live: VarSet,
    /// Occurrences of each variable still to be compiled in that goal.
    remaining: Vec<u32>,
    /// Registers that an instruction still to be emitted will read, even if their variables are dead.
    pub pinned: Vec<Operand>,
    permanent: VarSet,
    /// Where each variable would best be born: as the argument of a call, or where branches join.
    pub preferred: Vec<Option<Operand>>,
    /// Registers from here up are no call's arguments.
    scratch: usize,
    slots: usize,
    allocations: Vec<usize>,
    overflowed: bool,
    pub predicate: Functor,
    /// The clause is the one that wraps a traced goal.
    pub reports_ports: bool,
}

/// Returns false if the clause needs more registers or slots than there are.
pub fn emit(asm: &mut Assembler, clause: Clause, permanent: VarSet, preserved: Option<usize>) -> bool {
    let mut generator = Generator {
        asm,
        registers: Registers::new(clause.variables),
        live: clause.live_after_head,
        remaining: vec![0; clause.variables],
        pinned: Vec::new(),
        permanent,
        preferred: vec![None; clause.variables],
        scratch: clause.head.len(),
        slots: 0,
        allocations: Vec::new(),
        overflowed: false,
        predicate: clause.predicate,
        reports_ports: clause.predicate.name() == atoms::TRACED,
    };
    generator.prefer_argument_registers(&clause.body);
    generator.registers.preserved = preserved.unwrap_or(0);
    if clause.ticks > 0 {
        generator.asm.emit(Instr::Tick { ticks: clause.ticks });
    }
    generator.head(&clause.head);
    generator.neck_and_body(clause.body, preserved);
    let frame_bytes = ((generator.slots + Operand::ENVIRONMENT_HEADER) * CELL) as u16;
    for index in generator.allocations {
        if let Instr::Allocate { bytes, .. } = generator.asm.instr_mut(index) {
            *bytes = frame_bytes;
        }
    }
    !generator.overflowed
}

impl Generator<'_> {
    fn prefer_argument_registers(&mut self, steps: &[Step]) {
        for step in steps {
            match &step.goal {
                Goal::Call(_, args) => {
                    self.scratch = self.scratch.max(args.len());
                    for (index, arg) in args.iter().enumerate() {
                        if let &Expr::Var(var) = arg {
                            self.preferred[var].get_or_insert(Operand::register(index));
                        }
                    }
                }
                Goal::Branch(arms) => arms.iter().for_each(|arm| self.prefer_argument_registers(&arm.body)),
                Goal::Parallel(conjunction) => {
                    conjunction.framed.iter().for_each(|goal| self.prefer_argument_registers(goal))
                }
                _ => {}
            }
        }
    }

    fn head(&mut self, args: &[Expr]) {
        args.iter().for_each(|arg| arg.each_var(&mut |var| self.remaining[var] += 1));
        let mut patterns = Vec::new();
        for (index, arg) in args.iter().enumerate() {
            let register = Operand::register(index);
            match arg {
                &Expr::Var(var) if self.is_new(var) => {
                    self.remaining[var] -= 1;
                    self.registers.assign(var, register);
                }
                _ => {
                    self.registers.hold(register, Holder::Locked);
                    patterns.push((register, arg));
                }
            }
        }
        for (register, pattern) in patterns {
            self.get(register, pattern);
        }
    }

    fn neck_and_body(&mut self, body: Vec<Step>, preserved: Option<usize>) {
        let mut body = body.into_iter().peekable();
        while let Some(guard) = body.next_if(|step| step.goal.is_guard()) {
            self.simple_step(guard, 0);
        }
        let cut = body.next_if(|step| matches!(step.goal, Goal::Cut(Expr::Var(CLAUSE_LEVEL))));
        let commits = cut.is_some();
        if let Some(cut) = cut {
            self.live = cut.live_after;
        }
        if self.live.contains(CLAUSE_LEVEL) {
            let to = self.place_for(CLAUSE_LEVEL);
            self.asm.emit(Instr::GetLevel { of_clause: true, to });
        }
        // Even a last clause has something to cut, if unifying its head has woken a goal.
        if commits {
            self.asm.emit(Instr::Commit);
        } else if let Some(arity) = preserved {
            self.asm.emit(Instr::Neck { arity: arity as u16 });
        }
        self.registers.preserved = 0;
        self.sequence(body.collect(), true);
    }

    /// Starts on a goal, after which `live` is live.
    pub fn begin(&mut self, goal: &Goal, live: VarSet) {
        self.live = live;
        goal.each_var(&mut |var| self.remaining[var] += 1);
    }

    pub fn is_new(&self, var: Var) -> bool {
        self.registers.location(var).is_none()
    }

    /// Counts an occurrence of a variable that exists.
    pub fn read(&mut self, var: Var) -> Operand {
        self.remaining[var] -= 1;
        self.registers.location(var).expect("the variable has occurred before")
    }

    /// Counts a variable's first occurrence. `None` if it is also the last.
    pub fn define(&mut self, var: Var) -> Option<Operand> {
        self.remaining[var] -= 1;
        self.is_needed(var).then(|| self.place_for(var))
    }

    /// As `define`, for an instruction that must store its result somewhere.
    pub fn define_anyway(&mut self, var: Var) -> Operand {
        self.define(var).unwrap_or_else(|| self.unused_register())
    }

    fn is_needed(&self, var: Var) -> bool {
        self.remaining[var] > 0 || self.live.contains(var)
    }

    pub fn place_for(&mut self, var: Var) -> Operand {
        let in_environment = self.registers.next_slot.is_some() && self.permanent.contains(var);
        let place = match self.preferred[var] {
            Some(slot) if slot.as_slot().is_some() => slot,
            _ if in_environment => self.new_slot(),
            Some(register) if self.is_free(register) => register,
            _ => self.unused_register(),
        };
        self.registers.assign(var, place);
        place
    }

    pub fn is_free(&self, place: Operand) -> bool {
        place.as_register().is_some_and(|register| {
            register >= self.registers.preserved
                && !self.pinned.contains(&place)
                && match self.registers.holder(register) {
                    Holder::Nothing | Holder::CopyOf(_) => true,
                    Holder::Var(var) => !self.is_needed(var),
                    Holder::Locked => false,
                }
        })
    }

    pub fn unused_register(&mut self) -> Operand {
        let found = (self.scratch..REGISTERS).map(Operand::register).find(|&register| self.is_free(register));
        self.overflowed |= found.is_none();
        let register = found.unwrap_or(Operand::register(0));
        self.registers.hold(register, Holder::Nothing);
        register
    }

    /// A register for an intermediate result, until it is released.
    pub fn temporary(&mut self) -> Operand {
        let register = self.unused_register();
        self.registers.hold(register, Holder::Locked);
        register
    }

    pub fn new_slot(&mut self) -> Operand {
        let slot = self.registers.next_slot.expect("there is an environment");
        self.registers.next_slot = Some(slot + 1);
        self.slots = self.slots.max(slot + 1);
        self.overflowed |= slot >= REGISTERS;
        Operand::slot(slot.min(REGISTERS))
    }

    /// Makes sure that there is an environment, and that those `live` variables that exist are in it.
    pub fn save(&mut self, live: &VarSet) {
        let in_register =
            |&var: &Var| self.registers.location(var).is_some_and(|at| at.as_register().is_some());
        let unsaved: Vec<Var> = live.ones().filter(in_register).collect();
        let mut unsaved = unsaved.into_iter();
        if self.registers.next_slot.is_none() {
            self.registers.next_slot = Some(0);
            let (mut saved, mut count) = ([Operand::register(0); 6], 0);
            for (from, var) in saved.iter_mut().zip(&mut unsaved) {
                *from = self.relocate(var).1;
                count += 1;
            }
            self.allocations.push(self.asm.here());
            self.asm.emit(Instr::Allocate { count, bytes: 0, saved });
        }
        for var in unsaved {
            let (to, from) = self.relocate(var);
            self.asm.emit_move(to, from);
        }
    }

    fn relocate(&mut self, var: Var) -> (Operand, Operand) {
        let from = self.registers.location(var).expect("only variables that exist are saved");
        let to = self.new_slot();
        self.registers.assign(var, to);
        (to, from)
    }
}
