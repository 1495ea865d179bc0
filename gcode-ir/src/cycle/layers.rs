//! The levels of a milling cycle.

/// How a milling cycle works down along Z. Levels are machine positions, in mm.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Layers {
    /// The level from which depths count. There is no stock above it.
    pub top: f64,
    /// The floor of the last layer. Not above `top`.
    pub bottom: f64,
    /// The new depth that each layer cuts, in mm. `None` takes all that is left.
    pub depth: Option<f64>,
    /// The depth of the first layer, in mm, if it has its own.
    pub first_depth: Option<f64>,
    /// The level at which the tool crosses between cuts. Not below `top`.
    pub clearance: f64,
    /// How far above the floor so far the rapid down ends, in mm. `None` feeds from `clearance`.
    pub gap: Option<f64>,
    /// The level at which the tool is left. Not below `top`.
    pub retract: f64,
}

impl Layers {
    /// One layer down to `bottom`, with crossings at `top` and a return to it. If both are the tool's
    /// present level, Z does not move.
    pub const fn new(top: f64, bottom: f64) -> Self {
        Self { top, bottom, depth: None, first_depth: None, clearance: top, gap: None, retract: top }
    }
}
