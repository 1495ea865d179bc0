//! The state of the control, and the order in which the parts of a block act on it.

use alloc::vec::Vec;

use gcode_ir::{Fault, Op, ProgramOp, Source, Sourced};
use gcode_lex::Decimal;

use super::auxiliary::Outputs;
use super::calls::Calls;
use super::compensation::Cutter;
use super::corner::Corner;
use super::frames::Frames;
use super::modes::{Commands, Modes};
use super::skip::Skip;
use super::steady::Steady;
use super::turning::Turning;
use super::variables::Variables;
use crate::block::{Block, Word};
use crate::finding::{Checked, Warnings, refuse};
use crate::length::Kept;
use crate::parse::Rest;
use crate::program::Flow;
use crate::{Dialect, GMeaning, Hook, MMeaning, Motion, Timing};

pub(crate) struct Control {
    pub(crate) dialect: Dialect,
    pub(crate) modes: Modes,
    pub(crate) frames: Frames,
    pub(crate) outputs: Outputs,
    pub(super) cutter: Cutter,
    pub(crate) variables: Variables,
    pub(super) calls: Calls,
    pub(crate) skip: Skip,
    pub(crate) turning: Turning,
    pub(super) steady: Option<Steady>,
    /// A move that waits for the one after it.
    pub(super) corner: Option<Corner>,
    /// The words that the dialect's own codes keep.
    pub(crate) kept: Kept,
    /// The value last given to each letter that a variable can show.
    pub(super) noted: [Decimal; 26],
    pub(crate) block: Block,
    pub(super) source: Source,
    pub(super) ops: Vec<Sourced<ProgramOp>>,
    /// Where the block sends the program, and the byte of the line that says so.
    pub(super) flow: Option<(Flow, usize)>,
    pub(crate) warnings: Warnings,
    /// Whether a block of the present program has run that is more than a label or a header.
    pub(super) started: bool,
    pub(super) has_moved: bool,
    pub(crate) ended: bool,
    /// Whether a block with no label has been reported, where the control wants one.
    pub(super) lacked_label: bool,
    /// Whether a length that seems to be in least increments has been reported.
    pub(super) doubted_units: bool,
    /// Whether the fence of the soft limits has still to be given out.
    pub(crate) limits_changed: bool,
}

impl Control {
    pub(super) fn new(dialect: Dialect) -> Self {
        Self {
            modes: Modes::new(dialect.setup.power_on_feed),
            frames: Frames::new(&dialect.setup),
            outputs: Outputs::default(),
            cutter: Cutter::default(),
            variables: Variables::new(),
            calls: Calls::default(),
            skip: Skip::default(),
            turning: Turning::default(),
            steady: None,
            corner: None,
            kept: Kept::default(),
            noted: Default::default(),
            block: Block::default(),
            source: Source::at_line(1),
            ops: Vec::new(),
            flow: None,
            warnings: Warnings::new(dialect.setup.strict),
            started: false,
            has_moved: false,
            ended: false,
            lacked_label: false,
            doubted_units: false,
            limits_changed: dialect.setup.soft_limits.is_some(),
            dialect,
        }
    }

    #[inline]
    pub(super) fn run_line(&mut self, rest: &Rest) -> Checked<()> {
        if !matches!(rest, Rest::Statement(_) | Rest::TapeMark) && self.block.is_bare_cut() {
            return self.run_bare_cut();
        }
        self.steady = None;
        match rest {
            Rest::TapeMark if cfg!(feature = "explain") && self.started && self.source.line() == 2 => self
                .run_off_end(
                    Fault::TapeEnd,
                    "line 1 is read as code and not as a title, so `%` ends the tape",
                ),
            Rest::TapeMark if self.started => self.run_off_end(Fault::TapeEnd, "`%` ends the tape"),
            Rest::BlockEnd => self.run_empty_block(),
            Rest::Statement(statement) => self.run_statement(statement),
            _ => self.run_block(),
        }
    }

    pub(super) fn run_block(&mut self) -> Checked<()> {
        self.read_labels()?;
        if self.block.len() == 0 {
            return if self.block.label.is_some() { self.run_empty_block() } else { Ok(()) };
        }
        self.started = true;
        let lathe = self.dialect.rules.lathe;
        if lathe.map_or(Ok(false), |lathe| (lathe.intercept)(self))? {
            return Ok(());
        }
        let mut commands = self.run_g_codes()?;
        lathe.map_or(Ok(()), |lathe| (lathe.check)(self, &mut commands))?;
        self.check_data_input(&commands)?;
        if !self.run_whole_block(&commands)? {
            self.run_words(&mut commands)?;
        }
        self.report_untaken()?;
        self.finish_block()
    }

    fn run_empty_block(&mut self) -> Checked<()> {
        let Some(lathe) = self.dialect.rules.lathe else { return Ok(()) };
        (lathe.empty)(self)?;
        self.hold_corner()?;
        (lathe.finish)(self)
    }

    /// Runs a block whose every word is data for one code. `false` if it is not such a block.
    fn run_whole_block(&mut self, commands: &Commands) -> Checked<bool> {
        let has_return = self.has_m_code(|code| code.meaning == MMeaning::Return);
        match commands.one_shot {
            Some((GMeaning::MacroCall, code)) if has_return => {
                refuse!(Fault::ReturnInCall, code.at, "{code} cannot share its block with a return")
            }
            Some((GMeaning::MacroCall, code)) => self.macro_call(code)?,
            Some((GMeaning::ModalCall(_), code)) => self.modal_call(code)?,
            Some((GMeaning::OwnBlock(Hook(read)), code)) => read(self, code)?,
            _ if self.bound_call(commands)? => {}
            _ => return Ok(false),
        }
        if let Some(word) = self.block.m_codes.first() {
            refuse!(Fault::SharedCommand, word.at, "{word} cannot run in this block: give it one of its own");
        }
        if commands.length || commands.side.is_some() && self.cutter.side.is_some() {
            refuse!(
                Fault::SharedCommand,
                0,
                "an offset code cannot run in this block: give it one of its own"
            );
        }
        self.check_system_change(commands)?;
        Ok(true)
    }

    fn run_words(&mut self, commands: &mut Commands) -> Checked<()> {
        self.check_m_codes(commands)?;
        self.run_m_codes(Timing::Early)?;
        self.announce_soft_limits();
        match commands.one_shot {
            Some((GMeaning::CornerArc, code)) => self.check_corner_arc(code.at)?,
            Some((GMeaning::Preset, _)) => self.read_speed_limit()?,
            Some((GMeaning::Skip, _)) => commands.own_feed = self.read_skip_feed()?,
            _ => {}
        }
        self.read_system_number(commands)?;
        self.note_initial_level();
        if !if commands.one_shot.is_some() { commands.leads } else { self.modes.leads } {
            self.read_feed()?;
        }
        if let Some(mill) = &self.dialect.rules.mill {
            (mill.length_offset)(self, commands)?;
        } else if commands.length {
            refuse!(Fault::Unsupported, 0, "a length offset is not supported on a lathe");
        }
        if let Some(lathe) = &self.dialect.rules.lathe
            && let Some(word) = self.block.take(b'T')
        {
            (lathe.tool)(self, word)?;
        }
        self.read_cutter_offset(commands)?;
        self.run_m_codes(Timing::First)?;
        self.read_speed_and_tool(commands)?;
        self.run_m_codes(Timing::Before)?;
        let first = self.ops.len();
        let moved_modally = self.run_motion(commands)?;
        self.settle_length(commands);
        self.meet_corner(first, moved_modally)?;
        self.run_m_codes(Timing::After)?;
        self.run_m_codes(Timing::Last)?;
        if moved_modally && !self.turning.is_in_contour() {
            self.call_after_move()?;
        }
        Ok(())
    }

    /// Runs the code that takes the axis words, and tells whether a modal one has moved.
    fn run_motion(&mut self, commands: &Commands) -> Checked<bool> {
        let Some((meaning, code)) = commands.one_shot else {
            return match self.modes.motion {
                // The I, J and K of a call are its arguments, and no arc's centre or thread's lead.
                _ if self.dialect.rules.calls.subprogram_arguments
                    && self.has_m_code(|code| code.meaning == MMeaning::Call) =>
                {
                    Ok(false)
                }
                Motion::Own(Hook(read)) => read(self, self.modes.motion_code).map(|()| false),
                _ => self.modal_move(commands),
            };
        };
        match meaning {
            GMeaning::Dwell => self.dwell()?,
            GMeaning::CornerArc => self.corner_arc(code.at),
            GMeaning::ReferenceReturn => self.reference_return(code, 0)?,
            GMeaning::OtherReferenceReturn => self.other_reference_return(code)?,
            GMeaning::MachineMove if self.modes.incremental => {
                let message =
                    format_args!("a machine position cannot be incremental: the words move as usual");
                self.warnings.warn(Fault::Ignored, code.at, message);
                return self.modal_move(commands);
            }
            GMeaning::Skip => self.skip_move(code, commands.own_feed)?,
            GMeaning::Preset => self.preset(code, commands)?,
            GMeaning::OwnMove(Hook(read)) => read(self, code)?,
            _ => (self.mill(code)?.one_shot)(self, meaning, code)?,
        }
        Ok(false)
    }

    /// The last step of every line that can give ops.
    pub(super) fn finish_block(&mut self) -> Checked<()> {
        self.hold_corner()?;
        self.dialect.rules.lathe.map_or(Ok(()), |lathe| (lathe.finish)(self))?;
        self.note_idle_block();
        self.skip.hold_back(&mut self.ops);
        Ok(())
    }

    pub(super) fn run_off_end(&mut self, fault: Fault, what: &str) -> Checked<()> {
        if self.calls.depth() > 0 {
            refuse!(fault, 0, "{what} before this subprogram returns with M99");
        }
        self.warnings.depart(fault, 0, format_args!("{what} before an end code such as M30"))?;
        self.end(true);
        self.finish_block()
    }

    #[inline]
    pub(crate) fn emit(&mut self, op: impl Into<Op>) {
        self.push(op.into().into());
    }

    #[inline]
    pub(super) fn push(&mut self, op: ProgramOp) {
        self.ops.push(Sourced::new(self.source, op));
    }

    pub(super) fn note(&mut self, word: Word) {
        self.noted[usize::from(word.letter - b'A')] = word.value;
    }
}
