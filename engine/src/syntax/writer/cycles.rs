//! Where a cyclic term must be cut to be written.

use rustc_hash::FxHashMap;

use crate::terms::{Cell, Terms};

enum Visit {
    Open,
    /// Open, and met again from inside itself.
    Entry,
    Closed,
}

/// Compounds under `roots` such that every cycle passes through one of them. Empty for finite terms.
pub fn cycle_entries(terms: Terms, roots: &[Cell]) -> Vec<Cell> {
    let mut entries = Vec::new();
    let mut visits = FxHashMap::default();
    let cyclic = roots.iter().rev().filter(|&&root| !terms.is_acyclic(root));
    let mut pending: Vec<(Cell, bool)> = cyclic.map(|&root| (terms.deref(root), false)).collect();
    while let Some((cell, leaving)) = pending.pop() {
        let Some(compound) = terms.compound(cell) else { continue };
        match visits.get_mut(&cell) {
            Some(visit) if leaving => *visit = Visit::Closed,
            Some(visit @ Visit::Open) => {
                *visit = Visit::Entry;
                entries.push(cell);
            }
            Some(_) => {}
            None => {
                visits.insert(cell, Visit::Open);
                pending.push((cell, true));
                pending.extend(terms.args(compound).rev().map(|arg| (arg, false)));
            }
        }
    }
    entries
}
