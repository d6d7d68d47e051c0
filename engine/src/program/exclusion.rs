//! Whether two clauses can both get past their heads and first comparisons.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use crate::code::{Orders, index_key};
use crate::compiler::Source;
use crate::terms::{Cell, atoms};

/// Argument indexes, from the head down.
type Path = Vec<usize>;
const DEEPEST_PATH: usize = 4;

#[derive(Clone, PartialEq, PartialOrd)]
enum Side {
    Input(Path),
    Int(i64),
}

/// What a clause demands of its bound arguments.
pub struct Demands {
    keys: FxHashMap<Path, Cell>,
    /// The sides are in order, so an integer is on the right.
    comparisons: Vec<(Path, Orders, Side)>,
}

impl Demands {
    /// `bound` has a bit for each argument that is.
    pub fn of(clause: &Source, bound: u64) -> Demands {
        let terms = clause.term.terms();
        let mut demands = Demands { keys: FxHashMap::default(), comparisons: Vec::new() };
        let mut inputs = FxHashMap::default();
        let args =
            terms.callable(clause.head).into_iter().flat_map(|head| terms.args(head).enumerate().take(64));
        let mut pending: Vec<_> = args
            .filter(|(index, _)| bound >> index & 1 == 1)
            .map(|(index, arg)| (vec![index], arg))
            .collect();
        while let Some((path, term)) = pending.pop() {
            if let Some(compound) = terms.compound(term).filter(|_| path.len() < DEEPEST_PATH) {
                pending.extend(
                    terms
                        .args(compound)
                        .enumerate()
                        .map(|(index, arg)| ([&path[..], &[index]].concat(), arg)),
                );
            }
            demands
                .comparisons
                .extend(term.as_int().map(|value| (path.clone(), Orders::EQUAL, Side::Int(value))));
            match index_key(terms, term) {
                Some(key) => drop(demands.keys.insert(path, key)),
                None => drop(inputs.insert(term, path)),
            }
        }
        let side =
            |cell: Cell| cell.as_int().map(Side::Int).or_else(|| inputs.get(&cell).cloned().map(Side::Input));
        let mut rest = Some(clause.body);
        while let Some(body) = rest {
            let split = terms.matching(body, atoms::COMMA);
            rest = split.map(|[_, others]| others);
            let test =
                terms.compound(split.map_or(body, |[first, _]| first)).filter(|test| test.arity() == 2);
            let Some((test, orders)) =
                test.and_then(|test| Some((test, Orders::of_value_comparison(test.name().text())?)))
            else {
                break;
            };
            let Some((left, right)) = side(terms.arg(test, 0)).zip(side(terms.arg(test, 1))) else {
                continue;
            };
            let (left, orders, right) =
                if left > right { (right, orders.mirrored(), left) } else { (left, orders, right) };
            if let Side::Input(path) = left {
                demands.comparisons.push((path, orders, right));
            }
        }
        demands
    }

    pub fn excludes(&self, other: &Demands) -> bool {
        let clash = |(path, key): (&Path, &Cell)| other.keys.get(path).is_some_and(|theirs| theirs != key);
        self.keys.iter().any(clash)
            || self.comparisons.iter().any(|(path, orders, right)| {
                let same_input = other.comparisons.iter().filter(|theirs| theirs.0 == *path);
                same_input.into_iter().any(|theirs| !can_both_hold((*orders, right), (theirs.1, &theirs.2)))
            })
    }
}

fn can_both_hold(first: (Orders, &Side), second: (Orders, &Side)) -> bool {
    match (first.1, second.1) {
        (&Side::Int(a), &Side::Int(b)) => [a - 1, a, a + 1, b - 1, b, b + 1]
            .into_iter()
            .any(|value| first.0.contains(value.cmp(&a)) && second.0.contains(value.cmp(&b))),
        (a, b) if a == b => [Ordering::Less, Ordering::Equal, Ordering::Greater]
            .into_iter()
            .any(|order| first.0.contains(order) && second.0.contains(order)),
        _ => true,
    }
}
