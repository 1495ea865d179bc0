//! Shares each axis's limits between the cam's bends and the follower.
//!
//! With `D1`, `D2` and `D3` bounds on the cam's derivatives, and `v`, `a` and `j` the follower's reach,
//!
//! ```text
//!   D1 v ≤ V        D2 v² + D1 a ≤ A        D3 v³ + 3 D2 v a + D1 j ≤ J
//! ```

use super::follower::Reach;
use super::link::{Kernel, Link};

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
            bend: by_acceleration.min(by_jerk),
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

/// The least and the greatest slope of axis `i`, counting the rest before and after the links.
fn slope_range<const N: usize>(links: impl Iterator<Item = Link<N>>, i: usize) -> [f64; 2] {
    links
        .flat_map(|link| link.slopes(i))
        .fold([0.0; 2], |[low, high], slope| [low.min(slope), high.max(slope)])
}

pub(super) fn steepest<const N: usize>(links: impl Iterator<Item = Link<N>> + Clone) -> [f64; N] {
    core::array::from_fn(|i| slope_range(links.clone(), i)).map(|[low, high]| high.max(-low))
}

/// The most that the slope of axis `i` goes up and down within `width` turns, or a bound on it.
fn swing<const N: usize>(links: impl Iterator<Item = Link<N>> + Clone, i: usize, width: f64) -> f64 {
    let (mut before, mut growth) = (0.0, 0.0_f64);
    let rest = links.clone().last().map(|last| Link { start: last.end(), travel: [0.0; N], ..last });
    let mut corners = links.chain(rest);
    let mut change_at = |link: &Link<N>, before: &mut f64| {
        let [first, last] = link.slopes(i);
        growth = growth.max((last - first).abs() / link.turns);
        (first - core::mem::replace(before, last)).abs()
    };
    let (mut leaving, mut before_leaving) = (corners.clone().peekable(), 0.0);
    let (mut sum, mut most) = (0.0, 0.0_f64);
    for link in &mut corners {
        while let Some(old) = leaving.next_if(|old| old.start < link.start - width) {
            sum -= change_at(&old, &mut before_leaving);
        }
        sum += change_at(&link, &mut before);
        most = most.max(sum);
    }
    most + growth * width
}

/// A kernel no narrower than `least` that keeps `links` within the allowances, and their loads under it.
pub(super) fn kernel_for<const N: usize>(
    links: impl Iterator<Item = Link<N>> + Clone,
    allowances: &[Allowance; N],
    least: Kernel,
) -> (Kernel, [Load; N]) {
    let slopes: [_; N] = core::array::from_fn(|i| slope_range(links.clone(), i));
    let ranges = slopes.map(|[low, high]| high - low);
    let fitted = |swings: &[f64; N]| {
        let area = (0..N).map(|i| swings[i] / allowances[i].twist).fold(0.0, f64::max);
        let long = (0..N).map(|i| ranges[i] / allowances[i].bend).fold(libm::sqrt(area), f64::max);
        let long = long.max(least.long);
        Kernel { long, short: (area / long).max(least.short) }
    };
    // Twice the range bounds the swing under any kernel. A narrower kernel than that one sees fewer corners.
    let width = 2.0 * fitted(&ranges.map(|range| 2.0 * range)).half();
    let swings = core::array::from_fn(|i| swing(links.clone(), i, width).min(2.0 * ranges[i]));
    let kernel = fitted(&swings);
    let load = |i: usize| Load {
        slope: slopes[i][1].max(-slopes[i][0]),
        bend: ranges[i] / kernel.long,
        twist: swings[i] / (kernel.long * kernel.short),
    };
    (kernel, core::array::from_fn(load))
}
