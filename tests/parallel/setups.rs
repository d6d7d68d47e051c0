//! The engines on which each random problem of the libraries' tests runs.

use tandem::Backtracking::{Parback, Seqback};
use tandem::Options;

use super::NATIVE;
use super::harness::{Prolog, in_teams, options, sequential, stressed};

/// One agent, and several under each policy and driver, and in teams.
pub fn setups(seed: u64) -> Vec<Options> {
    let threaded = if seed.is_multiple_of(2) { Seqback } else { Parback };
    vec![
        sequential(),
        stressed(options(Seqback, 3, Some(seed))),
        stressed(options(Parback, 3, Some(seed))),
        options(threaded, 2, None),
        stressed(in_teams(options(threaded, 3, Some(seed)), None)),
        in_teams(options(Seqback, 2, None), Some(2)),
    ]
}

/// Checks that each goal has the expected answers, in any order, under every setup. Returns the goals stolen.
pub fn check_everywhere(seed: u64, program: &str, cases: &[(String, Vec<String>)]) -> u64 {
    let mut steals = 0;
    for options in setups(seed) {
        let mut prolog = Prolog::new(NATIVE, options.clone(), program);
        for (goal, expected) in cases {
            let (mut found, mut expected) = (prolog.all(goal), expected.clone());
            found.sort();
            expected.sort();
            assert_eq!(found, expected, "seed {seed}, {options:?}\n{program}\n?- {goal}.");
            steals += prolog.stats().steals;
        }
    }
    steals
}

/// The seeds to try: `count` of them, unless `FIRST_PROGRAM` and `PROGRAMS` ask for a longer search.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    let setting = |name, default| std::env::var(name).map_or(default, |value| value.parse().unwrap());
    let first = setting("FIRST_PROGRAM", 0);
    first..first + setting("PROGRAMS", count)
}

/// Runs the endless `goal` on threads for a while, stops it, and checks that the engine still answers.
pub fn check_stoppable(program: &str, goal: &str) -> Prolog {
    let mut options = options(Seqback, 2, None);
    options.memory = 1 << 30;
    let mut prolog = Prolog::new(NATIVE, options, program);
    prolog.engine.start_query(goal).unwrap();
    assert_eq!(prolog.engine.step(30.0), tandem::Step::Running, "{goal}");
    prolog.engine.stop();
    assert_eq!(prolog.all("X = 1"), ["X = 1"]);
    prolog
}

/// An engine whose memory is soon spent.
pub fn cramped(program: &str) -> Prolog {
    let mut options = options(Seqback, 2, Some(1));
    options.memory = 8 << 20;
    Prolog::new(NATIVE, options, program)
}
