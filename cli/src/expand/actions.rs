//! The spindle, the coolant, tools and stops.

use std::io::{self, Write};

use chipload::Axis;
use chipload::dialects::MMeaning;
use chipload::ir::{Action, Coolant, Query, SurfaceSpeed, Turn};

use super::writer::{PLACES, Writer};
use super::{Target, Written, refuse};
use crate::text::decimal;

impl<W: Write> Writer<'_, W> {
    pub(super) fn action(&mut self, action: &Action) -> Written {
        match *action {
            Action::Spindle(turn) => {
                self.spindle.turn = turn;
                self.restore_spindle()?;
            }
            Action::SpindleSpeed(speed) => {
                let mode = if self.spindle.speed.replace(speed).is_none() { "G97 " } else { "" };
                writeln!(self.out, "{mode}S{}", decimal(speed, PLACES))?;
            }
            Action::SurfaceSpeed(surface) => self.surface_speed(&surface)?,
            Action::OrientSpindle => {
                self.needs_linuxcnc("a spindle orientation")?;
                (self.spindle.turn, self.spindle.written_turn) = (None, None);
                writeln!(self.out, "M19 R0 Q10")?;
            }
            Action::Coolant(Coolant::Flood) => writeln!(self.out, "M8")?,
            Action::Coolant(Coolant::Air) => writeln!(self.out, "M7")?,
            Action::Coolant(Coolant::Off) => writeln!(self.out, "M9")?,
            Action::SelectTool(tool) => writeln!(self.out, "T{tool}")?,
            Action::ChangeTool(tool) => self.change_tool(tool)?,
            Action::Stop { optional } => writeln!(self.out, "M{}", u8::from(optional))?,
            // The path has been checked against the fence, and the end is written when the path is over.
            Action::Fence(_) | Action::End => {}
            Action::Auxiliary(code) if self.arms_rigid_tapping(code) => {}
            Action::Auxiliary(code) => refuse(format!("M{code}, which is for this machine's own logic"))?,
            Action::ArmProbe | Action::SkipOnInput(..) | Action::Ask(Query::Probe) => {
                refuse("a skip move, on which the path depends")?
            }
            Action::Ask(_) => refuse("a signal that is read, on which the path depends")?,
            Action::AwaitInput(input, _) => refuse(format!("a wait for input {input}"))?,
            Action::Write(..) => refuse("a write to an output or a register")?,
            _ => refuse("this action")?,
        }
        Ok(())
    }

    /// Makes the reader's spindle do what the program's does. A tool change or a tap can part them.
    pub(super) fn restore_spindle(&mut self) -> io::Result<()> {
        let code = match self.spindle.turn {
            turn if turn == self.spindle.written_turn => return Ok(()),
            Some(Turn::Cw) => "M3",
            Some(Turn::Ccw) => "M4",
            None => "M5",
        };
        self.spindle.written_turn = self.spindle.turn;
        writeln!(self.out, "{code}")
    }

    /// G33.1 needs no such code.
    fn arms_rigid_tapping(&self, number: u32) -> bool {
        let mut codes = self.dialect.m_codes.iter();
        codes.any(|code| code.number == number && matches!(code.meaning, MMeaning::RigidTapping(_)))
    }

    fn change_tool(&mut self, tool: u32) -> io::Result<()> {
        self.spindle.written_turn = None;
        match self.target {
            Target::Linuxcnc => writeln!(self.out, "T{tool} M6"),
            Target::Grbl => writeln!(self.out, "M5\nT{tool}\nM0 (change to tool {tool})"),
        }
    }

    fn surface_speed(&mut self, surface: &SurfaceSpeed) -> Written {
        self.needs_linuxcnc("a constant surface speed")?;
        if surface.axis != Axis::X || surface.center != 0.0 {
            return refuse("a surface speed about a line other than X0: expand it without offsets in X");
        }
        self.spindle.speed = None;
        let limit = surface.fastest.is_finite().then(|| format!(" D{}", decimal(surface.fastest, PLACES)));
        Ok(writeln!(self.out, "G96{} S{}", limit.unwrap_or_default(), decimal(surface.speed, PLACES))?)
    }
}
