//! Short displacements in the planner's number type. Absolute positions are `[f64; N]`.

use gcode_ir::Real;
use nalgebra::{ArrayStorage, SVector};

use crate::order::Order;

pub(crate) type Vector<R, const N: usize> = SVector<R, N>;

#[inline]
pub(crate) fn vector<R: Real, const N: usize>(component: impl FnMut(usize) -> R) -> Vector<R, N> {
    Vector::from_data(ArrayStorage([core::array::from_fn(component)]))
}

/// The displacement from `from` to `to`. It is taken in `f64`, so it is as fine far from the origin.
#[inline]
pub(crate) fn between<R: Real, const N: usize>(from: &[f64; N], to: &[f64; N]) -> Vector<R, N> {
    vector(|i| R::of(to[i] - from[i]))
}

#[inline]
pub(crate) fn displaced<R: Real, const N: usize>(point: &[f64; N], by: &Vector<R, N>) -> [f64; N] {
    core::array::from_fn(|i| point[i] + by[i].wide())
}

#[inline]
pub(crate) fn dot<R: Real, const N: usize>(a: &Vector<R, N>, b: &Vector<R, N>) -> R {
    (0..N).fold(R::zero(), |sum, i| sum + a[i] * b[i])
}

#[inline]
pub(crate) fn norm<R: Real, const N: usize>(of: &Vector<R, N>) -> R {
    dot(of, of).sqrt()
}

#[inline]
pub(crate) fn mix<R: Real, const N: usize>(from: &Vector<R, N>, to: &Vector<R, N>, share: R) -> Vector<R, N> {
    vector(|i| from[i] + (to[i] - from[i]) * share)
}

/// The least size of `value` over the axes. An axis that is not used divides by zero, and drops out.
#[inline]
pub(crate) fn least<R: Real, const N: usize>(value: impl Fn(usize) -> R) -> R {
    (0..N).fold(R::infinity(), |least, i| least.lesser(value(i).abs()))
}
