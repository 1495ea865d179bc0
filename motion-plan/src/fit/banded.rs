//! Weighted least squares in which each equation touches four neighbouring unknowns.

use core::ops::Range;

use gcode_ir::Real;

const BAND: usize = 4;

/// `value + Σ shares[i] x[first + i]`, for some `first`, whose square times `weight` is to be kept small.
pub(super) struct Term<R, const N: usize> {
    pub(super) value: [R; N],
    pub(super) shares: [R; BAND],
    pub(super) weight: R,
}

#[derive(Clone, Copy)]
struct Row<R, const N: usize> {
    /// The symmetric matrix, from its diagonal on.
    band: [R; BAND],
    /// The right side, which solving turns into the unknown.
    right: [R; N],
}

/// The normal equations for `SIZE` unknown vectors.
pub(super) struct LeastSquares<R, const N: usize, const SIZE: usize>([Row<R, N>; SIZE]);

// `add` and `square` are most of a poll's work on a rough path. They are written out, since firmware that is
// optimised for size unrolls nothing.
impl<R: Real, const N: usize, const SIZE: usize> LeastSquares<R, N, SIZE> {
    pub(super) fn new() -> Self {
        Self([Row { band: [R::zero(); BAND], right: [R::zero(); N] }; SIZE])
    }

    /// Adds `term`, which starts at the unknown `first`, to what is minimised.
    #[inline]
    pub(super) fn add(&mut self, first: usize, term: &Term<R, N>) {
        let Some([p, q, r, s, ..]) = self.0.get_mut(first..) else { return };
        let ([a, b, c, d], weight) = (term.shares, term.weight);
        let (wa, wb, wc, wd) = (weight * a, weight * b, weight * c, weight * d);
        p.band = [p.band[0] + wa * a, p.band[1] + wa * b, p.band[2] + wa * c, p.band[3] + wa * d];
        q.band = [q.band[0] + wb * b, q.band[1] + wb * c, q.band[2] + wb * d, q.band[3]];
        r.band[0] += wc * c;
        r.band[1] += wc * d;
        s.band[0] += wd * d;
        for axis in 0..N {
            let value = term.value[axis];
            p.right[axis] -= value * wa;
            q.right[axis] -= value * wb;
            r.right[axis] -= value * wc;
            s.right[axis] -= value * wd;
        }
    }

    /// Finds the best unknowns, with those outside `free` held at zero. A singular system gives NaN.
    pub(super) fn solve(&mut self, free: &Range<usize>) {
        let rows = &mut self.0;
        let reach = |row: usize| 1..BAND.min(free.end - row);
        for row in free.clone() {
            let pivot = rows[row];
            for i in reach(row) {
                let (factor, later) = (pivot.band[i] / pivot.band[0], &mut rows[row + i]);
                for j in i..BAND {
                    later.band[j - i] -= factor * pivot.band[j];
                }
                for axis in 0..N {
                    later.right[axis] -= pivot.right[axis] * factor;
                }
            }
        }
        for row in (0..SIZE).rev() {
            for axis in 0..N {
                let Row { band, right } = &rows[row];
                rows[row].right[axis] = if free.contains(&row) {
                    reach(row).fold(right[axis], |rest, i| rest - rows[row + i].right[axis] * band[i])
                        / band[0]
                } else {
                    R::zero()
                };
            }
        }
    }

    /// Once solved: the square of what is left of `term`, without its weight.
    #[inline]
    pub(super) fn square(&self, first: usize, term: &Term<R, N>) -> R {
        let ([a, b, c, d], mut sum) = (term.shares, R::zero());
        let Some([p, q, r, s, ..]) = self.0.get(first..) else { return sum };
        for axis in 0..N {
            let left = term.value[axis]
                + p.right[axis] * a
                + q.right[axis] * b
                + r.right[axis] * c
                + s.right[axis] * d;
            sum += left * left;
        }
        sum
    }

    /// Once solved: the unknown `index`.
    pub(super) fn unknown(&self, index: usize) -> &[R; N] {
        &self.0[index].right
    }
}
