//! Hosts for programs that run outside a browser.

use std::collections::HashMap;
use std::fs::OpenOptions;
use std::io::{self, BufRead, BufWriter, Stdout, Write};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{SystemTime, UNIX_EPOCH};

use crate::decode_text;
use crate::host::{Channel, Diagnostic, Host, Input, Severity};
use crate::sync::lock;

fn now_ms() -> f64 {
    SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs_f64() * 1000.0
}

/// The process's own files and standard streams. Output is buffered until `flush`, and reading blocks.
pub struct NativeHost {
    output: Mutex<BufWriter<Stdout>>,
    output_failed: AtomicBool,
}

impl Default for NativeHost {
    fn default() -> NativeHost {
        NativeHost { output: Mutex::new(BufWriter::new(io::stdout())), output_failed: AtomicBool::new(false) }
    }
}

impl NativeHost {
    /// Whether output has been lost, as it is once the reader of a pipe has gone.
    pub fn output_failed(&self) -> bool {
        self.output_failed.load(Ordering::Relaxed)
    }

    fn note(&self, result: io::Result<()>) {
        if result.is_err() {
            self.output_failed.store(true, Ordering::Relaxed);
        }
    }
}

impl Host for NativeHost {
    fn now_ms(&self) -> f64 {
        now_ms()
    }

    fn spawn(&self, agent: Box<dyn FnOnce() + Send>) {
        std::thread::spawn(agent);
    }

    fn write(&self, channel: Channel, text: &str) {
        if channel == Channel::Output {
            return self.note(lock(&self.output).write_all(text.as_bytes()));
        }
        // On a terminal the two channels must appear in order. If this one fails, there is nowhere to say so.
        self.flush();
        let _ = io::stderr().write_all(text.as_bytes());
    }

    fn flush(&self) {
        self.note(lock(&self.output).flush());
    }

    /// One line, so that the process may go on to read the next one itself.
    fn read(&self) -> Input {
        let mut line = Vec::new();
        match io::stdin().lock().read_until(b'\n', &mut line) {
            Ok(1..) => Input::Text(decode_text(&line).into()),
            _ => Input::End,
        }
    }

    fn report(&self, diagnostic: Diagnostic) {
        let place = diagnostic.position.map(|at| format!("{}:{}:{}: ", at.file, at.line, at.column));
        let severity = if diagnostic.severity == Severity::Error { "error" } else { "warning" };
        self.write(
            Channel::Error,
            &format!("{}{severity}: {}\n", place.unwrap_or_default(), diagnostic.message),
        );
    }

    fn read_file(&self, path: &str) -> io::Result<Vec<u8>> {
        std::fs::read(path)
    }

    fn write_file(&self, path: &str, bytes: &[u8], append: bool) -> io::Result<()> {
        OpenOptions::new()
            .create(true)
            .write(true)
            .append(append)
            .truncate(!append)
            .open(path)?
            .write_all(bytes)
    }
}

/// Keeps files, input, output and diagnostics in memory. Standard input ends when it is used up.
#[derive(Default)]
pub struct MemoryHost {
    files: Mutex<HashMap<String, Vec<u8>>>,
    input: Mutex<String>,
    /// Indexed by `Channel`.
    written: [Mutex<String>; 2],
    diagnostics: Mutex<Vec<Diagnostic>>,
}

impl MemoryHost {
    pub fn add_input(&self, text: &str) {
        lock(&self.input).push_str(text);
    }

    /// What was written to `channel` since the last call.
    pub fn take_output(&self, channel: Channel) -> String {
        std::mem::take(&mut lock(&self.written[channel as usize]))
    }

    pub fn take_diagnostics(&self) -> Vec<Diagnostic> {
        std::mem::take(&mut lock(&self.diagnostics))
    }
}

impl Host for MemoryHost {
    fn now_ms(&self) -> f64 {
        now_ms()
    }

    fn spawn(&self, agent: Box<dyn FnOnce() + Send>) {
        std::thread::spawn(agent);
    }

    fn write(&self, channel: Channel, text: &str) {
        lock(&self.written[channel as usize]).push_str(text);
    }

    fn read(&self) -> Input {
        let text = std::mem::take(&mut *lock(&self.input));
        if text.is_empty() { Input::End } else { Input::Text(text) }
    }

    fn report(&self, diagnostic: Diagnostic) {
        lock(&self.diagnostics).push(diagnostic);
    }

    fn read_file(&self, path: &str) -> io::Result<Vec<u8>> {
        lock(&self.files).get(path).cloned().ok_or_else(|| io::ErrorKind::NotFound.into())
    }

    fn write_file(&self, path: &str, bytes: &[u8], append: bool) -> io::Result<()> {
        let mut files = lock(&self.files);
        let contents = files.entry(path.into()).or_default();
        if !append {
            contents.clear();
        }
        contents.extend_from_slice(bytes);
        Ok(())
    }
}
