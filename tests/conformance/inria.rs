//! The INRIA suite of Deransart, Ed-Dbali and Cervoni.

use std::sync::Arc;

use tandem::Step;
use tandem::host::{Channel, Host};
use tandem::native::MemoryHost;

use crate::{finish, iso_engine, judge, run, suite};

const CASES: usize = 420;
const KNOWN_FAILURES: &[&str] = &[
    // It takes 1000 for no character code, but in Unicode it is one.
    "atom_codes 11",
    // It expects `system_error` where the ball `blabla` reaches the driver's own `catch/3`.
    "catch-and-throw 1",
    // As atom_codes 11.
    "number_codes 14",
    // It counts the characters before a sub-atom from 1, not from 0.
    "sub_atom 7",
];

fn verdicts(cases: &[u8]) -> String {
    let host = Arc::new(MemoryHost::default());
    host.write_file("cases", cases, false).unwrap();
    let mut engine = iso_engine(host.clone());
    engine.start_consult("inria.pl", include_str!("inria.pl"));
    finish(&mut engine);
    assert_eq!(host.take_diagnostics(), []);
    assert!(matches!(run(&mut engine, "run_tests(cases)"), Step::Answer(_)));
    host.take_output(Channel::Output)
}

#[test]
fn inria_suite() {
    let Some(directory) = suite("inria") else { return };
    let mut files: Vec<_> = directory.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    let (mut cases, mut failures) = (0, Vec::new());
    for file in files {
        for (verdict, number) in verdicts(&std::fs::read(&file).unwrap()).lines().zip(1..) {
            cases += 1;
            if verdict != "pass" {
                failures.push((format!("{} {number}", file.file_name().unwrap().display()), verdict.into()));
            }
        }
    }
    assert_eq!(cases, CASES);
    judge("INRIA suite", cases, &failures, KNOWN_FAILURES);
}

#[test]
fn the_driver_tells_right_from_wrong() {
    let cases =
        "[(X=1;X=2), [[X <-- 1], [X <-- 2]]]. [(X=1;X=2), [[X <-- 2], [X <-- 1]]]. [X=1, [[X <-- _]]].
        [(X=1,Y=2), [[X <-- 1]]]. [true, failure]. [call(1), type_error(callable, 2)]. [a b].";
    let passes: Vec<bool> = verdicts(cases.as_bytes()).lines().map(|verdict| verdict == "pass").collect();
    assert_eq!(passes, [true, false, false, false, false, false, false]);
}
