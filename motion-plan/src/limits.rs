//! What the machine can do, checked once when a planner is built.

use core::ops::RangeInclusive;

use gcode_ir::{Axis, Real};

use crate::LimitsError;
use crate::speed::MOST_TAPS;
use crate::vector::{Vector, vector};

/// The share of each limit that is planned for. The rest absorbs rounding.
const USABLE: f64 = 0.999;
/// The share of the tolerance that is kept for rounding, and for the shortest spans of the fit.
const TOLERANCE_RESERVE: f64 = 0.02;
/// The most of the tolerance that the curve between two ticks may take.
const TICK_SHARE: f64 = 0.1;
/// What the rounding of `f64` adds to a third difference of positions after 1 km of path, in mm.
const POSITION_NOISE: f64 = 1e-9;

/// The limits of one axis. For a rotary axis read degrees for mm.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct AxisLimits {
    axis: Axis,
    velocity: f64,
    acceleration: f64,
    jerk: f64,
    travel: RangeInclusive<f64>,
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

/// The limits of a machine.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Limits {
    axes: [Option<AxisLimits>; 6],
    tolerance: f64,
    max_feed: f64,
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
    fn cut(&self) -> f64 {
        libm::sqrt(self.fitted().map(|axis| axis.acceleration * axis.acceleration).sum()) / 6.0
    }

    fn tick_nanos(&self) -> u32 {
        let ramp = self.fitted().map(|axis| axis.acceleration / axis.jerk).fold(0.0, f64::max);
        let wanted = (ramp / MOST_TAPS as f64).clamp(1e-3, 1e-2);
        (wanted.min(libm::sqrt(TICK_SHARE * self.tolerance / self.cut())) * 1e6) as u32 * 1000
    }

    /// The jerk that rounding may add, in mm/s³.
    fn jerk_noise(&self) -> f64 {
        POSITION_NOISE / libm::pow(f64::from(self.tick_nanos()) * 1e-9, 3.0)
    }

    fn fitted(&self) -> impl Iterator<Item = &AxisLimits> + Clone {
        self.axes.iter().flatten()
    }
}

/// Valid limits in the planner's own terms. The fitted axes fill the first of `N` slots.
#[derive(Clone, Debug)]
pub(crate) struct Machine<R: Real, const N: usize> {
    pub(crate) axes: [Option<Axis>; N],
    pub(crate) velocity: Vector<R, N>,
    pub(crate) acceleration: Vector<R, N>,
    pub(crate) jerk: Vector<R, N>,
    /// The lowest and the highest position, in mm.
    pub(crate) travel: [[f64; 2]; N],
    /// What the fit and the overlap of corners may use of the tolerance, in mm.
    pub(crate) tolerance: R,
    /// What the curve between two ticks may use of it, in mm.
    pub(crate) tick_cut: R,
    /// In mm/s.
    pub(crate) max_feed: R,
    pub(crate) tick_nanos: u32,
    /// In seconds.
    pub(crate) tick: R,
    /// The length of a span before any is split, in mm.
    pub(crate) span_length: R,
}

impl<R: Real, const N: usize> Machine<R, N> {
    pub(crate) fn new(limits: &Limits) -> Result<Self, LimitsError> {
        limits.validate()?;
        let count = limits.fitted().count();
        if count == 0 || count > N {
            return Err(LimitsError::AxisCount { fitted: count, room: N });
        }
        let slots: [_; N] = core::array::from_fn(|slot| limits.fitted().nth(slot));
        let each = |limit: &dyn Fn(&AxisLimits) -> f64| vector(|slot| R::of(slots[slot].map_or(1.0, limit)));

        let (tick_nanos, cut) = (limits.tick_nanos(), limits.cut());
        let (tick, jerk_noise) = (f64::from(tick_nanos) * 1e-9, limits.jerk_noise());
        let linear = limits.fitted().filter(|axis| !axis.axis.is_rotary());
        let ramp = linear.map(|axis| axis.velocity * axis.acceleration / axis.jerk).fold(0.0, f64::max);
        Ok(Self {
            axes: slots.map(|limits| limits.map(|limits| limits.axis)),
            velocity: each(&|axis| axis.velocity),
            acceleration: each(&|axis| axis.acceleration * USABLE),
            jerk: each(&|axis| axis.jerk * USABLE - jerk_noise),
            travel: slots.map(|limits| {
                limits.map_or([0.0; 2], |limits| [*limits.travel.start(), *limits.travel.end()])
            }),
            tolerance: R::of(limits.tolerance * (1.0 - TOLERANCE_RESERVE) - cut * tick * tick),
            tick_cut: R::of(cut * tick * tick),
            max_feed: R::of(limits.max_feed),
            tick_nanos,
            tick: R::of(tick),
            span_length: R::of((0.6 * ramp).clamp(2.0, 20.0)),
        })
    }

    pub(crate) fn slot(&self, axis: Axis) -> Option<usize> {
        self.axes.iter().position(|&fitted| fitted == Some(axis))
    }
}
