//! The `tandem` command.

mod analyses;
mod arguments;
mod keyboard;
mod records;
mod session;
mod tables;
mod terminal;

use std::io::Write;
use std::path::Path;

use clap::Parser;
use tandem::trace::Header;

use arguments::Arguments;
use records::OutputFile;
use session::{Exit, Outcome, Session};

const SUCCESS: i32 = 0;
const FAILURE: i32 = 1;
const ERROR: i32 = 2;

fn main() {
    std::process::exit(match run(&Arguments::parse()) {
        Ok(status) | Err(Exit::Halted(status)) => status,
        Err(Exit::Trouble(message)) => {
            let _ = writeln!(std::io::stderr(), "error: {message}");
            ERROR
        }
    })
}

fn run(arguments: &Arguments) -> Result<i32, Exit> {
    if let Some(analysis) = &arguments.analysis {
        return analysis.run();
    }
    let names: Vec<String> = arguments.files.iter().map(|file| program_name(file)).collect();
    let texts = names.iter().map(|name| read_program(name)).collect::<Result<Vec<_>, _>>()?;
    let record = |path: Option<&Path>| path.map(|path| OutputFile::create(path, &names)).transpose();
    let (stats, trace) = (record(arguments.stats.as_deref())?, record(arguments.trace.as_deref())?);

    let options = arguments.options()?;
    let mut session = Session::new(options.clone(), arguments.goal.is_none())?;
    for (name, text) in names.iter().zip(texts) {
        session.consult(name, &text)?;
    }
    let Some(goal) = &arguments.goal else { return session.top_level().map(|()| SUCCESS) };

    session.trace = trace.map(|file| file.begin_trace(&Header::new(goal, &options))).transpose()?;
    let outcome = session.first_answer(goal);
    session.stop()?;
    session.finish_trace()?;
    if let Some(stats) = stats {
        stats.write_stats(session.engine.stats())?;
    }
    Ok(match outcome? {
        Outcome::Answer(_) => SUCCESS,
        Outcome::Failed => {
            let _ = writeln!(std::io::stderr(), "warning: The goal failed: {goal}");
            FAILURE
        }
        Outcome::Aborted => ERROR,
    })
}

/// The extension `.pl` may be left out.
fn program_name(file: &str) -> String {
    let extended = format!("{file}.pl");
    let name = if !Path::new(file).is_file() && Path::new(&extended).is_file() { &extended } else { file };
    name.strip_prefix("./").unwrap_or(name).into()
}

fn read_program(name: &str) -> Result<String, String> {
    let bytes = std::fs::read(name).map_err(|cause| format!("cannot read {name}: {cause}"))?;
    Ok(tandem::decode_text(&bytes).into())
}
