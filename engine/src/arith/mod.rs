//! Arithmetic: the evaluable functors, over unbounded integers, rationals and floats.
//!
//! Floats go through `libm`, so that every platform gives the same digits.

mod apply;
mod expression;
mod float;
mod function;
mod integer;
mod power;
mod rational;
#[cfg(test)]
mod tests;

pub use apply::apply;
pub use expression::{Effects, evaluate, evaluate_with_effects, is_effect};
pub use function::Function;

use crate::terms::{Atom, Exception, Number};

/// `kind(expected, Culprit)`, such as a type error or a domain error.
#[cold]
fn rejected(kind: &str, expected: &str, culprit: &Number) -> Exception {
    Exception::formal(|formal| {
        let culprit = formal.number(culprit);
        formal.compound(Atom::new(kind), &[Atom::new(expected).into(), culprit])
    })
}
