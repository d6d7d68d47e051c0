//! Runs programs on any platform that can tell the time and start a thread.

use std::io;
use std::sync::{Arc, Mutex};

use tandem::events::Stats;
use tandem::host::{Channel, Diagnostic, Host, Input, Severity};
use tandem::{Backtracking, Engine, Kill, Options, Step, Without};

/// Makes a deadlock fail its test rather than stall the run.
const HUNG_MS: f64 = 200_000.0;

#[derive(Clone, Copy)]
pub struct Platform {
    pub now_ms: fn() -> f64,
    pub spawn: fn(Box<dyn FnOnce() + Send>),
}

struct Capture {
    platform: Platform,
    output: Mutex<String>,
    diagnostics: Mutex<Vec<Diagnostic>>,
}

impl Host for Capture {
    fn now_ms(&self) -> f64 {
        (self.platform.now_ms)()
    }

    fn spawn(&self, agent: Box<dyn FnOnce() + Send>) {
        (self.platform.spawn)(agent);
    }

    fn write(&self, _: Channel, text: &str) {
        self.output.lock().unwrap().push_str(text);
    }

    fn read(&self) -> Input {
        Input::End
    }

    fn report(&self, diagnostic: Diagnostic) {
        self.diagnostics.lock().unwrap().push(diagnostic);
    }

    fn read_file(&self, _: &str) -> io::Result<Vec<u8>> {
        Err(io::ErrorKind::NotFound.into())
    }

    fn write_file(&self, _: &str, _: &[u8], _: bool) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

/// `agents` agents under the lockstep `seed`, or on threads if there is none.
pub fn options(backtracking: Backtracking, agents: usize, seed: Option<u64>) -> Options {
    let mut options = Options::default();
    (options.backtracking, options.agents, options.lockstep) = (backtracking, agents, seed);
    options.memory = 64 << 20;
    options
}

pub fn sequential() -> Options {
    let mut options = options(Backtracking::Seqback, 1, Some(0));
    options.sequential = true;
    options
}

pub fn stressed(mut options: Options) -> Options {
    options.stress = true;
    options
}

/// With the optimisations off that the low bits of `switches` name, and the next bit choosing how to kill.
pub fn switched(mut options: Options, switches: u64) -> Options {
    let names = Without::NAMES.into_iter().enumerate().filter(|(bit, _)| switches >> bit & 1 == 1);
    names.for_each(|(_, name)| options.without.add(name).unwrap());
    options.kill = if switches >> Without::NAMES.len() & 1 == 1 { Kill::Lazy } else { Kill::Eager };
    options
}

/// With this many teams, or with agents that regroup.
pub fn in_teams(mut options: Options, teams: Option<usize>) -> Options {
    (options.or_parallel, options.teams) = (true, teams);
    options
}

pub struct Prolog {
    pub engine: Engine,
    capture: Arc<Capture>,
}

impl Prolog {
    pub fn new(platform: Platform, options: Options, program: &str) -> Prolog {
        let capture = Arc::new(Capture { platform, output: Mutex::default(), diagnostics: Mutex::default() });
        let mut prolog = Prolog { engine: Engine::new(options, capture.clone()).unwrap(), capture };
        prolog.engine.start_consult("test.pl", program);
        assert_eq!(prolog.transcript(usize::MAX, u64::MAX), Some(vec!["true".to_owned()]), "{program}");
        let errors: Vec<_> =
            prolog.diagnostics().into_iter().filter(|d| d.severity == Severity::Error).collect();
        assert!(errors.is_empty(), "{errors:?}\n{program}");
        prolog
    }

    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.capture.diagnostics.lock().unwrap())
    }

    /// Output lines and up to `answers` answers as they come, and then any error.
    /// `None` if that takes more than `inferences`.
    pub fn bounded(&mut self, goal: &str, answers: usize, inferences: u64) -> Option<Vec<String>> {
        self.engine.start_query(goal).unwrap();
        self.transcript(answers, inferences)
    }

    pub fn all(&mut self, goal: &str) -> Vec<String> {
        self.bounded(goal, usize::MAX, 500_000_000).unwrap_or_else(|| panic!("{goal} does not end"))
    }

    pub fn stats(&self) -> Stats {
        self.engine.stats()
    }

    fn transcript(&mut self, mut answers: usize, inferences: u64) -> Option<Vec<String>> {
        let mut lines = Vec::new();
        let deadline = self.capture.now_ms() + HUNG_MS;
        while answers > 0 && self.stats().inferences <= inferences {
            assert!(self.capture.now_ms() < deadline, "the query hangs");
            let ending = match self.engine.step(20.0) {
                Step::Running => continue,
                Step::Answer(answer) => {
                    answers -= 1;
                    Some(answer.text.replace('\n', " "))
                }
                ending => {
                    answers = 0;
                    match ending {
                        Step::Error(error) => Some(format!("error: {}", error.message)),
                        Step::Done => None,
                        other => Some(format!("{other:?}")),
                    }
                }
            };
            lines
                .extend(std::mem::take(&mut *self.capture.output.lock().unwrap()).lines().map(str::to_owned));
            lines.extend(ending);
        }
        self.engine.stop();
        self.capture.output.lock().unwrap().clear();
        (self.stats().inferences <= inferences).then_some(lines)
    }
}
