//! The machine and its parallel execution, through the engine's public interface.

mod generator;
mod harness;
mod properties;
mod random_programs;

use std::time::{SystemTime, UNIX_EPOCH};

use harness::Platform;

const NATIVE: Platform = Platform {
    now_ms: || SystemTime::now().duration_since(UNIX_EPOCH).unwrap().as_secs_f64() * 1000.0,
    spawn: |agent| drop(std::thread::spawn(agent)),
};
