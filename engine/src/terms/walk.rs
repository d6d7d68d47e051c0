//! Walks that end on cyclic terms.

use std::hash::Hash;
use std::ops::{ControlFlow, Range};

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{CELL, Cell, Tag, Terms};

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
        self.free_visits > 0 || self.is_new(key)
    }

    #[cold]
    #[inline(never)]
    fn is_new(&mut self, key: K) -> bool {
        self.seen.insert(key)
    }
}

/// Walks two terms side by side, through the compounds that they have in common.
pub struct Frontier {
    first: Option<(Cell, Cell)>,
    /// The offsets of the next arguments on each side, and how many are left.
    rest: (usize, usize, usize),
    pending: SmallVec<[(usize, usize, usize); 12]>,
    revisits: Revisits<(Cell, Cell)>,
}

impl Frontier {
    #[inline(always)]
    pub fn new(terms: Terms, left: Cell, right: Cell) -> Frontier {
        Frontier {
            first: Some((left, right)),
            rest: (0, 0, 0),
            pending: SmallVec::new(),
            revisits: Revisits::new(terms),
        }
    }

    /// The next pair, from the left, that is not two compounds with one functor. With `skip_same`, that is no pair of
    /// the same cell either.
    #[inline(always)]
    pub fn next(&mut self, terms: Terms, skip_same: bool) -> Option<(Cell, Cell)> {
        let (mut first, mut rest) = (self.first.take(), self.rest);
        loop {
            let (left, right) = match first.take() {
                Some(pair) => pair,
                None => {
                    let (left, right, count) = if rest.2 == 0 { self.pending.pop()? } else { rest };
                    rest = (left + CELL, right + CELL, count - 1);
                    (terms.at(left), terms.at(right))
                }
            };
            let pair = (terms.deref(left), terms.deref(right));
            if skip_same && pair.0 == pair.1 {
                continue;
            }
            match (terms.compound(pair.0), terms.compound(pair.1)) {
                (Some(a), Some(b)) if a.functor == b.functor => {
                    if self.revisits.enter(pair, a.arity()) {
                        if rest.2 > 0 {
                            self.pending.push(rest);
                        }
                        rest = (a.args, b.args, a.arity());
                    }
                }
                _ => {
                    self.rest = rest;
                    return Some(pair);
                }
            }
        }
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
        // The offsets of the arguments that are still to come.
        let mut pending: SmallVec<[Range<usize>; 16]> = SmallVec::new();
        let (mut cell, mut rest) = (self.deref(term), 0..0);
        loop {
            if cell.is(Tag::Ref) {
                visit(cell)?;
            } else if let Some(compound) = self.compound(cell)
                && revisits.enter(cell, compound.arity())
            {
                let outer =
                    std::mem::replace(&mut rest, compound.args..compound.args + compound.arity() * CELL);
                if !outer.is_empty() {
                    pending.push(outer);
                }
            }
            if rest.is_empty() {
                let Some(outer) = pending.pop() else { return ControlFlow::Continue(()) };
                rest = outer;
            }
            cell = self.deref(self.at(rest.start));
            rest.start += CELL;
        }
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
