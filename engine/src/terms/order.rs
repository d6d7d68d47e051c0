//! The standard order of terms: variables, numbers, atoms, strings, compounds.

use std::cmp::Ordering;

use super::{Atom, Cell, Frontier, Number, Shape, Tag, Terms};

impl Terms<'_> {
    /// `age` orders variables. With `iso`, every float precedes every integer; otherwise numbers go by value.
    pub fn compare(self, left: Cell, right: Cell, iso: bool, age: impl Fn(Cell) -> usize) -> Ordering {
        let mut frontier = Frontier::new(self, left, right);
        while let Some((left, right)) = frontier.next(self, true) {
            let order = match (left.tag(), right.tag()) {
                (Tag::Int, Tag::Int) => left.int_value().cmp(&right.int_value()),
                (Tag::Ref, Tag::Ref) => age(left).cmp(&age(right)),
                _ => match left.as_atom().zip(right.as_atom()) {
                    Some((a, b)) => a.compare(b),
                    None => self.compare_outermost(left, right, iso),
                },
            };
            if order.is_ne() {
                return order;
            }
        }
        Ordering::Equal
    }

    /// Not for two variables, nor two compounds with one functor.
    #[inline(never)]
    fn compare_outermost(self, left: Cell, right: Cell, iso: bool) -> Ordering {
        if let (Some(a), Some(b)) = (self.compound(left), self.compound(right)) {
            return a.arity().cmp(&b.arity()).then_with(|| a.name().compare(b.name()));
        }
        match (self.shape(left), self.shape(right)) {
            (Shape::Number(a), Shape::Number(b)) => compare_numbers(&a, &b, iso),
            (Shape::String(a), Shape::String(b)) => compare_texts(a, b),
            (a, b) => rank(&a).cmp(&rank(&b)),
        }
    }
}

impl Atom {
    #[inline(never)]
    pub fn compare(self, other: Atom) -> Ordering {
        compare_texts(self.text(), other.text())
    }
}

/// Most texts differ in their first byte, which spares a call.
#[inline(always)]
fn compare_texts(a: &str, b: &str) -> Ordering {
    a.as_bytes().first().cmp(&b.as_bytes().first()).then_with(|| a.cmp(b))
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
