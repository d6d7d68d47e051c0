//! The one memory budget that stacks, heaps, memoed answers and the database share.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::terms::{Exception, Fallible};

pub struct Budget {
    limit: usize,
    used: AtomicUsize,
    peak: AtomicUsize,
}

impl Budget {
    pub fn new(limit: usize) -> Budget {
        Budget { limit, used: AtomicUsize::new(0), peak: AtomicUsize::new(0) }
    }

    pub fn limit(&self) -> usize {
        self.limit
    }

    #[inline]
    pub fn used(&self) -> usize {
        self.used.load(Relaxed)
    }

    pub fn free(&self) -> usize {
        self.limit.saturating_sub(self.used())
    }

    pub fn peak(&self) -> usize {
        self.peak.load(Relaxed)
    }

    pub fn reset_peak(&self) {
        self.peak.store(self.used(), Relaxed);
    }

    pub fn take(&self, bytes: usize) -> Fallible<()> {
        if bytes > self.free() {
            return Err(Exception::OutOfMemory);
        }
        self.overdraw(bytes);
        Ok(())
    }

    /// For what outlasts the query, such as a clause. It leaves room to handle the error, and for the next query.
    pub fn take_lasting(&self, bytes: usize) -> Fallible<()> {
        if self.free().saturating_sub(bytes) < self.limit / 16 {
            return Err(Exception::OutOfMemory);
        }
        self.take(bytes)
    }

    /// For memory that cannot be refused. The next request that can be is refused instead.
    pub fn overdraw(&self, bytes: usize) {
        self.peak.fetch_max(self.used.fetch_add(bytes, Relaxed) + bytes, Relaxed);
    }

    pub fn give_back(&self, bytes: usize) {
        self.used.fetch_sub(bytes, Relaxed);
    }
}

/// A part of the budget that is given back when this is dropped.
pub struct Charge {
    budget: Arc<Budget>,
    bytes: usize,
}

impl Charge {
    pub fn new(budget: &Arc<Budget>) -> Charge {
        Charge { budget: budget.clone(), bytes: 0 }
    }

    pub fn lasting(budget: &Arc<Budget>, bytes: usize) -> Fallible<Charge> {
        budget.take_lasting(bytes).map(|()| Charge { budget: budget.clone(), bytes })
    }

    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    /// Makes the charge at least `bytes`. It grows in steps, so that few calls touch the shared counter.
    #[inline]
    pub fn cover(&mut self, bytes: usize) -> Fallible<()> {
        if bytes > self.bytes {
            let target = bytes + bytes / 8;
            self.budget.take(target - self.bytes)?;
            self.bytes = target;
        }
        Ok(())
    }

    pub fn set(&mut self, bytes: usize) {
        self.budget.give_back(self.bytes);
        self.budget.overdraw(bytes);
        self.bytes = bytes;
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.budget.give_back(self.bytes);
    }
}
