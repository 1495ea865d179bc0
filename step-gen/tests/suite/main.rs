//! The step generator against a checker of its own, and the simulator's rules.
#![allow(clippy::unwrap_used, clippy::panic, reason = "a test fails by panicking")]

mod motion;
mod properties;
mod recorder;
mod refusals;
mod schedule;
mod simulator;
mod spindle;
mod truth;
