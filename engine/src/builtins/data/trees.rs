//! Look-up in the AVL trees of `library/data/assoc.pl`.

use std::cmp::Ordering;
use std::sync::LazyLock;

use crate::machine::{Builtin, Machine};
use crate::terms::{Atom, Cell, Fallible, Functor, error};

pub const BUILTINS: &[Builtin] = &[Builtin::pure("get_assoc", 3, get_assoc).library()];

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
