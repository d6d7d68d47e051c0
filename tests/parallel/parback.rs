//! Parallel backtracking with answer memoing, and the examples of the paper that introduced it.

use tandem::Backtracking::{self, Parback, Seqback};
use tandem::events::{EventKind, Id, Need, Tracing};

use crate::harness::{Prolog, options};
use crate::{NATIVE, schedules};

fn traced(backtracking: Backtracking, agents: usize, seed: u64, program: &str) -> Prolog {
    let mut options = options(backtracking, agents, Some(seed));
    options.tracing = Tracing::Shared;
    Prolog::new(NATIVE, options, program)
}

fn events(prolog: &mut Prolog) -> Vec<EventKind> {
    prolog.engine.take_events().into_iter().map(|event| event.kind).collect()
}

fn first_text(events: &[EventKind], wanted: Id) -> &str {
    let text = events.iter().find_map(|event| match event {
        EventKind::Start { goal, text, .. } | EventKind::Split { goal, text, .. } if *goal == wanted => {
            Some(text)
        }
        _ => None,
    });
    text.unwrap()
}

fn sorted(mut lines: Vec<String>) -> Vec<String> {
    lines.sort();
    lines
}

/// Section 3, with a second as 1,000 ticks.
const MAIN_4: &str = "
    main(X, Y, Z, T) :- a(X, Y) & b(Z, T).
    a(X, Y) :- a1(X) & a2(Y).
    b(X, Y) :- b1(X) & b2(Y).
    a1(1) :- pause(1000).  a1(2) :- pause(7000).
    a2(1) :- pause(2000).  a2(2) :- pause(10000).
    b1(1) :- pause(3000).  b1(2) :- pause(13000).
    b2(1) :- pause(4000).  b2(2) :- pause(25000).";

#[test]
fn main_4_computes_no_leaf_answer_twice() {
    let mut recomputing = traced(Seqback, 1, 0, MAIN_4);
    let expected = recomputing.all("main(X, Y, Z, T)");
    assert_eq!(expected.len(), 16);
    assert!(recomputing.stats().virtual_time > Some(300_000));
    for (agents, seed) in [(1, 0), (2, 0), (2, 1), (2, 2), (4, 0)] {
        let mut prolog = traced(Parback, agents, seed, MAIN_4);
        let answers = prolog.all("main(X, Y, Z, T)");
        assert_eq!((&answers[0], sorted(answers.clone())), (&expected[0], sorted(expected.clone())));
        let events = events(&mut prolog);
        let leaves = events.iter().filter_map(|event| match event {
            EventKind::Answer { text, .. } if text.len() == "a1(1)".len() => Some(text.clone()),
            _ => None,
        });
        assert_eq!(
            sorted(leaves.collect()),
            ["a1(1)", "a1(2)", "a2(1)", "a2(2)", "b1(1)", "b1(2)", "b2(1)", "b2(2)"]
        );
        // The pauses add up to 65 seconds, and a suspended pause goes on where it stopped.
        let seconds = prolog.stats().virtual_time.unwrap() / 1000;
        assert!(
            if agents == 1 { seconds == 65 } else { (29..=45).contains(&seconds) },
            "{seconds} s on {agents}"
        );
        assert_eq!(events.iter().any(|event| matches!(event, EventKind::Resume { .. })), agents > 1);
    }
}

/// Section 5. The owner keeps the leftmost goal, so the paper's picture is mirrored: the second agent runs a(Z) and
/// then a(Y).
const M_3: &str = "
    m(X, Y, Z) :- b(X, Y) & a(Z).
    b(X, Y) :- a(X) & a(Y).
    a(1) :- pause(20).
    a(2) :- pause(20).";

#[test]
fn m_3_traps_a_goal_under_seqback_but_not_under_parback() {
    for seed in 0..40 {
        // The pauses decide whether a(Z) is speculating by the time that a(Y) is offered.
        let program =
            M_3.replace("b(X, Y) :- ", &format!("b(X, Y) :- pause({}), ", [25, 30][seed as usize % 2]));
        let (mut seqback, mut parback) =
            (traced(Seqback, 2, seed, &program), traced(Parback, 2, seed, &program));
        assert_eq!(sorted(seqback.all("m(X, Y, Z)")), sorted(parback.all("m(X, Y, Z)")));
        let events = events(&mut seqback);
        let trapped = events.iter().find_map(|event| match *event {
            EventKind::Trapped { goal, under } => {
                Some((first_text(&events, goal), first_text(&events, under)))
            }
            _ => None,
        });
        assert_eq!((trapped, parback.stats().trapped_goals), (Some(("a(Z)", "a(Y)")), 0), "seed {seed}");
    }
}

/// Section 5.2. The owner keeps the leftmost goal, so m/2's goals are swapped. As in the paper, an agent that has run
/// c(Y) turns to a(X), which the flag pins; e(Y) then needs the second answer of c(Y).
const M_2: &str = "
    :- set_prolog_flag(goal_queue, fifo).
    m(X, Y) :- b(Y) & a(X).
    b(Y) :- c(Y) & d, e(Y).
    a(1). a(2).
    c(1). c(2).
    d.
    e(2).";

#[test]
fn m_2_reorders_the_stack_to_give_a_first_answer_priority() {
    let mut prolog = traced(Parback, 1, 0, M_2);
    assert_eq!(prolog.all("m(X, Y)"), ["X = 1, Y = 2", "X = 2, Y = 2"]);
    let events = events(&mut prolog);
    let at = events.iter().position(|event| matches!(event, EventKind::Trapped { .. })).unwrap();
    let EventKind::Trapped { goal, under } = events[at] else { unreachable!() };
    assert_eq!([goal, under].map(|goal| first_text(&events, goal)), ["c(1)", "a(X)"]);
    let [EventKind::SectionRaise { .. }, EventKind::Answer { text, .. }, ..] = &events[at + 1..] else {
        panic!("{events:?}")
    };
    assert_eq!(text, "c(2)");
}

const GENERATORS: &str = "
    nat(0).
    nat(N) :- nat(M), N is M + 1.
    loop :- loop.
    a(1). a(2).
    work(0) :- !.
    work(N) :- M is N - 1, work(M).
    grow(L) :- grow([x|L]), a(L).
    hungry(1).
    hungry(_) :- grow([]).
    greedy(1).
    greedy(L) :- length(L, 400000).
    faulty(1).
    faulty(X) :- X is foo + 1.";

#[test]
fn endless_generators_all_get_their_turn() {
    for mut prolog in schedules(Parback, 1, GENERATORS) {
        assert_eq!(prolog.all("nat(_X) & nat(_Y), _X + _Y =:= 6, !"), ["true"]);
        assert_eq!(
            prolog.all("between(1, inf, X) & between(1, inf, Y), X = 40, Y = 40, !"),
            ["X = 40, Y = 40"]
        );
        assert_eq!(prolog.all("(nat(X) & nat(Y)) & nat(Z), X = 3, Y = 4, Z = 5, !"), ["X = 3, Y = 4, Z = 5"]);
    }
}

#[test]
fn a_goal_that_loops_for_its_next_answer_does_not_hold_up_its_siblings() {
    for agents in [1, 2] {
        let mut prolog = Prolog::new(NATIVE, options(Parback, agents, Some(0)), GENERATORS);
        assert_eq!(prolog.all("(X = 1 ; loop) & nat(Y), Y = 40, !"), ["X = 1, Y = 40"]);
    }
}

#[test]
fn an_error_surfaces_only_when_its_answer_is_asked_for() {
    for mut prolog in schedules(Parback, 1, GENERATORS) {
        assert_eq!(prolog.all("faulty(X) & work(5000), !"), ["X = 1"]);
        let lines = prolog.all("faulty(X) & (work(5000), a(Y))");
        assert_eq!(lines[..2], ["X = 1, Y = 1", "X = 1, Y = 2"]);
        assert!(lines.len() == 3 && lines[2].starts_with("error"), "{lines:?}");
    }
}

#[test]
fn speculation_is_bounded_and_is_promoted_when_needed() {
    for speculator in ["nat(_)", "between(1, inf, _)", "hungry(_)", "greedy(_)"] {
        let mut options = options(Parback, 2, Some(0));
        (options.memory, options.tracing) = (8 << 20, Tracing::Shared);
        let mut prolog = Prolog::new(NATIVE, options, GENERATORS);
        assert_eq!(prolog.all(&format!("(work(500000), length(_, 400000)) & {speculator}, !")), ["true"]);
        assert!(
            events(&mut prolog)
                .iter()
                .any(|event| matches!(event, EventKind::Run { need: Need::Speculative, .. }))
        );
    }
    let mut prolog = traced(Parback, 2, 0, "late(1). late(2) :- pause(1000).");
    assert_eq!(prolog.all("pause(100) & late(X)"), ["X = 1", "X = 2"]);
    assert!(events(&mut prolog).iter().any(|event| matches!(event, EventKind::Promote { .. })));
    assert!(prolog.stats().virtual_time < Some(1050));
}

#[test]
fn first_answers_come_before_speculation() {
    let mut prolog = traced(Parback, 2, 0, "g(1) :- pause(100). g(2) :- pause(100000).");
    assert_eq!(prolog.all("g(_) & g(_) & g(_) & g(_) & g(_) & g(_), !"), ["true"]);
    assert!(prolog.stats().virtual_time < Some(350));
}

#[test]
fn only_what_a_goal_created_is_memoed() {
    let mut prolog = traced(Parback, 2, 0, "wrap(Old, f(Old)). wrap(Old, g(Old)). a(1). a(2).");
    assert_eq!(prolog.all("numlist(1, 1000, _L), wrap(_L, _W) & a(_), arg(1, _W, _M), _M == _L").len(), 4);
    let cells = events(&mut prolog).into_iter().filter_map(|event| match event {
        EventKind::Memo { cells, .. } => Some(cells),
        _ => None,
    });
    assert_eq!(cells.max(), Some(2));
}

#[test]
fn goals_with_one_answer_effects_or_shared_variables_are_not_memoed() {
    for mut prolog in schedules(Parback, 1, GENERATORS) {
        for (goal, lines) in [
            ("work(3000) & work(3000) & work(10)", &["true"][..]),
            ("a(X) '&!' a(Y)", &["X = 1, Y = 1"]),
            ("a(X) & a(X)", &["X = 1", "X = 2"]),
            ("a(_) & (a(Y), print(Y), nl), fail", &["1", "2", "1", "2"]),
        ] {
            assert_eq!(prolog.all(goal), lines);
            assert_eq!(prolog.stats().answers_memoed, 0, "{goal}");
        }
    }
}

#[test]
fn the_flag_chooses_the_policy() {
    let mut prolog = Prolog::new(NATIVE, options(Seqback, 1, Some(0)), GENERATORS);
    assert_eq!(prolog.all("set_prolog_flag(backtracking, parback), a(_) & a(_)").len(), 4);
    assert_eq!(prolog.stats().answers_memoed, 4);
}
