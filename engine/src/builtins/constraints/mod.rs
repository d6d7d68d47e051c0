//! What is built on attributed variables: coroutines, which are all Prolog, and the solver of `library(clpfd)`.
//!
//! `store.rs` says how constraints are kept, and `propagator.rs` lists and runs them.

mod agenda;
mod arithmetic;
mod counting;
mod domain;
mod expression;
mod graph;
mod int;
mod linear;
mod logic;
mod natives;
mod propagator;
mod residual;
mod sequences;
mod store;

use crate::machine::Builtin;

pub const BUILTINS: &[&[Builtin]] = &[natives::BUILTINS];

pub const LIBRARY: &[&str] = &[
    include_str!("../../../library/constraints/attributes.pl"),
    include_str!("../../../library/constraints/coroutines.pl"),
    include_str!("../../../library/constraints/lists.pl"),
    include_str!("../../../library/constraints/labeling.pl"),
    include_str!("../../../library/constraints/relations.pl"),
];
