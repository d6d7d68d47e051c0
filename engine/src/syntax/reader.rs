//! Reads a text clause by clause, and finds the next clause after an error.

use std::ops::Range;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::lexer::Lexer;
use super::parser::Parser;
use super::{Operators, SyntaxError, column_at};
use crate::terms::{Cell, TermBuf};

/// The table of `char_conversion/2`.
pub type Conversions = FxHashMap<char, char>;

/// What text in double quotes stands for.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Quotes {
    Codes,
    Chars,
    Atom,
    String,
}

/// Everything that decides how a text is read.
#[derive(Clone, Copy)]
pub struct Syntax<'a> {
    pub operators: &'a Operators,
    pub iso: bool,
    pub double_quotes: Quotes,
    pub conversions: Option<&'a Conversions>,
    /// Whether the end of the text may stand for the last full stop.
    pub optional_full_stop: bool,
}

impl Syntax<'_> {
    pub fn new(operators: &Operators, iso: bool) -> Syntax<'_> {
        let double_quotes = if iso { Quotes::Codes } else { Quotes::String };
        Syntax { operators, iso, double_quotes, conversions: None, optional_full_stop: false }
    }
}

/// Where a `,`/2 is written. The byte ranges of its operands include their brackets.
#[derive(Clone, Debug)]
pub struct Comma {
    pub term: Cell,
    pub left: Range<usize>,
    pub offset: usize,
    pub right: Range<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct ReadTerm {
    pub term: TermBuf,
    /// In order of first occurrence, without `_`.
    pub variable_names: Vec<(String, Cell)>,
    /// The named variables that occur once: an index into `variable_names`, and the byte offset in the text.
    pub singletons: Vec<(usize, usize)>,
    pub commas: Vec<Comma>,
    /// The line and the byte offset of the first token.
    pub line: u32,
    pub offset: usize,
}

/// A place in a text. It holds no operators, since a directive may change them between two clauses.
#[derive(Clone, Copy, Debug)]
pub struct Reader<'a> {
    text: &'a str,
    offset: usize,
    line: u32,
    wanted_more: bool,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str) -> Reader<'a> {
        Reader::resume(text, 0, 1)
    }

    /// Goes on at byte `offset`, which lies in `line`.
    pub fn resume(text: &'a str, offset: usize, line: u32) -> Reader<'a> {
        Reader { text, offset, line, wanted_more: false }
    }

    pub fn offset(&self) -> usize {
        self.offset
    }

    /// Whether the last read touched the end of the text, so that more text could change its result.
    pub fn wanted_more(&self) -> bool {
        self.wanted_more
    }

    /// The next clause, or `None` at the end of the text. After an error, the next call reads the next clause.
    pub fn read(&mut self, syntax: Syntax) -> Result<Option<ReadTerm>, SyntaxError> {
        let lexer = Lexer {
            offset: self.offset,
            conversions: syntax.conversions,
            ..Lexer::new(self.text, syntax.iso)
        };
        let mut parser = Parser::new(lexer, syntax);
        let result = match parser.clause() {
            Ok(read) => Ok(read.map(|read| ReadTerm { line: self.line_at(read.offset), ..read })),
            Err(fault) => {
                let (problem, offset) = parser.recover(fault);
                Err(SyntaxError {
                    problem,
                    offset,
                    line: self.line_at(offset),
                    column: column_at(self.text, offset),
                })
            }
        };
        let lexer = parser.into_lexer();
        (self.line, self.offset) = (self.line_at(lexer.offset), lexer.offset);
        self.wanted_more = lexer.wanted_more && !lexer.met_broken_quote;
        result
    }

    /// The line of a byte offset that has not been passed yet.
    pub fn line_at(&self, offset: usize) -> u32 {
        let newlines = self.text.as_bytes()[self.offset..offset].iter().filter(|&&byte| byte == b'\n');
        self.line + newlines.count() as u32
    }
}

/// Reads clauses of the engine's own library, all of which a test has read before.
pub fn read_library(text: &str) -> impl Iterator<Item = ReadTerm> {
    static OPERATORS: LazyLock<Operators> = LazyLock::new(Operators::default);
    let mut reader = Reader::new(text);
    std::iter::from_fn(move || {
        let clause = reader.read(Syntax::new(&OPERATORS, false));
        clause.unwrap_or_else(|error| panic!("the library has a syntax error: {error}"))
    })
}

/// How many bytes of typed text make up the first query; `None` if it goes on in the next line.
pub fn query_length(text: &str) -> Option<usize> {
    let operators = Operators::default();
    let mut reader = Reader::new(text);
    match reader.read(Syntax { optional_full_stop: true, ..Syntax::new(&operators, false) }) {
        Ok(query) => query.map(|_| reader.offset()),
        // It may be right under the program's own operators.
        Err(_) => (!reader.wanted_more()).then_some(reader.offset()),
    }
}
