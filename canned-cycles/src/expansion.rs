//! Picks the generator for a cycle, and hands out its ops.

use gcode_ir::{Cycle, Op, Pose};

use crate::CycleError;
use crate::check::Checked;
use crate::holes::HoleOps;
use crate::milling::MillOps;
use crate::queue::Queue;
use crate::turning::TurnOps;

/// The kinds of cycle that can be expanded. A program links the code of only those that it names.
#[derive(Clone, Copy, Debug)]
pub struct Cycles {
    start: fn(&Cycle, &mut Queue) -> Checked<Generator>,
    /// Makes a few more ops, and tells whether there may be others.
    step: fn(&mut Generator, &mut Queue) -> bool,
}

impl Cycles {
    /// Every cycle.
    pub const ALL: Self = Self::of::<true, true>();
    /// Holes, and milling cycles.
    pub const MILL: Self = Self::of::<true, false>();
    /// Holes, and turning cycles.
    pub const LATHE: Self = Self::of::<false, true>();

    const fn of<const MILLS: bool, const TURNS: bool>() -> Self {
        Self {
            start: |cycle, queue| match cycle {
                Cycle::Holes(holes) => HoleOps::new(*holes, queue.at()).map(Generator::Holes),
                Cycle::Milling(milling) if MILLS => {
                    MillOps::new(*milling, queue.at()).map(Generator::Milling)
                }
                _ if TURNS => TurnOps::new(cycle, queue).map(Generator::Turning),
                _ => Err(CycleError::Unsupported),
            },
            step: |generator, queue| match generator {
                Generator::Holes(holes) => holes.step(queue),
                Generator::Milling(milling) if MILLS => milling.step(queue),
                Generator::Turning(turning) if TURNS => turning.step(queue),
                _ => false,
            },
        }
    }
}

#[derive(Clone, Debug)]
enum Generator {
    Holes(HoleOps),
    Milling(MillOps),
    Turning(TurnOps),
}

/// The moves, dwells and actions of one cycle. Clone it to look at them without using them up.
#[derive(Clone, Debug)]
pub struct Expansion {
    cycles: Cycles,
    generator: Option<Generator>,
    queue: Queue,
}

impl Expansion {
    /// Checks `cycle`, which starts with the tool at `from` and may make `most_passes` cutting passes.
    /// A pass is a peck, a lap, half a turn of a spiral, a stroke across a face or a cut on a lathe.
    ///
    /// # Errors
    /// If its data are not usable, or it needs more passes than that.
    pub fn new(cycle: &Cycle, from: Pose, most_passes: u32) -> Result<Self, CycleError> {
        let mut expansion = Self::empty(Cycles::ALL);
        expansion.load(cycle, from, most_passes)?;
        Ok(expansion)
    }

    /// One with no ops, into which any of `cycles` can be [loaded](Self::load).
    pub fn empty(cycles: Cycles) -> Self {
        Self { cycles, generator: None, queue: Queue::new(Pose::ZERO) }
    }

    /// As [`Expansion::new`], in place of whatever is left. It spares a small stack the copies.
    ///
    /// # Errors
    /// As there, and if the cycle is not of a kind that this was made for. No op is left then.
    pub fn load(&mut self, cycle: &Cycle, from: Pose, most_passes: u32) -> Result<(), CycleError> {
        self.generator = None;
        self.queue.restart(from);
        let started = (self.cycles.start)(cycle, &mut self.queue).and_then(|generator| {
            let needed = match &generator {
                Generator::Holes(holes) => holes.passes(),
                Generator::Milling(milling) => milling.passes(),
                Generator::Turning(turning) => turning.passes(),
            };
            if needed > u64::from(most_passes) {
                return Err(CycleError::TooManyPasses { needed, limit: most_passes });
            }
            self.generator = Some(generator);
            Ok(())
        });
        started.inspect_err(|_| self.queue.restart(from))
    }
}

impl Iterator for Expansion {
    type Item = Op;

    fn next(&mut self) -> Option<Op> {
        loop {
            if let Some(op) = self.queue.pop() {
                return Some(op);
            }
            if !(self.cycles.step)(self.generator.as_mut()?, &mut self.queue) {
                self.generator = None;
            }
        }
    }
}
