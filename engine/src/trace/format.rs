//! Writing a trace file. `docs/trace-format.md` describes it.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use super::Scheduler;
use crate::events::{Event, EventKind, Tracing};
use crate::options::{Backtracking, Options};

pub(super) const FORMAT: &str = "tandem-trace";
pub(super) const VERSION: u32 = 1;

#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TimeUnit {
    Ticks,
    Microseconds,
}

impl TimeUnit {
    pub fn name(self) -> &'static str {
        match self {
            TimeUnit::Ticks => "ticks",
            TimeUnit::Microseconds => "microseconds",
        }
    }
}

/// Which events a trace has.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Level {
    Shared,
    Tasks,
    Choices,
    All,
    /// Only `task` records.
    Schedule,
}

impl Level {
    pub fn tracing(self) -> Tracing {
        match self {
            Level::Shared => Tracing::Shared,
            Level::Tasks => Tracing::Tasks,
            Level::Choices => Tracing::Choices,
            Level::All => Tracing::All,
            Level::Schedule => Tracing::Off,
        }
    }
}

/// The first line of a trace.
#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
pub struct Header {
    format: String,
    version: u32,
    #[serde(default)]
    pub goal: String,
    pub agents: usize,
    pub time_unit: TimeUnit,
    pub level: Level,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub backtracking: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub scheduler: Option<Scheduler>,
}

impl Header {
    pub fn new(goal: &str, options: &Options) -> Header {
        let backtracking = match options.backtracking {
            Backtracking::Seqback => "seqback",
            Backtracking::Parback => "parback",
        };
        Header {
            format: FORMAT.into(),
            version: VERSION,
            goal: goal.into(),
            agents: options.agents,
            time_unit: if options.lockstep.is_some() { TimeUnit::Ticks } else { TimeUnit::Microseconds },
            level: match options.tracing {
                Tracing::Off | Tracing::Shared => Level::Shared,
                Tracing::Tasks => Level::Tasks,
                Tracing::Choices => Level::Choices,
                Tracing::All => Level::All,
            },
            backtracking: Some(backtracking.into()),
            scheduler: None,
        }
    }
}

/// One JSON value to a line.
pub fn write_lines<T: Serialize>(out: &mut dyn Write, values: &[T]) -> io::Result<()> {
    let mut line = Vec::new();
    values.iter().try_for_each(|value| {
        line.clear();
        serde_json::to_writer(&mut line, value)?;
        line.push(b'\n');
        out.write_all(&line)
    })
}

/// The last line, by which a reader knows that none is missing.
pub(super) fn write_end(out: &mut dyn Write, time: u64, events: usize) -> io::Result<()> {
    writeln!(out, r#"{{"time":{time},"agent":0,"kind":"end","events":{events}}}"#)
}

/// Writes a trace as its events arrive.
pub struct Recorder<W> {
    out: W,
    events: usize,
    time: u64,
    is_truncated: bool,
}

impl<W: Write> Recorder<W> {
    pub fn new(mut out: W, header: &Header) -> io::Result<Recorder<W>> {
        write_lines(&mut out, &[header])?;
        Ok(Recorder { out, events: 0, time: 0, is_truncated: false })
    }

    pub fn add(&mut self, events: &[Event]) -> io::Result<()> {
        self.events += events.len();
        self.time = events.iter().fold(self.time, |latest, event| latest.max(event.time));
        self.is_truncated |= events.last().is_some_and(|event| event.kind == EventKind::Truncated);
        write_lines(&mut self.out, events)
    }

    pub fn is_truncated(&self) -> bool {
        self.is_truncated
    }

    pub fn finish(mut self) -> io::Result<W> {
        write_end(&mut self.out, self.time, self.events)?;
        self.out.flush()?;
        Ok(self.out)
    }
}
