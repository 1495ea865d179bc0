//! Tries all of a block against the machine before any of it moves, a few ops at a time.

use canned_cycles::Expansion;
use gcode_dialects::Dialect;
use gcode_ir::{Compensation, ContourOp, Cycle, Diagnostic, Op, Pose, ProgramOp, Source, Sourced};

use crate::guard::Guard;
use crate::stages::Block;
use crate::{alarms, work};

/// The ops of a cycle that are tried in one step. A plain hole takes one step.
const OPS_A_STEP: usize = 6;

/// What the commands so far have asked of the compensator.
#[derive(Clone, Copy, Default)]
pub(crate) struct Offsetting {
    pub(crate) ever: bool,
    pub(crate) on: bool,
    pub(crate) suspended: bool,
    /// Whether the moves lie on a surface laid flat.
    pub(crate) flat: bool,
    /// Whether the result of a skip move has just been asked for.
    pub(crate) probed: bool,
}

impl Offsetting {
    pub(crate) fn observe(&mut self, command: &Compensation) {
        match command {
            Compensation::On(_) => (self.ever, self.on) = (true, true),
            Compensation::Off => self.on = false,
            Compensation::Suspend => self.suspended = true,
            Compensation::Resume => self.suspended = false,
            _ => {}
        }
    }
}

pub(crate) struct BlockCheck {
    guard: Guard,
    offsetting: Offsetting,
    cycle_ops: u64,
    next_op: usize,
    /// The guard's seconds before the cycle at `next_op`, once that is loaded.
    cycle_began: Option<f64>,
}

impl BlockCheck {
    pub(crate) fn new(guard: &Guard, at: Pose, offsetting: Offsetting, cycle_ops: u64) -> Self {
        let mut guard = guard.clone();
        guard.move_to(at);
        Self { guard, offsetting, cycle_ops, next_op: 0, cycle_began: None }
    }

    /// `false` if it is to be called again, with the same block and with `expansion` as it has left it.
    pub(crate) fn advance(&mut self, block: Block, expansion: &mut Expansion) -> Result<bool, Diagnostic> {
        let (dialect, limits) = (block.dialect, &block.dialect.setup.limits);
        let mut allowance = OPS_A_STEP;
        while let Some(&Sourced { source, ref value }) = block.ops.get(self.next_op) {
            let refused = |refusal| alarms::of_refusal(refusal, source, dialect);
            match value {
                // The contour of a compensated move may lie beyond the travel while the tool does not.
                ProgramOp::Contour(ContourOp::Op(Op::Move(motion)))
                    if self.offsetting.flat || self.offsetting.on && !self.offsetting.suspended =>
                {
                    self.guard.move_to(*motion.to());
                }
                ProgramOp::Contour(ContourOp::Compensation(command)) => self.offsetting.observe(command),
                ProgramOp::Contour(ContourOp::Op(op)) => self.guard.follow(op).map_err(refused)?,
                ProgramOp::Cycle(cycle) => {
                    if self.cycle_began.is_none() {
                        load(expansion, cycle, self.guard.at(), source, dialect)?;
                    }
                    let began = *self.cycle_began.get_or_insert(self.guard.seconds());
                    for op in &mut *expansion {
                        self.cycle_ops += 1;
                        if self.cycle_ops > limits.cycle_ops {
                            return Err(refused(work::many_cycles(limits.cycle_ops)));
                        }
                        self.guard.follow(&op).map_err(refused)?;
                        allowance -= 1;
                        if allowance == 0 {
                            return Ok(false);
                        }
                    }
                    let seconds = self.guard.seconds() - began;
                    if seconds > limits.move_seconds {
                        return Err(refused(work::slow_block(seconds, limits.move_seconds)));
                    }
                    self.cycle_began = None;
                }
                _ => {}
            }
            self.next_op += 1;
        }
        Ok(true)
    }
}

pub(crate) fn load(
    expansion: &mut Expansion,
    cycle: &Cycle,
    from: Pose,
    source: Source,
    dialect: &Dialect,
) -> Result<(), Diagnostic> {
    let loaded = expansion.load(cycle, from, dialect.setup.limits.passes);
    loaded.map_err(|error| alarms::of_cycle(error, cycle, source, dialect))
}
