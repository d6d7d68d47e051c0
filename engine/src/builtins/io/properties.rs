//! What a stream says about itself, and its position.

use super::arguments::{self, truth, word};
use super::files::{EOF_ACTIONS, MODES};
use super::stream::{Device, Mode, Place, Stream};
use super::streams::{Content, Direction, Streams, stream_id, stream_term};
use crate::machine::{Builtin, Machine};
use crate::terms::{Atom, Cell, Fallible, Tag, TermBuf, atoms, error};

pub const BUILTINS: &[Builtin] = &[
    Builtin::effect("$stream_properties", 3, stream_properties),
    Builtin::effect("at_end_of_stream", 0, at_end_of_stream),
    Builtin::effect("at_end_of_stream", 1, at_end_of_stream),
    Builtin::effect("set_stream_position", 2, set_stream_position),
    Builtin::effect("set_stream", 2, set_stream).library(),
];

const POSITION: &str = "$stream_position";
const PROPERTIES: [&str; 8] =
    ["file_name", "mode", "alias", "position", "end_of_stream", "eof_action", "reposition", "type"];

fn properties(stream: &Stream, buffer: &mut TermBuf) -> Vec<Cell> {
    let Place { characters, line, column, offset } = stream.place;
    let position = buffer.compound(Atom::new(POSITION), &[characters, line, column, offset].map(Cell::count));
    let end = match stream.peek_byte() {
        _ if stream.past_end => "past",
        None if !stream.may_grow() => "at",
        _ => "not",
    };
    let reads = stream.mode == Mode::Read;
    let values = [
        ("file_name", stream.path.as_deref().map(word)),
        ("mode", MODES.iter().find(|mode| mode.1 == stream.mode).map(|mode| word(mode.0))),
        ("position", Some(position)),
        ("end_of_stream", reads.then(|| word(end))),
        (
            "eof_action",
            EOF_ACTIONS.iter().find(|action| action.1 == stream.eof_action).map(|action| word(action.0)),
        ),
        ("reposition", Some(truth(stream.can_reposition()))),
        ("type", Some(word(if stream.binary { "binary" } else { "text" }))),
    ];
    let valued =
        values.into_iter().filter_map(|(name, value)| Some(buffer.compound(Atom::new(name), &[value?])));
    valued.chain([word(if reads { "input" } else { "output" })]).collect()
}

/// Checks the arguments of `stream_property/2`, and lists the candidates as `Stream-Property`.
fn stream_properties(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (terms, mut streams) = (machine.terms(), Streams::of(machine.world()));
    let wanted = match args[0].tag() {
        Tag::Ref => None,
        Tag::Atom if !machine.world().flags.iso() => Some(streams.find(terms, args[0])?.0),
        _ => Some(stream_id(terms, args[0]).ok_or_else(|| error::domain("stream", terms, args[0]))?),
    };
    let property = terms.callable(args[1]).map(|property| (property.name().text(), property.arity()));
    let is_property = matches!(property, Some(("input" | "output", 0)))
        || property.is_some_and(|(name, arity)| arity == 1 && PROPERTIES.contains(&name));
    if !is_property && !args[1].is(Tag::Ref) {
        return Err(error::domain("stream_property", terms, args[1]));
    }
    let pairs = TermBuf::build(|buffer| {
        let mut pairs = Vec::new();
        for (&id, stream) in streams.open.iter().filter(|(id, _)| wanted.is_none_or(|wanted| wanted == **id))
        {
            let name = if args[0].is(Tag::Atom) { args[0] } else { stream_term(buffer, id) };
            let mut properties = properties(stream, buffer);
            let aliases = streams.aliases.iter().filter(|alias| *alias.1 == id);
            properties.extend(aliases.map(|alias| buffer.compound(Atom::new("alias"), &[word(alias.0)])));
            pairs.extend(
                properties.into_iter().map(|property| buffer.compound(atoms::MINUS, &[name, property])),
            );
        }
        buffer.list(&pairs, Cell::NIL)
    });
    drop(streams);
    let pairs = machine.import(&pairs)?;
    Ok(machine.unify(pairs, args[2]))
}

fn at_end_of_stream(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let mut streams = Streams::of(machine.world());
    let (_, stream) =
        streams.select(machine.terms(), args.first().copied(), Direction::Input, Content::Any)?;
    stream.peek_character(&*machine.world().host)?;
    Ok(stream.peek_byte().is_none())
}

fn set_stream_position(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (terms, mut streams) = (machine.terms(), Streams::of(machine.world()));
    let (_, stream) = streams.find(terms, args[0])?;
    if args[1].is(Tag::Ref) {
        return Err(error::instantiation());
    }
    let not_a_position = || error::domain("stream_position", terms, args[1]);
    let parts = terms.matching::<4>(args[1], Atom::new(POSITION)).ok_or_else(not_a_position)?;
    let counts = parts.map(|part| part.as_int().and_then(|count| i32::try_from(count).ok()?.try_into().ok()));
    let [Some(characters), Some(line), Some(column), Some(offset)] = counts else {
        return Err(not_a_position());
    };
    let inside = match &stream.device {
        Device::Text(text) => text.is_char_boundary(offset),
        Device::Bytes(bytes) => offset <= bytes.len(),
        _ => return Err(error::permission("reposition", "stream", terms, args[0])),
    };
    if !inside {
        return Err(not_a_position());
    }
    (stream.place, stream.past_end) = (Place { characters, line, column, offset }, false);
    Ok(true)
}

fn set_stream(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (terms, mut streams) = (machine.terms(), Streams::of(machine.world()));
    let (id, stream) = streams.find(terms, args[0])?;
    let unknown = || error::domain("stream_property", terms, args[1]);
    let property = terms.compound(args[1]).filter(|property| property.arity() == 1);
    let property =
        property.ok_or_else(|| if args[1].is(Tag::Ref) { error::instantiation() } else { unknown() })?;
    match (property.name().text(), arguments::atom(terms, terms.arg(property, 0))?.text()) {
        ("alias", alias) => _ = streams.aliases.insert(alias, id),
        ("eof_action", action) => {
            stream.eof_action = EOF_ACTIONS.iter().find(|known| known.0 == action).ok_or_else(unknown)?.1;
        }
        // Text is UTF-8 already, and the host decides how the console is buffered.
        ("encoding", "utf8") | ("buffer", _) => {}
        _ => return Err(unknown()),
    }
    Ok(true)
}
