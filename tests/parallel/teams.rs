//! Or-parallelism.

use tandem::Backtracking::{Parback, Seqback};
use tandem::events::{Copying, EventKind, Stats, Tracing};
use tandem::{Engine, Options, SetupError};

use crate::NATIVE;
use crate::harness::{Prolog, in_teams, options, sequential, stressed};

const PROGRAM: &str = "
    work(0) :- !.
    work(N) :- M is N - 1, work(M).
    queens(N, Rows) :- numlist(1, N, Free), place(Free, [], Rows).
    place([], Rows, Rows).
    place(Free, Placed, Rows) :- select(Row, Free, Left), safe(Placed, Row, 1), place(Left, [Row|Placed], Rows).
    safe([], _, _).
    safe([Other|Others], Row, D) :- abs(Row - Other) =\\= D, E is D + 1, safe(Others, Row, E).
    count(Goal, N) :- findall(x, Goal, Xs), length(Xs, N).
    tree(0) :- !, work(200).
    tree(N) :- M is N - 1, tree(M) & tree(M).
    both :- member(_, [1, 2, 3, 4]), work(6000), tree(4).
    loop :- loop.
    
    :- dynamic item/1.";

fn teams(agents: usize) -> Options {
    in_teams(options(Seqback, agents, Some(1)), None)
}

fn stats(options: Options, goal: &str) -> Stats {
    let mut prolog = Prolog::new(NATIVE, options, PROGRAM);
    assert!(!prolog.all(goal).is_empty(), "{goal}");

    prolog.stats()
}

fn speedup(options: Options, goal: &str) -> f64 {
    let time = |options| stats(options, goal).virtual_time.unwrap() as f64;
    time(sequential()) / time(options)
}

/// Each goal gives what it gives in sequence, under several schedules.
fn check(goals: &[&str]) {
    let setups = (0..8).flat_map(|seed| {
        let setup = in_teams(
            options(Seqback, 2 + seed as usize % 4, (seed > 1).then_some(seed)),
            (seed == 7).then_some(2),
        );
        [setup.clone(), stressed(setup)]
    });
    let expected: Vec<_> =
        goals.iter().map(|goal| Prolog::new(NATIVE, sequential(), PROGRAM).all(goal)).collect();
    let mut shares = vec![0; goals.len()];
    for options in setups {
        let mut prolog = Prolog::new(NATIVE, options.clone(), PROGRAM);
        for (index, goal) in goals.iter().enumerate() {
            assert_eq!(prolog.all(goal), expected[index], "{options:?}\n{goal}");
            shares[index] += prolog.stats().or_shares;
        }
    }
    assert!(!shares.contains(&0), "{shares:?}");
}

#[test]
fn answers_come_in_prologs_order() {
    check(&[
        "queens(6, Q)",
        "findall(_Q, queens(6, _Q), L)",
        "between(4, 6, N), findall(_Q, queens(N, _Q), L)",
        "bagof(_Q, (member(N, [5, 4]), queens(N, _Q)), L)",
        "queens(4, A) & queens(5, B)",
        "dif(_X, 2), freeze(_X, work(30)), member(_X, [1, 2, 3]), Y = _X",
    ]);
}

#[test]
fn cuts_and_exceptions_prune_other_teams() {
    check(&[
        "once(( work(3000), X = 1 ; loop ))",
        "( member(X, [1, 2]), ( X == 1 -> work(3000), fail ; true ) ; loop ), !",
        // The wide cut on the right is itself removed by the narrow one on the left.
        "member(Y, [a, b]), once(( work(900), X = 1 ; X = 2 )), ( X == 2 -> ! ; true )",
        "catch(( member(X, [1, 2, a, 4]), work(400), _ is X + 1 ), error(E, _), true)",
        "member(X, [1, a, 3]), work(400), _ is X + 1",
        "( queens(5, Q) *-> member(X, [1, 2]), work(200) ; Q = none )",
    ]);
}

#[test]
fn effects_wait_until_they_are_leftmost() {
    check(&[
        "forall(queens(6, _Q), (print(_Q), nl))",
        "forall(queens(5, _Q), assertz(item(_Q))), retract(item(Q)), work(100), count(item(_), N)",
        "limit(3, queens(6, Q))",
        "member(X, [1, 2, 3]), work(300), call_cleanup(member(Y, [a, b]), (print(X), nl))",
        "member(F, [false, true, false]), work(300), current_prolog_flag(iso, Old), set_prolog_flag(iso, F)",
    ]);
    let printed = "forall(queens(8, _Q), (print(_Q), nl))";
    assert!(stats(teams(4), printed).branches_suspended > 10);
    assert!(speedup(teams(4), printed) > 2.0);
}

#[test]
fn a_search_is_shared_without_any_annotation() {
    assert!(speedup(teams(8), "count(queens(9, _), _)") > 7.0);
    assert!(speedup(teams(4), "queens(8, _)") > 3.0);
    assert_eq!(speedup(teams(1), "count(queens(6, _), _)"), 1.0);
    assert!(speedup(in_teams(options(Parback, 4, Some(1)), None), "count(queens(8, _), _)") > 3.0);
}

#[test]
fn a_search_within_a_parallel_goal_is_shared_too() {
    assert!(speedup(teams(4), "count(queens(8, _) & work(10), _)") > 3.0);
    assert!(speedup(teams(4), "count(work(9000) & queens(9, _), _)") > 3.0);
}

#[test]
fn both_kinds_of_parallelism_beat_either() {
    let goal = "count(both, _)";
    let mut only_or = teams(8);
    only_or.sequential = true;
    let either = speedup(only_or, goal).max(speedup(options(Seqback, 8, Some(1)), goal));
    assert!(speedup(teams(8), goal) > either * 1.1);
    assert!(stats(teams(8), goal).team_changes > 7);
    assert_eq!(stats(in_teams(teams(8), Some(4)), goal).team_changes, 0);
}

#[test]
fn incremental_copying_moves_only_the_difference() {
    let goal = "numlist(1, 20000, _Data), count((queens(8, _), _Data = [_|_]), _)";
    let mut total = teams(2);
    total.without.incremental_copying = true;
    let per_share = |stats: Stats| stats.bytes_copied / stats.or_shares;
    assert!(per_share(stats(teams(2), goal)) * 3 < per_share(stats(total, goal)));
}

#[test]
fn copying_is_optimised_within_an_unfinished_conjunction() {
    let methods = |goal| {
        let mut options = teams(3);
        options.tracing = Tracing::Shared;
        let mut prolog = Prolog::new(NATIVE, options, PROGRAM);
        prolog.all(goal);
        let events = prolog.engine.take_events().into_iter();
        events
            .filter_map(
                |event| if let EventKind::Share { method, .. } = event.kind { Some(method) } else { None },
            )
            .collect::<Vec<_>>()
    };
    let plain = methods("count(queens(7, _), _)");
    assert!(
        plain[0] == Copying::Total
            && plain.contains(&Copying::Incremental)
            && !plain.contains(&Copying::Optimised)
    );
    assert!(methods("count(queens(7, _) & true, _)").contains(&Copying::Optimised));
}

#[test]
fn an_endless_search_gives_answers_on_demand() {
    for seed in [Some(1), None] {
        let mut prolog = Prolog::new(NATIVE, in_teams(options(Seqback, 3, seed), None), PROGRAM);
        let first = prolog.bounded("between(1, inf, X), work(5000), X mod 3 =:= 0", 3, u64::MAX);
        assert_eq!(first.unwrap(), ["X = 3", "X = 6", "X = 9"]);
        assert_eq!(prolog.bounded("( work(50000) ; assertz(item(early)) )", 1, u64::MAX).unwrap(), ["true"]);
        assert_eq!(prolog.all("count(item(_), N)"), ["N = 0"]);
    }
}

#[test]
fn there_cannot_be_more_teams_than_agents() {
    let engine =
        Engine::new(in_teams(teams(2), Some(3)), std::sync::Arc::new(tandem::native::MemoryHost::default()));
    assert_eq!(engine.err(), Some(SetupError::Teams { teams: 3, agents: 2 }));
}
