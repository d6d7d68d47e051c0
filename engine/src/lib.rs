//! Tandem, a parallel Prolog. `docs/architecture.md` is the map.

pub mod annotate;
mod arith;
mod budget;
mod builtins;
mod code;
mod compiler;
mod drivers;
mod engine;
pub mod events;
pub mod host;
mod machine;
#[cfg(not(target_family = "wasm"))]
pub mod native;
mod options;
mod outcome;
mod parallel;
mod program;
mod simulator;
mod sync;
mod syntax;
mod terms;
pub mod trace;
mod value;

pub use engine::Engine;
pub use options::{Backtracking, Kill, MAX_AGENTS, Options, Without};
pub use outcome::{Answer, PrologError, SetupError, Step};
pub use simulator::{Curve, Curves, Simulation, simulate};
pub use syntax::decode_text;
#[doc(hidden)]
pub use syntax::query_length;
pub use value::{Node, Value};
