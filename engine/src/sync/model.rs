//! Model checks of the hand-off, kill and suspension protocols: the real engine on the threads driver, with shuttle
//! choosing which thread moves at each lock, signal and poll.
//!
//! A lost wake-up or an agent that outlives its engine is a deadlock, which shuttle reports with its schedule.
//! `SCHEDULES=5000 cargo test --lib model` searches further. Shuttle treats every atomic as sequentially consistent.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use shuttle::scheduler::{DfsScheduler, PctScheduler, RandomScheduler};
use shuttle::{Config, Runner};

use super::protocol::AtomicBool;
use crate::compiler::Source;
use crate::events::Stats;
use crate::host::{Channel, Diagnostic, Host, Input};
use crate::native::MemoryHost;
use crate::parallel::Pool;
use crate::syntax::read_library;
use crate::terms::atoms;
use crate::{Backtracking, Engine, Kill, Options, Step};

const PROGRAM: &str = "
    work(0) :- !.
    work(N) :- M is N - 1, work(M).
    digit(X) :- work(2), (X = 1 ; work(3), X = 2).
    tree(0, leaf) :- !.
    tree(N, t(L, R)) :- M is N - 1, tree(M, L) & tree(M, R).
    slow(X) :- X = 1 ; work(60), X = 2.
    long :- work(150).
    % These bind their variable well before they answer, so a goal that should have stopped leaves a wrong value.
    early(X) :- (X = 1 ; X = 2), work(12).
    hog(X) :- var(X), X = hog, work(6).
    races(0) :- !.
    races(N) :- work(1) & hog(X), work(8), X == hog, M is N - 1, races(M).
";

/// Shuttle has no clock. A short wait ends at once, and a long one never, so that none hides a lost wake-up.
pub(super) fn expires(timeout: Duration) -> bool {
    let is_short = timeout < Duration::from_secs(1);
    if is_short {
        shuttle::thread::yield_now();
    }
    is_short
}

/// Its time passes by being read, so a schedule can be replayed.
#[derive(Default)]
struct ModelHost {
    memory: MemoryHost,
    readings: AtomicU64,
}

impl Host for ModelHost {
    fn now_ms(&self) -> f64 {
        self.readings.fetch_add(1, Relaxed) as f64 / 20.0
    }

    fn spawn(&self, agent: Box<dyn FnOnce() + Send>) {
        shuttle::thread::spawn(agent);
    }

    fn write(&self, channel: Channel, text: &str) {
        self.memory.write(channel, text);
    }

    fn read(&self) -> Input {
        Input::End
    }

    fn report(&self, _: Diagnostic) {}

    fn read_file(&self, path: &str) -> io::Result<Vec<u8>> {
        self.memory.read_file(path)
    }

    fn write_file(&self, path: &str, bytes: &[u8], append: bool) -> io::Result<()> {
        self.memory.write_file(path, bytes, append)
    }
}

struct Model {
    engine: Engine,
    host: Arc<ModelHost>,
}

impl Model {
    fn new(options: Options) -> Model {
        let host = Arc::new(ModelHost::default());
        let engine = Engine::new(options, host.clone()).unwrap();
        // Consulting would spend most of each schedule's steps on the loader.
        for clause in read_library(PROGRAM) {
            let (term, program) = (clause.term, &engine.world().program);
            let [head, body] = term.terms().matching(term.root, atoms::NECK).unwrap();
            let functor = term.terms().callable(head).unwrap().functor;
            let predicate = program.definable(atoms::USER, functor, false).ok().unwrap();
            assert!(program.load(predicate, Source { term, head, body, origin: None }, None).is_ok());
        }
        Model { engine, host }
    }

    /// Each answer after its output, and then any error.
    fn transcript(&mut self, goal: &str) -> Vec<String> {
        self.engine.start_query(goal).unwrap();
        let mut lines = Vec::new();
        loop {
            let line = match self.engine.step(f64::INFINITY) {
                Step::Running => continue,
                Step::Answer(answer) => answer.text.replace('\n', " "),
                Step::Error(error) => error.message,
                _ => return lines,
            };
            lines.push(self.host.memory.take_output(Channel::Output) + &line);
        }
    }
}

fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options { agents: 3, memory: 4 << 20, stress: true, ..Options::default() };
    change(&mut options);
    options
}

fn config() -> Config {
    let mut config = Config::new();
    (config.stack_size, config.silence_warnings) = (1 << 20, true);
    config
}

/// Runs `scenario` under uniformly random schedules, and under those that hold one thread back for long.
/// Returns the sum of the counters.
fn explore(options: Options, scenario: impl Fn(&mut Model) + Send + Sync + 'static) -> Stats {
    let schedules = std::env::var("SCHEDULES").map_or(60, |count| count.parse().unwrap());
    let total = Arc::new(std::sync::Mutex::new(Stats::default()));
    let sum = total.clone();
    let run = Arc::new(move || {
        let mut model = Model::new(options.clone());
        scenario(&mut model);
        let stats = model.engine.stats();
        super::lock(&sum).add_counters(&stats);
    });
    let again = run.clone();
    Runner::new(RandomScheduler::new_from_seed(1, schedules), config()).run(move || run());
    Runner::new(PctScheduler::new_from_seed(1, 8, schedules), config()).run(move || again());
    super::lock(&total).clone()
}

fn check(options: Options, goal: &'static str, expected: &'static [&str]) -> Stats {
    let is_ordered = options.backtracking == Backtracking::Seqback;
    explore(options, move |model| {
        let mut lines = model.transcript(goal);
        if !is_ordered {
            lines.sort();
        }
        assert_eq!(lines, expected);
    })
}

const PAIRS: &[&str] = &["X = 1, Y = 1", "X = 1, Y = 2", "X = 2, Y = 1", "X = 2, Y = 2"];

#[test]
fn goals_and_their_answers_are_handed_over() {
    let stats = check(options(|_| ()), "tree(2, T)", &["T = t(t(leaf, leaf), t(leaf, leaf))"]);
    assert!(stats.steals > 0);
}

#[test]
fn backtracking_reaches_a_stolen_goal() {
    assert!(check(options(|_| ()), "digit(X) & digit(Y)", PAIRS).steals > 0);
}

#[test]
fn an_effect_waits_for_its_turn() {
    let goal = "(work(9), write(a)) & (write(b), work(3)) & write(c)";
    assert!(check(options(|_| ()), goal, &["abctrue"]).steals > 0);
}

#[test]
fn a_failure_an_exception_and_a_cut_kill_nested_goals() {
    for kill in [Kill::Eager, Kill::Lazy] {
        for goal in [
            "\\+ ((work(9), fail) & (long & long))",
            "\\+ (long & (work(3), fail) & long)",
            "catch((work(9), throw(up)) & (long & long), up, true)",
            "once(slow(_) & slow(_)), work(3)",
        ] {
            let stats = check(options(|options| options.kill = kill), goal, &["true"]);
            assert!(stats.kills > 0 || goal.starts_with("once") && stats.steals > 0, "{goal}");
        }
    }
}

#[test]
fn a_goal_is_stolen_or_taken_back_but_not_both() {
    assert!(check(options(|options| options.agents = 2), "races(12)", &["true"]).steals > 0);
}

#[test]
fn a_killed_goal_is_gone_before_its_variables_are_used_again() {
    for kill in [Kill::Eager, Kill::Lazy] {
        let goal = "( (work(20), fail) & (hog(X), (work(1) & long)) ; X = own ), work(20)";
        assert!(check(options(|options| options.kill = kill), goal, &["X = own"]).kills > 0);
    }
}

#[test]
fn parback_suspends_and_resumes_goals() {
    let parback = options(|options| options.backtracking = Backtracking::Parback);
    let stats = check(parback.clone(), "digit(X) & slow(Y)", PAIRS);
    assert!(stats.suspensions > 0 && stats.answers_memoed > 0, "{stats:?}");
    assert!(check(parback.clone(), "early(X) & early(Y), work(12)", PAIRS).suspensions > 0);
    let nested = "findall(x, (digit(_) & slow(_)) & digit(_), _All), length(_All, N)";
    assert!(check(parback, nested, &["N = 8"]).suspensions > 0);
}

#[test]
fn teams_share_and_prune_alternatives() {
    let teams = options(|options| options.or_parallel = true);
    assert!(check(teams.clone(), "digit(X), digit(Y), work(9)", PAIRS).or_shares > 0);
    assert!(check(teams, "digit(X), digit(Y), work(9), X > Y, !", &["X = 2, Y = 1"]).or_shares > 0);
}

#[test]
fn a_stop_at_any_moment_leaves_the_engine_ready() {
    use shuttle::rand::Rng;
    for backtracking in [Backtracking::Seqback, Backtracking::Parback] {
        explore(options(|options| options.backtracking = backtracking), |model| {
            model.engine.start_query("(slow(_) & slow(_)) & long, fail").unwrap();
            (0..shuttle::rand::thread_rng().gen_range(0..200)).for_each(|_| shuttle::thread::yield_now());
            assert_eq!(model.transcript("tree(1, T)"), ["T = t(leaf, leaf)"]);
        });
    }
}

/// This one is small enough to try every schedule.
#[test]
fn no_schedule_loses_a_wake_up() {
    let schedules = Runner::new(DfsScheduler::new(None, false), config()).run(|| {
        let pool = Arc::new(Pool::new(&options(|options| options.agents = 1)));
        let halted = Arc::new(AtomicBool::new(true));
        let (agents_pool, is_halted) = (pool.clone(), halted.clone());
        shuttle::thread::spawn(move || {
            agents_pool.sleep_while(0, || is_halted.load(std::sync::atomic::Ordering::SeqCst));
            agents_pool.sleep(0, None);
        });
        halted.store(false, std::sync::atomic::Ordering::SeqCst);
        pool.wake(0);
    });
    assert!(schedules > 1);
}
