//! Characters to tokens. Numbers and quoted text are in `literals`.

use std::borrow::Cow;

use super::characters::{is_curly_quote, starts_name};
use super::error::Fault;
use super::{Conversions, Problem, is_alphanumeric, is_layout, is_symbol, starts_variable};
use crate::terms::{Atom, Number};

#[derive(Clone, PartialEq, Debug)]
pub(super) enum Kind<'a> {
    Name(Atom),
    Variable(Cow<'a, str>),
    Number(Number),
    DoubleQuoted(Cow<'a, str>),
    BackQuoted(Cow<'a, str>),
    /// One of `()[]{},|`.
    Punctuation(char),
    FullStop,
    EndOfText,
    Invalid(Box<Fault>),
}

#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind<'a>,
    pub start: usize,
    pub end: usize,
}

impl Token<'_> {
    pub fn starts_term(&self) -> bool {
        !matches!(
            self.kind,
            Kind::Punctuation(')' | ']' | '}' | ',' | '|') | Kind::FullStop | Kind::EndOfText
        )
    }

    pub fn ends_clause(&self) -> bool {
        matches!(self.kind, Kind::FullStop | Kind::EndOfText)
    }
}

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    pub text: &'a str,
    pub offset: usize,
    pub iso: bool,
    pub conversions: Option<&'a Conversions>,
    /// Whether quoted text may span lines.
    pub long_quotes: bool,
    /// Whether more text could have changed a token so far.
    pub wanted_more: bool,
    /// Whether a line has ended inside quotes that may not span lines. No further text can mend that.
    pub met_broken_quote: bool,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, iso: bool) -> Lexer<'a> {
        Lexer {
            text,
            offset: 0,
            iso,
            conversions: None,
            long_quotes: !iso,
            wanted_more: false,
            met_broken_quote: false,
        }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    /// The next character as it is written, which is what counts inside quotes.
    #[inline]
    pub fn peek_raw(&self) -> Option<char> {
        match *self.text.as_bytes().get(self.offset)? {
            byte @ 0..0x80 => Some(byte as char),
            _ => self.rest().chars().next(),
        }
    }

    #[inline]
    pub fn take_raw(&mut self) -> Option<char> {
        self.peek_raw().inspect(|character| self.offset += character.len_utf8())
    }

    #[inline]
    fn convert(&self, character: char) -> char {
        self.conversions.and_then(|table| table.get(&character).copied()).unwrap_or(character)
    }

    #[inline]
    pub fn peek(&self) -> Option<char> {
        self.peek_raw().map(|character| self.convert(character))
    }

    /// Passes `prefix` if it comes next.
    pub fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.offset += if found { prefix.len() } else { 0 };
        found
    }

    #[inline]
    pub fn skip_while(&mut self, belongs: impl Fn(char) -> bool) {
        while let Some(character) = self.peek_raw()
            && belongs(self.convert(character))
        {
            self.offset += character.len_utf8();
        }
    }

    /// The converted text from `start` to here.
    pub fn since(&self, start: usize) -> Cow<'a, str> {
        let text = &self.text[start..self.offset];
        match self.conversions {
            None => text.into(),
            Some(_) => text.chars().map(|character| self.convert(character)).collect(),
        }
    }

    pub fn skip_layout(&mut self) -> Result<(), Fault> {
        loop {
            self.skip_while(is_layout);
            let (start, rest) = (self.offset, self.rest());
            if rest.starts_with('%') {
                self.offset += rest.find('\n').unwrap_or(rest.len());
            } else if let Some(comment) = rest.strip_prefix("/*") {
                let Some(length) = comment.find("*/") else {
                    self.offset = self.text.len();
                    return Err((Problem::UnclosedComment, start));
                };
                self.offset += length + "/**/".len();
            } else {
                return Ok(());
            }
        }
    }

    pub fn token(&mut self) -> Token<'a> {
        let layout = self.skip_layout();
        let start = self.offset;
        let kind = layout.and_then(|()| self.kind()).unwrap_or_else(|fault| Kind::Invalid(Box::new(fault)));
        self.wanted_more |= self.offset == self.text.len();
        Token { kind, start, end: self.offset }
    }

    fn kind(&mut self) -> Result<Kind<'a>, Fault> {
        let start = self.offset;
        let Some(first) = self.peek() else { return Ok(Kind::EndOfText) };
        if first.is_ascii_digit() {
            return self.number().map(Kind::Number);
        }
        self.take_raw();
        Ok(match first {
            '(' | ')' | '[' | ']' | '{' | '}' | ',' | '|' => Kind::Punctuation(first),
            '!' | ';' => Kind::Name(Atom::from_char(first)),
            '\'' => Kind::Name(Atom::new(&self.quoted(first, start)?)),
            '"' => Kind::DoubleQuoted(self.quoted(first, start)?),
            '`' => Kind::BackQuoted(self.quoted(first, start)?),
            '.' if self.peek().is_none_or(|next| is_layout(next) || next == '%') => Kind::FullStop,
            _ if starts_variable(first) => {
                self.skip_while(is_alphanumeric);
                Kind::Variable(self.since(start))
            }
            _ if starts_name(first) => {
                self.skip_while(is_alphanumeric);
                Kind::Name(Atom::new(&self.since(start)))
            }
            _ if is_symbol(first) => {
                self.skip_while(is_symbol);
                Kind::Name(Atom::new(&self.since(start)))
            }
            _ if is_curly_quote(first) => return Err((Problem::CurlyQuote(first), start)),
            _ => return Err((Problem::IllegalCharacter(first), start)),
        })
    }
}
