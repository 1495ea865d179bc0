//! Taps that follow the encoder, through their reversals.

use gcode_ir::{Action, Axis, Feed, Move, Op, Rate, Shape, Source, Turn};
use motion_plan::{Control, Feedback, Following, SpindleFault};

use crate::judge::Rig;
use crate::lathe::{Lathe, Spindle, at, rapid, start};

fn stroke(z: f64) -> Op {
    Move::new(at(0.0, z), Shape::Line, Rate::Tap { lead: 1.5, feed: Feed::PerRevolution(1.5) }).into()
}

fn turn(turn: Option<Turn>) -> Op {
    Action::Spindle(turn).into()
}

/// A right-hand tap from Z0 whose ops are all one block, and a rapid away.
fn tapping(rig: &Rig, rpm: f64, spindle: Spindle, ops: &[Op]) -> Lathe {
    let mut lathe = Lathe::new(rig, spindle, [&start(rpm, Turn::Cw), ops, &[rapid(9.0, 0.0)]].concat());
    lathe.bench.queue.iter_mut().for_each(|op| op.source = Source::at_line(1));
    lathe
}

fn plain() -> [Op; 3] {
    [stroke(-15.0), turn(Some(Turn::Ccw)), stroke(0.0)]
}

fn deepest(lathe: &Lathe) -> f64 {
    lathe.samples.iter().map(|at| at.z).fold(0.0, f64::min)
}

#[test]
fn a_tap_stays_in_its_thread_through_reversals_dwells_and_pecks() {
    let (ahead, back) = (turn(Some(Turn::Cw)), turn(Some(Turn::Ccw)));
    let dwelling = [stroke(-15.0), turn(None), Op::Dwell(0.2), back, stroke(0.0)];
    let peck = |out| [&[stroke(-8.0), back, stroke(out), ahead, stroke(-7.0)][..], &plain()].concat();
    for rpm in [100.0, 300.0, 900.0] {
        let (mut error, mut miss) = (0.0_f64, 0.0_f64);
        for ops in [&plain()[..], &dwelling, &peck(-6.0), &peck(0.0)] {
            let mut lathe = tapping(&Rig::lathe(), rpm, Spindle::ROUGH, ops);
            assert_eq!((lathe.finish(), lathe.position()), (None, at(9.0, 0.0)));
            error = error.max(1.5 * lathe.error(&[1], [-99.0, -lathe.bench.planner.lead_in()], |z| -z / 1.5));
            miss = miss.max((deepest(&lathe) + 15.0).abs());
        }
        println!("a tap at {rpm} r/min: {error:.4} mm from its helix, {miss:.3} mm from its depth");
        // A speed that is 5 % off misjudges the braking distance by a tenth.
        let braking = 1.5 * (rpm / 60.0) * (rpm / 60.0) / (2.0 * Spindle::ROUGH.ramp);
        assert!(error < 0.015 && miss < 0.01 + 0.1 * braking);
    }
}

#[test]
fn a_hole_shallower_than_the_spindle_needs_to_brake_is_tapped_to_its_depth() {
    let ops = [stroke(-4.0), turn(Some(Turn::Ccw)), stroke(0.0)];
    let mut lathe = tapping(&Rig::lathe(), 1800.0, Spindle::STEADY, &ops);
    assert_eq!(lathe.finish(), None);
    assert!((deepest(&lathe) + 4.0).abs() < 0.25, "{}", deepest(&lathe));
}

#[test]
fn a_dwell_begins_when_the_spindle_has_stopped() {
    let ops = [stroke(-15.0), turn(None), Op::Dwell(0.2), turn(Some(Turn::Ccw)), stroke(0.0)];
    let mut lathe = tapping(&Rig::lathe(), 600.0, Spindle::STEADY, &ops);
    assert_eq!(lathe.finish(), None);
    let [.., (_, stopped, _), (_, reversed, _)] = lathe.bench.actions[..] else { panic!("no actions") };
    assert!((reversed - stopped - 0.4).abs() < 0.01, "0.2 s to brake, and 0.2 s of dwell");
}

#[test]
fn a_hold_waits_until_the_tap_is_out() {
    let mut lathe = tapping(&Rig::lathe(), 300.0, Spindle::STEADY, &plain());
    lathe.run_to(-1.0);
    lathe.bench.planner.control(Control::Hold);
    lathe.run_until_paused();
    assert!(lathe.position() == at(0.0, 0.0) && deepest(&lathe) < -14.9);
}

#[test]
fn a_tap_runs_on_with_the_spindle_but_only_so_far() {
    let run = |following: Following| {
        let mut lathe = tapping(&Rig::lathe(), 600.0, Spindle::STEADY, &plain());
        lathe.bench.planner.set_feedback(Feedback::Encoder(following));
        (lathe.finish(), deepest(&lathe))
    };
    let (fault, depth) = run(Following::new());
    assert!(fault.is_none() && (depth + 16.5).abs() < 0.05, "one turn to brake: {depth}");
    assert_eq!(run(Following::new().with_overrun(0.5)).0, Some(SpindleFault::Overrun));
}

#[test]
fn a_tap_that_could_not_come_back_does_not_start() {
    let short = Rig { travel: [-15.1, 99.0], ..Rig::lathe() };
    for (rig, ops, fault) in [
        (&short, &plain()[..], SpindleFault::Overrun),
        (&Rig::lathe(), &plain()[..1], SpindleFault::BadTap),
        (
            &Rig::lathe(),
            &[stroke(-15.0), Action::Stop { optional: false }.into(), stroke(0.0)],
            SpindleFault::BadTap,
        ),
        (&Rig::lathe(), &[turn(None), stroke(-15.0), stroke(0.0)], SpindleFault::BadTap),
    ] {
        let mut lathe = tapping(rig, 600.0, Spindle::STEADY, ops);
        assert_eq!((lathe.finish(), deepest(&lathe)), (Some(fault), 0.0));
    }
}

#[test]
fn a_tap_follows_a_stall_and_is_then_a_fault() {
    let mut lathe = tapping(&Rig::lathe(), 300.0, Spindle::STEADY, &plain());
    lathe.run_to(-5.0);
    lathe.spindle.gain = 0.0;
    assert_eq!(lathe.finish(), Some(SpindleFault::Stalled));
    assert!(1.5 * lathe.error(&[1], [-99.0, -1.0], |z| -z / 1.5) < 0.01 && lathe.position()[Axis::Z] > -5.5);

    let mut lathe = tapping(&Rig::lathe(), 300.0, Spindle::STEADY, &plain());
    lathe.run_to(-14.9);
    lathe.spindle.gain = 0.0;
    assert!(matches!(lathe.finish(), Some(SpindleFault::Speed { commanded: -300.0, .. })));
}
