//! The files of `--stats` and `--trace`.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tandem::events::{Event, Stats};
use tandem::trace::{Header, Recorder, write_lines};

pub struct OutputFile {
    path: PathBuf,
    file: BufWriter<File>,
}

impl OutputFile {
    /// Refuses to replace a program, which is what a forgotten file name after the option would do.
    pub fn create(path: &Path, programs: &[String]) -> Result<OutputFile, String> {
        let is_same = |program: &String| {
            path.canonicalize().is_ok_and(|real| Path::new(program).canonicalize().ok() == Some(real))
        };
        if path.extension().is_some_and(|extension| extension == "pl") || programs.iter().any(is_same) {
            return Err(format!("will not write JSON to the program {}", path.display()));
        }
        let file = File::create(path).map_err(cannot_write(path))?;
        Ok(OutputFile { path: path.into(), file: BufWriter::with_capacity(1 << 16, file) })
    }

    pub fn write_stats(mut self, stats: Stats) -> Result<(), String> {
        write_lines(&mut self.file, &[stats])
            .and_then(|()| self.file.flush())
            .map_err(cannot_write(&self.path))
    }

    pub fn begin_trace(self, header: &Header) -> Result<TraceSink, String> {
        let recorder = Recorder::new(self.file, header).map_err(cannot_write(&self.path))?;
        Ok(TraceSink::File(self.path, recorder))
    }
}

pub enum TraceSink {
    File(PathBuf, Recorder<BufWriter<File>>),
    Memory(Recorder<Vec<u8>>),
}

impl TraceSink {
    pub fn add(&mut self, events: &[Event]) -> Result<(), String> {
        match self {
            TraceSink::File(path, recorder) => recorder.add(events).map_err(cannot_write(path)),
            TraceSink::Memory(recorder) => recorder.add(events).map_err(|cause| cause.to_string()),
        }
    }

    /// A run that is only wanted for its events need not go on once they stop.
    pub fn has_had_enough(&self) -> bool {
        matches!(self, TraceSink::Memory(recorder) if recorder.is_truncated())
    }

    /// Returns the trace, if it is in memory.
    pub fn finish(self) -> Result<Option<Vec<u8>>, String> {
        match self {
            TraceSink::File(path, recorder) => recorder.finish().map(|_| None).map_err(cannot_write(&path)),
            TraceSink::Memory(recorder) => recorder.finish().map(Some).map_err(|cause| cause.to_string()),
        }
    }
}

fn cannot_write(path: &Path) -> impl Fn(io::Error) -> String {
    move |cause| format!("cannot write {}: {cause}", path.display())
}
