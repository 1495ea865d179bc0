//! Roughing a turned contour.

use alloc::vec::Vec;

use crate::{Axis, Feed, Move};

/// Takes the stock off a contour in the ZX plane. The tool ends where it began.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Roughing {
    /// The finishing path, from where the tool stands. The first move is the approach: it is straight, and
    /// if it is a rapid so are the infeeds. The rates of the others are not used.
    pub contour: Vec<Move>,
    /// The shift from the finishing path to the rough contour, in mm along Z and X.
    pub allowance: [f64; 2],
    /// The feed of every cut.
    pub feed: Feed,
    /// How the stock is divided.
    pub cut: RoughCut,
}

impl Roughing {
    /// Roughing that leaves no allowance.
    pub const fn new(contour: Vec<Move>, cut: RoughCut, feed: Feed) -> Self {
        Self { contour, allowance: [0.0; 2], feed, cut }
    }
}

/// How roughing divides the stock.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum RoughCut {
    /// Cuts parallel to an axis, for bar stock.
    Parallel(ParallelCuts),
    /// Copies of the contour that close in on it by equal steps, for a casting or a forging.
    Repeat {
        /// The shift from the rough contour to the first copy, in mm along Z and X.
        stock: [f64; 2],
        /// How many copies there are, the rough contour included. At least 2.
        passes: u32,
    },
}

/// Roughing cuts parallel to an axis. The approach sets the direction of the infeed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ParallelCuts {
    /// The axis along the cuts: Z to turn, X to face. The contour may never turn back along it.
    pub along: Axis,
    /// The depth of each cut, in mm.
    pub depth: f64,
    /// How far the tool backs off after a cut, in mm on each axis.
    pub retract: f64,
    /// How many pockets the contour may have. With `Some`, each cut also follows the contour where that is
    /// in its way, and the approach may slant. With `None` the cuts are straight.
    pub most_pockets: Option<u32>,
    /// End with a pass along the whole rough contour. Straight cuts leave steps, so they always do.
    pub contour_pass: bool,
    /// Make the infeed of that pass at the cutting feed, even if the approach is a rapid.
    pub feeds_to_contour: bool,
    /// Accept a contour whose last rise goes on beyond the level at which the tool began.
    pub may_pass_start: bool,
}

impl ParallelCuts {
    /// Straight cuts, and then a pass along the contour.
    pub const fn new(along: Axis, depth: f64, retract: f64) -> Self {
        Self {
            along,
            depth,
            retract,
            most_pockets: None,
            contour_pass: true,
            feeds_to_contour: false,
            may_pass_start: false,
        }
    }
}
