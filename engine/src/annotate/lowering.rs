//! From a clause's term to goals.

use rustc_hash::{FxHashMap, FxHashSet};

use super::goals::{Clause, Goal, Kind, Layout, Obstacle, Program};
use super::library::Behaviour;
use super::reading::{Parts, with_arity};
use super::sharing::{ANY, LAST, Set, Term, variables_of};
use crate::machine::World;
use crate::program::{MetaArgument, Namespace};
use crate::syntax::{Comma, ReadTerm};
use crate::terms::{Atom, Cell, Compound, Functor, TermBuf, Terms, atoms};

/// A goal nested deeper counts as unknown, which bounds every recursion in the annotator.
const MAX_DEPTH: usize = 48;

#[derive(Clone)]
struct LibraryPredicate {
    behaviour: Behaviour,
    is_pure: bool,
    roles: Vec<MetaArgument>,
}

/// The predicates that a goal can name.
pub struct Vocabulary<'a> {
    world: &'a World,
    pub own: FxHashMap<Functor, usize>,
    library: FxHashMap<Functor, Option<LibraryPredicate>>,
    /// Those whose clauses the program reads; `None` for any.
    pub inspected: FxHashSet<Option<usize>>,
}

impl Vocabulary<'_> {
    pub fn new(world: &World) -> Vocabulary<'_> {
        let (own, library, inspected) = Default::default();
        Vocabulary { world, own, library, inspected }
    }

    fn in_library(&mut self, functor: Functor) -> Option<LibraryPredicate> {
        let program = &self.world.program;
        let describe = || {
            let predicate = program.find(Namespace::Library, functor).filter(|found| found.is_defined())?;
            // A number in place of a goal calls nothing.
            let probe = TermBuf::build(|probe| match functor.arity() {
                0 => functor.name().into(),
                arity => probe.compound(functor.name(), &vec![Cell::int(0); arity]),
            });
            let is_pure = program.is_pure(probe.terms(), probe.root, &|_| false);
            Some(LibraryPredicate {
                behaviour: Behaviour::of(functor),
                is_pure,
                roles: predicate.meta_arguments(),
            })
        };
        self.library.entry(functor).or_insert_with(describe).clone()
    }
}

pub struct Lowering<'a, 'w> {
    vocabulary: &'a mut Vocabulary<'w>,
    program: &'a mut Program,
    terms: Terms<'a>,
    numbers: FxHashMap<Cell, usize>,
    commas: FxHashMap<Cell, &'a Comma>,
    depth: usize,
}

fn goal(kind: Kind) -> Goal {
    let mut goal = Goal { kind, variables: 0, functor: None, cuts: false, is_long: false };
    goal.cuts =
        matches!(goal.kind, Kind::All(..) | Kind::Either(_)) && goal.parts().iter().any(|part| part.cuts);
    goal
}

fn all(goals: Vec<Goal>) -> Goal {
    goal(Kind::All(goals, None))
}

fn perhaps(inner: Goal) -> Goal {
    goal(Kind::Either(vec![inner, all(Vec::new())]))
}

fn undone(inner: Goal) -> Goal {
    goal(Kind::Undone { goal: Box::new(inner), template: 0, result: 0 })
}

fn outside(behaviour: Behaviour, arguments: Vec<Term>, obstacle: Option<Obstacle>) -> Goal {
    goal(Kind::Outside { behaviour, arguments, obstacle })
}

fn mixes(variables: Set) -> Goal {
    outside(Behaviour::UNKNOWN, vec![Term::with(variables)], None)
}

fn unknown(variables: Set, obstacle: Obstacle) -> Goal {
    Goal { is_long: true, ..outside(Behaviour::UNKNOWN, vec![Term::with(variables)], Some(obstacle)) }
}

impl Lowering<'_, '_> {
    pub fn clause(
        vocabulary: &mut Vocabulary,
        program: &mut Program,
        read: &ReadTerm,
        parts: Parts,
    ) -> Clause {
        let terms = read.term.terms();
        let numbers: FxHashMap<Cell, usize> =
            terms.variables(read.term.root).into_iter().zip(0..LAST).collect();
        let mut variable_names = vec![String::new(); numbers.len()];
        for (name, variable) in &read.variable_names {
            numbers.get(variable).into_iter().for_each(|&number| variable_names[number].clone_from(name));
        }
        let commas = read.commas.iter().map(|comma| (comma.term, comma)).collect();
        let mut lowering = Lowering { vocabulary, program, terms, numbers, commas, depth: 0 };
        let input = if parts.is_grammar { vec![Term::with(ANY); 2] } else { Vec::new() };
        let head = parts.head.and_then(|head| terms.callable(head));
        let head = head.map(|head| lowering.arguments(head, &input)).unwrap_or_default();
        let lower = if parts.is_grammar { Lowering::grammar } else { Lowering::body };
        let body =
            all(parts.guard.into_iter().chain([parts.body]).map(|part| lower(&mut lowering, part)).collect());
        Clause { head, body, variable_names, lock: None }
    }

    fn variables(&self, term: Cell) -> Set {
        let bit = |variable| self.numbers.get(variable).map_or(ANY, |number| 1 << number);
        self.terms.variables(term).iter().fold(0, |all, variable| all | bit(variable))
    }

    fn term(&self, term: Cell) -> Term {
        Term { variables: self.variables(term), is_variable: self.terms.is_var(term) }
    }

    /// Arguments that a set has no room for count as one.
    fn arguments(&self, goal: Compound, extra: &[Term]) -> Vec<Term> {
        let mut arguments: Vec<Term> = self.terms.args(goal).map(|term| self.term(term)).collect();
        arguments.extend(extra);
        if arguments.len() > LAST {
            let rest = arguments.split_off(LAST - 1);
            arguments.push(Term::with(variables_of(&rest)));
        }
        arguments
    }

    fn body(&mut self, term: Cell) -> Goal {
        self.nested(term, &mut |this, callable| this.control(term, callable))
    }

    /// As `call/1` runs it.
    fn opaque(&mut self, term: Cell) -> Goal {
        Goal { cuts: false, ..self.body(term) }
    }

    fn nested(&mut self, term: Cell, lower: &mut dyn FnMut(&mut Self, Compound) -> Goal) -> Goal {
        let (callable, variables) = (self.terms.callable(term), self.variables(term));
        self.depth += 1;
        let lowered = match callable {
            Some(callable) if self.depth < MAX_DEPTH => lower(self, callable),
            _ => unknown(variables, Obstacle::UnknownGoal),
        };
        self.depth -= 1;
        Goal { variables, functor: callable.map(|callable| callable.functor), ..lowered }
    }

    fn control(&mut self, term: Cell, callable: Compound) -> Goal {
        let terms = self.terms;
        let argument = |index| terms.arg(callable, index);
        match (callable.name().text(), callable.arity()) {
            (",", 2) => self.conjunction(term, Lowering::body),
            (";" | "|", 2) => {
                goal(Kind::Either(self.chain(term).into_iter().map(|arm| self.body(arm)).collect()))
            }
            ("->" | "*->", 2) => all(vec![self.opaque(argument(0)), self.body(argument(1))]),
            ("=>", 2) => all(vec![perhaps(self.opaque(argument(0))), self.body(argument(1))]),
            ("&" | "&!", 2) => all(self.chain(term).into_iter().map(|part| self.opaque(part)).collect()),
            ("!", 0) => Goal { cuts: true, ..all(Vec::new()) },
            _ => self.call(callable, &[]),
        }
    }

    /// The operands of a right-nested operator.
    fn chain(&self, mut term: Cell) -> Vec<Cell> {
        let (name, mut operands) =
            (self.terms.compound(term).map_or(atoms::COMMA, Compound::name), Vec::new());
        while let Some([first, rest]) = self.terms.matching(term, name) {
            operands.push(first);
            term = rest;
        }
        operands.push(term);
        operands
    }

    /// A conjunction in brackets is a goal of the one around it.
    fn conjunction(&mut self, term: Cell, lower: fn(&mut Self, Cell) -> Goal) -> Goal {
        let (mut goals, mut layout, mut rest) =
            (Vec::new(), Layout { goals: Vec::new(), commas: Vec::new() }, term);
        while let Some([first, others]) = self.terms.matching(rest, atoms::COMMA)
            && let Some(&comma) = self.commas.get(&rest)
            && layout.goals.last().is_none_or(|last| last.start == comma.left.start)
        {
            layout.goals.pop();
            layout.goals.extend([comma.left.clone(), comma.right.clone()]);
            layout.commas.push(comma.offset);
            goals.push(lower(self, first));
            rest = others;
        }
        if goals.is_empty() {
            return all(self.chain(term).into_iter().map(|part| lower(self, part)).collect());
        }
        goals.push(lower(self, rest));
        self.program.conjunctions.push(layout);
        goal(Kind::All(goals, Some(self.program.conjunctions.len() - 1)))
    }

    fn grammar(&mut self, term: Cell) -> Goal {
        if self.terms.callable(term).is_none() && !self.terms.is_var(term) {
            return mixes(ANY);
        }
        self.nested(term, &mut |this, part| match (part.name().text(), part.arity()) {
            (",", 2) => this.conjunction(term, Lowering::grammar),
            (";" | "|", 2) => {
                goal(Kind::Either(this.chain(term).into_iter().map(|arm| this.grammar(arm)).collect()))
            }
            ("->" | "*->", 2) => all(this.chain(term).into_iter().map(|part| this.grammar(part)).collect()),
            ("\\+", 1) => undone(this.grammar(this.terms.arg(part, 0))),
            ("{}", 1) => this.body(this.terms.arg(part, 0)),
            (".", 2) | ("[]" | "!", 0) => mixes(this.variables(term) | ANY),
            _ => this.call(part, &[Term::with(ANY); 2]),
        })
    }

    /// `call(term, extra...)`.
    fn closure(&mut self, term: Cell, extra: &[Term]) -> Goal {
        if extra.is_empty() {
            return self.opaque(term);
        }
        let variables = self.variables(term) | variables_of(extra);
        let lowered =
            self.nested(term, &mut |this, callable| match this.terms.matching(term, Atom::new(">>")) {
                Some([parameters, body]) if this.terms.skip_list(parameters) == (extra.len(), Cell::NIL) => {
                    all(vec![mixes(variables), undone(this.opaque(body))])
                }
                Some(_) => unknown(variables, Obstacle::UnknownGoal),
                None => this.call(callable, extra),
            });
        if lowered.functor.is_some() { lowered } else { unknown(variables, Obstacle::UnknownGoal) }
    }

    fn call(&mut self, callable: Compound, extra: &[Term]) -> Goal {
        let functor = with_arity(callable.name(), callable.arity() + extra.len());
        let arguments = self.arguments(callable, extra);
        let variables = variables_of(&arguments);
        if let Some(&predicate) = self.vocabulary.own.get(&functor) {
            return goal(Kind::Call { predicate, arguments });
        } else if functor.name() == atoms::COLON {
            return unknown(variables, Obstacle::UnknownGoal);
        }
        let Some(LibraryPredicate { behaviour, is_pure, roles }) = self.vocabulary.in_library(functor) else {
            return unknown(variables, Obstacle::Undefined(functor));
        };
        let given: Vec<Cell> = self.terms.args(callable).collect();
        if let Some(known) = self.special(functor, &given, &arguments) {
            return known;
        }
        let effect = if is_pure { self.chance(functor, &given) } else { Some(functor) };
        let itself = outside(behaviour, arguments, effect.map(Obstacle::Effect));
        let mut goals: Vec<Goal> = Vec::new();
        for (index, role) in roles.into_iter().enumerate() {
            goals.extend(self.meta_argument(given.get(index).copied(), role, variables).map(undone));
        }
        let is_long = !goals.is_empty() || functor.name().text() == "pause";
        goals.push(itself);
        if goals.len() > 2 {
            goals.insert(0, mixes(variables));
        }
        Goal { is_long, ..all(goals) }
    }

    fn meta_argument(&mut self, term: Option<Cell>, role: MetaArgument, variables: Set) -> Option<Goal> {
        Some(match (term, role) {
            (_, MetaArgument::Data | MetaArgument::Qualified) => return None,
            (None, _) => unknown(variables, Obstacle::UnknownGoal),
            (Some(term), MetaArgument::Closure(0)) => self.opaque(term),
            (Some(term), MetaArgument::Closure(extra)) => {
                all(vec![mixes(variables), self.closure(term, &vec![Term::with(variables | ANY); extra])])
            }
            (Some(mut term), MetaArgument::Quantified) => {
                while let Some([_, inner]) = self.terms.matching(term, Atom::new("^")) {
                    term = inner;
                }
                self.opaque(term)
            }
            (Some(term), MetaArgument::GrammarBody) => {
                // Only a rule's conjunctions are known to be grammar when the text is rewritten.
                let commas = std::mem::take(&mut self.commas);
                let body = self.grammar(term);
                self.commas = commas;
                all(vec![mixes(variables | ANY), body])
            }
        })
    }

    /// The library predicates that the analysis knows exactly. `given` has the arguments that are in the text.
    fn special(&mut self, functor: Functor, given: &[Cell], arguments: &[Term]) -> Option<Goal> {
        let repeated = |inner| Goal { is_long: true, ..inner };
        Some(match (functor.name().text(), given, arguments) {
            ("=", _, &[left, right]) => goal(Kind::Unify(left, right)),
            ("fail" | "false", _, []) => goal(Kind::Fail),
            ("call", &[closure, ..], [_, extra @ ..]) => self.closure(closure, extra),
            ("once", &[inner], [_]) => self.opaque(inner),
            ("ignore", &[inner], [_]) => perhaps(self.opaque(inner)),
            ("\\+" | "not", &[inner], [_]) => undone(self.opaque(inner)),
            ("catch", &[inner, _, recovery], &[_, ball, _]) => goal(Kind::Either(vec![
                self.opaque(inner),
                all(vec![mixes(ball.variables), self.opaque(recovery)]),
            ])),
            ("forall", &[generator, test], [_, _]) => {
                repeated(undone(all(vec![self.opaque(generator), self.opaque(test)])))
            }
            ("findall", &[_, inner, ..], &[template, _, result]) => {
                let (template, result) = (template.variables, result.variables);
                repeated(goal(Kind::Undone { goal: Box::new(self.opaque(inner)), template, result }))
            }
            ("maplist", &[closure, ..], [own, lists @ ..]) => {
                let call = Box::new(self.closure(closure, lists));
                repeated(goal(Kind::Map { goal: call, lists: lists.into(), closure: own.variables }))
            }
            ("clause" | "listing", _, _) => {
                let head =
                    given.first().filter(|_| functor.arity() > 1).and_then(|&head| self.terms.callable(head));
                match head.filter(|head| head.name() != atoms::COLON) {
                    Some(head) => self
                        .vocabulary
                        .inspected
                        .extend(self.vocabulary.own.get(&head.functor).map(|&own| Some(own))),
                    None => drop(self.vocabulary.inspected.insert(None)),
                }
                outside(Behaviour::UNKNOWN, arguments.into(), Some(Obstacle::Effect(functor)))
            }
            _ => return None,
        })
    }

    /// A function such as `random/1` in an arithmetic goal.
    fn chance(&self, goal: Functor, given: &[Cell]) -> Option<Functor> {
        let is_arithmetic = matches!(goal.name().text(), "is" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\=");
        let mut pending = if is_arithmetic { given.to_vec() } else { Vec::new() };
        while let Some(expression) = pending.pop() {
            let Some(function) = self.terms.callable(expression) else { continue };
            if crate::arith::is_effect(function.functor) {
                return Some(function.functor);
            }
            pending.extend(self.terms.args(function));
        }
        None
    }
}
