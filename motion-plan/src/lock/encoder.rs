//! What the planner is told of the spindle, and what can go wrong with following it.

use core::time::Duration;

use gcode_ir::Figure;

/// Where the spindle's angle comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Feedback {
    /// The spindle is taken to turn exactly as commanded. This is for estimates and plots: **a thread that
    /// is cut so does not find its groove again**.
    #[default]
    Assumed,
    /// There is no encoder. A thread is a fault, and a tap follows the commanded speed.
    Absent,
    /// Threads and taps follow [`Planner::sense_spindle`](crate::Planner::sense_spindle).
    Encoder(Following),
}

/// How the axes follow a spindle's encoder.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(deny_unknown_fields))]
pub struct Following {
    /// In turns a second squared.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "stored::positive"))]
    pub(super) braking: Option<f64>,
    /// In turns.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "stored::not_negative"))]
    pub(super) error: f64,
    /// In turns.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "stored::not_negative"))]
    pub(super) overrun: f64,
    /// In seconds.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "stored::not_negative"))]
    pub(super) patience: f64,
}

impl Following {
    /// An error of a tenth of a turn, a tap's overrun of three turns, ten seconds of patience, and a
    /// spindle whose braking is not known.
    pub const fn new() -> Self {
        Self { braking: None, error: 0.1, overrun: 3.0, patience: 10.0 }
    }

    /// The same, for a spindle that loses this many r/min in a second. A tap is then reversed early, so that
    /// it comes to rest at its depth. Without it, a tap runs on for as long as the spindle brakes.
    #[must_use]
    pub fn with_braking(mut self, rpm_per_second: f64) -> Self {
        self.braking = (rpm_per_second > 0.0).then_some(rpm_per_second / 60.0);
        self
    }

    /// The same, with a fault when the axes are this many turns from the spindle.
    #[must_use]
    pub const fn with_error(mut self, turns: f64) -> Self {
        self.error = turns.max(0.0);
        self
    }

    /// The same, with a fault when a tap runs this many turns past the end of a stroke.
    #[must_use]
    pub const fn with_overrun(mut self, turns: f64) -> Self {
        self.overrun = turns.max(0.0);
        self
    }

    /// The same, with a fault when the spindle takes this long to reach its speed, to stop or to reverse.
    #[must_use]
    pub const fn with_patience(mut self, time: Duration) -> Self {
        self.patience = time.as_secs_f64();
        self
    }
}

impl Default for Following {
    fn default() -> Self {
        Self::new()
    }
}

/// One reading of the spindle's encoder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct SpindleAngle {
    pub(super) at: Duration,
    pub(super) count: i64,
    pub(super) counts_per_turn: u32,
    pub(super) indexed: bool,
}

impl SpindleAngle {
    /// A reading taken `at` this time. `count` rises while the spindle turns clockwise and never wraps.
    /// Once `indexed`, it is a whole number of turns at every index pulse.
    pub const fn new(at: Duration, count: i64, counts_per_turn: u32, indexed: bool) -> Self {
        Self { at, count, counts_per_turn, indexed }
    }
}

/// Why a thread or a tap was given up.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum SpindleFault {
    /// There is no encoder, or its readings have stopped coming or are too old.
    #[error("there is no fresh reading from a spindle encoder")]
    NoReading,
    /// The spindle turns, but its index pulse has not come.
    #[error("the spindle encoder gives no index pulse")]
    NoIndex,
    /// The spindle did not do as commanded in time.
    #[error("the spindle turns at {:.0} r/min, and should at {:.0}", Figure(*measured), Figure(*commanded))]
    Speed {
        /// In r/min, clockwise.
        measured: f64,
        /// In r/min, clockwise.
        commanded: f64,
    },
    /// The spindle or its encoder stopped in the cut.
    #[error("the spindle stalled in the cut, or its encoder failed")]
    Stalled,
    /// The axes cannot follow the spindle within their limits.
    #[error("the axes cannot keep up with the spindle")]
    OutOfStep,
    /// A tap ran too far past the end of its stroke, or would come too near the end of the travel.
    #[error("the tap has no room for the spindle to stop in")]
    Overrun,
    /// A tap's strokes do not lead back to its start along one line, or it has no lead or no sense.
    #[error("this tap cannot be locked to the spindle")]
    BadTap,
}

/// Reads only what [`Following`]'s own methods could have set.
#[cfg(feature = "serde")]
mod stored {
    use serde::de::{Deserialize, Deserializer, Error};

    pub(super) fn positive<'de, D: Deserializer<'de>>(from: D) -> Result<Option<f64>, D::Error> {
        let value = Option::<f64>::deserialize(from)?;
        value
            .is_none_or(|value| value > 0.0)
            .then_some(value)
            .ok_or_else(|| Error::custom("it must be positive"))
    }

    pub(super) fn not_negative<'de, D: Deserializer<'de>>(from: D) -> Result<f64, D::Error> {
        let value = f64::deserialize(from)?;
        (value >= 0.0).then_some(value).ok_or_else(|| Error::custom("it must be zero or more"))
    }
}
