//! M codes.

use gcode_ir::{Action, Coolant, Fault, Signal, SurfaceSpeed, Turn};

use super::control::Control;
use super::modes::Commands;
use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::{Hook, MCode, MMeaning, Timing};

/// What the program has asked of the spindle, the tool changer and the outputs.
#[derive(Clone, Default)]
pub(crate) struct Outputs {
    /// In revolutions a minute.
    pub(crate) speed: f64,
    pub(super) speed_limit: Option<f64>,
    pub(super) surface: Option<SurfaceSpeed>,
    /// The last cutting speed, in m/min, which comes back with its mode.
    pub(super) cutting_speed: f64,
    pub(super) took_code_as_speed: bool,
    pub(crate) turn: Option<Turn>,
    pub(crate) rigid_tapping: bool,
    pub(super) selected_tool: Option<u32>,
    pub(super) tool: u32,
    /// A bit for each output that is on.
    pub(super) bits: u32,
}

impl Control {
    /// The word's row of the table, or `Err` with the row for a builder's code.
    fn m_code(&self, word: &Word) -> Checked<Result<MCode, MCode>> {
        let number = word.whole(self.dialect.rules.highest_m_code, Fault::UnknownMCode)?;
        let builders = MCode::new(number, MMeaning::Action(Action::Auxiliary(number)), Timing::Before);
        let call = self.dialect.setup.m_calls.as_ref().filter(|(codes, _)| codes.contains(&number));
        let call = call.map(|(_, offset)| {
            MCode::new(number, MMeaning::CallProgram(number.saturating_add(*offset)), Timing::Last)
        });
        Ok(self.dialect.m_codes.iter().find(|code| code.number == number).copied().or(call).ok_or(builders))
    }

    #[inline]
    pub(crate) fn has_m_code(&self, test: impl Fn(MCode) -> bool) -> bool {
        self.block.m_codes.iter().any(|word| matches!(self.m_code(word), Ok(Ok(code)) if test(code)))
    }

    /// Whether `letter` says where one of the block's M codes goes.
    #[inline]
    pub(super) fn m_code_takes(&self, letter: u8) -> bool {
        let calls = &self.dialect.rules.calls;
        self.has_m_code(|code| matches!(code.meaning, MMeaning::Call | MMeaning::Jump(_)))
            && (calls.program_letter == Some(letter) || calls.label_letters.contains(&letter))
    }

    pub(crate) fn m_code_takes_p(&self) -> bool {
        self.m_code_takes(b'P')
    }

    /// Call before the block changes anything that it would change again if it ran twice.
    #[inline]
    pub(super) fn check_m_codes(&mut self, commands: &Commands) -> Checked<()> {
        let (count, most) = (self.block.m_codes.len(), self.dialect.setup.m_codes_in_block);
        for index in 0..count {
            let word = self.block.m_codes[index];
            match self.m_code(&word)? {
                Ok(MCode { meaning: MMeaning::Unsupported(function), .. }) => {
                    refuse!(Fault::Unsupported, word.at, "{word} ({function}) is not supported")
                }
                Ok(code) => self.check_m_code(code, word, commands)?,
                Err(_) => {
                    let message =
                        format_args!("{word} is not in the manual: it is passed on as the machine builder's");
                    #[cfg(feature = "explain")]
                    let message = format_args!("{message}{}", crate::hints::other_jump(word.value));
                    if self.dialect.rules.ladder_takes_m_codes {
                        self.warnings.warn(Fault::UnknownMCode, word.at, message);
                    } else {
                        self.warnings.depart(Fault::UnknownMCode, word.at, message)?;
                    }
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

    fn check_m_code(&mut self, code: MCode, word: Word, commands: &Commands) -> Checked<()> {
        if code.timing == Timing::Last && self.block.m_codes.len() > 1 {
            let message = format_args!("{word} should not share its block with another M code");
            self.warnings.depart(Fault::MCodeCombination, word.at, message)?;
        }
        let acts = commands.motion || commands.one_shot.is_some();
        if matches!(code.meaning, MMeaning::Call | MMeaning::Jump(_))
            && self.dialect.rules.calls.stand_alone
            && acts
        {
            refuse!(Fault::NotAlone, word.at, "{word} cannot share its block with a G code that acts");
        }
        if let MMeaning::Jump(Some((input, _))) = code.meaning {
            self.variables.signal(Signal::Input(input))?;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn run_m_codes(&mut self, timing: Timing) -> Checked<()> {
        for index in 0..self.block.m_codes.len() {
            let word = self.block.m_codes[index];
            let (Ok(code) | Err(code)) = self.m_code(&word)?;
            if code.timing == timing && !self.ended {
                self.note(word);
                self.run_m_code(code, word)?;
            }
        }
        Ok(())
    }

    fn run_m_code(&mut self, code: MCode, word: Word) -> Checked<()> {
        match code.meaning {
            MMeaning::Action(action) => self.act(action),
            MMeaning::Actions(actions) => actions.iter().for_each(|&action| self.act(action)),
            MMeaning::Output(output, on) => self.set_output(output, on),
            MMeaning::ChangeTool => match self.outputs.selected_tool {
                Some(tool) => self.change_tool(tool),
                None => {
                    let message = format_args!("{word} has no tool to change to: give a T first");
                    self.warnings.depart(Fault::ToolNumber, word.at, message)?;
                    self.change_tool(self.outputs.tool);
                }
            },
            MMeaning::RigidTapping(armed) => {
                let in_cycle = self.modes.hole.is_some() && self.block.g_codes.is_empty();
                if armed && in_cycle && self.dialect.rules.holes.guarded {
                    self.warnings.depart(
                        Fault::RigidTapInCycle,
                        word.at,
                        format_args!("{word} belongs before the cycle"),
                    )?;
                }
                self.outputs.rigid_tapping = armed;
                self.emit(Action::Auxiliary(code.number));
            }
            MMeaning::Call => self.call_subprogram(word)?,
            MMeaning::CallProgram(number) => self.call_program(number, word)?,
            MMeaning::Halt => self.end(false),
            MMeaning::Jump(condition) => self.jump_on_input(word, condition)?,
            MMeaning::Return => self.return_from_call(word)?,
            MMeaning::End if self.calls.depth() > 0 && self.dialect.rules.calls.end_returns => {
                self.return_from_call(word)?
            }
            MMeaning::End => self.end(true),
            MMeaning::Own(Hook(run)) => run(self, word)?,
            MMeaning::Unsupported(_) => {}
        }
        Ok(())
    }

    pub(crate) fn act(&mut self, action: Action) {
        match action {
            Action::Spindle(turn) => self.outputs.turn = turn,
            Action::OrientSpindle => self.outputs.turn = None,
            _ => {}
        }
        self.emit(action);
    }

    pub(super) fn change_tool(&mut self, tool: u32) {
        self.outputs.tool = tool;
        self.emit(Action::ChangeTool(tool));
    }

    pub(crate) fn set_output(&mut self, output: u32, on: bool) {
        let bit = 1_u32.checked_shl(output).unwrap_or(0);
        self.outputs.bits = if on { self.outputs.bits | bit } else { self.outputs.bits & !bit };
        self.emit(Action::Write(Signal::Output(output), on.into()));
    }

    /// Ends the program, and with it the spindle and the coolant if `switches_off` is set.
    pub(crate) fn end(&mut self, switches_off: bool) {
        if switches_off {
            self.act(Action::Spindle(None));
            self.act(Action::Coolant(Coolant::Off));
        }
        self.emit(Action::End);
        self.ended = true;
    }

    /// Ends a program that the control would start again.
    pub(crate) fn end_in_place_of_restart(&mut self, code: Word) {
        let message = format_args!("{code} would start this program again for ever: it runs once");
        self.warnings.warn(Fault::Ignored, code.at, message);
        self.end(true);
    }
}
