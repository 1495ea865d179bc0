//! What can be wrong with the settings or with a slice.

use gcode_ir::Axis;

/// Why a step generator or a backend cannot be built, or cannot take a slice. It is then as it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum StepError {
    /// An axis's steps for each mm are not usable.
    #[error("the steps per mm of {0} must be a positive number, from 1e-6 to 1e9")]
    Scale(Axis),
    /// An axis's pulse timing is not usable, or it drives pins and has none.
    #[error("{0} needs pulse times of at most 1 ms each, and a highest pulse rate of at least 100 a second")]
    Timing(Axis),
    /// An axis's backlash, pitch tables, limits or share of them are not usable.
    #[error("{0} needs corrections of at most 10 mm, positive limits and a share of them from 1 to 90 %")]
    Correction(Axis),
    /// The generator's type has too few axes, or there is not one pair of pins for each axis.
    #[error("the number of axes does not suit this step generator or these pins")]
    AxisCount,
    /// The backend's clock is slower than 10 kHz, or times pins and is faster than 1 GHz.
    #[error("the backend's clock must tick at least 10000 times a second, and at most 1e9 times for pins")]
    Clock,
    /// A servo cycle lasts no tick.
    #[error("a servo cycle must last at least one tick")]
    Cycle,
    /// An axis would need pulses faster than its drive can take them, or the clock can time them.
    #[error("{0} needs more pulses a second than its drive can take or the backend's clock can time")]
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
    /// It has been stopped, and has not recovered.
    #[error("the step generator has been stopped")]
    Stopped,
}
