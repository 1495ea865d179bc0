//! Commands to the radius compensation stage.

use crate::{Axis, Plane};

/// The side of the contour that the tool keeps to, looking along the direction of travel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Side {
    /// Left of the contour: climb milling with a right-hand cutter.
    Left,
    /// Right of the contour.
    Right,
}

impl Side {
    /// The other side, which is what a mirrored frame needs.
    #[must_use]
    pub const fn opposite(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }
}

/// Where a turning tool's imaginary tip, the point that was touched off, lies from its nose's centre.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Tip {
    x: i8,
    z: i8,
}

impl Tip {
    /// The centre itself is the controlled point, as on a mill.
    pub const CENTER: Self = Self { x: 0, z: 0 };

    /// The tip with the usual direction number, 0 to 9. An outside turning tool is 3, a boring bar 2.
    pub const fn from_number(number: u8) -> Option<Self> {
        let (x, z) = match number {
            0 | 9 => (0, 0),
            1 => (1, 1),
            2 => (1, -1),
            3 => (-1, -1),
            4 => (-1, 1),
            5 => (0, 1),
            6 => (1, 0),
            7 => (0, -1),
            8 => (-1, 0),
            _ => return None,
        };
        Some(Self { x, z })
    }

    /// How far the tip lies from the centre along `axis`, in nose radii: -1, 0 or 1.
    pub const fn along(self, axis: Axis) -> f64 {
        match axis {
            Axis::X => self.x as f64,
            Axis::Z => self.z as f64,
            _ => 0.0,
        }
    }
}

/// How far from the contour the tool runs.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ToolOffset {
    /// The plane in which the contour is offset.
    pub plane: Plane,
    /// The side that the tool keeps to. A negative radius swaps it.
    pub side: Side,
    /// The cutter's or the nose's true radius, wear included, in mm.
    pub radius: f64,
    /// The controlled point. A negative radius does not move it.
    pub tip: Tip,
}

impl ToolOffset {
    /// The offset of a cutter whose centre is the controlled point.
    pub const fn new(plane: Plane, side: Side, radius: f64) -> Self {
        Self { plane, side, radius, tip: Tip::CENTER }
    }

    /// The same offset for a turning tool that is controlled by its imaginary tip.
    #[must_use]
    pub const fn with_tip(mut self, tip: Tip) -> Self {
        self.tip = tip;
        self
    }
}

/// A command to the compensation stage. It comes before the move of its own block, and has the same
/// [`Source`](crate::Source).
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Compensation {
    /// Start compensation, or change its side or radius. The offset already in force changes nothing.
    On(ToolOffset),
    /// Cancel compensation. The tool stays off the contour until the next move in the plane.
    Off,
    /// Cancel compensation until [`Resume`](Self::Resume), and remember the offset. `On` and `Off` in
    /// between change only what is remembered.
    Suspend,
    /// End a suspension. The next move in the plane is a start-up, unless compensation is off.
    Resume,
    /// While compensation is off or suspended, end the next move on its programmed point even if it
    /// has no travel in the plane. A hole or a probing move must not start from an offset position.
    Realign,
    /// Take the next corner on an arc about it, if it is an outside one.
    RoundCorner,
    /// End the move before the next corner square to itself, whatever follows it.
    SquareCorner,
    /// A block that gives no other op. It counts towards a control's limit on blocks without motion.
    IdleBlock,
}
