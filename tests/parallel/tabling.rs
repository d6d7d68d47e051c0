//! Tabled programs against plain fixpoints, on one agent and on several.

use std::collections::BTreeSet;
use std::fmt::Write;

use fastrand::Rng;
use tandem::Backtracking::Seqback;

use super::NATIVE;
use super::harness::{Prolog, options, sequential};
use super::setups::{check_everywhere, check_stoppable, cramped, seeds};

type Relation = BTreeSet<(usize, usize)>;

const CLOSURES: &str = "
    :- dynamic edge/3.
    :- table left/2, right/2, double/2, odd/2, even/2, hidden/2, split/2, gated/2, unreached/2.
    :- table distance(_, _, min), widest(_, _, max), route(_, _, lattice(shorter/3)).
    edge(X, Y) :- edge(X, Y, _).
    left(X, Y) :- left(X, Z), edge(Z, Y).
    left(X, Y) :- edge(X, Y).
    right(X, Y) :- edge(X, Z), ( Y = Z ; right(Z, Y) ).
    double(X, Y) :- edge(X, Y) ; double(X, Z), double(Z, Y).
    odd(X, Y) :- edge(X, Y) ; even(X, Z), edge(Z, Y).
    even(X, Y) :- edge(X, Z), odd(Z, Y).
    mutual(X, Y) :- distinct(X-Y, ( odd(X, Y) ; even(X, Y) )).
    hidden(X, Y) :- edge(X, Z), catch(call(onwards, Z, Y), none, true).
    onwards(X, X).
    onwards(X, Y) :- maplist(hidden, [X], [Y]).
    split(X, Y) :- edge(X, Y) ; ( split(X, Z) & split(W, Y) ), Z == W.
    gated(X, Y) :- node(X), node(Y), once(( edge(X, Y) ; edge(X, Z), gated(Z, Y) )).
    unreached(X, Y) :- node(X), node(Y), \\+ right(X, Y).
    distance(X, Y, D) :- edge(X, Y, D).
    distance(X, Y, D) :- distance(X, Z, A), distance(Z, Y, B), D is A + B.
    widest(X, Y, W) :- edge(X, Y, W).
    widest(X, Y, W) :- edge(X, Z, A), widest(Z, Y, B), W is min(A, B).
    route(X, Y, D-[X, Y]) :- edge(X, Y, D).
    route(X, Y, D-[X|Rest]) :- edge(X, Z, A), route(Z, Y, B-Rest), D is A + B.
    shorter(A-P, B-Q, Best) :- ( A < B -> Best = A-P ; Best = B-Q ).
    length_of([_], 0).
    length_of([X, Y|Rest], D) :- edge(X, Y, A), length_of([Y|Rest], B), D is A + B.
    routed(X, Y, D) :- route(X, Y, D-Path), length_of(Path, D).
";

fn pairs<'a>(relation: impl IntoIterator<Item = &'a (usize, usize)>) -> Vec<String> {
    relation.into_iter().map(|(x, y)| format!("X = {x}, Y = {y}")).collect()
}

/// The best value of a path between each two nodes, by Floyd and Warshall's algorithm.
fn best_paths(
    edges: &[Vec<Option<u32>>],
    extend: fn(u32, u32) -> u32,
    better: fn(u32, u32) -> u32,
) -> Vec<(usize, usize, u32)> {
    let (mut best, nodes) = (edges.to_vec(), edges.len());
    let all_pairs = || (0..nodes).flat_map(|x| (0..nodes).map(move |y| (x, y)));
    for via in 0..nodes {
        for (x, y) in all_pairs() {
            let detour = best[x][via].zip(best[via][y]).map(|(a, b)| extend(a, b));
            best[x][y] = [best[x][y], detour].into_iter().flatten().reduce(better);
        }
    }
    all_pairs().filter_map(|(x, y)| Some((x, y, best[x][y]?))).collect()
}

#[test]
fn random_graphs_have_their_plain_closure() {
    let mut steals = 0;
    for seed in seeds(12) {
        let mut random = Rng::with_seed(seed);
        let nodes = random.usize(2..8);
        let mut weight = || (random.usize(..nodes) < 2 && random.u8(..5) > 0).then(|| random.u32(1..4));
        let edges: Vec<Vec<Option<u32>>> =
            (0..nodes).map(|_| (0..nodes).map(|_| weight()).collect()).collect();
        let mut program = format!("{CLOSURES} node(X) :- between(0, {}, X).\n", nodes - 1);
        for (x, row) in edges.iter().enumerate() {
            for (y, weight) in row.iter().enumerate().filter_map(|(y, weight)| Some((y, (*weight)?))) {
                writeln!(program, "edge({x}, {y}, {weight}).").unwrap();
            }
        }
        let shortest = best_paths(&edges, |a, b| a + b, u32::min);
        let closure: Relation = shortest.iter().map(|&(x, y, _)| (x, y)).collect();
        let from = |start| closure.iter().filter(move |pair| pair.0 == start).map(|pair| pair.1);
        let both: Vec<_> = from(0).flat_map(|x| from(1).map(move |y| (x, y))).collect();
        let mut cases = Vec::new();
        for name in ["left", "right", "double", "mutual", "hidden", "split", "gated"] {
            cases.push((format!("{name}(0, X) & {name}(1, Y)"), pairs(&both)));
            cases.push((format!("{name}(X, Y)"), pairs(&closure)));
            cases.push((format!("abolish_all_tables, {name}(X, Y)"), pairs(&closure)));
        }
        let all: Relation = (0..nodes).flat_map(|x| (0..nodes).map(move |y| (x, y))).collect();
        cases.push(("abolish_all_tables, unreached(X, Y)".into(), pairs(all.difference(&closure))));
        let widest = best_paths(&edges, u32::min, u32::max);
        for (name, best) in [("distance", &shortest), ("routed", &shortest), ("widest", &widest)] {
            let answers = best.iter().map(|(x, y, value)| format!("X = {x}, Y = {y}, V = {value}"));
            cases.push((format!("{name}(X, Y, V)"), answers.collect()));
        }
        steals += check_everywhere(seed, &program, &cases);
    }
    assert!(steals > 0);
}

const CONSTANTS: usize = 4;
const VARIABLES: usize = 4;
/// The predicates that are facts, and two strata of tabled ones.
const STRATA: [std::ops::Range<usize>; 3] = [0..2, 2..5, 5..8];

/// A predicate and two variables.
type Atom = (usize, usize, usize);

struct Rule {
    head: Atom,
    body: Vec<Atom>,
    negated: Option<Atom>,
}

impl Rule {
    fn random(random: &mut Rng, predicate: usize, stratum: &std::ops::Range<usize>) -> Rule {
        let length = random.usize(1..VARIABLES);
        let mut link = |step| {
            let callee =
                if random.bool() { random.usize(stratum.clone()) } else { random.usize(..stratum.start) };
            if random.u8(..4) == 0 { (callee, step + 1, step) } else { (callee, step, step + 1) }
        };
        let body = (0..length).map(&mut link).collect();
        let negated =
            (random.u8(..4) == 0).then(|| (random.usize(..stratum.start), random.usize(..=length), length));
        Rule {
            head: (predicate, 0, if random.u8(..4) == 0 { random.usize(..=length) } else { length }),
            body,
            negated,
        }
    }

    fn text(&self) -> String {
        let atom = |&(predicate, x, y): &Atom| format!("p{predicate}(_V{x}, _V{y})");
        let negated = self.negated.iter().map(|negated| format!("\\+ {}", atom(negated)));
        format!(
            "{} :- {}.\n",
            atom(&self.head),
            self.body.iter().map(atom).chain(negated).collect::<Vec<_>>().join(", ")
        )
    }

    fn consequences(&self, relations: &[Relation]) -> Relation {
        let consequence = |assignment: usize| {
            let value = |variable: usize| assignment / CONSTANTS.pow(variable as u32) % CONSTANTS;
            let holds = |&(predicate, x, y): &Atom| relations[predicate].contains(&(value(x), value(y)));
            (self.body.iter().all(holds) && !self.negated.iter().any(holds))
                .then(|| (value(self.head.1), value(self.head.2)))
        };
        (0..CONSTANTS.pow(VARIABLES as u32)).filter_map(consequence).collect()
    }
}

#[test]
fn random_stratified_programs_have_their_least_model() {
    for seed in seeds(40) {
        let mut random = Rng::with_seed(seed);
        let (mut program, mut relations) = (String::new(), vec![Relation::new(); STRATA[2].end]);
        for predicate in STRATA[0].clone() {
            relations[predicate] =
                (0..4).map(|_| (random.usize(..CONSTANTS), random.usize(..CONSTANTS))).collect();
            relations[predicate]
                .iter()
                .for_each(|(x, y)| writeln!(program, "p{predicate}({x}, {y}).").unwrap());
        }
        for stratum in &STRATA[1..] {
            let mut rules = Vec::new();
            for predicate in stratum.clone() {
                writeln!(program, ":- table p{predicate}/2.").unwrap();
                let own: Vec<Rule> = (0..3).map(|_| Rule::random(&mut random, predicate, stratum)).collect();
                program.extend(own.iter().map(Rule::text));
                rules.extend(own);
            }
            let mut before = Vec::new();
            while before != relations {
                before = relations.clone();
                rules.iter().for_each(|rule| relations[rule.head.0].extend(rule.consequences(&before)));
            }
        }
        let mut cases = Vec::new();
        for (predicate, relation) in relations.iter().enumerate().skip(STRATA[1].start).rev() {
            let start = random.usize(..CONSTANTS);
            let fresh = if random.bool() { "abolish_all_tables" } else { "true" };
            cases.push((
                format!("{fresh}, X = {start}, p{predicate}(X, Y)"),
                pairs(relation.iter().filter(|pair| pair.0 == start)),
            ));
            cases.push((format!("p{predicate}(X, Y)"), pairs(relation)));
        }
        check_everywhere(seed, &program, &cases);
    }
}

const ENDLESS: &str = "
    :- table natural/1, deeper/1, small/1.
    natural(0).
    natural(N) :- natural(M), N is M + 1.
    deeper(N) :- M is N + 1, deeper(M).
    small(N) :- between(1, 3, N).
    many(N) :- \\+ small(N), M is N + 1, many(M).
";

#[test]
fn endless_tables_can_be_stopped_and_end_at_the_memory_budget() {
    for goal in ["natural(_)", "deeper(0)", "many(4)"] {
        assert_eq!(check_stoppable(ENDLESS, goal).all("small(N)").len(), 3);
        let mut prolog = cramped(ENDLESS);
        for _ in 0..2 {
            assert_eq!(
                prolog.all(&format!("catch({goal}, error(E, _), true)")),
                ["E = resource_error(memory)"]
            );
            assert_eq!(prolog.all("numlist(1, 100000, _), small(2)"), ["true"], "{goal}");
        }
    }
}

#[test]
fn an_exception_or_a_stop_leaves_no_table_half_done() {
    let program = "
        :- dynamic trouble/1.
        :- table a/1, b/1, guarded/1.
        a(0).
        a(N) :- b(M), M < 5, N is M + 1.
        b(N) :- a(N), ( N =:= 3, retract(trouble(Goal)) -> Goal ; true ).
        guarded(N) :- catch(a(N), up, N = caught).
    ";
    let all = "findall(_N, b(_N), _All), msort(_All, Sorted)";
    let mut prolog = check_stoppable(program, "assertz(trouble((repeat, fail))), a(_)");
    assert_eq!(prolog.all(all), ["Sorted = [0, 1, 2, 3, 4, 5]"]);
    let trouble = "abolish_all_tables, assertz(trouble(throw(up)))";
    assert_eq!(
        prolog.all(&format!("{trouble}, catch(a(_), up, true), {all}")),
        ["Sorted = [0, 1, 2, 3, 4, 5]"]
    );
    assert_eq!(
        prolog.all(&format!("{trouble}, guarded(N), {all}")),
        ["N = caught, Sorted = [0, 1, 2, 3, 4, 5]"]
    );
}

#[test]
fn an_abolished_table_serves_its_readers_and_no_later_goal() {
    let program = "
        :- dynamic size/1.
        :- table n/1.
        size(100).
        n(N) :- size(Size), between(1, Size, N).
        count(Count) :- aggregate_all(count, n(_), Count).
        shrink :- numlist(1, 3000, L), sum_list(L, _), retract(size(S)), T is S - 1, assertz(size(T)), abolish_all_tables.
    ";
    let case = |goal: &str, answer: &str| (goal.to_owned(), vec![answer.to_owned()]);
    let cases = [
        case("aggregate_all(count, ( n(_), abolish_all_tables ), Count)", "Count = 100"),
        case("count(Before), ( shrink & count(After) )", "Before = 100, After = 99"),
    ];
    seeds(4).for_each(|seed| _ = check_everywhere(seed, program, &cases));
}

#[test]
fn a_complete_table_is_read_without_waiting() {
    let program = ":- table t/1. t(1). slow(X) :- t(X), pause(100000).";
    let mut prolog = Prolog::new(NATIVE, options(Seqback, 2, Some(1)), program);
    let mut time = || {
        assert_eq!(prolog.all("( pause(100000), X = 1 ) & slow(Y)"), ["X = 1, Y = 1"]);
        prolog.stats().virtual_time.unwrap()
    };
    assert!(time() > 200_000 && time() < 150_000);
}

/// Naive iteration would take a round for each node of the chain, and join everything in each.
#[test]
fn work_grows_with_the_answers() {
    let inferences = |name: &str, nodes: usize| {
        let chain = format!("edge(X, Y, 1) :- ( succ(X, Y) ; succ(Y, X) ), between(1, {nodes}, Y).");
        let mut prolog = Prolog::new(NATIVE, sequential(), &format!("{CLOSURES}{chain}"));
        assert_eq!(prolog.all(&format!("aggregate_all(count, {name}(1, _), N)")), [format!("N = {nodes}")]);
        prolog.stats().inferences
    };
    for (name, growth) in [("left", 2), ("right", 4), ("hidden", 4)] {
        assert!(inferences(name, 80) * 4 < inferences(name, 40) * growth * 5, "{name}");
    }
}
