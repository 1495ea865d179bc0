//! Everything that can be wrong with an op, found before any of it is planned.

use gcode_ir::{Action, Axis, Move, Op, Pose, Rate, Real, Shape, Turn};

use super::piece::Piece;
use super::spindle::Spindle;
use super::split::{SLOWEST, arc_piece, per_second, slots_of};
use super::thread::Cut;
use crate::limits::Machine;
use crate::vector::{between, norm};
use crate::{Limits, LimitsError, PlanError};

/// The farthest position, in mm. Beyond it `f64` is too coarse for a jerk limit.
const FARTHEST: f64 = 1e7;
/// A move may touch the end of travel. This much, in mm, allows for rounding.
const TRAVEL_ROUNDING: f64 = 1e-9;

/// Follows a path and refuses what a planner would, without planning it.
///
/// Use it to check a program quickly, or a clone of it to check several ops before the first is pushed.
#[derive(Clone, Debug)]
pub struct Checker {
    machine: Machine<f64, 6>,
    tip: Tip,
}

impl Checker {
    /// A checker at `start`.
    ///
    /// # Errors
    /// If a limit or `start` is not usable.
    pub fn new(limits: &Limits, start: Pose) -> Result<Self, LimitsError> {
        Ok(Self { machine: Machine::new(limits)?, tip: Tip::new(start)? })
    }

    /// Checks `op`, and moves on to its end.
    ///
    /// # Errors
    /// What [`Planner::push`](crate::Planner::push) would refuse it with. The checker is then as it was.
    pub fn follow(&mut self, op: &Op) -> Result<(), PlanError> {
        self.tip.follow(op, &self.machine)
    }

    /// About how long `op` would take from here at its programmed speed, with no time to accelerate, in
    /// seconds. It means nothing for an op that [`Checker::follow`] refuses.
    #[inline]
    pub fn seconds(&self, op: &Op) -> f64 {
        let (motion, from) = match op {
            Op::Move(motion) => (motion, &self.tip.pose),
            Op::Dwell(seconds) => return *seconds,
            _ => return 0.0,
        };
        let (to, spindle) = (motion.to(), &self.tip.spindle);
        let turns = || spindle.speed_at(from).max(spindle.speed_at(to));
        let speed = match motion.rate() {
            Rate::Feed(feed) | Rate::Fixed(feed) | Rate::Tap { feed, .. } => per_second(feed, turns()),
            Rate::Thread(thread) => thread.lead * turns() / 60.0,
            _ => self.machine.velocity.max(),
        };
        let turned = || Axis::ALL.map(|axis| (to[axis] - from[axis]).abs()).into_iter().fold(0.0, f64::max);
        Some(motion.length(from)).filter(|&length| length > 0.0).unwrap_or_else(turned) / speed
    }

    /// Goes on from `pose`.
    pub fn move_to(&mut self, pose: Pose) {
        self.tip.pose = pose;
    }
}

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
    pub(super) fn new(pose: Pose) -> Result<Self, LimitsError> {
        let is_near = Axis::ALL.into_iter().all(|axis| pose[axis].abs() <= FARTHEST);
        is_near
            .then_some(Self { pose, spindle: Spindle::Fixed(0.0), way: 0.0, cut: None })
            .ok_or(LimitsError::Start)
    }

    pub(super) fn follow<R: Real, const N: usize>(
        &mut self,
        op: &Op,
        machine: &Machine<R, N>,
    ) -> Result<(), PlanError> {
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
    fn is_line_in_reach<R: Real, const N: usize>(&self, motion: &Move, machine: &Machine<R, N>) -> bool {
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

    fn check_reach<R: Real, const N: usize>(
        &self,
        motion: &Move,
        machine: &Machine<R, N>,
    ) -> Result<(), PlanError> {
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
                Some([limit, _]) if low < limit.min(from) - TRAVEL_ROUNDING => {
                    return Err(PlanError::Travel { axis, position: low, limit });
                }
                Some([_, limit]) if high > limit.max(from) + TRAVEL_ROUNDING => {
                    return Err(PlanError::Travel { axis, position: high, limit });
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// A curve that missed its end point would make the path jump.
    fn check_shape<R: Real, const N: usize>(
        &self,
        motion: &Move,
        machine: &Machine<R, N>,
    ) -> Result<(), PlanError> {
        let (from, to) = (&self.pose, motion.to());
        let allowed_gap = machine.tolerance * R::of(0.01);
        let closes = match motion.shape() {
            Shape::Line | Shape::DogLeg | Shape::AxisByAxis(_) => true,
            Shape::Arc(arc) => {
                if let Some(axis) = arc.plane().axes().into_iter().find(|&axis| machine.slot(axis).is_none())
                {
                    return Err(PlanError::NoAxis(axis));
                }
                let (start, end) = (slots_of(from, machine), slots_of(to, machine));
                let piece = arc_piece(arc, &start, &end, machine);
                let gap = norm(&(piece.at(piece.length())[0] - between(&start, &end)));
                arc.sweep().abs() <= 1e4 && gap <= allowed_gap + R::of(16.0) * R::epsilon() * piece.length()
            }
            Shape::Conic(conic) => conic.point(from, to, 1.0).distance(to) <= allowed_gap.wide(),
            Shape::Wrap(wrap) => {
                // At the pole the rotary axis may stand anywhere.
                let (end, lever) = (wrap.point(from, to, 1.0), wrap.mm_per_degree(to));
                let missed =
                    |axis: Axis| (end[axis] - to[axis]).abs() * if axis.is_rotary() { lever } else { 1.0 };
                let starts = wrap.point(from, to, 0.0).distance(from) <= allowed_gap.wide();
                starts && Axis::ALL.into_iter().all(|axis| missed(axis) <= allowed_gap.wide())
            }
            _ => return Err(PlanError::Unsupported),
        };
        if closes { Ok(()) } else { Err(PlanError::Invalid) }
    }

    fn check_rate<R: Real, const N: usize>(
        &self,
        motion: &Move,
        machine: &Machine<R, N>,
    ) -> Result<(), PlanError> {
        let speed = |feed| {
            let speed = per_second(feed, self.spindle.speed_at(motion.to()));
            if (SLOWEST..=1e9).contains(&speed) { Ok(speed) } else { Err(PlanError::Feed) }
        };
        match motion.rate() {
            Rate::Rapid => Ok(()),
            Rate::Feed(feed) | Rate::Fixed(feed) => speed(feed).map(drop),
            Rate::Tap { feed, .. } if *motion.shape() == Shape::Line => {
                let stroke = Piece::line(
                    &slots_of(&self.pose, machine),
                    &slots_of(motion.to(), machine),
                    machine.tolerance,
                );
                let (needed, available) =
                    (speed(feed)?, stroke.top_speed(&machine.velocity).min(machine.max_feed).wide());
                if needed > available * (1.0 + 1e-6) {
                    return Err(PlanError::TapTooFast { needed: needed * 60.0, available: available * 60.0 });
                }
                Ok(())
            }
            _ => Err(PlanError::Unsupported),
        }
    }
}
