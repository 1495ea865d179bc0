//! The operator's commands, and actions at their place in the motion.

use std::f64::consts::TAU;

use gcode_ir::{Action, Arc, Axis, Coolant, Feed, Move, Op, Plane, Pose, Rate, Shape, Turn};
use motion_plan::{Control, Inline, Output, PlanError, Planner};

use crate::bench::{Bench, cut};
use crate::judge::Rig;

fn speed_after(bench: &mut Bench, control: Control) -> f64 {
    bench.planner.control(control);
    bench.run_for(0.4);
    (bench.judge.speed * 10.0).round() / 10.0
}

#[test]
fn a_hold_starts_braking_within_one_filter_time() {
    for when in [0.02, 0.06, 0.11, 0.5] {
        let mut bench = Bench::of([cut(200.0, 0.0, 100.0)]);
        bench.run_for(when);
        bench.planner.control(Control::Hold);
        bench.run_for(0.053);
        let speed = bench.judge.speed;
        bench.run_for(0.002);
        assert!(bench.judge.speed < speed, "held at {when} s");
        bench.run_until_paused();
        bench.judge.assert_at_rest();
        assert!(bench.x() < 60.0);
        bench.planner.control(Control::Resume);
        bench.finish();
        assert_eq!(bench.x(), 200.0);
    }
}

#[test]
fn a_hold_stops_on_a_circle_that_takes_nearly_all_the_jerk() {
    let laps = Move::arc(Pose::ZERO, Arc::new(Plane::XY, [1.0, 0.0], 20.0 * TAU), Feed::PerMinute(6000.0));
    let mut bench = Bench::of([laps.into()]);
    bench.run_for(1.0);
    assert!(bench.judge.speed > 25.0);
    bench.planner.control(Control::Hold);
    bench.run_until_paused();
    assert!(bench.judge.seconds < 1.3, "{}", bench.judge.seconds);
    bench.judge.assert_within_limits();
}

#[test]
fn the_highest_feed_clamps_cuts_and_not_rapids() {
    let mut bench = Bench::of([cut(40.0, 0.0, 30.0), Move::rapid(Pose::xyz(900.0, 0.0, 0.0)).into()]);
    *bench.planner = Planner::new(&Rig::mill().limits().with_max_feed(45.0), Pose::ZERO, Inline).unwrap();
    assert_eq!(speed_after(&mut bench, Control::FeedOverride(2.0)), 45.0);
    bench.run_for(1.0);
    assert_eq!(bench.judge.speed.round(), 100.0);
}

#[test]
fn each_override_scales_its_own_kind_of_move() {
    let mut bench = Bench::of([cut(900.0, 0.0, 30.0)]);
    assert_eq!(speed_after(&mut bench, Control::RapidOverride(0.25)), 30.0);
    assert_eq!(speed_after(&mut bench, Control::FeedOverride(2.0)), 60.0);
    assert_eq!(speed_after(&mut bench, Control::FeedOverride(0.0)), 0.0);
    assert!(bench.planner.is_paused());
    assert_eq!(speed_after(&mut bench, Control::FeedOverride(0.5)), 15.0);
    assert_eq!(speed_after(&mut bench, Control::DryRun(Some(80.0))), 40.0);
    assert_eq!(speed_after(&mut bench, Control::FeedOverride(f64::NAN)), 0.0);
    bench.judge.assert_within_limits();

    let mut bench = Bench::of([Move::rapid(Pose::xyz(900.0, 0.0, 0.0)).into()]);
    assert_eq!(speed_after(&mut bench, Control::FeedOverride(0.1)), 100.0);
    assert_eq!(speed_after(&mut bench, Control::RapidOverride(0.25)), 25.0);
}

#[test]
fn single_block_rests_at_the_end_of_each_line() {
    let mut bench = Bench::of([10.0, 20.0, 30.0, 31.0, 90.0].map(|x| cut(x, 0.0, 50.0)));
    bench.run_for(0.3);
    bench.planner.control(Control::SingleBlock(true));
    for end in [20.0, 30.0, 31.0] {
        bench.run_until_paused();
        assert!((bench.x() - end).abs() < 1e-9, "{}", bench.x());
        bench.planner.control(Control::Resume);
    }
    bench.finish();
    assert_eq!(bench.x(), 90.0);
}

#[test]
fn an_abort_brakes_and_drops_the_rest() {
    let mut bench =
        Bench::of([cut(100.0, 0.0, 50.0), Action::Spindle(Some(Turn::Cw)).into(), cut(100.0, 50.0, 50.0)]);
    bench.run_for(0.5);
    bench.planner.control(Control::Abort);
    bench.finish();
    assert!((24.0..26.0).contains(&bench.x()) && bench.actions.is_empty());
    bench.queue = Bench::of([cut(0.0, 0.0, 50.0)]).queue;
    bench.finish();
    assert_eq!(bench.x(), 0.0);
}

#[test]
fn a_jog_runs_until_it_is_ended_or_the_travel_is() {
    let mut bench: Bench = Bench::new(&Rig { travel: [-5.0, 60.0], ..Rig::mill() }, [], Vec::new());
    bench.planner.jog(Axis::X, 20.0).unwrap();
    assert_eq!(speed_after(&mut bench, Control::FeedOverride(0.5)), 20.0);
    assert_eq!(bench.planner.jog(Axis::Y, 20.0), Err(PlanError::Full));
    bench.planner.control(Control::Abort);
    bench.finish();
    assert!((7.0..9.0).contains(&bench.x()));
    bench.planner.jog(Axis::X, -500.0).unwrap();
    bench.finish();
    assert_eq!(bench.x(), -5.0);
}

#[test]
fn starved_input_rests_at_the_end_of_the_last_move() {
    let mut bench = Bench::of([cut(10.0, 0.0, 50.0), cut(20.0, 0.5, 50.0)]);
    bench.finish();
    assert_eq!(bench.planner.position(), Pose::xyz(20.0, 0.5, 0.0));
    assert_eq!(bench.planner.poll(), Output::Idle);
}

#[test]
fn actions_come_at_their_place_and_only_some_stop_the_motion() {
    let (flood, change) = (Action::Coolant(Coolant::Flood), Action::ChangeTool(4));
    let mut bench = Bench::of([
        cut(20.0, 0.0, 50.0),
        flood.into(),
        cut(40.0, 0.0, 50.0),
        change.into(),
        cut(60.0, 0.0, 50.0),
    ]);
    while bench.step() {}
    let [(first, time, at), (second, end_time, end)] = bench.actions[..] else {
        panic!("{:?}", bench.actions)
    };
    assert_eq!((first, second, end[0]), (flood, change, 40.0));
    assert!((20.0..20.051).contains(&at[0]) && time < 0.46 && end_time < 0.91);
    assert_eq!((bench.planner.poll(), bench.planner.source().line()), (Output::Waiting, 4));
    bench.planner.acknowledge();
    bench.run_for(0.2);
    assert_eq!(bench.planner.source().line(), 5);
    bench.finish();
}

#[test]
fn a_dwell_lasts_its_time_and_a_hold_freezes_it() {
    let mut bench = Bench::of([Op::Dwell(0.2505), Action::End.into()]);
    bench.run_for(0.1);
    bench.planner.control(Control::Hold);
    bench.run_for(1.0);
    bench.planner.control(Control::Resume);
    assert!((bench.finish() - 1.2505).abs() < 1e-9);
}

#[test]
fn a_tap_ignores_the_override_and_leaves_its_hole_before_a_hold() {
    let tap = |x| {
        Move::new(Pose::xyz(x, 0.0, 0.0), Shape::Line, Rate::Tap { lead: 1.0, feed: Feed::PerMinute(600.0) })
            .into()
    };
    let reverse = Action::Spindle(Some(Turn::Ccw));
    let mut bench = Bench::of([
        tap(10.0),
        Op::Dwell(0.1),
        reverse.into(),
        tap(1.0),
        Move::rapid(Pose::xyz(-30.0, 0.0, 0.0)).into(),
    ]);
    bench.queue.iter_mut().for_each(|op| op.source = gcode_ir::Source::at_line(1));
    assert_eq!(speed_after(&mut bench, Control::FeedOverride(0.3)), 10.0);
    bench.planner.control(Control::Hold);
    bench.run_until_paused();
    assert_eq!((bench.x(), bench.actions.len()), (1.0, 1));
    bench.planner.control(Control::Resume);
    bench.finish();
}

#[test]
fn fixed_feeds_blend_and_ignore_the_override_and_a_hold_but_not_an_abort() {
    let fixed =
        |x, y| Move::new(Pose::xyz(x, y, 0.0), Shape::Line, Rate::Fixed(Feed::PerMinute(600.0))).into();
    let ops = [fixed(10.0, 0.0), fixed(20.0, 0.0), fixed(20.0, 5.0), cut(60.0, 5.0, 10.0)];
    let mut bench = Bench::of(ops);
    assert_eq!(speed_after(&mut bench, Control::FeedOverride(0.3)), 10.0);
    bench.planner.control(Control::Hold);
    bench.run_until_paused();
    assert_eq!(bench.planner.position(), Pose::xyz(20.0, 5.0, 0.0));
    assert!(bench.judge.seconds < 2.6, "it does not stop between the first two");
    bench.planner.control(Control::Resume);
    bench.finish();

    let mut bench = Bench::of(ops);
    bench.run_for(0.5);
    bench.planner.control(Control::Abort);
    bench.run_for(1.0);
    assert!(bench.x() < 6.0);
}
