//! Exceptions, `findall/3`, independence, time and memory.

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use crate::machine::{Builtin, Machine};
use crate::terms::{Cell, Exception, Fallible, Number, Shape, TermBuf, atoms, error};

pub const BUILTINS: &[Builtin] = &[
    Builtin::effect("throw", 1, throw),
    Builtin::pure("$rethrow", 1, throw),
    Builtin::effect("halt", 1, halt),
    Builtin::pure("$convert_body", 2, |machine, args| {
        let (module, body) = machine.strip_module(atoms::USER, args[0]);
        let body = machine.convert_body(body, Some(module).filter(|&module| module != atoms::USER))?;
        Ok(machine.unify(args[1], body))
    }),
    Builtin::pure("$open_bag", 1, open_bag),
    Builtin::pure("$add_to_bag", 1, |machine, args| machine.add_to_bag(args[0]).map(|()| false)),
    Builtin::pure("$close_bag", 2, |machine, args| {
        let answers = machine.close_bag(args[1])?;
        Ok(machine.unify(args[0], answers))
    }),
    Builtin::pure("indep", 2, indep).library(),
    Builtin::pure("pause", 1, pause).library(),
    Builtin::pure("garbage_collect", 0, |machine, _| {
        machine.request_collection();
        Ok(true)
    })
    .library(),
    Builtin::effect("$statistics", 3, statistics),
];

fn throw(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    if machine.terms().is_var(args[0]) {
        return Err(error::instantiation());
    }
    Err(Exception::Ball(Box::new(TermBuf::copy_of(machine.terms(), args[0]))))
}

fn halt(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    Err(args[0].as_int().map_or_else(
        || error::expected("integer", machine.terms(), args[0]),
        |status| Exception::Halt(status as i32),
    ))
}

fn open_bag(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let terms = machine.terms();
    let (_, end) = terms.skip_list(args[0]);
    if machine.world().flags.iso() && end != Cell::NIL && !terms.is_var(end) {
        return Err(error::type_error("list", terms, args[0]));
    }
    machine.open_bag();
    Ok(true)
}

fn indep(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let terms = machine.terms();
    let variables: FxHashSet<Cell> = terms.variables(args[0]).into_iter().collect();
    let find_shared = |variable| {
        if variables.contains(&variable) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    Ok(variables.is_empty() || terms.visit_variables(args[1], find_shared).is_continue())
}

fn pause(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let duration = match machine.terms().shape(args[0]) {
        Shape::Number(Number::Int(duration)) => u64::try_from(duration).ok(),
        Shape::Number(Number::Big(_)) => return Err(error::representation("max_pause")),
        _ => return Err(error::expected("integer", machine.terms(), args[0])),
    };
    machine.request_pause(
        duration.ok_or_else(|| error::domain("not_less_than_zero", machine.terms(), args[0]))?,
    );
    Ok(true)
}

/// `'$statistics'(Milliseconds, Inferences, [BytesUsed, Budget])`, counted from the engine's start.
fn statistics(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let world = machine.world().clone();
    let elapsed = machine.new_number(&Number::Float(world.host.now_ms() - world.started_ms))?;
    let memory =
        machine.new_list(&[world.budget.used(), world.budget.limit()].map(Cell::count), Cell::NIL)?;
    let inferences = Cell::int(machine.team_inferences() as i64);
    Ok(machine.unify(args[0], elapsed)
        && machine.unify(args[1], inferences)
        && machine.unify(args[2], memory))
}
