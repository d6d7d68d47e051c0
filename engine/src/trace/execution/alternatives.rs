//! The or-parallel part of the execution graph: a choice point is a fork without a join.

use smallvec::smallvec;

use super::{Activity, Builder, Tasks};
use crate::events::Id;
use crate::trace::records::{Checked, Record, unknown};
use crate::trace::tasks::{Observable, TaskId};

#[derive(Clone, Copy)]
pub struct Choice {
    /// The task that pushed it.
    task: TaskId,
    /// If not, its alternative follows all the branches that began after it.
    is_parallel: bool,
}

impl Builder {
    pub(super) fn choice(&mut self, record: &Record) -> Checked<()> {
        let (id, is_parallel) = (record.choice()?, record.parallel.unwrap_or(true));
        // A team that has yet to take its first alternative has no task.
        let Some((goal, task)) = self.running()? else { return Ok(()) };
        self.choices.insert(id, Choice { task, is_parallel });
        if is_parallel {
            self.begin(goal, Observable::StartGoal, smallvec![task])?;
        }
        Ok(())
    }

    pub(super) fn branch(&mut self, id: Id) -> Checked<()> {
        match (self.choices.remove(&id), self.agents[self.agent].goal) {
            (Some(choice), Some(goal)) => self.take_alternative(goal, choice),
            // Teams pass through copies of each other's choice points.
            _ if self.agents.len() > 1 => Ok(()),
            _ => Err(unknown("choice point", id)),
        }
    }

    /// Unless the trace says which choice point it is, the fork is where the team published it.
    pub(super) fn publish(&mut self, record: &Record) -> Checked<()> {
        let pushed = record.choice().ok().and_then(|id| self.choices.get(&id).copied());
        let choice = match pushed {
            Some(choice) => choice,
            None => {
                let (goal, newest) = (record.goal()?, self.graph.tasks.len() as TaskId - 1);
                let running = self.current(goal)?;
                // Several are published at once, and need only one fork.
                let task = match running.map(|task| (task, self.graph.predecessors.of(task as usize))) {
                    Some((task, &[before])) if self.graph.tasks[task as usize].length == 0 => before,
                    Some((task, _)) => {
                        self.begin(goal, Observable::StartGoal, smallvec![task]).map(|_| task)?
                    }
                    None => self.last_fork(goal)?.unwrap_or(newest),
                };
                Choice { task, is_parallel: true }
            }
        };
        self.nodes.insert(record.node()?, choice);
        Ok(())
    }

    /// The task after which a goal has been waiting for its parallel goals.
    fn last_fork(&mut self, goal: Id) -> Checked<Option<TaskId>> {
        let newest = self.goal(goal)?.conjunctions.last().copied();
        Ok(newest.and_then(|id| self.conjunctions.get(&id)?.fork.first().copied()))
    }

    /// A copy starts no task until it takes an alternative, so copying is a scheduling delay.
    pub(super) fn load(&mut self, goal: Id) {
        self.agents[self.agent].goal = Some(goal);
        if !self.goals.contains_key(&goal) {
            self.add_goal(goal, None, 0, Tasks::new());
        }
    }

    pub(super) fn take(&mut self, record: &Record) -> Checked<()> {
        let node = record.node()?;
        let choice = *self.nodes.get(&node).ok_or_else(|| unknown("node", node))?;
        self.take_alternative(record.goal()?, choice)?;
        if self.current(record.goal()?)?.is_none() {
            self.begin(record.goal()?, Observable::StartGoal, smallvec![choice.task])?;
        }
        Ok(())
    }

    /// A branch that has been suspended goes on from here when it is loaded again.
    pub(super) fn park(&mut self, goal: Id) -> Checked<()> {
        if let Activity::Running(last) = self.goal(goal)?.activity {
            self.leaves.push(last);
            self.goal(goal)?.activity = Activity::Answered(last);
        }
        self.agents[self.agent].goal.take_if(|running| *running == goal);
        Ok(())
    }

    fn take_alternative(&mut self, goal: Id, choice: Choice) -> Checked<()> {
        let failed = self.current(goal)?;
        let reentered = std::mem::take(&mut self.goal(goal)?.reentered);
        if choice.is_parallel {
            self.leaves.extend(failed);
            for id in reentered {
                self.conjunctions
                    .entry(id)
                    .and_modify(|conjunction| conjunction.fork = smallvec![choice.task]);
            }
            self.begin(goal, Observable::StartGoal, smallvec![choice.task])?;
        } else {
            let older = self.leaves.iter().rposition(|&leaf| leaf < choice.task).map_or(0, |index| index + 1);
            if older < self.leaves.len() {
                let awaited = self.leaves.drain(older..).chain(failed).collect();
                self.begin(goal, Observable::Join, awaited)?;
            }
        }
        Ok(())
    }
}
