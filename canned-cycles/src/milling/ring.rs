//! One closed lap at a fixed distance from an outline.

use core::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, SQRT_2, TAU};

use gcode_ir::Outline;

use super::cutter::Cutter;
use crate::check::ROUNDING;

/// The path of the cutter's centre: a rectangle with round corners, which may have shrunk to a line or
/// a point.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ring {
    half: [f64; 2],
    corner: f64,
}

impl Ring {
    /// The ring `offset` mm outside `outline`, or inside it if that is negative.
    pub(super) fn new(outline: &Outline, offset: f64) -> Self {
        let half = outline.size.map(|width| (width / 2.0 + offset).max(0.0));
        Self { half, corner: (outline.corner_radius + offset).max(0.0).min(half[0]).min(half[1]) }
    }

    /// Where it starts and ends.
    pub(super) fn start(&self) -> [f64; 2] {
        [self.half[0], 0.0]
    }

    /// The radius of the largest circle that fits inside it.
    pub(super) fn inradius(&self) -> f64 {
        self.half[0].min(self.half[1])
    }

    /// How far the cutter must reach out from each corner to leave no cusp between this ring and `outer`.
    ///
    /// Sharp corners lie √2 times as far apart as the sides do, so a cusp stays once the step is more
    /// than 1.71 times the cutter's radius. Its tip is the corner of the area that `outer` leaves.
    pub(super) fn spur(&self, outer: &Self, cutter_radius: f64) -> f64 {
        if self.corner > ROUNDING || cutter_radius == 0.0 {
            return 0.0;
        }
        let left = outer.half[0] - self.half[0] - cutter_radius;
        let tip = SQRT_2 * left - (SQRT_2 - 1.0) * (outer.corner - cutter_radius).max(0.0);
        (tip - cutter_radius).max(0.0)
    }

    /// Feeds to its start and goes once round, with a stroke of `spur` mm out and back at each corner.
    pub(super) fn cut(&self, spur: f64, cutter: &mut Cutter) {
        let ([x, y], sense) = (self.half, cutter.turn().sign());
        cutter.line(self.start());
        let is_circle = x.max(y) - self.corner <= ROUNDING;
        if is_circle && spur <= ROUNDING {
            return cutter.arc(self.start(), [0.0; 2], sense * TAU);
        }
        let center = [x - self.corner, y - self.corner];
        let (on_end, on_side) = ([x, center[1]], [center[0], y]);
        let reach = spur * FRAC_1_SQRT_2;
        for [right, up] in [[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]] {
            let mirrored = |[x, y]: [f64; 2]| [right * x, sense * up * y];
            let [before, after] = if right == up { [on_end, on_side] } else { [on_side, on_end] };
            cutter.line(mirrored(before));
            if spur > ROUNDING {
                cutter.line(mirrored([x + reach, y + reach]));
                cutter.line(mirrored(after));
            } else {
                cutter.arc(mirrored(after), mirrored(center), sense * FRAC_PI_2);
            }
        }
        cutter.line(self.start());
    }
}
