//! Searching the clause store: dynamic predicates, `clause/2` and `retract/1`.
//!
//! The search's `Cursor` follows the arguments in the registers, so that a choice point saves it with them.

use super::Machine;
use super::backtrack::Flow;
use crate::code::{Access, Instr, Pc};
use crate::events::{EventKind, Tracing};
use crate::program::{Clause, Cursor, Keys, Kind, Namespace, Predicate};
use crate::terms::{Atom, CELL, Cell, Exception, Fallible, Functor, atoms, error};

pub(super) const CURSOR_CELLS: usize = 3;

impl Machine {
    /// `entry` is a `FirstClause`.
    #[inline(never)]
    pub(super) fn search_clauses(&mut self, entry: Pc, is_resumed: bool) -> Flow {
        let Instr::FirstClause { access, predicate } = *entry.instr() else { unreachable!() };
        let called = self.program().numbered(predicate as usize);
        let arity = called.functor().arity();
        self.next_clause(entry, access, called, is_resumed).unwrap_or_else(|exception| {
            let name = if access == Access::Retract {
                Functor::new(Atom::new("retract"), 1)
            } else {
                called.functor()
            };
            self.raise(
                exception,
                Some(name),
                self.shallow.is_none().then_some(if is_resumed {
                    (entry.next(), arity + CURSOR_CELLS)
                } else {
                    (entry, arity)
                }),
            )
        })
    }

    fn next_clause(
        &mut self,
        entry: Pc,
        access: Access,
        called: &Predicate,
        is_resumed: bool,
    ) -> Fallible<Flow> {
        let arity = called.functor().arity();
        let (terms, mut keys) = (self.terms(), Keys::default());
        let predicate = if access == Access::Run {
            (0..arity).for_each(|index| keys.push(terms, self.register(index)));
            called
        } else {
            let (module, head) = self.strip_module(atoms::USER, self.register(0));
            let head = self.callable(head)?;
            terms.args(head).for_each(|argument| keys.push(terms, argument));
            self.program().resolve(self.predicate_in(module, head.functor))
        };
        let is_traced = matches!(self.tracing, Tracing::Tasks | Tracing::Choices);
        if (is_traced || !self.context.leftmost)
            && (access == Access::Retract || !is_resumed && !self.program().is_stable(predicate))
        {
            if !self.context.leftmost {
                return Err(Exception::NeedsTurn);
            }
            self.record(|| EventKind::Effect { goal: self.context.id });
        }
        let (cursor, [found, following]) = {
            let mut definition = predicate.definition();
            let cursor = if is_resumed {
                let [next, last, generation] =
                    std::array::from_fn(|index| self.register(arity + index).int_value());
                Cursor { next, last, generation: generation as u64 }
            } else {
                self.check_access(access, predicate, definition.kind)?;
                definition.clauses.start(self.program().generation())
            };
            (cursor, definition.clauses.advance(cursor, &keys))
        };
        let Some(clause) = found else { return Ok(Flow::Fail) };
        if let Some(following) = following {
            for (index, value) in
                [following.ordinal, cursor.last, cursor.generation as i64].into_iter().enumerate()
            {
                self.set_register(arity + index, Cell::int(value));
            }
            self.begin_shallow(entry.next());
        }
        if access == Access::Run && (!clause.is_fact() || self.tracing == Tracing::All) {
            return Ok(Flow::Goto(self.program().dynamic_code(predicate, &clause)));
        }
        if !self.unify_clause(access, &clause, arity)? {
            return Ok(Flow::Fail);
        }
        if access == Access::Retract && !self.program().retract(predicate, clause) && !self.world.flags.iso()
        {
            return Ok(Flow::Fail);
        }
        Ok(match self.neck(arity + CURSOR_CELLS) {
            Some(()) => Flow::Goto(self.context.continuation),
            None => self.out_of_memory(),
        })
    }

    fn check_access(&self, access: Access, predicate: &Predicate, kind: Kind) -> Fallible<()> {
        let is_hidden = || predicate.namespace == Namespace::Library || self.world.flags.iso();
        match (access, kind) {
            (Access::Run, _) => return Ok(()),
            (_, Kind::Dynamic | Kind::Undefined) => {}
            (Access::Retract, _) => {
                let action = if self.world.flags.iso() { "modify" } else { "access" };
                let kind = if self.world.flags.iso() { "static_procedure" } else { "private_procedure" };
                return Err(error::procedure_permission(action, kind, predicate.functor()));
            }
            (Access::Inspect, _) if is_hidden() => {
                return Err(error::procedure_permission("access", "private_procedure", predicate.functor()));
            }
            (Access::Inspect, _) => {}
        }
        let body = self.register(1);
        if access == Access::Inspect && !self.terms().is_var(body) {
            self.callable(body)?;
        }
        Ok(())
    }

    fn unify_clause(&mut self, access: Access, clause: &Clause, arity: usize) -> Fallible<bool> {
        let source = &clause.source;
        let stored = source.term.terms();
        self.clock += arity.max(1) as u64;
        if let Some(constants) = clause.constants() {
            if access == Access::Run {
                let mut arguments = constants.iter().enumerate();
                return Ok(arguments.all(|(index, &value)| self.unify_constant(self.register(index), value)));
            }
            let (_, head) = self.strip_module(atoms::USER, self.register(0));
            let first = self.callable(head)?.args;
            let mut arguments = (first..).step_by(CELL).zip(constants);
            return Ok(arguments
                .all(|(offset, &value)| self.unify_constant(self.memory.cell(offset), value))
                && self.unify_constant(self.register(1), atoms::TRUE.into()));
        }
        let relocation = self.import_cells_unchecked(&source.term)?;
        Ok(match stored.compound(source.head).filter(|_| access == Access::Run) {
            Some(head) => stored
                .args(head)
                .enumerate()
                .all(|(index, arg)| self.unify(self.register(index), relocation.apply(arg))),
            None => {
                let (_, head) = self.strip_module(atoms::USER, self.register(0));
                self.unify(head, relocation.apply(source.head))
                    && self.unify(self.register(1), relocation.apply(source.body))
            }
        })
    }

    /// The head and the body of a clause term, each with its module.
    pub fn clause_parts(&self, clause: Cell) -> [(Atom, Cell); 2] {
        let (module, clause) = self.strip_module(atoms::USER, clause);
        let [head, body] = self.terms().matching(clause, atoms::NECK).unwrap_or([clause, atoms::TRUE.into()]);
        [self.strip_module(module, head), (module, body)]
    }
}
