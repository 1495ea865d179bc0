//! The limits as the planner uses them, with the reserves for rounding taken off.

use gcode_ir::{Axis, Real};

use crate::order::Order;
use crate::vector::Vector;
use crate::{Limits, LimitsError};

/// The share of each limit that is planned for. The rest absorbs rounding.
const USABLE: f64 = 0.999;
/// The share of the tolerance that is kept for rounding, and for the shortest spans of the fit.
const TOLERANCE_RESERVE: f64 = 0.02;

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

/// The machine as ops are checked against it, whatever a planner computes in.
pub(crate) type Exact = Machine<f64, 6>;

impl Exact {
    /// For a user that has `room` for so many axes.
    pub(crate) fn new(limits: &Limits, room: usize) -> Result<Self, LimitsError> {
        limits.validate()?;
        let count = limits.fitted().count();
        if count == 0 || count > room {
            return Err(LimitsError::AxisCount { fitted: count, room });
        }
        let (tick_nanos, jerk_noise) = (limits.tick_nanos(), limits.jerk_noise());
        let tick = f64::from(tick_nanos) * 1e-9;
        let (tick_cut, mut ramp) = (limits.cut() * tick * tick, 0.0_f64);
        let mut machine = Self {
            tolerance: limits.tolerance * (1.0 - TOLERANCE_RESERVE) - tick_cut,
            tick_cut,
            max_feed: limits.max_feed,
            tick_nanos,
            tick,
            ..Self::blank()
        };
        for (slot, axis) in limits.fitted().enumerate() {
            machine.axes[slot] = Some(axis.axis);
            machine.velocity[slot] = axis.velocity;
            machine.acceleration[slot] = axis.acceleration * USABLE;
            machine.jerk[slot] = axis.jerk * USABLE - jerk_noise;
            machine.travel[slot] = [*axis.travel.start(), *axis.travel.end()];
            if !axis.axis.is_rotary() {
                ramp = ramp.greater(axis.velocity * axis.acceleration / axis.jerk);
            }
        }
        machine.span_length = (0.6 * ramp).clamp(2.0, 20.0);
        Ok(machine)
    }

    /// How long the slowest axis takes to go so many mm at its top speed.
    pub(crate) fn seconds_for(&self, travel: &dyn Fn(Axis) -> f64) -> f64 {
        let axes = self.axes.iter().flatten().zip(self.velocity.iter());
        axes.fold(0.0, |longest, (&axis, velocity)| longest.greater(travel(axis) / velocity))
    }

    /// The same in `R`, with `N` slots.
    pub(crate) fn narrowed<R: Real, const N: usize>(&self) -> Machine<R, N> {
        let mut machine = Machine {
            tolerance: R::of(self.tolerance),
            tick_cut: R::of(self.tick_cut),
            max_feed: R::of(self.max_feed),
            tick_nanos: self.tick_nanos,
            tick: R::of(self.tick),
            span_length: R::of(self.span_length),
            ..Machine::blank()
        };
        for slot in 0..self.axes.iter().flatten().count().min(N) {
            (machine.axes[slot], machine.travel[slot]) = (self.axes[slot], self.travel[slot]);
            machine.velocity[slot] = R::of(self.velocity[slot]);
            machine.acceleration[slot] = R::of(self.acceleration[slot]);
            machine.jerk[slot] = R::of(self.jerk[slot]);
        }
        machine
    }
}

impl<R: Real, const N: usize> Machine<R, N> {
    /// With every slot empty. The limits of an empty slot only have to be safe to divide.
    fn blank() -> Self {
        let (ones, zero) = (Vector::from([R::one(); N]), R::zero());
        Self {
            axes: [None; N],
            velocity: ones,
            acceleration: ones,
            jerk: ones,
            travel: [[0.0; 2]; N],
            tolerance: zero,
            tick_cut: zero,
            max_feed: zero,
            tick_nanos: 0,
            tick: zero,
            span_length: zero,
        }
    }

    pub(crate) fn slot(&self, axis: Axis) -> Option<usize> {
        self.axes.iter().position(|&fitted| fitted == Some(axis))
    }
}
