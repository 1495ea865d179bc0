//! Fits a C2 cubic spline to each run of the path, a span at a time.
//!
//! A control point needs no solver. It is the blossom, at three neighbouring knots, of the parabola
//! through the path's points there, so the spline reproduces any cubic. Span `i` then depends on knots
//! `i - 2` to `i + 3` alone.
//!
//! ```text
//!   finished spans |  proved  |    margin, proved     |  laid, not yet tried
//!   ---------------+----------+-----+---+--+--+-------+--------+--------+--------
//!                  0          1                     MARGIN
//! ```
//!
//! A span is finished only when `MARGIN` spans from it on are within tolerance, so that later splits
//! rarely reach back to it. If one does, no harm is done: the spline always goes on from the position,
//! slope and bend at which the last finished span ends.

mod banded;
mod cubic;
mod deviation;
mod fairing;
mod knots;
mod smoothest;
mod span;
mod spline;

use gcode_ir::Real;

use crate::machine::Machine;
use crate::memory::Memory;
use crate::order::Order;
use crate::path::{Joint, Path};
use crate::ring::Id;
use crate::vector::{Vector, between, displaced, vector};
pub(crate) use cubic::Cubic;
pub(crate) use fairing::fair;
use knots::{Knot, Knots};
pub(crate) use smoothest::WINDOW;
use span::Frontier;
pub(crate) use span::Span;

const MARGIN: usize = 4;
/// How many spans before a changed one it affects.
const REACH: usize = 2;

pub(crate) struct Fitter<R: Real, const N: usize> {
    knots: Knots<N>,
    /// `None` at the start of a run.
    frontier: Option<Frontier<N>>,
    /// The slack of the spans, from the first on, that are known to be within tolerance.
    proved: heapless::Vec<R, MARGIN>,
    /// The piece at which the next run starts.
    next_run: Id,
}

impl<R: Real, const N: usize> Fitter<R, N> {
    pub(crate) fn new(machine: &Machine<R, N>, next_run: Id) -> Self {
        let knots = Knots::new(machine.span_length.wide(), machine.tolerance.wide());
        Self { knots, frontier: None, proved: heapless::Vec::new(), next_run }
    }

    /// The piece at which the run that is being fitted starts, or else the next one.
    pub(crate) fn next_run(&self) -> Id {
        self.next_run
    }

    /// The next span, or `None` until the path reaches further or is sealed.
    pub(crate) fn next<M: Memory>(
        &mut self,
        path: &Path<R, N, M>,
        machine: &Machine<R, N>,
    ) -> Option<Span<R, N>> {
        if self.knots.list.is_empty() {
            self.knots.list.push(Knot::starting(self.next_run, path.pieces.get(self.next_run)?)).ok()?;
        }
        loop {
            let span = self.proved.len();
            if span == MARGIN || self.knots.complete && span == self.knots.spans() {
                return Some(self.finish_span(path, machine));
            }
            let changed = if !self.knots.complete && self.knots.spans() <= span + REACH {
                self.knots.extend(path)?
            } else {
                let (points, length) = (self.bezier(span, path, machine), self.knots.length(span));
                let cubic = Cubic::from_bezier(&points, R::of(length));
                let [from, to] = [&self.knots.list[span], &self.knots.list[span + 1]];
                let slack = deviation::slack(&cubic, &points[0], from, to.place, path);
                // The path moves no faster than its length, so so short a span cannot stray further.
                if let Some(slack) = slack.or((length <= self.knots.shortest).then(R::zero)) {
                    self.proved.push(slack).ok()?;
                    continue;
                }
                self.knots.split(span, path)
            };
            self.proved.truncate(changed.saturating_sub(REACH));
        }
    }

    fn finish_span<M: Memory>(&mut self, path: &Path<R, N, M>, machine: &Machine<R, N>) -> Span<R, N> {
        let points = self.bezier(0, path, machine);
        let (from, to) = (self.knots.list.remove(0), self.knots.list[0]);
        let is_last = self.knots.complete && self.knots.spans() == 0;
        let origin = self.frontier.map_or(from.point, |frontier| frontier.point);
        let end = if is_last { to.point } else { displaced(&from.point, &points[3]) };
        let [first, second, third] = [0, 1, 2].map(|i| points[i + 1] - points[i]);
        let is_line = is_last && from.piece == to.piece && path.pieces[to.piece].bend.is_none();
        let bow = match self.frontier {
            Some(frontier) => frontier.bow(&end, to.place - from.place),
            None if is_line => [[0.0; N]; 2],
            None => [(first - second) + (first - third), (second - first) + (second - third)]
                .map(|bow| displaced(&[0.0; N], &bow)),
        };
        let span = Span {
            start: from.place,
            end: to.place,
            piece: from.piece,
            origin,
            target: end,
            bow,
            slack: self.proved.remove(0),
            joint: if is_last { path.pieces[to.piece].joint } else { Joint::Smooth },
        };
        if is_last {
            *self = Self::new(machine, to.piece + 1);
        } else {
            self.frontier = Some(span.frontier());
        }
        span
    }

    /// The Bézier points of a span, measured from the path's point at its first knot.
    fn bezier<M: Memory>(
        &self,
        span: usize,
        path: &Path<R, N, M>,
        machine: &Machine<R, N>,
    ) -> [Vector<R, N>; 4] {
        let base = &self.knots.list[span].point;
        let control = [0, 1, 2, 3].map(|i| self.control_point(span + i, base, path, machine));
        let lengths = [0, 1, 2, 3, 4].map(|i| R::of(self.knots.length((span + i).wrapping_sub(2))));
        spline::bezier(control, lengths)
    }

    /// Control point `index`, measured from `base`. It belongs to knot `index - 1`, and the knots at
    /// both ends count three times.
    fn control_point<M: Memory>(
        &self,
        index: usize,
        base: &[f64; N],
        path: &Path<R, N, M>,
        machine: &Machine<R, N>,
    ) -> Vector<R, N> {
        let (knots, last) = (&self.knots.list, self.knots.spans());
        let third = R::of(1.0 / 3.0);
        if let Some(Frontier { point, slope, bend }) = self.frontier.filter(|_| index < 3) {
            let near = R::of(if index > 0 { self.knots.length(0) } else { 0.0 });
            let far = if index > 1 { near + R::of(self.knots.length(1)) } else { R::zero() };
            let [slope, bend] = [slope, bend].map(|wide| vector::<R, N>(|i| R::of(wide[i])));
            return between(base, &point) + slope * ((near + far) * third) + bend * (near * far / R::of(6.0));
        }
        let knot = &knots[index.saturating_sub(1).min(last)];
        let lift = match index {
            _ if index == 0 || index > last + 1 => Vector::zeros(),
            1 => self.end_slopes(0, path)[0] * (R::of(self.knots.length(0)) * third),
            _ if index == last + 1 => {
                self.end_slopes(last - 1, path)[1] * (R::of(-self.knots.length(last - 1)) * third)
            }
            _ => {
                let ratio = R::of(self.knots.length(index - 1)) / R::of(self.knots.length(index - 2));
                let [back, on] =
                    [index - 2, index].map(|neighbour| between::<R, N>(&knot.point, &knots[neighbour].point));
                (back * (ratio * ratio) + on / ratio) * (-third / (R::one() + ratio))
            }
        };
        // The spline lies in the hull of its control points, so this keeps all of it within the travel.
        vector(|i| {
            let [low, high] = machine.travel[i].map(|end| R::of(end - knot.point[i]));
            R::of(knot.point[i] - base[i])
                + lift[i].greater(low.lesser(R::zero())).lesser(high.greater(R::zero()))
        })
    }

    /// The path's direction at the two ends of a span: its own where one piece covers the span, and else
    /// that of the parabola through the ends and the middle.
    fn end_slopes<M: Memory>(&self, span: usize, path: &Path<R, N, M>) -> [Vector<R, N>; 2] {
        let [from, to] = [&self.knots.list[span], &self.knots.list[span + 1]];
        let piece = &path.pieces[from.piece];
        if piece.end >= to.place {
            return [from, to].map(|knot| piece.at(R::of(knot.place - piece.start))[1]);
        }
        let middle = from.ahead((from.place + to.place) / 2.0, path).point;
        let halves: [Vector<R, N>; 2] = [between(&from.point, &middle), between(&middle, &to.point)];
        let length = R::of(to.place - from.place);
        [0, 1].map(|i| (halves[i] * R::of(3.0) - halves[1 - i]) / length)
    }
}
