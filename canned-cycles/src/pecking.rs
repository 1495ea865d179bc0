//! The levels of a cut that is taken in steps.

use gcode_ir::{Peck, Retreat};

/// A last step shorter than this (mm) comes from rounding, and is cut with the one before it.
const SLIVER: f64 = 1e-7;

/// Steps from one level to another, in either direction.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pecks {
    top: f64,
    bottom: f64,
    step: f64,
    count: u64,
    retreat: Retreat,
}

impl Pecks {
    pub(crate) fn new(top: f64, bottom: f64, peck: Option<Peck>) -> Self {
        let depth = (bottom - top).abs();
        let Peck { depth: step, retreat, .. } = peck.unwrap_or(Peck::new(depth, Retreat::By(0.0)));
        let count = (libm::ceil((depth - SLIVER) / step) as u64).max(1);
        Self { top, bottom, step, count, retreat }
    }

    pub(crate) fn count(&self) -> u64 {
        self.count
    }

    /// Where step `index` (from 0) ends.
    pub(crate) fn floor(&self, index: u64) -> f64 {
        if index + 1 >= self.count { self.bottom } else { self.level(self.depth(index)) }
    }

    /// Where the tool backs out to after step `index`, and where the next step starts to cut.
    pub(crate) fn retreat(&self, index: u64) -> [f64; 2] {
        let depth = self.depth(index);
        match self.retreat {
            // A gap deeper than the hole so far would start the cut above the approach level.
            Retreat::Full { gap } => [self.top, self.level((depth - gap).max(0.0))],
            Retreat::By(distance) => [self.level(depth - distance); 2],
            _ => [self.top; 2],
        }
    }

    fn depth(&self, index: u64) -> f64 {
        (index + 1) as f64 * self.step
    }

    fn level(&self, depth: f64) -> f64 {
        self.top + depth * (self.bottom - self.top).signum()
    }
}
