//! Proves that a cubic stays within tolerance of the pieces that it stands for.
//!
//! The error is taken between points at the same length, so it bounds the distance both ways. Against a
//! line the error is a cubic, which lies in the hull of its Bézier points. An arc adds the remainder of
//! its cubic Hermite interpolant, `|r⁗| h⁴ / 384`.

use gcode_ir::Real;

use super::Cubic;
use super::knots::Knot;
use crate::memory::Memory;
use crate::order::Order;
use crate::path::{Path, Piece};
use crate::vector::{Vector, between, dot};

/// How often an interval is halved to tighten a bound that fails.
const HALVINGS: u32 = 3;

/// The tolerance left unused by `cubic`, which starts at `lift` from the knot `from` and runs to the
/// place `to`. `None` if it may be broken.
pub(super) fn slack<R: Real, const N: usize, M: Memory>(
    cubic: &Cubic<R, N>,
    lift: &Vector<R, N>,
    from: &Knot<N>,
    to: f64,
    path: &Path<R, N, M>,
) -> Option<R> {
    let mut least = R::infinity();
    for piece in path.pieces.from(from.piece).take_while(|piece| piece.start < to) {
        let lead = R::of(from.place - piece.start);
        let gap = Gap { cubic, piece, lead, shift: lift + between(&piece.origin, &from.point) };
        let ends = [(-lead).greater(R::zero()), R::of(piece.end.lesser(to) - from.place)];
        least = least.lesser(piece.tolerance - gap.bound(gap.at(ends[0])?, gap.at(ends[1])?, HALVINGS)?);
    }
    Some(least)
}

/// The cubic less one piece.
struct Gap<'a, R: Real, const N: usize> {
    cubic: &'a Cubic<R, N>,
    piece: &'a Piece<R, N>,
    /// How far the piece starts before the cubic, in mm.
    lead: R,
    /// From the piece's origin to the cubic's.
    shift: Vector<R, N>,
}

#[derive(Clone, Copy)]
struct Sample<R: Real, const N: usize> {
    distance: R,
    error: Vector<R, N>,
    slope: Vector<R, N>,
}

impl<R: Real, const N: usize> Gap<'_, R, N> {
    /// The error at `distance` along the cubic, if it is within tolerance.
    #[inline]
    fn at(&self, distance: R) -> Option<Sample<R, N>> {
        let [offset, tangent] = self.piece.at(distance + self.lead);
        let error = self.cubic.offset(distance) + (self.shift - offset);
        (dot(&error, &error) <= self.piece.tolerance.powi(2)).then(|| Sample {
            distance,
            error,
            slope: self.cubic.slope(distance) - tangent,
        })
    }

    fn bound(&self, from: Sample<R, N>, to: Sample<R, N>, halvings: u32) -> Option<R> {
        let length = to.distance - from.distance;
        let third = length / R::of(3.0);
        let hull = [from.error, from.error + from.slope * third, to.error - to.slope * third, to.error];
        let farthest = hull.iter().fold(R::zero(), |most, point| most.greater(dot(point, point))).sqrt();
        let bound = farthest + self.piece.fourth_derivative() * length.powi(4) / R::of(384.0);
        if bound <= self.piece.tolerance {
            return Some(bound);
        }
        let halvings = halvings.checked_sub(1)?;
        let middle = self.at(from.distance + length * R::of(0.5))?;
        Some(self.bound(from, middle, halvings)?.greater(self.bound(middle, to, halvings)?))
    }
}
