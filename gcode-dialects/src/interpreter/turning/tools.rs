//! A lathe's T word: the turret's station, and an offset with a nose.

use gcode_ir::{Axis, AxisSet, Fault, Tip};

use crate::LengthChange;
use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::interpreter::Control;
use crate::length::Length;

impl Control {
    /// Selects what the four digits of `code` name. Station 0 is the one in use.
    pub(crate) fn select_tool(&mut self, code: u32, word: Word) -> Checked<()> {
        let (station, offset, highest) = (code / 100, code % 100, self.dialect.rules.highest_offset);
        if offset > highest {
            refuse!(
                Fault::OffsetNumber,
                word.at,
                "T{code:04} names offset {offset}, and the highest is {highest}"
            );
        }
        let stations = self.dialect.setup.turning.stations;
        if station > stations {
            self.warnings.depart(
                Fault::ToolNumber,
                word.at,
                format_args!("T{code:04} names tool {station}, and the turret is set to hold {stations}"),
            )?;
        }
        self.note(word);
        if station != 0 && station != self.outputs.tool {
            self.change_tool(station);
        }
        self.turning.offset = offset;
        self.apply_tool_offset()
    }

    /// Makes the stored values of the offset in use the wanted ones.
    pub(crate) fn apply_tool_offset(&mut self) -> Checked<()> {
        let (number, fitted) = (self.turning.offset, self.dialect.setup.fitted);
        let tool = self.tool(number);
        (self.cutter.number, self.cutter.radius) = (number, tool.radius + tool.radius_wear);
        self.cutter.tip = Tip::from_number(tool.tip).unwrap_or_default();
        let axes: AxisSet = AxisSet::XYZ.iter().filter(|&axis| fitted.contains(axis)).collect();
        for axis in axes.iter() {
            self.frames
                .set_length(axis, Length::from_mm(tool.shift[axis.index()] + tool.shift_wear[axis.index()]));
        }
        if self.dialect.rules.length_change == LengthChange::Relabels {
            self.frames.relabel();
        } else if self.dialect.setup.turning.offsets_move {
            let to =
                Axis::ALL.map(|axis| self.frames.position()[axis.index()] + self.frames.pending_length(axis));
            self.rapid(to, axes)?;
        }
        Ok(())
    }

    /// Cancels the tool's offset on `axes`, which stand at a reference point.
    pub(crate) fn cancel_tool_offset(&mut self, axes: AxisSet) {
        axes.iter().for_each(|axis| self.frames.set_length(axis, Length::ZERO));
    }
}
