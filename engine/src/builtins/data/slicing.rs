//! Parts of a text: the deterministic steps of `sub_atom/5` and `atom_concat/3`, and of their string twins.

use compact_str::CompactString;

use super::args::{self, Cells, raised_by};
use super::text::{self, Form, Text};
use crate::machine::{Builtin, Machine};
use crate::terms::{CELL, Cell, Exception, Fallible, Tag, error};

pub const BUILTINS: &[Builtin] = &[
    Builtin::pure("$concat", 5, |machine, args| {
        concat(machine, args).map_err(blame(args[0], ["atom_concat", "string_concat"], 3))
    }),
    Builtin::pure("$sub_text", 8, |machine, args| {
        sub_text(machine, args).map_err(blame(args[0], ["sub_atom", "sub_string"], 5))
    }),
    Builtin::pure("$slice", 6, slice),
    Builtin::pure("$code_at", 3, |machine, args| {
        code_at(machine, args).map_err(|error| raised_by("string_code", 3, error))
    }),
];

fn blame(form: Cell, names: [&'static str; 2], arity: usize) -> impl Fn(Exception) -> Exception {
    move |error| raised_by(names[usize::from(Form::named(form) == Form::String)], arity, error)
}

/// `expected` names the type in the error outside ISO mode.
fn known<'a>(machine: &'a Machine, form: Form, cell: Cell, expected: &str) -> Fallible<Option<Text<'a>>> {
    match form {
        _ if cell.is(Tag::Ref) => Ok(None),
        Form::Atom => text::of_atom(machine, cell, expected).map(Some),
        _ => text::atomic(machine.terms(), cell, expected).map(Some),
    }
}

/// `'$concat'(Form, Front, Back, Whole, Size)`. If neither part is known, it gives the size of the whole.
/// Otherwise it does all the work, and leaves `Size` unbound.
fn concat(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let form = Form::named(args[0]);
    let text = |index: usize| known(machine, form, args[index], "atomic");
    let (target, result): (Cell, Option<CompactString>) = match (text(1)?, text(2)?, text(3)?) {
        (Some(front), Some(back), Some(whole)) => return Ok(whole.strip_prefix(&*front) == Some(&*back)),
        (Some(front), Some(back), None) => {
            machine.check_room(front.len() + back.len())?;
            let mut whole = CompactString::with_capacity(front.len() + back.len());
            whole.extend([&*front, &*back]);
            (args[3], Some(whole))
        }
        (Some(front), None, Some(whole)) => (args[2], whole.strip_prefix(&*front).map(Into::into)),
        (None, Some(back), Some(whole)) => (args[1], whole.strip_suffix(&*back).map(Into::into)),
        (None, None, Some(whole)) => {
            let size = whole.chars().count();
            return Ok(machine.unify(args[4], Cell::count(size)));
        }
        _ => return Err(error::instantiation()),
    };
    result.map_or(Ok(false), |result| form.unify(machine, target, &result))
}

/// The `length` characters that follow the first `before`, in a text of `size` characters.
fn part(text: &str, size: usize, before: usize, length: usize) -> &str {
    let offset =
        |text: &str, count: usize| text.char_indices().nth(count).map_or(text.len(), |(offset, _)| offset);
    let direct = (size == text.len()).then(|| text.get(before..)?.get(..length)).flatten();
    direct.unwrap_or_else(|| {
        let rest = &text[offset(text, before)..];
        &rest[..offset(rest, length)]
    })
}

/// `'$sub_text'(Form, Whole, Before, Length, After, Part, Size, Starts)`. With at most one answer, it gives
/// that and leaves `Size` unbound. Otherwise it gives the size of the whole and, if the part is known, its
/// length and the list of the places where it starts.
fn sub_text(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (terms, form) = (machine.terms(), Form::named(args[0]));
    let expected = if form == Form::Atom { "atom" } else { "string" };
    let whole = known(machine, form, args[1], expected)?.ok_or_else(error::instantiation)?;
    let wanted = known(machine, form, args[5], expected)?;
    let count = |index: usize| args::count_or_var(terms, args[index]);
    let (before, length, after) = (count(2)?, count(3)?, count(4)?);
    let length = wanted.as_ref().map(|wanted| wanted.chars().count()).or(length);
    let size = whole.chars().count();
    let remainder = |a: usize, b: usize| size.checked_sub(a)?.checked_sub(b);
    let span = match (before, length, after, &wanted) {
        (Some(before), Some(length), ..) => remainder(before, length).map(|after| (before, length, after)),
        (Some(before), _, Some(after), _) => remainder(before, after).map(|length| (before, length, after)),
        (_, Some(length), Some(after), _) => remainder(length, after).map(|before| (before, length, after)),
        (_, Some(length), _, Some(wanted)) => {
            let starts = occurrences(machine, &whole, wanted)?;
            let starts = machine.new_list(&starts, Cell::NIL)?;
            let pairs = [(args[3], Cell::count(length)), (args[6], Cell::count(size)), (args[7], starts)];
            return Ok(args::unify_all(machine, pairs));
        }
        _ => return Ok(machine.unify(args[6], Cell::count(size))),
    };
    let Some((before, length, after)) = span else { return Ok(false) };
    let found = part(&whole, size, before, length);
    let matches = match wanted {
        Some(wanted) => *wanted == *found,
        None => form.unify(machine, args[5], &CompactString::new(found))?,
    };
    let counts = [(args[2], before), (args[3], length), (args[4], after)];
    Ok(matches && args::unify_all(machine, counts.map(|(target, count)| (target, Cell::count(count)))))
}

/// Where `wanted` starts in `whole`, in characters. Occurrences may overlap.
fn occurrences(machine: &Machine, whole: &str, wanted: &str) -> Fallible<Cells> {
    let (mut starts, mut rest, mut position) = (Cells::new(), whole, 0);
    while let Some(offset) = rest.find(wanted) {
        if starts.len() == starts.capacity() {
            machine.check_room(starts.len() * 2 * CELL)?;
        }
        position += rest[..offset].chars().count();
        starts.push(Cell::count(position));
        let mut following = rest[offset..].chars();
        if following.next().is_none() {
            break;
        }
        (rest, position) = (following.as_str(), position + 1);
    }
    Ok(starts)
}

/// `'$slice'(Form, Whole, Size, Before, Length, Part)`. Knowing the size, it takes constant time on ASCII.
fn slice(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let terms = machine.terms();
    let count = |index: usize| args::count(terms, args[index]);
    let found =
        CompactString::new(part(&text::atomic(terms, args[1], "atomic")?, count(2)?, count(3)?, count(4)?));
    Form::named(args[0]).unify(machine, args[5], &found)
}

/// `'$code_at'(Index, Text, Code)`, counting from 1.
fn code_at(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let terms = machine.terms();
    let (index, text) = (args::count(terms, args[0])?, text::any(terms, args[1])?);
    let found = index.checked_sub(1).and_then(|index| text.chars().nth(index));
    Ok(found.is_some_and(|character| machine.unify(args[2], Form::Codes.element(character))))
}
