//! Settings through serde.

use gcode_ir::Axis;
use motion_plan::{AxisLimits, Feedback, Following, Limits};

#[test]
fn limits_come_back_from_json_with_or_without_ends() {
    let axis = |axis| AxisLimits::new(axis, 100.0, 1000.0, 20_000.0);
    let limits = Limits::new([axis(Axis::X), axis(Axis::Z).with_travel(-50.0..=f64::INFINITY)], 0.01);
    for limits in [limits.clone(), limits.with_max_feed(40.0)] {
        let text = serde_json::to_string(&limits).unwrap();
        assert_eq!(serde_json::from_str::<Limits>(&text).unwrap(), limits);
    }
}

#[test]
fn limits_that_a_planner_would_refuse_are_not_read() {
    let limits = Limits::new([AxisLimits::new(Axis::X, 100.0, 1000.0, -1.0)], 0.01);
    let error = serde_json::from_str::<Limits>(&serde_json::to_string(&limits).unwrap()).unwrap_err();
    assert!(error.to_string().starts_with("the jerk limit of X"), "{error}");
}

#[test]
fn feedback_comes_back_unless_it_is_out_of_range() {
    let feedback = Feedback::Encoder(Following::new().with_braking(3000.0).with_error(0.25));
    let text = serde_json::to_string(&feedback).unwrap();
    assert_eq!(serde_json::from_str::<Feedback>(&text).unwrap(), feedback);
    for (good, bad) in [("50.0", "0.0"), ("0.25", "-0.25")] {
        assert!(serde_json::from_str::<Feedback>(&text.replace(good, bad)).is_err(), "{bad}");
    }
}
