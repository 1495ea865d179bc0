//! The path at corners, start-ups and cancels. Every expected point is worked out from the rule.

use gcode_ir::*;
use toolcomp::{Corners, ErrorKind, Lead, Options};

use crate::program::Program;
use crate::ruler::assert_continuous;

const TYPE_B: Options = Options::new().with_lead(Lead::AroundCorner);

/// A tool of radius 1 on the left of a line that ends at the origin.
fn along_x() -> Program {
    Program::from(-30.0, 0.0).left(1.0).to(-20.0, 0.0).to(0.0, 0.0)
}

/// The same on an arc of radius 10 that bends away from the tool.
fn over_a_hump() -> Program {
    Program::from(-10.0, -20.0).left(1.0).to(-10.0, -10.0).arc([0.0, -10.0], -90.0)
}

#[test]
fn line_to_line() {
    along_x().to(0.0, 9.0).run().is("-20,1 -1,1 -1,9");
    along_x().to(9.0, 0.0).run().is("-20,1 0,1 9,1");
    along_x().to(8.0, -6.0).run().is("-20,1 0.333,1 8.6,-5.2");
    along_x().to(0.0, -9.0).run().is("-20,1 1,1 1,-9");
    along_x().to(-8.0, -6.0).run().is("-20,1 1,1 1.4,-0.2 -7.4,-6.8");
}

#[test]
fn line_to_arc() {
    along_x().arc([-6.0, 0.0], 45.0).run().is("-20,1 -1.101,1 -2.464,3.536@-6,0/33.463");
    along_x().arc([0.0, 6.0], 90.0).run().is("-20,1 0,1 5,6@0,6/90");
    along_x().arc([6.0, 0.0], 90.0).run().is("-20,1 1,1 1,0 6,-5@6,0/90");
    along_x().arc([3.0, -4.0], 90.0).run().is("-20,1 1,1 1.4,-0.2 0.6,-0.8 -0.2,-6.4@3,-4/90");
}

#[test]
fn arc_to_line_and_arc() {
    over_a_hump().to(0.0, 9.0).run().is("-11,-10 -1,0.954@0,-10/-84.784 -1,9");
    over_a_hump().to(0.0, -5.0).run().is("-11,-10 0,1@0,-10/-90 1,1 1,-5");
    over_a_hump().to(-4.0, -3.0).run().is("-11,-10 0,1@0,-10/-90 1,1 1.4,-0.2 -3.4,-3.8");
    over_a_hump().arc([10.0, 0.0], -90.0).run().is("-11,-10 -0.958,0.958@0,-10/-85.003 10,11@10,0/-85.003");
    over_a_hump().arc([6.0, 0.0], 90.0).run().is("-11,-10 0,1@0,-10/-90 1,1 1,0 6,-5@6,0/90");
}

#[test]
fn a_reversal_goes_round_the_end() {
    along_x().to(-9.0, 0.0).run().is("-20,1 1,1 1,-1 -9,-1");
    along_x().to(-9.0, 0.0005).run().is("-20,1 1,1 1,-1 -9,-0.999");
    along_x()
        .to(-9.0, 0.0)
        .run_with(Options::new().with_corners(Corners::Round))
        .is("-20,1 0,1 0,-1@0,0/-180 -9,-1");
}

#[test]
fn a_cusp_is_inside_or_outside_by_its_bend() {
    along_x().arc([0.0, 8.0], -90.0).run().is("-20,1 -5.657,1 -9,8@0,8/-51.058");
    along_x().arc([0.0, -8.0], 90.0).run().is("-20,1 1,1 1,-1 0,-1 -7,-8@0,-8/90");
}

#[test]
fn one_corner_can_be_rounded() {
    let round = || along_x().with(Compensation::RoundCorner).end_block();
    let outcome = round().to(0.0, -9.0).to(-9.0, -9.0).run();
    outcome.is("-20,1 0,1 1,0@0,0/-90 1,-10 -9,-10");
    assert_eq!(outcome.lines(), [1, 2, 3, 4, 5]);
    round().to(0.0, 9.0).run().is("-20,1 -1,1 -1,9");
}

#[test]
fn start_up_types() {
    let from = |u, v| Program::from(u, v).left(1.0).to(0.0, 0.0).to(9.0, 0.0);
    for (u, v) in [(0.0, 5.0), (-5.0, 0.0), (0.0, -5.0), (4.0, -3.0)] {
        from(u, v).run().is("0,1 9,1");
    }
    from(0.0, 5.0).run_with(TYPE_B).is("0,1 9,1");
    from(0.0, -5.0).run_with(TYPE_B).is("-1,0 -1,1 9,1");
    from(4.0, -3.0).run_with(TYPE_B).is("-0.6,-0.8 -1.4,-0.2 -1,1 9,1");
    from(9.0, -0.01).run_with(TYPE_B.with_hairpin(1.0)).is("0,1 9,1");
}

#[test]
fn cancel_types() {
    let to = |u, v| along_x().off().to(u, v);
    to(0.0, -5.0).run().is("-20,1 0,1 0,-5");
    to(0.0, 5.0).run_with(TYPE_B).is("-20,1 0,1 0,5");
    to(0.0, -5.0).run_with(TYPE_B).is("-20,1 1,1 1,0 0,-5");
    to(-4.0, -3.0).run_with(TYPE_B).is("-20,1 1,1 1.4,-0.2 0.6,-0.8 -4,-3");
    let from_arc = over_a_hump().off().to(-4.0, -3.0).run_with(TYPE_B);
    from_arc.is("-11,-10 0,1@0,-10/-90 1,1 1.4,-0.2 0.6,-0.8 -4,-3");
}

#[test]
fn a_change_of_side_takes_the_crossing_or_steps_across() {
    along_x().right(1.0).to(0.0, 9.0).run().is("-20,1 1,1 1,9");
    along_x().right(1.0).to(9.0, 0.0).run().is("-20,1 0,1 0,-1 9,-1");
    // These offsets cross 180 mm away.
    along_x().right(1.0).to(9.0, 0.1).run().is("-20,1 0,1 0.011,-1 9.011,-0.9");
    along_x().right(1.0).arc([0.0, -5.0], -90.0).run().is("-20,1 0,1 0,-1 4,-5@0,-5/-90");
    Program::from(0.0, 0.0)
        .left(1.0)
        .to(5.0, 0.0)
        .right(1.0)
        .to(9.0, 0.0)
        .run()
        .fails(ErrorKind::SideChangeAtStart, 2);
}

#[test]
fn a_new_radius_holds_from_the_end_of_its_move() {
    along_x().left(2.0).to(0.0, 9.0).to(-9.0, 9.0).run().is("-20,1 -1,1 -2,7 -9,7");
    along_x().left(2.0).arc([0.0, 6.0], 90.0).run().fails(ErrorKind::RadiusChangeOnArc, 3);
}

#[test]
fn a_negative_radius_swaps_the_side_and_zero_changes_nothing() {
    let with =
        |radius| Program::from(0.0, 0.0).left(radius).to(5.0, 0.0).to(15.0, 0.0).arc([12.0, 0.0], 90.0);
    with(-1.0).run().is("5,-1 16,-1 16,0 12,4@12,0/90");
    with(0.0).run().is("5,0 15,0 12,3@12,0/90");
}

#[test]
fn helices_keep_their_pitch_in_every_plane() {
    for plane in [Plane::XY, Plane::ZX, Plane::YZ] {
        let start = Program::in_plane(plane, 0.0, 0.0).left(2.0).to(7.0, 0.0);
        let program =
            start.helix([0.0; 2], 360.0, -1.0, 0.0).helix([0.0; 2], 540.0, -1.5, 0.0).off().to(0.0, 0.0);
        let outcome = program.run();
        outcome.is("5,0 5,0@0,0/360^-1 -5,0@0,0/180^-1.5 5,0@0,0/180^-2 -5,0@0,0/180^-2.5 0,0^-2.5");
        assert_continuous(&program, &outcome);
    }
}

#[test]
fn an_arc_that_the_tool_just_fills_is_a_point() {
    along_x().arc([0.0, 1.0], 90.0).to(1.0, 9.0).run().is("-20,1 0,1 0,9");
    let program = along_x().arc([0.0, 1.0004], 90.0).to(1.0, 9.0);
    let outcome = program.run();
    assert!(outcome.passes().moves().iter().all(|motion| *motion.shape() == Shape::Line));
}

#[test]
fn an_arc_just_short_of_a_turn_is_split() {
    let program = Program::from(0.0, 0.0).left(2.0).to(7.0, 0.0).arc([0.0; 2], 359.999);
    let outcome = program.run();
    assert_eq!(outcome.passes().moves().len(), 3);
    assert_continuous(&program, &outcome);
}

#[test]
fn an_arc_of_a_few_microns_sweeps_to_its_own_end() {
    let lead = Program::from(-9.0, 0.0).right(0.00075).to(0.0, 0.0).to(-0.118, 0.014);
    let moves = lead.arc([-0.118, 0.015], 292.5).to(-0.237, 0.082).run().passes().moves();
    let Shape::Arc(arc) = moves[2].shape() else { panic!("{moves:?}") };
    let [[u, v], [x, y]] = [moves[1], moves[2]].map(|motion| motion.to().in_plane(Plane::XY));
    let ([a, b], (sin, cos)) = (arc.center(), arc.sweep().sin_cos());
    let end = [a + (u - a) * cos - (v - b) * sin, b + (u - a) * sin + (v - b) * cos];
    assert!((end[0] - x).hypot(end[1] - y) < 1e-6, "{moves:?}");

    // The tool all but fills this one, and the line after it leaves no room at its start.
    let hook = Program::from(0.0, 0.0).left(0.011).to(150.0, 0.0).arc([150.0, 0.013], 300.0);
    hook.to(152.989, -1.3585).run().fails(ErrorKind::Gouge, 2);
}
