//! Gouges that must be found, and overlaps that are none.

use gcode_ir::*;
use toolcomp::{Compensator, Corners, ErrorKind, Join, Options};

use crate::program::Program;
use crate::ruler::clearance;

fn along_x(radius: f64) -> Program {
    Program::from(-40.0, 0.0).left(radius).to(-30.0, 0.0).to(0.0, 0.0)
}

/// A chamber behind a neck 6 mm wide, whose floor takes `floor` moves.
fn bottle(radius: f64, floor: u32) -> Program {
    let down = along_x(radius).through(&[[0.0, -10.0], [-20.0, -10.0], [-20.0, -30.0], [-10.0, -30.0]]);
    let across = (1..=floor)
        .fold(down, |path, step| path.to(-10.0 + 26.0 * f64::from(step) / f64::from(floor), -30.0));
    across
        .through(&[[26.0, -30.0], [26.0, -10.0], [6.0, -10.0], [6.0, 0.0], [40.0, 0.0]])
        .off()
        .to(50.0, 20.0)
}

#[track_caller]
fn assert_near(radius: Option<f64>, expected: f64) {
    assert!((radius.unwrap() - expected).abs() < 1e-4, "{radius:?}");
}

#[test]
fn a_slot_narrower_than_the_tool() {
    let slot = |radius| along_x(radius).through(&[[0.0, -12.0], [7.0, -12.0], [7.0, 0.0], [30.0, 0.0]]).run();
    slot(3.5).is("-30,3.5 3.5,3.5 3.5,-8.5 3.5,3.5 30,3.5");
    let outcome = slot(4.0);
    let message =
        "the offset move would run backwards between lines 3 and 5; the largest radius that fits is 3.500 mm";
    assert_eq!(outcome.fails(ErrorKind::Reversed, 4).to_string(), message);
    assert_eq!(outcome.path(), "-30,4 4,4");
}

#[test]
fn a_neck_is_found_before_the_tool_reaches_it() {
    bottle(3.0, 1).run().passes();
    let outcome = bottle(3.002, 20).run();
    let error = outcome.fails(ErrorKind::Gouge, 3);
    assert_eq!(error.between().unwrap().map(Source::line), [3, 29]);
    assert_near(error.largest_radius(), 3.0);
    assert_eq!(outcome.lines(), [1, 2]);
    assert_near(bottle(5.0, 1).run().error.unwrap().largest_radius(), 3.0);
}

#[test]
fn the_window_is_the_callers_choice() {
    let program = bottle(4.0, 50);
    // The way in has left by the time the far wall is read, so only the way out can be refused.
    program.run().fails(ErrorKind::Gouge, 60);
    bottle(4.0, 70).run().passes();
    program.run_on(Compensator::<64>::with_window(program.start, Options::new())).fails(ErrorKind::Gouge, 3);
    bottle(4.0, 1).run_with(Options::new().with_neck_search(false)).passes();
}

#[test]
fn a_neck_between_two_arcs() {
    let chamber =
        along_x(4.0).arc([0.0, -5.0], -180.0).through(&[[-20.0, -10.0], [-20.0, -30.0], [37.0, -30.0]]);
    let program = chamber.to(37.0, -10.0).to(17.0, -10.0).arc([17.0, -5.0], -180.0).to(40.0, 0.0);
    let error = program.run().fails(ErrorKind::Gouge, 3);
    assert_eq!(error.between().unwrap().map(Source::line), [3, 9]);
    assert_near(error.largest_radius(), 3.5);
}

#[test]
fn arcs_that_the_tool_cannot_follow() {
    let error = along_x(4.0).arc([0.0, 2.5], 90.0).run().fails(ErrorKind::ArcTooSmall, 3);
    assert_near(error.largest_radius(), 2.5);
    let error = along_x(4.0).arc([-6.0, 0.0], 90.0).run().fails(ErrorKind::NoIntersection(Join::LineArc), 3);
    assert_near(error.largest_radius(), 3.0);
    // The humped floor of a narrow slot.
    let notch = along_x(4.0).to(0.0, -20.0).arc([3.0, -24.0], -73.74).to(6.0, 0.0);
    notch.run().fails(ErrorKind::Reversed, 4);
}

#[test]
fn an_arc_that_loses_half_a_turn() {
    let knob = along_x(9.0).arc([0.6, 0.8], -286.26).to(30.0, 0.0);
    knob.run().fails(ErrorKind::SweepChanged, 3);
}

#[test]
fn a_step_lower_than_the_tool_is_cut_as_far_as_it_can_be() {
    along_x(4.0).to(0.0, 1.0).to(20.0, 1.0).run().is("-30,4 -4,4 -4,5 20,5");
}

#[test]
fn short_moves_in_a_sharp_corner_are_rolled_over_only_under_a_small_tool() {
    let corner = |radius| {
        let floor = (1..=100).fold(along_x(radius), |path, step| path.to(f64::from(step) * 0.03, 0.0));
        (1..=100).fold(floor, |path, step| path.to(3.0, f64::from(step) * 0.03)).off().to(0.0, 9.0)
    };
    let program = corner(0.1);
    let outcome = program.run();
    assert!(outcome.passes().path().contains("2.9,0.1 2.9,0.12"));
    assert!(clearance(&program, &outcome, 4).0 > 0.0999);
    assert_eq!(corner(0.8).run().error.unwrap().kind(), ErrorKind::Reversed);
    assert_eq!(program.run_with(Options::new().with_detail(0.0)).error.unwrap().kind(), ErrorKind::Reversed);
}

#[test]
fn a_polyline_may_open_with_a_jog_of_one_micrometre() {
    let jog = [[0.0, 0.0], [0.0, -0.001], [0.001, -0.001], [0.007, -0.004], [0.02, -0.011], [0.5, -0.25]];
    for radius in [0.01, 0.05, 0.1, -0.01, -0.05, -0.1] {
        let program = Program::from(-5.0, 5.0).left(radius).through(&jog).off().to(5.0, 5.0);
        assert!(clearance(&program, program.run().passes(), 8).0 >= radius.abs() - 0.001);
    }
}

const POCKET: [[f64; 2]; 4] = [[30.0, 0.0], [30.0, 40.0], [-30.0, 40.0], [-30.0, 0.0]];
const BOSS: [[f64; 2]; 4] = [[30.0, 0.0], [30.0, -40.0], [-30.0, -40.0], [-30.0, 0.0]];

#[test]
fn a_closed_contour_may_overlap_its_leads() {
    for outline in [POCKET, BOSS] {
        for overlap in [-1.0, 0.0, 0.001, 2.0] {
            for sweep in [45.0, 90.0, 180.0] {
                let (sin, cos) = f64::to_radians(sweep).sin_cos();
                let lead_in =
                    Program::from(0.0, 8.0).left(3.0).to(-8.0 * sin, 8.0 - 8.0 * cos).arc([0.0, 8.0], sweep);
                lead_in
                    .through(&outline)
                    .to(overlap, 0.0)
                    .arc([overlap, 8.0], sweep)
                    .off()
                    .to(0.0, 8.0)
                    .run()
                    .passes();
            }
        }
        for overlap in [0.0, 2.0] {
            let square_in = Program::from(0.0, 20.0).left(3.0).to(0.0, 10.0).to(0.0, 0.0);
            square_in.through(&outline).to(overlap, 0.0).to(overlap, 10.0).off().to(0.0, 20.0).run().passes();
        }
    }
    let run_past = along_x(3.0).through(&[[20.0, 0.0], [20.0, -20.0], [-10.0, -20.0], [-10.0, 9.0]]);
    run_past.run().passes();
    let bore = Program::from(0.0, 0.0).left(3.0).to(4.0, -6.0).arc([4.0, 0.0], 90.0).arc([0.0; 2], 360.0);
    bore.arc([4.0, 0.0], 90.0).run().is("4,-3 7,0@4,0/90 7,0@0,0/360 4,3@4,0/90");
}

#[test]
fn negative_wear_may_take_the_leads_across_the_contour() {
    for wear in [-0.03, -0.5] {
        let lead_in = Program::from(0.0, 8.0).left(wear).to(-8.0, 8.0).arc([0.0, 8.0], 90.0);
        lead_in.through(&POCKET).to(0.3, 0.0).arc([0.3, 8.0], 90.0).run().passes();
        let square_in = Program::from(0.0, 20.0).left(wear).to(0.0, 10.0).to(0.0, 0.0);
        square_in.through(&POCKET).to(0.0, 0.0).to(0.0, 10.0).run().passes();
    }
    let run_past =
        |radius| along_x(radius).through(&[[20.0, 0.0], [20.0, -20.0], [-10.0, -20.0], [-10.0, 9.0]]);
    run_past(-0.03).run().passes();
    run_past(-3.0).run().fails(ErrorKind::SquareOvercut, 2);
}

#[test]
fn a_neck_in_a_closed_contour_is_still_a_gouge() {
    let lead_in = Program::from(0.0, 8.0).left(3.0).to(-8.0, 8.0).arc([0.0, 8.0], 90.0);
    let pinched =
        lead_in.through(&[[60.0, 0.0], [60.0, 40.0], [30.0, 5.0], [-30.0, 40.0], [-30.0, 0.0], [0.0, 0.0]]);
    pinched.arc([0.0, 8.0], 90.0).run().fails(ErrorKind::Gouge, 3);
}

#[test]
fn starting_in_an_inside_corner_cuts_the_last_wall() {
    let program = Program::from(0.0, 20.0).left(3.0).to(-30.0, 0.0).through(&POCKET);
    let outcome = program.run();
    outcome.fails(ErrorKind::SquareOvercut, 2);
    assert_eq!(outcome.path(), "");
    let outcome = program.run_with(Options::new().with_square_overcuts_as_warnings(true));
    assert_eq!(outcome.is("-30,3 27,3 27,37 -27,37 -27,0").warnings.len(), 1);
}

#[test]
fn backing_up_over_a_move_closes_no_contour() {
    along_x(1.0).to(-0.5, 0.0).to(9.0, 0.0).run().fails(ErrorKind::Gouge, 2);
}

#[test]
fn other_passes_are_not_walls() {
    let start = Program::from(0.0, 0.0).left(4.0).to(6.0, 0.0);
    let taper = (0..12).fold(start, |path, _| path.helix([0.0; 2], 90.0, 0.4, 0.0125));
    taper.run().passes();
    let lap = |path: Program, v: f64| {
        path.to(-30.0, v).to(0.0, v).to(0.0, 12.0).rapid(-40.0, 12.0).rapid(-40.0, v - 2.0)
    };
    [6.0, 4.0, 2.0].into_iter().fold(Program::from(-50.0, 6.0).left(0.8), lap).run().passes();
}

#[test]
fn the_tool_never_rolls_to_the_far_side_of_a_short_arc_at_a_cusp() {
    // Rounding puts the tool now just before the short arc's start, and now just after it.
    for step in 0..40 {
        let (sin, cos) = (f64::from(step) * 0.37).sin_cos();
        let place = |u: f64, v: f64| [u * cos - v * sin, u * sin + v * cos];
        let ([u, v], [x, y]) = (place(-9.0, 0.0), place(-1.5, 0.0));
        let bulge = Program::from(u, v).left(0.5).to(x, y).arc(place(-0.75, 0.0), -180.0);
        bulge.arc(place(0.75, 0.0), -14.0).run().fails(ErrorKind::Reversed, 3);
    }
}

#[test]
fn a_circle_whose_ends_are_both_rolled_over_is_still_cut() {
    let circle = Program::from(0.0, 0.0).right(0.065).to(150.0, 0.0).arc([37.0, 8.0], 360.0);
    let steps = circle.to(150.006, 0.006).to(150.012, 0.012).to(150.018, 0.018);
    let run = steps.arc([150.024, 0.033], 7.5).arc([150.02, -0.2426], 337.5).run();
    let is_circle = |op: &Sourced<Op>| matches!(op.value, Op::Move(motion) if matches!(motion.shape(), Shape::Arc(arc) if arc.center() == [37.0, 8.0]));
    assert!(run.ops.iter().any(is_circle));
}

#[test]
fn a_lead_may_not_cut_into_itself() {
    // The circle closes a contour, which makes a lead of the two short moves before it.
    let lead = Program::from(-50.0, 0.0).right(14.25).to(0.0, 0.0).to(0.002, 0.0).to(-0.002, -0.039);
    let outcome = lead.arc([0.791, 100.961], -360.0).run();
    assert_eq!(outcome.error.map(|error| error.kind()), Some(ErrorKind::Gouge));
    assert_eq!(outcome.path(), "");
}

#[test]
fn wear_excuses_no_cut_into_the_moves_on_one_side_of_a_seam() {
    // The circles come back across the two short moves, which puts the seam on them.
    let hook = Program::from(-50.0, 0.0).left(0.15).to(0.0, 0.0).to(0.006, 0.078).to(-0.066, 0.084);
    let options = Options::new().with_corners(Corners::Round).with_neck_search(false);
    let laps = hook.arc([-113.066, -112.916], -360.0).to(1.434, 0.084).arc([1.434, -112.916], -360.0);
    let outcome = laps.run_with(options);
    assert_eq!(outcome.path(), "");
    assert_eq!(outcome.error.map(|error| error.kind()), Some(ErrorKind::Gouge));
}
