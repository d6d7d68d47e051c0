//! Linear constraints: a sum of products and a constant, compared with zero.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::domain::Range;
use super::int::{Int, ONE, ZERO};
use super::propagator::{Kind, Propagator};
use super::store::{Event, Outcome, Stop, Store, require};
use crate::builtins::data::args::{self, Cells};
use crate::terms::{Cell, Tag};

/// Up to this many products are kept on the stack, and searched without a table.
const FEW: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub enum Relation {
    Equal,
    Unequal,
    AtMost,
}

impl Relation {
    /// Of a linear propagator, plain or reified.
    pub fn of(kind: Kind) -> Relation {
        match kind {
            Kind::Equal | Kind::IsEqual => Relation::Equal,
            Kind::Unequal | Kind::IsUnequal => Relation::Unequal,
            _ => Relation::AtMost,
        }
    }
}

#[derive(Clone)]
pub struct Product {
    pub coefficient: Int,
    pub variable: Cell,
}

#[derive(Clone)]
pub struct Linear {
    pub products: SmallVec<[Product; FEW]>,
    pub constant: Int,
}

impl Linear {
    pub fn constant(constant: Int) -> Linear {
        Linear { products: SmallVec::new(), constant }
    }

    pub fn variable(variable: Cell) -> Linear {
        Linear { products: smallvec![Product { coefficient: ONE, variable }], constant: ZERO }
    }

    /// Adds `coefficient` times `x`, which is dereferenced.
    #[inline]
    pub fn add(&mut self, store: &Store, coefficient: Int, x: Cell) -> Outcome {
        if x.is(Tag::Ref) {
            self.products.push(Product { coefficient, variable: x });
        } else {
            self.constant = &self.constant + &(&coefficient * &store.integer(x)?);
        }
        Ok(())
    }

    pub fn scale(&mut self, factor: &Int) {
        self.constant = &self.constant * factor;
        self.products.iter_mut().for_each(|product| product.coefficient = &product.coefficient * factor);
    }

    /// Leaves one product for each variable, and none with the coefficient 0.
    pub fn collect_terms(&mut self) {
        let mut places = FxHashMap::default();
        let products = &mut self.products[..];
        for index in 0..products.len() {
            let variable = products[index].variable;
            let first = match products.len() {
                ..=FEW => {
                    products[..index].iter().position(|other| other.variable == variable).unwrap_or(index)
                }
                _ => *places.entry(variable).or_insert(index),
            };
            if first < index {
                let coefficient = std::mem::replace(&mut products[index].coefficient, ZERO);
                products[first].coefficient = &products[first].coefficient + &coefficient;
            }
        }
        self.products.retain(|product| product.coefficient != ZERO);
    }

    /// The sum that `relation` holds for exactly when it does not hold for this one, with its own relation.
    pub fn negated(mut self, relation: Relation) -> (Linear, Relation) {
        match relation {
            Relation::Equal => (self, Relation::Unequal),
            Relation::Unequal => (self, Relation::Equal),
            Relation::AtMost => {
                self.scale(&Int::Small(-1));
                self.constant = self.constant.plus(1);
                (self, relation)
            }
        }
    }

    /// The first two operands of `propagator`, without the variables that have been bound.
    pub fn load(store: &Store, propagator: Propagator) -> Outcome<Linear> {
        let ([list, constant, _], terms) = (store.operands(propagator), store.terms());
        let mut sum = Linear::constant(store.integer(constant)?);
        let mut items = args::walk(terms, list).take(terms.tree_bound());
        while let Some((coefficient, x)) = items.next().zip(items.next()) {
            store.spend(1);
            let coefficient = store.integer(coefficient)?;
            if coefficient != ZERO {
                sum.add(store, coefficient, x)?;
            }
        }
        // Variables may have been unified. A long sum is still right if that goes unnoticed.
        if sum.products.len() <= FEW {
            sum.collect_terms();
        }
        Ok(sum)
    }

    /// The first two operands of its propagator.
    pub fn store(&self, store: &mut Store) -> Outcome<[Cell; 2]> {
        let mut items = Cells::new();
        for product in &self.products {
            items.extend([store.new_int(&product.coefficient)?, product.variable]);
        }
        Ok([store.machine.new_list(&items, Cell::NIL)?, store.new_int(&self.constant)?])
    }

    pub fn variables(&self) -> Cells {
        self.products.iter().map(|product| product.variable).collect()
    }

    /// If the sum is zero exactly when `x = sign * y + offset`, these four.
    pub fn as_shift(&self) -> Option<(Cell, i64, Cell, Int)> {
        let [x, y] = &self.products[..] else { return None };
        if x.coefficient.abs() != y.coefficient.abs() {
            return None;
        }
        let offset = (-&self.constant).div_exact(&x.coefficient)?;
        Some((x.variable, -x.coefficient.sign() * y.coefficient.sign(), y.variable, offset))
    }

    /// Whether the coefficients have a common divisor that the constant lacks.
    pub fn is_never_zero(&self) -> bool {
        let divisor =
            self.products.iter().fold(ZERO, |divisor, next| divisor.common_divisor(&next.coefficient));
        divisor > ONE && self.constant.modulo(&divisor) != ZERO
    }

    pub fn bounds(&self, store: &Store) -> Outcome<Range> {
        self.products.iter().try_fold(Range::point(self.constant.clone()), |sum, product| {
            let part = store.bounds(product.variable)?.scaled(&product.coefficient);
            Ok(Range::new(&sum.low + &part.low, &sum.high + &part.high))
        })
    }

    /// Imposes `relation` between the sum, whose terms are collected, and zero.
    pub fn post(&self, store: &mut Store, relation: Relation) -> Outcome {
        if self.products.len() < 2 {
            return self.decide(store, relation);
        }
        let variables = self.variables();
        let (kind, event) = match (relation, self.as_shift()) {
            (Relation::Equal, Some((x, 1, y, Int::Small(0)))) => {
                store.equate(x, y)?;
                return store.declare(x).map(drop);
            }
            (Relation::Unequal, Some((x, 1, y, offset))) => {
                let offset = store.new_int(&offset)?;
                return store.post(Kind::Differ, [x, y, offset], &variables);
            }
            (Relation::Equal, _) if self.is_never_zero() => return Err(Stop::Inconsistent),
            // It is, or may soon be, a shift, which carries holes over.
            (Relation::Equal, _) if variables.len() <= 3 => (Kind::Equal, Event::Domain),
            (Relation::Equal, _) => (Kind::Equal, Event::Bounds),
            (Relation::Unequal, _) => (Kind::Unequal, Event::Value),
            (Relation::AtMost, _) => (Kind::AtMost, Event::Bounds),
        };
        let [list, constant] = self.store(store)?;
        store.post_watching(kind, [list, constant, Cell::NIL], &variables, event)
    }

    /// For a sum of at most one product, all that `relation` means.
    fn decide(&self, store: &mut Store, relation: Relation) -> Outcome {
        if !self.constant.is_finite() {
            return store.new_int(&self.constant).map(drop);
        }
        let Some(Product { coefficient, variable }) = self.products.first() else {
            return require(match relation {
                Relation::Equal => self.constant == ZERO,
                Relation::Unequal => self.constant != ZERO,
                Relation::AtMost => self.constant <= ZERO,
            });
        };
        let target = -&self.constant;
        match (relation, target.div_exact(coefficient)) {
            (Relation::Equal, Some(value)) => store.fix(*variable, &value),
            (Relation::Equal, None) => Err(Stop::Inconsistent),
            (Relation::Unequal, Some(value)) => store.exclude(*variable, &value),
            (Relation::Unequal, None) => store.declare(*variable).map(drop),
            (Relation::AtMost, _) => self.products[0].confine(store, &Int::Inf, &target),
        }
    }

    /// Narrows each variable to what the bounds of the others leave. Returns whether `relation` is sure to hold.
    fn narrow(&self, store: &mut Store, relation: Relation) -> Outcome<bool> {
        let mut parts: SmallVec<[Range; FEW]> = SmallVec::with_capacity(self.products.len());
        let (mut least, mut most) = (Total::new(&self.constant), Total::new(&self.constant));
        for product in &self.products {
            let part = store.bounds(product.variable)?.scaled(&product.coefficient);
            least.add(&part.low);
            most.add(&part.high);
            parts.push(part);
        }
        if relation == Relation::AtMost && most.infinities == 0 && most.finite <= ZERO {
            return Ok(true);
        }
        for (product, part) in self.products.iter().zip(&parts) {
            let high = least.room_for(&part.low).unwrap_or(Int::Sup);
            let low = if relation == Relation::Equal { most.room_for(&part.high) } else { None }
                .unwrap_or(Int::Inf);
            if high < part.high || low > part.low {
                product.confine(store, &low, &high)?;
            }
        }
        Ok(false)
    }
}

impl Product {
    fn confine(&self, store: &mut Store, low: &Int, high: &Int) -> Outcome {
        let (first, last) = if self.coefficient.sign() > 0 { (low, high) } else { (high, low) };
        store.restrict(self.variable, &first.div_ceil(&self.coefficient), &last.div_floor(&self.coefficient))
    }
}

/// A sum of bounds, from which any one can be taken out again.
struct Total {
    finite: Int,
    infinities: usize,
}

impl Total {
    fn new(constant: &Int) -> Total {
        Total { finite: constant.clone(), infinities: 0 }
    }

    #[inline]
    fn add(&mut self, bound: &Int) {
        if bound.is_finite() { self.finite = &self.finite + bound } else { self.infinities += 1 }
    }

    /// What must stand in place of `bound` to make the total zero, if the others are finite.
    #[inline]
    fn room_for(&self, bound: &Int) -> Option<Int> {
        match (self.infinities, bound.is_finite()) {
            (0, _) => Some(bound - &self.finite),
            (1, false) => Some(-&self.finite),
            _ => None,
        }
    }
}

pub fn propagate(store: &mut Store, propagator: Propagator) -> Outcome {
    let (sum, relation) = (Linear::load(store, propagator)?, Relation::of(propagator.kind));
    if sum.products.len() < 2 {
        store.retire(propagator)?;
        return sum.decide(store, relation);
    }
    match (relation, sum.as_shift()) {
        (Relation::Unequal, _) => Ok(()),
        (Relation::Equal, Some((x, 1, y, Int::Small(0)))) => {
            store.retire(propagator)?;
            store.equate(x, y)
        }
        (Relation::Equal, Some((x, sign, y, offset))) => {
            store.intersect(x, &store.domain(y)?.mapped(sign, &offset))?;
            store.intersect(y, &store.domain(x)?.mapped(sign, &(&offset * &Int::Small(-sign))))
        }
        (Relation::Equal, _) if sum.products.len() == 2 && sum.is_never_zero() => Err(Stop::Inconsistent),
        _ if sum.narrow(store, relation)? => store.retire(propagator),
        _ => Ok(()),
    }
}

/// It is never retired, which would cost more than running it in vain.
#[inline]
pub fn differ(store: &mut Store, propagator: Propagator) -> Outcome {
    let [x, y, offset] = store.operands(propagator);
    let offset = store.integer(offset)?;
    if let Some(value) = store.value(x)? {
        store.exclude(y, &(&value - &offset))
    } else if let Some(value) = store.value(y)? {
        store.exclude(x, &(&value + &offset))
    } else {
        require(x != y || offset != ZERO)
    }
}
