//! Integer functions: on machine words where the result fits, and on big integers otherwise.

use std::borrow::Cow;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use super::{Function, float, rejected};
use crate::terms::Number::{Big, Float, Int, Rational};
use crate::terms::{Fallible, Number, error};

/// About ten million decimal digits. One operation cannot be interrupted, so its size must be bounded.
const MAX_BITS: u64 = 1 << 25;
/// The most word operations that one function of quadratic or cubic cost may take.
const MAX_WORK: u64 = 1 << 35;

pub(super) fn check_size(bits: u64) -> Fallible<()> {
    if bits > MAX_BITS { Err(error::resource("integer_size")) } else { Ok(()) }
}

/// Refuses a computation that takes the product of `factors` in word operations, if that is too many.
pub(super) fn check_work(factors: &[u64]) -> Fallible<()> {
    let work = factors.iter().fold(1u64, |work, &factor| work.saturating_mul(factor));
    if work > MAX_WORK { Err(error::resource("integer_size")) } else { Ok(()) }
}

pub(super) fn big(number: &Number) -> Fallible<Cow<'_, BigInt>> {
    match number {
        Int(value) => Ok(Cow::Owned(BigInt::from(*value))),
        Big(value) => Ok(Cow::Borrowed(value)),
        Rational(_) | Float(_) => Err(rejected("type_error", "integer", number)),
    }
}

pub(super) fn natural(number: &Number) -> Fallible<Cow<'_, BigInt>> {
    let value = big(number)?;
    if value.is_negative() { Err(rejected("domain_error", "not_less_than_zero", number)) } else { Ok(value) }
}

pub(super) fn positive(number: &Number) -> Fallible<Cow<'_, BigInt>> {
    let value = big(number)?;
    if value.is_positive() { Ok(value) } else { Err(rejected("domain_error", "not_less_than_one", number)) }
}

pub(super) fn is_negative(number: &Number) -> bool {
    number.compare(&Int(0)) == Some(std::cmp::Ordering::Less)
}

#[inline]
pub(super) fn binary(function: Function, x: &Number, y: &Number) -> Fallible<Number> {
    if let (&Int(x), &Int(y)) = (x, y)
        && let Some(result) = on_words(function, x, y)
    {
        return Ok(Int(result));
    }
    if function == Function::GetBit {
        let (bits, index) = (natural(x)?, natural(y)?);
        return Ok(Int(index.to_u64().is_some_and(|index| bits.bit(index)).into()));
    }
    on_big(function, &*big(x)?, &*big(y)?).map(Number::from)
}

/// `None` leaves the case to `on_big`, which also raises the errors.
#[inline]
pub(super) fn on_words(function: Function, x: i64, y: i64) -> Option<i64> {
    use Function as F;
    match function {
        F::Add => x.checked_add(y),
        F::Subtract => x.checked_sub(y),
        F::Multiply => x.checked_mul(y),
        F::IntDivide => x.checked_div(y),
        F::Rem => x.checked_rem(y),
        F::Mod => x.checked_rem(y).map(|_| x.mod_floor(&y)),
        F::FloorDivide => x.checked_div(y).map(|_| Integer::div_floor(&x, &y)),
        F::BitAnd => Some(x & y),
        F::BitOr => Some(x | y),
        F::BitXor => Some(x ^ y),
        F::ShiftLeft if (0..64).contains(&y) => Some(x << y).filter(|shifted| shifted >> y == x),
        F::ShiftRight if y >= 0 => Some(x >> y.min(63)),
        F::Gcd => x.unsigned_abs().gcd(&y.unsigned_abs()).try_into().ok(),
        F::GetBit if x >= 0 && y >= 0 => Some(x >> y.min(63) & 1),
        _ => None,
    }
}

fn on_big(function: Function, x: &BigInt, y: &BigInt) -> Fallible<BigInt> {
    use Function as F;
    Ok(match function {
        F::Add => x + y,
        F::Subtract => x - y,
        F::Multiply => {
            check_size(x.bits() + y.bits())?;
            x * y
        }
        F::IntDivide | F::Rem | F::Mod | F::FloorDivide if y.is_zero() => {
            return Err(error::evaluation("zero_divisor"));
        }
        F::IntDivide => x / y,
        F::Rem => x % y,
        F::Mod => x.mod_floor(y),
        F::FloorDivide => x.div_floor(y),
        F::BitAnd => x & y,
        F::BitOr => x | y,
        F::BitXor => x ^ y,
        F::ShiftLeft => shift_left(x, y)?,
        F::ShiftRight => shift_left(x, &-y)?,
        F::Gcd => gcd(x, y)?,
        F::Lcm if x.is_zero() || y.is_zero() => BigInt::ZERO,
        F::Lcm => on_big(F::Multiply, &(x / gcd(x, y)?), y)?.abs(),
        _ => unreachable!("{function:?} is not a function of two integers"),
    })
}

fn shift_left(x: &BigInt, distance: &BigInt) -> Fallible<BigInt> {
    let bits = distance.magnitude().to_u64().unwrap_or(u64::MAX);
    if distance.is_negative() || x.is_zero() {
        return Ok(x >> bits.min(x.bits()));
    }
    check_size(x.bits().saturating_add(bits))?;
    Ok(x << bits)
}

fn gcd(x: &BigInt, y: &BigInt) -> Fallible<BigInt> {
    let (small, large) = if x.bits() < y.bits() { (x, y) } else { (y, x) };
    if small.is_zero() {
        return Ok(large.abs());
    }
    check_work(&[small.bits(), small.bits() / 64])?;
    // The library's binary algorithm takes a step for each bit of the larger number, so shrink that first.
    Ok(small.gcd(&(large % small)))
}

/// `/` on two integers. Outside ISO mode, an exact quotient is an integer.
pub(super) fn divide(x: &Number, y: &Number, iso: bool) -> Fallible<Number> {
    if *y == Int(0) {
        return Err(error::evaluation(if iso && *x == Int(0) { "undefined" } else { "zero_divisor" }));
    } else if !iso && binary(Function::Rem, x, y)? == Int(0) {
        return binary(Function::IntDivide, x, y);
    } else if let (&Int(x), &Int(y)) = (x, y) {
        return Ok(Float(x as f64 / y as f64));
    }
    // The quotient may fit in a float although the operands do not: take its leading 128 bits.
    let (x, y) = (big(x)?, big(y)?);
    let scale = x.bits() as i64 - y.bits() as i64 - 128;
    let leading = if scale < 0 { (&*x << -scale) / &*y } else { (&*x >> scale) / &*y };
    float::checked(libm::scalbn(float::of(&leading.into())?, scale as i32), &[])
}

pub(super) fn count_bits(function: Function, x: &Number) -> Fallible<Number> {
    let count = match (function, x) {
        (Function::Msb, &Int(x)) if x > 0 => x.ilog2().into(),
        (Function::Msb, _) => positive(x)?.bits() - 1,
        (Function::Lsb, &Int(x)) if x > 0 => x.trailing_zeros().into(),
        (Function::Lsb, _) => positive(x)?.trailing_zeros().unwrap_or(0),
        (_, &Int(x)) if x >= 0 => x.count_ones().into(),
        _ => natural(x)?.magnitude().count_ones(),
    };
    Ok(Int(count as i64))
}
