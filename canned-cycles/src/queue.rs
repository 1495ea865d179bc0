//! The few ops that are made but not yet taken, and where they leave the tool.

use gcode_ir::{Axis, Move, Op, Pose, Rate, Shape};
use heapless::Deque;

/// The most ops that a generator makes in one go: a peck of a tap, a back bore or a lap.
const CAPACITY: usize = 16;

#[derive(Clone, Debug)]
pub(crate) struct Queue {
    at: Pose,
    ready: Deque<Op, CAPACITY>,
}

impl Queue {
    pub(crate) fn new(at: Pose) -> Self {
        Self { at, ready: Deque::new() }
    }

    /// Drops the ops that are left, with the tool at `at`.
    pub(crate) fn restart(&mut self, at: Pose) {
        self.at = at;
        self.ready.clear();
    }

    pub(crate) fn at(&self) -> Pose {
        self.at
    }

    pub(crate) fn pop(&mut self) -> Option<Op> {
        self.ready.pop_front()
    }

    /// Adds an op. A straight move to where the tool already is adds nothing.
    pub(crate) fn push(&mut self, op: impl Into<Op>) {
        let op = op.into();
        if let Op::Move(motion) = op {
            if *motion.to() == self.at && !matches!(motion.shape(), Shape::Arc(_)) {
                return;
            }
            self.at = *motion.to();
        }
        let pushed = self.ready.push_back(op);
        debug_assert!(pushed.is_ok(), "a generator makes at most CAPACITY ops in one go");
    }

    /// Moves one axis alone.
    pub(crate) fn slide(&mut self, axis: Axis, level: f64, rate: Rate) {
        self.push(Move::new(self.at.with(axis, level), Shape::Line, rate));
    }

    /// Makes the move just added stop on its end point, so that no blend rounds the corner after it.
    pub(crate) fn settle(&mut self) {
        if let Some(Op::Move(motion)) = self.ready.back_mut() {
            *motion = motion.with_exact_stop(true);
        }
    }
}
