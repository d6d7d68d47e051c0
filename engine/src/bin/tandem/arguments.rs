//! The command's arguments.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::{Parser, ValueEnum};
use tandem::events::Tracing;
use tandem::{Backtracking, Kill, MAX_AGENTS, Options, Without};

use crate::analyses::{Analysis, up_to};

/// An endless run stops filling the disk at a few gigabytes.
const TRACED_EVENTS: usize = 50_000_000;

/// Tandem, a parallel Prolog. Without -g it is an interactive top level.
#[derive(Parser)]
#[command(name = "tandem", version, after_help = "Exit status: 0 on success, 1 on failure, 2 on an error.")]
#[command(args_conflicts_with_subcommands = true, disable_help_subcommand = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub analysis: Option<Analysis>,

    /// Programs to load, in order
    #[arg(value_name = "FILE")]
    pub files: Vec<String>,

    /// Run this goal once, then exit
    #[arg(short, long, allow_hyphen_values = true)]
    pub goal: Option<String>,

    /// Number of agents [default: the cores, at most 8]
    #[arg(long, value_name = "N", value_parser = up_to(MAX_AGENTS))]
    agents: Option<usize>,

    /// How to backtrack into a parallel conjunction
    #[arg(long, value_name = "POLICY", default_value = "seqback")]
    backtracking: Policy,

    /// Compile & as plain sequence
    #[arg(long)]
    sequential: bool,

    /// Run all agents on one thread, under a virtual clock and a seeded schedule
    #[arg(long, value_name = "SEED")]
    lockstep: Option<u64>,

    /// Share alternatives between teams of agents
    #[arg(long)]
    or_parallel: bool,

    /// Divide the agents into this many teams, which implies --or-parallel [default: they regroup by themselves]
    #[arg(long, value_name = "N", value_parser = up_to(MAX_AGENTS))]
    teams: Option<usize>,

    /// Annotate programs with & while loading them
    #[arg(long)]
    auto_parallel: bool,

    /// Optimisations to turn off, separated by commas
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = PossibleValuesParser::new(Without::NAMES))]
    without: Vec<String>,

    /// How a failure reaches its siblings
    #[arg(long, value_name = "HOW", default_value = "eager")]
    kill: Killing,

    /// Strict ISO Prolog
    #[arg(long)]
    iso: bool,

    /// The budget for all stacks, such as 512M [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    memory: Option<usize>,

    /// Write the goal's counters as JSON
    #[arg(long, value_name = "FILE", requires = "goal")]
    pub stats: Option<PathBuf>,

    /// Write the goal's events as JSON lines
    #[arg(long, value_name = "FILE", requires = "goal")]
    pub trace: Option<PathBuf>,

    /// Which events to write [default: tasks, or choices with --or-parallel]
    #[arg(long, value_name = "LEVEL", requires = "trace")]
    trace_level: Option<TraceLevel>,
}

#[derive(Clone, Copy, ValueEnum)]
enum TraceLevel {
    /// Only goals that are offered to other agents or memoed
    Shared,
    /// Every parallel conjunction
    Tasks,
    /// Those, and every choice point
    Choices,
    /// Every parallel conjunction and every call; much slower
    All,
}

#[derive(Clone, Copy, ValueEnum)]
enum Killing {
    /// Agents look now and then whether their goal is still wanted
    Lazy,
    /// Messages go down the tree of goals at once
    Eager,
}

#[derive(Clone, Copy, ValueEnum)]
enum Policy {
    /// Right to left, with recomputation: Prolog's order of answers
    Seqback,
    /// Out of order, with answer memoing
    Parback,
}

impl Arguments {
    pub fn options(&self) -> Result<Options, String> {
        let mut options = Options::default();
        options.agents = self.agents.unwrap_or(options.agents.max(self.teams.unwrap_or(1)));
        options.backtracking = match self.backtracking {
            Policy::Seqback => Backtracking::Seqback,
            Policy::Parback => Backtracking::Parback,
        };
        options.sequential = self.sequential;
        options.lockstep = self.lockstep;
        options.iso = self.iso;
        options.memory = self.memory.unwrap_or(options.memory);
        (options.or_parallel, options.teams) = (self.or_parallel || self.teams.is_some(), self.teams);
        options.auto_parallel = self.auto_parallel;
        self.without.iter().try_for_each(|name| options.without.add(name))?;
        options.kill = match self.kill {
            Killing::Lazy => Kill::Lazy,
            Killing::Eager => Kill::Eager,
        };
        options.tracing = match self.trace_level {
            _ if self.trace.is_none() => Tracing::Off,
            Some(TraceLevel::Shared) => Tracing::Shared,
            Some(TraceLevel::Choices) => Tracing::Choices,
            Some(TraceLevel::All) => Tracing::All,
            None if options.or_parallel => Tracing::Choices,
            Some(TraceLevel::Tasks) | None => Tracing::Tasks,
        };
        options.event_limit = TRACED_EVENTS;
        Ok(options)
    }
}

fn size(text: &str) -> Result<usize, &'static str> {
    const EXPECTED: &str = "expected a whole number and K, M or G, such as 512M";
    let (digits, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let shift = match unit.to_ascii_uppercase().as_str() {
        "" | "B" => 0,
        "K" | "KB" | "KIB" => 10,
        "M" | "MB" | "MIB" => 20,
        "G" | "GB" | "GIB" => 30,
        _ => return Err(EXPECTED),
    };
    digits
        .parse::<usize>()
        .map_err(|_| EXPECTED)?
        .checked_mul(1 << shift)
        .ok_or("that is more than any memory")
}
