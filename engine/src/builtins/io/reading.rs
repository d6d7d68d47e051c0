//! Reading terms from streams and from text.

use super::arguments::{each_option, optional_stream, word};
use super::flags::quotes_named;
use super::settings::Settings;
use super::streams::{Content, Direction, with_cause, with_stream};
use crate::builtins::data::text;
use crate::machine::{Builtin, Machine};
use crate::syntax::{Quotes, ReadTerm, Reader, Syntax, SyntaxError};
use crate::terms::{Atom, Cell, Exception, Fallible, TermBuf, atoms, error};

pub const BUILTINS: &[Builtin] = &[
    Builtin::effect("read", 1, read),
    Builtin::effect("read", 2, read),
    Builtin::effect("read_term", 2, read_term),
    Builtin::effect("read_term", 3, read_term),
    Builtin::effect("read_term_from_atom", 3, |machine, args| {
        limiting_atoms(machine, |machine| read_term_from_atom(machine, args))
    })
    .library(),
];

/// `error(syntax_error(Name), context(_, Words))`.
pub fn syntax_error(error: &SyntaxError) -> Exception {
    let words = format!("{} (line {}, column {})", error.problem, error.line, error.column);
    with_cause(&words, |formal| formal.compound(Atom::new("syntax_error"), &[word(error.problem.name())]))
}

/// A list of `Name = Variable`.
pub fn name_list<'a>(buffer: &mut TermBuf, names: impl Iterator<Item = &'a (String, Cell)>) -> Cell {
    let pairs: Vec<Cell> =
        names.map(|(name, variable)| buffer.compound(atoms::EQUAL, &[word(name), *variable])).collect();
    buffer.list(&pairs, Cell::NIL)
}

/// Moves `parts` of `buffer` to the heap together, so that they share variables, and unifies them with `targets`.
pub fn unify_parts(
    machine: &mut Machine,
    mut buffer: TermBuf,
    parts: &[Cell],
    targets: &[Cell],
) -> Fallible<bool> {
    buffer.root = buffer.list(parts, Cell::NIL);
    let (parts, targets) = (machine.import(&buffer)?, machine.new_list(targets, Cell::NIL)?);
    Ok(machine.unify(parts, targets))
}

#[derive(Default)]
struct ReadOptions {
    /// The options that report on the term, with their arguments.
    reports: Vec<(&'static str, Cell)>,
    double_quotes: Option<Quotes>,
}

impl ReadOptions {
    fn parse(machine: &Machine, list: Cell) -> Fallible<ReadOptions> {
        let mut options = ReadOptions::default();
        each_option(machine, list, "read_option", |name, value| {
            match name {
                "variables" | "variable_names" | "singletons" => options.reports.push((name, value)),
                "double_quotes" if quotes_named(value).is_some() => {
                    options.double_quotes = quotes_named(value)
                }
                _ => return Ok(false),
            }
            Ok(true)
        })?;
        Ok(options)
    }

    fn adjust<'a>(&self, syntax: Syntax<'a>) -> Syntax<'a> {
        Syntax { double_quotes: self.double_quotes.unwrap_or(syntax.double_quotes), ..syntax }
    }

    fn unify(&self, machine: &mut Machine, read: Option<ReadTerm>, target: Cell) -> Fallible<bool> {
        let ReadTerm { mut term, variable_names, singletons, .. } = read.unwrap_or_else(end_of_file);
        let (mut parts, mut targets) = (vec![term.root], vec![target]);
        for &(report, target) in &self.reports {
            targets.push(target);
            parts.push(match report {
                "variable_names" => name_list(&mut term, variable_names.iter()),
                "singletons" => {
                    name_list(&mut term, singletons.iter().map(|&(index, _)| &variable_names[index]))
                }
                _ => {
                    let variables = term.terms().variables(term.root);
                    term.list(&variables, Cell::NIL)
                }
            });
        }
        unify_parts(machine, term, &parts, &targets)
    }
}

pub fn end_of_file() -> ReadTerm {
    ReadTerm { term: TermBuf::build(|_| atoms::END_OF_FILE.into()), ..ReadTerm::default() }
}

fn read(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (name, [target]) = optional_stream(args);
    limiting_atoms(machine, |machine| read_from_stream(machine, name, target, &ReadOptions::default()))
}

fn read_term(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (name, [target, options]) = optional_stream(args);
    let options = ReadOptions::parse(machine, options)?;
    limiting_atoms(machine, |machine| read_from_stream(machine, name, target, &options))
}

/// The reader makes atoms without asking, so its callers keep to the allowance of `Machine::new_atom` afterwards.
fn limiting_atoms(
    machine: &mut Machine,
    read: impl FnOnce(&mut Machine) -> Fallible<bool>,
) -> Fallible<bool> {
    let allowed = Atom::table_bytes().max(machine.world().budget.limit());
    let outcome = read(machine);
    if Atom::table_bytes() > allowed { Err(error::resource("atoms")) } else { outcome }
}

fn read_from_stream(
    machine: &mut Machine,
    name: Option<Cell>,
    target: Cell,
    options: &ReadOptions,
) -> Fallible<bool> {
    let read = with_stream(machine, name, Direction::Input, Content::Text, |stream, machine| {
        let world = machine.world();
        loop {
            let mut reader = Reader::resume(stream.text(), stream.place.offset, stream.place.line as u32);
            let result = reader.read(options.adjust(Settings::of(world).syntax(world)));
            let (length, wanted_more) = (reader.offset() - stream.place.offset, reader.wanted_more());
            if wanted_more && stream.fetch(&*world.host)? {
                // Reading again after each line would be quadratic. ISO must see a broken quote at once.
                let mut seen = length.saturating_sub(1);
                while !world.flags.iso() && !has_full_stop(&stream.unread().as_bytes()[seen..]) {
                    seen = stream.unread().len().saturating_sub(1);
                    if !stream.fetch(&*world.host)? {
                        break;
                    }
                }
                continue;
            }
            stream.consume(length);
            if matches!(result, Ok(None)) {
                stream.consume_end();
            }
            return result.map_err(|error| syntax_error(&error));
        }
    })?;
    options.unify(machine, read, target)
}

/// Whether there is a dot that is not inside a number or a name.
fn has_full_stop(text: &[u8]) -> bool {
    text.split(|&byte| byte == b'.')
        .skip(1)
        .any(|after| !after.first().is_some_and(u8::is_ascii_alphanumeric))
}

fn read_term_from_atom(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (terms, world) = (machine.terms(), machine.world());
    let text = text::lenient(terms, args[0], "text")?;
    let options = ReadOptions::parse(machine, args[2])?;
    let settings = Settings::of(world);
    let read = Reader::new(&text)
        .read(Syntax { optional_full_stop: true, ..options.adjust(settings.syntax(world)) });
    drop(settings);
    options.unify(machine, read.map_err(|error| syntax_error(&error))?, args[1])
}
