//! Expands a typed cycle into its moves, one at a time.
//!
//! You need this crate if you take [`Cycle`]s from an interpreter, or build them yourself. It knows
//! nothing of text or G numbers. A cycle is checked, and its work counted, before its first move.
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

mod check;
mod error;
mod holes;
mod pecking;
mod queue;

use gcode_ir::{Cycle, Op, Pose};

pub use error::CycleError;
use holes::HoleOps;

/// The moves, dwells and actions of one cycle. Clone it to look at them without using them up.
#[derive(Clone, Debug)]
pub struct Expansion(HoleOps);

impl Expansion {
    /// Checks `cycle`, which starts with the tool at `from` and may make `most_passes` cutting passes.
    ///
    /// # Errors
    /// If its data are not usable, or it needs more passes than that.
    pub fn new(cycle: &Cycle, from: Pose, most_passes: u32) -> Result<Self, CycleError> {
        let Cycle::Holes(holes) = cycle else { return Err(CycleError::Unsupported) };
        let row = HoleOps::new(*holes, from)?;
        match row.passes() {
            needed if needed > u64::from(most_passes) => {
                Err(CycleError::TooManyPasses { needed, limit: most_passes })
            }
            _ => Ok(Self(row)),
        }
    }
}

impl Iterator for Expansion {
    type Item = Op;

    fn next(&mut self) -> Option<Op> {
        self.0.next()
    }
}
