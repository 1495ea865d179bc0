//! Drives the runs of a path. A run is one smooth curve, from rest to rest.
//!
//! The curve is fitted and taken into the envelope only as the motion needs it. At most two runs move at
//! once: the head, whose raw motion is under way, and the tail, whose filter is still emptying.
//!
//! A tick fits only so much. A new head waits until it has all the curve that it wants, which after a corner
//! it mostly gets while the tail slows down.

use gcode_ir::Real;

use crate::fit::{self, Fitter, Span};
use crate::machine::Machine;
use crate::memory::Memory;
use crate::overlap::{self, Leg, Overlap};
use crate::path::{Joint, Path};
use crate::ring::{Id, Ring};
use crate::speed::{Envelope, Filter, Overrides, Pacer, choose_taps};

/// Stretches taken in between two backward passes.
const BATCH: usize = 8;
/// A tick fits no more spans than this, and starts on no further window once it has handled as many.
const SPANS_A_TICK: usize = fit::WINDOW / 2;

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

struct Tail<R> {
    track: Track,
    place: f64,
    last_span: Id,
    joint: Joint,
    /// Its hardest braking in mm/s², and its speed limit at the end in mm/s.
    brake: R,
    top: R,
}

// The large fields are last, so that a microcontroller reaches the others with short instructions.
#[repr(C)]
pub(crate) struct Runs<R: Real, const N: usize, M: Memory> {
    /// The span that the envelope takes in next.
    next_span: Id,
    /// The first span that may still be faired. Never before `next_span`.
    unfinished: Id,
    pacer: Pacer<R>,
    /// Whether the head has yet to get its first look-ahead.
    is_priming: bool,
    /// The spans that this tick has fitted or faired.
    effort: usize,
    overlap: Option<Overlap<R>>,
    pub(crate) overrides: Overrides<R>,
    envelope: Envelope<R, N, M>,
    spans: Ring<Span<R, N>, M>,
    fitter: Fitter<R, N>,
    head: Option<Track>,
    tail: Option<Tail<R>>,
}

impl<R: Real, const N: usize, M: Memory> Runs<R, N, M> {
    #[inline(never)]
    pub(crate) fn new(memory: &M, machine: &Machine<R, N>) -> Self {
        Self {
            fitter: Fitter::new(machine, 0),
            spans: Ring::new(memory.for_spans(Span::blank())),
            next_span: 0,
            unfinished: 0,
            envelope: Envelope::new(memory),
            pacer: Pacer::at_rest(0.0),
            head: None,
            is_priming: false,
            effort: 0,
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
        self.is_priming = false;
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

    pub(crate) fn is_priming(&self) -> bool {
        self.is_priming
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
    #[inline(never)]
    pub(crate) fn begin(&mut self, first: Id, path: &Path<R, N, M>, machine: &Machine<R, N>) {
        let (place, taps) = (path.pieces[first].start, choose_taps(path, first, &self.overrides, machine));
        self.envelope.restart(first, place, time_of(taps, machine));
        (self.pacer, self.is_priming, self.overlap) = (Pacer::at_rest(place), true, None);
        self.head = Some(Track { filter: Filter::new(taps, place), span: self.next_span });
    }

    /// How the head, which has not moved yet, may start before the tail is at rest.
    #[inline(never)]
    fn plan_overlap(&self, machine: &Machine<R, N>) -> Option<Overlap<R>> {
        let (tail, head) = (self.tail.as_ref()?, self.head.as_ref()?);
        let leg = |track: &Track, span: Id, top: R| {
            Some(Leg { span: self.spans.get(span)?, filter_time: time_of(track.filter.taps(), machine), top })
        };
        let starting = leg(head, head.span, self.envelope.cells().next()?.top.sqrt())?;
        overlap::plan(&leg(&tail.track, tail.last_span, tail.top)?, tail.brake, &starting, machine)
    }

    /// Makes the head, whose raw motion has ended, the tail.
    #[inline(never)]
    fn retire_head(&mut self) {
        let (Pacer { place, hardest_brake: brake, last_top: top, .. }, last_span) =
            (self.pacer, self.next_span.wrapping_sub(1));
        let tail = |track| Tail { track, place, last_span, joint: self.spans[last_span].joint, brake, top };
        (self.tail, self.overlap) = (self.head.take().map(tail), None);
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
        self.effort = 0;
        if self.is_priming && self.supply(f64::INFINITY, path, machine) {
            (self.is_priming, self.overlap) = (false, self.plan_overlap(machine));
        }
        let push = match (&self.tail, self.overlap) {
            (None, _) => Some(R::infinity()),
            (Some(tail), Some(overlap)) if tail.track.filter.ticks_to_rest(tail.place) <= overlap.ticks => {
                Some(overlap.push)
            }
            _ => None,
        };
        let mut reached = None;
        if let Some(push) = push.filter(|_| self.head.is_some() && !self.is_priming) {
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
        if self.tail.is_none() && self.head.is_some() && self.envelope.end() == Some(self.pacer.place) {
            self.retire_head();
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

    /// Extends the envelope until its end no longer holds the motion back, or no more can be had. `false`
    /// if this tick's share of work ran out first.
    fn supply(&mut self, stop: f64, path: &mut Path<R, N, M>, machine: &Machine<R, N>) -> bool {
        let (raw, mut blocked) = (self.pacer.place, false);
        let filtered = |head: &Track| head.filter.place();
        loop {
            self.envelope.refresh(stop, &self.overrides, machine);
            if blocked || !self.envelope.wants_more(raw) {
                return true;
            }
            if self.is_spent() {
                return false;
            }
            let mut taken = (0..BATCH).take_while(|_| self.take_stretch(path, machine)).count();
            if taken == 0 && !self.is_spent() && self.envelope.has_room() && self.spans.free() > 0 {
                // The fit waits for more of the path. None is coming if there is room for it, and none can
                // come if the motion has used up nearly all that it can reach.
                if path.has_room() || self.envelope.built() - raw <= self.envelope.widest_overhang() / 8.0 {
                    path.seal();
                    taken = usize::from(self.take_stretch(path, machine));
                }
            }
            if taken == 0 && self.is_spent() {
                return false;
            }
            blocked = taken == 0;
            let lacks_curve = blocked && self.envelope.has_room();
            self.envelope.advance_line(self.head.as_ref().filter(|_| lacks_curve).map(filtered));
        }
    }

    /// Whether the next stretch needs a new window, for which this tick has no time.
    fn is_spent(&self) -> bool {
        self.effort >= SPANS_A_TICK && self.next_span == self.unfinished
    }

    fn take_stretch(&mut self, path: &Path<R, N, M>, machine: &Machine<R, N>) -> bool {
        if self.envelope.end().is_some() || self.is_spent() || !self.envelope.make_room() {
            return false;
        }
        if self.next_span == self.unfinished {
            if !self.fit_window(path, machine) || self.spans.get(self.next_span).is_none() {
                return false;
            }
            self.effort += (self.spans.ids().end - self.next_span) as usize;
            let starts_run = self.envelope.is_empty();
            self.unfinished = fit::fair(&mut self.spans, self.next_span, starts_run, path, machine);
        }
        let span = &self.spans[self.next_span];
        self.envelope.extend(span, path, &self.overrides, machine);
        self.next_span += Id::from(self.envelope.built() >= span.end);
        true
    }

    /// Fits as many spans of the run as can be faired at once, or as many as can be had. `false` if that
    /// takes another tick.
    #[inline(never)]
    fn fit_window(&mut self, path: &Path<R, N, M>, machine: &Machine<R, N>) -> bool {
        let mut effort = self.effort;
        while self.spans.free() > 0
            && self.spans.get(self.next_span + fit::WINDOW as Id - 1).is_none()
            && !self.spans.from(self.next_span).any(|span| span.joint.ends_run())
        {
            if effort >= SPANS_A_TICK {
                self.effort = effort;
                return false;
            }
            let Some(span) = self.fitter.next(path, machine) else { break };
            self.spans.push(span);
            effort += 1;
        }
        true
    }
}

/// The time of a filter, in seconds.
fn time_of<R: Real, const N: usize>(taps: usize, machine: &Machine<R, N>) -> R {
    R::of(taps as f64) * machine.tick
}
