//! The events of the four ports, which `'$traced'/3` reports.

use crate::events::{EventKind, Id};
use crate::machine::{Builtin, Machine};
use crate::terms::{Cell, Fallible, atoms};

pub const BUILTINS: &[Builtin] = &[
    Builtin::pure("$call_port", 4, call),
    Builtin::pure("$clause_port", 2, |machine, args| {
        let (line, text) = describe(machine, args[0], args[1]);
        machine.record(|| EventKind::Clause { call: machine.context.call, line, text });
        Ok(true)
    }),
    Builtin::pure("$exit_port", 5, |machine, args| {
        let (_, text) = describe(machine, args[0], args[1]);
        machine.record(|| EventKind::Exit { call: id(args[2]), text, more: args[4] == atoms::TRUE.into() });
        machine.enter_call(id(args[3]));
        Ok(true)
    }),
    Builtin::pure("$retry_port", 1, |machine, args| {
        machine.record_backward_port(|| EventKind::Retry { call: id(args[0]) });
        machine.enter_call(id(args[0]));
        Ok(false)
    }),
    Builtin::pure("$fail_port", 2, |machine, args| {
        machine.record_backward_port(|| EventKind::Exhausted { call: id(args[0]) });
        machine.enter_call(id(args[1]));
        Ok(false)
    }),
    Builtin::pure("$mark_port", 1, |machine, args| {
        let mark = machine.world().journal.new_id();
        Ok(machine.unify(args[0], Cell::int(mark as i64)))
    }),
    Builtin::pure("$alternative_port", 1, |machine, args| {
        machine.record(|| EventKind::Alternative {
            call: machine.context.call,
            goal: machine.context.id,
            after: id(args[0]),
        });
        Ok(true)
    }),
    Builtin::pure("$cut_port", 0, |machine, _| {
        machine.record(|| EventKind::Cut { call: machine.context.call });
        Ok(true)
    }),
    Builtin::pure("$is_truncated", 0, |machine, _| Ok(!machine.is_tracing())).inline(),
    Builtin::pure("$unmet_port", 1, |machine, args| {
        machine.record(|| EventKind::Unmet { call: machine.context.call, line: id(args[0]) as u32 });
        Ok(true)
    }),
];

fn id(cell: Cell) -> Id {
    cell.as_int().unwrap_or(0) as Id
}

/// `place` is `Line-[Name=Variable, ...]`.
fn describe(machine: &Machine, goal: Cell, place: Cell) -> (u32, String) {
    let terms = machine.terms();
    let Some([line, names]) = terms.matching(place, atoms::MINUS).filter(|_| machine.is_tracing()) else {
        return (0, String::new());
    };
    let pairs = terms.list_prefix(names).0.into_iter().filter_map(|pair| terms.matching(pair, atoms::EQUAL));
    let names: Vec<_> = pairs.filter_map(|[name, variable]| Some((name.as_atom()?, variable))).collect();
    (id(line) as u32, machine.goal_text(goal, &names))
}

/// `'$call_port'(Goal, Place, -Call, -Parent)`.
fn call(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (line, text) = describe(machine, args[0], args[1]);
    let (call, parent) = (machine.world().journal.new_id(), machine.context.call);
    machine.record(|| EventKind::Call { call, parent, goal: machine.context.id, text, line });
    machine.enter_call(call);
    Ok(machine.unify(args[2], Cell::int(call as i64)) && machine.unify(args[3], Cell::int(parent as i64)))
}
