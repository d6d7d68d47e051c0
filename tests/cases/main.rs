//! Runs the cases of this folder natively; `cases.spec.ts` runs the same files in a browser.
//!
//! A line of a `.tsv` file is a goal, a tab, and the text that `driver.pl` must make of its answers.

mod odd_arguments;
mod programs;
mod reference;
mod session;

use std::path::Path;

use session::{Session, files, options};
use tandem::Options;

const SMALL_MEMORY: usize = 256 << 20;

/// Runs every case of `file` on one engine. Returns how many there were, and describes those that failed.
fn run_cases(file: &Path, options: Options) -> (usize, Vec<String>) {
    let mut session = Session::new(options);
    session.consult(concat!(include_str!("driver.pl"), include_str!("helpers.pl")));
    let text = std::fs::read_to_string(file).unwrap();
    let cases: Vec<&str> = text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).collect();
    let mut failures = Vec::new();
    for case in &cases {
        let (goal, expected) = case.split_once('\t').unwrap_or((case, "(not recorded)"));
        let quoted = goal.replace('\\', "\\\\").replace('\'', "\\'");
        let actual = session.output_of(&format!("case_result('{quoted}', Result), write(Result)"));
        if actual != expected {
            failures.push(format!("{goal}\n  expected {expected}\n  got      {actual}"));
        }
    }
    (cases.len(), failures)
}

fn check_specified(name: &str, options: Options) {
    let (count, failures) =
        run_cases(&session::folder().join(format!("specified/{name}.tsv")), options.clone());
    assert!(count > 0 && failures.is_empty(), "with {options:?}:\n{}", failures.join("\n"));
}

#[test]
fn answers_are_those_recorded_from_swi_prolog() {
    let (counts, failures): (Vec<usize>, Vec<Vec<String>>) =
        files("recorded", "tsv").iter().map(|file| run_cases(file, options(|_| ()))).unzip();
    let (count, failures): (usize, _) = (counts.iter().sum(), failures.concat());
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert!(count >= 600, "only {count} cases were found");
}

#[test]
fn iso_mode_is_strict() {
    check_specified("iso", options(|options| options.iso = true));
}

#[test]
fn deliberate_differences_stay() {
    check_specified("differences", options(|_| ()));
}

#[test]
fn deep_cyclic_and_huge_terms_are_survived() {
    check_specified("limits", options(|options| options.memory = SMALL_MEMORY));
}

#[test]
fn hidden_state_is_right_in_parallel_goals() {
    for lockstep in (0..10).map(Some).chain([None; 3]) {
        check_specified(
            "parallel",
            options(|options| (options.agents, options.lockstep, options.stress) = (3, lockstep, true)),
        );
    }
}

#[test]
fn a_last_answer_leaves_no_choice_point() {
    let mut session = Session::new(options(|_| ()));
    let goals = include_str!("specified/deterministic.txt").lines();
    let open: Vec<&str> = goals.filter(|goal| session.first_answer(goal).more).collect();
    assert_eq!(open, [""; 0]);
}

#[test]
fn a_program_may_redefine_a_library_predicate_without_breaking_the_library() {
    let mut session = Session::new(options(|_| ()));
    session.consult("append(_, _, mine). member(_, _) :- fail. msort(_, mine).");
    let goal = "append([], [], A), msort([], B), append([[1], [2]], C), bagof(X, select(X-_, [3-a], _), D)";
    assert_eq!(session.output_of(&format!("{goal}, write([A, B, C, D])")), "[mine,mine,[1,2],[3]]");
}

#[test]
fn debug_messages_follow_their_topic() {
    let goal = "debug(t, 'off', []), debug(t), debug(t, 'on ~w', [1]), nodebug(t), debug(t, 'off', [])";
    assert_eq!(Session::new(options(|_| ())).output_of(goal), "% on 1\n");
}

#[test]
fn time_reports_each_answer_a_failure_and_an_exception() {
    let goal = "forall(time(member(_, [a, b])), true), \\+ time(fail), catch(time(throw(up)), up, true)";
    let output = Session::new(options(|_| ())).output_of(goal);
    assert_eq!(output.lines().map(|line| line.contains(" inferences, ")).collect::<Vec<_>>(), [true; 4]);
}

#[test]
fn a_grammar_reads_a_file() {
    let goal =
        "phrase_from_file((string(_), `max(`, integer(N), remainder(_)), 'programs/family.out'), write(N)";
    assert_eq!(Session::new(options(|_| ())).output_of(goal), "6");
}

#[test]
fn facts_are_found_by_any_argument() {
    let facts: String = (0..100).map(|key| format!("wide(a, b, c, d, {}, k{key}).\n", key % 2)).collect();
    for declaration in ["", ":- dynamic wide/6."] {
        let mut session = Session::new(options(|_| ()));
        session.consult(&format!("{declaration}\n{facts}"));
        // Only an index can tell that no later fact matches.
        let answer = session.first_answer("wide(a, _, _, _, Parity, k7)");
        assert_eq!((answer.text.as_str(), answer.more), ("Parity = 1", false));
        assert_eq!(session.first_answer("aggregate_all(count, wide(_, _, _, _, 0, _), N)").text, "N = 50");
    }
}
