//! An imaginary spindle that chases the real one, with a bounded speed, acceleration and jerk.
//!
//! Its jerk is constant within a tick. With `j` the jerk that it can always count on, every tick ends with
//! `|v| + |a| tick / 2 + a² / 2j` within the top speed wherever `v` and `a` agree in sign. So there is
//! always a next tick that keeps all three bounds.

use crate::order::Order;

/// In turns and seconds.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Spin {
    pub(super) angle: f64,
    pub(super) speed: f64,
    pub(super) acceleration: f64,
    pub(super) jerk: f64,
}

/// What a follower may always do, in turns and seconds.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reach {
    pub(super) speed: f64,
    pub(super) acceleration: f64,
    pub(super) jerk: f64,
}

impl Spin {
    pub(super) fn after(&self, time: f64, jerk: f64) -> Self {
        Self {
            angle: self.angle + time * (self.speed + time * (self.acceleration / 2.0 + time * jerk / 6.0)),
            speed: self.speed + time * (self.acceleration + time * jerk / 2.0),
            acceleration: self.acceleration + time * jerk,
            jerk,
        }
    }

    /// The same counted in the sense `way`, which is 1 or -1, from the angle `zero` in that sense.
    pub(super) fn seen(&self, way: f64, zero: f64) -> Self {
        Self {
            angle: way * self.angle - zero,
            speed: way * self.speed,
            acceleration: way * self.acceleration,
            jerk: way * self.jerk,
        }
    }

    pub(super) fn is_at_rest(&self) -> bool {
        self.speed.abs() < 1e-12 && self.acceleration.abs() < 1e-9
    }

    /// A tick nearer to `target`, with its poles in rad/s, or to rest for `None`. It uses at most `jerk`,
    /// which is no less than the reach's.
    pub(super) fn follow(&self, target: Option<(Self, f64)>, reach: &Reach, jerk: f64, tick: f64) -> Self {
        // The acceleration at the tick's end from which it just levels off at `speed`.
        let levelling = |speed: f64| {
            let room = speed - self.speed - self.acceleration * tick / 2.0;
            2.0 * room / (tick + libm::sqrt(tick * tick + 2.0 * room.abs() / reach.jerk))
        };
        let wanted =
            target.map_or_else(|| levelling(0.0), |(target, poles)| self.chasing(&target, poles, jerk, tick));
        let next = wanted.lesser(levelling(reach.speed)).greater(levelling(-reach.speed));
        let next = next.lesser(reach.acceleration).greater(-reach.acceleration);
        self.after(tick, ((next - self.acceleration) / tick).lesser(jerk).greater(-jerk))
    }

    /// Near the target this is a linear law with three equal poles. Farther off, each loop asks only for
    /// what `jerk` can undo in time, or it would swing ever wider.
    fn chasing(&self, target: &Self, poles: f64, jerk: f64, tick: f64) -> f64 {
        let pole = (1.0 - libm::exp(-poles * tick)) / tick;
        let within = |value: f64, bound: f64| value.lesser(bound).greater(-bound);
        let gap = target.angle - self.angle;
        let slip = target.speed - self.speed + within(gap * pole / 3.0, 0.5 * rough_cbrt(jerk * gap * gap));
        let goal = target.acceleration + within(slip * pole, libm::sqrt(jerk * slip.abs()));
        self.acceleration + target.jerk * tick + (goal - self.acceleration) * (3.0 * pole * tick).lesser(1.0)
    }
}

/// To seven digits, which is plenty for a gain, in a tenth of the code that all of them take.
pub(super) fn rough_cbrt(value: f64) -> f64 {
    libm::cbrtf(value as f32).into()
}
