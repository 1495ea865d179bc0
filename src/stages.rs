//! What lies between the interpreter and the tool path: cycles, compensation, surfaces, and the guards.

use alloc::boxed::Box;
use alloc::collections::VecDeque;

use canned_cycles::Expansion;
use gcode_dialects::{Dialect, Progress};
use gcode_ir::{
    Action, Answer, Axis, ContourOp, Cycle, Diagnostic, Fault, Op, Pose, ProgramOp, Query, Severity, Source,
    Sourced, Wrapper,
};
use motion_plan::PlanError;
use toolcomp::{Compensator, Lead, Options};

use crate::alarms::Refusal;
use crate::block_check::{BlockCheck, Offsetting, load};
use crate::boxed::boxed;
use crate::guard::Guard;
use crate::{Machine, alarms};

/// The block that was last read, and the control as that has left it.
#[derive(Clone, Copy)]
pub(crate) struct Block<'a> {
    pub(crate) ops: &'a [Sourced<ProgramOp>],
    pub(crate) dialect: &'a Dialect,
}

/// What one step came to.
pub(crate) enum Step {
    Op(Sourced<Op>),
    Warning(Diagnostic),
    Alarm(Diagnostic),
    Working,
    /// As `Working`, after work that is enough for one poll of a slow processor.
    Spent,
    WantsBlock,
    Over,
}

enum State {
    Reading,
    /// The ops that are still held come out, and then this alarm if there is one.
    Draining(Option<Diagnostic>),
    /// The ops that are already cleared come out, and then this alarm.
    Refused(Diagnostic),
    Over,
}

pub(crate) struct Stages {
    /// The next of the block's ops, and what is left of a cycle before it.
    next_op: usize,
    expansion: Box<Expansion>,
    is_expanding: bool,
    /// How many ops cycles have made.
    cycle_ops: u64,
    /// Where the contour has got to, and whether the tool is being kept off it.
    contour_end: Pose,
    offsetting: Offsetting,
    options: Options,
    compensator: Box<Compensator>,
    /// Compensated ops that have been checked. A block can become several moves, which stand or fall together.
    cleared: VecDeque<Sourced<Op>>,
    /// The first op of the block after those, which is not yet checked.
    unchecked: Option<Sourced<Op>>,
    wrapper: Option<Wrapper>,
    /// Where the last surface has left the tool, until the interpreter has said where it takes that to be.
    left_surface: Option<Pose>,
    /// One guard looks at whole blocks of the contour, and the other at each op that comes out.
    block_guard: Guard,
    op_guard: Guard,
    /// The check of a block with a long cycle, while it lasts.
    check: Option<Box<BlockCheck>>,
    warnings: VecDeque<Diagnostic>,
    state: State,
}

// On a microcontroller the steps have frames of their own, which are gone while the interpreter runs.
impl Stages {
    pub(crate) fn new(machine: &Machine, start: Pose) -> Box<Self> {
        let options = compensation_options(machine.dialect());
        let compensator = boxed(|| Compensator::new(start, options));
        let expansion = boxed(|| Expansion::empty(machine.cycles()));
        boxed(|| Self {
            next_op: 0,
            expansion,
            is_expanding: false,
            cycle_ops: 0,
            contour_end: start,
            offsetting: Offsetting::default(),
            options,
            compensator,
            cleared: VecDeque::new(),
            unchecked: None,
            wrapper: None,
            left_surface: None,
            block_guard: Guard::new(machine, start),
            op_guard: Guard::new(machine, start),
            check: None,
            warnings: VecDeque::new(),
            state: State::Reading,
        })
    }

    pub(crate) fn seconds(&self) -> f64 {
        self.op_guard.seconds()
    }

    pub(crate) fn is_on_surface(&self) -> bool {
        self.wrapper.is_some()
    }

    pub(crate) fn answer(&mut self, answer: Answer) {
        if let Answer::Tripped { stopped, .. } = answer
            && core::mem::take(&mut self.offsetting.probed)
        {
            // Compensation is off for a skip move, so the stage holds nothing.
            self.restart_compensation(stopped);
            self.contour_end = stopped;
            self.op_guard.move_to(stopped);
        }
        self.cycle_ops = 0;
    }

    /// Takes a new block whose only op is `op`, if that is a move that can go out as it is: compensation has
    /// never been on, and the guard allows it. One that is refused goes the long way, to its alarm.
    #[inline]
    pub(crate) fn let_past(&mut self, op: &Op) -> bool {
        match op {
            Op::Move(motion) if !self.offsetting.ever && self.op_guard.follow(op).is_ok() => {
                (self.next_op, self.contour_end, self.offsetting.probed) = (1, *motion.to(), false);
                true
            }
            _ => false,
        }
    }

    /// Takes all that the interpreter has made of the line at `source`.
    #[cfg_attr(target_os = "none", inline(never))]
    pub(crate) fn take_block(
        &mut self,
        progress: Result<Progress, Diagnostic>,
        block: Block,
        warnings: &[Diagnostic],
        source: Source,
    ) {
        self.next_op = 0;
        warnings.iter().for_each(|warning| self.warnings.push_back(warning.clone()));
        self.offsetting.probed = matches!(progress, Ok(Progress::Request(Query::Probe)));
        match progress {
            Ok(Progress::Starved) => {}
            // It passes any moves that compensation holds, since those cannot end before the next is read.
            Ok(Progress::Request(query)) => {
                self.cleared.push_back(Sourced::new(source, Action::Ask(query).into()))
            }
            Ok(Progress::Done) => {
                let finished = self.compensator.finish();
                self.state = State::Draining(self.compensated(finished, block.dialect).err());
            }
            other => {
                if let Err(alarm) = other.and_then(|_| self.begin_check(block)) {
                    self.fail(alarm, block.dialect);
                }
            }
        }
    }

    #[cfg_attr(target_os = "none", inline(never))]
    pub(crate) fn step(&mut self, block: Block) -> Step {
        if let Some(warning) = self.warnings.pop_front() {
            return Step::Warning(warning);
        }
        if let Some(op) = self.cleared.pop_front() {
            return Step::Op(op);
        }
        if matches!(self.state, State::Over | State::Refused(_)) {
            return match core::mem::replace(&mut self.state, State::Over) {
                State::Refused(alarm) => Step::Alarm(alarm),
                _ => Step::Over,
            };
        }
        if let Some(check) = &mut self.check {
            let checked = check.advance(block, &mut self.expansion);
            self.check.take_if(|_| !matches!(checked, Ok(false)));
            return self.spend(checked.map(drop), block.dialect);
        }
        if self.offsetting.ever {
            let resumed = self.compensator.resume();
            if !matches!(resumed, Ok(false)) {
                let outcome = self.compensated(resumed.map(drop), block.dialect);
                return self.spend(outcome, block.dialect);
            }
            self.clear_compensated(block.dialect);
            if !self.cleared.is_empty() || matches!(self.state, State::Refused(_)) {
                return Step::Working;
            }
        } else if let Some(op) = self.compensator.pop() {
            let Err(refusal) = self.op_guard.follow(&op.value) else { return Step::Op(op) };
            self.state = State::Refused(alarms::of_refusal(refusal, op.source, block.dialect));
            return Step::Working;
        }
        if let State::Draining(alarm) = &mut self.state {
            self.state = alarm.take().map_or(State::Over, State::Refused);
            return Step::Working;
        }
        match self.feed(block) {
            Ok(false) => Step::WantsBlock,
            Ok(true) if !self.is_laborious(block) => Step::Working,
            outcome => self.spend(outcome.map(drop), block.dialect),
        }
    }

    /// Whether each op costs a search: through the walls of a compensated contour, or along a roughed one.
    fn is_laborious(&self, block: Block) -> bool {
        let last = block.ops.get(self.next_op.wrapping_sub(1)).map(|op| &op.value);
        self.offsetting.on || matches!(last, Some(ProgramOp::Cycle(Cycle::Roughing(_))))
    }

    fn spend(&mut self, outcome: Result<(), Diagnostic>, dialect: &Dialect) -> Step {
        if let Err(alarm) = outcome {
            self.fail(alarm, dialect);
        }
        Step::Spent
    }

    /// Drops what is left of a block that has failed, as if it had run.
    pub(crate) fn pass_over(&mut self, block: Block) {
        for op in block.ops.iter().skip(self.next_op.saturating_sub(1)) {
            match &op.value {
                ProgramOp::Contour(ContourOp::Op(Op::Move(motion))) => self.contour_end = *motion.to(),
                ProgramOp::Contour(ContourOp::Op(other)) => {
                    // A spindle speed still counts, and a second fault of this block does not.
                    let _ = (self.block_guard.follow(other), self.op_guard.follow(other));
                }
                // A cycle that cannot be expanded has no end to ask for.
                ProgramOp::Cycle(cycle)
                    if load(&mut self.expansion, cycle, self.contour_end, op.source, block.dialect)
                        .is_ok() =>
                {
                    self.contour_end = cycle.end(&self.contour_end)
                }
                _ => {}
            }
        }
        (self.next_op, self.is_expanding, self.left_surface) = (block.ops.len(), false, None);
        self.restart_compensation(self.contour_end);
        (self.offsetting, self.state) = (Offsetting::default(), State::Reading);
        self.op_guard.move_to(self.contour_end);
    }

    /// Gives the compensator its next op. `false` if the block has no more.
    fn feed(&mut self, Block { ops, dialect }: Block) -> Result<bool, Diagnostic> {
        let expanded = if self.is_expanding { self.expansion.next() } else { None };
        if expanded.is_none() {
            (self.next_op, self.is_expanding) = (self.next_op + 1, false);
        }
        let Some(&Sourced { source, ref value }) = ops.get(self.next_op.wrapping_sub(1)) else {
            return Ok(false);
        };
        let op = match (expanded, value) {
            (Some(op), _) => {
                self.cycle_ops += 1;
                ContourOp::Op(op)
            }
            (_, ProgramOp::Contour(op)) => *op,
            (_, ProgramOp::Cycle(cycle)) => {
                load(&mut self.expansion, cycle, self.contour_end, source, dialect)?;
                self.is_expanding = true;
                return Ok(true);
            }
            _ => return Err(alarms::of_plan(PlanError::Unsupported, source, dialect)),
        };
        match &op {
            ContourOp::Op(Op::Move(motion)) => {
                self.contour_end = *motion.to();
                if self.left_surface.take().is_some_and(|real| {
                    Axis::ALL.iter().any(|&axis| (real[axis] - self.contour_end[axis]).abs() > 1e-4)
                }) {
                    let refusal = Refusal::new(
                        Fault::Overcut,
                        &"the offset takes the tool round the other side of the pole",
                    );
                    return Err(alarms::of_refusal(refusal, source, dialect));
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
                .map_err(|refusal| alarms::of_refusal(refusal, source, dialect))?,
            ContourOp::Compensation(command) => {
                if !self.offsetting.ever {
                    // Moves have passed it by so far.
                    self.restart_compensation(self.contour_end);
                }
                self.offsetting.observe(command);
            }
            _ => {}
        }
        let pushed = self.compensator.push_in_steps(Sourced::new(source, op));
        self.compensated(pushed, dialect).map(|()| true)
    }

    /// Not inlined, so that no other frame has to hold parts of a second compensator.
    #[inline(never)]
    fn restart_compensation(&mut self, at: Pose) {
        *self.compensator = Compensator::new(at, self.options);
        self.unchecked = None;
    }

    /// Checks all of a block before any of it goes on, unless the check of each op does that anyway.
    fn begin_check(&mut self, block: Block) -> Result<(), Diagnostic> {
        if let [] | [Sourced { value: ProgramOp::Contour(_), .. }] = block.ops {
            return Ok(());
        }
        let mut check = BlockCheck::new(&self.block_guard, self.contour_end, self.offsetting, self.cycle_ops);
        if !check.advance(block, &mut self.expansion)? {
            self.check = Some(Box::new(check));
        }
        Ok(())
    }

    /// Checks one block of what the compensator has ready. An alarm takes back that block's earlier ops.
    fn clear_compensated(&mut self, dialect: &Dialect) {
        while let Some(op) = self.unchecked.take().or_else(|| self.compensator.pop()) {
            let Sourced { source, value } = op;
            if self.cleared.back().is_some_and(|last| last.source != source) {
                self.unchecked = Some(op);
                return;
            }
            let mut clear =
                |op: Op| self.op_guard.follow(&op).map(|()| self.cleared.push_back(Sourced::new(source, op)));
            let outcome = match (value, &mut self.wrapper) {
                (Op::Move(motion), Some(wrapper)) => wrapper.wrap(motion).map(Op::Move).try_for_each(clear),
                _ => clear(value),
            };
            if let Err(refusal) = outcome {
                self.cleared.clear();
                self.state = State::Refused(alarms::of_refusal(refusal, source, dialect));
                return;
            }
        }
    }

    fn compensated(
        &mut self,
        outcome: Result<(), toolcomp::Error>,
        dialect: &Dialect,
    ) -> Result<(), Diagnostic> {
        if let Some(warning) = self.compensator.take_warning() {
            self.warnings.push_back(alarms::of_compensation(Severity::Warning, warning, dialect));
        }
        outcome.map_err(|error| alarms::of_compensation(Severity::Alarm, error, dialect))
    }

    fn fail(&mut self, alarm: Diagnostic, dialect: &Dialect) {
        let aborted = self.compensator.abort();
        self.state = State::Draining(Some(self.compensated(aborted, dialect).err().unwrap_or(alarm)));
    }
}

fn compensation_options(dialect: &Dialect) -> Options {
    let (rules, setup) = (dialect.compensation(), &dialect.setup);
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
