//! The G and M codes.

use gcode_ir::Plane::{XY, YZ, ZX};
use gcode_ir::Turn::{Ccw, Cw};
use gcode_ir::{Action, Coolant, Side};

use crate::GMeaning::*;
use crate::HoleKind::{ChipBreak, Drill, DrillAndDwell, PeckDrill, Tap};
use crate::Motion::{Arc, Line, Rapid};
use crate::Timing::{After, Before, Last};
use crate::{GCode, MCode, MMeaning, Timing};

pub(super) const POWER_ON: &[u16] = &[0, 170, 210, 400, 490, 540, 640, 800, 900, 940, 980];

pub(super) const G_CODES: &[GCode] = &[
    GCode::new(1, 1, Motion(Line)),
    GCode::new(0, 1, Motion(Rapid)),
    GCode::new(2, 1, Motion(Arc(Cw))),
    GCode::new(3, 1, Motion(Arc(Ccw))),
    GCode::new(4, 0, Dwell),
    GCode::new(17, 2, Plane(XY)),
    GCode::new(18, 2, Plane(ZX)),
    GCode::new(19, 2, Plane(YZ)),
    GCode::new(20, 6, Inches(true)).alone(),
    GCode::new(21, 6, Inches(false)).alone(),
    GCode::new(28, 0, ReferenceReturn),
    GCode::new(39, 0, CornerArc),
    GCode::new(40, 7, Compensate(None)),
    GCode::new(41, 7, Compensate(Some(Side::Left))),
    GCode::new(42, 7, Compensate(Some(Side::Right))),
    GCode::new(43, 8, AddLength),
    GCode::new(44, 8, SubtractLength),
    GCode::new(49, 8, CancelLength),
    GCode::new(53, 0, MachineMove),
    GCode::new(54, 5, WorkSystem(0)),
    GCode::new(55, 5, WorkSystem(1)),
    GCode::new(56, 5, WorkSystem(2)),
    GCode::new(57, 5, WorkSystem(3)),
    GCode::new(58, 5, WorkSystem(4)),
    GCode::new(59, 5, WorkSystem(5)),
    GCode::new(61, 14, ExactStop(true)),
    GCode::new(64, 14, ExactStop(false)),
    GCode::new(73, 9, Hole(ChipBreak)),
    GCode::new(80, 9, CancelCycle),
    GCode::new(81, 9, Hole(Drill)),
    GCode::new(82, 9, Hole(DrillAndDwell)),
    GCode::new(83, 9, Hole(PeckDrill)),
    GCode::new(84, 9, Hole(Tap(Cw))),
    GCode::new(74, 9, Hole(Tap(Ccw))),
    GCode::new(90, 3, Incremental(false)),
    GCode::new(91, 3, Incremental(true)),
    GCode::new(94, 4, FeedPerRevolution(false)),
    GCode::new(95, 4, FeedPerRevolution(true)),
    GCode::new(98, 10, ReturnToApproach(false)),
    GCode::new(99, 10, ReturnToApproach(true)),
    GCode::new(11, 0, AlreadyOff),
    GCode::new(13, 16, AlreadyOff),
    GCode::new(15, 11, AlreadyOff),
    GCode::new(50, 12, AlreadyOff),
    GCode::new(69, 13, AlreadyOff),
    GCode::new(97, 15, AlreadyOff),
    GCode::new(10, 0, Unsupported("data input")),
    GCode::new(12, 16, Unsupported("stored stroke limit")),
    GCode::new(16, 11, Unsupported("polar coordinates")),
    GCode::new(22, 9, Unsupported("round pocket")),
    GCode::new(23, 9, Unsupported("round pocket")),
    GCode::new(24, 9, Unsupported("bore finishing")),
    GCode::new(25, 9, Unsupported("bore finishing")),
    GCode::new(26, 9, Unsupported("boss finishing")),
    GCode::new(27, 0, Unsupported("reference check")),
    GCode::new(29, 0, Unsupported("return from the reference point")),
    GCode::new(30, 0, Unsupported("further reference points")),
    GCode::new(31, 0, Unsupported("skip")),
    GCode::new(32, 9, Unsupported("boss finishing")),
    GCode::new(33, 9, Unsupported("rectangular pocket")),
    GCode::new(34, 9, Unsupported("rectangular pocket")),
    GCode::new(35, 9, Unsupported("rectangle finishing")),
    GCode::new(36, 9, Unsupported("rectangle finishing")),
    GCode::new(37, 9, Unsupported("rectangle finishing")),
    GCode::new(38, 9, Unsupported("rectangle finishing")),
    GCode::new(51, 12, Unsupported("scaling and mirroring")),
    GCode::new(60, 0, Unsupported("one-way positioning")),
    GCode::new(62, 14, Unsupported("corner override")),
    GCode::new(63, 14, Unsupported("tapping mode")),
    GCode::new(65, 0, Unsupported("macro call")),
    GCode::new(68, 13, Unsupported("rotation")),
    GCode::new(76, 9, Unsupported("fine boring")),
    GCode::new(85, 9, Unsupported("boring")),
    GCode::new(86, 9, Unsupported("boring")),
    GCode::new(87, 9, Unsupported("back boring")),
    GCode::new(88, 9, Unsupported("boring")),
    GCode::new(89, 9, Unsupported("boring")),
    GCode::new(92, 0, Unsupported("position preset")),
    GCode::new(96, 15, Unsupported("constant surface speed")),
];

// The control runs a machine's codes together with the block's move. Here what starts comes before the
// move and what stops comes after it, so that no cut is made without it.
pub(super) const M_CODES: &[MCode] = &[
    action(0, Action::Stop { optional: false }, Last),
    action(1, Action::Stop { optional: true }, Last),
    MCode::new(2, MMeaning::End, Last),
    action(3, Action::Spindle(Some(Cw)), Before),
    action(4, Action::Spindle(Some(Ccw)), Before),
    action(5, Action::Spindle(None), After),
    MCode::new(6, MMeaning::ChangeTool, Last),
    action(7, Action::Coolant(Coolant::Air), Before),
    action(8, Action::Coolant(Coolant::Flood), Before),
    action(9, Action::Coolant(Coolant::Off), After),
    MCode::new(28, MMeaning::RigidTapping(false), After),
    MCode::new(29, MMeaning::RigidTapping(true), Before),
    MCode::new(30, MMeaning::End, Last),
    MCode::new(98, MMeaning::Unsupported("subprogram call"), Last),
    MCode::new(99, MMeaning::Return, Last),
    machine_logic(10),
    machine_logic(11),
    machine_logic(16),
    machine_logic(17),
    machine_logic(18),
    machine_logic(19),
    machine_logic(20),
    machine_logic(21),
    machine_logic(22),
    machine_logic(23),
    machine_logic(24),
    machine_logic(26),
    machine_logic(27),
    machine_logic(35),
    machine_logic(36),
    machine_logic(44),
    machine_logic(45),
    machine_logic(50),
    machine_logic(51),
];

const fn action(number: u32, action: Action, timing: Timing) -> MCode {
    MCode::new(number, MMeaning::Action(action), timing)
}

const fn machine_logic(number: u32) -> MCode {
    action(number, Action::Auxiliary(number), Before)
}
