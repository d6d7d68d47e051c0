//! Parallel queries on real wasm threads, through the browser's `Host`.

use std::cell::OnceCell;
use std::sync::Arc;

use js_sys::Promise;
use tandem::events::Stats;
use tandem::host::Host;
use tandem::{Backtracking, Engine, Options, Step};
use wasm_bindgen_futures::JsFuture;
use wasm_bindgen_test::{wasm_bindgen_test, wasm_bindgen_test_configure};

use crate::host::BrowserHost;

wasm_bindgen_test_configure!(run_in_dedicated_worker);

const THREADS: usize = 8;

const PROGRAM: &str = "
    fib(N, N) :- N < 2, !.
    fib(N, F) :- A is N - 1, B is N - 2, fib(A, FA) & fib(B, FB), F is FA + FB.
    slow_digit(X) :- between(1, 3, X), fib(18, _).
    loop :- loop.
";

/// A module has only one pool, which all tests share.
async fn start_pool() {
    thread_local!(static STARTED: OnceCell<Promise> = const { OnceCell::new() });
    let start = || {
        crate::grow_memory(Options::default().memory);
        crate::init_thread_pool(THREADS)
    };
    let started = STARTED.with(|started| started.get_or_init(start).clone());
    JsFuture::from(started).await.expect("the pool starts");
}

/// Every answer to `goal`, on four agents.
fn solve(backtracking: Backtracking, goal: &str) -> (Vec<String>, Stats) {
    let mut options = Options::default();
    options.agents = 4;
    options.backtracking = backtracking;
    let Ok(mut engine) = Engine::new(options, Arc::new(BrowserHost::default())) else { panic!("no engine") };
    engine.start_consult("program", PROGRAM);
    assert_eq!(answers(&mut engine).len(), 1);
    assert!(engine.start_query(goal).is_ok());
    (answers(&mut engine), engine.stats())
}

fn answers(engine: &mut Engine) -> Vec<String> {
    let mut answers = Vec::new();
    loop {
        match engine.step(100.0) {
            Step::Running => {}
            Step::Answer(answer) => answers.push(answer.text),
            Step::Done => return answers,
            Step::Error(error) => panic!("{}", error.message),
            Step::NeedsInput | Step::Halted(_) => panic!("the query neither reads nor halts"),
        }
    }
}

#[wasm_bindgen_test]
async fn agents_steal_goals() {
    start_pool().await;
    for backtracking in [Backtracking::Seqback, Backtracking::Parback] {
        let (answers, stats) = solve(backtracking, "fib(25, F)");
        assert_eq!(answers, ["F = 75025"]);
        assert!(stats.steals > 0);
    }
}

#[wasm_bindgen_test]
async fn backtracking_crosses_agents() {
    start_pool().await;
    let goal = "slow_digit(X) & slow_digit(Y)";
    let expected: Vec<_> = (1..=3).flat_map(|x| (1..=3).map(move |y| format!("X = {x},\nY = {y}"))).collect();
    assert_eq!(solve(Backtracking::Seqback, goal).0, expected);
    let (mut unordered, _) = solve(Backtracking::Parback, goal);
    unordered.sort();
    assert_eq!(unordered, expected);
}

#[wasm_bindgen_test]
async fn a_failure_kills_its_looping_sibling() {
    start_pool().await;
    assert!(solve(Backtracking::Seqback, "loop & fib(15, 0)").0.is_empty());
}

/// `grow_memory` says why a growth could trap another thread.
#[wasm_bindgen_test]
async fn the_memory_does_not_grow_once_there_are_threads() {
    start_pool().await;
    let pages = core::arch::wasm32::memory_size(0);
    assert_eq!(solve(Backtracking::Seqback, "forall(between(1, 50000, N), assertz(n(N)))").0.len(), 1);
    assert_eq!(core::arch::wasm32::memory_size(0), pages);
}

#[wasm_bindgen_test]
async fn every_worker_reads_the_same_clock() {
    start_pool().await;
    // A host of its own for each reading, since a shared one would hide a worker that is behind.
    let now = || BrowserHost::default().now_ms();
    let (before, readings, after) = (now(), rayon::broadcast(|_| now()), now());
    assert_eq!(readings.len(), THREADS);
    let blur_ms = 5.0;
    assert!(readings.iter().all(|time| (before - blur_ms..after + blur_ms).contains(time)), "{readings:?}");
}
