//! The command's host: the native one, with source lines in messages and a top level that shares its streams.

use std::collections::HashMap;
use std::io;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use tandem::decode_text;
use tandem::host::{Channel, Diagnostic, Host, Input, Position};
use tandem::native::NativeHost;

/// How many characters of a source line are shown on either side of a problem.
const EXCERPT_REACH: usize = 100;

#[derive(Default)]
pub struct Terminal {
    pub native: NativeHost,
    /// At a top level only the main thread reads, so that an agent that waits for input can still be stopped.
    relays_input: bool,
    drops_output: bool,
    relayed: Mutex<Option<Input>>,
    in_mid_line: AtomicBool,
    /// The lines of the files that messages have named.
    sources: Mutex<HashMap<String, Vec<String>>>,
}

impl Terminal {
    pub fn new(relays_input: bool) -> Terminal {
        Terminal { relays_input, ..Terminal::default() }
    }

    pub fn silent() -> Terminal {
        Terminal { drops_output: true, ..Terminal::default() }
    }

    pub fn relay(&self, input: Input) {
        *self.relayed.lock().expect("no thread has panicked") = Some(input);
    }

    pub fn print(&self, text: &str) {
        self.write(Channel::Output, text);
        self.flush();
    }

    pub fn finish_line(&self) {
        if self.in_mid_line.load(Ordering::Relaxed) {
            self.print("\n");
        }
    }

    /// Reports a problem in a text that is no file.
    pub fn report_in(&self, text: &str, mut diagnostic: Diagnostic) {
        let line = |at: &Position| excerpt(text.lines().nth(at.line as usize - 1)?, at);
        diagnostic.message.extend(diagnostic.position.as_ref().and_then(line));
        self.native.report(diagnostic);
    }

    fn source_excerpt(&self, position: &Position) -> Option<String> {
        let mut sources = self.sources.lock().expect("no thread has panicked");
        let lines = sources.entry(position.file.clone()).or_insert_with(|| {
            let is_file = std::path::Path::new(&position.file).is_file();
            let bytes =
                is_file.then(|| self.native.read_file(&position.file).ok()).flatten().unwrap_or_default();
            decode_text(&bytes).replace("\r\n", "\n").split(['\n', '\r']).map(String::from).collect()
        });
        excerpt(lines.get((position.line as usize).checked_sub(1)?)?, position)
    }
}

/// The line, and under it a mark at the column.
fn excerpt(line: &str, position: &Position) -> Option<String> {
    let before = position.column as usize - 1;
    let skipped = before.saturating_sub(EXCERPT_REACH);
    let printable = |character: char| if character.is_control() { ' ' } else { character };
    let shown: String = line.chars().skip(skipped).take(2 * EXCERPT_REACH).map(printable).collect();
    let indent = console::measure_text_width(&shown.chars().take(before - skipped).collect::<String>());
    (!shown.is_empty()).then(|| format!("\n    {shown}\n    {}^", " ".repeat(indent)))
}

impl Host for Terminal {
    fn now_ms(&self) -> f64 {
        self.native.now_ms()
    }

    fn spawn(&self, agent: Box<dyn FnOnce() + Send>) {
        self.native.spawn(agent);
    }

    fn write(&self, channel: Channel, text: &str) {
        if channel == Channel::Output && self.drops_output {
            return;
        } else if channel == Channel::Output && !text.is_empty() {
            self.in_mid_line.store(!text.ends_with('\n'), Ordering::Relaxed);
        }
        self.native.write(channel, text);
    }

    fn flush(&self) {
        self.native.flush();
    }

    fn read(&self) -> Input {
        if !self.relays_input {
            return self.native.read();
        }
        self.relayed.lock().expect("no thread has panicked").take().unwrap_or(Input::Pending)
    }

    fn report(&self, mut diagnostic: Diagnostic) {
        diagnostic
            .message
            .extend(diagnostic.position.as_ref().and_then(|position| self.source_excerpt(position)));
        self.native.report(diagnostic);
    }

    fn read_file(&self, path: &str) -> io::Result<Vec<u8>> {
        self.native.read_file(path)
    }

    fn write_file(&self, path: &str, bytes: &[u8], append: bool) -> io::Result<()> {
        self.native.write_file(path, bytes, append)
    }
}
