//! A schedule in the Chrome trace format, which Perfetto opens.

use std::io::{self, Write};

use super::{JobGraph, Schedule, Scheduler};

impl JobGraph {
    /// The tasks where the trace has them.
    pub fn write_chrome_trace(&self, out: &mut dyn Write) -> io::Result<()> {
        write(&self.place_tasks(Scheduler::Recorded, 1), out)
    }
}

/// A track for each agent and a slice for each task, with arrows along the critical path. A tick is shown as a
/// microsecond.
fn write(schedule: &Schedule, out: &mut dyn Write) -> io::Result<()> {
    let quoted = |text: &str| serde_json::to_string(text);
    let header = schedule.header();
    let (goal, unit) = (quoted(&header.goal)?, header.time_unit.name());
    writeln!(out, r#"{{"otherData":{{"goal":{goal},"time_unit":"{unit}"}},"traceEvents":["#)?;
    write!(out, r#"{{"ph":"M","pid":1,"name":"process_name","args":{{"name":{goal}}}}}"#)?;
    for thread in 1..=schedule.processors_used() {
        let name = format_args!(r#""name":"thread_name","args":{{"name":"Agent {thread}"}}"#);
        write!(out, ",\n{{\"ph\":\"M\",\"pid\":1,\"tid\":{thread},{name}}}")?;
    }
    let mut last_critical = None;
    for task in schedule.records().filter(|task| task.length > 0) {
        let (id, line, length, critical) = (task.task, task.origin.line, task.length, task.critical);
        let place = format!(r#""pid":1,"tid":{},"ts":{}"#, task.agent + 1, task.time);
        let name = quoted(if task.origin.text.is_empty() { "task" } else { &task.origin.text })?;
        let args = format_args!(r#"{{"task":{id},"line":{line},"critical":{critical}}}"#);
        write!(
            out,
            ",\n{{\"ph\":\"X\",{place},\"dur\":{length},\"cat\":\"task\",\"name\":{name},\"args\":{args}}}"
        )?;
        if critical && let Some(previous) = last_critical.replace(place.clone()) {
            let arrow = format_args!(r#""cat":"critical","name":"critical path","id":{id}"#);
            write!(
                out,
                ",\n{{\"ph\":\"s\",{previous},{arrow}}},\n{{\"ph\":\"f\",\"bp\":\"e\",{place},{arrow}}}"
            )?;
        }
    }
    writeln!(out, "\n]}}")
}
