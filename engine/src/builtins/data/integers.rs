//! Relations between integers that run in any direction.

use super::args::{self, unify_number};
use crate::arith::{Function, apply};
use crate::machine::{Builtin, Machine};
use crate::terms::{Cell, Fallible, Number, Tag, error};

pub const BUILTINS: &[Builtin] =
    &[Builtin::pure("succ", 2, succ).library(), Builtin::pure("plus", 3, plus).library()];

fn succ(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    if let (Some(small @ 0..Cell::MAX_INT), Tag::Ref) = (args[0].as_int(), args[1].tag()) {
        return Ok(machine.unify(args[1], Cell::int(small + 1)));
    }
    let terms = machine.terms();
    args::count_or_var(terms, args[0])?;
    Ok(args::count_or_var(terms, args[1])? != Some(0) && plus(machine, &[args[0], Cell::int(1), args[1]])?)
}

fn plus(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let known = |cell: Cell| (!cell.is(Tag::Ref)).then(|| args::integer(machine.terms(), cell)).transpose();
    let (target, function, operands): (Cell, Function, [Number; 2]) =
        match (known(args[0])?, known(args[1])?, known(args[2])?) {
            (Some(x), Some(y), _) => (args[2], Function::Add, [x, y]),
            (Some(x), _, Some(sum)) => (args[1], Function::Subtract, [sum, x]),
            (_, Some(y), Some(sum)) => (args[0], Function::Subtract, [sum, y]),
            _ => return Err(error::instantiation()),
        };
    unify_number(machine, target, &apply(function, &operands, false)?)
}
