//! Truth values of constraints, and the connectives between them.

use super::int::{Int, ONE, ZERO};
use super::linear::{Linear, Relation};
use super::propagator::{Kind, Propagator};
use super::store::{Outcome, Store, require};
use crate::terms::Cell;

/// Makes `truth` 1 if `relation` holds between `sum` and zero, and else 0.
pub fn reify(store: &mut Store, sum: &Linear, relation: Relation, truth: Cell) -> Outcome {
    store.restrict(truth, &ZERO, &ONE)?;
    let kind = match relation {
        Relation::Equal => Kind::IsEqual,
        Relation::Unequal => Kind::IsUnequal,
        Relation::AtMost => Kind::IsAtMost,
    };
    let ([list, constant], mut watched) = (sum.store(store)?, sum.variables());
    watched.push(truth);
    store.post(kind, [list, constant, truth], &watched)
}

pub fn reified_linear(store: &mut Store, propagator: Propagator) -> Outcome {
    let (sum, relation) = (Linear::load(store, propagator)?, Relation::of(propagator.kind));
    let [.., truth] = store.operands(propagator);
    if let Some(truth) = store.value(truth)? {
        store.retire(propagator)?;
        let (sum, relation) = if truth == ZERO { sum.negated(relation) } else { (sum, relation) };
        return sum.post(store, relation);
    }
    let verdict = match relation {
        Relation::Equal => is_zero(store, &sum)?,
        Relation::Unequal => is_zero(store, &sum)?.map(|is_zero| !is_zero),
        Relation::AtMost => {
            let bounds = sum.bounds(store)?;
            (bounds.high <= ZERO || bounds.low > ZERO).then_some(bounds.high <= ZERO)
        }
    };
    conclude(store, propagator, truth, verdict)
}

/// `None` while that is open.
fn is_zero(store: &Store, sum: &Linear) -> Outcome<Option<bool>> {
    let may_be = match (&sum.products[..], sum.as_shift()) {
        ([], _) => return Ok(Some(sum.constant == ZERO)),
        ([only], _) => match (-&sum.constant).div_exact(&only.coefficient) {
            Some(value) => store.contains(only.variable, &value)?,
            None => false,
        },
        (_, Some((x, sign, y, offset))) => store.domain(x)?.meets(&store.domain(y)?.mapped(sign, &offset)),
        _ => sum.bounds(store)?.narrow(ZERO, ZERO).is_some() && !sum.is_never_zero(),
    };
    Ok((!may_be).then_some(false))
}

fn conclude(store: &mut Store, propagator: Propagator, truth: Cell, verdict: Option<bool>) -> Outcome {
    let Some(verdict) = verdict else { return Ok(()) };
    store.retire(propagator)?;
    store.fix(truth, &Int::Small(verdict.into()))
}

pub fn reified_membership(store: &mut Store, propagator: Propagator) -> Outcome {
    let [x, set, truth] = store.operands(propagator);
    let set = store.load_domain(set)?;
    if let Some(truth) = store.value(truth)? {
        store.retire(propagator)?;
        return store.intersect(x, &if truth == ZERO { set.complement() } else { set });
    }
    let domain = store.domain(x)?;
    let inside = domain.intersection(&set);
    conclude(store, propagator, truth, (inside.is_empty() || inside == domain).then_some(inside == domain))
}

/// Tries the four rows of the truth table.
pub fn connective(store: &mut Store, propagator: Propagator) -> Outcome {
    let operands = store.operands(propagator);
    let known = [store.value(operands[0])?, store.value(operands[1])?, store.value(operands[2])?];
    let (mut supported, mut rows) = ([[false; 2]; 3], 0);
    for (p, q) in [(false, false), (false, true), (true, false), (true, true)] {
        let result = match propagator.kind {
            Kind::And => p && q,
            Kind::Or => p || q,
            Kind::Xor => p != q,
            Kind::Implies => !p || q,
            _ => p == q,
        };
        let row = [p, q, result];
        let fits = |index: usize| {
            known[index].as_ref().is_none_or(|value| *value == Int::Small(row[index].into()))
                && (0..index).all(|other| operands[other] != operands[index] || row[other] == row[index])
        };
        if (0..3).all(fits) {
            rows += 1;
            (0..3).for_each(|index| supported[index][usize::from(row[index])] = true);
        }
    }
    require(rows > 0)?;
    let open = supported.iter().filter(|values| values[0] && values[1]).count();
    if rows == 1 << open {
        store.retire(propagator)?;
    }
    for (operand, [may_be_false, may_be_true]) in operands.into_iter().zip(supported) {
        if may_be_false != may_be_true {
            store.fix(operand, &Int::Small(may_be_true.into()))?;
        }
    }
    Ok(())
}
