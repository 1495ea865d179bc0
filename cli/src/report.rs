//! A diagnostic joined with its line of the program, with nothing in it that could command a terminal.

use chipload::Diagnostic;
use chipload::ir::{Fault, Severity};
use serde::{Serialize, Serializer};

use crate::text::{Excerpts, printable};

#[derive(Serialize)]
pub struct Report {
    #[serde(serialize_with = "by_name")]
    pub severity: Severity,
    /// File names stay as they are, since a program that reads them has to open them.
    pub file: String,
    pub line: u32,
    /// In characters of the file's own encoding, from 1.
    pub column: u32,
    pub code: String,
    pub message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hint: Option<String>,
    /// The line's text before the column, and from it on.
    #[serde(rename = "text", serialize_with = "joined", skip_serializing_if = "Option::is_none")]
    pub halves: Option<[String; 2]>,
    pub callers: Vec<Caller>,
}

#[derive(Serialize)]
pub struct Caller {
    pub file: String,
    pub line: u32,
}

impl Report {
    /// `main` is the name of the main program's file.
    pub fn new(diagnostic: &Diagnostic, main: &str, text: &Excerpts) -> Self {
        let number = diagnostic.location().line();
        let line = text.line(diagnostic.file(), number);
        let halves = line.as_ref().map(|line| line.split_at(diagnostic.column()));
        let message = printable(diagnostic.message());
        // These two end in somebody else's words.
        let has_hint = !matches!(diagnostic.fault(), Fault::MacroAlarm | Fault::Unreadable);
        let is_advice = |tail: &&str| has_hint && !tail.starts_with("it ") && !tail.starts_with("this ");
        let callers = diagnostic.callers();
        Self {
            severity: diagnostic.severity(),
            file: diagnostic.file().unwrap_or(main).into(),
            line: number,
            column: halves
                .as_ref()
                .map_or(diagnostic.column(), |[before, _]| before.chars().count() as u32 + 1),
            code: printable(diagnostic.code()),
            hint: message.split_once(": ").map(|(_, tail)| tail).filter(is_advice).map(String::from),
            message,
            halves: halves.map(|halves| halves.map(|half| printable(&half))),
            callers: callers
                .map(|(call, file)| Caller { file: file.unwrap_or(main).into(), line: call.line() })
                .collect(),
        }
    }

    pub fn is_alarm(&self) -> bool {
        self.severity == Severity::Alarm
    }
}

fn by_name<S: Serializer>(severity: &Severity, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(severity)
}

fn joined<S: Serializer>(halves: &Option<[String; 2]>, serializer: S) -> Result<S::Ok, S::Error> {
    halves.as_ref().map(|halves| halves.concat()).serialize(serializer)
}
