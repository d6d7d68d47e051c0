//! Stable sorting in the standard order of terms.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::args::{self, Cells};
use crate::machine::{Builtin, Machine};
use crate::terms::{Atom, Cell, Exception, Fallible, Tag, Terms, atoms, error};

pub const BUILTINS: &[Builtin] = &[
    Builtin::pure("sort", 2, sort),
    Builtin::pure("keysort", 2, keysort),
    Builtin::pure("msort", 2, msort).library(),
    Builtin::pure("sort", 4, sort_on_key).library(),
    Builtin::pure("list_to_set", 2, list_to_set).library(),
];

#[derive(Clone, Copy)]
pub struct Order {
    descending: bool,
    /// Of elements with equal keys, only the first stays.
    unique: bool,
}

impl Order {
    pub const ASCENDING: Order = Order { descending: false, unique: false };
    const SET: Order = Order { descending: false, unique: true };
}

#[derive(Clone, Copy)]
pub struct Item {
    /// Where two hints differ they order the keys, and no term is read.
    hint: u64,
    pub key: Cell,
    pub element: Cell,
}

pub type Items = SmallVec<[Item; 16]>;

/// The elements of a proper list, with the key that `key` finds in each.
pub fn items(machine: &Machine, list: Cell, key: impl Fn(Cell) -> Fallible<Cell>) -> Fallible<Items> {
    let length = args::list_length(machine.terms(), list)?;
    machine.check_room(length.saturating_mul(size_of::<Item>()))?;
    let mut items = Items::with_capacity(length);
    for element in args::walk(machine.terms(), list) {
        items.push(Item { hint: 0, key: key(element)?, element });
    }
    Ok(items)
}

/// Sets the hints if all keys are small integers, or all atoms, or all compounds with one functor that
/// start with those. Returns whether the keys themselves are the integers or atoms.
fn add_hints(terms: Terms, items: &mut [Item]) -> bool {
    let functor = items.first().and_then(|item| terms.compound(item.key)).map(|compound| compound.functor);
    let leader = |key: Cell| match terms.compound(key) {
        Some(compound) => (Some(compound.functor) == functor).then(|| terms.arg(compound, 0)),
        None => functor.is_none().then_some(key),
    };
    let all_are = |tag| items.iter().all(|item| leader(item.key).is_some_and(|cell| cell.is(tag)));
    let uniform = all_are(Tag::Int) || all_are(Tag::Atom);
    if uniform {
        items.iter_mut().for_each(|item| item.hint = leader(item.key).map_or(0, hint));
    }
    uniform && functor.is_none()
}

fn hint(cell: Cell) -> u64 {
    match cell.as_atom() {
        Some(atom) => {
            let bytes = atom.text().as_bytes();
            u64::from_be_bytes(std::array::from_fn(|index| bytes.get(index).copied().unwrap_or(0)))
        }
        None => cell.0 ^ 1 << 63,
    }
}

#[inline]
pub fn compare(machine: &Machine, a: &Item, b: &Item) -> Ordering {
    a.hint
        .cmp(&b.hint)
        .then_with(|| if a.key == b.key { Ordering::Equal } else { machine.compare(a.key, b.key) })
}

pub fn sort_items(machine: &Machine, items: &mut Items, order: Order) {
    let is_simple = add_hints(machine.terms(), items);
    let directed =
        |a: &Item, b: &Item| if order.descending { compare(machine, b, a) } else { compare(machine, a, b) };
    if is_simple {
        items.sort_by(directed);
    } else {
        merge_sort(items, &mut Items::new(), &|a, b| directed(a, b).is_le());
    }
    if order.unique {
        items.dedup_by(|a, b| compare(machine, a, b).is_eq());
    }
}

/// The standard library's sort may panic unless the order is total, which it is not among cyclic terms, nor
/// among numbers while another agent switches ISO mode.
fn merge_sort(items: &mut [Item], spare: &mut Items, in_order: &impl Fn(&Item, &Item) -> bool) {
    let middle = items.len() / 2;
    if middle == 0 {
        return;
    }
    merge_sort(&mut items[..middle], spare, in_order);
    merge_sort(&mut items[middle..], spare, in_order);
    if in_order(&items[middle - 1], &items[middle]) {
        return;
    }
    spare.clear();
    spare.extend_from_slice(&items[..middle]);
    let (mut filled, mut right) = (0, middle);
    for left in spare.iter() {
        while right < items.len() && !in_order(left, &items[right]) {
            items[filled] = items[right];
            (filled, right) = (filled + 1, right + 1);
        }
        items[filled] = *left;
        filled += 1;
    }
}

fn unify_sorted(machine: &mut Machine, mut items: Items, order: Order, target: Cell) -> Fallible<bool> {
    sort_items(machine, &mut items, order);
    let sorted: Cells = items.into_iter().map(|item| item.element).collect();
    args::unify_list(machine, target, &sorted)
}

fn sort(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let items = items(machine, args[0], Ok)?;
    if args::iso(machine) {
        args::check_list_or_partial(machine.terms(), args[1])?;
    }
    unify_sorted(machine, items, Order::SET, args[1])
}

fn msort(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let items = items(machine, args[0], Ok)?;
    unify_sorted(machine, items, Order::ASCENDING, args[1])
}

pub fn pair(terms: Terms, cell: Cell) -> Fallible<[Cell; 2]> {
    terms.matching(cell, atoms::MINUS).ok_or_else(|| error::expected("pair", terms, cell))
}

fn keysort(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let terms = machine.terms();
    let items = items(machine, args[0], |element| Ok(pair(terms, element)?[0]))?;
    if args::iso(machine) {
        args::check_list_or_partial(terms, args[1])?;
        let mut given = args::walk(terms, args[1]).filter(|element| !element.is(Tag::Ref));
        given.try_for_each(|element| pair(terms, element).map(drop))?;
    }
    unify_sorted(machine, items, Order::ASCENDING, args[1])
}

/// The key is an argument's position, a list of them that leads into the term, or 0 for the whole term.
fn sort_on_key(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let terms = machine.terms();
    let path = match args[0] {
        whole if whole == Cell::int(0) => Cells::new(),
        list if list.is(Tag::List) => args::elements(terms, list)?,
        position => Cells::from_slice(&[position]),
    };
    for &position in &path {
        if args::clamped(terms, position)? < 1 {
            return Err(error::domain("not_less_than_one", terms, position));
        }
    }
    let order = match args::atom(terms, args[1])? {
        atoms::BEFORE | atoms::LESS => Order::SET,
        atoms::NOT_AFTER | atoms::AT_MOST => Order::ASCENDING,
        atoms::AFTER | atoms::GREATER => Order { descending: true, unique: true },
        atoms::NOT_BEFORE | atoms::AT_LEAST => Order { descending: true, unique: false },
        _ => return Err(error::domain("order", terms, args[1])),
    };
    let key = |element| path.iter().try_fold(element, |term, &position| argument(terms, term, position));
    let items = items(machine, args[2], key)?;
    unify_sorted(machine, items, order, args[3])
}

fn argument(terms: Terms, term: Cell, position: Cell) -> Fallible<Cell> {
    let compound = terms.compound(term).ok_or_else(|| error::expected("compound", terms, term))?;
    terms.args(compound).nth(args::count(terms, position)? - 1).ok_or_else(|| {
        Exception::formal(|formal| {
            let details =
                [Atom::new("argument").into(), formal.copy(terms, position), formal.copy(terms, term)];
            formal.compound(Atom::new("existence_error"), &details)
        })
    })
}

fn list_to_set(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let mut items = items(machine, args[0], Ok)?;
    items.iter_mut().enumerate().for_each(|(index, item)| item.element = Cell::count(index));
    sort_items(machine, &mut items, Order::SET);
    items.sort_unstable_by_key(|item| item.element.0);
    let firsts: Cells = items.into_iter().map(|item| item.key).collect();
    args::unify_list(machine, args[1], &firsts)
}
