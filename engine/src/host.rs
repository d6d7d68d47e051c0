//! What the engine needs from its surroundings. The engine itself does no I/O.

use std::io;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Channel {
    Output,
    Error,
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Input {
    Text(String),
    End,
    /// Nothing yet: the query waits, and `Engine::step` reports `Step::NeedsInput`.
    Pending,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Severity {
    Warning,
    Error,
}

/// A place in a source text. Lines and columns count from 1, and columns count characters.
#[derive(Clone, PartialEq, Eq, Debug, serde::Serialize)]
pub struct Position {
    pub file: String,
    pub line: u32,
    pub column: u32,
}

/// Something that the user should know but that does not end the query, such as a syntax error in one clause.
#[derive(Clone, PartialEq, Debug, serde::Serialize)]
pub struct Diagnostic {
    pub severity: Severity,
    /// In words, without the position.
    pub message: String,
    pub position: Option<Position>,
    /// For an error, its Prolog term.
    pub term: Option<crate::Value>,
}

/// Any agent's thread may call any method.
pub trait Host: Send + Sync {
    /// Milliseconds since the Unix epoch, the same on every thread.
    fn now_ms(&self) -> f64;
    /// Runs `agent` on a thread of its own, at once. It returns when the engine is dropped.
    fn spawn(&self, agent: Box<dyn FnOnce() + Send>);
    /// How many threads can run at once.
    fn cores(&self) -> usize {
        std::thread::available_parallelism().map_or(1, usize::from)
    }
    fn write(&self, channel: Channel, text: &str);
    fn flush(&self) {}
    /// More of standard input.
    fn read(&self) -> Input;
    fn report(&self, diagnostic: Diagnostic);
    fn read_file(&self, path: &str) -> io::Result<Vec<u8>>;
    /// Creates the file, and replaces its contents or adds to them.
    fn write_file(&self, path: &str, bytes: &[u8], append: bool) -> io::Result<()>;
}
