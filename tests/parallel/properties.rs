//! Random programs mean in parallel what they mean in sequence. The browser's tests run this too.

use std::ops::Range;

use tandem::events::Stats;
use tandem::{Backtracking, Options};

use super::generator::{self, PREDICATES, Style};
use super::harness::{Platform, Prolog, sequential};

/// Larger queries are left out, to keep the tests quick.
const MOST_INFERENCES: u64 = 8000;

/// What a set of runs has exercised.
#[derive(Default, Debug)]
pub struct Coverage {
    /// Runs in which some goal had a section of its own.
    pub schedules: u64,
    pub steals: u64,
    pub kills: u64,
    pub trapped_goals: u64,
    pub answers_memoed: u64,
    pub suspensions: u64,
    pub simultaneous_answers: u64,
    pub collections: u64,
    pub frames_reused: u64,
    pub markers_saved_shallow: u64,
    pub markers_saved_families: u64,
    pub or_shares: u64,
    pub branches_suspended: u64,
    pub branches_pruned: u64,
    pub team_changes: u64,
}

impl Coverage {
    fn add(&mut self, stats: &Stats) {
        self.schedules +=
            u64::from(stats.markers + stats.markers_saved_shallow + stats.markers_saved_families > 1);
        self.steals += stats.steals;
        self.kills += stats.kills;
        self.trapped_goals += stats.trapped_goals;
        self.answers_memoed += stats.answers_memoed;
        self.suspensions += stats.suspensions;
        self.simultaneous_answers += stats.simultaneous_answers;
        self.collections += stats.collections;
        self.frames_reused += stats.frames_reused;
        self.markers_saved_shallow += stats.markers_saved_shallow;
        self.markers_saved_families += stats.markers_saved_families;
        self.or_shares += stats.or_shares;
        self.branches_suspended += stats.branches_suspended;
        self.branches_pruned += stats.branches_pruned;
        self.team_changes += stats.team_changes;
    }
}

/// Runs each of the `programs` under the options that `setups` gives for its seed.
pub fn compare_with_sequential(
    platform: Platform,
    backtracking: Backtracking,
    programs: Range<u64>,
    setups: impl Fn(u64) -> Vec<Options>,
) -> Coverage {
    let style = if backtracking == Backtracking::Seqback { Style::Ordered } else { Style::AnyOrder };
    let query = if style == Style::Ordered { generator::query } else { generator::reading_query };
    let normalise = |mut lines: Vec<String>| {
        if style == Style::AnyOrder {
            lines.sort();
        }
        lines
    };
    let mut coverage = Coverage::default();
    for seed in programs {
        let program = generator::program(seed, style);
        let mut reference = Prolog::new(platform, sequential(), &program);
        let expectations: Vec<(String, Vec<String>)> = (0..PREDICATES)
            .map(query)
            .filter_map(|goal| {
                reference.bounded(&goal, usize::MAX, MOST_INFERENCES).map(|lines| (goal, normalise(lines)))
            })
            .collect();
        for options in setups(seed) {
            let mut prolog = Prolog::new(platform, options.clone(), &program);
            for (goal, expected) in &expectations {
                let context = Context(format!("program {seed}, {options:?}\n?- {goal}."), &program);
                assert_eq!(normalise(prolog.all(goal)), *expected, "{}", context.0);
                coverage.add(&prolog.stats());
            }
        }
    }
    coverage
}

/// Names the case if the engine itself panics.
struct Context<'a>(String, &'a str);

impl Drop for Context<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{}\n{}", self.0, self.1);
        }
    }
}
