//! One axis's position over one slice, against the fraction of the slice.

use gcode_ir::Real;

/// Enough for bisection alone to reach any precision that is asked for.
const MOST_ITERATIONS: u32 = 48;

/// `start + a f + b f² + c f³`.
#[derive(Clone, Copy)]
pub(super) struct Cubic<R> {
    pub(super) start: R,
    pub(super) terms: [R; 3],
}

impl<R: Real> Cubic<R> {
    #[inline]
    pub(super) fn value(&self, fraction: R) -> R {
        let [a, b, c] = self.terms;
        self.start + fraction * (a + fraction * (b + fraction * c))
    }

    #[inline]
    pub(super) fn velocity(&self, fraction: R) -> R {
        let [a, b, c] = self.terms;
        a + fraction * (b + b + R::of(3.0) * c * fraction)
    }

    #[inline]
    pub(super) fn acceleration(&self, fraction: R) -> R {
        let [_, b, c] = self.terms;
        b + b + R::of(6.0) * c * fraction
    }

    /// No value is farther from zero.
    #[inline]
    pub(super) fn reach(&self) -> R {
        self.terms.iter().fold(self.start.abs(), |reach, term| reach + term.abs())
    }

    /// Whether its speed stays within `limit`. Not if a term is not finite.
    #[inline]
    pub(super) fn is_slower_than(&self, limit: R) -> bool {
        let [a, b, c] = self.terms;
        let within = |speed: R| speed.abs() <= limit;
        // The speed lies in the hull of its Bézier points, which nearly always settles it.
        within(a)
            && within(self.velocity(R::one()))
            && (within(a + b)
                || within(self.velocity(lesser(greater(-b / (R::of(3.0) * c), R::zero()), R::one()))))
    }

    /// The fractions at which it turns, in order and padded with 1, and then 1.
    #[inline]
    pub(super) fn monotonic_ends(&self) -> [R; 3] {
        let ([a, b, c], one, three) = (self.terms, R::one(), R::of(3.0));
        let discriminant = b * b - three * a * c;
        if a.abs() > R::of(2.0) * b.abs() + three * c.abs() || discriminant <= R::zero() {
            return [one; 3];
        }
        let larger = -(b + discriminant.sqrt().copysign(b));
        let inside = |root: R| if root > R::zero() && root < one { root } else { one };
        let (first, second) = (inside(larger / (three * c)), inside(a / larger));
        [lesser(first, second), greater(first, second), one]
    }

    /// Where it reaches `level`, if it rises from `low` to `high`: Newton's method inside that bracket.
    #[inline]
    pub(super) fn crossing(&self, level: R, [mut low, mut high]: [R; 2], guess: R, precision: R) -> R {
        let mut fraction = greater(lesser(guess, high), low);
        for _ in 0..MOST_ITERATIONS {
            let excess = self.value(fraction) - level;
            let correction = excess / self.velocity(fraction);
            let next = fraction - correction;
            if correction.abs() <= precision {
                return lesser(greater(next, low), high);
            }
            (low, high) = if excess > R::zero() { (low, fraction) } else { (fraction, high) };
            if high - low <= precision {
                break;
            }
            fraction = if low < next && next < high { next } else { (low + high) * R::of(0.5) };
        }
        fraction
    }
}

/// `second` if either is NaN. Unlike `min`, it is no library call on a Cortex-M4.
#[inline]
pub(super) fn lesser<R: Real>(first: R, second: R) -> R {
    if first < second { first } else { second }
}

/// `second` if either is NaN.
#[inline]
pub(super) fn greater<R: Real>(first: R, second: R) -> R {
    if first > second { first } else { second }
}

/// The compiler converts straight to `R`, here and in [`truncated`].
#[inline]
pub(super) fn real<R: Real>(value: u32) -> R {
    R::of(value.into())
}

/// Toward zero, and saturating.
#[inline]
pub(super) fn truncated<R: Real>(value: R) -> i32 {
    if size_of::<R>() == size_of::<f32>() { value.wide() as f32 as i32 } else { value.wide() as i32 }
}

#[inline]
pub(super) fn rounded<R: Real>(value: R) -> i32 {
    truncated(value + R::of(0.5).copysign(value))
}
