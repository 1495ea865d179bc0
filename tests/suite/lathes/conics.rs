//! Tilted conics, against their own equations.

use chipload::Axis;
use chipload::ir::{Pose, Shape};

use crate::dialects::check::{machine, run, tape};
use crate::dialects::notation::moves;

const TILTS: [f64; 5] = [0.0, 30.0, 117.5, 200.0, 315.0];

/// Programs the curve from the first of `ends` to the second, which lie on the curve's own axes, and gives
/// points along the move on those axes.
fn traced(words: &str, tilt: f64, ends: [[f64; 2]; 2]) -> Vec<[f64; 2]> {
    let (sin, cos) = tilt.to_radians().sin_cos();
    let [from, to] =
        ends.map(|[u, v]| format!("X{:.6} Z{:.6}", 2.0 * (u * sin + v * cos), u * cos - v * sin));
    let program = format!("G00 {from} | {words} {to} Q{} | M30", tilt * 1000.0);
    let [approach, cut] = moves(&run(&machine("gsk980tdc", ""), tape(&program)))[..] else {
        panic!("{program}")
    };
    let Shape::Conic(conic) = cut.shape() else { panic!("{cut:?}") };
    let own = |at: Pose| [at[Axis::Z] * cos + at[Axis::X] * sin, at[Axis::X] * cos - at[Axis::Z] * sin];
    (0..=16).map(|step| own(conic.point(approach.to(), cut.to(), f64::from(step) / 16.0))).collect()
}

/// Whether every step turns to the left of the one before.
fn is_ccw(points: &[[f64; 2]]) -> bool {
    points
        .windows(3)
        .all(|p| (p[1][0] - p[0][0]) * (p[2][1] - p[1][1]) > (p[1][1] - p[0][1]) * (p[2][0] - p[1][0]))
}

#[test]
fn an_ellipse_keeps_its_semi_axes_and_its_sense() {
    for tilt in TILTS {
        let ends = [[20.0, 6.0], [-15.0, 8.0]];
        for (code, ends) in [("G6.3", ends), ("G6.2", [ends[1], ends[0]])] {
            let points = traced(&format!("{code} A25 B10"), tilt, ends);
            assert!(
                points.iter().all(|[u, v]| ((u / 25.0).hypot(v / 10.0) - 1.0).abs() < 1e-5),
                "{points:?}"
            );
            assert_eq!(is_ccw(&points), code == "G6.3");
        }
    }
}

#[test]
fn a_parabola_keeps_its_parameter_and_its_sense() {
    for tilt in TILTS {
        let ends = [[8.0, 8.0], [2.0, -4.0]];
        for (code, ends) in [("G7.3", ends), ("G7.2", [ends[1], ends[0]])] {
            let points = traced(&format!("{code} P4000"), tilt, ends);
            assert!(points.iter().all(|[u, v]| (v * v / 8.0 - u).abs() < 1e-4), "{points:?}");
            assert_eq!(is_ccw(&points), code == "G7.3");
        }
    }
}

#[test]
fn a_compensated_nose_stays_its_radius_off_an_ellipse() {
    let program = "T0101 | G42 G01 X0 Z0 | G6.3 X20 Z-20 A20 B10 | G01 Z-25 | G40 X30 | M30";
    let lathe = machine("gsk980tdc", "start.Z = 5 | offsets.1 = { radius = 0.8, tip = 3 }");
    let (path, mut arcs) = (moves(&run(&lathe, tape(program))), 0);
    for pair in path.windows(2) {
        let Shape::Arc(arc) = pair[1].shape() else { continue };
        let tip = arc.point(pair[0].to(), pair[1].to(), 0.5);
        let distance = |step: u32| {
            let (sin, cos) = (f64::from(step) / 200.0).to_radians().sin_cos();
            (tip[Axis::Z] + 0.8 + 20.0 - 20.0 * cos).hypot(tip[Axis::X] + 0.8 - 10.0 * sin)
        };
        let nearest = (0..=18_000).map(distance).fold(f64::INFINITY, f64::min);
        assert!((nearest - 0.8).abs() < 0.0003, "{nearest}");
        arcs += 1;
    }
    assert!(arcs > 2);
}

#[test]
fn an_ellipse_on_the_face_reaches_the_slide_and_the_spindle() {
    let lathe = machine("gsk980tdc", "start.X = 60 | axes.C = {}");
    let path = moves(&run(&lathe, tape("G12.1 | G6.3 X0 C12 A30 B12 | G13.1 | M30")));
    assert!(path.len() > 20);
    for motion in &path {
        let (radius, (sin, cos)) = (motion.to()[Axis::X], motion.to()[Axis::C].to_radians().sin_cos());
        assert!(((radius * cos / 30.0).hypot(radius * sin / 12.0) - 1.0).abs() < 1e-6, "{motion:?}");
    }
    assert!((path.last().unwrap().to()[Axis::C] - 90.0).abs() < 1e-6);
}
