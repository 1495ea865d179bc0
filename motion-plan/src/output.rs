//! Turns the position at each tick into slices of a smooth trajectory.
//!
//! The trajectory is the uniform cubic B-spline of those positions. Its velocity, acceleration and jerk
//! are weighted means of their finite differences, so it keeps every limit that they keep.

use core::mem::replace;

use gcode_ir::{Real, Slice, Source};

pub(crate) struct Smoother<const N: usize> {
    /// The last two positions, oldest first. The trajectory has come as far as the first.
    points: [[f64; N]; 2],
    /// The last first and second differences of the positions.
    step: [f64; N],
    bend: [f64; N],
    /// The last three positions as lengths along the path, in mm.
    places: [f64; 3],
}

impl<const N: usize> Smoother<N> {
    pub(crate) fn at_rest(point: [f64; N], place: f64) -> Self {
        Self { points: [point; 2], step: [0.0; N], bend: [0.0; N], places: [place; 3] }
    }

    pub(crate) fn is_at_rest(&self) -> bool {
        self.places[0] == self.places[2] && self.step.iter().chain(&self.bend).all(|&change| change == 0.0)
    }

    /// How far along the path the slices have come, in mm.
    pub(crate) fn place(&self) -> f64 {
        self.places[1]
    }

    /// How far along the path the next slice will come, in mm.
    pub(crate) fn next_place(&self) -> f64 {
        self.places[2]
    }

    /// The last position given, and its place.
    pub(crate) fn newest(&self) -> ([f64; N], f64) {
        (self.points[1], self.places[2])
    }

    /// Where the last slice ends.
    pub(crate) fn position(&self) -> [f64; N] {
        core::array::from_fn(|i| self.points[0][i] + self.bend[i] * (1.0 / 6.0))
    }

    #[inline]
    pub(crate) fn push<R: Real>(
        &mut self,
        point: [f64; N],
        place: f64,
        nanos: u32,
        source: Source,
    ) -> Slice<R, N> {
        let start = self.position();
        let terms = core::array::from_fn(|i| {
            let step = point[i] - self.points[1][i];
            let bend = step - self.step[i];
            let (last_step, last_bend) = (replace(&mut self.step[i], step), replace(&mut self.bend[i], bend));
            let half_bend = R::of(last_bend) * R::of(0.5);
            [R::of(last_step) - half_bend, half_bend, R::of(bend - last_bend) / R::of(6.0)]
        });
        (self.points, self.places) = ([self.points[1], point], [self.places[1], self.places[2], place]);
        Slice::new(start, terms, nanos, source)
    }
}
