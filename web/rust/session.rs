//! The engine as its worker sees it. Every method returns promptly, so the worker always hears the page.

use std::collections::VecDeque;
use std::sync::Arc;

use tandem::events::Event;
use tandem::host::{Host, Input};
use tandem::{Engine, Step};
use wasm_bindgen::prelude::*;

use crate::host::BrowserHost;
use crate::wire::{self, Outcome, Progress, Settings, to_js, to_json_lines};

/// The longest that the worker is deaf to a stop.
const SLICE_MS: f64 = 30.0;
/// The page takes a batch in one task, which its garbage collector can make many times longer.
const EVENTS_PER_BATCH: usize = 1024;
/// The first batches meet code that the page has yet to compile. Each is twice as large as the one before.
const FIRST_BATCH: usize = 64;

#[wasm_bindgen]
pub struct Session {
    pub(crate) engine: Engine,
    pub(crate) host: Arc<BrowserHost>,
    events: VecDeque<Event>,
    batch: usize,
    /// Held back until the page has all the output and events that came before it.
    outcome: Option<Step>,
}

#[wasm_bindgen]
impl Session {
    #[wasm_bindgen(constructor)]
    pub fn new(settings: JsValue) -> Result<Session, JsError> {
        let settings: Settings = serde_wasm_bindgen::from_value(settings)?;
        let host = Arc::new(BrowserHost::default());
        let engine =
            Engine::new(settings.try_into().map_err(to_js_error)?, host.clone()).map_err(to_js_error)?;
        Ok(Session { engine, host, events: VecDeque::new(), batch: FIRST_BATCH, outcome: None })
    }

    #[wasm_bindgen(js_name = startQuery)]
    pub fn start_query(&mut self, goal: &str) {
        self.outcome = self.engine.start_query(goal).err().map(Step::Error);
    }

    #[wasm_bindgen(js_name = startConsult)]
    pub fn start_consult(&mut self, file: &str, text: &str) {
        self.engine.start_consult(file, text);
    }

    /// Runs for one slice, unless the page is behind, and returns one batch of what has happened.
    pub fn step(&mut self, with_readings: bool) -> Result<JsValue, JsError> {
        if self.outcome.is_none() && self.events.is_empty() && !self.host.outbox.is_full() {
            self.outcome = Some(self.engine.step(SLICE_MS)).filter(|step| !matches!(step, Step::Running));
            self.events = self.engine.take_events().into();
        }
        let reports = self.host.outbox.take_batch().into_iter().map(Into::into).collect();
        let events: Vec<Event> = self.events.drain(..self.events.len().min(self.batch)).collect();
        self.batch = self.batch.max(2 * events.len()).min(EVENTS_PER_BATCH);
        let caught_up = self.events.is_empty() && self.host.outbox.is_empty();
        to_js(&Progress {
            reports,
            events: (!events.is_empty()).then(|| to_json_lines(&events)),
            readings: with_readings.then(|| (self.engine.gauges(), self.engine.stats())),
            outcome: self.outcome.take_if(|_| caught_up).map_or(Outcome::Running, Into::into),
        })
    }

    #[wasm_bindgen(js_name = supplyInput)]
    pub fn supply_input(&self, text: Option<String>) {
        self.host.set_input(Some(text.map_or(Input::End, Input::Text)));
    }

    /// Ends the query, and leaves nothing of it for the next one to receive.
    pub fn stop(&mut self) {
        self.host.outbox.discard_during(|| self.engine.stop());
        self.host.set_input(None);
        self.engine.take_events();
        self.events = VecDeque::new();
        self.outcome = None;
    }

    pub fn check(&self, file: &str, text: &str) -> Result<JsValue, JsError> {
        to_js(&self.engine.check(file, text).into_iter().map(wire::Diagnostic::from).collect::<Vec<_>>())
    }

    pub fn stats(&self) -> Result<JsValue, JsError> {
        to_js(&self.engine.stats())
    }

    pub fn predicates(&self) -> Result<JsValue, JsError> {
        to_js(&self.engine.predicates())
    }

    pub fn files(&self) -> Vec<String> {
        self.host.paths()
    }

    #[wasm_bindgen(js_name = readFile)]
    pub fn read_file(&self, path: &str) -> Result<Vec<u8>, JsError> {
        self.host.read_file(path).map_err(|error| to_js_error(format!("Cannot read '{path}': {error}.")))
    }

    #[wasm_bindgen(js_name = writeFile)]
    pub fn write_file(&self, path: &str, bytes: &[u8]) -> Result<(), JsError> {
        let written = self.host.write_file(path, bytes, false);
        written.map_err(|error| to_js_error(format!("Cannot write '{path}': {error}.")))
    }
}

fn to_js_error(error: impl ToString) -> JsError {
    JsError::new(&error.to_string())
}
