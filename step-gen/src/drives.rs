//! How each axis is driven, and what can be wrong with that or with a slice.

use core::time::Duration;

use gcode_ir::Axis;

/// The step scale of each axis, and how exactly the pulses are timed.
#[derive(Clone, Debug, PartialEq)]
pub struct Drives {
    steps_per_mm: [Option<f64>; 6],
    pub(crate) timing_error: Duration,
}

impl Drives {
    /// Axes with these numbers of pulses for each mm or degree. Pulses are within 5 µs of their true times.
    pub fn new(axes: impl IntoIterator<Item = (Axis, f64)>) -> Self {
        let mut steps_per_mm = [None; 6];
        axes.into_iter().for_each(|(axis, scale)| steps_per_mm[axis.index()] = Some(scale));
        Self { steps_per_mm, timing_error: Duration::from_micros(5) }
    }

    /// The same, with pulses within `error` of their true times, or one tick if that is more. A wider
    /// bound makes fewer and longer runs. An axis that turns back within a tick has its pulse on the next.
    #[must_use]
    pub const fn with_timing_error(mut self, error: Duration) -> Self {
        self.timing_error = error;
        self
    }

    /// Checks the scales as [`StepGenerator::new`](crate::StepGenerator::new) does.
    ///
    /// # Errors
    /// If one is zero, negative, not finite or absurd.
    pub fn validate(&self) -> Result<(), StepError> {
        self.fitted()
            .find(|(_, scale)| !(1e-6..=1e9).contains(scale))
            .map_or(Ok(()), |(axis, _)| Err(StepError::Scale(axis)))
    }

    /// Checks that a clock of `clock_rate` ticks a second can pulse `axis` at `velocity` mm/s.
    ///
    /// # Errors
    /// If it cannot.
    pub fn check_velocity(&self, axis: Axis, velocity: f64, clock_rate: u32) -> Result<(), StepError> {
        // Half of what a slice may ask for, since a slice's speed is judged by an upper bound.
        let pulse_rate = self.steps_per_mm[axis.index()].unwrap_or(0.0) * velocity.abs();
        if pulse_rate <= (f64::from(clock_rate) / (2.0 * LEAST_INTERVAL)).min(HIGHEST_PULSE_RATE) {
            Ok(())
        } else {
            Err(StepError::PulseRate(axis))
        }
    }

    pub(crate) fn fitted(&self) -> impl Iterator<Item = (Axis, f64)> + Clone {
        Axis::ALL.into_iter().filter_map(|axis| Some((axis, self.steps_per_mm[axis.index()]?)))
    }
}

/// In pulses a second. Even a slice of 10 ms then holds no more steps than it may.
const HIGHEST_PULSE_RATE: f64 = 1e7;
/// The fewest ticks between two pulses of an axis.
pub(crate) const LEAST_INTERVAL: f64 = 2.0;

/// Why a step generator cannot be built, or cannot take a slice. It is then as it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StepError {
    /// An axis's steps for each mm are not usable.
    #[error("the steps per mm of {0} must be a positive number, from 1e-6 to 1e9")]
    Scale(Axis),
    /// The generator's type has too few axes.
    #[error("the machine has more axes than this step generator")]
    AxisCount,
    /// The backend's clock is slower than 10 kHz.
    #[error("the backend's clock must tick at least 10000 times a second")]
    Clock,
    /// An axis would need pulses faster than the clock can time them.
    #[error("{0} needs more pulses a second than the backend's clock can time")]
    PulseRate(Axis),
    /// A slice does not start where the last one ended, or is not finite.
    #[error("the trajectory of {0} jumps")]
    Jump(Axis),
    /// A slice lasts more than 2²⁶ ticks.
    #[error("a slice is too long for the backend's clock")]
    SliceTooLong,
    /// There is no room yet: drive the backend, and push again.
    #[error("the step generator is full")]
    Full,
}
