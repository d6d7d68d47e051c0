//! Reading a trace file, line by line, and saying where it is damaged.

use std::borrow::Cow;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::execution::ExecutionGraph;
use super::format::{FORMAT, VERSION};
use super::{Header, Level, MAX_PROCESSORS};
use crate::events::Id;

/// No conjunction has more goals.
const MAX_SLOTS: usize = 1024;

/// Why a trace cannot be used. Lines and columns count from 1.
#[derive(Clone, PartialEq, Eq, Debug, Serialize)]
pub struct TraceError {
    pub line: usize,
    pub column: usize,
    pub message: String,
}

impl TraceError {
    pub(super) fn at(line: usize, message: impl Into<String>) -> TraceError {
        TraceError { line, column: 1, message: message.into() }
    }
}

impl fmt::Display for TraceError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.line, self.column, self.message)
    }
}

impl std::error::Error for TraceError {}

/// The kinds that an analysis reads.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Kind {
    Fork,
    Dependent,
    Offer,
    RunInPlace,
    AnswerInPlace,
    Start,
    Split,
    Answer,
    Join,
    Redo,
    Fail,
    Raise,
    Close,
    Wait,
    Run,
    Idle,
    Effect,
    Output,
    Choice,
    Branch,
    Publish,
    Load,
    Take,
    Park,
    Task,
    Truncated,
    End,
    #[serde(other)]
    Other,
}

/// Text that is copied only if it has escapes.
#[derive(Deserialize, Default)]
pub(super) struct Text<'a>(#[serde(borrow)] pub Cow<'a, str>);

/// An event of any kind. One flat type parses several times faster than a tagged enum, and in far less code.
#[derive(Deserialize)]
#[serde(expecting = "an event")]
pub(super) struct Record<'a> {
    pub time: u64,
    pub agent: usize,
    pub kind: Kind,
    conjunction: Option<Id>,
    slot: Option<usize>,
    goal: Option<Id>,
    owner: Option<Id>,
    choice: Option<Id>,
    node: Option<Id>,
    task: Option<Id>,
    length: Option<u64>,
    events: Option<u64>,
    pub parallel: Option<bool>,
    #[serde(default)]
    pub more: bool,
    #[serde(default)]
    pub line: u32,
    #[serde(default, borrow)]
    pub text: Text<'a>,
    #[serde(default, borrow)]
    pub reason: Text<'a>,
    #[serde(default, borrow)]
    pub goals: Vec<Text<'a>>,
    #[serde(default)]
    pub follows: Vec<Id>,
}

/// What is wrong with one record; the reader adds the place.
pub(super) type Checked<T> = Result<T, String>;

fn required<T>(value: Option<T>, name: &str) -> Checked<T> {
    value.ok_or_else(|| format!("missing field `{name}`"))
}

pub(super) fn unknown(what: &str, id: Id) -> String {
    format!("there is no {what} {id} at this point")
}

impl Record<'_> {
    pub fn conjunction(&self) -> Checked<Id> {
        required(self.conjunction, "conjunction")
    }

    pub fn slot(&self) -> Checked<usize> {
        match required(self.slot, "slot")? {
            slot @ MAX_SLOTS.. => Err(format!("no conjunction has a slot {slot}")),
            slot => Ok(slot),
        }
    }

    pub fn slot_or_first(&self) -> usize {
        self.slot.unwrap_or(0)
    }

    pub fn goal(&self) -> Checked<Id> {
        required(self.goal, "goal")
    }

    pub fn owner(&self) -> Checked<Id> {
        required(self.owner, "owner")
    }

    pub fn choice(&self) -> Checked<Id> {
        required(self.choice, "choice")
    }

    pub fn node(&self) -> Checked<Id> {
        required(self.node, "node")
    }

    pub fn task(&self) -> Checked<Id> {
        required(self.task, "task")
    }

    pub fn length(&self) -> Checked<u64> {
        required(self.length, "length")
    }
}

/// The lines that are not blank, with their numbers.
fn lines(trace: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    let mut rest = trace.strip_prefix("\u{feff}".as_bytes()).unwrap_or(trace);
    let all = std::iter::from_fn(move || {
        let (line, after) = rest.split_at(memchr::memchr(b'\n', rest).unwrap_or(rest.len()));
        rest = after.get(1..).unwrap_or_default();
        (!line.is_empty() || !after.is_empty()).then_some(line)
    });
    (1..).zip(all).filter(|(_, line)| !line.trim_ascii().is_empty())
}

fn parse<'a, T: Deserialize<'a>>(line: usize, bytes: &'a [u8]) -> Result<T, TraceError> {
    let damage = |offset: usize, cause: &str| {
        let column = String::from_utf8_lossy(&bytes[..offset.min(bytes.len())]).chars().count().max(1);
        TraceError { line, column, message: format!("The trace is damaged: {cause}") }
    };
    let text = str::from_utf8(bytes).map_err(|error| damage(error.valid_up_to() + 1, "this is not UTF-8"))?;
    serde_json::from_str(text).map_err(|error| {
        let cause = if error.is_eof() { "the line is cut short".into() } else { error.to_string() };
        damage(error.column(), cause.rsplit_once(" at line ").map_or(&cause, |(words, _)| words))
    })
}

pub(super) fn read_header(trace: &[u8]) -> Result<Header, TraceError> {
    #[derive(Deserialize)]
    struct Signature {
        format: String,
        version: u32,
    }
    let (line, bytes) =
        lines(trace).next().ok_or(TraceError::at(1, "This is not a trace: the file is empty"))?;
    let signature = match parse::<Signature>(line, bytes) {
        Err(error) if String::from_utf8_lossy(bytes).contains(FORMAT) => return Err(error),
        signature => signature.ok().filter(|signature| signature.format == FORMAT),
    };
    let problem = match signature {
        None => format!("This is not a trace: its first line must name the format \"{FORMAT}\""),
        Some(Signature { version: VERSION, .. }) => match parse::<Header>(line, bytes)? {
            header if (1..=MAX_PROCESSORS).contains(&header.agents) => return Ok(header),
            header => format!("The trace is damaged: it cannot have {} agents", header.agents),
        },
        Some(Signature { version, .. }) => {
            format!("The trace has version {version} of the format, and this Tandem reads version {VERSION}")
        }
    };
    Err(TraceError::at(line, problem))
}

/// Visits every record after the header, the last included.
pub(super) fn read_records<'a>(
    trace: &'a [u8],
    header: &Header,
    visit: &mut dyn FnMut(&Record<'a>) -> Checked<()>,
) -> Result<(), TraceError> {
    let mut clocks = vec![0; header.agents];
    let (mut count, mut has_ended, mut last_line) = (0, false, 1);
    for (line, bytes) in lines(trace).skip(1) {
        let record: Record = parse(line, bytes)?;
        let Record { time, agent, kind, .. } = record;
        let checked = match clocks.get_mut(agent) {
            _ if has_ended => Err("it goes on after its end".into()),
            None => Err(format!("there is no agent {agent} among {}, counted from 0", header.agents)),
            Some(_) if kind != Kind::End && (kind == Kind::Task) != (header.level == Level::Schedule) => {
                Err("a trace has `task` records, and no others, if its level is \"schedule\"".into())
            }
            Some(_) if kind == Kind::End => match record.events {
                Some(events) if events != count => {
                    Err(format!("it should have {events} events, but has {count}"))
                }
                _ => visit(&record),
            },
            Some(_) if kind == Kind::Task => visit(&record),
            Some(clock) if time < *clock => {
                Err(format!("agent {agent}'s time goes back from {clock} to {time}"))
            }
            Some(clock) => {
                *clock = time;
                visit(&record)
            }
        };
        checked.map_err(|cause| TraceError::at(line, format!("The trace is damaged: {cause}")))?;
        (count, has_ended, last_line) = (count + 1, kind == Kind::End, line);
    }
    if has_ended {
        Ok(())
    } else {
        Err(TraceError::at(last_line, "The trace is cut short: it has no `end` record"))
    }
}

/// The header of a trace that is sound throughout.
pub fn check(trace: &[u8]) -> Result<Header, TraceError> {
    Ok(ExecutionGraph::read(trace)?.header)
}
