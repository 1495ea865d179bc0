//! A round pocket cleared by one spiral of tangent half circles, and a full circle at the wall.
//!
//! The half circles end on the X axis, on alternate sides, each half a step-over farther out.

use core::f64::consts::PI;

use gcode_ir::{Milling, Pocketing, StepOver};

use super::cutter::Cutter;
use super::ring::Ring;

#[derive(Clone, Copy, Debug)]
pub(super) struct Spiral {
    wall: Ring,
    growth: StepOver,
}

impl Spiral {
    pub(super) fn new(milling: &Milling, pocket: Pocketing) -> Self {
        let mut growth = pocket.step_over;
        growth.width /= 2.0;
        Self { wall: Ring::new(&milling.outline, -(milling.cutter_radius + pocket.allowance)), growth }
    }

    pub(super) fn passes(&self) -> u64 {
        self.half_turns().saturating_add(1)
    }

    pub(super) fn cut(&self, pass: u64, cutter: &mut Cutter) {
        if pass == self.half_turns() {
            return self.wall.cut(0.0, cutter);
        }
        let (from, to) = (self.crossing(pass), self.crossing(pass + 1));
        cutter.arc([to, 0.0], [(from + to) / 2.0, 0.0], cutter.turn().sign() * PI);
    }

    fn half_turns(&self) -> u64 {
        self.growth.passes(self.wall.inradius())
    }

    /// The X reached after `half_turns`. The sides count back from the last, which meets the wall's start.
    fn crossing(&self, half_turns: u64) -> f64 {
        let distance = self.growth.taken(self.wall.inradius(), half_turns);
        if (self.half_turns() - half_turns).is_multiple_of(2) { distance } else { -distance }
    }
}
