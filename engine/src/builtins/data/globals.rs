//! Global variables and flags: copies of terms that outlive backtracking.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::args::{self, Cells, locked};
use crate::budget::Charge;
use crate::machine::{Builtin, Machine};
use crate::terms::{Atom, Cell, Fallible, Shape, Tag, TermBuf, error};

pub const BUILTINS: &[Builtin] = &[
    Builtin::effect("nb_setval", 2, nb_setval).library(),
    Builtin::effect("nb_getval", 2, nb_getval).library(),
    Builtin::effect("nb_delete", 1, nb_delete).library(),
    Builtin::effect("$global_keys", 1, global_keys),
    Builtin::effect("get_flag", 2, get_flag).library(),
    Builtin::effect("set_flag", 2, set_flag).library(),
];

#[derive(Default)]
struct Globals {
    variables: FxHashMap<Atom, Arc<Stored>>,
    flags: FxHashMap<Cell, Arc<Stored>>,
}

struct Stored {
    term: TermBuf,
    _charge: Charge,
}

/// What a table spends on an entry besides its cells.
const ENTRY_BYTES: usize = 96;

fn stored_copy(machine: &Machine, value: Cell) -> Fallible<Arc<Stored>> {
    let (term, mut charge) = (TermBuf::copy_of(machine.terms(), value), Charge::new(&machine.world().budget));
    charge.cover(term.bytes() + ENTRY_BYTES)?;
    Ok(Arc::new(Stored { term, _charge: charge }))
}

fn unify_stored(machine: &mut Machine, target: Cell, value: &Stored) -> Fallible<bool> {
    let value = machine.import(&value.term)?;
    Ok(machine.unify(target, value))
}

fn nb_setval(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let key = args::atom(machine.terms(), args[0])?;
    let value = stored_copy(machine, args[1])?;
    locked::<Globals>(machine).variables.insert(key, value);
    Ok(true)
}

fn nb_getval(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let key = args::atom(machine.terms(), args[0])?;
    let value = locked::<Globals>(machine).variables.get(&key).cloned();
    let value = value.ok_or_else(|| error::existence("variable", machine.terms(), args[0]))?;
    unify_stored(machine, args[1], &value)
}

fn nb_delete(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let key = args::atom(machine.terms(), args[0])?;
    locked::<Globals>(machine).variables.remove(&key);
    Ok(true)
}

fn global_keys(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let mut keys: Cells = locked::<Globals>(machine).variables.keys().map(|&key| key.into()).collect();
    keys.sort_by(|&a, &b| machine.compare(a, b));
    args::unify_list(machine, args[0], &keys)
}

/// An atom, a small integer, or the functor of a compound.
fn flag_key(machine: &Machine, key: Cell) -> Fallible<Cell> {
    match machine.terms().compound(key) {
        Some(compound) => Ok(compound.functor.header()),
        None if key.is(Tag::Atom) || key.is(Tag::Int) => Ok(key),
        None => Err(error::expected("key", machine.terms(), key)),
    }
}

fn get_flag(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let value = locked::<Globals>(machine).flags.get(&flag_key(machine, args[0])?).cloned();
    match value {
        Some(value) => unify_stored(machine, args[1], &value),
        None => Ok(machine.unify(args[1], Cell::int(0))),
    }
}

fn set_flag(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let key = flag_key(machine, args[0])?;
    if !matches!(machine.terms().shape(args[1]), Shape::Atom(_) | Shape::Number(_)) {
        return Err(error::expected("flag_value", machine.terms(), args[1]));
    }
    let value = stored_copy(machine, args[1])?;
    locked::<Globals>(machine).flags.insert(key, value);
    Ok(true)
}
