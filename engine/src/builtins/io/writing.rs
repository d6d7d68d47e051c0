//! Writing terms.

use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use super::arguments::{self, each_option, optional_stream, set_boolean, word};
use super::settings::Settings;
use super::streams::put;
use crate::machine::{Builtin, Machine};
use crate::syntax::{Style, Writer, is_symbol, variable_letter};
use crate::terms::{Cell, Exception, Fallible, Shape, Tag, Terms, atoms, error};

pub const BUILTINS: &[Builtin] = &[
    Builtin::effect("write", 1, write),
    Builtin::effect("write", 2, write),
    Builtin::effect("writeln", 1, writeln).library(),
    Builtin::effect("writeln", 2, writeln).library(),
    Builtin::effect("writeq", 1, writeq),
    Builtin::effect("writeq", 2, writeq),
    Builtin::effect("write_canonical", 1, write_canonical),
    Builtin::effect("write_canonical", 2, write_canonical),
    Builtin::effect("$write_term", 4, write_term),
    Builtin::effect("$write_source", 4, write_source),
    Builtin::pure("$name_variables", 1, name_variables),
];

/// The longest text of one term. A term with shared parts can be far larger as text than in memory.
const MAX_TEXT_BYTES: usize = 1 << 28;

pub struct WriteOptions {
    pub style: Style,
    names: FxHashMap<Cell, String>,
    /// Subterms that `portray/1` has written, with their text.
    portrayed: FxHashMap<Cell, String>,
    full_stop: bool,
    newline: bool,
}

impl WriteOptions {
    fn new(style: Style) -> WriteOptions {
        let (names, portrayed) = Default::default();
        WriteOptions { style, names, portrayed, full_stop: false, newline: false }
    }

    pub fn plain(machine: &Machine) -> WriteOptions {
        WriteOptions::new(Style::plain(machine.world().flags.iso()))
    }

    pub fn quoted(machine: &Machine) -> WriteOptions {
        WriteOptions::new(Style::quoted(machine.world().flags.iso()))
    }

    pub fn canonical(machine: &Machine, term: Cell) -> WriteOptions {
        let iso = machine.world().flags.iso();
        let style = Style { ignore_ops: true, number_vars: false, dotted_lists: iso, ..Style::quoted(iso) };
        let names = if iso { Vec::new() } else { letter_names(machine.terms(), term) };
        WriteOptions { names: names.into_iter().collect(), ..WriteOptions::new(style) }
    }

    pub fn parse(machine: &Machine, list: Cell) -> Fallible<WriteOptions> {
        let mut options = WriteOptions::plain(machine);
        let WriteOptions { style, names, full_stop, newline, .. } = &mut options;
        style.number_vars = false;
        each_option(machine, list, "write_option", |name, value| {
            match (name, value.as_int()) {
                ("quoted", _) => return set_boolean(machine, &mut style.quoted, value),
                ("ignore_ops", _) => return set_boolean(machine, &mut style.ignore_ops, value),
                ("numbervars", _) => return set_boolean(machine, &mut style.number_vars, value),
                ("dotlists", _) => return set_boolean(machine, &mut style.dotted_lists, value),
                ("fullstop", _) => return set_boolean(machine, full_stop, value),
                ("nl", _) => return set_boolean(machine, newline, value),
                ("portray", _) => return set_boolean(machine, &mut false, value),
                ("variable_names", _) => return add_names(machine.terms(), value, names),
                ("spacing", _) => style.spaced = value == word("next_argument"),
                ("priority", Some(priority @ 0..=1200)) => style.priority = priority as u16,
                ("max_depth", Some(0)) => style.max_depth = usize::MAX,
                ("max_depth", Some(depth @ 1..)) => style.max_depth = depth.try_into().unwrap_or(usize::MAX),
                _ => return Ok(false),
            }
            Ok(true)
        })?;
        style.dotted_lists |= style.iso && style.ignore_ops;
        Ok(options)
    }

    pub fn text(self, machine: &Machine, term: Cell) -> Fallible<String> {
        let max_bytes = MAX_TEXT_BYTES.min(machine.world().options.memory);
        let name = |variable| {
            self.names
                .get(&variable)
                .cloned()
                .unwrap_or_else(|| format!("_{}", machine.variable_number(variable)))
        };
        let settings = Settings::of(machine.world());
        let mut writer =
            Writer::new(machine.terms(), &settings.operators, Style { max_bytes, ..self.style }, &name);
        writer.labels = self.portrayed;
        let mut text = writer.write(term);
        if text.len() > max_bytes {
            return Err(Exception::OutOfMemory);
        }
        if self.full_stop {
            text.push_str(if text.ends_with(is_symbol) { " ." } else { "." });
        }
        if self.full_stop || self.newline {
            text.push(if self.newline { '\n' } else { ' ' });
        }
        Ok(text)
    }

    fn put(self, machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
        let (name, [term]) = optional_stream(args);
        let text = self.text(machine, term)?;
        put(machine, name, &text)
    }
}

/// Reads a list of `Name = Variable`; `false` if it is none.
fn add_names(terms: Terms, list: Cell, names: &mut FxHashMap<Cell, String>) -> Fallible<bool> {
    let (pairs, tail) = terms.list_prefix(list);
    for &pair in &pairs {
        match terms.matching(pair, atoms::EQUAL).map(|[name, variable]| (terms.shape(name), variable)) {
            Some((Shape::Atom(name), variable)) => {
                _ = names.entry(variable).or_insert_with(|| name.text().into())
            }
            Some((Shape::Var(_), _)) => return Err(error::instantiation()),
            None if pair.is(Tag::Ref) => return Err(error::instantiation()),
            _ => return Ok(false),
        }
    }
    if tail.is(Tag::Ref) { Err(error::instantiation()) } else { Ok(tail == Cell::NIL) }
}

/// The variables of `roots` in order of first occurrence, and whether each occurs again.
pub fn occurrences(terms: Terms, roots: &[Cell]) -> Vec<(Cell, bool)> {
    let (mut found, mut indexes) = (Vec::new(), FxHashMap::default());
    for &root in roots {
        let _ = terms.visit_variables::<()>(root, |variable| {
            let index = *indexes.entry(variable).or_insert(found.len());
            match found.get_mut(index) {
                Some((_, again)) => *again = true,
                None => found.push((variable, false)),
            }
            ControlFlow::Continue(())
        });
    }
    found
}

/// `A`, `B` and so on, and `_` for a variable that occurs once.
fn letter_names(terms: Terms, term: Cell) -> Vec<(Cell, String)> {
    let mut letters = (0..).map(variable_letter);
    let mut name = |again: bool| again.then(|| letters.next()).flatten().unwrap_or_else(|| "_".into());
    occurrences(terms, &[term]).into_iter().map(|(variable, again)| (variable, name(again))).collect()
}

fn write(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    WriteOptions::plain(machine).put(machine, args)
}

fn writeln(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    WriteOptions { newline: true, ..WriteOptions::plain(machine) }.put(machine, args)
}

fn writeq(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    WriteOptions::quoted(machine).put(machine, args)
}

fn write_canonical(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    WriteOptions::canonical(machine, args[args.len() - 1]).put(machine, args)
}

/// `'$write_term'(Stream, Term, Options, Portrayed)`, where `Portrayed` lists `Subterm-Text`.
fn write_term(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (terms, mut options) = (machine.terms(), WriteOptions::parse(machine, args[2])?);
    for [subterm, text] in
        arguments::elements(terms, args[3])?.iter().filter_map(|&pair| terms.matching(pair, atoms::MINUS))
    {
        options.portrayed.insert(subterm, arguments::text(terms, text)?.to_string());
    }
    options.put(machine, &args[..2])
}

/// `'$write_source'(Stream, Term, Priority, IsLast)` writes part of a listed clause, the last with its full stop.
fn write_source(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let priority = arguments::count(machine.terms(), args[2])? as u16;
    let last = args[3] == atoms::TRUE.into();
    let style = Style { spaced: true, priority, operand: true, ..Style::quoted(false) };
    WriteOptions { full_stop: last, newline: last, ..WriteOptions::new(style) }.put(machine, &args[..2])
}

/// Binds each variable to `'$VAR'(Name)`.
fn name_variables(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let names = letter_names(machine.terms(), args[0]);
    let terms = names.iter().map(|(_, name)| machine.new_compound(atoms::NUMBERED_VAR, &[word(name)]));
    let terms = terms.collect::<Fallible<Vec<Cell>>>()?;
    Ok(names.iter().zip(terms).all(|((variable, _), term)| machine.unify(*variable, term)))
}
