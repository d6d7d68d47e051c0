//! Operators and character conversions.

use super::arguments::{self, as_char, word};
use super::settings::Settings;
use crate::machine::{Builtin, Machine};
use crate::syntax::{Fixity, Operators, Specifier};
use crate::terms::{Atom, Cell, Fallible, Tag, TermBuf, Terms, atoms, error};

pub const BUILTINS: &[Builtin] = &[
    Builtin::effect("op", 3, op),
    Builtin::effect("$operators", 4, operators),
    Builtin::effect("char_conversion", 2, char_conversion),
    Builtin::effect("$char_conversions", 3, char_conversions),
];

/// The lowest priority at which `|` cannot be taken for the bar of a list.
const LOWEST_BAR_PRIORITY: u16 = 1001;

fn op(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let world = machine.world();
    let operators = &mut Settings::change(world).operators;
    declare(operators, machine.terms(), [args[0], args[1], args[2]], world.flags.iso()).map(|()| true)
}

fn priority(terms: Terms, cell: Cell) -> Fallible<u16> {
    match cell.as_int() {
        Some(priority @ 0..=1200) => Ok(priority as u16),
        _ => Err(error::domain("operator_priority", terms, cell)),
    }
}

fn specifier(terms: Terms, cell: Cell) -> Fallible<Specifier> {
    let specifier = cell.as_atom().and_then(|name| Specifier::from_name(name.text()));
    specifier.ok_or_else(|| error::domain("operator_specifier", terms, cell))
}

/// `op/3`. It defines all the names or none.
pub fn declare(operators: &mut Operators, terms: Terms, args: [Cell; 3], iso: bool) -> Fallible<()> {
    if args.iter().any(|arg| arg.is(Tag::Ref)) {
        return Err(error::instantiation());
    }
    arguments::integer(terms, args[0])?;
    arguments::atom(terms, args[1])?;
    let (priority, specifier) = (priority(terms, args[0])?, specifier(terms, args[1])?);
    let fixity = specifier.fixity();
    let unqualified =
        terms.matching(args[2], atoms::COLON).filter(|_| !iso).map_or(args[2], |[_, names]| names);
    let is_one_name = unqualified.is(Tag::Atom) && unqualified != Cell::NIL;
    let cells =
        if is_one_name { smallvec::smallvec![unqualified] } else { arguments::elements(terms, unqualified)? };
    let checked = cells.into_iter().map(|cell| {
        let name = arguments::atom(terms, cell)?;
        let rival = match fixity {
            Fixity::Prefix => None,
            Fixity::Infix => operators.get(name, Fixity::Postfix),
            Fixity::Postfix => operators.get(name, Fixity::Infix),
        };
        let forbidden = match name {
            atoms::COMMA => return Err(error::permission("modify", "operator", terms, cell)),
            atoms::BAR => fixity != Fixity::Infix || (1..LOWEST_BAR_PRIORITY).contains(&priority),
            atoms::NIL | atoms::CURLY => true,
            _ => iso && priority > 0 && rival.is_some(),
        };
        if forbidden { Err(error::permission("create", "operator", terms, cell)) } else { Ok(name) }
    });
    for name in checked.collect::<Fallible<Vec<Atom>>>()? {
        operators.define(name, priority, specifier);
    }
    Ok(())
}

/// Checks the arguments of `current_op/3`, and lists the candidates as `op/3` terms.
fn operators(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let terms = machine.terms();
    let bound = |index: usize| Some(args[index]).filter(|arg| !arg.is(Tag::Ref));
    bound(0).map(|cell| priority(terms, cell)).transpose()?;
    bound(1).map(|cell| specifier(terms, cell)).transpose()?;
    let wanted = bound(2).map(|cell| arguments::atom(terms, cell)).transpose()?;
    let all = Settings::of(machine.world()).operators.all();
    let list = machine.import(&TermBuf::build(|list| {
        let entries: Vec<Cell> =
            (all.into_iter().filter(|(name, _)| wanted.is_none_or(|wanted| wanted == *name)))
                .map(|(name, operator)| {
                    [Cell::int(operator.priority.into()), word(operator.specifier.name()), name.into()]
                })
                .map(|parts| list.compound(Atom::new("op"), &parts))
                .collect();
        list.list(&entries, Cell::NIL)
    }))?;
    Ok(machine.unify(list, args[3]))
}

fn char_conversion(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    if args.iter().any(|arg| arg.is(Tag::Ref)) {
        return Err(error::instantiation());
    }
    let character = |cell| as_char(cell).ok_or_else(|| error::representation("character"));
    Settings::change(machine.world()).conversions.insert(character(args[0])?, character(args[1])?);
    Ok(true)
}

/// Lists `From-To` for the characters that the arguments name, or else for ASCII and all converted ones.
fn char_conversions(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let bound =
        |cell: Cell| (!cell.is(Tag::Ref)).then(|| arguments::character(machine.terms(), cell)).transpose();
    let (from, to) = (bound(args[0])?, bound(args[1])?);
    let table = Settings::of(machine.world()).conversions.clone();
    let mut sources: Vec<char> = match from {
        Some(from) => vec![from],
        None => ('\0'..='\x7f').chain(table.keys().copied()).chain(to).collect(),
    };
    sources.sort_unstable();
    sources.dedup();
    let pairs = sources.into_iter().map(|from| {
        let pair =
            [from, *table.get(&from).unwrap_or(&from)].map(|character| Atom::from_char(character).into());
        machine.new_compound(atoms::MINUS, &pair)
    });
    let pairs = pairs.collect::<Fallible<Vec<Cell>>>()?;
    let list = machine.new_list(&pairs, Cell::NIL)?;
    Ok(machine.unify(list, args[2]))
}
