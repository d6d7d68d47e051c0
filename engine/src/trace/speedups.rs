//! What a job graph says about its program: maximum and ideal parallelism, the profile and the critical path.

use std::cmp::Reverse;

use serde::Serialize;

use super::{JobGraph, MAX_PROCESSORS, Origin, Scheduler, TimeUnit, TraceError};

const MOST_STEPS: usize = 500;
const MOST_CRITICAL_GOALS: usize = 100;

/// With unlimited processors.
#[derive(Clone, Copy, PartialEq, Debug, Serialize)]
pub struct Maximum {
    pub speedup: f64,
    /// The most tasks that are active at once.
    pub processors: usize,
    pub efficiency: f64,
}

#[derive(Clone, PartialEq, Debug, Serialize)]
pub struct Share {
    #[serde(flatten)]
    pub origin: Origin,
    pub time: u64,
}

/// The active tasks from `time` until the next step.
#[derive(Clone, Copy, PartialEq, Debug, Serialize)]
pub struct Step {
    pub time: u64,
    pub parallelism: f64,
}

#[derive(Clone, PartialEq, Debug, Serialize)]
pub struct Speedups {
    pub maximum: Maximum,
    /// On 1, 2, ... processors.
    pub subsets: Vec<f64>,
    pub andp: Vec<f64>,
    pub tasks: usize,
    pub work: u64,
    /// The length of the critical path.
    pub span: u64,
    pub time_unit: TimeUnit,
    pub truncated: bool,
    /// By goal, largest first.
    pub critical_path: Vec<Share>,
    pub profile: Vec<Step>,
}

/// A run that takes no time is as fast as it can be.
pub(crate) fn speedup(sequential: u64, parallel: u64) -> f64 {
    if parallel == 0 { 1.0 } else { sequential as f64 / parallel as f64 }
}

impl JobGraph {
    pub fn speedups(&self, processors: usize) -> Result<Speedups, TraceError> {
        let unlimited = self.schedule(Scheduler::Maximum, 1)?;
        let (work, span) = (self.work(), unlimited.makespan());
        let (most, needed) = (speedup(work, span), unlimited.processors);
        Ok(Speedups {
            maximum: Maximum { speedup: most, processors: needed, efficiency: most / needed as f64 },
            subsets: self.curve(Scheduler::Subsets, processors),
            andp: self.curve(Scheduler::Andp, processors),
            tasks: self.len(),
            work,
            span,
            time_unit: self.header().time_unit,
            truncated: self.execution.is_truncated,
            critical_path: self.critical_shares(),
            profile: self.profile(span),
        })
    }

    fn curve(&self, scheduler: Scheduler, processors: usize) -> Vec<f64> {
        let (work, processors) = (self.work(), processors.min(MAX_PROCESSORS));
        let mut curve = Vec::new();
        while curve.len() < processors {
            let schedule = self.place_tasks(scheduler, curve.len() + 1);
            // Once a processor is left unused, further ones change nothing.
            let known = if schedule.processors_used() <= curve.len() { processors } else { curve.len() + 1 };
            curve.resize(known, speedup(work, schedule.makespan()));
        }
        curve
    }

    fn critical_shares(&self) -> Vec<Share> {
        let origins = &self.execution.origins.all;
        let mut times = vec![0u64; origins.len()];
        for (task, _) in self.critical_path().into_iter().enumerate().filter(|&(_, critical)| critical) {
            let time = &mut times[self.execution.tasks[task].origin as usize];
            *time = time.saturating_add(self.lengths[task]);
        }
        let mut largest: std::collections::BinaryHeap<_> =
            times.into_iter().enumerate().map(|(origin, time)| (time, Reverse(origin))).collect();
        std::iter::from_fn(|| largest.pop())
            .take_while(|&(time, _)| time > 0)
            .take(MOST_CRITICAL_GOALS)
            .map(|(time, Reverse(origin))| Share { origin: origins[origin].clone(), time })
            .collect()
    }

    fn profile(&self, span: u64) -> Vec<Step> {
        const FINISH: u32 = 0;
        const START: u32 = 1;
        let active = (0..self.len()).filter(|&task| self.lengths[task] > 0);
        let mut changes: Vec<(u64, u32)> = active
            .flat_map(|task| [(self.earliest[task], START), (self.finish(task, &self.earliest), FINISH)])
            .collect();
        changes.sort_unstable();
        let (mut steps, mut parallelism): (Vec<Step>, f64) = (Vec::new(), 0.0);
        for at_once in changes.chunk_by(|a, b| a.0 == b.0).filter(|changes| changes[0].0 < span) {
            at_once.iter().for_each(|&(_, change)| parallelism += if change == START { 1.0 } else { -1.0 });
            if steps.last().is_none_or(|last| last.parallelism != parallelism) {
                steps.push(Step { time: at_once[0].0, parallelism });
            }
        }
        if steps.len() > MOST_STEPS { averaged(&steps, span) } else { steps }
    }
}

/// `MOST_STEPS` steps of about equal length, with the same area.
fn averaged(steps: &[Step], span: u64) -> Vec<Step> {
    let boundary = |index: usize| (u128::from(span) * index as u128 / MOST_STEPS as u128) as u64;
    let average = |index| {
        let (from, to) = (boundary(index), boundary(index + 1));
        let first = steps.partition_point(|step| step.time <= from).saturating_sub(1);
        let inside = (first..steps.len()).take_while(|&step| steps[step].time < to);
        let area = inside.map(|step| {
            let end = steps.get(step + 1).map_or(to, |next| next.time.min(to));
            (end - steps[step].time.max(from)) as f64 * steps[step].parallelism
        });
        Step { time: from, parallelism: area.sum::<f64>() / (to - from).max(1) as f64 }
    };
    (0..MOST_STEPS).map(average).collect()
}
