//! Curves that are cut into chords, and feeds that follow the spindle, against their own equations.

use std::f64::consts::{PI, TAU};

use gcode_ir::{Action, Arc, Axis, Conic, Feed, Move, Op, Plane, Pose, Rate, Shape, SurfaceSpeed, Wrap};

use crate::bench::Bench;
use crate::judge::{Point, Rig};

const SPEED: f64 = 15.0;

/// Runs one cut on a machine with rotary axes, and returns the worst `error` and the cycle time.
fn worst(start: Point, to: Pose, shape: Shape, error: impl Fn(Point) -> f64) -> (f64, f64) {
    let mut rig = Rig { start, ..Rig::mill() };
    rig.axes.extend([[720.0, 3000.0, 60_000.0]; 3]);
    let mut bench: Bench<f32, 256> = Bench::new(
        &rig,
        [Move::new(to, shape, Rate::Feed(Feed::PerMinute(SPEED * 60.0))).into()],
        Vec::new(),
    );
    let mut most = 0.0_f64;
    while bench.step() {
        most = most.max(error(bench.judge.position()).abs());
    }
    let seconds = bench.finish();
    assert_eq!(bench.planner.position(), to);
    (most, seconds)
}

fn assert_cut((error, seconds): (f64, f64), length: f64) {
    assert!(error <= 0.01, "{error} mm off");
    assert!((1.0..1.0 + 0.25 * SPEED / length + 0.02).contains(&(seconds * SPEED / length)), "{seconds} s");
}

fn on_face([radius, .., angle]: Point) -> [f64; 2] {
    [radius * angle.to_radians().cos(), radius * angle.to_radians().sin()]
}

#[test]
fn an_ellipse_and_a_parabola_hold_the_tolerance() {
    let half = Shape::Conic(Conic::ellipse(Plane::XY, [0.0; 2], [0.0, 10.0], PI));
    let off_ellipse =
        |[x, y, ..]: Point| ((x / 30.0).powi(2) + (y / 10.0).powi(2) - 1.0) / (x / 450.0).hypot(y / 50.0);
    assert_cut(worst([30.0, 0.0, 0.0, 0.0, 0.0, 0.0], Pose::xyz(-30.0, 0.0, 0.0), half, off_ellipse), 66.82);

    let parabola = Shape::Conic(Conic::parabola(Plane::XY, [10.0, 0.0]));
    let off_parabola = |[x, y, ..]: Point| (y - x * x / 20.0) / (x / 10.0).hypot(1.0);
    assert_cut(worst([0.0; 6], Pose::xyz(20.0, 20.0, 0.0), parabola, off_parabola), 29.57);
}

#[test]
fn a_widening_helix_of_several_turns_holds_the_tolerance() {
    let helix = Shape::Arc(Arc::new(Plane::XY, [0.0; 2], 3.0 * TAU));
    let off_helix = |[x, y, z, ..]: Point| {
        let turns = y.atan2(x) / TAU;
        let turns = turns + (z / 2.0 - turns).round();
        (x.hypot(y) - (5.0 + 0.01 * turns)).hypot(z - 2.0 * turns)
    };
    assert_cut(worst([5.0, 0.0, 0.0, 0.0, 0.0, 0.0], Pose::xyz(5.03, 0.0, 6.0), helix, off_helix), 94.72);
}

#[test]
fn polar_lines_and_arcs_hold_the_tolerance_on_the_work() {
    let polar = Wrap::polar(Axis::X, Axis::C, 0.0);
    for radius in [8.0, 150.0] {
        let flat = Pose::xyz(radius * 2.0, 0.0, 0.0).with(Axis::C, 60.0);
        let start = [radius, 0.0, 0.0, 0.0, 0.0, 0.0];
        assert_cut(
            worst(start, flat, Shape::Wrap(polar), |at| on_face(at)[0] - radius),
            radius * 3.0_f64.sqrt(),
        );
    }
    // One circle goes round the pole, and the other lies beside it.
    for (center, turned) in [(5.0, 360.0), (24.0, 0.0)] {
        let circle = Shape::Wrap(polar.with_arc([center - 30.0, 0.0], TAU));
        let off_circle = |at| (on_face(at)[0] - center).hypot(on_face(at)[1]) - (30.0 - center);
        let to = Pose::xyz(30.0, 0.0, 0.0).with(Axis::C, turned);
        assert_cut(worst([30.0, 0.0, 0.0, 0.0, 0.0, 0.0], to, circle, off_circle), TAU * (30.0 - center));
    }
}

#[test]
fn a_line_through_the_pole_slows_down_for_it() {
    let across = Pose::xyz(10.0, 0.0, 0.0).with(Axis::C, 180.0);
    let shape = Shape::Wrap(Wrap::polar(Axis::X, Axis::C, 0.0));
    let (error, seconds) = worst([10.0, 0.0, 0.0, 0.0, 0.0, 0.0], across, shape, |at| on_face(at)[1]);
    assert!(error <= 0.01 && seconds < 4.0, "{error} mm off in {seconds} s");
}

#[test]
fn a_circle_on_a_cylinder_holds_the_tolerance() {
    let circle = Shape::Wrap(Wrap::cylindrical(Axis::Z, Axis::C, 90.0).with_arc([12.0, 0.0], -TAU));
    let off_circle = |at: Point| (at[2] - 12.0).hypot(90.0 * at[5].to_radians()) - 12.0;
    assert_cut(worst([0.0; 6], Pose::ZERO, circle, off_circle), TAU * 12.0);
}

#[test]
fn an_axis_at_a_time_rapid_keeps_its_order() {
    let order = Shape::AxisByAxis([Axis::Z, Axis::X, Axis::Y, Axis::A, Axis::B, Axis::C]);
    let mut bench = Bench::of([Move::new(Pose::xyz(10.0, 20.0, 5.0), order, Rate::Rapid).into()]);
    while bench.step() {
        let [x, y, z, ..] = bench.judge.position();
        assert!(x.min(5.0 - z) <= 0.01 && y.min(10.0 - x) <= 0.01);
    }
    bench.finish();
    assert_eq!(bench.judge.position()[..3], [10.0, 20.0, 5.0]);
}

#[test]
fn a_feed_per_revolution_follows_the_spindle() {
    let pass = |x| Op::Move(Move::line(Pose::xyz(x, 0.0, 0.0), Feed::PerRevolution(0.5)));
    let mut bench = Bench::of([
        Action::SpindleSpeed(1200.0).into(),
        pass(20.0),
        Action::SpindleSpeed(2400.0).into(),
        pass(60.0),
    ]);
    for speed in [10.0, 20.0] {
        bench.run_for(1.5);
        assert!((bench.judge.speed - speed).abs() < 1e-6);
    }
}

#[test]
fn a_constant_surface_speed_rises_toward_the_centre_up_to_its_cap() {
    let facing = Move::line(Pose::ZERO, Feed::PerRevolution(0.3));
    let rig = Rig { start: [40.0, 0.0, 0.0, 0.0, 0.0, 0.0], ..Rig::mill() };
    let mut bench: Bench = Bench::new(
        &rig,
        [Action::SurfaceSpeed(SurfaceSpeed::new(150.0, 3000.0)).into(), facing.into()],
        Vec::new(),
    );
    let wanted = |radius: f64| (150_000.0 / (TAU * radius)).min(3000.0);
    while bench.step() {
        let share = bench.judge.speed / (0.3 * wanted(bench.x()) / 60.0);
        assert!(
            share <= 1.001 && (share >= 0.95 || !(1.0..39.0).contains(&bench.x())),
            "{share} at {}",
            bench.x()
        );
    }
    bench.finish();
    assert!(bench.actions.len() > 100);
    for (action, _, at) in &bench.actions[1..] {
        assert!(
            matches!(action, Action::SpindleSpeed(speed) if (speed / wanted(at[0]) - 1.0).abs() < 0.015),
            "{action:?} at {at:?}"
        );
    }
}
