//! `check`: every diagnostic, for a person or as JSON Lines.

use std::io::{self, Write};

use chipload::ToolPath;

use crate::failure::Failure;
use crate::session::{Outcome, Session, Text};
use crate::terminal::{Snippet, takes_color};
use crate::text::printable;

#[derive(Default)]
struct Counts {
    alarms: u64,
    warnings: u64,
}

pub fn print(session: &Session, tape: Text, json: bool, out: &mut impl Write) -> Result<Outcome, Failure> {
    let mut counts = Counts::default();
    match list(session, tape, json, &mut counts, out).map_err(Failure::from) {
        // A reader that has left must not hide an alarm.
        Err(failure) if !failure.is_closed_pipe() => Err(failure),
        _ if counts.alarms > 0 => Ok(Outcome::Alarm),
        _ => Ok(Outcome::Finished),
    }
}

fn list(
    session: &Session,
    tape: Text,
    json: bool,
    counts: &mut Counts,
    out: &mut impl Write,
) -> io::Result<()> {
    let colored = takes_color(io::stdout());
    for diagnostic in ToolPath::new(&session.machine, tape).keep_going() {
        let report = session.report(&diagnostic);
        *(if report.is_alarm() { &mut counts.alarms } else { &mut counts.warnings }) += 1;
        if json {
            serde_json::to_writer(&mut *out, &report)?;
            writeln!(out)?;
        } else {
            writeln!(out, "{}\n", Snippet { report: &report, colored })?;
        }
    }
    if json { Ok(()) } else { writeln!(out, "{}: {}", printable(&session.name), verdict(counts)) }
}

fn verdict(&Counts { alarms, warnings }: &Counts) -> String {
    let counted = |count: u64, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    match (alarms, warnings) {
        (0, 0) => "ok".into(),
        (0, _) => format!("runs, with {}", counted(warnings, "warning")),
        (_, 0) => format!("stops, with {}", counted(alarms, "alarm")),
        _ => format!("stops, with {} and {}", counted(alarms, "alarm"), counted(warnings, "warning")),
    }
}
