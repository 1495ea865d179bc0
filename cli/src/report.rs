//! `check`, and other words for a person.

use std::fmt;
use std::io::{self, Write};

use chipload::{PathItem, ToolPath};

use crate::failure::Failure;
use crate::session::{Outcome, Session, Text};

/// Unlike `eprintln!`, this does not panic when standard error is closed.
pub fn to_stderr(message: fmt::Arguments<'_>) {
    let _ = writeln!(io::stderr(), "{message}");
}

pub fn check(session: &Session, tape: Text, out: &mut impl Write) -> Result<Outcome, Failure> {
    let mut warnings = 0_u64;
    for item in ToolPath::new(&session.machine, tape) {
        match item {
            Ok(PathItem::Warning(warning)) => {
                warnings += 1;
                writeln!(out, "{}", session.describe(&warning))?;
            }
            Ok(_) => {}
            Err(alarm) => {
                writeln!(out, "{}", session.describe(&alarm))?;
                return Ok(Outcome::Alarm);
            }
        }
    }
    match warnings {
        0 => writeln!(out, "{}: ok", session.name)?,
        1 => writeln!(out, "{}: runs, with 1 warning", session.name)?,
        _ => writeln!(out, "{}: runs, with {warnings} warnings", session.name)?,
    }
    Ok(Outcome::Finished)
}
