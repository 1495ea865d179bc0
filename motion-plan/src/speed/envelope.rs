//! The highest raw speed at each place of a run from which the motion can still obey every later limit.
//!
//! The filtered position trails the raw one, so a stretch of curve with a cap `c` binds the raw motion
//! from `cT/2` before it to `cT/2` after it. Those zones are merged into cells. A backward pass in speed
//! squared then gives the envelope, which always ends at rest.
//!
//! ```text
//!   v² |‾‾‾‾‾‾‾\      |‾‾‾‾‾‾‾‾\
//!      |        \_____|         \
//!      +--raw-----------settled--line-------built-->  length
//! ```
//!
//! `built` is the end of the curve taken in so far. No later zone may reach back past `line`, so the
//! envelope up to there only ever rises. Before `settled` it no longer depends on where `line` is.
//!
//! A full ring never stops the motion for good. Cells past the line can be merged, since nothing has
//! relied on them yet. So a ring that stays full is mostly cells before the line, which the motion passes.

use gcode_ir::Real;

use super::Overrides;
use super::cell::Cell;
use crate::fit::Span;
use crate::machine::Machine;
use crate::memory::Memory;
use crate::order::Order;
use crate::path::{Pace, Path};
use crate::ring::{Id, Ring};
use crate::vector::{Vector, least, norm, vector};

/// The cells that one stretch can add: two cuts for each of its two zones, and one beyond the last.
const CELLS_A_STRETCH: usize = 5;
/// A zone is widened to a cell's edge if that is nearer than this share of its overhang.
const ROUNDING: f64 = 0.1;
/// The envelope brakes a little less than a hold does, so that rounding cannot carry a hold past it.
const BRAKE_SHARE: f64 = 0.9999;
/// Cells past the line are merged only while they fill more than one in this many slots.
const KEPT_PAST_LINE: usize = 3;

pub(crate) struct Envelope<R: Real, const N: usize, M: Memory> {
    cells: Ring<Cell<R, N>, M>,
    /// Where the run starts, in mm.
    start: f64,
    /// Where the first cell starts, in mm.
    base: f64,
    built: f64,
    line: f64,
    /// Where the envelope is at rest: `line`, or an earlier place that the operator asked for.
    stop: f64,
    settled: f64,
    /// The envelope is up to date in the cells that end before this place.
    fresh: f64,
    /// Whether `built` is the end of the run.
    complete: bool,
    /// The piece at `built`.
    piece: Id,
    /// The velocity limits of the axes that the run has used so far, in mm/s.
    used_velocity: Vector<R, N>,
    /// The overhang of a zone at the highest speed that those allow, in mm.
    widest_overhang: f64,
    /// In seconds.
    pub(crate) filter_time: R,
}

impl<R: Real, const N: usize, M: Memory> Envelope<R, N, M> {
    #[inline(never)]
    pub(crate) fn new(memory: &M) -> Self {
        Self {
            cells: Ring::new(memory.filled(Cell::open(0.0))),
            start: 0.0,
            base: 0.0,
            built: 0.0,
            line: 0.0,
            stop: 0.0,
            settled: 0.0,
            fresh: 0.0,
            complete: false,
            piece: 0,
            used_velocity: Vector::zeros(),
            widest_overhang: 0.0,
            filter_time: R::one(),
        }
    }

    /// Begins the run that starts with piece `piece`, at `place`.
    pub(crate) fn restart(&mut self, piece: Id, place: f64, filter_time: R) {
        self.cells.clear();
        [self.start, self.base, self.built, self.line, self.stop, self.settled, self.fresh] = [place; 7];
        (self.complete, self.piece, self.used_velocity, self.filter_time) =
            (false, piece, Vector::zeros(), filter_time);
        self.widest_overhang = 0.0;
    }

    pub(crate) fn built(&self) -> f64 {
        self.built
    }

    /// Whether none of the run has been taken in yet.
    pub(crate) fn is_empty(&self) -> bool {
        self.built == self.start
    }

    /// The place that the raw motion must never pass.
    pub(crate) fn line(&self) -> f64 {
        self.line
    }

    pub(crate) fn stop(&self) -> f64 {
        self.stop
    }

    /// Where the run ends, once all of it is taken in.
    pub(crate) fn end(&self) -> Option<f64> {
        self.complete.then_some(self.built)
    }

    pub(crate) fn has_room(&self) -> bool {
        self.cells.free() >= CELLS_A_STRETCH
    }

    /// Makes room for a stretch, unless the ring is mostly cells that the motion can pass.
    #[inline(never)]
    pub(crate) fn make_room(&mut self) -> bool {
        while !self.has_room() {
            let past_line = self.cells.ids().rev().take_while(|&id| self.start_of(id) >= self.line);
            if past_line.clone().count() <= self.cells.capacity() / KEPT_PAST_LINE {
                return false;
            }
            let losses = past_line.skip(1).map(|id| (id, self.loss_by_merging(id)));
            let Some((id, _)) = losses.min_by(|a, b| a.1.total_cmp(&b.1)) else { return false };
            let first = self.cells[id];
            self.cells[id + 1].tighten(&first);
            self.cells.remove(id);
        }
        true
    }

    /// The seconds lost if cell `id` and the next were both crossed at the lower of their speeds.
    fn loss_by_merging(&self, id: Id) -> f64 {
        let slowness = [id, id + 1].map(|id| self.cells[id].cap.lesser(self.cells[id].feed).recip().wide());
        let faster = id + Id::from(slowness[1] < slowness[0]);
        (self.cells[faster].end - self.start_of(faster)) * (slowness[0] - slowness[1]).abs()
    }

    pub(crate) fn widest_overhang(&self) -> f64 {
        self.widest_overhang
    }

    /// Whether more curve could let the motion at `raw` go faster.
    pub(crate) fn wants_more(&self, raw: f64) -> bool {
        !self.complete && self.stop >= self.line && self.settled <= raw + 3.0 * self.widest_overhang
    }

    /// Whether the speed limit just ahead of `raw` is zero.
    pub(crate) fn is_closed_at(&self, raw: f64) -> bool {
        self.fresh >= self.stop
            && raw < self.stop
            && self.cells().find(|cell| cell.end > raw).is_some_and(|cell| cell.top.is_zero())
    }

    /// The cells from the raw motion's on.
    pub(crate) fn cells(&self) -> impl Iterator<Item = &Cell<R, N>> {
        self.cells.from(0)
    }

    /// Drops the cells that end at or before `raw`.
    pub(crate) fn pass(&mut self, raw: f64) {
        while let Some(end) = self.cells.first().map(|cell| cell.end).filter(|&end| end <= raw) {
            self.base = end;
            self.cells.pop();
        }
    }

    /// Takes in the next stretch of `span`: as much of it as has one feed.
    #[inline(never)]
    pub(crate) fn extend(
        &mut self,
        span: &Span<R, N>,
        path: &Path<R, N, M>,
        overrides: &Overrides<R>,
        machine: &Machine<R, N>,
    ) {
        let (from, half_time) = (self.built, self.filter_time * R::of(0.5));
        self.piece = self.piece.max(path.pieces.ids().start);
        while path.pieces[self.piece].end <= from {
            self.piece += 1;
        }
        let pace = path.pieces[self.piece].pace;
        let mut pieces = path.pieces.from(self.piece).take_while(|piece| piece.start < span.end);
        let mut to = pieces.find(|piece| piece.pace != pace).map_or(span.end, |piece| piece.start);

        let cubic = span.cubic();
        let [low, high] = [from, to].map(|place| R::of(place - span.start));
        let derivatives =
            cubic.ranges(low, high).map(|[least, most]| vector(|i| most[i].abs().greater(least[i].abs())));
        let slope = cubic.greatest_slope(low, high).greater(R::one());
        // A zone may not reach back past the line, so a stretch close to the line gets a lower cap.
        let by_line =
            if self.line > self.start { R::of(from - self.line) / half_time } else { R::infinity() };
        let by_pace = match pace {
            Pace::Rapid | Pace::Thread(_) => R::infinity(),
            Pace::Feed(_) => machine.max_feed / slope,
            Pace::Fixed(speed) => speed.lesser(machine.max_feed) / slope,
            Pace::Jog(speed) | Pace::Tap { speed, .. } => speed / slope,
        };
        let mut limits = Cell::of_curve(derivatives, by_line.lesser(by_pace), self.filter_time, machine);
        if limits.cap >= by_line {
            // Keep that cap to a short stretch: the next one is twice as far from the line.
            to = to.lesser(from + (from - self.line));
        }
        if pace == Pace::Rapid {
            limits.rapid = least::<R, N>(|i| machine.velocity[i] / derivatives[0][i]);
        }
        self.impose(&limits, from, to, limits.cap * half_time);
        if let Pace::Feed(feed) = pace {
            let feed_limit = Cell::of_feed(feed / slope);
            self.impose(&feed_limit, from, to, overrides.widest_feed(feed).lesser(limits.cap) * half_time);
        }

        // At least one axis counts, so that the line always stays short of `built`.
        let steepest = derivatives[0].iter().fold(R::zero(), |most, &slope| most.greater(slope));
        for i in (0..N).filter(|&i| derivatives[0][i] >= steepest * R::of(1e-3)) {
            self.used_velocity[i] = machine.velocity[i];
        }
        self.widest_overhang = (norm(&self.used_velocity) * self.filter_time).wide() * 0.505;
        self.built = to;
        self.complete = to >= span.end && span.joint.ends_run();
    }

    /// Tightens the cells from `overhang` mm before `from` to as far after `to`.
    fn impose(&mut self, limits: &Cell<R, N>, from: f64, to: f64, overhang: R) {
        let overhang = overhang.wide();
        let (low, high, rounding) =
            ((from - overhang).greater(self.line), to + overhang, overhang * ROUNDING);
        match self.cells.last_mut() {
            Some(last) if last.end >= high => {}
            _ => self.cells.push(Cell::open(high + rounding)),
        }
        for mut id in self.cells.ids().rev() {
            let (start, cell) = (self.start_of(id), self.cells[id]);
            if cell.end <= low {
                break;
            }
            if start >= high || cell.is_within(limits) {
                continue;
            }
            if cell.end - high > 2.0 * rounding {
                self.cut(id, high);
            }
            if low - start > rounding || start < self.line {
                self.cut(id, low);
                id += 1;
            }
            self.cells[id].tighten(limits);
        }
    }

    fn cut(&mut self, id: Id, place: f64) {
        self.cells.duplicate(id);
        self.cells[id].end = place;
    }

    fn start_of(&self, id: Id) -> f64 {
        self.cells.get(id.wrapping_sub(1)).map_or(self.base, |before| before.end)
    }

    /// Moves the line up to what has been taken in. If no more curve can be had until the filtered motion
    /// moves on from the place `blocked_at`, it gets half of the way from there.
    pub(crate) fn advance_line(&mut self, blocked_at: Option<f64>) {
        let margin = match (self.complete, blocked_at) {
            (true, _) => 0.0,
            (false, Some(place)) => self.widest_overhang.lesser((self.built - place) / 2.0),
            (false, None) => self.widest_overhang,
        };
        self.line = self.line.greater(self.built - margin);
    }

    /// Makes the next [`Envelope::refresh`] go over every cell.
    pub(crate) fn invalidate(&mut self) {
        self.fresh = f64::NEG_INFINITY;
    }

    /// The backward pass, from rest at the line or at `stop`, whichever comes first.
    ///
    /// It ends early at a cell that was up to date and whose exit speed has not changed.
    pub(crate) fn refresh(&mut self, stop: f64, overrides: &Overrides<R>, machine: &Machine<R, N>) {
        let stop = stop.lesser(self.line);
        if stop != self.stop || self.fresh < stop {
            self.pass_backward(stop, overrides, machine);
        }
    }

    #[inline(never)]
    fn pass_backward(&mut self, stop: f64, overrides: &Overrides<R>, machine: &Machine<R, N>) {
        let fresh = self.fresh.lesser(stop);
        (self.stop, self.fresh) = (stop, stop);
        let (mut entry, mut settled) = (R::zero(), None);
        for id in self.cells.ids().rev() {
            let (start, filter_time) = (self.start_of(id), self.filter_time);
            let cell = &mut self.cells[id];
            if start >= stop {
                continue;
            }
            let (end, top) = (cell.end.lesser(stop), overrides.top_speed(cell).powi(2));
            let (exit, twice_length) = (entry.lesser(top), R::of(2.0 * (end - start)));
            if end < fresh && exit == cell.exit {
                self.settled = settled.unwrap_or(if exit == top { end } else { self.settled });
                return;
            }
            let speed = |brake: R| (exit + brake * twice_length).lesser(top).sqrt();
            let share = R::of(BRAKE_SHARE);
            let brake =
                if exit == top { R::one() } else { share * cell.hardest(&speed, filter_time, machine) };
            (cell.top, cell.exit, cell.brake) = (top, exit, brake);
            entry = (exit + brake * twice_length).lesser(top);
            if entry == top {
                settled.get_or_insert(end - ((top - exit) / (brake + brake)).wide());
            }
        }
        self.settled = settled.unwrap_or(self.base);
    }
}
