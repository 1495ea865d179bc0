//! Turns the position at each tick into slices of a smooth trajectory.
//!
//! The trajectory is the uniform cubic B-spline of those positions. Its velocity, acceleration and jerk
//! are weighted means of their finite differences, so it keeps every limit that they keep.

use gcode_ir::{Real, Slice, Source};

pub(crate) struct Smoother<const N: usize> {
    /// The last three positions, oldest first. The trajectory has come as far as the middle one.
    points: [[f64; N]; 3],
    /// The same as lengths along the path, in mm.
    places: [f64; 3],
}

impl<const N: usize> Smoother<N> {
    pub(crate) fn at_rest(point: [f64; N], place: f64) -> Self {
        Self { points: [point; 3], places: [place; 3] }
    }

    pub(crate) fn is_at_rest(&self) -> bool {
        self.places[0] == self.places[2]
            && self.points[0] == self.points[1]
            && self.points[1] == self.points[2]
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
        (self.points[2], self.places[2])
    }

    /// Where the last slice ends.
    pub(crate) fn position(&self) -> [f64; N] {
        let [before, at, after] = &self.points;
        core::array::from_fn(|i| at[i] + ((after[i] - at[i]) - (at[i] - before[i])) / 6.0)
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
        let [first, second, third] = self.points;
        let terms = core::array::from_fn(|i| {
            let steps = [second[i] - first[i], third[i] - second[i], point[i] - third[i]];
            let bends = [steps[1] - steps[0], steps[2] - steps[1]];
            [
                R::of(steps[0] + steps[1]) * R::of(0.5),
                R::of(bends[0]) * R::of(0.5),
                R::of(bends[1] - bends[0]) / R::of(6.0),
            ]
        });
        (self.points, self.places) = ([second, third, point], [self.places[1], self.places[2], place]);
        Slice::new(start, terms, nanos, source)
    }
}
