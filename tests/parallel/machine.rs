//! The sequential machine: memory, large clauses, the database and control.

use tandem::Backtracking::Seqback;
use tandem::events::{EventKind, Tracing};

use crate::harness::{Prolog, options, sequential, stressed};
use crate::{NATIVE, generator};

fn with_memory(megabytes: usize, program: &str) -> Prolog {
    let mut options = options(Seqback, 1, None);
    options.memory = megabytes << 20;
    Prolog::new(NATIVE, options, program)
}

const LISTS: &str = "
    count([], 0).
    count([_|T], N) :- count(T, M), N is M + 1.
    nest(0, z) :- !.
    nest(N, s(T)) :- M is N - 1, nest(M, T).";

#[test]
fn recursion_goes_a_million_deep() {
    let mut prolog = with_memory(256, LISTS);
    assert_eq!(prolog.all("length(_L, 1000000), count(_L, N)"), ["N = 1000000"]);
    let deep = "nest(1000000, _A), copy_term(_A, _B), _A = _B, _A == _B, assertz(kept(_A)), kept(_C), compare(O, _A, _C)";
    assert_eq!(prolog.all(deep), ["O = (=)"]);
}

#[test]
fn a_loop_that_makes_garbage_fits_a_small_budget() {
    let program = "
        loop(0, _) :- !.
        loop(N, f(X, _)) :- Y is N * 0.5, M is N - 1, bind(Z), loop(M, f([Y, Z], X)).
        bind(g(_)) :- !.
        bind(h).
        tree(N, N) :- N < 2, !.
        tree(N, F) :- A is N - 1, B is N - 2, tree(A, X), tree(B, Y), F is X + Y.";
    let mut prolog = with_memory(4, program);
    assert_eq!(prolog.all("loop(1000000, _)"), ["true"]);
    assert!(prolog.stats().collections > 10);
    assert_eq!(prolog.all("tree(27, F)"), ["F = 196418"]);
    assert!(prolog.stats().peak_bytes < 1 << 20);
}

#[test]
fn running_out_of_any_stack_is_a_catchable_error_and_frees_the_memory() {
    let program = format!(
        "{LISTS}
        environments :- environments, true(_).
        true(_).
        choices :- choices.
        choices.
        heap(L) :- heap([x|L]), L = [].
        answers :- findall(f(X), between(1, inf, X), _).
        clauses :- between(1, inf, X), assertz(stored(X)), fail."
    );
    let mut prolog = with_memory(16, &program);
    for goal in
        ["environments", "choices", "heap([])", "answers", "length(_, 100000000)", "functor(_, f, 16000000)"]
    {
        let afterwards = "length(_L, 100000), count(_L, N)";
        let caught = format!("catch({goal}, error(resource_error(_), _), true), {afterwards}");
        assert_eq!(prolog.all(&caught), ["N = 100000"], "{goal}");
        assert!(prolog.all(goal)[0].starts_with("error"), "{goal}");
        assert_eq!(prolog.all(afterwards), ["N = 100000"], "{goal}");
    }
    assert_eq!(prolog.all("catch(clauses, error(resource_error(_), _), true), abolish(stored/1)"), ["true"]);
    assert_eq!(prolog.all("length(_L, 100000), count(_L, N)"), ["N = 100000"]);
}

const CHURN: &str = "
    :- dynamic([rule/1, item/1]).
    rule(0).
    loop(0) :- !.
    loop(N) :- rule(_), retract((rule(_) :- _)), assertz((rule(X) :- X is N + 1)), M is N - 1, loop(M).
    work(0) :- !.
    work(N) :- M is N - 1, work(M).";

#[test]
fn retracted_clauses_are_freed_while_the_query_runs() {
    assert_eq!(with_memory(8, CHURN).all("loop(100000), rule(X)"), ["X = 2"]);
}

#[test]
fn retracted_clauses_are_freed_within_a_parallel_conjunction() {
    let mut options = options(Seqback, 2, Some(1));
    options.memory = 8 << 20;
    let mut prolog = Prolog::new(NATIVE, options, CHURN);
    for goal in
        ["loop(40000) & work(99)", "work(99) & loop(40000)", "work(99) & member(_, [a, b]), loop(40000)"]
    {
        assert_eq!(prolog.all(&format!("{goal}, rule(X), !")), ["X = 2"], "{goal}");
        assert!(prolog.stats().steals > 0, "{goal}");
    }
}

#[test]
fn no_goal_frees_the_clauses_that_another_is_searching() {
    let fill =
        "retractall(item(_)), loop(2), forall(member(I, [1, 2, 3]), assertz((item(Y) :- work(3), Y = I)))";
    let empty = "retractall(item(_)), loop(20)";
    for mut prolog in crate::schedules(Seqback, 2, CHURN) {
        for search in [
            format!("{fill}, (work(30) & item(X)), {empty}"),
            format!("{fill}, item(X), (work(30) & ({empty}))"),
            format!("work(30) & ({fill}, item(X)), {empty}"),
            format!("work(30) & ({fill}, item(X)) & ({empty})"),
        ] {
            assert_eq!(prolog.all(&format!("findall(X, ({search}), L)")), ["L = [1, 2, 3]"], "{search}");
        }
    }
}

#[test]
fn a_search_sees_the_clauses_as_they_were_when_it_began() {
    let facts: String = (1..=20).map(|n| format!("n({}, {n}). ", n % 2)).collect();
    let mut prolog = Prolog::new(NATIVE, stressed(sequential()), &format!(":- dynamic(n/2). {facts}"));
    let changing = "findall(X, (n(1, X), retractall(n(_, _)), assertz(n(1, new)), asserta(n(1, new))), L)";
    assert_eq!(prolog.all(changing), ["L = [1, 3, 5, 7, 9, 11, 13, 15, 17, 19]"]);
    assert_eq!(prolog.all("findall(X, n(_, X), L)"), ["L = [new, new]"]);
    assert_eq!(
        prolog.all("assertz((r(X) :- retractall(r(_)), member(X, [a, b]))), r(Y)"),
        ["Y = a", "Y = b"]
    );
}

#[test]
fn clauses_of_any_size_run() {
    let chain =
        |length: usize| (0..length).map(|n| format!("succ(X{n}, X{})", n + 1)).collect::<Vec<_>>().join(", ");
    let variables = |count: usize| (0..count).map(|n| format!("X{n}")).collect::<Vec<_>>().join(", ");
    let program = format!(
        "wide(L) :- X0 = 0, {}, garbage_collect, sum_list([{}], L).
        long(X0, X6000) :- {}.
        shared([{3}], [{3}]).
        nested(X) :- {4}member(X, [a, b]), !{5}.
        nested(c).
        sum(X) :- X is {6}.",
        chain(100),
        variables(101),
        chain(6000),
        variables(6000),
        "(fail ; true, ".repeat(300),
        ")".repeat(300),
        ["1"; 5000].join(" + ")
    );
    let mut prolog = Prolog::new(NATIVE, stressed(sequential()), &program);
    assert_eq!(prolog.all("wide(A), long(0, B), nested(C), sum(D)"), ["A = 5050, B = 6000, C = a, D = 5000"]);
    assert_eq!(prolog.all("numlist(1, 6000, _L), shared(_L, _M), last(_M, X)"), ["X = 6000"]);
}

#[test]
fn cyclic_terms_unify_compare_and_copy() {
    let mut prolog = with_memory(4, "");
    let cycles =
        "_X = f(_X, a), _Y = f(f(_Y, a), a), _X = _Y, _X == _Y, copy_term(_X, _Z), _Z == _X, ground(_X)";
    assert_eq!(prolog.all(cycles), ["true"]);
    assert_eq!(
        prolog.all("_X = f(_X), catch(assertz(p(_X)), error(E, _), true)"),
        ["E = representation_error(acyclic_term)"]
    );
    for endless in ["_G = call(_G), _G", "_G = (true, _G), _G", "_G = m:_G, _G"] {
        assert!(
            prolog.bounded(endless, 1, 20_000).is_none_or(|lines| lines[0].starts_with("error")),
            "{endless}"
        );
    }
}

#[test]
fn indexing_leaves_no_needless_choice_point() {
    let program = "
        second(_, [], empty). second(_, [_|_], list).
        sign(X, Y, low) :- X =< Y. sign(X, Y, high) :- Y < X.
        fib(0, 0). fib(1, 1). fib(N, big) :- N > 1.
        boxed(1.5, a). boxed(\"text\", b). boxed(100000000000000000000, c). boxed(2.5, d).";
    let mut prolog = with_memory(8, program);
    for goal in
        ["second(a, [], _)", "sign(1, 1, _)", "fib(0, _)", "fib(1, _)", "boxed(1.5, a)", "boxed(\"text\", b)"]
    {
        prolog.engine.start_query(goal).unwrap();
        let step =
            std::iter::repeat_with(|| prolog.engine.step(100.0)).find(|step| *step != tandem::Step::Running);
        assert!(matches!(step, Some(tandem::Step::Answer(answer)) if !answer.more), "{goal}");
    }
    assert_eq!(
        prolog.all("sign(1.0, 1, A), sign(1 + 1, 1, B), boxed(100000000000000000000, C)"),
        ["A = low, B = high, C = c"]
    );
}

#[test]
fn only_a_running_catch_catches() {
    let mut prolog = with_memory(8, "");
    assert_eq!(
        prolog.all("catch((catch(member(_X, [1, 2]), _, write(inner)), throw(a)), B, true)"),
        ["B = a"]
    );
    assert_eq!(
        prolog.all("catch((member(X, [1, 2]), (X > 1 -> throw(a) ; true)), B, true), B == a"),
        ["B = a"]
    );
    assert_eq!(
        prolog.all("findall(X, (member(X, [1, 2]), catch(findall(_, throw(a), _), a, true)), L)"),
        ["L = [1, 2]"]
    );
}

/// The compiler, against an interpreter that shares none of its register allocation, indexing or inlining.
#[test]
fn compiled_clauses_agree_with_interpreted_ones() {
    for seed in 0..100 {
        let program = generator::program(seed, generator::Style::Ordered);
        let mut interpreted = String::new();
        for line in program.lines().filter(|line| !line.starts_with('p') || line.starts_with("pair")) {
            interpreted += &format!("{line}\n");
        }
        // Each predicate becomes one disjunction, built at run time, so that its cuts reach the other clauses.
        for name in (0..generator::PREDICATES).map(|predicate| format!("p{predicate}(")) {
            let clauses =
                program.lines().filter(|line| line.starts_with(&name)).enumerate().map(|(number, line)| {
                    let line = line.replace('V', &format!("V{number}_"));
                    format!("Head = {}", line.trim_end_matches('.').replace(" :- ", ", "))
                });
            let body = clauses.collect::<Vec<_>>().join(" ; ");
            interpreted +=
                &format!("{name}A, B, C) :- Head = {name}A, B, C), Body = ({body}), call(Body).\n");
        }
        let mut compiled = Prolog::new(NATIVE, stressed(sequential()), &program);
        let mut reference = Prolog::new(NATIVE, sequential(), &interpreted);
        for goal in (0..generator::PREDICATES).map(generator::query) {
            if let Some(expected) = reference.bounded(&goal, usize::MAX, 50_000) {
                assert_eq!(compiled.all(&goal), expected, "program {seed}\n{program}\n?- {goal}.");
            }
        }
    }
}

#[test]
fn tracing_ports_changes_no_answer() {
    let program = "
        p(1, a). p(2, a). p(3, b).
        q(L) :- bagof(X, (p(X, a) ; X = 0), L).
        r(X) :- ( p(X, a), X > 1, ! ; X = none ).
        r(never).
        s(X) :- ( fail => true & true ; X = else ).";
    let mut options = options(Seqback, 1, Some(0));
    options.tracing = Tracing::All;
    let mut prolog = Prolog::new(NATIVE, options, program);
    assert_eq!(prolog.all("q(L), r(X), s(Y)"), ["L = [1, 2, 0], X = 2, Y = else"]);
    let events = prolog.engine.take_events();
    let count =
        |is_wanted: fn(&EventKind) -> bool| events.iter().filter(|event| is_wanted(&event.kind)).count();
    assert_eq!(count(|kind| matches!(kind, EventKind::Alternative { .. })), 1);
    assert_eq!(count(|kind| matches!(kind, EventKind::Cut { .. })), 1);
    assert_eq!(count(|kind| matches!(kind, EventKind::Unmet { .. })), 1);
}

#[test]
fn a_search_outlives_the_table_in_which_it_began() {
    let facts: String = (1..=20).map(|n| format!("n({}, {n}). ", n % 2)).collect();
    // Searching often enough gives the predicate a table.
    let program = format!(":- dynamic(n/2). {facts} settle :- forall(between(1, 99, _), \\+ n(2, _)).");
    let odd = ["L = [1, 3, 5, 7, 9, 11, 13, 15, 17, 19]"];
    for change in
        ["true", "assertz(n(1, new))", "asserta(n(1, new))", "retractall(n(_, 7))", "retractall(n(_, _))"]
    {
        for (search, afterwards) in
            [("n(1, X)", "true"), ("n(1, X)", "settle"), ("clause(n(1, X), true)", "settle")]
        {
            let goal = format!("settle, findall(X, ({search}, {change}, {afterwards}), L)");
            assert_eq!(Prolog::new(NATIVE, stressed(sequential()), &program).all(&goal), odd, "{goal}");
        }
    }
}

#[test]
fn a_table_finds_what_the_clause_store_finds() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..40 {
        let values = ["a", "b", "c", "1", "2.5", "f(a)", "f(b)", "[a]", "\"s\"", "_"];
        let kinds = if random.bool() { 4 } else { random.usize(2..=values.len()) };
        let mut row = |kinds: usize| [(); 3].map(|()| values[random.usize(..kinds)]).join(", ");
        let facts: String = (0..30).map(|n| format!("n({}, {n}). ", row(kinds))).collect();
        let mut prolog = Prolog::new(NATIVE, sequential(), &format!(":- dynamic(n/4). {facts}"));
        for _ in 0..10 {
            let search = format!("findall(N, n({}, N), L)", row(values.len()).replacen("a,", "_,", 1));
            let in_store =
                prolog.all(&format!("assertz(n(a, a, a, x)), retract(n(_, _, _, x)), !, {search}"));
            assert_eq!(
                prolog.all(&format!("forall(between(1, 99, _), \\+ n(_, _, _, x)), {search}")),
                in_store
            );
        }
    }
}

#[test]
fn arg_in_the_middle_of_a_clause_can_still_enumerate() {
    let program = "
        at(I, T, r(I, A, K)) :- K is 2 + 3, arg(I, T, A), nonvar(K).
        kept(I, T, R) :- member(K, [k]), arg(I, T, A), garbage_collect, R = K-A.
        first(I, T, A) :- arg(I, T, A), A > 1, !.
        matching(I, T) :- ( arg(I, T, g(_)) -> true ; I = none ).";
    let mut prolog = Prolog::new(NATIVE, stressed(sequential()), program);
    assert_eq!(prolog.all("at(_, f(a, b), R)"), ["R = r(1, a, 5)", "R = r(2, b, 5)"]);
    assert_eq!(prolog.all("kept(_, f(a, b), R)"), ["R = k-a", "R = k-b"]);
    assert_eq!(prolog.all("first(I, f(1, 2, 3), A)"), ["I = 2, A = 2"]);
    assert_eq!(prolog.all("matching(I, f(a, g(1), g(2))), matching(J, f(a))"), ["I = 2, J = none"]);
    assert_eq!(
        prolog.all("member(I, [0, 1, 2, 3]), at(I, [a|b], r(_, A, _))"),
        ["I = 1, A = a", "I = 2, A = b"]
    );
    assert_eq!(prolog.all("catch(at(x, f(a), _), error(E, _), true)"), ["E = type_error(integer, x)"]);
    assert_eq!(prolog.all("catch(at(1, a, _), error(E, _), true)"), ["E = type_error(compound, a)"]);
}
