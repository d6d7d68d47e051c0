//! The instructions that the emulator's loop leaves out: natives, meta-calls, linking and the like.

use super::backtrack::Flow;
use super::{Builtin, Exit, Machine, Unknown};
use crate::code::{Instr, Operand, Pc, Pinned};
use crate::events::EventKind;
use crate::host::{Diagnostic, Severity};
use crate::program::{Linked, Namespace, Predicate};
use crate::terms::{Atom, Cell, Exception, Fallible, Functor, atoms, error};

impl Machine {
    #[inline(never)]
    pub(super) fn execute_rare(&mut self, pc: Pc) -> Flow {
        let at = self.operands();
        let store = |to, result: Option<Cell>| {
            result.map_or(Flow::Exit(Exit::Throw), |value| {
                at.set(to, value);
                Flow::Goto(pc.next())
            })
        };
        match *pc.instr() {
            Instr::CallGoal { extra } => {
                let culprit = Functor::new(atoms::CALL, usize::from(extra) + 1);
                self.call_goal(extra.into()).unwrap_or_else(|error| self.raise(error, Some(culprit), None))
            }
            Instr::Link { predicate } => self.link(self.program().numbered(predicate as usize), pc),
            Instr::Argument { to, from, index } => match self.terms().compound(at.get(from)) {
                Some(term) if (index as usize) < term.arity() => {
                    store(to, Some(self.terms().arg(term, index as usize)))
                }
                Some(_) => Flow::Fail,
                None => {
                    let error = error::expected("compound", self.terms(), at.get(from));
                    self.raise(error, Some(Functor::new(Atom::new("arg"), 3)), None)
                }
            },
            Instr::ArgumentAt { to, from, index } => {
                self.call_arg(pc, to, at.get(index), at.get(from)).unwrap_or_else(|| self.out_of_memory())
            }
            Instr::PutTemplate { to, template } => match self.import_unchecked(&template) {
                Ok(copy) => store(to, Some(copy)),
                Err(_) => self.out_of_memory(),
            },
            Instr::SoftCut { level } => {
                self.soft_cut(at.get(level).int_value() as usize);
                Flow::Goto(pc.next())
            }
            Instr::Caught { to } => match self.take_ball() {
                None => Flow::Fail,
                Some(Ok(ball)) => {
                    // Making room for the ball may have moved the environment.
                    self.operands().set(to, ball);
                    Flow::Goto(pc.next())
                }
                Some(Err(_)) => self.out_of_memory(),
            },
            Instr::LeaveCatch => {
                match self.finished_catch() {
                    Some(level) if level < self.context.guard => {
                        return self.leave(pc.next(), Exit::Cut(level));
                    }
                    Some(level) => self.context.level = level,
                    None => {}
                }
                Flow::Goto(pc.next())
            }
            Instr::NextSlot { slot } | Instr::Join { slot } => self.leave(pc, Exit::Slot(slot.into())),
            Instr::CloseFrame => {
                let level = self.context.level;
                self.context.queue.pop_if(|frame| *frame > level);
                Flow::Fail
            }
            Instr::ReenterFrame => self.leave(pc, Exit::Reenter),
            Instr::Answer => self.leave(pc, Exit::Answer),
            Instr::Resume => self.resume(false),
            Instr::ResumeAlternative => self.resume(true),
            Instr::CleanUp => self.clean_up_after_all(),
            _ => unreachable!("the emulator's loop runs every other instruction"),
        }
    }

    /// `None` if there is no room.
    fn call_arg(&mut self, pc: Pc, to: Operand, index: Cell, term: Cell) -> Option<Flow> {
        let terms = self.terms();
        let result = match (terms.deref(index).as_int(), terms.compound(term)) {
            (Some(index @ 0..), Some(term)) if index == 0 || index > term.arity() as i64 => {
                return Some(Flow::Fail);
            }
            _ => self.new_var().ok()?,
        };
        self.operands().set(to, result);
        let goal = self.new_compound(Atom::new("arg"), &[index, term, result]).ok()?;
        self.interrupt(pc.next(), atoms::CALL, goal).map(Flow::Goto)
    }

    fn leave(&mut self, pc: Pc, exit: Exit) -> Flow {
        (self.context.pc, self.context.arity) = (pc, 0);
        Flow::Exit(exit)
    }

    fn builtin<'a>(&self, number: u32) -> &'a Builtin {
        Pinned::new(&self.world.builtins[number as usize]).get()
    }

    #[inline(never)]
    pub(super) fn call_inline(&mut self, number: u32, operands: [Operand; 3], pc: Pc) -> Flow {
        let (builtin, at) = (self.builtin(number), self.operands());
        let value = |index: usize| self.memory.deref(at.get(operands[index]));
        let args: [Cell; 3] =
            std::array::from_fn(|index| if index < builtin.arity { value(index) } else { Cell::NIL });
        let result = (builtin.run)(self, &args[..builtin.arity]);
        self.outcome(result, builtin, pc.next(), None)
    }

    #[inline(never)]
    pub(super) fn call_native(&mut self, number: u32, pc: Pc) -> Flow {
        let builtin = self.builtin(number);
        let mut args = [Cell::NIL; Builtin::MAX_ARITY];
        for (index, arg) in args[..builtin.arity].iter_mut().enumerate() {
            *arg = self.memory.deref(self.register(index));
        }
        let result = if builtin.has_effects && !self.context.leftmost {
            Err(Exception::NeedsTurn)
        } else {
            if builtin.has_effects && self.tracing.is_for_analysis() {
                self.record(|| EventKind::Effect { goal: self.context.id });
            }
            (builtin.run)(self, &args[..builtin.arity])
        };
        if self.request.is_none()
            && let Ok(succeeds) = result
        {
            return if succeeds { Flow::Goto(self.context.continuation) } else { Flow::Fail };
        }
        self.finish_native(result, builtin, pc)
    }

    #[inline(never)]
    fn finish_native(&mut self, result: Fallible<bool>, builtin: &Builtin, pc: Pc) -> Flow {
        match self.request.take() {
            Some(exit) if matches!(result, Ok(true)) && self.woken.is_empty() => {
                self.leave(self.context.continuation, exit)
            }
            Some(exit) if matches!(result, Ok(true)) => match self.wake(self.context.continuation) {
                Flow::Goto(entry) => {
                    (self.context.pc, self.context.arity) = (entry, 1);
                    Flow::Exit(exit)
                }
                other => other,
            },
            _ => self.outcome(result, builtin, self.context.continuation, Some((pc, builtin.arity))),
        }
    }

    #[inline(always)]
    fn outcome(
        &mut self,
        result: Fallible<bool>,
        builtin: &Builtin,
        next: Pc,
        retry: Option<(Pc, usize)>,
    ) -> Flow {
        match result {
            Ok(true) => Flow::Goto(next),
            Ok(false) => Flow::Fail,
            Err(exception) => {
                let is_public = !builtin.name.starts_with('$');
                self.raise(
                    exception,
                    is_public.then(|| Functor::new(Atom::new(builtin.name), builtin.arity)),
                    retry,
                )
            }
        }
    }

    fn link(&mut self, predicate: &Predicate, pc: Pc) -> Flow {
        let functor = predicate.functor();
        match (self.program().link(predicate), self.world.flags.unknown()) {
            (Linked::Entry(entry), _) => Flow::Goto(entry),
            // A goal to the left may yet define it.
            _ if !self.context.leftmost => {
                self.raise(Exception::NeedsTurn, None, Some((pc, functor.arity())))
            }
            (_, Unknown::Error) => self.raise(error::unknown_procedure(functor), Some(functor), None),
            (_, Unknown::Fail) => Flow::Fail,
            (_, Unknown::Warning) => {
                let message = format!("Unknown procedure {functor:?}");
                self.world.host.report(Diagnostic {
                    severity: Severity::Warning,
                    message,
                    position: None,
                    term: None,
                });
                Flow::Fail
            }
        }
    }

    pub fn library_entry(&self, functor: Functor) -> Pc {
        self.program().predicate(Namespace::Library, functor).procedure.entry()
    }

    /// Makes the goal, whose heap holds nothing else yet, start by calling `entry` with `argument`.
    pub fn begin_call(&mut self, entry: Pc, argument: Cell) {
        self.set_register(0, argument);
        (self.context.pc, self.context.arity) = (entry, 1);
        self.context.goal = argument;
        self.context.heap_floor = self.context.heap.position();
        self.young = self.context.heap.top;
    }
}
