//! What the hardware side implements.

use gcode_ir::{Action, Sourced};

use crate::{Sensed, StepRun, Switch, Tick};

/// The device that makes the pulses. No method may block.
///
/// Commands come in the order of their times, and the runs of one axis never overlap. The backend plays
/// them against the schedule's clock, which it owns and which must never pass the time of the
/// last command. A queue needs room for two runs an axis at least.
///
/// A backend that moves a real machine must also implement [`Backend::sense`], [`Backend::halt`] and
/// [`Backend::resume`], and so must one that wraps such a backend. It halts by itself on an underrun, the
/// emergency stop or a limit switch. [`check_backend`](crate::check_backend) tests an implementation.
pub trait Backend {
    /// What can go wrong with the device.
    type Error;

    /// Ticks in a second. It never changes.
    fn clock_rate(&self) -> u32;

    /// Queues `command`, or answers [`Offer::Full`] to be offered it again later.
    ///
    /// # Errors
    /// If the device has failed or halted, or cannot carry out the command. It is then not queued.
    fn offer(&mut self, command: &Command) -> Result<Offer, Self::Error>;

    /// How far the schedule has been played.
    ///
    /// # Errors
    /// If the device has failed or halted.
    fn now(&mut self) -> Result<Tick, Self::Error>;

    /// The spindle's encoder, as lately as it can be read. `None` if there is none.
    ///
    /// # Errors
    /// If the device has failed.
    fn spindle(&mut self) -> Result<Option<SpindleReading>, Self::Error> {
        Ok(None)
    }

    /// The pulses made so far, the switches, the latch and any halt. `None` if it cannot tell.
    ///
    /// # Errors
    /// If the device has failed. A halt is no error here.
    fn sense(&mut self) -> Result<Option<Sensed>, Self::Error> {
        Ok(None)
    }

    /// Clears the latch, and from now on latches the counts when `switch` is first seen closed. A limit
    /// switch does not halt the backend while it is watched, so an axis can home on it.
    ///
    /// # Errors
    /// If the device has failed.
    fn watch(&mut self, switch: Option<Switch>) -> Result<(), Self::Error> {
        let _ = switch;
        Ok(())
    }

    /// Stops the pulses dead, and drops the queue. [`Backend::sense`] says when that has happened.
    ///
    /// # Errors
    /// If the device has failed.
    fn halt(&mut self) -> Result<(), Self::Error> {
        Ok(())
    }

    /// Ends a halt. The schedule goes on, empty and at rest, from the tick at which it halted.
    ///
    /// # Errors
    /// If the device has failed.
    fn resume(&mut self) -> Result<(), Self::Error> {
        Ok(())
    }
}

/// The spindle's encoder at one moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct SpindleReading {
    /// When it was read. The spindle turns on while the schedule's clock waits, so only readings between
    /// which the clock has run without a pause give a speed.
    pub at: Tick,
    /// The angle, in counts. It rises while the spindle turns clockwise (M03), and never wraps. Once
    /// `indexed`, it is zero at an index pulse, and so a whole number of turns at every other.
    pub count: i64,
    /// Counts in one turn of the spindle.
    pub counts_per_turn: u32,
    /// Whether the index pulse has been seen. The count may jump once, when this becomes true.
    pub indexed: bool,
}

impl SpindleReading {
    /// A reading with these fields.
    pub const fn new(at: Tick, count: i64, counts_per_turn: u32, indexed: bool) -> Self {
        Self { at, count, counts_per_turn, indexed }
    }
}

/// An entry of the schedule.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Command {
    /// Pulses.
    Run(StepRun),
    /// Something other than motion, to be done at this time.
    Action(Tick, Sourced<Action>),
    /// Nothing else starts before `until`.
    Horizon {
        /// How far the clock may run.
        until: Tick,
        /// Whether the axes are at rest then, with no run under way. If so the clock waits there for
        /// more. If not, reaching it is an underrun: the motors would stop dead.
        at_rest: bool,
    },
}

impl Command {
    /// Its place in the schedule: a run's first pulse, an action's time, or how far a horizon reaches.
    pub const fn time(&self) -> Tick {
        match *self {
            Self::Run(StepRun { start: time, .. })
            | Self::Action(time, _)
            | Self::Horizon { until: time, .. } => time,
        }
    }
}

/// A backend's answer to a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub enum Offer {
    /// It is queued.
    Taken,
    /// There is no room for it yet.
    Full,
}
