//! Awkward machines, paths and operators.

use std::f64::consts::TAU;

use gcode_ir::{Arc, Feed, Move, Op, Plane, Rate, Shape};
use motion_plan::Control;
use proptest::prelude::*;

use crate::bench::pose;
use crate::judge::{Leg, Point, Rig};

/// Spread evenly over the orders of magnitude.
fn scale(low: f64, high: f64) -> impl Strategy<Value = f64> + Clone {
    (low.ln()..high.ln()).prop_map(f64::exp)
}

/// Three to six axes, from ranges of velocity, acceleration, and the time to reach that acceleration.
fn axes(ranges: [[f64; 2]; 3]) -> impl Strategy<Value = Vec<[f64; 3]>> {
    let axis = ranges.map(|[low, high]| scale(low, high));
    prop::collection::vec(
        axis.prop_map(|[velocity, acceleration, ramp]| [velocity, acceleration, acceleration / ramp]),
        3..=6,
    )
}

pub fn rig() -> impl Strategy<Value = Rig> {
    let machine = prop_oneof![
        2 => (Just(Rig::mill().axes), scale(0.002, 0.1)),
        2 => (axes([[10.0, 600.0], [100.0, 8000.0], [0.004, 0.3]]), scale(0.002, 0.1)),
        1 => (axes([[2.0, 3000.0], [10.0, 50_000.0], [0.0005, 1.5]]), scale(0.0005, 1.0)),
    ];
    let rig = (machine, prop_oneof![Just(0.0), Just(2000.0)]).prop_map(|((axes, tolerance), offset)| {
        let start = std::array::from_fn(|i| if i < axes.len() { offset } else { 0.0 });
        Rig { axes, tolerance, start, ..Rig::mill() }
    });
    rig.prop_filter("the limits are refused", |rig| rig.limits().validate().is_ok())
}

#[derive(Clone, Debug)]
pub enum Way {
    /// Straight, turning from the last direction by about this much toward a random one.
    Line {
        turn: f64,
        length: f64,
    },
    Reverse(f64),
    Repeat,
    AlongAxis(usize, f64),
    /// Nearly tangent to the last direction, if `kink` is small.
    Arc {
        plane: usize,
        radius: f64,
        length: f64,
        kink: f64,
        rise: f64,
    },
    /// Short chords of a curve, rounded to 1 µm as a CAM post does.
    Chords {
        count: usize,
        length: f64,
        turn: f64,
    },
    DogLeg(f64),
}

#[derive(Clone, Debug)]
pub struct Stroke {
    pub way: Way,
    pub toward: Point,
    /// `None` keeps the last, and infinity is a rapid.
    pub feed: Option<f64>,
    pub exact_stop: bool,
}

impl From<Way> for Stroke {
    fn from(way: Way) -> Self {
        Self { way, toward: [0.0; 6], feed: None, exact_stop: false }
    }
}

pub fn strokes(most: usize) -> impl Strategy<Value = Vec<Stroke>> {
    let length = || scale(0.001, 20.0);
    let signed = |size: f64, negative: bool| if negative { -size } else { size };
    let arc = (
        0..3_usize,
        scale(0.005, 1e5),
        any::<bool>(),
        length(),
        prop_oneof![Just(0.0), scale(1e-4, 3.0)],
        prop_oneof![Just(0.0), -1.0..1.0],
    );
    let way = prop_oneof![
        6 => (scale(1e-4, 10.0), length()).prop_map(|(turn, length)| Way::Line { turn, length }),
        1 => length().prop_map(Way::Reverse),
        1 => Just(Way::Repeat),
        2 => (0..6_usize, length(), any::<bool>()).prop_map(move |(axis, size, back)| Way::AlongAxis(axis, signed(size, back))),
        4 => arc.prop_map(move |(plane, radius, cw, length, kink, rise)| Way::Arc { plane, radius: signed(radius, cw), length, kink, rise }),
        1 => (2..40_usize, scale(0.001, 0.5), scale(1e-3, 0.6)).prop_map(|(count, length, turn)| Way::Chords { count, length, turn }),
        1 => length().prop_map(Way::DogLeg),
    ];
    let feed =
        prop_oneof![6 => Just(None), 3 => scale(3.0, 400.0).prop_map(Some), 1 => Just(Some(f64::INFINITY))];
    let stroke = (way, prop::array::uniform6(-1.0..1.0), feed, prop::bool::weighted(0.03));
    prop::collection::vec(
        stroke.prop_map(|(way, toward, feed, exact_stop)| Stroke { way, toward, feed, exact_stop }),
        1..most,
    )
}

/// What happens after a number of polls: a command, or (`None`) the input starves or comes back.
pub fn interruptions() -> impl Strategy<Value = Vec<(u32, Option<Control>)>> {
    let control = prop_oneof![
        Just(Control::Hold),
        Just(Control::Resume),
        Just(Control::Resume),
        (0.0..2.0).prop_map(Control::FeedOverride),
        Just(Control::FeedOverride(0.0)),
        (0.0..1.0).prop_map(Control::RapidOverride),
        any::<bool>().prop_map(Control::SingleBlock),
        prop::option::of(1.0..300.0).prop_map(Control::DryRun),
    ];
    prop::collection::vec(
        (scale(1.0, 400.0).prop_map(|polls| polls as u32), prop::option::weighted(0.9, control)),
        0..60,
    )
}

/// The ops for the planner, and the same path for the judge.
pub struct Course {
    pub ops: Vec<Op>,
    pub legs: Vec<Leg>,
    at: Point,
    heading: Point,
    feed: f64,
}

impl Course {
    pub fn new(rig: &Rig, strokes: &[Stroke]) -> Self {
        let mut course = Self {
            ops: Vec::new(),
            legs: Vec::new(),
            at: rig.start,
            heading: [1.0, 0.0, 0.0, 0.0, 0.0, 0.0],
            feed: 40.0,
        };
        for stroke in strokes {
            course.add(rig, stroke);
        }
        course
    }

    fn add(&mut self, rig: &Rig, stroke: &Stroke) {
        self.feed = stroke.feed.unwrap_or(self.feed);
        let toward: Point = std::array::from_fn(|i| if i < rig.axes.len() { stroke.toward[i] } else { 0.0 });
        match stroke.way {
            Way::Line { turn, length } => {
                self.steer(&toward, turn);
                self.go(self.ahead(length), None);
            }
            Way::Reverse(length) => {
                self.heading = self.heading.map(|part| -part);
                self.go(self.ahead(length), None);
            }
            Way::Repeat => self.go(self.at, None),
            Way::AlongAxis(axis, length) => {
                self.heading =
                    std::array::from_fn(|i| if i == axis % rig.axes.len() { length.signum() } else { 0.0 });
                self.go(self.ahead(length.abs()), None);
            }
            Way::Arc { plane, radius, length, kink, rise } => self.arc(plane, radius, length, kink, rise),
            Way::Chords { count, length, turn } => (0..count).for_each(|_| {
                self.steer(&toward, turn);
                self.go(self.ahead(length).map(|part| (part * 1000.0).round() / 1000.0), None);
            }),
            Way::DogLeg(length) => {
                self.dog_leg(rig, std::array::from_fn(|i| self.at[i] + toward[i] * length))
            }
        }
        if let Some(Op::Move(motion)) = self.ops.last_mut() {
            *motion = motion.with_exact_stop(stroke.exact_stop);
        }
    }

    fn steer(&mut self, toward: &Point, turn: f64) {
        let sum: Point = std::array::from_fn(|i| self.heading[i] + turn * toward[i]);
        let size = sum.iter().map(|part| part * part).sum::<f64>().sqrt().max(1e-9);
        self.heading = sum.map(|part| part / size);
    }

    fn ahead(&self, length: f64) -> Point {
        std::array::from_fn(|i| self.at[i] + length * self.heading[i])
    }

    fn arc(&mut self, plane: usize, radius: f64, length: f64, kink: f64, rise: f64) {
        let [u, v, normal] = [plane, (plane + 1) % 3, (plane + 2) % 3];
        let (angle, sweep) =
            (self.heading[v].atan2(self.heading[u]) + kink, (length / radius).clamp(-TAU, TAU));
        let center = [self.at[u] - radius * angle.sin(), self.at[v] + radius * angle.cos()];
        let mut to = self.at;
        (to[u], to[v]) =
            (center[0] + radius * (angle + sweep).sin(), center[1] - radius * (angle + sweep).cos());
        to[normal] += rise * radius * sweep;
        self.heading = [0.0; 6];
        (self.heading[u], self.heading[v], self.heading[normal]) =
            ((angle + sweep).cos(), (angle + sweep).sin(), rise);
        self.steer(&[0.0; 6], 0.0);
        self.go(to, Some(([u, v], center, sweep)));
    }

    fn go(&mut self, to: Point, turn: Option<([usize; 2], [f64; 2], f64)>) {
        let shape = turn.map_or(Shape::Line, |([u, _], center, sweep)| {
            Shape::Arc(Arc::new([Plane::XY, Plane::YZ, Plane::ZX][u], center, sweep))
        });
        let rate =
            if self.feed.is_finite() { Rate::Feed(Feed::PerMinute(self.feed * 60.0)) } else { Rate::Rapid };
        self.ops.push(Move::new(pose(to), shape, rate).into());
        self.legs.push(Leg { line: self.ops.len() as u32, from: self.at, to, turn, feed: self.feed });
        self.at = to;
    }

    fn dog_leg(&mut self, rig: &Rig, to: Point) {
        self.ops.push(Move::new(pose(to), Shape::DogLeg, Rate::Rapid).into());
        let (from, line) = (self.at, self.ops.len() as u32);
        let arrival = |i: usize| rig.axes.get(i).map_or(0.0, |limits| (to[i] - from[i]).abs() / limits[0]);
        let mut times: Point = std::array::from_fn(arrival);
        times.sort_by(f64::total_cmp);
        for time in times {
            let bend = std::array::from_fn(|i| {
                if time >= arrival(i) { to[i] } else { from[i] + (to[i] - from[i]) * time / arrival(i) }
            });
            self.legs.push(Leg { line, from: self.at, to: bend, turn: None, feed: f64::INFINITY });
            self.at = bend;
        }
    }
}
