//! Attributes, assignment, cleanups and limits, whose work interrupts a clause or outlives backtracking.

use tandem::Backtracking::{Parback, Seqback};

use crate::harness::{Prolog, options};
use crate::{NATIVE, schedules};

const PROGRAM: &str = "
    later(V, G) :- ( nonvar(V) -> call(G) ; get_attr(V, later, H) -> put_attr(V, later, (H, G)) ; put_attr(V, later, G) ).
    later:attr_unify_hook(G, V) :- user:later(V, G).
    say(X) :- print(X), nl.
    work(N) :- numlist(1, N, _), garbage_collect.
    first(1, a) :- !.
    first(2, b) :- !.
    first(3, c) :- !.
    guarded(1, Y, big) :- Y > 5, work(9), !.
    guarded(_, _, small).
    :- dynamic stored/2.
    stored(1, a). stored(2, b) :- !. stored(3, c).
    loop :- loop.";

fn check(cases: &[(&str, &[&str])]) {
    for mut prolog in schedules(Seqback, 3, PROGRAM) {
        for (goal, expected) in cases {
            assert_eq!(prolog.all(goal), *expected, "{goal}");
        }
    }
}

#[test]
fn a_woken_goal_runs_before_the_next_test_or_cut() {
    check(&[
        ("later(X, (work(9), X > 1)), first(X, R)", &["X = 2, R = b"]),
        ("later(X, (work(9), X > 2)), first(X, R)", &["X = 3, R = c"]),
        ("later(X, (X > 2, member(Y, [p, q]))), first(X, _)", &["X = 3, Y = p"]),
        ("later(X, (work(9), X > 1)), stored(X, R)", &["X = 2, R = b"]),
        ("later(X, member(Y, [4, 6, 7])), guarded(X, Y, R)", &["X = 1, Y = 6, R = big"]),
        (
            "later(X, (work(9), X > 1)), T = f(Z), ( X = 1 -> Z = yes ; Z = no ), X = 2",
            &["X = 2, T = f(no), Z = no"],
        ),
        ("later(X, Y = 2), X = 1, Z is Y + 1", &["X = 1, Y = 2, Z = 3"]),
        ("later(_X, fail), _X \\= 1, \\+ _X = 2, del_attr(_X, later)", &["true"]),
        ("later(_X, say(woken)), _X = 1, fail", &["woken"]),
        (
            "later(X, say(x)), later(Y, say(y)), X = Y, say(joined), Y = 1",
            &["joined", "x", "y", "X = 1, Y = 1"],
        ),
        ("catch((later(_X, throw(up)), _X = 1), E, true)", &["E = up"]),
    ]);
}

#[test]
fn copies_keep_attributes() {
    check(&[
        ("later(_X, say(_X)), copy_term(_X, _Y), _Y = 1, _X = 2", &["1", "2", "true"]),
        ("findall(_X, later(_X, say(_X)), [_Y]), work(9), _Y = 1", &["1", "true"]),
        ("later(_X, fail), copy_term_nat(_X, 1), del_attrs(_X), _X = 2", &["true"]),
    ]);
}

#[test]
fn goals_that_attributes_link_are_dependent() {
    for backtracking in [Seqback, Parback] {
        for mut prolog in schedules(backtracking, 2, PROGRAM) {
            let goal = "later(X, Y = X), ((work(50), member(X, [1, 2])) & (var(Y) -> R = free ; R = bound))";
            assert_eq!(prolog.all(goal), ["X = 1, Y = 1, R = bound", "X = 2, Y = 2, R = bound"]);
            let goal = "later(X, say(X)), (member(Y, [a, b]) & X = 1)";
            assert_eq!(prolog.all(goal), ["1", "X = 1, Y = a", "1", "X = 1, Y = b"]);
        }
    }
}

#[test]
fn assignment_is_undone_by_backtracking_unless_it_is_to_last() {
    check(&[
        ("T = f(a), ( setarg(1, T, g(b)), work(9), setarg(1, T, c) ; true )", &["T = f(c)", "T = f(a)"]),
        ("T = f(a), ((work(50), setarg(1, T, b)) & arg(1, T, X))", &["T = f(b), X = b"]),
        (
            "T = f([]), forall(member(_X, [1, 2]) & member(_Y, [a, b]), (arg(1, T, _L), nb_setarg(1, T, [_X-_Y|_L]), work(9)))",
            &["T = f([2-b, 2-a, 1-b, 1-a])"],
        ),
    ]);
}

#[test]
fn a_loop_of_assignments_fits_a_small_budget() {
    let program = "count(0, _) :- !.\ncount(N, T) :- setarg(1, T, g(N)), M is N - 1, count(M, T).";
    let mut options = options(Seqback, 1, None);
    options.memory = 4 << 20;
    let answers = Prolog::new(NATIVE, options, program).all("T = f(a), ( count(500000, T) ; true )");
    assert_eq!(answers, ["T = f(g(1))", "T = f(a)"]);
}

#[test]
fn a_cleanup_runs_once_however_its_goal_ends() {
    check(&[
        ("setup_call_cleanup(X = 1, Y = 2, say(X-Y)), say(after)", &["1-2", "after", "X = 1, Y = 2"]),
        ("call_cleanup(fail, say(done))", &["done"]),
        ("call_cleanup(member(X, [1, 2]), say(done))", &["X = 1", "done", "X = 2"]),
        (
            "T = f(X), call_cleanup(member(X, [1, 2]), (work(9), say(X))), !, say(T)",
            &["1", "f(1)", "T = f(1), X = 1"],
        ),
        ("catch(call_cleanup(throw(a), (say(done), throw(b))), E, true)", &["done", "E = a"]),
        ("catch((call_cleanup(member(_, [1, 2]), say(done)), throw(a)), E, true)", &["done", "E = a"]),
        (
            "once((work(50) & call_cleanup(member(X, [1, 2]), say(done)))), say(after)",
            &["done", "after", "X = 1"],
        ),
    ]);
}

#[test]
fn a_query_that_is_abandoned_runs_its_cleanups() {
    for mut prolog in schedules(Seqback, 4, PROGRAM) {
        let first = prolog.bounded("call_cleanup(member(X, [1, 2]), assertz(stored(4, d)))", 1, 1000);
        assert_eq!(first.unwrap(), ["X = 1"]);
        assert_eq!(prolog.all("stored(4, X)"), ["X = d"]);
    }
}

#[test]
fn limits_stop_goals_also_in_parallel() {
    check(&[
        ("call_with_inference_limit(true & loop, 1000, R)", &["R = inference_limit_exceeded"]),
        (
            "call_with_inference_limit(member(X, [1, 2]), 50, R), work(1)",
            &["X = 1, R = true", "X = 2, R = !"],
        ),
        (
            "call_with_inference_limit(call_with_inference_limit(loop, 100000, _), 500, R)",
            &["R = inference_limit_exceeded"],
        ),
        ("catch(call_with_time_limit(0.01, work(1) & loop), E, true)", &["E = time_limit_exceeded"]),
        ("call_with_time_limit(1000, member(X, [1, 2]))", &["X = 1"]),
    ]);
}
