//! A backend that passes commands on to another, and logs those that it takes.

use crate::{Backend, Command, Offer, Sensed, SpindleReading, Switch, Tick};

/// Somewhere to keep commands: a vector, a [`ScheduleWriter`](crate::ScheduleWriter), or a `VcdWriter`.
pub trait Log {
    /// What can go wrong with it.
    type Error;

    /// Keeps the next command.
    ///
    /// # Errors
    /// If it cannot.
    fn record(&mut self, command: &Command) -> Result<(), Self::Error>;
}

#[cfg(feature = "alloc")]
impl Log for alloc::vec::Vec<Command> {
    type Error = core::convert::Infallible;

    fn record(&mut self, command: &Command) -> Result<(), Self::Error> {
        self.push(*command);
        Ok(())
    }
}

/// Why a [`Recorder`] failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum RecordError<B, L> {
    /// The backend's own error.
    #[error("{0}")]
    Backend(B),
    /// The log's own error. The command has gone to neither.
    #[error("cannot record the schedule: {0}")]
    Log(L),
}

/// A backend, and a log of every command that it takes, whether or not a halt later drops it.
#[derive(Clone, Debug)]
pub struct Recorder<B, L> {
    backend: B,
    log: L,
    /// The last command taken. It is logged at the next offer, so that a failure of the log is never
    /// reported for a command that the backend has, which would then be sent twice.
    unlogged: Option<Command>,
}

impl<B: Backend, L: Log> Recorder<B, L> {
    /// Records in `log` what `backend` takes.
    pub const fn new(backend: B, log: L) -> Self {
        Self { backend, log, unlogged: None }
    }

    /// The backend.
    pub const fn backend(&self) -> &B {
        &self.backend
    }

    /// The backend, to service it.
    pub const fn backend_mut(&mut self) -> &mut B {
        &mut self.backend
    }

    /// The log, brought up to date.
    ///
    /// # Errors
    /// The log's.
    pub fn log(&mut self) -> Result<&mut L, L::Error> {
        if let Some(command) = &self.unlogged {
            self.log.record(command)?;
            self.unlogged = None;
        }
        Ok(&mut self.log)
    }
}

impl<B: Backend, L: Log> Backend for Recorder<B, L> {
    type Error = RecordError<B::Error, L::Error>;

    fn clock_rate(&self) -> u32 {
        self.backend.clock_rate()
    }

    fn offer(&mut self, command: &Command) -> Result<Offer, Self::Error> {
        self.log().map_err(RecordError::Log)?;
        let offer = self.backend.offer(command).map_err(RecordError::Backend)?;
        self.unlogged = (offer == Offer::Taken).then_some(*command);
        Ok(offer)
    }

    fn now(&mut self) -> Result<Tick, Self::Error> {
        self.backend.now().map_err(RecordError::Backend)
    }

    fn spindle(&mut self) -> Result<Option<SpindleReading>, Self::Error> {
        self.backend.spindle().map_err(RecordError::Backend)
    }

    fn sense(&mut self) -> Result<Option<Sensed>, Self::Error> {
        self.backend.sense().map_err(RecordError::Backend)
    }

    fn watch(&mut self, switch: Option<Switch>) -> Result<(), Self::Error> {
        self.backend.watch(switch).map_err(RecordError::Backend)
    }

    fn halt(&mut self) -> Result<(), Self::Error> {
        self.backend.halt().map_err(RecordError::Backend)
    }

    fn resume(&mut self) -> Result<(), Self::Error> {
        self.backend.resume().map_err(RecordError::Backend)
    }
}
