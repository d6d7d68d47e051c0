//! Which goals have effects.
//!
//! A goal has effects if it can reach a built-in that has, an undefined predicate, a goal that is not known yet,
//! or a dynamic predicate that the query may change. Library predicates are trusted to call only the arguments
//! that their `meta_predicate` declarations name. Nothing is analysed until a conjunction needs it.

use std::sync::atomic::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Kind, Namespace, Predicate, Program};
use crate::arith;
use crate::code::Orders;
use crate::sync::lock;
use crate::terms::{CELL, Cell, Compound, Functor, Revisits, Tag, TermBuf, Terms, atoms};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum MetaArgument {
    Data,
    /// A goal, called with this many more arguments.
    Closure(usize),
    /// A goal, perhaps behind `Variable^`.
    Quantified,
    GrammarBody,
}

/// What some goals do themselves, apart from what the predicates that they call do.
#[derive(Default)]
struct Summary {
    calls: FxHashSet<usize>,
    has_effects: bool,
    changes: Changes,
    /// It reads clauses of a predicate that is not known yet.
    reads_any: bool,
}

#[derive(Default)]
struct Changes {
    any: bool,
    some: FxHashSet<Functor>,
}

#[derive(Default)]
pub struct Analysis {
    query: Option<(TermBuf, Cell)>,
    epoch: u64,
    changes: Option<Changes>,
    summaries: FxHashMap<usize, Summary>,
    pure: FxHashMap<usize, bool>,
}

impl Program {
    pub fn begin_query(&self, term: TermBuf, goal: Cell) {
        self.query.fetch_add(1, Ordering::AcqRel);
        *lock(&self.analysis) =
            Analysis { query: Some((term, goal)), epoch: self.epoch(), ..Analysis::default() };
    }

    fn with_analysis<T>(&self, ask: impl FnOnce(&mut Analysis) -> T) -> T {
        let mut analysis = lock(&self.analysis);
        if analysis.epoch != self.epoch() {
            // What the query may change allows for every change that it has made.
            analysis.epoch = self.epoch();
            analysis.summaries.clear();
            analysis.pure.clear();
        }
        ask(&mut analysis)
    }

    /// Whether the query leaves the dynamic `predicate` as it is, so that any agent may read it at any time.
    pub fn is_stable(&self, predicate: &Predicate) -> bool {
        let query = self.query_number();
        if predicate.stable_in_query.load(Ordering::Relaxed) != query {
            if self.with_analysis(|analysis| analysis.may_change(self, Some(predicate.functor()))) {
                return false;
            }
            predicate.stable_in_query.store(query, Ordering::Relaxed);
        }
        true
    }

    /// Whether `goal` has no effects. A cell for whose offset `is_open` holds counts as unbound.
    pub fn is_pure(&self, terms: Terms, goal: Cell, is_open: &dyn Fn(usize) -> bool) -> bool {
        let mut summary = Summary::default();
        Scanner { program: self, namespace: Namespace::User, terms, is_open, summary: &mut summary }
            .scan(goal);
        self.with_analysis(|analysis| {
            analysis.is_harmless(self, summary.has_effects, summary.reads_any)
                && summary.calls.iter().all(|&id| analysis.is_pure(self, id))
        })
    }
}

impl Analysis {
    fn summary(&mut self, program: &Program, id: usize) -> &Summary {
        self.summaries.entry(id).or_insert_with(|| {
            let predicate = program.numbered(id);
            let mut summary = Summary::default();
            let rules: Vec<_> = {
                let definition = predicate.definition();
                summary.has_effects = definition.has_effects || definition.kind == Kind::Undefined;
                summary.changes.any = definition.has_effects && definition.kind == Kind::Static;
                let rules = definition.clauses.iter().filter(|clause| !clause.is_fact());
                rules.map(crate::code::Pinned::new).collect()
            };
            for rule in rules {
                let (namespace, terms) = (predicate.namespace, rule.source.term.terms());
                Scanner { program, namespace, terms, is_open: &|_| false, summary: &mut summary }
                    .scan(rule.source.body);
            }
            summary
        })
    }

    fn reachable(&mut self, program: &Program, roots: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let mut seen: FxHashSet<usize> = roots.into_iter().collect();
        let mut found: Vec<usize> = seen.iter().copied().collect();
        let mut next = 0;
        while let Some(&id) = found.get(next) {
            found.extend(self.summary(program, id).calls.iter().filter(|&&callee| seen.insert(callee)));
            next += 1;
        }
        found
    }

    /// With `None`, whether the query may change any predicate at all.
    fn may_change(&mut self, program: &Program, functor: Option<Functor>) -> bool {
        if self.changes.is_none() {
            let mut summary = Summary::default();
            match &self.query {
                Some((query, goal)) => {
                    let (namespace, terms) = (Namespace::User, query.terms());
                    Scanner { program, namespace, terms, is_open: &|_| false, summary: &mut summary }
                        .scan(*goal);
                }
                None => summary.changes.any = true,
            }
            for id in self.reachable(program, summary.calls) {
                let changes = &self.summary(program, id).changes;
                summary.changes.any |= changes.any;
                summary.changes.some.extend(&changes.some);
            }
            self.changes = Some(summary.changes);
        }
        self.changes.as_ref().is_some_and(|changes| {
            changes.any || functor.map_or(!changes.some.is_empty(), |functor| changes.some.contains(&functor))
        })
    }

    fn is_harmless(&mut self, program: &Program, has_effects: bool, reads_any: bool) -> bool {
        !(has_effects || reads_any && self.may_change(program, None))
    }

    fn is_pure(&mut self, program: &Program, id: usize) -> bool {
        if let Some(&known) = self.pure.get(&id) {
            return known;
        }
        let reachable = self.reachable(program, [id]);
        let pure = reachable.iter().all(|&id| {
            let &Summary { has_effects, reads_any, .. } = self.summary(program, id);
            let predicate = program.numbered(id);
            let is_dynamic = predicate.definition().kind == Kind::Dynamic;
            self.is_harmless(program, has_effects, reads_any)
                && !(is_dynamic && self.may_change(program, Some(predicate.functor())))
        });
        if pure {
            self.pure.extend(reachable.into_iter().map(|id| (id, true)));
        }
        self.pure.insert(id, pure);
        pure
    }
}

struct Scanner<'a> {
    program: &'a Program,
    namespace: Namespace,
    terms: Terms<'a>,
    is_open: &'a dyn Fn(usize) -> bool,
    summary: &'a mut Summary,
}

impl Scanner<'_> {
    /// `None` for what is not known yet.
    fn known(&self, mut cell: Cell) -> Option<Cell> {
        while cell.is(Tag::Ref) {
            let value = self.terms.at(cell.offset());
            if value == cell || (self.is_open)(cell.offset()) {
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
        if self.namespace == Namespace::User {
            self.summary.has_effects = true;
            self.summary.changes.any = true;
        }
    }

    fn scan(&mut self, goal: Cell) {
        let mut revisits = Revisits::new(self.terms);
        let mut pending = vec![(goal, MetaArgument::Closure(0))];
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
            if !revisits.enter((goal, extra), 1) {
                continue;
            }
            let argument = |index| Scanner::argument(callable, index);
            let in_grammar = role == MetaArgument::GrammarBody;
            match (callable.name().text(), callable.arity()) {
                (":", 2) => pending.push((argument(1), role)),
                ("^", 2) if role == MetaArgument::Quantified => pending.push((argument(1), role)),
                ("$traced", 3) | ("$shown_as", 2) if extra == 0 => pending.push((argument(0), role)),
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
        if callee.namespace == Namespace::User || end != Cell::NIL {
            self.unknown_goal();
            return None;
        }
        Some((Scanner::argument(lambda, 1), MetaArgument::Closure(arguments.saturating_sub(count))))
    }

    fn call(&mut self, goal: Compound, extra: usize, pending: &mut Vec<(Cell, MetaArgument)>) {
        let functor = Functor::new(goal.name(), (goal.arity() + extra).min(crate::terms::MAX_ARITY));
        let callee = self.program.resolve(self.program.predicate(self.namespace, functor));
        self.summary.calls.insert(callee.procedure.id);
        if callee.namespace == Namespace::User {
            return;
        }
        let given = |index: usize| (index < goal.arity()).then(|| Scanner::argument(goal, index));
        let meta_arguments = callee.definition().meta_arguments.clone().unwrap_or_default();
        for (index, role) in
            meta_arguments.into_iter().enumerate().filter(|(_, role)| *role != MetaArgument::Data)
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
            ("abolish" | "dynamic" | "$begin_load", _) | ("$add_clause", 4) => {
                self.summary.changes.any = true
            }
            ("clause", 2) => match given(0).and_then(|head| self.callable(head)) {
                Some(head) => {
                    let read = self.program.resolve(self.program.predicate(Namespace::User, head.functor));
                    self.summary.calls.insert(read.procedure.id);
                }
                None => self.summary.reads_any = true,
            },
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
