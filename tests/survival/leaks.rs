//! A thousand queries on threads, half of them stopped at a random moment. It counts all that the process allocates,
//! so it is the only test of its binary.

use std::alloc::System;
use std::sync::Arc;
use std::time::{Duration, Instant};

use stats_alloc::{INSTRUMENTED_SYSTEM, StatsAlloc};
use tandem::native::MemoryHost;
use tandem::{Backtracking, Engine, Options, Step};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

const PROGRAM: &str = concat!(include_str!("../cases/helpers.pl"), include_str!("program.pl"));
/// Of a hundred queries each. A leak shows in every round, and a queue that keeps a larger capacity in few.
const ROUNDS: usize = 10;
const BYTES_A_QUERY: usize = 8;
/// Each of the nine stacks keeps 4 to 12 kB after a query, depending on where that was stopped.
const STACK_SLACK: usize = 9 * (8 << 10);

fn allocated() -> usize {
    let stats = ALLOCATOR.stats();
    stats.bytes_allocated.saturating_sub(stats.bytes_deallocated)
}

fn answer(engine: &mut Engine) -> String {
    loop {
        match engine.step(1000.0) {
            Step::Running => {}
            Step::Answer(answer) => return answer.text,
            other => panic!("{other:?}"),
        }
    }
}

/// Returns the bytes allocated afterwards outside the budget, and how much of the budget is in use.
fn run_queries(engine: &mut Engine, count: u32, random: &mut fastrand::Rng) -> [usize; 2] {
    for number in 0..count {
        engine.start_query(&format!("run_query({number})")).unwrap();
        if number % 2 == 0 {
            assert_eq!(engine.step(random.f64() * 3.0), Step::Running, "query {number}");
        } else {
            assert_eq!(answer(engine), "true");
        }
        engine.stop();
    }
    engine.start_query("count(1), statistics(stack, Used)").unwrap();
    let used = answer(engine).strip_prefix("Used = ").unwrap().parse().unwrap();
    engine.stop();
    [allocated() - used, used]
}

#[test]
fn queries_leak_neither_memory_nor_threads() {
    let mut random = fastrand::Rng::with_seed(1);
    for (backtracking, or_parallel) in [(Backtracking::Seqback, false), (Backtracking::Parback, true)] {
        let mut options = Options::default();
        (options.agents, options.backtracking, options.or_parallel) = (3, backtracking, or_parallel);
        let host = Arc::new(MemoryHost::default());
        let mut engine = Engine::new(options, host.clone()).unwrap();
        engine.start_consult("program.pl", PROGRAM);
        answer(&mut engine);

        let rounds: Vec<_> = (0..=ROUNDS).map(|_| run_queries(&mut engine, 100, &mut random)).collect();
        let mut growth: Vec<_> =
            rounds.windows(2).map(|pair| pair[1][0].saturating_sub(pair[0][0])).collect();
        println!("{backtracking:?}: {growth:?}");
        growth.sort();
        assert!(growth[ROUNDS / 3] < 100 * BYTES_A_QUERY && growth[ROUNDS - 1] < 4 << 20, "{rounds:?}");
        assert!(rounds[ROUNDS][1] < rounds[0][1] + STACK_SLACK, "{rounds:?}");

        // Every agent's thread holds the host until it ends.
        drop(engine);
        let deadline = Instant::now() + Duration::from_secs(30);
        while Arc::strong_count(&host) > 1 {
            assert!(Instant::now() < deadline, "a thread has outlived its engine");
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}
