//! The simulator, against times worked out on paper and against lockstep runs of the programs themselves.

use std::sync::Arc;

use tandem::Backtracking::{Parback, Seqback};
use tandem::Simulation;
use tandem::events::Tracing;
use tandem::native::MemoryHost;
use tandem::trace::Script;

use crate::generator::{self, Style};
use crate::harness::{Prolog, options};
use crate::{NATIVE, benchmark, is_short, lockstep, record, record_with, traced};

const PROGRAM: &str = "
w(N) :- Ticks is N * 1000000, pause(Ticks).
two(First, _, a) :- w(First).
two(_, Second, b) :- w(Second).
";

fn simulate(trace: &str, processors: usize) -> Simulation {
    let script = Script::read(trace.as_bytes()).unwrap_or_else(|error| panic!("{error}"));
    tandem::simulate(script, processors, Arc::new(MemoryHost::default())).unwrap()
}

/// seqback's first and all, and parback's, each on one and two agents.
fn in_millions(goal: &str) -> [Vec<u64>; 4] {
    let Simulation { seqback, parback, .. } = simulate(&record(PROGRAM, goal), 2);
    [seqback.first, seqback.all, parback.first, parback.all]
        .map(|curve| curve.times.iter().map(|time| time / 1_000_000).collect())
}

#[test]
fn the_events_are_the_studys() {
    let trace = record("a :- pause(3). a :- pause(5). b :- pause(7).", "pause(2), a & b, pause(1)");
    assert_eq!(
        Script::read(trace.as_bytes()).unwrap().to_string(),
        "1: TIME(3) START([2, 3]) TIME(1) ANSWER RESTART([2, 3]) TIME(1) ANSWER\n\
         2: TIME(4) ANSWER TIME(6) ANSWER\n\
         3: TIME(8) ANSWER FAIL\n"
    );
}

#[test]
fn parback_computes_each_answer_once_and_both_goals_at_once() {
    assert_eq!(in_millions("two(1, 2, _) & two(3, 4, _)"), [[4, 3], [17, 14], [4, 3], [10, 7]]);
}

#[test]
fn a_goal_without_answers_ends_the_conjunction() {
    assert_eq!(in_millions("w(9) & ( w(2), fail )"), [[11, 2], [11, 2], [11, 2], [11, 2]]);
}

#[test]
fn a_cut_ends_the_search_and_the_work_after_it_counts() {
    let goal = "once(( two(1, 2, _) & two(3, 4, Y), Y == b )), ( w(10) ; w(20) )";
    assert_eq!(in_millions(goal)[..2], [[18, 17], [38, 37]]);
    assert_eq!(simulate(&record(PROGRAM, goal), 1).answers, 2);
}

#[test]
fn a_run_that_was_stopped_at_an_answer_ends_there() {
    let trace = record_with(traced(lockstep(1), Tracing::Tasks), PROGRAM, "two(1, 2, _) & two(3, 4, _)", 3);
    assert_eq!(simulate(&trace, 1).seqback.all.times[0] / 1_000_000, 1 + 3 + 4 + 2 + 3);
}

#[test]
fn shared_variables_and_effects_make_a_sequence_around_parallel_parts() {
    assert_eq!(in_millions("( w(2) & w(3), X = 1 ) & ( w(4), X = 1 )")[1], [9, 7]);
    assert_eq!(in_millions("( w(2) & w(3) ) & ( write(x), w(4) )")[3], [9, 7]);
}

#[test]
fn it_agrees_with_lockstep_runs_of_the_program() {
    let cases = [
        (benchmark("parallel/fibo"), "fibo(19, _)"),
        (benchmark("parallel/qsort"), "randoms(2000, 1, _L), qsort(_L, 2000, _)"),
        (PROGRAM.into(), "( two(1, 7, _) & two(3, 13, _) ) & ( two(2, 10, _) & two(4, 25, _) ), w(1)"),
    ];
    for (program, goal) in cases {
        let simulation = simulate(&record(&program, goal), 4);
        for (policy, curves) in [(Seqback, &simulation.seqback), (Parback, &simulation.parback)] {
            for agents in 1..=4 {
                let mut prolog = Prolog::new(NATIVE, options(policy, agents, Some(0)), &program);
                for (answers, curve) in [(1, &curves.first), (usize::MAX, &curves.all)] {
                    prolog.bounded(goal, answers, u64::MAX);
                    let ratio = curve.times[agents - 1] as f64 / prolog.stats().virtual_time.unwrap() as f64;
                    assert!(
                        (0.95..1.05).contains(&ratio),
                        "{goal}: {policy:?} on {agents} is off by {ratio}"
                    );
                }
            }
        }
    }
}

#[test]
fn seqback_on_one_agent_repeats_any_recorded_run() {
    let mut with_conjunctions = 0;
    for seed in 0..std::env::var("PROGRAMS").map_or(60, |count| count.parse().unwrap()) {
        // A goal that is recomputed must find the database as it was.
        let program = generator::program(seed, Style::Ordered).replace("z(fact(", "z(unread(");
        let goal = format!("p{}(_, _, _)", 2 + seed % 5);
        if !is_short(&program, &goal) {
            continue;
        }
        let trace = record_with(traced(lockstep(1), Tracing::Tasks), &program, &goal, 50);
        let end: serde_json::Value = serde_json::from_str(trace.lines().last().unwrap()).unwrap();
        let simulation = simulate(&trace, 2);
        assert_eq!(
            simulation.answers as usize,
            trace.matches(r#""kind":"answer","goal":0,"#).count(),
            "seed {seed}"
        );
        assert_eq!(end["time"], simulation.seqback.all.times[0], "seed {seed}");
        with_conjunctions += u32::from(Script::read(trace.as_bytes()).unwrap().to_string().contains("START"));
    }
    assert!(with_conjunctions > 10, "{with_conjunctions}");
}

#[test]
fn it_needs_seqback_on_one_agent() {
    for setup in [lockstep(2), options(Parback, 1, Some(0))] {
        let trace = record_with(traced(setup, Tracing::Tasks), PROGRAM, "w(1) & w(1)", 1);
        assert!(
            Script::read(trace.as_bytes()).is_err_and(|error| error.message.contains("seqback on one agent"))
        );
    }
}
