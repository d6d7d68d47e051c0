//! Walks that end on cyclic terms.

use std::hash::Hash;
use std::ops::ControlFlow;

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::{Cell, Tag, Terms};

/// Lets a walk skip what it has seen. It remembers nothing until the walk is too long for a tree,
/// so ordinary terms pay only for a counter.
pub struct Revisits<K> {
    free_visits: usize,
    seen: FxHashSet<K>,
}

impl<K: Hash + Eq> Revisits<K> {
    pub fn new(terms: Terms) -> Revisits<K> {
        Revisits { free_visits: terms.tree_bound(), seen: FxHashSet::default() }
    }

    /// Whether the walk should enter the node `key`, which has `arity` children.
    #[inline(always)]
    pub fn enter(&mut self, key: K, arity: usize) -> bool {
        self.free_visits = self.free_visits.saturating_sub(arity);
        self.free_visits > 0 || self.seen.insert(key)
    }
}

impl Terms<'_> {
    /// Visits unbound variables depth first, left to right. A variable may be visited more than once.
    pub fn visit_variables<B>(
        self,
        term: Cell,
        mut visit: impl FnMut(Cell) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let mut revisits = Revisits::new(self);
        let mut pending: SmallVec<[Cell; 32]> = smallvec![self.deref(term)];
        while let Some(cell) = pending.pop() {
            if cell.is(Tag::Ref) {
                visit(cell)?;
            } else if let Some(compound) = self.compound(cell)
                && revisits.enter(cell, compound.arity())
            {
                pending.extend(self.args(compound).rev().filter(|arg| arg.is_pointer()));
            }
        }
        ControlFlow::Continue(())
    }

    /// The distinct variables of `term`, in order of first occurrence.
    pub fn variables(self, term: Cell) -> Vec<Cell> {
        let mut seen = FxHashSet::default();
        let mut variables = Vec::new();
        let _ = self.visit_variables::<()>(term, |variable| {
            if seen.insert(variable) {
                variables.push(variable);
            }
            ControlFlow::Continue(())
        });
        variables
    }

    pub fn is_ground(self, term: Cell) -> bool {
        self.visit_variables(term, |_| ControlFlow::Break(())).is_continue()
    }

    pub fn is_acyclic(self, term: Cell) -> bool {
        enum Step {
            Enter(Cell),
            Leave(Cell),
        }
        let mut revisits = Revisits::new(self);
        let mut on_path = FxHashSet::default();
        let mut pending = vec![Step::Enter(self.deref(term))];
        while let Some(step) = pending.pop() {
            match step {
                Step::Leave(cell) => drop(on_path.remove(&cell)),
                Step::Enter(cell) => {
                    let Some(compound) = self.compound(cell) else { continue };
                    if revisits.free_visits == 0 && on_path.contains(&cell) {
                        return false;
                    }
                    if revisits.enter(cell, compound.arity()) {
                        if revisits.free_visits == 0 {
                            on_path.insert(cell);
                            pending.push(Step::Leave(cell));
                        }
                        pending.extend(
                            self.args(compound).rev().filter(|arg| arg.is_pointer()).map(Step::Enter),
                        );
                    }
                }
            }
        }
        true
    }

    /// The number of list cells in `list`, and what follows them: `[]`, a variable or anything else.
    /// A cyclic list ends in one of its own list cells.
    pub fn skip_list(self, list: Cell) -> (usize, Cell) {
        let (mut length, mut rest) = (0usize, self.deref(list));
        let mut landmark = rest;
        while let Some((_, tail)) = self.cons(rest) {
            (length, rest) = (length + 1, tail);
            if rest == landmark {
                break;
            }
            if length.is_power_of_two() {
                landmark = rest;
            }
        }
        (length, rest)
    }

    /// The dereferenced elements of `list`, and the tail as `skip_list` gives it.
    pub fn list_prefix(self, list: Cell) -> (Vec<Cell>, Cell) {
        let (length, end) = self.skip_list(list);
        let mut elements = Vec::with_capacity(length);
        elements.extend(
            std::iter::successors(self.cons(list), |&(_, tail)| self.cons(tail))
                .take(length)
                .map(|(head, _)| head),
        );
        (elements, end)
    }
}
