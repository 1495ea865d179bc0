//! A bench with a spindle, whose encoder the planner reads late and in whole counts.

use std::collections::VecDeque;
use std::f64::consts::TAU;
use std::time::Duration;

use gcode_ir::{Action, Axis, Move, Op, Pose, Rate, Real, Shape, Thread, Turn};
use motion_plan::{Feedback, Following, Output, SpindleAngle, SpindleFault};

use crate::bench::Bench;
use crate::judge::Rig;

#[derive(Clone, Copy, Debug)]
pub struct Spindle {
    pub counts: u32,
    /// How many slices old a reading is.
    pub lag: usize,
    /// In turns a second squared.
    pub ramp: f64,
    /// The speed swings by the first share, so many times a turn.
    pub ripple: [f64; 2],
    /// It sags by the first share, once in so many turns.
    pub droop: [f64; 2],
    /// What the drive makes of the commanded speed.
    pub gain: f64,
    pub angle: f64,
    pub indexed: bool,
    /// Added to the count. `None` while the count is stuck.
    pub miscount: Option<i64>,
    pub is_read: bool,
}

impl Spindle {
    pub const STEADY: Self = Self {
        counts: 4096,
        lag: 2,
        ramp: 50.0,
        ripple: [0.0, 1.0],
        droop: [0.0, 1.0],
        gain: 1.0,
        angle: 0.3,
        indexed: true,
        miscount: Some(0),
        is_read: true,
    };
    pub const ROUGH: Self = Self { ripple: [0.05, 1.0], droop: [0.05, 7.3], ..Self::STEADY };
}

/// The end of a slice.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub x: f64,
    pub z: f64,
    /// The spindle's true angle, in turns.
    pub angle: f64,
    pub line: u32,
}

pub struct Lathe<R: Real = f64> {
    pub bench: Bench<R, 32>,
    pub spindle: Spindle,
    /// The commanded sense and r/min, and the drive's speed in turns a second.
    way: f64,
    rpm: f64,
    speed: f64,
    count: i64,
    readings: VecDeque<SpindleAngle>,
    pub samples: Vec<Sample>,
    pub fault: Option<SpindleFault>,
}

impl Rig {
    /// The factory's GSK980TDc, with X as a radius.
    pub fn lathe() -> Self {
        let axis = |rapid: f64| [rapid / 60.0, rapid / 6.0, rapid / 0.3];
        Self { axes: vec![axis(4000.0), axis(8000.0), axis(8000.0)], ..Self::mill() }
    }
}

pub fn at(x: f64, z: f64) -> Pose {
    Pose::xyz(x, 0.0, z)
}

pub fn rapid(x: f64, z: f64) -> Op {
    Move::rapid(at(x, z)).into()
}

pub fn start(rpm: f64, turn: Turn) -> [Op; 2] {
    [Action::SpindleSpeed(rpm).into(), Action::Spindle(Some(turn)).into()]
}

/// A thread along Z.
pub fn thread(x: f64, z: f64, lead: f64, change: impl FnOnce(&mut Thread)) -> Op {
    let mut thread = Thread::new(Axis::Z, lead);
    change(&mut thread);
    Move::new(at(x, z), Shape::Line, Rate::Thread(thread)).into()
}

pub fn chained(x: f64, z: f64, lead: f64) -> Op {
    thread(x, z, lead, |thread| thread.chained = true)
}

impl Lathe {
    pub fn of(spindle: Spindle, ops: impl IntoIterator<Item = Op>) -> Self {
        Self::new(&Rig::lathe(), spindle, ops)
    }
}

impl<R: Real> Lathe<R> {
    pub fn new(rig: &Rig, spindle: Spindle, ops: impl IntoIterator<Item = Op>) -> Self {
        let mut bench = Bench::new(rig, ops, Vec::new());
        bench.planner.set_feedback(Feedback::Encoder(Following::new().with_braking(spindle.ramp * 60.0)));
        let (readings, samples) = (VecDeque::new(), Vec::new());
        Self { bench, spindle, way: 0.0, rpm: 0.0, speed: 0.0, count: 0, readings, samples, fault: None }
    }

    fn turn(&mut self, seconds: f64) {
        let Spindle { ramp, ripple, droop, gain, .. } = self.spindle;
        let step = seconds / 20.0;
        for _ in 0..20 {
            self.speed += (gain * self.way * self.rpm / 60.0 - self.speed).clamp(-ramp * step, ramp * step);
            let angle = TAU * self.spindle.angle;
            let share =
                ripple[0] * (angle * ripple[1]).sin() - droop[0] * (angle / droop[1] / 2.0).sin().powi(2);
            self.spindle.angle += self.speed * (1.0 + share) * step;
        }
        let Spindle { angle, counts, miscount, indexed, lag, .. } = self.spindle;
        self.count = miscount.map_or(self.count, |more| (angle * f64::from(counts)).floor() as i64 + more);
        self.readings.push_back(SpindleAngle::new(self.now(), self.count, counts, indexed));
        self.readings.drain(..self.readings.len().saturating_sub(lag + 1));
    }

    fn now(&self) -> Duration {
        Duration::from_secs_f64(self.bench.judge.seconds)
    }

    /// One poll. `false` once the planner is idle or has a fault.
    pub fn step(&mut self) -> bool {
        let (now, bench) = (self.now(), &mut self.bench);
        while bench.planner.has_room()
            && let Some(op) = bench.queue.pop_front()
        {
            bench.planner.push(&op).unwrap();
        }
        if let Some(&reading) = self.readings.front().filter(|_| self.spindle.is_read) {
            bench.planner.sense_spindle(reading, now);
        }
        assert!(bench.judge.seconds < 600.0, "stuck on line {}", bench.planner.source().line());
        match bench.planner.poll() {
            Output::Slice(slice) => {
                bench.judge.take(&slice);
                let [x, _, z, ..] = bench.judge.position();
                self.turn(slice.duration().as_secs_f64());
                self.samples.push(Sample { x, z, angle: self.spindle.angle, line: slice.source().line() });
            }
            Output::Action(action) => {
                bench.actions.push((action.value, bench.judge.seconds, bench.judge.position()));
                match action.value {
                    Action::SpindleSpeed(rpm) => self.rpm = rpm,
                    Action::Spindle(None) => self.way = 0.0,
                    Action::Spindle(Some(turn)) => self.way = if turn == Turn::Cw { 1.0 } else { -1.0 },
                    _ => {}
                }
            }
            Output::Fault(fault) => {
                self.fault = Some(fault.value);
                return false;
            }
            _ => return !bench.queue.is_empty(),
        }
        true
    }

    pub fn run_to(&mut self, z: f64) {
        while self.position()[Axis::Z] > z {
            assert!(self.step(), "{:?}", self.fault);
        }
    }

    pub fn run_until_paused(&mut self) {
        while !self.bench.planner.is_paused() {
            assert!(self.step(), "{:?}", self.fault);
        }
    }

    /// Runs until it rests for good, checks the limits, and returns any fault.
    pub fn finish(&mut self) -> Option<SpindleFault> {
        while self.step() {}
        self.bench.judge.assert_within_limits();
        self.bench.judge.assert_at_rest();
        self.fault
    }

    pub fn position(&self) -> Pose {
        self.bench.planner.position()
    }

    /// How far, in turns, the samples on `lines` between two values of Z are at worst from the groove that
    /// passes each Z at the angle `groove(z)`, give or take whole turns.
    pub fn error(&self, lines: &[u32], [low, high]: [f64; 2], groove: impl Fn(f64) -> f64) -> f64 {
        let cut = self.samples.iter().filter(|at| lines.contains(&at.line) && (low..=high).contains(&at.z));
        let errors = cut.map(|at| at.angle - groove(at.z)).map(|turns| (turns - turns.round()).abs());
        errors.reduce(f64::max).unwrap()
    }
}
