//! One finishing lap. The leads are the two halves of a circle that touches the lap at its start, so
//! the cutter meets the wall and leaves it on a tangent.

use core::f64::consts::PI;

use gcode_ir::{Finishing, Milling, WallSide};

use super::cutter::Cutter;
use super::ring::Ring;

#[derive(Clone, Copy, Debug)]
pub(super) struct Contour {
    ring: Ring,
    side: WallSide,
    start: [f64; 2],
    lead_radius: f64,
}

impl Contour {
    pub(super) fn new(milling: &Milling, lap: Finishing) -> Self {
        let ring = Ring::new(&milling.outline, lap.side.sign() * milling.cutter_radius);
        let reach = ((lap.standoff - milling.cutter_radius) / 2.0).max(0.0);
        // In a narrow pocket a circle through the start would cut the long walls.
        let lead_radius = if lap.side == WallSide::Inside { reach.min(ring.inradius()) } else { reach };
        Self { ring, side: lap.side, start: milling.entry_point(), lead_radius }
    }

    pub(super) fn cut(&self, cutter: &mut Cutter) {
        let off_wall = |distance: f64| [self.ring.start()[0] + self.side.sign() * distance, 0.0];
        let (center, lead_start) = (off_wall(self.lead_radius), off_wall(2.0 * self.lead_radius));
        // Outside, the leads curve away from the wall, and so turn against the lap.
        let sweep = -self.side.sign() * cutter.turn().sign() * PI;
        cutter.line(lead_start);
        cutter.arc(self.ring.start(), center, sweep);
        self.ring.cut(0.0, cutter);
        cutter.arc(lead_start, center, sweep);
        cutter.line(self.start);
    }
}
