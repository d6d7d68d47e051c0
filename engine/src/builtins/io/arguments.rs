//! Checks of the arguments that several I/O predicates share.

pub use crate::builtins::data::args::{atom, count, elements, integer};
pub use crate::builtins::data::text::{as_char, as_code, not_number as text};
use crate::machine::Machine;
use crate::terms::{Atom, Cell, Fallible, Terms, error};

pub fn character(terms: Terms, cell: Cell) -> Fallible<char> {
    as_char(cell).ok_or_else(|| error::expected("character", terms, cell))
}

pub fn as_boolean(cell: Cell) -> Option<bool> {
    match cell.as_atom()?.text() {
        "true" | "on" => Some(true),
        "false" | "off" => Some(false),
        _ => None,
    }
}

pub fn word(text: &str) -> Cell {
    Atom::new(text).into()
}

pub fn truth(value: bool) -> Cell {
    word(if value { "true" } else { "false" })
}

/// Hands each `name(Value)` of an option list to `accept`, which says whether it knows the option. ISO rejects
/// the others as outside `domain`; by default they are ignored.
pub fn each_option(
    machine: &Machine,
    options: Cell,
    domain: &str,
    mut accept: impl FnMut(&'static str, Cell) -> Fallible<bool>,
) -> Fallible<()> {
    let terms = machine.terms();
    let options = elements(terms, options)?;
    if options.iter().any(|&option| terms.is_var(option)) {
        return Err(error::instantiation());
    }
    for option in options {
        let compound = terms.compound(option).filter(|compound| compound.arity() == 1);
        let known =
            compound.map_or(Ok(false), |compound| accept(compound.name().text(), terms.arg(compound, 0)))?;
        if !known && machine.world().flags.iso() {
            let unbound = compound.is_some_and(|compound| terms.is_var(terms.arg(compound, 0)));
            return Err(if unbound { error::instantiation() } else { error::domain(domain, terms, option) });
        }
    }
    Ok(())
}

/// Stores a Boolean option's value for `each_option`.
pub fn set_boolean(machine: &Machine, setting: &mut bool, value: Cell) -> Fallible<bool> {
    match as_boolean(value) {
        Some(value) => *setting = value,
        None if machine.world().flags.iso() => return Ok(false),
        None => return Err(error::expected("bool", machine.terms(), value)),
    }
    Ok(true)
}

/// Splits off the stream that may precede a predicate's last `N` arguments.
pub fn optional_stream<const N: usize>(args: &[Cell]) -> (Option<Cell>, [Cell; N]) {
    let first = args.len() - N;
    ((first > 0).then(|| args[0]), std::array::from_fn(|index| args[first + index]))
}
