//! The planner, judged from outside by a checker that shares no code with it.
#![allow(clippy::unwrap_used, clippy::panic, reason = "test helpers fail by panicking")]

mod bench;
mod controls;
mod curve_properties;
mod curves;
mod generate;
mod judge;
mod lathe;
mod properties;
mod refusals;
mod regressions;
mod stored;
mod taps;
mod threads;
mod timing;
