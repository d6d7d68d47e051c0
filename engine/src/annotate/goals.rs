//! A program as the annotator sees it.

use std::ops::Range;

use super::library::Behaviour;
use super::sharing::{Set, Term};
use crate::terms::Functor;

/// Why a goal must stay in its place.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Obstacle {
    Effect(Functor),
    /// Its clauses can change, or are tabled.
    Changing(Functor),
    Undefined(Functor),
    UnknownGoal,
}

pub enum Kind {
    Call {
        predicate: usize,
        arguments: Vec<Term>,
    },
    /// A goal whose clauses are not in the text.
    Outside {
        behaviour: Behaviour,
        arguments: Vec<Term>,
        obstacle: Option<Obstacle>,
    },
    Unify(Term, Term),
    Fail,
    /// With its index in `Program::conjunctions`, if it is written with commas.
    All(Vec<Goal>, Option<usize>),
    Either(Vec<Goal>),
    /// Its bindings are undone. If `template` is ground whenever it succeeds, so is `result`.
    Undone {
        goal: Box<Goal>,
        template: Set,
        result: Set,
    },
    /// `maplist`: the goal is the closure's call, with the lists in place of their elements.
    Map {
        goal: Box<Goal>,
        lists: Vec<Term>,
        closure: Set,
    },
}

pub struct Goal {
    pub kind: Kind,
    pub variables: Set,
    /// As it is written; `None` for a variable and for what the annotator makes up.
    pub functor: Option<Functor>,
    /// It has a cut that reaches the clause.
    pub cuts: bool,
    /// It takes long whatever it calls.
    pub is_long: bool,
}

impl Goal {
    pub fn parts(&self) -> &[Goal] {
        match &self.kind {
            Kind::All(goals, _) | Kind::Either(goals) => goals,
            Kind::Undone { goal, .. } | Kind::Map { goal, .. } => std::slice::from_ref(goal),
            _ => &[],
        }
    }

    /// Visits itself and all its parts, in the order of the text.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Goal)) {
        visit(self);
        self.parts().iter().for_each(|part| part.walk(visit));
    }
}

/// Where a conjunction's goals, and the commas between them, are written.
pub struct Layout {
    pub goals: Vec<Range<usize>>,
    pub commas: Vec<usize>,
}

pub struct Clause {
    pub head: Vec<Term>,
    pub body: Goal,
    /// By number; empty for `_`.
    pub variable_names: Vec<String>,
    /// Why its text must stay as it is.
    pub lock: Option<&'static str>,
}

#[derive(Default)]
pub struct Predicate {
    pub clauses: Vec<Clause>,
    /// The text may not have all its clauses.
    pub obstacle: Option<Obstacle>,
    /// The ground and the free positions of its mode declarations.
    pub mode: Option<(Set, Set)>,
    pub arity: usize,
}

#[derive(Default)]
pub struct Program {
    pub predicates: Vec<Predicate>,
    /// The query and the directives, as clauses without heads.
    pub entries: Vec<Clause>,
    pub conjunctions: Vec<Layout>,
    /// It defines its own `ground/1` or `indep/2`.
    pub hides_tests: bool,
}
