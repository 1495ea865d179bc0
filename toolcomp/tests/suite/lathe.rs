//! Tip directions and conics. Points are `z,x`, with X a radius.

use std::f64::consts::{FRAC_PI_2, PI};

use gcode_ir::*;
use toolcomp::ErrorKind;

use crate::generate::{check, side};
use crate::program::{FEED, Program};
use crate::ruler::{assert_continuous, clearance};

fn turning(radius: f64, tip: u8) -> Program {
    let offset = ToolOffset::new(Plane::ZX, Side::Right, radius).with_tip(Tip::from_number(tip).unwrap());
    Program::in_plane(Plane::ZX, 9.0, 10.0).with(Compensation::On(offset)).to(2.0, 10.0)
}

fn conic(program: Program, conic: Conic, [z, x]: [f64; 2]) -> Program {
    let to = program.pose(z, x);
    program.op(Move::new(to, Shape::Conic(conic), Rate::Feed(FEED)))
}

#[test]
fn each_tip_shifts_the_path() {
    let ends = ["-5,11", "-4,12", "-6,12", "-6,10", "-4,10", "-4,11", "-5,12", "-6,11", "-5,10", "-5,11"];
    for (tip, end) in (0..).zip(ends) {
        assert_eq!(
            turning(1.0, tip).to(-5.0, 10.0).run().path().split(' ').next_back(),
            Some(end),
            "tip {tip}"
        );
    }
    assert_eq!(Tip::from_number(10), None);
}

#[test]
fn an_outside_tool_cuts_diameters_and_faces_as_programmed() {
    let program =
        turning(1.0, 3).to(-9.0, 10.0).to(-9.0, 14.0).arc([-12.0, 14.0], 90.0).off().to(-12.0, 30.0);
    program.run().is("1,10 -9,10 -9,13 -13,17@-13,13/90 -12,30");
}

#[test]
fn a_negative_radius_keeps_the_tip() {
    turning(-1.0, 3).to(-5.0, 10.0).run().is("1,8 -6,8");
}

#[test]
fn conics_are_offset_to_a_fifth_of_a_micrometre() {
    let cases = (8.0..60.0, 0.6..1.6, 0.3..PI, side(), 0.0..1.6, proptest::bool::ANY);
    check(24, cases, |(long, ratio, sweep, side, radius, ellipse): (f64, f64, f64, _, f64, _)| {
        let start = Program::in_plane(Plane::ZX, long, -5.0).side(side, radius).to(long, 0.0);
        let end = [long * sweep.cos(), long * ratio * sweep.sin()];
        let program = match ellipse {
            true => conic(start, Conic::ellipse(Plane::ZX, [0.0; 2], [0.0, long * ratio], sweep), end),
            false => conic(start, Conic::parabola(Plane::ZX, [long, long * ratio]), [-long, 2.0 * long]),
        };
        let program = program.off().to(99.0, 99.0);
        let outcome = program.run();
        assert_continuous(&program, outcome.passes());
        let (least, most) = clearance(&program, &outcome, 5);
        assert!(least >= radius - 2e-4 && most <= radius + 2e-4, "{least} to {most} from the conic");
        true
    });
}

#[test]
fn a_conic_may_meet_a_shoulder_at_both_ends() {
    let barrel = Conic::parabola(Plane::ZX, [-10.0, 16.0]);
    let program = conic(turning(2.0, 0).to(0.0, 16.0).to(0.0, 10.0), barrel, [-20.0, 10.0]);
    let program = program.to(-20.0, 25.0).off().to(9.0, 25.0);
    let outcome = program.run();
    assert!(clearance(&program, outcome.passes(), 4).0 >= 1.999);
    let touches = |z: f64| {
        outcome
            .moves()
            .iter()
            .any(|motion| (motion.to()[Axis::Z] - z).abs() < 1e-6 && motion.to()[Axis::X] < 14.0)
    };
    assert!(touches(-2.0) && touches(-18.0));
}

#[test]
fn a_conic_that_bends_tighter_than_the_nose_is_refused() {
    let hollow = Conic::ellipse(Plane::ZX, [2.0, 12.0], [-20.0, 0.0], FRAC_PI_2);
    let outcome = conic(turning(0.8, 3), hollow, [-18.0, 12.0]).run();
    // An ellipse bends most at the end of its long axis, on a radius of b²/a.
    assert!((outcome.fails(ErrorKind::ArcTooSmall, 2).largest_radius().unwrap() - 0.2).abs() < 1e-9);
    assert_eq!(outcome.path(), "");
    conic(turning(0.1, 3), hollow, [-18.0, 12.0]).run().passes();
    conic(turning(0.8, 3).to(2.0, 10.0).off(), hollow, [-18.0, 12.0]).run().fails(ErrorKind::CancelOnArc, 3);
}
