//! Locking without the ceremony of poisoning.

use std::sync::{Mutex, MutexGuard, PoisonError};

#[cfg(test)]
mod model;

/// A panic ends the engine, so nothing is gained by refusing a lock that was held during one.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What agents signal each other with. The crate's unit tests get shuttle's versions, so that `model.rs` can choose
/// the interleaving; a unit test that makes a `Pool` must therefore run under shuttle. No other lock may be held
/// while one of these is used.
pub mod protocol {
    #[cfg(not(test))]
    use std::sync as primitives;
    use std::sync::PoisonError;
    use std::time::Duration;

    pub use primitives::atomic::{AtomicBool, AtomicU64, AtomicUsize};
    pub use primitives::{Condvar, Mutex, MutexGuard};
    #[cfg(test)]
    use shuttle::sync as primitives;

    pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
        mutex.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn wait<'a, T>(
        waker: &Condvar,
        guard: MutexGuard<'a, T>,
        timeout: Option<Duration>,
    ) -> MutexGuard<'a, T> {
        match timeout {
            #[cfg(test)]
            Some(timeout) if super::model::expires(timeout) => guard,
            Some(timeout) => waker.wait_timeout(guard, timeout).unwrap_or_else(PoisonError::into_inner).0,
            None => waker.wait(guard).unwrap_or_else(PoisonError::into_inner),
        }
    }
}
