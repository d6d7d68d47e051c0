//! Output that becomes a term: `atom(A)`, `string(S)`, `codes(Cs)` and `chars(Cs)`, the lists also with a tail.

use super::stream::{Device, Mode, Stream};
use super::streams::{Direction, Streams, stream_id, unify_stream};
use crate::builtins::data::text::Form;
use crate::machine::{Builtin, Machine};
use crate::terms::{Cell, Fallible, Terms, error};

pub const BUILTINS: &[Builtin] =
    &[Builtin::effect("$begin_capture", 3, begin_capture), Builtin::effect("$end_capture", 3, end_capture)];

pub struct Sink {
    kind: Form,
    result: Cell,
    tail: Cell,
}

impl Sink {
    pub fn parse(terms: Terms, term: Cell) -> Fallible<Sink> {
        let sink = terms.compound(term).ok_or_else(|| error::expected("output", terms, term))?;
        let kind = match (sink.name().text(), sink.arity()) {
            ("atom", 1) => Form::Atom,
            ("string", 1) => Form::String,
            ("codes", 1 | 2) => Form::Codes,
            ("chars", 1 | 2) => Form::Chars,
            _ => return Err(error::type_error("output", terms, term)),
        };
        Ok(Sink { kind, result: terms.arg(sink, 0), tail: terms.args(sink).nth(1).unwrap_or(Cell::NIL) })
    }

    pub fn deliver(&self, machine: &mut Machine, text: &str) -> Fallible<bool> {
        let term = if self.tail == Cell::NIL {
            self.kind.build(machine, text)?
        } else {
            machine.new_list(
                &text.chars().map(|character| self.kind.element(character)).collect::<Vec<_>>(),
                self.tail,
            )?
        };
        Ok(machine.unify(term, self.result))
    }
}

/// `'$begin_capture'(+Sink, -Capture, -Outer)` makes a new stream the current output in place of `Outer`.
fn begin_capture(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    Sink::parse(machine.terms(), args[0])?;
    let mut streams = Streams::of(machine.world());
    let capture = streams.add(machine.world(), Stream::new(Device::Capture(String::new()), Mode::Write))?;
    let outer = std::mem::replace(&mut streams.current[Direction::Output as usize], capture);
    drop(streams);
    Ok(unify_stream(machine, capture, args[1])? && unify_stream(machine, outer, args[2])?)
}

/// `'$end_capture'(+Capture, +Outer, ?Sink)` undoes that, and delivers the text unless `Sink` is `[]`.
fn end_capture(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (terms, mut streams) = (machine.terms(), Streams::of(machine.world()));
    let capture = stream_id(terms, args[0]).and_then(|id| streams.remove(id));
    if let Some(outer) = stream_id(terms, args[1]).filter(|id| streams.open.contains_key(id)) {
        streams.current[Direction::Output as usize] = outer;
    }
    drop(streams);
    match capture.map(|stream| stream.device) {
        _ if args[2] == Cell::NIL => Ok(true),
        Some(Device::Capture(text)) => Sink::parse(terms, args[2])?.deliver(machine, &text),
        _ => Err(error::existence("stream", terms, args[0])),
    }
}
