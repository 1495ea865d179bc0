//! One cubic of the fitted curve, held exactly enough to move along.

use gcode_ir::Real;

use super::Cubic;
use crate::path::Joint;
use crate::ring::Id;
use crate::vector::{Vector, displaced, vector};

/// The curve `(1 - f) origin + f target + f (1 - f) (bow[0] + f bow[1])`, with `f` from 0 to 1.
///
/// It is held in `f64` whatever `R` is: jerk is a third difference of its points, and the rounding of
/// `f32`, within a span or between two, would show in it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span<R: Real, const N: usize> {
    /// Where it starts along the path, in mm.
    pub(crate) start: f64,
    /// Where it ends along the path, in mm.
    pub(crate) end: f64,
    /// The piece on which it starts.
    pub(super) piece: Id,
    pub(crate) origin: [f64; N],
    pub(crate) target: [f64; N],
    pub(crate) bow: [[f64; N]; 2],
    /// The tolerance that it leaves unused, in mm.
    pub(crate) slack: R,
    pub(crate) joint: Joint,
}

/// The position and its first two derivatives at the end of a span, from which the next one goes on.
#[derive(Clone, Copy)]
pub(super) struct Frontier<const N: usize> {
    pub(super) point: [f64; N],
    pub(super) slope: [f64; N],
    pub(super) bend: [f64; N],
}

impl<const N: usize> Frontier<N> {
    /// The bow of the span that goes on from here for `length` mm, to `target`.
    pub(super) fn bow(&self, target: &[f64; N], length: f64) -> [[f64; N]; 2] {
        let first: [f64; N] = core::array::from_fn(|i| self.slope[i] * length - (target[i] - self.point[i]));
        [first, core::array::from_fn(|i| first[i] + self.bend[i] * length * length / 2.0)]
    }
}

impl<R: Real, const N: usize> Span<R, N> {
    pub(crate) fn blank() -> Self {
        let (origin, bow) = ([0.0; N], [[0.0; N]; 2]);
        Self {
            start: 0.0,
            end: 0.0,
            piece: 0,
            origin,
            target: origin,
            bow,
            slack: R::zero(),
            joint: Joint::Stop,
        }
    }

    pub(crate) fn length(&self) -> R {
        R::of(self.end - self.start)
    }

    fn chord(&self, axis: usize) -> f64 {
        self.target[axis] - self.origin[axis]
    }

    /// The position at `place` mm along the path.
    #[inline]
    pub(crate) fn point(&self, place: f64) -> [f64; N] {
        let fraction = (place - self.start) / (self.end - self.start);
        core::array::from_fn(|i| {
            let bow = fraction * (self.bow[0][i] + fraction * self.bow[1][i]);
            self.target[i] - (1.0 - fraction) * (self.chord(i) - bow)
        })
    }

    /// The same, moved by the cubic whose Bézier points are `points`.
    pub(super) fn plus(mut self, points: &[Vector<f64, N>; 4]) -> Self {
        let [first, second, third] = [0, 1, 2].map(|i| points[i + 1] - points[i]);
        (self.origin, self.target) =
            (displaced(&self.origin, &points[0]), displaced(&self.target, &points[3]));
        self.bow[0] = displaced(&self.bow[0], &((first - second) + (first - third)));
        self.bow[1] = displaced(&self.bow[1], &((second - first) + (second - third)));
        self
    }

    /// The Bézier points of one axis, between which it stays.
    pub(super) fn hull(&self, axis: usize) -> [f64; 4] {
        let (origin, target, [first, second]) =
            (self.origin[axis], self.target[axis], self.bow.map(|bow| bow[axis]));
        [
            origin,
            origin + (self.chord(axis) + first) / 3.0,
            target - (self.chord(axis) - first - second) / 3.0,
            target,
        ]
    }

    /// How it ends.
    pub(super) fn frontier(&self) -> Frontier<N> {
        let (per_mm, [first, second]) = ((self.end - self.start).recip(), &self.bow);
        Frontier {
            point: self.target,
            slope: core::array::from_fn(|i| (self.chord(i) - first[i] - second[i]) * per_mm),
            bend: core::array::from_fn(|i| (-2.0 * first[i] - 4.0 * second[i]) * per_mm * per_mm),
        }
    }

    /// The same curve as a displacement from `origin`.
    pub(crate) fn cubic(&self) -> Cubic<R, N> {
        let per_mm = self.length().recip();
        let [first, second] = self.bow;
        Cubic([
            vector(|i| R::of(self.chord(i) + first[i]) * per_mm),
            vector(|i| R::of(second[i] - first[i]) * (per_mm * per_mm)),
            vector(|i| R::of(-second[i]) * (per_mm * per_mm * per_mm)),
        ])
    }
}
