//! Prolog flags.

use super::arguments::{self, as_boolean, truth, word};
use super::settings::Settings;
use crate::Backtracking;
use crate::budget::Charge;
use crate::machine::{Builtin, Machine, Unknown, World};
use crate::syntax::Quotes;
use crate::terms::{Atom, Cell, Fallible, MAX_ARITY, Number, TermBuf, atoms, error};

pub const BUILTINS: &[Builtin] = &[
    Builtin::effect("set_prolog_flag", 2, set_prolog_flag),
    Builtin::effect("create_prolog_flag", 3, create_prolog_flag).library(),
    Builtin::effect("$flag_value", 2, flag_value),
    Builtin::effect("$flag_names", 1, flag_names),
];

const UNKNOWN: &[(&str, Unknown)] =
    &[("error", Unknown::Error), ("fail", Unknown::Fail), ("warning", Unknown::Warning)];
const BACKTRACKING: &[(&str, Backtracking)] =
    &[("seqback", Backtracking::Seqback), ("parback", Backtracking::Parback)];
const GOAL_QUEUE: &[(&str, bool)] = &[("lifo", false), ("fifo", true)];
const QUOTES: &[(&str, Quotes)] =
    &[("codes", Quotes::Codes), ("chars", Quotes::Chars), ("atom", Quotes::Atom), ("string", Quotes::String)];

/// Changes a flag, or gives `None` for a value that the flag cannot have.
type Setter = fn(&World, Cell) -> Option<()>;

struct Flag {
    name: &'static str,
    get: fn(&World, &mut TermBuf) -> Cell,
    set: Option<Setter>,
}

const fn fixed(name: &'static str, get: fn(&World, &mut TermBuf) -> Cell) -> Flag {
    Flag { name, get, set: None }
}

const FLAGS: &[Flag] = &[
    fixed("bounded", |_, _| truth(false)),
    fixed("max_integer", |_, value| value.number(&Number::Int(i64::MAX))),
    fixed("min_integer", |_, value| value.number(&Number::Int(i64::MIN))),
    fixed("integer_rounding_function", |_, _| word("toward_zero")),
    fixed("max_arity", |_, _| Cell::count(MAX_ARITY)),
    fixed("occurs_check", |_, _| truth(false)),
    fixed("dialect", |_, _| word("tandem")),
    fixed("argv", |_, _| Cell::NIL),
    Flag {
        name: "char_conversion",
        get: |world, _| switch(world, Settings::of(world).converting),
        set: Some(|world, value| as_boolean(value).map(|on| Settings::change(world).converting = on)),
    },
    Flag {
        name: "debug",
        get: |world, _| switch(world, Settings::of(world).debug),
        set: Some(|world, value| as_boolean(value).map(|on| Settings::change(world).debug = on)),
    },
    Flag {
        name: "double_quotes",
        get: |world, _| name_of(QUOTES, Settings::of(world).syntax(world).double_quotes),
        set: Some(|world, value| {
            named(QUOTES, value).map(|new| Settings::change(world).double_quotes = Some(new))
        }),
    },
    Flag {
        name: "unknown",
        get: |world, _| name_of(UNKNOWN, world.flags.unknown()),
        set: Some(|world, value| named(UNKNOWN, value).map(|new| world.flags.set_unknown(new))),
    },
    Flag {
        name: "iso",
        get: |world, _| truth(world.flags.iso()),
        set: Some(|world, value| as_boolean(value).map(|on| world.flags.set_iso(on))),
    },
    Flag {
        name: "backtracking",
        get: |world, _| name_of(BACKTRACKING, world.flags.backtracking()),
        set: Some(|world, value| named(BACKTRACKING, value).map(|new| world.flags.set_backtracking(new))),
    },
    Flag {
        name: "goal_queue",
        get: |world, _| name_of(GOAL_QUEUE, world.flags.is_fifo()),
        set: Some(|world, value| named(GOAL_QUEUE, value).map(|new| world.flags.set_fifo(new))),
    },
];

fn switch(world: &World, on: bool) -> Cell {
    if world.flags.iso() { word(if on { "on" } else { "off" }) } else { truth(on) }
}

fn name_of<T: PartialEq>(choices: &[(&str, T)], value: T) -> Cell {
    choices.iter().find(|choice| choice.1 == value).map_or(Cell::NIL, |choice| word(choice.0))
}

fn named<T: Copy>(choices: &[(&str, T)], name: Cell) -> Option<T> {
    let name = name.as_atom()?.text();
    choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1)
}

pub fn quotes_named(name: Cell) -> Option<Quotes> {
    named(QUOTES, name)
}

fn current_value(world: &World, name: Atom) -> Option<TermBuf> {
    match FLAGS.iter().find(|flag| flag.name == name.text()) {
        Some(flag) => Some(TermBuf::build(|value| (flag.get)(world, value))),
        None => Settings::of(world).own_flags.get(name.text()).map(|(value, _)| value.clone()),
    }
}

fn set_prolog_flag(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let may_create = !machine.world().flags.iso();
    set(machine, args[0], args[1], may_create)
}

fn create_prolog_flag(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let terms = machine.terms();
    let exists = current_value(machine.world(), arguments::atom(terms, args[0])?).is_some();
    let keeps = |&option: &Cell| terms.matching(option, Atom::new("keep")) == Some([truth(true)]);
    if arguments::elements(terms, args[2])?.iter().any(keeps) && exists {
        return Ok(true);
    }
    set(machine, args[0], args[1], true)
}

fn set(machine: &mut Machine, name: Cell, value: Cell, may_create: bool) -> Fallible<bool> {
    let (terms, world) = (machine.terms(), machine.world());
    if terms.is_var(value) {
        return Err(error::instantiation());
    }
    let key = arguments::atom(terms, name)?;
    let (current, new) = (current_value(world, key), TermBuf::copy_of(terms, value));
    match FLAGS.iter().find(|flag| flag.name == key.text()).map(|flag| flag.set) {
        Some(Some(set)) if set(world, value).is_some() => {}
        Some(Some(_)) => {
            let pair = machine.new_compound(atoms::PLUS, &[name, value])?;
            return Err(error::domain("flag_value", machine.terms(), pair));
        }
        Some(None) if current.as_ref() == Some(&new) && !world.flags.iso() => {}
        Some(None) => return Err(error::permission("modify", "flag", terms, name)),
        None if may_create || current.is_some() => {
            let charge = Charge::lasting(&world.budget, new.bytes() + size_of::<(&str, TermBuf, Charge)>())?;
            Settings::change(world).own_flags.insert(key.text(), (new, charge));
        }
        None => return Err(error::domain("prolog_flag", terms, name)),
    }
    Ok(true)
}

fn flag_value(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    match current_value(machine.world(), arguments::atom(machine.terms(), args[0])?) {
        Some(value) => machine.import(&value).map(|value| machine.unify(value, args[1])),
        None if machine.world().flags.iso() => Err(error::domain("prolog_flag", machine.terms(), args[0])),
        None => Ok(false),
    }
}

fn flag_names(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let mut names: Vec<Cell> = FLAGS.iter().map(|flag| word(flag.name)).collect();
    names.extend(Settings::of(machine.world()).own_flags.keys().map(|name| word(name)));
    let list = machine.new_list(&names, Cell::NIL)?;
    Ok(machine.unify(list, args[0]))
}
