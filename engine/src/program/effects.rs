//! Which goals have effects.
//!
//! A goal has effects if it can reach a built-in that has, an undefined predicate, a goal that is not known yet,
//! or a dynamic predicate that the query may change. Library predicates are trusted to call only the arguments
//! that their `meta_predicate` declarations name. Nothing is analysed until a conjunction needs it.

use std::sync::atomic::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};

use super::scanner::{Changes, Scanner, Summary};
use super::{Confinement, Kind, Namespace, Predicate, Program};
use crate::sync::lock;
use crate::terms::{Cell, Functor, TermBuf, Terms};

#[derive(Default)]
pub struct Analysis {
    query: Option<(TermBuf, Cell)>,
    epoch: u64,
    changes: Option<Changes>,
    confinement: Option<Confinement>,
    pub(super) deterministic: super::determinacy::Verdicts,
    summaries: FxHashMap<usize, Summary>,
    pure: FxHashMap<usize, bool>,
}

impl Program {
    pub fn begin_query(&self, term: TermBuf, goal: Cell) {
        self.query.fetch_add(1, Ordering::AcqRel);
        *lock(&self.analysis) =
            Analysis { query: Some((term, goal)), epoch: self.epoch(), ..Analysis::default() };
    }

    pub(super) fn with_analysis<T>(&self, ask: impl FnOnce(&mut Analysis) -> T) -> T {
        let mut analysis = lock(&self.analysis);
        if analysis.epoch != self.epoch() {
            // What the query may change allows for every change that it has made.
            analysis.epoch = self.epoch();
            analysis.confinement = None;
            analysis.deterministic.clear();
            analysis.summaries.clear();
            analysis.pure.clear();
        }
        ask(&mut analysis)
    }

    /// Whether the query leaves the dynamic `predicate` as it is, so that any agent may read it at any time.
    pub fn is_stable(&self, predicate: &Predicate) -> bool {
        let query = self.query_number();
        if predicate.stable_in_query.load(Ordering::Relaxed) != query {
            if self.with_analysis(|analysis| analysis.may_change(self, Some(predicate.functor()))) {
                return false;
            }
            predicate.stable_in_query.store(query, Ordering::Relaxed);
        }
        true
    }

    pub fn confinement(&self) -> Confinement {
        self.with_analysis(|Analysis { confinement, query, .. }| {
            *confinement.get_or_insert_with(|| self.find_confinement(query.as_ref().map(|query| &query.0)))
        })
    }

    /// Whether `goal` has no effects. A cell for whose offset `is_open` holds counts as unbound.
    pub fn is_pure(&self, terms: Terms, goal: Cell, is_open: &dyn Fn(usize) -> bool) -> bool {
        let mut summary = Summary::default();
        Scanner { program: self, namespace: Namespace::USER, terms, is_open, summary: &mut summary }
            .scan(goal);
        self.with_analysis(|analysis| {
            analysis.is_harmless(self, summary.has_effects, summary.reads_any)
                && summary.calls.iter().all(|&id| analysis.is_pure(self, id))
        })
    }
}

impl Analysis {
    fn summary(&mut self, program: &Program, id: usize) -> &Summary {
        self.summaries.entry(id).or_insert_with(|| {
            let predicate = program.numbered(id);
            let mut summary = Summary::default();
            let rules: Vec<_> = {
                let definition = predicate.definition();
                summary.has_effects = definition.has_effects || definition.kind == Kind::Undefined;
                summary.changes.any = definition.has_effects && definition.kind == Kind::Static;
                let rules = definition.clauses.iter().filter(|clause| !clause.is_fact());
                rules.map(crate::code::Pinned::new).collect()
            };
            for rule in rules {
                let (namespace, terms) = (predicate.namespace, rule.source.term.terms());
                Scanner { program, namespace, terms, is_open: &|_| false, summary: &mut summary }
                    .scan(rule.source.body);
            }
            summary
        })
    }

    fn reachable(&mut self, program: &Program, roots: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let mut seen: FxHashSet<usize> = roots.into_iter().collect();
        let mut found: Vec<usize> = seen.iter().copied().collect();
        let mut next = 0;
        while let Some(&id) = found.get(next) {
            found.extend(self.summary(program, id).calls.iter().filter(|&&callee| seen.insert(callee)));
            next += 1;
        }
        found
    }

    /// With `None`, whether the query may change any predicate at all.
    fn may_change(&mut self, program: &Program, functor: Option<Functor>) -> bool {
        if self.changes.is_none() {
            let mut summary = Summary::default();
            match &self.query {
                Some((query, goal)) => {
                    let (namespace, terms) = (Namespace::USER, query.terms());
                    Scanner { program, namespace, terms, is_open: &|_| false, summary: &mut summary }
                        .scan(*goal);
                }
                None => summary.changes.any = true,
            }
            for id in self.reachable(program, summary.calls) {
                let changes = &self.summary(program, id).changes;
                summary.changes.any |= changes.any;
                summary.changes.some.extend(&changes.some);
            }
            self.changes = Some(summary.changes);
        }
        self.changes.as_ref().is_some_and(|changes| {
            changes.any || functor.map_or(!changes.some.is_empty(), |functor| changes.some.contains(&functor))
        })
    }

    fn is_harmless(&mut self, program: &Program, has_effects: bool, reads_any: bool) -> bool {
        !(has_effects || reads_any && self.may_change(program, None))
    }

    fn is_pure(&mut self, program: &Program, id: usize) -> bool {
        if let Some(&known) = self.pure.get(&id) {
            return known;
        }
        let reachable = self.reachable(program, [id]);
        let pure = reachable.iter().all(|&id| {
            let &Summary { has_effects, reads_any, .. } = self.summary(program, id);
            let predicate = program.numbered(id);
            let is_dynamic = predicate.definition().kind == Kind::Dynamic;
            self.is_harmless(program, has_effects, reads_any)
                && !(is_dynamic && self.may_change(program, Some(predicate.functor())))
        });
        if pure {
            self.pure.extend(reachable.into_iter().map(|id| (id, true)));
        }
        self.pure.insert(id, pure);
        pure
    }
}
