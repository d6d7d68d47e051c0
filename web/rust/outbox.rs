//! Output and diagnostics on their way to the page, in order.
//!
//! The page fetches one batch at a time. An agent that gets a batch ahead of it waits, so endless output does not
//! pile up and none is dropped. Under lockstep the session stops stepping instead.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard};
use std::time::Duration;

use tandem::host::{Channel, Diagnostic};

const BATCH_BYTES: usize = 128 << 10;
/// Each report costs the page a call, however short it is.
const BYTES_PER_REPORT: usize = 64;
const PIECE_BYTES: usize = 16 << 10;
/// The session's thread may itself be waiting for the agent, as when a query ends while a sibling goal warns.
const LONGEST_WAIT: Duration = Duration::from_millis(250);

pub enum Report {
    Text(Channel, String),
    Diagnostic(Diagnostic),
}

impl Report {
    fn weight(&self) -> usize {
        BYTES_PER_REPORT
            + match self {
                Report::Text(_, text) => text.len(),
                Report::Diagnostic(diagnostic) => diagnostic.message.len(),
            }
    }
}

#[derive(Default)]
struct Queue {
    reports: VecDeque<Report>,
    weight: usize,
    discarding: bool,
}

impl Queue {
    fn push(&mut self, report: Report) {
        self.weight += report.weight();
        self.reports.push_back(report);
    }
}

#[derive(Default)]
pub struct Outbox {
    queue: Mutex<Queue>,
    has_room: Condvar,
}

impl Outbox {
    pub fn write(&self, channel: Channel, mut text: &str) {
        while !text.is_empty() {
            let (piece, rest) = text.split_at(text.floor_char_boundary(PIECE_BYTES));
            text = rest;
            let mut queue = self.wait_for_room();
            match queue.reports.back_mut() {
                Some(Report::Text(last_channel, last))
                    if *last_channel == channel && last.len() < PIECE_BYTES =>
                {
                    last.push_str(piece);
                    queue.weight += piece.len();
                }
                _ => queue.push(Report::Text(channel, piece.into())),
            }
        }
    }

    pub fn report(&self, diagnostic: Diagnostic) {
        self.wait_for_room().push(Report::Diagnostic(diagnostic));
    }

    pub fn is_empty(&self) -> bool {
        self.lock().reports.is_empty()
    }

    pub fn is_full(&self) -> bool {
        self.lock().weight >= BATCH_BYTES
    }

    pub fn take_batch(&self) -> Vec<Report> {
        let mut queue = self.lock();
        let (mut batch, mut weight) = (Vec::new(), 0);
        while weight < BATCH_BYTES
            && let Some(report) = queue.reports.pop_front()
        {
            weight += report.weight();
            batch.push(report);
        }
        queue.weight -= weight;
        self.has_room.notify_all();
        batch
    }

    /// Releases waiting agents, which `stop` could otherwise wait for in turn, and forgets what is undelivered.
    pub fn discard_during(&self, stop: impl FnOnce()) {
        self.lock().discarding = true;
        self.has_room.notify_all();
        stop();
        *self.lock() = Queue::default();
    }

    fn wait_for_room(&self) -> MutexGuard<'_, Queue> {
        // The session's own thread is the one that makes room, so only the pool's may wait.
        let may_wait = rayon::current_thread_index().is_some();
        let queue = self.lock();
        if !may_wait || queue.discarding || queue.weight < BATCH_BYTES {
            return queue;
        }
        self.has_room.wait_timeout(queue, LONGEST_WAIT).expect("a panic aborts").0
    }

    fn lock(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().expect("a panic aborts")
    }
}
