//! Which variables are still needed after each goal.

use super::ir::{Clause, Entry, Goal, Step, VarSet};

/// Fills in the live sets, and returns the variables that may have to survive a call or a choice point.
pub fn annotate(clause: &mut Clause) -> VarSet {
    let mut permanent = VarSet::with_capacity(clause.variables);
    clause.live_after_head = sequence(&mut clause.body, permanent.clone(), &mut permanent);
    permanent
}

/// Turns what is live after `steps` into what is live before them.
fn sequence(steps: &mut [Step], mut live: VarSet, permanent: &mut VarSet) -> VarSet {
    for step in steps.iter_mut().rev() {
        step.live_after = live.clone();
        match &mut step.goal {
            Goal::Branch(arms) => {
                for arm in arms.iter_mut().rev() {
                    arm.live_otherwise = live.clone();
                    let mut after_condition = sequence(&mut arm.body, step.live_after.clone(), permanent);
                    after_condition.union_with(&live);
                    if let Entry::Choice(level) = arm.entry {
                        permanent.union_with(&live);
                        permanent.extend(level);
                    }
                    live = sequence(&mut arm.condition, after_condition, permanent);
                }
            }
            Goal::Parallel(conjunction) => {
                sequence(&mut conjunction.unframed, live.clone(), permanent);
                live.extend(conjunction.variables.iter().map(|variable| variable.0));
                permanent.union_with(&live);
                for goal in &mut conjunction.framed {
                    sequence(goal, live.clone(), permanent);
                }
            }
            goal => {
                if matches!(goal, Goal::Call(..)) {
                    permanent.union_with(&live);
                }
                goal.each_var(&mut |var| live.insert(var));
            }
        }
    }
    live
}
