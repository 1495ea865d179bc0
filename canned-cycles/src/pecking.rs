//! The levels of a cut that is taken in steps: a drill's pecks and a mill's layers.

use gcode_ir::{Retreat, StepOver};

/// Steps from one level to another, in either direction.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pecks {
    top: f64,
    bottom: f64,
    first: f64,
    step: f64,
    count: u64,
}

impl Pecks {
    /// Steps of `step` mm after one of `first`. With no `step`, one takes all that is left.
    pub(crate) fn new(top: f64, bottom: f64, first: Option<f64>, step: Option<f64>) -> Self {
        let depth = (bottom - top).abs();
        let step = step.unwrap_or(depth);
        let first = first.unwrap_or(step);
        let first_is_all = depth == 0.0 || StepOver::new(first).passes(depth) == 1;
        let later = if first_is_all { 0 } else { StepOver::new(step).passes(depth - first) };
        Self { top, bottom, first, step, count: later.saturating_add(1) }
    }

    pub(crate) fn count(&self) -> u64 {
        self.count
    }

    /// Where step `index` (from 0) ends.
    pub(crate) fn floor(&self, index: u64) -> f64 {
        if index + 1 >= self.count { self.bottom } else { self.level(self.depth(index)) }
    }

    /// Where the tool backs out to after step `index`, and where the next step starts to cut.
    pub(crate) fn retreat(&self, index: u64, retreat: Retreat) -> [f64; 2] {
        let depth = self.depth(index);
        match retreat {
            // A gap deeper than the hole so far would start the cut above the approach level.
            Retreat::Full { gap } => [self.top, self.level((depth - gap).max(0.0))],
            Retreat::By(lift) => [self.level(depth - lift); 2],
            Retreat::Lift { lift, gap } => [self.level(depth - lift), self.level(depth - gap)],
            _ => [self.top; 2],
        }
    }

    fn depth(&self, index: u64) -> f64 {
        self.first + index as f64 * self.step
    }

    fn level(&self, depth: f64) -> f64 {
        self.top + depth * (self.bottom - self.top).signum()
    }
}
