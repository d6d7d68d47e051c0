//! Conversions between atoms, strings, numbers, and lists of characters or codes.

use compact_str::CompactString;

use super::args::{self, unify_number};
use super::text::{self, Form, Text};
use crate::machine::{Builtin, Machine};
use crate::terms::{Atom, Cell, Exception, Fallible, Number, Shape, Tag, error};

pub const BUILTINS: &[Builtin] = &[
    Builtin::pure("atom_length", 2, atom_length),
    Builtin::pure("atom_chars", 2, |machine, args| atom_list(machine, args, Form::Chars)),
    Builtin::pure("atom_codes", 2, |machine, args| atom_list(machine, args, Form::Codes)),
    Builtin::pure("char_code", 2, char_code),
    Builtin::pure("number_chars", 2, |machine, args| number_list(machine, args, Form::Chars)),
    Builtin::pure("number_codes", 2, |machine, args| number_list(machine, args, Form::Codes)),
    Builtin::pure("atom_number", 2, atom_number).library(),
    Builtin::pure("number_string", 2, number_string).library(),
    Builtin::pure("name", 2, name).library(),
    Builtin::pure("atom_string", 2, |machine, args| atom_string(machine, args[0], args[1])).library(),
    Builtin::pure("string_to_atom", 2, |machine, args| atom_string(machine, args[1], args[0])).library(),
    Builtin::pure("string_chars", 2, |machine, args| string_list(machine, args, Form::Chars)).library(),
    Builtin::pure("string_codes", 2, |machine, args| string_list(machine, args, Form::Codes)).library(),
    Builtin::pure("string_length", 2, string_length).library(),
    Builtin::pure("text_to_string", 2, text_to_string).library(),
    Builtin::pure("upcase_atom", 2, |machine, args| change_case(machine, args, Form::Atom, upper)).library(),
    Builtin::pure("downcase_atom", 2, |machine, args| change_case(machine, args, Form::Atom, lower))
        .library(),
    Builtin::pure("string_upper", 2, |machine, args| change_case(machine, args, Form::String, upper))
        .library(),
    Builtin::pure("string_lower", 2, |machine, args| change_case(machine, args, Form::String, lower))
        .library(),
];

fn atom_length(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let terms = machine.terms();
    if args::iso(machine) {
        args::atom(terms, args[0])?;
        args::count_or_var(terms, args[1])?;
    }
    let length = text::lenient(terms, args[0], "text")?.chars().count();
    unify_length(machine, args[1], length)
}

fn string_length(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let length = text::any(machine.terms(), args[0])?.chars().count();
    unify_length(machine, args[1], length)
}

fn unify_length(machine: &mut Machine, target: Cell, length: usize) -> Fallible<bool> {
    if !target.is(Tag::Ref) {
        args::clamped(machine.terms(), target)?;
    }
    Ok(machine.unify(target, Cell::count(length)))
}

fn atom_list(machine: &mut Machine, args: &[Cell], form: Form) -> Fallible<bool> {
    if args[0].is(Tag::Ref) {
        let text = text::of_list(machine.terms(), args[1], args::iso(machine).then_some(form))?;
        return Form::Atom.unify(machine, args[0], &text);
    }
    let text = text::of_atom(machine, args[0], "atom")?.detach();
    unify_as_list(machine, args[1], form, &text)
}

/// Raises an error if `target` could match no text at all.
fn unify_as_list(machine: &mut Machine, target: Cell, form: Form, text: &str) -> Fallible<bool> {
    let terms = machine.terms();
    if args::iso(machine) || !matches!(terms.shape(target), Shape::String(_)) {
        args::check_list_or_partial(terms, target)?;
    }
    if args::iso(machine) {
        args::walk(terms, target)
            .filter(|element| !element.is(Tag::Ref))
            .try_for_each(|element| text::element_char(terms, element, form, true).map(drop))?;
    }
    form.unify(machine, target, text)
}

fn char_code(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let terms = machine.terms();
    let read = |cell: Cell, form| {
        (!cell.is(Tag::Ref)).then(|| text::element_char(terms, cell, form, args::iso(machine))).transpose()
    };
    let from_char = read(args[0], Form::Chars)?;
    if !args[1].is(Tag::Ref) {
        args::integer(terms, args[1])?;
    }
    let character = from_char.or(read(args[1], Form::Codes)?).ok_or_else(error::instantiation)?;
    Ok(args::unify_all(
        machine,
        [(args[0], Form::Chars.element(character)), (args[1], Form::Codes.element(character))],
    ))
}

fn number_text(machine: &Machine, cell: Cell) -> Fallible<CompactString> {
    let terms = machine.terms();
    match terms.shape(cell) {
        Shape::Number(number) => Ok(text::of_number(&number, args::iso(machine))),
        _ => Err(error::expected("number", terms, cell)),
    }
}

fn parse(machine: &Machine, text: &str) -> Option<Number> {
    let is_plain = |digits: &str| digits.bytes().all(|byte| byte.is_ascii_digit());
    let plain = is_plain(text.strip_prefix('-').unwrap_or(text)).then(|| text.parse().ok()).flatten();
    plain.map(Number::Int).or_else(|| crate::syntax::parse_number(text, args::iso(machine)))
}

/// As `parse`, with nothing but a sign before the first digit.
fn parse_exactly(machine: &Machine, text: &str) -> Option<Number> {
    let starts_well =
        text.strip_prefix(['+', '-']).unwrap_or(text).starts_with(|first: char| first.is_ascii_digit());
    starts_well.then(|| parse(machine, text)).flatten()
}

fn number_list(machine: &mut Machine, args: &[Cell], form: Form) -> Fallible<bool> {
    let terms = machine.terms();
    if !args[0].is(Tag::Ref) {
        let text = number_text(machine, args[0])?;
        if !terms.is_ground(args[1]) {
            return unify_as_list(machine, args[1], form, &text);
        }
    }
    let text = text::of_list(terms, args[1], args::iso(machine).then_some(form))?;
    let number = parse(machine, &text).ok_or_else(|| {
        Exception::formal(|formal| {
            formal.compound(Atom::new("syntax_error"), &[Atom::new("illegal_number").into()])
        })
    })?;
    unify_number(machine, args[0], &number)
}

fn atom_number(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let terms = machine.terms();
    let number = match terms.shape(args[0]) {
        Shape::Atom(atom) => parse_exactly(machine, atom.text()),
        Shape::String(text) => parse_exactly(machine, text),
        Shape::Var(_) => return Form::Atom.unify(machine, args[0], &number_text(machine, args[1])?),
        _ => return Err(error::type_error("atom", terms, args[0])),
    };
    number.map_or(Ok(false), |number| unify_number(machine, args[1], &number))
}

fn number_string(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    if args[1].is(Tag::Ref) {
        let text = number_text(machine, args[0])?;
        return Form::String.unify(machine, args[1], &text);
    }
    let number = parse_exactly(machine, text::any(machine.terms(), args[1])?.trim());
    number.map_or(Ok(false), |number| unify_number(machine, args[0], &number))
}

fn name(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    if !args[0].is(Tag::Ref) {
        let text = text::atomic(machine.terms(), args[0], "atomic")?.detach();
        return Form::Codes.unify(machine, args[1], &text);
    }
    let text = text::of_list(machine.terms(), args[1], None)?;
    match parse_exactly(machine, &text) {
        Some(number) => unify_number(machine, args[0], &number),
        None => Form::Atom.unify(machine, args[0], &text),
    }
}

fn atom_string(machine: &mut Machine, atom: Cell, string: Cell) -> Fallible<bool> {
    if atom.is(Tag::Ref) {
        let text = text::any(machine.terms(), string)?.detach();
        return Form::Atom.unify(machine, atom, &text);
    }
    let text = text::lenient(machine.terms(), atom, "atom")?.detach();
    Form::String.unify(machine, string, &text)
}

fn string_list(machine: &mut Machine, args: &[Cell], form: Form) -> Fallible<bool> {
    if args[0].is(Tag::Ref) {
        let text = text::of_list(machine.terms(), args[1], None)?;
        return Form::String.unify(machine, args[0], &text);
    }
    let text = text::any(machine.terms(), args[0])?.detach();
    form.unify(machine, args[1], &text)
}

fn text_to_string(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let text = text::not_number(machine.terms(), args[0]).map(Text::detach)?;
    Form::String.unify(machine, args[1], &text)
}

/// A character whose other case is several characters, such as ß, stays as it is.
fn single(character: char, mut mapped: impl ExactSizeIterator<Item = char>) -> char {
    if mapped.len() == 1 { mapped.next().unwrap_or(character) } else { character }
}

pub fn upper(character: char) -> char {
    single(character, character.to_uppercase())
}

pub fn lower(character: char) -> char {
    single(character, character.to_lowercase())
}

fn change_case(machine: &mut Machine, args: &[Cell], form: Form, change: fn(char) -> char) -> Fallible<bool> {
    let text: CompactString = text::atomic(machine.terms(), args[0], "atomic")?.chars().map(change).collect();
    form.unify(machine, args[1], &text)
}
