//! Float functions, and their evaluation errors.

use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive};

use super::{Function, rational, rejected};
use crate::terms::Number::{Big, Float, Int, Rational};
use crate::terms::{Fallible, Number, error};

#[inline]
pub(super) fn of(number: &Number) -> Fallible<f64> {
    match number {
        Float(value) => Ok(*value),
        Int(value) => Ok(*value as f64),
        Rational(value) => rational::to_float(value),
        Big(value) => value
            .to_f64()
            .filter(|float| float.is_finite())
            .ok_or_else(|| error::evaluation("float_overflow")),
    }
}

/// An infinity or a NaN may pass through a function, but no function may create one.
#[inline]
pub(super) fn checked(result: f64, args: &[f64]) -> Fallible<Number> {
    if result.is_finite() {
        Ok(Float(result))
    } else if result.is_nan() {
        // The bits of a computed NaN differ between processors, and unification would see that.
        if args.iter().any(|arg| arg.is_nan()) {
            Ok(Float(f64::NAN))
        } else {
            Err(error::evaluation("undefined"))
        }
    } else if args.iter().any(|arg| arg.is_infinite()) {
        Ok(Float(result))
    } else {
        Err(error::evaluation("float_overflow"))
    }
}

pub(super) fn unary(function: Function, x: f64) -> Fallible<Number> {
    use Function as F;
    let result = match function {
        F::Log | F::Log2 | F::Log10 | F::Cot if x == 0.0 => f64::NAN,
        F::Float => x,
        F::Sqrt => x.sqrt(),
        F::Exp => libm::exp(x),
        F::Log => libm::log(x),
        F::Log2 => libm::log2(x),
        F::Log10 => libm::log10(x),
        F::Sin => libm::sin(x),
        F::Cos => libm::cos(x),
        F::Tan => libm::tan(x),
        F::Cot => 1.0 / libm::tan(x),
        F::Asin => libm::asin(x),
        F::Acos => libm::acos(x),
        F::Atan => libm::atan(x),
        F::Acot => libm::atan(1.0 / x),
        F::Sinh => libm::sinh(x),
        F::Cosh => libm::cosh(x),
        F::Tanh => libm::tanh(x),
        F::Asinh => libm::asinh(x),
        F::Acosh if x < 1.0 => f64::NAN,
        F::Acosh => libm::acosh(x),
        F::Atanh => libm::atanh(x),
        F::Acoth => libm::atanh(1.0 / x),
        F::LogGamma => libm::lgamma(x),
        F::Erf => libm::erf(x),
        F::Erfc => libm::erfc(x),
        _ => unreachable!("{function:?} is not a function of one float"),
    };
    checked(result, &[x])
}

pub(super) fn binary(function: Function, x: f64, y: f64) -> Fallible<Number> {
    use Function as F;
    let result = match function {
        F::Add => x + y,
        F::Subtract => x - y,
        F::Multiply => x * y,
        F::Divide if y == 0.0 && x != 0.0 && !x.is_nan() => return Err(error::evaluation("zero_divisor")),
        F::Divide => x / y,
        F::Power if x == 0.0 && y < 0.0 => return Err(error::evaluation("zero_divisor")),
        F::Power => libm::pow(x, y),
        F::Atan2 => libm::atan2(x, y),
        F::LogBase if x == 0.0 || y == 0.0 => f64::NAN,
        F::LogBase => {
            return binary(F::Divide, libm::log(y), libm::log(x)).and_then(|z| checked(of(&z)?, &[x, y]));
        }
        F::CopySign => x.copysign(y),
        F::NextToward => libm::nextafter(x, y),
        _ => unreachable!("{function:?} is not a function of two floats"),
    };
    checked(result, &[x, y])
}

/// The functions that split a float at its point. ISO defines them for floats alone.
pub(super) fn round(function: Function, number: &Number, iso: bool) -> Fallible<Number> {
    use Function as F;
    let &Float(x) = number else {
        return match function {
            _ if iso => Err(rejected("type_error", "float", number)),
            F::FractionalPart => Ok(Int(0)),
            _ => Ok(number.clone()),
        };
    };
    let whole = match function {
        F::IntegerPart => return checked(libm::trunc(x), &[x]),
        F::FractionalPart => return checked(libm::modf(x).0, &[x]),
        F::Truncate => libm::trunc(x),
        F::Floor => libm::floor(x),
        F::Ceiling => libm::ceil(x),
        // ISO rounds halves up, and SWI-Prolog away from zero.
        F::Round if iso && x - libm::floor(x) == 0.5 => libm::ceil(x),
        _ => libm::round(x),
    };
    let integer = whole.to_i64().map(Int).or_else(|| BigInt::from_f64(whole).map(Number::from));
    integer.ok_or_else(|| error::evaluation("undefined"))
}
