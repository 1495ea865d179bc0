//! What the command shows a person: diagnostics, totals, help, plain G-code and plots.
#![allow(clippy::unwrap_used, clippy::panic, reason = "a test fails by panicking")]

mod check;
mod expand;
mod folder;
mod guidance;
mod page;
mod picture;
mod reader;
mod totals;
