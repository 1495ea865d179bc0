//! Everything that can be wrong with an op, found before any of it is planned.

use gcode_ir::{Action, Arc, Axis, Move, Op, Pose, Rate, Shape, Turn};
use num_traits::Float;

use super::spindle::Spindle;
use super::split::{SLOWEST, per_second};
use super::thread::Cut;
use crate::machine::Exact;
use crate::order::Order;
use crate::{LimitsError, PlanError};

/// The farthest position, in mm. Beyond it `f64` is too coarse for a jerk limit.
const FARTHEST: f64 = 1e7;
/// A move may touch the end of travel. This much, in mm, allows for rounding.
const TRAVEL_ROUNDING: f64 = 1e-9;
/// The share of the tolerance by which a curve may miss its end point.
pub(super) const GAP_SHARE: f64 = 0.01;

/// The state in which the last op leaves the machine.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tip {
    pub(crate) pose: Pose,
    pub(super) spindle: Spindle,
    /// The spindle's commanded sense: 1 for clockwise, -1, or 0 if it is stopped.
    pub(crate) way: f64,
    /// The last move, if it was a thread's.
    pub(super) cut: Option<Cut>,
}

impl Tip {
    pub(crate) fn new(pose: Pose) -> Result<Self, LimitsError> {
        let is_near = Axis::ALL.into_iter().all(|axis| pose[axis].abs() <= FARTHEST);
        is_near
            .then_some(Self { pose, spindle: Spindle::Fixed(0.0), way: 0.0, cut: None })
            .ok_or(LimitsError::Start)
    }

    #[inline]
    pub(super) fn follow(&mut self, op: &Op, machine: &Exact) -> Result<(), PlanError> {
        match op {
            Op::Move(motion) => {
                if !self.is_line_in_reach(motion, machine) {
                    self.check_reach(motion, machine)?;
                    self.check_shape(motion, machine)?;
                }
                self.cut = match motion.rate() {
                    Rate::Thread(thread) if *motion.shape() == Shape::Line => {
                        let ends = [&self.pose, motion.to()];
                        Some(Cut::new(&thread, ends, self.cut, (&self.spindle, self.way), machine)?)
                    }
                    _ => self.check_rate(motion, machine).map(|()| None)?,
                };
                self.pose = *motion.to();
            }
            Op::Dwell(seconds) if !(0.0..=1e9).contains(seconds) => return Err(PlanError::Invalid),
            Op::Dwell(_) => {}
            Op::Action(Action::Spindle(Some(turn))) => self.way = if *turn == Turn::Cw { 1.0 } else { -1.0 },
            Op::Action(Action::Spindle(None) | Action::OrientSpindle | Action::End) => self.way = 0.0,
            Op::Action(action) => self.spindle.observe(action),
            _ => return Err(PlanError::Unsupported),
        }
        Ok(())
    }

    /// The usual move, which needs no closer look: a line between two points that are within the travel.
    #[inline]
    fn is_line_in_reach(&self, motion: &Move, machine: &Exact) -> bool {
        let (mut elsewhere, to) = (self.pose, motion.to());
        for (axis, &[low, high]) in machine.axes.iter().zip(&machine.travel) {
            let Some(axis) = *axis else { break };
            let is_near = to[axis].abs() <= FARTHEST && self.pose[axis].abs() <= FARTHEST;
            if !(is_near && low <= to[axis] && to[axis] <= high) {
                return false;
            }
            elsewhere[axis] = to[axis];
        }
        matches!(motion.shape(), Shape::Line) && elsewhere == *to
    }

    #[inline(never)]
    fn check_reach(&self, motion: &Move, machine: &Exact) -> Result<(), PlanError> {
        let bounds = motion.bounds(&self.pose);
        let mut travels = machine.axes.iter().zip(&machine.travel).peekable();
        for axis in Axis::ALL {
            let (from, low, high) = (self.pose[axis], bounds.min()[axis], bounds.max()[axis]);
            if !(motion.to()[axis].is_finite() && -FARTHEST <= low && high <= FARTHEST) {
                return Err(PlanError::Invalid);
            }
            match travels.next_if(|(fitted, _)| **fitted == Some(axis)).map(|(_, travel)| *travel) {
                None if low != high => return Err(PlanError::NoAxis(axis)),
                // An axis that stands outside its travel may still move back toward it.
                Some([limit, _]) if low < limit.lesser(from) - TRAVEL_ROUNDING => {
                    return Err(PlanError::Travel { axis, position: low, limit });
                }
                Some([_, limit]) if high > limit.greater(from) + TRAVEL_ROUNDING => {
                    return Err(PlanError::Travel { axis, position: high, limit });
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// A curve that missed its end point would make the path jump.
    #[inline(never)]
    fn check_shape(&self, motion: &Move, machine: &Exact) -> Result<(), PlanError> {
        let (from, to) = (&self.pose, motion.to());
        let allowed_gap = machine.tolerance * GAP_SHARE;
        let closes = match motion.shape() {
            Shape::Line | Shape::DogLeg | Shape::AxisByAxis(_) => true,
            Shape::Arc(arc) => {
                if let Some(axis) = arc.plane().axes().into_iter().find(|&axis| machine.slot(axis).is_none())
                {
                    return Err(PlanError::NoAxis(axis));
                }
                arc.sweep().abs() <= 1e4 && arc_closes(arc, from, to, allowed_gap)
            }
            Shape::Conic(conic) => conic.point(from, to, 1.0).distance(to) <= allowed_gap,
            Shape::Wrap(wrap) => {
                // At the pole the rotary axis may stand anywhere.
                let (end, lever) = (wrap.point(from, to, 1.0), wrap.mm_per_degree(to));
                let missed =
                    |axis: Axis| (end[axis] - to[axis]).abs() * if axis.is_rotary() { lever } else { 1.0 };
                let starts = wrap.point(from, to, 0.0).distance(from) <= allowed_gap;
                starts && Axis::ALL.into_iter().all(|axis| missed(axis) <= allowed_gap)
            }
            _ => return Err(PlanError::Unsupported),
        };
        if closes { Ok(()) } else { Err(PlanError::Invalid) }
    }

    fn check_rate(&self, motion: &Move, machine: &Exact) -> Result<(), PlanError> {
        let speed = |feed| {
            let speed = per_second(feed, self.spindle.speed_at(motion.to()));
            if (SLOWEST..=1e9).contains(&speed) { Ok(speed) } else { Err(PlanError::Feed) }
        };
        match motion.rate() {
            Rate::Rapid => Ok(()),
            Rate::Feed(feed) | Rate::Fixed(feed) => speed(feed).map(drop),
            Rate::Tap { feed, .. } if *motion.shape() == Shape::Line => {
                let travel = |axis: Axis| (motion.to()[axis] - self.pose[axis]).abs();
                let length =
                    Float::sqrt(Axis::ALL.into_iter().map(|axis| travel(axis) * travel(axis)).sum::<f64>());
                let seconds = machine.seconds_for(&travel);
                let (needed, available) = (speed(feed)?, (length / seconds).lesser(machine.max_feed));
                if needed > available * (1.0 + 1e-6) {
                    return Err(PlanError::TapTooFast { needed: needed * 60.0, available: available * 60.0 });
                }
                Ok(())
            }
            _ => Err(PlanError::Unsupported),
        }
    }
}

/// Whether `arc`, which widens evenly to the radius of `to`, misses that point by no more than `gap` mm.
fn arc_closes(arc: &Arc, from: &Pose, to: &Pose, gap: f64) -> bool {
    let ([first, second], [x, y]) = (arc.plane().axes(), arc.center());
    let (spoke, last) = ([from[first] - x, from[second] - y], [to[first] - x, to[second] - y]);
    let (chord, [u, v]) = ([to[first] - from[first], to[second] - from[second]], spoke);
    let dot = |a: [f64; 2], b: [f64; 2]| a[0] * b[0] + a[1] * b[1];
    let [radius, last_radius] = [spoke, last].map(|spoke| Float::sqrt(dot(spoke, spoke)));
    // As in `Piece`, these forms do not cancel on a huge radius.
    let growth = dot(chord, [u + last[0], v + last[1]]) / ((radius + last_radius) * radius);
    let (half_sin, half_cos) = Float::sin_cos(arc.sweep() / 2.0);
    let (sin, sag) = (2.0 * half_sin * half_cos, -2.0 * half_sin * half_sin);
    let moved = [u * sag - v * sin, u * sin + v * sag];
    let missed = [0, 1].map(|i| moved[i] + growth * (spoke[i] + moved[i]) - chord[i]);
    let allowed = gap + 16.0 * f64::EPSILON * (arc.sweep() * last_radius).abs();
    dot(missed, missed) <= allowed * allowed && allowed.is_finite() && (arc.sweep() != 0.0 || from != to)
}
