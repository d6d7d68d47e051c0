//! ACE's and-parallel optimisations, and its two ways of killing.

use tandem::Backtracking::{Parback, Seqback};
use tandem::events::{EventKind, Stats, Tracing};
use tandem::{Kill, Options};

use crate::NATIVE;
use crate::harness::{Prolog, options, sequential, stressed};

const PROGRAM: &str = "
    work(0) :- !.
    work(N) :- M is N - 1, work(M).
    p(0, _) :- !.
    p(N, Work) :- M is N - 1, work(Work) & p(M, Work).
    squares([], []).
    squares([X|Xs], [Y|Ys]) :- (work(20), Y = X * X) & squares(Xs, Ys).
    last_varies([], R) :- member(R, [a, b, c]).
    last_varies([X|Xs], [Y|R]) :- (work(20), Y = f(X)) & last_varies(Xs, R).
    hanoi(0) :- !.
    hanoi(N) :- M is N - 1, hanoi(M) & hanoi(M).
    declared(0) :- !.
    declared(N) :- M is N - 1, (member(K, [M]), declared(K)) '&!' (member(L, [M]), declared(L)).
    fib(0, 0).
    fib(1, 1).
    fib(N, F) :- N > 1, A is N - 1, B is N - 2, fib(A, X) & fib(B, Y), F is X + Y.
    part([], _, [], []).
    part([X|Xs], P, [X|L], R) :- X < P, part(Xs, P, L, R).
    part([X|Xs], P, L, [X|R]) :- X >= P, part(Xs, P, L, R).
    colour(red). colour(green).
    loop :- loop.
    loops :- loop & loop & loop.";

fn without(names: &str, agents: usize) -> Options {
    let mut options = options(Seqback, agents, Some(1));
    names.split_whitespace().for_each(|name| options.without.add(name).unwrap());
    options
}

fn stats(options: Options, goal: &str) -> Stats {
    let mut prolog = Prolog::new(NATIVE, options, PROGRAM);
    assert_eq!(prolog.bounded(goal, 1, 100_000_000).unwrap().len(), 1, "{goal}");

    prolog.stats()
}

#[test]
fn a_last_parallel_call_takes_over_the_frame() {
    for agents in [1, 4] {
        let stats_without = |names| stats(without(names, agents), "p(1000, 30)");
        assert_eq!((stats_without("").parcall_frames, stats_without("lpco").parcall_frames), (1, 1000));
    }
    let mut traced = without("", 1);
    traced.tracing = Tracing::All;
    assert_eq!(stats(traced, "p(10, 1)").parcall_frames, 1);
    assert_eq!(stats(without("", 1), "forall(between(1, 5, _), fib(2, _))").parcall_frames, 5);
}

#[test]
fn a_long_recursion_is_shared_to_its_end() {
    let time = |agents| stats(without("", agents), "p(6000, 120)").virtual_time.unwrap();
    assert!(time(1) > time(4) * 3);
}

#[test]
fn goals_that_are_handed_over_keep_their_bindings_and_alternatives() {
    let goals = [
        "work(300) & squares([1, 2, 3, 4, 5, 6], L)",
        "colour(C) & last_varies([1, 2, 3, 4], L)",
        "(colour(C), work(90), C = green) & (last_varies([1, 2, 3], L), garbage_collect)",
        "catch(true & squares([1, 2, 3|x], _), _, fail) ; L = none",
    ];
    let mut reference = Prolog::new(NATIVE, sequential(), PROGRAM);
    let mut handovers = 0;
    for seed in 0..24 {
        let mut options = stressed(options(Seqback, 2 + seed as usize % 3, (seed % 4 > 0).then_some(seed)));
        (options.tracing, options.kill) =
            (Tracing::Shared, if seed % 8 < 4 { Kill::Lazy } else { Kill::Eager });
        let mut prolog = Prolog::new(NATIVE, options, PROGRAM);
        for goal in goals {
            assert_eq!(prolog.all(goal), reference.all(goal), "seed {seed}: {goal}");
            let events = prolog.engine.take_events();
            handovers +=
                events.iter().filter(|event| matches!(event.kind, EventKind::Handover { .. })).count();
        }
    }
    assert!(handovers > 50, "{handovers}");
}

#[test]
fn each_optimisation_saves_markers() {
    let markers = |names| stats(without(names, 1), "hanoi(10)").markers;
    let unoptimised = markers("shallow processor-determinacy families");
    assert!(unoptimised > 2046, "{unoptimised}");
    assert!(markers("processor-determinacy families") < unoptimised * 2 / 3);
    assert_eq!(markers("shallow families"), 1);
    assert_eq!(markers("shallow processor-determinacy"), 1);
}

#[test]
fn a_family_needs_a_few_markers_for_each_agent() {
    for goal in ["hanoi(11)", "fib(16, _)", "declared(11)"] {
        let markers = |names| stats(without(names, 8), goal).markers;
        assert!(markers("shallow processor-determinacy families") > 3000, "{goal}");
        assert!(markers("shallow processor-determinacy") <= 4 * 8, "{goal}");
        assert!(markers("") <= 4 * 8, "{goal}");
    }
}

#[test]
fn determinacy_is_found_from_cuts_keys_and_comparisons() {
    let mut options = without("", 1);
    options.tracing = Tracing::Tasks;
    let mut prolog = Prolog::new(NATIVE, options, PROGRAM);
    let cases = [
        ("work(3)", true),
        ("fib(3, _)", true),
        ("part([1, 2], 2, _, _)", true),
        ("colour(red)", true),
        ("append([a], [b], _)", true),
        ("( colour(_) -> true ; work(1) )", true),
        ("colour(_)", false),
        ("append(_, _, [a])", false),
        ("last_varies([1], _)", false),
        ("( true ; true )", false),
    ];
    for (goal, expected) in cases {
        prolog.all(&format!("true & {goal}"));
        let family = prolog.engine.take_events().into_iter().find_map(|event| match event.kind {
            EventKind::Fork { family, .. } => Some(family),
            _ => None,
        });
        assert_eq!(family, Some(expected), "{goal}");
    }
}

#[test]
fn either_kill_stops_siblings_that_loop() {
    for (backtracking, seed) in [(Seqback, Some(1)), (Seqback, None), (Parback, Some(2)), (Parback, None)] {
        for kill in [Kill::Lazy, Kill::Eager] {
            let mut options = options(backtracking, 4, seed);
            options.kill = kill;
            let mut prolog = Prolog::new(NATIVE, options, PROGRAM);
            for goal in
                ["(work(90000), fail) & loops", "(work(90000), fail) & pause(1000000000)", "loop & fail"]
            {
                assert_eq!(prolog.all(&format!("\\+ ({goal})")), ["true"], "{kill:?}: {goal}");
            }
            prolog.all("(work(9000), fail) & loops");
            let Stats { kills, kill_messages, .. } = prolog.stats();
            assert!(seed.is_none() || kills > 0 && (kill_messages == 0) == (kill == Kill::Lazy), "{kill:?}");
        }
    }
}

#[test]
fn an_early_failure_gives_a_superlinear_speedup() {
    let time = |options| stats(options, "\\+ (work(200000) & (work(2000), fail))").virtual_time.unwrap();
    assert!(time(sequential()) > 50 * time(without("", 2)));
}
