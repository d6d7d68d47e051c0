//! Every schedule of a random graph or a random run is one that could happen.

use fastrand::Rng;
use serde::Deserialize;
use tandem::Backtracking::{Parback, Seqback};
use tandem::events::Tracing;
use tandem::trace::Scheduler;

use crate::generator::{self, Style};
use crate::harness::{options, stressed};
use crate::{graph, is_short, listed, record_with, speedups, traced};

#[derive(Deserialize, Debug)]
pub struct Task {
    pub time: u64,
    pub agent: usize,
    pub length: u64,
    follows: Vec<usize>,
    pub critical: bool,
}

fn written(trace: &str, scheduler: Scheduler, processors: usize) -> String {
    let mut bytes = Vec::new();
    graph(trace).schedule(scheduler, processors).unwrap().write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

pub fn schedule(trace: &str, scheduler: Scheduler, processors: usize) -> Vec<Task> {
    let text = written(trace, scheduler, processors);
    let lines: Vec<&str> = text.lines().collect();
    lines[1..lines.len() - 1].iter().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// Returns when the schedule ends.
fn assert_possible(tasks: &[Task], processors: usize) -> u64 {
    let finish = |task: &Task| task.time + task.length;
    assert!(tasks.iter().all(|task| task.follows.iter().all(|&before| finish(&tasks[before]) <= task.time)));
    assert!(tasks.iter().all(|task| task.agent < processors));
    let mut busy: Vec<&Task> = tasks.iter().filter(|task| task.length > 0).collect();
    busy.sort_by_key(|task| (task.agent, task.time));
    assert!(busy.windows(2).all(|pair| pair[0].agent != pair[1].agent || finish(pair[0]) <= pair[1].time));
    tasks.iter().map(finish).max().unwrap_or(0)
}

fn assert_sound(trace: &str) {
    let found = speedups(trace, 6);
    let unlimited = schedule(trace, Scheduler::Maximum, 1);
    assert_eq!(assert_possible(&unlimited, found.maximum.processors), found.span);
    assert_eq!(unlimited.iter().map(|task| task.length).sum::<u64>(), found.work);
    assert_eq!(
        unlimited.iter().filter(|task| task.critical).map(|task| task.length).sum::<u64>(),
        found.span
    );
    for (scheduler, curve) in [(Scheduler::Subsets, &found.subsets), (Scheduler::Andp, &found.andp)] {
        for processors in [1, 2, 3, 6] {
            let time = assert_possible(&schedule(trace, scheduler, processors), processors);
            let share = found.work.div_ceil(processors as u64);
            assert!(found.span.max(share) <= time && time <= found.work, "{scheduler:?} on {processors}");
            // No processor idles while a task is ready, so Graham's bound holds.
            assert!(scheduler != Scheduler::Andp || time <= share + found.span);
            assert!(time == 0 || curve[processors - 1] == found.work as f64 / time as f64);
        }
    }
    let again = speedups(&written(trace, Scheduler::Andp, 3), 6);
    assert_eq!((again.maximum, again.subsets, again.andp), (found.maximum, found.subsets, found.andp));
}

#[test]
fn random_graphs() {
    for seed in 0..300 {
        let mut random = Rng::with_seed(seed);
        let (count, longest, reach) = (random.usize(1..60), 1 << random.u32(0..8), random.usize(1..20));
        let mut follows = |task: usize| -> Vec<usize> {
            let count = if task == 0 { 0 } else { [0, 1, 1, 1, 1, 2, 2, 4][random.usize(..8)] };
            (0..count).map(|_| random.usize(task.saturating_sub(reach)..task)).collect()
        };
        let edges: Vec<Vec<usize>> = (0..count).map(&mut follows).collect();
        let tasks: Vec<(u64, &[usize])> =
            edges.iter().map(|edges| (random.u64(..=longest), &edges[..])).collect();
        println!("seed {seed}");
        assert_sound(&listed(&tasks));
    }
}

#[test]
fn random_runs() {
    let programs = std::env::var("PROGRAMS").map_or(60, |count| count.parse().unwrap());
    let mut parallel = 0;
    for seed in 0..programs {
        let mut random = Rng::with_seed(seed);
        let program = generator::program(seed, Style::AnyOrder);
        let (policy, driver) =
            ([Seqback, Parback][random.usize(..2)], [Some(seed), Some(seed), None][random.usize(..3)]);
        let level = [Tracing::Tasks, Tracing::Choices, Tracing::All][random.usize(..3)];
        let mut setup = traced(stressed(options(policy, random.usize(1..=4), driver)), level);
        (setup.event_limit, setup.or_parallel) = (20_000, random.bool());
        setup.without.processor_determinacy = seed % 5 == 0;
        println!("seed {seed}: {setup:?}");
        let goal = generator::query(random.usize(3..generator::PREDICATES));
        if !is_short(&program, &goal) {
            continue;
        }
        let trace = record_with(setup.clone(), &program, &goal, 20);
        assert_sound(&trace);
        let shared = record_with(traced(setup, Tracing::Shared), &program, &goal, 20);
        graph(&shared).write_chrome_trace(&mut std::io::sink()).unwrap();
        parallel += u64::from(speedups(&trace, 1).maximum.processors > 1);
    }
    assert!(parallel > programs / 4, "only {parallel} runs had any parallelism");
}
