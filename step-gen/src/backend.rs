//! What the hardware side implements.

use gcode_ir::{Action, Sourced};

use crate::{StepRun, Tick};

/// The device that makes the pulses. No method may block.
///
/// Commands come in the order of their times, and the runs of one axis never overlap. The backend plays
/// them against the schedule's clock, which it owns and which must never pass the time of the
/// last command. A queue needs room for two runs an axis at least.
pub trait Backend {
    /// What can go wrong with the device.
    type Error;

    /// Ticks in a second. It never changes.
    fn clock_rate(&self) -> u32;

    /// Queues `command`, or answers [`Offer::Full`] to be offered it again later.
    ///
    /// # Errors
    /// If the device has failed, or cannot carry out the command.
    fn offer(&mut self, command: &Command) -> Result<Offer, Self::Error>;

    /// How far the schedule has been played.
    ///
    /// # Errors
    /// If the device has failed.
    fn now(&mut self) -> Result<Tick, Self::Error>;
}

/// An entry of the schedule.
#[derive(Clone, Copy, Debug, PartialEq)]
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

/// A backend's answer to a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub enum Offer {
    /// It is queued.
    Taken,
    /// There is no room for it yet.
    Full,
}
