//! Ulrich Neumerkel's table of ISO syntax. Each input is typed, with a newline, at a fresh engine's `read/1`.

use std::io;
use std::sync::Arc;

use tandem::Step;
use tandem::host::{Channel, Diagnostic, Host, Input};
use tandem::native::MemoryHost;

use crate::{iso_engine, judge, run, suite};

const CASES: usize = 268;
const KNOWN_FAILURES: &[&str] = &[];

/// Writes what the goal writes, a line break, and then its bindings, `fails`, its error or `syntax_err`.
const READ_AND_RUN: &str = "
    catch(read_term(Goal, [variable_names(Names)]), error(syntax_error(_), _), Unreadable = true),
    (   Unreadable == true -> nl, write(syntax_err)
    ;   catch(Goal, error(Formal, _), true)
    ->  nl,
        (   nonvar(Formal) -> writeq(Formal)
        ;   write(succeeds), sort(Names, Sorted),
            forall(member(Name = Value, Sorted), format(',~w=~q', [Name, Value]))
        )
    ;   nl, write(fails)
    )";

/// A keyboard: when the input is used up, more may come.
#[derive(Default)]
struct Typist(MemoryHost);

impl Host for Typist {
    fn now_ms(&self) -> f64 {
        self.0.now_ms()
    }

    fn spawn(&self, _: Box<dyn FnOnce() + Send>) {
        unreachable!("lockstep needs no threads");
    }

    fn write(&self, channel: Channel, text: &str) {
        self.0.write(channel, text);
    }

    fn read(&self) -> Input {
        Some(self.0.read()).filter(|input| *input != Input::End).unwrap_or(Input::Pending)
    }

    fn report(&self, diagnostic: Diagnostic) {
        panic!("{diagnostic:?}");
    }

    fn read_file(&self, _: &str) -> io::Result<Vec<u8>> {
        Err(io::ErrorKind::Unsupported.into())
    }

    fn write_file(&self, _: &str, _: &[u8], _: bool) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

/// The output, and how the goal ended.
fn observe(init: Option<&str>, input: &str) -> (String, String) {
    let host = Arc::new(Typist::default());
    let mut engine = iso_engine(host.clone());
    // Some cases begin with a declaration that must be refused.
    let prepare = if init.is_some() {
        "read(Init), catch(Init, error(permission_error(_, _, _), _), true)"
    } else {
        "true"
    };
    host.0.add_input(&format!("{}\n{input}\n", init.unwrap_or_default()));
    if matches!(run(&mut engine, &format!("{prepare}, {READ_AND_RUN}")), Step::NeedsInput) {
        return (String::new(), "waits".into());
    }
    let written = host.0.take_output(Channel::Output);
    let (output, ending) = written.rsplit_once('\n').unwrap_or((&written, "no ending"));
    (output.into(), ending.into())
}

/// Numbers variables such as `_5043` in order of appearance.
fn renumbered(text: &str) -> String {
    let mut seen = Vec::new();
    let rename = |piece: &'_ str| {
        let name = piece.trim_end_matches([',', ')', '(']).to_owned();
        if !name.starts_with('_') {
            return piece.to_owned();
        } else if !seen.contains(&name) {
            seen.push(name.clone());
        }
        piece.replace(&name, &format!("_{}", seen.iter().position(|known| *known == name).unwrap()))
    };
    text.split_inclusive([',', ')', '(']).map(rename).collect()
}

/// Whether an observation is what one alternative of the table describes.
fn agrees(expected: &str, output: &str, ending: &str) -> bool {
    let succeeded = ending.starts_with("succeeds");
    match expected {
        "<syntax_err>" | "syntax" | "syntax err." => ending == "syntax_err",
        "<waits/>" | "waits" => ending == "waits",
        "<succeeds>" | "succ." => succeeded,
        "<fails>" => ending == "fails",
        "rep._e." | "repr. err." => ending.starts_with("representation_error("),
        _ if expected.starts_with("syntax") => {
            expected.split('/').any(|either| agrees(either, output, ending))
        }
        _ if expected.starts_with("p._e.") => {
            let words = [
                ("p._e.", "permission_error"),
                ("m.", "modify"),
                ("c.", "create"),
                ("o.", "operator"),
                ("op,", "operator,"),
            ];
            words.iter().fold(expected.replace(' ', ""), |text, (short, long)| text.replace(short, long))
                == ending
        }
        // The context of an error is implementation defined, and the table cuts some errors short.
        _ if expected.starts_with(" E = error(") => {
            ending.starts_with(&format!("succeeds,{}", expected.replace(' ', "").trim_end_matches("op/3)")))
        }
        _ if expected.starts_with(' ') => {
            let bindings = expected.trim_end_matches('.').replace("('')", "''").replace(' ', "");
            let mut bindings: Vec<&str> =
                if expected.contains(", ") { bindings.split(',').collect() } else { vec![&bindings] };
            bindings.sort_unstable();
            ending == format!("succeeds,{}", bindings.join(","))
        }
        _ => succeeded && renumbered(output) == renumbered(expected),
    }
}

fn field<'a>(case: &'a str, name: &str) -> Option<&'a str> {
    let value = case.split_once(&format!("\n{name:7}: "))?.1;
    match value.strip_prefix("<string>") {
        Some(text) => Some(text.split_once("</string>")?.0),
        None => value.lines().next(),
    }
}

#[test]
fn syntax_table() {
    let Some(path) = suite("syntax-table.txt") else { return };
    let table = std::fs::read_to_string(path).unwrap();
    let cases: Vec<&str> = table.split("\nTEST: ").skip(1).collect();
    assert_eq!(cases.len(), CASES);
    let failure = |case: &&str| {
        let (input, expected) = (field(case, "Input").unwrap(), field(case, "Output").unwrap());
        let (output, ending) = observe(field(case, "Init"), input);
        let passes =
            expected.replace(" or\n", " or").split(" or ").any(|either| agrees(either, &output, &ending));
        let detail = format!("{input:?} wrote {output:?} and gave {ending}; expected {expected:?}");
        (!passes).then(|| (case.lines().next().unwrap().to_owned(), detail))
    };
    judge("ISO syntax table", CASES, &cases.iter().filter_map(failure).collect::<Vec<_>>(), KNOWN_FAILURES);
}
