//! The true times of the pulses of one axis that are in no run yet.
//!
//! Only some pulses are stored, as knots. Those between two knots lie on a parabola through both, so the
//! cost of a slice does not grow with its pulses.

use gcode_ir::Real;

use super::cubic::{real, rounded};

/// Two for each slice of the window, and a few more.
const MOST_KNOTS: usize = 72;

#[derive(Clone, Copy)]
pub(super) struct Knot<R> {
    /// The pulse's number, from the first that is stored.
    pub(super) index: u32,
    /// The low bits of its tick.
    pub(super) tick: u32,
    /// The ticks by which each interval since the last knot is longer than the one before.
    pub(super) bend: R,
}

// The large fields are last, so that a microcontroller reaches the others with short instructions.
#[repr(C)]
pub(super) struct Pending<R> {
    /// The number of the first pulse that is in no run, and its tick.
    head: u32,
    head_tick: u64,
    /// By rising index. The first is at or before `head`, and the second is after it.
    knots: heapless::Vec<Knot<R>, MOST_KNOTS>,
}

impl<R: Real> Pending<R> {
    pub(super) const fn new() -> Self {
        Self { knots: heapless::Vec::new(), head: 0, head_tick: 0 }
    }

    pub(super) fn is_full(&self) -> bool {
        self.knots.is_full()
    }

    pub(super) fn clear(&mut self) {
        self.knots.clear();
    }

    /// The tick of the first pulse.
    pub(super) fn first(&self) -> Option<u64> {
        (!self.knots.is_empty()).then_some(self.head_tick)
    }

    /// How many pulses there are.
    pub(super) fn len(&self) -> u32 {
        self.knots.last().map_or(0, |last| last.index - self.head + 1)
    }

    /// Adds `pulses`, of which the last is at `tick`. To an empty list, add one.
    #[inline]
    pub(super) fn push(&mut self, pulses: u32, tick: u64, bend: R) {
        let index = match self.knots.last() {
            Some(last) => last.index + pulses,
            None => {
                (self.head, self.head_tick) = (0, tick);
                0
            }
        };
        let _ = self.knots.push(Knot { index, tick: tick as u32, bend });
    }

    /// The knots after the first pulse, numbered and timed from it.
    #[inline]
    pub(super) fn later_knots(&self) -> impl Iterator<Item = Knot<R>> {
        self.knots.iter().skip(1).map(|knot| Knot {
            index: knot.index - self.head,
            tick: knot.tick.wrapping_sub(self.head_tick as u32),
            bend: knot.bend,
        })
    }

    /// The ticks from the first pulse to the one that is `gaps` later.
    pub(super) fn ticks_to(&self, gaps: u32) -> u32 {
        let index = self.head + gaps;
        let place = self.knots.partition_point(|knot| knot.index < index);
        let tick = match (self.knots.get(place.wrapping_sub(1)), self.knots.get(place)) {
            (Some(before), Some(after)) if after.index > index => {
                let (done, left) = (real::<R>(index - before.index), real::<R>(after.index - index));
                let interval = real::<R>(after.tick.wrapping_sub(before.tick)) / (done + left);
                before.tick.wrapping_add_signed(rounded(done * (interval - after.bend * left * R::of(0.5))))
            }
            (_, knot) => knot.map_or(0, |knot| knot.tick),
        };
        tick.wrapping_sub(self.head_tick as u32)
    }

    /// Drops the first `count` pulses.
    pub(super) fn remove(&mut self, count: u32) {
        if count >= self.len() {
            return self.clear();
        }
        self.head_tick += u64::from(self.ticks_to(count));
        let head = self.head + count;
        let spent = self.knots.partition_point(|knot| knot.index <= head).saturating_sub(1);
        let (first, kept) = (self.knots[spent].index, self.knots.len() - spent);
        for place in 0..kept {
            let knot = self.knots[spent + place];
            self.knots[place] = Knot { index: knot.index - first, ..knot };
        }
        self.knots.truncate(kept);
        self.head = head - first;
    }
}
