//! Random small constraint problems against brute force, on one agent and on several.

use fastrand::Rng;
use tandem::Backtracking::Parback;

use super::NATIVE;
use super::harness::{Prolog, options, sequential, stressed};
use super::problems::Problem;
use super::setups::{check_everywhere, check_stoppable, cramped, seeds};

const PROBLEMS_EACH: usize = 12;

fn answers(name: &str, solutions: &[Vec<i128>]) -> Vec<String> {
    solutions.iter().map(|solution| format!("{name} = {solution:?}")).collect()
}

/// Each order of posting, unifying and labeling takes other paths through the propagators.
#[test]
fn random_problems_have_the_solutions_that_brute_force_finds() {
    let (mut prolog, mut solved) = (Prolog::new(NATIVE, sequential(), ""), 0);
    let problems = seeds(2500);
    for seed in problems.clone() {
        let mut random = Rng::with_seed(seed);
        let problem = Problem::random(&mut random);
        let (goal, solutions) = (problem.goal(&mut random), problem.solutions());
        let (mut found, mut expected) = (prolog.all(&goal), answers("Xs", &solutions));
        found.sort();
        expected.sort();
        assert_eq!(found, expected, "seed {seed}\n?- {goal}.");
        solved += usize::from(!solutions.is_empty());
    }
    assert!(solved * 3 > problems.count(), "only {solved} problems had a solution");
}

#[test]
fn random_problems_are_solved_alike_by_several_agents() {
    let mut steals = 0;
    for seed in seeds(6) {
        let mut random = Rng::with_seed(seed);
        let (mut program, mut solutions) = (String::new(), Vec::new());
        while solutions.len() < PROBLEMS_EACH {
            let problem = Problem::random(&mut random);
            let found = problem.solutions();
            if found.len() <= 12 {
                let number = solutions.len();
                program += &format!("posted{number}(Xs) :- {}.\n", problem.posting(&mut random));
                program += &format!("solved{number}(Xs) :- {}.\n", problem.goal(&mut random));
                solutions.push(found);
            }
        }
        let mut cases = Vec::new();
        for (a, b) in (0..PROBLEMS_EACH).map(|a| (a, (a + 1) % PROBLEMS_EACH)) {
            let (first, second) = (answers("A", &solutions[a]), answers("B", &solutions[b]));
            let both: Vec<String> =
                first.iter().flat_map(|x| second.iter().map(move |y| format!("{x}, {y}"))).collect();
            let twice = [both.clone(), both.clone()].concat();
            let (open_a, open_b) = (format!("posted{a}(A), between(1, 2, _)"), format!("posted{b}(B)"));
            cases.extend([
                (format!("solved{a}(A) & solved{b}(B)"), both.clone()),
                // The goals change stores that are older than they are.
                (format!("posted{a}(A), posted{b}(B), ( label(A) & labeling([ff, down], B) )"), both),
                // Their answers, which may be memoed, carry constraints.
                (format!("( ({open_a}) & {open_b} ), label(B), label(A)"), twice),
                // Goals that constraints link are dependent.
                (
                    format!("posted{a}(A), A = [_X, _Y|_Zs], ( indomain(_X) & indomain(_Y) & label(_Zs) )"),
                    first,
                ),
            ]);
        }
        steals += check_everywhere(seed, &program, &cases);
    }
    assert!(steals > 0);
}

#[test]
fn the_best_solutions_come_first() {
    let mut prolog = Prolog::new(NATIVE, sequential(), "");
    for seed in seeds(150) {
        let mut random = Rng::with_seed(seed);
        let problem = Problem::random(&mut random);
        let mut solutions = problem.solutions();
        solutions.sort_by_key(|xs| (xs[0] - 2 * xs[1], -xs[2]));
        let search = "Xs = [_X, _Y, _Z|_], labeling([min(_X - 2 * _Y), max(_Z)], Xs)";
        let goal = format!("{}, {search}", problem.posting(&mut random));
        assert_eq!(prolog.all(&goal), answers("Xs", &solutions), "seed {seed}\n?- {goal}.");
    }
}

/// The goals that an answer shows mean what the store means.
#[test]
fn residual_goals_restore_the_problem() {
    let mut prolog = Prolog::new(NATIVE, sequential(), "");
    for seed in seeds(500) {
        let mut random = Rng::with_seed(seed);
        let problem = Problem::random(&mut random);
        let restore = "copy_term(Xs, _Copy, _Goals), maplist(call, _Goals), label(_Copy)";
        let goal = format!("findall(_Copy, ( {}, {restore} ), All)", problem.posting(&mut random));
        assert_eq!(
            prolog.all(&goal),
            [format!("All = {:?}", problem.solutions())],
            "seed {seed}\n?- {goal}."
        );
    }
}

/// Every value that `all_distinct/1` leaves is part of a solution.
#[test]
fn all_distinct_leaves_no_useless_value() {
    let program = "
        supported(Xs, X) :- fd_size(X, Size), aggregate_all(count, ( indomain(X), once(label(Xs)) ), Size).
        tight(Xs, Domains) :- maplist(in, Xs, Domains), ( all_distinct(Xs) -> maplist(supported(Xs), Xs) ; true ).
    ";
    let mut prolog = Prolog::new(NATIVE, sequential(), program);
    for seed in seeds(200) {
        let mut random = Rng::with_seed(seed);
        let count = random.usize(3..8);
        let mut domain = || {
            (0..random.usize(2..5))
                .map(|_| random.usize(..=count).to_string())
                .collect::<Vec<_>>()
                .join("\\/")
        };
        let goal = format!("tight(_, [{}])", (0..count).map(|_| domain()).collect::<Vec<_>>().join(", "));
        assert_eq!(prolog.all(&goal), ["true"], "{goal}");
    }
}

/// However its variables are bound, `dif/2` fails at the very binding that makes its terms identical.
#[test]
fn dif_fails_exactly_when_its_terms_become_identical() {
    fn term(random: &mut Rng, depth: usize) -> String {
        match random.usize(..6) {
            0..2 if depth > 0 => format!("f({}, {})", term(random, depth - 1), term(random, depth - 1)),
            0 => "a".into(),
            _ => format!("_V{}", random.usize(..4)),
        }
    }
    let mut prolog = Prolog::new(
        NATIVE,
        sequential(),
        "steps(Steps, N) :- append(Done, _, Steps), maplist(call, Done), length(Done, N).",
    );
    let mut refusals = 0;
    for seed in seeds(400) {
        let random = &mut Rng::with_seed(seed);
        let [x, y] = [(); 2].map(|()| format!("f({}, {})", term(random, 1), term(random, 1)));
        let steps: Vec<String> =
            (0..6).map(|_| format!("_V{} = {}", random.usize(..4), term(random, 1))).collect();
        let steps = format!("steps([{}], _N)", steps.join(", "));
        let expected = prolog.all(&format!("findall(_N, ( {steps}, {x} \\== {y} ), Ns)"));
        assert_eq!(
            prolog.all(&format!("findall(_N, ( dif({x}, {y}), {steps} ), Ns)")),
            expected,
            "{x}, {y}, {steps}"
        );
        refusals += usize::from(prolog.all(&format!("findall(_N, {steps}, Ns)")) != expected);
    }
    assert!(refusals > 20, "only {refusals} sequences made the terms identical");
}

#[test]
fn coroutines_wake_in_parallel_goals_as_in_sequence() {
    let program = "
        pick(X) :- numlist(1, 300, L), sum_list(L, _), member(X, [a, b, c]).
        other_than(X, Y) :- member(Y, [a, b]), dif(X, Y).
    ";
    let case = |goal: &str, answers: &[&str]| {
        (goal.to_owned(), answers.iter().map(|&answer| answer.into()).collect())
    };
    let cases = [
        case("dif(X, Y), dif(X, c), dif(Y, c), ( pick(X) & pick(Y) )", &["X = a, Y = b", "X = b, Y = a"]),
        case("freeze(X, Y = X), ( pick(X) & pick(Y) )", &["X = a, Y = a", "X = b, Y = b", "X = c, Y = c"]),
        case("( pick(c) & other_than(X, _) ), pick(X)", &["X = a", "X = b", "X = c", "X = c"]),
        case("pick(a) & other_than(X, _)", &["dif(X, a)", "dif(X, b)"]),
        case(
            "when(ground(_X), write(_X)), with_output_to(atom(A), \\+ ( ( member(_, [1, 2]) & pick(_X) ), fail )), _X = ''",
            &["A = abcabc"],
        ),
    ];
    seeds(6).for_each(|seed| _ = check_everywhere(seed, program, &cases));
}

#[test]
fn a_goal_wakes_before_the_next_unification_however_that_is_run() {
    let program = "
        sees(X, Y, Seen) :- freeze(X, ( var(Y) -> Seen = early ; Seen = late )).
        sequence(X, Y) :- X = a, Y = b.
        after_head(a, Y) :- Y = b.
        head(a, b).
        lists(X, Y) :- X = [_|_], Y = [b|_].
        compounds(X, Y) :- X = f(g(_)), f(Y) = f(g(_)).
        number(X, Y) :- X = a, Y is 1.
        condition(X, Y) :- ( X = a, Y = b -> true ; fail ).
        retried(X, Y) :- X = a, Y = b, fail.
        retried(X, Y) :- X = a, Y = b.
        between_goals(X, Y) :- ( X = a ) & ( Y = b ).
        before_fork(X, Y) :- X = a, ( Y = b & true ).
        after_join(X, Y) :- ( true & X = a ), Y = b.
        last_goal(X, Y) :- true & ( X = a, Y = b, \\+ \\+ \\+ \\+ true ).
        unmet(X, Y) :- ( fail => X = a & Y = b ).
        called(X, Y) :- Goal = ( X = a, Y = b ), call(Goal).
    ";
    let names = "head sequence after_head lists compounds number condition retried between_goals before_fork \
        after_join last_goal unmet called";
    let case = |name| {
        let seen = if name == "head" { "late" } else { "early" };
        (format!("sees(_X, _Y, S), {name}(_X, _Y)"), vec![format!("S = {seen}")])
    };
    let cases: Vec<_> = names.split_whitespace().map(case).collect();
    let mut plain = Prolog::new(NATIVE, sequential(), program);
    cases.iter().for_each(|(goal, expected)| assert_eq!(&plain.all(goal), expected, "{goal}"));
    check_everywhere(0, program, &cases);
}

#[test]
fn answers_show_what_is_still_constrained() {
    let mut prolog = Prolog::new(NATIVE, stressed(options(Parback, 2, Some(0))), "");
    for (goal, answer) in [
        ("X #> 3, X #\\= 6", "X in 4..5\\/7..sup"),
        ("X #= Y", "X = Y, X in inf..sup"),
        ("X #= Y + 2", "X#=Y+2"),
        ("X #> Y", "Y#<X"),
        ("X + 2 * Y #>= 3", "X+2*Y#>=3"),
        ("X #\\= Y - 1", "X#\\=Y-1"),
        ("X #= Y * (Z + 1)", "Y*_A#=X, Z#=_A-1"),
        ("[X, Y] ins 1..3, all_distinct([X, Y])", "X in 1..3, all_distinct([X, Y]), Y in 1..3"),
        ("X #= 3 #<==> B", "X#=3#<==>B, B in 0..1"),
        ("L = [_], L ins 0..1", "L = [_A], _A in 0..1"),
        ("dif(f(X, Y), f(1, 2)), X = 1", "X = 1, dif(Y, 2)"),
        ("freeze(X, (a, b)), when(?=(X, Y), c)", "freeze(X, (a, b)), when(?=(X, Y), c)"),
        ("put_attr(X, colour, red)", "put_attr(X, colour, red)"),
    ] {
        assert_eq!(prolog.all(goal), [answer]);
    }
}

#[test]
fn endless_propagation_can_be_stopped_and_ends_in_a_resource_error() {
    for goal in [
        "X in 0..1000000000000000000000, X #> Y, Y #> X",
        "X in 0..1000000000000, X #= Y * Z, Y #> X, Z #> 0",
    ] {
        check_stoppable("", goal);
        let caught = format!("catch(({goal}), error(E, _), true)");
        assert_eq!(cramped("").all(&caught), ["E = resource_error(propagation)"]);
    }
    let program =
        "grow(X) :- freeze(X, ( grow(Y), Y = s(X), true )). chain(X) :- Y #= X + 1, chain(Y), Y = 0.";
    for goal in ["grow(_X), _X = 0", "chain(_)"] {
        check_stoppable(program, &format!("repeat, catch(({goal}), _, fail)"));
        assert_eq!(
            cramped(program).all(&format!("catch(({goal}), error(E, _), true)")),
            ["E = resource_error(memory)"]
        );
    }
}
