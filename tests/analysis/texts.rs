//! Mangled programs through the reader and the annotator.

use fastrand::Rng;
use tandem::host::Severity;

use crate::harness::Prolog;
use crate::{NATIVE, benchmark, lockstep};

#[rustfmt::skip]
const PIECES: &[&str] = &[
    ",", ", ", "(", ")", "[", "]", "{", "}", "|", ";", "->", "*->", "=>", "-->", ":-", "?-", "&", "'&!'",
    "!", "\\+", ".", ". ", "'", "\"", "`", "0'", "0x", "\\", "%", "/*", "*/", "\n", "\r", "\r\n", "\0",
    "\x1a", "\u{feff}", "é", "😀", "_", "X", "-", "1.0e", "1r0", "a:", "^", ">>", "call(", "findall(",
    "maplist(", "phrase(", "','(", " mode ", "dynamic ", "\n:- op(999, fy, tak).\n",
    "\n:- op(0, xfy, ',').\n", "\n:- mode d(+, -, ?).\n", "\n:- table _/(-1), a//b.\n", "#!",
];

fn mangle(text: &str, random: &mut Rng) -> String {
    let mut text = text.to_owned();
    for _ in 0..random.usize(1..6) {
        let from = text.floor_char_boundary(random.usize(..=text.len()));
        let to = text.floor_char_boundary(from + [0, 0, 1, 8][random.usize(..4)]);
        text.replace_range(from..to, PIECES[random.usize(..PIECES.len())]);
    }
    text
}

#[test]
fn annotating_any_text_keeps_its_lines_and_adds_no_error() {
    let plain = |name| benchmark(&format!("idra/{name}")).replace(" & ", ", ");
    let texts = ["deriv", "e", "hanoi", "matrix", "occur", "quicksort", "tak"].map(plain);
    let mut edited = 0;
    for iso in [false, true] {
        let mut options = lockstep(1);
        options.iso = iso;
        let engine = Prolog::new(NATIVE, options, "").engine;
        let errors =
            |text: &str| engine.check("text", text).iter().filter(|d| d.severity == Severity::Error).count();
        for seed in 0..std::env::var("MUTANTS").map_or(1000, |count| count.parse().unwrap()) {
            let mut random = Rng::with_seed(seed);
            let text = mangle(&texts[seed as usize % texts.len()], &mut random);
            let annotation = engine.annotate(&text, None).unwrap();
            assert_eq!(annotation.text.lines().count(), text.lines().count(), "{text:?}");
            assert_eq!(errors(&annotation.text), errors(&text), "{text:?}\n{}", annotation.text);
            assert!(
                annotation.edits.iter().all(|edit| matches!(&text[edit.from..edit.to], "" | ",")),
                "{text:?}"
            );
            assert!(
                annotation.decisions.iter().all(|decision| text[decision.from..decision.to].contains(','))
            );
            edited += u32::from(!annotation.edits.is_empty());
        }
    }
    assert!(edited > 500, "{edited}");
}

#[test]
fn any_bytes_are_read_or_refused_at_a_place_within_them() {
    let mut engine = Prolog::new(NATIVE, lockstep(1), "").engine;
    let mut refused = 0;
    for seed in 0..std::env::var("MUTANTS").map_or(3000, |count| count.parse().unwrap()) {
        let mut random = Rng::with_seed(seed);
        let mut bytes = [&b""[..], b"\xff\xfe", b"\xfe\xff", b"", b"", b""][random.usize(..6)].to_vec();
        for _ in 0..random.usize(..20) {
            match random.u8(..8) {
                0 => bytes.push(random.u8(..)),
                1 => bytes.push(random.alphanumeric() as u8),
                _ => bytes.extend(PIECES[random.usize(..PIECES.len())].bytes()),
            }
        }
        let text = tandem::decode_text(&bytes);
        assert!(tandem::query_length(&text).is_none_or(|length| text.is_char_boundary(length)), "{text:?}");
        refused += u32::from(engine.start_query(&text).is_err());
        for place in engine.check("text", &text).into_iter().map(|problem| problem.position.unwrap()) {
            assert!((1..=text.split(['\n', '\r']).count()).contains(&(place.line as usize)), "{text:?}");
            assert!((1..=text.chars().count() + 1).contains(&(place.column as usize)), "{text:?}");
        }
    }
    assert!(refused > 1000, "{refused}");
}
