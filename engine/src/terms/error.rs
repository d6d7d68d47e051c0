//! What interrupts a built-in, and the ISO error terms.

use super::{Atom, Cell, Functor, TermBuf, Terms, atoms};

pub type Fallible<T> = Result<T, Exception>;

#[derive(Debug, Clone, PartialEq)]
pub enum Exception {
    /// The argument of `throw/1`.
    Ball(Box<TermBuf>),
    /// The formal part of `error(Formal, Context)`. The machine adds the predicate that raised it.
    Error(Box<TermBuf>),
    /// The memory budget is spent.
    OutOfMemory,
    /// The host has no input yet. The built-in has consumed nothing, and is called again when there is some.
    NeedsInput,
    /// The built-in met an effect, and is called again once its goal is leftmost.
    NeedsTurn,
    /// `halt/1`.
    Halt(i32),
}

impl Exception {
    /// `error(Formal, _)`, where `build` makes `Formal`.
    pub fn formal(build: impl FnOnce(&mut TermBuf) -> Cell) -> Exception {
        Exception::Error(Box::new(TermBuf::build(build)))
    }

    /// The term that `catch/3` sees; `culprit` is the predicate that raised it.
    pub fn into_ball(self, culprit: Option<Functor>) -> TermBuf {
        let mut ball = match self {
            Exception::Ball(ball) => return *ball,
            Exception::Error(formal) => *formal,
            Exception::OutOfMemory => return resource("memory").into_ball(culprit),
            Exception::NeedsInput => return resource("input").into_ball(culprit),
            Exception::NeedsTurn => return resource("turn").into_ball(culprit),
            Exception::Halt(status) => {
                return TermBuf::build(|ball| ball.compound(Atom::new("halt"), &[Cell::int(status.into())]));
            }
        };
        let mut context = ball.var();
        if let Some(culprit) = culprit {
            let indicator = ball.indicator(culprit);
            context = ball.compound(atoms::CONTEXT, &[indicator, context]);
        }
        ball.root = ball.compound(atoms::ERROR, &[ball.root, context]);
        ball
    }
}

/// `name(words..., Culprit)`.
fn described(name: &str, words: &[&str], culprit: impl FnOnce(&mut TermBuf) -> Option<Cell>) -> Exception {
    Exception::formal(|formal| {
        let mut args: Vec<Cell> = words.iter().map(|word| Atom::new(word).into()).collect();
        args.extend(culprit(formal));
        formal.compound(Atom::new(name), &args)
    })
}

pub fn instantiation() -> Exception {
    described("instantiation_error", &[], |_| None)
}

pub fn uninstantiation(terms: Terms, culprit: Cell) -> Exception {
    described("uninstantiation_error", &[], |formal| Some(formal.copy(terms, culprit)))
}

pub fn type_error(expected: &str, terms: Terms, culprit: Cell) -> Exception {
    described("type_error", &[expected], |formal| Some(formal.copy(terms, culprit)))
}

/// An instantiation error if `culprit` is unbound, and otherwise a type error.
pub fn expected(expected: &str, terms: Terms, culprit: Cell) -> Exception {
    if terms.is_var(culprit) { instantiation() } else { type_error(expected, terms, culprit) }
}

pub fn domain(domain: &str, terms: Terms, culprit: Cell) -> Exception {
    described("domain_error", &[domain], |formal| Some(formal.copy(terms, culprit)))
}

pub fn existence(kind: &str, terms: Terms, culprit: Cell) -> Exception {
    described("existence_error", &[kind], |formal| Some(formal.copy(terms, culprit)))
}

pub fn permission(action: &str, kind: &str, terms: Terms, culprit: Cell) -> Exception {
    described("permission_error", &[action, kind], |formal| Some(formal.copy(terms, culprit)))
}

pub fn unknown_procedure(procedure: Functor) -> Exception {
    described("existence_error", &["procedure"], |formal| Some(formal.indicator(procedure)))
}

pub fn procedure_permission(action: &str, kind: &str, procedure: Functor) -> Exception {
    described("permission_error", &[action, kind], |formal| Some(formal.indicator(procedure)))
}

pub fn not_evaluable(function: Functor) -> Exception {
    described("type_error", &["evaluable"], |formal| Some(formal.indicator(function)))
}

pub fn representation(limit: &str) -> Exception {
    described("representation_error", &[limit], |_| None)
}

pub fn evaluation(cause: &str) -> Exception {
    described("evaluation_error", &[cause], |_| None)
}

pub fn resource(resource: &str) -> Exception {
    described("resource_error", &[resource], |_| None)
}

pub fn system(cause: &str) -> Exception {
    described("system_error", &[cause], |_| None)
}
