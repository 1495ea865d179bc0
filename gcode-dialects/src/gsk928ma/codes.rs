//! The G and M codes.

use gcode_ir::Plane::{XY, YZ, ZX};
use gcode_ir::Turn::{Ccw, Cw};
use gcode_ir::{Action, Coolant};

use super::{arithmetic, cycles, frames, milling};
use crate::GMeaning::*;
use crate::Motion::{Arc, Line, Rapid};
use crate::Timing::{Before, First, Last};
use crate::{GCode, Hook, MCode, MMeaning};

// A block takes one code that acts, so all of those share group 1.
pub(super) const G_CODES: &[GCode] = &[
    GCode::new(1, 1, Motion(Line)),
    GCode::new(0, 1, Motion(Rapid)),
    GCode::new(2, 1, Motion(Arc(Cw))),
    GCode::new(3, 1, Motion(Arc(Ccw))),
    GCode::new(4, 1, Dwell),
    GCode::new(9, 11, Inert),
    GCode::new(10, 1, OwnMove(Hook(milling::pocket))),
    GCode::new(11, 1, OwnMove(Hook(milling::pocket))),
    GCode::new(12, 1, OwnMove(Hook(milling::finish))),
    GCode::new(13, 1, OwnMove(Hook(milling::finish))),
    GCode::new(14, 1, OwnMove(Hook(milling::finish))),
    GCode::new(15, 1, OwnMove(Hook(milling::finish))),
    GCode::new(17, 2, Plane(XY)),
    GCode::new(18, 2, Plane(ZX)),
    GCode::new(19, 2, Plane(YZ)),
    GCode::new(22, 1, Motion(crate::Motion::Own(Hook(arithmetic::assign)))),
    GCode::new(23, 1, OwnMove(Hook(arithmetic::branch))),
    GCode::new(27, 1, OwnMove(Hook(frames::machine_zero))),
    GCode::new(28, 1, ReferenceReturn),
    GCode::new(29, 1, FromReference),
    GCode::new(31, 1, OwnMove(Hook(cycles::to_approach))),
    GCode::new(34, 1, OwnMove(Hook(milling::pocket))),
    GCode::new(35, 1, OwnMove(Hook(milling::pocket))),
    GCode::new(36, 1, OwnMove(Hook(milling::finish))),
    GCode::new(37, 1, OwnMove(Hook(milling::finish))),
    GCode::new(38, 1, OwnMove(Hook(milling::finish))),
    GCode::new(39, 1, OwnMove(Hook(milling::finish))),
    GCode::new(40, 7, Compensate(None)),
    GCode::new(43, 8, AddLength),
    GCode::new(44, 8, SubtractLength),
    GCode::new(49, 8, CancelLength),
    GCode::new(54, 5, WorkSystem(0)),
    GCode::new(55, 5, WorkSystem(1)),
    GCode::new(56, 5, WorkSystem(2)),
    GCode::new(57, 5, WorkSystem(3)),
    GCode::new(58, 5, WorkSystem(4)),
    GCode::new(59, 5, WorkSystem(5)),
    GCode::new(60, 12, Inert),
    GCode::new(61, 13, Inert),
    GCode::new(64, 13, Inert),
    GCode::new(73, 1, OwnMove(Hook(cycles::holes))),
    GCode::new(74, 1, OwnMove(Hook(cycles::holes))),
    GCode::new(80, 9, OwnState(Hook(cycles::forget))),
    GCode::new(81, 1, OwnMove(Hook(cycles::holes))),
    GCode::new(82, 1, OwnMove(Hook(cycles::holes))),
    GCode::new(83, 1, OwnMove(Hook(cycles::holes))),
    GCode::new(84, 1, OwnMove(Hook(cycles::holes))),
    GCode::new(85, 1, OwnMove(Hook(cycles::holes))),
    GCode::new(86, 1, OwnMove(Hook(cycles::holes))),
    GCode::new(89, 1, OwnMove(Hook(cycles::holes))),
    GCode::new(90, 3, Incremental(false)),
    GCode::new(91, 3, Incremental(true)),
    GCode::new(92, 1, Preset),
    GCode::new(94, 4, FeedPerRevolution(false)),
    GCode::new(95, 4, FeedPerRevolution(true)),
    GCode::new(98, 10, ReturnToApproach(false)),
    GCode::new(99, 10, ReturnToApproach(true)),
];

const PAUSE: Action = Action::Stop { optional: false };

pub(super) const M_CODES: &[MCode] = &[
    MCode::new(0, MMeaning::Actions(&[Action::Spindle(None), Action::Coolant(Coolant::Off), PAUSE]), Last),
    MCode::new(2, MMeaning::Own(Hook(frames::end)), Last),
    MCode::action(3, Action::Spindle(Some(Cw)), Before),
    MCode::action(4, Action::Spindle(Some(Ccw)), Before),
    MCode::action(5, Action::Spindle(None), Before),
    // T changes the tool, and the manual gives M6 nothing to do.
    MCode::new(6, MMeaning::Actions(&[]), Before),
    MCode::action(8, Action::Coolant(Coolant::Flood), Before),
    MCode::action(9, Action::Coolant(Coolant::Off), Before),
    MCode::action(12, PAUSE, First),
    MCode::new(20, MMeaning::Output(1, true), Before),
    MCode::new(21, MMeaning::Output(1, false), Before),
    MCode::new(22, MMeaning::Output(2, true), Before),
    MCode::new(23, MMeaning::Output(2, false), Before),
    MCode::new(24, MMeaning::Output(3, true), Before),
    MCode::new(25, MMeaning::Output(3, false), Before),
    MCode::new(27, MMeaning::Own(Hook(frames::zero_all)), Before),
    MCode::new(28, MMeaning::Own(Hook(frames::zero_fourth)), Before),
    MCode::new(30, MMeaning::Own(Hook(frames::end)), Last),
    MCode::new(31, MMeaning::Own(Hook(frames::end)), Last),
    MCode::machine_logic(32),
    MCode::machine_logic(33),
    MCode::action(60, Action::AwaitInput(1, false), Before),
    MCode::action(61, Action::AwaitInput(1, true), Before),
    MCode::new(90, MMeaning::Jump(Some((1, false))), Last),
    MCode::new(91, MMeaning::Jump(Some((1, true))), Last),
    MCode::new(92, MMeaning::Jump(None), Last),
    MCode::new(93, MMeaning::Jump(Some((2, false))), Last),
    MCode::new(94, MMeaning::Jump(Some((2, true))), Last),
    MCode::new(98, MMeaning::Call, Last),
    MCode::new(99, MMeaning::Return, Last),
];
