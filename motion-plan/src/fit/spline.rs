//! From the control points of a cubic B-spline to the Bézier points of one span.

use gcode_ir::Real;

use crate::vector::{Vector, mix};

/// `lengths` are those of the two spans before it, its own, and the two after. Past an end they are zero.
#[inline]
pub(super) fn bezier<R: Real, const N: usize>(
    control: [Vector<R, N>; 4],
    lengths: [R; 5],
) -> [Vector<R, N>; 4] {
    let ([q0, q1, q2, q3], [a2, a1, h, b1, b2]) = (control, lengths);
    let second = mix(&q1, &q2, a1 / (a1 + h + b1));
    let third = mix(&q1, &q2, (a1 + h) / (a1 + h + b1));
    let before = mix(&q0, &q1, (a2 + a1) / (a2 + a1 + h));
    let after = mix(&q2, &q3, h / (h + b1 + b2));
    [mix(&before, &second, a1 / (a1 + h)), second, third, mix(&third, &after, h / (h + b1))]
}
