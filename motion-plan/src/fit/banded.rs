//! Weighted least squares in which each equation touches four neighbouring unknowns.

use core::ops::Range;

use gcode_ir::Real;

use crate::vector::Vector;

const BAND: usize = 4;

/// The normal equations for `SIZE` unknown vectors.
pub(super) struct LeastSquares<R: Real, const N: usize, const SIZE: usize> {
    /// Each row of the symmetric matrix, from its diagonal on.
    rows: [[R; BAND]; SIZE],
    right: [Vector<R, N>; SIZE],
}

impl<R: Real, const N: usize, const SIZE: usize> LeastSquares<R, N, SIZE> {
    pub(super) fn new() -> Self {
        Self { rows: [[R::zero(); BAND]; SIZE], right: [Vector::zeros(); SIZE] }
    }

    /// Adds `weight |offset + Σ shares[i] x[first + i]|²` to what is minimised.
    #[inline]
    pub(super) fn add(&mut self, first: usize, shares: &Vector<R, BAND>, offset: &Vector<R, N>, weight: R) {
        for i in 0..BAND {
            let weighted = weight * shares[i];
            (i..BAND).for_each(|j| self.rows[first + i][j - i] += weighted * shares[j]);
            self.right[first + i] -= offset * weighted;
        }
    }

    /// The best unknowns, with those outside `free` held at zero. A singular system gives NaN.
    pub(super) fn solve(mut self, free: Range<usize>) -> [Vector<R, N>; SIZE] {
        let reach = |row: usize| 1..BAND.min(free.end - row);
        for row in free.clone() {
            let (pivot, right) = (self.rows[row], self.right[row]);
            for i in reach(row) {
                let factor = pivot[i] / pivot[0];
                (i..BAND).for_each(|j| self.rows[row + i][j - i] -= factor * pivot[j]);
                self.right[row + i] -= right * factor;
            }
        }
        let mut unknowns = [Vector::zeros(); SIZE];
        for row in free.clone().rev() {
            let rest =
                reach(row).fold(self.right[row], |rest, i| rest - unknowns[row + i] * self.rows[row][i]);
            unknowns[row] = rest / self.rows[row][0];
        }
        unknowns
    }
}
