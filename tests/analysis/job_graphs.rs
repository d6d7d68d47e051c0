//! Job graphs whose schedules are small enough to work out on paper.

use tandem::trace::{Delays, JobGraph, Maximum, Speedups};

use crate::{listed, speedups};

/// `a :- b & c.  c :- d & e & f.`
const NESTED: &[(u64, &[usize])] =
    &[(2, &[]), (9, &[0]), (1, &[0]), (4, &[2]), (3, &[2]), (2, &[2]), (1, &[3, 4, 5]), (2, &[1, 6])];

fn times(speedups: &Speedups, curve: &[f64]) -> Vec<u64> {
    curve.iter().map(|speedup| (speedups.work as f64 / speedup).round() as u64).collect()
}

fn profile(speedups: &Speedups) -> Vec<(u64, f64)> {
    speedups.profile.iter().map(|step| (step.time, step.parallelism)).collect()
}

#[test]
fn nested_forks() {
    let found = speedups(&listed(NESTED), 5);
    assert_eq!((found.tasks, found.work, found.span), (8, 24, 13));
    assert_eq!(found.maximum, Maximum { speedup: 24.0 / 13.0, processors: 4, efficiency: 24.0 / 13.0 / 4.0 });
    assert_eq!(profile(&found), [(0, 1.0), (2, 2.0), (3, 4.0), (5, 3.0), (6, 2.0), (8, 1.0)]);
    // On two, b runs from 2 to 11 beside c, d and e, which end at 10; f ends at 12, and the joins at 13 and 15.
    assert_eq!(times(&found, &found.subsets), [24, 15, 13, 13, 13]);
    assert_eq!(times(&found, &found.andp), [24, 15, 13, 13, 13]);
    let path: Vec<_> =
        found.critical_path.iter().map(|share| (share.origin.text.as_str(), share.time)).collect();
    assert_eq!(path, [("t1", 9), ("t0", 2), ("t7", 2)]);
}

#[test]
fn a_task_that_ends_as_another_starts_is_not_beside_it() {
    let found = speedups(&listed(&[(3, &[]), (0, &[0]), (4, &[1]), (0, &[1]), (5, &[2, 3])]), 2);
    assert_eq!(found.maximum, Maximum { speedup: 1.0, processors: 1, efficiency: 1.0 });
    assert_eq!(profile(&found), [(0, 1.0)]);
}

#[test]
fn a_join_waits_for_its_last_predecessor_to_finish() {
    let found = speedups(&listed(&[(1, &[]), (1, &[0]), (10, &[0]), (5, &[1, 2])]), 3);
    assert_eq!(times(&found, &found.subsets), [17, 16, 16]);
    assert_eq!(times(&found, &found.andp), [17, 16, 16]);
}

#[test]
fn subsets_can_beat_andp() {
    // andp follows 1 with its own work 4, and leaves the long task 3 until time 4. subsets starts it at 2.
    let found = speedups(&listed(&[(0, &[]), (2, &[0]), (4, &[0]), (10, &[0]), (2, &[1])]), 2);
    assert_eq!((times(&found, &found.subsets)[1], times(&found, &found.andp)[1]), (12, 14));
}

#[test]
fn andp_can_beat_subsets() {
    // subsets places 3 and 4, which wait until 10, before 6, for which a processor was free from time 2.
    let tasks: &[(u64, &[usize])] =
        &[(0, &[]), (10, &[0]), (1, &[0]), (5, &[1]), (5, &[1]), (1, &[2]), (8, &[5])];
    let found = speedups(&listed(tasks), 2);
    assert_eq!((times(&found, &found.subsets)[1], times(&found, &found.andp)[1]), (24, 15));
}

#[test]
fn an_or_tree_ends_with_its_longest_branch() {
    let found = speedups(&listed(&[(1, &[]), (2, &[0]), (7, &[0]), (3, &[1]), (3, &[1])]), 3);
    assert_eq!((found.span, found.maximum.processors), (8, 3));
    assert_eq!(times(&found, &found.andp), [16, 9, 8]);
}

#[test]
fn delays_take_a_processor_but_are_not_work() {
    let delays = Delays { fork_delay: 10, join_delay: 100, recorded_delays: false };
    let found = JobGraph::read(listed(NESTED).as_bytes(), delays).unwrap().speedups(1).unwrap();
    assert_eq!((found.work, found.span), (24, 2 + 11 + 14 + 101 + 102));
    assert_eq!(times(&found, &found.andp), [24 + 5 * 10 + 2 * 100]);
}

#[test]
fn recorded_delays_are_the_gaps_in_which_a_task_could_have_run() {
    let at = |trace: String, time: &str| trace.replacen("\"time\":0,", &format!("\"time\": {time},"), 1);
    let trace = ["0", "13", "22", "30"]
        .into_iter()
        .fold(listed(&[(10, &[]), (5, &[0]), (6, &[0]), (1, &[1, 2])]), at);
    let delays = Delays { recorded_delays: true, ..Delays::default() };
    let found = JobGraph::read(trace.as_bytes(), delays).unwrap().speedups(1).unwrap();
    assert_eq!((found.work, found.span), (22, 10 + (4 + 6) + (2 + 1)));
}

#[test]
fn a_long_profile_is_averaged_without_losing_work() {
    let tasks: Vec<(u64, &[usize])> = (1..=2000).map(|length| (length, &[][..])).collect();
    let found = speedups(&listed(&tasks), 1);
    assert_eq!((found.profile.len(), found.maximum.processors), (500, 2000));
    assert_eq!(found.profile.iter().map(|step| 4.0 * step.parallelism).sum::<f64>(), found.work as f64);
}

#[test]
fn a_trace_without_work_has_no_speedup() {
    for tasks in [&[][..], &[(0, &[][..])]] {
        let found = speedups(&listed(tasks), 2);
        assert_eq!((found.maximum.speedup, found.subsets, found.andp), (1.0, vec![1.0; 2], vec![1.0; 2]));
    }
}
