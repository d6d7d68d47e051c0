//! Code for the body of a clause: sequences, calls, branches and parallel conjunctions.

use std::sync::atomic::AtomicBool;

use super::generator::Generator;
use super::ir::{Arm, Conjunction, Entry, Expr, Goal, Step, Var, VarSet};
use super::registers::Holder;
use crate::code::{Instr, Jump, Live, Operand, Orders, Pinned, Procedure, Role, Site, SiteVariable};
use crate::terms::{Functor, atoms};

impl Generator<'_> {
    /// With `is_tail`, the steps end the clause. Returns whether control can reach the next instruction.
    pub fn sequence(&mut self, steps: Vec<Step>, is_tail: bool) -> bool {
        let count = steps.len();
        for (index, step) in steps.into_iter().enumerate() {
            let is_tail = is_tail && index + 1 == count;
            let continues = match step.goal {
                Goal::Branch(arms) => self.branch(arms, step.live_after, is_tail),
                Goal::Parallel(conjunction) => self.parallel(*conjunction, step.live_after, is_tail),
                Goal::Call(procedure, ref args) => {
                    self.begin(&step.goal, step.live_after);
                    self.call(procedure, args, is_tail);
                    !is_tail
                }
                _ => self.simple_step(step, 0),
            };
            if !continues {
                return false;
            }
        }
        if is_tail {
            self.proceed();
        }
        !is_tail
    }

    fn proceed(&mut self) {
        self.asm.emit(if self.registers.next_slot.is_some() {
            Instr::DeallocateProceed
        } else {
            Instr::Proceed
        });
    }

    /// A goal that calls nothing. A test that fails jumps to `otherwise`. Returns whether it can succeed.
    pub fn simple_step(&mut self, step: Step, otherwise: Jump) -> bool {
        self.begin(&step.goal, step.live_after);
        let start = self.asm.checkpoint();
        let instr = match step.goal {
            Goal::Unify(left, right) => {
                self.unify(&left, &right);
                self.asm.mark_goal(start);
                return true;
            }
            Goal::Is(target, expr) => {
                self.evaluate_into(&target, &expr);
                self.asm.mark_goal(start);
                return true;
            }
            Goal::CompareValues(orders, left, right) => self.compare_values(orders, &left, &right, otherwise),
            Goal::Template(template, parts) => {
                let (to, template) = (self.temporary(), self.asm.keep_template(template));
                self.asm.emit(Instr::PutTemplate { to, template });
                self.get(to, &parts);
                return true;
            }
            Goal::CompareTerms(orders @ (Orders::EQUAL | Orders::DIFFERENT), term, Expr::Const(value)) => {
                Instr::CompareConst {
                    is_equal: orders == Orders::EQUAL,
                    from: self.operand(&term),
                    otherwise,
                    value,
                }
            }
            Goal::CompareTerms(orders, left, right) => {
                let places = self.operands(&[&left, &right], Generator::put);
                Instr::CompareTerms { orders, left: places[0], right: places[1], otherwise }
            }
            Goal::TypeTest(kinds, term) => Instr::TypeTest { kinds, from: self.operand(&term), otherwise },
            Goal::Inline(functor, builtin, args) => self.inline(functor, builtin, &args),
            Goal::Argument(args) => {
                self.argument_at(&args[0], &args[1], &args[2]);
                return true;
            }
            Goal::GetLevel(var) => Instr::GetLevel { of_clause: false, to: self.define_anyway(var) },
            Goal::Caught(var) => Instr::Caught { to: self.define_anyway(var) },
            Goal::Cut(level) => Instr::Cut { level: self.operand(&level) },
            Goal::SoftCut(level) => Instr::SoftCut { level: self.operand(&level) },
            Goal::LeaveCatch => Instr::LeaveCatch,
            Goal::Tick(ticks) => Instr::Tick { ticks },
            Goal::Fail => Instr::Fail,
            Goal::Call(..) | Goal::Branch(_) | Goal::Parallel(_) => unreachable!("`sequence` handles these"),
        };
        self.asm.emit(instr);
        !matches!(instr, Instr::Fail)
    }

    fn operand(&mut self, expr: &Expr) -> Operand {
        self.operands(&[expr], Generator::put)[0]
    }

    fn argument_at(&mut self, index: &Expr, term: &Expr, result: &Expr) {
        let places = self.operands(&[index, term], Generator::put);
        let instr = |to| Instr::ArgumentAt { to, from: places[1], index: places[0] };
        match *result {
            Expr::Var(var) if self.is_new(var) => {
                let to = self.define_anyway(var);
                self.asm.emit(instr(to));
            }
            _ => {
                let to = self.temporary();
                self.asm.emit(instr(to));
                self.get(to, result);
            }
        }
    }

    fn inline(&mut self, functor: Functor, builtin: u32, args: &[Expr]) -> Instr {
        let is_output =
            |var: Var| self.is_new(var) && args.iter().filter(|arg| arg.contains(var)).count() == 1;
        match (functor.name(), args) {
            (atoms::COMPARE, &[Expr::Var(var), ref left, ref right]) if is_output(var) => {
                let places = self.operands(&[left, right], Generator::put);
                Instr::Order { to: self.define_anyway(var), left: places[0], right: places[1] }
            }
            (atoms::INDEXED_ARG, &[ref index, ref term, Expr::Var(var)])
                if is_output(var)
                    && let Some(index @ 1..) = index.small_int() =>
            {
                let from = self.operand(term);
                Instr::Argument { to: self.define_anyway(var), from, index: index as u32 - 1 }
            }
            _ => {
                let places = self.operands(&args.iter().collect::<Vec<_>>(), Generator::put);
                Instr::Inline {
                    args: std::array::from_fn(|index| places.get(index).copied().unwrap_or(Operand::DISCARD)),
                    builtin,
                }
            }
        }
    }

    fn call(&mut self, procedure: Pinned<Procedure>, args: &[Expr], is_tail: bool) {
        let live = self.live.clone();
        if !is_tail {
            self.save(&live);
        }
        self.arguments(args);
        let instr = if !is_tail {
            Instr::Call { live: self.live_slots(&live), procedure }
        } else if self.registers.next_slot.is_some() {
            Instr::DeallocateExecute { procedure }
        } else {
            let (to, from) = self.asm.take_move().unwrap_or((Operand::DISCARD, Operand::DISCARD));
            Instr::Execute { to, from, procedure }
        };
        self.asm.emit(instr);
        self.registers.clobber();
    }

    fn live_slots(&mut self, live: &VarSet) -> Live {
        self.asm.live(self.registers.live_slots(live))
    }

    fn branch(&mut self, arms: Vec<Arm>, live_after: VarSet, is_tail: bool) -> bool {
        let branch = Goal::Branch(arms);
        let clobbers = branch.clobbers_registers();
        let mut mentioned = VarSet::with_capacity(live_after.len());
        branch.each_nested_var(&mut |var| mentioned.insert(var));
        let Goal::Branch(arms) = branch else { unreachable!() };
        self.live = &mentioned | &live_after;
        if clobbers && !is_tail {
            self.save(&live_after);
        }
        // A variable born in the arms and used after them must be in the same place whichever arm ran.
        let born: Vec<Var> = mentioned.intersection(&live_after).filter(|&var| self.is_new(var)).collect();
        let homes: Vec<(Var, Operand)> = (born.into_iter())
            .map(|var| {
                (var, if self.registers.next_slot.is_some() { self.new_slot() } else { self.temporary() })
            })
            .collect();
        let preferred: Vec<_> = homes.iter().map(|&(var, home)| self.preferred[var].replace(home)).collect();
        let mut joined = self.registers.clone();
        let (end, mut continues) = (self.asm.label(), false);
        for arm in arms {
            let otherwise = self.asm.label();
            let (entry, role) = (arm.entry, self.role_after(&arm));
            let mut next = self.enter_arm(&arm, otherwise.jump());
            for step in arm.condition {
                self.simple_step(step, if entry == Entry::Test { otherwise.jump() } else { 0 });
            }
            if entry == Entry::Guard {
                self.asm.emit(Instr::Commit);
            }
            if self.sequence(arm.body, is_tail) {
                continues = true;
                for &(var, home) in &homes {
                    match self.registers.location(var) {
                        Some(from) => self.asm.emit_move(home, from),
                        None => self.asm.emit(Instr::PutVar { to: home, also: home }),
                    }
                }
                if entry != Entry::Otherwise {
                    self.asm.emit(Instr::Jump { target: end.jump() });
                }
            }
            joined.next_slot = joined.next_slot.and(joined.next_slot.max(self.registers.next_slot));
            next.forget_copies();
            self.registers = next;
            if let Entry::Choice(_) = entry {
                let live = self.live_slots(&arm.live_otherwise);
                self.asm.emit(Instr::Continuation { role, live });
                self.registers.clobber();
            }
            self.asm.place(otherwise);
        }
        self.asm.place(end);
        self.registers = joined;
        self.registers.forget_copies();
        if clobbers {
            self.registers.clobber();
        }
        for (&(var, home), before) in homes.iter().zip(preferred) {
            self.registers.hold(home, Holder::Nothing);
            self.registers.assign(var, home);
            self.preferred[var] = before;
        }
        continues
    }

    fn role_after(&self, arm: &Arm) -> Role {
        match arm.entry {
            Entry::Choice(Some(_)) => Role::Else,
            _ if self.reports_ports => Role::Port,
            _ if arm.body.iter().any(|step| matches!(step.goal, Goal::SoftCut(_))) => Role::SoftElse,
            _ => Role::Plain,
        }
    }

    /// Emits what leads to the next arm, and returns the registers as that arm finds them.
    fn enter_arm(&mut self, arm: &Arm, otherwise: Jump) -> super::registers::Registers {
        match arm.entry {
            Entry::Test | Entry::Otherwise => self.registers.clone(),
            Entry::Guard => {
                self.asm.emit(Instr::TryGuard { otherwise });
                self.registers.clone()
            }
            Entry::Choice(level) => {
                self.save(&arm.live_otherwise);
                let next = self.registers.clone();
                if let Some(level) = level {
                    let to = self.place_for(level);
                    self.asm.emit(Instr::GetLevel { of_clause: false, to });
                }
                self.asm.emit(Instr::TryElse { otherwise });
                next
            }
        }
    }

    fn parallel(&mut self, conjunction: Conjunction, mut live: VarSet, is_tail: bool) -> bool {
        live.extend(conjunction.variables.iter().map(|variable| variable.0));
        self.save(&live);
        let variables: Vec<SiteVariable> = (conjunction.variables.into_iter())
            .map(|(var, name, slots)| {
                let fresh = self.is_new(var);
                let location = self.registers.location(var).unwrap_or_else(|| self.place_for(var));
                SiteVariable { name, location, slots, fresh }
            })
            .collect();
        let fresh: Vec<Operand> =
            variables.iter().filter(|variable| variable.fresh).map(|variable| variable.location).collect();
        for run in fresh.chunk_by(|left, right| left.shifted(1) == *right) {
            self.asm.emit(Instr::PutVars { first: run[0], count: run.len() as u16 });
        }
        let (fork, live) = (self.asm.here(), self.live_slots(&live));
        self.asm.emit(Instr::Continuation { role: Role::Plain, live });
        // The first fork of a site leaves the emulator, but comes back with the same registers.
        let mut boundaries = Vec::new();
        let (unframed, end, width) = (self.asm.label(), self.asm.label(), conjunction.framed.len());
        let mut outer = self.registers.clone();
        outer.clobber();
        for (index, goal) in conjunction.framed.into_iter().enumerate() {
            self.sequence(goal, false);
            boundaries.push((self.asm.here() - fork - 1) as Jump);
            let slot = index as u16 + 1;
            self.asm.emit(match width - index {
                1 => Instr::Join { slot },
                2 if conjunction.may_pop => Instr::LastSlot {
                    is_last_call: is_tail,
                    slot,
                    unframed: unframed.jump(),
                    goal: conjunction.last_goal,
                },
                _ => Instr::NextSlot { slot },
            });
            outer.next_slot = self.registers.next_slot;
            self.registers = outer.clone();
        }
        if is_tail {
            self.proceed();
        } else {
            self.asm.emit(Instr::Jump { target: end.jump() });
        }
        self.asm.place(unframed);
        self.sequence(conjunction.unframed, is_tail);
        self.asm.place(end);
        outer.next_slot = self.registers.next_slot;
        self.registers = outer;
        let site = self.asm.keep_site(Site {
            goals: conjunction.templates,
            variables,
            boundaries,
            is_last_call: is_tail,
            predicate: self.predicate,
            last_goal: conjunction.last_goal,
            is_deterministic: conjunction.is_deterministic,
            file: conjunction.file,
            line: conjunction.line,
            watched: AtomicBool::new(true),
            checked: AtomicBool::new(false),
            reported: AtomicBool::new(false),
        });
        *self.asm.instr_mut(fork) = Instr::Fork { is_last_call: is_tail, width: width as u16, live, site };
        !is_tail
    }
}
