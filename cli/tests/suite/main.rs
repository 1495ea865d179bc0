//! The `chipload` command, as a script would use it.
#![allow(clippy::unwrap_used, clippy::panic, reason = "a test fails by panicking")]

mod events;
mod formats;
mod shell;
mod statuses;
mod switches;
