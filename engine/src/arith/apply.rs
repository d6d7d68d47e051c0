//! Applies one function to its evaluated arguments.

use std::cmp::Ordering;
use std::f64::consts;

use num_traits::Signed;

use super::{Function, float, integer, power, rational};
use crate::terms::Number::{Big, Float, Int, Rational};
use crate::terms::{Cell, Fallible, Number, error};

/// `args` holds as many numbers as `function` takes.
pub fn apply(function: Function, args: &[Number], iso: bool) -> Fallible<Number> {
    match args {
        [] => Ok(constant(function)),
        [x] => unary(function, x, iso),
        [x, y] => binary(function, x, y, iso),
        [base, exponent, modulus, ..] => power::modular(base, exponent, modulus),
    }
}

fn constant(function: Function) -> Number {
    match function {
        Function::Pi => Float(consts::PI),
        Function::E => Float(consts::E),
        Function::Infinity => Float(f64::INFINITY),
        Function::Nan => Float(f64::NAN),
        Function::Epsilon => Float(f64::EPSILON),
        Function::MaxInteger => Int(i64::MAX),
        Function::MinInteger => Int(i64::MIN),
        Function::MaxTaggedInteger => Int(Cell::MAX_INT),
        Function::MinTaggedInteger => Int(Cell::MIN_INT),
        _ => unreachable!("{function:?} takes arguments"),
    }
}

fn unary(function: Function, x: &Number, iso: bool) -> Fallible<Number> {
    use Function as F;
    match (function, x) {
        (F::Identity, _) | (F::Integer, Int(_) | Big(_)) => Ok(x.clone()),
        (F::Rational | F::Rationalize | F::Numerator | F::Denominator, _)
        | (
            F::Negate | F::Abs | F::Sign | F::Integer | F::Round | F::Truncate | F::Floor | F::Ceiling,
            Rational(_),
        )
        | (F::IntegerPart | F::FractionalPart, Rational(_)) => rational::unary(function, x),
        (F::Negate, Float(x)) => Ok(Float(-x)),
        (F::Negate, _) => integer::binary(F::Subtract, &Int(0), x),
        (F::Abs, Float(x)) => Ok(Float(x.abs())),
        (F::Abs, _) if integer::is_negative(x) => unary(F::Negate, x, iso),
        (F::Abs, _) => Ok(x.clone()),
        (F::Sign, &Float(x)) => Ok(Float(if x == 0.0 { x } else { x.signum() })),
        (F::Sign, Int(x)) => Ok(Int(x.signum())),
        (F::Sign, Big(x)) => Ok(x.signum().into()),
        (F::Succ, _) => integer::binary(F::Add, x, &Int(1)),
        (F::BitNot, _) => integer::binary(F::Subtract, &Int(-1), x),
        (F::Msb | F::Lsb | F::Popcount, _) => integer::count_bits(function, x),
        (
            F::Integer | F::Round | F::Truncate | F::Floor | F::Ceiling | F::IntegerPart | F::FractionalPart,
            _,
        ) => float::round(function, x, iso),
        _ => float::unary(function, float::of(x)?),
    }
}

fn binary(function: Function, x: &Number, y: &Number, iso: bool) -> Fallible<Number> {
    use Function as F;
    let exact = !matches!((x, y), (Float(_), _) | (_, Float(_)));
    match function {
        F::Plus => binary(F::Add, x, y, iso),
        F::Min => Ok(extreme(Ordering::Less, x, y).clone()),
        F::Max => Ok(extreme(Ordering::Greater, x, y).clone()),
        F::Power | F::IntPower => power::raise(function, x, y, iso),
        F::ExactDivide => rational::binary(function, x, y),
        F::Add | F::Subtract | F::Multiply | F::Divide
            if exact && matches!((x, y), (Rational(_), _) | (_, Rational(_))) =>
        {
            rational::binary(function, x, y)
        }
        F::Divide if exact => integer::divide(x, y, iso),
        F::Add | F::Subtract | F::Multiply if exact => integer::binary(function, x, y),
        F::Atan2 if iso && float::of(x)? == 0.0 && float::of(y)? == 0.0 => {
            Err(error::evaluation("undefined"))
        }
        F::Add
        | F::Subtract
        | F::Multiply
        | F::Divide
        | F::Atan2
        | F::LogBase
        | F::CopySign
        | F::NextToward => float::binary(function, float::of(x)?, float::of(y)?),
        _ => integer::binary(function, x, y),
    }
}

/// Of equal values the float wins, and -0.0 lies below the other zeros. NaN wins over everything.
fn extreme<'a>(wanted: Ordering, x: &'a Number, y: &'a Number) -> &'a Number {
    let is_negative_zero = |number: &Number| matches!(number, Float(z) if *z == 0.0 && z.is_sign_negative());
    let order = x.compare(y).map(|order| order.then(is_negative_zero(y).cmp(&is_negative_zero(x))));
    let keep_left = match order {
        Some(Ordering::Equal) => matches!(x, Float(_)),
        Some(order) => order == wanted,
        None => matches!(x, Float(value) if value.is_nan()),
    };
    if keep_left { x } else { y }
}
