//! How each axis is driven.

use core::time::Duration;

use gcode_ir::Axis;

use crate::timing::Edges;
use crate::{Correction, PulseTiming, Rates, StepError};

/// In pulses a second. Even a slice of 10 ms then holds no more steps than it may.
const HIGHEST_PULSE_RATE: f64 = 1e7;
/// The fewest ticks between two pulses at top speed. With fewer, rounding to ticks would be most of a step.
const LEAST_INTERVAL: u32 = 4;

/// The drive of one axis. For a rotary axis read degrees for mm.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    all(feature = "serde", feature = "alloc"),
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub struct Drive {
    pub(crate) axis: Axis,
    pub(crate) steps_per_mm: f64,
    pub(crate) inverted: bool,
    pub(crate) keeps_count: bool,
    pub(crate) timing: Option<PulseTiming>,
    pub(crate) correction: Option<Correction>,
}

impl Drive {
    /// A drive that takes this many pulses for each mm.
    pub const fn new(axis: Axis, steps_per_mm: f64) -> Self {
        Self { axis, steps_per_mm, inverted: false, keeps_count: false, timing: None, correction: None }
    }

    /// A drive that takes exactly `pulses` for every `mm`: an electronic gear.
    ///
    /// The ratio multiplies the absolute position, never a move, so no remainder builds up. After 10⁹
    /// steps the rounding is below a millionth of one.
    pub const fn geared(axis: Axis, pulses: u64, mm: u64) -> Self {
        Self::new(axis, pulses as f64 / mm as f64)
    }

    /// The same, turned round or not. Runs and counts keep the machine's sense: only the direction line,
    /// which is otherwise high for forward, and the sign of a servo's setpoint change.
    #[must_use]
    pub const fn with_inversion(mut self, inverted: bool) -> Self {
        self.inverted = inverted;
        self
    }

    /// The same, with these times between edges.
    #[must_use]
    pub const fn with_timing(mut self, timing: PulseTiming) -> Self {
        self.timing = Some(timing);
        self
    }

    /// The same, with backlash and pitch error corrected.
    #[must_use]
    pub fn with_correction(mut self, correction: Correction) -> Self {
        self.correction = Some(correction);
        self
    }

    /// The same, for a drive that does or does not end on the commanded count even when the pulses stop
    /// dead or the emergency stop is pressed. A closed-loop drive that stays enabled does. By default it
    /// does not, and such a stop loses the position.
    #[must_use]
    pub const fn with_kept_count(mut self, keeps_count: bool) -> Self {
        self.keeps_count = keeps_count;
        self
    }

    pub(crate) fn edges(&self, clock_rate: u32) -> Edges {
        self.timing.map_or(Edges::NONE, |timing| timing.in_ticks(clock_rate))
    }

    fn validate(&self) -> Result<(), StepError> {
        if !(1e-6..=1e9).contains(&self.steps_per_mm) {
            Err(StepError::Scale(self.axis))
        } else if self.timing.is_some_and(|timing| !timing.is_usable()) {
            Err(StepError::Timing(self.axis))
        } else if self.correction.as_ref().is_some_and(|correction| !correction.is_usable()) {
            Err(StepError::Correction(self.axis))
        } else {
            Ok(())
        }
    }
}

/// The drives of a machine, and how exactly their pulses are timed. Deserializing [validates](Drives::validate) them.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    all(feature = "serde", feature = "alloc"),
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "stored::Drives", into = "stored::Drives")
)]
pub struct Drives {
    drives: [Option<Drive>; 6],
    pub(crate) timing_error: Duration,
}

impl Drives {
    /// Plain drives with these numbers of pulses for each mm or degree.
    pub fn new(axes: impl IntoIterator<Item = (Axis, f64)>) -> Self {
        Self::of(axes.into_iter().map(|(axis, steps_per_mm)| Drive::new(axis, steps_per_mm)))
    }

    /// These drives. Pulses are within 5 µs of their true times.
    pub fn of(drives: impl IntoIterator<Item = Drive>) -> Self {
        let mut all = Self { drives: [const { None }; 6], timing_error: Duration::from_micros(5) };
        for drive in drives {
            let index = drive.axis.index();
            all.drives[index] = Some(drive);
        }
        all
    }

    /// The same, with pulses within `error` of their true times, or one tick if that is more. A wider
    /// bound makes fewer and longer runs; more than 1 ms counts as that. A [`PulseTiming`] comes first: a
    /// pulse that would break it waits.
    #[must_use]
    pub const fn with_timing_error(mut self, error: Duration) -> Self {
        self.timing_error = error;
        self
    }

    /// Checks the settings as [`StepGenerator::new`](crate::StepGenerator::new) does.
    ///
    /// # Errors
    /// If one is out of range or not finite.
    pub fn validate(&self) -> Result<(), StepError> {
        self.fitted().try_for_each(Drive::validate)
    }

    /// Checks that `axis` can be pulsed at `velocity` mm/s, with a clock of `clock_rate` ticks a second.
    ///
    /// # Errors
    /// If its drive or the clock is too slow for that.
    pub fn check_velocity(&self, axis: Axis, velocity: f64, clock_rate: u32) -> Result<(), StepError> {
        let Some(drive) = self.get(axis) else { return Ok(()) };
        let interval = drive.edges(clock_rate).period.max(LEAST_INTERVAL);
        let highest = (f64::from(clock_rate) / f64::from(interval)).min(HIGHEST_PULSE_RATE);
        if drive.steps_per_mm * velocity.abs() <= highest { Ok(()) } else { Err(StepError::PulseRate(axis)) }
    }

    /// What the planner must leave unused of the limits of `axis`, for its correction. It is
    /// [`Rates::ZERO`] where there is nothing to correct.
    pub fn headroom(&self, axis: Axis) -> Rates {
        self.get(axis).and_then(|drive| drive.correction.as_ref()).map_or(Rates::ZERO, Correction::headroom)
    }

    pub(crate) fn get(&self, axis: Axis) -> Option<&Drive> {
        self.drives[axis.index()].as_ref()
    }

    pub(crate) fn fitted(&self) -> impl Iterator<Item = &Drive> + Clone {
        self.drives.iter().flatten()
    }

    /// The timing of every axis, in the order of [`Axis::ALL`].
    pub(crate) fn edges(&self, clock_rate: u32) -> [Edges; 6] {
        Axis::ALL.map(|axis| self.get(axis).map_or(Edges::NONE, |drive| drive.edges(clock_rate)))
    }
}

#[cfg(all(feature = "serde", feature = "alloc"))]
mod stored {
    use core::time::Duration;

    use crate::{Drive, StepError};

    #[derive(serde::Serialize, serde::Deserialize)]
    #[serde(deny_unknown_fields)]
    pub(super) struct Drives {
        drives: alloc::vec::Vec<Drive>,
        timing_error: Duration,
    }

    impl From<super::Drives> for Drives {
        fn from(super::Drives { drives, timing_error }: super::Drives) -> Self {
            Self { drives: drives.into_iter().flatten().collect(), timing_error }
        }
    }

    impl TryFrom<Drives> for super::Drives {
        type Error = StepError;

        fn try_from(Drives { drives, timing_error }: Drives) -> Result<Self, StepError> {
            let drives = Self::of(drives).with_timing_error(timing_error);
            drives.validate().map(|()| drives)
        }
    }
}
