//! Shares each axis's limits between the cam's bends and the follower.
//!
//! With `D1`, `D2` and `D3` bounds on the cam's derivatives, and `v`, `a` and `j` the follower's reach,
//!
//! ```text
//!   D1 v ≤ V        D2 v² + D1 a ≤ A        D3 v³ + 3 D2 v a + D1 j ≤ J
//! ```

use super::follower::Reach;
use super::link::{Kernel, Link};
use crate::order::Order;

/// The most of the jerk that goes to the first and to the second term. The follower has the rest.
const TWIST_SHARE: f64 = 0.4;
const CROSS_SHARE: f64 = 0.3;

/// Bounds on an axis's first three derivatives with respect to the angle, in mm and turns.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Load {
    pub(super) slope: f64,
    pub(super) bend: f64,
    pub(super) twist: f64,
}

impl Load {
    pub(super) fn plus(&self, other: &Self) -> Self {
        Self {
            slope: self.slope + other.slope,
            bend: self.bend + other.bend,
            twist: self.twist + other.twist,
        }
    }

    /// The follower's jerk that an axis with this limit has left at such a speed and acceleration.
    pub(super) fn spare_jerk(&self, jerk: f64, speed: f64, acceleration: f64) -> f64 {
        (jerk - speed * (self.twist * speed * speed + 3.0 * self.bend * acceleration)) / self.slope
    }
}

/// The bend and the twist that an axis can give to a kernel.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    bend: f64,
    twist: f64,
}

impl Allowance {
    /// For an axis with these limits, whose steepest slope is `slope`.
    pub(super) fn new(acceleration: f64, jerk: f64, slope: f64, reach: &Reach) -> Self {
        let by_acceleration = (acceleration - slope * reach.acceleration) / (reach.speed * reach.speed);
        let by_jerk = CROSS_SHARE * jerk / (3.0 * reach.speed * reach.acceleration);
        Self {
            bend: by_acceleration.lesser(by_jerk),
            twist: TWIST_SHARE * jerk / (reach.speed * reach.speed * reach.speed),
        }
    }

    pub(super) fn halved(&self) -> Self {
        Self { bend: self.bend / 2.0, twist: self.twist / 2.0 }
    }

    pub(super) fn less(&self, load: &Load) -> Self {
        Self { bend: self.bend - load.bend, twist: self.twist - load.twist }
    }
}

/// Some links in a row. They are made on demand, since a pass may be as long as the look-ahead.
#[derive(Clone, Copy)]
pub(super) struct Chain<'a, const N: usize> {
    pub(super) count: usize,
    pub(super) link: &'a dyn Fn(usize) -> Link<N>,
}

impl<const N: usize> Chain<'_, N> {
    /// The least and the greatest slope of axis `i`, counting the rest before and after the links.
    fn slope_range(&self, i: usize) -> [f64; 2] {
        let (mut low, mut high) = (0.0_f64, 0.0_f64);
        for index in 0..self.count {
            for slope in (self.link)(index).slopes(i) {
                (low, high) = (low.lesser(slope), high.greater(slope));
            }
        }
        [low, high]
    }

    pub(super) fn steepest(&self, i: usize) -> f64 {
        let [low, high] = self.slope_range(i);
        high.greater(-low)
    }

    /// Where link `index` starts, or the last one ends, and by how much the slope of axis `i` jumps there.
    fn corner(&self, index: usize, i: usize) -> [f64; 2] {
        let (mut place, mut jump) = (0.0, 0.0);
        if index > 0 {
            let before = (self.link)(index - 1);
            (place, jump) = (before.end(), -before.slopes(i)[1]);
        }
        if index < self.count {
            let after = (self.link)(index);
            (place, jump) = (after.start, jump + after.slopes(i)[0]);
        }
        [place, jump.abs()]
    }

    /// The most that the slope of axis `i` goes up and down within `width` turns, or a bound on it.
    fn swing(&self, i: usize, width: f64) -> f64 {
        let (mut oldest, mut sum, mut most, mut growth) = (0, 0.0, 0.0_f64, 0.0_f64);
        for index in 0..=self.count {
            let [place, jump] = self.corner(index, i);
            while oldest < index
                && let [old_place, old_jump] = self.corner(oldest, i)
                && old_place < place - width
            {
                (oldest, sum) = (oldest + 1, sum - old_jump);
            }
            sum += jump;
            most = most.greater(sum);
            if index < self.count {
                let link = (self.link)(index);
                let [first, last] = link.slopes(i);
                growth = growth.greater((last - first).abs() / link.turns);
            }
        }
        most + growth * width
    }
}

/// A kernel no narrower than `least` that keeps `links` within the allowances, and their loads under it.
pub(super) fn kernel_for<const N: usize>(
    links: Chain<N>,
    allowances: &[Allowance; N],
    least: Kernel,
) -> (Kernel, [Load; N]) {
    let ranges: [f64; N] = core::array::from_fn(|i| {
        let [low, high] = links.slope_range(i);
        high - low
    });
    let fitted = |swings: &[f64; N]| {
        let (mut area, mut long) = (0.0_f64, least.long);
        for (i, allowance) in allowances.iter().enumerate() {
            (area, long) =
                (area.greater(swings[i] / allowance.twist), long.greater(ranges[i] / allowance.bend));
        }
        let long = long.greater(libm::sqrt(area));
        Kernel { long, short: (area / long).greater(least.short) }
    };
    // Twice the range bounds the swing under any kernel. A narrower kernel than that one sees fewer corners.
    let mut swings = ranges.map(|range| 2.0 * range);
    let width = 2.0 * fitted(&swings).half();
    swings.iter_mut().enumerate().for_each(|(i, swing)| *swing = links.swing(i, width).lesser(*swing));
    let kernel = fitted(&swings);
    let load = |i: usize| Load {
        slope: links.steepest(i),
        bend: ranges[i] / kernel.long,
        twist: swings[i] / (kernel.long * kernel.short),
    };
    (kernel, core::array::from_fn(load))
}
