//! What `&` means, and how it is run under seqback.

use tandem::Backtracking::{Parback, Seqback};
use tandem::Step;
use tandem::events::{EventKind, Tracing};

use crate::harness::{Prolog, options, sequential};
use crate::{NATIVE, schedules};

const PROGRAM: &str = "
    :- dynamic(seen/1).
    loop :- loop.
    nat(0).
    nat(N) :- nat(M), N is M + 1.
    work(0) :- !.
    work(N) :- M is N - 1, work(M).
    slow(G) :- work(3000), call(G).
    a(1). a(2).
    fib(N, N) :- N < 2, !.
    fib(N, F) :- A is N - 1, B is N - 2, fib(A, X) & fib(B, Y), F is X + Y.";

fn everywhere(goal: &str, expected: &[&str]) {
    for mut prolog in schedules(Seqback, 1, PROGRAM) {
        assert_eq!(prolog.all(goal), expected, "{goal}");
    }
}

#[test]
fn answers_come_in_prologs_order_and_a_cut_is_local() {
    everywhere("slow(a(X)) & a(Y)", &["X = 1, Y = 1", "X = 1, Y = 2", "X = 2, Y = 1", "X = 2, Y = 2"]);
    everywhere("slow(a(X)) & (a(Y), !)", &["X = 1, Y = 1", "X = 2, Y = 1"]);
    everywhere("slow(a(X)) '&!' a(Y)", &["X = 1, Y = 1"]);
}

#[test]
fn effects_wait_until_they_are_leftmost() {
    everywhere("slow(write(a)) & write(b) & (write(c), nl)", &["abc", "true"]);
    everywhere("slow(assertz(seen(1))) & findall(X, seen(X), L)", &["L = [1]"]);
    everywhere("catch(slow(throw(left)) & throw(right), B, true)", &["B = left"]);
    everywhere("slow(fail) & (write(never), nl)", &[]);
}

#[test]
fn a_goal_sees_the_program_as_the_goals_to_its_left_have_changed_it() {
    everywhere("slow(assertz(novel(1))) & novel(X)", &["X = 1"]);
    everywhere("(slow(abolish(a/1)), assertz(a(3))) & a(X)", &["X = 3"]);
    everywhere("slow(set_prolog_flag(iso, true)) & X is 4 / 2", &["X = 2.0"]);
}

#[test]
fn a_goal_without_answers_ends_a_conjunction_without_effects() {
    everywhere("nat(_) & fail", &[]);
    everywhere("nat(_) & a(_) & a(3)", &[]);
    for backtracking in [Seqback, Parback] {
        for (agents, seed) in [(1, None), (2, None), (1, Some(0)), (3, Some(0))] {
            let mut prolog = Prolog::new(NATIVE, options(backtracking, agents, seed), PROGRAM);
            assert_eq!(prolog.all("\\+ (loop & loop) & a(3) -> X = no ; X = yes"), ["X = yes"]);
        }
    }
}

#[test]
fn goals_with_effects_or_shared_variables_are_never_skipped() {
    everywhere("(a(X), slow(print(X)), nl) & fail", &["1", "2"]);
    everywhere("slow(a(X)) & X == 2", &["X = 2"]);
    everywhere(
        "A = f(X), B = g(X), slow((A = f(Y), a(Y))) & B == g(2)",
        &["A = f(2), X = 2, B = g(2), Y = 2"],
    );
}

#[test]
fn the_user_is_told_which_variable_is_shared() {
    let program = "p(Sum) :-\n Part = 1 & Sum is Part + 1.\nq(A, B) :- A = 1 & B = 1.";
    for mut prolog in schedules(Seqback, 1, program) {
        assert_eq!(prolog.all("p(X), p(X), q(Y, Y)"), ["X = 2, Y = 1"]);
        let warnings: Vec<_> =
            prolog.diagnostics().into_iter().map(|d| (d.position.unwrap().line, d.message)).collect();
        let cause = |line, cause| (line, format!("Goals joined by & run in sequence, because they {cause}"));
        assert_eq!(
            warnings,
            [cause(1, "share the variable Part"), cause(3, "share a variable through A and B")]
        );
    }
}

#[test]
fn a_conditional_graph_expression_forks_only_if_its_condition_holds() {
    let program = "
        p(X, Y) :- ( indep(X, Y) => X = 1 & Y = 1 ).
        q(X, Y, R) :- ( indep([[X, Y]]), ground(a) => R = parallel & true ; R = sequential ).
        r(X, Y) :- G = ( indep(X, Y) => X = 1 & Y = 1 ), call(G).";
    let mut prolog = Prolog::new(NATIVE, options(Seqback, 2, Some(0)), program);
    for (goal, answer, frames) in [
        ("p(A, _)", "A = 1", 1),
        ("p(A, A)", "A = 1", 0),
        ("r(A, _)", "A = 1", 1),
        ("r(A, A)", "A = 1", 0),
        ("q(_, _, R)", "R = parallel", 1),
        ("q(_A, f(_A), R)", "R = sequential", 0),
    ] {
        assert_eq!(
            (prolog.all(goal), prolog.stats().parcall_frames),
            (vec![answer.to_owned()], frames),
            "{goal}"
        );
    }
    assert_eq!(prolog.diagnostics(), []);
}

#[test]
fn agents_share_the_work() {
    let time = |options| {
        let mut prolog = Prolog::new(NATIVE, options, PROGRAM);
        assert_eq!(prolog.all("fib(20, F)"), ["F = 6765"]);
        prolog.stats().virtual_time.unwrap() as f64
    };
    let baseline = time(sequential());
    assert_eq!(time(options(Seqback, 1, Some(0))), baseline);
    assert!(baseline / time(options(Seqback, 8, Some(0))) > 6.0);
}

#[test]
fn a_seed_repeats_its_run_event_for_event() {
    let events = |seed| {
        let mut options = options(Parback, 3, Some(seed));
        options.tracing = Tracing::All;
        let mut prolog = Prolog::new(NATIVE, options, PROGRAM);
        [(); 2].map(|()| {
            prolog.all("(a(X) & fib(5, F)) & a(Y)");
            prolog.engine.take_events()
        })
    };
    let [first, again] = events(7);
    assert!(
        first
            .iter()
            .any(|event| matches!(event.kind, EventKind::Start { owner, .. } if owner != event.agent))
    );
    assert!(first == again && first == events(7)[0] && first != events(8)[0]);
}

#[test]
fn stopping_keeps_the_database() {
    for mut prolog in schedules(Seqback, 1, PROGRAM) {
        prolog.engine.start_query("assertz(seen(kept)), (loop & loop & pause(1000000))").unwrap();
        while prolog.stats().inferences < 1000 {
            assert_eq!(prolog.engine.step(1.0), Step::Running);
        }
        assert_eq!(prolog.all("seen(X)"), ["X = kept"]);
    }
}

#[test]
fn a_loop_of_conjunctions_fits_a_small_budget() {
    let program = "
        copy(X, [X, X]).
        loop(0) :- !.
        loop(N) :- copy(N, A) & copy(N, B), A == B, M is N - 1, loop(M).
        choosy(0) :- !.
        choosy(N) :- (member(_, [a, b]) & (member(_, [a, b]) & member(_, [a, b]))), !, M is N - 1, choosy(M).
        last(0) :- !.
        last(N) :- M is N - 1, copy(N, _) & last(M).";
    for (backtracking, seed) in [(Seqback, Some(0)), (Parback, Some(0)), (Seqback, None)] {
        let mut options = options(backtracking, 3, seed);
        options.memory = 8 << 20;
        let mut prolog = Prolog::new(NATIVE, options, program);
        assert_eq!(prolog.all("loop(30000), choosy(20000), last(100000)"), ["true"]);
    }
}

#[test]
fn a_deep_conjunction_is_not_searched_again_at_every_level() {
    let program = "left(0, true) :- !. left(N, G & (_ = N)) :- M is N - 1, left(M, G).";
    for seed in [None, Some(0)] {
        let mut prolog = Prolog::new(NATIVE, options(Seqback, 2, seed), program);
        assert_eq!(prolog.all("left(100000, _G), _G"), ["true"]);
        // Each steal follows a search of all that is left.
        assert!(prolog.stats().steals < 100, "{:?}", prolog.stats());
    }
}

#[test]
fn a_goal_that_prolog_would_not_reach_cannot_use_up_the_memory() {
    let program = format!("{PROGRAM} runaway(N) :- runaway(s(N)), a(N).");
    for seed in [None, Some(0)] {
        let mut options = options(Seqback, 2, seed);
        options.memory = 8 << 20;
        let mut prolog = Prolog::new(NATIVE, options, &program);
        assert_eq!(
            prolog.all("(work(2000000), length(_L, 100000), _L = []) & runaway(z) ; X = ok"),
            ["X = ok"]
        );
        assert_eq!(
            prolog.all("catch(work(100000) & runaway(z), error(resource_error(_), _), X = ok)"),
            ["X = ok"]
        );
    }
}

#[test]
fn an_argument_that_was_ground_hides_no_shared_variable_beside_it() {
    let program = format!(
        "{PROGRAM}
        rows([], _).
        rows([Row|Rows], Columns) :- slow(row(Row, Columns)) & rows(Rows, Columns).
        row(v(X), _) :- ( var(X) -> X = first ; X == first ).
        row(g(_), _)."
    );
    for mut prolog in schedules(Seqback, 2, &program) {
        assert_eq!(prolog.all("rows([g(1), g(2), v(X), g(3), v(X), v(X)], [c(1), c(2)])"), ["X = first"]);
    }
}

#[test]
fn a_cleanup_does_not_throw_into_a_catch_that_has_exited() {
    let program = "
        two(a). two(b).
        guarded(N) :- catch(call_cleanup(two(_), (write(N), nl)), _, (write(wrong), nl)).
        inner :- catch(call_cleanup(two(_), true), ball(_), true) & true & true.
        outer :- true & inner & (true ; ((two(X), X == b, throw(ball(1)) ; true) & true)).";
    for mut prolog in crate::schedules(Seqback, 1, program) {
        assert_eq!(prolog.all("catch((guarded(1), throw(up)), B, true)"), ["1", "B = up"]);
        let nested = "catch((catch((guarded(1), guarded(2)), _, (write(wrong), nl)), throw(up)), B, true)";
        assert_eq!(prolog.all(nested), ["2", "1", "B = up"]);
        assert_eq!(prolog.all("catch((outer, fail), B, true)"), ["B = ball(1)"]);
    }
}
