//! Polar and cylindrical interpolation: moves that are programmed on a flat copy of a turning surface.

use crate::{Axis, Move, Plane, Pose, Shape, Wrap};

/// How far a chord that stands in for a conic may stray from it, in mm.
const SAGITTA: f64 = 0.0005;

/// The face or the side of a workpiece, laid flat in a plane.
///
/// One axis of that plane is real. The other only stands in for the rotary axis, and does not move.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Surface {
    plane: Plane,
    linear: Axis,
    rotary: Axis,
    is_face: bool,
    /// The pole's position on the linear axis, or the cylinder's radius, in mm.
    size: f64,
}

impl Surface {
    /// A face in XY that turns about X = `pole` mm. The tool starts on the positive side of it, at angle 0.
    pub const fn face(rotary: Axis, pole: f64) -> Self {
        Self { plane: Plane::XY, linear: Axis::X, rotary, is_face: true, size: pole }
    }

    /// A cylinder of `radius` mm about `axial`, which is one of the axes of `plane`.
    pub const fn cylinder(plane: Plane, axial: Axis, rotary: Axis, radius: f64) -> Self {
        Self { plane, linear: axial, rotary, is_face: false, size: radius }
    }

    /// The axis that stands in for the rotary one.
    pub fn stand_in(&self) -> Axis {
        let [first, second] = self.plane.axes();
        if first == self.linear { second } else { first }
    }
}

/// Turns the flat moves on a [`Surface`] into moves of the real axes. This comes after compensation.
#[derive(Clone, Copy, Debug)]
pub struct Wrapper {
    surface: Surface,
    /// Where the tool was at the start, where it is on the flat surface, and where it really is.
    entry: Pose,
    flat: Pose,
    real: Pose,
}

impl Wrapper {
    /// Starts on `surface` with the tool at `at`.
    pub const fn new(surface: Surface, at: Pose) -> Self {
        Self { surface, entry: at, flat: at, real: at }
    }

    /// The machine position at which the last move ends.
    pub const fn position(&self) -> Pose {
        self.real
    }

    /// The real moves for the next flat one. A conic becomes chords.
    pub fn wrap(&mut self, motion: Move) -> impl Iterator<Item = Move> {
        let (from, to) = (self.flat, *motion.to());
        let conic = if let Shape::Conic(conic) = *motion.shape() { Some(conic) } else { None };
        let count = conic.map_or(1, |conic| conic.chords(&from, &to, SAGITTA));
        (1..=count).map(move |index| {
            let end = conic
                .filter(|_| index < count)
                .map(|conic| conic.point(&from, &to, f64::from(index) / f64::from(count)));
            let shape =
                self.go(end.unwrap_or(to), if conic.is_some() { Shape::Line } else { *motion.shape() });
            Move::new(self.real, shape, motion.rate()).with_exact_stop(motion.exact_stop() && index == count)
        })
    }

    fn go(&mut self, to: Pose, shape: Shape) -> Shape {
        let (Surface { plane, linear, rotary, is_face, size }, stand_in) =
            (self.surface, self.surface.stand_in());
        let (from, real) = (core::mem::replace(&mut self.flat, to), self.real);
        self.real = to.with(linear, real[linear]).with(stand_in, real[stand_in]).with(rotary, real[rotary]);
        let arc = if let Shape::Arc(arc) = shape { Some(arc) } else { None };
        if arc.is_none() && from.in_plane(plane) == to.in_plane(plane) {
            return shape;
        }
        // A step on the flat surface, along the linear axis as it now stands and across it.
        let (sin, cos) =
            libm::sincos(if is_face { (real[rotary] - self.entry[rotary]).to_radians() } else { 0.0 });
        let step = |to: &Pose| {
            let [along, across] = [linear, stand_in].map(|axis| to[axis] - from[axis]);
            [along * cos + across * sin, across * cos - along * sin]
        };
        let [along, across] = step(&to);
        let (mut wrap, position, turned) = if is_face {
            let ahead = real[linear] - size + along;
            let radius = libm::hypot(ahead, across);
            (
                Wrap::polar(linear, rotary, size),
                size + radius,
                if radius < 1e-7 { 0.0 } else { libm::atan2(across, ahead) },
            )
        } else {
            (Wrap::cylindrical(linear, rotary, size), to[linear], across / size)
        };
        self.real = self.real.with(linear, position).with(rotary, real[rotary] + turned.to_degrees());
        if let Some(arc) = arc {
            let ([first, second], [u, v]) = (plane.axes(), arc.center());
            let sweep = if first == linear { arc.sweep() } else { -arc.sweep() };
            wrap = wrap.with_arc(step(&from.with(first, u).with(second, v)), sweep);
            // An arc may go round the pole.
            let missed = wrap.point(&real, &self.real, 1.0)[rotary] - self.real[rotary];
            self.real[rotary] += 360.0 * libm::round(missed / 360.0);
        }
        Shape::Wrap(wrap)
    }
}
