//! The cases of `tests/survival/`, each in a process of its own, since the engines of one process share their atoms.

use crate::{Folder, Run};

const PROGRAM: &str = concat!(include_str!("../cases/helpers.pl"), include_str!("../survival/program.pl"));

fn run(folder: &Folder, megabytes: &str, goal: &str) -> Run {
    let memory = format!("{megabytes}M");
    folder.run(&["p.pl", "--agents", "2", "--memory", &memory, "--stats", "stats.json", "-g", goal])
}

#[test]
fn huge_and_endless_goals_work_or_end_in_a_catchable_error_on_another_agent() {
    let folder = Folder::with(&[("p.pl", PROGRAM)]);
    let (mut cases, mut stolen) = (0, 0);
    for case in include_str!("../survival/cases.tsv").lines() {
        let [megabytes, goal, expected] = case.split('\t').collect::<Vec<_>>()[..] else { panic!("{case}") };
        let run = run(&folder, megabytes, &format!("outcome(({goal}))"));
        assert_eq!((run.status, run.out.as_str()), (0, expected), "{goal}: {}", run.err);
        let stats: serde_json::Value = serde_json::from_str(&folder.read("stats.json")).unwrap();
        (cases, stolen) = (cases + 1, stolen + u32::from(stats["steals"] != 0));
    }
    assert!(stolen > cases / 2, "only {stolen} of {cases} ran on another agent");
}

#[test]
fn retracted_clauses_are_reclaimed() {
    run(&Folder::with(&[("p.pl", PROGRAM)]), "8", "count(200000), counter(N), print(N)").prints("1");
}

#[test]
fn an_open_search_keeps_only_the_clauses_that_it_can_see() {
    let goal = "assertz(e(1)), assertz(e(2)), e(X), retractall(e(_)), count(200000), X == 2, print(X)";
    run(&Folder::with(&[("p.pl", PROGRAM)]), "8", goal).prints("2");
}
