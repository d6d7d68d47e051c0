//! The code that picks a static predicate's candidate clauses.
//!
//! It switches on the first bound argument that tells clauses apart, and then on an integer comparison with
//! which they begin. A clause is left out only if it would certainly fail without effect.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::assembler::{Assembler, Label};
use super::{Settings, Source};
use crate::code::{Instr, Operand, Orders, hash_key, index_key};
use crate::terms::{Cell, Functor, atoms};

pub const INDEXED_ARGUMENTS: usize = 4;
/// Clauses with a variable belong to every case; beyond this many entries in all, the switch is not worth it.
const MAX_REPEATED: usize = 20_000;

/// So few keys are tried in turn rather than hashed.
const MOST_SCANNED_CASES: usize = 4;

/// `Argument <orders> Bound`, as the first goal of a clause.
#[derive(Clone, Copy)]
struct Guard {
    operands: (usize, Bound),
    orders: Orders,
}

#[derive(Clone, Copy, PartialEq)]
enum Bound {
    Argument(usize),
    Int(i32),
}

struct Candidate {
    label: Label,
    keys: Vec<Option<Cell>>,
    guard: Option<Guard>,
}

/// Emits the index, and returns the label at which each clause is to be placed.
pub fn emit(asm: &mut Assembler, clauses: &[&Source], settings: Settings) -> Vec<Label> {
    let candidates: Vec<Candidate> = (clauses.iter())
        .map(|clause| {
            let terms = clause.term.terms();
            let head: Vec<Cell> =
                terms.callable(clause.head).into_iter().flat_map(|head| terms.args(head)).collect();
            let keys = head.iter().take(INDEXED_ARGUMENTS).map(|&arg| index_key(terms, arg)).collect();
            // A student who watches the ports expects to see the test fail.
            Candidate { label: asm.label(), keys, guard: guard(clause, &head).filter(|_| !settings.ports) }
        })
        .collect();
    if candidates.len() != 1 {
        let arity = clauses.first().and_then(|clause| clause.term.terms().callable(clause.head));
        let mut index = Index {
            arity: arity.map_or(0, |head| head.arity() as u16),
            fail: asm.label(),
            asm,
            pending: Vec::new(),
        };
        index.select(candidates.iter().collect(), 0);
        while let Some((label, clauses, position)) = index.pending.pop() {
            index.asm.place(label);
            index.select(clauses, position);
        }
        index.asm.place(index.fail);
        index.asm.emit(Instr::Fail);
    }
    candidates.iter().map(|candidate| candidate.label).collect()
}

fn guard(clause: &Source, head: &[Cell]) -> Option<Guard> {
    let terms = clause.term.terms();
    let first = terms.matching(clause.body, atoms::COMMA).map_or(clause.body, |[first, _]| first);
    let test = terms.compound(first).filter(|test| test.arity() == 2)?;
    let orders = Orders::of_value_comparison(test.name().text())?;
    let bound = |cell: Cell| match cell.as_int() {
        Some(value) => value.try_into().ok().map(Bound::Int),
        None => head.iter().position(|&arg| arg == cell && terms.is_var(arg)).map(Bound::Argument),
    };
    match (bound(terms.arg(test, 0))?, bound(terms.arg(test, 1))?) {
        (Bound::Argument(a), Bound::Argument(b)) if a > b => {
            Some(Guard { operands: (b, Bound::Argument(a)), orders: orders.mirrored() })
        }
        (Bound::Argument(a), right) => Some(Guard { operands: (a, right), orders }),
        (left, Bound::Argument(b)) => Some(Guard { operands: (b, left), orders: orders.mirrored() }),
        _ => None,
    }
}

struct Index<'a> {
    asm: &'a mut Assembler,
    arity: u16,
    fail: Label,
    pending: Vec<(Label, Vec<&'a Candidate>, usize)>,
}

/// Positions past the arguments: only guards are left to switch on, and then nothing is.
const GUARDS: usize = INDEXED_ARGUMENTS;
const CHAIN: usize = GUARDS + 1;

impl<'a> Index<'a> {
    fn target(&mut self, clauses: Vec<&'a Candidate>, position: usize) -> Label {
        match clauses[..] {
            [] => self.fail,
            [only] => only.label,
            _ => {
                let label = self.asm.label();
                self.pending.push((label, clauses, position));
                label
            }
        }
    }

    fn select(&mut self, clauses: Vec<&'a Candidate>, from: usize) {
        let switched = (from..INDEXED_ARGUMENTS).any(|position| self.switch_on_key(&clauses, position))
            || from <= GUARDS && self.switch_on_guard(&clauses);
        if !switched && let Some((last, others)) = clauses.split_last() {
            others.iter().for_each(|clause| {
                self.asm.emit(Instr::TryClause { arity: self.arity, clause: clause.label.jump() })
            });
            self.asm.emit(Instr::Jump { target: last.label.jump() });
        }
    }

    fn switch_on_key(&mut self, clauses: &[&'a Candidate], position: usize) -> bool {
        let key_of = |clause: &Candidate| clause.keys.get(position).copied().flatten();
        let mut unkeyed = Vec::new();
        let mut cases: FxHashMap<Cell, Vec<&Candidate>> = FxHashMap::default();
        for &clause in clauses {
            match key_of(clause) {
                Some(key) => cases.entry(key).or_insert_with(|| unkeyed.clone()).push(clause),
                None => {
                    unkeyed.push(clause);
                    cases.values_mut().for_each(|case| case.push(clause));
                }
            }
            if cases.len() * unkeyed.len() > MAX_REPEATED {
                return false;
            }
        }
        // A lone key saves at most a shallow try, which is not worth a switch on what is often a result.
        let distinguishes = cases.len() > 1 || cases.len() == 1 && position == 0 && !unkeyed.is_empty();
        if !distinguishes {
            return false;
        }
        let next = if unkeyed.is_empty() { position + 1 } else { GUARDS };
        let list = cases.remove(&Functor::LIST.header());
        let var = self.target(clauses.to_vec(), position + 1);
        let default = self.target(unkeyed, position + 1);
        let list = list.map_or(default, |case| self.target(case, next));
        let mask =
            if cases.len() <= MOST_SCANNED_CASES { 0 } else { (cases.len() * 2).next_power_of_two() - 1 };
        let empty = Instr::Case { target: default.jump(), key: Cell::default() };
        let mut table = vec![empty; mask + 2];
        for (key, mut case) in cases {
            case.retain(|clause| match (clause.guard, key.as_int()) {
                (Some(Guard { operands: (at, Bound::Int(bound)), orders }), Some(value))
                    if at == position =>
                {
                    orders.contains(value.cmp(&bound.into()))
                }
                _ => true,
            });
            let mut at = hash_key(key) as usize & mask;
            while !matches!(table[at], Instr::Case { key: Cell(0), .. }) {
                at += 1;
            }
            table.resize(table.len().max(at + 2), empty);
            table[at] = Instr::Case { target: self.target(case, next).jump(), key };
        }
        let from = Operand::register(position);
        self.asm.emit(Instr::Switch { from, var: var.jump(), list: list.jump(), default: default.jump() });
        self.asm.emit(Instr::Table { mask: mask as u32 });
        table.into_iter().for_each(|case| self.asm.emit(case));
        true
    }

    fn switch_on_guard(&mut self, clauses: &[&'a Candidate]) -> bool {
        let Some(Guard { operands, .. }) = clauses.iter().find_map(|clause| clause.guard) else {
            return false;
        };
        let (left, otherwise) = (Operand::register(operands.0), self.target(clauses.to_vec(), CHAIN).jump());
        self.asm.emit(match operands.1 {
            Bound::Argument(right) => Instr::SwitchOrder { left, right: Operand::register(right), otherwise },
            Bound::Int(right) => Instr::SwitchOrderInt { left, right, otherwise },
        });
        for order in [Ordering::Less, Ordering::Equal, Ordering::Greater] {
            let may_pass = |clause: &&Candidate| match clause.guard {
                Some(guard) if guard.operands == operands => guard.orders.contains(order),
                _ => true,
            };
            let target = self.target(clauses.iter().copied().filter(may_pass).collect(), CHAIN).jump();
            self.asm.emit(Instr::Jump { target });
        }
        true
    }
}
