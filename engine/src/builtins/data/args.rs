//! Checks on arguments, and answers, that several built-ins share.

use std::sync::{Mutex, MutexGuard};

use smallvec::SmallVec;

use crate::machine::Machine;
use crate::sync::lock;
use crate::terms::{Atom, Cell, Exception, Fallible, Functor, Number, Shape, Tag, Terms, error};

/// Short sequences stay on the stack, since all wasm threads share one lock on the allocator.
pub type Cells = SmallVec<[Cell; 32]>;

pub fn iso(machine: &Machine) -> bool {
    machine.world().flags.iso()
}

/// Locks a service's state. Only effects do so, and they run one at a time.
pub fn locked<T: Default + Send + 'static>(machine: &Machine) -> MutexGuard<'_, T> {
    lock(machine.world().service::<Mutex<T>>())
}

/// Names the public predicate in an error that one of its helpers raised.
pub fn raised_by(name: &str, arity: usize, exception: Exception) -> Exception {
    match exception {
        Exception::Error(_) => {
            Exception::Ball(Box::new(exception.into_ball(Some(Functor::new(Atom::new(name), arity)))))
        }
        other => other,
    }
}

pub fn atom(terms: Terms, cell: Cell) -> Fallible<Atom> {
    terms.atom(cell).ok_or_else(|| error::expected("atom", terms, cell))
}

#[inline]
pub fn integer(terms: Terms, cell: Cell) -> Fallible<Number> {
    if let Some(value) = cell.as_int() {
        return Ok(Number::Int(value));
    }
    match terms.shape(cell) {
        Shape::Number(number @ (Number::Int(_) | Number::Big(_))) => Ok(number),
        _ => Err(error::expected("integer", terms, cell)),
    }
}

/// An integer, clamped to the range of `i64`.
#[inline]
pub fn clamped(terms: Terms, cell: Cell) -> Fallible<i64> {
    if let Some(value) = cell.as_int() {
        return Ok(value);
    }
    Ok(match integer(terms, cell)? {
        Number::Int(value) => value,
        big if big.compare(&Number::Int(0)).is_some_and(|order| order.is_lt()) => i64::MIN,
        _ => i64::MAX,
    })
}

/// A size or a position. One too large for any text or list becomes `usize::MAX`.
#[inline]
pub fn count(terms: Terms, cell: Cell) -> Fallible<usize> {
    match clamped(terms, cell)? {
        ..0 => Err(error::domain("not_less_than_zero", terms, cell)),
        value => Ok(usize::try_from(value).unwrap_or(usize::MAX)),
    }
}

#[inline]
pub fn count_or_var(terms: Terms, cell: Cell) -> Fallible<Option<usize>> {
    if terms.is_var(cell) { Ok(None) } else { count(terms, cell).map(Some) }
}

/// The elements of a list of any kind. It never ends if the list is cyclic.
#[inline]
pub fn walk(terms: Terms<'_>, mut list: Cell) -> impl Iterator<Item = Cell> + Clone {
    std::iter::from_fn(
        #[inline(always)]
        move || {
            let (head, tail) = terms.cons(list)?;
            list = tail;
            Some(head)
        },
    )
}

/// The length of a proper list.
pub fn list_length(terms: Terms, list: Cell) -> Fallible<usize> {
    match terms.skip_list(list) {
        (length, Cell::NIL) => Ok(length),
        (_, end) if end.is(Tag::Ref) => Err(error::instantiation()),
        _ => Err(error::type_error("list", terms, list)),
    }
}

/// The elements of a proper list.
pub fn elements(terms: Terms, list: Cell) -> Fallible<Cells> {
    let mut cells = Cells::new();
    read_elements(terms, list, &mut cells).map(|()| cells)
}

/// As `elements`, into an empty buffer.
#[inline]
pub fn read_elements(terms: Terms, list: Cell, cells: &mut Cells) -> Fallible<()> {
    let mut rest = terms.deref(list);
    // Most lists are short, and one pass is enough for those.
    while cells.len() < cells.inline_size()
        && let Some((head, tail)) = terms.cons(rest)
    {
        cells.push(head);
        rest = tail;
    }
    if rest != Cell::NIL {
        cells.reserve_exact(list_length(terms, list)? - cells.len());
        walk(terms, rest).for_each(|element| cells.push(element));
    }
    Ok(())
}

pub fn check_list_or_partial(terms: Terms, list: Cell) -> Fallible<()> {
    let (_, end) = terms.skip_list(list);
    if end == Cell::NIL || end.is(Tag::Ref) { Ok(()) } else { Err(error::type_error("list", terms, list)) }
}

pub fn unify_list(machine: &mut Machine, target: Cell, elements: &[Cell]) -> Fallible<bool> {
    let list = machine.new_list(elements, Cell::NIL)?;
    Ok(machine.unify(target, list))
}

pub fn unify_number(machine: &mut Machine, target: Cell, number: &Number) -> Fallible<bool> {
    let number = machine.new_number(number)?;
    Ok(machine.unify(target, number))
}

pub fn unify_all<const N: usize>(machine: &mut Machine, pairs: [(Cell, Cell); N]) -> bool {
    pairs.into_iter().all(|(left, right)| machine.unify(left, right))
}
