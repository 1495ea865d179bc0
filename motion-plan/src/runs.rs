//! Drives the runs of a path. A run is one smooth curve, from rest to rest.
//!
//! The curve is fitted and taken into the envelope only as the motion needs it. At most two runs move at
//! once: the head, whose raw motion is under way, and the tail, whose filter is still emptying.

use gcode_ir::Real;

use crate::fit::{self, Fitter, Span};
use crate::limits::Machine;
use crate::memory::{Id, Memory, Ring};
use crate::overlap::{self, Leg, Overlap};
use crate::path::{Joint, Path};
use crate::speed::{Envelope, Filter, Overrides, Pacer, choose_taps};

/// Stretches taken in between two backward passes.
const BATCH: usize = 8;

/// A run's filtered motion.
struct Track {
    filter: Filter,
    /// The span that it is on.
    span: Id,
}

impl Track {
    /// Its position and place after a tick in which the raw motion was at `mean` on average.
    #[inline]
    fn advance<R: Real, const N: usize, M: Memory>(
        &mut self,
        mean: f64,
        spans: &Ring<Span<R, N>, M>,
    ) -> Option<([f64; N], f64)> {
        let place = self.filter.push(mean);
        while spans.get(self.span)?.end < place && spans.get(self.span + 1).is_some() {
            self.span += 1;
        }
        Some((spans[self.span].point(place), place))
    }
}

struct Tail {
    track: Track,
    place: f64,
    last_span: Id,
    joint: Joint,
}

pub(crate) struct Runs<R: Real, const N: usize, M: Memory> {
    fitter: Fitter<R, N>,
    spans: Ring<Span<R, N>, M>,
    /// The span that the envelope takes in next.
    next_span: Id,
    /// The first span that may still be faired. Never before `next_span`.
    unfinished: Id,
    envelope: Envelope<R, N, M>,
    pacer: Pacer<R>,
    head: Option<Track>,
    tail: Option<Tail>,
    overlap: Option<Overlap<R>>,
    pub(crate) overrides: Overrides<R>,
}

impl<R: Real, const N: usize, M: Memory> Runs<R, N, M> {
    pub(crate) fn new(memory: &M, machine: &Machine<R, N>) -> Self {
        Self {
            fitter: Fitter::new(machine, 0),
            spans: Ring::new(memory, Span::blank()),
            next_span: 0,
            unfinished: 0,
            envelope: Envelope::new(memory),
            pacer: Pacer::at_rest(0.0),
            head: None,
            tail: None,
            overlap: None,
            overrides: Overrides::none(),
        }
    }

    /// Forgets everything. The path, which is empty, starts again at length zero.
    pub(crate) fn restart(&mut self, path: &Path<R, N, M>, machine: &Machine<R, N>) {
        self.spans.clear();
        (self.fitter, self.next_span) = (Fitter::new(machine, path.pieces.ids().end), self.spans.ids().end);
        self.unfinished = self.next_span;
        (self.pacer, self.head, self.tail) = (Pacer::at_rest(0.0), None, None);
    }

    /// Goes on from rest at piece `next`, which starts at `place`. Something else has moved the axes there.
    pub(crate) fn skip_to(&mut self, next: Id, place: f64, machine: &Machine<R, N>) {
        (self.fitter, self.pacer) = (Fitter::new(machine, next), Pacer::at_rest(place));
    }

    pub(crate) fn set_overrides(&mut self, overrides: Overrides<R>) {
        if core::mem::replace(&mut self.overrides, overrides) != overrides {
            self.envelope.invalidate();
        }
    }

    /// How far along the path the raw motion has come, in mm.
    pub(crate) fn raw_place(&self) -> f64 {
        self.pacer.place
    }

    pub(crate) fn has_head(&self) -> bool {
        self.head.is_some()
    }

    /// Whether neither the raw motion nor a filter is moving.
    pub(crate) fn is_at_rest(&self) -> bool {
        let is_still =
            |track: &Track| self.pacer.speed().is_zero() && track.filter.ticks_to_rest(self.pacer.place) == 0;
        self.tail.is_none() && self.head.as_ref().is_none_or(is_still)
    }

    /// Whether an override of zero keeps the raw motion where it is.
    pub(crate) fn is_stalled(&self) -> bool {
        self.head.is_some() && self.envelope.is_closed_at(self.pacer.place)
    }

    /// The piece at which the next run starts, if the last one has left it free to start.
    pub(crate) fn next_piece(&self) -> Option<Id> {
        let is_free =
            self.head.is_none() && self.tail.as_ref().is_none_or(|tail| tail.joint == Joint::Corner);
        is_free.then(|| self.fitter.next_run())
    }

    /// Starts the run at piece `first`.
    pub(crate) fn begin(&mut self, first: Id, path: &mut Path<R, N, M>, machine: &Machine<R, N>) {
        let (place, arrival) = (path.pieces[first].start, self.pacer);
        let taps = choose_taps(path, first, &self.overrides, machine);
        let time_of = |taps: usize| R::of(taps as f64) * machine.tick;
        let first_span = self.next_span;
        self.envelope.restart(first, place, time_of(taps));
        self.pacer = Pacer::at_rest(place);
        self.head = Some(Track { filter: Filter::new(taps, place), span: first_span });
        self.supply(f64::INFINITY, path, machine);
        self.overlap = self.tail.as_ref().and_then(|tail| {
            let filter_time = time_of(tail.track.filter.taps());
            let ending = Leg { span: self.spans.get(tail.last_span)?, filter_time, top: arrival.last_top };
            let top = self.envelope.cells().next()?.top.sqrt();
            let starting = Leg { span: self.spans.get(first_span)?, filter_time: time_of(taps), top };
            overlap::plan(&ending, arrival.hardest_brake, &starting, machine)
        });
    }

    /// Runs a tick, and returns the position and the place at its end if a run is under way. The raw
    /// motion brakes if `hold` is set, and comes to rest at the place `stop` if it can.
    pub(crate) fn tick(
        &mut self,
        hold: bool,
        stop: f64,
        path: &mut Path<R, N, M>,
        machine: &Machine<R, N>,
    ) -> Option<([f64; N], f64)> {
        let push = match (&self.tail, self.overlap) {
            (None, _) => Some(R::infinity()),
            (Some(tail), Some(overlap)) if tail.track.filter.ticks_to_rest(tail.place) <= overlap.ticks => {
                Some(overlap.push)
            }
            _ => None,
        };
        let mut reached = None;
        if let Some(push) = push.filter(|_| self.head.is_some()) {
            self.supply(stop, path, machine);
            let mean = self.pacer.tick(&mut self.envelope, hold, push, machine);
            reached = self.head.as_mut().and_then(|head| head.advance(mean, &self.spans));
        }
        if let Some(tail) = &mut self.tail {
            let (point, place) = tail.track.advance(tail.place, &self.spans)?;
            let corner = self.spans[tail.last_span].point(tail.place);
            let added =
                |(head, _): ([f64; N], f64)| core::array::from_fn(|i| point[i] + (head[i] - corner[i]));
            reached = Some((reached.map_or(point, added), place));
            if tail.track.filter.ticks_to_rest(tail.place) == 0 {
                self.tail = None;
            }
        }
        if self.tail.is_none() && self.envelope.end() == Some(self.pacer.place) {
            let (place, last) = (self.pacer.place, self.next_span.wrapping_sub(1));
            self.tail = self.head.take().map(|track| Tail {
                track,
                place,
                last_span: last,
                joint: self.spans[last].joint,
            });
            self.overlap = None;
        }
        let oldest = self
            .tail
            .as_ref()
            .map(|tail| &tail.track)
            .or(self.head.as_ref())
            .map_or(self.next_span, |track| track.span);
        while self.spans.ids().start < oldest {
            self.spans.pop();
        }
        reached
    }

    /// Extends the envelope until its end no longer holds the motion back, or no more can be had.
    #[inline]
    fn supply(&mut self, stop: f64, path: &mut Path<R, N, M>, machine: &Machine<R, N>) {
        let (raw, mut blocked) = (self.pacer.place, false);
        let filtered = |head: &Track| head.filter.place();
        loop {
            self.envelope.refresh(stop, &self.overrides, machine);
            if blocked || !self.envelope.wants_more(raw) {
                return;
            }
            let mut taken = (0..BATCH).take_while(|_| self.take_stretch(path, machine)).count();
            if taken == 0 && self.envelope.has_room() && self.spans.free() > 0 {
                // The fit waits for more of the path. None is coming if there is room for it, and none can
                // come if the motion has used up nearly all that it can reach.
                if path.has_room() || self.envelope.built() - raw <= self.envelope.widest_overhang() / 8.0 {
                    path.seal();
                    taken = usize::from(self.take_stretch(path, machine));
                }
            }
            blocked = taken == 0;
            let lacks_curve = blocked && self.envelope.has_room();
            self.envelope.advance_line(self.head.as_ref().filter(|_| lacks_curve).map(filtered));
        }
    }

    fn take_stretch(&mut self, path: &Path<R, N, M>, machine: &Machine<R, N>) -> bool {
        if self.envelope.end().is_some() || !self.envelope.make_room() {
            return false;
        }
        if self.next_span == self.unfinished {
            self.fit_window(path, machine);
            if self.spans.get(self.next_span).is_none() {
                return false;
            }
            let starts_run = self.envelope.is_empty();
            self.unfinished = fit::fair(&mut self.spans, self.next_span, starts_run, path, machine);
        }
        let span = &self.spans[self.next_span];
        self.envelope.extend(span, path, &self.overrides, machine);
        self.next_span += Id::from(self.envelope.built() >= span.end);
        true
    }

    /// Fits as many spans of the run as can be faired at once, or as many as can be had.
    fn fit_window(&mut self, path: &Path<R, N, M>, machine: &Machine<R, N>) {
        while self.spans.free() > 0
            && self.spans.get(self.next_span + fit::WINDOW as Id - 1).is_none()
            && !self.spans.from(self.next_span).any(|span| span.joint.ends_run())
            && let Some(span) = self.fitter.next(path, machine)
        {
            self.spans.push(span);
        }
    }
}
