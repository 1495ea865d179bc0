//! Searches for the correction that makes a window of spans smoothest within the tolerance.
//!
//! It minimises `∫ |p‴|² + Σ w |error|²` over samples of the path. Each round raises the weight `w` of a
//! sample that is too far off and lowers the others, so the weights tend to the Lagrange multipliers of
//! the tolerance.

use core::ops::Range;

use gcode_ir::Real;

use super::banded::LeastSquares;
use super::{Cubic, Span, spline};
use crate::limits::Machine;
use crate::memory::Memory;
use crate::path::{Path, Piece};
use crate::vector::{Vector, between, dot, least, vector};

/// The most spans that are faired at once.
pub(crate) const WINDOW: usize = 12;
const MOST_SAMPLES: usize = 96;
/// The least samples in a span. Every vertex is one too.
const SAMPLES_A_SPAN: f64 = 4.0;
const ROUNDS: usize = 16;
/// The share of the tolerance to aim for. The rest is for what lies between samples, and for too few rounds.
const AIM: f64 = 0.92;
/// The first weight of a sample, against the stiffness of its span. It gives a close fit.
const FIRST_WEIGHT: f64 = 30.0;
/// What it costs to use all the tolerance, against using all the jerk at the programmed speed.
const COST_OF_ERROR: f64 = 0.3;
/// The least and the most that a round multiplies a weight by.
const WEIGHT_STEPS: [f64; 2] = [0.5, 4.0];

/// The control points of a spline over the window.
pub(super) type Correction<R, const N: usize> = [Vector<R, N>; WINDOW + 3];

/// A quantity on one span that is to be kept small.
struct Term<R: Real, const N: usize> {
    span: u8,
    /// Its value with no correction, and the share of each of the span's control points in its change.
    value: Vector<R, N>,
    shares: Vector<R, 4>,
    weight: R,
}

/// A point of the path that the curve must stay near.
struct Sample<R: Real, const N: usize> {
    error: Term<R, N>,
    /// In mm.
    aim: R,
    /// Keeps the curve on the path where leaving it would gain nothing.
    least_weight: R,
}

pub(super) struct Search<R: Real, const N: usize> {
    /// Each span's third derivative.
    thirds: heapless::Vec<Term<R, N>, WINDOW>,
    samples: heapless::Vec<Sample<R, N>, MOST_SAMPLES>,
}

impl<R: Real, const N: usize> Search<R, N> {
    pub(super) fn new() -> Self {
        Self { thirds: heapless::Vec::new(), samples: heapless::Vec::new() }
    }

    /// How many of `spans` one search has room for.
    pub(super) fn spans_that_fit<'a, M: Memory>(
        spans: impl Iterator<Item = &'a Span<R, N>>,
        path: &Path<R, N, M>,
    ) -> usize {
        let mut samples = 0;
        let fits = |span: &&Span<R, N>| {
            samples += places(span, path).count();
            samples <= MOST_SAMPLES
        };
        spans.take(WINDOW).take_while(fits).count()
    }

    /// Adds the next span. `lengths` are as for [`spline::bezier`].
    pub(super) fn add<M: Memory>(
        &mut self,
        span: &Span<R, N>,
        lengths: [f64; 5],
        path: &Path<R, N, M>,
        machine: &Machine<R, N>,
    ) {
        let (index, cubic, length) = (self.thirds.len() as u8, span.cubic(), span.length());
        let units = [0, 1, 2, 3].map(|unit| vector::<R, 4>(|i| if i == unit { R::one() } else { R::zero() }));
        let points = spline::bezier(units, lengths.map(R::of));
        let basis = Cubic::from_bezier(&points, length);
        // What does not fit is left out, which the proof makes harmless.
        let _ = self.thirds.push(Term {
            span: index,
            value: cubic.third(),
            shares: basis.third(),
            weight: length,
        });

        let moves = |axis: usize| cubic.0.iter().any(|term| !term[axis].is_zero());
        let jerk = least::<R, N>(|i| if moves(i) { machine.jerk[i] } else { R::infinity() });
        let harmless_third = jerk / path.pieces[span.piece].programmed_speed(&machine.velocity).powi(3);
        for (piece, place, step) in places(span, path) {
            let (distance, on_path) = (R::of(place - span.start), piece.at(R::of(place - piece.start))[0]);
            let least_weight = R::of(COST_OF_ERROR * step) * (harmless_third / piece.tolerance).powi(2);
            let error = Term {
                span: index,
                value: cubic.offset(distance) + (between(&piece.origin, &span.origin) - on_path),
                shares: points[0] + basis.offset(distance),
                weight: (R::of(FIRST_WEIGHT * step) / length.powi(6)).max(least_weight),
            };
            let _ = self.samples.push(Sample { error, aim: piece.tolerance * R::of(AIM), least_weight });
        }
    }

    /// The correction, in which only the control points in `free` move.
    pub(super) fn run(&mut self, free: Range<usize>) -> Correction<R, N> {
        let mut correction = [Vector::zeros(); WINDOW + 3];
        let [lowest, highest] = WEIGHT_STEPS.map(R::of);
        for _ in 0..ROUNDS {
            let mut system = LeastSquares::new();
            for term in self.thirds.iter().chain(self.samples.iter().map(|sample| &sample.error)) {
                system.add(term.span.into(), &term.shares, &term.value, term.weight);
            }
            correction = system.solve(free.clone());
            for Sample { error, aim, least_weight } in &mut self.samples {
                let control = &correction[error.span.into()..];
                let left = (0..4).fold(error.value, |sum, i| sum + control[i] * error.shares[i]);
                let square = dot(&left, &left) / (*aim * *aim);
                // Weights fall more slowly than they rise, or they would swing.
                let step = if square > R::one() { square.min(highest) } else { square.sqrt().max(lowest) };
                error.weight = (error.weight * step).max(*least_weight);
            }
        }
        correction
    }
}

/// Where a span is sampled: a piece, a place on it, and the length that the sample stands for, in mm.
fn places<'a, R: Real, const N: usize, M: Memory>(
    span: &'a Span<R, N>,
    path: &'a Path<R, N, M>,
) -> impl Iterator<Item = (&'a Piece<R, N>, f64, f64)> {
    path.pieces.from(span.piece).take_while(|piece| piece.start < span.end).flat_map(move |piece| {
        let (from, to) = (piece.start.max(span.start), piece.end.min(span.end));
        let count = libm::ceil(SAMPLES_A_SPAN * (to - from) / (span.end - span.start));
        let step = (to - from) / count;
        (0..count as u32).map(move |i| (piece, from + step * f64::from(i), step))
    })
}
