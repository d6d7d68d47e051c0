//! The propagators that are due to run.

use std::cell::RefCell;
use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::propagator::Cost;
use crate::terms::Cell;

/// An infinite domain can shrink for ever, as under `X #> Y, Y #> X, X #> 0`. So once a propagation has made this
/// many changes to infinite domains, each such variable wakes its propagators only `WAKES_EACH` times more.
const FREE_WAKES: usize = 64;
const WAKES_EACH: usize = 8;

#[derive(Default)]
pub struct Agenda {
    /// These wake only when a variable is bound, which is too seldom to be worth looking for repeats.
    trivial: Vec<Cell>,
    cheap: VecDeque<Cell>,
    costly: VecDeque<Cell>,
    waiting: FxHashSet<Cell>,
    infinite_changes: usize,
    infinite_wakes: FxHashMap<Cell, usize>,
}

thread_local! {
    /// Empty between calls. It is kept only for its buffers, since all wasm threads share one lock on the allocator.
    static SPARE: RefCell<Agenda> = RefCell::default();
}

impl Agenda {
    pub fn with<T>(run: impl FnOnce(&mut Agenda) -> T) -> T {
        SPARE.with_borrow_mut(|agenda| {
            let result = run(agenda);
            agenda.trivial.clear();
            while agenda.pop().is_some() {}
            if std::mem::take(&mut agenda.infinite_changes) > FREE_WAKES {
                agenda.infinite_wakes = FxHashMap::default();
            }
            result
        })
    }

    #[inline]
    pub fn push(&mut self, propagator: Cell, cost: Cost) {
        match cost {
            Cost::Trivial => self.trivial.push(propagator),
            _ if !self.waiting.insert(propagator) => {}
            Cost::Cheap => self.cheap.push_back(propagator),
            Cost::Costly => self.costly.push_back(propagator),
        }
    }

    #[inline]
    pub fn pop(&mut self) -> Option<Cell> {
        self.trivial.pop().or_else(|| {
            let next = self.cheap.pop_front().or_else(|| self.costly.pop_front())?;
            self.waiting.remove(&next);
            Some(next)
        })
    }

    /// Takes back the call to run again that a costly propagator has just caused by its own changes.
    pub fn withdraw(&mut self, propagator: Cell) {
        if self.waiting.remove(&propagator)
            && let Some(index) = self.costly.iter().rposition(|&waiting| waiting == propagator)
        {
            self.costly.remove(index);
        }
    }

    pub fn len(&self) -> usize {
        self.trivial.len() + self.waiting.len()
    }

    /// Whether a change that leaves the domain of `variable` infinite is to wake its propagators.
    pub fn allows_infinite_wake(&mut self, variable: Cell) -> bool {
        self.infinite_changes += 1;
        self.infinite_changes <= FREE_WAKES || {
            let wakes = self.infinite_wakes.entry(variable).or_default();
            *wakes += 1;
            *wakes <= WAKES_EACH
        }
    }
}
