//! Bytecode: what the compiler emits and the machine runs.

mod instr;
mod liveness;
mod pointer;
mod site;

pub use instr::{Access, Instr, Jump, Kinds, Live, Operand, Orders, Role, hash_key, index_key};
pub use liveness::{Needs, each_live_slot, needs_at};
pub use pointer::{AtomicPc, Pc, Pinned};
pub use site::{Site, SiteVariable};

use crate::terms::{Functor, TermBuf};

/// Registers of one agent, and slots of one environment.
pub const REGISTERS: usize = 4000;
/// The most arguments that a predicate may have.
pub const MAX_PREDICATE_ARITY: usize = 1024;

/// Instructions, with the templates and sites that they point to.
#[derive(Default)]
#[allow(clippy::vec_box, reason = "instructions point into the boxes")]
pub struct Code {
    pub instrs: Vec<Instr>,
    pub templates: Vec<Box<TermBuf>>,
    pub sites: Vec<Box<Site>>,
}

impl Code {
    pub fn start(&self) -> Pc {
        Pc::at(&self.instrs)
    }

    /// Whether any of the sorted `addresses` lies in this code.
    pub fn contains_any(&self, addresses: &[usize]) -> bool {
        let range = self.instrs.as_ptr_range();
        let first = addresses.partition_point(|&address| address < range.start.addr());
        addresses.get(first).is_some_and(|&address| address <= range.end.addr())
    }
}

/// What a call instruction refers to: the place where a predicate's current code is found.
pub struct Procedure {
    pub entry: AtomicPc,
    pub functor: Functor,
    /// The predicate's number in its program.
    pub id: usize,
}
