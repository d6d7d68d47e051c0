//! `-g`, the options, and the exit status.

use std::io::Read;

use serde_json::Value;

use crate::{Folder, finish, run_program};

const COLOURS: &[(&str, &str)] = &[("colours.pl", "colour(red). colour(green).")];

#[test]
fn a_goal_runs_once_and_prints_only_its_own_output() {
    let folder = Folder::with(COLOURS);
    folder.run(&["colours.pl", "-g", "colour(X), write(X)"]).prints("red");
    folder.run(&["-g", "?- colour(X), write(X).", "--agents", "2", "colours"]).prints("red");
}

#[test]
fn the_status_tells_how_the_goal_ended() {
    run_program("", "fail").complains(1, "The goal failed");
    run_program("", "throw(oops)").complains(2, "Uncaught exception: oops");
    run_program("", "a b").complains(2, "query:1:3: error: Syntax error");
    run_program("", "true. fail.").complains(2, "the query has already ended");
    run_program("", " ").complains(2, "the query is empty");
    let halted = run_program("", "write(a), halt(7)");
    assert_eq!((halted.status, halted.out.as_str()), (7, "a"));
    assert_eq!(run_program(":- halt(3).", "true").status, 3);
}

#[test]
fn a_wrong_call_names_its_cause() {
    let folder = Folder::with(COLOURS);
    for (arguments, message) in [
        ("absent.pl", "cannot read absent.pl"),
        ("--agents 0", "0 is not in 1..=64"),
        ("--backtracking sideways", "seqback, parback"),
        ("--memory lots", "such as 512M"),
        ("--memory 99999999999999G", "more than any memory"),
        ("--lockstep x", "invalid value 'x'"),
        ("--fast", "unexpected argument"),
        ("--stats absent/stats.json", "cannot write absent/stats.json"),
        ("--trace colours.pl", "will not write JSON to the program"),
    ] {
        folder.run(&arguments.split(' ').chain(["-g", "true"]).collect::<Vec<_>>()).complains(2, message);
    }
    assert_eq!(folder.read("colours.pl"), COLOURS[0].1);
}

#[test]
fn options_reach_the_engine() {
    let folder = Folder::with(&[("p.pl", "deep(N) :- M is N + 1, deep(M), deep(N).")]);
    let flags =
        "forall(member(F, [iso, backtracking]), (current_prolog_flag(F, V), writeln(V))), writeq(\"a\")";
    folder.run(&["-g", flags]).prints("false\nseqback\n\"a\"");
    folder.run(&["-g", flags, "--iso", "--backtracking", "parback"]).prints("true\nparback\n[97]");
    folder.run(&["p.pl", "--memory", "16M", "-g", "deep(0)"]).complains(2, "out of memory");
}

#[test]
fn stats_count_the_goal_alone() {
    let program = "count(0) :- !. count(N) :- M is N - 1, count(M). :- count(50000).";
    let folder = Folder::with(&[("p.pl", program)]);
    let stats = |options: &[&str]| {
        folder
            .run(&[&["p.pl", "-g", "count(50) & count(50)", "--stats", "s.json"], options].concat())
            .prints("");
        serde_json::from_str::<Value>(&folder.read("s.json")).unwrap()
    };
    let (lockstep, sequential) = (stats(&["--lockstep", "1", "--agents", "2"]), stats(&["--sequential"]));
    assert!((100..1000).contains(&lockstep["inferences"].as_u64().unwrap()), "{lockstep}");
    assert!(lockstep["virtual_time"].as_u64() > Some(0) && lockstep["wall_ms"].is_number(), "{lockstep}");
    assert_eq!((&lockstep["parcall_frames"], &sequential["parcall_frames"]), (&1.into(), &0.into()));
    assert!(sequential.get("virtual_time").is_none());
}

#[test]
fn a_trace_is_versioned_json_lines_and_repeats_under_lockstep() {
    let folder = Folder::with(COLOURS);
    let trace = || {
        let goal = "colour(X) & colour(Y), write(X)";
        folder
            .run(&[
                "colours.pl",
                "-g",
                goal,
                "--lockstep",
                "5",
                "--agents",
                "2",
                "--trace",
                "t",
                "--trace-level",
                "all",
            ])
            .prints("red");
        folder.read("t").lines().map(|line| serde_json::from_str(line).unwrap()).collect::<Vec<Value>>()
    };
    let lines = trace();
    assert_eq!((&lines[0]["format"], &lines[0]["version"]), (&"tandem-trace".into(), &1.into()));
    assert_eq!(lines.iter().filter(|event| event["kind"] == "fork").count(), 1);
    assert!(lines.iter().any(|event| event["kind"] == "output" && event["text"] == "red"));
    assert_eq!(lines, trace());
}

#[test]
fn it_ends_when_nobody_reads_its_output() {
    let mut child = Folder::with(&[]).start(&["-g", "repeat, writeln(again), fail"]);
    child.stdout.take().unwrap().read_exact(&mut [0; 6]).unwrap();
    finish(child, "").complains(2, "cannot write to standard output");
}

#[test]
fn errors_come_in_words() {
    for (goal, message) in [
        ("colour(a, b)", "Unknown procedure colour/2. Did you mean colour/1?"),
        ("color(a)", "Unknown procedure color/1. Did you mean colour/1?"),
        ("atomLength(a, _)", "Did you mean atom_length/2?"),
        ("a :- b", "A rule belongs in the program"),
        ("{X = 1.5 * Y}", "but not over the reals"),
        ("atom_length(_, _)", "Instantiation error in atom_length/2"),
        ("X is foo + 1", "foo/0 is not a number or an arithmetic function"),
        ("X is 1 / 0", "division by zero"),
        ("functor(_, f, a)", "Type error in functor/3: expected an integer, found a"),
        ("assertz(colour(blue))", "cannot change colour/1"),
        ("see(absent)", "there is no file absent"),
        ("format('~w')", "Format error: not enough arguments"),
        ("use_module(library(clpr))", "Tandem does not have library(clpr)"),
        ("X = f(X), throw(X)", "Uncaught exception: f(f(f("),
    ] {
        run_program(COLOURS[0].1, goal).complains(2, message);
    }
}

#[test]
fn parsing_is_no_effect() {
    let program = "as --> [a], as. as --> []. both --> as & [b].
        parse :- length(L, 5000), maplist(=(a), L), phrase(as, L).";
    let folder = Folder::with(&[("p.pl", program)]);
    let time = |agents| {
        folder
            .run(&["p.pl", "-g", "parse & parse", "--lockstep", "1", "--agents", agents, "--stats", "s"])
            .prints("");
        serde_json::from_str::<Value>(&folder.read("s")).unwrap()["virtual_time"].as_f64().unwrap()
    };
    assert!(time("1") / time("2") > 1.5);
    folder.run(&["p.pl", "-g", "phrase(both, [a, a, b])"]).complains(0, "run in sequence");
}
