//! Adding and removing clauses, declarations, and what can be asked about predicates.

use crate::compiler::{Origin, Source};
use crate::machine::{Builtin, Machine};
use crate::program::{Definition, Kind, Namespace, Predicate};
use crate::terms::{Atom, Cell, Fallible, Functor, MAX_ARITY, Number, Shape, TermBuf, atoms, error};

type Parts = smallvec::SmallVec<[Cell; 4]>;

pub const BUILTINS: &[Builtin] = &[
    Builtin::effect("assertz", 1, |machine, args| assert(machine, args[0], true)),
    Builtin::effect("assert", 1, |machine, args| assert(machine, args[0], true)).library(),
    Builtin::effect("asserta", 1, |machine, args| assert(machine, args[0], false)),
    Builtin::pure("$clause_parts", 3, |machine, args| {
        let [head, body] = machine.clause_parts(args[0]);
        Ok(machine.unify(args[1], head) && machine.unify(args[2], body))
    })
    .inline(),
    Builtin::effect("$expect_dynamic", 1, expect_dynamic),
    Builtin::effect("abolish", 1, abolish),
    Builtin::effect("dynamic", 1, |machine, args| {
        let (program, iso) = (machine.program(), machine.world().flags.iso());
        each_indicated(machine, args[0], |predicate| program.make_dynamic(predicate, iso))
    }),
    Builtin::effect("discontiguous", 1, |machine, args| {
        declare(machine, args[0], |definition| definition.discontiguous = true)
    }),
    Builtin::effect("multifile", 1, |machine, args| {
        declare(machine, args[0], |definition| definition.multifile = true)
    }),
    Builtin::effect("$begin_load", 1, |machine, args| {
        machine
            .program()
            .unload(args[0].as_atom().ok_or_else(|| error::expected("atom", machine.terms(), args[0]))?);
        Ok(true)
    }),
    Builtin::effect("$add_clause", 4, add_clause),
    Builtin::effect("$predicates", 3, predicates),
    Builtin::effect("$properties", 2, properties),
];

/// The predicate that `clause` belongs to, the clause as it is stored, and where `variables` are in it.
fn prepare<'a>(
    machine: &mut Machine,
    clause: Cell,
    variables: &[Cell],
) -> Fallible<(&'a Predicate, Source, Parts)> {
    let [head, body] = machine.clause_parts(clause);
    let functor = machine.callable(head)?.functor;
    let body = if body == atoms::TRUE.into() { body } else { machine.convert_body(body)? };
    let known = machine.user_predicate(functor);
    let predicate = if known.is_defined() { known } else { machine.program().definable(functor)? };
    let mut parts: Parts = [head, body].iter().chain(variables).copied().collect();
    let mut term = TermBuf::default();
    term.copy_each(machine.terms(), &mut parts, |_| None);
    term.shrink_to_fit();
    if parts[..2].iter().any(|&part| part.is_pointer() && !term.terms().is_acyclic(part)) {
        return Err(error::representation("acyclic_term"));
    }
    Ok((predicate, Source { term, head: parts[0], body: parts[1], origin: None }, parts[2..].into()))
}

fn assert(machine: &mut Machine, clause: Cell, at_end: bool) -> Fallible<bool> {
    let (predicate, source, _) = prepare(machine, clause, &[])?;
    machine.program().assert(predicate, source, at_end).map(|()| true)
}

/// `'$add_clause'(Clause, VariableNames, File, Line)`.
fn add_clause(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let terms = machine.terms();
    let pairs =
        terms.list_prefix(args[1]).0.into_iter().filter_map(|pair| terms.matching(pair, atoms::EQUAL));
    let (names, variables): (Vec<Atom>, Vec<Cell>) = pairs
        .filter(|pair| terms.is_var(pair[1]))
        .filter_map(|[name, variable]| Some((name.as_atom()?, variable)))
        .unzip();
    let (predicate, mut source, variables) = prepare(machine, args[0], &variables)?;
    let (file, line) = (args[2].as_atom(), args[3].as_int().unwrap_or(0) as u32);
    source.origin =
        Some(Box::new(Origin { file, line, variable_names: names.into_iter().zip(variables).collect() }));
    machine.program().load(predicate, source, file).map(|()| true)
}

/// For `retractall/1`, which creates the predicate if there is none.
fn expect_dynamic(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let functor = machine.callable(machine.unqualified(args[0]))?.functor;
    let predicate = machine.program().definable(functor)?;
    let kind = predicate.definition().kind;
    match kind {
        Kind::Dynamic => Ok(true),
        Kind::Undefined => machine.program().make_dynamic(predicate, true).map(|()| true),
        _ => Err(error::procedure_permission("modify", "static_procedure", functor)),
    }
}

/// `Name/Arity`, or `Name//Arity` for a grammar rule.
fn indicated(machine: &Machine, indicator: Cell) -> Fallible<Functor> {
    let (terms, indicator) = (machine.terms(), machine.unqualified(indicator));
    let plain = terms.matching(indicator, atoms::SLASH).map(|parts| (parts, 0));
    let parts = plain.or_else(|| terms.matching(indicator, atoms::DOUBLE_SLASH).map(|parts| (parts, 2)));
    let ([name, arity], hidden) =
        parts.ok_or_else(|| error::expected("predicate_indicator", terms, indicator))?;
    let name = machine.unqualified(name);
    if terms.is_var(arity) {
        return Err(error::instantiation());
    }
    let name = name.as_atom().ok_or_else(|| error::expected("atom", terms, name))?;
    match terms.shape(arity) {
        Shape::Number(Number::Int(..0)) => Err(error::domain("not_less_than_zero", terms, arity)),
        Shape::Number(Number::Int(arity)) if arity <= MAX_ARITY as i64 - hidden => {
            Ok(Functor::new(name, (arity + hidden) as usize))
        }
        Shape::Number(Number::Int(_) | Number::Big(_)) => Err(error::representation("max_arity")),
        _ => Err(error::type_error("integer", terms, arity)),
    }
}

fn abolish(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let functor = indicated(machine, args[0])?;
    let predicate = machine.program().definable(functor)?;
    if machine.world().flags.iso() && predicate.definition().kind == Kind::Static {
        return Err(error::procedure_permission("modify", "static_procedure", functor));
    }
    machine.program().abolish(predicate);
    Ok(true)
}

fn each_indicated(
    machine: &Machine,
    indicators: Cell,
    declare: impl Fn(&Predicate) -> Fallible<()>,
) -> Fallible<bool> {
    for indicator in machine.terms().items(machine.unqualified(indicators)) {
        declare(machine.program().definable(indicated(machine, indicator)?)?)?;
    }
    Ok(true)
}

fn declare(machine: &Machine, indicators: Cell, describe: fn(&mut Definition)) -> Fallible<bool> {
    each_indicated(machine, indicators, |predicate| {
        machine.program().declare(predicate, describe);
        Ok(())
    })
}

/// `'$predicates'(Name, Arity, Indicators)`: the user's predicates that may have that name and arity.
fn predicates(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (program, name) = (machine.program(), args[0].as_atom());
    let arity =
        args[1].as_int().and_then(|arity| usize::try_from(arity).ok()).filter(|&arity| arity <= MAX_ARITY);
    let candidates: Vec<&Predicate> = match name.zip(arity) {
        Some((name, arity)) => program.find(Namespace::User, Functor::new(name, arity)).into_iter().collect(),
        None => program
            .defined_in(Namespace::User)
            .filter(|p| name.is_none_or(|name| p.functor().name() == name))
            .collect(),
    };
    let iso = machine.world().flags.iso();
    let exists = |predicate: &&Predicate| {
        let definition = predicate.definition();
        definition.clauses.len() > 0 || !iso && definition.kind != Kind::Undefined
    };
    let list = TermBuf::build(|list| {
        let indicators: Vec<Cell> =
            candidates.into_iter().filter(exists).map(|p| list.indicator(p.functor())).collect();
        list.list(&indicators, Cell::NIL)
    });
    let list = machine.import(&list)?;
    Ok(machine.unify(args[2], list))
}

/// `'$properties'(Head, Properties)`.
fn properties(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let functor = machine.callable(machine.unqualified(args[0]))?.functor;
    let predicate = machine.program().resolve(machine.user_predicate(functor));
    let list = TermBuf::build(|list| {
        let definition = predicate.definition();
        let (is_defined, is_dynamic) = (definition.kind != Kind::Undefined, definition.kind == Kind::Dynamic);
        let is_built_in = predicate.namespace == Namespace::Library && !is_dynamic;
        let flags = [
            ("defined", is_defined),
            ("visible", is_defined),
            ("dynamic", is_dynamic),
            ("static", is_defined && !is_dynamic),
            ("built_in", is_built_in && (definition.protected || definition.kind == Kind::Primitive)),
            ("discontiguous", is_defined && definition.discontiguous),
            ("multifile", is_defined && definition.multifile),
        ];
        let mut found: Vec<Cell> =
            flags.iter().filter(|flag| flag.1).map(|flag| Atom::new(flag.0).into()).collect();
        if is_defined && !is_built_in {
            found.push(
                list.compound(Atom::new("number_of_clauses"), &[Cell::count(definition.clauses.len())]),
            );
            found.extend(definition.file.map(|file| list.compound(Atom::new("file"), &[file.into()])));
        }
        list.list(&found, Cell::NIL)
    });
    let list = machine.import(&list)?;
    Ok(machine.unify(args[1], list))
}
