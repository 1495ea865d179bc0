//! What a drive asks of the edges on its step and direction lines.

use core::time::Duration;

use crate::StepError;

pub(crate) const NANOS_IN_A_SECOND: u64 = 1_000_000_000;
const LONGEST: Duration = Duration::from_millis(1);
const LOWEST_RATE: u32 = 100;
const SLOWEST_CLOCK: u32 = 10_000;

/// The least times between edges, from a drive's data sheet. Each is rounded up to whole ticks.
///
/// ```text
/// step  ___/‾‾‾‾\_____/‾‾‾‾\______________/‾‾‾‾\___
///          |high| low |    | hold | setup |
/// dir   __________________________/‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct PulseTiming {
    high: Duration,
    low: Duration,
    setup: Duration,
    hold: Duration,
    max_rate: u32,
}

impl PulseTiming {
    /// The step line stays `high` and then `low`. The direction line is steady from `setup` before a
    /// pulse rises until `hold` after it has fallen.
    pub const fn new(high: Duration, low: Duration, setup: Duration, hold: Duration) -> Self {
        Self { high, low, setup, hold, max_rate: u32::MAX }
    }

    /// The same, with no more than this many pulses a second.
    #[must_use]
    pub const fn with_max_rate(mut self, pulses_per_second: u32) -> Self {
        self.max_rate = pulses_per_second;
        self
    }

    pub(crate) fn is_usable(&self) -> bool {
        [self.high, self.low, self.setup, self.hold].iter().all(|&time| time <= LONGEST)
            && self.max_rate >= LOWEST_RATE
    }

    pub(crate) fn in_ticks(&self, clock_rate: u32) -> Edges {
        let ticks = |time: Duration| ticks_in(time.min(LONGEST), clock_rate).max(1);
        let (high, low, setup, hold) =
            (ticks(self.high), ticks(self.low), ticks(self.setup), ticks(self.hold));
        let period = (high + low).max(clock_rate.div_ceil(self.max_rate.max(LOWEST_RATE)));
        Edges { high, low, setup, hold, period, reversal: period.max(high + hold + setup) }
    }
}

/// A [`PulseTiming`] in ticks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edges {
    pub(crate) high: u32,
    pub(crate) low: u32,
    pub(crate) setup: u32,
    pub(crate) hold: u32,
    /// The least time from a pulse to the next one the same way, and to the next one the other way.
    pub(crate) period: u32,
    pub(crate) reversal: u32,
}

impl Edges {
    /// For an axis with no timing, whose pulses only need ticks of their own.
    pub(crate) const NONE: Self = Self { high: 0, low: 0, setup: 0, hold: 0, period: 1, reversal: 1 };
}

/// Rounded up. More than a second counts as one.
pub(crate) fn ticks_in(time: Duration, clock_rate: u32) -> u32 {
    let nanos = if time.as_secs() > 0 { NANOS_IN_A_SECOND } else { time.subsec_nanos().into() };
    (nanos * u64::from(clock_rate)).div_ceil(NANOS_IN_A_SECOND) as u32
}

pub(crate) fn check_clock(clock_rate: u32) -> Result<(), StepError> {
    if clock_rate < SLOWEST_CLOCK { Err(StepError::Clock) } else { Ok(()) }
}
