//! Checks of the arguments that several I/O predicates share.

use crate::machine::Machine;
use crate::terms::{Atom, Cell, Fallible, Number, Shape, Tag, Terms, error};

pub fn atom(terms: Terms, cell: Cell) -> Fallible<Atom> {
    terms.atom(cell).ok_or_else(|| error::expected("atom", terms, cell))
}

/// An integer of any size, clamped to 64 bits.
pub fn integer(terms: Terms, cell: Cell) -> Fallible<i64> {
    match terms.shape(cell) {
        Shape::Number(Number::Int(value)) => Ok(value),
        Shape::Number(Number::Big(value)) => Ok(if value < 0.into() { i64::MIN } else { i64::MAX }),
        _ => Err(error::expected("integer", terms, cell)),
    }
}

/// A count; what is too large for memory becomes `usize::MAX`.
pub fn natural(terms: Terms, cell: Cell) -> Fallible<usize> {
    match integer(terms, cell)? {
        ..0 => Err(error::domain("not_less_than_zero", terms, cell)),
        count => Ok(count.try_into().unwrap_or(usize::MAX)),
    }
}

/// The character that a one-character atom names.
pub fn as_character(cell: Cell) -> Option<char> {
    let mut characters = cell.as_atom()?.text().chars();
    characters.next().filter(|_| characters.next().is_none())
}

pub fn as_code(cell: Cell) -> Option<char> {
    char::from_u32(cell.as_int()?.try_into().ok()?)
}

pub fn character(terms: Terms, cell: Cell) -> Fallible<char> {
    as_character(cell).ok_or_else(|| error::expected("character", terms, cell))
}

pub fn list(terms: Terms, cell: Cell) -> Fallible<Vec<Cell>> {
    match terms.list_prefix(cell) {
        (elements, Cell::NIL) => Ok(elements),
        (_, tail) if tail.is(Tag::Ref) => Err(error::instantiation()),
        _ => Err(error::type_error("list", terms, cell)),
    }
}

/// An atom, a string, or a list of codes or characters; `[]` is the empty text.
pub fn text(terms: Terms, cell: Cell) -> Fallible<String> {
    let not_text = |culprit| {
        if terms.is_var(culprit) { error::instantiation() } else { error::type_error("text", terms, cell) }
    };
    match terms.shape(cell) {
        Shape::Atom(atom) if cell != Cell::NIL => Ok(atom.text().into()),
        Shape::String(text) => Ok(text.into()),
        _ => match terms.list_prefix(cell) {
            (elements, Cell::NIL) => (elements.into_iter())
                .map(|element| {
                    as_code(element).or_else(|| as_character(element)).ok_or_else(|| not_text(element))
                })
                .collect(),
            (_, tail) => Err(not_text(tail)),
        },
    }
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
    let options = list(terms, options)?;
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
