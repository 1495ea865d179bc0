//! Where the spline's knots go: laid ahead at a regular spacing, and split where the fit fails.

use gcode_ir::Real;

use crate::memory::Memory;
use crate::order::Order;
use crate::path::{Path, Piece};
use crate::ring::Id;
use crate::vector::displaced;

const MOST_KNOTS: usize = 24;
/// The most that a span may be longer than its neighbour.
const GRADING: f64 = 3.0;
/// The share of the ring of pieces that one span may cover is one in this many.
const SPANS_IN_RING: usize = 20;

/// A point of the programmed path.
#[derive(Clone, Copy, Debug)]
pub(super) struct Knot<const N: usize> {
    /// Its length along the path, in mm.
    pub(super) place: f64,
    /// The piece that it lies on. At a vertex, the one that starts there, unless the run ends.
    pub(super) piece: Id,
    pub(super) point: [f64; N],
}

impl<const N: usize> Knot<N> {
    pub(super) fn starting<R: Real>(id: Id, piece: &Piece<R, N>) -> Self {
        Self { place: piece.start, piece: id, point: piece.origin }
    }

    /// The knot at `place`, which lies in the ring at or after this one.
    pub(super) fn ahead<R: Real, M: Memory>(&self, place: f64, path: &Path<R, N, M>) -> Self {
        let mut id = self.piece;
        while path.pieces[id].end <= place && path.pieces.get(id + 1).is_some() {
            id += 1;
        }
        let piece = &path.pieces[id];
        let point = if piece.bend.is_some() {
            displaced(&piece.origin, &piece.at(R::of(place - piece.start))[0])
        } else {
            let (fraction, end) = ((place - piece.start) / (piece.end - piece.start), path.end_point(id));
            core::array::from_fn(|i| piece.origin[i] + fraction * (end[i] - piece.origin[i]))
        };
        Self { place, piece: id, point }
    }
}

/// The knots of a run from the end of the last finished span on.
pub(super) struct Knots<const N: usize> {
    pub(super) list: heapless::Vec<Knot<N>, MOST_KNOTS>,
    /// Whether the last one is the end of the run.
    pub(super) complete: bool,
    /// The usual and the least length of a span, in mm.
    spacing: f64,
    pub(super) shortest: f64,
}

impl<const N: usize> Knots<N> {
    pub(super) fn new(spacing: f64, tolerance: f64) -> Self {
        Self { list: heapless::Vec::new(), complete: false, spacing, shortest: tolerance / 128.0 }
    }

    pub(super) fn spans(&self) -> usize {
        self.list.len().saturating_sub(1)
    }

    /// The length of a span. It is zero past either end.
    pub(super) fn length(&self, span: usize) -> f64 {
        self.list
            .get(span.wrapping_add(1))
            .zip(self.list.get(span))
            .map_or(0.0, |(end, start)| end.place - start.place)
    }

    /// Adds a knot. Returns the first span that changed, or `None` if the path does not reach far enough.
    pub(super) fn extend<R: Real, M: Memory>(&mut self, path: &Path<R, N, M>) -> Option<usize> {
        let last = *self.list.last()?;
        let piece = &path.pieces[last.piece];
        let mut length = match piece.bend {
            None if piece.joint.ends_run() && last.place == piece.start => piece.end - last.place,
            // A long line takes long spans, which halve toward its end.
            None => self.spacing.greater((piece.end - last.place) / 2.0),
            Some(_) => self.spacing,
        };
        if let Some(previous) = self.spans().checked_sub(1) {
            length = length.lesser(2.0 * self.length(previous));
        }
        let most_pieces = (path.pieces.capacity() / SPANS_IN_RING).max(1) as Id;
        if let Some(farthest) = path.pieces.get(last.piece + most_pieces - 1) {
            length = length.lesser((farthest.end - last.place).greater(self.shortest));
        }

        // Look half a span further, so that the run cannot end in a sliver.
        let horizon = last.place + 1.5 * length;
        let id = (last.piece..path.pieces.ids().end)
            .find(|&id| path.pieces[id].end > horizon || path.pieces[id].joint.ends_run())?;
        self.complete = path.pieces[id].end <= horizon;
        let knot = match self.complete {
            true => Knot { place: path.pieces[id].end, piece: id, point: path.end_point(id) },
            false => snap(&last, length, [0.5, 1.25], path),
        };
        self.list.push(knot).ok()?;
        Some(self.grade(self.spans() - 1, path))
    }

    /// Cuts a span in two, and returns the first span that changed.
    pub(super) fn split<R: Real, M: Memory>(&mut self, span: usize, path: &Path<R, N, M>) -> usize {
        self.halve(span, path);
        self.grade(span, path)
    }

    fn halve<R: Real, M: Memory>(&mut self, span: usize, path: &Path<R, N, M>) {
        let knot = snap(&self.list[span], self.length(span) / 2.0, [0.6, 1.4], path);
        if self.list.is_full() {
            // The far knots are laid again when their turn comes.
            self.list.pop();
            self.complete = false;
        }
        let _ = self.list.insert(span + 1, knot);
    }

    /// Splits spans until none is much longer than its neighbour.
    fn grade<R: Real, M: Memory>(&mut self, mut changed: usize, path: &Path<R, N, M>) -> usize {
        let mut span = changed.saturating_sub(1);
        while span + 1 < self.spans() {
            let lengths =
                [self.length(span), self.length(span + 1)].map(|length| length.greater(self.shortest));
            match (lengths[0] > GRADING * lengths[1], lengths[1] > GRADING * lengths[0]) {
                (true, _) => {
                    self.halve(span, path);
                    (changed, span) = (changed.min(span), span.saturating_sub(1));
                }
                (_, true) => self.halve(span + 1, path),
                _ => span += 1,
            }
        }
        changed
    }
}

/// A knot about `length` after `from`. Within `range` of that length, a vertex is better: the sharpest if
/// one is sharp enough to matter, or else the nearest.
fn snap<R: Real, const N: usize, M: Memory>(
    from: &Knot<N>,
    length: f64,
    range: [f64; 2],
    path: &Path<R, N, M>,
) -> Knot<N> {
    let (target, [low, high]) = (from.place + length, range.map(|share| from.place + share * length));
    let mut best = (R::of(-0.25), None);
    for id in (from.piece..path.pieces.ids().end - 1).take_while(|&id| path.pieces[id].end <= high) {
        let piece = &path.pieces[id];
        // A kink on a knot leaves an error of about kink · length / 18.
        let weight = piece.kink * R::of(length / 18.0) / piece.tolerance;
        let miss = R::of((piece.end - target).abs() / length);
        let score = if weight > R::of(0.25) { weight * (R::one() - miss) } else { -miss };
        if piece.end >= low && score > best.0 {
            best = (score, Some(id + 1));
        }
    }
    best.1.map_or_else(|| from.ahead(target, path), |id| Knot::starting(id, &path.pieces[id]))
}
