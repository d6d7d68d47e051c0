//! Drives the engine: loading, one goal, or the top level.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tandem::host::{Channel, Diagnostic, Host, Severity};
use tandem::{Answer, Engine, Options, PrologError, Step};

use crate::keyboard::Keyboard;
use crate::records::TraceSink;
use crate::terminal::Terminal;

/// How often output is flushed and Ctrl-C is noticed.
const PATIENCE_MS: f64 = 20.0;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Why the command ends early.
pub enum Exit {
    Halted(i32),
    Trouble(String),
}

impl From<String> for Exit {
    fn from(message: String) -> Exit {
        Exit::Trouble(message)
    }
}

pub enum Outcome {
    Answer(Answer),
    Failed,
    /// By an error or an interruption, which has been reported.
    Aborted,
}

pub struct Session {
    pub engine: Engine,
    pub trace: Option<TraceSink>,
    terminal: Arc<Terminal>,
    /// Only at a top level.
    keyboard: Option<Keyboard>,
}

impl Session {
    pub fn new(options: Options, interactive: bool) -> Result<Session, String> {
        let session = Session::with(options, Terminal::new(interactive))?;
        if interactive {
            ctrlc::set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed))
                .map_err(|cause| format!("cannot catch Ctrl-C: {cause}"))?;
        }
        Ok(Session { keyboard: interactive.then(Keyboard::new), ..session })
    }

    pub fn with(options: Options, terminal: Terminal) -> Result<Session, String> {
        let terminal = Arc::new(terminal);
        let engine = Engine::new(options, terminal.clone()).map_err(|error| error.to_string())?;
        Ok(Session { engine, trace: None, terminal, keyboard: None })
    }

    /// Returns the trace, if it is in memory.
    pub fn finish_trace(&mut self) -> Result<Option<Vec<u8>>, String> {
        self.trace.take().map_or(Ok(None), TraceSink::finish)
    }

    pub fn consult(&mut self, name: &str, text: &str) -> Result<(), Exit> {
        self.engine.start_consult(name, text);
        self.next_answer()?;
        self.stop()
    }

    pub fn first_answer(&mut self, goal: &str) -> Result<Outcome, Exit> {
        INTERRUPTED.store(false, Ordering::Relaxed);
        match self.engine.start_query(goal) {
            Ok(()) => self.next_answer(),
            Err(error) => {
                self.terminal.report_in(goal, diagnostic(error));
                Ok(Outcome::Aborted)
            }
        }
    }

    pub fn next_answer(&mut self) -> Result<Outcome, Exit> {
        while !INTERRUPTED.swap(false, Ordering::Relaxed) {
            let step = self.engine.step(PATIENCE_MS);
            self.deliver()?;
            match step {
                _ if self.trace.as_ref().is_some_and(TraceSink::has_had_enough) => {
                    return Ok(Outcome::Failed);
                }
                Step::Answer(answer) => return Ok(Outcome::Answer(answer)),
                Step::Done => return Ok(Outcome::Failed),
                Step::Halted(status) => return Err(Exit::Halted(status)),
                Step::Error(error) => {
                    self.finish_line();
                    self.terminal.report(diagnostic(error));
                    return Ok(Outcome::Aborted);
                }
                Step::NeedsInput => {
                    match self.keyboard.as_mut().and_then(|keys| keys.program_input(&self.terminal)) {
                        Some(input) => self.terminal.relay(input),
                        None => break,
                    }
                }
                Step::Running => {}
            }
        }
        self.stop()?;
        self.finish_line();
        self.terminal.write(Channel::Error, "% Stopped.\n");
        Ok(Outcome::Aborted)
    }

    pub fn stop(&mut self) -> Result<(), Exit> {
        self.engine.stop();
        self.deliver()
    }

    /// Sends output and events on their way.
    fn deliver(&mut self) -> Result<(), Exit> {
        self.terminal.flush();
        let events = self.engine.take_events();
        if let Some(trace) = &mut self.trace {
            trace.add(&events)?;
        }
        if self.terminal.native.output_failed() {
            return Err(Exit::Trouble("cannot write to standard output".into()));
        }
        Ok(())
    }

    /// With `-g`, standard output belongs to the program alone.
    fn finish_line(&self) {
        if self.keyboard.is_some() {
            self.terminal.finish_line();
        }
    }

    pub fn top_level(&mut self) -> Result<(), Exit> {
        if self.keyboard.as_ref().is_some_and(Keyboard::is_terminal) {
            self.terminal.finish_line();
            let version = env!("CARGO_PKG_VERSION");
            self.terminal.print(&format!(
                "Tandem {version}. Press ; for more answers, Ctrl-C to stop, Ctrl-D to leave.\n\n"
            ));
        }
        while let Some(query) = self.keyboard.as_mut().and_then(|keyboard| keyboard.query(&self.terminal)) {
            let mut outcome = self.first_answer(&query)?;
            while self.show(outcome) {
                outcome = self.next_answer()?;
            }
            self.stop()?;
        }
        Ok(())
    }

    /// Returns whether the user wants another answer.
    fn show(&mut self, outcome: Outcome) -> bool {
        let terminal = &self.terminal;
        terminal.finish_line();
        let ending = match outcome {
            Outcome::Aborted => "\n",
            Outcome::Failed => "false.\n\n",
            Outcome::Answer(Answer { text, more, .. }) => {
                terminal.print(&format!("{text}{}", if more { " " } else { "" }));
                if more && self.keyboard.as_mut().is_some_and(|keyboard| keyboard.wants_more(terminal)) {
                    terminal.print(";\n");
                    return true;
                }
                ".\n\n"
            }
        };
        terminal.print(ending);
        false
    }
}

pub fn diagnostic(error: PrologError) -> Diagnostic {
    Diagnostic {
        severity: Severity::Error,
        message: error.message,
        position: error.position,
        term: Some(error.term),
    }
}
