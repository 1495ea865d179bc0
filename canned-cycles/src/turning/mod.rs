//! Lathe cycles. Each generator is checked when it is made, and then makes a few ops at each `step`.

mod grooving;
mod point;
mod roughing;
mod single_pass;
mod thread_depths;
mod threading;

use gcode_ir::{Cycle, RoughCut};

use crate::CycleError;
use crate::check::{self, Checked};
use crate::queue::Queue;
use grooving::Plunges;
use roughing::{Copies, Levels};
use threading::Grooves;

#[derive(Clone, Debug)]
pub(crate) struct TurnOps(Work);

/// What is still to be put in the queue.
#[derive(Clone, Debug)]
enum Work {
    Nothing,
    Plunges(Plunges),
    Grooves(Grooves),
    Levels(Levels),
    Copies(Copies),
}

impl TurnOps {
    pub(crate) fn new(cycle: &Cycle, queue: &mut Queue) -> Checked<Self> {
        let from = queue.at();
        check::position(&from)?;
        let work = match cycle {
            Cycle::SinglePass(pass) => single_pass::cut(pass, queue).map(|()| Work::Nothing)?,
            Cycle::Grooving(grooving) => Work::Plunges(Plunges::new(*grooving, from)?),
            Cycle::Threading(threading) => Work::Grooves(Grooves::new(*threading, &from)?),
            Cycle::Roughing(roughing) => match roughing.cut {
                RoughCut::Parallel(cuts) => Work::Levels(Levels::new(roughing, cuts, &from)?),
                RoughCut::Repeat { stock, passes } => {
                    Work::Copies(Copies::new(roughing, stock, passes, &from)?)
                }
                _ => return Err(CycleError::Unsupported),
            },
            _ => return Err(CycleError::Unsupported),
        };
        Ok(Self(work))
    }

    pub(crate) fn passes(&self) -> u64 {
        match &self.0 {
            Work::Nothing => 1,
            Work::Plunges(plunges) => plunges.passes(),
            Work::Grooves(grooves) => grooves.passes(),
            Work::Levels(levels) => levels.passes(),
            Work::Copies(copies) => copies.passes(),
        }
    }

    /// `false` if these are its last ops.
    pub(crate) fn step(&mut self, queue: &mut Queue) -> bool {
        match &mut self.0 {
            Work::Nothing => false,
            Work::Plunges(plunges) => plunges.step(queue),
            Work::Grooves(grooves) => grooves.step(queue),
            Work::Levels(levels) => levels.step(queue),
            Work::Copies(copies) => copies.step(queue),
        }
    }
}
