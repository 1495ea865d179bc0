//! Limits and ops that are refused.

use std::f64::consts::PI;

use gcode_ir::{Arc, Axis, Feed, Move, Op, Plane, Pose, Rate, Shape, Source, Sourced, Wrap};
use motion_plan::{AxisLimits, Checker, Inline, Limits, LimitsError, Output, PlanError, Planner};

use crate::bench::{Bench, cut};
use crate::judge::Rig;

const FEED: Feed = Feed::PerMinute(600.0);

fn refusal(axis: AxisLimits, tolerance: f64) -> Option<LimitsError> {
    Planner::<f32, 1, _>::new(&Limits::new([axis], tolerance), Pose::ZERO, Inline::<16>).err()
}

#[test]
fn limits_must_be_positive_and_finite() {
    let axis =
        |[velocity, acceleration, jerk]: [f64; 3]| AxisLimits::new(Axis::X, velocity, acceleration, jerk);
    for bad in [0.0, -1.0, f64::INFINITY, f64::NAN] {
        for (limit, values) in
            [("velocity", [bad, 1.0, 1.0]), ("acceleration", [1.0, bad, 1.0]), ("jerk", [1.0, 1.0, bad])]
        {
            assert_eq!(refusal(axis(values), 0.01), Some(LimitsError::Axis { axis: Axis::X, limit }));
        }
        assert_eq!(refusal(axis([1.0; 3]), bad), Some(LimitsError::Tolerance));
    }
    assert_eq!(refusal(axis([1.0; 3]).with_travel(f64::NAN..=1.0), 0.01), Some(LimitsError::Travel(Axis::X)));
    let limits = Rig::mill().limits();
    assert!(matches!(
        Planner::<f64, 2, _>::new(&limits, Pose::ZERO, Inline::<16>),
        Err(LimitsError::AxisCount { .. })
    ));
    assert!(matches!(
        Planner::<f64, 3, _>::new(&limits, Pose::ZERO, Inline::<8>),
        Err(LimitsError::Memory(16))
    ));
}

#[test]
fn a_jerk_limit_near_the_rounding_of_its_ticks_is_kept_or_refused() {
    // The stiff axis and the fine tolerance make the tick 0.18 ms.
    let rig = |jerk| Rig {
        axes: vec![[2.0, 10.0, jerk], [2.0, 10.0, jerk], [2.0, 24_000.0, 24_000.0]],
        tolerance: 0.0013,
        start: [20_000.0, 20_000.0, 0.0, 0.0, 0.0, 0.0],
        ..Rig::mill()
    };
    assert_eq!(rig(10.0).limits().validate(), Err(LimitsError::Tolerance));
    let mut bench: Bench = Bench::new(&rig(400.0), [cut(20_001.0, 20_000.3, 2.0)], Vec::new());
    bench.finish();
    assert!(bench.judge.usage.jerk > 0.5);
}

#[test]
fn a_refused_op_moves_nothing() {
    let rig = Rig { travel: [-4.0, 20.0], ..Rig::mill() };
    let half_circle =
        |sweep| Move::arc(Pose::xyz(10.0, 0.0, 0.0), Arc::new(Plane::XY, [5.0, 0.0], sweep), FEED).into();
    let tap = Move::new(
        Pose::xyz(0.0, 0.0, 9.0),
        Shape::Line,
        Rate::Tap { lead: 4.0, feed: Feed::PerMinute(8000.0) },
    );
    let cases: [(Op, _); 9] = [
        (cut(20.5, 0.0, 10.0), PlanError::Travel { axis: Axis::X, position: 20.5, limit: 20.0 }),
        (half_circle(PI), PlanError::Travel { axis: Axis::Y, position: -5.0, limit: -4.0 }),
        (half_circle(-3.0), PlanError::Invalid),
        (cut(f64::NAN, 0.0, 10.0), PlanError::Invalid),
        (Op::Dwell(-1.0), PlanError::Invalid),
        (cut(1.0, 0.0, 0.0), PlanError::Feed),
        (Move::line(Pose::xyz(1.0, 0.0, 0.0), Feed::PerRevolution(0.1)).into(), PlanError::Feed),
        (Move::rapid(Pose::ZERO.with(Axis::B, 1.0)).into(), PlanError::NoAxis(Axis::B)),
        (tap.into(), PlanError::TapTooFast { needed: 8000.0 / 60.0 * 60.0, available: 6000.0 }),
    ];
    let mut bench: Bench = Bench::new(&rig, [], Vec::new());
    for (op, error) in cases {
        assert_eq!(Checker::new(&rig.limits(), Pose::ZERO).unwrap().follow(&op), Err(error));
        assert_eq!(bench.planner.push(&Sourced::new(Source::at_line(1), op)), Err(error));
        assert_eq!(bench.planner.poll(), Output::Idle);
    }
    assert_eq!(bench.planner.push(&Sourced::new(Source::at_line(1), half_circle(-PI))), Ok(()));
}

#[test]
fn a_refusal_at_speed_leaves_the_machine_at_the_end_of_the_last_good_move() {
    let rig = Rig { travel: [-4.0, 50.0], ..Rig::mill() };
    let mut bench: Bench<f64, 64> =
        Bench::new(&rig, (1..=100).map(|i| cut(f64::from(i) * 0.4, 0.0, 80.0)), Vec::new());
    while !bench.queue.is_empty() || !bench.planner.has_room() {
        bench.step();
    }
    assert!(bench.judge.speed > 79.0);
    let too_far = Sourced::new(Source::at_line(101), cut(51.0, 0.0, 80.0));
    assert!(matches!(bench.planner.push(&too_far), Err(PlanError::Travel { .. })));
    bench.finish();
    assert_eq!((bench.x(), bench.planner.source().line()), (40.0, 100));
}

#[test]
fn a_polar_line_is_checked_where_it_passes_nearest_the_pole() {
    let axes = [
        AxisLimits::new(Axis::X, 1.0, 1.0, 1.0).with_travel(6.0..=20.0),
        AxisLimits::new(Axis::C, 1.0, 1.0, 1.0),
    ];
    let start = Pose::xyz(10.0, 0.0, 0.0);
    let mut checker = Checker::new(&Limits::new(axes, 0.01), start).unwrap();
    let chord = |angle| {
        Move::new(
            start.with(Axis::C, angle),
            Shape::Wrap(Wrap::polar(Axis::X, Axis::C, 0.0)),
            Rate::Feed(FEED),
        )
        .into()
    };
    assert!(
        matches!(checker.follow(&chord(120.0)), Err(PlanError::Travel { position, .. }) if (position - 5.0).abs() < 1e-9)
    );
    assert_eq!(checker.follow(&chord(90.0)), Ok(()));
}

#[test]
fn an_axis_outside_its_travel_can_only_come_back() {
    let limits = Rig { travel: [5.0, 20.0], ..Rig::mill() }.limits();
    let mut checker = Checker::new(&limits, Pose::ZERO).unwrap();
    assert!(matches!(checker.follow(&cut(-1.0, 0.0, 10.0)), Err(PlanError::Travel { .. })));
    assert_eq!(checker.follow(&cut(2.0, 0.0, 10.0)), Ok(()));
}
