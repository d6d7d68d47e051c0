//! Tandem, a parallel Prolog. `docs/architecture.md` is the map.

#[doc(hidden)]
pub mod arith;
pub mod events;
pub mod host;
#[cfg(not(target_family = "wasm"))]
pub mod native;
mod options;
#[doc(hidden)]
pub mod syntax;
#[doc(hidden)]
pub mod terms;
mod value;

pub use options::{Backtracking, MAX_AGENTS, Options};
pub use syntax::decode_text;
#[doc(hidden)]
pub use syntax::query_length;
pub use value::{Node, Value};
