//! One small path of each kind, spelled out.

use std::f64::consts::PI;

use gcode_ir::{
    Axis, Cycle, Departure, Facing, Finishing, Layers, MillCut, Milling, Op, Outline, Pocketing, Pose, Shape,
    SideMilling, StepOver, Turn, WallSide,
};

use crate::replay::{ABOVE, FEED, expand, spell};

/// One layer from 1 to -2, with a cutter of radius 2.
fn milling(outline: Outline, cut: MillCut) -> Milling {
    Milling::new(outline, cut, Layers::new(1.0, -2.0), 2.0, FEED)
}

fn pocket(outline: Outline, step_over: f64) -> Milling {
    milling(outline, MillCut::Pocket(Pocketing::new(StepOver::new(step_over))))
}

fn spelled(milling: Milling) -> String {
    spell(&Cycle::Milling(milling), ABOVE)
}

#[test]
fn a_helix_enters_the_first_layer_and_later_ones_plunge_at_its_start() {
    let mut data = Pocketing::new(StepOver::new(3.0));
    data.helix_radius = 1.5;
    let mut pocket = milling(Outline::circle([0.0; 2], 7.0), MillCut::Pocket(data));
    (pocket.layers.first_depth, pocket.layers.gap, pocket.layers.retract) = (Some(2.0), Some(0.5), 30.0);
    (pocket.turn, pocket.departure) = (Turn::Cw, Departure::Center);
    let layer = "fX0 fX3 cw@0,0 fX5 cw@0,0 r1";
    assert_eq!(spelled(pocket), format!("rX-1.5 r1 cw-1@0,0 {layer} rX-1.5 r-0.5 f-2 {layer} rX0 r30"));
}

#[test]
fn a_spiral_grows_by_the_step_over_each_turn() {
    let mut data = Pocketing::new(StepOver::new(4.0));
    data.spiral = true;
    let pocket = milling(Outline::circle([0.0; 2], 7.0), MillCut::Pocket(data));
    assert_eq!(spelled(pocket), "r1 f-2 ccwX2@1,0 ccwX-4@-1,0 ccwX5@0.5,0 ccw@0,0 r1");
}

#[test]
fn a_wide_step_over_gets_strokes_into_the_corners() {
    let square = Outline::rectangle([0.0; 2], [12.0; 2], 0.0);
    let strokes = "fX0.586Y0.586 fX0Y0 fX-0.586Y0.586 fX0Y0 fX-0.586Y-0.586 fX0Y0 fX0.586Y-0.586 fX0Y0";
    let wall = "fX4 fY4 fX-4 fY-4 fX4 fY0 r1";
    assert_eq!(spelled(pocket(square, 4.0)), format!("r1 f-2 {strokes} {wall}"));
    assert_eq!(spelled(pocket(square, 3.0)), format!("r1 f-2 fX3 fY3 fX-3 fY-3 fX3 fY0 {wall}"));
}

#[test]
fn a_slot_as_wide_as_the_cutter_is_cut_along_its_centre_line() {
    let slot = Outline::slot([0.0, -5.0], [0.0, 5.0], 2.0);
    assert_eq!(spelled(pocket(slot, 1.0)), "r1 f-2 fY5 fY-5 fY5 r1");
}

#[test]
fn with_no_cutter_radius_the_outline_is_the_path() {
    let mut pocket = pocket(Outline::rectangle([0.0; 2], [12.0; 2], 0.0), 6.0);
    pocket.cutter_radius = 0.0;
    assert_eq!(spelled(pocket), "r1 f-2 fX6 fY6 fX-6 fY-6 fX6 fY0 r1");
}

#[test]
fn a_boss_is_milled_from_outside_its_stock() {
    let mut wall = SideMilling::new(WallSide::Outside, 3.5, StepOver::new(2.0));
    (wall.allowance, wall.step_over.even, wall.backs_off) = (0.5, true, true);
    let mut boss = milling(Outline::circle([0.0; 2], 10.0), MillCut::Side(wall));
    boss.layers.clearance = 8.0;
    assert_eq!(spelled(boss), "rX15.5 r8 f-2 fX14 ccw@0,0 fX12.5 ccw@0,0 fX15.5 r1");
}

#[test]
fn leads_turn_with_an_inside_lap_and_against_an_outside_one() {
    let finish =
        |side| spelled(milling(Outline::circle([0.0; 2], 10.0), MillCut::Finish(Finishing::new(side, 6.0))));
    assert_eq!(finish(WallSide::Inside), "rX4 r1 f-2 ccwX8@6,0 ccw@0,0 ccwX4@6,0 r1");
    assert_eq!(finish(WallSide::Outside), "rX16 r1 f-2 cwX12@14,0 ccw@0,0 cwX16@14,0 r1");
}

#[test]
fn leads_shrink_to_fit_a_narrow_pocket() {
    let lap = MillCut::Finish(Finishing::new(WallSide::Inside, 20.0));
    assert_eq!(
        spelled(milling(Outline::rectangle([0.0; 2], [40.0, 10.0], 0.0), lap)),
        "r1 f-2 fX12 ccwX18@15,0 fY3 fX-18 fY-3 fX18 fY0 ccwX12@15,0 fX0 r1"
    );
}

#[test]
fn a_lap_at_the_present_level_only_cuts_and_comes_back_exactly() {
    let from = Pose::xyz(0.1, 0.7, -3.0);
    let outline = Outline::circle([0.1 + 17.3, 0.7], 9.1).turned(PI);
    let mut lap = milling(outline, MillCut::Finish(Finishing::new(WallSide::Outside, 17.3 - 9.1)));
    lap.layers = Layers::new(-3.0, -3.0);
    assert_eq!(spell(&Cycle::Milling(lap), from), "cwX6.3@3.2,0.7 ccw@17.4,0.7 cwX0.1@3.2,0.7");
    let ops = expand(&Cycle::Milling(lap), from).unwrap();
    assert!(matches!(ops.last(), Some(Op::Move(motion)) if *motion.to() == from));
}

#[test]
fn a_face_is_cut_to_and_fro_or_one_way() {
    let area = Outline::rectangle([10.0, 2.5], [20.0, 5.0], 0.0);
    let mut face = Facing::new(Axis::X, StepOver::new(3.0));
    face.margin = 1.0;
    assert_eq!(spelled(milling(area, MillCut::Face(face))), "rX-3Y1 r1 f-2 fX23 fY3 fX-3 r1");
    face.one_way = true;
    assert_eq!(spelled(milling(area, MillCut::Face(face))), "rX-3Y1 r1 f-2 fX23 r1 rX-3Y3 f-2 fX23 r1");
}

#[test]
fn a_tool_below_the_clearance_level_rises_before_it_crosses() {
    let mut hole = pocket(Outline::circle([9.0, 0.0], 2.0), 1.0);
    hole.travel = Shape::DogLeg;
    let from = Pose::xyz(0.0, 0.0, -7.0);
    assert_eq!(spell(&Cycle::Milling(hole), from), "r1 rX9 f-2 r1");
    let ops = expand(&Cycle::Milling(hole), from).unwrap();
    assert!(matches!(ops[1], Op::Move(motion) if *motion.shape() == Shape::DogLeg));
}

#[test]
fn copies_step_along_the_machines_axes() {
    let mut row = pocket(Outline::circle([0.0; 2], 3.0).turned(PI), 1.0);
    (row.count, row.step, row.layers.retract) = (2, [0.0, 20.0], 5.0);
    assert_eq!(spelled(row), "r1 f-2 fX-1 ccw@0,0 r5 rX0Y20 r1 f-2 fX-1 ccw@0,20 r5");
    row.count = 0;
    assert_eq!(spelled(row), "");
}
