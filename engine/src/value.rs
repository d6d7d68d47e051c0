//! Terms as embedders receive them.

use num_bigint::BigInt;
use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::terms::{Cell, Number, Shape, Tag, Terms};

/// A term as a flat table, so that no depth overflows a stack. Node 0 is the root, and nodes refer to each
/// other by index. A cyclic term has a cycle of indexes.
#[derive(Clone, PartialEq, Debug, Serialize)]
pub struct Value {
    pub nodes: Vec<Node>,
}

#[derive(Clone, PartialEq, Debug, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Node {
    Variable {
        name: String,
    },
    /// In decimal, since it may be of any size.
    Integer {
        digits: String,
    },
    /// In lowest terms, and not an integer.
    Rational {
        numerator: String,
        denominator: String,
    },
    Float {
        value: f64,
    },
    Atom {
        name: String,
    },
    String {
        text: String,
    },
    /// `tail` is `None` for a proper list. `[]` is a list without items.
    List {
        items: Vec<usize>,
        tail: Option<usize>,
    },
    Compound {
        name: String,
        args: Vec<usize>,
    },
}

impl Value {
    pub(crate) fn new(terms: Terms, term: Cell, name_variable: impl Fn(Cell) -> String) -> Value {
        let mut cells = vec![terms.deref(term)];
        let mut indexes = FxHashMap::from_iter([(cells[0], 0)]);
        let mut nodes = Vec::new();
        while let Some(&cell) = cells.get(nodes.len()) {
            let mut index_of = |cell: Cell| {
                *indexes.entry(cell).or_insert_with(|| {
                    cells.push(cell);
                    cells.len() - 1
                })
            };
            nodes.push(match terms.shape(cell) {
                _ if cell == Cell::NIL || cell.is(Tag::List) => {
                    let (items, tail) = terms.list_prefix(cell);
                    let items = items.into_iter().map(&mut index_of).collect();
                    Node::List { items, tail: (tail != Cell::NIL).then(|| index_of(tail)) }
                }
                Shape::Var(variable) => Node::Variable { name: name_variable(variable) },
                Shape::Number(Number::Int(value)) => Node::Integer { digits: value.to_string() },
                Shape::Number(Number::Big(value)) => Node::Integer { digits: BigInt::to_string(&value) },
                Shape::Number(Number::Rational(value)) => Node::Rational {
                    numerator: value.numer().to_string(),
                    denominator: value.denom().to_string(),
                },
                Shape::Number(Number::Float(value)) => Node::Float { value },
                Shape::Atom(atom) => Node::Atom { name: atom.text().into() },
                Shape::String(text) => Node::String { text: text.into() },
                Shape::Compound(compound) => Node::Compound {
                    name: compound.name().text().into(),
                    args: terms.args(compound).map(index_of).collect(),
                },
            });
        }
        Value { nodes }
    }
}
