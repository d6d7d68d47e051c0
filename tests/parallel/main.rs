//! The machine and its parallel execution, through the engine's public interface.

mod constraints;
mod generator;
mod harness;
mod libraries;
mod machine;
mod mutation;
mod optimisations;
mod parback;
mod problems;
mod properties;
mod random_programs;
mod seqback;
mod setups;
mod tabling;
mod teams;

use std::time::{SystemTime, UNIX_EPOCH};

use harness::{Platform, Prolog, options, stressed};
use tandem::Backtracking;

const NATIVE: Platform = Platform {
    now_ms: || SystemTime::now().duration_since(UNIX_EPOCH).unwrap().as_secs_f64() * 1000.0,
    spawn: |agent| drop(std::thread::spawn(agent)),
};

/// The program under several schedules of each driver, with `fewest` to four agents.
fn schedules(backtracking: Backtracking, fewest: usize, program: &str) -> impl Iterator<Item = Prolog> {
    (fewest..=4).flat_map(move |agents| {
        let setup = move |seed| options(backtracking, agents, seed);
        let setups = [
            setup(None),
            stressed(setup(None)),
            setup(Some(1)),
            stressed(setup(Some(2))),
            stressed(setup(Some(3))),
        ];
        setups.into_iter().map(move |options| Prolog::new(NATIVE, options, program))
    })
}
