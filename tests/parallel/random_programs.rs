//! `FIRST_PROGRAM` and `PROGRAMS` in the environment choose other programs, for a longer search.

use std::ops::Range;

use tandem::Backtracking::{self, Parback, Seqback};
use tandem::events::Tracing;

use crate::NATIVE;
use crate::harness::{in_teams, options, stressed, switched};
use crate::properties::{Coverage, compare_with_sequential};

fn programs(count: u64) -> Range<u64> {
    let setting = |name| std::env::var(name).ok().map(|value| value.parse::<u64>().unwrap());
    let first = setting("FIRST_PROGRAM").unwrap_or(0);
    first..first + setting("PROGRAMS").unwrap_or(count)
}

fn in_lockstep(backtracking: Backtracking, count: u64) -> Coverage {
    let coverage = compare_with_sequential(NATIVE, backtracking, programs(count), |seed| {
        let setup = |agents| options(backtracking, agents, Some(seed * 8 + agents as u64));
        let mut traced = setup(3);
        traced.tracing = [Tracing::Off, Tracing::Shared, Tracing::Off, Tracing::All][seed as usize % 4];
        (1..=8).map(setup).map(stressed).chain([traced]).collect()
    });
    println!("{coverage:?}");
    coverage
}

fn on_threads(backtracking: Backtracking, count: u64) -> Coverage {
    let coverage = compare_with_sequential(NATIVE, backtracking, programs(count), |seed| {
        vec![stressed(options(backtracking, 2 + seed as usize % 7, None)), options(backtracking, 2, None)]
    });
    println!("{coverage:?}");
    coverage
}

#[test]
fn seqback_in_lockstep_gives_prologs_answers_in_order() {
    let coverage = in_lockstep(Seqback, 150);
    assert!(
        coverage.kills > 100 && coverage.trapped_goals > 100 && coverage.collections > 100,
        "{coverage:?}"
    );
}

/// It has a frozen goal that prints what the unification to its right binds.
#[test]
fn program_52887_wakes_its_goal_as_in_sequence() {
    compare_with_sequential(NATIVE, Seqback, 52887..52888, |seed| {
        (1..=3).map(|agents| stressed(options(Seqback, agents, Some(seed)))).collect()
    });
}

#[test]
fn seqback_on_threads_gives_prologs_answers_in_order() {
    assert!(on_threads(Seqback, 60).steals > 0);
}

#[test]
fn parback_in_lockstep_gives_each_answer_as_often_as_prolog() {
    let coverage = in_lockstep(Parback, 400);
    assert!(coverage.schedules >= 10_000, "{coverage:?}");
    assert!(
        coverage.suspensions > 100 && coverage.trapped_goals > 100 && coverage.simultaneous_answers > 100,
        "{coverage:?}"
    );
}

#[test]
fn parback_on_threads_gives_each_answer_as_often_as_prolog() {
    let coverage = on_threads(Parback, 60);
    assert!(coverage.steals > 0 && coverage.answers_memoed > 100, "{coverage:?}");
}

/// Each program meets four of the 64 ways to set the switches, and sixteen programs meet them all.
fn under_switches(backtracking: Backtracking) -> Coverage {
    let coverage = compare_with_sequential(NATIVE, backtracking, programs(48), |seed| {
        let setup = |turn: u64| {
            let lockstep = (turn != seed % 5).then_some(seed * 4 + turn);
            let options = options(backtracking, 1 + (seed + turn) as usize % 4, lockstep);
            stressed(switched(options, (seed * 4 + turn) * 37 % 64))
        };
        (0..4).map(setup).collect()
    });
    println!("{coverage:?}");
    coverage
}

fn under_teams(backtracking: Backtracking, count: u64) -> Coverage {
    let coverage = compare_with_sequential(NATIVE, backtracking, programs(count), |seed| {
        let setup = |agents, turn: u64| options(backtracking, agents, Some(seed * 8 + turn));
        let mut traced = in_teams(setup(3, 0), None);
        traced.tracing = [Tracing::Off, Tracing::All][seed as usize % 2];
        vec![
            traced,
            stressed(in_teams(setup(2, 1), None)),
            stressed(in_teams(setup(3 + seed as usize % 6, 2), None)),
            stressed(in_teams(setup(5, 3), Some(2 + seed as usize % 3))),
            stressed(switched(in_teams(setup(4, 4), None), seed * 37 % 64)),
            stressed(in_teams(options(backtracking, 2 + seed as usize % 3, None), None)),
        ]
    });
    println!("{coverage:?}");
    coverage
}

#[test]
fn no_switch_changes_the_answers() {
    for coverage in [Seqback, Parback].map(under_switches) {
        assert!(coverage.markers_saved_shallow > 10 && coverage.markers_saved_families > 0, "{coverage:?}");
    }
}

#[test]
fn teams_give_prologs_answers_and_effects_in_order() {
    let coverage = under_teams(Seqback, 120);
    let reached =
        [coverage.or_shares, coverage.branches_suspended, coverage.branches_pruned, coverage.team_changes];
    assert!(reached.into_iter().all(|count| count > 100), "{coverage:?}");
}

#[test]
fn teams_under_parback_give_each_answer_as_often_as_prolog() {
    let coverage = under_teams(Parback, 40);
    assert!(coverage.or_shares > 100 && coverage.answers_memoed > 100, "{coverage:?}");
}
