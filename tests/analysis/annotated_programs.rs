//! Random programs give the same answers and output before and after annotation.

use fastrand::Rng;
use tandem::annotate::Verdict;

use crate::harness::{Prolog, stressed};
use crate::{NATIVE, lockstep};

const PREDICATES: usize = 5;

/// Nothing here raises an error or loops, where `&` may fail instead.
const PRELUDE: &str = "
one_of(X, [X|_]).
one_of(X, [_|Xs]) :- one_of(X, Xs).
pick(X) :- one_of(X, [a, b]).
shape(X) :- one_of(X, [f(_, _), g(Y, Y)]).
same(X, Y) :- once(one_of(X, [Y])).
wrap(X, Y) :- once(one_of(Y, [w(X)])).
look(_, _) :- once(pick(_)).
first(X, X, _).
show(T) :- \\+ \\+ ( acyclic_term(T) -> numbervars(T, 0, _), print(T) ; write(cyclic) ), nl.
";

struct Generator {
    random: Rng,
    predicate: usize,
}

impl Generator {
    fn term(&mut self) -> String {
        match self.random.usize(..12) {
            0 => "a".into(),
            1 => "_".into(),
            2 => format!("f({}, {})", self.term(), self.term()),
            _ => format!("_V{}", self.random.usize(..7)),
        }
    }

    fn body(&mut self, depth: usize) -> String {
        let goals: Vec<String> = (0..self.random.usize(1..=5 - depth)).map(|_| self.goal(depth)).collect();
        goals.join([", ", ",", " ,\n  ", ", % a, b\n  "][self.random.usize(..4)])
    }

    fn goal(&mut self, depth: usize) -> String {
        let (a, b, c) = (self.term(), self.term(), self.term());
        match self.random.usize(..if depth < 2 { 32 } else { 25 }) {
            0..3 => format!("pick({a})"),
            3..5 => format!("shape({a})"),
            5..7 => format!("same({a}, {b})"),
            7..9 => format!("wrap({a}, {b})"),
            9..14 => format!("look({a}, {b})"),
            14 => format!("{a} = {b}"),
            15 => format!("first({a}, {b}, {c})"),
            16 => format!("{}({a})", ["var", "nonvar", "ground", "show"][self.random.usize(..4)]),
            17 => format!("{a} \\== {b}"),
            18 => format!("copy_term({a}, {b})"),
            19 => "!".into(),
            20 => format!("maplist(same, [{a}], [{b}])"),
            21..25 if self.predicate > 0 => format!("p{}({a}, {b})", self.random.usize(..self.predicate)),
            21..25 => "true".into(),
            25 => format!("( {} ; {} )", self.body(depth + 1), self.body(depth + 1)),
            26 | 27 => format!("( {} -> {} ; {} )", self.body(2), self.body(depth + 1), self.body(depth + 1)),
            28 => format!("\\+ \\+ ( {} )", self.body(depth + 1)),
            29 => format!("findall({a}, ( {} ), {b})", self.body(2)),
            30 => format!("catch(( {} ), _, true)", self.body(depth + 1)),
            _ => format!("( {} )", self.body(depth + 1)),
        }
    }
}

fn program(seed: u64) -> String {
    let mut generator = Generator { random: Rng::with_seed(seed), predicate: 0 };
    let mut text = PRELUDE.to_owned();
    for predicate in 0..PREDICATES {
        generator.predicate = predicate;
        for _ in 0..generator.random.usize(1..=2) {
            text += &format!(
                "p{predicate}({}, {}) :- {}.\n",
                generator.term(),
                generator.term(),
                generator.body(0)
            );
        }
    }
    text
}

/// A warning would mean that the analysis took goals for independent that were not.
#[test]
fn answers_and_output_stay_the_same_and_no_parallel_goals_share() {
    let annotator = Prolog::new(NATIVE, lockstep(1), "");
    let (mut verdicts, mut steals) = (Vec::new(), 0);
    for seed in 0..std::env::var("PROGRAMS").map_or(150, |count| count.parse().unwrap()) {
        let plain = program(seed);
        let arguments = ["_A, _B", "_A, _A", "a, _B", "f(_A, _B), _B"][seed as usize % 4];
        let goal = format!("p{}({arguments}), show(_A-_B)", 2 + seed % 3);
        let Some(expected) = Prolog::new(NATIVE, lockstep(1), &plain).bounded(&goal, 40, 200_000) else {
            continue;
        };
        let annotation = annotator.engine.annotate(&plain, Some(&goal)).unwrap();
        verdicts.extend(annotation.decisions.iter().map(|decision| decision.verdict));
        for (text, auto_parallel) in [(&annotation.text, false), (&plain, true)] {
            let mut options = stressed(lockstep(3));
            (options.lockstep, options.auto_parallel) = (Some(seed), auto_parallel);
            let mut prolog = Prolog::new(NATIVE, options, text);
            let found = prolog.bounded(&goal, 40, u64::MAX);
            assert_eq!(
                (found.as_ref(), prolog.diagnostics()),
                (Some(&expected), vec![]),
                "seed {seed}: {goal}\n{text}"
            );
            steals += prolog.stats().steals;
        }
    }
    let count = |verdict| verdicts.iter().filter(|&&found| found == verdict).count();
    for verdict in
        [Verdict::Independent, Verdict::Conditional, Verdict::Dependent, Verdict::Cut, Verdict::Effect]
    {
        assert!(count(verdict) > 20, "{verdict:?} occurs {} times", count(verdict));
    }
    assert!(steals > 200, "{steals}");
}
