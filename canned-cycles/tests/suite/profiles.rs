//! Generated turned profiles. They are drawn with `u` along the cuts and `v` away from the part, and then
//! put on the machine in any quadrant.

use std::f64::consts::{FRAC_PI_2, PI};

use gcode_ir::{Arc, Axis, Conic, Move, Plane, Pose, Rate, Shape};
use proptest::prelude::*;

use crate::replay::FEED;

pub type Point = [f64; 2];

#[derive(Clone, Copy, Debug)]
pub enum Form {
    Line,
    /// Through this angle, from `u` towards `v`.
    Arc(f64),
    /// With tangents that meet this far from the start.
    Parabola(Point),
    Ellipse(Point),
}

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub from: Point,
    pub to: Point,
    pub form: Form,
}

impl Edge {
    pub fn shifted(self, [du, dv]: Point) -> Self {
        let shift = |[u, v]: Point| [u + du, v + dv];
        Self { from: shift(self.from), to: shift(self.to), ..self }
    }

    pub fn at(&self, t: f64) -> Point {
        let (a, b) = (self.from, self.to);
        match self.form {
            Form::Line => [0, 1].map(|i| a[i] + t * (b[i] - a[i])),
            Form::Arc(angle) => {
                let length = (b[0] - a[0]).hypot(b[1] - a[1]) * (t * angle / 2.0).sin() / (angle / 2.0).sin();
                let heading = (b[1] - a[1]).atan2(b[0] - a[0]) - (1.0 - t) * angle / 2.0;
                [a[0] + length * heading.cos(), a[1] + length * heading.sin()]
            }
            Form::Parabola(c) => [0, 1].map(|i| a[i] + 2.0 * t * (1.0 - t) * c[i] + t * t * (b[i] - a[i])),
            Form::Ellipse(c) => {
                let (sin, cos) = (t * FRAC_PI_2).sin_cos();
                [0, 1].map(|i| a[i] + c[i] * sin + (b[i] - a[i] - c[i]) * (1.0 - cos))
            }
        }
    }
}

/// Where the drawing lies on the machine.
#[derive(Clone, Copy, Debug)]
pub struct Placing {
    pub along: Axis,
    signs: Point,
    origin: Point,
}

impl Placing {
    fn axes(&self) -> [Axis; 2] {
        if self.along == Axis::Z { [Axis::Z, Axis::X] } else { [Axis::X, Axis::Z] }
    }

    pub fn pose(&self, point: Point) -> Pose {
        let place =
            |pose: Pose, i: usize| pose.with(self.axes()[i], self.origin[i] + self.signs[i] * point[i]);
        (0..2).fold(Pose::ZERO.with(Axis::C, 30.0), place)
    }

    pub fn point(&self, pose: &Pose) -> Point {
        [0, 1].map(|i| (pose[self.axes()[i]] - self.origin[i]) * self.signs[i])
    }

    pub fn vector(&self, vector: Point) -> [f64; 2] {
        Self { origin: [0.0; 2], ..*self }.pose(vector).in_plane(Plane::ZX)
    }

    pub fn motion(&self, edge: &Edge) -> Move {
        let (a, b) = (edge.from, edge.to);
        let place = |point| self.pose(point).in_plane(Plane::ZX);
        let shape = match edge.form {
            Form::Line => Shape::Line,
            Form::Arc(angle) => {
                let reach = 0.5 / (angle / 2.0).tan();
                let center = [
                    (a[0] + b[0]) / 2.0 - (b[1] - a[1]) * reach,
                    (a[1] + b[1]) / 2.0 + (b[0] - a[0]) * reach,
                ];
                let mirror = self.signs[0] * self.signs[1] * if self.along == Axis::Z { 1.0 } else { -1.0 };
                Shape::Arc(Arc::new(Plane::ZX, place(center), angle * mirror))
            }
            Form::Parabola(c) => Shape::Conic(Conic::parabola(Plane::ZX, place([a[0] + c[0], a[1] + c[1]]))),
            Form::Ellipse(c) => Shape::Conic(Conic::ellipse(
                Plane::ZX,
                place([b[0] - c[0], b[1] - c[1]]),
                self.vector(c),
                FRAC_PI_2,
            )),
        };
        Move::new(self.pose(b), shape, Rate::Feed(FEED))
    }
}

pub fn any_placing() -> impl Strategy<Value = Placing> {
    let sign = || prop_oneof![Just(1.0), Just(-1.0)];
    (prop_oneof![Just(Axis::Z), Just(Axis::X)], [sign(), sign()], [-300.0..300.0, -300.0..300.0])
        .prop_map(|(along, signs, origin)| Placing { along, signs, origin })
}

/// Mostly whole half millimetres, so that levels land exactly on flats, corners and crests.
pub fn length(most: u8) -> impl Strategy<Value = f64> {
    prop_oneof![3 => (1..=2 * most).prop_map(|halves| f64::from(halves) / 2.0), 1 => 0.2..f64::from(most)]
}

/// A share of a range, often at one of its ends.
fn share() -> impl Strategy<Value = f64> {
    prop_oneof![Just(0.0), Just(1.0), 0.05..0.95]
}

/// An edge from the origin that never turns back along `u`, and only with `pockets` along `v`.
fn any_edge(pockets: bool) -> impl Strategy<Value = Edge> {
    (0..9, length(6), length(5), any::<[bool; 2]>(), [share(), share()]).prop_map(
        move |(kind, run, rise, [falls, is_hollow], [p, q])| {
            let rise = if pockets && falls { -rise } else { rise };
            let bend = if is_hollow { 1.0 } else { -1.0 };
            let slope = rise.atan2(run).abs();
            let widest = 2.0 * if pockets { FRAC_PI_2 - slope } else { slope.min(FRAC_PI_2 - slope) };
            let control = [p * run, q * rise - if pockets { 2.0 * bend } else { 0.0 }];
            let is_straight = (control[0] * rise - control[1] * run).abs() < 0.01;
            let (to, form) = match kind {
                0 | 1 => ([run, 0.0], Form::Line),
                2 => ([0.0, rise], Form::Line),
                3 => ([run, rise], Form::Arc(bend * widest * p.max(0.3))),
                4 => ([rise.abs(), rise], Form::Arc(bend * FRAC_PI_2)),
                5 if pockets => ([run, 0.0], Form::Arc(bend * PI)),
                6 if !is_straight => ([run, rise], Form::Parabola(control)),
                7 if !is_straight => ([run, rise], Form::Ellipse(control)),
                _ => ([run, rise], Form::Line),
            };
            Edge { from: [0.0; 2], to, form }
        },
    )
}

/// Edges end to end from the origin, with some travel along `u`.
pub fn any_profile(pockets: bool) -> impl Strategy<Value = Vec<Edge>> {
    let chain = |edges: Vec<Edge>| {
        let mut end = [0.0; 2];
        let join = |edge: Edge| {
            let edge = edge.shifted(end);
            end = edge.to;
            edge
        };
        edges.into_iter().map(join).collect::<Vec<_>>()
    };
    prop::collection::vec(any_edge(pockets), 1..10)
        .prop_map(chain)
        .prop_filter("all walls", |edges| edges.iter().any(|edge| edge.to[0] > 0.0))
}

pub fn highest(edges: &[Edge]) -> f64 {
    let heights = edges.iter().flat_map(|edge| (0..=400).map(|step| edge.at(f64::from(step) / 400.0)[1]));
    heights.fold(f64::MIN, f64::max)
}
