//! The stage as its callers see it.
#![allow(clippy::unwrap_used, clippy::panic)]

mod corners;
mod differential;
mod generate;
mod interference;
mod lathe;
mod modes;
mod program;
mod properties;
mod ruler;
