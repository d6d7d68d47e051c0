//! Divides a conjunction into parallel branches, without moving any goal.
//!
//! A branch is a stretch of goals with a large one among them. Branches that are known to be independent are chosen
//! first, so that a run-time test never takes their place.

use std::ops::Range;

use super::character::Character;
use super::goals::Goal;
use super::sharing::{ANY, Set, State};

/// No group has more goals, which keeps the search linear in the length of a clause.
const MOST_GOALS: usize = 32;

/// Goals that run in parallel.
pub struct Group {
    pub branches: Vec<Range<usize>>,
    /// The variables that must be ground.
    pub ground: Set,
    /// The pairs of sets that must share no variable.
    pub apart: Vec<(Set, Set)>,
}

impl Group {
    pub fn goals(&self) -> Range<usize> {
        self.branches[0].start..self.branches[self.branches.len() - 1].end
    }

    pub fn is_conditional(&self) -> bool {
        self.ground != 0 || !self.apart.is_empty()
    }
}

pub struct Conjunction<'a> {
    pub goals: &'a [Goal],
    pub characters: Vec<Character>,
    /// Before each goal that is ever reached.
    pub states: &'a [State],
    pub may_test: bool,
}

impl Conjunction<'_> {
    /// A group comes before those within its branches.
    pub fn groups(&self) -> Vec<Group> {
        let mut groups = Vec::new();
        self.divide(0..self.states.len(), &mut groups);
        groups
    }

    pub fn is_large(&self, goal: usize) -> bool {
        self.characters[goal].is_large()
    }

    pub fn is_barrier(&self, goal: usize) -> bool {
        self.goals[goal].cuts || self.characters[goal].obstacle.is_some()
    }

    pub fn variables(&self, goals: Range<usize>) -> Set {
        self.goals[goals].iter().fold(0, |all, goal| all | goal.variables)
    }

    /// The large goals that could be in one group, if it begins at the first of `goals`.
    fn candidates(&self, goals: Range<usize>) -> Vec<usize> {
        let reach = if self.is_large(goals.start) { MOST_GOALS } else { 0 };
        goals
            .take(reach)
            .take_while(|&goal| !self.is_barrier(goal))
            .filter(|&goal| self.is_large(goal))
            .collect()
    }

    fn divide(&self, goals: Range<usize>, groups: &mut Vec<Group>) {
        let (mut undivided, mut first) = (goals.start, goals.start);
        while first < goals.end {
            let mut lasts = self.candidates(first..goals.end).into_iter().rev();
            let Some(branches) = lasts.find_map(|last| self.independent_branches(first..last + 1)) else {
                first += 1;
                continue;
            };
            self.divide_with_tests(undivided..first, groups);
            groups.push(Group { branches: branches.clone(), ground: 0, apart: Vec::new() });
            for branch in branches {
                (undivided, first) = (branch.end, branch.end);
                self.divide(branch, groups);
            }
        }
        self.divide_with_tests(undivided..goals.end, groups);
    }

    /// Small goals join the branch to their right, whose arguments they usually prepare.
    fn independent_branches(&self, goals: Range<usize>) -> Option<Vec<Range<usize>>> {
        let (state, mut start, mut branches) = (&self.states[goals.start], goals.start, Vec::new());
        for next in goals.start + 1..goals.end {
            if (start..next).any(|goal| self.is_large(goal))
                && state.reach(self.variables(start..next)) & self.variables(next..goals.end) == 0
            {
                branches.push(std::mem::replace(&mut start, next)..next);
            }
        }
        branches.push(start..goals.end);
        (branches.len() > 1).then_some(branches)
    }

    fn divide_with_tests(&self, goals: Range<usize>, groups: &mut Vec<Group>) {
        let mut first = goals.start;
        while first < goals.end && self.may_test {
            let state = &self.states[first];
            let mut branches: Vec<Range<usize>> = std::iter::once(first..first + 1).collect();
            for large in self.candidates(first..goals.end).into_iter().skip(1) {
                // No test can succeed if a free variable is on both sides.
                let could_begin = |&start: &usize| {
                    self.variables(first..start) & self.variables(start..large + 1) & (state.free | ANY) == 0
                };
                let last = branches.len() - 1;
                let Some(start) = (branches[last].end..=large).find(could_begin) else { break };
                branches[last].end = start;
                branches.push(start..large + 1);
            }
            match self.with_tests(state, branches) {
                Some(group) => {
                    first = group.goals().end;
                    groups.push(group);
                }
                None => first += 1,
            }
        }
    }

    fn with_tests(&self, state: &State, branches: Vec<Range<usize>>) -> Option<Group> {
        let open: Vec<Set> =
            branches.iter().map(|branch| self.variables(branch.clone()) & !state.ground).collect();
        let later = |index: usize| open[index + 1..].iter().fold(0, |all, variables| all | variables);
        let ground = (0..open.len()).fold(0, |all, index| all | open[index] & later(index));
        let sides = (0..open.len()).map(|index| (open[index] & !ground, later(index) & !ground));
        let apart: Vec<(Set, Set)> = sides
            .map(|(left, right)| (left & state.reach(right), right & state.reach(left)))
            .filter(|&(left, _)| left != 0)
            .collect();
        let tested = apart.iter().fold(ground, |all, (left, right)| all | left | right);
        (branches.len() > 1 && tested & ANY == 0).then_some(Group { branches, ground, apart })
    }
}
