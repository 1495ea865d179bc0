//! The codes that only mills have. They are reached through a dialect's rules, so a lathe links none of them.

use gcode_ir::{AxisSet, Fault};

use super::control::Control;
use super::frames::Targets;
use super::modes::Commands;
use crate::GMeaning;
use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::length::Point;

/// A mill's ways with lengths, modal cycles and its own one-shot codes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mill {
    pub(super) length_offset: fn(&mut Control, &Commands) -> Checked<()>,
    pub(super) cycle_block: fn(&mut Control, &Targets, bool) -> Checked<Option<bool>>,
    pub(super) one_way: fn(&mut Control, Point, AxisSet) -> Checked<()>,
    pub(super) one_shot: fn(&mut Control, GMeaning, Word) -> Checked<()>,
}

impl Mill {
    pub(crate) const CODES: Self = Self {
        length_offset: Control::read_length_offset,
        cycle_block: Control::cycle_block,
        one_way: Control::approach_one_way,
        one_shot: Control::run_mill_code,
    };
}

impl Control {
    /// A mill's code for `code`. A lathe has none, and meets such a code only in a table that a caller has changed.
    pub(super) fn mill(&self, code: Word) -> Checked<&'static Mill> {
        match &self.dialect.rules.mill {
            Some(mill) => Ok(mill),
            None => refuse!(Fault::Unsupported, code.at, "{code} is not supported on a lathe"),
        }
    }

    fn run_mill_code(&mut self, meaning: GMeaning, code: Word) -> Checked<()> {
        match meaning {
            GMeaning::FromReference => self.return_from_reference(code),
            GMeaning::ReferenceCheck => self.reference_check(code),
            GMeaning::MachineMove => self.machine_move(code),
            GMeaning::OneWay => self.one_way_move(),
            GMeaning::LocalShift => self.shift_locally(),
            GMeaning::Fence(_) => self.set_fence(code),
            GMeaning::Scale(_) => self.scale(code),
            GMeaning::Rotate(_) => self.rotate(code),
            GMeaning::Mirror(on) => self.mirror(code, on),
            _ => refuse!(Fault::Unsupported, code.at, "{code} is not supported here"),
        }
    }
}
