//! The three mill dialects, and the macro engine that they share.

mod cases;
mod check;
mod corners;
mod drives;
mod fences;
mod notation;
mod pages;
mod probing;
mod requests;
mod saved;
mod tapes;
mod transforms;

use proptest::test_runner::{Config, RngSeed};

/// The same inputs on every run.
fn seeded() -> Config {
    Config { cases: 256, rng_seed: RngSeed::Fixed(218), failure_persistence: None, ..Config::default() }
}
