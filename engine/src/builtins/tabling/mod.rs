//! Tabling. `library/tabling.pl` runs the clauses; the tables are here, and `evaluation.rs` has the method.
//!
//! Everything that touches an open table is an effect, so it happens in the order of a sequential run. Any agent
//! may read a complete table at any time.

mod answers;
mod evaluation;

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard};

use rustc_hash::FxHashMap;

use super::data::args::{self, Cells};
use crate::budget::Charge;
use crate::machine::{Builtin, Machine, World};
use crate::sync::lock;
use crate::terms::{Cell, Exception, Fallible, Terms, atoms, error};
use answers::{Answers, Row};
use evaluation::{Derivation, Evaluation, Next};

pub const BUILTINS: &[Builtin] = &[
    Builtin::pure("$table_lookup", 4, look_up),
    Builtin::pure("$table_read", 3, read_on),
    Builtin::effect("$table_open", 1, open),
    Builtin::effect("$table_next_run", 3, next_run),
    Builtin::effect("$table_end_run", 0, |machine, _| {
        Ok(Tables::of(machine.world()).evaluation.end_run().is_some())
    }),
    Builtin::effect("$table_reads", 1, |machine, args| {
        let reads = Tables::of(machine.world()).evaluation.reads();
        Ok(machine.unify(args[0], Cell::count(reads)))
    }),
    Builtin::effect("$table_add", 1, add),
    Builtin::effect("$table_best", 3, best),
    Builtin::effect("$table_replace", 2, replace),
    Builtin::effect("$table_abandon", 1, |machine, args| {
        Tables::of(machine.world()).abandon(args::count(machine.terms(), args[0])?);
        Ok(true)
    }),
    Builtin::effect("abolish_all_tables", 0, |machine, _| {
        Tables::of(machine.world()).abolish(machine.world());
        Ok(true)
    })
    .library(),
];

pub const LIBRARY: &[&str] = &[include_str!("../../../library/tabling.pl")];

/// So many answers go to the heap at a time.
const BATCH: usize = 32;
/// What the maps and stacks spend on a table besides its call and answers, and on a link.
const TABLE_BYTES: usize = 512;
const LINK_BYTES: usize = 128;

#[derive(Clone, Copy)]
enum Status {
    Open { position: usize },
    Complete { id: usize },
}

struct CompleteTable {
    answers: Answers,
    /// Calls that have read some batches but not the last. They keep an abolished table until the query ends.
    readers: usize,
    is_abolished: bool,
    bytes: usize,
}

#[derive(Default)]
struct Tables {
    by_call: FxHashMap<Row, Status>,
    evaluation: Evaluation,
    complete: FxHashMap<usize, CompleteTable>,
    next_id: usize,
    has_abolished: bool,
    /// Without the links.
    bytes: usize,
    charge: Option<Charge>,
}

impl Tables {
    fn of(world: &World) -> MutexGuard<'_, Tables> {
        lock(world.service::<Mutex<Tables>>())
    }

    fn total_bytes(&self) -> usize {
        self.bytes + self.evaluation.links * LINK_BYTES
    }

    fn pay(&mut self, world: &World) -> Fallible<()> {
        let bytes = self.total_bytes();
        self.charge.get_or_insert_with(|| Charge::new(&world.budget)).cover(bytes)
    }

    fn refund(&mut self) {
        let bytes = self.total_bytes();
        self.charge.iter_mut().for_each(|charge| charge.set(bytes));
    }

    /// Forgets the open tables from `position` on, since their answers may never be all.
    fn abandon(&mut self, position: usize) {
        for table in self.evaluation.close(position) {
            self.bytes -= TABLE_BYTES + table.call.bytes() + table.answers.bytes;
            self.by_call.remove(&table.call);
        }
        self.refund();
    }

    /// Open tables stay, since their clauses are running.
    fn abolish(&mut self, world: &World) {
        if !self.complete.is_empty() {
            world.program.advance_epoch();
            self.by_call.retain(|_, status| matches!(status, Status::Open { .. }));
            self.by_call.shrink_to_fit();
            self.complete.values_mut().for_each(|table| table.is_abolished = true);
            self.drop_abolished(|table| table.readers == 0);
        }
    }

    fn drop_abolished(&mut self, is_unused: impl Fn(&CompleteTable) -> bool) {
        let dropped = self.complete.extract_if(|_, table| table.is_abolished && is_unused(table));
        self.bytes -= dropped.map(|(_, table)| table.bytes).sum::<usize>();
        self.complete.shrink_to_fit();
        self.has_abolished = self.complete.values().any(|table| table.is_abolished);
        self.refund();
    }

    /// Changes the answers of the table whose clauses are running.
    fn change(&mut self, world: &World, change: impl FnOnce(&mut Answers)) -> Fallible<()> {
        if let Some((table, _)) = self.evaluation.running() {
            self.bytes -= table.answers.bytes;
            change(&mut table.answers);
            self.bytes += table.answers.bytes;
        }
        self.pay(world)
    }
}

/// Drops the tables that a stopped query has left open, and all if they leave later queries too little room.
pub fn end_of_query(world: &World) {
    let mut tables = Tables::of(world);
    tables.abandon(0);
    if tables.bytes > world.budget.limit() / 2 && world.budget.free() < world.budget.limit() / 4 {
        tables.abolish(world);
    }
    if tables.has_abolished {
        tables.drop_abolished(|_| true);
    }
}

/// `{}(Variable, ...)`, for the variables of `call`. Each answer is an instance of it.
fn template(machine: &mut Machine, call: Cell) -> Fallible<Cell> {
    machine.new_compound(atoms::CURLY, &machine.terms().variables(call))
}

/// Where a call has got to in a table.
#[derive(Clone, Copy)]
enum Cursor {
    Complete { id: usize, start: usize },
    Open { position: usize, start: usize, before: Derivation },
}

impl Cursor {
    fn store(self, machine: &mut Machine) -> Fallible<Cell> {
        let fields: &[usize] = match self {
            Cursor::Complete { id, start } => &[id, start],
            Cursor::Open { position, start, before } => {
                &[position, start, before.last_link.map_or(0, |link| link + 1), before.is_fresh.into()]
            }
        };
        machine.new_compound(atoms::CURLY, &fields.iter().copied().map(Cell::count).collect::<Cells>())
    }

    fn load(terms: Terms, cell: Cell) -> Option<Cursor> {
        let fields = terms.args(terms.compound(cell)?).map(|field| usize::try_from(field.as_int()?).ok());
        match fields.collect::<Option<smallvec::SmallVec<[usize; 4]>>>()?[..] {
            [id, start] => Some(Cursor::Complete { id, start }),
            [position, start, link, is_fresh] => {
                let before = Derivation { last_link: link.checked_sub(1), is_fresh: is_fresh == 1 };
                Some(Cursor::Open { position, start, before })
            }
            _ => None,
        }
    }
}

/// `'$table_lookup'(+Call, -Template, -Answers, -Cursor)` gives the first batch. If there is no table, `Answers` is
/// the position that it would get.
fn look_up(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (world, call) = (Arc::clone(machine.world()), Row::copy_of(machine.terms(), &args[..1]));
    let template = template(machine, args[0])?;
    let mut tables = Tables::of(&world);
    let cursor = match tables.by_call.get(&call).copied() {
        Some(Status::Complete { id }) => Cursor::Complete { id, start: 0 },
        _ if !machine.context.leftmost => return Err(Exception::NeedsTurn),
        Some(Status::Open { position }) => {
            let Some((start, before)) = tables.evaluation.begin_reading(position) else { return Ok(false) };
            tables.pay(&world)?;
            Cursor::Open { position, start, before }
        }
        None => return Ok(machine.unify(args[2], Cell::count(tables.evaluation.open.len()))),
    };
    Ok(give_batch(machine, &mut tables, cursor, &args[2..])? && machine.unify(args[1], template))
}

/// `'$table_read'(+Cursor, -Answers, -NextCursor)`.
fn read_on(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let Some(cursor) = Cursor::load(machine.terms(), args[0]) else { return Ok(false) };
    let world = Arc::clone(machine.world());
    give_batch(machine, &mut Tables::of(&world), cursor, &args[1..])
}

/// Unifies `results` with a list of answers and the next cursor, or `[]` after the last. Fails at the end.
fn give_batch(
    machine: &mut Machine,
    tables: &mut Tables,
    cursor: Cursor,
    results: &[Cell],
) -> Fallible<bool> {
    let is_leftmost = machine.context.leftmost;
    let mut import = |answers: &Answers, start: usize, end: usize| {
        let rows = (start..end).filter_map(|index| answers.get(index));
        let rows = rows.map(|row| row.import(machine)).collect::<Fallible<Cells>>()?;
        machine.new_list(&rows, Cell::NIL)
    };
    let (batch, next) = match cursor {
        Cursor::Complete { id, start } => {
            let Some(table) = tables.complete.get_mut(&id) else { return Ok(false) };
            let end = table.answers.len().min(start + BATCH);
            let (batch, has_more) = (import(&table.answers, start, end)?, end < table.answers.len());
            let next = if has_more { Cursor::Complete { id, start: end }.store(machine)? } else { Cell::NIL };
            // A read that is ahead of its turn may be made again by another team.
            let is_past = start > 0 && is_leftmost;
            table.readers = (table.readers + usize::from(has_more)).saturating_sub(usize::from(is_past));
            (batch, next)
        }
        Cursor::Open { .. } if !is_leftmost => return Err(Exception::NeedsTurn),
        Cursor::Open { position, start, before } => {
            let Some(end) = tables.evaluation.read_on(position, start, before) else { return Ok(false) };
            let end = end.min(start + BATCH);
            let batch = import(&tables.evaluation.open[position].answers, start, end)?;
            (batch, Cursor::Open { position, start: end, before }.store(machine)?)
        }
    };
    Ok(args::unify_all(machine, [(results[0], batch), (results[1], next)]))
}

/// The copy of the call has no attributes: its clauses run without the caller's constraints, which then sift the answers.
fn open(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (call, mut tables) = (Row::copy_of(machine.terms(), args), Tables::of(machine.world()));
    if tables.by_call.contains_key(&call) {
        return Ok(false);
    }
    let (id, position) = (tables.next_id, tables.evaluation.open.len());
    tables.next_id += 1;
    tables.bytes += TABLE_BYTES + call.bytes();
    tables.by_call.insert(call.clone(), Status::Open { position });
    tables.evaluation.open(id, call);
    tables.pay(machine.world()).map(|()| true)
}

/// `'$table_next_run'(+Position, -{Call}, -Template)` fails when the caller of that table may read it.
fn next_run(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (world, position) = (Arc::clone(machine.world()), args::count(machine.terms(), args[0])?);
    let tables = &mut *Tables::of(&world);
    match tables.evaluation.next(position) {
        Next::Run(call) => {
            let call = call.import(machine)?;
            let template = template(machine, call)?;
            return Ok(args::unify_all(machine, [(args[1], call), (args[2], template)]));
        }
        Next::Wait => {}
        Next::Complete(group) => {
            for evaluation::OpenTable { id, call, mut answers, .. } in group {
                tables.bytes -= answers.bytes;
                answers.complete();
                tables.bytes += answers.bytes;
                let bytes = TABLE_BYTES + call.bytes() + answers.bytes;
                tables.by_call.insert(call, Status::Complete { id });
                tables.complete.insert(id, CompleteTable { answers, readers: 0, is_abolished: false, bytes });
            }
            tables.refund();
        }
    }
    Ok(false)
}

fn values(terms: Terms, template: Cell) -> Cells {
    terms.compound(template).map_or_else(Cells::new, |template| terms.args(template).collect())
}

/// A table cannot keep constraints, and dropping them would give wrong answers.
fn answer_row(terms: Terms, values: &[Cell]) -> Fallible<Row> {
    let check = |variable| terms.attributes(variable).map_or(ControlFlow::Continue(()), ControlFlow::Break);
    match values.iter().find(|value| value.is_pointer() && terms.visit_variables(**value, check).is_break()) {
        Some(&constrained) => Err(error::type_error("free_of_attvar", terms, constrained)),
        None => Ok(Row::copy_of(terms, values)),
    }
}

/// `'$table_add'(+Template)` fails, to ask for the next answer, unless there can be no other.
fn add(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let values = values(machine.terms(), args[0]);
    let (row, mut tables) = (answer_row(machine.terms(), &values)?, Tables::of(machine.world()));
    tables.change(machine.world(), |answers| answers.add(row))?;
    if let Some((table, _)) = tables.evaluation.running() {
        table.is_settled = values.is_empty();
    }
    Ok(values.is_empty())
}

/// The values of a template before the last `moded`, which are those that its modes aggregate.
fn key(terms: Terms, template: Cell, moded: usize) -> Cells {
    let mut key = values(terms, template);
    key.truncate(key.len().saturating_sub(moded));
    key
}

/// `'$table_best'(+Template, +Moded, -Values)` lists the `Moded` values that the table has for this key, if any.
/// It fails for a derivation that has been made before, which a mode must not see twice.
fn best(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let key = key(machine.terms(), args[0], args::count(machine.terms(), args[1])?);
    let found = match Tables::of(machine.world()).evaluation.running() {
        Some((table, true)) => table.answers.best(&Row::copy_of(machine.terms(), &key)).cloned(),
        _ => return Ok(false),
    };
    let Some(found) = found else { return Ok(machine.unify(args[2], Cell::NIL)) };
    let found = found.import(machine)?;
    let found = values(machine.terms(), found);
    // The keys are variants. Unifying them gives the old values the variables of the new key.
    Ok(key.iter().zip(&found).all(|(&new, &old)| machine.unify(old, new))
        && args::unify_list(machine, args[2], found.get(key.len()..).unwrap_or_default())?)
}

/// `'$table_replace'(+Template, +Values)` fails, to ask for the next answer.
fn replace(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (terms, moded) = (machine.terms(), args::elements(machine.terms(), args[1])?);
    let key = key(terms, args[0], moded.len());
    let row = answer_row(terms, &[&key[..], &moded].concat())?;
    let key = Row::copy_of(terms, &key);
    Tables::of(machine.world()).change(machine.world(), |answers| answers.replace(key, row)).map(|()| false)
}
