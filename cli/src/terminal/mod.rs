//! Words for a person at a terminal.

mod progress;
mod snippet;

use std::fmt;
use std::io::{self, Write};

use anstream::stream::RawStream;
use anstream::{AutoStream, ColorChoice};

pub use progress::Progress;
pub use snippet::Snippet;

/// Unlike `eprintln!`, this does not panic when standard error is closed.
pub fn to_stderr(message: fmt::Arguments<'_>) {
    let _ = io::stderr().write_all(format!("{message}\n").as_bytes());
}

/// Whether `stream` is a terminal and `NO_COLOR` is not set, or `CLICOLOR_FORCE` is.
pub fn takes_color(stream: impl RawStream) -> bool {
    AutoStream::auto(stream).current_choice() != ColorChoice::Never
}

/// Such as `1:02:03`.
pub fn clock(seconds: f64) -> String {
    let whole = seconds.round() as u64;
    format!("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60)
}
