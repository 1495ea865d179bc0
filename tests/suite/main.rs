//! The facade from outside: machine files and text in, pulses out.
#![cfg(feature = "toml")]
#![allow(clippy::expect_used, clippy::unwrap_used, clippy::panic, reason = "a test fails by panicking")]

mod alarms;
mod allocation;
mod dialects;
mod findings;
mod lathes;
mod limits;
mod machine_file;
mod mills;
mod motors;
mod operator;
mod polling;
mod pulses;
mod rig;
mod serialized;
mod shop_files;
mod small_machines;
mod steady;
mod threads;
mod wiring;
