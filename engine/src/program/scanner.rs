//! What the goals in one term call, change and do.

use rustc_hash::FxHashSet;

use super::{Namespace, Program};
use crate::arith;
use crate::code::Orders;
use crate::terms::{CELL, Cell, Compound, Functor, Revisits, Shape, Tag, Terms, atoms};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum MetaArgument {
    Data,
    /// A goal, called with this many more arguments.
    Closure(usize),
    /// A goal, perhaps behind `Variable^`.
    Quantified,
    GrammarBody,
    /// No goal, but it names something in a module.
    Qualified,
}

impl MetaArgument {
    /// What a specifier of `meta_predicate/1` means.
    pub fn of(specifier: Cell) -> Option<MetaArgument> {
        if let Some(extra @ 0..=10) = specifier.as_int() {
            return Some(MetaArgument::Closure(extra as usize));
        }
        Some(match specifier.as_atom()?.text() {
            "^" => MetaArgument::Quantified,
            "//" => MetaArgument::GrammarBody,
            ":" => MetaArgument::Qualified,
            "?" | "+" | "-" | "*" | "++" | "--" | "@" | "!" => MetaArgument::Data,
            _ => return None,
        })
    }
}

/// What some goals do themselves, apart from what the predicates that they call do.
#[derive(Default)]
pub struct Summary {
    pub calls: FxHashSet<usize>,
    pub has_effects: bool,
    pub changes: Changes,
    /// It reads clauses of a predicate that is not known yet.
    pub reads_any: bool,
}

#[derive(Default)]
pub struct Changes {
    pub any: bool,
    pub some: FxHashSet<Functor>,
}

pub struct Scanner<'a> {
    pub program: &'a Program,
    pub namespace: Namespace,
    pub terms: Terms<'a>,
    pub is_open: &'a dyn Fn(usize) -> bool,
    pub summary: &'a mut Summary,
}

impl Scanner<'_> {
    /// `None` for what is not known yet.
    fn known(&self, mut cell: Cell) -> Option<Cell> {
        while cell.is(Tag::Ref) {
            let value = self.terms.at(cell.offset());
            if value == cell || value.is(Tag::Attributed) || (self.is_open)(cell.offset()) {
                return None;
            }
            cell = value;
        }
        Some(cell)
    }

    /// A reference to the argument's cell, since that cell may itself be open.
    fn argument(compound: Compound, index: usize) -> Cell {
        Cell::reference(compound.args + index * CELL)
    }

    fn callable(&self, cell: Cell) -> Option<Compound> {
        self.terms.callable(self.known(cell)?)
    }

    fn unknown_goal(&mut self) {
        if self.namespace != Namespace::Library {
            self.summary.has_effects = true;
            self.summary.changes.any = true;
        }
    }

    pub fn scan(&mut self, goal: Cell) {
        let mut revisits = Revisits::new(self.terms);
        let mut in_modules = vec![(self.namespace, goal, MetaArgument::Closure(0))];
        while let Some((namespace, goal, role)) = in_modules.pop() {
            self.namespace = namespace;
            self.scan_in_namespace(vec![(goal, role)], &mut revisits, &mut in_modules);
        }
    }

    /// Goals that name a module go to `in_modules`.
    fn scan_in_namespace(
        &mut self,
        mut pending: Vec<(Cell, MetaArgument)>,
        revisits: &mut Revisits<(Cell, usize, Namespace)>,
        in_modules: &mut Vec<(Namespace, Cell, MetaArgument)>,
    ) {
        while let Some((goal, role)) = pending.pop() {
            let Some(goal) = self.known(goal) else {
                self.unknown_goal();
                continue;
            };
            let Some(callable) = self.terms.callable(goal) else { continue };
            let extra = match role {
                MetaArgument::Closure(extra) => extra,
                MetaArgument::GrammarBody => 2,
                _ => 0,
            };
            if !revisits.enter((goal, extra, self.namespace), 1) {
                continue;
            }
            let argument = |index| Scanner::argument(callable, index);
            let in_grammar = role == MetaArgument::GrammarBody;
            match (callable.name().text(), callable.arity()) {
                (":", 2) => match self.known(argument(0)).and_then(Cell::as_atom) {
                    Some(module) => in_modules.push((Namespace::Module(module), argument(1), role)),
                    None => self.unknown_goal(),
                },
                ("^", 2) if role == MetaArgument::Quantified => pending.push((argument(1), role)),
                ("$traced", 3) | ("$shown_as", 2) if extra == 0 => pending.push((argument(0), role)),
                ("$user_call", 1) if extra == 0 => in_modules.push((Namespace::USER, argument(0), role)),
                ("," | ";" | "|" | "->" | "*->" | "=>" | "&" | "&!", 2) if extra == 0 || in_grammar => {
                    pending.extend([(argument(0), role), (argument(1), role)]);
                }
                ("\\+", 1) if in_grammar => pending.push((argument(0), role)),
                ("{}", 1) if in_grammar => pending.push((argument(0), MetaArgument::Closure(0))),
                (".", 2) | ("[]" | "!", 0) if in_grammar => {}
                ("$get_level" | "$cut" | "$caught", 1) | ("$leave_catch", 0)
                    if self.namespace == Namespace::Library => {}
                (">>", arity @ 2..) => pending.extend(self.lambda_body(callable, arity - 2 + extra)),
                ("call", arity @ 1..) => {
                    pending.push((argument(0), MetaArgument::Closure(arity - 1 + extra)))
                }
                _ => self.call(callable, extra, &mut pending),
            }
        }
    }

    /// The body of `Parameters>>Body` takes the arguments that the parameters leave.
    fn lambda_body(&mut self, lambda: Compound, arguments: usize) -> Option<(Cell, MetaArgument)> {
        let callee =
            self.program.resolve(self.program.predicate(self.namespace, Functor::new(lambda.name(), 2)));
        let parameters = self.terms.arg(lambda, 0);
        let (count, end) = self
            .terms
            .skip_list(self.terms.matching(parameters, atoms::SLASH).map_or(parameters, |[_, list]| list));
        if callee.namespace != Namespace::Library || end != Cell::NIL {
            self.unknown_goal();
            return None;
        }
        Some((Scanner::argument(lambda, 1), MetaArgument::Closure(arguments.saturating_sub(count))))
    }

    fn call(&mut self, goal: Compound, extra: usize, pending: &mut Vec<(Cell, MetaArgument)>) {
        let functor = Functor::new(goal.name(), (goal.arity() + extra).min(crate::terms::MAX_ARITY));
        let callee = self.program.resolve(self.program.predicate(self.namespace, functor));
        self.summary.calls.insert(callee.procedure.id);
        if callee.namespace != Namespace::Library {
            return;
        }
        let given = |index: usize| (index < goal.arity()).then(|| Scanner::argument(goal, index));
        let meta_arguments = callee.meta_arguments();
        for (index, role) in meta_arguments
            .into_iter()
            .enumerate()
            .filter(|(_, role)| !matches!(role, MetaArgument::Data | MetaArgument::Qualified))
        {
            match given(index) {
                Some(argument) => pending.push((argument, role)),
                None => self.unknown_goal(),
            }
        }
        match (functor.name().text(), functor.arity()) {
            ("assert" | "asserta" | "assertz" | "retract" | "retractall", 1) => {
                self.change(given(0), pending)
            }
            ("abolish" | "dynamic" | "$begin_load" | "$import", _) | ("$add_clause", 4) => {
                self.summary.changes.any = true
            }
            // The module's hook may do anything.
            ("put_attr", 3) | ("put_attrs", 2) => self.unknown_goal(),
            ("format", 1 | 2) if self.may_call_arguments(given(0)) => self.unknown_goal(),
            ("format" | "ansi_format" | "debug", 3) if self.may_call_arguments(given(1)) => {
                self.unknown_goal()
            }
            ("clause", 2) => {
                match given(0).and_then(|head| self.callable(head)).filter(|head| head.name() != atoms::COLON)
                {
                    Some(head) => {
                        let read = self.program.resolve(
                            self.program.predicate(Namespace::Module(self.namespace.context()), head.functor),
                        );
                        self.summary.calls.insert(read.procedure.id);
                    }
                    None => self.summary.reads_any = true,
                }
            }
            (name, 2) if name == "is" || Orders::of_value_comparison(name).is_some() => {
                self.summary.has_effects |=
                    (0..2).filter_map(given).any(|expression| self.reads_chance(expression));
            }
            _ => {}
        }
    }

    /// Notes that `clause` is added or removed. An added rule may be run, so its body counts as called.
    fn change(&mut self, clause: Option<Cell>, pending: &mut Vec<(Cell, MetaArgument)>) {
        let mut head = clause.and_then(|clause| self.callable(clause));
        if let Some(rule) = head.filter(|rule| rule.functor == Functor::new(atoms::NECK, 2)) {
            pending.push((Scanner::argument(rule, 1), MetaArgument::Closure(0)));
            head = self.callable(Scanner::argument(rule, 0));
        }
        match head.filter(|head| !matches!(head.name(), atoms::COLON | atoms::DOUBLE_ARROW)) {
            Some(head) => drop(self.summary.changes.some.insert(head.functor)),
            None => self.summary.changes.any = true,
        }
    }

    /// Whether `format` may have the directive `~@`.
    fn may_call_arguments(&self, format: Option<Cell>) -> bool {
        match format.and_then(|format| self.known(format)).map(|format| self.terms.shape(format)) {
            Some(Shape::Atom(text)) => text.text().contains('@'),
            Some(Shape::String(text)) => text.contains('@'),
            _ => true,
        }
    }

    fn reads_chance(&self, expression: Cell) -> bool {
        let mut revisits = Revisits::new(self.terms);
        let mut pending = vec![expression];
        while let Some(cell) = pending.pop() {
            if let Some(function) = self.terms.callable(cell).filter(|f| revisits.enter(f.args, f.arity())) {
                if arith::is_effect(function.functor) {
                    return true;
                }
                pending.extend(self.terms.args(function));
            }
        }
        false
    }
}
