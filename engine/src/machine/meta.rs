//! Calling a term as a goal.

use super::backtrack::Flow;
use super::{Builtin, Exit, Machine};
use crate::code::{MAX_PREDICATE_ARITY, Pinned, Procedure, hash_key};
use crate::program::{MetaArgument, Namespace, Predicate};
use crate::terms::{Atom, CELL, Cell, Compound, Fallible, Functor, Tag, atoms, error};

/// The size of an agent's cache of the predicates of `user`.
pub(super) const RECENT_PREDICATES: usize = 256;

impl Machine {
    /// The predicate as `module` knows it, which may be a stand-in for another's.
    #[inline]
    pub fn predicate_in<'a>(&mut self, module: Atom, functor: Functor) -> &'a Predicate {
        let place = hash_key(functor.header()) as usize % RECENT_PREDICATES;
        match self.recent_predicates[place] {
            Some(recent) if module == atoms::USER && recent.functor() == functor => recent.get(),
            _ => self.look_up(module, functor, place).get(),
        }
    }

    #[inline(never)]
    fn look_up(&mut self, module: Atom, functor: Functor, place: usize) -> Pinned<Predicate> {
        let program = self.program();
        let known = self.known_predicates.entry((module, functor));
        let found =
            *known.or_insert_with(|| Pinned::new(program.predicate(Namespace::Module(module), functor)));
        if module == atoms::USER {
            self.recent_predicates[place] = Some(found);
        }
        found
    }

    /// The usual case of `call_goal`, where no module has a part: loads the arguments, and returns what to enter.
    #[inline(never)]
    pub(super) fn load_plain_goal(&mut self, extra: usize) -> Option<Pinned<Procedure>> {
        let term = self.memory.deref(self.register(0));
        let functor = match term.as_atom() {
            Some(name) => Functor::new(name, 0),
            None => term.is(Tag::Struct).then(|| Functor::from_header(self.memory.cell(term.offset())))?,
        };
        let own = functor.arity();
        if functor.name() == atoms::COLON
            || own + extra > MAX_PREDICATE_ARITY
            || self.program().has_own_meta_predicates()
        {
            return None;
        }
        let (registers, memory) = (self.registers, self.memory);
        let shift =
            |index: usize| registers.write((own + index) * CELL, registers.lone_cell((1 + index) * CELL));
        match own {
            0 => (0..extra).for_each(shift),
            1 => {}
            _ => (0..extra).rev().for_each(shift),
        }
        (0..own).for_each(|index| {
            registers.write(index * CELL, memory.lone_cell(term.offset() + (1 + index) * CELL))
        });
        Some(Pinned::new(
            &self.predicate_in(atoms::USER, Functor::new(functor.name(), own + extra)).procedure,
        ))
    }

    /// The innermost module that `term` names, or else `context`, and `term` without its `Module:` prefixes.
    #[inline]
    pub fn strip_module(&self, mut context: Atom, mut term: Cell) -> (Atom, Cell) {
        let terms = self.terms();
        for _ in 0..terms.tree_bound() {
            let Some([module, inner]) = terms.matching(term, atoms::COLON) else { break };
            let Some(module) = module.as_atom() else { break };
            (context, term) = (module, inner);
        }
        (context, terms.deref(term))
    }

    /// `Module:Term`, or just `term` for `user`.
    pub fn qualified(&mut self, module: Atom, term: Cell) -> Fallible<Cell> {
        if module == atoms::USER { Ok(term) } else { self.new_compound(atoms::COLON, &[module.into(), term]) }
    }

    pub fn callable(&self, term: Cell) -> Fallible<Compound> {
        self.terms().callable(term).ok_or_else(|| error::expected("callable", self.terms(), term))
    }

    /// Calls the goal in the first register, with the `extra` registers after it as further arguments.
    pub(super) fn call_goal(&mut self, extra: usize) -> Fallible<Flow> {
        let (module, mut term) = self.strip_module(atoms::USER, self.register(0));
        let mut context = module;
        if module != atoms::USER
            && extra == 0
            && self.terms().compound(term).is_some_and(Compound::is_control)
        {
            (term, context) = (self.convert_body(term, Some(module))?, atoms::USER);
        }
        let goal = self.callable(term)?;
        let arity = goal.arity() + extra;
        if arity > MAX_PREDICATE_ARITY {
            return Err(error::representation("max_procedure_arity"));
        }
        let added: [Cell; Builtin::MAX_ARITY + 3] = std::array::from_fn(|index| self.register(index + 1));
        for index in 0..goal.arity() {
            self.set_register(index, self.memory.cell(goal.args + index * CELL));
        }
        for (index, &arg) in added[..extra].iter().enumerate() {
            self.set_register(goal.arity() + index, arg);
        }
        let called = self.predicate_in(context, Functor::new(goal.name(), arity));
        for (index, role) in
            self.program().arguments_to_qualify(context, called).into_iter().flatten().enumerate()
        {
            let argument = self.qualify_argument(context, self.register(index), role)?;
            self.set_register(index, argument);
        }
        let entry = called.procedure.entry();
        // `call(call(...))` of a cyclic term must reach a poll too.
        self.fuel -= 1;
        if self.fuel <= 0 {
            (self.context.pc, self.context.arity) = (entry, arity);
            return Ok(Flow::Exit(Exit::Poll));
        }
        Ok(Flow::Goto(entry))
    }

    fn qualify_argument(&mut self, module: Atom, argument: Cell, role: MetaArgument) -> Fallible<Cell> {
        let terms = self.terms();
        if role == MetaArgument::Data || role == MetaArgument::GrammarBody && terms.is_var(argument) {
            return Ok(argument);
        }
        // `bagof/3` must still see the variables before its goal.
        let (mut quantified, mut goal) = (Vec::new(), argument);
        while role == MetaArgument::Quantified
            && quantified.len() < terms.tree_bound()
            && let Some([variables, inner]) = terms.matching(goal, atoms::CARET)
        {
            quantified.push(variables);
            goal = inner;
        }
        let (module, goal) = self.strip_module(module, goal);
        let goal = self.new_compound(atoms::COLON, &[module.into(), goal])?;
        quantified
            .into_iter()
            .try_rfold(goal, |goal, variables| self.new_compound(atoms::CARET, &[variables, goal]))
    }

    /// `body` as the standard converts it: each variable goal becomes `call(Goal)`. With a `module`, each goal but
    /// the cut is qualified with it.
    pub fn convert_body(&mut self, body: Cell, module: Option<Atom>) -> Fallible<Cell> {
        let shape = self
            .terms()
            .inspect_body(body)
            .ok_or_else(|| error::type_error("callable", self.terms(), body))?;
        if !shape.has_variable && module.is_none() {
            return Ok(body);
        }
        let converted = self.new_var()?;
        let mut pending = vec![(self.terms().deref(body), converted.offset())];
        while let Some((goal, place)) = pending.pop() {
            let copy = match (self.terms().compound(goal).filter(|compound| compound.is_control()), module) {
                (Some(control), _) => {
                    let copy = self.new_open_compound(control.functor)?;
                    let args = self.terms().args(control).enumerate().rev();
                    pending.extend(args.map(|(index, arg)| (arg, copy.offset() + (index + 1) * CELL)));
                    copy
                }
                (None, Some(module)) if goal != atoms::CUT.into() => {
                    self.new_compound(atoms::COLON, &[module.into(), goal])?
                }
                (None, _) if self.terms().is_var(goal) => self.new_compound(atoms::CALL, &[goal])?,
                (None, _) => goal,
            };
            self.memory.write(place, copy);
        }
        Ok(self.memory.deref(converted))
    }
}
