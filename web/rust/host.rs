//! The engine's surroundings in a browser.

use std::io;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use tandem::host::{Channel, Diagnostic, Host, Input};
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{Performance, WorkerGlobalScope};

use crate::files::Files;
use crate::outbox::Outbox;

thread_local! {
    /// This worker's timer, and the time since the epoch at which it read zero.
    static TIMER: (Performance, f64) = {
        let scope: WorkerGlobalScope = js_sys::global().unchecked_into();
        let timer = scope.performance().expect("every worker has a timer");
        let origin = timer.time_origin();
        (timer, origin)
    };
}

#[derive(Default)]
pub struct BrowserHost {
    pub outbox: Outbox,
    input: Mutex<Option<Input>>,
    files: Mutex<Files>,
    /// The bits of the latest time that any worker has read. Positive floats order as their bits do.
    latest_time: AtomicU64,
}

impl BrowserHost {
    pub fn paths(&self) -> Vec<String> {
        self.files.lock().expect("a panic aborts").paths()
    }

    pub fn set_input(&self, input: Option<Input>) {
        *self.input.lock().expect("a panic aborts") = input;
    }
}

impl Host for BrowserHost {
    /// Browsers blur each worker's origin a little, so one worker could otherwise see time run behind another's.
    fn now_ms(&self) -> f64 {
        let now = TIMER.with(|(timer, origin)| origin + timer.now());
        now.max(f64::from_bits(self.latest_time.fetch_max(now.to_bits(), Ordering::Relaxed)))
    }

    /// The pool has a thread for each agent.
    fn spawn(&self, agent: Box<dyn FnOnce() + Send>) {
        rayon::spawn(agent);
    }

    fn cores(&self) -> usize {
        let property = |object: &JsValue, name: &str| js_sys::Reflect::get(object, &name.into()).ok();
        let count =
            property(&js_sys::global(), "navigator").and_then(|own| property(&own, "hardwareConcurrency"));
        // Node 20 has no navigator.
        count.and_then(|count| count.as_f64()).map_or(2, |count| count as usize)
    }

    fn write(&self, channel: Channel, text: &str) {
        self.outbox.write(channel, text);
    }

    fn read(&self) -> Input {
        self.input.lock().expect("a panic aborts").take().unwrap_or(Input::Pending)
    }

    fn report(&self, diagnostic: Diagnostic) {
        self.outbox.report(diagnostic);
    }

    fn read_file(&self, path: &str) -> io::Result<Vec<u8>> {
        self.files.lock().expect("a panic aborts").read(path)
    }

    fn write_file(&self, path: &str, bytes: &[u8], append: bool) -> io::Result<()> {
        self.files.lock().expect("a panic aborts").write(path, bytes, append)
    }
}
