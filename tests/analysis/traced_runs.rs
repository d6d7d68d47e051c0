//! The job graphs of real runs. Pauses are long, so that the ticks of the clauses round away.

use tandem::Backtracking::{Parback, Seqback};
use tandem::events::Tracing;
use tandem::trace::Scheduler;

use crate::harness::{Prolog, options};
use crate::schedules::schedule;
use crate::{NATIVE, benchmark, graph, lockstep, record, record_with, speedups, traced};

const PROGRAM: &str = "
w(N) :- Ticks is N * 1000000, pause(Ticks).
nested :- w(2), w(9) & ( w(1), w(4) & w(3) & w(2), w(1) ), w(2).
two(First, _, a) :- w(First).
two(_, Second, b) :- w(Second).
sets(N, done) :- w(N).
three :- w(1).
three :- w(2).
three :- w(4).
:- dynamic noted/0.
";

fn in_millions(trace: &str) -> (u64, u64) {
    let found = speedups(trace, 1);
    (found.work / 1_000_000, found.span / 1_000_000)
}

#[track_caller]
fn check(tracing: Tracing, goal: &str, work_and_span: (u64, u64)) {
    assert_eq!(
        in_millions(&record_with(traced(lockstep(1), tracing), PROGRAM, goal, usize::MAX)),
        work_and_span
    );
}

#[test]
fn the_graph_does_not_depend_on_who_ran_the_goals() {
    for (policy, agents) in [(Seqback, 1), (Seqback, 2), (Seqback, 5), (Parback, 1), (Parback, 3)] {
        for level in [Tracing::Tasks, Tracing::All] {
            let trace = record_with(traced(options(policy, agents, Some(7)), level), PROGRAM, "nested", 1);
            assert_eq!(in_millions(&trace), (24, 13), "{policy:?} on {agents}");
            assert_eq!(speedups(&trace, 1).maximum.processors, 4);
        }
    }
}

#[test]
fn the_work_is_the_sequential_time_on_any_number_of_agents() {
    let (program, goal) = (benchmark("idra/tak"), "tak(9, 6, 3, _)");
    let mut untraced = Prolog::new(NATIVE, lockstep(1), &program);
    untraced.all(goal);
    let alone = speedups(&record(&program, goal), 1);
    assert_eq!(Some(alone.work), untraced.stats().virtual_time);
    let shared = speedups(&record_with(traced(lockstep(4), Tracing::Tasks), &program, goal, 1), 1);
    assert_eq!((shared.work, shared.span), (alone.work, alone.span));
}

#[test]
fn the_critical_path_names_its_goals_and_lines() {
    let trace = record(PROGRAM, "nested");
    let found = speedups(&trace, 1);
    let path: Vec<_> =
        found.critical_path.iter().map(|s| (&*s.origin.text, s.origin.line, s.origin.slot)).collect();
    assert_eq!(path, [("w/1", 3, 0), ("nested", 0, 0)]);
    let real = schedule(&trace, Scheduler::Recorded, 1);
    let lit: Vec<_> = real.iter().filter(|task| task.critical).map(|task| task.time / 1_000_000).collect();
    assert_eq!(lit, [0, 2, 22]);
}

#[test]
fn a_goal_that_shares_a_variable_follows_those_to_its_left() {
    check(Tracing::Tasks, "sets(3, X) & sets(4, X) & w(5)", (12, 7));
}

#[test]
fn an_effect_follows_everything_to_its_left() {
    check(Tracing::Tasks, "w(5) & ( w(1), write(x), w(2) )", (8, 7));
    check(Tracing::Tasks, "w(5) & ( w(1) & ( assertz(noted), w(2) ) )", (8, 7));
    check(Tracing::Tasks, "( write(x), w(5) ) & w(2)", (7, 5));
}

#[test]
fn backtracking_is_in_sequence_but_recomputation_is_beside_it() {
    // First answers 1 & 3; the right one's second, 4; then the left one's second, 2, beside 3 again; then 4.
    check(Tracing::Tasks, "two(1, 2, _) & two(3, 4, _)", (17, 14));
}

#[test]
fn a_conjunction_that_fails_or_raises_is_joined() {
    check(Tracing::Tasks, "( w(3) & ( w(2), fail ) ; w(1) )", (6, 4));
    check(Tracing::Tasks, "catch(w(3) & ( w(1) & ( w(2), _ is foo + 1 ) ), _, w(1))", (7, 4));
}

#[test]
fn alternatives_are_parallel_only_in_a_trace_of_choices() {
    check(Tracing::Tasks, "w(1), three, three", (29, 29));
    check(Tracing::Choices, "w(1), three, three", (29, 9));
}

#[test]
fn what_follows_a_search_waits_for_all_its_branches() {
    check(Tracing::Choices, "findall(x, ( w(5) ; w(1) ), _), w(10)", (16, 15));
    check(Tracing::Choices, "\\+ ( ( w(5) ; w(1) ), fail ), w(10)", (16, 15));
    check(Tracing::Choices, "( w(5) ; w(1) ), write(x), w(2)", (10, 9));
}

#[test]
fn a_trace_of_choices_has_the_conjunctions_too() {
    check(Tracing::Choices, "two(1, 2, _) & two(3, 4, _)", (17, 4));
}

#[test]
fn a_trace_of_teams_has_the_alternatives_that_they_shared() {
    let (program, goal) = (benchmark("idra/queens"), "findall(Q, queens(6, Q), _), pause(1000)");
    let ideal = speedups(&record_with(traced(lockstep(1), Tracing::Choices), &program, goal, 1), 4);
    for level in [Tracing::Tasks, Tracing::Choices] {
        let mut teams = traced(lockstep(4), level);
        teams.or_parallel = true;
        let found = speedups(&record_with(teams, &program, goal, 1), 4);
        assert!(found.work.abs_diff(ideal.work) < ideal.work / 50, "{} against {}", found.work, ideal.work);
        assert!((2.0..=ideal.maximum.speedup).contains(&found.maximum.speedup), "{:?}", found.maximum);
    }
}

#[test]
fn measured_time_gives_the_same_shape() {
    let trace =
        record_with(traced(options(Seqback, 1, None), Tracing::Tasks), "", "pause(20) & pause(20)", 1);
    let found = speedups(&trace, 2);
    assert_eq!((found.time_unit.name(), found.maximum.processors), ("microseconds", 2));
    assert!(found.work >= 40_000 && found.work - found.span >= 20_000, "{found:?}");
}

#[test]
fn a_truncated_trace_says_so() {
    let mut setup = traced(lockstep(1), Tracing::Tasks);
    setup.event_limit = 100;
    assert!(speedups(&record_with(setup, &benchmark("idra/fib"), "fib(10, _)", 1), 1).truncated);
    assert!(!speedups(&record(PROGRAM, "nested"), 1).truncated);
}

#[test]
fn a_trace_of_shared_goals_can_be_shown_but_not_rescheduled() {
    let trace = record_with(traced(lockstep(2), Tracing::Shared), PROGRAM, "nested", 1);
    assert!(graph(&trace).speedups(2).unwrap_err().message.contains("Record it at the level \"tasks\""));
    let real = schedule(&trace, Scheduler::Recorded, 1);
    assert_eq!(real.iter().map(|task| task.length).sum::<u64>() / 1_000_000, 24);
    assert!(real.iter().any(|task| task.agent == 1));
}

#[test]
fn the_chrome_trace_has_a_slice_for_each_task_and_keeps_text_as_text() {
    let goal = "w(1), w(3) & w(2), _ = \"</script>\\\"\\n\"";
    let mut bytes = Vec::new();
    graph(&record_with(traced(lockstep(2), Tracing::Tasks), PROGRAM, goal, 1))
        .write_chrome_trace(&mut bytes)
        .unwrap();
    let chrome: serde_json::Value = serde_json::from_slice(&bytes).unwrap();
    let with_phase =
        |phase| chrome["traceEvents"].as_array().unwrap().iter().filter(move |event| event["ph"] == phase);
    let millions = |value: &serde_json::Value| value.as_u64().unwrap() / 1_000_000;
    let mut slices: Vec<_> = with_phase("X")
        .map(|slice| {
            (
                slice["tid"].as_u64().unwrap(),
                millions(&slice["ts"]),
                millions(&slice["dur"]),
                slice["name"].as_str().unwrap(),
            )
        })
        .filter(|slice| slice.2 > 0)
        .collect();
    slices.sort();
    assert_eq!(slices, [(1, 0, 1, goal), (1, 1, 3, "w/1"), (2, 1, 2, "w/1")]);
    assert!(with_phase("s").count() > 0 && with_phase("s").count() == with_phase("f").count());
}
