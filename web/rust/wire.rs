//! What crosses to JavaScript; web/src/protocol.ts has the same types.
//!
//! Terms and events can be large, so they go as JSON text: one string is far cheaper to build and to post
//! than a million objects, and the page need not parse bindings that it never looks at.

use serde::{Deserialize, Serialize};
use tandem::events::{Gauges, Stats, Tracing};
use tandem::host::{self, Channel, Position, Severity};
use tandem::{Backtracking, Kill, Node, Options, PrologError, Step, Value};
use wasm_bindgen::{JsError, JsValue};

use crate::outbox;

pub fn to_js(value: &impl Serialize) -> Result<JsValue, JsError> {
    Ok(value.serialize(&serde_wasm_bindgen::Serializer::json_compatible())?)
}

pub fn to_json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("all keys are strings")
}

pub fn to_json_lines(values: &[impl Serialize]) -> String {
    values.iter().map(|value| to_json(value) + "\n").collect()
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Settings {
    agents: usize,
    backtracking: String,
    sequential: bool,
    lockstep: Option<u64>,
    or_parallel: bool,
    teams: Option<usize>,
    auto_parallel: bool,
    without: Vec<String>,
    kill: String,
    iso: bool,
    memory: usize,
    trace: Option<String>,
    event_limit: usize,
}

impl TryFrom<Settings> for Options {
    type Error = String;

    fn try_from(settings: Settings) -> Result<Options, String> {
        let mut options = Options::default();
        options.agents = settings.agents;
        options.backtracking = match settings.backtracking.as_str() {
            "parback" => Backtracking::Parback,
            _ => Backtracking::Seqback,
        };
        options.sequential = settings.sequential;
        options.lockstep = settings.lockstep;
        (options.or_parallel, options.teams) = (settings.or_parallel, settings.teams);
        options.auto_parallel = settings.auto_parallel;
        settings.without.iter().try_for_each(|name| options.without.add(name))?;
        options.kill = if settings.kill == "lazy" { Kill::Lazy } else { Kill::Eager };
        options.iso = settings.iso;
        options.memory = settings.memory;
        options.tracing = match settings.trace.as_deref() {
            Some("all") => Tracing::All,
            Some("choices") => Tracing::Choices,
            Some("tasks") => Tracing::Tasks,
            Some("shared") => Tracing::Shared,
            _ => Tracing::Off,
        };
        options.event_limit = settings.event_limit;
        Ok(options)
    }
}

fn encode_term(term: &Value) -> String {
    #[derive(Serialize)]
    #[serde(untagged)]
    enum JsonNode<'a> {
        Plain(&'a Node),
        /// JSON has no infinities and no NaN.
        Float {
            r#type: &'static str,
            value: String,
        },
    }
    let nodes = term.nodes.iter().map(|node| match node {
        Node::Float { value } if !value.is_finite() => {
            JsonNode::Float { r#type: "float", value: value.to_string().replace("inf", "Infinity") }
        }
        _ => JsonNode::Plain(node),
    });
    to_json(&nodes.collect::<Vec<_>>())
}

#[derive(Serialize)]
pub struct Diagnostic {
    severity: Severity,
    message: String,
    position: Option<Position>,
    term: Option<String>,
}

impl From<host::Diagnostic> for Diagnostic {
    fn from(host::Diagnostic { severity, message, position, term }: host::Diagnostic) -> Diagnostic {
        Diagnostic { severity, message, position, term: term.as_ref().map(encode_term) }
    }
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Report {
    Output { text: String },
    Error { text: String },
    Diagnostic { diagnostic: Diagnostic },
}

impl From<outbox::Report> for Report {
    fn from(report: outbox::Report) -> Report {
        match report {
            outbox::Report::Text(Channel::Output, text) => Report::Output { text },
            outbox::Report::Text(Channel::Error, text) => Report::Error { text },
            outbox::Report::Diagnostic(diagnostic) => Report::Diagnostic { diagnostic: diagnostic.into() },
        }
    }
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Outcome {
    Running,
    NeedsInput,
    Answer { text: String, bindings: Vec<(String, String)>, residual_goals: Vec<String>, more: bool },
    Done,
    Error { message: String, term: String, position: Option<Position> },
    Halted { code: i32 },
}

impl From<Step> for Outcome {
    fn from(step: Step) -> Outcome {
        match step {
            Step::Running => Outcome::Running,
            Step::NeedsInput => Outcome::NeedsInput,
            Step::Answer(answer) => Outcome::Answer {
                text: answer.text,
                bindings: answer
                    .bindings
                    .into_iter()
                    .map(|(name, term)| (name, encode_term(&term)))
                    .collect(),
                residual_goals: answer.residual_goals.iter().map(encode_term).collect(),
                more: answer.more,
            },
            Step::Done => Outcome::Done,
            Step::Error(PrologError { message, term, position }) => {
                Outcome::Error { message, term: encode_term(&term), position }
            }
            Step::Halted(code) => Outcome::Halted { code },
        }
    }
}

#[derive(Serialize)]
pub struct Progress {
    pub reports: Vec<Report>,
    pub events: Option<String>,
    pub readings: Option<(Vec<Gauges>, Stats)>,
    pub outcome: Outcome,
}
