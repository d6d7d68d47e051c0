//! Opening, closing and choosing streams.

use std::io;

use super::arguments::{self, each_option, optional_stream, set_boolean, word};
use super::stream::{Device, EofAction, Mode, Stream};
use super::streams::{
    Content, Direction, Streams, stream_id, unify_stream, with_cause, with_stream, write_error,
};
use crate::machine::{Builtin, Machine};
use crate::syntax::decode_text;
use crate::terms::{Atom, Cell, Exception, Fallible, Shape, Tag, Terms, error};

pub const BUILTINS: &[Builtin] = &[
    Builtin::effect("open", 3, open),
    Builtin::effect("open", 4, open),
    Builtin::effect("open_string", 2, open_string).library(),
    Builtin::effect("open_null_stream", 1, |machine, args| {
        add(machine, Stream::new(Device::Null, Mode::Write), args[0])
    })
    .library(),
    Builtin::effect("close", 1, close),
    Builtin::effect("close", 2, close),
    Builtin::effect("current_input", 1, |machine, args| current(machine, args[0], Direction::Input)),
    Builtin::effect("current_output", 1, |machine, args| current(machine, args[0], Direction::Output)),
    Builtin::effect("set_input", 1, |machine, args| set_current(machine, args[0], Direction::Input)),
    Builtin::effect("set_output", 1, |machine, args| set_current(machine, args[0], Direction::Output)),
    Builtin::effect("flush_output", 0, flush_output),
    Builtin::effect("flush_output", 1, flush_output),
    Builtin::effect("is_stream", 1, is_stream).library(),
    Builtin::effect("exists_file", 1, exists_file).library(),
];

pub const MODES: [(&str, Mode); 3] = [("read", Mode::Read), ("write", Mode::Write), ("append", Mode::Append)];
pub const EOF_ACTIONS: [(&str, EofAction); 3] =
    [("error", EofAction::Error), ("eof_code", EofAction::Code), ("reset", EofAction::Reset)];

/// A file's name: an atom, a string, or segments joined by `/`.
pub fn path(terms: Terms, name: Cell) -> Fallible<String> {
    let segment = |cell| match terms.shape(cell) {
        Shape::Atom(atom) => Ok(atom.text()),
        Shape::String(text) => Ok(text),
        Shape::Var(_) => Err(error::instantiation()),
        _ => Err(error::domain("source_sink", terms, name)),
    };
    let (mut rest, mut segments) = (name, Vec::new());
    while let Some([directory, last]) = terms.matching(rest, crate::terms::atoms::SLASH)
        && segments.len() < terms.tree_bound()
    {
        segments.push(segment(last)?);
        rest = directory;
    }
    segments.push(segment(rest)?);
    segments.reverse();
    Ok(segments.join("/"))
}

pub fn open_error(terms: Terms, name: Cell, cause: &io::Error) -> Exception {
    if cause.kind() == io::ErrorKind::NotFound {
        return error::existence("source_sink", terms, name);
    }
    with_cause(cause, |formal| {
        let parts = [word("open"), word("source_sink"), formal.copy(terms, name)];
        formal.compound(Atom::new("permission_error"), &parts)
    })
}

struct OpenOptions {
    binary: bool,
    reposition: bool,
    eof_action: EofAction,
    aliases: Vec<Atom>,
}

impl OpenOptions {
    fn parse(machine: &Machine, list: Cell) -> Fallible<OpenOptions> {
        let eof_action = if machine.world().flags.iso() { EofAction::Error } else { EofAction::Code };
        let mut options = OpenOptions { binary: false, reposition: false, eof_action, aliases: Vec::new() };
        each_option(machine, list, "stream_option", |name, value| {
            match (name, value.as_atom().map(Atom::text)) {
                ("reposition", _) => return set_boolean(machine, &mut options.reposition, value),
                ("type", Some(kind @ ("text" | "binary"))) => options.binary = kind == "binary",
                ("alias", Some(_)) => options.aliases.extend(value.as_atom()),
                ("eof_action", Some(action)) => match EOF_ACTIONS.iter().find(|known| known.0 == action) {
                    Some(known) => options.eof_action = known.1,
                    None => return Ok(false),
                },
                _ => return Ok(false),
            }
            Ok(true)
        })?;
        Ok(options)
    }
}

fn refused_option(name: &str, value: Cell) -> Exception {
    Exception::formal(|formal| {
        let parts = [word("open"), word("source_sink"), formal.compound(Atom::new(name), &[value])];
        formal.compound(Atom::new("permission_error"), &parts)
    })
}

fn open(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (terms, world) = (machine.terms(), machine.world());
    let path = path(terms, args[0])?;
    let mode = arguments::atom(terms, args[1])?.text();
    let options = OpenOptions::parse(machine, args.get(3).copied().unwrap_or(Cell::NIL))?;
    let mode =
        MODES.iter().find(|known| known.0 == mode).ok_or_else(|| error::domain("io_mode", terms, args[1]))?.1;
    if !args[2].is(Tag::Ref) {
        return Err(error::uninstantiation(terms, args[2]));
    } else if options.reposition && mode != Mode::Read {
        return Err(refused_option("reposition", arguments::truth(true)));
    }
    let mut streams = Streams::of(world);
    if let Some(&taken) = options.aliases.iter().find(|alias| streams.aliases.contains_key(alias.text())) {
        return Err(refused_option("alias", taken.into()));
    }
    let device = match mode {
        Mode::Read if options.binary => world.host.read_file(&path).map(Device::Bytes),
        Mode::Read => world.host.read_file(&path).map(|bytes| Device::Text(decode_text(&bytes).into())),
        _ => world.host.write_file(&path, &[], mode == Mode::Append).map(|()| Device::File(Vec::new())),
    };
    let device = device.map_err(|cause| open_error(terms, args[0], &cause))?;
    let OpenOptions { binary, eof_action, aliases, .. } = options;
    let id =
        streams.add(world, Stream { binary, eof_action, path: Some(path), ..Stream::new(device, mode) })?;
    streams.aliases.extend(aliases.iter().map(|alias| (alias.text(), id)));
    drop(streams);
    unify_stream(machine, id, args[2])
}

fn add(machine: &mut Machine, stream: Stream, name: Cell) -> Fallible<bool> {
    let id = Streams::of(machine.world()).add(machine.world(), stream)?;
    unify_stream(machine, id, name)
}

fn open_string(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let text = arguments::text(machine.terms(), args[0])?.to_string();
    add(machine, Stream::new(Device::Text(text), Mode::Read), args[1])
}

fn close(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let mut force = false;
    each_option(machine, args.get(1).copied().unwrap_or(Cell::NIL), "close_option", |name, value| {
        Ok(name == "force" && set_boolean(machine, &mut force, value)?)
    })?;
    let mut streams = Streams::of(machine.world());
    let (id, stream) = streams.find(machine.terms(), args[0])?;
    let flushed = stream.flush(&*machine.world().host).map_err(|cause| write_error(stream, &cause));
    streams.remove(id);
    if force { Ok(true) } else { flushed.map(|()| true) }
}

fn current(machine: &mut Machine, name: Cell, direction: Direction) -> Fallible<bool> {
    let (terms, streams) = (machine.terms(), Streams::of(machine.world()));
    let id = streams.current[direction as usize];
    let alias = name.as_atom().filter(|_| !machine.world().flags.iso());
    let named = stream_id(terms, name).or_else(|| streams.aliases.get(alias?.text()).copied());
    drop(streams);
    match named {
        Some(named) => Ok(named == id),
        None if name.is(Tag::Ref) => unify_stream(machine, id, name),
        None => Err(error::domain("stream", terms, name)),
    }
}

fn set_current(machine: &mut Machine, name: Cell, direction: Direction) -> Fallible<bool> {
    let mut streams = Streams::of(machine.world());
    streams.current[direction as usize] =
        streams.select(machine.terms(), Some(name), direction, Content::Any)?.0;
    Ok(true)
}

fn flush_output(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    with_stream(machine, optional_stream::<0>(args).0, Direction::Output, Content::Any, |stream, machine| {
        stream.flush(&*machine.world().host).map_err(|cause| write_error(stream, &cause))?;
        Ok(true)
    })
}

fn is_stream(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    Ok(Streams::of(machine.world()).find(machine.terms(), args[0]).is_ok())
}

fn exists_file(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    Ok(machine.world().host.read_file(&path(machine.terms(), args[0])?).is_ok())
}
