//! What ends the command with status 2.

use std::io::{self, ErrorKind};
use std::path::PathBuf;

use chipload::MachineError;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("cannot read {path}: {1}", path = .0.display())]
    Read(PathBuf, io::Error),
    #[error("cannot write {path}: {1}", path = .0.display())]
    Save(PathBuf, io::Error),
    #[error("{path}: {1}", path = .0.display())]
    MachineFile(PathBuf, MachineError),
    #[error("give --dialect, or a machine file that names one; the choices are: {}", chipload::Dialect::NAMES.join(", "))]
    NoDialect,
    #[error(transparent)]
    Machine(#[from] MachineError),
    #[error("the simulation failed: {0}")]
    Simulation(String),
    #[error("cannot write the output: {0}")]
    Write(#[from] io::Error),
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
