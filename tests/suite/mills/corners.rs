//! Chamfers and fillets between any two lines or arcs, judged by their geometry alone.

use std::f64::consts::{PI, TAU};

use chipload::ir::{Move, Plane, Pose, Shape};
use proptest::prelude::*;

use super::check::{machine, run, tape};
use super::notation::moves;

type Point = [f64; 2];

/// A line, or an arc of this curvature, that is `LENGTH` long and passes the corner on this heading.
#[derive(Clone, Copy, Debug)]
struct Leg {
    heading: f64,
    curvature: f64,
}

const LENGTH: f64 = 30.0;
/// Programs are written to six decimals.
const NEAR: f64 = 2e-5;

fn distance(one: Point, other: Point) -> f64 {
    (one[0] - other[0]).hypot(one[1] - other[1])
}

impl Leg {
    fn center(self) -> Point {
        [-self.heading.sin() / self.curvature, self.heading.cos() / self.curvature]
    }

    fn point(self, along: f64) -> Point {
        if self.curvature == 0.0 {
            return [along * self.heading.cos(), along * self.heading.sin()];
        }
        let ([u, v], angle) = (self.center(), self.heading + along * self.curvature);
        [u + angle.sin() / self.curvature, v - angle.cos() / self.curvature]
    }

    fn miss(self, point: Point) -> f64 {
        if self.curvature == 0.0 {
            (point[1] * self.heading.cos() - point[0] * self.heading.sin()).abs()
        } else {
            (distance(point, self.center()) - 1.0 / self.curvature.abs()).abs()
        }
    }

    fn block(self, plane: Plane, start: f64) -> String {
        let (from, to) = (self.point(start), words(plane, "XYZ", self.point(start + LENGTH)));
        if self.curvature == 0.0 {
            return format!("G01 {to}");
        }
        let offset = words(plane, "IJK", [0, 1].map(|i| self.center()[i] - from[i]));
        format!("G0{} {to} {offset}", if self.curvature < 0.0 { 2 } else { 3 })
    }
}

fn words(plane: Plane, letters: &str, point: Point) -> String {
    [0, 1].map(|i| format!("{}{:.6}", &letters[plane.axes()[i].index()..][..1], point[i])).join(" ")
}

/// Where `motion` heads at its start and at its end, and how far an arc's sweep misses that end.
fn course(motion: &Move, from: &Pose, plane: Plane) -> ([f64; 2], f64) {
    let (from, to) = (from.in_plane(plane), motion.to().in_plane(plane));
    let Shape::Arc(arc) = motion.shape() else { return ([(to[1] - from[1]).atan2(to[0] - from[0]); 2], 0.0) };
    let [start, end] = [from, to].map(|[u, v]| (v - arc.center()[1]).atan2(u - arc.center()[0]));
    ([start, end].map(|angle| angle + arc.turn().sign() * PI / 2.0), apart(start + arc.sweep(), end))
}

fn apart(one: f64, other: f64) -> f64 {
    ((one - other + PI).rem_euclid(TAU) - PI).abs()
}

fn curvature() -> impl Strategy<Value = f64> {
    prop_oneof![Just(0.0), 0.01..0.04, -0.04..-0.01]
}

proptest! {
    #![proptest_config(super::seeded())]

    #[test]
    fn a_blend_joins_its_legs_and_has_its_size(
        (code, plane) in prop::sample::select(vec![(17, Plane::XY), (18, Plane::ZX), (19, Plane::YZ)]),
        heading in 0.0..TAU,
        turn in prop_oneof![0.2..2.1, -2.1..-0.2],
        curvatures in [curvature(), curvature()],
        size in 0.1..3.0_f64,
        is_fillet: bool,
    ) {
        let legs = [Leg { heading, curvature: curvatures[0] }, Leg { heading: heading + turn, curvature: curvatures[1] }];
        let (start, letter) = (words(plane, "XYZ", legs[0].point(-LENGTH)), if is_fillet { 'R' } else { 'L' });
        let [first, second] = [legs[0].block(plane, -LENGTH), legs[1].block(plane, 0.0)];
        let program = format!("G{code} G00 {start} | {first} ,{letter}{size:.6} | {second} | M30");
        let items = run(&machine("gsk218mc", ""), tape(&program));
        let path = moves(&items);
        prop_assert_eq!(path.len(), 4, "{}: {:?}", program, items.last());

        let [_, leaves, joins, end] = [0, 1, 2, 3].map(|i| path[i].to().in_plane(plane));
        let courses = [1, 2, 3].map(|i| course(&path[i], path[i - 1].to(), plane));
        prop_assert!(legs[0].miss(leaves) < NEAR && legs[1].miss(joins) < NEAR);
        prop_assert!(distance(end, legs[1].point(LENGTH)) < NEAR);
        prop_assert!(distance(leaves, legs[0].point(-1e-3)) < distance(leaves, [0.0; 2]), "it passes the corner");
        prop_assert!(courses.iter().all(|(_, miss)| *miss < 1e-4));
        if let Shape::Arc(arc) = path[2].shape() {
            prop_assert!(is_fillet && arc.sweep().abs() < PI);
            prop_assert!([leaves, joins].iter().all(|&end| (distance(end, arc.center()) - size).abs() < NEAR));
            prop_assert!([0, 1].iter().all(|&i| apart(courses[i].0[1], courses[i + 1].0[0]) < 1e-4));
        } else {
            prop_assert!(!is_fillet);
            prop_assert!([leaves, joins].iter().all(|&end| (distance(end, [0.0; 2]) - size).abs() < NEAR));
        }
    }
}
