//! Moves that are locked to the spindle's angle.

use crate::Axis;

/// How a straight move follows the spindle. Overrides do not apply, and a hold waits for the last move of
/// the chain.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Thread {
    /// The axis along which the lead is measured. The others move in proportion.
    pub axis: Axis,
    /// Its travel for a turn of the spindle at the move's start, in mm. Positive.
    pub lead: f64,
    /// How much the lead grows in each turn, in mm.
    pub growth: f64,
    /// The spindle's angle after its index, in radians, at which the groove passes the move's start.
    pub phase: f64,
    /// Whether it carries on from the thread move just before it, with no wait and no phase of its own.
    pub chained: bool,
}

impl Thread {
    /// An even thread of `lead` mm along `axis`, which starts on the index.
    pub const fn new(axis: Axis, lead: f64) -> Self {
        Self { axis, lead, growth: 0.0, phase: 0.0, chained: false }
    }
}
