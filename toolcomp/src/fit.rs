//! The largest tool that would fit, for an error's message.

use crate::corner::Corner;
use crate::curve::Curve;

/// Halvings that find a radius of 1 m to a nanometre.
const BISECTIONS: usize = 30;

/// The largest scale from 0 to `most` at which `fits` holds, given that it holds at 0.
pub(crate) fn largest_scale(most: f64, fits: impl Fn(f64) -> bool) -> f64 {
    let (mut good, mut bad) = (0.0, most);
    for _ in 0..BISECTIONS {
        let middle = (good + bad) / 2.0;
        if fits(middle) {
            good = middle;
        } else {
            bad = middle;
        }
    }
    good
}

/// The largest radius, up to that of `offset`, at which the corners on either side of `curve` leave it a path.
pub(crate) fn largest_between(
    before: Option<&Curve>,
    curve: &Curve,
    after: Option<&Curve>,
    offset: f64,
) -> f64 {
    let path = |offset: f64| {
        let pass = |first, second| Corner::new(first, second, offset).pass(offset, false);
        let from = before.map_or(Some(0.0), |before| Some(pass(before, curve)?.start.at))?;
        let to = after.map_or(Some(1.0), |after| Some(pass(curve, after)?.end.at))?;
        Some(to - from)
    };
    let sound = |share: f64| share >= 0.0 && (curve.sweep * (1.0 - share)).abs() < core::f64::consts::PI;
    offset.abs() * largest_scale(1.0, |scale| path(offset * scale).is_some_and(sound))
}
