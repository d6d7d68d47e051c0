//! What the annotator writes, and what it says of the rest.

use tandem::annotate::{Annotation, Verdict};

use crate::harness::Prolog;
use crate::{NATIVE, benchmark, lockstep};

/// `big/1` and `big/2` recurse and tell the analysis nothing; `grounds/2` recurses and grounds its result.
const PRELUDE: &str = "
big(_). big([_|T]) :- big(T).
big(_, _). big([_|T], [_|U]) :- big(T, U).
grounds(_, a). grounds([_|T], R) :- grounds(T, R).
noisy(X) :- big(X), print(X).
";

fn annotate(text: &str, query: Option<&str>) -> Annotation {
    Prolog::new(NATIVE, lockstep(1), "").engine.annotate(text, query).unwrap()
}

#[track_caller]
fn check_for(query: Option<&str>, clause: &str, expected: &str) {
    let annotated = annotate(&format!("{clause}{PRELUDE}"), query).text;
    assert_eq!(annotated.strip_suffix(PRELUDE), Some(expected));
    assert_eq!(annotate(&annotated, query).text, annotated, "a second time changes nothing");
}

#[track_caller]
fn check(clause: &str, expected: &str) {
    check_for(None, clause, expected);
}

#[track_caller]
fn left_alone(clause: &str, verdict: Verdict, message: &str) {
    let Annotation { edits, decisions, .. } = annotate(&format!("{clause}{PRELUDE}"), None);
    assert_eq!(edits, []);
    assert_eq!((decisions[0].verdict, decisions[0].message.as_str()), (verdict, message));
}

#[test]
fn fresh_and_ground_variables_need_no_test() {
    check("p :- big(_), big(_), big(_).", "p :- big(_) & big(_) & big(_).");
    check(
        "p(N) :- N > 0, big(N, A), big(N, B), big(A, B).",
        "p(N) :- N > 0, big(N, A) & big(N, B), big(A, B).",
    );
    check("p(X) :- grounds(X, Y), big(Y), big(Y).", "p(X) :- grounds(X, Y), big(Y) & big(Y).");
    check("p(X) :- T = f(X), atom(X), big(T), big(T).", "p(X) :- T = f(X), atom(X), big(T) & big(T).");
}

#[test]
fn small_goals_go_with_the_large_one_that_needs_them() {
    check(
        "f(0, 0). f(N, F) :- A is N - 1, f(A, X), B is N - 2, f(B, Y), F is X + Y.",
        "f(0, 0). f(N, F) :- A is N - 1, f(A, X) & (B is N - 2, f(B, Y)), F is X + Y.",
    );
    check("p :- big(X), X = a, big(_).", "p :- (big(X), X = a) & big(_).");
}

#[test]
fn chains_run_beside_each_other_and_are_divided_in_turn() {
    check("p :- big(X), big(X), big(Y), big(Y).", "p :- (big(X), big(X)) & (big(Y), big(Y)).");
    check("p :- grounds(a, X), big(X), big(X), big(_).", "p :- (grounds(a, X), big(X) & big(X)) & big(_).");
}

#[test]
fn what_is_not_known_is_tested() {
    check("p(X) :- big(X, _), big(X, _).", "p(X) :- ( ground(X) => big(X, _) & big(X, _) ).");
    check("p(X, Y) :- big(X), big(Y).", "p(X, Y) :- ( indep(X, Y) => big(X) & big(Y) ).");
    check(
        "p(G, H, X, Y, Z) :- big(G-H, X), big(G-H, Y), big(Z).",
        "p(G, H, X, Y, Z) :- ( ground([G, H]), indep(X, [Y, Z]), indep(Y, Z) => big(G-H, X) & big(G-H, Y) & big(Z) ).",
    );
}

#[test]
fn the_query_and_mode_declarations_drop_tests() {
    let (plain, parallel) = ("p(G, X, Y) :- big(G, X), big(G, Y).", "p(G, X, Y) :- big(G, X) & big(G, Y).");
    check_for(Some("numlist(1, 9, L), p(L, _, _)"), plain, parallel);
    for declaration in
        [":- mode p(+, -, -).", ":- mode(p(+, ?, -)).", ":- mode q(+), p(+G, -X, -Y).", "main :- p(a, _, _)."]
    {
        check(&format!("{declaration} {plain}"), &format!("{declaration} {parallel}"));
    }
    check_for(Some("p(a, X, f(X))"), plain, "p(G, X, Y) :- ( indep(X, Y) => big(G, X) & big(G, Y) ).");
    check_for(Some("p(_, _, _)"), plain, plain);
    check_for(Some("maplist(p(a), [1, 2], _)"), plain, parallel);
}

#[test]
fn a_free_result_keeps_its_parts_apart() {
    let map = "m([], []). m([X|Xs], [Y|Ys]) :- big(X, Y), m(Xs, Ys).";
    check_for(Some("m([a], _)"), map, &map.replace("Y), m", "Y) & m"));
}

#[test]
fn aliases_are_followed_through_calls_and_branches() {
    check(
        "p :- same(X, Y), big(X), big(Y). same(Z, Z).",
        "p :- same(X, Y), ( indep(X, Y) => big(X) & big(Y) ). same(Z, Z).",
    );
    check(
        "p :- ( X = a ; true ), big(X), big(X).",
        "p :- ( X = a ; true ), ( ground(X) => big(X) & big(X) ).",
    );
    check("p :- \\+ \\+ X = Y, big(X), big(Y).", "p :- \\+ \\+ X = Y, big(X) & big(Y).");
}

#[test]
fn it_looks_inside_control_and_meta_calls() {
    check(
        "p(N) :- ( big(_), big(_) -> big(_), big(_) ; N > 0, !, big(N), big(N) ; \\+ ( big(_), big(_) ) ).",
        "p(N) :- ( big(_) & big(_) -> big(_) & big(_) ; N > 0, !, big(N) & big(N) ; \\+ ( big(_) & big(_) ) ).",
    );
    check("p(L) :- findall(X-Y, (big(X), big(Y)), L).", "p(L) :- findall(X-Y, (big(X) & big(Y)), L).");
    check("p :- ( big(_), ! -> true ; true ), big(_).", "p :- ( big(_), ! -> true ; true ) & big(_).");
    check("p => big(_), big(_).", "p => big(_) & big(_).");
}

#[test]
fn comments_and_layout_are_kept() {
    check(
        "p :- % a, b\n    big(',') /* , */ , % é, \n    big(0',),big(\"a,b\")\n  , (big(_)).",
        "p :- % a, b\n    big(',') /* , */ & % é, \n    big(0',) & big(\"a,b\")\n  & (big(_)).",
    );
    check(
        "\u{feff}#!x\r\np(X) :-\r\n big(X),\r\n big(X)\r\n.",
        "\u{feff}#!x\r\np(X) :-\r\n ( ground(X) => big(X) &\r\n big(X) )\r\n.",
    );
    check("p :- big(_), (big(X), big(X)).", "p :- big(_) & (big(X), big(X)).");
    check("p :- oops oops. q :- big(_), big(_).", "p :- oops oops. q :- big(_) & big(_).");
    let operator = ":- op(990, xfx, to). X to Y :- big(X, Y).";
    check(&format!("{operator} p :- a to b, c to d."), &format!("{operator} p :- (a to b) & (c to d)."));
}

#[test]
fn each_conjunction_that_is_left_alone_has_its_reason() {
    use Verdict::*;
    left_alone("p :- big(X), big(X).", Dependent, "big/1 waits for big/1, because X is unbound until then.");
    left_alone("p :- big(_), nl, big(_).", Effect, "nl/0 has an effect, which must happen in order.");
    left_alone(
        "p :- big(_), noisy(_).",
        Effect,
        "print/1, which noisy/1 calls, has an effect, which must happen in order.",
    );
    left_alone(
        "p :- big(_), _ is random(9), big(_).",
        Effect,
        "random/1, which is/2 calls, has an effect, which must happen in order.",
    );
    left_alone(
        "p :- big(_), maplist(noisy, _).",
        Effect,
        "print/1, which maplist/2 calls, has an effect, which must happen in order.",
    );
    left_alone(
        "p :- big(_), d, big(_). :- dynamic d/0.",
        Effect,
        "d/0 is dynamic, tabled or multifile, so its answers can change.",
    );
    let cut = "A cut must see the goals to its left finish, and those to its right wait for it.";
    left_alone("p :- big(_), !, big(_).", Cut, cut);
    left_alone("p :- big(_), ( true -> ! ; big(_) ).", Cut, cut);
    left_alone("p :- s(_), big(_). s(1).", Small, "Only big/1 is large enough to be a parallel goal.");
    left_alone("p(X) :- X > 1, X < 3.", Small, "These goals are too small to gain from running in parallel.");
    left_alone("p :- big(_), other.", Unknown, "other/0 is not defined here, so it may have effects.");
    left_alone(
        "p(G) :- big(_), call(G).",
        Unknown,
        "What call/1 calls is not known yet, so it may have effects.",
    );
    left_alone("p --> big, big.", Unsupported, "A grammar rule passes its input from each part to the next.");
    let inspected = "The program reads or expands its own clauses, so they stay as they are.";
    left_alone("p :- big(_), big(_). solve(G) :- clause(G, _).", Unsupported, inspected);
    left_alone(
        ":- op(0, xfy, &). p :- big(_), big(_).",
        Unsupported,
        "The program has changed the operator & or =>.",
    );
    left_alone(
        "p(X) :- big(X), big(X). ground(_).",
        Dependent,
        "big/1 waits for big/1, because they may share X.",
    );
}

#[test]
fn decisions_have_their_places() {
    let text = format!("% é\np :-\n    'é' = _, big(A), big(B),\n    big(A, B).{PRELUDE}");
    let decisions = annotate(&text, None).decisions;
    let places: Vec<_> =
        decisions.iter().map(|d| (d.line, d.column, &text[d.from..d.to], d.parallel)).collect();
    assert_eq!(places[..2], [(3, 14, "big(A), big(B)", true), (3, 22, "big(B),\n    big(A, B)", false)]);
}

#[test]
fn huge_clauses_are_handled() {
    let repeated =
        |count: usize, part: &dyn Fn(usize) -> String| (0..count).map(part).collect::<Vec<_>>().join(", ");
    let wide = format!("p :- {}.", repeated(2000, &|_| "big(a)".into()));
    assert!(annotate(&(wide + PRELUDE), None).edits.len() > 1900);
    let variables = repeated(300, &|number| format!("V{number}"));
    let crowded = format!("p({variables}) :- big(V299), big(V298), q({variables}). q({variables}).");
    assert_eq!(annotate(&(crowded + PRELUDE), None).edits, []);
    let deep = format!("p :- {}!{}, big(_).", "( big(_), ".repeat(5000), " ; true )".repeat(5000));
    assert_eq!(annotate(&(deep + PRELUDE), None).edits, []);
}

#[test]
fn plain_benchmarks_reach_the_speedup_of_those_annotated_by_hand() {
    for (name, goal) in [
        ("fib", "fib(13, _)"),
        ("tak", "tak(12, 8, 4, _)"),
        ("hanoi", "hanoi(8, a, b, c, _)"),
        ("quicksort", "shuffled(300, _L), quicksort(_L, _)"),
        ("matrix", "square(16, _M), product(_M, _M, _)"),
        ("deriv", "expression(1000, _E), d(_E, x, _)"),
    ] {
        let by_hand = benchmark(&format!("idra/{name}"));
        let plain = by_hand.replace(" & ", ", ");
        let ticks = |program: &str, auto_parallel| {
            let mut options = lockstep(8);
            options.auto_parallel = auto_parallel;
            let mut prolog = Prolog::new(NATIVE, options, program);
            assert_eq!((prolog.all(goal), prolog.diagnostics()), (vec!["true".to_owned()], vec![]));
            prolog.stats().virtual_time.unwrap() as f64
        };
        let hand = ticks(&by_hand, false);
        for automatic in [ticks(&annotate(&plain, None).text, false), ticks(&plain, true)] {
            assert!(hand / automatic >= 0.9, "{name}: {automatic} ticks against {hand}");
        }
        // Knowing the query, it needs no run-time test.
        assert!(!annotate(&plain, Some(goal)).text.contains("=>"), "{name}");
    }
}
