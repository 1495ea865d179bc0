//! Alarms and warnings for the author of a program.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use crate::{Fault, Source};

/// Whether a diagnostic ends the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Severity {
    /// The program goes on.
    Warning,
    /// The block does not run, nor does any after it.
    Alarm,
}

/// An alarm or a warning: where, what, and the control's number for it.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Diagnostic(Box<Details>);

// Boxed, so that a `Result` on the hot path stays one word wide.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Details {
    severity: Severity,
    fault: Fault,
    code: Cow<'static, str>,
    message: String,
    source: Source,
    column: u32,
    file: Option<String>,
    callers: Vec<(Source, Option<String>)>,
}

impl Diagnostic {
    /// A diagnostic at the first column of `source`, whose code is the fault's name.
    pub fn new(severity: Severity, fault: Fault, source: Source, message: impl Into<String>) -> Self {
        let code = Cow::Borrowed(fault.name());
        Self(Box::new(Details {
            severity,
            fault,
            code,
            message: message.into(),
            source,
            column: 1,
            file: None,
            callers: Vec::new(),
        }))
    }

    /// The same, with the control's own number.
    #[must_use]
    pub fn with_code(mut self, code: impl Into<Cow<'static, str>>) -> Self {
        self.0.code = code.into();
        self
    }

    /// The same, at a column counted in characters from 1.
    #[must_use]
    pub fn with_column(mut self, column: u32) -> Self {
        self.0.column = column;
        self
    }

    /// The same, in the file of a called program.
    #[must_use]
    pub fn with_file(mut self, name: impl Into<String>) -> Self {
        self.0.file = Some(name.into());
        self
    }

    /// The same, inside one more call, which stands at `source` in the file called `name`.
    #[must_use]
    pub fn with_caller(mut self, source: Source, name: Option<&str>) -> Self {
        self.0.callers.push((source, name.map(String::from)));
        self
    }

    /// The calls that led to its line, innermost first, each with the name of its file unless that is the
    /// main program's. There are none for a fault that is found after the call has been read to its end.
    pub fn callers(&self) -> impl Iterator<Item = (Source, Option<&str>)> {
        self.0.callers.iter().map(|(source, name)| (*source, name.as_deref()))
    }

    /// The name of its file, unless that is the main program's.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// Whether it ends the program.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// The kind of mistake.
    pub fn fault(&self) -> Fault {
        self.0.fault
    }

    /// The control's number for it, or else [`Fault::name`].
    pub fn code(&self) -> &str {
        &self.0.code
    }

    /// The cause, for a person.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The file and line.
    pub fn location(&self) -> Source {
        self.0.source
    }

    /// The column, counted in characters from 1.
    pub fn column(&self) -> u32 {
        self.0.column
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Warning => "warning",
            Self::Alarm => "alarm",
        })
    }
}

/// Prints `line:column: alarm code: message`, ready to follow a file name and a colon.
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { severity, code, message, source, column, .. } = &*self.0;
        write!(f, "{}:{column}: {severity} {code}: {message}", source.line())
    }
}

impl core::error::Error for Diagnostic {}
