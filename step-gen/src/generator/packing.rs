//! Packs pulse times into a run: pulse `k` comes at `k interval + k (k - 1) add / 2` after the first.
//!
//! A candidate passes through the first, the middle and the last time. Its error is found at each knot.
//! Between two knots that are `n` pulses apart the error is a parabola, which leaves its chord by at most
//! `|bend - add| n² / 8`. So every pulse is checked without being visited. Two pulses always fit, so a
//! bisection on the count ends well.

use gcode_ir::Real;

use super::cubic::{real, rounded};
use super::pending::Pending;

/// In ticks. A pulse interrupt can then compare times in 32 bits.
pub(crate) const LONGEST_RUN: u32 = 1 << 29;
/// Keeps the products of a fit within 64 bits.
const MOST_GAPS: u32 = (1 << 16) - 1;

/// The shape of a run.
#[derive(Clone, Copy, Default)]
pub(super) struct Packed {
    pub(super) interval: u32,
    pub(super) add: i32,
    /// One less than its pulses.
    pub(super) gaps: u32,
    /// The ticks from its first pulse to its last.
    pub(super) span: u32,
}

/// What a run must keep to, in ticks.
pub(super) struct Rules {
    /// How far a pulse may be from its true time.
    pub(super) tolerance: u32,
    /// The shortest interval.
    pub(super) period: u32,
    /// How long the first pulse has had to wait.
    pub(super) delay: u32,
}

/// A long run over the start of `pending`, which is not empty.
pub(super) fn pack<R: Real>(pending: &Pending<R>, rules: &Rules) -> Packed {
    let mut best = Packed::default();
    let mut gaps = pending.len().saturating_sub(1).min(MOST_GAPS);
    let mut too_many = gaps + 1;
    // The last eighth is not worth another pass.
    while gaps > 1 && too_many - best.gaps > (best.gaps / 8).max(1) {
        match fit(pending, gaps, rules) {
            Some(packed) => best = packed,
            None => too_many = gaps,
        }
        gaps = (best.gaps + too_many).div_ceil(2).min(too_many - 1);
    }
    if best.gaps > 0 || pending.len() < 2 {
        return best;
    }
    let interval = pending.ticks_to(1).saturating_sub(rules.delay).max(rules.period);
    if interval <= LONGEST_RUN { Packed { interval, add: 0, gaps: 1, span: interval } } else { best }
}

/// A run of two or more `gaps`.
fn fit<R: Real>(pending: &Pending<R>, gaps: u32, rules: &Rules) -> Option<Packed> {
    let (half, true_span) = (gaps / 2, pending.ticks_to(gaps));
    let span = true_span.checked_sub(rules.delay).filter(|&span| span <= LONGEST_RUN)?;
    let mean = |ticks: u32, gaps: u32| real::<R>(ticks) / real(gaps);
    let growth = mean(span, gaps) - mean(pending.ticks_to(half).saturating_sub(rules.delay), half);
    let add = rounded((growth + growth) / real(gaps - half));
    let added = |index: u32| i64::from(add) * i64::from((index * index.wrapping_sub(1) / 2) as i32);
    // Rounded down, so the last pulse is not late and need not hold up the next run.
    let interval = u32::try_from(i64::from(span) - added(gaps)).ok()? / gaps;
    let shrinkage = u32::try_from(-i64::from(add.min(0)) * i64::from(gaps - 1)).ok()?;
    let interval = interval.max(shrinkage.checked_add(rules.period)?);
    let ticks_to = |index: u32| (u64::from(index) * u64::from(interval)) as i64 + added(index);

    // A pulse also stays well inside its own step, so the count never strays by a whole one.
    let tolerance = rules.tolerance.min((interval - shrinkage).saturating_mul(2) / 5);
    let (mut last_index, mut last_error) = (0, rules.delay);
    for knot in pending.later_knots() {
        let (index, true_tick) = if knot.index < gaps { (knot.index, knot.tick) } else { (gaps, true_span) };
        let error = (ticks_to(index) + i64::from(rules.delay) - i64::from(true_tick)).unsigned_abs();
        let error = u32::try_from(error).ok().filter(|&error| error <= tolerance)?;
        if index - last_index > 1 {
            let (pulses, spare) =
                (real::<R>(index - last_index), tolerance.checked_sub(error.max(last_error))?);
            if (knot.bend - R::of(add.into())).abs() * pulses * pulses > real::<R>(spare) * R::of(8.0) {
                return None;
            }
        }
        if index == gaps {
            break;
        }
        (last_index, last_error) = (index, error);
    }
    let span = u32::try_from(ticks_to(gaps)).ok().filter(|&span| span <= LONGEST_RUN)?;
    Some(Packed { interval, add, gaps, span })
}
