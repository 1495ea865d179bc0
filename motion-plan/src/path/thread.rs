//! Thread moves: what the axes can follow, and how each move carries on from the one before.

use core::f64::consts::TAU;

use gcode_ir::{Axis, Pose, Thread};

use super::SHORTEST_PIECE;
use super::spindle::Spindle;
use super::split::SLOWEST;
use crate::PlanError;
use crate::machine::Exact;
use crate::order::Order;

/// The share of an axis's velocity that a thread may need. The rest is for a spindle that runs fast.
pub(crate) const HEADROOM: f64 = 0.95;
/// A chained move whose cross axis goes this much as far as its own may be a run-out.
const STEEP: f64 = 0.9;
/// The most turns of one move. Beyond it `f64` is too coarse for a jerk limit.
const MOST_TURNS: f64 = 1e6;

/// A thread move that has been checked.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cut {
    /// The spindle's speed all through its chain, in rev/min, and its sense: 1 for clockwise, or -1.
    pub(super) speed: f64,
    pub(super) way: f64,
    /// The spindle's angle after its index at the start, and its travel, in turns.
    pub(super) phase: f64,
    pub(super) turns: f64,
    /// The share by which the lead ends above its mean.
    pub(super) swell: f64,
    /// The axis along which the lead is measured.
    pub(super) axis: Axis,
    /// Why no move may be chained to it: it is only possible as a run-out, whose cross axis may lag.
    refusal: Option<PlanError>,
}

impl Cut {
    /// The move from `from` to `to`, after the thread move `before` if there was one.
    #[inline(never)]
    pub(super) fn new(
        thread: &Thread,
        [from, to]: [&Pose; 2],
        before: Option<Self>,
        spindle: (&Spindle, f64),
        machine: &Exact,
    ) -> Result<Self, PlanError> {
        let (before, travel) =
            (before.filter(|_| thread.chained), |axis: Axis| (to[axis] - from[axis]).abs());
        let (lead, length) = (thread.lead, travel(thread.axis));
        let last_lead = libm::sqrt(lead * lead + 2.0 * thread.growth * length);
        let turns = 2.0 * length / (lead + last_lead);
        let is_valid = lead > 0.0 && last_lead > 0.0 && last_lead.is_finite() && thread.phase.is_finite();
        let is_point = Axis::ALL.into_iter().all(|axis| travel(axis) < SHORTEST_PIECE);
        if !is_valid || !is_point && !(SHORTEST_PIECE..=MOST_TURNS).contains(&turns) {
            return Err(PlanError::Invalid);
        }
        let (speed, way) = (before.map_or(spindle.0.speed_at(from), |before| before.speed), spindle.1);
        if way == 0.0 || !(SLOWEST..=1e9).contains(&(speed * lead / 60.0)) {
            return Err(PlanError::SpindleStopped);
        }
        let phase = before.map_or(thread.phase / TAU, |before| before.phase + before.turns);
        let mut cut = Self {
            speed,
            way,
            phase: phase - libm::floor(phase),
            turns: if is_point { 0.0 } else { turns },
            swell: (last_lead - lead) / (last_lead + lead),
            axis: thread.axis,
            refusal: before.and_then(|before| before.refusal),
        };
        if is_point {
            return Ok(cut);
        }
        cut.refusal.map_or(Ok(()), Err)?;
        let needed = lead.greater(last_lead) * speed;
        let refusal = |counts: &dyn Fn(Axis) -> bool| {
            let seconds = machine.seconds_for(&|axis| if counts(axis) { travel(axis) } else { 0.0 });
            let available = 60.0 * machine.max_feed.lesser(HEADROOM * length / seconds);
            (needed > available * (1.0 + 1e-6)).then_some(PlanError::ThreadTooFast { needed, available })
        };
        let may_lag = |axis: Axis| {
            before.is_some_and(|before| before.axis == thread.axis)
                && axis != thread.axis
                && travel(axis) >= STEEP * length
        };
        cut.refusal = refusal(&|_| true);
        refusal(&|axis| !may_lag(axis)).map_or(Ok(cut), Err)
    }
}
