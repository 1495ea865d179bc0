//! Runs a program a block at a time: text in, typed ops and diagnostics out.

mod arc;
mod auxiliary;
mod compensation;
mod control;
mod frames;
mod holes;
mod modes;
mod moves;

use alloc::vec::Vec;

use gcode_ir::{Diagnostic, Fault, ProgramOp, Severity, Source};

use crate::finding::{Checked, Finding};
use crate::lines::{Lines, Next};
use crate::macros::Macros;
use crate::parse::LineParser;
use crate::{Dialect, Tape};
use control::Control;

/// What one call of [`Interpreter::advance`] came to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// A line was run. It may have given no ops.
    Block,
    /// The tape has no whole line yet.
    Starved,
    /// The program is over, by its end or by an alarm.
    Done,
}

/// The interpreter of one program.
///
/// A block is checked whole before any of it is handed out, so one with an alarm gives no ops.
pub struct Interpreter<T> {
    lines: Lines<T>,
    macros: Macros,
    control: Control,
    warnings: Vec<Diagnostic>,
}

impl<T: Tape> Interpreter<T> {
    /// An interpreter in the power-on state, at the start of `tape`.
    pub fn new(dialect: Dialect, tape: T) -> Self {
        Self {
            lines: Lines::new(tape),
            macros: Macros::default(),
            control: Control::new(dialect),
            warnings: Vec::new(),
        }
    }

    /// Reads and runs the next line. Its results replace those of the line before.
    ///
    /// # Errors
    /// The block's alarm. It ends the program.
    pub fn advance(&mut self) -> Result<Progress, Diagnostic> {
        self.control.ops.clear();
        self.warnings.clear();
        if self.control.ended {
            return Ok(Progress::Done);
        }
        let outcome = self.run_line();
        for finding in core::mem::take(&mut self.control.warnings.found) {
            self.warnings.push(self.locate(Severity::Warning, finding));
        }
        outcome.map_err(|finding| {
            self.control.ops.clear();
            self.control.ended = true;
            self.locate(Severity::Alarm, *finding)
        })
    }

    /// The ops of the line last run, in order.
    pub fn ops(&self) -> &[ProgramOp] {
        &self.control.ops
    }

    /// The warnings of the line last run.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The line last run.
    pub fn source(&self) -> Source {
        Source::at_line(self.lines.number())
    }

    /// The control that is being followed, with its settings.
    pub fn dialect(&self) -> &Dialect {
        &self.control.dialect
    }

    /// The tape, so that a caller can top up one that it feeds.
    pub fn tape_mut(&mut self) -> &mut T {
        self.lines.tape_mut()
    }

    fn run_line(&mut self) -> Checked<Progress> {
        let control = &mut self.control;
        match self.lines.advance()? {
            Next::Starved => return Ok(Progress::Starved),
            Next::End => control.run_off_end(Fault::MissingEnd, "the text ends")?,
            Next::Line => {
                let parser = LineParser {
                    dialect: &control.dialect,
                    block: &mut control.block,
                    macros: &mut self.macros,
                    warnings: &mut control.warnings,
                    inches: control.modes.inches,
                };
                if parser.parse(self.lines.text())? && control.started {
                    control.run_off_end(Fault::TapeEnd, "`%` ends the tape")?;
                } else {
                    control.run_block()?;
                }
            }
        }
        Ok(Progress::Block)
    }

    fn locate(&self, severity: Severity, finding: Finding) -> Diagnostic {
        let text = self.lines.text();
        let before = text[..finding.at.min(text.len())].utf8_chunks();
        let characters: usize =
            before.map(|chunk| chunk.valid().chars().count() + chunk.invalid().len()).sum();
        let diagnostic = Diagnostic::new(severity, finding.fault, self.source(), finding.message);
        self.dialect().numbered(diagnostic.with_column(characters as u32 + 1))
    }
}
