//! What `call_nth/2`, `distinct/2` and their kin remember from one answer of a goal to the next.
//!
//! Tallies are effects, so they are touched in the order of a sequential run, whatever runs in parallel.
//! They therefore form a stack: once a goal has no more answers, neither has any goal that started later.

use rustc_hash::FxHashSet;

use super::args::{self, locked};
use crate::machine::{Builtin, Machine};
use crate::terms::{Cell, Fallible, TermBuf, error};

pub const BUILTINS: &[Builtin] = &[
    Builtin::effect("$open_tally", 1, open),
    Builtin::effect("$close_tally", 1, close),
    Builtin::effect("$count_answer", 2, count_answer),
    Builtin::effect("$is_new_answer", 2, is_new_answer),
];

/// What a set spends on an answer besides its cells.
const ENTRY_BYTES: usize = 48;

#[derive(Default)]
struct Tally {
    count: usize,
    /// Copying numbers the variables as it meets them, so variants have equal copies.
    seen: FxHashSet<(Cell, Box<[Cell]>)>,
    bytes: usize,
}

#[derive(Default)]
struct Tallies(Vec<Tally>);

fn open(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let index = locked::<Tallies>(machine).0.len();
    machine.check_room(index * size_of::<Tally>())?;
    locked::<Tallies>(machine).0.push(Tally::default());
    Ok(machine.unify(args[0], Cell::count(index)))
}

fn close(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let index = args::count(machine.terms(), args[0])?;
    locked::<Tallies>(machine).0.truncate(index);
    Ok(true)
}

fn with_tally<T>(machine: &Machine, handle: Cell, change: impl FnOnce(&mut Tally) -> T) -> Fallible<T> {
    let index = args::count(machine.terms(), handle)?;
    locked::<Tallies>(machine)
        .0
        .get_mut(index)
        .map(change)
        .ok_or_else(|| error::existence("tally", machine.terms(), handle))
}

fn count_answer(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let count = with_tally(machine, args[0], |tally| {
        tally.count += 1;
        tally.count
    })?;
    Ok(machine.unify(args[1], Cell::count(count)))
}

fn is_new_answer(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let copy = TermBuf::copy_of(machine.terms(), args[1]);
    with_tally(machine, args[0], |tally| {
        let bytes = tally.bytes + copy.bytes() + ENTRY_BYTES;
        machine.check_room(bytes)?;
        let is_new = tally.seen.insert((copy.root, copy.cells().into()));
        if is_new {
            tally.bytes = bytes;
        }
        Ok(is_new)
    })?
}
