//! Propagators as the goals that would post them.

use super::domain::Range;
use super::int::{Int, ONE, ZERO};
use super::linear::{Linear, Relation};
use super::propagator::{Kind, Propagator};
use super::store::{Event, Outcome, Store};
use crate::terms::{Atom, Cell, Tag};

/// The propagators on `x` that still restrict something, oldest first within each list.
pub fn open_propagators(store: &Store, x: Cell) -> Outcome<Vec<Propagator>> {
    let state = if x.is(Tag::Ref) { store.state(x)? } else { None };
    let events = [Event::Value, Event::Bounds, Event::Domain];
    let mut open: Vec<Propagator> = state
        .iter()
        .flat_map(|&state| events.into_iter().flat_map(move |event| store.watchers(state, event)))
        .collect();
    open.retain(|&propagator| {
        let [x, y, _] = store.operands(propagator);
        propagator.kind != Kind::Differ || x.is(Tag::Ref) && y.is(Tag::Ref) && x != y
    });
    open.reverse();
    Ok(open)
}

/// The domain of the variable `x`, and its constraints.
pub fn goals(store: &mut Store, x: Cell) -> Outcome<Vec<Cell>> {
    let (domain, propagators) = (store.domain(x)?, open_propagators(store, x)?);
    let mut goals = Vec::new();
    if domain != Range::ALL.into() || propagators.is_empty() {
        let domain = domain.term(store.machine)?;
        goals.push(build(store, "in", &[x, domain])?);
    }
    for propagator in propagators {
        goals.push(goal(store, propagator)?);
    }
    Ok(goals)
}

fn build(store: &mut Store, name: &str, args: &[Cell]) -> Outcome<Cell> {
    Ok(store.machine.new_compound(Atom::new(name), args)?)
}

fn goal(store: &mut Store, propagator: Propagator) -> Outcome<Cell> {
    let ([a, b, c], kind) = (store.operands(propagator), propagator.kind);
    let with_truth = |store: &mut Store, goal| {
        if c == Cell::int(1) { Ok(goal) } else { build(store, "#<==>", &[goal, c]) }
    };
    let with_result = |store: &mut Store, call| build(store, "#=", &[call, c]);
    match kind {
        Kind::Differ => {
            let mut sum = Linear::constant(-&store.integer(c)?);
            sum.add(store, ONE, a)?;
            sum.add(store, Int::Small(-1), b)?;
            comparison(store, sum, Relation::Unequal)
        }
        Kind::Equal | Kind::Unequal | Kind::AtMost => {
            comparison(store, Linear::load(store, propagator)?, Relation::of(kind))
        }
        Kind::IsEqual | Kind::IsUnequal | Kind::IsAtMost => {
            comparison(store, Linear::load(store, propagator)?, Relation::of(kind))
                .and_then(|goal| with_truth(store, goal))
        }
        Kind::IsIn => {
            let domain = store.load_domain(b)?.term(store.machine)?;
            build(store, kind.name(), &[a, domain]).and_then(|goal| with_truth(store, goal))
        }
        Kind::And | Kind::Or | Kind::Xor | Kind::Implies | Kind::Iff => {
            build(store, kind.name(), &[a, b]).and_then(|goal| with_truth(store, goal))
        }
        Kind::Times
        | Kind::Quotient
        | Kind::FloorQuotient
        | Kind::Modulo
        | Kind::Remainder
        | Kind::Power
        | Kind::Min
        | Kind::Max => build(store, kind.name(), &[a, b]).and_then(|call| with_result(store, call)),
        Kind::Abs => build(store, kind.name(), &[a]).and_then(|call| with_result(store, call)),
        Kind::Evaluate => with_result(store, a),
        Kind::Unique => build(store, c.as_atom().ok_or_else(|| store.forged(c))?.text(), &[b]),
        Kind::Distinct | Kind::Circuit => build(store, kind.name(), &[a]),
        Kind::Cardinality => build(store, kind.name(), &[a, b]),
        Kind::Element => build(store, kind.name(), &[a, b, c]),
        Kind::Order => build(store, kind.name(), &[c, a, b]),
        Kind::Tuple => {
            let tuples = store.machine.new_list(&[a], Cell::NIL)?;
            build(store, kind.name(), &[tuples, b])
        }
        Kind::Lexical => {
            let lists = store.machine.new_list(&[a, b], Cell::NIL)?;
            build(store, kind.name(), &[lists])
        }
    }
}

/// The products with positive coefficients go to the left, and the others to the right with the constant.
fn comparison(store: &mut Store, mut sum: Linear, relation: Relation) -> Outcome<Cell> {
    let is_turned = sum.products.iter().all(|product| product.coefficient < ZERO);
    if is_turned {
        sum.scale(&Int::Small(-1));
    }
    let is_strict =
        relation == Relation::AtMost && !is_turned && sum.constant == ONE && sum.products.len() > 1;
    let constant = if is_strict { ZERO } else { -&sum.constant };
    let mut sides = [None, None];
    for product in &sum.products {
        let term = match product.coefficient.abs() {
            Int::Small(1) => product.variable,
            factor => {
                store.new_int(&factor).and_then(|factor| build(store, "*", &[factor, product.variable]))?
            }
        };
        let side = &mut sides[usize::from(product.coefficient < ZERO)];
        *side = Some(side.map_or(Ok(term), |earlier| build(store, "+", &[earlier, term]))?);
    }
    let right = match sides[1] {
        None => store.new_int(&constant)?,
        Some(right) if constant == ZERO => right,
        Some(right) => {
            let magnitude = store.new_int(&constant.abs())?;
            build(store, if constant < ZERO { "-" } else { "+" }, &[right, magnitude])?
        }
    };
    let name = match relation {
        Relation::Equal => "#=",
        Relation::Unequal => "#\\=",
        Relation::AtMost if is_strict => "#<",
        Relation::AtMost if is_turned => "#>=",
        Relation::AtMost => "#=<",
    };
    build(store, name, &[sides[0].unwrap_or(Cell::int(0)), right])
}
