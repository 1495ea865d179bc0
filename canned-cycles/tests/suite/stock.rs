//! A model of the work that shares no geometry with the generators: distances to shapes and to moves.

use std::f64::consts::TAU;

use gcode_ir::{Axis, Move, Op, Outline, Pose, Rate, Shape};

pub type Point = [f64; 2];

pub fn apart(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// How far outside a rectangle with round corners `point` lies. Negative inside.
pub fn outside(half: Point, corner: f64, point: Point) -> f64 {
    let [x, y] = [0, 1].map(|axis| point[axis].abs() - half[axis] + corner);
    x.max(0.0).hypot(y.max(0.0)) + x.max(y).min(0.0) - corner
}

/// A move, seen on an outline's own axes.
#[derive(Clone, Copy, Debug)]
pub struct Leg {
    pub from: Point,
    pub to: Point,
    pub levels: [f64; 2],
    /// The centre and the sweep, if it is an arc.
    pub arc: Option<(Point, f64)>,
    pub motion: Move,
}

pub fn legs(ops: &[Op], mut at: Pose, outline: &Outline) -> Vec<Leg> {
    let (sin, cos) = outline.angle.sin_cos();
    let own = |[x, y]: Point| {
        let (x, y) = (x - outline.center[0], y - outline.center[1]);
        [x * cos + y * sin, y * cos - x * sin]
    };
    let leg = |op: &Op| {
        let Op::Move(motion) = *op else { panic!("a milling cycle only moves, but here is {op:?}") };
        let ends = [std::mem::replace(&mut at, *motion.to()), *motion.to()];
        let [from, to] = ends.map(|pose| own([pose[Axis::X], pose[Axis::Y]]));
        let arc =
            if let Shape::Arc(arc) = motion.shape() { Some((own(arc.center()), arc.sweep())) } else { None };
        Leg { from, to, levels: ends.map(|pose| pose[Axis::Z]), arc, motion }
    };
    ops.iter().map(leg).collect()
}

impl Leg {
    pub fn is_rapid(&self) -> bool {
        self.motion.rate() == Rate::Rapid
    }

    pub fn is_vertical(&self) -> bool {
        self.arc.is_none() && self.from == self.to
    }

    pub fn is_level(&self) -> bool {
        self.levels[0] == self.levels[1]
    }

    pub fn at(&self, fraction: f64) -> Point {
        let Some((center, sweep)) = self.arc else {
            return [0, 1].map(|axis| self.from[axis] + fraction * (self.to[axis] - self.from[axis]));
        };
        let (radius, angle) = (apart(self.from, center), bearing(center, self.from) + fraction * sweep);
        [center[0] + radius * angle.cos(), center[1] + radius * angle.sin()]
    }

    pub fn samples(&self) -> impl Iterator<Item = Point> {
        (0..=32).map(|step| self.at(f64::from(step) / 32.0))
    }

    /// How near it comes to `point`, seen from above.
    pub fn distance(&self, point: Point) -> f64 {
        let to_ends = apart(point, self.from).min(apart(point, self.to));
        let fraction = match self.arc {
            Some((center, sweep)) => {
                let ahead = (bearing(center, point) - bearing(center, self.from)) * sweep.signum();
                ahead.rem_euclid(TAU) / sweep.abs()
            }
            None => {
                let along = |axis: usize| (point[axis] - self.from[axis]) * (self.to[axis] - self.from[axis]);
                (along(0) + along(1)) / apart(self.from, self.to).powi(2)
            }
        };
        if (0.0..=1.0).contains(&fraction) { apart(point, self.at(fraction)).min(to_ends) } else { to_ends }
    }

    /// The area that it sweeps about the outline's centre, positive counter-clockwise.
    pub fn swept_area(&self) -> f64 {
        let chord = (self.from[0] * self.to[1] - self.from[1] * self.to[0]) / 2.0;
        chord
            + self
                .arc
                .map_or(0.0, |(center, sweep)| apart(self.from, center).powi(2) * (sweep - sweep.sin()) / 2.0)
    }
}

fn bearing(from: Point, to: Point) -> f64 {
    (to[1] - from[1]).atan2(to[0] - from[0])
}

/// Whether one of `legs` has cut `point` down to `level` with a cutter of `radius`.
pub fn is_cut(legs: &[Leg], radius: f64, point: Point, level: f64) -> bool {
    legs.iter().rev().filter(|leg| !leg.is_rapid() && leg.levels[1] <= level + 1e-9).any(|leg| {
        // A ramp is sure to reach its full depth only at its end.
        let distance = if leg.is_level() { leg.distance(point) } else { apart(leg.to, point) };
        distance <= radius + 1e-6
    })
}
