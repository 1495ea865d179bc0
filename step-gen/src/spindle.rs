//! A model of a spindle, for the simulator.
//!
//! The drive ramps an ideal speed toward the commanded one. Ripple and droop are functions of the ideal
//! angle, so the true angle has a closed form and does not depend on when it is asked for.

use core::f64::consts::TAU;

use gcode_ir::{Action, Turn};
use heapless::Deque;
use num_traits::Float;

use crate::{SpindleReading, Tick};

/// In turns past the index, so that the first index pulse has to be waited for.
const START_ANGLE: f64 = 0.25;
const CHANGES_KEPT: usize = 64;

/// How a simulated spindle behaves. It obeys [`Action::Spindle`] and [`Action::SpindleSpeed`], and takes
/// [`Action::OrientSpindle`] and [`Action::End`] as a stop.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SpindleModel {
    counts_per_turn: u32,
    /// In turns a second squared.
    acceleration: f64,
    ripple: f64,
    ripples_per_turn: f64,
    droop: f64,
    turns_per_droop: f64,
}

impl SpindleModel {
    /// A steady spindle whose encoder gives `counts_per_turn`. It gains or loses 3000 r/min a second, and
    /// starts a quarter of a turn past its index.
    pub const fn new(counts_per_turn: u32) -> Self {
        Self {
            counts_per_turn,
            acceleration: 50.0,
            ripple: 0.0,
            ripples_per_turn: 1.0,
            droop: 0.0,
            turns_per_droop: 1.0,
        }
    }

    /// The same, gaining or losing this many r/min in a second.
    #[must_use]
    pub const fn with_ramp(mut self, rpm_per_second: f64) -> Self {
        self.acceleration = (rpm_per_second / 60.0).max(1e-6);
        self
    }

    /// The same, with a speed that swings by `share` (0.05 for ±5 %) this many times a turn.
    #[must_use]
    pub const fn with_ripple(mut self, share: f64, per_turn: f64) -> Self {
        (self.ripple, self.ripples_per_turn) = (share, per_turn.max(1e-6));
        self
    }

    /// The same, with a speed that sags by `share` and recovers once in every so many `turns`, as under
    /// a load that comes and goes.
    #[must_use]
    pub const fn with_droop(mut self, share: f64, turns: f64) -> Self {
        (self.droop, self.turns_per_droop) = (share, turns.max(1e-6));
        self
    }

    fn true_angle(&self, ideal: f64) -> f64 {
        let swing = |per_turn: f64| Float::sin(TAU * per_turn * ideal) / (TAU * per_turn);
        let sag = (ideal - swing(1.0 / self.turns_per_droop)) / 2.0;
        START_ANGLE + ideal + self.ripple * swing(self.ripples_per_turn) - self.droop * sag
    }
}

/// The ideal motion from a tick on, in turns and turns a second.
#[derive(Clone, Copy, Debug, Default)]
struct Ramp {
    from: Tick,
    angle: f64,
    speed: f64,
    target: f64,
    /// The least and the greatest angle so far.
    swept: [f64; 2],
}

impl Ramp {
    fn after(mut self, seconds: f64, acceleration: f64) -> Self {
        let gain = self.target - self.speed;
        let (ramping, rate) = (seconds.min(gain.abs() / acceleration), acceleration.copysign(gain));
        let angle_at = |time: f64| self.angle + time * (self.speed + rate * time / 2.0);
        let turning = angle_at((-self.speed / rate).max(0.0).min(ramping));
        self.angle = angle_at(ramping) + self.target * (seconds - ramping);
        self.speed = if ramping < seconds { self.target } else { self.speed + rate * ramping };
        let [least, greatest] = self.swept;
        self.swept = [least.min(turning).min(self.angle), greatest.max(turning).max(self.angle)];
        self
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Spindle {
    model: SpindleModel,
    /// The commanded way (1, -1 or 0) and speed in r/min.
    way: f64,
    rpm: f64,
    /// In the order of their ticks, and never empty.
    ramps: Deque<Ramp, CHANGES_KEPT>,
}

impl Spindle {
    pub(crate) fn new(model: SpindleModel) -> Self {
        let mut ramps = Deque::new();
        let _ = ramps.push_back(Ramp::default());
        Self { model, way: 0.0, rpm: 0.0, ramps }
    }

    /// The tick that must have been played before another change can be kept.
    pub(crate) fn room_at(&self) -> Tick {
        self.ramps.iter().nth(1).filter(|_| self.ramps.is_full()).map_or(Tick(0), |ramp| ramp.from)
    }

    pub(crate) fn obey(&mut self, at: Tick, action: &Action, clock_rate: u32) {
        match *action {
            Action::Spindle(Some(Turn::Cw)) => self.way = 1.0,
            Action::Spindle(Some(Turn::Ccw)) => self.way = -1.0,
            Action::Spindle(None) | Action::OrientSpindle | Action::End => self.way = 0.0,
            Action::SpindleSpeed(rpm) if rpm.is_finite() => self.rpm = rpm.abs(),
            _ => return,
        }
        if let Some(ramp) = self.ramp_at(at, clock_rate) {
            self.keep(Ramp { target: self.way * self.rpm / 60.0, ..ramp });
        }
    }

    /// Forgets the commands after `at`, and stops.
    pub(crate) fn halt(&mut self, at: Tick, clock_rate: u32) {
        while self.ramps.len() > 1 && self.ramps.pop_back_if(|ramp| ramp.from > at).is_some() {}
        self.obey(at, &Action::Spindle(None), clock_rate);
    }

    /// Turns on for `ticks` of real time while the schedule's clock waits `at` its end.
    pub(crate) fn idle(&mut self, at: Tick, ticks: u64, clock_rate: u32) {
        if let Some(ramp) = self.ramp_at(at, clock_rate) {
            self.keep(ramp.after(ticks as f64 / f64::from(clock_rate), self.model.acceleration));
        }
    }

    fn keep(&mut self, ramp: Ramp) {
        self.ramps.pop_back_if(|last| last.from == ramp.from);
        if self.ramps.is_full() {
            self.ramps.pop_front();
        }
        let _ = self.ramps.push_back(ramp);
    }

    fn ramp_at(&self, at: Tick, clock_rate: u32) -> Option<Ramp> {
        let ramp = self.ramps.iter().rfind(|ramp| ramp.from <= at)?;
        let seconds = (at.0 - ramp.from.0) as f64 / f64::from(clock_rate);
        Some(Ramp { from: at, ..ramp.after(seconds, self.model.acceleration) })
    }

    pub(crate) fn angle(&self, at: Tick, clock_rate: u32) -> Option<f64> {
        Some(self.model.true_angle(self.ramp_at(at, clock_rate)?.angle))
    }

    pub(crate) fn read(&self, at: Tick, clock_rate: u32) -> Option<SpindleReading> {
        let (ramp, model) = (self.ramp_at(at, clock_rate)?, &self.model);
        let [least, greatest] = ramp.swept.map(|ideal| model.true_angle(ideal));
        let indexed = Float::ceil(least) <= greatest;
        // Until the index comes, an encoder can only count from where it was switched on.
        let turns = model.true_angle(ramp.angle) - if indexed { 0.0 } else { START_ANGLE };
        let count = Float::floor(turns * f64::from(model.counts_per_turn)) as i64;
        Some(SpindleReading::new(at, count, model.counts_per_turn, indexed))
    }
}
