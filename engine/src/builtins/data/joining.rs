//! Joining a list of texts, and splitting a text into a list.

use compact_str::CompactString;

use super::args::{self, Cells};
use super::text::{self, Form};
use crate::machine::{Builtin, Machine};
use crate::terms::{CELL, Cell, Fallible, Tag, error};

pub const BUILTINS: &[Builtin] = &[
    Builtin::pure("atomic_list_concat", 2, |machine, args| join(machine, args[0], "", Form::Atom, args[1]))
        .library(),
    Builtin::pure("atomic_list_concat", 3, atomic_list_concat).library(),
    Builtin::pure("atomics_to_string", 2, |machine, args| join(machine, args[0], "", Form::String, args[1]))
        .library(),
    Builtin::pure("split_string", 4, split_string).library(),
];

/// Longer texts are checked against the memory budget as they grow.
const SMALL_TEXT: usize = 1 << 16;

fn join(machine: &mut Machine, list: Cell, separator: &str, form: Form, target: Cell) -> Fallible<bool> {
    let terms = machine.terms();
    args::list_length(terms, list)?;
    let mut joined = CompactString::default();
    for (index, element) in args::walk(terms, list).enumerate() {
        let pieces = [if index > 0 { separator } else { "" }, &text::atomic(terms, element, "text")?];
        let size = joined.len() + pieces[0].len() + pieces[1].len();
        if size > joined.capacity().max(SMALL_TEXT) {
            machine.check_room(size)?;
        }
        joined.extend(pieces);
    }
    let joined = form.build(machine, &joined)?;
    Ok(machine.unify(target, joined))
}

fn unify_parts<'a>(
    machine: &mut Machine,
    target: Cell,
    form: Form,
    parts: impl Iterator<Item = &'a str>,
) -> Fallible<bool> {
    let mut cells = Cells::new();
    for part in parts {
        if cells.len() == cells.capacity() {
            machine.check_room(cells.len() * 2 * CELL)?;
        }
        cells.push(form.build(machine, part)?);
    }
    args::unify_list(machine, target, &cells)
}

fn atomic_list_concat(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let terms = machine.terms();
    let separator = text::atomic(terms, args[1], "text")?.detach();
    let (length, end) = terms.skip_list(args[0]);
    if !end.is(Tag::Ref) && !args::walk(terms, args[0]).take(length).any(|element| element.is(Tag::Ref)) {
        return join(machine, args[0], &separator, Form::Atom, args[2]);
    }
    let whole = text::atomic(terms, args[2], "text")?.detach();
    if separator.is_empty() {
        return Err(error::domain("non_empty_atom", terms, args[1]));
    }
    unify_parts(machine, args[0], Form::Atom, whole.split(separator.as_str()))
}

/// Padding goes before the next separator is sought, so separators that are also padding count once.
fn split_string(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let text = |index: usize| text::not_number(machine.terms(), args[index]).map(text::Text::detach);
    let (whole, separators, padding) = (text(0)?, text(1)?, text(2)?);
    let is_padding = |character: char| padding.contains(character);
    let mut rest = Some(whole.trim_end_matches(is_padding));
    let fields = std::iter::from_fn(|| {
        let text = rest?.trim_start_matches(is_padding);
        let split = text.split_once(|character: char| separators.contains(character));
        rest = split.map(|(_, rest)| rest);
        Some(split.map_or(text, |(field, _)| field).trim_end_matches(is_padding))
    });
    unify_parts(machine, args[3], Form::String, fields)
}
