//! A planner on the bench: it is kept fed, and all that it gives goes to the judge.

use std::collections::VecDeque;

use gcode_ir::{Action, Axis, Feed, Move, Op, Pose, Real, Source, Sourced};
use motion_plan::{AxisLimits, Inline, Limits, Output, Planner};

use crate::judge::{Judge, Leg, Rig};

impl Rig {
    /// Three axes of 100 mm/s, 1000 mm/s² and 20000 mm/s³.
    pub fn mill() -> Self {
        Self {
            axes: vec![[100.0, 1000.0, 20_000.0]; 3],
            tolerance: 0.01,
            travel: [-1e6, 1e6],
            start: [0.0; 6],
        }
    }

    pub fn limits(&self) -> Limits {
        let axes = self.axes.iter().zip(Axis::ALL).map(|(&[velocity, acceleration, jerk], axis)| {
            AxisLimits::new(axis, velocity, acceleration, jerk).with_travel(self.travel[0]..=self.travel[1])
        });
        Limits::new(axes, self.tolerance)
    }
}

pub fn pose(point: [f64; 6]) -> Pose {
    Pose::from_fn(|axis| point[axis.index()])
}

/// A straight cut at `speed` mm/s.
pub fn cut(x: f64, y: f64, speed: f64) -> Op {
    Move::line(Pose::xyz(x, y, 0.0), Feed::PerMinute(speed * 60.0)).into()
}

pub struct Bench<R: Real = f64, const MOVES: usize = 128> {
    pub planner: Box<Planner<R, 6, Inline<MOVES>>>,
    pub judge: Judge,
    pub queue: VecDeque<Sourced<Op>>,
    /// Each action, with the time and the position at which it came.
    pub actions: Vec<(Action, f64, [f64; 6])>,
    /// While this is set, nothing is pushed.
    pub starved: bool,
}

impl Bench {
    /// The mill, judged on its limits alone.
    pub fn of(ops: impl IntoIterator<Item = Op>) -> Self {
        Self::new(&Rig::mill(), ops, Vec::new())
    }
}

impl<R: Real, const MOVES: usize> Bench<R, MOVES> {
    /// Each op gets a line of its own, from 1.
    pub fn new(rig: &Rig, ops: impl IntoIterator<Item = Op>, legs: Vec<Leg>) -> Self {
        Self {
            planner: Box::new(Planner::new(&rig.limits(), pose(rig.start), Inline).unwrap()),
            judge: Judge::new(rig, legs),
            queue: (1..).zip(ops).map(|(line, op)| Sourced::new(Source::at_line(line), op)).collect(),
            actions: Vec::new(),
            starved: false,
        }
    }

    /// One poll. `false` if the planner is idle or waiting.
    pub fn step(&mut self) -> bool {
        while !self.starved
            && self.planner.has_room()
            && let Some(op) = self.queue.pop_front()
        {
            self.planner.push(&op).unwrap();
        }
        match self.planner.poll() {
            Output::Slice(slice) => self.judge.take(&slice),
            Output::Action(action) => {
                self.actions.push((action.value, self.judge.seconds, self.judge.position()))
            }
            _ => return !self.starved && self.planner.has_room() && !self.queue.is_empty(),
        }
        assert!(
            self.judge.seconds < 600.0,
            "stuck on line {} at {} mm/s",
            self.planner.source().line(),
            self.judge.speed
        );
        true
    }

    pub fn run_for(&mut self, seconds: f64) {
        let until = self.judge.seconds + seconds - 1e-9;
        while self.judge.seconds < until && self.step() {}
    }

    pub fn run_until_paused(&mut self) {
        while self.step() && !self.planner.is_paused() {}
    }

    /// Runs to the end, checks everything, and returns the cycle time.
    pub fn finish(&mut self) -> f64 {
        while self.step() {}
        self.judge.assert_within_limits();
        self.judge.assert_finished();
        self.judge.seconds
    }

    pub fn x(&self) -> f64 {
        self.planner.position()[Axis::X]
    }
}
