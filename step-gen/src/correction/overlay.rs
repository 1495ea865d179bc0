//! Lays each axis's correction over the slices.
//!
//! Whenever an axis has no ramp under way and its correction is not what it should be, a ramp starts
//! toward that. Ramps never overlap, so they keep their limits however the axis moves and however rough
//! its table is. A slice is cut where a ramp's jerk changes, so the sum is still one cubic a slice.

use gcode_ir::{Real, Slice};

use super::ramp::{Ramp, stretch_of};
use super::{Correction, Rates};
use crate::{Direction, Drive};

/// How far an axis must come back to have reversed, in steps. Trembling then takes up no backlash.
const REVERSAL: f64 = 1.0 / 8.0;
/// A difference that is not worth a ramp, in steps.
const NEGLIGIBLE: f64 = 1e-4;
/// A table's slope is at most a half, so each round gains a bit at least.
const INVERSION_ROUNDS: u32 = 40;

/// One axis's correction.
pub(crate) struct Corrector {
    correction: Correction,
    limits: Rates,
    step: f64,
    /// The way it last moved, and the farthest it got that way, in mm.
    pub(crate) side: Direction,
    farthest: f64,
    /// Whether its tables apply.
    pub(crate) is_known: bool,
    /// The correction once `ramp` is over, in mm.
    pub(crate) offset: f64,
    ramp: Option<Ramp>,
}

impl Corrector {
    fn new(drive: &Drive, position: f64) -> Option<Self> {
        let correction = drive.correction.clone()?;
        let (limits, side) = (correction.headroom(), Direction::Forward);
        let offset = correction.at(position, side, true);
        (limits != Rates::ZERO).then(|| Self {
            correction,
            limits,
            step: 1.0 / drive.steps_per_mm,
            side,
            farthest: position,
            is_known: true,
            offset,
            ramp: None,
        })
    }

    /// The correction that is due at `position`, in mm.
    pub(crate) fn due(&self, position: f64, side: Direction) -> f64 {
        self.correction.at(position, side, self.is_known)
    }

    /// The machine position for which the motor belongs at `motor`, in mm.
    pub(crate) fn commanded(&self, motor: f64) -> f64 {
        (0..INVERSION_ROUNDS).fold(motor, |position, _| motor - self.due(position, self.side))
    }

    /// Drops any ramp. The axis rests at `position`, with `offset` of correction.
    pub(crate) fn rest_at(&mut self, position: f64, offset: f64) {
        (self.farthest, self.offset, self.ramp) = (position, offset, None);
    }

    fn missing(&self, position: f64) -> Option<f64> {
        let missing = self.due(position, self.side) - self.offset;
        (missing.abs() > NEGLIGIBLE * self.step).then_some(missing)
    }

    fn follow(&mut self, position: f64, slice_nanos: u32) {
        let gain = (position - self.farthest) * f64::from(self.side.sign());
        if gain < -REVERSAL * self.step {
            (self.side, self.farthest) = (self.side.reversed(), position);
        } else if gain > 0.0 {
            self.farthest = position;
        }
        if self.ramp.is_none()
            && let Some(rise) = self.missing(position)
        {
            self.ramp = Some(Ramp::new(rise, &self.limits, slice_nanos));
            self.offset += rise;
        }
    }
}

/// A slice of the motors' motion.
pub(crate) struct Part<R, const N: usize> {
    pub(crate) slice: Slice<R, N>,
    pub(crate) ends_at_rest: bool,
}

pub(crate) struct Overlay<R, const N: usize> {
    pub(crate) axes: [Option<Corrector>; N],
    /// The commanded slice, and how many of its nanoseconds have been given out.
    held: Option<(Slice<R, N>, u32)>,
}

impl<R: Real, const N: usize> Overlay<R, N> {
    #[inline(never)]
    pub(crate) fn new<'a>(mut drives: impl Iterator<Item = &'a Drive>, start: &[f64; N]) -> Self {
        Self { axes: core::array::from_fn(|slot| Corrector::new(drives.next()?, start[slot])), held: None }
    }

    pub(crate) fn is_needed(&self) -> bool {
        self.axes.iter().any(Option::is_some)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.held.is_none()
    }

    /// Whether every correction is what it should be at `position`.
    pub(crate) fn is_settled(&self, position: &[f64; N]) -> bool {
        self.axes.iter().zip(position).all(|(axis, &position)| {
            axis.as_ref().is_none_or(|axis| axis.ramp.is_none() && axis.missing(position).is_none())
        })
    }

    /// Takes a slice that ends at `end`. It must be empty.
    pub(crate) fn push(&mut self, slice: &Slice<R, N>, end: &[f64; N]) {
        for (axis, &position) in self.axes.iter_mut().zip(end) {
            if let Some(axis) = axis {
                axis.follow(position, nanos_of(slice));
            }
        }
        self.held = Some((*slice, 0));
    }

    pub(crate) fn clear(&mut self) {
        self.held = None;
    }

    pub(crate) fn pop(&mut self) -> Option<Part<R, N>> {
        let (slice, done) = self.held.take()?;
        let whole = nanos_of(&slice);
        let ramps = self.axes.iter().flatten().filter_map(|axis| axis.ramp.as_ref());
        let nanos = ramps.map(Ramp::steady_nanos).fold((whole - done).into(), u64::min) as u32;
        let (mut starts, mut terms) = (*slice.start(), *slice.terms());
        let mut is_ramping = false;
        for ((axis, start), terms) in self.axes.iter_mut().zip(&mut starts).zip(&mut terms) {
            if nanos < whole {
                let ([a, b, c], whole) = (terms.map(R::wide), f64::from(whole));
                let [from, a, b, c] =
                    stretch_of([*start, a, b, c], f64::from(done) / whole, f64::from(nanos) / whole);
                (*start, *terms) = (from, [a, b, c].map(R::of));
            }
            let Some(axis) = axis else { continue };
            *start += axis.offset;
            if let Some(ramp) = axis.ramp {
                let ([from, added @ ..], rest) = ramp.advance(nanos);
                *start += from;
                terms.iter_mut().zip(added).for_each(|(term, added)| *term += R::of(added));
                axis.ramp = rest;
                is_ramping |= rest.is_some();
            }
        }
        self.held = (done + nanos < whole).then_some((slice, done + nanos));
        Some(Part {
            slice: Slice::new(starts, terms, nanos, slice.source()),
            ends_at_rest: !is_ramping && (slice.is_still() || self.is_empty() && ends_at_rest(&slice)),
        })
    }
}

fn nanos_of<R: Real, const N: usize>(slice: &Slice<R, N>) -> u32 {
    slice.duration().as_nanos() as u32
}

pub(crate) fn ends_at_rest<R: Real, const N: usize>(slice: &Slice<R, N>) -> bool {
    slice.terms().iter().all(|&[a, b, c]| {
        (a + b + b + R::of(3.0) * c).abs() <= R::of(16.0) * R::epsilon() * (a.abs() + b.abs() + c.abs())
    })
}
