//! Bytecode: what the compiler emits and the machine runs.

mod instr;
mod liveness;
mod pointer;
mod site;

pub use instr::{Access, Instr, Jump, Kinds, Live, Operand, Orders, Role, box_key, hash_key, index_key};
pub use liveness::{Needs, each_live_slot, needs_at};
use pointer::AtomicPc;
pub use pointer::{Pc, Pinned};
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
    entry: AtomicPc,
    /// Where `entry` leads if the first argument is a list cell.
    entry_for_list: AtomicPc,
    pub functor: Functor,
    /// The predicate's number in its program.
    pub id: usize,
}

impl Procedure {
    /// `entry` is no switch.
    pub fn new(functor: Functor, id: usize, entry: Pc) -> Procedure {
        Procedure { entry: AtomicPc::new(entry), entry_for_list: AtomicPc::new(entry), functor, id }
    }

    #[inline(always)]
    pub fn entry(&self) -> Pc {
        self.entry.load()
    }

    #[inline(always)]
    pub fn entry_for_list(&self) -> Pc {
        self.entry_for_list.load()
    }

    /// Of two calls at once, each entry may be left by a different one. `Program::link` looks again afterwards, so
    /// neither is left stale.
    pub fn set_entry(&self, entry: Pc) {
        self.entry.store(entry);
        self.entry_for_list.store(match *entry.instr() {
            Instr::Switch { from, list, .. } if from == Operand::register(0) => entry.jump(list),
            _ => entry,
        });
    }
}
