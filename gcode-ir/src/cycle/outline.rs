//! The shape that a milling cycle works on.

/// A rectangle with round corners in the XY plane. A circle and a slot are the cases in which the
/// corners meet.
///
/// It has axes of its own, through its centre and turned by `angle`. A lap starts and ends where its
/// own +X axis crosses it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Outline {
    /// The machine X and Y of its centre, in mm.
    pub center: [f64; 2],
    /// Its full widths along its own X and Y, in mm.
    pub size: [f64; 2],
    /// The radius of its corners, in mm. At most half of either width.
    pub corner_radius: f64,
    /// The angle from the machine's +X to its own, in radians, positive counter-clockwise.
    pub angle: f64,
}

impl Outline {
    /// A circle of `radius` mm.
    pub const fn circle(center: [f64; 2], radius: f64) -> Self {
        Self::rectangle(center, [2.0 * radius; 2], radius)
    }

    /// A rectangle of full widths `size`, with its sides along the machine's axes.
    pub const fn rectangle(center: [f64; 2], size: [f64; 2], corner_radius: f64) -> Self {
        Self { center, size, corner_radius, angle: 0.0 }
    }

    /// A slot with round ends of `radius` mm about two points. Its own +X points to `second`.
    pub fn slot(first: [f64; 2], second: [f64; 2], radius: f64) -> Self {
        let [x, y] = [second[0] - first[0], second[1] - first[1]];
        let center = [first[0] + x / 2.0, first[1] + y / 2.0];
        Self::rectangle(center, [libm::hypot(x, y) + 2.0 * radius, 2.0 * radius], radius)
            .turned(libm::atan2(y, x))
    }

    /// This outline, turned about its centre by a further `angle` radians.
    #[must_use]
    pub const fn turned(mut self, angle: f64) -> Self {
        self.angle += angle;
        self
    }

    /// The machine X and Y of a point given on its own axes, in mm.
    pub fn locate(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let (sin, cos) = libm::sincos(self.angle);
        [self.center[0] + (x * cos - y * sin), self.center[1] + (x * sin + y * cos)]
    }

    /// The distance from its centre to the nearest side, in mm.
    pub fn inradius(&self) -> f64 {
        self.size[0].min(self.size[1]) / 2.0
    }
}
