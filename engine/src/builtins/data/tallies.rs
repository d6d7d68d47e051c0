//! What `call_nth/2`, `distinct/2` and their kin remember from one answer of a goal to the next.
//!
//! These built-ins are effects, so they run in the order of a sequential run, whatever runs in parallel.

use std::sync::Mutex;

use rustc_hash::FxHashSet;

use super::args::{self, locked};
use crate::budget::Charge;
use crate::machine::{Builtin, Machine, World};
use crate::sync::lock;
use crate::terms::{Cell, Fallible, TermBuf, Terms, atoms, error};

pub const BUILTINS: &[Builtin] = &[
    Builtin::effect("$new_counter", 1, new_counter),
    Builtin::effect("$count_answer", 2, count_answer),
    Builtin::effect("$open_answer_set", 1, open_set),
    Builtin::effect("$close_answer_set", 1, close_set),
    Builtin::effect("$is_new_answer", 2, is_new_answer),
    Builtin::effect("$keep_answer", 2, keep_answer),
    Builtin::effect("$take_kept_answers", 3, take_kept_answers),
];

/// A counter is a term on the heap, so it goes away with its goal.
fn new_counter(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let counter = machine.new_compound(atoms::CURLY, &[Cell::int(0)])?;
    Ok(machine.unify(args[0], counter))
}

fn count_answer(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let terms = machine.terms();
    let counter =
        terms.compound(args[0]).and_then(|counter| Some((counter.args, terms.at(counter.args).as_int()?)));
    let (offset, count) = counter.ok_or_else(|| error::expected("counter", terms, args[0]))?;
    let count = Cell::int(Cell::MAX_INT.min(count + 1));
    machine.overwrite(offset, count);
    Ok(machine.unify(args[1], count))
}

/// What a set spends on an answer besides its cells.
const ENTRY_BYTES: usize = 64;

struct AnswerSet {
    /// Copying numbers the variables as it meets them, so variants have equal copies.
    seen: FxHashSet<(Cell, Box<[Cell]>)>,
    /// The chunk that `findnsols/4` is collecting.
    kept: Vec<TermBuf>,
    bytes: usize,
    charge: Charge,
}

/// A stack: once a goal has no more answers, neither has any goal that started later. That, or the end of the
/// query, frees the set of a goal that was cut.
#[derive(Default)]
struct AnswerSets {
    sets: Vec<AnswerSet>,
}

impl AnswerSets {
    fn get(&mut self, terms: Terms, index: Cell) -> Fallible<&mut AnswerSet> {
        self.sets
            .get_mut(args::count(terms, index)?)
            .ok_or_else(|| error::existence("answer_set", terms, index))
    }
}

pub fn end_of_query(world: &World) {
    lock(world.service::<Mutex<AnswerSets>>()).sets.clear();
}

fn open_set(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let mut stack = locked::<AnswerSets>(machine);
    let (index, bytes) = (stack.sets.len(), size_of::<AnswerSet>());
    let mut charge = Charge::new(&machine.world().budget);
    charge.cover(bytes)?;
    stack.sets.push(AnswerSet { seen: FxHashSet::default(), kept: Vec::new(), bytes, charge });
    drop(stack);
    Ok(machine.unify(args[0], Cell::count(index)))
}

fn close_set(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    locked::<AnswerSets>(machine).sets.truncate(args::count(machine.terms(), args[0])?);
    Ok(true)
}

fn is_new_answer(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let terms = machine.terms();
    let mut stack = locked::<AnswerSets>(machine);
    let set = stack.get(terms, args[0])?;
    let copy = TermBuf::copy_of(terms, args[1]);
    let bytes = set.bytes + copy.bytes() + ENTRY_BYTES;
    set.charge.cover(bytes)?;
    let is_new = set.seen.insert((copy.root, copy.cells().into()));
    if is_new {
        set.bytes = bytes;
    }
    Ok(is_new)
}

fn keep_answer(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let mut stack = locked::<AnswerSets>(machine);
    let set = stack.get(machine.terms(), args[0])?;
    let copy = TermBuf::copy_of(machine.terms(), args[1]);
    set.bytes += copy.bytes() + ENTRY_BYTES;
    set.charge.cover(set.bytes)?;
    set.kept.push(copy);
    Ok(true)
}

/// `'$take_kept_answers'(+Set, -List, ?Tail)`.
fn take_kept_answers(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let kept = {
        let mut stack = locked::<AnswerSets>(machine);
        let set = stack.get(machine.terms(), args[0])?;
        set.bytes = size_of::<AnswerSet>();
        std::mem::take(&mut set.kept)
    };
    let answers = kept.iter().map(|answer| machine.import(answer)).collect::<Fallible<Vec<Cell>>>()?;
    let list = machine.new_list(&answers, args[2])?;
    Ok(machine.unify(args[1], list))
}
