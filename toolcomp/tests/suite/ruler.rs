//! Measures a tool path against its contour by sampling. It shares no geometry with the stage.

use std::f64::consts::TAU;

use gcode_ir::*;

use crate::program::{Outcome, Program};

pub type Point = [f64; 2];

/// A move with its start and its line.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub line: u32,
    pub from: Pose,
    pub motion: Move,
    plane: Plane,
}

pub fn distance(a: Point, b: Point) -> f64 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}

impl Step {
    pub fn point(&self, fraction: f64) -> Point {
        let (from, to) = (&self.from, self.motion.to());
        match self.motion.shape() {
            Shape::Arc(arc) => arc.point(from, to, fraction),
            Shape::Conic(conic) => conic.point(from, to, fraction),
            _ => Pose::from_fn(|axis| from[axis] + fraction * (to[axis] - from[axis])),
        }
        .in_plane(self.plane)
    }

    pub fn samples(&self, count: u32) -> impl Iterator<Item = Point> {
        (0..=count).map(move |index| self.point(f64::from(index) / f64::from(count)))
    }

    pub fn distance_to(&self, p: Point) -> f64 {
        let (a, b) = (self.from.in_plane(self.plane), self.motion.to().in_plane(self.plane));
        let inside = match self.motion.shape() {
            Shape::Arc(arc) => {
                let bearing = |q: Point| (q[1] - arc.center()[1]).atan2(q[0] - arc.center()[0]);
                let ahead = ((bearing(p) - bearing(a)) * arc.sweep().signum()).rem_euclid(TAU);
                distance(p, self.point((ahead / arc.sweep().abs()).min(1.0)))
            }
            Shape::Conic(_) => {
                let measure = |fraction: f64| distance(p, self.point(fraction.clamp(0.0, 1.0)));
                let refine = |best: f64, step: f64| {
                    let tries = (-50..=50).map(|index| (best + step * f64::from(index)).clamp(0.0, 1.0));
                    tries.map(|at| (measure(at), at)).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap().1
                };
                measure([1e-2, 2e-4, 4e-6, 1e-7].into_iter().fold(0.5, refine))
            }
            _ => {
                let along =
                    ((p[0] - a[0]) * (b[0] - a[0]) + (p[1] - a[1]) * (b[1] - a[1])) / distance(a, b).powi(2);
                let along = along.clamp(0.0, 1.0);
                distance(p, [a[0] + along * (b[0] - a[0]), a[1] + along * (b[1] - a[1])])
            }
        };
        inside.min(distance(p, a)).min(distance(p, b))
    }
}

fn steps(program: &Program, ops: impl Iterator<Item = (Source, Op)>) -> Vec<Step> {
    let mut from = program.start;
    ops.filter_map(|(source, op)| {
        let Op::Move(motion) = op else { return None };
        let from = std::mem::replace(&mut from, *motion.to());
        Some(Step { line: source.line(), from, motion, plane: program.plane })
    })
    .collect()
}

/// The programmed moves between the start-up and the cancel.
pub fn contour(program: &Program) -> Vec<Step> {
    let ops = program.ops.iter().filter_map(|op| match op.value {
        ContourOp::Op(value) => Some((op.source, value)),
        _ => None,
    });
    let all = steps(program, ops);
    all[1..all.len() - 1].to_vec()
}

pub fn path(program: &Program, outcome: &Outcome) -> Vec<Step> {
    steps(program, outcome.ops.iter().map(|op| (op.source, op.value)))
}

/// The tool's moves along the contour.
pub fn cuts(program: &Program, outcome: &Outcome) -> Vec<Step> {
    let contour = contour(program);
    let lines = contour[0].line..=contour[contour.len() - 1].line;
    path(program, outcome).into_iter().filter(|step| lines.contains(&step.line)).collect()
}

pub fn distance_to_all(steps: &[Step], point: Point) -> f64 {
    steps.iter().map(|step| step.distance_to(point)).fold(f64::INFINITY, f64::min)
}

/// The least and the greatest distance from the tool's centre to the contour.
pub fn clearance(program: &Program, outcome: &Outcome, samples: u32) -> (f64, f64) {
    let contour = contour(program);
    let cuts = cuts(program, outcome);
    let distances =
        cuts.iter().flat_map(|cut| cut.samples(samples)).map(|point| distance_to_all(&contour, point));
    distances.fold((f64::INFINITY, 0.0), |(least, most), next| (least.min(next), f64::max(most, next)))
}

/// Every arc arrives at its end point, and reads the same when printed as end, centre and direction.
#[track_caller]
pub fn assert_continuous(program: &Program, outcome: &Outcome) {
    for step in path(program, outcome) {
        assert!(step.motion.to().is_finite());
        let Shape::Arc(arc) = step.motion.shape() else { continue };
        let end = step.motion.to().in_plane(program.plane);
        let chord = distance(step.point(0.0), end);
        assert!(distance(step.point(1.0), end) <= 0.001, "the sweep misses the end: {step:?}");
        assert!((arc.radius_at(&step.from) - arc.radius_at(step.motion.to())).abs() <= 0.001, "{step:?}");
        assert!(arc.sweep().abs() <= TAU, "{step:?}");
        assert!(chord >= 0.001 || (chord < 1e-12 && arc.sweep().abs() == TAU), "{step:?}");
    }
}
