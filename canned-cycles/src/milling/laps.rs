//! Closed laps that work toward a wall: pockets and side milling. A pocket is a wall whose stock
//! reaches the centre line.

use gcode_ir::{Milling, Outline, Pocketing, SideMilling, StepOver, WallSide};

use super::cutter::Cutter;
use super::ring::Ring;
use crate::check::ROUNDING;

/// Ring 0 is where the cutter goes down, and each later ring is one step-over nearer the wall.
#[derive(Clone, Copy, Debug)]
pub(super) struct Laps {
    outline: Outline,
    cutter_radius: f64,
    side: WallSide,
    step_over: StepOver,
    /// From the wall to the last ring, in mm.
    nearest: f64,
    /// From the last ring to ring 0, in mm.
    span: f64,
    /// Whether ring 0 is the centre line. It is then in the stock, and so is cut too.
    slots: bool,
    backs_off: bool,
}

impl Laps {
    pub(super) fn of_pocket(milling: &Milling, pocket: Pocketing) -> Self {
        let mut wall = SideMilling::new(WallSide::Inside, f64::INFINITY, pocket.step_over);
        wall.allowance = pocket.allowance;
        Self::of_wall(milling, wall)
    }

    pub(super) fn of_wall(milling: &Milling, wall: SideMilling) -> Self {
        let Milling { outline, cutter_radius, .. } = *milling;
        let SideMilling { side, step_over, backs_off, .. } = wall;
        let (nearest, clear) = (wall.allowance + cutter_radius, wall.stock + cutter_radius);
        let slots = side == WallSide::Inside && clear > outline.inradius();
        let span = (if slots { outline.inradius() } else { clear } - nearest).max(0.0);
        Self { outline, cutter_radius, side, step_over, nearest, span, slots, backs_off }
    }

    pub(super) fn passes(&self) -> u64 {
        self.step_over.passes(self.span).saturating_add((self.first_ring() == 0).into())
    }

    pub(super) fn cut(&self, pass: u64, cutter: &mut Cutter) {
        let index = self.first_ring() + pass;
        let ring = self.ring(index);
        let is_last = pass + 1 == self.passes();
        let leaves_cusps = self.side == WallSide::Inside && !is_last;
        ring.cut(
            if leaves_cusps { ring.spur(&self.ring(index + 1), self.cutter_radius) } else { 0.0 },
            cutter,
        );
        if is_last && self.backs_off {
            cutter.line(self.ring(0).start());
        }
    }

    /// In a slot as wide as the cutter, ring 1 is the centre line too.
    fn first_ring(&self) -> u64 {
        if self.slots && self.span > ROUNDING { 0 } else { 1 }
    }

    fn ring(&self, index: u64) -> Ring {
        let left = self.span - self.step_over.taken(self.span, index);
        Ring::new(&self.outline, self.side.sign() * (self.nearest + left))
    }
}
