//! Lines and arcs drawn on a turning workpiece, and cut with a linear and a rotary axis.

use core::f64::consts::{FRAC_PI_2, PI};

use crate::{Arc, Axis, Bounds, Plane, Pose};

/// A line or an arc on the face or on the side of a workpiece that a rotary axis turns.
///
/// It is drawn on the surface laid flat, with the first coordinate along the linear axis as it stands at
/// the start, and the second the way that the rotary axis counts up. A feed is measured there too. Other
/// axes move in proportion.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Wrap {
    linear: Axis,
    rotary: Axis,
    is_polar: bool,
    /// The pole's position on the linear axis, or the cylinder's radius, in mm.
    size: f64,
    /// The arc's centre, measured from the start, and its sweep. A sweep of zero is a line.
    center: [f64; 2],
    sweep: f64,
}

impl Wrap {
    /// A line on the face. The centre of rotation is at `pole` mm on the `radial` axis, and the tool stays
    /// on its positive side.
    pub const fn polar(radial: Axis, rotary: Axis, pole: f64) -> Self {
        Self { linear: radial, rotary, is_polar: true, size: pole, center: [0.0; 2], sweep: 0.0 }
    }

    /// A line on a cylinder of `radius` mm about the `axial` axis.
    pub const fn cylindrical(axial: Axis, rotary: Axis, radius: f64) -> Self {
        Self { linear: axial, rotary, is_polar: false, size: radius, center: [0.0; 2], sweep: 0.0 }
    }

    /// An arc in place of the line, about `center` (mm from the start) through `sweep` radians.
    #[must_use]
    pub const fn with_arc(mut self, center: [f64; 2], sweep: f64) -> Self {
        (self.center, self.sweep) = (center, sweep);
        self
    }

    /// How far the tool moves over the work for a degree of the rotary axis, in mm.
    pub fn mm_per_degree(&self, at: &Pose) -> f64 {
        (if self.is_polar { at[self.linear] - self.size } else { self.size }).abs().to_radians()
    }

    /// The straight distance over the work between two poses, in mm.
    pub fn distance(&self, from: &Pose, to: &Pose) -> f64 {
        let off_surface = from.distance(&to.with(self.linear, from[self.linear]));
        libm::hypot(self.flat(from, from).distance(&self.flat(from, to)), off_surface)
    }

    /// The machine position at `fraction` (0 to 1) of the way from `from` to `to`.
    pub fn point(&self, from: &Pose, to: &Pose, fraction: f64) -> Pose {
        let (start, end) = (self.flat(from, from), self.flat(from, to));
        let between =
            |from: &Pose, to: &Pose| Pose::from_fn(|axis| from[axis] + fraction * (to[axis] - from[axis]));
        let flat = self.arc(&start).map_or(between(&start, &end), |arc| arc.point(&start, &end, fraction));
        let [u, v] = flat.in_plane(Plane::XY);
        let (linear, turned) = match self.is_polar {
            true => (self.size + libm::hypot(u, v), self.polar_angle(start[Axis::X], [u, v], fraction)),
            false => (u, v / self.size),
        };
        between(from, to).with(self.linear, linear).with(self.rotary, from[self.rotary] + turned.to_degrees())
    }

    /// The angle of a flat point about the pole, counted on from the start without a jump.
    fn polar_angle(&self, start_radius: f64, [u, v]: [f64; 2], fraction: f64) -> f64 {
        let center = [start_radius + self.center[0], self.center[1]];
        // The point stays within a quarter turn of this direction: the centre's, or, if the arc goes
        // round the pole, the spoke's.
        let near = match libm::hypot(center[0], center[1]) < libm::hypot(self.center[0], self.center[1]) {
            _ if self.sweep == 0.0 => 0.0,
            true => libm::atan2(-self.center[1], -self.center[0]) + fraction * self.sweep,
            false => libm::atan2(center[1], center[0]),
        };
        let (sin, cos) = libm::sincos(near);
        near + libm::atan2(v * cos - u * sin, u * cos + v * sin)
    }

    pub(crate) fn length(&self, from: &Pose, to: &Pose) -> f64 {
        let (start, end) = (self.flat(from, from), self.flat(from, to));
        let flat = self.arc(&start).map_or(start.distance(&end), |arc| arc.length(&start, &end));
        libm::hypot(flat, from.distance(&to.with(self.linear, from[self.linear])))
    }

    /// Grows `bounds` by the points where the linear or the rotary axis turns back.
    pub(crate) fn include_bulges(&self, from: &Pose, to: &Pose, bounds: &mut Bounds) {
        let (start, end) = (self.flat(from, from), self.flat(from, to));
        let Some(arc) = self.arc(&start) else {
            let [radius, along, across] = [start[Axis::X], end[Axis::X] - start[Axis::X], end[Axis::Y]];
            let nearest = -radius * along / (along * along + across * across);
            if self.is_polar && (0.0..1.0).contains(&nearest) {
                bounds.include(&self.point(from, to, nearest));
            }
            return;
        };
        let [u, v] = arc.center();
        let (outward, aside) = match self.is_polar {
            true => (libm::atan2(v, u), libm::acos(-arc.radius_at(&start) / libm::hypot(u, v))),
            false => (0.0, FRAC_PI_2),
        };
        for direction in [outward, outward + PI, outward + aside, outward - aside] {
            if let Some(fraction) = arc.fraction_toward(&start, direction) {
                bounds.include(&self.point(from, to, fraction));
            }
        }
    }

    /// `pose` on the flat surface of a move that starts at `from`, as X and Y.
    fn flat(&self, from: &Pose, pose: &Pose) -> Pose {
        let turned = (pose[self.rotary] - from[self.rotary]).to_radians();
        if self.is_polar {
            let (radius, (sin, cos)) = (pose[self.linear] - self.size, libm::sincos(turned));
            Pose::xyz(radius * cos, radius * sin, 0.0)
        } else {
            Pose::xyz(pose[self.linear], self.size * turned, 0.0)
        }
    }

    fn arc(&self, flat_start: &Pose) -> Option<Arc> {
        let center = [flat_start[Axis::X] + self.center[0], self.center[1]];
        (self.sweep != 0.0).then_some(Arc::new(Plane::XY, center, self.sweep))
    }
}
