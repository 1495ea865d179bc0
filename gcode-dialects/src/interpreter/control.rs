//! The state of the control, and the order in which the parts of a block act on it.

use alloc::vec::Vec;

use gcode_ir::{Fault, Op, ProgramOp};

use super::auxiliary::Outputs;
use super::compensation::Cutter;
use super::frames::Frames;
use super::modes::{Commands, Modes};
use crate::block::{Block, Word};
use crate::finding::{Checked, Warnings, refuse};
use crate::length::Length;
use crate::{Dialect, GMeaning, Timing, ToolData};

/// Letters that name an axis on some control. Ignoring one would drop a move.
const AXIS_LETTERS: &[u8] = b"XYZABCUVW";

pub(super) struct Control {
    pub(super) dialect: Dialect,
    pub(super) modes: Modes,
    pub(super) frames: Frames,
    pub(super) cutter: Cutter,
    pub(super) outputs: Outputs,
    pub(super) block: Block,
    pub(super) ops: Vec<ProgramOp>,
    pub(super) warnings: Warnings,
    /// Whether a block with more than a label or a header has run.
    pub(super) started: bool,
    pub(super) ended: bool,
}

impl Control {
    pub(super) fn new(dialect: Dialect) -> Self {
        let mut control = Self {
            modes: Modes::new(dialect.setup.power_on_feed),
            frames: Frames::new(&dialect.setup),
            cutter: Cutter::default(),
            outputs: Outputs::default(),
            block: Block::default(),
            ops: Vec::new(),
            warnings: Warnings::new(dialect.setup.strict),
            started: false,
            ended: false,
            dialect,
        };
        for index in 0..control.dialect.g_codes.len() {
            let code = control.dialect.g_codes[index];
            if control.dialect.power_on.contains(&code.tenths) {
                control.apply(code.meaning, 0, &mut Commands::default());
            }
        }
        control
    }

    pub(super) fn run_block(&mut self) -> Checked<()> {
        self.read_labels()?;
        if self.block.len() == 0 {
            return Ok(());
        }
        self.started = true;
        let commands = self.run_g_codes()?;
        if let Some((GMeaning::CornerArc, at)) = commands.one_shot {
            self.check_corner_arc(at)?;
        }
        self.note_initial_level();
        self.read_feed()?;
        self.read_length_offset(&commands)?;
        self.read_cutter_offset(&commands)?;
        self.read_speed_and_tool()?;
        self.check_m_codes()?;
        self.run_m_codes(Timing::Before)?;
        match commands.one_shot {
            Some((GMeaning::Dwell, _)) => self.dwell()?,
            Some((GMeaning::CornerArc, at)) => self.corner_arc(at),
            Some((GMeaning::ReferenceReturn, at)) => self.reference_return(at)?,
            Some((_, at)) if !self.modes.incremental => self.machine_move(at)?,
            one_shot => {
                if let Some((_, at)) = one_shot {
                    let message =
                        format_args!("a machine position cannot be incremental: the words move as usual");
                    self.warnings.warn(Fault::Ignored, at, message);
                }
                let first = self.ops.len();
                self.modal_move(&commands)?;
                if self.modes.hole.is_some() {
                    self.suspend_compensation_from(first);
                }
            }
        }
        self.run_m_codes(Timing::After)?;
        self.run_m_codes(Timing::Last)?;
        self.note_idle_block();
        self.report_untaken()
    }

    fn read_labels(&mut self) -> Checked<()> {
        let highest = self.dialect.rules.highest_number;
        if let Some(word) = self.block.take(b'O') {
            word.whole(highest, Fault::OutOfRange)?;
            if self.started {
                refuse!(
                    Fault::MissingEnd,
                    word.at,
                    "{word} starts another program, and this one has no end code"
                );
            }
        }
        if let Some(word) = self.block.take(b'N')
            && let Err(finding) = word.whole(highest, Fault::OutOfRange)
        {
            self.warnings.depart(finding.fault, finding.at, format_args!("{}", finding.message))?;
        }
        Ok(())
    }

    fn report_untaken(&mut self) -> Checked<()> {
        for word in self.block.untaken() {
            let letter = char::from(word.letter);
            if !AXIS_LETTERS.contains(&word.letter) {
                // CAM posts write K0 on every arc, and the like.
                if !word.value.is_zero() {
                    self.warnings.warn(
                        Fault::Ignored,
                        word.at,
                        format_args!("{word} has no effect in this block"),
                    );
                }
            } else if word.value.is_zero() {
                self.warnings.depart(
                    Fault::UnknownAxis,
                    word.at,
                    format_args!("this machine has no {letter} axis"),
                )?;
            } else {
                refuse!(Fault::UnknownAxis, word.at, "this machine has no {letter} axis");
            }
        }
        Ok(())
    }

    pub(super) fn run_off_end(&mut self, fault: Fault, what: &str) -> Checked<()> {
        self.warnings.depart(fault, 0, format_args!("{what} before an end code such as M30"))?;
        self.end();
        Ok(())
    }

    /// The word as a length in the present units. This is the one place that reads inches.
    pub(super) fn length(&self, word: &Word) -> Checked<Length> {
        self.measure(word, self.modes.inches)
    }

    pub(super) fn measure(&self, word: &Word, inches: bool) -> Checked<Length> {
        word.bounded(self.dialect.rules.largest_value)?;
        Ok(Length::programmed(word.value, inches))
    }

    /// Takes a word from the block, as a length.
    pub(super) fn take_length(&mut self, letter: u8) -> Checked<Option<Length>> {
        self.block.take(letter).map(|word| self.length(&word)).transpose()
    }

    /// The stored offsets with this number. Number 0 is always zero.
    pub(super) fn tool(&self, number: u32) -> ToolData {
        self.dialect.setup.tools.get(&number).filter(|_| number != 0).copied().unwrap_or_default()
    }

    pub(super) fn emit(&mut self, op: impl Into<Op>) {
        self.ops.push(op.into().into());
    }
}
