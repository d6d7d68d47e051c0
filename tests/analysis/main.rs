//! Trace analysis, the simulator and the annotator, through the engine's public interface.

mod annotated_programs;
mod annotator;
mod damage;
#[allow(dead_code)]
#[path = "../parallel/generator.rs"]
mod generator;
#[allow(dead_code)]
#[path = "../parallel/harness.rs"]
mod harness;
mod job_graphs;
mod schedules;
mod simulator;
mod texts;
mod traced_runs;

use harness::{Platform, Prolog, options};
use tandem::events::Tracing;
use tandem::host::Host;
use tandem::native::MemoryHost;
use tandem::trace::{Delays, Header, JobGraph, Recorder, Speedups};
use tandem::{Backtracking, Options};

const NATIVE: Platform =
    Platform { now_ms: || MemoryHost::default().now_ms(), spawn: |agent| MemoryHost::default().spawn(agent) };

fn lockstep(agents: usize) -> Options {
    options(Backtracking::Seqback, agents, Some(0))
}

fn traced(mut options: Options, tracing: Tracing) -> Options {
    options.tracing = tracing;
    options
}

/// The trace of up to `answers` answers.
fn record_with(options: Options, program: &str, goal: &str, answers: usize) -> String {
    let mut recorder = Recorder::new(Vec::new(), &Header::new(goal, &options)).unwrap();
    let mut prolog = Prolog::new(NATIVE, options, program);
    prolog.bounded(goal, answers, u64::MAX);
    recorder.add(&prolog.engine.take_events()).unwrap();
    String::from_utf8(recorder.finish().unwrap()).unwrap()
}

/// The trace of all answers on one agent.
fn record(program: &str, goal: &str) -> String {
    record_with(traced(lockstep(1), Tracing::Tasks), program, goal, usize::MAX)
}

/// Some random programs take very long.
fn is_short(program: &str, goal: &str) -> bool {
    Prolog::new(NATIVE, lockstep(1), program).bounded(goal, 50, 20_000).is_some()
}

fn graph(trace: &str) -> JobGraph {
    JobGraph::read(trace.as_bytes(), Delays::default()).unwrap_or_else(|error| panic!("{error}\n{trace}"))
}

fn speedups(trace: &str, processors: usize) -> Speedups {
    graph(trace).speedups(processors).unwrap()
}

/// A trace of tasks, each with its length and the tasks that it follows.
fn listed(tasks: &[(u64, &[usize])]) -> String {
    let mut trace =
        r#"{"format":"tandem-trace","version":1,"agents":1,"time_unit":"ticks","level":"schedule"}"#
            .to_owned();
    for (task, (length, follows)) in tasks.iter().enumerate() {
        let fields = format!(r#""task":{task},"length":{length},"follows":{follows:?},"text":"t{task}""#);
        trace += &format!("\n{{\"time\":0,\"agent\":0,\"kind\":\"task\",{fields}}}");
    }
    trace + "\n{\"time\":0,\"agent\":0,\"kind\":\"end\"}\n"
}

fn benchmark(name: &str) -> String {
    std::fs::read_to_string(format!("{}/../tests/bench/programs/{name}.pl", env!("CARGO_MANIFEST_DIR")))
        .unwrap()
}
