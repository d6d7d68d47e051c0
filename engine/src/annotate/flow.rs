//! Abstract interpretation: what is known before each goal of each conjunction, however its clause is called.
//!
//! A predicate is analysed once for each pattern with which it is called, until no success pattern changes.

use super::goals::{Clause, Goal, Kind, Program};
use super::sharing::{State, variables_of};

/// Further patterns of one predicate count as unknown.
const MOST_VARIANTS: usize = 16;

struct Variant {
    /// `None` for the program's entries.
    predicate: Option<usize>,
    call: State,
    /// `None` until a clause is seen to succeed.
    success: Option<State>,
    callers: Vec<usize>,
    is_pending: bool,
}

/// The states before a conjunction's goals, as far as they are reached.
#[derive(Clone, Default)]
pub struct Reached {
    pub states: Vec<State>,
    round: usize,
}

struct Analysis<'a> {
    program: &'a Program,
    variants: Vec<Variant>,
    by_predicate: Vec<Vec<usize>>,
    pending: Vec<usize>,
    current: usize,
    conjunctions: Vec<Reached>,
    round: usize,
}

/// It starts from the query and the directives. The predicates that they do not reach are taken to be called with
/// anything that their modes allow, first those in `uncalled`; that adds nothing to what an earlier round has reached.
pub fn analyse(program: &Program, uncalled: &[usize]) -> Vec<Reached> {
    let entries = Variant {
        predicate: None,
        call: State::fresh(0),
        success: None,
        callers: Vec::new(),
        is_pending: true,
    };
    let mut analysis = Analysis {
        program,
        variants: vec![entries],
        by_predicate: vec![Vec::new(); program.predicates.len()],
        pending: vec![0],
        current: 0,
        conjunctions: vec![Reached::default(); program.conjunctions.len()],
        round: 0,
    };
    analysis.start_from(&[]);
    analysis.start_from(uncalled);
    (0..program.predicates.len()).for_each(|predicate| analysis.start_from(&[predicate]));
    analysis.conjunctions
}

impl Analysis<'_> {
    fn start_from(&mut self, predicates: &[usize]) {
        for &predicate in predicates {
            if self.by_predicate[predicate].is_empty() {
                self.variant(predicate, State::unknown(self.program.predicates[predicate].arity));
            }
        }
        while let Some(variant) = self.pending.pop() {
            self.update(variant);
        }
        self.round += 1;
    }

    fn variant(&mut self, predicate: usize, mut call: State) -> usize {
        let (definition, known) = (&self.program.predicates[predicate], &mut self.by_predicate[predicate]);
        let (ground, free) = definition.mode.unwrap_or_default();
        call.assume(ground, free);
        let find = |call: &State| known.iter().copied().find(|&variant| self.variants[variant].call == *call);
        if known.len() >= MOST_VARIANTS && find(&call).is_none() {
            call = State::unknown(definition.arity);
            call.assume(ground, free);
        }
        find(&call).unwrap_or_else(|| {
            let is_open = definition.obstacle.is_some() || definition.clauses.is_empty();
            let success = is_open.then(|| State::unknown(definition.arity));
            known.push(self.variants.len());
            self.pending.push(self.variants.len());
            self.variants.push(Variant {
                predicate: Some(predicate),
                call,
                success,
                callers: Vec::new(),
                is_pending: true,
            });
            self.variants.len() - 1
        })
    }

    fn update(&mut self, variant: usize) {
        (self.current, self.variants[variant].is_pending) = (variant, false);
        let Variant { predicate, ref call, .. } = self.variants[variant];
        let (program, call) = (self.program, call.clone());
        let mut has_changed = false;
        for Clause { head, body, variable_names, .. } in
            predicate.map_or(&program.entries, |predicate| &program.predicates[predicate].clauses)
        {
            let exit = self.after(body, State::entry(variable_names.len(), head, &call));
            has_changed |= join(&mut self.variants[variant].success, exit.map(|exit| exit.pattern(head)));
        }
        if has_changed {
            for caller in std::mem::take(&mut self.variants[variant].callers) {
                if !std::mem::replace(&mut self.variants[caller].is_pending, true) {
                    self.pending.push(caller);
                }
            }
        }
    }

    /// `None` if the goal is not known to succeed.
    fn after(&mut self, goal: &Goal, mut state: State) -> Option<State> {
        match &goal.kind {
            Kind::Call { predicate, arguments } => {
                let variant = self.variant(*predicate, state.pattern(arguments));
                let Variant { callers, success, .. } = &mut self.variants[variant];
                callers.extend((callers.last() != Some(&self.current)).then_some(self.current));
                state.succeed(arguments, success.as_ref()?);
            }
            Kind::Outside { behaviour, arguments, .. } => behaviour.apply(arguments, &mut state),
            Kind::Unify(left, right) => state.unify(*left, *right),
            Kind::Fail => return None,
            Kind::All(goals, conjunction) => {
                for (index, goal) in goals.iter().enumerate() {
                    conjunction.inspect(|&conjunction| self.note(conjunction, index, &state));
                    state = self.after(goal, state)?;
                }
            }
            Kind::Either(arms) => {
                let mut any = None;
                arms.iter().for_each(|arm| _ = join(&mut any, self.after(arm, state.clone())));
                return any;
            }
            Kind::Undone { goal, template, result } => {
                if self.after(goal, state.clone()).is_none_or(|inner| inner.is_ground(*template)) {
                    state.make_ground(*result);
                }
                state.mix(*result);
            }
            Kind::Map { goal, lists, closure } => {
                state.mix(*closure);
                let inner = self.after(goal, state.clone());
                for list in lists
                    .iter()
                    .filter(|list| inner.as_ref().is_none_or(|inner| inner.is_ground(list.variables)))
                {
                    state.make_ground(list.variables);
                }
                state.mix(variables_of(lists) | closure);
            }
        }
        Some(state)
    }

    fn note(&mut self, conjunction: usize, index: usize, state: &State) {
        let Reached { states, round } = &mut self.conjunctions[conjunction];
        if states.is_empty() {
            *round = self.round;
        }
        match states.get_mut(index) {
            Some(known) => _ = *round == self.round && known.join(state),
            None => states.push(state.clone()),
        }
    }
}

/// Returns whether `known` has changed.
fn join(known: &mut Option<State>, other: Option<State>) -> bool {
    match (known.as_mut(), other) {
        (_, None) => false,
        (Some(known), Some(other)) => known.join(&other),
        (None, other) => {
            *known = other;
            true
        }
    }
}
