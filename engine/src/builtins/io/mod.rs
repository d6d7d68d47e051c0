//! Streams, reading and writing, flags, loading, and errors in words.

mod answers;
mod arguments;
mod characters;
mod checking;
mod files;
mod flags;
mod format;
mod loader;
mod messages;
mod operators;
mod properties;
mod reading;
mod settings;
mod sinks;
mod stream;
mod streams;
mod writing;

pub use answers::{answer_text, goal_text, read_query};
pub use checking::{adopt_operators, check, describe_syntax_error, operators};
pub use messages::describe_error;

use crate::machine::{Builtin, World};

pub const BUILTINS: &[&[Builtin]] = &[
    characters::BUILTINS,
    files::BUILTINS,
    flags::BUILTINS,
    format::BUILTINS,
    loader::BUILTINS,
    messages::BUILTINS,
    operators::BUILTINS,
    properties::BUILTINS,
    reading::BUILTINS,
    sinks::BUILTINS,
    writing::BUILTINS,
];

pub const LIBRARY: &[&str] = &[
    include_str!("../../../library/io/expansion.pl"),
    include_str!("../../../library/io/grammar.pl"),
    include_str!("../../../library/io/listing.pl"),
    include_str!("../../../library/io/loader.pl"),
    include_str!("../../../library/io/messages.pl"),
    include_str!("../../../library/io/plunit.pl"),
    include_str!("../../../library/io/reading.pl"),
    include_str!("../../../library/io/settings.pl"),
    include_str!("../../../library/io/streams.pl"),
    include_str!("../../../library/io/writing.pl"),
];

/// Flushes all output, and undoes what a query that was stopped has left half done.
pub fn end_of_query(world: &World) {
    streams::Streams::of(world).end_query(&*world.host);
    loader::Loader::of(world).abandon();
    world.host.flush();
}
