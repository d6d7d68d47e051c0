//! The tokens for numbers and quoted text.

use std::borrow::Cow;

use num_bigint::BigInt;

use super::error::Fault;
use super::lexer::Lexer;
use super::{Problem, is_layout};
use crate::terms::{Number, Ratio};

/// The library reads digit by digit, in quadratic time, so a long number is read in halves.
fn big_integer(digits: &[u8], radix: u32) -> BigInt {
    const SHORT: usize = 4096;
    if digits.len() <= SHORT || radix.is_power_of_two() {
        return BigInt::parse_bytes(digits, radix).unwrap_or_default();
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    let scale = BigInt::from(radix).pow(low.iter().filter(|&&digit| digit != b'_').count() as u32);
    let low = low.strip_prefix(b"_").unwrap_or(low);
    big_integer(high, radix) * scale + big_integer(low, radix)
}

impl<'a> Lexer<'a> {
    /// An unsigned number; a digit comes next.
    pub(super) fn number(&mut self) -> Result<Number, Fault> {
        let start = self.offset;
        if let Some(code) = self.character_code()? {
            return Ok(Number::Int(u32::from(code).into()));
        }
        for (prefix, radix) in [("0x", 16), ("0o", 8), ("0b", 2)] {
            if self.eat_before_digit(prefix, radix) {
                return Ok(self.integer(radix));
            }
        }
        let whole = self.integer(10);
        if let Number::Int(radix @ 2..=36) = whole
            && !self.iso
            && self.eat_before_digit("'", radix as u32)
        {
            return Ok(self.integer(radix as u32));
        }
        if !self.iso && self.eat_before_digit("r", 10) {
            return match self.integer(10) {
                Number::Int(0) => Err((Problem::IllegalNumber, start)),
                denominator => Ok(Ratio::new(whole.parts().0, denominator.parts().0).into()),
            };
        }
        let has_fraction = self.eat_before_digit(".", 10);
        self.skip_while(|digit| digit.is_ascii_digit());
        if has_fraction && !self.iso {
            if self.eat("Inf") {
                return Ok(Number::Float(f64::INFINITY));
            } else if self.eat("NaN") {
                return Ok(Number::Float(f64::NAN));
            }
        }
        let has_exponent = (has_fraction || !self.iso)
            && matches!(self.peek_raw(), Some('e' | 'E'))
            && ["e", "e+", "e-", "E", "E+", "E-"].iter().any(|mark| self.eat_before_digit(mark, 10));
        if !has_fraction && !has_exponent {
            return Ok(whole);
        }
        self.skip_while(|digit| digit.is_ascii_digit());
        match self.since(start).parse::<f64>() {
            Ok(value) if value.is_finite() => Ok(Number::Float(value)),
            Ok(_) => Err((Problem::FloatOverflow, start)),
            Err(_) => Err((Problem::IllegalNumber, start)),
        }
    }

    fn eat_before_digit(&mut self, prefix: &str, radix: u32) -> bool {
        let is_digit = |character: char| character.is_digit(radix);
        self.rest().strip_prefix(prefix).is_some_and(|rest| rest.starts_with(is_digit)) && self.eat(prefix)
    }

    /// A digit comes next.
    fn integer(&mut self, radix: u32) -> Number {
        let start = self.offset;
        self.skip_while(|digit| digit.is_digit(radix));
        while !self.iso && self.eat_before_digit("_", radix) {
            self.skip_while(|digit| digit.is_digit(radix));
        }
        let digits = self.since(start);
        i64::from_str_radix(&digits, radix)
            .map_or_else(|_| big_integer(digits.as_bytes(), radix).into(), Number::Int)
    }

    /// `0'c`. Where no character follows, the `0` is a number of its own and the quote opens an atom.
    fn character_code(&mut self) -> Result<Option<char>, Fault> {
        let start = self.offset;
        if !self.eat("0'") {
            return Ok(None);
        }
        let code = match self.take_raw() {
            Some('\'') => (self.eat("'") || !self.iso).then_some('\''),
            Some('\\') => self.escape()?,
            Some(character) if self.iso && character.is_control() => None,
            other => other,
        };
        if code.is_none() {
            self.offset = start;
        }
        Ok(code)
    }

    /// The text up to the closing `quote`; the opening one, at `start`, has been read.
    pub(super) fn quoted(&mut self, quote: char, start: usize) -> Result<Cow<'a, str>, Fault> {
        let (inside, rest) = (self.offset, self.rest());
        let plain = rest.find(|c: char| c == quote || c == '\\' || c.is_control()).unwrap_or(rest.len());
        let mut text = Cow::Borrowed(&rest[..plain]);
        self.offset += plain;
        // The first fault waits for the closing quote, so that the following tokens are read as they were meant.
        let mut fault = None;
        loop {
            match self.take_raw() {
                Some(character) if character == quote => {
                    if self.peek_raw() != Some(quote) {
                        return fault.map_or(Ok(text), Err);
                    }
                    self.take_raw();
                    text.to_mut().push(quote);
                }
                Some('\\') => match self.escape() {
                    Ok(character) => text.to_mut().extend(character),
                    Err(found) => fault = fault.or(Some(found)),
                },
                Some(character) if character != '\n' || self.long_quotes => {
                    if self.iso && character.is_control() {
                        fault =
                            fault.or(Some((Problem::ControlInQuotes, self.offset - character.len_utf8())));
                    }
                    text.to_mut().push(character);
                }
                end => {
                    self.wanted_more |= end.is_none();
                    self.met_broken_quote |= end.is_some();
                    self.offset = inside;
                    return Err((Problem::UnclosedQuote(quote), start));
                }
            }
        }
    }

    /// What follows a backslash: a character, or nothing for a continued line.
    fn escape(&mut self) -> Result<Option<char>, Fault> {
        let start = self.offset - 1;
        let Some(letter) = self.take_raw() else { return Ok(None) };
        let code = match letter {
            '\\' | '\'' | '"' | '`' => Some(letter),
            'a' => Some('\x07'),
            'b' => Some('\x08'),
            'f' => Some('\x0c'),
            'n' => Some('\n'),
            'r' => Some('\r'),
            't' => Some('\t'),
            'v' => Some('\x0b'),
            'x' => self.delimited_code(16),
            '0'..='7' => {
                self.offset -= 1;
                self.delimited_code(8)
            }
            '\n' if self.iso => return Ok(None),
            _ if self.iso => return Err(self.unknown_escape(letter, start)),
            'e' => Some('\x1b'),
            's' => Some(' '),
            'u' => self.fixed_code(4),
            'U' => self.fixed_code(8),
            'c' | '\n' => {
                self.skip_while(|next| is_layout(next) && (letter == 'c' || next != '\n'));
                return Ok(None);
            }
            _ => return Err(self.unknown_escape(letter, start)),
        };
        code.map(Some).ok_or((Problem::BadCharacterCode, start))
    }

    /// Leaves the letter unread, since it may be the clause's full stop.
    fn unknown_escape(&mut self, letter: char, start: usize) -> Fault {
        self.offset = start + 1;
        (Problem::UnknownEscape(letter), start)
    }

    fn delimited_code(&mut self, radix: u32) -> Option<char> {
        let rest = self.rest();
        let digits = &rest[..rest.find(|c: char| !c.is_digit(radix)).unwrap_or(rest.len())];
        self.offset += digits.len();
        let closed = self.eat("\\") || !self.iso;
        char::from_u32(u32::from_str_radix(digits, radix).ok().filter(|_| closed)?)
    }

    fn fixed_code(&mut self, length: usize) -> Option<char> {
        let digits = self.rest().get(..length).filter(|text| text.bytes().all(|b| b.is_ascii_hexdigit()))?;
        self.offset += length;
        char::from_u32(u32::from_str_radix(digits, 16).ok()?)
    }
}
