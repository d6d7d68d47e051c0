//! The built-in predicates, and the library that is written in Prolog.

mod boot;
mod constraints;
mod core;
mod data;
mod io;
mod tabling;

pub use boot::new_world;
pub use core::Replay;
pub use io::{
    adopt_operators, answer_text, check, describe_error, describe_syntax_error, operators, read_query,
};

pub fn end_of_query(world: &crate::machine::World) {
    data::end_of_query(world);
    tabling::end_of_query(world);
    io::end_of_query(world);
}
