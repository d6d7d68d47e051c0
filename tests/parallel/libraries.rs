//! Random parallel conjunctions of library predicates behave as they do in sequence. A built-in that hid an effect
//! would run early, twice or not at all, and change an answer, the output or the state that is left.

use fastrand::Rng;
use tandem::Backtracking::{Parback, Seqback};

use super::NATIVE;
use super::harness::{Prolog, options, sequential, stressed};
use super::setups::seeds;

const PROGRAM: &str = "
    :- dynamic fact/1.
    :- table reach/1.
    reach(0).
    reach(N) :- reach(M), fact(N), N > M.
    portray(noted(X)) :- assertz(fact(X)), write(noted).
    busy(N) :- ( N =:= 0 -> true ; M is N - 1, busy(M) ).
    reset :-
        retractall(fact(_)), assertz(fact(1)), abolish_all_tables, nb_setval(k, 0), set_flag(f, 0), reset_gensym,
        forall(recorded(r, _, R), erase(R)), set_random(seed(1)), op(0, xfx, beside), set_prolog_flag(own, 0).
    state([Facts, K, F, G, R]) :- findall(X, fact(X), Facts), nb_getval(k, K), get_flag(f, F), gensym(g, G), random(R).
";

/// `V` is the goal's own variable. Those without effects may have several answers.
const PURE: &[&str] = &[
    "sub_atom(abc, _, 2, _, V)",
    "string_concat(V, _, \"ab\")",
    "split_string(\"a b\", \" \", \"\", V)",
    "atomic_list_concat(V, -, 'a-b')",
    "char_type(V, to_lower(a))",
    "member(_V, [1, 2]), V is _V rdiv 3 + 1r7",
    "V is rationalize(0.25)",
    "term_hash(f(a), V)",
    "unifiable(f(_V), f(1), [_ = V])",
    "nth1(V, [a, b], _)",
    "select(V, [1, 2], _)",
    "predsort(compare, [b, a], V)",
    "foldl([_A, _B, _C]>>plus(_A, _B, _C), [1, 2], 0, V)",
    "list_to_assoc([a-1, b-2], _V), gen_assoc(V, _V, _)",
    "list_to_heap([2-a, 1-b], _V), min_of_heap(_V, _, V)",
    "transitive_closure([a-[b], b-[]], V)",
    "aggregate_all(max(_V), member(_V, [1, 3]), V)",
    "order_by([desc(V)], member(V, [1, 2]))",
    "phrase(integer(V), `12`)",
    "V in 1..3, V #\\= 2, labeling([max(V)], [V])",
    "dif(V, 1), freeze(V, V < 3), between(1, 3, V)",
];

/// These have one answer, so that their order in a parallel run is defined.
const EFFECTS: &[&str] = &[
    "assertz(fact(2)), V = 1",
    "findall(_V, fact(_V), V)",
    "aggregate_all(count, reach(_), V)",
    "abolish_all_tables, V = 1",
    "format(\"~w~t~4|~n\", [a]), V = 1",
    "format(\"~@~n\", [assertz(fact(3))]), V = 1",
    "format(atom(V), \"~p\", [noted(4)])",
    "print(noted(5)), nl, V = 1",
    "with_output_to(string(V), portray_clause(a))",
    "nb_getval(k, V), succ(V, _V), nb_setval(k, _V)",
    "flag(f, V, V + 1)",
    "gensym(g, V)",
    "b_getval(k, V), succ(V, _V), b_setval(k, _V)",
    "_V = c(0), setarg(1, _V, 1), arg(1, _V, V)",
    "setup_call_cleanup(true, V = 1, assertz(fact(6)))",
    "freeze(V, assertz(fact(7))), V = 1",
    "recordz(r, x), aggregate_all(count, recorded(r, _), V)",
    "random_between(1, 1000, V)",
    "V is random(1000)",
    "random_permutation([1, 2, 3], V)",
    "findall(_V, findnsols(2, _A, between(1, 5, _A), _V), V)",
    "findall(_V, limit(2, distinct(member(_V, [1, 1, 2, 3]))), V)",
    "op(700, xfx, beside), V = 1",
    "term_to_atom(beside(a, b), V)",
    "current_prolog_flag(own, V), set_prolog_flag(own, 1)",
];

fn query(random: &mut Rng) -> String {
    let goals: Vec<String> = (0..random.usize(2..5))
        .map(|slot| {
            let goals = if random.u8(..3) == 0 { PURE } else { EFFECTS };
            let own = |goal: String, name| goal.replace(name, &format!("{name}{slot}"));
            let goal =
                ["V", "_A", "_B", "_C"].into_iter().fold(goals[random.usize(..goals.len())].to_owned(), own);
            format!("( busy({}), {goal} )", [0, 20, 400][random.usize(..3)])
        })
        .collect();
    goals.join(" & ")
}

#[test]
fn conjunctions_of_library_goals_mean_what_they_mean_in_sequence() {
    // Separate queries, so that setting up is not among the changes that the query under test may make.
    let run = |prolog: &mut Prolog, goal: &str| {
        prolog.all("reset");
        let (lines, steals) = (prolog.all(goal), prolog.stats().steals);
        ([lines, prolog.all("state(S)")].concat(), steals)
    };
    let mut reference = Prolog::new(NATIVE, sequential(), PROGRAM);
    let setups =
        [(Seqback, Some(1)), (Seqback, Some(2)), (Seqback, None), (Parback, Some(3)), (Parback, None)];
    let mut engines = setups
        .map(|(policy, seed)| (policy, Prolog::new(NATIVE, stressed(options(policy, 3, seed)), PROGRAM)));
    let mut steals = 0;
    for seed in seeds(150) {
        let goal = query(&mut Rng::with_seed(seed));
        let (expected, _) = run(&mut reference, &goal);
        assert!(!expected.iter().any(|line| line.starts_with("error")), "{goal}: {expected:?}");
        for (policy, prolog) in &mut engines {
            let ((mut found, stolen), mut expected) = (run(prolog, &goal), expected.clone());
            if *policy == Parback {
                found.sort();
                expected.sort();
            }
            assert_eq!(found, expected, "seed {seed}, {policy:?}\n?- {goal}.");
            steals += stolen;
        }
    }
    assert!(steals > 100, "only {steals} goals were stolen");
}
