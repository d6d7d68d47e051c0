//! Tandem, a parallel Prolog. `docs/architecture.md` is the map.

#[doc(hidden)]
pub mod arith;
pub mod events;
pub mod host;
mod options;
#[doc(hidden)]
pub mod syntax;
#[doc(hidden)]
pub mod terms;
mod value;

pub use options::{Backtracking, MAX_AGENTS, Options};
pub use syntax::decode_text;
pub use value::{Node, Value};
