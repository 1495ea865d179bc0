//! The true times at which one axis crosses its half steps.
//!
//! A slice's cubic is cut where it turns. In each monotonic part the first crossing is solved for, and
//! then the last. With x the position in steps, the time T of pulse k has T'' = -x'' / x'³. If that varies
//! so little that one parabola gives all the pulses between, they are not solved for. If not, the leap is
//! halved.

use gcode_ir::Real;

use super::cubic::{Cubic, greater, lesser, real, truncated};
use super::pending::Pending;
use super::{Accuracy, Timed};
use crate::Direction;

/// How far from its count an axis must be for a pulse, in steps. It is a little over a half, so an axis
/// that rests on a half step cannot chatter.
const THRESHOLD: f64 = 0.5 + 1.0 / 2048.0;
/// In pulses, and in ticks. Within these, `f32` finds the pulses of a leap to a fraction of a tick.
const LONGEST_LEAP: (u32, f64) = (4096, 1_048_576.0);
/// In ticks. Below this, rounding the pulses of a leap twice would be too much of a step.
const LEAST_LEAP_INTERVAL: f64 = 16.0;

// The large fields are last, so that a microcontroller reaches the others with short instructions.
#[repr(C)]
pub(super) struct Crossings<R> {
    pub(super) steps_per_mm: f64,
    scale: R,
    /// The motor's position at a count of zero, in mm.
    pub(super) origin: f64,
    /// The steps found so far, pending ones included.
    pub(super) count: i64,
    pub(super) direction: Direction,
    /// Where the search goes on: a slice of the window, and a fraction of it.
    pub(super) slice: usize,
    fraction: R,
    /// The fraction of a slice that the last steps took, each.
    gap: R,
    /// All in `direction`.
    pub(super) pending: Pending<R>,
}

impl<R: Real> Crossings<R> {
    pub(super) fn new(steps_per_mm: f64, origin: f64) -> Self {
        Self {
            steps_per_mm,
            scale: R::of(steps_per_mm),
            origin,
            count: 0,
            pending: Pending::new(),
            direction: Direction::Forward,
            slice: 0,
            fraction: R::zero(),
            gap: R::zero(),
        }
    }

    /// Drops what is pending, and searches from the start of the window.
    pub(super) fn clear(&mut self) {
        self.pending.clear();
        (self.slice, self.fraction) = (0, R::zero());
    }

    /// The window has lost its first `slices`.
    pub(super) fn release(&mut self, slices: usize) {
        // A search is only still among them if it waits behind a pulse that its drive has delayed. The
        // count shows what it then skips, and those pulses follow as soon as they can.
        self.fraction = if self.slice < slices { R::zero() } else { self.fraction };
        self.slice = self.slice.saturating_sub(slices);
    }

    /// Finds the crossings in the present slice, and moves on to the next. `false` if it had to stop
    /// short, because `pending` is full or the axis turns back.
    #[inline]
    pub(super) fn scan<const N: usize>(
        &mut self,
        timed: &Timed<R, N>,
        slot: usize,
        accuracy: &Accuracy<R>,
    ) -> bool {
        let (start, terms) = (timed.slice.start()[slot], timed.slice.terms()[slot]);
        let mut ahead = (start - self.origin) * self.steps_per_mm - self.count as f64;
        let mut cubic = Cubic { start: R::of(ahead), terms: terms.map(|term| term * self.scale) };
        if cubic.reach() > R::of(0.5) {
            for end in cubic.monotonic_ends() {
                if end > self.fraction {
                    let count = self.count;
                    let (rising, direction, due) = self.pulses_due(&cubic, ahead, terms, end);
                    if due > 0 && !self.find(&rising, direction, due, end, (timed, accuracy)) {
                        return false;
                    }
                    self.fraction = end;
                    if end == R::one() {
                        break;
                    }
                    ahead -= (self.count - count) as f64;
                    cubic.start = R::of(ahead);
                }
            }
        }
        (self.slice, self.fraction) = (self.slice + 1, R::zero());
        true
    }

    /// How many pulses are due by `end` and which way, and a cubic that rises through 0, 1, 2... at them.
    #[inline]
    fn pulses_due(&self, cubic: &Cubic<R>, ahead: f64, terms: [R; 3], end: R) -> (Cubic<R>, Direction, u32) {
        let forward = cubic.value(end) > R::zero();
        // Taken from the threshold before it is rounded, so a crawl is timed as finely as a dash.
        let start = if forward { ahead } else { -ahead } - THRESHOLD;
        let rising =
            Cubic { start: R::of(start), terms: cubic.terms.map(|term| if forward { term } else { -term }) };
        let steps = rising.value(end) + R::one();
        let mut due = truncated(steps).max(0) as u32;
        let doubt = R::of(8.0) * R::epsilon() * (rising.reach() + R::one());
        if (steps - real(due) - R::of(0.5)).abs() >= R::of(0.5) - doubt {
            // Rounding could add or drop a pulse here, and at a peak nothing later would make up for it.
            let scale = if forward { self.steps_per_mm } else { -self.steps_per_mm };
            let beyond = Cubic { start, terms: terms.map(|term| term.wide() * scale) }.value(end.wide());
            due = beyond as u32;
            due += u32::from(beyond > due.into());
        }
        (rising, if forward { Direction::Forward } else { Direction::Backward }, due)
    }

    /// Adds the `due` pulses before `end` to those pending. `false` if they cannot all be.
    #[inline]
    fn find<const N: usize>(
        &mut self,
        rising: &Cubic<R>,
        direction: Direction,
        due: u32,
        end: R,
        (timed, accuracy): (&Timed<R, N>, &Accuracy<R>),
    ) -> bool {
        if direction != self.direction && self.pending.first().is_some() {
            return false;
        }
        self.direction = direction;
        let (precision, rounding) = (accuracy.precision / timed.length, timed.phase + R::of(0.5));
        // Pulses that are overdue are made at once, and lie on no parabola.
        let overdue = rising.value(self.fraction);
        let (mut found, mut leap, mut is_on_time) = (0, 1, false);
        while found < due && !self.pending.is_full() {
            let pulses = leap.min(due - found);
            let (level, steps) = (real(found + pulses - 1), real::<R>(pulses));
            let fraction = if overdue >= level {
                self.fraction
            } else {
                let to_go = if found == 0 { -overdue } else { steps };
                rising.crossing(level, [self.fraction, end], self.fraction + self.gap * to_go, precision)
            };
            let bend = match pulses {
                1 => Some(R::zero()),
                _ => bend(rising, [self.fraction, fraction], steps, timed.length, accuracy.leap_error),
            };
            let Some(bend) = bend else {
                leap = pulses / 2;
                continue;
            };
            if is_on_time {
                self.gap = (fraction - self.fraction) / steps;
            } else if overdue < level {
                (leap, is_on_time) = (LONGEST_LEAP.0, true);
            }
            let tick = (truncated(fraction * timed.length + rounding) as u32).min(timed.ticks);
            self.pending.push(pulses, timed.start + u64::from(tick), bend);
            (self.fraction, found) = (fraction, found + pulses);
        }
        self.count += i64::from(direction.sign()) * i64::from(found);
        found == due
    }
}

/// T'' in ticks over `steps` pulses between two fractions, if it gives each within `most_error` ticks.
#[inline]
fn bend<R: Real>(rising: &Cubic<R>, [from, to]: [R; 2], steps: R, length: R, most_error: R) -> Option<R> {
    let (half, width) = (R::of(0.5), to - from);
    let (leaving, arriving) = (rising.velocity(from), rising.velocity(to));
    let bulge = R::of(0.75) * rising.terms[2].abs() * width * width;
    let (slowest, fastest) = (lesser(leaving, arriving) - bulge, greater(leaving, arriving) + bulge);
    let (longest, shortest) = (slowest.recip(), fastest.recip());
    let (most, least) = (longest * longest * longest, shortest * shortest * shortest);
    let acceleration = rising.acceleration((from + to) * half);
    let swing = R::of(3.0) * rising.terms[2].abs() * width;
    let spread = (acceleration.abs() * (most - least) * half + swing * most) * length;
    let interval = shortest * length;
    let is_close = slowest > R::zero()
        && interval >= R::of(LEAST_LEAP_INTERVAL)
        && width * length <= R::of(LONGEST_LEAP.1)
        && spread * steps * steps <= R::of(8.0) * lesser(most_error, interval * R::of(1.0 / 32.0))
        && most_error > R::zero();
    is_close.then(|| -acceleration * (most + least) * half * length)
}
