//! The numeric directives.

use num_bigint::BigInt;
use num_traits::Signed;

/// No float has a digit other than 0 this far after the point, and Rust limits the precision.
const EXACT_DIGITS: usize = 1100;

/// `~Nd`: the last `decimals` digits follow a point. `group` gives a separator and the size of the groups.
pub fn decimal(value: &BigInt, decimals: usize, group: Option<(char, usize)>) -> String {
    let digits = value.magnitude().to_string();
    let digits = "0".repeat((decimals + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - decimals);
    let mut text = String::from(if value.is_negative() { "-" } else { "" });
    for (index, digit) in whole.char_indices() {
        let separator = group.filter(|&(_, size)| index > 0 && (whole.len() - index).is_multiple_of(size));
        text.extend(separator.map(|(separator, _)| separator));
        text.push(digit);
    }
    text + point(decimals) + fraction
}

fn point(decimals: usize) -> &'static str {
    if decimals > 0 { "." } else { "" }
}

fn zeros_beyond_exact(decimals: usize) -> String {
    "0".repeat(decimals.saturating_sub(EXACT_DIGITS))
}

/// `~Nf` for an integer.
pub fn fixed_integer(value: &BigInt, decimals: usize) -> String {
    format!("{value}{}{}", point(decimals), "0".repeat(decimals))
}

/// `~Ne`, `~Nf` or `~Ng`, as C's `printf` writes them.
pub fn float(value: f64, letter: char, precision: usize) -> String {
    match letter {
        _ if !value.is_finite() => value.to_string().to_lowercase(),
        'f' => fixed(value, precision),
        'e' => {
            let (digits, exponent) = scientific(value, precision);
            format!("{digits}e{exponent:+03}")
        }
        _ => general(value, precision.clamp(1, EXACT_DIGITS)),
    }
}

fn fixed(value: f64, decimals: usize) -> String {
    format!("{value:.*}{}", decimals.min(EXACT_DIGITS), zeros_beyond_exact(decimals))
}

fn scientific(value: f64, decimals: usize) -> (String, i64) {
    let text = format!("{value:.*e}", decimals.min(EXACT_DIGITS));
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    (format!("{digits}{}", zeros_beyond_exact(decimals)), exponent.parse().unwrap_or(0))
}

fn general(value: f64, significant: usize) -> String {
    let trimmed = |digits: String| {
        if digits.contains('.') { digits.trim_end_matches('0').trim_end_matches('.').into() } else { digits }
    };
    match scientific(value, significant - 1) {
        (_, exponent) if (-4..significant as i64).contains(&exponent) => {
            trimmed(fixed(value, (significant as i64 - 1 - exponent) as usize))
        }
        (digits, exponent) => format!("{}e{exponent:+03}", trimmed(digits)),
    }
}
