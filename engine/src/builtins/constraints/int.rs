//! Integers of any size, with the two infinities that bound a domain.

use std::ops::{Add, Mul, Neg, Sub};
use std::rc::Rc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use crate::terms::{Cell, Number, Shape, Terms, atoms};

/// A product of more bits than arithmetic allows counts as infinite.
const MAX_PRODUCT_BITS: u64 = 1 << 25;
/// A larger power is not worth computing as a bound.
const MAX_POWER_BITS: u64 = 1 << 16;

/// The variants are in ascending order.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Int {
    Inf,
    Negative(Rc<BigInt>),
    Small(i64),
    Positive(Rc<BigInt>),
    Sup,
}

use Int::{Inf, Negative, Positive, Small, Sup};

pub const ZERO: Int = Small(0);
pub const ONE: Int = Small(1);

impl From<BigInt> for Int {
    fn from(value: BigInt) -> Int {
        match value.to_i64() {
            Some(small) => Small(small),
            None if value.is_negative() => Negative(Rc::new(value)),
            None => Positive(Rc::new(value)),
        }
    }
}

impl From<usize> for Int {
    fn from(count: usize) -> Int {
        Small(count as i64)
    }
}

impl Int {
    /// `None` unless the dereferenced `cell` is an integer.
    #[inline]
    pub fn of(terms: Terms, cell: Cell) -> Option<Int> {
        match cell.as_int() {
            Some(small) => Some(Small(small)),
            None => match terms.shape(cell) {
                Shape::Number(number) => Int::from_number(number),
                _ => None,
            },
        }
    }

    /// An integer, `inf` or `sup`.
    #[inline]
    pub fn of_bound(terms: Terms, cell: Cell) -> Option<Int> {
        match cell.as_atom() {
            Some(atoms::INF) => Some(Inf),
            Some(atoms::SUP) => Some(Sup),
            _ => Int::of(terms, cell),
        }
    }

    pub fn from_number(number: Number) -> Option<Int> {
        match number {
            Number::Int(small) => Some(Small(small)),
            Number::Big(big) => Some(big.into()),
            _ => None,
        }
    }

    /// `None` for an infinity.
    pub fn number(&self) -> Option<Number> {
        match self {
            Small(small) => Some(Number::Int(*small)),
            _ => self.big().map(Number::Big),
        }
    }

    fn big(&self) -> Option<BigInt> {
        match self {
            Small(small) => Some((*small).into()),
            Negative(big) | Positive(big) => Some(BigInt::clone(big)),
            Inf | Sup => None,
        }
    }

    pub fn index(&self) -> Option<usize> {
        if let Small(small) = *self { small.try_into().ok() } else { None }
    }

    #[inline]
    pub fn is_finite(&self) -> bool {
        !matches!(self, Inf | Sup)
    }

    #[inline]
    pub fn sign(&self) -> i64 {
        match self {
            Inf | Negative(_) => -1,
            Small(small) => small.signum(),
            Positive(_) | Sup => 1,
        }
    }

    /// Of the magnitude; none for an infinity.
    pub fn bits(&self) -> u64 {
        match self {
            Small(small) => (u64::BITS - small.unsigned_abs().leading_zeros()).into(),
            Negative(big) | Positive(big) => big.bits(),
            Inf | Sup => 0,
        }
    }

    pub fn abs(&self) -> Int {
        if self.sign() < 0 { -self } else { self.clone() }
    }

    #[inline]
    pub fn plus(&self, small: i64) -> Int {
        self + &Small(small)
    }

    fn infinity(sign: i64) -> Int {
        [Inf, ZERO, Sup][(sign + 1) as usize].clone()
    }

    /// The divisor is not zero. Dividing by an infinity is dividing by a very large number.
    #[inline]
    pub fn div_floor(&self, divisor: &Int) -> Int {
        match (self, divisor) {
            (_, Small(1)) => self.clone(),
            (Small(a), Small(b)) if *a != i64::MIN => Small(Integer::div_floor(a, b)),
            _ => match (self.big(), divisor.big()) {
                (Some(a), Some(b)) => Integer::div_floor(&a, &b).into(),
                (Some(_), None) => Small((self.sign() * divisor.sign()).min(0)),
                (None, _) => Int::infinity(self.sign() * divisor.sign()),
            },
        }
    }

    #[inline]
    pub fn div_ceil(&self, divisor: &Int) -> Int {
        -&(-self).div_floor(divisor)
    }

    /// Both are finite.
    pub fn modulo(&self, divisor: &Int) -> Int {
        self - &(&self.div_floor(divisor) * divisor)
    }

    pub fn div_exact(&self, divisor: &Int) -> Option<Int> {
        Some(self.div_floor(divisor)).filter(|quotient| quotient * divisor == *self)
    }

    /// A common divisor, which is the greatest unless a number is big.
    pub fn common_divisor(&self, other: &Int) -> Int {
        match (self, other) {
            (Small(a), Small(b)) if *a != i64::MIN && *b != i64::MIN => Small(a.gcd(b)),
            _ => ONE,
        }
    }

    /// Of a base above 1 and a positive exponent. `None` if it is very large.
    pub fn power(&self, exponent: &Int) -> Option<Int> {
        let exponent = u32::try_from(exponent.index()?).ok()?;
        if let Small(base) = self
            && let Some(power) = base.checked_pow(exponent)
        {
            return Some(Small(power));
        }
        let base = self.big().filter(|base| base.bits() * u64::from(exponent) <= MAX_POWER_BITS)?;
        Some(base.pow(exponent).into())
    }

    /// The largest number whose power to the positive `degree` is at most this one, which is not negative.
    pub fn root(&self, degree: &Int) -> Int {
        match (self, degree.index().filter(|&degree| (degree as u64) < self.bits())) {
            (Sup, _) => Sup,
            (_, None) => Small(self.sign()),
            (Small(small), Some(degree)) => Small(num_integer::nth_root(*small, degree as u32)),
            (_, Some(degree)) => self.big().map_or(Sup, |big| big.nth_root(degree as u32).into()),
        }
    }

    /// The largest exponent at which the power of `base`, which is above 1, is at most this positive number.
    pub fn logarithm(&self, base: &Int) -> Int {
        let (Some(number), Some(base)) = (self.big(), base.big()) else {
            return if *self == Sup { Sup } else { ZERO };
        };
        let mut squares = vec![base];
        while let Some(last) = squares.last().filter(|last| last.bits() * 2 <= number.bits() + 1) {
            squares.push(last * last);
        }
        let (mut exponent, mut power) = (0, BigInt::from(1));
        for square in squares.iter().rev() {
            exponent *= 2;
            if let Some(larger) = Some(&power * square).filter(|larger| *larger <= number) {
                (exponent, power) = (exponent + 1, larger);
            }
        }
        Small(exponent)
    }

    #[cold]
    fn wide_sum(&self, other: &Int) -> Int {
        match (self.big(), other.big()) {
            (Some(a), Some(b)) => (a + b).into(),
            (None, _) => self.clone(),
            (_, None) => other.clone(),
        }
    }

    #[cold]
    fn wide_product(&self, other: &Int) -> Int {
        match (self.big(), other.big()) {
            (Some(a), Some(b)) if a.bits() + b.bits() <= MAX_PRODUCT_BITS => (a * b).into(),
            _ => Int::infinity(self.sign() * other.sign()),
        }
    }
}

impl Add for &Int {
    type Output = Int;

    #[inline(always)]
    fn add(self, other: &Int) -> Int {
        match (self, other) {
            (Small(a), Small(b)) if let Some(sum) = a.checked_add(*b) => Small(sum),
            _ => self.wide_sum(other),
        }
    }
}

impl Sub for &Int {
    type Output = Int;

    #[inline(always)]
    fn sub(self, other: &Int) -> Int {
        match (self, other) {
            (Small(a), Small(b)) if let Some(difference) = a.checked_sub(*b) => Small(difference),
            _ => self.wide_sum(&-other),
        }
    }
}

impl Mul for &Int {
    type Output = Int;

    #[inline(always)]
    fn mul(self, other: &Int) -> Int {
        // Wasm has no overflow flag, so a checked product is slow.
        let is_narrow = |value: i64| i64::from(value as i32) == value;
        match (self, other) {
            (&Small(a), &Small(b)) if is_narrow(a) && is_narrow(b) => Small(a * b),
            (&Small(a), &Small(b)) if let Some(product) = a.checked_mul(b) => Small(product),
            _ => self.wide_product(other),
        }
    }
}

impl Neg for &Int {
    type Output = Int;

    #[inline]
    fn neg(self) -> Int {
        match self {
            Small(small) if *small != i64::MIN => Small(-small),
            _ => self.wide_product(&Small(-1)),
        }
    }
}
