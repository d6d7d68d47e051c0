//! Numbers as values, apart from any address space.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::float::FloatCore;
use num_traits::{One, ToPrimitive};

pub type Ratio = num_rational::Ratio<BigInt>;

#[derive(Clone, PartialEq, Debug)]
pub enum Number {
    Int(i64),
    /// Never a value that fits in `Int`: build it with `Number::from`.
    Big(BigInt),
    /// In lowest terms, and never an integer: build it with `Number::from`.
    Rational(Box<Ratio>),
    Float(f64),
}

impl From<BigInt> for Number {
    fn from(value: BigInt) -> Number {
        value.to_i64().map_or(Number::Big(value), Number::Int)
    }
}

impl From<Ratio> for Number {
    fn from(value: Ratio) -> Number {
        if value.is_integer() { value.into_raw().0.into() } else { Number::Rational(Box::new(value)) }
    }
}

impl Number {
    /// Compares by value, exactly, also between an integer and a float. `None` if either is NaN.
    pub fn compare(&self, other: &Number) -> Option<Ordering> {
        use Number::{Big, Float, Int};
        match (self, other) {
            (Int(a), Int(b)) => Some(a.cmp(b)),
            (Float(a), Float(b)) => a.partial_cmp(b),
            (Big(a), Big(b)) => Some(a.cmp(b)),
            (Int(a), Float(b)) if a.unsigned_abs() < 1 << 53 => (*a as f64).partial_cmp(b),
            (_, Float(b)) if !b.is_finite() => 0.0.partial_cmp(b),
            (Float(_), _) => other.compare(self).map(Ordering::reverse),
            _ => {
                let ((a, b), (c, d)) = (self.parts(), other.parts());
                Some((a * d).cmp(&(c * b)))
            }
        }
    }

    /// `None` for a float.
    pub fn ratio(&self) -> Option<Ratio> {
        (!matches!(self, Number::Float(_))).then(|| self.parts()).map(|(a, b)| Ratio::new_raw(a, b))
    }

    /// The numerator and the positive denominator of a finite number. Those of a float may have common factors.
    pub fn parts(&self) -> (BigInt, BigInt) {
        match self {
            Number::Int(value) => ((*value).into(), BigInt::one()),
            Number::Big(value) => (value.clone(), BigInt::one()),
            Number::Rational(value) => (value.numer().clone(), value.denom().clone()),
            Number::Float(value) => {
                let (mantissa, exponent, sign) = FloatCore::integer_decode(*value);
                ((BigInt::from(mantissa) * sign) << exponent.max(0), BigInt::one() << -exponent.min(0))
            }
        }
    }
}
