//! Sequential tasks and the order between them, stored compactly.

use rustc_hash::FxHashMap;
use serde::Serialize;

pub type TaskId = u32;
pub type OriginId = u32;

/// A goal of the program, as far as the trace knows it.
#[derive(Clone, PartialEq, Eq, Debug, Serialize)]
pub struct Origin {
    pub text: String,
    /// Of the clause that has the conjunction, or 0.
    pub line: u32,
    pub slot: usize,
}

/// The node of the execution graph at which a task begins.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Observable {
    StartGoal,
    Join,
    Restart,
}

#[derive(Clone, Copy, Debug)]
pub struct Task {
    pub begins_at: Observable,
    pub agent: u32,
    pub origin: OriginId,
    pub start: u64,
    pub length: u64,
}

impl Task {
    pub fn finish(&self) -> u64 {
        self.start.saturating_add(self.length)
    }
}

/// A list of tasks for each task.
#[derive(Default)]
pub struct Adjacency {
    ends: Vec<u32>,
    tasks: Vec<TaskId>,
}

impl Adjacency {
    pub fn push(&mut self, tasks: &[TaskId]) {
        self.tasks.extend(tasks);
        self.ends.push(self.tasks.len() as u32);
    }

    pub fn of(&self, task: usize) -> &[TaskId] {
        let start = task.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.tasks[start as usize..self.ends[task] as usize]
    }

    /// Every edge turned round.
    pub fn reversed(&self) -> Adjacency {
        let mut ends = vec![0; self.ends.len()];
        self.tasks.iter().for_each(|&task| ends[task as usize] += 1);
        // Each list fills from its start, so that its cursor stops at its end.
        let mut total = 0;
        ends.iter_mut().for_each(|end| total += std::mem::replace(end, total));
        let mut tasks = vec![0; self.tasks.len()];
        for from in 0..self.ends.len() {
            for &to in self.of(from) {
                tasks[ends[to as usize] as usize] = from as TaskId;
                ends[to as usize] += 1;
            }
        }
        Adjacency { ends, tasks }
    }
}

#[derive(Default)]
pub struct Origins {
    pub all: Vec<Origin>,
    by_text: FxHashMap<String, FxHashMap<(u32, usize), OriginId>>,
}

impl Origins {
    pub fn intern(&mut self, text: &str, line: u32, slot: usize) -> OriginId {
        if let Some(&known) = self.by_text.get(text).and_then(|places| places.get(&(line, slot))) {
            return known;
        }
        let id = self.all.len() as OriginId;
        self.all.push(Origin { text: text.into(), line, slot });
        self.by_text.entry(text.into()).or_default().insert((line, slot), id);
        id
    }
}
