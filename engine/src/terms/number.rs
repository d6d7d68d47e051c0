//! Numbers as values, apart from any address space.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

#[derive(Clone, PartialEq, Debug)]
pub enum Number {
    Int(i64),
    /// Never a value that fits in `Int`: build it with `Number::from`.
    Big(BigInt),
    Float(f64),
}

impl From<BigInt> for Number {
    fn from(value: BigInt) -> Number {
        value.to_i64().map_or(Number::Big(value), Number::Int)
    }
}

impl Number {
    /// Compares by value, exactly, also between an integer and a float. `None` if either is NaN.
    pub fn compare(&self, other: &Number) -> Option<std::cmp::Ordering> {
        use Number::{Big, Float, Int};
        match (self, other) {
            (Int(a), Int(b)) => Some(a.cmp(b)),
            (Float(a), Float(b)) => a.partial_cmp(b),
            (Big(a), Big(b)) => Some(a.cmp(b)),
            (Big(a), Int(b)) => Some(a.cmp(&BigInt::from(*b))),
            (Int(a), Float(b)) if a.unsigned_abs() < 1 << 53 => (*a as f64).partial_cmp(b),
            (Int(a), Float(b)) => compare_with_float(&BigInt::from(*a), *b),
            (Big(a), Float(b)) => compare_with_float(a, *b),
            (Int(_), Big(_)) | (Float(_), _) => other.compare(self).map(std::cmp::Ordering::reverse),
        }
    }
}

/// `integer` is at least 2^53 in size, so a float near it has no fraction to lose.
fn compare_with_float(integer: &BigInt, float: f64) -> Option<std::cmp::Ordering> {
    match <BigInt as num_traits::FromPrimitive>::from_f64(float) {
        Some(whole) => Some(integer.cmp(&whole)),
        None => 0.0.partial_cmp(&float),
    }
}
