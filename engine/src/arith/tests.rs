//! What no recorded case can show: ISO mode, the limits, and the two integer paths agreeing.

use num_bigint::BigInt;

use super::Function as F;
use super::*;
use crate::terms::Number::{Float, Int};
use crate::terms::{Cell, Fallible, Functor, TermBuf, atoms, error};

fn power_of_two(exponent: u32) -> Number {
    (BigInt::from(1) << exponent).into()
}

/// `levels` additions, each of which `combine` builds from the one below.
fn sum(levels: usize, combine: impl Fn(Cell) -> [Cell; 2]) -> TermBuf {
    TermBuf::build(|term| {
        (0..levels).fold(Cell::int(1), |below, _| term.compound(atoms::PLUS, &combine(below)))
    })
}

fn value_of(term: &TermBuf) -> Fallible<Number> {
    evaluate(term.terms(), term.root, false)
}

#[test]
fn functors_find_their_function() {
    assert_eq!(F::lookup(Functor::new(Atom::new("atan"), 2)), Some(F::Atan2));
    assert_eq!(F::lookup(Functor::new(atoms::MINUS, 1)), Some(F::Negate));
    assert_eq!(F::lookup(Functor::new(atoms::STAR, 1)), None);
}

#[test]
fn iso_mode_differs_from_the_default() {
    let must_be_float = |value| Err(rejected("type_error", "float", &Int(value)));
    let cases = [
        (F::Divide, vec![Int(4), Int(2)], Int(2), Ok(Float(2.0))),
        (F::Power, vec![Int(5), Int(3)], Int(125), Ok(Float(125.0))),
        (F::IntPower, vec![Int(2), Int(-1)], Float(0.5), must_be_float(2)),
        (F::IntPower, vec![Float(2.0), Int(0)], Int(1), Ok(Float(1.0))),
        (F::Floor, vec![Int(3)], Int(3), must_be_float(3)),
        (F::Round, vec![Float(-2.5)], Int(-3), Ok(Int(-2))),
        (F::Atan2, vec![Int(0), Int(0)], Float(0.0), Err(error::evaluation("undefined"))),
    ];
    for (function, args, default, iso) in cases {
        assert_eq!(apply(function, &args, false), Ok(default), "{function:?}");
        assert_eq!(apply(function, &args, true), iso, "{function:?}");
    }
}

#[test]
fn no_function_panics_or_leaves_a_small_integer_big() {
    let mut samples = vec![power_of_two(63), power_of_two(2000), (-(BigInt::from(3) << 70u8)).into()];
    samples.extend([0, 1, -1, 2, 63, 64, -64, i64::MAX, i64::MIN].map(Int));
    samples.extend([0.0, -0.0, 0.5, -1.0, 1e308, f64::INFINITY, f64::NAN].map(Float));
    for &(function, _, arity) in function::FUNCTIONS {
        let arity = arity as u32;
        for choice in 0..samples.len().pow(arity) {
            let pick = |place| samples[choice / samples.len().pow(place) % samples.len()].clone();
            let args: Vec<Number> = (0..arity).map(pick).collect();
            for iso in [false, true] {
                if let Ok(Number::Big(result)) = apply(function, &args, iso) {
                    assert!(i64::try_from(&result).is_err(), "{function:?} of {args:?}");
                }
            }
        }
    }
}

#[test]
fn words_and_big_integers_agree() {
    let samples = [0, 1, -1, 5, -7, 62, 63, 64, 1 << 40, i64::MAX, i64::MIN];
    let functions = [F::Add, F::Multiply, F::IntDivide, F::Rem, F::Mod, F::FloorDivide, F::BitXor, F::Gcd];
    for function in functions.into_iter().chain([F::ShiftLeft, F::ShiftRight, F::GetBit]) {
        for (x, y) in samples.into_iter().flat_map(|x| samples.map(|y| (x, y))) {
            if let Some(result) = integer::on_words(function, x, y) {
                let slow = integer::binary(function, &Number::Big(x.into()), &Int(y));
                assert_eq!(slow, Ok(Int(result)), "{function:?} of {x} and {y}");
            }
        }
    }
}

#[test]
fn huge_results_are_resource_errors() {
    for (function, args) in [
        (F::Power, vec![Int(2), Int(1 << 40)]),
        (F::IntPower, vec![power_of_two(2000), Int(1 << 20)]),
        (F::ShiftLeft, vec![Int(1), Int(1 << 60)]),
        (F::ShiftRight, vec![Int(1), Int(i64::MIN)]),
        (F::Multiply, vec![power_of_two(1 << 24); 2]),
        (F::PowerModulo, vec![power_of_two(1 << 20); 3]),
    ] {
        assert_eq!(apply(function, &args, false), Err(error::resource("integer_size")), "{function:?}");
    }
}

#[test]
fn a_quotient_of_integers_too_large_for_floats_is_a_float() {
    assert_eq!(apply(F::Divide, &[power_of_two(2000), power_of_two(2002)], false), Ok(Float(0.25)));
}

#[test]
fn deep_expressions_evaluate() {
    assert_eq!(value_of(&sum(1_000_000, |below| [below, Cell::int(1)])), Ok(Int(1_000_001)));
    assert_eq!(value_of(&sum(1_000_000, |below| [Cell::int(1), below])), Ok(Int(1_000_001)));
}

#[test]
fn endless_expressions_are_resource_errors() {
    let mut cyclic = sum(7, |below| [Cell::int(1), below]);
    cyclic.set(16, cyclic.root);
    assert_eq!(value_of(&cyclic), Err(error::resource("cyclic_expression")));
    assert_eq!(value_of(&sum(10, |below| [below, below])), Ok(Int(1024)));
    assert_eq!(value_of(&sum(60, |below| [below, below])), Err(error::resource("expression_size")));
}

#[test]
fn effects_wait_for_their_turn() {
    struct Fixed;
    impl Effects for Fixed {
        fn random_bits(&self) -> u64 {
            1
        }
        fn cpu_seconds(&self) -> f64 {
            0.5
        }
        fn epoch_seconds(&self) -> f64 {
            9.5
        }
    }
    let term = TermBuf::build(|term| term.compound(Atom::new("random"), &[Cell::int(10)]));
    assert_eq!(value_of(&term), Err(Exception::NeedsTurn));
    assert_eq!(evaluate_with_effects(term.terms(), term.root, false, &Fixed), Ok(Int(7)));
}
