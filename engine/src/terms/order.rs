//! The standard order of terms: variables, numbers, atoms, strings, compounds.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::{Cell, Number, Revisits, Shape, Terms};

impl Terms<'_> {
    /// `age` orders variables. With `iso`, every float precedes every integer; otherwise numbers go by value.
    pub fn compare(self, left: Cell, right: Cell, iso: bool, age: impl Fn(Cell) -> usize) -> Ordering {
        let mut revisits = Revisits::new(self);
        let mut pending: SmallVec<[(Cell, Cell); 16]> = SmallVec::new();
        let (mut left, mut right) = (self.deref(left), self.deref(right));
        loop {
            let order = match (left.as_int(), right.as_int()) {
                _ if left == right => Ordering::Equal,
                (Some(a), Some(b)) => a.cmp(&b),
                _ => match (self.shape(left), self.shape(right)) {
                    (Shape::Var(a), Shape::Var(b)) => age(a).cmp(&age(b)),
                    (Shape::Number(a), Shape::Number(b)) => compare_numbers(&a, &b, iso),
                    (Shape::Atom(a), Shape::Atom(b)) => a.text().cmp(b.text()),
                    (Shape::String(a), Shape::String(b)) => a.cmp(b),
                    (Shape::Compound(a), Shape::Compound(b)) if a.functor == b.functor => {
                        if revisits.enter((left, right), a.arity()) {
                            pending.extend(self.args(a).zip(self.args(b)).rev());
                        }
                        Ordering::Equal
                    }
                    (Shape::Compound(a), Shape::Compound(b)) => {
                        (a.arity(), a.name().text()).cmp(&(b.arity(), b.name().text()))
                    }
                    (a, b) => rank(&a).cmp(&rank(&b)),
                },
            };
            match pending.pop() {
                Some(next) if order == Ordering::Equal => (left, right) = next,
                _ => return order,
            }
        }
    }
}

fn rank(shape: &Shape) -> u8 {
    match shape {
        Shape::Var(_) => 0,
        Shape::Number(_) => 1,
        Shape::Atom(_) => 2,
        Shape::String(_) => 3,
        Shape::Compound(_) => 4,
    }
}

fn compare_numbers(a: &Number, b: &Number, iso: bool) -> Ordering {
    let is_exact = |number: &Number| !matches!(number, Number::Float(_));
    let is_ordinary = |number: &Number| !matches!(number, Number::Float(value) if value.is_nan());
    let by_type = is_exact(a).cmp(&is_exact(b));
    let by_value = a.compare(b).unwrap_or_else(|| is_ordinary(a).cmp(&is_ordinary(b)));
    match (a, b) {
        (Number::Float(a), Number::Float(b)) => by_value.then(a.total_cmp(b)),
        _ if iso => by_type.then(by_value),
        _ => by_value.then(by_type),
    }
}
