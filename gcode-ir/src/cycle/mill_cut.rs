//! The ways to mill one layer.

use crate::Axis;

/// What a milling cycle does with its [`Outline`](super::Outline) on each layer.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum MillCut {
    /// Clear all that is inside it, from the centre outward.
    Pocket(Pocketing),
    /// Take a band of stock off its wall, lap by lap.
    Side(SideMilling),
    /// Make one lap of its wall, with an arc in and an arc out.
    Finish(Finishing),
    /// Sweep the whole of its rectangle with straight passes.
    Face(Facing),
}

/// The side of an outline that the cutter is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum WallSide {
    /// Inside, as in a pocket.
    Inside,
    /// Outside, as round a boss.
    Outside,
}

impl WallSide {
    /// The sign of a distance from the wall on this side: 1 outside, -1 inside.
    pub const fn sign(self) -> f64 {
        match self {
            Self::Inside => -1.0,
            Self::Outside => 1.0,
        }
    }
}

/// The distance from each pass to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct StepOver {
    /// The most that one pass takes, in mm. At most the cutter's diameter.
    pub width: f64,
    /// Share the stock equally among the passes. Otherwise each takes `width`, and the last the rest.
    pub even: bool,
}

impl StepOver {
    /// Passes of `width` mm, and a last one with the rest.
    pub const fn new(width: f64) -> Self {
        Self { width, even: false }
    }

    /// How many passes take `stock` mm. At least one.
    pub fn passes(&self, stock: f64) -> u64 {
        /// A rest below this (mm) comes from rounding, and gets no pass of its own.
        const SLIVER: f64 = 1e-7;
        (libm::ceil((stock - SLIVER) / self.width) as u64).max(1)
    }

    /// How much of `stock` mm is gone after `passes` passes, in mm.
    pub fn taken(&self, stock: f64, passes: u64) -> f64 {
        match self.passes(stock) {
            all if passes >= all => stock,
            all if self.even => stock * passes as f64 / all as f64,
            _ => self.width * passes as f64,
        }
    }
}

/// The data of a pocket.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Pocketing {
    /// The distance between laps.
    pub step_over: StepOver,
    /// The stock left on the wall, in mm.
    pub allowance: f64,
    /// The radius of the one-turn helix about the centre that enters the first layer, in mm. It starts
    /// on the outline's -X axis, and later layers plunge there. Zero plunges at the centre.
    pub helix_radius: f64,
    /// Work outward along one spiral, not in closed laps. Only a circle can.
    pub spiral: bool,
}

impl Pocketing {
    /// A plunge at the centre, and closed laps out to the wall.
    pub const fn new(step_over: StepOver) -> Self {
        Self { step_over, allowance: 0.0, helix_radius: 0.0, spiral: false }
    }
}

/// The data of a wall that is milled lap by lap. The cutter plunges just clear of the stock.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct SideMilling {
    /// Where the cutter and the stock are.
    pub side: WallSide,
    /// The thickness of the stock on the wall, in mm.
    pub stock: f64,
    /// How much of it is left there, in mm.
    pub allowance: f64,
    /// The distance between laps.
    pub step_over: StepOver,
    /// Feed back to the plunge point before lifting, so as not to mark the wall.
    pub backs_off: bool,
}

impl SideMilling {
    /// Takes all of `stock` mm, and lifts at the wall.
    pub const fn new(side: WallSide, stock: f64, step_over: StepOver) -> Self {
        Self { side, stock, allowance: 0.0, step_over, backs_off: false }
    }
}

/// The data of a finishing lap. It starts and ends on the outline's X axis.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Finishing {
    /// Where the cutter is.
    pub side: WallSide,
    /// From the outline's +X wall to the cutter's centre at the start, in mm.
    pub standoff: f64,
}

impl Finishing {
    /// A lap that starts `standoff` mm from the wall.
    pub const fn new(side: WallSide, standoff: f64) -> Self {
        Self { side, standoff }
    }
}

/// The data of a face.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Facing {
    /// The outline's own axis that the passes run along: X or Y.
    pub along: Axis,
    /// For the outline's X and Y, whether the first pass starts on the plus side.
    pub from_plus: [bool; 2],
    /// Cut every pass in the same direction, and go back at the clearance level.
    pub one_way: bool,
    /// The room between the cutter's edge and the face at both ends of a pass, in mm.
    pub margin: f64,
    /// The distance between passes.
    pub step_over: StepOver,
}

impl Facing {
    /// Passes to and fro, from the outline's -X -Y corner.
    pub const fn new(along: Axis, step_over: StepOver) -> Self {
        Self { along, from_plus: [false; 2], one_way: false, margin: 0.0, step_over }
    }

    /// The cutter's centre on the own axes of a face of widths `size`, at the near or `far` end of the
    /// pass after which `taken` mm are cut.
    pub fn pass_end(&self, size: [f64; 2], cutter_radius: f64, taken: f64, far: bool) -> [f64; 2] {
        let [length, width] = self.ordered(size);
        let reach = length / 2.0 + self.margin + cutter_radius;
        let point = self.ordered([if far { reach } else { -reach }, taken - cutter_radius - width / 2.0]);
        [0, 1].map(|axis| if self.from_plus[axis] { -point[axis] } else { point[axis] })
    }

    /// The width across the passes of a face of widths `size`, in mm.
    pub fn width(&self, size: [f64; 2]) -> f64 {
        self.ordered(size)[1]
    }

    /// Turns X and Y into along and across, or back.
    fn ordered(&self, [first, second]: [f64; 2]) -> [f64; 2] {
        if self.along == Axis::Y { [second, first] } else { [first, second] }
    }
}
