//! The functions that are not linear: `z` is a function of `x` and `y`.
//!
//! A function is split into *cases*, by the signs of its arguments. Each case mirrors or shifts the three variables
//! so that one rule for natural numbers narrows their bounds, and what any case leaves is kept.

use smallvec::SmallVec;

use super::domain::{Domain, Range};
use super::int::{Int, ONE, ZERO};
use super::linear::{Linear, Relation};
use super::propagator::{Kind, Propagator};
use super::store::{Outcome, Stop, Store};
use crate::arith::{self, Function};
use crate::terms::{Cell, Number};

const TWO: Int = Int::Small(2);

/// The sign and the offset by which a rule sees a variable.
type View = (i64, i64);
const SAME: View = (1, 0);
const MIRRORED: View = (-1, 0);
const COMPLEMENTED: View = (-1, -1);
const PREVIOUS: View = (1, -1);

/// Narrows the ranges of `x`, `y` and `z`; `None` if no solution is left.
type Rule = fn(&mut Range, &mut Range, &mut Range) -> Option<()>;

/// The rule applies where the variables, seen through the views, lie in the ranges.
struct Case([View; 3], [Range; 3], Rule);

const ANY: Range = Range::ALL;
const NATURAL: Range = Range::from(0);
const POSITIVE: Range = Range::from(1);
const fn only(value: i64) -> Range {
    Range::between(value, value)
}

const fn always(_: &mut Range, _: &mut Range, _: &mut Range) -> Option<()> {
    Some(())
}

const TIMES: [Case; 6] = [
    Case([SAME; 3], [POSITIVE; 3], product),
    Case([MIRRORED, SAME, MIRRORED], [POSITIVE; 3], product),
    Case([SAME, MIRRORED, MIRRORED], [POSITIVE; 3], product),
    Case([MIRRORED, MIRRORED, SAME], [POSITIVE; 3], product),
    Case([SAME; 3], [only(0), ANY, only(0)], always),
    Case([SAME; 3], [ANY, only(0), only(0)], always),
];
const DIVISION: [Range; 3] = [NATURAL, POSITIVE, NATURAL];
const QUOTIENT: [Case; 4] = [
    Case([SAME; 3], DIVISION, quotient),
    Case([MIRRORED, SAME, MIRRORED], DIVISION, quotient),
    Case([SAME, MIRRORED, MIRRORED], DIVISION, quotient),
    Case([MIRRORED, MIRRORED, SAME], DIVISION, quotient),
];
const FLOOR_QUOTIENT: [Case; 4] = [
    Case([SAME; 3], DIVISION, quotient),
    Case([COMPLEMENTED, SAME, COMPLEMENTED], DIVISION, quotient),
    Case([PREVIOUS, MIRRORED, COMPLEMENTED], DIVISION, quotient),
    Case([MIRRORED, MIRRORED, SAME], DIVISION, quotient),
];
const REMAINDER: [Case; 4] = [
    Case([SAME; 3], DIVISION, remainder),
    Case([MIRRORED, SAME, MIRRORED], DIVISION, remainder),
    Case([SAME, MIRRORED, SAME], DIVISION, remainder),
    Case([MIRRORED; 3], DIVISION, remainder),
];
const BELOW_ZERO: [Range; 3] = [Range::new(Int::Inf, Int::Small(-1)), POSITIVE, NATURAL];
const MODULO: [Case; 4] = [
    Case([SAME; 3], DIVISION, remainder),
    Case([SAME; 3], BELOW_ZERO, residue),
    Case([MIRRORED; 3], DIVISION, remainder),
    Case([MIRRORED; 3], BELOW_ZERO, residue),
];
const GROWING: [Range; 3] = [Range::from(2), POSITIVE, Range::from(2)];
const POWER: [Case; 8] = [
    Case([SAME; 3], GROWING, power),
    Case([MIRRORED, SAME, SAME], GROWING, |x, y, z| parity(y, 0).and_then(|()| power(x, y, z))),
    Case([MIRRORED, SAME, MIRRORED], GROWING, |x, y, z| parity(y, 1).and_then(|()| power(x, y, z))),
    Case([SAME; 3], [ANY, only(0), only(1)], always),
    Case([SAME; 3], [only(0), POSITIVE, only(0)], always),
    Case([SAME; 3], [only(1), ANY, only(1)], always),
    Case([SAME; 3], [only(-1), ANY, only(1)], |_, y, _| parity(y, 0)),
    Case([SAME; 3], [only(-1), ANY, only(-1)], |_, y, _| parity(y, 1)),
];

fn product(x: &mut Range, y: &mut Range, z: &mut Range) -> Option<()> {
    x.narrow(z.low.div_ceil(&y.high), z.high.div_floor(&y.low))?;
    y.narrow(z.low.div_ceil(&x.high), z.high.div_floor(&x.low))?;
    z.narrow(&x.low * &y.low, &x.high * &y.high)
}

/// `z * y <= x < (z + 1) * y`.
fn quotient(x: &mut Range, y: &mut Range, z: &mut Range) -> Option<()> {
    z.narrow(x.low.div_floor(&y.high), x.high.div_floor(&y.low))?;
    let largest_divisor = if z.low == ZERO { Int::Sup } else { x.high.div_floor(&z.low) };
    y.narrow(x.low.div_floor(&z.high.plus(1)).plus(1), largest_divisor)?;
    x.narrow(&z.low * &y.low, (&z.high.plus(1) * &y.high).plus(-1))
}

fn remainder(x: &mut Range, y: &mut Range, z: &mut Range) -> Option<()> {
    x.narrow(z.low.clone(), Int::Sup)?;
    z.narrow(if x.high < y.low { x.low.clone() } else { ZERO }, x.high.clone())?;
    if z.high < x.low {
        y.narrow(ONE, &x.high - &z.low)?;
    }
    residue(x, y, z)
}

/// What holds of `z = x mod y` for a positive `y` and any `x`.
fn residue(x: &mut Range, y: &mut Range, z: &mut Range) -> Option<()> {
    z.narrow(ZERO, y.high.plus(-1))?;
    y.narrow(z.low.plus(1), if x.high < ZERO { &z.high - &x.low } else { Int::Sup })?;
    let Some(divisor) = y.value() else { return Some(()) };
    let residue = |bound: &Int| bound.is_finite().then(|| bound.modulo(divisor));
    let is_outside = |residue: &Int| *residue < z.low || *residue > z.high;
    if residue(&x.low).is_some_and(|residue| is_outside(&residue)) {
        x.narrow(&x.low + &(&z.low - &x.low).modulo(divisor), Int::Sup)?;
    }
    if residue(&x.high).is_some_and(|residue| is_outside(&residue)) {
        x.narrow(Int::Inf, &x.high - &(&x.high - &z.high).modulo(divisor))?;
    }
    match residue(&x.low).zip(residue(&x.high)) {
        Some((first, last)) if &last - &first == &x.high - &x.low => z.narrow(first, last),
        _ => Some(()),
    }
}

fn power(x: &mut Range, y: &mut Range, z: &mut Range) -> Option<()> {
    let too_small = z.low.plus(-1);
    if y.value().is_none() {
        y.narrow(too_small.logarithm(&x.high).plus(1), z.high.logarithm(&x.low))?;
    }
    x.narrow(too_small.root(&y.high).plus(1), z.high.root(&y.low))?;
    z.narrow(x.low.power(&y.low).unwrap_or(TWO), x.high.power(&y.high).unwrap_or(Int::Sup))
}

fn parity(range: &mut Range, wanted: i64) -> Option<()> {
    let is_wrong = |bound: &Int| i64::from(bound.is_finite() && bound.modulo(&TWO) != Int::Small(wanted));
    range.narrow(range.low.plus(is_wrong(&range.low)), range.high.plus(-is_wrong(&range.high)))
}

impl Case {
    /// What is left of the three `domains`.
    fn narrow(&self, domains: &[Domain; 3]) -> Option<[Range; 3]> {
        let Case(views, limits, rule) = self;
        let unseen = |range: &Range, (sign, offset): View| range.mapped(sign, &Int::Small(-sign * offset));
        let seen = |index: usize| {
            let (view @ (sign, offset), domain) = (views[index], &domains[index]);
            Some(domain.hull_within(&unseen(&limits[index], view))?.mapped(sign, &Int::Small(offset)))
        };
        let (mut x, mut y, mut z) = (seen(0)?, seen(1)?, seen(2)?);
        rule(&mut x, &mut y, &mut z)?;
        Some([unseen(&x, views[0]), unseen(&y, views[1]), unseen(&z, views[2])])
    }
}

/// The value of a function of integers. There is no solution where the function is undefined.
pub fn apply(function: Function, args: &[Int]) -> Outcome<Int> {
    use Function as F;
    let is_defined = match (function, args) {
        (F::IntDivide | F::FloorDivide | F::Mod | F::Rem, [_, divisor]) => *divisor != ZERO,
        (F::IntPower, [base, exponent]) => exponent.sign() >= 0 || base.abs() == ONE,
        (F::Msb | F::Lsb, [bits]) => bits.sign() > 0,
        (F::Popcount, [bits]) => bits.sign() >= 0,
        _ => true,
    };
    let numbers = args.iter().map(Int::number).collect::<Option<SmallVec<[Number; 2]>>>();
    let numbers = numbers.ok_or_else(super::store::too_large)?;
    let value = is_defined.then(|| arith::apply(function, &numbers, false)).transpose()?;
    value.and_then(Int::from_number).ok_or(Stop::Inconsistent)
}

pub fn propagate(store: &mut Store, propagator: Propagator) -> Outcome {
    let operands @ [x, y, z] = store.operands(propagator);
    let (function, cases): (_, &[Case]) = match propagator.kind {
        Kind::Times => (Function::Multiply, &TIMES),
        Kind::Quotient => (Function::IntDivide, &QUOTIENT),
        Kind::FloorQuotient => (Function::FloorDivide, &FLOOR_QUOTIENT),
        Kind::Modulo => (Function::Mod, &MODULO),
        Kind::Remainder => (Function::Rem, &REMAINDER),
        _ => (Function::IntPower, &POWER),
    };
    match (function, store.value(x)?, store.value(y)?) {
        (_, Some(x), Some(y)) => {
            store.retire(propagator)?;
            store.fix(z, &apply(function, &[x, y])?)
        }
        (Function::Multiply, Some(factor), _) | (Function::Multiply, _, Some(factor)) => {
            store.retire(propagator)?;
            let mut difference = Linear::constant(ZERO);
            difference.add(store, ONE, z)?;
            difference.add(store, -&factor, if store.terms().is_var(x) { x } else { y })?;
            difference.collect_terms();
            difference.post(store, Relation::Equal)
        }
        (Function::Multiply, ..) if x == y => {
            store.retire(propagator)?;
            store.post(Kind::Power, [x, Cell::int(2), z], &[x, z])
        }
        (Function::Multiply, ..) if (z == x || z == y) && !store.contains(z, &ZERO)? => {
            store.fix(if z == x { y } else { x }, &ONE)
        }
        (Function::IntDivide | Function::FloorDivide | Function::Mod | Function::Rem, ..) if x == y => {
            store.retire(propagator)?;
            store.exclude(y, &ZERO)?;
            store.fix(z, &apply(function, &[ONE, ONE])?)
        }
        _ => {
            let domains = [store.domain(x)?, store.domain(y)?, store.domain(z)?];
            store.spend(cases.len());
            let left: SmallVec<[[Range; 3]; 8]> =
                cases.iter().filter_map(|case| case.narrow(&domains)).collect();
            for (index, operand) in operands.into_iter().enumerate() {
                store.intersect(operand, &left.iter().map(|ranges| ranges[index].clone()).collect())?;
            }
            Ok(())
        }
    }
}

/// A minimum is a maximum in the mirror.
pub fn extreme(store: &mut Store, propagator: Propagator) -> Outcome {
    let [x, y, z] = store.operands(propagator);
    let sign = if propagator.kind == Kind::Max { 1 } else { -1 };
    let seen = |operand| store.bounds(operand).map(|bounds| bounds.mapped(sign, &ZERO));
    let (first, second, result) = (seen(x)?, seen(y)?, seen(z)?);
    for (winner, other, own, others) in [(x, y, &first, &second), (y, x, &second, &first)] {
        if winner == other || others.high <= own.low || others.high < result.low {
            store.retire(propagator)?;
            return store.equate(z, winner);
        }
    }
    let capped = Range::new(Int::Inf, result.high).mapped(sign, &ZERO);
    let raised = Range::new(first.low.max(second.low), Int::Sup).mapped(sign, &ZERO);
    [(x, &capped), (y, &capped), (z, &raised)]
        .into_iter()
        .try_for_each(|(operand, range)| store.restrict(operand, &range.low, &range.high))?;
    store.intersect(z, &store.domain(x)?.union(&store.domain(y)?))
}

pub fn magnitude(store: &mut Store, propagator: Propagator) -> Outcome {
    let [x, _, z] = store.operands(propagator);
    let either_sign = |domain: Domain| domain.mapped(-1, &ZERO).union(&domain);
    store.intersect(z, &either_sign(store.domain(x)?).intersection(&NATURAL.into()))?;
    store.intersect(x, &either_sign(store.domain(z)?))?;
    if store.value(z)?.is_some() {
        store.retire(propagator)?;
    }
    Ok(())
}

/// The functions on bits wait for their arguments.
pub fn evaluate(store: &mut Store, propagator: Propagator) -> Outcome {
    let ([expression, _, z], terms) = (store.operands(propagator), store.terms());
    let call = terms.compound(expression).filter(|call| call.arity() <= 2);
    let found = call.and_then(|call| Some((call, super::expression::function(call.functor)?)));
    let (call, function) = found.ok_or_else(|| store.forged(expression))?;
    let values =
        terms.args(call).map(|arg| store.value(arg)).collect::<Outcome<Option<SmallVec<[Int; 2]>>>>()?;
    let Some(values) = values else { return Ok(()) };
    store.retire(propagator)?;
    store.fix(z, &apply(function, &values)?)
}
