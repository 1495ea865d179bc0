//! Spends the tolerance on smoothness, where the curve's third derivative would hold the speed down.
//!
//! The fit passes close to the path's points, noise and all. Fairing adds a correction to a window of its
//! spans: a spline on the same knots that vanishes at the window's ends, so the sum is still C2. The
//! search for it proves nothing. A correction is kept only if it passes the same proof as the fit.

use core::ops::Range;

use gcode_ir::Real;

use super::knots::Knot;
use super::smoothest::{Correction, Search, WINDOW};
use super::{Span, deviation, spline};
use crate::machine::Machine;
use crate::memory::Memory;
use crate::path::Path;
use crate::ring::{Id, Ring};
use crate::vector::{Vector, vector};

/// A span is worth fairing if it takes this share of an axis's jerk at the programmed speed.
const ROUGH: f64 = 0.5;
/// How much of the correction is tried, in turn.
const SHARES: [f64; 3] = [1.0, 0.75, 0.5];

/// Fairs the spans from `first` on, which are of one run. Returns the first that may be faired again.
pub(crate) fn fair<R: Real, const N: usize, M: Memory>(
    spans: &mut Ring<Span<R, N>, M>,
    first: Id,
    starts_run: bool,
    path: &Path<R, N, M>,
    machine: &Machine<R, N>,
) -> Id {
    let mut ids = first..spans.ids().end;
    if spans.from(first).any(|span| is_rough(span, path, machine)) {
        ids.end = first + Search::<R, N>::spans_that_fit(spans.from(first), path).max(1) as Id;
        // At an end of the run only the point is fixed. Elsewhere so are the slope and the bend.
        let fixed =
            [starts_run, spans[ids.end - 1].joint.ends_run()].map(|is_end| if is_end { 1 } else { 3 });
        let free = fixed[0]..(ids.end - first) as usize + 3 - fixed[1];
        if !free.is_empty() {
            apply(&search(spans, &ids, free, path, machine), spans, &ids, path, machine);
        }
    }
    // The far half was held to the unfaired curve, so it gets another turn.
    if spans[ids.end - 1].joint.ends_run() { ids.end } else { first + ((ids.end - first) / 2).max(1) }
}

/// In a frame of its own, since its samples are most of a poll's stack.
#[inline(never)]
fn search<R: Real, const N: usize, M: Memory>(
    spans: &Ring<Span<R, N>, M>,
    ids: &Range<Id>,
    free: Range<usize>,
    path: &Path<R, N, M>,
    machine: &Machine<R, N>,
) -> Correction<R, N> {
    let mut search = Search::new();
    for id in ids.clone() {
        search.add(&spans[id], lengths(spans, ids, id), path, machine);
    }
    search.run(free)
}

fn is_rough<R: Real, const N: usize, M: Memory>(
    span: &Span<R, N>,
    path: &Path<R, N, M>,
    machine: &Machine<R, N>,
) -> bool {
    let jerk = span.cubic().third() * path.pieces[span.piece].programmed_speed(&machine.velocity).powi(3);
    (0..N).any(|i| jerk[i].abs() > R::of(ROUGH) * machine.jerk[i])
}

/// The lengths that shape span `id` of a spline that is clamped to the spans `ids`.
fn lengths<R: Real, const N: usize, M: Memory>(
    spans: &Ring<Span<R, N>, M>,
    ids: &Range<Id>,
    id: Id,
) -> [f64; 5] {
    let length = |id| if ids.contains(&id) { spans[id].end - spans[id].start } else { 0.0 };
    [0, 1, 2, 3, 4].map(|i| length((id + i).wrapping_sub(2)))
}

/// Adds as much of `correction` as can be proved safe, which may be none.
#[inline(never)]
fn apply<R: Real, const N: usize, M: Memory>(
    correction: &Correction<R, N>,
    spans: &mut Ring<Span<R, N>, M>,
    ids: &Range<Id>,
    path: &Path<R, N, M>,
    machine: &Machine<R, N>,
) {
    let mut faired = heapless::Vec::<_, WINDOW>::new();
    'shares: for share in SHARES {
        faired.clear();
        for (first, id) in ids.clone().enumerate() {
            // In `f64`, so that the spans still join.
            let control =
                core::array::from_fn(|i| vector(|axis| correction.unknown(first + i)[axis].wide() * share));
            let span = spans[id].plus(&spline::bezier(control, lengths(spans, ids, id)));
            let Some(slack) = slack(&span, &spans[id], path, machine) else { continue 'shares };
            let _ = faired.push(Span { slack, ..span });
        }
        for (id, span) in ids.clone().zip(&faired) {
            spans[id] = *span;
        }
        return;
    }
}

/// The tolerance that `span` leaves unused, or `None` if it may break that or leave the travel.
fn slack<R: Real, const N: usize, M: Memory>(
    span: &Span<R, N>,
    before: &Span<R, N>,
    path: &Path<R, N, M>,
    machine: &Machine<R, N>,
) -> Option<R> {
    // An axis that the correction leaves alone may stand outside its travel.
    let is_inside = |axis: usize| {
        let ([low, high], hull) = (machine.travel[axis], span.hull(axis));
        hull.iter().all(|point| (low..=high).contains(point)) || hull == before.hull(axis)
    };
    let start = Knot { place: span.start, piece: span.piece, point: span.origin };
    deviation::slack(&span.cubic(), &Vector::zeros(), &start, span.end, path)
        .filter(|_| (0..N).all(is_inside))
}
