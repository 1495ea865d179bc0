//! Searches for the correction that makes a window of spans smoothest within the tolerance.
//!
//! It minimises `∫ |p‴|² + Σ w |error|²` over samples of the path. Each round raises the weight `w` of a
//! sample that is too far off and lowers the others, so the weights tend to the Lagrange multipliers of
//! the tolerance.

use core::ops::Range;

use gcode_ir::Real;

use super::banded::{LeastSquares, Term};
use super::{Cubic, Span, spline};
use crate::machine::Machine;
use crate::memory::Memory;
use crate::order::Order;
use crate::path::{Path, Piece};
use crate::vector::{between, least, vector};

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
pub(super) type Correction<R, const N: usize> = LeastSquares<R, N, { WINDOW + 3 }>;

/// A point of the path that the curve must stay near.
struct Sample<R: Real, const N: usize> {
    /// In units of the distance that is aimed for.
    error: Term<R, N>,
    /// Keeps the curve on the path where leaving it would gain nothing.
    least_weight: R,
}

pub(super) struct Search<R: Real, const N: usize> {
    /// Each span's third derivative, and where its samples are.
    spans: heapless::Vec<(Term<R, N>, Range<usize>), WINDOW>,
    samples: heapless::Vec<Sample<R, N>, MOST_SAMPLES>,
}

impl<R: Real, const N: usize> Search<R, N> {
    pub(super) fn new() -> Self {
        Self { spans: heapless::Vec::new(), samples: heapless::Vec::new() }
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
        let (first, cubic, length) = (self.samples.len(), span.cubic(), span.length());
        let units = [0, 1, 2, 3].map(|unit| vector::<R, 4>(|i| if i == unit { R::one() } else { R::zero() }));
        let points = spline::bezier(units, lengths.map(R::of));
        let basis = Cubic::from_bezier(&points, length);
        let moves = |axis: usize| cubic.0.iter().any(|term| !term[axis].is_zero());
        let jerk = least::<R, N>(|i| if moves(i) { machine.jerk[i] } else { R::infinity() });
        let harmless_third = jerk / path.pieces[span.piece].programmed_speed(&machine.velocity).powi(3);
        for (piece, place, step) in places(span, path) {
            let (distance, on_path) = (R::of(place - span.start), piece.at(R::of(place - piece.start))[0]);
            let step = R::of(step);
            let aim = piece.tolerance * R::of(AIM);
            let least_weight = R::of(COST_OF_ERROR * AIM * AIM) * step * harmless_third * harmless_third;
            let error = Term {
                value: ((cubic.offset(distance) + (between(&piece.origin, &span.origin) - on_path))
                    * aim.recip())
                .into(),
                shares: ((points[0] + basis.offset(distance)) * aim.recip()).into(),
                weight: (R::of(FIRST_WEIGHT) * step * aim * aim / length.powi(6)).greater(least_weight),
            };
            // What does not fit is left out, which the proof makes harmless.
            let _ = self.samples.push(Sample { error, least_weight });
        }
        let third = Term { value: cubic.third().into(), shares: basis.third().into(), weight: length };
        let _ = self.spans.push((third, first..self.samples.len()));
    }

    /// The correction, in which only the control points in `free` move.
    pub(super) fn run(&mut self, free: Range<usize>) -> Correction<R, N> {
        let [lowest, highest] = WEIGHT_STEPS.map(R::of);
        let mut round = 0;
        loop {
            let mut system = LeastSquares::new();
            for (span, (third, samples)) in self.spans.iter().enumerate() {
                system.add(span, third);
                for sample in &self.samples[samples.clone()] {
                    system.add(span, &sample.error);
                }
            }
            system.solve(&free);
            round += 1;
            if round == ROUNDS {
                return system;
            }
            for (span, (_, samples)) in self.spans.iter().enumerate() {
                for Sample { error, least_weight } in &mut self.samples[samples.clone()] {
                    // Weights fall more slowly than they rise, or they would swing.
                    let step = match system.square(span, error) {
                        square if square > R::one() => square.lesser(highest),
                        square if square > lowest * lowest => square.sqrt(),
                        _ => lowest,
                    };
                    error.weight = (error.weight * step).greater(*least_weight);
                }
            }
        }
    }
}

/// Where a span is sampled: a piece, a place on it, and the length that the sample stands for, in mm.
fn places<'a, R: Real, const N: usize, M: Memory>(
    span: &'a Span<R, N>,
    path: &'a Path<R, N, M>,
) -> impl Iterator<Item = (&'a Piece<R, N>, f64, f64)> {
    path.pieces.from(span.piece).take_while(|piece| piece.start < span.end).flat_map(move |piece| {
        let (from, to) = (piece.start.greater(span.start), piece.end.lesser(span.end));
        let count = libm::ceil(SAMPLES_A_SPAN * (to - from) / (span.end - span.start));
        let step = (to - from) / count;
        (0..count as u32).map(move |i| (piece, from + step * f64::from(i), step))
    })
}
