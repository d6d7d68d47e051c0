//! Joins tokens, with a space only where two of them would read as something else.

use crate::syntax::characters::{needs_quotes, push_quoted};
use crate::syntax::{is_alphanumeric, is_symbol};
use crate::terms::{Atom, atoms};

#[derive(Default)]
pub(super) struct Tokens {
    pub text: String,
    /// The prefix operator that was written last, if nothing has followed it.
    pub after_prefix: Option<Atom>,
}

impl Tokens {
    /// Prepares for a token that begins with `first`. Returns whether that took a space.
    pub fn separate(&mut self, first: char) -> bool {
        let after_prefix = self.after_prefix.take();
        let Some(last) = self.text.chars().next_back() else { return false };
        let space = is_alphanumeric(last) && is_alphanumeric(first)
            || is_symbol(last) && is_symbol(first)
            || first == '\'' && (last == '\'' || last.is_ascii_digit())
            || first == '(' && after_prefix.is_some()
            || first.is_ascii_digit() && after_prefix == Some(atoms::MINUS);
        if space {
            self.text.push(' ');
        }
        space
    }

    pub fn push(&mut self, token: &str) -> bool {
        let spaced = token.chars().next().is_some_and(|first| self.separate(first));
        self.text.push_str(token);
        spaced
    }

    pub fn push_quoted(&mut self, text: &str, quote: char, iso: bool) -> bool {
        let spaced = self.separate(quote);
        push_quoted(&mut self.text, text, quote, iso);
        spaced
    }

    pub fn push_name(&mut self, name: &str, quoted: bool, iso: bool) -> bool {
        if quoted && needs_quotes(name) { self.push_quoted(name, '\'', iso) } else { self.push(name) }
    }
}
