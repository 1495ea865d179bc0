//! A run of pulses on one axis.

use gcode_ir::{Axis, Source};

/// A time on the schedule's clock, in ticks of the backend since the schedule began.
///
/// The schedule's clock stands still while the machine rests and nothing is scheduled, so it is not the
/// time of day.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Tick(pub u64);

/// The way that a pulse moves its axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Direction {
    /// Toward higher positions.
    Forward,
    /// Toward lower positions.
    Backward,
}

impl Direction {
    /// 1 or -1.
    pub const fn sign(self) -> i8 {
        match self {
            Self::Forward => 1,
            Self::Backward => -1,
        }
    }

    /// The other way.
    #[must_use]
    pub const fn reversed(self) -> Self {
        match self {
            Self::Forward => Self::Backward,
            Self::Backward => Self::Forward,
        }
    }
}

/// Pulses whose spacing changes evenly. To play one: pulse at `start`; then, until `count` pulses are
/// out, wait `interval` ticks, pulse, and add `add` to `interval`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct StepRun {
    /// The axis to pulse.
    pub axis: Axis,
    /// The way it moves.
    pub direction: Direction,
    /// The time of the first pulse.
    pub start: Tick,
    /// Ticks from the first pulse to the second.
    pub interval: u32,
    /// Ticks by which each interval is longer than the one before.
    pub add: i32,
    /// How many pulses there are: at least one.
    pub count: u32,
    /// The line that is executing at the first pulse.
    pub source: Source,
}

impl StepRun {
    /// A run of one pulse. Set the other fields for more.
    pub const fn new(axis: Axis, direction: Direction, start: Tick) -> Self {
        Self { axis, direction, start, interval: 0, add: 0, count: 1, source: Source::at_line(0) }
    }

    /// The time of each pulse.
    pub fn pulses(&self) -> impl Iterator<Item = Tick> + use<> {
        let (mut time, mut interval, add) = (self.start.0, self.interval, self.add);
        (0..self.count).map(move |_| {
            let pulse = Tick(time);
            (time, interval) = (time.wrapping_add(interval.into()), interval.wrapping_add_signed(add));
            pulse
        })
    }

    /// The time of the last pulse and the shortest interval, if the run can be played.
    pub(crate) fn end(&self) -> Option<(Tick, u32)> {
        let Some(changes) = self.count.checked_sub(2) else {
            return (self.count == 1).then_some((self.start, u32::MAX));
        };
        let last = u32::try_from(i64::from(self.interval) + i64::from(self.add) * i64::from(changes)).ok()?;
        let end = self.start.0.checked_add(self.ticks_to(self.count - 1))?;
        Some((Tick(end), self.interval.min(last))).filter(|&(_, shortest)| shortest > 0)
    }

    /// The time of a pulse of a playable run, counted from 0.
    pub(crate) fn pulse(&self, index: u32) -> Tick {
        Tick(self.start.0 + self.ticks_to(index))
    }

    /// How many pulses of a playable run have been made by `time`.
    pub(crate) fn pulses_by(&self, time: Tick) -> u32 {
        let (mut made, mut most, mut trial) = (0, self.count, self.count);
        while made < most {
            (made, most) = if self.pulse(trial - 1) <= time { (trial, most) } else { (made, trial - 1) };
            trial = made + (most - made).div_ceil(2);
        }
        made
    }

    /// Fewer than 2³² intervals of 32 bits sum to less than 2⁶⁴, so what wraps on the way cancels.
    fn ticks_to(&self, index: u32) -> u64 {
        let pairs = u64::from(index) * u64::from(index.saturating_sub(1)) / 2;
        (u64::from(index) * u64::from(self.interval))
            .wrapping_add(pairs.wrapping_mul(i64::from(self.add) as u64))
    }
}
