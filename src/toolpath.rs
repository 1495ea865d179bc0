//! Text to the final tool path: the interpreter, cycle expansion and compensation, wired together.

use alloc::boxed::Box;
use alloc::collections::VecDeque;

use canned_cycles::Expansion;
use gcode_dialects::{Dialect, Interpreter, Progress, Tape};
use gcode_ir::{
    Action, Answer, Compensation, ContourOp, Cycle, Diagnostic, Op, Pose, ProgramOp, Query, Severity, Source,
    Sourced,
};
use gcode_ir::{Axis, Fault, Wrapper};
use motion_plan::PlanError;
use toolcomp::{Compensator, Lead, Options};

use crate::boxed::boxed;
use crate::guard::{Guard, Refusal};
use crate::{Machine, Saved, alarms, work};

/// Bounds the work for one item, so that a long calculation cannot starve a machine that is moving.
const MOST_STEPS: usize = 256;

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
    /// Whether the moves lie on a surface laid flat.
    flat: bool,
    /// Whether the result of a skip move has just been asked for.
    probed: bool,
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
    interpreter: Box<Interpreter<T>>,
    /// The next of the block's ops, and what is left of a cycle before it.
    next_op: usize,
    expansion: Option<Expansion>,
    /// Whether the last item was a block's only op, so that no stage holds anything.
    gave_lone_move: bool,
    /// How many ops cycles have made.
    cycle_ops: u64,
    /// Where the contour has got to, and whether the tool is being kept off it.
    contour_end: Pose,
    offsetting: Offsetting,
    compensator: Box<Compensator>,
    /// Compensated ops that have been checked. A block can become several moves, which stand or fall together.
    cleared: VecDeque<Sourced<Op>>,
    wrapper: Option<Wrapper>,
    /// Where the last surface has left the tool, until the interpreter has said where it takes that to be.
    left_surface: Option<Pose>,
    /// One guard looks at whole blocks of the contour, and the other at each op that comes out.
    block_guard: Guard,
    op_guard: Guard,
    warnings: VecDeque<Diagnostic>,
    state: State,
}

impl<T: Tape> ToolPath<T> {
    /// The path of the program on `tape`.
    pub fn new(machine: &Machine, tape: T) -> Self {
        let dialect = machine.dialect();
        Self {
            interpreter: boxed(|| Interpreter::new(dialect.clone(), tape)),
            next_op: 0,
            expansion: None,
            gave_lone_move: false,
            cycle_ops: 0,
            contour_end: dialect.setup.start,
            offsetting: Offsetting::default(),
            cleared: VecDeque::new(),
            compensator: boxed(|| Compensator::new(dialect.setup.start, compensation_options(dialect))),
            wrapper: None,
            left_surface: None,
            block_guard: Guard::new(machine),
            op_guard: Guard::new(machine),
            warnings: VecDeque::new(),
            state: State::Reading,
        }
    }

    /// Answers the [`Action::Ask`] that has just come out. Without an answer the program goes on as with
    /// no hardware: a signal is zero, and a skip move ran to its end.
    pub fn answer(&mut self, answer: Answer) {
        if let Answer::Tripped { stopped, .. } = answer
            && core::mem::take(&mut self.offsetting.probed)
        {
            // Compensation is off for a skip move, so the stage holds nothing.
            self.restart_compensation(stopped);
            self.contour_end = stopped;
            self.op_guard.move_to(stopped);
        }
        self.cycle_ops = 0;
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
        self.op_guard.seconds()
    }

    /// Goes on after an alarm, at the next block. It tells whether the failed block gave no ops, so that its
    /// end point is not known, or `None` if nothing more can be read.
    pub(crate) fn pass_over_alarm(&mut self) -> Option<bool> {
        if self.wrapper.is_some() || !self.interpreter.pass_over_alarm() {
            return None;
        }
        let ops = self.interpreter.ops();
        for op in ops.iter().skip(self.next_op.saturating_sub(1)) {
            match &op.value {
                ProgramOp::Contour(ContourOp::Op(Op::Move(motion))) => self.contour_end = *motion.to(),
                ProgramOp::Contour(ContourOp::Op(other)) => {
                    // A spindle speed still counts, and a second fault of this block does not.
                    let _ = (self.block_guard.follow(other), self.op_guard.follow(other));
                }
                // A cycle that cannot be expanded has no end to ask for.
                ProgramOp::Cycle(cycle) if self.expand(cycle, self.contour_end, op.source).is_ok() => {
                    self.contour_end = cycle.end(&self.contour_end)
                }
                _ => {}
            }
        }
        (self.next_op, self.expansion, self.left_surface) = (ops.len(), None, None);
        *self.compensator = Compensator::new(self.contour_end, compensation_options(self.dialect()));
        (self.offsetting, self.state) = (Offsetting::default(), State::Reading);
        self.op_guard.move_to(self.contour_end);
        Some(!matches!(ops, [Sourced { value: ProgramOp::Contour(_), .. }, ..]))
    }

    /// `diagnostic`, with the name of its file.
    pub(crate) fn named(&self, diagnostic: Diagnostic) -> Diagnostic {
        match self.file_name(diagnostic.location()) {
            Some(name) => diagnostic.with_file(name),
            None => diagnostic,
        }
    }

    /// Gives the compensator its next op, or reads a block. `false` if the tape has none yet.
    #[inline]
    fn feed(&mut self) -> Result<bool, Diagnostic> {
        let expanded = self.expansion.as_mut().and_then(Iterator::next);
        if expanded.is_none() {
            self.next_op += 1;
            self.expansion = None;
        }
        let Some(Sourced { source, value }) = self.interpreter.ops().get(self.next_op.wrapping_sub(1)) else {
            return self.read_block();
        };
        let source = *source;
        let op = match (expanded, value) {
            (Some(op), _) => {
                self.cycle_ops += 1;
                ContourOp::Op(op)
            }
            (_, ProgramOp::Contour(op)) => *op,
            (_, ProgramOp::Cycle(cycle)) => {
                self.expansion = Some(self.expand(cycle, self.contour_end, source)?);
                return Ok(true);
            }
            _ => return Err(alarms::of_plan(PlanError::Unsupported, source, self.dialect())),
        };
        match &op {
            ContourOp::Op(Op::Move(motion)) => {
                self.contour_end = *motion.to();
                if self.left_surface.take().is_some_and(|real| {
                    Axis::ALL.iter().any(|&axis| (real[axis] - self.contour_end[axis]).abs() > 1e-4)
                }) {
                    let refusal = Refusal(
                        Fault::Overcut,
                        "the offset takes the tool round the other side of the pole".into(),
                    );
                    return Err(alarms::of_refusal(refusal, source, self.dialect()));
                }
            }
            // Compensation is off at either end of a surface, so the stage holds nothing.
            ContourOp::Op(Op::Action(Action::Surface(surface))) => {
                self.left_surface = self.wrapper.map(|wrapper| wrapper.position());
                let at = self.left_surface.unwrap_or(self.contour_end);
                self.wrapper = surface.map(|surface| Wrapper::new(surface, at));
                self.restart_compensation(at);
                self.offsetting = Offsetting { ever: true, flat: surface.is_some(), ..Offsetting::default() };
                return Ok(true);
            }
            ContourOp::Op(action) => self
                .block_guard
                .follow(action)
                .map_err(|refusal| alarms::of_refusal(refusal, source, self.dialect()))?,
            ContourOp::Compensation(command) => {
                if !self.offsetting.ever {
                    // Moves have passed it by so far.
                    self.restart_compensation(self.contour_end);
                }
                self.offsetting.observe(command);
            }
            _ => {}
        }
        let pushed = self.compensator.push(Sourced::new(source, op));
        self.compensated(pushed).map(|()| true)
    }

    /// Gives out the move of a block that has just been read, if that is all it has and compensation has never
    /// been on. A move that is refused goes the long way, to its alarm.
    #[inline]
    fn lone_move(&mut self) -> Option<Sourced<Op>> {
        let is_due =
            self.next_op == 0 && !self.offsetting.ever && self.warnings.is_empty() && self.cleared.is_empty();
        match self.interpreter.ops() {
            [Sourced { source, value: ProgramOp::Contour(ContourOp::Op(op @ Op::Move(motion))) }]
                if is_due && self.op_guard.follow(op).is_ok() =>
            {
                (self.next_op, self.contour_end, self.gave_lone_move) = (1, *motion.to(), true);
                Some(Sourced::new(*source, *op))
            }
            _ => None,
        }
    }

    /// Not inlined, so that no poll's frame has to hold a second compensator.
    #[inline(never)]
    fn restart_compensation(&mut self, at: Pose) {
        *self.compensator = Compensator::new(at, compensation_options(self.dialect()));
    }

    fn read_block(&mut self) -> Result<bool, Diagnostic> {
        self.next_op = 0;
        let progress = self.interpreter.advance();
        if !self.interpreter.warnings().is_empty() {
            self.warnings.extend(self.interpreter.warnings().iter().cloned());
        }
        self.offsetting.probed = matches!(progress, Ok(Progress::Request(Query::Probe)));
        match progress? {
            Progress::Starved => return Ok(false),
            // It passes any moves that compensation holds, since those cannot end before the next is read.
            Progress::Request(query) => {
                self.cleared.push_back(Sourced::new(self.interpreter.source(), Action::Ask(query).into()))
            }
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
        if let [] | [Sourced { value: ProgramOp::Contour(_), .. }] = ops {
            return Ok(());
        }
        let (mut guard, mut offsetting) = (self.block_guard.clone(), self.offsetting);
        let (mut cycle_ops, most) = (self.cycle_ops, self.dialect().setup.limits.cycle_ops);
        guard.move_to(self.contour_end);
        for &Sourced { source, ref value } in ops {
            let refused = |refusal| alarms::of_refusal(refusal, source, self.dialect());
            match value {
                // The contour of a compensated move may lie beyond the travel while the tool does not.
                ProgramOp::Contour(ContourOp::Op(Op::Move(motion)))
                    if offsetting.flat || offsetting.on && !offsetting.suspended =>
                {
                    guard.move_to(*motion.to());
                }
                ProgramOp::Contour(ContourOp::Compensation(command)) => offsetting.observe(command),
                ProgramOp::Contour(ContourOp::Op(op)) => guard.follow(op).map_err(refused)?,
                ProgramOp::Cycle(cycle) => {
                    self.expand(cycle, guard.at(), source)?
                        .try_for_each(|op| {
                            cycle_ops += 1;
                            if cycle_ops > most { Err(work::many_cycles(most)) } else { guard.follow(&op) }
                        })
                        .map_err(refused)?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Checks all that the compensator has ready. An alarm takes back the earlier ops of its own block.
    fn clear_compensated(&mut self) {
        while let Some(Sourced { source, value }) = self.compensator.pop() {
            let mut clear =
                |op: Op| self.op_guard.follow(&op).map(|()| self.cleared.push_back(Sourced::new(source, op)));
            let outcome = match (value, &mut self.wrapper) {
                (Op::Move(motion), Some(wrapper)) => wrapper.wrap(motion).map(Op::Move).try_for_each(clear),
                _ => clear(value),
            };
            if let Err(refusal) = outcome {
                while self.cleared.back().is_some_and(|earlier| earlier.source == source) {
                    self.cleared.pop_back();
                }
                self.state = State::Refused(alarms::of_refusal(refusal, source, self.dialect()));
                return;
            }
        }
    }

    fn expand(&self, cycle: &Cycle, from: Pose, source: Source) -> Result<Expansion, Diagnostic> {
        Expansion::new(cycle, from, self.dialect().setup.limits.passes)
            .map_err(|error| alarms::of_cycle(error, cycle, source, self.dialect()))
    }

    fn compensated(&mut self, outcome: Result<(), toolcomp::Error>) -> Result<(), Diagnostic> {
        if let Some(warning) = self.compensator.take_warning() {
            self.warnings.push_back(self.named(alarms::of_compensation(
                Severity::Warning,
                warning,
                self.dialect(),
            )));
        }
        outcome.map_err(|error| alarms::of_compensation(Severity::Alarm, error, self.dialect()))
    }
}

impl<T: Tape> Iterator for ToolPath<T> {
    type Item = Result<PathItem, Diagnostic>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if core::mem::take(&mut self.gave_lone_move) {
            match self.read_block() {
                Ok(true) => {}
                Ok(false) => return Some(Ok(PathItem::Starved)),
                Err(alarm) => self.fail(alarm),
            }
            if let Some(op) = self.lone_move() {
                return Some(Ok(PathItem::Op(op)));
            }
        }
        self.next_through_stages()
    }
}

impl<T: Tape> ToolPath<T> {
    fn fail(&mut self, alarm: Diagnostic) {
        let aborted = self.compensator.abort();
        self.state = State::Draining(Some(self.compensated(aborted).err().unwrap_or(alarm)));
    }

    #[inline(never)]
    fn next_through_stages(&mut self) -> Option<Result<PathItem, Diagnostic>> {
        for _ in 0..MOST_STEPS {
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
                return Some(Err(self.named(alarm)));
            }
            if self.offsetting.ever {
                self.clear_compensated();
                if !self.cleared.is_empty() || matches!(self.state, State::Refused(_)) {
                    continue;
                }
            } else if let Some(op) = self.compensator.pop() {
                let Err(refusal) = self.op_guard.follow(&op.value) else { return Some(Ok(PathItem::Op(op))) };
                self.state = State::Refused(alarms::of_refusal(refusal, op.source, self.dialect()));
                continue;
            }
            if let State::Draining(alarm) = &mut self.state {
                self.state = alarm.take().map_or(State::Over, State::Refused);
                continue;
            }
            match self.feed() {
                Ok(true) => {
                    if let Some(op) = self.lone_move() {
                        return Some(Ok(PathItem::Op(op)));
                    }
                }
                Ok(false) => return Some(Ok(PathItem::Starved)),
                Err(alarm) => self.fail(alarm),
            }
        }
        Some(Ok(PathItem::Busy))
    }
}

fn compensation_options(dialect: &Dialect) -> Options {
    let (rules, setup) = (&dialect.rules.compensation, &dialect.setup);
    Options::new()
        .with_lead(if setup.leads_round_corners { Lead::AroundCorner } else { Lead::Direct })
        .with_hairpin(rules.hairpin)
        .with_idle_limit(rules.idle_limit.unwrap_or(u32::MAX))
        .with_idle_look_ahead(rules.look_ahead.unwrap_or(u32::MAX))
        .with_bare_cancel_waiting(rules.bare_cancel_waits)
        .with_square_overcuts_as_warnings(rules.repeated_side_squares_corner)
        .with_neck_search(setup.neck_search)
        .with_tolerance(setup.overcut_tolerance)
}
