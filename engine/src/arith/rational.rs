//! Functions on rational numbers, of which the integers are a part.

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::integer::{self, big, check_work};
use super::{Function, float, power, rejected};
use crate::terms::Number::Float;
use crate::terms::{Fallible, Number, Ratio, error};

/// Reducing a fraction takes a step for each bit, so the work is checked before every operation.
fn of(number: &Number) -> Fallible<Ratio> {
    let ratio = number.ratio().ok_or_else(|| rejected("type_error", "rational", number))?;
    let bits = ratio.numer().bits() + ratio.denom().bits();
    check_work(&[bits, bits / 8])?;
    Ok(ratio)
}

pub(super) fn unary(function: Function, number: &Number) -> Fallible<Number> {
    use Function as F;
    let x = match (function, number) {
        (F::Rational | F::Rationalize, Float(x)) if !x.is_finite() => {
            return Err(error::evaluation("undefined"));
        }
        (F::Rational, &Float(x)) => exactly(x),
        (F::Rationalize, &Float(x)) => simplest_near(x)?,
        _ => of(number)?,
    };
    Ok(match function {
        F::Rational | F::Rationalize => x,
        F::Numerator => x.into_raw().0.into(),
        F::Denominator => x.into_raw().1.into(),
        F::Negate => -x,
        F::Abs => x.abs(),
        F::Sign => x.signum(),
        F::Integer | F::Round => x.round(),
        F::Truncate | F::IntegerPart => x.trunc(),
        F::FractionalPart => x.fract(),
        F::Floor => x.floor(),
        F::Ceiling => x.ceil(),
        _ => unreachable!("{function:?} is not a function of one rational"),
    }
    .into())
}

pub(super) fn binary(function: Function, x: &Number, y: &Number) -> Fallible<Number> {
    let (x, y) = (of(x)?, of(y)?);
    Ok(match function {
        Function::Add => x + y,
        Function::Subtract => x - y,
        Function::Multiply => x * y,
        _ if y.is_zero() => return Err(error::evaluation("zero_divisor")),
        _ => x / y,
    }
    .into())
}

/// `None` if the power is irrational.
pub(super) fn raise(base: &Number, exponent: &Number) -> Fallible<Option<Number>> {
    let (base, exponent) = (of(base)?, of(exponent)?);
    if base.is_zero() && exponent.is_negative() {
        return Err(error::evaluation("zero_divisor"));
    }
    let base = if exponent.is_negative() { base.recip() } else { base };
    let root = |part: &BigInt| {
        let degree = exponent.denom().to_u32().filter(|&degree| degree % 2 == 1 || !part.is_negative())?;
        let root = part.nth_root(degree);
        (root.pow(degree) == *part).then_some(root)
    };
    let Some((numerator, denominator)) = root(base.numer()).zip(root(base.denom())) else { return Ok(None) };
    let raised = |part: BigInt| {
        let power = power::on_integers(&part.into(), &exponent.numer().abs().into(), false)?;
        big(&power).map(|power| power.into_owned())
    };
    Ok(Some(Ratio::new_raw(raised(numerator)?, raised(denominator)?).into()))
}

pub(super) fn to_float(ratio: &Ratio) -> Fallible<f64> {
    float::of(&integer::divide(&ratio.numer().clone().into(), &ratio.denom().clone().into(), true)?)
}

fn exactly(x: f64) -> Ratio {
    let (numerator, denominator) = Float(x).parts();
    Ratio::new(numerator, denominator)
}

/// The first convergent of the continued fraction of `x` that converts back to `x`.
fn simplest_near(x: f64) -> Fallible<Ratio> {
    let mut rest = exactly(x);
    let (mut last, mut before) = ((BigInt::one(), BigInt::ZERO), (BigInt::ZERO, BigInt::one()));
    loop {
        let whole = rest.floor().to_integer();
        let next = (&whole * &last.0 + before.0, &whole * &last.1 + before.1);
        let convergent = Ratio::new_raw(next.0.clone(), next.1.clone());
        rest -= whole;
        if rest.is_zero() || to_float(&convergent)? == x {
            return Ok(convergent);
        }
        (before, last, rest) = (last, next, rest.recip());
    }
}
