//! A short cubic in the planner's number type, and bounds on its derivatives.

use gcode_ir::Real;

use crate::order::Order;
use crate::vector::{Vector, dot, vector};

/// A displacement `terms[0] d + terms[1] d² + terms[2] d³`, where `d` is a length in mm.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cubic<R: Real, const N: usize>(pub(crate) [Vector<R, N>; 3]);

impl<R: Real, const N: usize> Cubic<R, N> {
    /// The cubic over `length` mm whose Bézier points are `points`, as a displacement from the first.
    pub(crate) fn from_bezier(points: &[Vector<R, N>; 4], length: R) -> Self {
        let [first, second, third] = [0, 1, 2].map(|i| points[i + 1] - points[i]);
        let (per_mm, three) = (length.recip(), R::of(3.0));
        Self([
            first * (three * per_mm),
            (second - first) * (three * per_mm * per_mm),
            (third - second - (second - first)) * (per_mm * per_mm * per_mm),
        ])
    }

    #[inline]
    pub(crate) fn offset(&self, d: R) -> Vector<R, N> {
        let [a, b, c] = &self.0;
        vector(|i| d * (a[i] + d * (b[i] + d * c[i])))
    }

    #[inline]
    pub(crate) fn slope(&self, d: R) -> Vector<R, N> {
        let [a, b, c] = &self.0;
        vector(|i| a[i] + d * (R::of(2.0) * b[i] + R::of(3.0) * d * c[i]))
    }

    #[inline]
    pub(crate) fn bend(&self, d: R) -> Vector<R, N> {
        let [_, b, c] = &self.0;
        vector(|i| R::of(2.0) * b[i] + R::of(6.0) * d * c[i])
    }

    pub(super) fn third(&self) -> Vector<R, N> {
        self.0[2] * R::of(6.0)
    }

    /// The Bézier points of the slope between two lengths.
    fn slope_hull(&self, from: R, to: R) -> [Vector<R, N>; 3] {
        let first = self.slope(from);
        [first, first + self.bend(from) * ((to - from) * R::of(0.5)), self.slope(to)]
    }

    /// The least and the greatest first, second and third derivative of each axis between two lengths.
    pub(crate) fn ranges(&self, from: R, to: R) -> [[Vector<R, N>; 2]; 3] {
        let [first, middle, last] = self.slope_hull(from, to);
        // A parabola turns between its ends only if its middle Bézier point lies outside them.
        let turning: Vector<R, N> = vector(|i| {
            let (before, after) = (first[i] - middle[i], last[i] - middle[i]);
            if before * after > R::zero() { middle[i] + before * after / (before + after) } else { first[i] }
        });
        let (bends, third) = ([self.bend(from), self.bend(to)], self.third());
        [
            [R::lesser, R::greater].map(|pick| vector(|i| pick(pick(first[i], last[i]), turning[i]))),
            [R::lesser, R::greater].map(|pick| vector(|i| pick(bends[0][i], bends[1][i]))),
            [third, third],
        ]
    }

    /// A bound on the slope's length: the greatest Bézier coefficient of its square.
    pub(crate) fn greatest_slope(&self, from: R, to: R) -> R {
        let [a, b, c] = self.slope_hull(from, to);
        let middle = (dot(&a, &c) + R::of(2.0) * dot(&b, &b)) / R::of(3.0);
        [dot(&a, &a), dot(&a, &b), middle, dot(&b, &c), dot(&c, &c)]
            .into_iter()
            .fold(R::zero(), R::greater)
            .sqrt()
    }
}
