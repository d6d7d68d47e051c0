//! `**`, `^` and `powm`, where ISO and SWI-Prolog differ most.

use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use super::integer::{big, check_size, check_work, is_negative, natural, positive};
use super::{Function, float, rational, rejected};
use crate::terms::Number::{Float, Int, Rational};
use crate::terms::{Fallible, Number, error};

pub(super) fn raise(function: Function, base: &Number, exponent: &Number, iso: bool) -> Fallible<Number> {
    match (base, exponent) {
        _ if iso && function == Function::Power => on_floats(base, exponent),
        // SWI-Prolog keeps these results exact whatever the type of the other argument.
        (Int(1), _) | (_, Int(0)) if !iso => Ok(Int(1)),
        (Int(0), &Float(exponent)) if !iso && exponent >= 0.0 => Ok(Int((exponent == 0.0).into())),
        (Float(_), _) | (_, Float(_)) => on_floats(base, exponent),
        (Rational(_), _) | (_, Rational(_)) => {
            rational::raise(base, exponent)?.map_or_else(|| on_floats(base, exponent), Ok)
        }
        _ => on_integers(base, exponent, iso),
    }
}

fn on_floats(base: &Number, exponent: &Number) -> Fallible<Number> {
    float::binary(Function::Power, float::of(base)?, float::of(exponent)?)
}

pub(super) fn on_integers(base: &Number, exponent: &Number, iso: bool) -> Fallible<Number> {
    if let (Int(base), Int(exponent)) = (base, exponent)
        && let Some(result) = exponent.to_u32().and_then(|exponent| base.checked_pow(exponent))
    {
        return Ok(Int(result));
    }
    match (base, is_negative(exponent)) {
        (Int(1), _) | (Int(0), false) => Ok(base.clone()),
        (Int(-1), _) => Ok(Int(if big(exponent)?.is_even() { 1 } else { -1 })),
        (Int(0), true) => Err(error::evaluation("zero_divisor")),
        (_, true) if iso => Err(rejected("type_error", "float", base)),
        (_, true) => on_floats(base, exponent),
        (_, false) => {
            let (base, exponent) = (big(base)?, big(exponent)?.to_u32().unwrap_or(u32::MAX));
            let bits_each = base.abs().to_f64().map(libm::log2).filter(|bits| bits.is_finite());
            check_size((bits_each.unwrap_or(base.bits() as f64) * f64::from(exponent)) as u64)?;
            Ok(base.pow(exponent).into())
        }
    }
}

pub(super) fn modular(base: &Number, exponent: &Number, modulus: &Number) -> Fallible<Number> {
    let (base, exponent, modulus) = (natural(base)?, natural(exponent)?, positive(modulus)?);
    let words = modulus.bits().div_ceil(64);
    check_work(&[exponent.bits(), words, words])?;
    Ok(base.modpow(&exponent, &modulus).into())
}
