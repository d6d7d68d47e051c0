//! `speedups`, `schedule`, `export`, `simulate` and `annotate`.

use serde_json::{Value, json};

use crate::{Folder, Run};

const TIMED: &str = "w(N) :- Ticks is N * 1000000, pause(Ticks).
main :- w(1), w(3) & w(2) & w(2).
two(First, _) :- w(First).
two(_, Second) :- w(Second).
";

const PLAIN: &str = "% Fibonacci
fib(N, N) :- N < 2, !.
fib(N, F) :- A is N - 1, B is N - 2, fib(A, X), fib(B, Y), F is X + Y.
both(X) :- fib(9, X), fib(9, X).
";

fn traced(goal: &str, more: &[&str]) -> Folder {
    let folder = Folder::with(&[("timed.pl", TIMED)]);
    folder
        .run(&[&["timed", "-g", goal, "--agents", "1", "--lockstep", "0", "--trace", "t"], more].concat())
        .prints("");
    folder
}

fn parsed(run: &Run) -> Value {
    assert_eq!((run.status, run.err.as_str()), (0, ""));
    serde_json::from_str(&run.out).unwrap()
}

fn rounded(value: &Value) -> Value {
    match value.as_array() {
        Some(values) => values.iter().map(rounded).collect(),
        None => json!((value.as_f64().unwrap() * 100.0).round() / 100.0),
    }
}

#[test]
fn speedups_come_as_json_as_csv_and_as_a_table() {
    let folder = traced("main", &[]);
    let found = parsed(&folder.run(&["speedups", "t", "--processors", "3", "--json"]));
    assert_eq!(found["maximum"]["processors"], 3);
    assert_eq!(
        rounded(&json!([found["maximum"]["speedup"], found["maximum"]["efficiency"]])),
        json!([2.0, 0.67])
    );
    assert_eq!(rounded(&json!([found["subsets"], found["andp"]])), json!([[1.0, 1.6, 2.0], [1.0, 1.6, 2.0]]));
    folder
        .run(&["speedups", "--csv", "t", "--processors", "2", "--fork-delay", "1000000"])
        .prints("processors,maximum,subsets,andp\n1,1.6000,0.7273,0.7273\n2,1.6000,1.1429,1.1429\n");
    let table = folder.run(&["speedups", "t"]).out;
    for line in [
        "Maximum speedup 2.00, on 3 processors (efficiency 0.67).",
        "         2      1.60      1.60",
        "     75.0%  w/1 (parallel goal 1 in the clause at line 2)",
    ] {
        assert!(table.lines().any(|found| found == line), "{table}");
    }
}

#[test]
fn a_trace_of_choices_shows_or_parallelism() {
    let maximum = |more| {
        let folder = traced("findall(x, two(2, 2), _)", more);
        rounded(&parsed(&folder.run(&["speedups", "t", "--json"]))["maximum"]["speedup"])
    };
    assert_eq!(
        [maximum(&[]), maximum(&["--trace-level", "choices"]), maximum(&["--or-parallel"])],
        [1.0, 2.0, 2.0]
    );
}

#[test]
fn a_schedule_is_a_trace_that_can_be_exported() {
    let folder = traced("main", &[]);
    folder.write(
        "s",
        folder.run(&["schedule", "t", "--processors", "2", "--scheduler", "subsets"]).out.as_bytes(),
    );
    let tracks = |trace| {
        let chrome = parsed(&folder.run(&["export", trace]));
        chrome["traceEvents"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|event| event["name"] == "thread_name")
            .count()
    };
    assert_eq!((tracks("t"), tracks("s")), (1, 2));
}

#[test]
fn a_damaged_trace_is_an_error_with_its_place() {
    let folder = traced("main", &[]);
    folder.write("bad", folder.read("t").replacen("\n{\"time\":0", "\n{\"time\":?", 1).as_bytes());
    for command in ["speedups", "schedule", "export"] {
        folder.run(&[command, "bad"]).complains(2, "bad:2:9: The trace is damaged");
        folder.run(&[command, "timed.pl"]).complains(2, "timed.pl:1:1: This is not a trace");
        folder.run(&[command, "none"]).complains(2, "cannot read none");
    }
    folder.run(&["speedups", "t", "--processors", "0"]).complains(2, "--processors");
}

#[test]
fn simulate_compares_the_policies() {
    let folder = Folder::with(&[("timed.pl", TIMED)]);
    let simulate = |goal, more: &[&str]| {
        folder.run(&[&["simulate", "timed.pl", "-g", goal, "--processors", "2"], more].concat())
    };
    let goal = "write(dropped), two(1, 2) & two(3, 4)";
    let table = simulate(goal, &[]).out;
    assert!(table.starts_with("4 answers."), "{table}");
    assert!(
        table.ends_with(
            "processors  seqback first  parback first  seqback all  parback all
         1           1.00           1.00         1.00         1.70
         2           1.33           1.33         1.21         2.43\n"
        ),
        "{table}"
    );
    assert_eq!(
        rounded(&parsed(&simulate(goal, &["--json"]))["parback"]["all"]["speedups"]),
        json!([1.7, 2.43])
    );
    assert!(simulate(goal, &["--events"]).out.contains("START([2, 3]) ANSWER RESTART([2, 3])"));
    assert_eq!(parsed(&simulate("repeat & repeat", &["--json", "--answers", "7"]))["answers"], 7);
    assert!(simulate("w(1) & fail", &[]).out.starts_with("There is no answer."));
    simulate("w(1) & w(a)", &[]).complains(2, "error");
}

#[test]
fn annotate_prints_the_program_and_explains_on_request() {
    let folder = Folder::with(&[("plain.pl", PLAIN), ("broken.pl", "p :- .\nq.\n")]);
    let parallel = PLAIN.replace("X), fib(B", "X) & fib(B");
    let tested = parallel.replace("fib(9, X), fib(9, X)", "( ground(X) => fib(9, X) & fib(9, X) )");
    folder.run(&["annotate", "plain.pl"]).prints(&tested);
    let explained = folder.run(&["annotate", "plain", "-g", "both(_)", "--explain"]);
    assert_eq!(explained.out, parallel);
    assert_eq!(
        explained.messages()[1..],
        [
            "plain.pl:3:38: parallel: fib/2 and fib/2 share no unbound variable, and run in parallel.",
            "plain.pl:4:12: sequential: fib/2 waits for fib/2, because X is unbound until then."
        ]
    );
    assert_eq!(parsed(&folder.run(&["annotate", "plain", "--json"]))["text"], tested);
    folder.run(&["annotate", "broken.pl"]).complains(2, "broken.pl:1:");
    folder.run(&["annotate", "plain", "-g", "f("]).complains(2, "Syntax error");
}

#[test]
fn auto_parallel_annotates_while_loading_and_warns_of_nothing() {
    let folder = Folder::with(&[("plain.pl", PLAIN)]);
    let goal = "both(X), print(X)";
    folder
        .run(&["plain", "-g", goal, "--auto-parallel", "--lockstep", "1", "--agents", "4", "--stats", "s"])
        .prints("34");
    let stats: Value = serde_json::from_str(&folder.read("s")).unwrap();
    assert!(stats["steals"].as_u64().unwrap() > 0, "{stats}");
}
