//! A tap's strokes, from where it enters its hole until it is back there.
//!
//! One cam serves them all: it runs from the entry to the end of the travel, and the spindle takes the tap
//! along it both ways. A stroke only says when the commands after it are due.

use gcode_ir::{Action, Real, Sourced};

use super::follower::Spin;
use super::link::Link;
use super::{Following, SpindleFault};
use crate::machine::Machine;
use crate::memory::Memory;
use crate::order::Order;
use crate::path::{Event, Pace, Path};
use crate::ring::Id;

/// Points this close, in mm, are the same.
const SAME: f64 = 1e-10;
/// How far the cam runs where the travel has no end, in mm.
const DEEPEST: f64 = 1e5;
/// Below this share of its speed the spindle counts as stopped.
const STOPPED: f64 = 0.02;

pub(super) struct Tap<const N: usize> {
    entry: [f64; N],
    /// The cam's one link.
    pub(super) link: Link<N>,
    /// The stroke under way, or the one whose commands are being given.
    pub(super) id: Id,
    /// Where that stroke ends, in turns, and its sense: 1 for inward, or -1.
    goal: f64,
    sense: f64,
    pub(super) has_arrived: bool,
    /// Whether the spindle has been told to stop, and still turns.
    pub(super) is_stopping: bool,
}

/// What a tap needs next.
pub(super) enum Due {
    Nothing,
    Action(Sourced<Action>),
    Stroke,
}

impl<const N: usize> Tap<N> {
    /// A tap with `lead` mm a turn, whose first stroke is piece `id`.
    pub(super) fn new<R: Real, M: Memory>(
        id: Id,
        lead: f64,
        path: &Path<R, N, M>,
        machine: &Machine<R, N>,
    ) -> Result<Self, SpindleFault> {
        let (entry, mut link) = (path.pieces[id].origin, Link::of(path, id, path.pieces[id].start));
        let length = libm::sqrt(link.travel.iter().map(|travel| travel * travel).sum());
        let room =
            |i: usize| (machine.travel[i][usize::from(link.travel[i] > 0.0)] - entry[i]) / link.travel[i];
        let times = (0..N).filter(|&i| link.travel[i] != 0.0).map(room).fold(DEEPEST / length, f64::lesser);
        (link.travel, link.turns) = (link.travel.map(|travel| travel * times), length * times / lead);
        let mut tap = Self { entry, link, id, goal: 0.0, sense: 1.0, has_arrived: false, is_stopping: false };
        if !(link.turns > 0.0 && link.turns.is_finite()) {
            return Err(SpindleFault::BadTap);
        }
        tap.begin_stroke(id, path).map(|()| tap)
    }

    /// The angle at which the tap is at `point`, if that is in its hole.
    fn angle_of(&self, point: &[f64; N]) -> Option<f64> {
        let Link { travel, turns, .. } = &self.link;
        let dot = |of: &dyn Fn(usize) -> f64| (0..N).map(|i| of(i) * travel[i]).sum::<f64>();
        let share = (dot(&|i| point[i] - self.entry[i]) / dot(&|i| travel[i])).greater(0.0);
        let is_at = |share: f64| (0..N).all(|i| (self.entry[i] + share * travel[i] - point[i]).abs() <= SAME);
        if is_at(0.0) { Some(0.0) } else { is_at(share).then_some(share * turns) }
    }

    fn begin_stroke<R: Real, M: Memory>(&mut self, id: Id, path: &Path<R, N, M>) -> Result<(), SpindleFault> {
        let goal = self.angle_of(&path.end_point(id)).ok_or(SpindleFault::BadTap)?;
        let goes_on = path.pieces.get(id + 1).is_some_and(|next| matches!(next.pace, Pace::Tap { .. }))
            && self.angle_of(&path.end_point(id + 1)).is_some();
        let mut after = path.signals.iter().take_while(|signal| signal.at <= path.pieces[id].end);
        let waits =
            after.any(|signal| matches!(signal.event, Event::Action(action) if action.needs_answer()));
        if goal > 0.0 && (waits || !goes_on) {
            return Err(SpindleFault::BadTap);
        }
        (self.id, self.sense, self.goal, self.has_arrived) = (id, (goal - self.goal).signum(), goal, false);
        Ok(())
    }

    /// Whether the stroke leads out of the hole.
    pub(super) fn is_leaving(&self) -> bool {
        self.goal == 0.0
    }

    /// The spindle's sense in this stroke.
    pub(super) fn sense(&self) -> f64 {
        self.sense
    }

    /// Whether the cam is even all the way to the stroke's end, given its `lead_in` turns at either end.
    pub(super) fn fits(&self, angle: f64, lead_in: f64) -> bool {
        self.goal.greater(angle).greater(lead_in) + lead_in <= self.link.turns
    }

    /// Moves on with the follower at `spin`, for a tick of `nanos`. `speed` is the commanded one.
    pub(super) fn due<R: Real, M: Memory>(
        &mut self,
        spin: &Spin,
        speed: f64,
        following: &Following,
        nanos: u32,
        path: &mut Path<R, N, M>,
    ) -> Result<Due, SpindleFault> {
        let end = path.pieces[self.id].end;
        let (past, toward) = ((spin.angle - self.goal) * self.sense, (spin.speed * self.sense).greater(0.0));
        if self.is_leaving() {
            return Ok(Due::Nothing);
        }
        if !self.has_arrived {
            let brakes = path.signals.front().is_some_and(|signal| {
                signal.at <= end && matches!(signal.event, Event::Action(Action::Spindle(_)))
            });
            let run_on =
                following.braking.filter(|_| brakes).map_or(0.0, |rate| toward * toward / (2.0 * rate));
            self.has_arrived = past + run_on >= 0.0;
        }
        self.is_stopping &= spin.speed.abs() > STOPPED * speed;
        if !self.has_arrived || self.is_stopping {
            return Ok(Due::Nothing);
        }
        let Some(signal) = path.signals.front_mut().filter(|signal| signal.at <= end) else {
            return self.begin_stroke(self.id + 1, path).map(|()| Due::Stroke);
        };
        let due = match &mut signal.event {
            Event::Dwell(left) if *left > u64::from(nanos) => {
                *left -= u64::from(nanos);
                return Ok(Due::Nothing);
            }
            Event::Dwell(_) => Due::Nothing,
            Event::Action(action) => {
                self.is_stopping = *action == Action::Spindle(None);
                Due::Action(Sourced::new(signal.source, *action))
            }
        };
        path.signals.pop_front();
        Ok(due)
    }

    /// The deepest that the stroke means to go, in turns.
    pub(super) fn goal(&self) -> f64 {
        self.goal
    }
}
