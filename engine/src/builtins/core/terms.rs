//! Inspecting and comparing terms, and arithmetic as predicates.

use std::cmp::Ordering;

use crate::arith;
use crate::builtins::data::evaluate_with_effects;
use crate::code::Orders;
use crate::machine::{Builtin, Machine};
use crate::terms::{Cell, Exception, Fallible, Functor, MAX_ARITY, Number, Shape, atoms, error};

const TICKS_PER_OPERATION: u64 = 10;

pub const BUILTINS: &[Builtin] = &[
    Builtin::pure("compare", 3, compare).inline(),
    Builtin::pure("$arg", 3, arg).inline(),
    // For `arg/3` with an unbound index, which ISO does not allow.
    Builtin::pure("$argument_count", 2, |machine, args| match machine.terms().compound(args[0]) {
        Some(term) if !machine.world().flags.iso() => Ok(machine.unify(args[1], Cell::count(term.arity()))),
        _ => Err(error::instantiation()),
    }),
    Builtin::pure("functor", 3, functor),
    Builtin::pure("copy_term", 2, |machine, args| {
        let copy = machine.copy_term(args[0])?;
        Ok(machine.unify(args[1], copy))
    }),
    Builtin::pure("ground", 1, |machine, args| Ok(machine.terms().is_ground(args[0]))),
    Builtin::pure("is_list", 1, |machine, args| Ok(machine.terms().skip_list(args[0]).1 == Cell::NIL))
        .library(),
    Builtin::pure("is", 2, |machine, args| {
        let value = evaluate(machine, args[1])?;
        let value = machine.new_number(&value)?;
        machine.spend_ticks(TICKS_PER_OPERATION);
        Ok(machine.unify(args[0], value))
    }),
    Builtin::pure("<", 2, |machine, args| compare_values(machine, args, Orders::LESS)),
    Builtin::pure("=<", 2, |machine, args| compare_values(machine, args, Orders::AT_MOST)),
    Builtin::pure("=:=", 2, |machine, args| compare_values(machine, args, Orders::EQUAL)),
    Builtin::pure("=\\=", 2, |machine, args| compare_values(machine, args, Orders::DIFFERENT)),
    Builtin::pure(">=", 2, |machine, args| compare_values(machine, args, Orders::AT_LEAST)),
    Builtin::pure(">", 2, |machine, args| compare_values(machine, args, Orders::GREATER)),
];

fn evaluate(machine: &Machine, expression: Cell) -> Fallible<Number> {
    if let Some(value) = machine.quick_value(expression) {
        return Ok(Number::Int(value));
    }
    match arith::evaluate(machine.terms(), expression, machine.world().flags.iso()) {
        Err(Exception::NeedsTurn) if machine.context.leftmost => evaluate_with_effects(machine, expression),
        result => result,
    }
}

fn compare_values(machine: &mut Machine, args: &[Cell], orders: Orders) -> Fallible<bool> {
    let order = evaluate(machine, args[0])?.compare(&evaluate(machine, args[1])?);
    machine.spend_ticks(TICKS_PER_OPERATION);
    Ok(orders.admits(order))
}

fn compare(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let terms = machine.terms();
    match terms.shape(args[0]) {
        Shape::Var(_) | Shape::Atom(atoms::LESS | atoms::EQUAL | atoms::GREATER) => {}
        Shape::Atom(_) => return Err(error::domain("order", terms, args[0])),
        _ => return Err(error::type_error("atom", terms, args[0])),
    }
    let order = match machine.compare(args[1], args[2]) {
        Ordering::Less => atoms::LESS,
        Ordering::Equal => atoms::EQUAL,
        Ordering::Greater => atoms::GREATER,
    };
    Ok(machine.unify(args[0], order.into()))
}

/// An integer argument, with every big one as the extreme of its sign.
#[inline(always)]
fn saturated_integer(machine: &Machine, cell: Cell) -> Fallible<i64> {
    if let Some(value) = cell.as_int() {
        return Ok(value);
    }
    match machine.terms().shape(cell) {
        Shape::Number(Number::Int(value)) => Ok(value),
        Shape::Number(Number::Big(value)) => {
            Ok(if value.sign() == num_bigint::Sign::Minus { i64::MIN } else { i64::MAX })
        }
        _ => Err(error::expected("integer", machine.terms(), cell)),
    }
}

fn arg(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let terms = machine.terms();
    let index = saturated_integer(machine, args[0])?;
    let compound = terms.compound(args[1]).ok_or_else(|| error::expected("compound", terms, args[1]))?;
    if index < 0 && machine.world().flags.iso() {
        return Err(error::domain("not_less_than_zero", terms, args[0]));
    }
    Ok((1..=compound.arity() as i64).contains(&index)
        && machine.unify(args[2], terms.arg(compound, index as usize - 1)))
}

fn functor(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (terms, iso) = (machine.terms(), machine.world().flags.iso());
    if !terms.is_var(args[0]) {
        let (name, arity) = match terms.compound(args[0]) {
            Some(list) if list.functor == Functor::LIST && !iso => (atoms::LIST_CONS.into(), 2),
            Some(compound) => (compound.name().into(), compound.arity()),
            None => (args[0], 0),
        };
        return Ok(machine.unify(args[1], name) && machine.unify(args[2], Cell::count(arity)));
    } else if terms.is_var(args[1]) {
        return Err(error::instantiation());
    }
    let term = match (saturated_integer(machine, args[2])?, args[1].as_atom()) {
        _ if terms.compound(args[1]).is_some() => return Err(error::type_error("atomic", terms, args[1])),
        (..0, _) => return Err(error::domain("not_less_than_zero", terms, args[2])),
        (0, _) => args[1],
        (arity, _) if arity > MAX_ARITY as i64 => return Err(error::representation("max_arity")),
        (2, Some(atoms::LIST_CONS)) => machine.new_open_compound(Functor::LIST)?,
        (arity, Some(name)) => machine.new_open_compound(Functor::new(name, arity as usize))?,
        (_, None) => return Err(error::type_error(if iso { "atom" } else { "callable" }, terms, args[1])),
    };
    Ok(machine.unify(args[0], term))
}
