//! Motion that is locked to the spindle: a pass of a thread, or a tap from its entry to its exit.
//!
//! ```text
//!   counts -> estimate -> follower -> cam -> the position at each tick
//! ```
//!
//! The cam gives the axes' position as a smooth function of an angle. That angle is not the encoder's but
//! the follower's, whose derivatives are bounded. So the limits hold whatever the encoder says.

mod budget;
mod cam;
mod encoder;
mod estimate;
mod follower;
mod link;
mod tap;

use core::time::Duration;

use gcode_ir::{Action, Real, Source, Sourced};

use crate::machine::Machine;
use crate::memory::Memory;
use crate::operator::Operator;
use crate::order::Order;
use crate::path::{Pace, Path};
use crate::ring::Id;
use cam::{Cam, Links};
pub use encoder::{Feedback, Following, SpindleAngle, SpindleFault};
use estimate::Estimate;
use follower::Spin;
use tap::{Due, Tap};

/// The spindle's mean speed is taken over this many seconds.
const WINDOW: f64 = 0.05;
/// A pass starts after two such means between these shares of the commanded speed.
const AT_SPEED: [f64; 2] = [0.8, 1.1];
/// A spindle that has been above the second share of its speed has stalled when it is below the first.
const STALL: [f64; 2] = [0.1, 0.5];

#[derive(Clone, Copy)]
enum Stage {
    /// For the spindle's speed. The window began at this clockwise angle so many seconds ago.
    Waiting {
        angle: f64,
        seconds: f64,
        good_windows: u8,
    },
    Following,
    /// Coming to rest along the cam.
    Braking,
    Over,
}

const WAITING: Stage = Stage::Waiting { angle: f64::NAN, seconds: WINDOW, good_windows: 0 };

/// What a lock has for the planner.
pub(crate) enum Step<const N: usize> {
    /// The position at the next tick.
    Point([f64; N]),
    Action(Sourced<Action>),
    /// The axes rest at the end of the piece before this one.
    Done(Id),
    /// The axes rest short of the end: after a fault, for an abort, or for a hold before they moved.
    Dropped,
}

// The large fields are last, so that a microcontroller reaches the others with short instructions.
#[repr(C)]
pub(crate) struct Lock<const N: usize> {
    /// The piece after a thread's last.
    next: Id,
    /// `None` if the spindle is assumed to turn as commanded.
    following: Option<Following>,
    stage: Stage,
    /// The commanded sense (1 for clockwise, or -1) and speed in turns a second.
    way: f64,
    speed: f64,
    /// The angle in that sense at which the cam's is zero, in turns. Only its fraction counts while waiting.
    zero: f64,
    follower: Spin,
    has_moved: bool,
    was_at_speed: bool,
    /// For how long the spindle has not done as commanded, in seconds.
    waited: f64,
    /// The farthest that a tap has been sent, in turns.
    deepest: f64,
    pub(crate) source: Source,
    pub(crate) fault: Option<SpindleFault>,
    estimate: Estimate,
    tap: Option<Tap<N>>,
    cam: Cam<N>,
}

impl<const N: usize> Lock<N> {
    /// The lock that starts at piece `first`, if that follows the spindle.
    pub(crate) fn new<R: Real, M: Memory>(
        first: Id,
        feedback: Feedback,
        path: &Path<R, N, M>,
        machine: &Machine<R, N>,
    ) -> Result<Option<Self>, SpindleFault> {
        let following = if let Feedback::Encoder(following) = feedback { Some(following) } else { None };
        let is_chained = |id: &Id| matches!(path.pieces[*id].pace, Pace::Thread(groove) if groove.is_chained);
        let (mut next, mut tap, mut braking) = (first + 1, None, 0.0);
        let (links, speed, zero) = match (path.pieces[first].pace, following) {
            (Pace::Thread(_), _) if feedback == Feedback::Absent => return Err(SpindleFault::NoReading),
            (Pace::Thread(groove), _) => {
                next += (next..path.pieces.ids().end).take_while(is_chained).count() as Id;
                (Links::Pieces(first..next), groove.speed.wide(), groove.phase.wide())
            }
            (Pace::Tap { speed, lead }, Some(following)) => {
                braking = following.braking.unwrap_or(0.0);
                let link = tap.insert(Tap::new(first, lead.wide().abs(), path, machine)?).link;
                (Links::One(link), speed.wide() / lead.wide(), 0.0)
            }
            _ => return Ok(None),
        };
        let (way, speed) = (speed.signum(), speed.abs());
        let cam = Cam::new(links, first, [speed, braking], path, machine).ok_or(SpindleFault::OutOfStep)?;
        if tap.as_ref().is_some_and(|tap| !tap.fits(0.0, cam.lead_in())) {
            return Err(SpindleFault::Overrun);
        }
        Ok(Some(Self {
            follower: Spin { angle: -cam.lead_in(), speed, ..Spin::default() },
            stage: if following.is_some() { WAITING } else { Stage::Following },
            estimate: Estimate::new(cam.even_jerk(machine)),
            has_moved: false,
            was_at_speed: false,
            waited: 0.0,
            deepest: 0.0,
            source: path.pieces[first].source,
            fault: None,
            cam,
            tap,
            next,
            following,
            way,
            speed,
            zero,
        }))
    }

    /// How far the tool goes before it is in step, in mm.
    pub(crate) fn lead_in<R: Real, M: Memory>(&self, path: &Path<R, N, M>) -> f64 {
        let [from, to] = [-1.0, 1.0].map(|side| self.cam.point(side * self.cam.lead_in(), path));
        libm::sqrt((0..N).map(|i| (to[i] - from[i]) * (to[i] - from[i])).sum())
    }

    /// The place up to which the path is no longer needed.
    pub(crate) fn passed<R: Real, M: Memory>(&self, path: &Path<R, N, M>) -> f64 {
        self.tap.as_ref().map_or(f64::NEG_INFINITY, |tap| path.pieces[tap.id].start)
    }

    pub(crate) fn reads_encoder(&self) -> bool {
        self.following.is_some()
    }

    pub(crate) fn sense(&mut self, reading: SpindleAngle, now: Duration) {
        self.estimate.take(reading, now);
    }

    /// The next step. The slices have come to rest on the last point if `at_rest`.
    pub(crate) fn step<R: Real, M: Memory>(
        &mut self,
        at_rest: bool,
        operator: &Operator,
        path: &mut Path<R, N, M>,
        machine: &Machine<R, N>,
    ) -> Step<N> {
        if !self.has_moved && (operator.held || operator.aborting) && self.fault.is_none() {
            return Step::Dropped;
        }
        let tick = machine.tick.wide();
        let outcome = match self.stage {
            Stage::Waiting { angle, seconds, good_windows } => self.wait(angle, seconds, good_windows, tick),
            Stage::Following if operator.aborting && self.tap.is_none() => {
                self.stage = Stage::Braking;
                Ok(None)
            }
            Stage::Following => self.watch(path, machine),
            Stage::Braking if at_rest && (self.follower.is_at_rest() || !self.has_moved) => {
                return Step::Dropped;
            }
            Stage::Over if at_rest => return Step::Done(self.next),
            Stage::Braking | Stage::Over => Ok(None),
        };
        match outcome {
            Ok(None) => {}
            Ok(Some(action)) => return Step::Action(action),
            Err(fault) => {
                (self.fault, self.stage) = (Some(fault), Stage::Braking);
                return Step::Action(Sourced::new(self.source, Action::Spindle(None)));
            }
        }
        let point = self.advance(path, machine);
        self.estimate.grow_older(tick);
        Step::Point(point)
    }

    /// The spindle as the cam counts it, at the time of the follower: the output runs a tick behind that.
    fn target(&self, tick: f64) -> Spin {
        self.estimate.ahead(tick).seen(self.way, self.zero)
    }

    fn wait(
        &mut self,
        from: f64,
        seconds: f64,
        good_windows: u8,
        tick: f64,
    ) -> Result<Option<Sourced<Action>>, SpindleFault> {
        if self.estimate.is_stale() {
            return Err(SpindleFault::NoReading);
        }
        self.waited += tick;
        if seconds < WINDOW {
            self.stage = Stage::Waiting { angle: from, seconds: seconds + tick, good_windows };
            return Ok(None);
        }
        let angle = self.estimate.ahead(0.0).angle;
        let mean = self.way * (angle - from) / seconds;
        let is_good = (AT_SPEED[0] * self.speed..=self.cam.reach.speed.lesser(AT_SPEED[1] * self.speed))
            .contains(&mean);
        if self.following.is_some_and(|following| self.waited > following.patience) && !from.is_nan() {
            let has_index = self.estimate.is_indexed();
            return Err(if is_good && !has_index {
                SpindleFault::NoIndex
            } else {
                self.wrong_speed(mean, 1.0)
            });
        }
        self.stage = Stage::Waiting { angle, seconds: tick, good_windows: u8::from(is_good) };
        if is_good && good_windows > 0 && self.estimate.is_indexed() {
            // The spindle may still be speeding up, and the follower needs time to show whether it can keep up.
            let (gain, reach) = ((1.0 - AT_SPEED[0]) * self.speed, &self.cam.reach);
            let settling = 10.0 / self.estimate.bandwidth()
                + gain / reach.acceleration
                + 2.0 * libm::sqrt(gain / reach.jerk);
            // A tap must also leave the spindle room to brake in, however shallow its hole.
            let braking =
                self.following.and_then(|following| following.braking).filter(|_| self.tap.is_some());
            let settling = settling + braking.map_or(0.0, |rate| reach.speed / rate);
            self.zero += libm::ceil(self.target(tick).angle + self.cam.lead_in() + settling * self.speed);
            self.follower = Spin { angle: self.target(tick).angle, speed: mean, ..Spin::default() };
            (self.stage, self.was_at_speed) = (Stage::Following, false);
        }
        Ok(None)
    }

    fn wrong_speed(&self, measured: f64, sense: f64) -> SpindleFault {
        let rpm = 60.0 * self.way;
        SpindleFault::Speed { measured: measured * rpm, commanded: sense * self.speed * rpm }
    }

    /// Checks the spindle, and gives a tap's next command when it is due.
    fn watch<R: Real, M: Memory>(
        &mut self,
        path: &mut Path<R, N, M>,
        machine: &Machine<R, N>,
    ) -> Result<Option<Sourced<Action>>, SpindleFault> {
        let (Some(following), tick) = (self.following, machine.tick.wide()) else { return Ok(None) };
        if self.estimate.is_stale() {
            return Err(SpindleFault::NoReading);
        }
        let target = self.target(tick);
        let (sense, has_arrived) =
            self.tap.as_ref().map_or((1.0, false), |tap| (tap.sense(), tap.has_arrived));
        let share = sense * self.follower.speed / self.speed;
        self.was_at_speed = (self.was_at_speed || share > STALL[1]) && !has_arrived;
        let is_in_step =
            (target.angle - self.follower.angle).abs() <= following.error && self.estimate.is_indexed();
        if !is_in_step || self.was_at_speed && share < STALL[0] {
            if self.has_moved {
                let is_stalled =
                    is_in_step || self.was_at_speed && sense * target.speed < STALL[1] * self.speed;
                return Err(if is_stalled { SpindleFault::Stalled } else { SpindleFault::OutOfStep });
            }
            // The schedule's clock may have waited at rest, while the spindle turned on.
            self.stage = WAITING;
            return Ok(None);
        }
        let Some(tap) = &mut self.tap else { return Ok(None) };
        self.deepest = self.deepest.greater(tap.goal());
        let angle = self.follower.angle;
        if angle > self.deepest + following.overrun.greater(following.error)
            || !tap.fits(angle, self.cam.lead_in())
        {
            return Err(SpindleFault::Overrun);
        }
        let (is_stopping, is_late) = (tap.is_stopping, tap.is_stopping || !has_arrived && share < STALL[0]);
        self.waited = if is_late {
            self.waited + tick
        } else if self.has_moved {
            0.0
        } else {
            self.waited
        };
        let due = tap.due(&self.follower, self.speed, &following, machine.tick_nanos, path)?;
        (self.next, self.source) = (tap.id + 1, path.pieces[tap.id].source);
        match due {
            _ if is_late && self.waited > following.patience => {
                Err(self.wrong_speed(self.follower.speed, if is_stopping { 0.0 } else { sense }))
            }
            // The spindle has been told, so there is no way back to waiting.
            Due::Action(action) => {
                self.has_moved = true;
                Ok(Some(action))
            }
            Due::Stroke => {
                self.was_at_speed = false;
                Ok(None)
            }
            Due::Nothing => Ok(None),
        }
    }

    fn advance<R: Real, M: Memory>(&mut self, path: &Path<R, N, M>, machine: &Machine<R, N>) -> [f64; N] {
        let (tick, start) = (machine.tick.wide(), -self.cam.lead_in());
        let target = match self.stage {
            Stage::Following if self.reads_encoder() => Some(self.target(tick)),
            Stage::Following => Some(self.follower),
            Stage::Braking if self.has_moved => None,
            Stage::Over => return path.end_point(self.next - 1),
            _ => return self.cam.point(start - 1.0, path),
        };
        let jerk = self.cam.jerk(&self.follower, path, machine);
        let target = target.map(|target| (target, self.estimate.bandwidth()));
        self.follower = self.follower.follow(target, &self.cam.reach, jerk, tick);
        let angle = self.follower.angle;
        self.has_moved |= angle > start;
        self.source = self.cam.source(angle, path).unwrap_or(self.source);
        let is_over = match &self.tap {
            // For a shallow hole the spindle is reversed before the tap has gone in.
            Some(tap) => tap.is_leaving() && angle <= start && self.follower.speed < 0.0,
            None => angle >= self.cam.end(path),
        };
        if is_over && matches!(self.stage, Stage::Following) {
            self.stage = Stage::Over;
            return path.end_point(self.next - 1);
        }
        self.cam.point(angle, path)
    }
}
