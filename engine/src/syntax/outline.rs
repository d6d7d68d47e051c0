//! Finds the predicates of a library file without reading their clauses, which would slow every start.
//!
//! It relies on the library's layout: a clause begins in the first column, and nothing else does but comments.

use super::read_library;
use crate::terms::{Atom, Functor, atoms};

/// Each run of clauses of one predicate, and each directive, as the functor of its head and its text.
/// That of a directive is `:-/1`.
pub fn outline(text: &str) -> Vec<(Functor, &str)> {
    let mut starts: Vec<(Functor, usize)> = Vec::new();
    let mut offset = 0;
    for line in text.split_inclusive('\n') {
        if !line.starts_with([' ', '\n', '\r', '%']) {
            let functor = plain_head(&text[offset..]).unwrap_or_else(|| read_head(&text[offset..]));
            if starts.last().is_none_or(|last| last.0 != functor) {
                starts.push((functor, offset));
            }
        }
        offset += line.len();
    }
    let ends = starts.iter().skip(1).map(|next| next.1).chain([text.len()]);
    starts.iter().zip(ends).map(|(&(functor, start), end)| (functor, &text[start..end])).collect()
}

/// `None` unless the head is a name and its arguments in brackets.
fn plain_head(clause: &str) -> Option<Functor> {
    let (name, rest) = match clause.strip_prefix('\'') {
        Some(quoted) => quoted.split_once('\'').filter(|(name, _)| !name.contains('\\'))?,
        None if clause.starts_with(":- ") => return Some(Functor::new(atoms::NECK, 1)),
        None if clause.starts_with(|first: char| first.is_ascii_lowercase()) => {
            clause.split_at(clause.find(['(', ' '])?)
        }
        None => return None,
    };
    let (mut depth, mut arity) = (0, 1);
    for (index, byte) in rest.strip_prefix('(')?.bytes().enumerate() {
        match byte {
            b'(' | b'[' | b'{' => depth += 1,
            b')' if depth == 0 => {
                let after = &rest[index + 2..];
                return (after.starts_with('.') || after.starts_with(" :-"))
                    .then(|| Functor::new(Atom::new(name), arity));
            }
            b')' | b']' | b'}' => depth -= 1,
            b',' if depth == 0 => arity += 1,
            b'\'' | b'"' | b'`' | b'%' => return None,
            _ => {}
        }
    }
    None
}

fn read_head(clauses: &str) -> Functor {
    let clause = read_library(clauses).next().expect("a library line begins a clause").term;
    let terms = clause.terms();
    let head = terms.matching(clause.root, atoms::NECK).map_or(clause.root, |[head, _]| head);
    terms.callable(head).expect("a library clause has a callable head").functor
}
