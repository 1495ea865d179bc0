//! Arcs of ellipses and parabolas.

use core::f64::consts::PI;

use crate::{Bounds, Plane, Pose};

/// An arc of an ellipse or a parabola. Axes off its plane move in proportion to its parameter.
///
/// Points are in mm, in the order of [`Plane::axes`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Conic {
    plane: Plane,
    form: Form,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Form {
    Ellipse { center: [f64; 2], conjugate: [f64; 2], sweep: f64 },
    Parabola { control: [f64; 2] },
}

impl Conic {
    /// The curve `center + (start - center) cos t + conjugate sin t`, for `t` from 0 to `sweep` radians.
    /// `sweep` is positive: `conjugate` sets the direction.
    pub const fn ellipse(plane: Plane, center: [f64; 2], conjugate: [f64; 2], sweep: f64) -> Self {
        Self { plane, form: Form::Ellipse { center, conjugate, sweep } }
    }

    /// The parabola whose tangents at the two ends meet at `control`.
    pub const fn parabola(plane: Plane, control: [f64; 2]) -> Self {
        Self { plane, form: Form::Parabola { control } }
    }

    /// Its plane.
    pub const fn plane(&self) -> Plane {
        self.plane
    }

    /// Whether it is part of an ellipse.
    pub const fn is_ellipse(&self) -> bool {
        matches!(self.form, Form::Ellipse { .. })
    }

    /// The point at `fraction` (0 to 1) of its parameter, on the way from `from` to `to`.
    pub fn point(&self, from: &Pose, to: &Pose, fraction: f64) -> Pose {
        let [position, ..] = self.derivatives(from, to, fraction);
        let [first, second] = self.plane.axes();
        Pose::from_fn(|axis| from[axis] + fraction * (to[axis] - from[axis]))
            .with(first, position[0])
            .with(second, position[1])
    }

    /// The position in the plane at `fraction`, and its first and second derivatives by `fraction`.
    pub fn derivatives(&self, from: &Pose, to: &Pose, fraction: f64) -> [[f64; 2]; 3] {
        let (start, end) = (from.in_plane(self.plane), to.in_plane(self.plane));
        let [u, v] = [0, 1].map(|i| match self.form {
            Form::Ellipse { center, conjugate, sweep } => {
                let (sin, cos) = libm::sincos(fraction * sweep);
                let spoke = start[i] - center[i];
                let offset = spoke * cos + conjugate[i] * sin;
                [center[i] + offset, sweep * (conjugate[i] * cos - spoke * sin), -sweep * sweep * offset]
            }
            Form::Parabola { control } => {
                let (slope, bend) = (2.0 * (control[i] - start[i]), start[i] - 2.0 * control[i] + end[i]);
                [start[i] + fraction * (slope + fraction * bend), slope + 2.0 * fraction * bend, 2.0 * bend]
            }
        });
        [0, 1, 2].map(|order| [u[order], v[order]])
    }

    /// How many equal steps of the parameter keep every chord within `sagitta` mm of the curve.
    pub fn chords(&self, from: &Pose, to: &Pose, sagitta: f64) -> u32 {
        let norm = |[u, v]: [f64; 2]| libm::sqrt(u * u + v * v);
        let [_, slope, bend] = self.derivatives(from, to, 0.0);
        let greatest_bend = match self.form {
            Form::Ellipse { sweep, .. } => norm([norm(bend), sweep * norm(slope)]),
            Form::Parabola { .. } => norm(bend),
        };
        (libm::ceil(libm::sqrt(greatest_bend / (8.0 * sagitta))) as u32).max(1)
    }

    pub(crate) fn length(&self, from: &Pose, to: &Pose) -> f64 {
        const STEPS: u32 = 256;
        let point = |step: u32| self.point(from, to, f64::from(step) / f64::from(STEPS));
        (0..STEPS).map(|step| point(step).distance(&point(step + 1))).sum()
    }

    /// Grows `bounds` by the points where the curve turns back on an axis.
    pub(crate) fn include_bulges(&self, from: &Pose, to: &Pose, bounds: &mut Bounds) {
        let [_, slope, bend] = self.derivatives(from, to, 0.0);
        for (slope, bend) in slope.into_iter().zip(bend) {
            let turning_points = match self.form {
                Form::Ellipse { sweep, .. } => {
                    let angle = libm::atan2(slope * sweep, -bend);
                    [angle, angle + PI, angle + 2.0 * PI].map(|angle| angle / sweep)
                }
                Form::Parabola { .. } => [-slope / bend; 3],
            };
            for fraction in turning_points.into_iter().filter(|fraction| (0.0..1.0).contains(fraction)) {
                bounds.include(&self.point(from, to, fraction));
            }
        }
    }
}
