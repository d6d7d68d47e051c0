//! Look-up and insertion in the AVL trees of `library/data/assoc.pl`.

use std::cmp::Ordering;
use std::sync::LazyLock;

use smallvec::SmallVec;

use crate::machine::{Builtin, Machine};
use crate::terms::{Atom, Cell, Fallible, Functor, Terms, atoms, error};

pub const BUILTINS: &[Builtin] =
    &[Builtin::pure("get_assoc", 3, get_assoc).library(), Builtin::pure("put_assoc", 4, put_assoc).library()];

/// No balanced tree that fits in memory is this tall; a cyclic term is.
const MAX_HEIGHT: usize = 128;

/// `t(Key, Value, Lean, Left, Right)`. Its name alone is the empty tree.
static NODE: LazyLock<Functor> = LazyLock::new(|| Functor::new(Atom::new("t"), 5));

fn get_assoc(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (terms, functor, mut tree) = (machine.terms(), *NODE, args[1]);
    for _ in 0..MAX_HEIGHT {
        let Some(node) = terms.compound(tree).filter(|node| node.functor == functor) else { break };
        tree = match machine.compare(args[0], terms.arg(node, 0)) {
            Ordering::Less => terms.arg(node, 3),
            Ordering::Greater => terms.arg(node, 4),
            Ordering::Equal => return Ok(machine.unify(args[2], terms.arg(node, 1))),
        };
    }
    if tree == functor.name().into() { Ok(false) } else { Err(error::expected("btree", terms, tree)) }
}

/// The arguments of a node.
type Node = [Cell; 5];

const LEAN: usize = 2;
const LEFT: usize = 3;
const RIGHT: usize = 4;
const LEVEL: Cell = Cell::atom(atoms::MINUS);

fn leaning(side: usize) -> Cell {
    if side == LEFT { atoms::LESS } else { atoms::GREATER }.into()
}

fn node(terms: Terms, tree: Cell) -> Fallible<Node> {
    terms.matching(tree, NODE.name()).ok_or_else(|| error::expected("btree", terms, tree))
}

fn build(machine: &mut Machine, node: &Node) -> Fallible<Cell> {
    machine.new_compound(NODE.name(), node)
}

fn put_assoc(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (terms, empty, mut tree) = (machine.terms(), NODE.name().into(), args[1]);
    let mut path: SmallVec<[(Cell, usize); 32]> = SmallVec::new();
    let (mut lowest, mut has_grown) = ([args[0], args[2], LEVEL, empty, empty], true);
    while tree != empty {
        let here = node(terms, tree)?;
        let side = match machine.compare(args[0], here[0]) {
            _ if path.len() == MAX_HEIGHT => return Err(error::type_error("btree", terms, args[1])),
            Ordering::Less => LEFT,
            Ordering::Greater => RIGHT,
            Ordering::Equal => {
                (lowest, has_grown) = ([args[0], args[2], here[LEAN], here[LEFT], here[RIGHT]], false);
                break;
            }
        };
        path.push((tree, side));
        tree = here[side];
    }
    let mut tree = build(machine, &lowest)?;
    while let Some((above, side)) = path.pop() {
        let mut above = node(machine.terms(), above)?;
        above[side] = tree;
        if std::mem::take(&mut has_grown) {
            match above[LEAN] {
                LEVEL => (above[LEAN], has_grown) = (leaning(side), true),
                lean if lean == leaning(side) => above = rotate(machine, above, side)?,
                _ => above[LEAN] = LEVEL,
            }
        }
        tree = build(machine, &above)?;
    }
    Ok(machine.unify(args[3], tree))
}

/// The root that replaces `top`, which an insertion has made two levels taller on `side`.
fn rotate(machine: &mut Machine, mut top: Node, side: usize) -> Fallible<Node> {
    let other = LEFT + RIGHT - side;
    let mut child = node(machine.terms(), top[side])?;
    if child[LEAN] == leaning(side) {
        (top[side], top[LEAN]) = (child[other], LEVEL);
        (child[other], child[LEAN]) = (build(machine, &top)?, LEVEL);
        return Ok(child);
    }
    let mut root = node(machine.terms(), child[other])?;
    let lean_if =
        |towards: usize| if root[LEAN] == leaning(LEFT + RIGHT - towards) { leaning(towards) } else { LEVEL };
    (child[other], child[LEAN]) = (root[side], lean_if(side));
    (top[side], top[LEAN]) = (root[other], lean_if(other));
    (root[side], root[other], root[LEAN]) = (build(machine, &child)?, build(machine, &top)?, LEVEL);
    Ok(root)
}
