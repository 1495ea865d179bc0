//! Chooses the filter's time for a run. Any time is safe, so these are estimates.
//!
//! A filter of `T` adds `T` to each change of speed and allows an acceleration of `J T`, so a run that is
//! too slow or too short to reach `A` does better with less than `A / J`. For a lone straight move this
//! gives the jerk time of the time-optimal S-curve. A run whose curves hold it back makes many small
//! changes of speed, and does better with less again.

use gcode_ir::Real;

use super::{MOST_TAPS, Overrides};
use crate::machine::Machine;
use crate::memory::Memory;
use crate::order::Order;
use crate::path::{Pace, Path, Piece};
use crate::ring::Id;
use crate::vector::{Vector, least};

/// The share of its time by which a run's filter is cut is the share that the run spends held back by its
/// curves, up to this.
const MOST_CUT: f64 = 0.5;
/// A real curve is uneven, and allows about this share of the jerk that a circle would.
const UNEVENNESS: f64 = 0.5;
/// A kink that turns a piece aside by less than this share of the tolerance is rounding, and is fitted away.
const ROUNDING: f64 = 0.15;

/// The filter's length in ticks, for the run that starts with piece `first`.
pub(crate) fn choose_taps<R: Real, const N: usize, M: Memory>(
    path: &Path<R, N, M>,
    first: Id,
    overrides: &Overrides<R>,
    machine: &Machine<R, N>,
) -> usize {
    let (mut length, mut speed_sum, mut usage) = (R::zero(), R::zero(), Vector::<R, N>::zeros());
    let (mut seconds, mut held_back, mut ends) = (R::zero(), R::zero(), false);
    for piece in path.pieces.from(first) {
        let wanted = match piece.pace {
            Pace::Feed(feed) => overrides.widest_feed(feed).lesser(piece.top_speed(&machine.velocity)),
            _ => piece.programmed_speed(&machine.velocity),
        };
        let speed = speed_in_curve(piece, wanted, machine);
        let crossing = piece.length() / speed;
        seconds += crossing;
        held_back += if speed < wanted { crossing } else { R::zero() };
        length += piece.length();
        speed_sum += speed * piece.length();
        usage = usage.zip_map(&piece.usage(), R::greater);
        ends = piece.joint.ends_run();
        if ends {
            break;
        }
    }
    let acceleration = least::<R, N>(|i| machine.acceleration[i] / usage[i]);
    let jerk = least::<R, N>(|i| machine.jerk[i] / usage[i]);
    let mut time = (acceleration / jerk).lesser((speed_sum / length / jerk).sqrt());
    // With room to spare, no more of the path is coming for now.
    if ends || path.has_room() {
        time = time.lesser((length / (jerk + jerk)).cbrt());
    }
    time *= R::one() - (held_back / seconds).lesser(R::of(MOST_CUT));
    (time / machine.tick).round().to_usize().unwrap_or(MOST_TAPS).clamp(2, MOST_TAPS)
}

/// What the jerk limit leaves of `wanted` mm/s on a piece, taken as an arc or as the chord of one.
fn speed_in_curve<R: Real, const N: usize>(piece: &Piece<R, N>, wanted: R, machine: &Machine<R, N>) -> R {
    let kink = (piece.kink - R::of(ROUNDING) * piece.tolerance / piece.length()).greater(R::zero());
    let by_kink = if piece.joint.ends_run() { R::zero() } else { kink / piece.length() };
    let (curvature, usage) = (piece.bend.map_or(by_kink, |bend| bend.rate.abs()), piece.usage());
    let cubed = R::of(UNEVENNESS) * least::<R, N>(|i| machine.jerk[i] / usage[i]) / (curvature * curvature);
    if cubed < wanted.powi(3) { cubed.cbrt() } else { wanted }
}
