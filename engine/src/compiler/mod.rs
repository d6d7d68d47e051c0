//! From clauses to bytecode: terms are lowered to an intermediate form, which is then given registers.

mod arithmetic;
mod assembler;
mod control;
mod data;
mod generator;
mod index;
mod ir;
mod liveness;
mod lower;
mod ports;
mod registers;

pub use index::INDEXED_ARGUMENTS;

use crate::code::{Code, Pinned, Procedure};
use crate::terms::{Atom, Cell, Functor, TermBuf, atoms};
use assembler::Assembler;

/// A clause as it was written.
pub struct Source {
    pub term: TermBuf,
    pub head: Cell,
    pub body: Cell,
    pub origin: Option<Box<Origin>>,
}

impl Source {
    /// Whether the loader made it from a `=>` rule.
    pub fn is_single_sided(&self) -> bool {
        let terms = self.term.terms();
        terms
            .matching(self.body, atoms::COMMA)
            .is_some_and(|[first, _]| terms.matching::<2>(first, atoms::MATCHES).is_some())
    }
}

pub struct Origin {
    pub file: Option<Atom>,
    pub line: u32,
    pub variable_names: Vec<(Atom, Cell)>,
}

/// What the compiler needs to know of the program around a clause.
pub trait Linker {
    fn procedure(&self, functor: Functor) -> Pinned<Procedure>;
    /// The library's own definition, whatever the user has defined.
    fn library_procedure(&self, functor: Functor) -> Pinned<Procedure>;
    /// Only the library may use the goals that handle choice points directly.
    fn in_library(&self) -> bool;
    /// The number of the built-in, if it may be called without saving registers.
    fn inline_builtin(&self, functor: Functor) -> Option<u32>;
    /// Whether the user has replaced a predicate that would otherwise be compiled in line.
    fn is_redefined(&self, functor: Functor) -> bool;
    /// The clause's module, unless it is `user`, in which a goal that names none is called anyway.
    fn module(&self) -> Option<Atom>;
    /// Whether a call must go through `call/1`, which gives the arguments that are goals their module.
    fn qualifies_arguments(&self, functor: Functor) -> bool;
}

#[derive(Clone, Copy, Default)]
pub struct Settings {
    /// Compile `&` as plain sequence.
    pub sequential: bool,
    /// Count virtual time.
    pub ticks: bool,
    /// Report the ports of every call.
    pub ports: bool,
    pub without_lpco: bool,
}

/// The code of a static predicate, which starts with its index.
pub fn compile_predicate(clauses: &[&Source], linker: &dyn Linker, settings: Settings) -> Code {
    let mut assembler = Assembler::default();
    let labels = index::emit(&mut assembler, clauses, settings);
    for (number, (clause, label)) in clauses.iter().zip(labels).enumerate() {
        assembler.place(label);
        let arity = clause.term.terms().callable(clause.head).map_or(0, |head| head.arity());
        emit_clause(&mut assembler, clause, (number + 1 < clauses.len()).then_some(arity), linker, settings);
    }
    assembler.finish()
}

/// The code of one clause. If it may be tried shallowly, its choice point keeps `preserved` registers.
pub fn compile_clause(
    clause: &Source,
    preserved: Option<usize>,
    linker: &dyn Linker,
    settings: Settings,
) -> Code {
    let mut assembler = Assembler::default();
    emit_clause(&mut assembler, clause, preserved, linker, settings);
    assembler.finish()
}

fn emit_clause(
    assembler: &mut Assembler,
    source: &Source,
    preserved: Option<usize>,
    linker: &dyn Linker,
    settings: Settings,
) {
    let start = assembler.checkpoint();
    // A clause too large for the registers is interpreted, which needs few.
    for style in [lower::Style::Compiled, lower::Style::Interpreted] {
        assembler.rewind(start);
        if let Some(mut clause) = lower::lower(source, style, linker, settings) {
            let permanent = liveness::annotate(&mut clause);
            if generator::emit(assembler, clause, permanent, preserved) {
                return;
            }
        }
    }
    unreachable!("an interpreted clause needs only a register for each argument");
}
