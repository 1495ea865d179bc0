//! Cycles, named by what they do. Where controls differ, the difference is a field.

use crate::{Axis, Feed, Pose, Shape, Turn};

/// A machining cycle with all its data resolved to machine positions.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cycle {
    /// One hole, or a row of like holes.
    Holes(Holes),
}

/// A row of evenly spaced holes.
///
/// For each hole the tool travels across at its present level, rapids to `approach`, cuts to `bottom`
/// and leaves to `retract`. Levels are machine positions of `axis`, in mm.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Holes {
    /// The axis along the holes.
    pub axis: Axis,
    /// The first hole. Its coordinate on `axis` is not used.
    pub first: Pose,
    /// The last hole. Its coordinate on `axis` is not used.
    pub last: Pose,
    /// How many holes there are from `first` to `last`.
    pub count: u32,
    /// The level at which cutting starts.
    pub approach: f64,
    /// The level at which cutting ends.
    pub bottom: f64,
    /// The level at which the tool is left after each hole.
    pub retract: f64,
    /// The cutting feed.
    pub feed: Feed,
    /// How each hole is cut.
    pub cut: HoleCut,
    /// Cut in steps, to clear the chips.
    pub peck: Option<Peck>,
    /// Seconds to wait at the bottom. A tap also waits at the bottom of each peck.
    pub dwell: f64,
    /// The shape of the rapid from hole to hole.
    pub travel: Shape,
}

impl Holes {
    /// One hole along Z under `at`, drilled in one stroke, with a return to `approach`.
    pub const fn new(at: Pose, approach: f64, bottom: f64, feed: Feed) -> Self {
        Self {
            axis: Axis::Z,
            first: at,
            last: at,
            count: 1,
            approach,
            bottom,
            retract: approach,
            feed,
            cut: HoleCut::Drill,
            peck: None,
            dwell: 0.0,
            travel: Shape::Line,
        }
    }
}

/// What happens between a hole's approach level and its bottom.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum HoleCut {
    /// Feed in, rapid out.
    Drill,
    /// Tap in, reverse the spindle, tap out.
    Tap(Tapping),
}

/// The data of a tapped hole.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tapping {
    /// The spindle's sense going in: clockwise for a right-hand thread.
    pub turn: Turn,
    /// Millimetres for each turn of the spindle.
    pub lead: f64,
    /// Seconds to wait when the tap is back at the approach level.
    pub exit_dwell: f64,
}

impl Tapping {
    /// A thread of `lead` mm, with no wait on the way out.
    pub const fn new(turn: Turn, lead: f64) -> Self {
        Self { turn, lead, exit_dwell: 0.0 }
    }
}

/// Cutting in steps. Depths count from the approach level.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Peck {
    /// The new depth that each step cuts, in mm.
    pub depth: f64,
    /// How the tool backs out between steps.
    pub retreat: Retreat,
}

impl Peck {
    /// Steps of `depth` mm.
    pub const fn new(depth: f64, retreat: Retreat) -> Self {
        Self { depth, retreat }
    }
}

/// How a pecking tool backs out.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Retreat {
    /// By this many mm, to break the chip.
    By(f64),
    /// To the approach level, to clear the hole.
    Full {
        /// How far short of the depth reached the way back in ends, in mm.
        gap: f64,
    },
}
