//! What the machine can do, checked once when a planner is built.

use core::ops::RangeInclusive;

use gcode_ir::Axis;

use crate::LimitsError;
use crate::order::Order;
use crate::speed::MOST_TAPS;

/// The most of the tolerance that the curve between two ticks may take.
const TICK_SHARE: f64 = 0.1;
/// What the rounding of `f64` adds to a third difference of positions after 1 km of path, in mm.
const POSITION_NOISE: f64 = 1e-9;

/// The limits of one axis. For a rotary axis read degrees for mm.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(from = "stored::AxisLimits", into = "stored::AxisLimits")
)]
pub struct AxisLimits {
    pub(crate) axis: Axis,
    pub(crate) velocity: f64,
    pub(crate) acceleration: f64,
    pub(crate) jerk: f64,
    pub(crate) travel: RangeInclusive<f64>,
}

impl AxisLimits {
    /// Limits in mm/s, mm/s² and mm/s³, with unlimited travel. The velocity is also the rapid rate.
    pub const fn new(axis: Axis, velocity: f64, acceleration: f64, jerk: f64) -> Self {
        Self { axis, velocity, acceleration, jerk, travel: f64::NEG_INFINITY..=f64::INFINITY }
    }

    /// The same, kept within these machine positions, in mm.
    #[must_use]
    pub const fn with_travel(mut self, travel: RangeInclusive<f64>) -> Self {
        self.travel = travel;
        self
    }
}

/// The limits of a machine. Deserializing [validates](Limits::validate) them.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "stored::Limits", into = "stored::Limits")
)]
pub struct Limits {
    axes: [Option<AxisLimits>; 6],
    pub(crate) tolerance: f64,
    pub(crate) max_feed: f64,
}

impl Limits {
    /// A machine with these axes, whose motion may leave the path by `tolerance` mm.
    pub fn new(axes: impl IntoIterator<Item = AxisLimits>, tolerance: f64) -> Self {
        let mut limits = Self { axes: [const { None }; 6], tolerance, max_feed: f64::INFINITY };
        for axis in axes {
            let index = axis.axis.index();
            limits.axes[index] = Some(axis);
        }
        limits
    }

    /// The same, with cutting feeds clamped to `mm_per_second` after any override.
    #[must_use]
    pub const fn with_max_feed(mut self, mm_per_second: f64) -> Self {
        self.max_feed = mm_per_second;
        self
    }

    /// Checks the limits as [`Planner::new`](crate::Planner::new) does.
    ///
    /// # Errors
    /// If a limit is zero, negative, not finite or absurd, a travel is empty, or the tolerance is too fine
    /// for the axes.
    pub fn validate(&self) -> Result<(), LimitsError> {
        // Wide enough for any machine, and narrow enough that cubes of these stay finite in `f32`.
        let sane = |value: f64| (1e-6..=1e12).contains(&value);
        for limits in self.fitted() {
            let named =
                [(limits.velocity, "velocity"), (limits.acceleration, "acceleration"), (limits.jerk, "jerk")];
            if let Some((_, limit)) = named.into_iter().find(|&(value, _)| !sane(value)) {
                return Err(LimitsError::Axis { axis: limits.axis, limit });
            }
            if limits.travel.is_empty() {
                return Err(LimitsError::Travel(limits.axis));
            }
        }
        if !(1e-5..=1e3).contains(&self.tolerance) {
            return Err(LimitsError::Tolerance);
        }
        if !sane(self.max_feed) && self.max_feed != f64::INFINITY {
            return Err(LimitsError::MaxFeed);
        }
        if self.tick_nanos() < 10_000 || self.fitted().any(|axis| axis.jerk < 2.0 * self.jerk_noise()) {
            return Err(LimitsError::Tolerance);
        }
        Ok(())
    }

    /// Between ticks the output cuts inside its points by up to this many mm/s², times the tick squared.
    #[inline(never)]
    pub(crate) fn cut(&self) -> f64 {
        libm::sqrt(self.fitted().map(|axis| axis.acceleration * axis.acceleration).sum()) / 6.0
    }

    #[inline(never)]
    pub(crate) fn tick_nanos(&self) -> u32 {
        let ramp = self.fitted().map(|axis| axis.acceleration / axis.jerk).fold(0.0, f64::greater);
        let wanted = (ramp / MOST_TAPS as f64).clamp(1e-3, 1e-2);
        (wanted.lesser(libm::sqrt(TICK_SHARE * self.tolerance / self.cut())) * 1e6) as u32 * 1000
    }

    /// The jerk that rounding may add, in mm/s³.
    #[inline(never)]
    pub(crate) fn jerk_noise(&self) -> f64 {
        let tick = f64::from(self.tick_nanos()) * 1e-9;
        POSITION_NOISE / (tick * tick * tick)
    }

    pub(crate) fn fitted(&self) -> impl Iterator<Item = &AxisLimits> + Clone {
        self.axes.iter().flatten()
    }
}

/// The serialized forms. They hold no infinity, which JSON lacks.
#[cfg(feature = "serde")]
mod stored {
    use gcode_ir::Axis;

    use crate::LimitsError;

    #[derive(serde::Serialize, serde::Deserialize)]
    #[serde(deny_unknown_fields)]
    pub(super) struct AxisLimits {
        axis: Axis,
        velocity: f64,
        acceleration: f64,
        jerk: f64,
        min: Option<f64>,
        max: Option<f64>,
    }

    #[derive(serde::Serialize, serde::Deserialize)]
    #[serde(deny_unknown_fields)]
    pub(super) struct Limits {
        axes: heapless::Vec<super::AxisLimits, 6>,
        tolerance: f64,
        max_feed: Option<f64>,
    }

    fn unless(value: f64, endless: f64) -> Option<f64> {
        (value != endless).then_some(value)
    }

    impl From<super::AxisLimits> for AxisLimits {
        fn from(super::AxisLimits { axis, velocity, acceleration, jerk, travel }: super::AxisLimits) -> Self {
            let (min, max) =
                (unless(*travel.start(), f64::NEG_INFINITY), unless(*travel.end(), f64::INFINITY));
            Self { axis, velocity, acceleration, jerk, min, max }
        }
    }

    impl From<AxisLimits> for super::AxisLimits {
        fn from(AxisLimits { axis, velocity, acceleration, jerk, min, max }: AxisLimits) -> Self {
            Self::new(axis, velocity, acceleration, jerk)
                .with_travel(min.unwrap_or(f64::NEG_INFINITY)..=max.unwrap_or(f64::INFINITY))
        }
    }

    impl From<super::Limits> for Limits {
        fn from(super::Limits { axes, tolerance, max_feed }: super::Limits) -> Self {
            Self {
                axes: axes.into_iter().flatten().collect(),
                tolerance,
                max_feed: unless(max_feed, f64::INFINITY),
            }
        }
    }

    impl TryFrom<Limits> for super::Limits {
        type Error = LimitsError;

        fn try_from(Limits { axes, tolerance, max_feed }: Limits) -> Result<Self, LimitsError> {
            let limits = Self::new(axes, tolerance).with_max_feed(max_feed.unwrap_or(f64::INFINITY));
            limits.validate().map(|()| limits)
        }
    }
}
