//! Text, in each of the forms that a term can give it.

use std::ops::Deref;
use std::sync::LazyLock;

use compact_str::CompactString;

use super::args::{self, Cells};
use crate::machine::Machine;
use crate::terms::{Atom, CELL, Cell, Fallible, Number, Shape, Tag, Terms, error};

pub enum Text<'a> {
    Shared(&'a str),
    Built(CompactString),
}

impl Deref for Text<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        match self {
            Text::Shared(text) => text,
            Text::Built(text) => text,
        }
    }
}

impl Text<'_> {
    /// A copy that no longer borrows the heap, so that the machine can build terms.
    pub fn detach(self) -> CompactString {
        match self {
            Text::Shared(text) => text.into(),
            Text::Built(text) => text,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Atom,
    String,
    Chars,
    Codes,
}

impl Form {
    /// The library names a form to its helpers by the atom `atom` or `string`.
    pub fn named(cell: Cell) -> Form {
        if cell == crate::terms::atoms::STRING.into() { Form::String } else { Form::Atom }
    }

    pub fn build(self, machine: &mut Machine, text: &str) -> Fallible<Cell> {
        match self {
            Form::Atom if text.len() == 1 => Ok(char_atom(text.as_bytes()[0].into())),
            Form::Atom => machine.new_atom(text),
            Form::String => machine.new_string(text),
            Form::Chars | Form::Codes => {
                machine.check_room(text.len().saturating_mul(CELL))?;
                let elements: Cells = text.chars().map(|character| self.element(character)).collect();
                machine.new_list(&elements, Cell::NIL)
            }
        }
    }

    /// A character as an element of a list in this form.
    pub fn element(self, character: char) -> Cell {
        if self == Form::Codes { Cell::int(u32::from(character).into()) } else { char_atom(character) }
    }

    /// Binds `target` to `text` in this form. Outside ISO mode, a bound target may hold it in any form.
    pub fn unify(self, machine: &mut Machine, target: Cell, text: &str) -> Fallible<bool> {
        if !target.is(Tag::Ref) && (self == Form::String || !args::iso(machine)) {
            let terms = machine.terms();
            let is_empty_list = target == Cell::NIL && self != Form::Atom;
            if let Ok(held) = if is_empty_list { any(terms, target) } else { lenient(terms, target, "text") }
            {
                return Ok(*held == *text);
            }
        }
        let built = self.build(machine, text)?;
        Ok(machine.unify(target, built))
    }
}

pub fn char_atom(character: char) -> Cell {
    // Spares the atom table's lock.
    static ASCII: LazyLock<[Atom; 128]> =
        LazyLock::new(|| std::array::from_fn(|code| Atom::from_char((code as u8).into())));
    ASCII.get(character as usize).copied().unwrap_or_else(|| Atom::from_char(character)).into()
}

pub fn as_char(cell: Cell) -> Option<char> {
    cell.as_atom()?.text().parse().ok()
}

pub fn as_code(cell: Cell) -> Option<char> {
    char::from_u32(cell.as_int()?.try_into().ok()?)
}

pub fn of_number(number: &Number, iso: bool) -> CompactString {
    match number {
        Number::Int(value) => compact_str::ToCompactString::to_compact_string(value),
        _ => crate::syntax::number_text(number, iso).into(),
    }
}

/// The text of an atom, a string or a number; `expected` names the type in the error for anything else.
pub fn atomic<'a>(terms: Terms<'a>, cell: Cell, expected: &str) -> Fallible<Text<'a>> {
    match terms.shape(cell) {
        Shape::Atom(atom) => Ok(Text::Shared(atom.text())),
        Shape::String(text) => Ok(Text::Shared(text)),
        Shape::Number(number) => Ok(Text::Built(of_number(&number, false))),
        _ => Err(error::expected(expected, terms, cell)),
    }
}

/// The argument of an ISO predicate on atoms: an atom in ISO mode, and otherwise anything atomic.
pub fn of_atom<'a>(machine: &'a Machine, cell: Cell, expected: &str) -> Fallible<Text<'a>> {
    if cell.is(Tag::Atom) || args::iso(machine) {
        Ok(Text::Shared(args::atom(machine.terms(), cell)?.text()))
    } else {
        atomic(machine.terms(), cell, expected)
    }
}

/// As `atomic`, but also a list of characters or codes that is not empty.
pub fn lenient<'a>(terms: Terms<'a>, cell: Cell, expected: &str) -> Fallible<Text<'a>> {
    if cell.is(Tag::List) {
        of_list(terms, cell, None).map(Text::Built)
    } else {
        atomic(terms, cell, expected)
    }
}

/// As `lenient`, with `[]` as the empty text.
pub fn any(terms: Terms, cell: Cell) -> Fallible<Text> {
    if cell == Cell::NIL { Ok(Text::Shared("")) } else { lenient(terms, cell, "text") }
}

/// As `any`, for the predicates that take no number as text.
pub fn not_number(terms: Terms, cell: Cell) -> Fallible<Text> {
    match terms.shape(cell) {
        Shape::Number(_) => Err(error::type_error("text", terms, cell)),
        _ => any(terms, cell),
    }
}

/// The text of a list. ISO mode gives the `strict` form that it must have; otherwise a string will do too,
/// and the first element decides between characters and codes.
pub fn of_list(terms: Terms, list: Cell, strict: Option<Form>) -> Fallible<CompactString> {
    if let (None, Shape::String(text)) = (strict, terms.shape(list)) {
        return Ok(text.into());
    }
    let length = args::list_length(terms, list)?;
    let starts_with_code = terms.cons(list).is_some_and(|(first, _)| first.is(Tag::Int));
    let form = strict.unwrap_or(if starts_with_code { Form::Codes } else { Form::Chars });
    let mut text = CompactString::with_capacity(length);
    for element in args::walk(terms, list) {
        text.push(element_char(terms, element, form, strict.is_some())?);
    }
    Ok(text)
}

/// The inverse of `Form::element`.
#[inline]
pub fn element_char(terms: Terms, element: Cell, form: Form, iso: bool) -> Fallible<char> {
    match form {
        Form::Codes if iso => as_code(element).ok_or_else(|| {
            args::integer(terms, element).err().unwrap_or_else(|| error::representation("character_code"))
        }),
        Form::Codes => as_code(element).ok_or_else(|| error::expected("character_code", terms, element)),
        _ => as_char(element).ok_or_else(|| error::expected("character", terms, element)),
    }
}
