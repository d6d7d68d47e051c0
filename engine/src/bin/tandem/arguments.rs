//! The command's arguments.

use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;
use clap::{Parser, ValueEnum};
use tandem::events::Tracing;
use tandem::{Backtracking, MAX_AGENTS, Options};

/// Tandem, a parallel Prolog. Without -g it is an interactive top level.
#[derive(Parser)]
#[command(name = "tandem", version, after_help = "Exit status: 0 on success, 1 on failure, 2 on an error.")]
pub struct Arguments {
    /// Programs to load, in order
    #[arg(value_name = "FILE")]
    pub files: Vec<String>,

    /// Run this goal once, then exit
    #[arg(short, long, allow_hyphen_values = true)]
    pub goal: Option<String>,

    /// Number of agents [default: the cores, at most 8]
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..=MAX_AGENTS as u64))]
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
}

#[derive(Clone, Copy, ValueEnum)]
enum Policy {
    /// Right to left, with recomputation: Prolog's order of answers
    Seqback,
    /// Out of order, with answer memoing
    Parback,
}

impl Arguments {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.agents = self.agents.unwrap_or(options.agents);
        options.backtracking = match self.backtracking {
            Policy::Seqback => Backtracking::Seqback,
            Policy::Parback => Backtracking::Parback,
        };
        options.sequential = self.sequential;
        options.lockstep = self.lockstep;
        options.iso = self.iso;
        options.memory = self.memory.unwrap_or(options.memory);
        options.tracing = if self.trace.is_some() { Tracing::All } else { Tracing::Off };
        options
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
