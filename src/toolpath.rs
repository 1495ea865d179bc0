//! Text to the final tool path: the interpreter, cycle expansion and compensation, wired together.

use alloc::collections::VecDeque;

use canned_cycles::Expansion;
use gcode_dialects::{Dialect, Interpreter, Progress, Tape};
use gcode_ir::{Compensation, ContourOp, Cycle, Diagnostic, Op, Pose, ProgramOp, Severity, Sourced};
use motion_plan::Checker;
use toolcomp::{Compensator, Lead, Options};

use crate::{Machine, alarms};

/// The most cutting passes of one cycle. It is a hundred pecks in each of ten thousand holes.
const MOST_PASSES: u32 = 1_000_000;

/// What a [`ToolPath`] has for its caller.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum PathItem {
    /// The next move, dwell or action.
    Op(Sourced<Op>),
    /// Something that the program's author should know.
    Warning(Diagnostic),
    /// The tape has no more text yet. Ask again when it has.
    Starved,
}

enum State {
    Reading,
    /// The ops that are still held come out, and then this alarm if there is one.
    Draining(Option<Diagnostic>),
    /// The ops that are already cleared come out, and then this alarm.
    Refused(Diagnostic),
    Over,
}

/// What the commands so far have asked of the compensator.
#[derive(Clone, Copy, Default)]
struct Offsetting {
    ever: bool,
    on: bool,
    suspended: bool,
}

impl Offsetting {
    fn observe(&mut self, command: &Compensation) {
        match command {
            Compensation::On(_) => (self.ever, self.on) = (true, true),
            Compensation::Off => self.on = false,
            Compensation::Suspend => self.suspended = true,
            Compensation::Resume => self.suspended = false,
            _ => {}
        }
    }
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
    /// The next of the block's ops, and what is left of a cycle before it.
    next_op: usize,
    expansion: Option<Expansion>,
    /// Where the contour has got to, and whether the tool is being kept off it.
    contour_end: Pose,
    offsetting: Offsetting,
    compensator: Compensator,
    /// Compensated ops that have been checked. A block can become several moves, which stand or fall together.
    cleared: VecDeque<Sourced<Op>>,
    /// One checker looks at whole blocks of the contour, and the other at each op that comes out.
    block_checker: Checker,
    op_checker: Checker,
    warnings: VecDeque<Diagnostic>,
    state: State,
}

impl<T: Tape> ToolPath<T> {
    /// The path of the program on `tape`.
    pub fn new(machine: &Machine, tape: T) -> Self {
        let dialect = machine.dialect();
        Self {
            interpreter: Interpreter::new(dialect.clone(), tape),
            next_op: 0,
            expansion: None,
            contour_end: dialect.setup.start,
            offsetting: Offsetting::default(),
            cleared: VecDeque::new(),
            compensator: Compensator::new(dialect.setup.start, compensation_options(dialect)),
            block_checker: machine.checker(),
            op_checker: machine.checker(),
            warnings: VecDeque::new(),
            state: State::Reading,
        }
    }

    /// The tape, so that a caller can top up one that it feeds.
    pub fn tape_mut(&mut self) -> &mut T {
        self.interpreter.tape_mut()
    }

    pub(crate) fn dialect(&self) -> &Dialect {
        self.interpreter.dialect()
    }

    /// Gives the compensator its next op, or reads a block. `false` if the tape has none yet.
    fn feed(&mut self) -> Result<bool, Diagnostic> {
        let op = if let Some(op) = self.expansion.as_mut().and_then(Iterator::next) {
            ContourOp::Op(op)
        } else {
            self.next_op += 1;
            match self.interpreter.ops().get(self.next_op - 1) {
                Some(ProgramOp::Contour(op)) => *op,
                Some(ProgramOp::Cycle(cycle)) => {
                    self.expansion = Some(self.expand(cycle, self.contour_end)?);
                    return Ok(true);
                }
                Some(_) => return Err(self.refusal(motion_plan::PlanError::Unsupported)),
                None => return self.read_block(),
            }
        };
        match &op {
            ContourOp::Op(Op::Move(motion)) => self.contour_end = *motion.to(),
            ContourOp::Op(action) => {
                self.block_checker.follow(action).map_err(|error| self.refusal(error))?
            }
            ContourOp::Compensation(command) => self.offsetting.observe(command),
            _ => {}
        }
        let pushed = self.compensator.push(Sourced::new(self.interpreter.source(), op));
        self.compensated(pushed).map(|()| true)
    }

    fn read_block(&mut self) -> Result<bool, Diagnostic> {
        (self.next_op, self.expansion) = (0, None);
        let progress = self.interpreter.advance();
        self.warnings.extend(self.interpreter.warnings().iter().cloned());
        match progress? {
            Progress::Starved => return Ok(false),
            Progress::Done => {
                let finished = self.compensator.finish();
                self.state = State::Draining(self.compensated(finished).err());
            }
            _ => self.check_block()?,
        }
        Ok(true)
    }

    /// Checks all of a block before any of it goes on, unless the check of each op does that anyway.
    fn check_block(&self) -> Result<(), Diagnostic> {
        let ops = self.interpreter.ops();
        if let [] | [ProgramOp::Contour(_)] = ops {
            return Ok(());
        }
        let (mut checker, mut at, mut offsetting) =
            (self.block_checker.clone(), self.contour_end, self.offsetting);
        checker.move_to(at);
        for op in ops {
            let (single, cycle) = match op {
                // The contour of a compensated move may lie beyond the travel while the tool does not.
                ProgramOp::Contour(ContourOp::Op(Op::Move(motion)))
                    if offsetting.on && !offsetting.suspended =>
                {
                    at = *motion.to();
                    checker.move_to(at);
                    continue;
                }
                ProgramOp::Contour(ContourOp::Compensation(command)) => {
                    offsetting.observe(command);
                    continue;
                }
                ProgramOp::Contour(ContourOp::Op(op)) => (Some(*op), None),
                ProgramOp::Cycle(cycle) => (None, Some(self.expand(cycle, at)?)),
                _ => (None, None),
            };
            for op in single.into_iter().chain(cycle.into_iter().flatten()) {
                checker.follow(&op).map_err(|error| self.refusal(error))?;
                if let Op::Move(motion) = op {
                    at = *motion.to();
                }
            }
        }
        Ok(())
    }

    /// Checks all that the compensator has ready. An alarm takes back the earlier ops of its own block.
    fn clear_compensated(&mut self) {
        while let Some(op) = self.compensator.pop() {
            if let Err(error) = self.op_checker.follow(&op.value) {
                while self.cleared.back().is_some_and(|earlier| earlier.source == op.source) {
                    self.cleared.pop_back();
                }
                self.state = State::Refused(alarms::of_plan(error, op.source, self.dialect()));
                return;
            }
            self.cleared.push_back(op);
        }
    }

    fn expand(&self, cycle: &Cycle, from: Pose) -> Result<Expansion, Diagnostic> {
        Expansion::new(cycle, from, MOST_PASSES)
            .map_err(|error| alarms::of_cycle(error, self.interpreter.source(), self.dialect()))
    }

    fn refusal(&self, error: motion_plan::PlanError) -> Diagnostic {
        alarms::of_plan(error, self.interpreter.source(), self.dialect())
    }

    fn compensated(&mut self, outcome: Result<(), toolcomp::Error>) -> Result<(), Diagnostic> {
        if let Some(warning) = self.compensator.take_warning() {
            self.warnings.push_back(alarms::of_compensation(
                Severity::Warning,
                warning,
                self.interpreter.dialect(),
            ));
        }
        outcome.map_err(|error| alarms::of_compensation(Severity::Alarm, error, self.dialect()))
    }
}

impl<T: Tape> Iterator for ToolPath<T> {
    type Item = Result<PathItem, Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(warning) = self.warnings.pop_front() {
                return Some(Ok(PathItem::Warning(warning)));
            }
            if let Some(op) = self.cleared.pop_front() {
                return Some(Ok(PathItem::Op(op)));
            }
            if matches!(self.state, State::Over | State::Refused(_)) {
                let State::Refused(alarm) = core::mem::replace(&mut self.state, State::Over) else {
                    return None;
                };
                return Some(Err(alarm));
            }
            if self.offsetting.ever {
                self.clear_compensated();
                if !self.cleared.is_empty() || matches!(self.state, State::Refused(_)) {
                    continue;
                }
            } else if let Some(op) = self.compensator.pop() {
                if let Err(error) = self.op_checker.follow(&op.value) {
                    self.state = State::Over;
                    return Some(Err(alarms::of_plan(error, op.source, self.dialect())));
                }
                return Some(Ok(PathItem::Op(op)));
            }
            if let State::Draining(alarm) = &mut self.state {
                let alarm = alarm.take();
                self.state = State::Over;
                return alarm.map(Err);
            }
            match self.feed() {
                Ok(true) => {}
                Ok(false) => return Some(Ok(PathItem::Starved)),
                Err(alarm) => {
                    let aborted = self.compensator.abort();
                    self.state = State::Draining(Some(self.compensated(aborted).err().unwrap_or(alarm)));
                }
            }
        }
    }
}

fn compensation_options(dialect: &Dialect) -> Options {
    let Dialect { rules, setup, .. } = dialect;
    Options::new()
        .with_lead(if setup.leads_round_corners { Lead::AroundCorner } else { Lead::Direct })
        .with_hairpin(rules.hairpin)
        .with_idle_limit(rules.idle_blocks.unwrap_or(u32::MAX))
        .with_square_overcuts_as_warnings(rules.repeated_side_squares_corner)
}
