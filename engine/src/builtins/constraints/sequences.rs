//! Constraints that pick from lists and order them.

use smallvec::SmallVec;

use super::domain::{Domain, Range};
use super::expression;
use super::int::{Int, ONE};
use super::propagator::Propagator;
use super::store::{Outcome, Stop, Store, require};
use crate::builtins::data::args::Cells;
use crate::terms::{Atom, CELL, Cell, Tag, atoms};

pub fn element(store: &mut Store, propagator: Propagator) -> Outcome {
    let [index, list, value] = store.operands(propagator);
    let members = store.elements(list)?;
    store.restrict(index, &ONE, &members.len().into())?;
    let member = |position: &Int| members.get(position.index()?.checked_sub(1)?).copied();
    if let Some(position) = store.value(index)? {
        store.retire(propagator)?;
        return store.equate(member(&position).ok_or(Stop::Inconsistent)?, value);
    }
    let allowed = store.domain(value)?;
    let (mut positions, mut values) = (SmallVec::<[Range; 16]>::new(), SmallVec::<[Range; 16]>::new());
    for position in store.domain(index)?.members().take(members.len()) {
        let common = store.domain(member(&position).ok_or(Stop::Inconsistent)?)?.intersection(&allowed);
        if !common.is_empty() {
            positions.push(Range::point(position));
            values.extend(common.ranges().iter().cloned());
        }
    }
    store.intersect(index, &positions.into_iter().collect())?;
    store.intersect(value, &values.into_iter().collect())
}

/// Drops the rows that no longer fit, and keeps the values of the others.
pub fn tuple(store: &mut Store, propagator: Propagator) -> Outcome {
    let [tuple, rows, _] = store.operands(propagator);
    let (tuple, rows) = (store.elements(tuple)?, store.elements(rows)?);
    let domains = tuple.iter().map(|&x| store.domain(x)).collect::<Outcome<SmallVec<[Domain; 4]>>>()?;
    let first_places: SmallVec<[usize; 8]> = (0..tuple.len())
        .map(|place| tuple.iter().position(|&x| x == tuple[place]).unwrap_or(place))
        .collect();
    let (mut kept, mut columns) = (Cells::new(), vec![Vec::new(); tuple.len()]);
    for &row in &rows {
        let values = store
            .elements(row)?
            .iter()
            .map(|&cell| store.integer(cell))
            .collect::<Outcome<SmallVec<[Int; 8]>>>()?;
        store.spend(values.len());
        let fits = |place: usize| {
            domains[place].contains(&values[place]) && values[first_places[place]] == values[place]
        };
        if values.len() == tuple.len() && (0..tuple.len()).all(fits) {
            kept.push(row);
            columns.iter_mut().zip(values).for_each(|(column, value)| column.push(Range::point(value)));
        }
    }
    require(!kept.is_empty())?;
    if kept.len() < rows.len() {
        let kept = store.machine.new_list(&kept, Cell::NIL)?;
        store.machine.assign(propagator.term.args + 2 * CELL, kept)?;
    }
    if tuple.iter().filter(|x| x.is(Tag::Ref)).count() < 2 {
        store.retire(propagator)?;
    }
    tuple
        .into_iter()
        .zip(columns)
        .try_for_each(|(x, column)| store.intersect(x, &column.into_iter().collect()))
}

pub fn lexical(store: &mut Store, propagator: Propagator) -> Outcome {
    let [earlier, later, _] = store.operands(propagator);
    let pairs = store.elements(earlier)?.into_iter().zip(store.elements(later)?);
    store.spend(pairs.len());
    let open: SmallVec<[(Cell, Cell); 16]> =
        pairs.filter(|&(x, y)| store.machine.compare(x, y).is_ne()).collect();
    let Some((&(x, y), rest)) = open.split_first() else { return store.retire(propagator) };
    let (first, second) = (store.bounds(x)?, store.bounds(y)?);
    if first.high < second.low {
        return store.retire(propagator);
    }
    // The first open pair must differ if the rest cannot be in order.
    let mut gap = 0;
    for &(x, y) in rest {
        let order = store.bounds(x)?.low.cmp(&store.bounds(y)?.high);
        if order.is_ne() {
            gap = i64::from(order.is_gt());
            break;
        }
    }
    store.restrict(x, &Int::Inf, &second.high.plus(-gap))?;
    store.restrict(y, &first.low.plus(gap), &Int::Sup)
}

pub fn order(store: &mut Store, propagator: Propagator) -> Outcome {
    let [x, y, order] = store.operands(propagator);
    if !order.is(Tag::Ref) {
        let relation = match order.as_atom() {
            Some(atoms::LESS) => "#<",
            Some(atoms::EQUAL) => "#=",
            Some(atoms::GREATER) => "#>",
            _ => return Err(Stop::Inconsistent),
        };
        store.retire(propagator)?;
        return expression::relate(store, Atom::new(relation).into(), [x, y], None);
    }
    let (first, second) = (store.bounds(x)?, store.bounds(y)?);
    let found = match () {
        () if first.high < second.low => atoms::LESS,
        () if first.low > second.high => atoms::GREATER,
        () if store.machine.compare(x, y).is_eq() => atoms::EQUAL,
        () => return Ok(()),
    };
    store.retire(propagator)?;
    require(store.machine.unify(order, found.into()))
}
