//! Parallel queries on real wasm threads, through the browser's `Host`.

#[path = "../../tests/parallel/generator.rs"]
mod generator;
#[path = "../../tests/parallel/harness.rs"]
mod harness;
#[path = "../../tests/parallel/properties.rs"]
mod properties;

use std::cell::OnceCell;
use std::sync::mpsc;
use std::time::Duration;

use harness::{Platform, Prolog, in_teams, options, stressed, switched};
use js_sys::Promise;
use properties::Coverage;
use tandem::Backtracking::{self, Parback, Seqback};
use tandem::Options;
use tandem::host::Host;
use wasm_bindgen_futures::JsFuture;
use wasm_bindgen_test::{wasm_bindgen_test, wasm_bindgen_test_configure};

use crate::host::BrowserHost;

wasm_bindgen_test_configure!(run_in_dedicated_worker);

const THREADS: usize = 8;

/// A host of its own for each reading of the clock, since a shared one would hide a worker that is behind.
const BROWSER: Platform = Platform {
    now_ms: || BrowserHost::default().now_ms(),
    spawn: |agent| BrowserHost::default().spawn(agent),
};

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

fn on_four_agents(backtracking: Backtracking) -> Prolog {
    Prolog::new(BROWSER, options(backtracking, 4, None), PROGRAM)
}

fn run_random_programs(backtracking: Backtracking) -> Coverage {
    let coverage = properties::compare_with_sequential(BROWSER, backtracking, 0..40, |seed| {
        let agents = 1 + seed as usize % THREADS;
        vec![stressed(options(backtracking, agents, None)), options(backtracking, 2, None)]
    });
    assert!(pool_becomes_idle(), "an agent's thread has outlived its engine");
    coverage
}

fn pool_becomes_idle() -> bool {
    let (sender, idle_threads) = mpsc::channel();
    rayon::spawn_broadcast(move |_| sender.send(()).unwrap_or_default());
    let deadline = (BROWSER.now_ms)() + 20_000.0;
    let mut idle = 0;
    while idle < THREADS && (BROWSER.now_ms)() < deadline {
        std::thread::sleep(Duration::from_millis(1));
        idle += idle_threads.try_iter().count();
    }
    idle == THREADS
}

#[wasm_bindgen_test]
async fn seqback_gives_prologs_answers_in_order() {
    start_pool().await;
    let coverage = run_random_programs(Seqback);
    assert!(coverage.steals > 0, "{coverage:?}");
}

#[wasm_bindgen_test]
async fn teams_and_switches_change_no_answer() {
    start_pool().await;
    let coverage = properties::compare_with_sequential(BROWSER, Seqback, 0..20, |seed| {
        let options = switched(options(Seqback, 2 + seed as usize % 3, None), seed * 37 % 64);
        vec![stressed(in_teams(options, None))]
    });
    assert!(coverage.or_shares > 0 && pool_becomes_idle(), "{coverage:?}");
}

#[wasm_bindgen_test]
async fn parback_gives_each_answer_as_often_as_prolog() {
    start_pool().await;
    let coverage = run_random_programs(Parback);
    assert!(coverage.steals > 0 && coverage.answers_memoed > 0, "{coverage:?}");
}

#[wasm_bindgen_test]
async fn agents_steal_goals() {
    start_pool().await;
    for mut prolog in [Seqback, Parback].into_iter().map(on_four_agents) {
        assert_eq!(prolog.all("fib(25, F)"), ["F = 75025"]);
        assert!(prolog.stats().steals > 0);
    }
}

#[wasm_bindgen_test]
async fn backtracking_crosses_agents() {
    start_pool().await;
    let goal = "slow_digit(X) & slow_digit(Y)";
    let expected: Vec<_> = (1..=3).flat_map(|x| (1..=3).map(move |y| format!("X = {x}, Y = {y}"))).collect();
    assert_eq!(on_four_agents(Seqback).all(goal), expected);
    let mut unordered = on_four_agents(Parback).all(goal);
    unordered.sort();
    assert_eq!(unordered, expected);
}

#[wasm_bindgen_test]
async fn a_failure_kills_its_looping_sibling() {
    start_pool().await;
    assert!(on_four_agents(Seqback).all("loop & fib(15, 0)").is_empty());
}

/// `grow_memory` says why a growth could trap another thread.
#[wasm_bindgen_test]
async fn the_memory_does_not_grow_once_there_are_threads() {
    start_pool().await;
    let pages = core::arch::wasm32::memory_size(0);
    let mut whole_budget = Options::default();
    whole_budget.agents = 4;
    let mut prolog = Prolog::new(BROWSER, whole_budget, PROGRAM);
    assert_eq!(prolog.all("forall(between(1, 50000, N), assertz(n(N)))"), ["true"]);
    assert_eq!(core::arch::wasm32::memory_size(0), pages);
}

#[wasm_bindgen_test]
async fn every_worker_reads_the_same_clock() {
    start_pool().await;
    let now = BROWSER.now_ms;
    let (before, readings, after) = (now(), rayon::broadcast(|_| now()), now());
    assert_eq!(readings.len(), THREADS);
    let blur_ms = 5.0;
    assert!(readings.iter().all(|time| (before - blur_ms..after + blur_ms).contains(time)), "{readings:?}");
}
