//! The built-in predicates, and the library that is written in Prolog.

mod boot;
mod constraints;
mod core;
mod data;
mod io;
mod tabling;

pub use boot::new_world;
pub use io::{answer_text, check, describe_error, read_query};

pub fn end_of_query(world: &crate::machine::World) {
    data::end_of_query(world);
    tabling::end_of_query(world);
    io::end_of_query(world);
}
