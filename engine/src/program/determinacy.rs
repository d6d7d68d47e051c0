//! Whether a goal has at most one answer, for backtracking families.
//!
//! It assumes that programs are well moded: a bound argument is ground, and a goal that succeeds grounds its
//! variables. A goal that proves this wrong just leaves its family, so no answer depends on the verdict.

use rustc_hash::{FxHashMap, FxHashSet};

use super::exclusion::Demands;
use super::{Kind, Namespace, Predicate, Program};
use crate::code::{Instr, Pinned};
use crate::compiler::Source;
use crate::terms::{CELL, Cell, Tag, Terms, atoms};

/// Clauses are compared in pairs.
const MOST_CLAUSES: usize = 128;
/// Bounds the walk over a goal, which may be cyclic.
const MOST_GOALS: usize = 4096;

/// A predicate's number, and a bit for each argument that is bound.
type Call = (usize, u64);
pub type Verdicts = FxHashMap<Call, bool>;

impl Program {
    /// A cell for whose offset `is_open` holds counts as unbound.
    pub fn is_deterministic(&self, terms: Terms, goal: Cell, is_open: &dyn Fn(usize) -> bool) -> bool {
        let mut calls = Vec::new();
        let mut body = Body { program: self, namespace: Namespace::USER, terms, is_open, calls: &mut calls };
        body.may_be_deterministic(goal, FxHashSet::default())
            && self.with_analysis(|analysis| {
                calls.iter().all(|&call| self.judge(call, &mut analysis.deterministic))
            })
    }

    /// A call is deterministic unless one that it depends on is not by itself.
    fn judge(&self, call: Call, verdicts: &mut Verdicts) -> bool {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![call]);
        while let Some(next) = pending.pop() {
            let holds = match verdicts.get(&next) {
                Some(&known) => known,
                None => {
                    !seen.insert(next) || self.has_one_clause_for(self.numbered(next.0), next.1, &mut pending)
                }
            };
            if !holds {
                verdicts.extend([(next, false), (call, false)]);
                return false;
            }
        }
        verdicts.extend(seen.into_iter().map(|call| (call, true)));
        true
    }

    /// Adds to `calls` those that must be deterministic too.
    fn has_one_clause_for(&self, predicate: &Predicate, bound: u64, calls: &mut Vec<Call>) -> bool {
        let (clauses, single_sided): (Vec<Pinned<Source>>, _) = {
            let definition = predicate.definition();
            match definition.kind {
                Kind::Primitive => {
                    return matches!(predicate.primitive.get(), Some([Instr::Native { .. }, _]));
                }
                Kind::Static if definition.clauses.len() <= MOST_CLAUSES => {}
                _ => return false,
            }
            (
                definition.clauses.iter().map(|clause| Pinned::new(&clause.source)).collect(),
                definition.single_sided,
            )
        };
        let demands: Vec<Demands> = clauses.iter().map(|clause| Demands::of(clause, bound)).collect();
        clauses.iter().enumerate().all(|(index, clause)| {
            let terms = clause.term.terms();
            let args = terms
                .callable(clause.head)
                .into_iter()
                .flat_map(|head| terms.args(head).enumerate().take(64));
            let inputs =
                args.filter(|(index, _)| bound >> index & 1 == 1).flat_map(|(_, arg)| terms.variables(arg));
            let commits = single_sided || terms.items(clause.body).contains(&atoms::CUT.into());
            let mut body =
                Body { program: self, namespace: predicate.namespace, terms, is_open: &|_| false, calls };
            (commits || demands[index + 1..].iter().all(|later| demands[index].excludes(later)))
                && body.may_be_deterministic(clause.body, inputs.collect())
        })
    }
}

struct Body<'a> {
    program: &'a Program,
    namespace: Namespace,
    terms: Terms<'a>,
    is_open: &'a dyn Fn(usize) -> bool,
    calls: &'a mut Vec<Call>,
}

impl Body<'_> {
    /// Whether it is if the calls that this notes are. `known` has the variables that are bound at its start.
    fn may_be_deterministic(&mut self, body: Cell, known: FxHashSet<Cell>) -> bool {
        let (terms, mut goals_left) = (self.terms, MOST_GOALS);
        let mut paths = vec![(body, known)];
        while let Some((first, mut known)) = paths.pop() {
            let mut pending = vec![first];
            // A cut forgives what came before it.
            let (calls_before, mut holds) = (self.calls.len(), true);
            while let Some(goal) = pending.pop() {
                goals_left -= 1;
                let Some(callable) = terms.callable(goal).filter(|_| goals_left > 0) else { return false };
                let arg = |index| terms.arg(callable, index);
                match (callable.name().text(), callable.arity()) {
                    ("," | "&", 2) => {
                        pending.extend([arg(1), arg(0)]);
                        continue;
                    }
                    ("$shown_as", 2) | ("$traced", 3) | ("call", 1) => {
                        pending.push(arg(0));
                        continue;
                    }
                    ("!", 0) => {
                        self.calls.truncate(calls_before);
                        holds = true;
                    }
                    ("->" | "=>", 2) => {
                        pending.push(arg(1));
                        self.learn(arg(0), &mut known);
                        continue;
                    }
                    (";", 2) if terms.matching::<2>(arg(0), atoms::ARROW).is_some() => {
                        paths.push((arg(1), known.clone()));
                        pending.push(arg(0));
                        continue;
                    }
                    (";" | "|" | "*->" | ":", 2) => holds = false,
                    ("\\+" | "once" | "ignore", 1) | ("&!" | "forall", 2) | ("findall", 3) => {}
                    _ => {
                        let is_bound = |index: usize| self.is_bound(callable.args + index * CELL, &known);
                        let bound = (0..callable.arity().min(64))
                            .filter(|&index| is_bound(index))
                            .map(|index| 1 << index);
                        let callee =
                            self.program.resolve(self.program.predicate(self.namespace, callable.functor));
                        self.calls.push((callee.procedure.id, bound.sum()));
                    }
                }
                if !pending.is_empty() {
                    self.learn(goal, &mut known);
                }
            }
            if !holds {
                return false;
            }
        }
        true
    }

    fn is_bound(&self, mut offset: usize, known: &FxHashSet<Cell>) -> bool {
        loop {
            let (variable, stored) = (Cell::reference(offset), self.terms.at(offset));
            if stored == variable || stored.is(Tag::Attributed) || (self.is_open)(offset) {
                return known.contains(&variable);
            } else if !stored.is(Tag::Ref) {
                return true;
            }
            offset = stored.offset();
        }
    }

    fn learn(&self, goal: Cell, known: &mut FxHashSet<Cell>) {
        // On the heap a goal's arguments may be huge; a variable deep inside them is seldom an input later.
        let terms = self.terms;
        let mut level: Vec<Cell> = vec![goal];
        for _ in 0..4 {
            let compounds = level.iter().filter_map(|&term| terms.compound(term));
            level = compounds.flat_map(|compound| terms.args(compound)).take(MOST_CLAUSES).collect();
            known.extend(level.iter().filter(|&&term| terms.is_var(term)));
        }
    }
}
