//! Runs a program a block at a time: text in, typed ops and diagnostics out.

mod arc;
mod auxiliary;
mod calls;
mod compensation;
mod control;
mod corner;
mod fillet;
mod frames;
mod holes;
mod mill;
mod modes;
mod moves;
mod offsets;
mod operations;
mod parsed;
mod polar;
mod recovery;
mod references;
pub(crate) mod report;
mod shaping;
mod skip;
mod spindle;
mod statements;
mod steady;
mod transform;
mod turning;
mod variables;
mod words;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

use gcode_ir::{Answer, Diagnostic, Fault, ProgramOp, Query, Severity, Source, Sourced};

use crate::finding::{Checked, Finding, refuse};
use crate::parse::{LineParser, Rest};
use crate::program::{Flow, Next, Program, Turn};
use crate::{Dialect, Tape};
pub(crate) use control::Control;
pub(crate) use frames::{System, Target, named_axes};
pub(crate) use holes::Site;
pub(crate) use mill::Mill;
pub(crate) use modes::Commands;
use parsed::{ParsedLine, ParsedLines};
use report::Warned;
pub(crate) use turning::{ContourCycle, ThreadWords, tapped};

/// What one call of [`Interpreter::advance`] came to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// A line was run, or a search went on. There may be no ops.
    Block,
    /// The tape has no whole line yet.
    Starved,
    /// The program needs an [answer](Interpreter::answer), from a machine that has run all ops so far.
    /// Without one it goes on as with no hardware: a signal is zero, and a skip move ran to its end.
    Request(Query),
    /// The program is over, by its end or by an alarm.
    Done,
}

#[derive(Clone, Copy)]
enum Phase {
    Reading,
    /// The block's ops are held back until its flow, which stands at this column, has been followed.
    Following(Flow, u32),
    /// The line runs again once it has the answer.
    Asked(Query),
    /// A skip move has been given out.
    Skipping,
    /// An alarm has ended the program, while this flow was being followed.
    Failed {
        fault: Fault,
        flow: Option<Flow>,
    },
    Done,
}

/// The interpreter of one program.
///
/// A block is checked whole before any of it is handed out, so one with an alarm gives no ops.
pub struct Interpreter<T> {
    tape: T,
    runner: Box<Runner>,
}

impl<T> fmt::Debug for Interpreter<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Interpreter")
            .field("dialect", &self.runner.control.dialect.name)
            .field("source", &self.runner.control.source)
            .finish_non_exhaustive()
    }
}

/// All of an interpreter that does not depend on its tape's type.
struct Runner {
    program: Program,
    control: Control,
    parsed: ParsedLines,
    phase: Phase,
    answer: Option<Answer>,
    /// How many lines have run again: in all, since the last move, and as compensated moves. An answer resets them.
    repeats: [u64; 3],
    warnings: Vec<Diagnostic>,
    warned: Warned,
}

impl<T: Tape> Interpreter<T> {
    /// An interpreter in the power-on state, at the start of `tape`.
    pub fn new(dialect: Dialect, tape: T) -> Self {
        Self { tape, runner: Runner::new(dialect) }
    }

    /// Does a bounded amount of work, which is usually one line. Its results replace those of the last call.
    ///
    /// # Errors
    /// The block's alarm. It ends the program.
    #[inline]
    pub fn advance(&mut self) -> Result<Progress, Diagnostic> {
        self.runner.advance(&mut self.tape)
    }

    /// Answers the last [`Progress::Request`].
    pub fn answer(&mut self, answer: Answer) {
        self.runner.answer = Some(answer);
    }

    /// The ops of the last call, in order. A move that ends in a chamfer or a fillet comes with the next one.
    #[inline]
    pub fn ops(&self) -> &[Sourced<ProgramOp>] {
        if matches!(self.runner.phase, Phase::Following(..)) { &[] } else { &self.runner.control.ops }
    }

    /// The warnings of the last call.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.runner.warnings
    }

    /// The line last run.
    pub fn source(&self) -> Source {
        self.runner.control.source
    }

    /// The lines of the calls that are open, innermost first.
    pub fn callers(&self) -> impl Iterator<Item = Source> {
        self.runner.control.calls.sources()
    }

    /// The name of the file that `source` is in, unless that is the main program's.
    pub fn file_name(&self, source: Source) -> Option<&str> {
        self.runner.program.files.name(source.file())
    }

    /// The control that is being followed, with its settings as the program has left them so far.
    pub fn dialect(&self) -> &Dialect {
        &self.runner.control.dialect
    }

    /// The tape, so that a caller can top up one that it feeds.
    pub fn tape_mut(&mut self) -> &mut T {
        &mut self.tape
    }
}

impl Runner {
    #[inline(never)]
    fn new(dialect: Dialect) -> Box<Self> {
        let mut runner = Box::write(
            Box::new_uninit(),
            Self {
                program: Program::new(&dialect.setup.limits),
                control: Control::new(dialect),
                parsed: ParsedLines::default(),
                phase: Phase::Reading,
                answer: None,
                repeats: [0; 3],
                warnings: Vec::new(),
                warned: Warned::default(),
            },
        );
        runner.control.power_on();
        runner
    }

    fn advance(&mut self, tape: &mut dyn Tape) -> Result<Progress, Diagnostic> {
        self.warnings.clear();
        if !matches!(self.phase, Phase::Following(..)) {
            self.control.ops.clear();
        }
        let outcome = match self.phase {
            Phase::Reading => self.read_line(tape),
            Phase::Following(flow, _) => self.follow(flow, tape),
            Phase::Asked(query) => self.take_answer(query),
            Phase::Skipping => Ok(self.ask(Query::Probe)),
            Phase::Done | Phase::Failed { .. } => return Ok(Progress::Done),
        };
        if !self.control.warnings.found.is_empty() {
            self.report_warnings();
        }
        let outcome = match (outcome, self.control.flow.take()) {
            (Ok(_), Some((flow, at))) => {
                self.program.leave_line();
                self.phase = Phase::Following(flow, report::column(self.program.files.text(), at));
                self.follow(flow, tape)
            }
            (outcome, _) => outcome,
        };
        outcome.map_err(|finding| {
            let alarm = self.locate(Severity::Alarm, *finding);
            self.control.ops.clear();
            let flow = if let Phase::Following(flow, _) = self.phase { Some(flow) } else { None };
            self.phase = Phase::Failed { fault: alarm.fault(), flow };
            alarm
        })
    }

    #[inline]
    fn read_line(&mut self, tape: &mut dyn Tape) -> Checked<Progress> {
        let next = self.program.files.advance(tape);
        self.control.source = self.program.files.source();
        match next? {
            Next::Starved => Ok(Progress::Starved),
            Next::End => self.control.run_off_end(Fault::MissingEnd, "the text ends").map(|()| self.settle()),
            Next::Line => self.run_line(),
        }
    }

    fn run_line(&mut self) -> Checked<Progress> {
        let outcome = if self.program.files.revisit() {
            self.count_repeat().and_then(|()| self.run_line_again())
        } else {
            self.parsed.note_new_line();
            self.parse().and_then(|rest| self.control.run_line(&rest))
        };
        if let Some(signal) = self.control.variables.asked.take() {
            self.control.warnings.found.clear();
            self.control.ops.clear();
            return Ok(self.ask(Query::Signal(signal)));
        }
        self.control.variables.answers.clear();
        outcome.map(|()| self.settle())
    }

    #[inline]
    fn parse(&mut self) -> Checked<Rest> {
        let Control { dialect, block, warnings, .. } = &mut self.control;
        LineParser { dialect, block, warnings }.parse(self.program.files.text())
    }

    fn run_line_again(&mut self) -> Checked<()> {
        let key = self.program.files.before().key();
        let Some(line) = self.parsed.get(key) else {
            let line =
                ParsedLine { rest: self.parse()?, words: self.control.block.contents().copied().collect() };
            let outcome = self.control.run_line(&line.rest);
            self.parsed.keep(key, line, self.control.dialect.setup.limits.parsed_lines);
            return outcome;
        };
        let Control { block, warnings, dialect, .. } = &mut self.control;
        block.clear();
        line.words.iter().try_for_each(|&word| block.insert(word, dialect, warnings))?;
        self.control.run_line(&line.rest)
    }

    fn count_repeat(&mut self) -> Checked<()> {
        let limits = &self.control.dialect.setup.limits;
        let [all, still, compensated] = &mut self.repeats;
        *all += 1;
        *compensated += u64::from(self.control.has_moved && self.control.is_compensating());
        *still = if core::mem::take(&mut self.control.has_moved) { 0 } else { *still + 1 };
        if *still > limits.repeats_without_motion {
            let most = limits.repeats_without_motion;
            refuse!(Fault::Limit, 0, "{most} lines have run with no move: this loop seems never to end");
        }
        if *compensated > limits.compensated_repeats {
            let most = limits.compensated_repeats;
            refuse!(
                Fault::Limit,
                0,
                "loops and calls have made {most} compensated moves: this one seems never to end"
            );
        }
        if *all > limits.repeats {
            refuse!(
                Fault::Limit,
                0,
                "loops and calls have run {} lines: this one seems never to end",
                limits.repeats
            );
        }
        Ok(())
    }

    /// Picks the phase after a block that is complete.
    fn settle(&mut self) -> Progress {
        self.phase = match self.control.ended {
            _ if self.control.skip.is_open() => Phase::Skipping,
            true => Phase::Done,
            false => Phase::Reading,
        };
        Progress::Block
    }

    fn follow(&mut self, flow: Flow, tape: &mut dyn Tape) -> Checked<Progress> {
        match self.program.follow(flow, tape, &self.control.dialect)? {
            Turn::Busy => return Ok(Progress::Block),
            Turn::Starved => return Ok(Progress::Starved),
            turn => self.control.take_turn(turn),
        }
        Ok(self.settle())
    }

    fn ask(&mut self, query: Query) -> Progress {
        (self.phase, self.answer) = (Phase::Asked(query), None);
        Progress::Request(query)
    }

    fn take_answer(&mut self, query: Query) -> Checked<Progress> {
        let answer = self.answer.take();
        if answer.is_some() {
            // A real machine may be polled for as long as it takes.
            self.repeats = [0; 3];
        }
        let Query::Signal(signal) = query else {
            return self.control.end_skip(answer.unwrap_or(Answer::Missed)).map(|()| self.settle());
        };
        let value = match answer {
            None => 0.0,
            Some(Answer::Value(value)) if value.abs() <= 1e15 => value,
            Some(_) => refuse!(Fault::Unreadable, 0, "the answer is no value for a signal"),
        };
        self.control.variables.answers.push((signal, value));
        self.run_line()
    }

    #[cold]
    fn report_warnings(&mut self) {
        for finding in core::mem::take(&mut self.control.warnings.found) {
            if self.warned.is_new(self.control.source, &finding) {
                self.warnings.push(self.locate(Severity::Warning, finding));
            }
        }
    }

    fn locate(&self, severity: Severity, mut finding: Finding) -> Diagnostic {
        let (files, Control { source, dialect, .. }) = (&self.program.files, &self.control);
        let column = match self.phase {
            Phase::Following(_, column) => column,
            _ => report::column(files.text(), finding.at),
        };
        if finding.fault == Fault::MacroAlarm {
            report::add_comment(&mut finding, files.text(), dialect);
        }
        let diagnostic =
            report::diagnostic(severity, finding, (*source, column), files.name(source.file()), dialect);
        // A call that fails is already among the open ones.
        let callers =
            self.control.calls.sources().enumerate().filter(|&(depth, call)| depth > 0 || call != *source);
        callers
            .fold(diagnostic, |diagnostic, (_, call)| diagnostic.with_caller(call, files.name(call.file())))
    }
}
