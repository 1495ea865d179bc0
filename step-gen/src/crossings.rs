//! The true times at which one axis crosses its half steps.
//!
//! A slice's cubic is cut where it turns, and each crossing in a monotonic part is found by Newton's
//! method inside a bracket. Starting from the last crossing plus the last gap, one step is the rule.

use gcode_ir::{Axis, Real};

use crate::Direction;

/// The most pulses in a run.
const MOST_PENDING: usize = 256;
/// How far past a half step an axis must go, in steps. One that rests on it then cannot chatter.
const HYSTERESIS: f64 = 1.0 / 2048.0;
/// Enough for bisection alone to reach any precision that is asked for.
const MOST_ITERATIONS: u32 = 48;

/// One axis's cubic over one slice, and when the slice runs.
pub(crate) struct Stretch<R> {
    /// In mm.
    pub(crate) start: f64,
    pub(crate) terms: [R; 3],
    /// The low bits of its first tick.
    pub(crate) tick: u32,
    /// Whole ticks from there to the next slice's first.
    pub(crate) ticks: u32,
    /// How far into its first tick it starts, and how long it lasts, in ticks.
    pub(crate) phase: R,
    pub(crate) length: R,
}

pub(crate) struct Crossings<R> {
    pub(crate) axis: Axis,
    pub(crate) steps_per_mm: f64,
    /// The position at a count of zero, in mm.
    origin: f64,
    /// The steps found so far, pending ones included.
    count: i64,
    /// The low bits of the times of pulses that are in no run yet, all in `direction` and rising.
    pub(crate) pending: heapless::Vec<u32, MOST_PENDING>,
    pub(crate) direction: Direction,
    /// Where the search goes on: a slice of the window, and a fraction of it.
    pub(crate) slice: usize,
    fraction: R,
    /// The fraction of a slice between the last two crossings.
    gap: R,
    /// The earliest tick of the present slice that the next pulse may have.
    free_tick: u32,
}

impl<R: Real> Crossings<R> {
    pub(crate) fn new(axis: Axis, steps_per_mm: f64, origin: f64) -> Self {
        let (pending, zero) = (heapless::Vec::new(), R::zero());
        Self {
            axis,
            steps_per_mm,
            origin,
            count: 0,
            pending,
            direction: Direction::Forward,
            slice: 0,
            fraction: zero,
            gap: zero,
            free_tick: 0,
        }
    }

    /// Finds the crossings in the present slice to within `precision` ticks, and moves on to the next.
    /// `false` if it had to stop short, because `pending` is full or the axis turns back.
    pub(crate) fn scan(&mut self, stretch: &Stretch<R>, precision: R) -> bool {
        let scale = R::of(self.steps_per_mm);
        let [a, b, c] = stretch.terms.map(|term| term * scale);
        let mut cubic =
            [R::of((stretch.start - self.origin) * self.steps_per_mm - self.count as f64), a, b, c];
        let threshold = R::of(0.5 + HYSTERESIS);
        if cubic.iter().fold(R::zero(), |reach, term| reach + term.abs()) > threshold {
            let precision = precision / stretch.length;
            for end in monotonic_ends(a, b, c) {
                if end > self.fraction && !self.scan_part(&mut cubic, end, stretch, precision) {
                    return false;
                }
            }
        }
        (self.slice, self.fraction, self.free_tick) =
            (self.slice + 1, R::zero(), self.free_tick.saturating_sub(stretch.ticks));
        true
    }

    /// `cubic` is in steps from the count, and is kept so.
    #[inline]
    fn scan_part(&mut self, cubic: &mut [R; 4], end: R, stretch: &Stretch<R>, precision: R) -> bool {
        let (threshold, rounding) = (R::of(0.5 + HYSTERESIS), stretch.phase + R::of(0.5));
        let last = value(cubic, end);
        if last.abs() > threshold {
            let direction = if last > R::zero() { Direction::Forward } else { Direction::Backward };
            if direction != self.direction && !self.pending.is_empty() {
                return false;
            }
            self.direction = direction;
            let rising = cubic.map(|term| term * last.signum());
            let mut level = threshold;
            while level < last.abs() {
                if self.pending.is_full() {
                    return false;
                }
                let fraction =
                    crossing(&rising, level, [self.fraction, end], self.fraction + self.gap, precision);
                (self.gap, self.fraction) = (fraction - self.fraction, fraction);
                let tick = ((fraction * stretch.length + rounding).to_u32().unwrap_or(0))
                    .min(stretch.ticks)
                    .max(self.free_tick);
                let _ = self.pending.push(stretch.tick.wrapping_add(tick));
                self.free_tick = tick + 1;
                self.count += i64::from(direction.sign());
                level += R::one();
            }
            cubic[0] -= (level - threshold) * last.signum();
        }
        self.fraction = end;
        true
    }
}

#[inline]
fn value<R: Real>(&[start, a, b, c]: &[R; 4], fraction: R) -> R {
    start + fraction * (a + fraction * (b + fraction * c))
}

/// The fractions at which `a f + b f² + c f³` turns, in order and padded with 1, and then 1.
fn monotonic_ends<R: Real>(a: R, b: R, c: R) -> [R; 3] {
    let (one, three) = (R::one(), R::of(3.0));
    let discriminant = b * b - three * a * c;
    if a.abs() > R::of(2.0) * b.abs() + three * c.abs() || discriminant <= R::zero() {
        return [one; 3];
    }
    let larger = -(b + discriminant.sqrt().copysign(b));
    let [first, second] = [larger / (three * c), a / larger]
        .map(|root| if root > R::zero() && root < one { root } else { one });
    [first.min(second), first.max(second), one]
}

/// Where a cubic that rises over `bracket` reaches `level`.
#[inline]
fn crossing<R: Real>(cubic: &[R; 4], level: R, [mut low, mut high]: [R; 2], guess: R, precision: R) -> R {
    let [_, a, b, c] = *cubic;
    let mut fraction = guess.min(high);
    for _ in 0..MOST_ITERATIONS {
        let excess = value(cubic, fraction) - level;
        let correction = excess / (a + fraction * (R::of(2.0) * b + R::of(3.0) * fraction * c));
        let next = fraction - correction;
        if correction.abs() <= precision {
            return next.max(low).min(high);
        }
        *(if excess > R::zero() { &mut high } else { &mut low }) = fraction;
        if high - low <= precision {
            break;
        }
        fraction = if low < next && next < high { next } else { (low + high) * R::of(0.5) };
    }
    fraction
}
