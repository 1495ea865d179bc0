//! The `chipload` command, as a script would use it.
#![allow(clippy::unwrap_used, clippy::panic, reason = "a test fails by panicking")]

mod called_files;
mod events;
mod formats;
mod limits;
mod schedules;
mod shell;
mod state;
mod statuses;
mod switches;
