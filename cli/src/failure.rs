//! What ends the command with status 2.

use std::io::{self, ErrorKind};
use std::path::PathBuf;

use chipload::MachineError;
use chipload::steps::WriteError;

use crate::suggest;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("cannot read {path}: {1}", path = .0.display())]
    Read(PathBuf, io::Error),
    #[error("cannot write {path}: {1}", path = .0.display())]
    Save(PathBuf, io::Error),
    #[error("{path}{line}: {2}{hint}", path = .0.display(), line = .1.map(|line| format!(":{line}")).unwrap_or_default(), hint = nearest_dialect(.2))]
    MachineFile(PathBuf, Option<usize>, MachineError),
    #[error("give --dialect, or a machine file that names one; the choices are:{}{}", suggest::choices(), hint("this program reads best as", *.0))]
    NoDialect(Option<&'static str>),
    #[error("there is no dialect `{0}`; the choices are:{choices}{hint}", choices = suggest::choices(), hint = hint("the nearest name is", suggest::by_spelling(.0)))]
    UnknownDialect(String),
    #[error("this program is too large to plot: it has more than {0}")]
    TooLarge(String),
    #[error("{path} is the program itself: give the output another name", path = .0.display())]
    Overwrite(PathBuf),
    #[error("the schedule is binary: send it to a file or a pipe")]
    BinaryOnTerminal,
    #[error(transparent)]
    Machine(#[from] MachineError),
    #[error("the simulation failed: {0}")]
    Simulation(String),
    #[error("cannot write the output: {0}")]
    Write(#[from] io::Error),
}

fn hint(reason: &str, name: Option<&str>) -> String {
    name.map(|name| format!("\nhint: {reason} --dialect {name}")).unwrap_or_default()
}

fn nearest_dialect(error: &MachineError) -> String {
    let MachineError::UnknownDialect(given) = error else { return String::new() };
    suggest::by_spelling(given).map(|name| format!("\nthe nearest is `{name}`")).unwrap_or_default()
}

impl Failure {
    pub fn is_closed_pipe(&self) -> bool {
        matches!(self, Self::Write(error) if error.kind() == ErrorKind::BrokenPipe)
    }
}

impl From<chipload::steps::ScheduleError> for Failure {
    fn from(error: chipload::steps::ScheduleError) -> Self {
        Self::Simulation(error.to_string())
    }
}

impl From<WriteError<io::Error>> for Failure {
    fn from(error: WriteError<io::Error>) -> Self {
        match error {
            WriteError::Output(error) => Self::Write(error),
            other => Self::Simulation(other.to_string()),
        }
    }
}
