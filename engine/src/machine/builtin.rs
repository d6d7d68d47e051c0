//! Predicates written in Rust, and what they may ask of the machine besides terms.

use super::{Exit, Machine};

use crate::terms::{Cell, Fallible};

/// Arguments arrive dereferenced. The collector never runs during a native, so cells stay valid throughout.
/// A native may be called again after it has run out of memory, input or turn.
pub type Native = fn(&mut Machine, &[Cell]) -> Fallible<bool>;

#[derive(Clone, Copy)]
pub struct Builtin {
    pub name: &'static str,
    pub arity: usize,
    pub run: Native,
    /// It runs only when its goal is leftmost.
    pub has_effects: bool,
    /// The user may not define it.
    pub protected: bool,
    pub inline: bool,
}

impl Builtin {
    pub const MAX_ARITY: usize = 8;

    pub const fn pure(name: &'static str, arity: usize, run: Native) -> Builtin {
        assert!(arity <= Builtin::MAX_ARITY);
        Builtin { name, arity, run, has_effects: false, protected: true, inline: false }
    }

    pub const fn effect(name: &'static str, arity: usize, run: Native) -> Builtin {
        Builtin { has_effects: true, ..Builtin::pure(name, arity, run) }
    }

    /// A user's own definition replaces it.
    pub const fn library(self) -> Builtin {
        Builtin { protected: false, ..self }
    }

    /// It is called in the middle of a clause, where it cannot wait.
    pub const fn inline(self) -> Builtin {
        assert!(self.protected && !self.has_effects && self.arity <= 3);
        Builtin { inline: true, ..self }
    }
}

impl Machine {
    /// Keeps the agent busy for `duration`, once the running native has succeeded.
    pub fn request_pause(&mut self, duration: u64) {
        self.request = Some(Exit::Pause(duration));
    }

    /// Makes the emulator return at once, so that its next run allows for what the native has done.
    pub fn request_poll(&mut self) {
        self.request.get_or_insert(Exit::Poll);
    }

    pub fn request_collection(&mut self) {
        self.collection_requested = true;
        self.request = Some(Exit::Poll);
    }

    /// After a native that has taken long, so that a loop of such does not keep signals waiting.
    pub fn poll_soon(&mut self) {
        (self.stats.inferences, self.fuel) = (self.inferences(), 0);
    }

    /// The calls that this agent has made in this query.
    pub fn inferences(&self) -> u64 {
        self.stats.inferences - self.fuel.max(0) as u64
    }

    /// The calls that all agents have made since the engine began. Other agents' counts lag a little.
    pub fn team_inferences(&self) -> u64 {
        self.world.inferences() + (self.inferences() - self.counted_inferences)
    }
}
