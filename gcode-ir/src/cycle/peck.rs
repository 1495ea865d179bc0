//! Cutting a hole in steps.

/// Cutting in steps. Depths count from the approach level.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Peck {
    /// The new depth that each step cuts, in mm.
    pub depth: f64,
    /// The depth of the first step, in mm, if it has its own.
    pub first_depth: Option<f64>,
    /// How the tool backs out between steps.
    pub retreat: Retreat,
}

impl Peck {
    /// Steps of `depth` mm.
    pub const fn new(depth: f64, retreat: Retreat) -> Self {
        Self { depth, first_depth: None, retreat }
    }
}

/// How a pecking tool backs out.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Retreat {
    /// By this many mm, to break the chip.
    By(f64),
    /// Part of the way, and then back in to just short of the depth reached.
    Lift {
        /// How far it backs out, in mm.
        lift: f64,
        /// How far short of the depth reached the way back in ends, in mm. At most `lift`.
        gap: f64,
    },
    /// To the approach level, to clear the hole.
    Full {
        /// How far short of the depth reached the way back in ends, in mm.
        gap: f64,
    },
}
