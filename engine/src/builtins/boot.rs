//! Filling a new program with the library. Its clauses are compiled when they are first called.

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashSet;

use super::{constraints, core, data, io, tabling};
use crate::code::{Access, Instr};
use crate::compiler::Source;
use crate::host::Host;
use crate::machine::{Builtin, Hooks, World};
use crate::options::Options;
use crate::program::{Definition, MetaArgument, Namespace, Program};
use crate::syntax::read_library;
use crate::terms::{Atom, Cell, Functor, TermBuf, Terms, atoms};

/// `call/1` to `call/11`.
const MOST_EXTRA_ARGUMENTS: u8 = 10;

/// The clauses of each file.
static LIBRARY: LazyLock<Vec<Vec<TermBuf>>> = LazyLock::new(|| {
    let read =
        |text| read_library(text).unwrap_or_else(|error| panic!("the library has a syntax error: {error}"));
    library_texts()
        .into_iter()
        .map(|text| read(text).into_iter().map(|clause| clause.term).collect())
        .collect()
});

pub(super) fn library_texts() -> Vec<&'static str> {
    [core::LIBRARY, data::LIBRARY, io::LIBRARY, constraints::LIBRARY, tabling::LIBRARY].concat()
}

pub(super) fn natives() -> Vec<Builtin> {
    [core::BUILTINS, data::BUILTINS, io::BUILTINS, constraints::BUILTINS, &[tabling::BUILTINS]]
        .concat()
        .concat()
}

/// `None` if the system refuses the memory.
pub fn new_world(options: Options, host: Arc<dyn Host>) -> Option<World> {
    let hooks = Hooks { evaluate_with_effects: data::evaluate_with_effects, goal_text: io::goal_text };
    let world = World::new(options, host, natives(), hooks)?;
    let program = &world.program;
    for (number, builtin) in world.builtins.iter().enumerate() {
        let functor = Functor::new(Atom::new(builtin.name), builtin.arity);
        program.define_primitive(functor, Instr::Native { builtin: number as u32 }, |definition| {
            (definition.protected, definition.has_effects, definition.inline) =
                (builtin.protected, builtin.has_effects, builtin.inline);
        });
    }
    for extra in 0..=MOST_EXTRA_ARGUMENTS {
        let functor = Functor::new(atoms::CALL, usize::from(extra) + 1);
        let mut roles = vec![MetaArgument::Data; functor.arity()];
        roles[0] = MetaArgument::Closure(extra.into());
        program.declare_meta(program.predicate(Namespace::Library, functor), roles);
        program
            .define_primitive(functor, Instr::CallGoal { extra }, |definition| definition.protected = true);
    }
    for (name, access) in [("clause", Access::Inspect), ("$retract", Access::Retract)] {
        let functor = Functor::new(Atom::new(name), 2);
        let predicate = program.predicate(Namespace::Library, functor).procedure.id as u32;
        program.define_primitive(functor, Instr::FirstClause { access, predicate }, |definition| {
            (definition.protected, definition.has_effects) = (true, access == Access::Retract);
        });
    }
    for file in LIBRARY.iter() {
        let mut own = FxHashSet::default();
        file.iter().for_each(|clause| add(program, clause, &mut own));
    }
    Some(world)
}

/// `own` has the predicates of the clause's file so far.
fn add(program: &Program, clause: &TermBuf, own: &mut FxHashSet<Functor>) {
    let terms = clause.terms();
    if let Some([directive]) = terms.matching(clause.root, atoms::NECK) {
        return declare(program, terms, directive);
    }
    let [head, body] = terms.matching(clause.root, atoms::NECK).unwrap_or([clause.root, atoms::TRUE.into()]);
    let functor = terms.callable(head).expect("a library clause has a callable head").functor;
    program.add_to_library(
        functor,
        own.insert(functor),
        Source { term: clause.clone(), head, body, origin: None },
    );
}

fn declare(program: &Program, terms: Terms, directive: Cell) {
    let directive = terms.compound(directive).expect("a library directive has an argument");
    for item in terms.items(terms.arg(directive, 0)) {
        let indicated = || match terms.matching(item, atoms::SLASH) {
            Some([name, arity]) => {
                Functor::new(terms.atom(name).expect("a name"), arity.int_value() as usize)
            }
            None => panic!("a library directive needs predicate indicators"),
        };
        let describe = |functor, describe: &dyn Fn(&mut Definition)| {
            describe(&mut program.predicate(Namespace::Library, functor).definition());
        };
        match directive.name().text() {
            "$protected" => describe(indicated(), &|definition| definition.protected = true),
            "$private" => describe(indicated(), &|definition| definition.private = true),
            "$impure" => describe(indicated(), &|definition| definition.has_effects = true),
            "dynamic" => {
                let predicate = program.predicate(Namespace::Library, indicated());
                program.make_dynamic(predicate, false).expect("only ISO mode refuses");
            }
            "meta_predicate" => {
                let head = terms.compound(item).expect("a meta_predicate declaration has arguments");
                let roles =
                    terms.args(head).map(|specifier| MetaArgument::of(specifier).expect("a specifier"));
                program.declare_meta(program.predicate(Namespace::Library, head.functor), roles.collect());
            }
            other => panic!("the library has no directive {other}"),
        }
    }
}
