//! M, S and T words.

use gcode_ir::{Action, Coolant, Fault};

use super::control::Control;
use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::{MCode, MMeaning, Timing};

/// What the program has asked of the spindle and the tool changer.
#[derive(Default)]
pub(super) struct Outputs {
    /// In revolutions a minute.
    pub(super) speed: f64,
    pub(super) rigid_tapping: bool,
    selected_tool: Option<u32>,
}

impl Control {
    pub(super) fn read_speed_and_tool(&mut self) -> Checked<()> {
        if let Some(word) = self.block.take(b'S') {
            word.require_not_negative()?;
            let (speed, highest) = (word.value.to_f64(), self.dialect.rules.highest_number);
            if speed > highest.into() {
                refuse!(Fault::SpindleSpeed, word.at, "{word} is out of range: the highest is {highest}");
            }
            self.outputs.speed = speed;
            self.emit(Action::SpindleSpeed(speed));
        }
        if let Some(word) = self.block.take(b'T') {
            let tool = word.whole(self.dialect.rules.highest_tool, Fault::ToolNumber)?;
            self.outputs.selected_tool = Some(tool);
            self.emit(Action::SelectTool(tool));
        }
        Ok(())
    }

    /// The word's row of the table, or `Err` with the row for a builder's code.
    fn m_code(&self, word: &Word) -> Checked<Result<MCode, MCode>> {
        let number = word.whole(self.dialect.rules.highest_m_code, Fault::UnknownMCode)?;
        let builders = MCode::new(number, MMeaning::Action(Action::Auxiliary(number)), Timing::Before);
        Ok(self.dialect.m_codes.iter().find(|code| code.number == number).copied().ok_or(builders))
    }

    pub(super) fn check_m_codes(&mut self) -> Checked<()> {
        let (count, most) = (self.block.m_codes.len(), self.dialect.rules.m_codes_in_block);
        for (index, word) in self.block.m_codes.iter().enumerate() {
            match self.m_code(word)? {
                Ok(MCode { meaning: MMeaning::Unsupported(function), .. }) => {
                    refuse!(Fault::Unsupported, word.at, "{word} ({function}) is not supported")
                }
                Ok(MCode { timing: Timing::Last, .. }) if count > 1 => {
                    let message = format_args!("{word} should not share its block with another M code");
                    self.warnings.depart(Fault::MCodeCombination, word.at, message)?;
                }
                Ok(_) => {}
                Err(_) => {
                    let message =
                        format_args!("{word} is not in the manual: it is passed on as the machine builder's");
                    self.warnings.depart(Fault::UnknownMCode, word.at, message)?;
                }
            }
            if index == most {
                self.warnings.depart(
                    Fault::MCodeCombination,
                    word.at,
                    format_args!("a block takes {most} M codes at most"),
                )?;
            }
        }
        Ok(())
    }

    #[inline]
    pub(super) fn run_m_codes(&mut self, timing: Timing) -> Checked<()> {
        for index in 0..self.block.m_codes.len() {
            let word = self.block.m_codes[index];
            let (Ok(code) | Err(code)) = self.m_code(&word)?;
            if code.timing == timing && !self.ended {
                self.run_m_code(code, &word)?;
            }
        }
        Ok(())
    }

    fn run_m_code(&mut self, code: MCode, word: &Word) -> Checked<()> {
        match code.meaning {
            MMeaning::Action(action) => self.emit(action),
            MMeaning::ChangeTool => match self.outputs.selected_tool {
                Some(tool) => self.emit(Action::ChangeTool(tool)),
                None => {
                    refuse!(Fault::ToolNumber, word.at, "{word} has no tool to change to: give a T first")
                }
            },
            MMeaning::RigidTapping(armed) => {
                let in_cycle = self.modes.hole.is_some() && self.block.g_codes.is_empty();
                if armed && in_cycle {
                    self.warnings.depart(
                        Fault::RigidTapInCycle,
                        word.at,
                        format_args!("{word} belongs before the cycle"),
                    )?;
                }
                self.outputs.rigid_tapping = armed;
                self.emit(Action::Auxiliary(code.number));
            }
            MMeaning::Return => {
                if let Some(target) = self.block.get(b'P') {
                    refuse!(Fault::Unsupported, target.at, "a return to a block number is not supported");
                }
                let message = format_args!("{word} would start this program again for ever: it runs once");
                self.warnings.warn(Fault::Ignored, word.at, message);
                self.end();
            }
            MMeaning::End => self.end(),
            MMeaning::Unsupported(_) => {}
        }
        Ok(())
    }

    pub(super) fn end(&mut self) {
        for action in [Action::Spindle(None), Action::Coolant(Coolant::Off), Action::End] {
            self.emit(action);
        }
        self.ended = true;
    }
}
