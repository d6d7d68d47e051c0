//! The classes of characters, and quoting.

use std::fmt::Write;

/// Includes the invisible characters that word processors and web pages leave in pasted text.
pub fn is_layout(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}')
}

#[inline]
pub fn is_alphanumeric(character: char) -> bool {
    if character.is_ascii() {
        character.is_ascii_alphanumeric() || character == '_'
    } else {
        unicode_ident::is_xid_continue(character)
    }
}

pub fn starts_variable(character: char) -> bool {
    character == '_' || character.is_uppercase() && unicode_ident::is_xid_start(character)
}

pub(super) fn starts_name(character: char) -> bool {
    unicode_ident::is_xid_start(character) && !character.is_uppercase()
}

pub(super) fn is_curly_quote(character: char) -> bool {
    matches!(character, '\u{2018}'..='\u{201f}' | '\u{b4}')
}

#[inline]
pub fn is_symbol(character: char) -> bool {
    if character.is_ascii() {
        matches!(
            character,
            '#' | '$' | '&' | '*' | '+' | '-' | '.' | '/' | ':' | '<'..='@' | '\\' | '^' | '~'
        )
    } else {
        !(is_alphanumeric(character)
            || is_layout(character)
            || character.is_control()
            || is_curly_quote(character)
            || character == char::REPLACEMENT_CHARACTER)
    }
}

pub(super) fn needs_quotes(name: &str) -> bool {
    let Some(first) = name.chars().next() else { return true };
    if starts_name(first) {
        !name.chars().all(is_alphanumeric)
    } else if is_symbol(first) {
        name == "." || name.starts_with("/*") || !name.chars().all(is_symbol)
    } else {
        !matches!(name, "[]" | "{}" | "!" | ";")
    }
}

pub(super) fn push_quoted(out: &mut String, text: &str, quote: char, iso: bool) {
    out.push(quote);
    for character in text.chars() {
        match character {
            _ if character == quote => out.extend([if iso { quote } else { '\\' }, quote]),
            '\\' => out.push_str("\\\\"),
            '\x07'..='\r' => out.extend(['\\', b"abtnvfr"[character as usize - 7] as char]),
            _ if character.is_control() || character != ' ' && is_layout(character) => {
                let code = u32::from(character);
                let _ = if iso { write!(out, "\\{code:o}\\") } else { write!(out, "\\x{code:X}\\") };
            }
            _ => out.push(character),
        }
    }
    out.push(quote);
}
