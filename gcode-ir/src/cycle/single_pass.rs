//! One turning or facing cut, with the way to it and back.

use crate::{Axis, Feed, Pose};

/// One cut on a lathe: rapid across to its start, cut, come out to the starting level, and rapid back.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct SinglePass {
    /// The axis along the cut: Z to turn, X to face.
    pub along: Axis,
    /// The end of the cut. Only X and Z are used.
    pub to: Pose,
    /// The cut's start less its end on the other axis, in mm.
    pub taper: f64,
    /// The cutting feed.
    pub feed: Feed,
    /// Come out at the cutting feed, and not at rapid.
    pub feeds_out: bool,
    /// Make the rapid back. A caller that must cancel nose compensation before that move makes it itself.
    pub returns: bool,
}

impl SinglePass {
    /// A cut parallel to `along`, which the tool leaves at `feed`.
    pub const fn new(along: Axis, to: Pose, feed: Feed) -> Self {
        Self { along, to, taper: 0.0, feed, feeds_out: true, returns: true }
    }

    pub(super) fn end(&self, from: &Pose) -> Pose {
        if self.returns { *from } else { from.with(self.along, self.to[self.along]) }
    }
}
