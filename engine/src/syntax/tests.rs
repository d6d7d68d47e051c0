use super::*;
use crate::terms::{Atom, Cell, Number, TermBuf, atoms};

fn read(text: &str, iso: bool) -> Result<ReadTerm, SyntaxError> {
    let operators = Operators::default();
    let syntax = Syntax { optional_full_stop: true, ..Syntax::new(&operators, iso) };
    Ok(Reader::new(text).read(syntax)?.expect("the text has a term"))
}

fn write(term: &TermBuf, style: Style) -> String {
    Writer::new(term.terms(), &Operators::default(), style, &|_| "_".into()).write(term.root)
}

fn canonical(term: &TermBuf) -> String {
    write(term, Style { ignore_ops: true, ..Style::quoted(false) })
}

#[test]
fn reads_operators_and_literals() {
    for (text, expected) in [
        ("a :- b, c ; d -> e", ":-(a,;(','(b,c),->(d,e)))"),
        ("1 - 2 - 3 * -4", "-(-(1,2),*(3,-4))"),
        ("- 1 + -(2)", "+(-(1),-(2))"),
        ("a & b '&!' c, d", "','(&(a,'&!'(b,c)),d)"),
        ("f(a :- b, - , [-|+])", "f(:-(a,b),-,[-|+])"),
        ("\\+ (a, b)", "\\+(','(a,b))"),
        ("- = table", "=(-,table)"),
        ("dynamic a/1, b/2", "dynamic(','(/(a,1),/(b,2)))"),
        ("'[|]'(a, '.'(b, '[]'))", "[a,b]"),
        ("[0'a, 0''', 0'\\n, 0xff, 16'ff, 1_000, 1e3, `a`]", "[97,39,10,255,255,1000,1000.0,[97]]"),
        ("-9223372036854775808 + 18446744073709551616", "+(-9223372036854775808,18446744073709551616)"),
        ("é(Éa, 'a\\x41\\\\u00e9''', \"s\\n\")\u{a0}% note", "é(_,'aAé\\'',\"s\\n\")"),
    ] {
        assert_eq!(canonical(&read(text, false).unwrap().term), expected, "{text}");
    }
}

#[test]
fn writes_with_the_fewest_brackets_and_spaces() {
    for text in [
        "a:-b,c;d->e",
        "1-(2-3)- -4",
        "- 1",
        "- -a",
        "- (a+b)",
        "(-a)^2",
        "(-)-(-)",
        "a mod (b+c)",
        "f(a)is[b]",
        "f((a,b),(c:-d),:-,',')",
        "{a,b}",
        "[1.0e+100,1.0e-7,0.1,-0.0,1.0Inf|_]",
    ] {
        assert_eq!(write(&read(text, false).unwrap().term, Style::quoted(false)), text);
    }
}

#[test]
fn errors_name_their_place_and_cause_and_reading_goes_on() {
    for (text, expected) in [
        ("a(1)\nok.", "1:5: syntax error: a full stop is missing at the end of this clause"),
        ("a :- b\n  c.\nok.", "1:7: syntax error: a comma or a full stop is missing at the end of this line"),
        ("\né(1 2). ok.", "2:5: syntax error: a comma or an operator is missing before `2`"),
        ("a(b. ok.", "1:4: syntax error: a `(` is still open at the full stop"),
        ("a('b).\nok. % it's", "1:3: syntax error: the quote ' that opens here is not closed"),
        ("a(‘b’). ok.", "1:3: syntax error: ‘ is a curly quote; Prolog needs the straight quotes ' and \""),
        ("a = b = c. ok.", "1:7: syntax error: operator priority clash at `=`; add brackets"),
        ("a('\\z. '). ok.", "1:4: syntax error: \\z is not an escape; a backslash is written \\\\"),
    ] {
        let operators = Operators::default();
        let syntax = Syntax::new(&operators, false);
        let mut reader = Reader::new(text);
        assert_eq!(reader.read(syntax).unwrap_err().to_string(), expected);
        assert_eq!(canonical(&reader.read(syntax).unwrap().unwrap().term), "ok", "{text}");
        assert!(reader.read(syntax).unwrap().is_none());
    }
}

#[test]
fn clauses_know_their_lines_and_variables() {
    let clauses: Vec<_> = read_library("a.\n\n% b\nb(X, _,\n Y, X).").collect();
    assert_eq!((clauses[0].line, clauses[1].line), (1, 4));
    let names: Vec<_> = clauses[1].variable_names.iter().map(|(name, _)| name.as_str()).collect();
    assert_eq!((names, &clauses[1].singletons[..]), (vec!["X", "Y"], &[(1, 17)][..]));
}

#[test]
fn depth_needs_no_stack() {
    for (open, close) in [("f(", ")"), ("[", "]"), ("a,", ""), ("", "+a")] {
        let text = format!("{}a{}", open.repeat(200_000), close.repeat(200_000));
        assert!(write(&read(&text, false).unwrap().term, Style::quoted(false)) == text);
    }
}

#[test]
fn cyclic_terms_end() {
    let term = TermBuf::build(|buffer| {
        let tail = buffer.var();
        let list = buffer.list(&[Cell::int(1)], tail);
        buffer.set(tail.offset(), list);
        buffer.compound(Atom::new("f"), &[list])
    });
    assert_eq!(write(&term, Style::quoted(false)), "@(f(_S1),[_S1= [1|_S1]])");
    assert_eq!(write(&term, Style { max_depth: 4, ..Style::quoted(false) }), "f([1,1|...])");
}

#[test]
fn numbers_parse_alone() {
    assert_eq!(parse_number(" -0x1f", true), Some(Number::Int(-31)));
    assert_eq!(parse_number("+1.5e1", false), Some(Number::Float(15.0)));
    for text in ["", "1 ", "1.", "a", "- 1", "1e999"] {
        assert_eq!(parse_number(text, false), None, "{text}");
    }
}

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }

    fn term(&mut self, buffer: &mut TermBuf, depth: usize) -> Cell {
        let names: Vec<_> = "a - - + \\+ ^ * = , | ; :- mod dynamic {} [] . A &! $".split(' ').collect();
        let name = Atom::new(names[self.below(names.len())]);
        match self.below(if depth == 0 { 2 } else { 6 }) {
            0 => name.into(),
            1 => Cell::int(self.below(3) as i64 - 1),
            choice => {
                let args: Vec<_> = (0..choice / 2).map(|_| self.term(buffer, depth - 1)).collect();
                buffer.compound(if choice == 5 && depth == 1 { atoms::DOT } else { name }, &args)
            }
        }
    }
}

#[test]
fn what_is_written_reads_back() {
    let mut random = Random(1);
    for round in 0..20_000 {
        let (term, iso) = (TermBuf::build(|buffer| random.term(buffer, 3)), round % 2 == 0);
        let text = write(&term, Style::quoted(iso));
        let again = read(&text, iso).unwrap_or_else(|error| panic!("{text} (iso: {iso}): {error}"));
        assert_eq!(canonical(&again.term), canonical(&term), "{text} (iso: {iso})");
    }
}

#[test]
fn any_text_is_read_to_its_end() {
    let pieces: Vec<_> =
        "a X 0' 0 1. e ' \" ` \\ ( ) [ ] { } , | . - :- /* */ % é ’ \n \t x".split(' ').collect();
    let (mut random, operators) = (Random(2), Operators::default());
    for round in 0..20_000 {
        let text: String = (0..random.below(12)).map(|_| pieces[random.below(pieces.len())]).collect();
        let mut reader = Reader::new(&text);
        let syntax = Syntax::new(&operators, round % 2 == 0);
        assert!((0..=text.len()).any(|_| matches!(reader.read(syntax), Ok(None))), "{text:?}");
    }
}
