//! Turning a cleared move's path back into moves of the IR.

use core::f64::consts::{PI, TAU};

use gcode_ir::{Arc, Move, Op, Plane, Pose, Shape, Sourced};

use crate::curve::{Curve, NOISE, Point};
use crate::cut::Cut;
use crate::held::Idle;
use crate::options::APPROXIMATION;

/// Ends closer than this, in mm, cannot tell a tiny arc from a full circle once they are printed.
const SHORTEST_CHORD: f64 = 0.002;
/// An arc whose ends are this close, in mm, and that goes once round, is a full circle.
const SAME_POINT: f64 = 1e-7;

#[derive(Clone, Debug)]
pub(crate) struct Output {
    pub plane: Plane,
    /// Where the last move that was handed out ends.
    pub tool: Pose,
    /// The piece of the oldest move that comes next, and the part of that piece.
    piece: usize,
    part: u32,
}

impl Output {
    pub const fn new(plane: Plane, tool: Pose) -> Self {
        Self { plane, tool, piece: 0, part: 0 }
    }

    /// The next move of `cut`, or `None` once it is all out.
    pub fn next(&mut self, cut: &Cut) -> Option<Sourced<Op>> {
        let pieces = cut.pieces();
        while let Some(piece) = pieces.get(self.piece) {
            let is_body = self.piece == 0;
            let motion = self.next_part(cut, piece, is_body);
            let still = !matches!(motion.shape(), Shape::Arc(_)) && same_pose(motion.to(), &self.tool);
            if !still || (is_body && motion.exact_stop()) {
                self.tool = *motion.to();
                return Some(Sourced::new(
                    if is_body { cut.wall.source } else { cut.link_source },
                    motion.into(),
                ));
            }
        }
        self.piece = 0;
        None
    }

    /// `op`, which has no motion in the plane, run where the tool now is.
    pub fn in_place(&mut self, op: Idle) -> Op {
        match op {
            Idle::Move(goal) => {
                self.tool = self.place(&goal.to, self.tool.in_plane(self.plane).into());
                Move::new(self.tool, goal.straight_shape(), goal.rate).with_exact_stop(goal.exact_stop).into()
            }
            Idle::Dwell(dwell) => Op::Dwell(dwell),
            Idle::Action(action) => Op::Action(action),
        }
    }

    fn next_part(&mut self, cut: &Cut, piece: &Curve, is_body: bool) -> Move {
        let programmed = &cut.goal;
        let chord = (piece.end - piece.start).norm();
        let sweep = piece.sweep.abs();
        let full_circle = chord <= SAME_POINT && (sweep - TAU).abs() < 1e-3;
        // A corner's arc that hardly bulges is not worth an arc.
        let flat = !is_body && chord * libm::tan(sweep.min(PI) / 4.0) / 2.0 <= APPROXIMATION;
        let straight = !piece.is_arc()
            || (sweep <= PI && (chord < SHORTEST_CHORD || flat))
            || (sweep > PI && piece.length() < 2.0 * SHORTEST_CHORD);
        let ambiguous = !straight && !full_circle && (sweep >= TAU || (sweep > PI && chord < SHORTEST_CHORD));
        let parts = if ambiguous { libm::ceil(sweep / PI - 0.25) as u32 } else { 1 }.max(1);

        self.part += 1;
        let share = f64::from(self.part) / f64::from(parts);
        let left = parts.saturating_sub(self.part);
        if left == 0 {
            (self.piece, self.part) = (self.piece + 1, 0);
        }
        // The axes off the plane cover an equal share of their way in each part.
        let step = 1.0 / f64::from(left + 1);
        let goal = &programmed.to;
        let height = if left == 0 {
            *goal
        } else {
            Pose::from_fn(|axis| self.tool[axis] + (goal[axis] - self.tool[axis]) * step)
        };
        let mut end = piece.point(share) + cut.tool.tip;
        let shape = if straight {
            if is_body { programmed.straight_shape() } else { Shape::Line }
        } else {
            if full_circle {
                end = self.tool.in_plane(self.plane).into();
            }
            let sweep = if full_circle { TAU.copysign(piece.sweep) } else { piece.sweep / f64::from(parts) };
            Shape::Arc(Arc::new(self.plane, (piece.center + cut.tool.tip).into(), sweep))
        };
        Move::new(self.place(&height, end), shape, programmed.rate)
            .with_exact_stop(programmed.exact_stop && left == 0)
    }

    fn place(&self, pose: &Pose, point: Point) -> Pose {
        let [first, second] = self.plane.axes();
        pose.with(first, point.x).with(second, point.y)
    }
}

pub(crate) fn is_curved(shape: &Shape) -> bool {
    !matches!(shape, Shape::Line | Shape::DogLeg | Shape::AxisByAxis(_))
}

fn same_pose(a: &Pose, b: &Pose) -> bool {
    gcode_ir::Axis::ALL.into_iter().all(|axis| (a[axis] - b[axis]).abs() <= NOISE)
}
