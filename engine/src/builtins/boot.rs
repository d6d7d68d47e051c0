//! Filling a new program with the library. Its clauses are read and compiled when they are first needed.

use std::sync::{Arc, LazyLock};

use super::{constraints, core, data, io, tabling};
use crate::code::{Access, Instr};
use crate::host::Host;
use crate::machine::{Builtin, Hooks, World};
use crate::options::Options;
use crate::program::{Definition, MetaArgument, Namespace, Program};
use crate::syntax::{outline, read_library};
use crate::terms::{Atom, Cell, Functor, Terms, atoms};

/// `call/1` to `call/11`.
const MOST_EXTRA_ARGUMENTS: u8 = 10;

/// The directives, and the predicates with their texts.
static LIBRARY: LazyLock<Vec<(Functor, &str)>> =
    LazyLock::new(|| library_texts().into_iter().flat_map(outline).collect());

fn library_texts() -> Vec<&'static str> {
    [core::LIBRARY, data::LIBRARY, io::LIBRARY, constraints::LIBRARY, tabling::LIBRARY].concat()
}

fn natives() -> Vec<Builtin> {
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
    // Declaring a predicate would read its clauses, so the directives come first.
    let is_directive = |part: &&(Functor, &str)| part.0 == Functor::new(atoms::NECK, 1);
    for directive in LIBRARY.iter().filter(is_directive).flat_map(|part| read_library(part.1)) {
        let terms = directive.term.terms();
        terms
            .matching(directive.term.root, atoms::NECK)
            .into_iter()
            .for_each(|[goal]| declare(program, terms, goal));
    }
    for &(functor, text) in LIBRARY.iter().filter(|part| !is_directive(part)) {
        program.add_to_library(functor, text);
    }
    Some(world)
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

#[cfg(test)]
mod tests {
    use rustc_hash::FxHashSet;

    use super::*;

    #[test]
    fn the_outline_puts_each_clause_of_the_library_with_its_predicate() {
        for (functor, text) in LIBRARY.iter() {
            for clause in read_library(text) {
                let (terms, root) = (clause.term.terms(), clause.term.root);
                let head = terms.matching(root, atoms::NECK).map_or(root, |[head, _]| head);
                assert_eq!(terms.callable(head).unwrap().functor, *functor);
            }
        }
        let clauses = |texts: Vec<&str>| texts.into_iter().flat_map(read_library).count();
        assert_eq!(clauses(LIBRARY.iter().map(|part| part.1).collect()), clauses(library_texts()));
    }

    /// The library has one namespace, so two helpers with one name would clash.
    #[test]
    fn each_library_predicate_is_defined_in_one_place() {
        let natives = natives().into_iter().map(|native| Functor::new(Atom::new(native.name), native.arity));
        let mut defined = FxHashSet::default();
        for functor in LIBRARY.iter().map(|part| part.0).chain(natives) {
            assert!(defined.insert(functor) || functor.name() == atoms::NECK, "{functor:?} is defined twice");
        }
    }
}
