//! An engine whose output is kept.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{SystemTime, UNIX_EPOCH};

use tandem::host::{Channel, Diagnostic, Host, Input};
use tandem::{Answer, Engine, Options, Step};

pub fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/cases")
}

pub fn files(subfolder: &str, extension: &str) -> Vec<PathBuf> {
    let paths = folder().join(subfolder).read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|found| found == extension)).collect()
}

/// One agent on the test's own thread, unless `change` says otherwise.
pub fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    (options.agents, options.lockstep) = (1, Some(0));
    change(&mut options);
    options
}

#[derive(Default)]
struct Recorder {
    output: Mutex<String>,
    problems: Mutex<Vec<Diagnostic>>,
}

impl Host for Recorder {
    fn now_ms(&self) -> f64 {
        SystemTime::now().duration_since(UNIX_EPOCH).unwrap().as_secs_f64() * 1000.0
    }

    fn spawn(&self, agent: Box<dyn FnOnce() + Send>) {
        std::thread::spawn(agent);
    }

    fn write(&self, _: Channel, text: &str) {
        self.output.lock().unwrap().push_str(text);
    }

    fn read(&self) -> Input {
        Input::End
    }

    fn report(&self, diagnostic: Diagnostic) {
        self.problems.lock().unwrap().push(diagnostic);
    }

    fn read_file(&self, path: &str) -> io::Result<Vec<u8>> {
        std::fs::read(folder().join(path))
    }

    fn write_file(&self, _: &str, _: &[u8], _: bool) -> io::Result<()> {
        Err(io::ErrorKind::PermissionDenied.into())
    }
}

pub struct Session {
    pub engine: Engine,
    host: Arc<Recorder>,
}

impl Session {
    pub fn new(options: Options) -> Session {
        let host = Arc::new(Recorder::default());
        Session { engine: Engine::new(options, host.clone()).unwrap_or_else(|error| panic!("{error}")), host }
    }

    pub fn consult(&mut self, program: &str) {
        self.engine.start_consult("program.pl", program);
        self.next_answer().unwrap();
        assert_eq!(*self.host.problems.lock().unwrap(), []);
    }

    fn next_answer(&mut self) -> Result<Answer, String> {
        loop {
            match self.engine.step(1000.0) {
                Step::Running => {}
                Step::Answer(answer) => return Ok(answer),
                Step::Error(error) => return Err(error.message),
                _ => return Err("no answer".into()),
            }
        }
    }

    fn run(&mut self, goal: &str) -> Result<Answer, String> {
        self.engine.start_query(goal).map_err(|error| error.message)?;
        self.next_answer()
    }

    pub fn first_answer(&mut self, goal: &str) -> Answer {
        self.run(goal).unwrap_or_else(|problem| panic!("{goal}: {problem}"))
    }

    /// What `goal` writes up to its first answer, followed by the reason if it has none.
    pub fn output_of(&mut self, goal: &str) -> String {
        let problem = self.run(goal).err().unwrap_or_default();
        std::mem::take(&mut *self.host.output.lock().unwrap()) + &problem
    }
}
