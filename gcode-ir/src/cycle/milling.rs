//! A milling cycle, and the points at which it starts and ends.

use super::{Layers, MillCut, Outline, WallSide};
use crate::{Axis, Feed, Pose, Shape, Turn};

/// A pocket, a wall or a face, milled in the XY plane in layers down Z.
///
/// The tool rises to the clearance level if it is below it, crosses to its first point, and goes down.
/// After each layer it lifts straight up. The cycle applies the cutter's radius itself.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Milling {
    /// The finished shape.
    pub outline: Outline,
    /// What is done on each layer.
    pub cut: MillCut,
    /// The levels.
    pub layers: Layers,
    /// The cutter's radius, in mm. With zero the outline is the path of the tool's centre, and since
    /// the real cutter is unknown, any step-over is accepted.
    pub cutter_radius: f64,
    /// The sense of the laps, seen from +Z. A face has none.
    pub turn: Turn,
    /// The cutting feed, also for plunges.
    pub feed: Feed,
    /// The shape of the rapids across.
    pub travel: Shape,
    /// Where the tool is left in X and Y.
    pub departure: Departure,
    /// How often the whole cycle is cut.
    pub count: u32,
    /// The way from each of these to the next, in mm of machine X and Y.
    pub step: [f64; 2],
}

/// Where a milling cycle leaves the tool in X and Y.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Departure {
    /// Over the end of its last cut.
    LastCut,
    /// Over the point at which it first went down.
    FirstCut,
    /// Over the outline's centre.
    Center,
}

impl Milling {
    /// One counter-clockwise cycle that leaves the tool over its last cut.
    pub const fn new(outline: Outline, cut: MillCut, layers: Layers, cutter_radius: f64, feed: Feed) -> Self {
        Self {
            outline,
            cut,
            layers,
            cutter_radius,
            turn: Turn::Ccw,
            feed,
            travel: Shape::Line,
            departure: Departure::LastCut,
            count: 1,
            step: [0.0; 2],
        }
    }

    /// The outline as it lies the `index`th time that the cycle is cut, from 0.
    pub fn outline_at(&self, index: u32) -> Outline {
        let center = [0, 1].map(|axis| self.outline.center[axis] + f64::from(index) * self.step[axis]);
        Outline { center, ..self.outline }
    }

    /// Where the tool goes down to each layer, in mm on the outline's own axes.
    pub fn entry_point(&self) -> [f64; 2] {
        match self.cut {
            MillCut::Pocket(pocket) => [-pocket.helix_radius, 0.0],
            MillCut::Side(wall) => {
                let clear = wall.stock + self.cutter_radius;
                // Stock that leaves no room for the cutter is entered on the centre line.
                let room = if wall.side == WallSide::Inside { self.outline.inradius() } else { clear };
                self.off_wall(wall.side, clear.min(room))
            }
            MillCut::Finish(lap) => self.off_wall(lap.side, lap.standoff),
            MillCut::Face(face) => {
                let width = face.width(self.outline.size);
                face.pass_end(self.outline.size, self.cutter_radius, face.step_over.taken(width, 1), false)
            }
        }
    }

    /// Where the tool is left, in mm on the outline's own axes.
    pub fn departure_point(&self) -> [f64; 2] {
        let radius = self.cutter_radius;
        match (self.departure, self.cut) {
            (Departure::Center, _) => [0.0; 2],
            (Departure::FirstCut, _) | (_, MillCut::Finish(_)) => self.entry_point(),
            (_, MillCut::Side(wall)) if wall.backs_off => self.entry_point(),
            (_, MillCut::Side(wall)) => self.off_wall(wall.side, wall.allowance + radius),
            (_, MillCut::Pocket(pocket)) => self.off_wall(WallSide::Inside, pocket.allowance + radius),
            (_, MillCut::Face(face)) => {
                let width = face.width(self.outline.size);
                let far = face.one_way || face.step_over.passes(width) % 2 == 1;
                face.pass_end(self.outline.size, radius, width, far)
            }
        }
    }

    pub(super) fn end(&self, from: &Pose) -> Pose {
        let Some(last) = self.count.checked_sub(1) else { return *from };
        let [x, y] = self.outline_at(last).locate(self.departure_point());
        from.with(Axis::X, x).with(Axis::Y, y).with(Axis::Z, self.layers.retract)
    }

    fn off_wall(&self, side: WallSide, distance: f64) -> [f64; 2] {
        [self.outline.size[0] / 2.0 + side.sign() * distance, 0.0]
    }
}
