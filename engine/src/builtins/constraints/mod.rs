//! What is built on attributed variables: coroutines, and constraints over the integers.

use crate::machine::Builtin;

pub const BUILTINS: &[&[Builtin]] = &[];

pub const LIBRARY: &[&str] = &[
    include_str!("../../../library/constraints/attributes.pl"),
    include_str!("../../../library/constraints/coroutines.pl"),
];
