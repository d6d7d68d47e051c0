//! seqback against parback on any number of agents, from one recorded run.
//!
//! There is no second scheduler. A small Prolog program replays the script's pauses, forks and answers under
//! lockstep, so the real machine decides who backtracks where, and none of the user's program runs again.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde::Serialize;

use crate::builtins::Replay;
use crate::host::Host;
use crate::trace::{Script, TimeUnit, speedup};
use crate::{Backtracking, Engine, MAX_AGENTS, Options, Step};

const REPLAYER: &str = "
run(Position, Answer) :- '$cue'(Position, Action), act(Action, Answer).

act(answer(Number, Next), Answer) :-
    ( Next == [] -> Answer = Number ; Answer = Number ; run(Next, Answer) ).
act(start(Conjunction, Goals, Next), Answer) :-
    ( Next == [] -> start(Conjunction, Goals, Answer) ; start(Conjunction, Goals, Answer) ; run(Next, Answer) ).

start(Conjunction, Goals, Answer) :-
    fork(Goals, Answers),
    '$continuation'(Conjunction, Answers, Next, Cut),
    ( Cut == true -> ! ; true ),
    run(Next, Answer).

fork([], []).
";

/// The replayer's own clauses take ticks too. They round away when each unit of the script takes this many.
const LARGEST_SCALE: u64 = 1 << 32;
const MEMORY: usize = 256 << 20;

/// On 1, 2, ... agents.
#[derive(Clone, PartialEq, Debug, Default, Serialize)]
pub struct Curve {
    pub times: Vec<u64>,
    /// Against seqback on one agent, which is Prolog.
    pub speedups: Vec<f64>,
}

#[derive(Clone, PartialEq, Debug, Default, Serialize)]
pub struct Curves {
    /// Without an answer, the time to fail.
    pub first: Curve,
    pub all: Curve,
}

#[derive(Clone, PartialEq, Debug, Serialize)]
pub struct Simulation {
    pub answers: u64,
    pub time_unit: TimeUnit,
    pub truncated: bool,
    pub seqback: Curves,
    pub parback: Curves,
}

#[derive(Clone, Copy)]
struct Timing {
    answers: u64,
    first: u64,
    all: u64,
}

/// The host only tells the time. The error says why a replay could not finish, such as a lack of memory.
pub fn simulate(script: Script, processors: usize, host: Arc<dyn Host>) -> Result<Simulation, String> {
    let (script, processors) = (Arc::new(script), processors.clamp(1, MAX_AGENTS));
    let replay_all = |backtracking| -> Result<Vec<Timing>, String> {
        (1..=processors).map(|agents| replay(&script, backtracking, agents, host.clone())).collect()
    };
    let (seqback, parback) = (replay_all(Backtracking::Seqback)?, replay_all(Backtracking::Parback)?);
    let prolog = seqback[0];
    let curves = |timings: &[Timing]| {
        let curve = |time: fn(&Timing) -> u64| Curve {
            times: timings.iter().map(time).collect(),
            speedups: timings.iter().map(|timing| speedup(time(&prolog), time(timing))).collect(),
        };
        Curves { first: curve(|timing| timing.first), all: curve(|timing| timing.all) }
    };
    Ok(Simulation {
        answers: prolog.answers,
        time_unit: script.time_unit,
        truncated: script.is_truncated,
        seqback: curves(&seqback),
        parback: curves(&parback),
    })
}

/// The replayer, with a clause of `fork/2` for each width of conjunction.
fn program(script: &Script) -> String {
    let widths: BTreeSet<usize> =
        script.conjunctions.iter().map(|conjunction| conjunction.goals.len()).collect();
    let fork = |&width: &usize| {
        let each =
            |part: fn(usize) -> String, between| (0..width).map(part).collect::<Vec<_>>().join(between);
        let (goals, answers) = (each(|slot| format!("G{slot}"), ", "), each(|slot| format!("A{slot}"), ", "));
        format!(
            "fork(goals({goals}), [{answers}]) :- {}.\n",
            each(|slot| format!("run(G{slot}, A{slot})"), " & ")
        )
    };
    REPLAYER.to_owned() + &widths.range(1..).map(fork).collect::<String>()
}

fn replay(
    script: &Arc<Script>,
    backtracking: Backtracking,
    agents: usize,
    host: Arc<dyn Host>,
) -> Result<Timing, String> {
    let failure = |cause: &dyn std::fmt::Display| format!("The simulation failed: {cause}");
    let options = Options { agents, backtracking, lockstep: Some(0), memory: MEMORY, ..Options::default() };
    let mut engine = Engine::new(options, host).map_err(|error| failure(&error))?;
    let scale = ((1 << 60) / script.duration.max(1)).clamp(1, LARGEST_SCALE);
    engine.world().service::<Replay>().get_or_init(|| (script.clone(), scale));
    engine.start_consult("replayer", &program(script));
    while engine.step(f64::INFINITY) == Step::Running {}
    engine.start_query("run(0, _)").map_err(|error| failure(&error))?;
    let now = |engine: &Engine| engine.stats().virtual_time.unwrap_or(0).saturating_add(scale / 2) / scale;
    let (mut answers, mut first) = (0, None);
    while script.last_answer().is_none_or(|last| answers <= last.into()) {
        match engine.step(f64::INFINITY) {
            Step::Answer(_) => {
                answers += 1;
                first.get_or_insert_with(|| now(&engine));
            }
            Step::Error(error) => return Err(failure(&error)),
            Step::Done => break,
            _ => {}
        }
    }
    Ok(Timing { answers, first: first.unwrap_or(now(&engine)), all: now(&engine) })
}
