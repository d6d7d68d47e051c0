//! Numbers as text, outside any term.

use num_bigint::BigInt;

use super::lexer::Lexer;
use crate::terms::Number;

/// Reads all of `text` as `number_codes/2` does: layout, an optional sign, a number, and nothing more.
pub fn parse_number(text: &str, iso: bool) -> Option<Number> {
    let mut lexer = Lexer::new(text, iso);
    lexer.skip_layout().ok()?;
    let negative = lexer.eat("-");
    if iso {
        lexer.skip_layout().ok()?;
    } else if !negative {
        lexer.eat("+");
    }
    lexer.peek().filter(char::is_ascii_digit)?;
    let number = lexer.number().ok().filter(|_| lexer.rest().is_empty())?;
    Some(if negative { negate(&number) } else { number })
}

/// `number` is not negative.
pub(super) fn negate(number: &Number) -> Number {
    match number {
        Number::Int(value) => Number::Int(-value),
        Number::Big(value) => Number::from(-BigInt::clone(value)),
        Number::Rational(value) => Number::from(-&**value),
        Number::Float(value) => Number::Float(-value),
    }
}

/// A float has the fewest digits that read back as the same value.
pub fn number_text(number: &Number, iso: bool) -> String {
    match *number {
        Number::Int(value) => value.to_string(),
        Number::Big(ref value) => value.to_string(),
        Number::Rational(ref value) => format!("{}r{}", value.numer(), value.denom()),
        Number::Float(value) if value.is_nan() => "1.5NaN".into(),
        Number::Float(value) if value.is_infinite() => if value < 0.0 { "-1.0Inf" } else { "1.0Inf" }.into(),
        Number::Float(value) => float_text(value, iso),
    }
}

fn float_text(value: f64, iso: bool) -> String {
    let fraction = |digits: &str| if digits.contains('.') { "" } else { ".0" };
    if value == 0.0 || (1e-4..1e15).contains(&value.abs()) {
        let digits = value.to_string();
        return format!("{digits}{}", fraction(&digits));
    }
    let scientific = format!("{value:e}");
    let (digits, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    let sign = if iso || exponent.starts_with('-') { "" } else { "+" };
    format!("{digits}{}e{sign}{exponent}", fraction(digits))
}
