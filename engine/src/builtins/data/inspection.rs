//! Taking terms apart and putting them together.

use std::ops::ControlFlow;

use super::args::{self, Cells};
use crate::machine::{Builtin, Machine};
use crate::syntax::number_text;
use crate::terms::{
    Atom, Cell, Compound, Exception, Fallible, Functor, MAX_ARITY, Number, Shape, Tag, Terms, atoms, error,
};

pub const BUILTINS: &[Builtin] = &[
    Builtin::pure("=..", 2, univ),
    Builtin::pure("term_variables", 2, term_variables),
    Builtin::pure("nonground", 2, |machine, args| {
        let first = machine.terms().visit_variables(args[0], ControlFlow::Break).break_value();
        Ok(first.is_some_and(|variable| machine.unify(args[1], variable)))
    })
    .library(),
    Builtin::pure("acyclic_term", 1, |machine, args| Ok(machine.terms().is_acyclic(args[0]))),
    Builtin::pure("cyclic_term", 1, |machine, args| Ok(!machine.terms().is_acyclic(args[0]))).library(),
    Builtin::pure("compound_name_arguments", 3, compound_name_arguments).library(),
    Builtin::pure("compound_name_arity", 3, compound_name_arity).library(),
    Builtin::pure("numbervars", 3, numbervars).library(),
    Builtin::pure("term_hash", 2, term_hash).library(),
    Builtin::pure("$raise", 1, raise),
];

/// SWI-Prolog's hashes have as many bits.
const HASH_BITS: u32 = 24;
/// Only so many nodes count, which also ends the walk of a cyclic term.
const HASHED_NODES: usize = 1 << 16;

/// It depends on the text of atoms and not on their indexes, so it is the same in every run and on every platform.
fn term_hash(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let terms = machine.terms();
    if !terms.is_ground(args[0]) {
        return Ok(true);
    }
    // FNV-1a.
    let mut hash: u32 = 0x811c_9dc5;
    let mut add = |kind: usize, text: &str| {
        for byte in text.bytes().chain((kind as u32).to_le_bytes()) {
            hash = (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        }
    };
    let mut pending = vec![args[0]];
    for _ in 0..HASHED_NODES {
        match pending.pop().map(|cell| terms.shape(cell)) {
            Some(Shape::Atom(atom)) => add(0, atom.text()),
            Some(Shape::String(text)) => add(MAX_ARITY + 1, text),
            Some(Shape::Number(number)) => add(MAX_ARITY + 2, &number_text(&number, false)),
            Some(Shape::Compound(compound)) => {
                add(compound.arity(), compound.name().text());
                let counted = compound.arity().min(HASHED_NODES - pending.len());
                pending.extend((0..counted).rev().map(|index| terms.arg(compound, index)));
            }
            Some(Shape::Var(_)) | None => break,
        }
    }
    Ok(machine.unify(args[1], Cell::int(((hash ^ hash >> HASH_BITS) % (1 << HASH_BITS)).into())))
}

fn reported_name(machine: &Machine, compound: Compound) -> Cell {
    if compound.functor == Functor::LIST && !args::iso(machine) { atoms::LIST_CONS } else { compound.name() }
        .into()
}

/// Both names of the list functor build a list cell.
fn functor(terms: Terms, name: Cell, arity: usize) -> Fallible<Functor> {
    match args::atom(terms, name)? {
        _ if arity > MAX_ARITY => Err(error::representation("max_arity")),
        atoms::LIST_CONS if arity == 2 => Ok(Functor::LIST),
        name => Ok(Functor::new(name, arity)),
    }
}

fn unify_compound(machine: &mut Machine, target: Cell, name: Cell, arguments: &[Cell]) -> Fallible<bool> {
    let name: Atom = functor(machine.terms(), name, arguments.len())?.name();
    let compound = machine.new_compound(name, arguments)?;
    Ok(machine.unify(target, compound))
}

fn univ(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let terms = machine.terms();
    if args[0].is(Tag::Ref) {
        // The list is read in place: moving its buffer out of a `Result` would be a block copy.
        let mut parts = Cells::new();
        args::read_elements(terms, args[1], &mut parts)?;
        return match parts[..] {
            [] => Err(error::domain("non_empty_list", terms, args[1])),
            [name] if name.is(Tag::Ref) || terms.compound(name).is_some() => {
                Err(error::expected("atomic", terms, name))
            }
            [name] => Ok(machine.unify(args[0], name)),
            [name, ref arguments @ ..] => unify_compound(machine, args[0], name, arguments),
        };
    }
    if args::iso(machine) || !args[1].is(Tag::List) {
        args::check_list_or_partial(terms, args[1])?;
    }
    let mut parts = Cells::new();
    match terms.compound(args[0]) {
        Some(compound) => {
            parts.push(reported_name(machine, compound));
            terms.args(compound).for_each(|argument| parts.push(argument));
        }
        None => parts.push(args[0]),
    }
    args::unify_list(machine, args[1], &parts)
}

fn compound(terms: Terms, cell: Cell) -> Fallible<Compound> {
    terms.compound(cell).ok_or_else(|| error::type_error("compound", terms, cell))
}

fn compound_name_arguments(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let terms = machine.terms();
    if args[0].is(Tag::Ref) {
        let arguments = args::elements(terms, args[2])?;
        if arguments.is_empty() {
            return Err(error::domain("non_empty_list", terms, args[2]));
        }
        return unify_compound(machine, args[0], args[1], &arguments);
    }
    let compound = compound(terms, args[0])?;
    let (name, arguments): (Cell, Cells) = (reported_name(machine, compound), terms.args(compound).collect());
    Ok(args::unify_list(machine, args[2], &arguments)? && machine.unify(args[1], name))
}

fn compound_name_arity(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let terms = machine.terms();
    if args[0].is(Tag::Ref) {
        let functor = functor(terms, args[1], args::count(terms, args[2])?)?;
        if functor.arity() == 0 {
            return Err(error::domain("not_less_than_one", terms, args[2]));
        }
        let compound = machine.new_open_compound(functor)?;
        return Ok(machine.unify(args[0], compound));
    }
    let compound = compound(terms, args[0])?;
    let name = reported_name(machine, compound);
    Ok(args::unify_all(machine, [(args[1], name), (args[2], Cell::count(compound.arity()))]))
}

fn term_variables(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    if args::iso(machine) {
        args::check_list_or_partial(machine.terms(), args[1])?;
    }
    let variables = machine.terms().variables(args[0]);
    args::unify_list(machine, args[1], &variables)
}

fn numbervars(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let start = args::clamped(machine.terms(), args[1])?;
    if !Cell::fits(start) {
        return Err(error::representation("max_tagged_integer"));
    }
    let variables = machine.terms().variables(args[0]);
    if variables.iter().any(|&variable| machine.terms().attributes(variable).is_some()) {
        return Err(error::type_error("free_of_attvar", machine.terms(), args[0]));
    }
    // Everything is built before anything is bound, since the call is repeated if memory runs out.
    let end = machine.new_number(&Number::Int(start + variables.len() as i64))?;
    let names = (start..).take(variables.len()).map(|index| {
        let index = machine.new_number(&Number::Int(index))?;
        machine.new_compound(atoms::NUMBERED_VAR, &[index])
    });
    let names = names.collect::<Fallible<Cells>>()?;
    Ok(variables
        .into_iter()
        .zip(names)
        .chain([(args[2], end)])
        .all(|(variable, name)| machine.unify(variable, name)))
}

/// `throw(error(Formal, _))`, but pure like the errors of built-ins, so that checking an argument is no effect.
fn raise(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let error = Exception::formal(|formal| formal.copy(machine.terms(), args[0]));
    Err(Exception::Ball(Box::new(error.into_ball(None))))
}
