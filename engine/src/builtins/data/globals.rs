//! Global variables and flags: copies of terms that outlive backtracking.
//!
//! A value of `b_setval/2` is not copied. It is in the machine's list of `{}(Key, Value, Version)`, and holds until
//! the key gets a new version, which is when `nb_setval/2` or `nb_delete/1` next changes it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::args::{self, Cells, locked};
use crate::budget::Charge;
use crate::machine::{Builtin, GLOBALS, Machine};
use crate::terms::{Atom, CELL, Cell, Compound, Fallible, Shape, Tag, TermBuf, Terms, atoms, error};

pub const BUILTINS: &[Builtin] = &[
    Builtin::effect("nb_setval", 2, nb_setval).library(),
    Builtin::effect("nb_getval", 2, nb_getval).library(),
    Builtin::effect("b_setval", 2, b_setval).library(),
    Builtin::effect("b_getval", 2, nb_getval).library(),
    Builtin::effect("nb_delete", 1, nb_delete).library(),
    Builtin::effect("$global_keys", 1, global_keys),
    Builtin::effect("get_flag", 2, get_flag).library(),
    Builtin::effect("set_flag", 2, set_flag).library(),
];

#[derive(Default)]
struct Globals {
    /// The version and the value.
    variables: FxHashMap<Atom, (usize, Option<Arc<Stored>>)>,
    flags: FxHashMap<Cell, Arc<Stored>>,
}

impl Globals {
    fn set(&mut self, key: Atom, value: Option<Arc<Stored>>) {
        let variable = self.variables.entry(key).or_default();
        *variable = (variable.0 + 1, value);
    }
}

struct Stored {
    term: TermBuf,
    _charge: Charge,
}

/// What a table spends on an entry besides its cells.
const ENTRY_BYTES: usize = 96;

fn stored_copy(machine: &Machine, value: Cell) -> Fallible<Arc<Stored>> {
    let term = TermBuf::copy_of(machine.terms(), value);
    let charge = Charge::lasting(&machine.world().budget, term.bytes() + ENTRY_BYTES)?;
    Ok(Arc::new(Stored { term, _charge: charge }))
}

fn unify_stored(machine: &mut Machine, target: Cell, value: &Stored) -> Fallible<bool> {
    let value = machine.import(&value.term)?;
    Ok(machine.unify(target, value))
}

fn nb_setval(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let key = args::atom(machine.terms(), args[0])?;
    let value = stored_copy(machine, args[1])?;
    locked::<Globals>(machine).set(key, Some(value));
    Ok(true)
}

fn backtrackable_entry(terms: Terms, key: Atom) -> Option<Compound> {
    let mut entries = args::walk(terms, terms.at(GLOBALS)).filter_map(|entry| terms.compound(entry));
    entries.find(|&entry| terms.arg(entry, 0) == key.into())
}

fn b_setval(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let key = args::atom(machine.terms(), args[0])?;
    let version = Cell::count(locked::<Globals>(machine).variables.entry(key).or_default().0);
    if let Some(entry) = backtrackable_entry(machine.terms(), key) {
        machine.assign(entry.args + CELL, args[1])?;
        return machine.assign(entry.args + 2 * CELL, version).map(|()| true);
    }
    let entry = machine.new_compound(atoms::CURLY, &[args[0], args[1], version])?;
    let entries = machine.new_list(&[entry], machine.terms().at(GLOBALS))?;
    machine.assign(GLOBALS, entries).map(|()| true)
}

fn backtrackable_value(terms: Terms, key: Atom, version: usize) -> Option<Cell> {
    let entry =
        backtrackable_entry(terms, key).filter(|&entry| terms.arg(entry, 2) == Cell::count(version))?;
    Some(terms.arg(entry, 1))
}

fn nb_getval(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let key = args::atom(machine.terms(), args[0])?;
    let (version, value) = locked::<Globals>(machine).variables.get(&key).cloned().unwrap_or_default();
    if let Some(value) = backtrackable_value(machine.terms(), key, version) {
        return Ok(machine.unify(args[1], value));
    }
    let value = value.ok_or_else(|| error::existence("variable", machine.terms(), args[0]))?;
    unify_stored(machine, args[1], &value)
}

fn nb_delete(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let key = args::atom(machine.terms(), args[0])?;
    locked::<Globals>(machine).set(key, None);
    Ok(true)
}

fn global_keys(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let mut keys = Cells::new();
    for (&key, (version, value)) in &locked::<Globals>(machine).variables {
        if value.is_some() || backtrackable_value(machine.terms(), key, *version).is_some() {
            keys.push(key.into());
        }
    }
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
