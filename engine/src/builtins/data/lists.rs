//! The list predicates that gain most from running natively.

use super::args::{self, raised_by};
use crate::machine::{Builtin, Machine};
use crate::terms::{CELL, Cell, Fallible, Tag, Terms, error};

pub const BUILTINS: &[Builtin] = &[
    Builtin::pure("$memberchk", 3, memberchk),
    Builtin::pure("$length", 4, |machine, args| {
        length(machine, args).map_err(|error| raised_by("length", 2, error))
    }),
    Builtin::pure("$list_end", 3, list_end),
    Builtin::pure("$skip", 4, skip),
];

/// A native cannot be interrupted, so on a list that may be cyclic it takes only so many steps.
const LONGEST_SKIP: usize = 1 << 9;

/// `'$length'(List, Length, Tail, Known)`. For a partial list of unknown length, it gives the open tail and
/// the number of elements before it. Otherwise it does all the work, and leaves `Known` unbound.
fn length(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let terms = machine.terms();
    let wanted = args::count_or_var(terms, args[1])?;
    let (known, tail) = terms.skip_list(args[0]);
    match wanted {
        _ if tail == Cell::NIL => Ok(machine.unify(args[1], Cell::count(known))),
        _ if !tail.is(Tag::Ref) => Err(error::type_error("list", terms, args[0])),
        Some(wanted) if wanted < known => Ok(false),
        Some(wanted) => {
            machine.check_room((wanted - known).saturating_mul(2 * CELL))?;
            let rest = machine.new_open_list(wanted - known)?;
            Ok(machine.unify(tail, rest))
        }
        None => {
            Ok(tail != args[1] && args::unify_all(machine, [(args[2], tail), (args[3], Cell::count(known))]))
        }
    }
}

/// `'$list_end'(List, Count, End)`: what follows the list cells. A cyclic list ends in a list cell.
fn list_end(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (count, end) = machine.terms().skip_list(args[0]);
    Ok(args::unify_all(machine, [(args[1], Cell::count(count)), (args[2], end)]))
}

/// `'$skip'(Count, List, Skipped, Rest)` passes over at most `Count` elements.
fn skip(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let terms = machine.terms();
    let most = args::count(terms, args[0])?.min(LONGEST_SKIP);
    let (mut skipped, mut rest) = (0, args[1]);
    while skipped < most && rest.is(Tag::List) {
        (skipped, rest) = (skipped + 1, terms.deref(terms.at(rest.offset() + CELL)));
    }
    Ok(args::unify_all(machine, [(args[2], Cell::count(skipped)), (args[3], rest)]))
}

/// Whether the outermost cells already show that two terms do not unify.
#[inline]
fn clash(a: Cell, b: Cell) -> bool {
    !a.is(Tag::Ref) && !b.is(Tag::Ref) && (a.tag() != b.tag() || !a.is_pointer() && a != b)
}

/// Whether the functors and the arguments' outermost cells allow it.
#[inline]
fn may_unify(terms: Terms, a: Cell, b: Cell) -> bool {
    terms.compound(a).zip(terms.compound(b)).is_none_or(|(a, b)| {
        a.functor == b.functor && !terms.args(a).zip(terms.args(b)).any(|(a, b)| clash(a, b))
    })
}

/// `'$memberchk'(?X, ?List, -Rest)`. A hook may yet refuse a match, so where there are attributed variables it makes
/// none, and binds `Rest` to the list from the first candidate on.
fn memberchk(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (wanted, mut rest) = (args[0], args[1]);
    let (mut steps, mut landmark) = (0usize, rest);
    while let Some((element, tail)) = machine.terms().cons(rest) {
        if element == wanted {
            return Ok(true);
        } else if !clash(wanted, element)
            && may_unify(machine.terms(), wanted, element)
            && machine.tentatively(|machine| machine.unify(wanted, element))
        {
            let (left, right) =
                if machine.world().has_attributes() { (args[2], rest) } else { (wanted, element) };
            return Ok(machine.unify(left, right));
        } else if tail == landmark {
            return Err(error::type_error("list", machine.terms(), args[1]));
        }
        (steps, rest) = (steps + 1, tail);
        if steps.is_power_of_two() {
            landmark = rest;
        }
    }
    match rest {
        Cell::NIL => Ok(false),
        _ if rest.is(Tag::Ref) => {
            let tail = machine.new_var()?;
            let extension = machine.new_list(&[wanted], tail)?;
            Ok(machine.unify(rest, extension))
        }
        _ => Err(error::type_error("list", machine.terms(), rest)),
    }
}
