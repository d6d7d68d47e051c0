//! The public ISO test suites, read in place from `../shared/conformance`.

mod inria;
mod syntax_table;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tandem::host::Host;
use tandem::{Engine, Options, Step};

/// A suite's path, or `None` after saying that it is skipped.
fn suite(name: &str) -> Option<PathBuf> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/conformance").join(name);
    if !path.exists() {
        announce(&format!("skipped: ../shared/conformance/{name} is absent"));
    }
    path.exists().then_some(path)
}

/// Prints past the test harness's capture, so that a passing run shows it too.
fn announce(line: &str) {
    writeln!(std::io::stderr().lock(), "{line}").unwrap();
}

fn iso_engine(host: Arc<dyn Host>) -> Engine {
    let mut options = Options::default();
    (options.iso, options.agents, options.lockstep) = (true, 1, Some(0));
    Engine::new(options, host).unwrap_or_else(|error| panic!("{error}"))
}

fn finish(engine: &mut Engine) -> Step {
    loop {
        match engine.step(100.0) {
            Step::Running => {}
            step => return step,
        }
    }
}

fn run(engine: &mut Engine, goal: &str) -> Step {
    engine.start_query(goal).unwrap_or_else(|error| panic!("{goal}: {}", error.message));
    finish(engine)
}

/// `failures` pairs each failed case with what happened; exactly those in `known` may fail.
fn judge(suite: &str, cases: usize, failures: &[(String, String)], known: &[&str]) {
    announce(&format!("{suite}: {} of {cases} cases pass", cases - failures.len()));
    let failed: Vec<&str> = failures.iter().map(|failure| failure.0.as_str()).collect();
    let details: Vec<String> = failures.iter().map(|(case, detail)| format!("{case}: {detail}")).collect();
    assert_eq!(failed, known, "\n{}", details.join("\n"));
}
