//! Searching the clause store: dynamic predicates, `clause/2` and `retract/1`.
//!
//! The search's `Cursor` follows the arguments in the registers, so that a choice point saves it with them.

use super::Machine;
use super::backtrack::Flow;
use super::facts::RECENT_TABLES;
use crate::code::{Access, Instr, Pc};
use crate::events::{EventKind, Tracing};
use crate::program::{Clause, Cursor, Found, Keys, Kind, Namespace, Predicate};
use crate::terms::{Atom, CELL, Cell, Exception, Fallible, Functor, atoms, error};

impl Machine {
    /// `entry` is a `FirstClause`.
    #[inline(never)]
    pub(super) fn search_clauses(&mut self, entry: Pc, is_resumed: bool) -> Flow {
        let Instr::FirstClause { access, predicate } = *entry.instr() else { unreachable!() };
        let predicate = predicate as usize;
        if access == Access::Run
            && let Some(flow) = self.next_fact(entry, predicate, is_resumed)
        {
            return flow;
        }
        self.search_any(entry, access, self.program().numbered(predicate), is_resumed)
    }

    #[inline(never)]
    fn search_any(&mut self, entry: Pc, access: Access, called: &Predicate, is_resumed: bool) -> Flow {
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
                    (entry.next(), arity + Cursor::CELLS)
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
        let (predicate, head) = if access == Access::Run {
            (0..arity).for_each(|index| keys.push(terms, self.register(index)));
            (called, None)
        } else {
            let (module, head) = self.strip_module(atoms::USER, self.register(0));
            let callable = self.callable(head)?;
            terms.args(callable).for_each(|argument| keys.push(terms, argument));
            (self.program().resolve(self.predicate_in(module, callable.functor)), Some((head, callable.args)))
        };
        if (self.tracing.is_for_analysis() || !self.context.leftmost)
            && (access == Access::Retract || !is_resumed && !self.program().is_stable(predicate))
        {
            if !self.context.leftmost {
                return Err(Exception::NeedsTurn);
            }
            self.record(|| EventKind::Effect { goal: self.context.id });
        }
        let resumed = is_resumed.then(|| Cursor::from_cells(|index| self.register(arity + index)));
        let Some(Found { clause, constants, rest }) = self.find_clause(access, predicate, resumed, &keys)?
        else {
            return Ok(Flow::Fail);
        };
        if let Some(rest) = rest {
            self.begin_rest_of_search(entry, arity, rest);
        }
        if access == Access::Run && (constants.is_none() && !clause.is_fact() || self.tracing == Tracing::All)
        {
            return Ok(Flow::Goto(self.program().dynamic_code(predicate, &clause)));
        }
        self.clock += arity.max(1) as u64;
        let unifies = match constants {
            Some(constants) => self.unify_constants(head.map(|(_, args)| args), constants),
            None => self.unify_clause(head.map(|(head, _)| head), &clause)?,
        };
        if !unifies
            || access == Access::Retract
                && !self.program().retract(predicate, clause)
                && !self.world.flags.iso()
        {
            return Ok(Flow::Fail);
        }
        Ok(self.finish_search_step(arity))
    }

    /// Makes the `rest` of a search the alternative of the clause that is about to be tried.
    #[inline(always)]
    pub(super) fn begin_rest_of_search(&mut self, entry: Pc, arity: usize, rest: Cursor) {
        rest.cells().into_iter().enumerate().for_each(|(index, cell)| self.set_register(arity + index, cell));
        self.begin_shallow(entry.next());
    }

    #[inline(always)]
    pub(super) fn finish_search_step(&mut self, arity: usize) -> Flow {
        match self.neck(arity + Cursor::CELLS) {
            Some(()) => Flow::Goto(self.context.continuation),
            None => self.out_of_memory(),
        }
    }

    #[inline(always)]
    fn find_clause<'a>(
        &mut self,
        access: Access,
        predicate: &Predicate,
        resumed: Option<Cursor>,
        keys: &Keys,
    ) -> Fallible<Option<Found<'a>>> {
        let (id, program) = (predicate.procedure.id, self.program());
        let generation = resumed.map_or_else(|| program.generation(), |cursor| cursor.generation);
        if let Some(table) = self.recent_table(id) {
            if resumed.is_none() {
                self.check_access(access, predicate, table.kind)?;
            }
            if let Some(found) = table.advance(resumed, generation, keys.cells()) {
                return Ok(found);
            }
        }
        let mut definition = predicate.definition();
        if resumed.is_none() {
            self.check_access(access, predicate, definition.kind)?;
        }
        if access != Access::Retract
            && self.recent_table(id).is_none()
            && let Some(table) = definition.table(predicate)
        {
            self.recent_tables[id % RECENT_TABLES] = Some(table.clone());
        }
        let cursor = resumed.unwrap_or_else(|| definition.clauses.start(program.generation()));
        Ok(definition.clauses.advance(cursor, keys))
    }

    #[inline(always)]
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

    /// Unifies a fact with the call in the registers, or else with the head whose arguments are at `head_args` and the
    /// body in the second register.
    #[inline(always)]
    fn unify_constants(&mut self, head_args: Option<usize>, constants: &[Cell]) -> bool {
        let args = head_args.map_or(self.registers, |offset| self.memory.shifted(offset));
        constants
            .iter()
            .enumerate()
            .all(|(index, &value)| self.unify_constant(args.cell(index * CELL), value))
            && (head_args.is_none() || self.unify_constant(self.register(1), atoms::TRUE.into()))
    }

    /// As `unify_constants`, for any clause.
    fn unify_clause(&mut self, head: Option<Cell>, clause: &Clause) -> Fallible<bool> {
        let (source, stored) = (&clause.source, clause.source.term.terms());
        let relocation = self.import_cells_unchecked(&source.term)?;
        Ok(match head {
            Some(head) => {
                self.unify(head, relocation.apply(source.head))
                    && self.unify(self.register(1), relocation.apply(source.body))
            }
            None => stored.compound(source.head).is_none_or(|head| {
                stored
                    .args(head)
                    .enumerate()
                    .all(|(index, arg)| self.unify(self.register(index), relocation.apply(arg)))
            }),
        })
    }

    /// The head and the body of a clause term, each with its module.
    pub fn clause_parts(&self, clause: Cell) -> [(Atom, Cell); 2] {
        let (module, clause) = self.strip_module(atoms::USER, clause);
        let [head, body] = self.terms().matching(clause, atoms::NECK).unwrap_or([clause, atoms::TRUE.into()]);
        [self.strip_module(module, head), (module, body)]
    }
}
