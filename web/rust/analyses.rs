//! The session's analyses of traces and programs. Each gives text, or else why the trace cannot be used.

use std::io;

use serde::Deserialize;
use tandem::trace::{self, Delays, JobGraph, Scheduler, Script, TraceError};
use wasm_bindgen::prelude::*;

use crate::Session;
use crate::wire::{Outcome, to_js, to_json};

#[derive(Deserialize)]
struct Scheduling {
    scheduler: Scheduler,
    processors: usize,
    delays: Delays,
}

fn reply(result: Result<String, TraceError>) -> Result<JsValue, JsError> {
    to_js(&result)
}

fn written(write: impl FnOnce(&mut dyn io::Write) -> io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).expect("memory takes every write");
    String::from_utf8(bytes).expect("JSON is UTF-8")
}

#[wasm_bindgen]
impl Session {
    #[wasm_bindgen(js_name = checkTrace)]
    pub fn check_trace(&self, trace: &[u8]) -> Result<JsValue, JsError> {
        reply(trace::check(trace).map(|_| String::new()))
    }

    pub fn speedups(&self, trace: &[u8], scheduling: &str) -> Result<JsValue, JsError> {
        let Scheduling { processors, delays, .. } = serde_json::from_str(scheduling)?;
        let speedups = JobGraph::read(trace, delays).and_then(|graph| graph.speedups(processors));
        reply(speedups.map(|speedups| to_json(&speedups)))
    }

    pub fn schedule(&self, trace: &[u8], scheduling: &str) -> Result<JsValue, JsError> {
        let Scheduling { scheduler, processors, delays } = serde_json::from_str(scheduling)?;
        reply(JobGraph::read(trace, delays).and_then(|graph| {
            graph.schedule(scheduler, processors).map(|schedule| written(|out| schedule.write(out)))
        }))
    }

    #[wasm_bindgen(js_name = chromeTrace)]
    pub fn chrome_trace(&self, trace: &[u8]) -> Result<JsValue, JsError> {
        let graph = JobGraph::read(trace, Delays::default());
        reply(graph.map(|graph| written(|out| graph.write_chrome_trace(out))))
    }

    pub fn simulate(&self, trace: &[u8], processors: usize) -> Result<JsValue, JsError> {
        let simulation =
            Script::read(trace).map(|script| tandem::simulate(script, processors, self.host.clone()));
        reply(match simulation {
            Ok(simulation) => Ok(to_json(&simulation.map_err(|message| JsError::new(&message))?)),
            Err(error) => Err(error),
        })
    }

    /// Offsets count UTF-16 units, as JavaScript does. The error is a syntax error in the query.
    pub fn annotate(&self, text: &str, query: Option<String>) -> Result<JsValue, JsError> {
        // After each character that is not ASCII, how many more bytes than units there are so far.
        let mut surplus = vec![(0, 0)];
        for (offset, wide) in text.char_indices().filter(|(_, character)| !character.is_ascii()) {
            surplus.push((offset + 1, surplus[surplus.len() - 1].1 + wide.len_utf8() - wide.len_utf16()));
        }
        let annotation = self.engine.annotate(text, query.as_deref()).map(|mut annotation| {
            annotation
                .map_offsets(&|offset| offset - surplus[surplus.partition_point(|at| at.0 <= offset) - 1].1);
            to_json(&annotation)
        });
        to_js(&annotation.map_err(|error| Outcome::from(tandem::Step::Error(error))))
    }
}
