//! A row of pecking plunges on a lathe.

use crate::{Axis, Feed, Pose};

/// Plunges side by side, from where the tool stands to the opposite corner of a groove. The tool ends where
/// it began.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Grooving {
    /// The axis along the plunges: X or Z.
    pub axis: Axis,
    /// The bottom of the last plunge. Only X and Z are used.
    pub to: Pose,
    /// The new depth that each peck cuts, in mm.
    pub peck: f64,
    /// How far the tool backs out between pecks, in mm.
    pub back_off: f64,
    /// The distance between plunges, in mm. The last may be less. A lone plunge needs none.
    pub step: f64,
    /// How far the tool moves aside at the bottom of each plunge, in mm: against the steps, or towards plus
    /// if there are none.
    pub relief: f64,
    /// The cutting feed.
    pub feed: Feed,
}

impl Grooving {
    /// Pecks of `peck` mm, with no back-off, step or relief.
    pub const fn new(axis: Axis, to: Pose, peck: f64, feed: Feed) -> Self {
        Self { axis, to, peck, back_off: 0.0, step: 0.0, relief: 0.0, feed }
    }
}
