//! An engine's open streams, and the way from a stream argument to a stream.

use std::collections::BTreeMap;
use std::io;
use std::sync::{Mutex, MutexGuard};

use super::arguments::word;
use super::stream::{Device, EofAction, Mode, Stream};
use crate::budget::Charge;
use crate::events::{EventKind, Tracing};
use crate::host::{Channel, Diagnostic, Host, Severity};
use crate::machine::{Machine, World};
use crate::sync::lock;
use crate::terms::{Atom, Cell, Exception, Fallible, Tag, TermBuf, Terms, atoms, error};

pub type StreamId = usize;

pub const INPUT: StreamId = 0;
pub const OUTPUT: StreamId = 1;
pub const ERROR: StreamId = 2;
const STANDARD_ALIASES: [&str; 3] = ["user_input", "user_output", "user_error"];
const STREAM: &str = "$stream";
const MAX_OPEN: usize = 4096;
/// What an I/O operation costs on the virtual clock.
const TICKS: u64 = 1000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Input,
    Output,
}

impl Direction {
    fn name(self) -> &'static str {
        if self == Direction::Input { "input" } else { "output" }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Text,
    Binary,
    Any,
}

pub struct Streams {
    pub open: BTreeMap<StreamId, Stream>,
    pub aliases: BTreeMap<&'static str, StreamId>,
    /// Indexed by `Direction`.
    pub current: [StreamId; 2],
    next_id: StreamId,
}

impl Default for Streams {
    fn default() -> Streams {
        let standard = [
            Stream::new(Device::Keyboard { text: String::new(), ended: false }, Mode::Read),
            Stream::new(Device::Console(Channel::Output), Mode::Append),
            Stream::new(Device::Console(Channel::Error), Mode::Append),
        ];
        Streams {
            next_id: standard.len(),
            open: standard.into_iter().enumerate().collect(),
            aliases: STANDARD_ALIASES.into_iter().zip(INPUT..).collect(),
            current: [INPUT, OUTPUT],
        }
    }
}

impl Streams {
    pub fn of(world: &World) -> MutexGuard<'_, Streams> {
        lock(world.service::<Mutex<Streams>>())
    }

    pub fn add(&mut self, world: &World, mut stream: Stream) -> Fallible<StreamId> {
        if self.open.len() >= MAX_OPEN {
            return Err(error::resource("open_streams"));
        }
        let bytes = Some(stream.held_bytes()).filter(|&bytes| bytes > 0);
        stream.charge = bytes.map(|bytes| Charge::lasting(&world.budget, bytes)).transpose()?;
        self.open.insert(self.next_id, stream);
        self.next_id += 1;
        Ok(self.next_id - 1)
    }

    /// The standard streams stay open, and take the place of a stream that goes.
    pub fn remove(&mut self, id: StreamId) -> Option<Stream> {
        if id <= ERROR {
            return None;
        }
        self.aliases.retain(|_, named| *named != id);
        for (alias, standard) in STANDARD_ALIASES.into_iter().zip(INPUT..) {
            self.aliases.entry(alias).or_insert(standard);
        }
        for (current, standard) in self.current.iter_mut().zip(INPUT..).filter(|(current, _)| **current == id)
        {
            *current = standard;
        }
        self.open.remove(&id)
    }

    /// The open stream that a stream term or an alias names.
    pub fn find(&mut self, terms: Terms, name: Cell) -> Fallible<(StreamId, &mut Stream)> {
        let id = match (name.as_atom(), stream_id(terms, name)) {
            _ if name.is(Tag::Ref) => return Err(error::instantiation()),
            (Some(alias), _) => self.aliases.get(alias.text()).copied(),
            (None, None) => return Err(error::domain("stream_or_alias", terms, name)),
            (None, id) => id,
        };
        id.and_then(|id| Some((id, self.open.get_mut(&id)?)))
            .ok_or_else(|| error::existence("stream", terms, name))
    }

    /// The stream `name`, or the current one, if it permits this use.
    pub fn select(
        &mut self,
        terms: Terms,
        name: Option<Cell>,
        direction: Direction,
        content: Content,
    ) -> Fallible<(StreamId, &mut Stream)> {
        let (id, stream) = match name {
            Some(name) if name == atoms::USER.into() && !self.aliases.contains_key("user") => {
                self.find(terms, word(STANDARD_ALIASES[direction as usize]))?
            }
            Some(name) => self.find(terms, name)?,
            None => {
                let id = self.current[direction as usize];
                (id, self.open.get_mut(&id).expect("`remove` keeps the current streams open"))
            }
        };
        let refusal = match content {
            _ if (stream.mode == Mode::Read) != (direction == Direction::Input) => "stream",
            Content::Text if stream.binary => "binary_stream",
            Content::Binary if !stream.binary => "text_stream",
            Content::Text | Content::Binary if stream.past_end && stream.eof_action == EofAction::Error => {
                "past_end_of_stream"
            }
            _ => return Ok((id, stream)),
        };
        Err(match name {
            Some(name) => error::permission(direction.name(), refusal, terms, name),
            None => {
                let term = TermBuf::build(|term| stream_term(term, id));
                error::permission(direction.name(), refusal, term.terms(), term.root)
            }
        })
    }

    pub fn end_query(&mut self, host: &dyn Host) {
        let is_capture = |(_, stream): &(&StreamId, &Stream)| matches!(stream.device, Device::Capture(_));
        let captures: Vec<StreamId> = self.open.iter().filter(is_capture).map(|(&id, _)| id).collect();
        captures.into_iter().for_each(|id| _ = self.remove(id));
        for stream in self.open.values_mut() {
            if let Err(cause) = stream.flush(host) {
                let message =
                    format!("Cannot write to {}: {cause}", stream.path.as_deref().unwrap_or("a file"));
                host.report(Diagnostic { severity: Severity::Error, message, position: None, term: None });
            }
        }
    }
}

pub fn stream_term(buffer: &mut TermBuf, id: StreamId) -> Cell {
    buffer.compound(Atom::new(STREAM), &[Cell::count(id)])
}

pub fn stream_id(terms: Terms, term: Cell) -> Option<StreamId> {
    let compound =
        terms.compound(term).filter(|found| found.arity() == 1 && found.name().text() == STREAM)?;
    terms.arg(compound, 0).as_int()?.try_into().ok()
}

pub fn unify_stream(machine: &mut Machine, id: StreamId, with: Cell) -> Fallible<bool> {
    let term = machine.new_compound(Atom::new(STREAM), &[Cell::count(id)])?;
    Ok(machine.unify(term, with))
}

/// Runs one I/O operation on the stream `name`, or on the current one.
pub fn with_stream<T>(
    machine: &mut Machine,
    name: Option<Cell>,
    direction: Direction,
    content: Content,
    operation: impl FnOnce(&mut Stream, &Machine) -> Fallible<T>,
) -> Fallible<T> {
    machine.spend_ticks(TICKS);
    let mut streams = Streams::of(machine.world());
    operation(streams.select(machine.terms(), name, direction, content)?.1, machine)
}

pub fn put(machine: &mut Machine, name: Option<Cell>, text: &str) -> Fallible<bool> {
    with_stream(machine, name, Direction::Output, Content::Text, |stream, machine| {
        match &stream.device {
            Device::Capture(captured) => machine.check_room(captured.len() + text.len())?,
            Device::Console(Channel::Output) if machine.world().options.tracing == Tracing::All => {
                machine.record(|| EventKind::Output { text: text.into() });
            }
            _ => {}
        }
        stream.write(&*machine.world().host, text).map_err(|cause| write_error(stream, &cause))?;
        Ok(true)
    })
}

pub fn write_error(stream: &Stream, cause: &io::Error) -> Exception {
    with_cause(cause, |formal| {
        formal.compound(
            Atom::new("io_error"),
            &[word("write"), word(stream.path.as_deref().unwrap_or_default())],
        )
    })
}

/// `error(Formal, context(_, Cause))`.
pub fn with_cause(cause: &dyn std::fmt::Display, formal: impl FnOnce(&mut TermBuf) -> Cell) -> Exception {
    Exception::Ball(Box::new(TermBuf::build(|ball| {
        let context = [ball.var(), ball.string(&cause.to_string())];
        let parts = [formal(ball), ball.compound(atoms::CONTEXT, &context)];
        ball.compound(atoms::ERROR, &parts)
    })))
}
