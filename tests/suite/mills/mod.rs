//! The three mill dialects, and the macro engine that they share.

mod corners;
mod fences;
mod probing;
mod requests;
mod saved;
mod tapes;
mod transforms;

use proptest::test_runner::{Config, RngSeed};

use crate::dialects::{check, notation};

/// The same inputs on every run.
fn seeded() -> Config {
    Config { cases: 256, rng_seed: RngSeed::Fixed(218), failure_persistence: None, ..Config::default() }
}
