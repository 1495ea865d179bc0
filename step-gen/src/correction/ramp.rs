//! An S-curve from rest to rest, in four quarters of equal length with the jerks +j, -j, -j and +j.
//!
//! A rise of D in quarters of T peaks at a velocity of D / 2T, an acceleration of D / 2T² and a jerk of
//! D / 2T³.

use num_traits::Float;

use super::Rates;

/// Each quarter of a rise of one, as a cubic in the fraction of that quarter.
const QUARTERS: [[f64; 4]; 4] = [
    [0.0, 0.0, 0.0, 1.0 / 12.0],
    [1.0 / 12.0, 0.25, 0.25, -1.0 / 12.0],
    [0.5, 0.5, 0.0, -1.0 / 12.0],
    [11.0 / 12.0, 0.25, -0.25, 1.0 / 12.0],
];
/// A quarter is rounded up to whole slices, so that none need be cut, unless they are longer than this.
const LONGEST_GRID_NANOS: u32 = 10_000_000;

#[derive(Clone, Copy)]
pub(super) struct Ramp {
    /// In mm. It ends at a correction of zero, so it starts at minus this.
    rise: f64,
    quarter_nanos: u64,
    /// The present quarter, and how much of it is over.
    quarter: usize,
    elapsed_nanos: u64,
}

impl Ramp {
    pub(super) fn new(rise: f64, limits: &Rates, slice_nanos: u32) -> Self {
        let half = rise.abs() as f32 / 2.0;
        let seconds = (half / limits.velocity as f32)
            .max(Float::sqrt(half / limits.acceleration as f32))
            .max(Float::cbrt(half / limits.jerk as f32));
        let grid = if slice_nanos <= LONGEST_GRID_NANOS { slice_nanos.max(1) } else { 1 };
        // The thousandth covers rounding.
        let slices = (seconds * 1.001e9 / grid as f32) as u64;
        let quarter_nanos = slices.saturating_add(1).saturating_mul(grid.into());
        Self { rise, quarter_nanos, quarter: 0, elapsed_nanos: 0 }
    }

    /// How long its jerk stays as it is.
    pub(super) fn steady_nanos(&self) -> u64 {
        self.quarter_nanos - self.elapsed_nanos
    }

    /// Its cubic over the next `nanos`, which are steady, and what is left of it then.
    pub(super) fn advance(mut self, nanos: u32) -> ([f64; 4], Option<Self>) {
        let per_nano = 1.0 / self.quarter_nanos as f64;
        let mut cubic = stretch_of(
            QUARTERS[self.quarter % 4],
            self.elapsed_nanos as f64 * per_nano,
            f64::from(nanos) * per_nano,
        );
        cubic[0] -= 1.0;
        self.elapsed_nanos += u64::from(nanos);
        if self.elapsed_nanos == self.quarter_nanos {
            (self.quarter, self.elapsed_nanos) = (self.quarter + 1, 0);
        }
        (cubic.map(|term| term * self.rise), (self.quarter < 4).then_some(self))
    }
}

/// The part of a cubic that starts at `from` and is `length` long, as a cubic over 0 to 1.
pub(super) fn stretch_of([start, a, b, c]: [f64; 4], from: f64, length: f64) -> [f64; 4] {
    let bend = b + 3.0 * c * from;
    [
        start + from * (a + from * (b + from * c)),
        (a + from * (b + bend)) * length,
        bend * length * length,
        c * length * length * length,
    ]
}
