//! Soft limits that a program sets.

use crate::{Axis, Pose};

/// A box of X, Y and Z that the tool must stay inside, or out of.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Fence {
    ends: [[f64; 2]; 3],
    keeps_out: bool,
}

impl Fence {
    /// The box between two opposite corners, which are machine positions.
    pub fn new([first, second]: [Pose; 2], keeps_out: bool) -> Self {
        let ends = [Axis::X, Axis::Y, Axis::Z]
            .map(|axis| [first[axis].min(second[axis]), first[axis].max(second[axis])]);
        Self { ends, keeps_out }
    }

    /// Its low and its high end on each of X, Y and Z, in mm.
    pub const fn ends(&self) -> [[f64; 2]; 3] {
        self.ends
    }

    /// Whether it is the inside that is forbidden.
    pub const fn keeps_out(&self) -> bool {
        self.keeps_out
    }
}
