//! The commands that analyse a trace or a program.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::builder::RangedU64ValueParser;
use clap::{Args, Subcommand, ValueEnum};
use tandem::events::Tracing;
use tandem::host::{Host, Severity};
use tandem::trace::{self, Delays, Header, JobGraph, Recorder, Scheduler, Script, TraceError};
use tandem::{Engine, MAX_AGENTS, Options};

use crate::records::TraceSink;
use crate::session::{Exit, Outcome, Session, diagnostic};
use crate::terminal::Terminal;
use crate::{ERROR, SUCCESS, program_name, read_program, tables};

/// The simulator holds its trace in memory, at about 100 bytes an event.
const SIMULATED_EVENTS: usize = 10_000_000;

#[derive(Subcommand)]
pub enum Analysis {
    /// Print the ideal speedups of a traced run
    Speedups {
        #[command(flatten)]
        jobs: Jobs,
        #[command(flatten)]
        format: Format,
    },
    /// Print a simulated schedule of a traced run, as a trace
    Schedule {
        #[command(flatten)]
        jobs: Jobs,
        #[arg(long, default_value = "andp")]
        scheduler: Algorithm,
    },
    /// Print a trace in the Chrome trace format, which Perfetto opens
    Export { trace: PathBuf },
    /// Compare seqback and parback, for the first and for all answers
    Simulate(Simulate),
    /// Print a program with & where it helps
    Annotate(Annotate),
}

#[derive(Args)]
pub struct Jobs {
    /// A file that --trace has written
    trace: PathBuf,

    /// How many processors there are
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = up_to(trace::MAX_PROCESSORS))]
    processors: usize,

    /// A delay before each parallel goal or alternative, in the trace's unit
    #[arg(long, value_name = "TIME", default_value_t = 0)]
    fork_delay: u32,

    /// A delay after each parallel conjunction
    #[arg(long, value_name = "TIME", default_value_t = 0)]
    join_delay: u32,

    /// Keep the scheduling delays that the run had
    #[arg(long)]
    recorded_delays: bool,
}

#[derive(Args)]
#[group(multiple = false)]
pub struct Format {
    /// Print JSON
    #[arg(long)]
    json: bool,

    /// Print the speedups as CSV
    #[arg(long)]
    csv: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Algorithm {
    /// Level by level, knowing the whole graph
    Subsets,
    /// Own work first, and then stealing
    Andp,
    /// As many processors as it can use
    Maximum,
    /// As the run had it
    Recorded,
}

#[derive(Args)]
pub struct Simulate {
    /// Programs to load, in order
    #[arg(value_name = "FILE")]
    files: Vec<String>,

    /// The goal, which runs once for all its answers. Its output is dropped
    #[arg(short, long, allow_hyphen_values = true)]
    goal: String,

    /// Simulate 1 to N agents
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = up_to(MAX_AGENTS))]
    processors: usize,

    /// Stop after this many answers
    #[arg(long, value_name = "N", value_parser = up_to(usize::MAX))]
    answers: Option<usize>,

    /// Annotate the programs while loading them
    #[arg(long)]
    auto_parallel: bool,

    /// Strict ISO Prolog
    #[arg(long)]
    iso: bool,

    /// Print each goal's TIME, START, RESTART, ANSWER and FAIL events instead
    #[arg(long, conflicts_with_all = ["json", "csv"])]
    events: bool,

    #[command(flatten)]
    format: Format,
}

#[derive(Args)]
pub struct Annotate {
    file: String,

    /// The goal that will be run; what is known of its arguments saves run-time tests
    #[arg(short, long, allow_hyphen_values = true)]
    goal: Option<String>,

    /// Say on standard error what became of each conjunction, and why
    #[arg(long)]
    explain: bool,

    /// Print the text, the edits and the decisions as JSON
    #[arg(long)]
    json: bool,

    /// Strict ISO Prolog
    #[arg(long)]
    iso: bool,
}

pub fn up_to(most: usize) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=most as u64)
}

fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<i32, Exit> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write to standard output: {cause}").into())
        }
        _ => Ok(SUCCESS),
    }
}

fn warn_if_truncated(is_truncated: bool) {
    if is_truncated {
        let _ = writeln!(
            io::stderr(),
            "warning: Recording stopped early, so this covers only the start of the run."
        );
    }
}

fn in_file(path: &Path) -> impl Fn(TraceError) -> String {
    move |error| format!("{}:{error}", path.display())
}

fn read_graph(path: &Path, delays: Delays) -> Result<JobGraph, String> {
    let bytes = std::fs::read(path).map_err(|cause| format!("cannot read {}: {cause}", path.display()))?;
    JobGraph::read(&bytes, delays).map_err(in_file(path))
}

impl Jobs {
    fn graph(&self) -> Result<JobGraph, String> {
        let (fork_delay, join_delay) = (self.fork_delay.into(), self.join_delay.into());
        read_graph(&self.trace, Delays { fork_delay, join_delay, recorded_delays: self.recorded_delays })
    }
}

impl Analysis {
    pub fn run(&self) -> Result<i32, Exit> {
        match self {
            Analysis::Speedups { jobs, format } => {
                let speedups = jobs.graph()?.speedups(jobs.processors).map_err(in_file(&jobs.trace))?;
                warn_if_truncated(speedups.truncated);
                print(|out| match format {
                    Format { json: true, .. } => trace::write_lines(out, &[speedups]),
                    Format { csv, .. } => tables::speedups(out, &speedups, *csv),
                })
            }
            Analysis::Schedule { jobs, scheduler } => {
                let scheduler = match scheduler {
                    Algorithm::Subsets => Scheduler::Subsets,
                    Algorithm::Andp => Scheduler::Andp,
                    Algorithm::Maximum => Scheduler::Maximum,
                    Algorithm::Recorded => Scheduler::Recorded,
                };
                let graph = jobs.graph()?;
                let schedule = graph.schedule(scheduler, jobs.processors).map_err(in_file(&jobs.trace))?;
                print(|out| schedule.write(out))
            }
            Analysis::Export { trace } => {
                let graph = read_graph(trace, Delays::default())?;
                print(|out| graph.write_chrome_trace(out))
            }
            Analysis::Simulate(simulate) => simulate.run(),
            Analysis::Annotate(annotate) => annotate.run(),
        }
    }
}

fn on_one_agent(iso: bool) -> Options {
    let mut options = Options::default();
    (options.agents, options.lockstep, options.iso) = (1, Some(0), iso);
    options
}

impl Simulate {
    fn run(&self) -> Result<i32, Exit> {
        let Some(trace) = self.record()? else { return Ok(ERROR) };
        let script = Script::read(&trace).map_err(|error| error.message)?;
        drop(trace);
        if self.events {
            return print(|out| write!(out, "{script}"));
        }
        let simulation = tandem::simulate(script, self.processors, Arc::new(Terminal::new(false)))?;
        warn_if_truncated(simulation.truncated);
        print(|out| match self.format {
            Format { json: true, .. } => trace::write_lines(out, &[simulation]),
            Format { csv, .. } => tables::simulation(out, &simulation, csv),
        })
    }

    /// `None` after an error, which has been reported.
    fn record(&self) -> Result<Option<Vec<u8>>, Exit> {
        let mut options = on_one_agent(self.iso);
        (options.tracing, options.event_limit) = (Tracing::Tasks, SIMULATED_EVENTS);
        options.auto_parallel = self.auto_parallel;
        let mut session = Session::with(options.clone(), Terminal::silent())?;
        for name in self.files.iter().map(|file| program_name(file)) {
            session.consult(&name, &read_program(&name)?)?;
        }
        let recorder = Recorder::new(Vec::new(), &Header::new(&self.goal, &options));
        session.trace = recorder.ok().map(TraceSink::Memory);
        let (mut outcome, mut wanted) =
            (session.first_answer(&self.goal), self.answers.unwrap_or(usize::MAX));
        while wanted > 1 && matches!(outcome, Ok(Outcome::Answer(_))) {
            (outcome, wanted) = (session.next_answer(), wanted - 1);
        }
        session.stop()?;
        match outcome {
            Ok(Outcome::Aborted) => Ok(None),
            Err(Exit::Trouble(message)) => Err(message.into()),
            Ok(_) | Err(Exit::Halted(_)) => Ok(session.finish_trace()?),
        }
    }
}

impl Annotate {
    fn run(&self) -> Result<i32, Exit> {
        let name = program_name(&self.file);
        let (text, terminal) = (read_program(&name)?, Arc::new(Terminal::new(false)));
        let engine =
            Engine::new(on_one_agent(self.iso), terminal.clone()).map_err(|error| error.to_string())?;
        let annotation = match engine.annotate(&text, self.goal.as_deref()) {
            Ok(annotation) => annotation,
            Err(error) => {
                terminal.report_in(self.goal.as_deref().unwrap_or_default(), diagnostic(error));
                return Ok(ERROR);
            }
        };
        let mut errors = engine.check(&name, &text);
        errors.retain(|problem| problem.severity == Severity::Error);
        let status = if errors.is_empty() { SUCCESS } else { ERROR };
        errors.into_iter().for_each(|error| terminal.report(error));
        for decision in annotation.decisions.iter().filter(|_| self.explain) {
            let result = if decision.parallel { "parallel" } else { "sequential" };
            let (line, column) = (decision.line, decision.column);
            let _ = writeln!(io::stderr(), "{name}:{line}:{column}: {result}: {}", decision.message);
        }
        print(|out| match self.json {
            true => trace::write_lines(out, &[annotation]),
            false => out.write_all(annotation.text.as_bytes()),
        })?;
        Ok(status)
    }
}
