//! Terms: how they are encoded, read, built and compared. Every walk over a term is iterative.

mod atom;
pub mod atoms;
mod body;
mod boxed;
mod buffer;
mod cell;
pub mod error;
mod number;
mod order;
mod view;
mod walk;

pub use atom::Atom;
pub use boxed::{BoxKind, Boxed};
pub use buffer::TermBuf;
pub use cell::{CELL, Cell, Functor, MAX_ARITY, Tag};
pub use error::{Exception, Fallible};
pub use number::{Number, Ratio};
pub use view::{Compound, Shape, Terms};
pub use walk::{Frontier, Revisits};
