//! The texts that are being loaded. `library/io/loader.pl` decides what happens to each clause.

use std::io;
use std::sync::{Mutex, MutexGuard};

use rustc_hash::{FxHashMap, FxHashSet};

use super::arguments::{self, as_boolean, word};
use super::checking::{singleton_warning, syntax_diagnostic};
use super::files::{open_error, path};
use super::reading::{end_of_file, name_list, unify_parts};
use super::settings::Settings;
use crate::annotate::for_loading;
use crate::host::Position;
use crate::machine::{Builtin, Machine, World};
use crate::sync::lock;
use crate::syntax::{ReadTerm, Reader, column_at, decode_text, program_text};
use crate::terms::{Cell, Fallible, Functor, error};

pub const BUILTINS: &[Builtin] = &[
    Builtin::effect("$find_source", 3, find_source),
    Builtin::effect("$was_loaded", 1, was_loaded),
    Builtin::effect("$push_source", 3, push_source),
    Builtin::effect("$pop_source", 0, |machine, _| Ok(Loader::of(machine.world()).sources.pop().is_some())),
    Builtin::effect("$next_clause", 4, next_clause),
    Builtin::effect("$is_scattered", 2, is_scattered),
    Builtin::effect("$check_style", 2, check_style),
    Builtin::effect("$loading", 1, loading),
    Builtin::effect("source_location", 2, source_location).library(),
];

struct Source {
    name: &'static str,
    /// The file that includes this one, or else this one.
    owner: Cell,
    text: String,
    /// The byte offset and the line of the next clause, and of the last one read.
    next: (usize, u32),
    clause: (usize, u32),
    /// The line at which each predicate's clauses begin.
    defined: FxHashMap<Functor, u32>,
    last_defined: Option<Functor>,
    checks_singletons: bool,
    checks_contiguity: bool,
}

#[derive(Default)]
pub struct Loader {
    /// The innermost is last.
    sources: Vec<Source>,
    loaded: FxHashSet<&'static str>,
}

impl Loader {
    pub fn of(world: &World) -> MutexGuard<'_, Loader> {
        lock(world.service::<Mutex<Loader>>())
    }

    pub fn abandon(&mut self) {
        for source in self.sources.drain(..) {
            self.loaded.remove(source.name);
        }
    }

    /// Where the clause that is being loaded begins.
    pub fn position(&self) -> Option<Position> {
        let Source { name, text, clause: (offset, line), .. } = self.sources.last()?;
        Some(Position { file: (*name).into(), line: *line, column: column_at(text, *offset) })
    }
}

/// Drops `.` and `directory/..`, so that two spellings of a path name one source.
fn normalized(path: &str) -> String {
    let mut segments: Vec<&str> = Vec::new();
    for segment in path.split('/').filter(|&segment| segment != ".") {
        match segments.last() {
            Some(&last) if segment == ".." && !matches!(last, ".." | "") => _ = segments.pop(),
            _ => segments.push(segment),
        }
    }
    segments.join("/")
}

/// `'$find_source'(+Name, -Path, -Text)` looks beside the file that is being loaded, then in the working directory.
fn find_source(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (terms, world) = (machine.terms(), machine.world());
    let name = path(terms, args[0])?;
    let loading = Loader::of(world).sources.last().map(|source| source.name);
    let directory = loading.and_then(|file| file.rsplit_once('/')).filter(|_| !name.starts_with('/'));
    let bases =
        directory.map(|(directory, _)| format!("{directory}/{name}")).into_iter().chain([name.clone()]);
    let mut failure = io::Error::from(io::ErrorKind::NotFound);
    for candidate in bases.flat_map(|base| [normalized(&format!("{base}.pl")), normalized(&base)]) {
        match world.host.read_file(&candidate) {
            Ok(bytes) => {
                let text = machine.new_string(&decode_text(&bytes))?;
                return Ok(machine.unify(args[1], word(&candidate)) && machine.unify(args[2], text));
            }
            Err(cause) if cause.kind() != io::ErrorKind::NotFound => failure = cause,
            Err(_) => {}
        }
    }
    Err(open_error(terms, args[0], &failure))
}

fn was_loaded(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    Ok(Loader::of(machine.world()).loaded.contains(arguments::atom(machine.terms(), args[0])?.text()))
}

/// `'$push_source'(+Name, +Text, +Owner)`.
fn push_source(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (terms, mut loader) = (machine.terms(), Loader::of(machine.world()));
    let name = arguments::atom(terms, args[0])?.text();
    if loader.sources.iter().any(|source| source.name == name) {
        return Err(error::permission("load", "file_being_loaded", terms, args[0]));
    }
    let text = for_loading(machine.world(), program_text(&arguments::text(terms, args[1])?).into());
    let owner = arguments::atom(terms, args[2])?;
    let includer = loader.sources.last().filter(|_| owner.text() != name);
    let (checks_singletons, checks_contiguity) =
        includer.map_or((true, true), |outer| (outer.checks_singletons, outer.checks_contiguity));
    loader.sources.push(Source {
        name,
        owner: owner.into(),
        text,
        next: (0, 1),
        clause: (0, 1),
        defined: FxHashMap::default(),
        last_defined: None,
        checks_singletons,
        checks_contiguity,
    });
    loader.loaded.insert(name);
    Ok(true)
}

impl Source {
    /// Unless `quiet`, it reports syntax errors and singletons on the way.
    fn read(&mut self, world: &World, quiet: bool) -> Option<ReadTerm> {
        let mut reader = Reader::resume(&self.text, self.next.0, self.next.1);
        let clause = loop {
            match reader.read(Settings::of(world).syntax(world)) {
                Ok(clause) => break clause,
                Err(_) if quiet => {}
                Err(error) => world.host.report(syntax_diagnostic(self.name, &error)),
            }
        };
        self.next = (reader.offset(), reader.line_at(reader.offset()));
        let clause = clause?;
        self.clause = (clause.offset, clause.line);
        if self.checks_singletons
            && !quiet
            && let Some(warning) = singleton_warning(self.name, &self.text, &clause)
        {
            world.host.report(warning);
        }
        Some(clause)
    }
}

/// `'$next_clause'(+Quiet, -Clause, -VariableNames, -Line)`.
fn next_clause(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (world, quiet) = (machine.world(), as_boolean(args[0]) == Some(true));
    let clause = Loader::of(world).sources.last_mut().and_then(|source| source.read(world, quiet));
    let ReadTerm { mut term, variable_names, line, .. } = clause.unwrap_or_else(end_of_file);
    let parts = [term.root, name_list(&mut term, variable_names.iter()), Cell::int(line.into())];
    unify_parts(machine, term, &parts, &args[1..])
}

/// `'$is_scattered'(+Head, -Line)` notes a clause, and holds if others separate it from its kin at `Line`.
fn is_scattered(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let predicate = machine.terms().callable(args[0]).map(|head| head.functor);
    let earlier = Loader::of(machine.world()).sources.last_mut().and_then(|source| {
        let continues = std::mem::replace(&mut source.last_defined, predicate) == predicate;
        if continues || !source.checks_contiguity {
            None
        } else {
            source.defined.insert(predicate?, source.clause.1)
        }
    });
    Ok(earlier.is_some_and(|line| machine.unify(args[1], Cell::int(line.into()))))
}

/// `'$check_style'(+Style, +IsOn)` holds to the end of the file.
fn check_style(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (style, on) = (arguments::atom(machine.terms(), args[0])?.text(), as_boolean(args[1]) == Some(true));
    match (style, Loader::of(machine.world()).sources.last_mut()) {
        ("singleton", Some(source)) => source.checks_singletons = on,
        ("discontiguous", Some(source)) => source.checks_contiguity = on,
        _ => {}
    }
    Ok(true)
}

fn loading(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let owner = Loader::of(machine.world()).sources.last().map(|source| source.owner);
    Ok(owner.is_some_and(|owner| machine.unify(args[0], owner)))
}

fn source_location(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let location = Loader::of(machine.world()).sources.last().map(|source| (source.name, source.clause.1));
    Ok(location.is_some_and(|(name, line)| {
        machine.unify(args[0], word(name)) && machine.unify(args[1], Cell::int(line.into()))
    }))
}
