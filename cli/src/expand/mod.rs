//! `expand`: the final tool path as plain G-code for LinuxCNC or grbl.

mod actions;
mod moves;
mod writer;

use std::io::{self, Write};
use std::path::Path;

use chipload::ir::{Fault, Severity, Source};
use chipload::{Diagnostic, PathItem, ToolPath};
use clap::ValueEnum;

use crate::draft::Draft;
use crate::failure::Failure;
use crate::foresight::Lookout;
use crate::session::{Outcome, Session, Text};
use writer::Writer;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Target {
    /// LinuxCNC 2.8 or later
    Linuxcnc,
    /// grbl 1.1
    Grbl,
}

impl Target {
    fn name(self) -> &'static str {
        match self {
            Self::Linuxcnc => "LinuxCNC",
            Self::Grbl => "grbl",
        }
    }
}

/// Why an op was not written.
enum Unwritten {
    /// The target has no words for this.
    Unsayable(String),
    Output(io::Error),
}

impl From<io::Error> for Unwritten {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

type Written = Result<(), Unwritten>;

fn refuse(what: impl Into<String>) -> Written {
    Err(Unwritten::Unsayable(what.into()))
}

/// Writes the file at `path`, unless the program is refused.
pub fn save(session: &Session, tape: Text, target: Target, path: &Path) -> Result<Outcome, Failure> {
    let mut draft = Draft::create(path)?;
    match print(session, tape, target, &mut draft.out)? {
        Outcome::Finished => draft.keep().map(|()| Outcome::Finished),
        Outcome::Alarm => Ok(Outcome::Alarm),
    }
}

pub fn print(
    session: &Session,
    tape: Text,
    target: Target,
    out: &mut impl Write,
) -> Result<Outcome, Failure> {
    let mut writer = Writer::new(session.machine.dialect(), target, out);
    let mut path = ToolPath::new(&session.machine, tape);
    let located = |severity: Severity, source: Source, file: Option<&str>, message: String| {
        let diagnostic = Diagnostic::new(severity, Fault::Unsupported, source, message).with_code("expand");
        file.into_iter().fold(diagnostic, Diagnostic::with_file)
    };
    let mut lookout = Lookout::default();
    writer.open()?;
    let alarm = loop {
        let op = match path.next() {
            Some(Ok(PathItem::Op(op))) => op,
            Some(Ok(PathItem::Warning(warning))) => {
                session.tell(&warning);
                continue;
            }
            Some(Ok(_)) => continue,
            Some(Err(alarm)) => break alarm,
            None => return Ok(writer.close().map(|()| Outcome::Finished)?),
        };
        if let Some(alarm) = lookout.pass(session, op.source) {
            break alarm;
        }
        let file = path.file_name(op.source);
        if writer.leaves_out(&op.value) {
            let message = "the dwell at the bottom of this tapped hole is left out: G33.1 has none";
            session.tell(&located(Severity::Warning, op.source, file, message.into()));
        }
        match writer.op(&op.value) {
            Ok(()) => {}
            Err(Unwritten::Output(error)) => return Err(error.into()),
            Err(Unwritten::Unsayable(what)) => {
                let message = format!("{} has no words for {what}", target.name());
                break located(Severity::Alarm, op.source, file, message);
            }
        }
    };
    session.tell(&alarm);
    // The alarm outranks a reader that has left.
    let _ = writer.abandon();
    Ok(Outcome::Alarm)
}
