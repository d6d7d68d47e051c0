//! Calls the predicates on data with arguments of every kind. Each call may succeed, fail, raise an error or
//! go on until it is stopped, but the engine must survive it.

use tandem::Step;

use crate::reference::entries;
use crate::session::{Session, options};

const CALLS_EACH: usize = 25;

/// These talk to the outside, wait, or change how later goals are read and run.
const SPARED_TOPICS: &[&str] =
    &["Control", "Parallelism", "Database", "Reading", "Writing", "Streams", "Loading, operators and flags"];

const CYCLES: &str = "_Loop = [a|_Loop], _Knot = _Knot - _Knot";

#[rustfmt::skip]
const SAMPLES: &[&str] = &[
    "_", "_Shared", "_Loop", "_Knot", "0", "1", "2", "-1", "1152921504606846975", "-9223372036854775808",
    "100000000000000000000", "1.5", "1.0e308", "''", "a", "'é😀'", "t", "(@<)", "\"\"", "\"aλ b\"", "[]", "[a]",
    "[97, 955]", "[_, _]", "[a|_]", "[a|b]", "[b-1, a-_]", "f(_)", "digit(_)", "atom(_)", "t(a, 1, -, t, t)",
    "date(2000, 1, 1)",
];

#[test]
fn no_arguments_crash_the_engine() {
    let mut random = fastrand::Rng::with_seed(1);
    for iso in [false, true] {
        let mut session = Session::new(options(|options| (options.iso, options.memory) = (iso, 16 << 20)));
        for [indicator, ..] in entries().into_iter().filter(|entry| !SPARED_TOPICS.contains(&entry[2])) {
            let (name, arity) = indicator.rsplit_once('/').unwrap();
            let name = name.replace('\\', "\\\\");
            for _ in 0..CALLS_EACH {
                let arguments = (0..arity.parse().unwrap())
                    .map(|_: usize| format!(", {}", SAMPLES[random.usize(..SAMPLES.len())]));
                let goal = format!("call('{name}'{})", arguments.collect::<String>());
                let query = format!("{CYCLES}, catch(ignore({goal}), _, true), fail");
                session
                    .engine
                    .start_query(&query)
                    .unwrap_or_else(|error| panic!("{goal}: {}", error.message));
                assert!(matches!(session.engine.step(1.0), Step::Done | Step::Running), "{goal}");
            }
        }
        assert_eq!(session.first_answer("atom_length(abc, N)").text, "N = 3");
    }
}
