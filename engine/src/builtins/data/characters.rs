//! The deterministic steps of `char_type/2` and `code_type/2`.

use super::args::{self, raised_by};
use super::conversion::{lower, upper};
use super::text::{self, Form};
use crate::machine::{Builtin, Machine};
use crate::syntax::{is_alphanumeric, is_symbol, starts_variable};
use crate::terms::{Cell, Exception, Fallible, Shape, Tag, Terms, atoms, error};

pub const BUILTINS: &[Builtin] = &[
    Builtin::pure("$has_type", 3, |machine, args| has_type(machine, args).map_err(blame(args[0]))),
    Builtin::pure("$next_of_type", 5, |machine, args| next_of_type(machine, args).map_err(blame(args[0]))),
];

/// The library passes `atom` for `char_type/2`, and `integer` for `code_type/2`.
fn form(cell: Cell) -> Form {
    if cell == atoms::INTEGER.into() { Form::Codes } else { Form::Chars }
}

fn blame(cell: Cell) -> impl Fn(Exception) -> Exception {
    move |error| raised_by(if form(cell) == Form::Codes { "code_type" } else { "char_type" }, 2, error)
}

enum Class {
    Plain(fn(char) -> bool),
    /// A digit in this radix, with its weight as the argument.
    Digit(u32, Cell),
    /// A relation between the character and the argument, given as a partial function each way.
    Case {
        forward: fn(char) -> Option<char>,
        back: fn(char) -> Option<char>,
        other: Cell,
    },
}

fn is_space(character: char) -> bool {
    character.is_whitespace() && !matches!(character, '\u{85}' | '\u{a0}' | '\u{2007}' | '\u{202f}')
}

fn is_graphic(character: char) -> bool {
    !character.is_control() && !is_space(character)
}

fn plain_class(name: &str) -> Option<fn(char) -> bool> {
    Some(match name {
        "alnum" => char::is_alphanumeric,
        "alpha" => char::is_alphabetic,
        "ascii" => |c| c.is_ascii(),
        "cntrl" => char::is_control,
        "csym" => |c| c == '_' || c.is_alphanumeric(),
        "csymf" => |c| c == '_' || c.is_alphabetic(),
        "digit" => |c| c.is_ascii_digit(),
        "end_of_file" => |_| false,
        "end_of_line" => |c| ('\n'..='\r').contains(&c),
        "graph" => is_graphic,
        "lower" => char::is_lowercase,
        "newline" => |c| c == '\n',
        "paren" => |c| "()[]{}".contains(c),
        "period" => |c| ".?!".contains(c),
        "print" => |c| !c.is_control(),
        "prolog_atom_start" => |c| is_alphanumeric(c) && !c.is_numeric() && !starts_variable(c),
        "prolog_identifier_continue" => is_alphanumeric,
        "prolog_symbol" => is_symbol,
        "prolog_var_start" => starts_variable,
        "punct" => |c| is_graphic(c) && !c.is_alphanumeric(),
        "quote" => |c| "'\"`".contains(c),
        "space" => is_space,
        "upper" => char::is_uppercase,
        "white" => |c| c == ' ' || c == '\t',
        _ => return None,
    })
}

fn class(terms: Terms, cell: Cell) -> Fallible<Class> {
    let raised: fn(char) -> Option<char> = |c| Some(upper(c)).filter(|&other| other != c);
    let lowered: fn(char) -> Option<char> = |c| Some(lower(c)).filter(|&other| other != c);
    let class = terms.callable(cell).and_then(|class| {
        if class.arity() != 1 {
            return plain_class(class.name().text()).filter(|_| class.arity() == 0).map(Class::Plain);
        }
        let other = terms.arg(class, 0);
        Some(match class.name().text() {
            "digit" => Class::Digit(10, other),
            "xdigit" => Class::Digit(16, other),
            "lower" => Class::Case { forward: raised, back: lowered, other },
            "upper" => Class::Case { forward: lowered, back: raised, other },
            "to_lower" => Class::Case { forward: |c| Some(upper(c)), back: |c| Some(lower(c)), other },
            "to_upper" => Class::Case { forward: |c| Some(lower(c)), back: |c| Some(upper(c)), other },
            _ => return None,
        })
    });
    class.ok_or_else(|| error::expected("char_type", terms, cell))
}

/// A character may be given as an atom, a code or a string.
fn character(terms: Terms, cell: Cell) -> Fallible<char> {
    let character = match terms.shape(cell) {
        Shape::String(text) => text.parse().ok(),
        _ => text::as_char(cell).or(text::as_code(cell)),
    };
    character.ok_or_else(|| error::expected("character", terms, cell))
}

/// `'$has_type'(Form, Character, Type)`, where the character or the argument of the type is known.
fn has_type(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (terms, form, subject) = (machine.terms(), form(args[0]), args[1]);
    let class = class(terms, args[2])?;
    if subject == Cell::int(-1) || subject == atoms::END_OF_FILE.into() {
        return Ok(args[2] == atoms::END_OF_FILE.into());
    }
    let element = |character| form.element(character);
    let (target, value) = match (class, subject.is(Tag::Ref)) {
        (Class::Plain(holds), _) => return Ok(holds(character(terms, subject)?)),
        (Class::Digit(radix, weight), false) => {
            (weight, character(terms, subject)?.to_digit(radix).map(|digit| Cell::int(digit.into())))
        }
        (Class::Digit(radix, weight), true) => {
            let weight = u32::try_from(args::clamped(terms, weight)?).ok();
            (subject, weight.and_then(|weight| char::from_digit(weight, radix)).map(element))
        }
        (Class::Case { back, other, .. }, true) => (subject, back(character(terms, other)?).map(element)),
        (Class::Case { forward, other, .. }, false) if other.is(Tag::Ref) => {
            (other, forward(character(terms, subject)?).map(element))
        }
        (Class::Case { forward, back, other }, false) => {
            let (subject, other) = (character(terms, subject)?, character(terms, other)?);
            return Ok(forward(subject) == Some(other) || back(other) == Some(subject));
        }
    };
    Ok(value.is_some_and(|value| machine.unify(target, value)))
}

/// `'$next_of_type'(Form, Type, From, Code, Character)`: the first character of the type from code `From` on.
fn next_of_type(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let class = class(machine.terms(), args[1])?;
    let from = u32::try_from(args::count(machine.terms(), args[2])?).unwrap_or(u32::MAX);
    // Spares these small classes a search through all of Unicode.
    let is_ascii = matches!(class, Class::Digit(..))
        || args[1].as_atom().is_some_and(|name| matches!(name.text(), "ascii" | "digit" | "white"));
    let last = if is_ascii { 127 } else { char::MAX.into() };
    let found = (from..=last).filter_map(char::from_u32).find(|&character| match class {
        Class::Plain(holds) => holds(character),
        Class::Digit(radix, _) => character.is_digit(radix),
        Class::Case { forward, .. } => forward(character).is_some(),
    });
    Ok(found.is_some_and(|found| {
        args::unify_all(
            machine,
            [(args[3], Form::Codes.element(found)), (args[4], form(args[0]).element(found))],
        )
    }))
}
