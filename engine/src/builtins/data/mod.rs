//! Built-ins over data: terms, text, lists and sorting, and the state that libraries keep.

pub(super) mod args;
mod bags;
mod characters;
mod conversion;
mod dates;
mod globals;
mod inspection;
mod integers;
mod joining;
mod lists;
mod random;
mod slicing;
mod sorting;
mod tallies;
pub(super) mod text;
mod trees;
mod unification;

pub use random::evaluate_with_effects;
pub use tallies::end_of_query;

use crate::machine::Builtin;

pub const BUILTINS: &[&[Builtin]] = &[
    bags::BUILTINS,
    characters::BUILTINS,
    conversion::BUILTINS,
    dates::BUILTINS,
    globals::BUILTINS,
    inspection::BUILTINS,
    integers::BUILTINS,
    joining::BUILTINS,
    lists::BUILTINS,
    random::BUILTINS,
    slicing::BUILTINS,
    sorting::BUILTINS,
    tallies::BUILTINS,
    trees::BUILTINS,
    unification::BUILTINS,
];

macro_rules! library {
    ($($name:literal),* $(,)?) => { &[$(include_str!(concat!("../../../library/data/", $name, ".pl"))),*] };
}

pub const LIBRARY: &[&str] = library![
    "aggregate",
    "apply",
    "assoc",
    "bags",
    "classic",
    "dates",
    "dcg_basics",
    "dcg_high_order",
    "debug",
    "error",
    "globals",
    "heaps",
    "lists",
    "option",
    "ordsets",
    "pairs",
    "pio",
    "random",
    "rbtrees",
    "solution_sequences",
    "terms",
    "text",
    "ugraphs",
    "yall",
];

#[cfg(test)]
mod tests {
    use rustc_hash::FxHashMap;

    use crate::builtins::boot::{library_texts, natives};
    use crate::syntax::read_library;
    use crate::terms::{Atom, Functor, atoms};

    /// The library has one namespace, so two helpers with one name would silently become one predicate.
    #[test]
    fn each_library_predicate_is_defined_in_one_place() {
        let mut places = FxHashMap::default();
        for builtin in natives() {
            let functor = Functor::new(Atom::new(builtin.name), builtin.arity);
            assert_eq!(places.insert(functor, None), None, "{functor:?} is defined twice");
        }
        for (file, text) in library_texts().into_iter().enumerate() {
            for clause in read_library(text).unwrap() {
                let (terms, root) = (clause.term.terms(), clause.term.root);
                let head = terms.matching(root, atoms::NECK).map_or(root, |[head, _]| head);
                let functor = terms.callable(head).unwrap().functor;
                if functor.name() != atoms::NECK {
                    assert_eq!(
                        *places.entry(functor).or_insert(Some(file)),
                        Some(file),
                        "{functor:?} is defined twice"
                    );
                }
            }
        }
    }
}
