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
    "concurrent",
    "dates",
    "dcg_basics",
    "dcg_high_order",
    "debug",
    "error",
    "file_names",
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
