//! The state of the control that will read the output, so that a word is written only when it changes.

use std::io::{self, Write};

use chipload::ir::{Action, AxisSet, Op, Plane, Pose, Rate, Turn};
use chipload::{Axis, Dialect};

use super::{Target, Written, refuse};
use crate::text::decimal;

pub(super) const PLACES: usize = 5;

/// A tap on its way in. LinuxCNC says the whole stroke, in and out, in one block.
#[derive(Clone, Copy)]
pub(super) struct Tap {
    pub(super) bottom: Pose,
    pub(super) lead: f64,
}

#[derive(Default)]
pub(super) struct Spindle {
    /// What the program has asked for.
    pub(super) turn: Option<Turn>,
    /// What the reader's spindle is doing.
    pub(super) written_turn: Option<Turn>,
    /// In revolutions a minute, or `None` under a constant surface speed.
    pub(super) speed: Option<f64>,
}

pub(super) struct Writer<'a, W> {
    pub(super) dialect: &'a Dialect,
    pub(super) target: Target,
    pub(super) out: W,
    pub(super) at: Pose,
    /// The axes that no block has named yet.
    pub(super) unstated: AxisSet,
    pub(super) plane: Plane,
    pub(super) is_per_revolution: bool,
    pub(super) feed: Option<f64>,
    pub(super) stops_exactly: bool,
    pub(super) ignores_overrides: bool,
    pub(super) is_threading: bool,
    pub(super) tap: Option<Tap>,
    pub(super) spindle: Spindle,
}

impl<'a, W: Write> Writer<'a, W> {
    pub(super) fn new(dialect: &'a Dialect, target: Target, out: W) -> Self {
        Self {
            dialect,
            target,
            out,
            at: dialect.setup.start,
            unstated: dialect
                .setup
                .fitted
                .iter()
                .filter(|axis| target == Target::Linuxcnc || !axis.is_rotary())
                .collect(),
            plane: if dialect.is_lathe() { Plane::ZX } else { Plane::XY },
            is_per_revolution: false,
            feed: None,
            stops_exactly: false,
            ignores_overrides: false,
            is_threading: false,
            tap: None,
            spindle: Spindle { speed: Some(0.0), ..Spindle::default() },
        }
    }

    /// No text of the program is copied: on LinuxCNC a comment can be a command.
    pub(super) fn open(&mut self) -> io::Result<()> {
        let is_lathe = self.dialect.is_lathe();
        writeln!(self.out, "(from a {} program, for {})", self.dialect.name, self.target.name())?;
        writeln!(self.out, "(mm, offsets applied{})", if is_lathe { ", X is a radius" } else { "" })?;
        writeln!(self.out, "(starts at{})", words(&self.at, self.dialect.setup.fitted.iter()))?;
        writeln!(self.out, "G21 G90 G91.1 G94 G40 {}", plane_code(self.plane))?;
        if self.target == Target::Linuxcnc {
            writeln!(self.out, "{}{}", if is_lathe { "G8 G97 " } else { "" }, self.blending())?;
        }
        Ok(())
    }

    pub(super) fn blending(&self) -> String {
        format!("G64 P{}", decimal(self.dialect.setup.tolerance, PLACES))
    }

    pub(super) fn close(&mut self) -> io::Result<()> {
        writeln!(self.out, "M2")
    }

    /// Ends an output that is not whole with a line that no control will run.
    pub(super) fn abandon(&mut self) -> io::Result<()> {
        writeln!(self.out, "INCOMPLETE")
    }

    pub(super) fn leaves_out(&self, op: &Op) -> bool {
        self.tap.is_some() && matches!(*op, Op::Dwell(seconds) if seconds > 0.0)
    }

    pub(super) fn op(&mut self, op: &Op) -> Written {
        match (op, self.tap) {
            (Op::Move(motion), Some(tap)) if matches!(motion.rate(), Rate::Tap { .. }) => {
                self.go_on_tapping(tap, motion.to())
            }
            (Op::Dwell(_), Some(_)) => Ok(()),
            (Op::Action(Action::Spindle(turn)), Some(_)) => {
                self.spindle.turn = *turn;
                Ok(())
            }
            (_, Some(_)) => refuse("a tap that stays in its hole"),
            (Op::Move(motion), None) => self.motion(motion),
            (Op::Dwell(seconds), None) => {
                self.restore_spindle()?;
                Ok(self.dwell(*seconds)?)
            }
            (Op::Action(action), None) => self.action(action),
            _ => refuse("this operation"),
        }
    }

    pub(super) fn dwell(&mut self, seconds: f64) -> io::Result<()> {
        self.is_threading = false;
        writeln!(self.out, "G4 P{}", decimal(seconds, PLACES))
    }

    pub(super) fn needs_linuxcnc(&self, what: &str) -> Written {
        if self.target == Target::Linuxcnc { Ok(()) } else { refuse(what) }
    }
}

/// Such as ` X1 Z-2.5`.
pub(super) fn words(pose: &Pose, axes: impl Iterator<Item = Axis>) -> String {
    axes.map(|axis| format!(" {axis}{}", decimal(pose[axis], PLACES))).collect()
}

pub(super) fn plane_code(plane: Plane) -> &'static str {
    match plane {
        Plane::XY => "G17",
        Plane::ZX => "G18",
        Plane::YZ => "G19",
    }
}
