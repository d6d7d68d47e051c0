//! A damaged trace gives a message with its place, and never a panic.

use std::sync::Arc;

use fastrand::Rng;
use tandem::Backtracking::Parback;
use tandem::events::Tracing;
use tandem::native::MemoryHost;
use tandem::trace::{Delays, JobGraph, Script, check};

use crate::harness::options;
use crate::{listed, lockstep, record, record_with, speedups, traced};

const PROGRAM: &str =
    "two(a). two(b). p(X, Y) :- two(X) & ( two(Y), pause(5) & write(Y) ). q :- two(_) & two(_).";

const TRACE: &str = r#"{"format":"tandem-trace","version":1,"goal":"é","agents":1,"time_unit":"ticks","level":"tasks"}
{"time":0,"agent":0,"kind":"run","goal":0}
{"time":1,"agent":0,"kind":"fork","conjunction":7,"owner":0,"goals":["é","b"],"line":1}
{"time":1,"agent":0,"kind":"run_in_place","conjunction":7,"slot":0}
{"time":4,"agent":0,"kind":"answer_in_place","conjunction":7,"slot":0}
{"time":4,"agent":0,"kind":"run_in_place","conjunction":7,"slot":1}
{"time":6,"agent":0,"kind":"answer_in_place","conjunction":7,"slot":1}
{"time":6,"agent":0,"kind":"join","conjunction":7}
{"time":6,"agent":0,"kind":"end","events":7}
"#;

#[track_caller]
fn refused(trace: impl AsRef<[u8]>, expected: &str) {
    let message = check(trace.as_ref()).unwrap_err().to_string().replace("The trace is damaged: ", "");
    assert!(message.starts_with(expected), "{message}");
}

#[test]
fn each_kind_of_damage_is_named_with_its_place() {
    for (sound, damaged, expected) in [
        ("\"version\":1", "\"version\":2", "1:1: The trace has version 2 of the format"),
        ("tandem-trace", "other", "1:1: This is not a trace"),
        ("\"agents\":1", "\"agents\":0", "1:1: it cannot have 0 agents"),
        ("\"ticks\"", "\"hours\"", "1:78: unknown variant `hours`"),
        ("\"é\",\"b\"", "\"é\";\"b\"", "3:73: expected `,` or `]`"),
        ("\"line\":1}", "\"line\":1", "3:86: the line is cut short"),
        ("{\"time\":4", "{\"time\":-4", "5:10: invalid value: integer `-4`"),
        ("{\"time\":4", "{\"time\":5", "6:1: agent 0's time goes back from 5 to 4"),
        ("4,\"agent\":0", "4,\"agent\":1", "5:1: there is no agent 1 among 1"),
        ("\"owner\":0,", "", "3:1: missing field `owner`"),
        ("\"fork\"", "\"frok\"", "4:1: there is no conjunction 7 at this point"),
        ("\"slot\":1", "\"slot\":2", "6:1: conjunction 7 has no slot 2"),
        ("\"goal\":0", "\"goal\":3", "2:1: there is no goal 3"),
        ("\"events\":7", "\"events\":8", "9:1: it should have 8 events, but has 7"),
        ("\"end\"", "\"idle\"", "9:1: The trace is cut short"),
        ("\"join\"", "\"task\"", "8:1: a trace has `task` records"),
    ] {
        refused(TRACE.replacen(sound, damaged, 1), expected);
    }
    refused("", "1:1: This is not a trace: the file is empty");
    refused("p :- q.\n", "1:1: This is not a trace");
    refused(TRACE.repeat(2), "10:");
    refused(
        TRACE.bytes().map(|byte| if byte == b'7' { 0xff } else { byte }).collect::<Vec<_>>(),
        "3:49: this is not UTF-8",
    );
    refused(listed(&[(1, &[1]), (1, &[0])]), "2:1: there is no task 1");
    refused(listed(&[(u64::MAX, &[])]), "2:1: its tasks are too long to add up");
}

#[test]
fn what_an_editor_or_a_later_version_may_add_is_no_damage() {
    let later = TRACE.replace("\"line\":1", "\"line\":1,\"new\":{\"a\":[1]}").replace(",\"events\":7", "");
    let later = later.replacen('\n', "\n{\"time\":0,\"agent\":0,\"kind\":\"new\"}\n", 1);
    for trace in [TRACE.replace('\n', "\r\n\r\n"), format!("\u{feff}{}", TRACE.trim_end()), later] {
        let found = speedups(&trace, 1);
        assert_eq!((found.work, found.span), (6, 4));
    }
}

#[test]
fn a_trace_that_is_cut_anywhere_is_refused_there() {
    for length in 0..TRACE.trim_end().len() {
        let cut = &TRACE.as_bytes()[..length];
        assert_eq!(check(cut).unwrap_err().line, cut.trim_ascii_end().split(|&byte| byte == b'\n').count());
    }
}

fn mutate(lines: &mut Vec<String>, random: &mut Rng) {
    const NUMBERS: [&str; 8] = ["0", "1", "2", "3", "5", "1023", "4294967295", "18446744073709551615"];
    let (line, other) = (random.usize(1..lines.len()), random.usize(1..lines.len()));
    let without_time = |line: &str| line.split_once(',').map_or(String::new(), |(_, rest)| rest.to_owned());
    match random.usize(..4) {
        0 if lines.len() > 2 => drop(lines.remove(line)),
        1 => {
            let copy = format!("{},{}", lines[line].split(',').next().unwrap(), without_time(&lines[other]));
            lines.insert(line, copy);
        }
        _ => {
            let digits: Vec<usize> =
                lines[line].match_indices(|c: char| c.is_ascii_digit()).map(|found| found.0).collect();
            if let Some(at) = random.choice(digits) {
                lines[line].replace_range(at..=at, NUMBERS[random.usize(..NUMBERS.len())]);
            }
        }
    }
}

#[test]
fn mutated_traces_are_analysed_or_refused() {
    let traces = [
        record(PROGRAM, "q, q"),
        record(PROGRAM, "p(_, _)"),
        record_with(traced(lockstep(1), Tracing::Choices), PROGRAM, "findall(X, p(X, _), _)", 9),
        record_with(traced(options(Parback, 3, Some(1)), Tracing::Tasks), PROGRAM, "q & q", 9),
        listed(&[(2, &[]), (3, &[0]), (0, &[0]), (1, &[1, 2])]),
    ];
    let (mut analysed, mut refusals) = (0, 0);
    for seed in 0..std::env::var("MUTANTS").map_or(1500, |count| count.parse().unwrap()) {
        let mut random = Rng::with_seed(seed);
        let trace = &traces[random.usize(..traces.len())];
        let mut lines: Vec<String> =
            trace.replace("\"events\"", "\"count\"").lines().map(String::from).collect();
        (0..random.usize(1..4)).for_each(|_| mutate(&mut lines, &mut random));
        let trace = lines.join("\n");
        match JobGraph::read(trace.as_bytes(), Delays { fork_delay: 1, join_delay: 1, recorded_delays: true })
        {
            Ok(graph) => {
                analysed += u32::from(graph.speedups(3).unwrap().maximum.speedup.is_finite());
                graph.write_chrome_trace(&mut std::io::sink()).unwrap();
            }
            Err(error) => refusals += u32::from((1..=lines.len()).contains(&error.line)),
        }
        if let Ok(script) = Script::read(trace.as_bytes())
            && seed % 8 == 0
        {
            tandem::simulate(script, 2, Arc::new(MemoryHost::default())).unwrap();
        }
    }
    assert!(analysed > 100 && refusals > 100, "{analysed} analysed, {refusals} refused");
}
