//! Arcs and helices.

use core::f64::consts::{FRAC_PI_2, TAU};

use crate::{Bounds, Plane, Pose};

/// A sense of rotation. An arc's is seen from the positive end of its plane's normal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Turn {
    /// Clockwise. For a spindle, the sense that drives a right-hand drill.
    Cw,
    /// Counter-clockwise.
    Ccw,
}

impl Turn {
    /// The other sense.
    #[must_use]
    pub const fn reversed(self) -> Self {
        match self {
            Self::Cw => Self::Ccw,
            Self::Ccw => Self::Cw,
        }
    }

    /// The sign of an angle turned this way: 1 counter-clockwise, -1 clockwise.
    pub const fn sign(self) -> f64 {
        match self {
            Self::Cw => -1.0,
            Self::Ccw => 1.0,
        }
    }
}

/// The circular part of a move.
///
/// The sweep is stored, so that no later stage has to tell a full circle from a tiny arc by comparing
/// end points. Axes off the plane move in proportion to the angle, which makes a helix. So does the
/// radius, where rounding has left the two ends at slightly different distances from the centre.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Arc {
    plane: Plane,
    center: [f64; 2],
    sweep: f64,
}

impl Arc {
    /// An arc about `center` (mm, in the order of [`Plane::axes`]) through `sweep` radians, positive
    /// counter-clockwise.
    pub const fn new(plane: Plane, center: [f64; 2], sweep: f64) -> Self {
        Self { plane, center, sweep }
    }

    /// Its plane.
    pub const fn plane(&self) -> Plane {
        self.plane
    }

    /// Its centre in mm, in the order of [`Plane::axes`].
    pub const fn center(&self) -> [f64; 2] {
        self.center
    }

    /// The angle turned, in radians, positive counter-clockwise.
    pub const fn sweep(&self) -> f64 {
        self.sweep
    }

    /// The sense of the sweep.
    pub fn turn(&self) -> Turn {
        if self.sweep < 0.0 { Turn::Cw } else { Turn::Ccw }
    }

    /// The distance in the plane from the centre to `pose`, in mm.
    pub fn radius_at(&self, pose: &Pose) -> f64 {
        let [u, v] = self.spoke(pose);
        libm::sqrt(u * u + v * v)
    }

    /// The point at `fraction` (0 to 1) of the way from `from` to `to`.
    pub fn point(&self, from: &Pose, to: &Pose, fraction: f64) -> Pose {
        let [u, v] = self.spoke(from);
        let radius = self.radius_at(from);
        let growth = if radius > 0.0 { 1.0 + fraction * (self.radius_at(to) / radius - 1.0) } else { 1.0 };
        let (sin, cos) = libm::sincos(fraction * self.sweep);
        let [first, second] = self.plane.axes();
        Pose::from_fn(|axis| from[axis] + fraction * (to[axis] - from[axis]))
            .with(first, self.center[0] + growth * (u * cos - v * sin))
            .with(second, self.center[1] + growth * (u * sin + v * cos))
    }

    pub(crate) fn length(&self, from: &Pose, to: &Pose) -> f64 {
        let (start, end) = (self.radius_at(from), self.radius_at(to));
        let normal = self.plane.normal();
        let [around, out, along] = [self.sweep * (start + end) / 2.0, end - start, to[normal] - from[normal]];
        libm::sqrt(around * around + out * out + along * along)
    }

    /// Grows `bounds` by the points where the arc crosses the axes through its centre.
    pub(crate) fn include_bulges(&self, from: &Pose, to: &Pose, bounds: &mut Bounds) {
        for quadrant in 0..4 {
            if let Some(fraction) = self.fraction_toward(from, f64::from(quadrant) * FRAC_PI_2) {
                bounds.include(&self.point(from, to, fraction));
            }
        }
    }

    /// The fraction at which the arc first lies `direction` radians from its centre, if it ever does.
    pub(crate) fn fraction_toward(&self, from: &Pose, direction: f64) -> Option<f64> {
        let [u, v] = self.spoke(from);
        let ahead = self.turn().sign() * (direction - libm::atan2(v, u));
        let ahead = ahead - TAU * libm::floor(ahead / TAU);
        (ahead < self.sweep.abs()).then(|| ahead / self.sweep.abs())
    }

    fn spoke(&self, pose: &Pose) -> [f64; 2] {
        let [u, v] = pose.in_plane(self.plane);
        [u - self.center[0], v - self.center[1]]
    }
}
