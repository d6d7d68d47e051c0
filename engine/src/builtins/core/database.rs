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
        let [(module, head), (_, body)] = machine.clause_parts(args[0]);
        let head = machine.qualified(module, head)?;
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
    Builtin::effect("$predicates", 4, predicates),
    Builtin::effect("$properties", 2, properties),
];

/// The predicate that `clause` belongs to, the clause as it is stored, and where `variables` are in it.
fn prepare<'a>(
    machine: &mut Machine,
    clause: Cell,
    variables: &[Cell],
    through_imports: bool,
) -> Fallible<(&'a Predicate, Source, Parts)> {
    let [(module, head), (body_module, body)] = machine.clause_parts(clause);
    let functor = machine.callable(head)?.functor;
    let foreign = Some(body_module).filter(|&body_module| body_module != module);
    let body = if body == atoms::TRUE.into() { body } else { machine.convert_body(body, foreign)? };
    let known = machine.predicate_in(module, functor);
    let predicate = if known.is_defined() {
        known
    } else {
        machine.program().definable(module, functor, through_imports)?
    };
    let mut parts: Parts = [head, body].iter().chain(variables).copied().collect();
    let mut term = TermBuf::default();
    term.copy_each(machine.terms(), &mut parts, false, |_| None);
    term.shrink_to_fit();
    if parts[..2].iter().any(|&part| part.is_pointer() && !term.terms().is_acyclic(part)) {
        return Err(error::representation("acyclic_term"));
    }
    Ok((predicate, Source { term, head: parts[0], body: parts[1], origin: None }, parts[2..].into()))
}

fn assert(machine: &mut Machine, clause: Cell, at_end: bool) -> Fallible<bool> {
    let (predicate, source, _) = prepare(machine, clause, &[], true)?;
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
    let (predicate, mut source, variables) = prepare(machine, args[0], &variables, false)?;
    let (file, line) = (args[2].as_atom(), args[3].as_int().unwrap_or(0) as u32);
    source.origin =
        Some(Box::new(Origin { file, line, variable_names: names.into_iter().zip(variables).collect() }));
    machine.program().load(predicate, source, file).map(|()| true)
}

/// For `retractall/1`, which creates the predicate if there is none.
fn expect_dynamic(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (module, head) = machine.strip_module(atoms::USER, args[0]);
    let functor = machine.callable(head)?.functor;
    let predicate = machine.program().definable(module, functor, true)?;
    let kind = predicate.definition().kind;
    match kind {
        Kind::Dynamic => Ok(true),
        Kind::Undefined => machine.program().make_dynamic(predicate, true).map(|()| true),
        _ => Err(error::procedure_permission("modify", "static_procedure", functor)),
    }
}

/// `Name/Arity`, or `Name//Arity` for a grammar rule.
pub fn indicated(machine: &Machine, context: Atom, indicator: Cell) -> Fallible<(Atom, Functor)> {
    let (terms, (module, indicator)) = (machine.terms(), machine.strip_module(context, indicator));
    let plain = terms.matching(indicator, atoms::SLASH).map(|parts| (parts, 0));
    let parts = plain.or_else(|| terms.matching(indicator, atoms::DOUBLE_SLASH).map(|parts| (parts, 2)));
    let ([name, arity], hidden) =
        parts.ok_or_else(|| error::expected("predicate_indicator", terms, indicator))?;
    let (module, name) = machine.strip_module(module, name);
    if terms.is_var(arity) {
        return Err(error::instantiation());
    }
    let name = name.as_atom().ok_or_else(|| error::expected("atom", terms, name))?;
    match terms.shape(arity) {
        Shape::Number(Number::Int(..0)) => Err(error::domain("not_less_than_zero", terms, arity)),
        Shape::Number(Number::Int(arity)) if arity <= MAX_ARITY as i64 - hidden => {
            Ok((module, Functor::new(name, (arity + hidden) as usize)))
        }
        Shape::Number(Number::Int(_) | Number::Big(_)) => Err(error::representation("max_arity")),
        _ => Err(error::type_error("integer", terms, arity)),
    }
}

fn abolish(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (module, functor) = indicated(machine, atoms::USER, args[0])?;
    let predicate = machine.program().definable(module, functor, true)?;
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
    let (context, indicators) = machine.strip_module(atoms::USER, indicators);
    for indicator in machine.terms().items(indicators) {
        let (module, functor) = indicated(machine, context, indicator)?;
        declare(machine.program().definable(module, functor, false)?)?;
    }
    Ok(true)
}

fn declare(machine: &Machine, indicators: Cell, describe: fn(&mut Definition)) -> Fallible<bool> {
    each_indicated(machine, indicators, |predicate| {
        machine.program().declare(predicate, describe);
        Ok(())
    })
}

/// `'$predicates'(Name, Arity, Indicators, Module)`: the module's own and imported predicates that may have that name and arity.
fn predicates(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (program, name) = (machine.program(), args[0].as_atom());
    let arity =
        args[1].as_int().and_then(|arity| usize::try_from(arity).ok()).filter(|&arity| arity <= MAX_ARITY);
    let namespace = Namespace::Module(args[3].as_atom().unwrap_or(atoms::USER));
    let candidates: Vec<&Predicate> = match name.zip(arity) {
        Some((name, arity)) => vec![program.predicate(namespace, Functor::new(name, arity))],
        None => program
            .known_in(namespace)
            .filter(|p| name.is_none_or(|name| p.functor().name() == name))
            .collect(),
    };
    let visible = candidates.into_iter().map(|predicate| program.resolve(predicate));
    let iso = machine.world().flags.iso();
    let exists = |predicate: &&Predicate| {
        let definition = predicate.definition();
        predicate.namespace != Namespace::Library
            && (definition.clauses.len() > 0 || !iso && definition.kind != Kind::Undefined)
    };
    let list = TermBuf::build(|list| {
        let indicators: Vec<Cell> = visible.filter(exists).map(|p| list.indicator(p.functor())).collect();
        list.list(&indicators, Cell::NIL)
    });
    let list = machine.import(&list)?;
    Ok(machine.unify(args[2], list))
}

/// `'$properties'(Head, Properties)`.
fn properties(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (module, head) = machine.strip_module(atoms::USER, args[0]);
    let functor = machine.callable(head)?.functor;
    let predicate = machine.program().resolve(machine.predicate_in(module, functor));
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
