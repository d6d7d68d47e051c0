//! The built-in predicates, and the library that is written in Prolog.

mod boot;
mod core;
mod data;
mod io;

pub use boot::new_world;
pub use io::{answer_text, check, describe_error, end_of_query, read_query};
