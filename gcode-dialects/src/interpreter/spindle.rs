//! S and T words, and constant surface speed.

use gcode_ir::{Action, Axis, Fault, SurfaceSpeed};

use super::control::Control;
use super::modes::Commands;
use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::length::pose_of;

const METRES_A_FOOT: f64 = 0.3048;

impl Control {
    #[inline]
    pub(super) fn read_speed_and_tool(&mut self, commands: &Commands) -> Checked<()> {
        if self.outputs.surface.is_some() {
            self.read_surface_speed(commands)?;
        } else if let Some(word) = self.block.take(b'S') {
            let speed = self.speed_value(word)?;
            self.set_speed(speed);
        }
        if let Some(word) = self.block.take(b'T') {
            self.note(word);
            let tool = word.whole(self.dialect.rules.highest_tool, Fault::ToolNumber)?;
            self.outputs.selected_tool = Some(tool);
            if !self.dialect.rules.t_changes_tool {
                self.emit(Action::SelectTool(tool));
            } else if tool != 0 || !self.dialect.setup.tool_zero_keeps {
                self.change_tool(tool);
            }
        }
        Ok(())
    }

    pub(crate) fn speed_value(&mut self, word: Word) -> Checked<f64> {
        self.note(word);
        word.require_not_negative()?;
        let highest = self.dialect.setup.highest_speed_code.unwrap_or(self.dialect.rules.highest_number);
        if word.value.to_f64() > highest.into() {
            refuse!(Fault::SpindleSpeed, word.at, "{word} is out of range: the highest is {highest}");
        }
        Ok(word.value.to_f64())
    }

    pub(crate) fn set_speed(&mut self, speed: f64) {
        let limit = self.outputs.speed_limit.filter(|_| !self.dialect.setup.limit_binds_surface_only);
        self.outputs.speed = speed.min(limit.unwrap_or(self.dialect.setup.max_spindle_speed));
        self.emit(Action::SpindleSpeed(self.outputs.speed));
    }

    /// Reads the S of a preset.
    pub(super) fn read_speed_limit(&mut self) -> Checked<()> {
        if let Some(word) = self.block.get(b'S').filter(|_| self.dialect.rules.preset_limits_speed) {
            self.block.take(b'S');
            self.outputs.speed_limit = Some(self.speed_value(word)?);
            if !self.dialect.setup.limit_binds_surface_only && self.outputs.speed > word.value.to_f64() {
                self.set_speed(self.outputs.speed);
            }
        }
        Ok(())
    }

    pub(super) fn switch_surface_speed(&mut self, on: bool, code: Word) -> Checked<()> {
        if on && self.dialect.setup.highest_speed_code.is_some() {
            refuse!(Fault::SwitchedOff, code.at, "a geared spindle cannot keep a constant surface speed");
        }
        if on && !self.dialect.setup.surface_speed {
            let message = format_args!("a parameter switches constant surface speed off on this control");
            self.warnings.depart(Fault::SwitchedOff, code.at, message)?;
        }
        match self.outputs.surface {
            None if on => self.outputs.surface = Some(SurfaceSpeed::new(self.outputs.cutting_speed, 0.0)),
            // The spindle keeps the speed that it has.
            Some(surface) if !on => {
                (self.outputs.surface, self.outputs.cutting_speed) = (None, surface.speed);
                self.set_speed(surface.spindle_speed(&pose_of(self.frames.position())));
            }
            _ => {}
        }
        Ok(())
    }

    /// Follows S, the axis, the limit and the work system, in any of which a block may make a change.
    fn read_surface_speed(&mut self, commands: &Commands) -> Checked<()> {
        let Some(mut surface) = self.outputs.surface else { return Ok(()) };
        if let Some(word) = self.block.get(b'P').filter(|_| commands.speed_mode && !self.dialect.is_lathe()) {
            self.block.take(b'P');
            let axis = word
                .whole(4, Fault::SurfaceAxis)?
                .checked_sub(1)
                .map(|index| self.dialect.setup.nth_axis(index as usize));
            match axis.filter(|&axis| self.dialect.setup.fitted.contains(axis) && !Axis::is_rotary(axis)) {
                Some(axis) => surface.axis = axis,
                None => refuse!(Fault::SurfaceAxis, word.at, "{word} names no linear axis of this machine"),
            }
        }
        if let Some(word) = self.block.take(b'S') {
            surface.speed = self.speed_value(word)? * if self.modes.inches { METRES_A_FOOT } else { 1.0 };
        }
        surface.center = (self.frames.zero(surface.axis) - self.frames.local[surface.axis.index()]).mm();
        surface.slowest = self.dialect.setup.turning.slowest_spindle;
        let limits = [self.outputs.speed_limit, self.dialect.setup.turning.fastest_spindle];
        surface.fastest = limits.into_iter().flatten().fold(self.dialect.setup.max_spindle_speed, f64::min);
        if self.outputs.surface.replace(surface) != Some(surface) && surface.speed > 0.0 {
            self.emit(Action::SurfaceSpeed(surface));
        }
        if surface.speed > 0.0 {
            self.outputs.speed = surface.spindle_speed(&pose_of(self.frames.position()));
        }
        Ok(())
    }

    /// The spindle's speed, in revolutions a minute, for `what` cannot do without it.
    pub(crate) fn known_speed(&mut self, what: &str, fault: Fault) -> Checked<f64> {
        if self.outputs.speed == 0.0 {
            refuse!(fault, 0, "{what} needs a spindle speed: give an S first");
        }
        if self.dialect.setup.highest_speed_code.is_some()
            && !core::mem::replace(&mut self.outputs.took_code_as_speed, true)
        {
            let message =
                format_args!("S is a code on this machine, and {what} takes it as revolutions a minute");
            self.warnings.warn(Fault::Assumed, 0, message);
        }
        Ok(self.outputs.speed)
    }
}
