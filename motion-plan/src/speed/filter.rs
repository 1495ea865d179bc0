//! The moving average that turns a trapezoid into an S-curve.
//!
//! Its input is the raw position's mean over each tick, so its output is exactly the continuous average
//! over its time, sampled at the ticks.

use crate::order::Order;

pub(crate) const MOST_TAPS: usize = 128;

// The large fields are last, so that a microcontroller reaches the others with short instructions.
#[repr(C)]
pub(crate) struct Filter {
    taps: usize,
    per_tap: f64,
    /// The slot of the oldest input. Always below `taps`.
    oldest: usize,
    /// The sum of the window, less `base` for each tap.
    sum: f64,
    base: f64,
    /// The last input, and how many in a row have been equal to it, up to `taps`.
    last: f64,
    repeats: usize,
    /// The last `taps` inputs, in mm.
    window: [f64; MOST_TAPS],
}

impl Filter {
    /// A filter that has been at rest at `place`.
    pub(crate) fn new(taps: usize, place: f64) -> Self {
        Self {
            window: [place; MOST_TAPS],
            taps,
            per_tap: 1.0 / taps as f64,
            oldest: 0,
            sum: 0.0,
            base: place,
            last: place,
            repeats: taps,
        }
    }

    pub(crate) fn taps(&self) -> usize {
        self.taps
    }

    /// How many more inputs of `place` it takes to come to rest there.
    pub(crate) fn ticks_to_rest(&self, place: f64) -> usize {
        if place == self.last { self.taps - self.repeats } else { self.taps }
    }

    #[inline]
    pub(crate) fn push(&mut self, place: f64) -> f64 {
        self.repeats = if place == self.last { self.taps.min(self.repeats + 1) } else { 1 };
        self.last = place;
        self.sum += place - core::mem::replace(&mut self.window[self.oldest], place);
        self.oldest += 1;
        if self.oldest == self.taps {
            // Summing afresh once a lap keeps rounding from building up.
            (self.oldest, self.base) = (0, place);
            self.sum = self.window[..self.taps].iter().map(|earlier| earlier - place).sum();
        }
        self.place()
    }

    /// Its output, in mm.
    #[inline]
    pub(crate) fn place(&self) -> f64 {
        if self.repeats == self.taps {
            self.last
        } else {
            (self.base + self.sum * self.per_tap).lesser(self.last)
        }
    }
}
