//! What a program reads from the machine and writes to it.

use crate::Pose;

/// A value that lives in the machine's own logic. With no hardware it reads as zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Signal {
    /// The input with this number: 1 or 0.
    Input(u32),
    /// Inputs 0 to 15, as the bits of a number.
    Inputs,
    /// Wait until an input is so: 0 once it is, and 1 if the time runs out first.
    TimedOut {
        /// The input's number.
        input: u32,
        /// The state to wait for.
        on: bool,
        /// How long to wait, in milliseconds.
        millis: u32,
    },
    /// The output with this number: 1 or 0.
    Output(u32),
    /// Outputs 0 to 15, as the bits of a number.
    Outputs,
    /// The PLC's register with this number.
    Register(u32),
    /// This entry of the builder's data table.
    UserData(u32),
    /// The clock: 0 counts the control's interrupts, and 1 to 6 run from the year to the second.
    Clock(u32),
    /// The parts that have been made.
    PartCount,
    /// How far the axis with this index lags, in mm.
    FollowingError(u32),
}

/// Something that a program cannot go on without.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Query {
    /// The value of a signal, once the moves before are over.
    Signal(Signal),
    /// How the skip move ended that has just been given out.
    Probe,
}

/// The reply to a [`Query`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Answer {
    /// A signal's value.
    Value(f64),
    /// The skip move ran to its end.
    Missed,
    /// The skip signal came. Both are machine positions.
    Tripped {
        /// Where the tool was then.
        latched: Pose,
        /// Where it came to rest.
        stopped: Pose,
    },
}
