//! The step generator against a checker of its own, and the backends' rules.
#![allow(clippy::unwrap_used, clippy::panic, reason = "a test fails by panicking")]

mod backends;
mod board;
mod correction;
mod drives;
mod formats;
mod homing;
mod motion;
mod pins;
mod properties;
mod recorder;
mod refusals;
mod schedule;
mod simulator;
mod spindle;
mod stops;
mod stored;
mod truth;
