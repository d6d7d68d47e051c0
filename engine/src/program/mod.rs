//! The predicates of one engine: the library's, and those of the modules, which may hide them.

mod clauses;
mod confinement;
mod determinacy;
mod effects;
mod exclusion;
mod keys;
mod link;
mod modules;
mod scanner;
mod sequence;
mod table;
mod update;

use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};

use rustc_hash::FxHashMap;

pub use clauses::{Clause, Cursor, Found};
pub use confinement::Confinement;
pub use keys::Keys;
pub use link::{FAIL, Linked};
pub use modules::Namespace;
pub use scanner::MetaArgument;
pub use table::Table;

use crate::budget::Budget;
use crate::code::{Code, Instr, Pc, Procedure};
use crate::compiler::Settings;
use crate::sync::lock;
use crate::terms::{Atom, Functor};

#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub enum Kind {
    #[default]
    Undefined,
    Static,
    Dynamic,
    /// Its entry is a single instruction of the machine.
    Primitive,
}

#[derive(Default)]
pub struct Definition {
    pub kind: Kind,
    pub clauses: clauses::Clauses,
    /// The text of a library predicate, until its definition is first asked for.
    unread: Option<&'static str>,
    code: Option<Code>,
    /// The user may not define it.
    pub protected: bool,
    /// Only the library may call it.
    pub private: bool,
    pub has_effects: bool,
    /// A primitive that may run without saving registers.
    pub inline: bool,
    /// It is written with `=>`, so a call that matches no rule is an error.
    pub single_sided: bool,
    /// The predicates whose entries are copies of its own.
    stand_ins: Vec<usize>,
    pub discontiguous: bool,
    pub multifile: bool,
    /// The file whose clauses it has.
    pub file: Option<Atom>,
}

impl Definition {
    /// For a search of `predicate`, whose definition this is: its table, if it has earned one.
    #[inline(always)]
    pub fn table(&mut self, predicate: &Predicate) -> Option<&Arc<Table>> {
        self.clauses.table(predicate.procedure.id, self.kind)
    }
}

pub struct Predicate {
    pub procedure: Procedure,
    pub namespace: Namespace,
    /// Its entry while it has no code: a `Link`, and then the instructions of a dynamic predicate.
    stubs: Box<[Instr; 3]>,
    primitive: OnceLock<[Instr; 2]>,
    /// `kind != Undefined`, readable without the lock.
    defined: AtomicBool,
    /// The last query found not to change it.
    stable_in_query: AtomicU64,
    /// One more than the number of the predicate that is imported under its name, or 0.
    imported: AtomicUsize,
    /// Apart from the definition, whose lock the compiler may be holding.
    meta_arguments: Mutex<Vec<MetaArgument>>,
    definition: Mutex<Definition>,
}

impl Predicate {
    pub fn functor(&self) -> Functor {
        self.procedure.functor
    }

    pub fn definition(&self) -> MutexGuard<'_, Definition> {
        let mut definition = lock(&self.definition);
        if let Some(text) = definition.unread.take() {
            definition.read_clauses(text);
        }
        definition
    }

    pub fn is_defined(&self) -> bool {
        self.defined.load(Ordering::Acquire)
    }
}

pub struct Program {
    predicates: boxcar::Vec<Predicate>,
    numbers: Mutex<FxHashMap<(Namespace, Functor), usize>>,
    settings: Settings,
    budget: Arc<Budget>,
    /// Counts changes after which work done ahead of its turn may be wrong.
    epoch: AtomicU64,
    /// Counts erasures of clauses.
    generation: AtomicU64,
    /// Replaced code, which agents may be running until the query ends.
    retired: Mutex<Vec<Code>>,
    /// The predicates that have erased clauses, and those clauses' size.
    with_erased: Mutex<Vec<usize>>,
    erased_bytes: AtomicUsize,
    has_own_meta_predicates: AtomicBool,
    query: AtomicU64,
    analysis: Mutex<effects::Analysis>,
}

impl Program {
    pub fn new(settings: Settings, budget: Arc<Budget>) -> Program {
        Program {
            predicates: boxcar::Vec::new(),
            numbers: Mutex::default(),
            settings,
            budget,
            epoch: AtomicU64::new(0),
            generation: AtomicU64::new(0),
            retired: Mutex::default(),
            with_erased: Mutex::default(),
            erased_bytes: AtomicUsize::new(0),
            has_own_meta_predicates: AtomicBool::new(false),
            query: AtomicU64::new(0),
            analysis: Mutex::default(),
        }
    }

    #[inline]
    pub fn numbered(&self, id: usize) -> &Predicate {
        &self.predicates[id]
    }

    pub fn find(&self, namespace: Namespace, functor: Functor) -> Option<&Predicate> {
        lock(&self.numbers).get(&(namespace, functor)).map(|&id| self.numbered(id))
    }

    /// Creates the predicate, undefined, if it is new.
    pub fn predicate(&self, namespace: Namespace, functor: Functor) -> &Predicate {
        let mut numbers = lock(&self.numbers);
        let id = numbers.len();
        let id = *numbers.entry((namespace, functor)).or_insert_with(|| {
            let predicate = id as u32;
            let run = Instr::FirstClause { access: crate::code::Access::Run, predicate };
            let stubs = Box::new([Instr::Link { predicate }, run, Instr::NextClause]);
            if namespace != Namespace::Library {
                self.budget.overdraw(size_of::<Predicate>());
            }
            self.predicates.push(Predicate {
                procedure: Procedure::new(functor, id, Pc::at(&*stubs)),
                namespace,
                stubs,
                primitive: OnceLock::new(),
                defined: AtomicBool::new(false),
                stable_in_query: AtomicU64::new(0),
                imported: AtomicUsize::new(0),
                meta_arguments: Mutex::default(),
                definition: Mutex::default(),
            })
        });
        self.numbered(id)
    }

    /// Every predicate outside the library, defined or not.
    fn outside_library(&self) -> impl Iterator<Item = &Predicate> {
        self.predicates
            .iter()
            .map(|entry| entry.1)
            .filter(|predicate| predicate.namespace != Namespace::Library)
    }

    /// The predicates that have been mentioned there, defined or not.
    pub fn known_in(&self, namespace: Namespace) -> impl Iterator<Item = &Predicate> {
        self.predicates.iter().map(|entry| entry.1).filter(move |predicate| predicate.namespace == namespace)
    }

    pub fn defined_in(&self, namespace: Namespace) -> impl Iterator<Item = &Predicate> {
        self.known_in(namespace).filter(|predicate| predicate.is_defined())
    }

    /// Whether a module other than the library has declared one.
    #[inline]
    pub fn has_own_meta_predicates(&self) -> bool {
        self.has_own_meta_predicates.load(Ordering::Acquire)
    }

    /// Changes with each query.
    pub fn query_number(&self) -> u64 {
        self.query.load(Ordering::Acquire)
    }

    pub fn epoch(&self) -> u64 {
        self.epoch.load(Ordering::Acquire)
    }

    /// Something has changed that goals without effects depend on.
    pub fn advance_epoch(&self) {
        self.epoch.fetch_add(1, Ordering::AcqRel);
    }

    pub fn generation(&self) -> u64 {
        self.generation.load(Ordering::Acquire)
    }
}
