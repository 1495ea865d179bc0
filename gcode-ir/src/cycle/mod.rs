//! Cycles, named by what they do. Where controls differ, the difference is a field.

mod grooving;
mod hole_cut;
mod holes;
mod layers;
mod mill_cut;
mod milling;
mod outline;
mod pattern;
mod peck;
#[cfg(feature = "alloc")]
mod roughing;
mod single_pass;
mod threading;

pub use grooving::Grooving;
pub use hole_cut::{Boring, HoleCut, Tapping, Withdrawal};
pub use holes::Holes;
pub use layers::Layers;
pub use mill_cut::{Facing, Finishing, MillCut, Pocketing, SideMilling, StepOver, WallSide};
pub use milling::{Departure, Milling};
pub use outline::Outline;
pub use pattern::Pattern;
pub use peck::{Peck, Retreat};
#[cfg(feature = "alloc")]
pub use roughing::{ParallelCuts, RoughCut, Roughing};
pub use single_pass::SinglePass;
pub use threading::{ThreadInfeed, ThreadPasses, Threading};

use crate::Pose;

/// A machining cycle with all its data resolved to machine positions.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Cycle {
    /// One hole, or a pattern of like holes.
    Holes(Holes),
    /// A pocket, a wall or a face.
    Milling(Milling),
    /// One turning or facing cut.
    SinglePass(SinglePass),
    /// A thread cut with a single point.
    Threading(Threading),
    /// A groove cut by plunges.
    Grooving(Grooving),
    /// The stock on a turned contour.
    #[cfg(feature = "alloc")]
    Roughing(Roughing),
}

impl Cycle {
    /// Where it leaves a tool that starts at `from`, to within rounding. The answer means nothing for
    /// a cycle whose data are not usable.
    pub fn end(&self, from: &Pose) -> Pose {
        match self {
            Self::Holes(holes) => holes.end(from),
            Self::Milling(milling) => milling.end(from),
            Self::SinglePass(pass) => pass.end(from),
            Self::Threading(_) | Self::Grooving(_) => *from,
            #[cfg(feature = "alloc")]
            Self::Roughing(_) => *from,
        }
    }
}
