//! The files of `--stats` and `--trace`.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;

const TRACE_FORMAT: &str = "tandem-trace";
const TRACE_VERSION: u32 = 1;

/// The first line of a trace.
#[derive(Serialize)]
pub struct TraceHeader<'a> {
    format: &'static str,
    version: u32,
    goal: &'a str,
    agents: usize,
    /// The unit of each event's `time`.
    time_unit: &'static str,
}

impl TraceHeader<'_> {
    pub fn new<'a>(goal: &'a str, options: &tandem::Options) -> TraceHeader<'a> {
        let time_unit = if options.lockstep.is_some() { "ticks" } else { "microseconds" };
        TraceHeader { format: TRACE_FORMAT, version: TRACE_VERSION, goal, agents: options.agents, time_unit }
    }
}

/// A file with one JSON value to a line.
pub struct Record {
    path: PathBuf,
    file: BufWriter<File>,
}

impl Record {
    /// Refuses to replace a program, which is what a forgotten file name after the option would do.
    pub fn create(path: &Path, programs: &[String]) -> Result<Record, String> {
        let is_same = |program: &String| {
            path.canonicalize().is_ok_and(|real| Path::new(program).canonicalize().ok() == Some(real))
        };
        if path.extension().is_some_and(|extension| extension == "pl") || programs.iter().any(is_same) {
            return Err(format!("will not write JSON to the program {}", path.display()));
        }
        let file = File::create(path).map_err(|cause| cannot_write(path, cause))?;
        Ok(Record { path: path.into(), file: BufWriter::new(file) })
    }

    pub fn add(&mut self, values: &[impl Serialize]) -> Result<(), String> {
        let mut write = || {
            for value in values {
                serde_json::to_writer(&mut self.file, value)?;
                self.file.write_all(b"\n")?;
            }
            self.file.flush()
        };
        write().map_err(|cause| cannot_write(&self.path, cause))
    }
}

fn cannot_write(path: &Path, cause: io::Error) -> String {
    format!("cannot write {}: {cause}", path.display())
}
