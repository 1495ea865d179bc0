//! Text to the final tool path: the interpreter's blocks, fed to the stages behind it.

use alloc::boxed::Box;
use core::fmt;
use core::task::Poll;

use gcode_dialects::{Dialect, Interpreter, Progress, Tape};
use gcode_ir::{Answer, ContourOp, Diagnostic, Op, Pose, ProgramOp, Source, Sourced};

use crate::stages::{Block, Stages, Step};
use crate::{Machine, Saved};

/// After this many lines with no item, the caller hears that the path is [busy](PathItem::Busy).
const MOST_BARREN_LINES: u32 = 256;
const MOST_LINES_A_POLL: u32 = 2;

/// What a [`ToolPath`] has for its caller.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum PathItem {
    /// The next move, dwell or action.
    Op(Sourced<Op>),
    /// Something that the program's author should know.
    Warning(Diagnostic),
    /// The tape has no more text yet. Ask again when it has.
    Starved,
    /// Lines have run that gave nothing. Ask again.
    Busy,
}

/// A program's tool path in machine positions, after cycles, offsets and cutter compensation.
///
/// Every move is one that the machine can make: within its travel, and at a usable feed. An `Err` is the
/// alarm that ends the program, and no move of its block comes out.
///
/// ```
/// use chipload::{Machine, PathItem, ToolPath, dialects::gsk218mc, ir::Op};
///
/// let machine = Machine::new(gsk218mc::dialect())?;
/// let mut moves = 0;
/// for item in ToolPath::new(&machine, "G0 Z9 \n M3 S800 \n G81 X4 Z-3 R1 F60 \n M30".as_bytes()) {
///     moves += u32::from(matches!(item?, PathItem::Op(op) if matches!(op.value, Op::Move(_))));
/// }
/// assert_eq!(moves, 5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct ToolPath<T> {
    interpreter: Interpreter<T>,
    stages: Box<Stages>,
    /// Whether the last item was a block's only op, so that no stage holds anything.
    gave_lone_move: bool,
    /// The lines read since the last item.
    barren_lines: u32,
    #[cfg(feature = "std")]
    callers: crate::callers::Callers,
}

impl<T> fmt::Debug for ToolPath<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ToolPath").field("interpreter", &self.interpreter).finish_non_exhaustive()
    }
}

impl<T: Tape> ToolPath<T> {
    /// The path of the program on `tape`.
    pub fn new(machine: &Machine, tape: T) -> Self {
        Self::starting_at(machine, tape, machine.dialect().setup.start)
    }

    pub(crate) fn starting_at(machine: &Machine, tape: T, start: Pose) -> Self {
        let stages = Stages::new(machine, start);
        Self {
            interpreter: Self::interpreter(machine, tape, start),
            stages,
            gave_lone_move: false,
            barren_lines: 0,
            #[cfg(feature = "std")]
            callers: Default::default(),
        }
    }

    /// Not inlined, so that the copy of the dialect leaves the stack again.
    #[inline(never)]
    fn interpreter(machine: &Machine, tape: T, start: Pose) -> Interpreter<T> {
        let mut dialect = machine.dialect().clone();
        dialect.setup.start = start;
        Interpreter::new(dialect, tape)
    }

    /// Answers the [`Action::Ask`](gcode_ir::Action::Ask) that has just come out. Without an answer the
    /// program goes on as with no hardware: a signal is zero, and a skip move ran to its end.
    pub fn answer(&mut self, answer: Answer) {
        self.stages.answer(answer);
        self.interpreter.answer(answer);
    }

    /// The name of the file that `source` is in, unless that is the main program's.
    pub fn file_name(&self, source: Source) -> Option<&str> {
        self.interpreter.file_name(source)
    }

    /// The offsets and the retained variables, as the blocks that have been read have left them.
    pub fn saved(&self) -> Saved {
        Saved::of(self.dialect())
    }

    /// The tape, so that a caller can top up one that it feeds.
    pub fn tape_mut(&mut self) -> &mut T {
        self.interpreter.tape_mut()
    }

    pub(crate) fn dialect(&self) -> &Dialect {
        self.interpreter.dialect()
    }

    /// The programmed time of the ops that have been checked, in seconds.
    pub(crate) fn seconds(&self) -> f64 {
        self.stages.seconds()
    }

    /// Goes on after an alarm, at the next block. It tells whether the failed block gave no ops, so that its
    /// end point is not known, or `None` if nothing more can be read.
    pub(crate) fn pass_over_alarm(&mut self) -> Option<bool> {
        if self.stages.is_on_surface() || !self.interpreter.pass_over_alarm() {
            return None;
        }
        let block = block_of(&self.interpreter);
        self.stages.pass_over(block);
        Some(!matches!(block.ops, [Sourced { value: ProgramOp::Contour(_), .. }, ..]))
    }

    /// `diagnostic`, with the name of its file.
    pub(crate) fn named(&self, diagnostic: Diagnostic) -> Diagnostic {
        match self.file_name(diagnostic.location()) {
            Some(name) => diagnostic.with_file(name),
            None => diagnostic,
        }
    }

    /// `diagnostic` on a line that was read lately, with its file and its calls.
    fn placed(&self, diagnostic: Diagnostic) -> Diagnostic {
        #[cfg(feature = "std")]
        let diagnostic = self.callers.add_to(diagnostic, &self.interpreter);
        self.named(diagnostic)
    }

    /// Reads a block. It gives an item if the tape has none yet, or if the block is a move that needs no stage.
    #[inline]
    fn read_block(&mut self) -> Option<PathItem> {
        let progress = self.interpreter.advance();
        #[cfg(feature = "std")]
        self.callers.follow(&self.interpreter);
        let (block, warnings) = (block_of(&self.interpreter), self.interpreter.warnings());
        if let (Ok(Progress::Block), []) = (&progress, warnings)
            && let [Sourced { source, value: ProgramOp::Contour(ContourOp::Op(op)) }] = block.ops
            && self.stages.let_past(op)
        {
            self.gave_lone_move = true;
            return Some(PathItem::Op(Sourced::new(*source, *op)));
        }
        let is_starved = matches!(progress, Ok(Progress::Starved));
        self.stages.take_block(progress, block, warnings, self.interpreter.source());
        is_starved.then_some(PathItem::Starved)
    }

    /// The next item, or else [`Poll::Pending`] after about as much work as a poll of a slow processor can take.
    #[inline]
    pub(crate) fn poll(&mut self) -> Poll<Option<Result<PathItem, Diagnostic>>> {
        if core::mem::take(&mut self.gave_lone_move)
            && let Some(item) = self.read_block()
        {
            return Poll::Ready(Some(Ok(item)));
        }
        self.poll_stages()
    }

    #[inline(never)]
    fn poll_stages(&mut self) -> Poll<Option<Result<PathItem, Diagnostic>>> {
        let mut lines = 0;
        let item = loop {
            match self.stages.step(block_of(&self.interpreter)) {
                Step::Op(op) => break Some(Ok(PathItem::Op(op))),
                Step::Warning(warning) => break Some(Ok(PathItem::Warning(self.placed(warning)))),
                Step::Alarm(alarm) => break Some(Err(self.placed(alarm))),
                Step::Over => break None,
                Step::Working => {}
                Step::Spent => return Poll::Pending,
                Step::WantsBlock if self.barren_lines == MOST_BARREN_LINES => break Some(Ok(PathItem::Busy)),
                Step::WantsBlock if lines == MOST_LINES_A_POLL => return Poll::Pending,
                Step::WantsBlock => {
                    (lines, self.barren_lines) = (lines + 1, self.barren_lines + 1);
                    if let Some(item) = self.read_block() {
                        break Some(Ok(item));
                    }
                }
            }
        };
        self.barren_lines = 0;
        Poll::Ready(item)
    }
}

impl<T: Tape> Iterator for ToolPath<T> {
    type Item = Result<PathItem, Diagnostic>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Poll::Ready(item) = self.poll() {
                return item;
            }
        }
    }
}

#[inline]
fn block_of<T: Tape>(interpreter: &Interpreter<T>) -> Block<'_> {
    Block { ops: interpreter.ops(), dialect: interpreter.dialect() }
}
