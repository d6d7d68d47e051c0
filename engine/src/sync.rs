//! Locking without the ceremony of poisoning.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// A panic ends the engine, so nothing is gained by refusing a lock that was held during one.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
