//! One straight move as a function of the spindle's angle, and its ends rounded by a kernel.

use gcode_ir::Real;

use crate::memory::Memory;
use crate::order::Order;
use crate::path::{Pace, Path};
use crate::ring::Id;

/// Two boxes, one after the other, whose widths are in turns. Averaging over them makes a sudden change of
/// slope `d` into a bend of `d / long` and a change of bend of `d / (long short)`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Kernel {
    pub(super) long: f64,
    pub(super) short: f64,
}

impl Kernel {
    /// How far it reaches to either side, in turns.
    pub(super) fn half(&self) -> f64 {
        (self.long + self.short) / 2.0
    }

    /// What averaging adds at `past` turns after a place where the slope and the bend change by these.
    fn rounding(&self, past: f64, slope: f64, bend: f64) -> f64 {
        let inside = self.half() - past.abs();
        let term = |width: f64| {
            let x = (inside - width).greater(0.0);
            x * x * x * (slope / 6.0 + if past > 0.0 { -bend } else { bend } * x / 24.0)
        };
        (term(0.0) - term(self.short) - term(self.long)) / (self.long * self.short)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Link<const N: usize> {
    /// Where it starts, and how long it is, in turns.
    pub(super) start: f64,
    pub(super) turns: f64,
    /// In mm.
    pub(super) travel: [f64; N],
    /// The share by which its lead ends above its mean, and starts below it.
    pub(super) swell: f64,
}

impl<const N: usize> Link<N> {
    /// The thread piece `id`, with angles counted from the place `zero`.
    pub(super) fn of<R: Real, M: Memory>(path: &Path<R, N, M>, id: Id, zero: f64) -> Self {
        let (piece, to) = (&path.pieces[id], path.end_point(id));
        Self {
            start: piece.start - zero,
            turns: piece.end - piece.start,
            travel: core::array::from_fn(|i| to[i] - piece.origin[i]),
            swell: if let Pace::Thread(groove) = piece.pace { groove.swell.wide() } else { 0.0 },
        }
    }

    pub(super) fn end(&self) -> f64 {
        self.start + self.turns
    }

    /// The mm that axis `i` moves in a turn, at the start and at the end.
    pub(super) fn slopes(&self, i: usize) -> [f64; 2] {
        [-self.swell, self.swell].map(|swell| self.travel[i] * (1.0 + swell) / self.turns)
    }

    /// Whether its travel is anything but even between two angles, once averaged.
    pub(super) fn bends_within(&self, [low, high]: [f64; 2], kernel: &Kernel) -> bool {
        let (low, high) = (low - kernel.half(), high + kernel.half());
        self.start < high && low < self.end() && (self.swell != 0.0 || low < self.start || self.end() < high)
    }

    /// Adds to `point` what it has travelled at `angle`, averaged over `kernel`.
    pub(super) fn add_to(&self, point: &mut [f64; N], angle: f64, kernel: &Kernel) {
        let (past_start, bend) = (angle - self.start, 2.0 * self.swell / (self.turns * self.turns));
        let past_end = past_start - self.turns;
        let done = (past_start / self.turns).clamp(0.0, 1.0);
        let spread = (kernel.long * kernel.long + kernel.short * kernel.short) / 24.0;
        let share = done * (1.0 + self.swell * (done - 1.0))
            + if past_start > 0.0 && past_end <= 0.0 { bend * spread } else { 0.0 }
            + kernel.rounding(past_start, (1.0 - self.swell) / self.turns, bend)
            - kernel.rounding(past_end, (1.0 + self.swell) / self.turns, bend);
        point.iter_mut().zip(self.travel).for_each(|(position, travel)| *position += share * travel);
    }
}
