//! Giving a predicate its code when it is first called.

use super::{Clause, Cursor, Definition, Kind, Namespace, Predicate, Program};
use crate::code::{Code, Instr, Pc, Pinned, Procedure};
use crate::compiler::{self, Linker, Settings, Source};
use crate::sync::lock;
use crate::syntax::{ReadTerm, read_library};
use crate::terms::{Atom, Cell, Functor, TermBuf, atoms};

pub static FAIL: [Instr; 1] = [Instr::Fail];

/// Trying this many compiled facts in turn is about as fast as a search of the clause store.
const MOST_SCANNED_FACTS: usize = 64;

pub enum Linked {
    Entry(Pc),
    Undefined,
}

struct Scope<'a> {
    program: &'a Program,
    namespace: Namespace,
    /// The predicate whose lock the caller holds.
    compiling: Option<Functor>,
}

impl Linker for Scope<'_> {
    fn procedure(&self, functor: Functor) -> Pinned<Procedure> {
        Pinned::new(&self.program.predicate(self.namespace, functor).procedure)
    }

    fn library_procedure(&self, functor: Functor) -> Pinned<Procedure> {
        Pinned::new(&self.program.predicate(Namespace::Library, functor).procedure)
    }

    fn in_library(&self) -> bool {
        self.namespace == Namespace::Library
    }

    fn inline_builtin(&self, functor: Functor) -> Option<u32> {
        let builtin = self.program.find(Namespace::Library, functor)?;
        match builtin.primitive.get() {
            Some(&[Instr::Native { builtin: number }, _]) if self.compiling != Some(functor) => {
                builtin.definition().inline.then_some(number)
            }
            _ => None,
        }
    }

    fn is_redefined(&self, functor: Functor) -> bool {
        let callee = self.program.resolve(self.program.predicate(self.namespace, functor));
        callee.namespace != Namespace::Library && callee.is_defined()
    }

    fn module(&self) -> Option<Atom> {
        Some(self.namespace.context()).filter(|&module| module != atoms::USER)
    }

    fn qualifies_arguments(&self, functor: Functor) -> bool {
        !self.in_library()
            && self
                .program
                .arguments_to_qualify(
                    self.namespace.context(),
                    self.program.predicate(self.namespace, functor),
                )
                .is_some()
    }
}

impl Definition {
    #[cold]
    pub(super) fn read_clauses(&mut self, text: &str) {
        for ReadTerm { term, .. } in read_library(text) {
            let [head, body] =
                term.terms().matching(term.root, atoms::NECK).unwrap_or([term.root, atoms::TRUE.into()]);
            self.clauses.add(Source { term, head, body, origin: None }, true, 0);
        }
    }
}

impl Predicate {
    fn forget_entry(&self) {
        self.procedure.set_entry(Pc::at(&self.stubs[..]));
    }
}

/// Compiled code tells clauses apart by their first arguments only. The clause store can index on any.
fn is_wide_table(predicate: &Predicate, definition: &Definition) -> bool {
    predicate.functor().arity() > compiler::INDEXED_ARGUMENTS
        && definition.clauses.len() > MOST_SCANNED_FACTS
        && definition.clauses.iter().all(Clause::is_fact)
}

/// The last clause of a predicate that is written with `=>`.
fn no_matching_rule(functor: Functor) -> Source {
    let mut term = TermBuf::default();
    let args: Vec<Cell> = (0..functor.arity()).map(|_| term.var()).collect();
    let head = term.compound(functor.name(), &args);
    let body = term.compound(Atom::new("$no_matching_rule"), &[head]);
    Source { term, head, body, origin: None }
}

impl Program {
    fn settings_for(&self, namespace: Namespace) -> Settings {
        Settings { ports: self.settings.ports && namespace != Namespace::Library, ..self.settings }
    }

    pub fn link(&self, predicate: &Predicate) -> Linked {
        let epoch = self.epoch();
        let chain: Vec<&Predicate> = self.lookup_chain(predicate).collect();
        let target = chain[chain.len() - 1];
        let entry = {
            let mut definition = target.definition();
            let entry = match definition.kind {
                Kind::Undefined => return Linked::Undefined,
                Kind::Dynamic => Pc::at(&target.stubs[..]).next(),
                Kind::Static if is_wide_table(target, &definition) => Pc::at(&target.stubs[..]).next(),
                Kind::Primitive => Pc::at(target.primitive.get().expect("a primitive has its instructions")),
                Kind::Static => self.static_code(target, &mut definition),
            };
            target.procedure.set_entry(entry);
            entry
        };
        for link in chain[1..].iter().filter(|link| link.namespace != Namespace::Library) {
            let stand_ins = &mut link.definition().stand_ins;
            if !stand_ins.contains(&predicate.procedure.id) {
                stand_ins.push(predicate.procedure.id);
            }
        }
        if chain.len() > 1 {
            let _definition = predicate.definition();
            predicate.procedure.set_entry(entry);
            // Another agent has changed the program meanwhile, and may have missed this copy.
            if self.epoch() != epoch {
                predicate.forget_entry();
            }
        }
        Linked::Entry(entry)
    }

    fn static_code(&self, predicate: &Predicate, definition: &mut Definition) -> Pc {
        let scope =
            Scope { program: self, namespace: predicate.namespace, compiling: Some(predicate.functor()) };
        let code = definition.code.get_or_insert_with(|| {
            let last = definition.single_sided.then(|| no_matching_rule(predicate.functor()));
            let sources: Vec<&Source> =
                definition.clauses.iter().map(|clause| &clause.source).chain(&last).collect();
            compiler::compile_predicate(&sources, &scope, self.settings_for(predicate.namespace))
        });
        code.start()
    }

    /// Makes the next call link the predicate again.
    pub(super) fn unlink(&self, predicate: &Predicate, definition: &mut Definition) {
        self.advance_epoch();
        predicate.forget_entry();
        definition.stand_ins.drain(..).for_each(|id| self.numbered(id).forget_entry());
        if let Some(code) = definition.code.take() {
            lock(&self.retired).push(code);
        }
    }

    /// After a change to what names mean, which compiled code has built in.
    pub(super) fn relink_all(&self) {
        self.outside_library().for_each(|predicate| self.unlink(predicate, &mut predicate.definition()));
    }

    pub fn dynamic_code(&self, predicate: &Predicate, clause: &Clause) -> Pc {
        let code = clause.code.get_or_init(|| {
            let scope = Scope { program: self, namespace: predicate.namespace, compiling: None };
            let preserved = Some(predicate.functor().arity() + Cursor::CELLS);
            Box::new(compiler::compile_clause(
                &clause.source,
                preserved,
                &scope,
                self.settings_for(predicate.namespace),
            ))
        });
        code.start()
    }

    pub fn compile_query(&self, query: &Source) -> Code {
        let scope = Scope { program: self, namespace: Namespace::USER, compiling: None };
        compiler::compile_clause(query, None, &scope, self.settings)
    }

    /// `text` has all the clauses of the predicate.
    pub fn add_to_library(&self, functor: Functor, text: &'static str) {
        let predicate = self.predicate(Namespace::Library, functor);
        let mut definition = predicate.definition();
        if definition.kind == Kind::Undefined {
            self.set_kind(predicate, &mut definition, Kind::Static);
        }
        definition.unread = Some(text);
    }

    /// Defines a library predicate as one instruction, with the one that may have to follow it.
    pub fn define_primitive(&self, functor: Functor, instr: Instr, describe: impl FnOnce(&mut Definition)) {
        let predicate = self.predicate(Namespace::Library, functor);
        assert!(predicate.primitive.set([instr, Instr::NextClause]).is_ok(), "{functor:?} is defined twice");
        let mut definition = predicate.definition();
        self.set_kind(predicate, &mut definition, Kind::Primitive);
        describe(&mut definition);
    }
}
