//! Commands to the radius compensation stage.

use crate::Plane;

/// The side of the contour that the tool keeps to, looking along the direction of travel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// Left of the contour: climb milling with a right-hand cutter.
    Left,
    /// Right of the contour.
    Right,
}

/// How far from the contour the tool runs.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ToolOffset {
    /// The plane in which the contour is offset.
    pub plane: Plane,
    /// The side that the tool keeps to. A negative radius swaps it.
    pub side: Side,
    /// The cutter's or the nose's true radius, wear included, in mm.
    pub radius: f64,
}

impl ToolOffset {
    /// The offset of a cutter whose centre is the controlled point.
    pub const fn new(plane: Plane, side: Side, radius: f64) -> Self {
        Self { plane, side, radius }
    }
}

/// A command to the compensation stage. It comes before the move of its own block.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Compensation {
    /// Start compensation, or change its side or radius.
    On(ToolOffset),
    /// Cancel compensation.
    Off,
}
