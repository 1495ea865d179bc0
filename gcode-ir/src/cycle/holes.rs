//! A hole cycle: its places, its levels and its cut.

use super::{HoleCut, Pattern, Peck};
use crate::{Axis, Feed, Plane, Pose, Shape};

/// Like holes, in a row or another pattern.
///
/// For each hole the tool travels across at its present level, rapids to `approach`, cuts to `bottom`
/// and leaves to `retract`. Levels are machine positions of `axis`, in mm.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Holes {
    /// The axis along the holes.
    pub axis: Axis,
    /// The first hole. Its coordinate on `axis` is not used.
    pub first: Pose,
    /// The last hole of a row, or of a grid's first row. Its coordinate on `axis` is not used.
    pub last: Pose,
    /// How many holes there are; in a grid, how many to a row.
    pub count: u32,
    /// How the holes are laid out.
    pub pattern: Pattern,
    /// How often each hole is cut. Between these cuts the tool leaves only to `approach`.
    pub repeats: u32,
    /// The level at which cutting starts.
    pub approach: f64,
    /// The level at which cutting ends.
    pub bottom: f64,
    /// The level at which the tool is left after each hole.
    pub retract: f64,
    /// The level that takes the place of `retract` after every hole but the last.
    pub crossing: Option<f64>,
    /// The cutting feed.
    pub feed: Feed,
    /// How each hole is cut.
    pub cut: HoleCut,
    /// Cut in steps, to clear the chips. Only a drill or a tap can.
    pub peck: Option<Peck>,
    /// Seconds to wait at the bottom. A tap also waits at the bottom of each peck.
    pub dwell: f64,
    /// The shape of the rapid from hole to hole.
    pub travel: Shape,
    /// After the last hole, cross back over the first.
    pub returns_to_first: bool,
}

impl Holes {
    /// One hole along Z under `at`, drilled in one stroke, with a return to `approach`.
    pub const fn new(at: Pose, approach: f64, bottom: f64, feed: Feed) -> Self {
        Self {
            axis: Axis::Z,
            first: at,
            last: at,
            count: 1,
            pattern: Pattern::Row,
            repeats: 1,
            approach,
            bottom,
            retract: approach,
            crossing: None,
            feed,
            cut: HoleCut::Drill,
            peck: None,
            dwell: 0.0,
            travel: Shape::Line,
            returns_to_first: false,
        }
    }

    /// The plane square to the holes. A pattern's points and a shift are in the order of its axes.
    pub const fn plane(&self) -> Plane {
        match self.axis {
            Axis::X => Plane::YZ,
            Axis::Y => Plane::ZX,
            _ => Plane::XY,
        }
    }

    pub(super) fn end(&self, from: &Pose) -> Pose {
        match self.places().checked_sub(1) {
            Some(last) if self.repeats > 0 => {
                self.place(if self.returns_to_first { 0 } else { last }).with(self.axis, self.retract)
            }
            _ => *from,
        }
    }
}
