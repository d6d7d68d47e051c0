//! The built-ins that belong to the machine itself: control, terms, the database and tracing.

mod control;
mod database;
mod modules;
mod mutation;
mod ports;
mod replay;
mod terms;

pub use replay::Replay;

use crate::machine::Builtin;

pub const BUILTINS: &[&[Builtin]] = &[
    control::BUILTINS,
    database::BUILTINS,
    modules::BUILTINS,
    mutation::BUILTINS,
    ports::BUILTINS,
    replay::BUILTINS,
    terms::BUILTINS,
];

pub const LIBRARY: &[&str] = &[
    include_str!("../../../library/core/attributes.pl"),
    include_str!("../../../library/core/cleanup.pl"),
    include_str!("../../../library/core/control.pl"),
    include_str!("../../../library/core/database.pl"),
    include_str!("../../../library/core/modules.pl"),
    include_str!("../../../library/core/ports.pl"),
    include_str!("../../../library/core/terms.pl"),
];
