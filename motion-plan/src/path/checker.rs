//! The planner's checks, without a planner.

use gcode_ir::{Axis, Op, Pose, Rate};

use super::split::per_second;
use super::tip::Tip;
use crate::machine::Exact;
use crate::order::Order;
use crate::{Limits, LimitsError, PlanError};

/// Follows a path and refuses what a planner would, without planning it.
///
/// Use it to check a program quickly, or a clone of it to check several ops before the first is pushed.
#[derive(Clone, Debug)]
pub struct Checker {
    machine: Exact,
    tip: Tip,
}

impl Checker {
    /// A checker at `start`.
    ///
    /// # Errors
    /// If a limit or `start` is not usable.
    pub fn new(limits: &Limits, start: Pose) -> Result<Self, LimitsError> {
        Ok(Self { machine: Exact::new(limits, 6)?, tip: Tip::new(start)? })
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
        let turns = || spindle.speed_at(from).greater(spindle.speed_at(to));
        let speed = match motion.rate() {
            Rate::Feed(feed) | Rate::Fixed(feed) | Rate::Tap { feed, .. } => per_second(feed, turns()),
            Rate::Thread(thread) => thread.lead * turns() / 60.0,
            _ => self.machine.velocity.max(),
        };
        let turned =
            || Axis::ALL.map(|axis| (to[axis] - from[axis]).abs()).into_iter().fold(0.0, f64::greater);
        Some(motion.length(from)).filter(|&length| length > 0.0).unwrap_or_else(turned) / speed
    }

    /// Goes on from `pose`.
    pub fn move_to(&mut self, pose: Pose) {
        self.tip.pose = pose;
    }
}
