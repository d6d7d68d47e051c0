//! The job graph: the execution graph without the run's own scheduling.

use serde::Deserialize;

use super::execution::ExecutionGraph;
use super::tasks::{Adjacency, Observable, Task};
use super::{Header, Level, TraceError};

/// Keeps the sum of all delays below 2^62 for any trace that fits in memory.
const LONGEST_DELAY: u64 = 1 << 32;

/// Scheduling delays, in the trace's unit. They occupy a processor, but do not count as work.
#[derive(Clone, Copy, Default, Debug, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Delays {
    /// Before a task that starts a parallel goal or an alternative.
    pub fork_delay: u64,
    /// Before a task that goes on after a join.
    pub join_delay: u64,
    /// At both, the time that the recorded run took once the task was ready and its agent free.
    pub recorded_delays: bool,
}

pub struct JobGraph {
    pub(super) execution: ExecutionGraph,
    pub(super) successors: Adjacency,
    /// With the delays.
    pub(super) lengths: Vec<u64>,
    /// When each task starts if it never waits for a processor.
    pub(super) earliest: Vec<u64>,
}

impl JobGraph {
    pub fn read(trace: &[u8], delays: Delays) -> Result<JobGraph, TraceError> {
        let execution = ExecutionGraph::read(trace)?;
        let successors = execution.predecessors.reversed();
        let lengths = lengths(&execution, delays);
        let mut graph = JobGraph { execution, successors, lengths, earliest: Vec::new() };
        for task in 0..graph.len() {
            let start = graph.ready_time(task, &graph.earliest);
            graph.earliest.push(start);
        }
        Ok(graph)
    }

    /// A trace of shared goals shows what the agents did, but not what else they could have done.
    pub(super) fn require_every_fork(&self) -> Result<(), TraceError> {
        if self.header().level != Level::Shared {
            return Ok(());
        }
        Err(TraceError::at(
            1,
            "The trace has only the goals that were shared. Record it at the level \"tasks\"",
        ))
    }

    pub fn header(&self) -> &Header {
        &self.execution.header
    }

    pub(super) fn len(&self) -> usize {
        self.lengths.len()
    }

    pub(super) fn predecessors(&self, task: usize) -> impl Iterator<Item = usize> {
        self.execution.predecessors.of(task).iter().map(|&before| before as usize)
    }

    pub(super) fn finish(&self, task: usize, starts: &[u64]) -> u64 {
        starts[task].saturating_add(self.lengths[task])
    }

    /// When the last of the task's predecessors finishes.
    pub(super) fn ready_time(&self, task: usize, starts: &[u64]) -> u64 {
        self.predecessors(task).map(|before| self.finish(before, starts)).max().unwrap_or(0)
    }

    /// The sequential time.
    pub(super) fn work(&self) -> u64 {
        self.execution.tasks.iter().map(|task| task.length).sum()
    }

    /// For each task, whether it lies on the critical path.
    pub(super) fn critical_path(&self) -> Vec<bool> {
        let finish = |&task: &usize| self.finish(task, &self.earliest);
        let mut is_critical = vec![false; self.len()];
        let mut next = (0..self.len()).max_by_key(finish);
        while let Some(task) = next {
            is_critical[task] = true;
            next = self.predecessors(task).max_by_key(finish);
        }
        is_critical
    }
}

fn lengths(execution: &ExecutionGraph, delays: Delays) -> Vec<u64> {
    let mut free_since = vec![0; execution.header.agents];
    let with_delay = |(id, task): (usize, &Task)| {
        let finishes =
            execution.predecessors.of(id).iter().map(|&before| execution.tasks[before as usize].finish());
        let could_start = finishes.fold(free_since[task.agent as usize], u64::max);
        free_since[task.agent as usize] = task.finish().max(free_since[task.agent as usize]);
        let recorded = if delays.recorded_delays { task.start.saturating_sub(could_start) } else { 0 };
        let delay = match task.begins_at {
            Observable::StartGoal => delays.fork_delay.saturating_add(recorded),
            Observable::Join => delays.join_delay.saturating_add(recorded),
            Observable::Restart => 0,
        };
        task.length + delay.min(LONGEST_DELAY)
    };
    execution.tasks.iter().enumerate().map(with_delay).collect()
}
