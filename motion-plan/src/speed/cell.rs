//! How fast, and how hard, the raw motion may go at one place.
//!
//! With `u` the filtered progress and `p(u)` the curve, an axis has
//!
//! ```text
//!   velocity      p' u'
//!   acceleration  p'' u'² + p' u''
//!   jerk          p''' u'³ + 3 p'' u' u'' + p' u'''
//! ```
//!
//! Let `a` be the hardest raw acceleration within the filter's time `T`, and `v` the raw speed then. The
//! filter gives `|u''| ≤ a` and `u' ≤ v + aT/2`, and the coast between speeding up and braking gives
//! `|u'''| ≤ a/T`. So it is enough that every raw `(v, a)` passes [`Cell::admits`].

use gcode_ir::Real;

use crate::machine::Machine;
use crate::order::Order;
use crate::vector::{Vector, least};

/// The share of the acceleration and of the jerk that the curve alone may take, at its speed cap. The
/// rest is what a hold starts to brake with.
const CURVE_SHARE: f64 = 0.95;
/// The share of the velocity limit that is planned for. The rest absorbs rounding.
const VELOCITY_SHARE: f64 = 0.999_99;
/// Halvings in the search for the hardest acceleration.
const SEARCH_STEPS: u32 = 6;

/// The limits of all the curve that the filter can be on while the raw motion is in this cell.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell<R: Real, const N: usize> {
    /// Where it ends along the path, in mm. It starts where the cell before it ends.
    pub(crate) end: f64,
    /// The greatest first, second and third derivative of each axis.
    derivatives: [Vector<R, N>; 3],
    /// An acceleration that is safe at any speed up to the cap, in mm/s².
    gentle: R,
    /// Speed limits in mm/s: the one that no override lifts, and those that the two overrides scale.
    pub(crate) cap: R,
    pub(crate) feed: R,
    pub(crate) rapid: R,
    /// The envelope here: the speed squared is at most `top`, and at most `exit + 2 brake d` at `d` mm
    /// before the end.
    pub(crate) top: R,
    pub(crate) exit: R,
    pub(crate) brake: R,
}

impl<R: Real, const N: usize> Cell<R, N> {
    /// A cell that limits nothing.
    pub(crate) fn open(end: f64) -> Self {
        let (free, zero) = (R::infinity(), R::zero());
        Self {
            end,
            derivatives: [Vector::zeros(); 3],
            gentle: free,
            cap: free,
            feed: free,
            rapid: free,
            top: zero,
            exit: zero,
            brake: zero,
        }
    }

    /// The limits of a stretch of curve, with a cap of at most `fastest` mm/s.
    pub(crate) fn of_curve(
        derivatives: [Vector<R, N>; 3],
        fastest: R,
        filter_time: R,
        machine: &Machine<R, N>,
    ) -> Self {
        let [d1, d2, d3] = &derivatives;
        let share = R::of(CURVE_SHARE);
        let mut cap =
            (R::of(VELOCITY_SHARE) * least::<R, N>(|i| machine.velocity[i] / d1[i])).lesser(fastest);
        cap = cap.lesser((share * least::<R, N>(|i| machine.acceleration[i] / d2[i])).sqrt());
        let cubed = share * least::<R, N>(|i| machine.jerk[i] / d3[i]);
        if cubed < cap.powi(3) {
            cap = cubed.cbrt();
        }
        let gentle = least::<R, N>(|i| {
            let by_acceleration = (machine.acceleration[i] - d2[i] * cap * cap) / d1[i];
            by_acceleration.lesser(
                (machine.jerk[i] - d3[i] * cap.powi(3)) / (R::of(3.0) * d2[i] * cap + d1[i] / filter_time),
            )
        });
        Self { derivatives, gentle, cap, ..Self::open(0.0) }
    }

    /// A limit of `feed` mm/s before any override.
    pub(crate) fn of_feed(feed: R) -> Self {
        Self { feed, ..Self::open(0.0) }
    }

    /// Whether it is at least as tight as `other` in every way.
    #[inline]
    pub(crate) fn is_within(&self, other: &Self) -> bool {
        self.feed <= other.feed
            && self.cap <= other.cap
            && self.rapid <= other.rapid
            && self.gentle <= other.gentle
            && self
                .derivatives
                .iter()
                .zip(&other.derivatives)
                .all(|(own, others)| (0..N).all(|i| own[i] >= others[i]))
    }

    /// Takes on the limits of `other` too.
    #[inline]
    pub(crate) fn tighten(&mut self, other: &Self) {
        for (own, others) in self.derivatives.iter_mut().zip(&other.derivatives) {
            (0..N).for_each(|i| own[i] = own[i].greater(others[i]));
        }
        self.gentle = self.gentle.lesser(other.gentle);
        self.cap = self.cap.lesser(other.cap);
        self.feed = self.feed.lesser(other.feed);
        self.rapid = self.rapid.lesser(other.rapid);
    }

    /// The hardest acceleration `a` that is safe at the raw speed `speed(a)`, in mm/s².
    ///
    /// The search is on a fixed grid, so a lower speed never gives a lower answer. That is what lets
    /// any motion under the envelope brake at least as hard as the envelope does.
    pub(crate) fn hardest(&self, speed: &dyn Fn(R) -> R, filter_time: R, machine: &Machine<R, N>) -> R {
        let straight = least::<R, N>(|i| {
            machine.acceleration[i].lesser(machine.jerk[i] * filter_time) / self.derivatives[0][i]
        });
        // Where the curve all but stands still, its slope would allow any acceleration.
        let straight = straight.lesser(
            R::of(1e3) * machine.acceleration.iter().fold(R::zero(), |most, &limit| most.greater(limit)),
        );
        let (mut safe, mut step) = (self.gentle.lesser(straight), straight - self.gentle);
        if step > straight * R::of(0.01) {
            for _ in 0..SEARCH_STEPS {
                step *= R::of(0.5);
                if self.admits(speed(safe + step), safe + step, filter_time, machine) {
                    safe += step;
                }
            }
        }
        safe
    }

    #[inline]
    fn admits(&self, raw_speed: R, acceleration: R, filter_time: R, machine: &Machine<R, N>) -> bool {
        let [d1, d2, d3] = &self.derivatives;
        let speed = raw_speed + acceleration * filter_time * R::of(0.5);
        let (square, jerk) = (speed * speed, acceleration / filter_time);
        (0..N).all(|i| {
            d2[i] * square + d1[i] * acceleration <= machine.acceleration[i]
                && (d3[i] * square + R::of(3.0) * d2[i] * acceleration) * speed + d1[i] * jerk
                    <= machine.jerk[i]
        })
    }
}
