//! Evaluates a term as an expression, without recursion.

use num_bigint::{BigInt, BigUint};
use smallvec::SmallVec;

use super::{Function, apply, integer};
use crate::terms::{Cell, Compound, Exception, Fallible, Functor, Number, Shape, Terms, error};

/// Shared subexpressions can make a small term an astronomically large tree. This many steps beyond the
/// size of any real tree are allowed.
const SHARING_ALLOWANCE: usize = 1 << 25;

/// The sources of the functions whose value changes from call to call.
pub trait Effects {
    /// 64 uniformly random bits.
    fn random_bits(&self) -> u64;
    /// The seconds that the engine has run.
    fn cpu_seconds(&self) -> f64;
    /// Seconds since the Unix epoch.
    fn epoch_seconds(&self) -> f64;
}

#[derive(Clone, Copy)]
enum Effect {
    Random,
    RandomFloat,
    CpuTime,
    RealTime,
}

impl Effect {
    fn lookup(functor: Functor) -> Option<Effect> {
        match (functor.name().text(), functor.arity()) {
            ("random", 1) => Some(Effect::Random),
            ("random_float", 0) => Some(Effect::RandomFloat),
            ("cputime", 0) => Some(Effect::CpuTime),
            ("realtime", 0) => Some(Effect::RealTime),
            _ => None,
        }
    }

    fn apply(self, args: &[Number], effects: &dyn Effects) -> Fallible<Number> {
        Ok(match self {
            Effect::Random => random_below(&args[0], effects)?,
            // The middle of one of 2^52 equal steps, so never 0 or 1.
            Effect::RandomFloat => {
                Number::Float(((effects.random_bits() >> 12) as f64 + 0.5) / (1u64 << 52) as f64)
            }
            Effect::CpuTime => Number::Float(effects.cpu_seconds()),
            Effect::RealTime => Number::Int(effects.epoch_seconds() as i64),
        })
    }
}

/// Draws 64 bits more than the bound has, which leaves no measurable bias.
fn random_below(bound: &Number, effects: &dyn Effects) -> Fallible<Number> {
    if let &Number::Int(bound @ 1..) = bound {
        let wide = u128::from(effects.random_bits()) << 64 | u128::from(effects.random_bits());
        return Ok(Number::Int((wide % bound as u128) as i64));
    }
    let bound = integer::positive(bound)?;
    let digits = (0..bound.bits().div_ceil(32) + 2).map(|_| effects.random_bits() as u32);
    Ok((BigInt::from(BigUint::new(digits.collect())) % &*bound).into())
}

/// Whether `functor` is evaluable, but only by `evaluate_with_effects`.
pub fn is_effect(functor: Functor) -> bool {
    Effect::lookup(functor).is_some()
}

/// Raises `Exception::NeedsTurn` on meeting a function with effects.
pub fn evaluate(terms: Terms, expression: Cell, iso: bool) -> Fallible<Number> {
    run(terms, expression, iso, None)
}

pub fn evaluate_with_effects(
    terms: Terms,
    expression: Cell,
    iso: bool,
    effects: &dyn Effects,
) -> Fallible<Number> {
    run(terms, expression, iso, Some(effects))
}

#[derive(Clone, Copy)]
enum Operation {
    Pure(Function),
    Effect(Effect),
}

/// A call whose first `evaluated` arguments are on the stack of values.
struct Call {
    operation: Operation,
    term: Compound,
    evaluated: u8,
}

fn run(terms: Terms, expression: Cell, iso: bool, effects: Option<&dyn Effects>) -> Fallible<Number> {
    let mut calls: SmallVec<[Call; 16]> = SmallVec::new();
    let mut values: SmallVec<[Number; 8]> = SmallVec::new();
    let mut steps_left = terms.tree_bound().saturating_add(SHARING_ALLOWANCE);
    let mut next = terms.deref(expression);
    loop {
        if let Some(value) = next.as_int() {
            values.push(Number::Int(value));
        } else if let Some(term) = terms.callable(next).filter(|term| term.functor != Functor::LIST) {
            // The way down a cyclic term repeats, so in time a call equals the one at half its depth.
            if calls.get(calls.len() / 2).is_some_and(|outer| outer.term == term) {
                return Err(error::resource("cyclic_expression"));
            }
            steps_left = steps_left.checked_sub(1).ok_or_else(|| error::resource("expression_size"))?;
            calls.push(Call { operation: operation(term.functor)?, term, evaluated: 0 });
        } else {
            values.push(leaf(terms, next, iso)?);
        }
        next = loop {
            let Some(call) = calls.last_mut() else { return Ok(values.swap_remove(0)) };
            let evaluated = usize::from(call.evaluated);
            if evaluated < call.term.arity() {
                call.evaluated += 1;
                break terms.arg(call.term, evaluated);
            }
            let first = values.len() - evaluated;
            let result = match (call.operation, &values[first..]) {
                (Operation::Pure(function), args @ &[Number::Int(x), Number::Int(y)]) => {
                    match integer::on_words(function, x, y) {
                        Some(result) => Number::Int(result),
                        None => apply(function, args, iso)?,
                    }
                }
                (Operation::Pure(function), args) => apply(function, args, iso)?,
                (Operation::Effect(effect), args) => {
                    effect.apply(args, effects.ok_or(Exception::NeedsTurn)?)?
                }
            };
            values.truncate(first);
            values.push(result);
            calls.pop();
        };
    }
}

#[inline]
fn operation(functor: Functor) -> Fallible<Operation> {
    let pure = Function::lookup(functor).map(Operation::Pure);
    pure.or_else(|| Effect::lookup(functor).map(Operation::Effect))
        .ok_or_else(|| error::not_evaluable(functor))
}

/// A number, or a text of one character, which stands for its code.
fn leaf(terms: Terms, cell: Cell, iso: bool) -> Fallible<Number> {
    let code =
        |text: &str| text.parse::<char>().ok().map(|character| Number::Int(u32::from(character).into()));
    let too_long = || error::type_error("[]", terms, cell);
    match (terms.shape(cell), terms.cons(cell)) {
        (Shape::Number(number), _) => Ok(number),
        (Shape::String(text), _) => code(text).ok_or_else(too_long),
        (_, Some(_)) if iso => Err(error::not_evaluable(Functor::LIST)),
        (_, Some((element, Cell::NIL))) => {
            let value = element.as_int().map(Number::Int).or_else(|| code(element.as_atom()?.text()));
            value.ok_or_else(|| error::expected("character", terms, element))
        }
        (_, Some(_)) => Err(too_long()),
        _ => Err(error::instantiation()),
    }
}
