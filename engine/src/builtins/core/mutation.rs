//! Attributes, changing terms in place, cleanups and limits.

use rustc_hash::FxHashSet;

use crate::machine::{Builtin, LIMITS, Machine, RESIDUE};
use crate::program::Confinement;
use crate::terms::{Atom, CELL, Cell, Fallible, TermBuf, atoms, error};

pub const BUILTINS: &[Builtin] = &[
    Builtin::pure("attvar", 1, |machine, args| Ok(machine.terms().attributes(args[0]).is_some())).library(),
    Builtin::pure("put_attr", 3, put_attr).library(),
    Builtin::pure("get_attr", 3, |machine, args| {
        let value = machine.attribute(args[0], module(machine, args[1])?);
        Ok(value.is_some_and(|value| machine.unify(args[2], value)))
    })
    .library(),
    Builtin::pure("del_attr", 2, |machine, args| {
        machine.delete_attribute(args[0], module(machine, args[1])?).map(|()| true)
    })
    .library(),
    Builtin::pure("del_attrs", 1, |machine, args| machine.delete_attributes(args[0]).map(|()| true))
        .library(),
    Builtin::pure("get_attrs", 2, |machine, args| {
        Ok(machine.terms().attributes(args[0]).is_some_and(|chain| machine.unify(args[1], chain)))
    })
    .library(),
    Builtin::pure("term_attvars", 2, term_attvars).library(),
    Builtin::pure("copy_term_nat", 2, |machine, args| {
        let copy = machine.import(&TermBuf::copy_of(machine.terms(), args[0]))?;
        Ok(machine.unify(args[1], copy))
    })
    .library(),
    Builtin::effect("setarg", 3, setarg).library(),
    Builtin::effect("nb_setarg", 3, |machine, args| {
        let copy = machine.copy_term(args[2])?;
        nb_linkarg(machine, &[args[0], args[1], copy])
    })
    .library(),
    Builtin::effect("nb_linkarg", 3, nb_linkarg).library(),
    Builtin::effect("$push_cleanup", 1, |machine, args| machine.push_cleanup(args[0]).map(|()| true)),
    Builtin::effect("$limits", 1, |machine, args| Ok(machine.unify(args[0], machine.terms().at(LIMITS)))),
    Builtin::effect("$set_limits", 1, |machine, args| {
        machine.request_poll();
        machine.assign(LIMITS, args[0]).map(|()| true)
    }),
    Builtin::pure("$set_residue", 1, |machine, args| {
        let residue = machine.new_list(args, Cell::NIL)?;
        machine.assign(RESIDUE, residue).map(|()| true)
    }),
    Builtin::effect("$start_limit", 2, start_limit),
];

fn module(machine: &Machine, cell: Cell) -> Fallible<Atom> {
    cell.as_atom().ok_or_else(|| error::expected("atom", machine.terms(), cell))
}

fn put_attr(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    if !machine.terms().is_var(args[0]) {
        return Err(error::uninstantiation(machine.terms(), args[0]));
    }
    machine.put_attribute(args[0], module(machine, args[1])?, args[2]).map(|()| true)
}

/// Also those that only attributes contain.
fn term_attvars(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let terms = machine.terms();
    let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), Vec::new());
    let mut term = machine.world().has_attributes().then_some(args[0]);
    while let Some(next) = term {
        pending.extend(terms.variables(next).into_iter().rev());
        term = None;
        while term.is_none()
            && let Some(variable) = pending.pop()
        {
            term = terms.attributes(variable).filter(|_| seen.insert(variable));
            found.extend(term.map(|_| variable));
        }
    }
    let list = machine.new_list(&found, Cell::NIL)?;
    Ok(machine.unify(args[1], list))
}

/// The offset of the argument, if there is one. The program must be known to need `confinement`, or else other
/// goals may be reading it.
fn argument_place(machine: &Machine, args: &[Cell], confinement: Confinement) -> Fallible<Option<usize>> {
    let terms = machine.terms();
    let index = args[0].as_int().ok_or_else(|| error::expected("integer", terms, args[0]))?;
    let term = terms.compound(args[1]).ok_or_else(|| error::expected("compound", terms, args[1]))?;
    if index < 0 {
        return Err(error::type_error("not_less_than_zero", terms, args[0]));
    } else if !(1..=term.arity() as i64).contains(&index) {
        return Ok(None);
    }
    let offset = term.args + (index as usize - 1) * CELL;
    if machine.is_shared(offset) && machine.program().confinement() < confinement {
        return Err(error::permission("modify", "term_shared_with_parallel_goal", terms, args[1]));
    }
    Ok(Some(offset))
}

fn setarg(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let Some(offset) = argument_place(machine, args, Confinement::Effects)? else { return Ok(false) };
    if machine.terms().at(offset) == Cell::reference(offset) {
        return Ok(machine.unify(Cell::reference(offset), args[2]));
    }
    machine.assign(offset, args[2]).map(|()| true)
}

fn nb_linkarg(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let Some(offset) = argument_place(machine, args, Confinement::Everything)? else { return Ok(false) };
    if args[2].is_pointer() {
        machine.overwrite_with_term(offset, args[2]);
    } else {
        machine.overwrite(offset, args[2]);
    }
    Ok(true)
}

/// `'$start_limit'(Kind-Deadline, Amount)` sets the deadline, for good, to `Amount` from now.
fn start_limit(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let Some([kind, _]) = machine.terms().matching(args[0], atoms::MINUS) else { return Ok(false) };
    let amount = args[1].as_int().unwrap_or(Cell::MAX_INT);
    let deadline = machine.limit_clock(kind == Cell::NIL).saturating_add(amount).clamp(0, Cell::MAX_INT);
    machine.overwrite(args[0].offset() + 2 * CELL, Cell::int(deadline));
    machine.request_poll();
    Ok(true)
}
