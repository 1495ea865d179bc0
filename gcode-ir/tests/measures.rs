//! The box and the length of a move, against dense samples of curves that are written out here.

use std::f64::consts::TAU;

use gcode_ir::{Arc, Axis, Conic, Feed, Move, Plane, Pose, Rate, Shape};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const SAMPLES: u32 = 8000;

/// A curve in `plane` that rises by `rise` mm, from 7 mm up its normal.
fn sampled(plane: Plane, rise: f64, curve: impl Fn(f64) -> [f64; 2]) -> Vec<Pose> {
    let [first, second] = plane.axes();
    let pose = |fraction: f64| {
        let [u, v] = curve(fraction);
        Pose::ZERO.with(first, u).with(second, v).with(plane.normal(), 7.0 + rise * fraction)
    };
    (0..=SAMPLES).map(|sample| pose(f64::from(sample) / f64::from(SAMPLES))).collect()
}

/// The box holds every sample but for `overhang` mm and is no larger than it need be, and the length is
/// right to `length_error` mm.
fn check(shape: Shape, samples: &[Pose], overhang: f64, length_error: impl Fn(f64) -> f64) {
    let motion = Move::new(samples[samples.len() - 1], shape, Rate::Feed(Feed::PerMinute(100.0)));
    let bounds = motion.bounds(&samples[0]);
    for axis in Axis::ALL {
        let low = samples.iter().map(|pose| pose[axis]).fold(f64::INFINITY, f64::min);
        let high = samples.iter().map(|pose| pose[axis]).fold(f64::NEG_INFINITY, f64::max);
        for spare in [low - bounds.min()[axis], bounds.max()[axis] - high] {
            // The samples themselves miss a bulge by up to 1e-4 mm.
            assert!((-overhang..1e-4).contains(&spare), "{axis} has {spare} mm to spare");
        }
    }
    let chord = |ends: &[Pose]| {
        Axis::ALL.map(|axis| (ends[1][axis] - ends[0][axis]).powi(2)).iter().sum::<f64>().sqrt()
    };
    let (length, true_length) = (motion.length(&samples[0]), samples.windows(2).map(chord).sum::<f64>());
    assert!((length - true_length).abs() <= length_error(true_length), "{length} for {true_length}");
}

fn planes() -> impl Strategy<Value = Plane> {
    prop::sample::select(vec![Plane::XY, Plane::ZX, Plane::YZ])
}

fn points() -> impl Strategy<Value = [f64; 2]> {
    [-100.0..100.0, -100.0..100.0]
}

/// Whole quarter turns are the edge cases, so they come up often.
fn angles() -> impl Strategy<Value = f64> {
    prop_oneof![-TAU..TAU, -0.2..0.2, (-8..=8).prop_map(|quarters| f64::from(quarters) * TAU / 4.0)]
}

fn spiral(center: [f64; 2], radius: f64, growth: f64, start: f64, sweep: f64) -> impl Fn(f64) -> [f64; 2] {
    move |fraction| {
        let (radius, angle) = (radius + growth * fraction, start + sweep * fraction);
        [center[0] + radius * angle.cos(), center[1] + radius * angle.sin()]
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn arcs_and_helices(
        plane in planes(), center in points(), radius in 0.01..100.0,
        start in angles(), sweep in angles(), rise in -20.0..20.0,
    ) {
        let samples = sampled(plane, rise, spiral(center, radius, 0.0, start, sweep));
        check(Shape::Arc(Arc::new(plane, center, sweep)), &samples, 1e-9, |length| 1e-9 + 1e-6 * length);
    }

    /// The box of such an arc is that of its quadrant points, so it may miss a little of the growth.
    #[test]
    fn arcs_whose_radii_differ_by_rounding(
        plane in planes(), center in points(), radius in 0.5..100.0,
        growth in -0.05..0.05_f64, start in angles(), sweep in angles(),
    ) {
        let samples = sampled(plane, 0.0, spiral(center, radius, growth, start, sweep));
        let shape = Shape::Arc(Arc::new(plane, center, sweep));
        check(shape, &samples, 1e-9 + growth.abs(), |length| 1e-9 + 1e-4 * length);
    }

    #[test]
    fn ellipses(
        plane in planes(), center in points(), spoke in points(), conjugate in points(),
        sweep in prop_oneof![0.001..TAU, Just(TAU)], rise in -20.0..20.0,
    ) {
        let samples = sampled(plane, rise, |fraction| {
            let (sin, cos) = (sweep * fraction).sin_cos();
            [0, 1].map(|i| center[i] + spoke[i] * cos + conjugate[i] * sin)
        });
        let shape = Shape::Conic(Conic::ellipse(plane, center, conjugate, sweep));
        check(shape, &samples, 1e-9, |length| 1e-4 * length);
    }

    #[test]
    fn parabolas(plane in planes(), from in points(), control in points(), to in points(), rise in -20.0..20.0) {
        let samples = sampled(plane, rise, |f| {
            [0, 1].map(|i| (1.0 - f) * (1.0 - f) * from[i] + 2.0 * f * (1.0 - f) * control[i] + f * f * to[i])
        });
        check(Shape::Conic(Conic::parabola(plane, control)), &samples, 1e-9, |length| 1e-4 * length);
    }
}

#[test]
fn a_rapid_is_as_long_as_its_legs_unless_they_depend_on_the_machine() {
    let length = |shape| Move::new(Pose::xyz(2.0, -3.0, 6.0), shape, Rate::Rapid).length(&Pose::ZERO);
    assert_eq!([Shape::Line, Shape::DogLeg, Shape::AxisByAxis(Axis::ALL)].map(length), [7.0, 7.0, 11.0]);
}
