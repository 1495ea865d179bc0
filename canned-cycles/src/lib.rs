//! Expands a typed cycle into its moves, one at a time.
//!
//! You need this crate if you take [`Cycle`]s from an interpreter, or build them yourself. It knows
//! nothing of text or G numbers. A cycle is checked, and its work counted, before its first move.
//! Only roughing allocates, for its copy of the contour.
//!
//! ```
//! use canned_cycles::Expansion;
//! use gcode_ir::{Axis, Cycle, Feed, Holes, Op, Pose};
//!
//! let hole = Holes::new(Pose::xyz(8.0, 0.0, 0.0), 2.0, -6.0, Feed::PerMinute(90.0));
//! let levels: Vec<f64> = Expansion::new(&Cycle::Holes(hole), Pose::xyz(0.0, 0.0, 25.0), 1000)?
//!     .filter_map(|op| if let Op::Move(motion) = op { Some(motion.to()[Axis::Z]) } else { None })
//!     .collect();
//! assert_eq!(levels, [25.0, 2.0, -6.0, 2.0]);
//! # Ok::<(), canned_cycles::CycleError>(())
//! ```
#![no_std]

extern crate alloc;

mod check;
mod error;
mod holes;
mod milling;
mod pecking;
mod queue;
mod turning;

use gcode_ir::{Cycle, Op, Pose};

pub use error::CycleError;
use holes::HoleOps;
use milling::MillOps;
use turning::TurnOps;

/// The moves, dwells and actions of one cycle. Clone it to look at them without using them up.
#[derive(Clone, Debug)]
pub struct Expansion(Generator);

#[derive(Clone, Debug)]
enum Generator {
    Holes(HoleOps),
    Milling(MillOps),
    Turning(TurnOps),
}

impl Expansion {
    /// Checks `cycle`, which starts with the tool at `from` and may make `most_passes` cutting passes.
    /// A pass is a peck, a lap, half a turn of a spiral, a stroke across a face or a cut on a lathe.
    ///
    /// # Errors
    /// If its data are not usable, or it needs more passes than that.
    pub fn new(cycle: &Cycle, from: Pose, most_passes: u32) -> Result<Self, CycleError> {
        let generator = match cycle {
            Cycle::Holes(holes) => Generator::Holes(HoleOps::new(*holes, from)?),
            Cycle::Milling(milling) => Generator::Milling(MillOps::new(*milling, from)?),
            _ => Generator::Turning(TurnOps::new(cycle, from)?),
        };
        let needed = match &generator {
            Generator::Holes(holes) => holes.passes(),
            Generator::Milling(milling) => milling.passes(),
            Generator::Turning(turning) => turning.passes(),
        };
        if needed > u64::from(most_passes) {
            return Err(CycleError::TooManyPasses { needed, limit: most_passes });
        }
        Ok(Self(generator))
    }
}

impl Iterator for Expansion {
    type Item = Op;

    fn next(&mut self) -> Option<Op> {
        match &mut self.0 {
            Generator::Holes(holes) => holes.next(),
            Generator::Milling(milling) => milling.next(),
            Generator::Turning(turning) => turning.next(),
        }
    }
}
