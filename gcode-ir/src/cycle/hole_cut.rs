//! The ways to cut a hole, and to get out of it.

use crate::Turn;

/// What happens between a hole's approach level and its bottom.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum HoleCut {
    /// Feed in, rapid out.
    Drill,
    /// Tap in, reverse the spindle, tap out.
    Tap(Tapping),
    /// Feed in, and feed out with the spindle still turning.
    Ream {
        /// Feed all the way to the retract level, not only to the approach level.
        feeds_to_retract: bool,
    },
    /// Feed in, stop the spindle, withdraw.
    Bore(Boring),
    /// Pass through the hole off centre with the spindle oriented, cut from the approach level to the
    /// bottom, and leave off centre again. The spindle is taken to be at the positive end of the axis,
    /// and the approach level may lie on either side of the bottom.
    BackBore {
        /// The way off centre, in mm on the axes of [`Holes::plane`](super::Holes::plane).
        shift: [f64; 2],
        /// The sense in which the spindle cuts, and is left turning.
        turn: Turn,
    },
}

/// The data of a tapped hole.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Tapping {
    /// The spindle's sense going in: clockwise for a right-hand thread.
    pub turn: Turn,
    /// Millimetres for each turn of the spindle.
    pub lead: f64,
    /// Seconds to wait when the tap is back at the approach level.
    pub exit_dwell: f64,
    /// Wait `exit_dwell` also where a peck backs out only part of the way.
    pub dwells_between_pecks: bool,
    /// Stop the spindle before each reversal, and leave it stopped. Otherwise it is left turning in the
    /// sense `turn`.
    pub stops_spindle: bool,
}

impl Tapping {
    /// A thread of `lead` mm, with no wait on the way out.
    pub const fn new(turn: Turn, lead: f64) -> Self {
        Self { turn, lead, exit_dwell: 0.0, dwells_between_pecks: false, stops_spindle: false }
    }
}

/// The data of a hole that the tool leaves with the spindle stopped.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Boring {
    /// How the tool gets to the retract level.
    pub withdrawal: Withdrawal,
    /// The sense in which the spindle starts again once the tool is out, if it does.
    pub restart: Option<Turn>,
    /// Restart it only between holes, and not after the last.
    pub leaves_stopped: bool,
}

impl Boring {
    /// A bore after which the spindle starts again in the sense `restart`.
    pub const fn new(withdrawal: Withdrawal, restart: Option<Turn>) -> Self {
        Self { withdrawal, restart, leaves_stopped: false }
    }
}

/// How a stopped boring tool leaves its hole.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Withdrawal {
    /// At rapid.
    Rapid,
    /// At the cutting feed.
    Feed,
    /// The program stops for the operator, and a rapid covers whatever is left of the way.
    ByHand,
    /// At rapid, with the spindle oriented and the tip moved off the wall by this much: mm on the axes
    /// of [`Holes::plane`](super::Holes::plane).
    Shifted([f64; 2]),
}
