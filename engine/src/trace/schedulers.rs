//! Placing the tasks of a job graph on processors.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use super::format::write_end;
use super::tasks::TaskId;
use super::{Header, JobGraph, Level, Origin, TraceError, write_lines};

pub const MAX_PROCESSORS: usize = 1 << 22;

#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Scheduler {
    /// Every task starts as soon as it can, on as many processors as that takes.
    Maximum,
    /// Level by level, knowing the whole graph.
    Subsets,
    /// As &-Prolog does: a processor prefers the work that it has made, and otherwise steals.
    Andp,
    /// As the run had them.
    Recorded,
}

/// When and where each task runs.
pub struct Schedule<'a> {
    graph: &'a JobGraph,
    scheduler: Scheduler,
    starts: Vec<u64>,
    placed_on: Vec<u32>,
    /// Those that it was given; for `Maximum`, those that it needs.
    pub(super) processors: usize,
}

/// A line of a schedule's trace.
#[derive(Serialize)]
pub(super) struct TaskRecord<'a> {
    pub time: u64,
    pub agent: u32,
    kind: &'static str,
    pub task: usize,
    pub length: u64,
    pub follows: &'a [TaskId],
    #[serde(flatten)]
    pub origin: &'a Origin,
    pub critical: bool,
}

/// The earliest comes out first.
type Agenda = BinaryHeap<Reverse<(u64, u32)>>;

impl JobGraph {
    pub fn schedule(&self, scheduler: Scheduler, processors: usize) -> Result<Schedule<'_>, TraceError> {
        if scheduler != Scheduler::Recorded {
            self.require_every_fork()?;
        }
        Ok(self.place_tasks(scheduler, processors))
    }

    pub(super) fn place_tasks(&self, scheduler: Scheduler, processors: usize) -> Schedule<'_> {
        let processors = processors.clamp(1, MAX_PROCESSORS);
        let (starts, placed_on) = (vec![0; self.len()], vec![0; self.len()]);
        let mut schedule = Schedule { graph: self, scheduler, starts, placed_on, processors };
        match scheduler {
            Scheduler::Maximum => schedule.maximum(),
            Scheduler::Subsets => schedule.subsets(&self.by_level()),
            Scheduler::Andp => schedule.andp(),
            Scheduler::Recorded => {
                let tasks = self.execution.tasks.iter();
                (schedule.starts, schedule.placed_on) = tasks.map(|task| (task.start, task.agent)).unzip();
                schedule.processors = self.header().agents;
            }
        }
        schedule
    }

    /// The subsets in order. A task belongs to the one after the last that has a predecessor of it.
    fn by_level(&self) -> Vec<TaskId> {
        let mut levels: Vec<u32> = Vec::with_capacity(self.len());
        for task in 0..self.len() {
            levels.push(self.predecessors(task).map(|before| levels[before] + 1).max().unwrap_or(0));
        }
        let mut places = vec![0; self.len() + 1];
        levels.iter().for_each(|&level| places[level as usize + 1] += 1);
        (1..places.len()).for_each(|level| places[level] += places[level - 1]);
        let mut order = vec![0; self.len()];
        for (task, level) in levels.into_iter().enumerate() {
            order[places[level as usize]] = task as TaskId;
            places[level as usize] += 1;
        }
        order
    }
}

impl Schedule<'_> {
    /// Returns when the task finishes.
    fn place(&mut self, task: usize, start: u64, processor: u32) -> u64 {
        (self.starts[task], self.placed_on[task]) = (start, processor);
        self.graph.finish(task, &self.starts)
    }

    /// Intervals are half-open, so a task without length needs no processor of its own.
    fn maximum(&mut self) {
        let graph = self.graph;
        self.starts.clone_from(&graph.earliest);
        let mut order: Vec<(u64, u32)> = graph.earliest.iter().copied().zip(0..).collect();
        order.sort_unstable();
        let (mut busy, mut idle, mut used) = (Agenda::new(), Agenda::new(), 0);
        for (start, task) in order.into_iter().filter(|&(_, task)| graph.lengths[task as usize] > 0) {
            while let Some(&Reverse((finish, processor))) = busy.peek()
                && finish <= start
            {
                busy.pop();
                idle.push(Reverse((0, processor)));
            }
            let processor = idle.pop().map_or(used, |Reverse((_, processor))| processor);
            used = used.max(processor + 1);
            busy.push(Reverse((self.place(task as usize, start, processor), processor)));
        }
        self.processors = used.max(1) as usize;
    }

    /// Of the processors that are free in time, a task takes the one that was busy last, which wastes least.
    fn subsets(&mut self, order: &[TaskId]) {
        // Those in use, by the time from which they are free.
        let mut free_from: Vec<(u64, u32)> = Vec::new();
        for &task in order {
            let ready = self.graph.ready_time(task as usize, &self.starts);
            let (index, (free, processor)) = match free_from.partition_point(|&(free, _)| free <= ready) {
                0 if free_from.len() < self.processors => {
                    free_from.insert(0, (0, free_from.len() as u32));
                    (0, free_from[0])
                }
                in_time => (in_time.saturating_sub(1), free_from[in_time.saturating_sub(1)]),
            };
            let finish = self.place(task as usize, ready.max(free), processor);
            let later = free_from.partition_point(|&(free, _)| free <= finish);
            free_from.copy_within(index + 1..later, index);
            free_from[later - 1] = (finish, processor);
        }
    }

    /// Each list of work is a stack. A task is released when all its predecessors have finished.
    fn andp(&mut self) {
        let graph = self.graph;
        let processors = self.processors.min(graph.len()).max(1);
        let mut awaited: Vec<u32> =
            (0..graph.len()).map(|task| graph.predecessors(task).count() as u32).collect();
        let mut stacks: Vec<Vec<TaskId>> = vec![Vec::new(); processors];
        stacks[0] = (0..graph.len() as TaskId).rev().filter(|&task| awaited[task as usize] == 0).collect();
        let mut running: Vec<(u64, TaskId)> = vec![(0, 0); processors];
        // Those whose stacks hold work, in no order.
        let mut stocked: Vec<u32> = Vec::new();
        let mut idle: Agenda = (1..processors as u32).map(|processor| Reverse((0, processor))).collect();
        let (mut busy, mut just_free, mut now) = (Agenda::new(), vec![0], 0);
        loop {
            let mut run = |processor: u32, task: TaskId, running: &mut [(u64, TaskId)]| {
                let finish = self.place(task as usize, now, processor);
                running[processor as usize] = (finish, task);
                busy.push(Reverse((finish, processor)));
            };
            for processor in just_free.drain(..) {
                stocked.retain(|&other| other != processor);
                match stacks[processor as usize].pop() {
                    Some(task) => run(processor, task, &mut running),
                    None => idle.push(Reverse((0, processor))),
                }
                stocked.extend((!stacks[processor as usize].is_empty()).then_some(processor));
            }
            while !idle.is_empty()
                && let Some(victim) = stocked.iter().copied().min_by_key(|&p| (running[p as usize].0, p))
                && let Some(Reverse((_, thief))) = idle.pop()
                && let Some(task) = stacks[victim as usize].pop()
            {
                run(thief, task, &mut running);
                stocked.retain(|&other| !stacks[other as usize].is_empty());
            }
            let Some(&Reverse((next, _))) = busy.peek() else { return };
            now = next;
            while let Some(&Reverse((finish, processor))) = busy.peek()
                && finish == now
            {
                busy.pop();
                just_free.push(processor);
                for &after in graph.successors.of(running[processor as usize].1 as usize).iter().rev() {
                    awaited[after as usize] -= 1;
                    stacks[processor as usize].extend((awaited[after as usize] == 0).then_some(after));
                }
            }
        }
    }

    pub(super) fn makespan(&self) -> u64 {
        let finish = |task| self.length(task).saturating_add(self.starts[task]);
        (0..self.graph.len()).map(finish).max().unwrap_or(0)
    }

    fn length(&self, task: usize) -> u64 {
        match self.scheduler {
            Scheduler::Recorded => self.graph.execution.tasks[task].length,
            _ => self.graph.lengths[task],
        }
    }

    pub(super) fn processors_used(&self) -> usize {
        self.placed_on.iter().max().map_or(0, |&last| last as usize + 1)
    }

    pub(super) fn header(&self) -> Header {
        let mut header = self.graph.header().clone();
        (header.agents, header.level, header.scheduler) =
            (self.processors, Level::Schedule, Some(self.scheduler));
        header
    }

    pub(super) fn records(&self) -> impl Iterator<Item = TaskRecord<'_>> {
        let execution = &self.graph.execution;
        self.graph.critical_path().into_iter().enumerate().map(|(task, critical)| TaskRecord {
            time: self.starts[task],
            agent: self.placed_on[task],
            kind: "task",
            task,
            length: self.length(task),
            follows: execution.predecessors.of(task),
            origin: &execution.origins.all[execution.tasks[task].origin as usize],
            critical,
        })
    }

    /// As a trace of its own.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        write_lines(out, &[self.header()])?;
        self.records().try_for_each(|record| write_lines(out, &[record]))?;
        write_end(out, self.makespan(), self.graph.len())
    }
}
