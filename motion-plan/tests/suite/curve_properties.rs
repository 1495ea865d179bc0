//! Generated conics, polar and cylindrical moves and surface speeds, against their own equations.

use std::f64::consts::TAU;

use gcode_ir::{Action, Axis, Conic, Feed, Move, Plane, Rate, Shape, SurfaceSpeed, Wrap};
use proptest::prelude::*;

use crate::bench::{Bench, pose};
use crate::judge::{Point, Rig};
use crate::properties::config;

type Flat = [f64; 2];

/// The distance from `at` to `curve` near the parameter `share`, which moves on to the nearest point.
fn gap(curve: &impl Fn(f64) -> Flat, share: &mut f64, at: Flat) -> f64 {
    let gap = |share: f64| (curve(share)[0] - at[0]).hypot(curve(share)[1] - at[1]);
    let mut step = 0.02;
    while step > 1e-8 {
        match [step, -step]
            .map(|step| (*share + step).clamp(0.0, 1.0))
            .into_iter()
            .find(|&next| gap(next) < gap(*share))
        {
            Some(nearer) => *share = nearer,
            None => step /= 4.0,
        }
    }
    gap(*share)
}

/// Cuts one move, and checks the limits, the end, and that `flat` of each position is on `curve`.
fn check(
    [start, to]: [Point; 2],
    shape: Shape,
    speed: f64,
    flat: impl Fn(Point) -> Flat,
    curve: impl Fn(f64) -> Flat,
) {
    let mut rig = Rig { start, ..Rig::mill() };
    rig.axes.extend([[720.0, 3000.0, 60_000.0]; 3]);
    let cut = Move::new(pose(to), shape, Rate::Feed(Feed::PerMinute(speed * 60.0)));
    let (mut bench, mut share) = (Bench::<f32, 128>::new(&rig, [cut.into()], Vec::new()), 0.0);
    while bench.step() {
        let gap = gap(&curve, &mut share, flat(bench.judge.position()));
        assert!(gap <= rig.tolerance, "{gap} mm off at {share}");
    }
    bench.finish();
    assert!(share > 0.999 && bench.planner.position() == pose(to));
}

fn on_xy([x, y]: Flat) -> Point {
    [x, y, 0.0, 0.0, 0.0, 0.0]
}

/// A line to `by`, or an arc about `by`, from the origin.
fn stroke(by: Flat, sweep: f64) -> impl Fn(f64) -> Flat + Copy {
    move |share| {
        let (sin, cos) = (share * sweep).sin_cos();
        let turned = [by[0] - by[0] * cos + by[1] * sin, by[1] - by[0] * sin - by[1] * cos];
        if sweep == 0.0 { by.map(|part| part * share) } else { turned }
    }
}

fn flat_point() -> impl Strategy<Value = Flat> {
    (1.0..12.0, 0.0..TAU).prop_map(|(length, angle): (f64, f64)| [length * angle.cos(), length * angle.sin()])
}

fn sweep() -> impl Strategy<Value = f64> {
    prop_oneof![Just(0.0), 0.3..6.0, -6.0..-0.3]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 32, ..config(7) })]

    #[test]
    fn any_ellipse_holds(major in flat_point(), ratio in 0.1..1.0_f64, sweep in 0.3..6.0_f64, speed in 20.0..150.0) {
        let minor = [-major[1] * ratio, major[0] * ratio];
        let curve = |share: f64| [0, 1].map(|i| major[i] * (share * sweep).cos() + minor[i] * (share * sweep).sin());
        let shape = Shape::Conic(Conic::ellipse(Plane::XY, [0.0; 2], minor, sweep));
        check([0.0, 1.0].map(curve).map(on_xy), shape, speed, |at| [at[0], at[1]], curve);
    }

    #[test]
    fn any_parabola_holds(control in flat_point(), onward in flat_point(), speed in 20.0..150.0) {
        // One that folds back on itself has no one nearest point.
        prop_assume!((control[0] * onward[1] - control[1] * onward[0]).abs() > 3.0);
        let curve = |t: f64| [0, 1].map(|i| t * (2.0 - t) * control[i] + t * t * onward[i]);
        let shape = Shape::Conic(Conic::parabola(Plane::XY, control));
        check([0.0, 1.0].map(curve).map(on_xy), shape, speed, |at| [at[0], at[1]], curve);
    }

    #[test]
    fn any_polar_move_holds(radius in 2.0..80.0_f64, by in flat_point(), sweep in sweep(), speed in 20.0..150.0) {
        let curve = |share| [radius + stroke(by, sweep)(share)[0], stroke(by, sweep)(share)[1]];
        let points: Vec<Flat> = (0..=2000).map(|nth| curve(f64::from(nth) / 2000.0)).collect();
        prop_assume!(points.iter().all(|[x, y]| x.hypot(*y) > 0.2));
        let turned: f64 = points.windows(2).map(|pair| {
            let [[x, y], [u, v]] = [pair[0], pair[1]];
            (x * v - y * u).atan2(x * u + y * v)
        }).sum();
        let to = [curve(1.0)[0].hypot(curve(1.0)[1]), 0.0, 0.0, 0.0, 0.0, turned.to_degrees()];
        let shape = Shape::Wrap(Wrap::polar(Axis::X, Axis::C, 0.0).with_arc(by, sweep));
        let flat = |at: Point| [at[0] * at[5].to_radians().cos(), at[0] * at[5].to_radians().sin()];
        check([on_xy([radius, 0.0]), to], shape, speed, flat, curve);
    }

    #[test]
    fn any_cylindrical_move_holds(radius in 2.0..200.0_f64, by in flat_point(), sweep in sweep(), speed in 20.0..150.0) {
        let [along, around] = stroke(by, sweep)(1.0);
        let to = [0.0, 0.0, along, 0.0, 0.0, (around / radius).to_degrees()];
        let shape = Shape::Wrap(Wrap::cylindrical(Axis::Z, Axis::C, radius).with_arc(by, sweep));
        check([[0.0; 6], to], shape, speed, |at| [at[2], radius * at[5].to_radians()], stroke(by, sweep));
    }

    #[test]
    fn no_surface_speed_feeds_faster_than_its_radius_asks(
        (from, to, length) in (-5.0..40.0, -5.0..40.0, 1.0..20.0),
        (surface, fastest, feed) in (100.0..400.0, 1000.0..5000.0_f64, 0.3..1.5),
    ) {
        let cut = Move::line(pose(on_xy([to, length])), Feed::PerRevolution(feed));
        let ops = [Action::SurfaceSpeed(SurfaceSpeed::new(surface, fastest)).into(), cut.into()];
        let mut bench: Bench<f32, 64> = Bench::new(&Rig { start: on_xy([from, 0.0]), ..Rig::mill() }, ops, Vec::new());
        let wanted = |x: f64| fastest.min(1000.0 * surface / (TAU * x.abs()));
        while bench.step() {
            prop_assert!(bench.judge.speed <= 1.001 * feed * wanted(bench.x()) / 60.0);
        }
        bench.finish();
        prop_assert!(bench.actions.len() > 1);
        for (action, _, at) in &bench.actions[1..] {
            // A speed is given up to a slice early, which is 0.1 mm.
            let allowed = 0.98 * wanted(at[0].abs() + 0.1)..=1.001 * wanted((at[0].abs() - 0.1).max(0.0));
            prop_assert!(matches!(action, Action::SpindleSpeed(speed) if allowed.contains(speed)), "{:?} at {:?}", action, at);
        }
    }
}
