//! Which goals are worth running in parallel, and which must stay in their place.

use super::goals::{Goal, Kind, Obstacle, Program};

/// A goal that can make this many calls, or that recurses, is large.
const LARGE: u32 = 100;

#[derive(Clone, Copy, Default)]
pub struct Character {
    calls: u32,
    pub obstacle: Option<Obstacle>,
}

impl Character {
    pub fn is_large(self) -> bool {
        self.calls >= LARGE
    }
}

pub struct Characters {
    predicates: Vec<Character>,
    /// The predicates that no other one calls.
    pub uncalled: Vec<usize>,
}

impl Characters {
    pub fn new(program: &Program) -> Characters {
        let count = program.predicates.len();
        let (mut callers, mut unmeasured_calls) = (vec![Vec::new(); count], vec![0; count]);
        for (caller, predicate) in program.predicates.iter().enumerate() {
            for clause in &predicate.clauses {
                clause.body.walk(&mut |goal| {
                    if let Kind::Call { predicate, .. } = goal.kind {
                        callers[predicate].push(caller);
                        unmeasured_calls[caller] += 1;
                    }
                });
            }
        }
        let uncalled = (0..count).filter(|&own| callers[own].iter().all(|&caller| caller == own)).collect();
        let mut characters =
            Characters { predicates: vec![Character { calls: LARGE, obstacle: None }; count], uncalled };

        // Callees first. What is never measured leads to a recursion, and stays large.
        let mut ready: Vec<usize> = (0..count).filter(|&own| unmeasured_calls[own] == 0).collect();
        while let Some(own) = ready.pop() {
            let clauses = program.predicates[own].clauses.iter();
            characters.predicates[own].calls =
                clauses.fold(0, |sum: u32, clause| sum.saturating_add(characters.of(&clause.body).calls));
            for &caller in &callers[own] {
                unmeasured_calls[caller] -= 1;
                ready.extend((unmeasured_calls[caller] == 0).then_some(caller));
            }
        }

        for (own, predicate) in program.predicates.iter().enumerate() {
            let in_clauses =
                || predicate.clauses.iter().find_map(|clause| characters.of(&clause.body).obstacle);
            let Some(obstacle) = predicate.obstacle.or_else(in_clauses) else { continue };
            let mut hindered = vec![own];
            while let Some(next) = hindered.pop() {
                if characters.predicates[next].obstacle.is_none() {
                    characters.predicates[next].obstacle = Some(obstacle);
                    hindered.extend(&callers[next]);
                }
            }
        }
        characters
    }

    pub fn of(&self, goal: &Goal) -> Character {
        let mut total = Character::default();
        goal.walk(&mut |part| {
            let Character { calls, obstacle } = match part.kind {
                Kind::Call { predicate, .. } => {
                    let callee = self.predicates[predicate];
                    Character { calls: callee.calls.saturating_add(1), ..callee }
                }
                Kind::Outside { obstacle, .. } => {
                    Character { calls: u32::from(part.functor.is_some()), obstacle }
                }
                _ => Character::default(),
            };
            total.calls = total.calls.saturating_add(if part.is_long { LARGE } else { calls });
            total.obstacle = total.obstacle.or(obstacle);
        });
        total
    }
}
