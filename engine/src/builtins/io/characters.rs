//! Input and output by character, code and byte.

use super::arguments::{self, as_char, as_code, optional_stream};
use super::streams::{Content, Direction, put, with_stream, write_error};
use crate::builtins::data::text::char_atom;
use crate::machine::{Builtin, Machine};
use crate::terms::{Cell, Fallible, Tag, Terms, atoms, error};

pub const BUILTINS: &[Builtin] = &[
    Builtin::effect("get_char", 1, read_char::<true>),
    Builtin::effect("get_char", 2, read_char::<true>),
    Builtin::effect("peek_char", 1, read_char::<false>),
    Builtin::effect("peek_char", 2, read_char::<false>),
    Builtin::effect("get_code", 1, read_code::<true>),
    Builtin::effect("get_code", 2, read_code::<true>),
    Builtin::effect("peek_code", 1, read_code::<false>),
    Builtin::effect("peek_code", 2, read_code::<false>),
    Builtin::effect("get_byte", 1, read_byte::<true>),
    Builtin::effect("get_byte", 2, read_byte::<true>),
    Builtin::effect("peek_byte", 1, read_byte::<false>),
    Builtin::effect("peek_byte", 2, read_byte::<false>),
    Builtin::effect("put_char", 1, put_char),
    Builtin::effect("put_char", 2, put_char),
    Builtin::effect("put_code", 1, put_code),
    Builtin::effect("put_code", 2, put_code),
    Builtin::effect("put_byte", 1, put_byte),
    Builtin::effect("put_byte", 2, put_byte),
    Builtin::effect("nl", 0, nl),
    Builtin::effect("nl", 1, nl),
    Builtin::effect("read_string", 3, read_counted).library(),
    Builtin::effect("read_string", 5, read_delimited).library(),
];

const END: Cell = Cell::int(-1);

fn next_character(machine: &mut Machine, name: Option<Cell>, consume: bool) -> Fallible<Option<char>> {
    with_stream(machine, name, Direction::Input, Content::Text, |stream, machine| {
        let next = stream.peek_character(&*machine.world().host)?;
        match next {
            _ if !consume => {}
            Some(character) => stream.consume(character.len_utf8()),
            None => stream.consume_end(),
        }
        Ok(next)
    })
}

fn code_or_end(character: Option<char>) -> Cell {
    character.map_or(END, |character| Cell::count(character as usize))
}

fn read_char<const CONSUME: bool>(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (name, [wanted]) = optional_stream(args);
    if !wanted.is(Tag::Ref) && wanted != atoms::END_OF_FILE.into() && as_char(wanted).is_none() {
        return Err(error::type_error("in_character", machine.terms(), wanted));
    }
    let next = next_character(machine, name, CONSUME)?.map_or(atoms::END_OF_FILE.into(), char_atom);
    Ok(machine.unify(wanted, next))
}

fn read_code<const CONSUME: bool>(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (name, [wanted]) = optional_stream(args);
    if !wanted.is(Tag::Ref) && wanted != END {
        code(machine.terms(), wanted, "in_character_code")?;
    }
    let next = next_character(machine, name, CONSUME)?;
    Ok(machine.unify(wanted, code_or_end(next)))
}

fn code(terms: Terms, cell: Cell, limit: &str) -> Fallible<char> {
    arguments::integer(terms, cell)?;
    as_code(cell).ok_or_else(|| error::representation(limit))
}

fn read_byte<const CONSUME: bool>(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (name, [wanted]) = optional_stream(args);
    if !wanted.is(Tag::Ref) && !matches!(wanted.as_int(), Some(-1..=255)) {
        return Err(error::type_error("in_byte", machine.terms(), wanted));
    }
    let next = with_stream(machine, name, Direction::Input, Content::Binary, |stream, _| {
        let next = stream.peek_byte();
        match next {
            _ if !CONSUME => {}
            Some(_) => stream.pass_byte(),
            None => stream.consume_end(),
        }
        Ok(next)
    })?;
    Ok(machine.unify(wanted, next.map_or(END, |byte| Cell::int(byte.into()))))
}

fn put_char(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (name, [cell]) = optional_stream(args);
    let character = match as_code(cell) {
        Some(character) if !machine.world().flags.iso() => character,
        _ => arguments::character(machine.terms(), cell)?,
    };
    put(machine, name, character.encode_utf8(&mut [0; 4]))
}

fn put_code(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (name, [cell]) = optional_stream(args);
    let character = code(machine.terms(), cell, "character_code")?;
    put(machine, name, character.encode_utf8(&mut [0; 4]))
}

fn put_byte(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (name, [cell]) = optional_stream(args);
    let byte = cell.as_int().and_then(|value| u8::try_from(value).ok());
    let byte = byte.ok_or_else(|| error::expected("byte", machine.terms(), cell))?;
    with_stream(machine, name, Direction::Output, Content::Binary, |stream, machine| {
        stream.write_byte(&*machine.world().host, byte).map_err(|cause| write_error(stream, &cause))?;
        Ok(true)
    })
}

fn nl(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    put(machine, args.first().copied(), "\n")
}

/// `read_string(Stream, Length, String)`: that many characters, or all if `Length` is unbound.
fn read_counted(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let limit = (!args[1].is(Tag::Ref)).then(|| arguments::count(machine.terms(), args[1])).transpose()?;
    let text = with_stream(machine, Some(args[0]), Direction::Input, Content::Text, |stream, machine| {
        let enough = |text: &str| limit.is_some_and(|limit| text.chars().take(limit).count() == limit);
        while !enough(stream.unread()) && stream.fetch(&*machine.world().host)? {
            machine.check_room(stream.unread().len())?;
        }
        let text: String = stream.unread().chars().take(limit.unwrap_or(usize::MAX)).collect();
        stream.consume(text.len());
        if !enough(&text) {
            stream.consume_end();
        }
        Ok(text)
    })?;
    let string = machine.new_string(&text)?;
    Ok((limit.is_some() || machine.unify(args[1], Cell::count(text.chars().count())))
        && machine.unify(args[2], string))
}

/// `read_string(Stream, Separators, Padding, Separator, String)`.
fn read_delimited(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (separators, padding) = (
        arguments::text(machine.terms(), args[1])?.detach(),
        arguments::text(machine.terms(), args[2])?.detach(),
    );
    let is_padding = |character| padding.contains(character);
    let (text, separator) =
        with_stream(machine, Some(args[0]), Direction::Input, Content::Text, |stream, machine| {
            let separator = loop {
                let mut field =
                    stream.unread().char_indices().skip_while(|&(_, character)| is_padding(character));
                let found = field.find(|&(_, character)| separators.contains(character));
                if found.is_some() || !stream.fetch(&*machine.world().host)? {
                    break found;
                }
            };
            let length = separator.map_or(stream.unread().len(), |(offset, _)| offset);
            let text = stream.unread()[..length].trim_matches(is_padding).to_owned();
            stream.consume(length);
            match separator {
                Some((_, character)) => stream.consume(character.len_utf8()),
                None if length == 0 => stream.consume_end(),
                None => {}
            }
            Ok((text, separator.map(|(_, character)| character)))
        })?;
    let string = machine.new_string(&text)?;
    Ok(machine.unify(args[3], code_or_end(separator)) && machine.unify(args[4], string))
}
