//! Speedups as tables, for the eye or as CSV.

use std::io::{self, Write};

use tandem::Simulation;
use tandem::trace::Speedups;

const CRITICAL_GOALS_SHOWN: usize = 5;

/// A row for each number of processors.
fn table(out: &mut dyn Write, columns: &[(&str, &[f64])], as_csv: bool) -> io::Result<()> {
    write!(out, "processors")?;
    for (name, _) in columns {
        if as_csv { write!(out, ",{}", name.replace(' ', "_")) } else { write!(out, "  {name:>8}") }?;
    }
    for row in 0..columns[0].1.len() {
        write!(out, "\n{:>1$}", row + 1, if as_csv { 0 } else { "processors".len() })?;
        for (name, speedups) in columns {
            let (speedup, width) = (speedups[row], name.len().max(8));
            if as_csv { write!(out, ",{speedup:.4}") } else { write!(out, "  {speedup:>width$.2}") }?;
        }
    }
    writeln!(out)
}

pub fn speedups(out: &mut dyn Write, speedups: &Speedups, as_csv: bool) -> io::Result<()> {
    let Speedups { maximum, subsets, andp, tasks, work, span, .. } = speedups;
    if as_csv {
        let limit = vec![maximum.speedup; andp.len()];
        return table(out, &[("maximum", &limit), ("subsets", subsets), ("andp", andp)], true);
    }
    let unit = speedups.time_unit.name();
    writeln!(
        out,
        "{} with {work} {unit} of work, {span} on the critical path.",
        counted(*tasks as u64, "task")
    )?;
    let (speedup, needed, efficiency) =
        (maximum.speedup, counted(maximum.processors as u64, "processor"), maximum.efficiency);
    writeln!(out, "Maximum speedup {speedup:.2}, on {needed} (efficiency {efficiency:.2}).\n")?;
    table(out, &[("subsets", subsets), ("andp", andp)], false)?;
    if *span > 0 {
        writeln!(out, "\nThe critical path is spent in:")?;
    }
    for share in speedups.critical_path.iter().take(CRITICAL_GOALS_SHOWN) {
        let text: String = share.origin.text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect();
        write!(out, "{:>9.1}%  {text}", 100.0 * share.time as f64 / *span as f64)?;
        match share.origin.line {
            0 => writeln!(out),
            line => writeln!(
                out,
                " (parallel goal {} in the clause at line {line})",
                share.origin.slot.saturating_add(1)
            ),
        }?;
    }
    Ok(())
}

pub fn simulation(out: &mut dyn Write, simulation: &Simulation, as_csv: bool) -> io::Result<()> {
    let Simulation { seqback, parback, .. } = simulation;
    if !as_csv {
        let (first, all) = (seqback.first.times[0], seqback.all.times[0]);
        match simulation.answers {
            0 => writeln!(out, "There is no answer. Prolog takes {all} ticks to fail."),
            answers => {
                let answers = counted(answers, "answer");
                writeln!(out, "{answers}. Prolog takes {first} ticks for the first, and {all} for all.")
            }
        }?;
        writeln!(out, "Speedups against that:\n")?;
    }
    let columns = [
        ("seqback first", &seqback.first.speedups[..]),
        ("parback first", &parback.first.speedups),
        ("seqback all", &seqback.all.speedups),
        ("parback all", &parback.all.speedups),
    ];
    table(out, &columns, as_csv)
}

fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
