//! Commands to bytes.

use crc::Digest;
use gcode_ir::Source;

use super::bytes::Output;
use super::{ACTION, CHECKSUM, HORIZON, MAGIC, REST, SOURCE, VERSION, actions};
use crate::{Command, Drives, Log, Tick};

/// Why a schedule cannot be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError<E> {
    /// The error of the function that writes.
    #[error("{0}")]
    Output(E),
    /// A command is before the last one, or is an action for which the format has no code.
    #[error("the schedule format cannot hold the command at tick {}", .0.0)]
    Unwritable(Tick),
}

/// Writes a schedule in format version 1, through a function that takes bytes.
pub struct ScheduleWriter<F> {
    write: F,
    checksum: Digest<'static, u32>,
    time: Tick,
    source: Source,
}

impl<F> core::fmt::Debug for ScheduleWriter<F> {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        formatter.debug_struct("ScheduleWriter").field("time", &self.time).finish_non_exhaustive()
    }
}

impl<E, F: FnMut(&[u8]) -> Result<(), E>> ScheduleWriter<F> {
    /// Writes the header, for a clock of `clock_rate` ticks a second.
    ///
    /// # Errors
    /// Those of `write`.
    pub fn new(drives: &Drives, clock_rate: u32, write: F) -> Result<Self, WriteError<E>> {
        let mut header = Output::new();
        MAGIC.into_iter().fold(&mut header, Output::byte).byte(VERSION).unsigned(clock_rate);
        header.byte(drives.fitted().fold(0, |axes, drive| axes | 1 << drive.axis.index()));
        drives.fitted().map(|drive| drive.steps_per_mm).fold(&mut header, Output::float);
        let mut writer =
            Self { write, checksum: CHECKSUM.digest(), time: Tick(0), source: Source::default() };
        writer.put(&header)?;
        Ok(writer)
    }

    /// Writes the checksum, without which no reader takes the file. Call it once, after the last command.
    ///
    /// # Errors
    /// Those of the function that writes.
    pub fn finish(&mut self) -> Result<(), WriteError<E>> {
        (self.write)(&self.checksum.clone().finalize().to_le_bytes()).map_err(WriteError::Output)
    }

    fn put(&mut self, output: &Output) -> Result<(), WriteError<E>> {
        (self.write)(&output.0).map_err(WriteError::Output)?;
        self.checksum.update(&output.0);
        Ok(())
    }
}

impl<E, F: FnMut(&[u8]) -> Result<(), E>> Log for ScheduleWriter<F> {
    type Error = WriteError<E>;

    fn record(&mut self, command: &Command) -> Result<(), Self::Error> {
        let (time, mut out) = (command.time(), Output::new());
        let wait = time.0.checked_sub(self.time.0).ok_or(WriteError::Unwritable(time))?;
        let (kind, source) = match *command {
            Command::Run(run) => (2 * run.axis.index() as u8 + run.direction as u8, run.source),
            Command::Action(_, action) => (ACTION, action.source),
            Command::Horizon { at_rest, .. } => (if at_rest { REST } else { HORIZON }, self.source),
        };
        if source != self.source {
            out.byte(SOURCE)
                .unsigned(source.file())
                .signed(source.line().wrapping_sub(self.source.line()) as i32);
        }
        out.byte(kind).unsigned(wait);
        match command {
            Command::Run(run) => {
                out.unsigned(run.count).unsigned(run.interval).signed(run.add);
            }
            Command::Action(_, action) => {
                actions::write(&action.value, &mut out).ok_or(WriteError::Unwritable(time))?
            }
            Command::Horizon { .. } => {}
        }
        self.put(&out)?;
        (self.time, self.source) = (time, source);
        Ok(())
    }
}
