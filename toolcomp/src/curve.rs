//! Lines and arcs in the plane of compensation, and where two of them cross or come close.

use core::f64::consts::TAU;

use heapless::Vec;

/// A position or a displacement in mm, in the order of the plane's axes.
pub(crate) type Point = nalgebra::Vector2<f64>;

/// A length that is only the rounding of arithmetic, in mm.
pub(crate) const NOISE: f64 = 1e-9;

/// `vector` turned a quarter turn counter-clockwise.
pub(crate) fn left_of(vector: Point) -> Point {
    Point::new(-vector.y, vector.x)
}

/// The direction of `vector`, or zero if it has none.
pub(crate) fn unit(vector: Point) -> Point {
    let length = vector.norm();
    if length > 0.0 { vector / length } else { Point::zeros() }
}

/// The angle from one direction to another, within half a turn, positive counter-clockwise.
pub(crate) fn angle_between(from: Point, to: Point) -> f64 {
    libm::atan2(from.perp(&to), from.dot(&to))
}

/// A line, or an arc whose radius may drift from one end to the other. Places on it are fractions:
/// 0 at its start and 1 at its end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Curve {
    pub start: Point,
    pub end: Point,
    pub center: Point,
    /// Radians, positive counter-clockwise. Zero makes it a line.
    pub sweep: f64,
}

/// A place on each of two curves, and the distance between them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Approach {
    pub on_self: f64,
    pub on_other: f64,
    pub distance: f64,
}

impl Curve {
    pub fn line(start: Point, end: Point) -> Self {
        Self { start, end, center: start, sweep: 0.0 }
    }

    pub fn is_arc(&self) -> bool {
        self.sweep != 0.0
    }

    pub fn radius(&self, at: f64) -> f64 {
        (1.0 - at) * (self.start - self.center).norm() + at * (self.end - self.center).norm()
    }

    /// How far an arc's ends disagree about its radius.
    pub fn drift(&self) -> f64 {
        if self.is_arc() { (self.radius(1.0) - self.radius(0.0)).abs() } else { 0.0 }
    }

    pub fn length(&self) -> f64 {
        if self.is_arc() { self.sweep.abs() * self.radius(0.5) } else { (self.end - self.start).norm() }
    }

    /// Positive when it bends to the left, in 1/mm.
    pub fn curvature(&self, at: f64) -> f64 {
        if self.is_arc() { self.sweep.signum() / self.radius(at) } else { 0.0 }
    }

    pub fn point(&self, at: f64) -> Point {
        if at == 0.0 {
            self.start
        } else if at == 1.0 {
            self.end
        } else if self.is_arc() {
            self.center + self.spoke(at) * self.radius(at)
        } else {
            self.start + (self.end - self.start) * at
        }
    }

    pub fn tangent(&self, at: f64) -> Point {
        if self.is_arc() {
            left_of(self.spoke(at)) * self.sweep.signum()
        } else {
            unit(self.end - self.start)
        }
    }

    /// The point `offset` mm to the left of the place `at`.
    pub fn beside(&self, at: f64, offset: f64) -> Point {
        self.point(at) + left_of(self.tangent(at)) * offset
    }

    /// The radius of an arc once it is moved `offset` mm to the left. Negative if the tool cannot fit.
    pub fn offset_radius(&self, offset: f64) -> f64 {
        self.radius(0.0).min(self.radius(1.0)) - offset * self.sweep.signum()
    }

    /// The stretch between two places, moved `offset` mm to the left.
    pub fn stretch(&self, from: f64, to: f64, offset: f64) -> Self {
        let (start, end) = (self.beside(from, offset), self.beside(to, offset));
        Self { start, end, center: self.center, sweep: self.sweep * (to - from) }
    }

    /// The place abreast of `point`, which may lie beyond an end. On an arc it is the one nearest `near`.
    pub fn abreast(&self, point: Point, near: f64) -> f64 {
        if self.is_arc() {
            return near + angle_between(self.spoke(near), point - self.center) / self.sweep;
        }
        let chord = self.end - self.start;
        let square = chord.norm_squared();
        if square > 0.0 { (point - self.start).dot(&chord) / square } else { near }
    }

    /// The place nearest to `point`, and its distance.
    pub fn nearest(&self, point: Point) -> (f64, f64) {
        let measure = |at: f64| (at, (self.point(at) - point).norm());
        let at = self.abreast(point, 0.0);
        if !self.is_arc() {
            return measure(at.clamp(0.0, 1.0));
        }
        let at = if at < 0.0 { at + TAU / self.sweep.abs() } else { at };
        let closer = |a: (f64, f64), b: (f64, f64)| if b.1 < a.1 { b } else { a };
        closer(closer(measure(at.min(1.0)), measure(0.0)), measure(1.0))
    }

    /// The centre and radius of a disc that holds it.
    pub fn disc(&self) -> (Point, f64) {
        if self.sweep.abs() > TAU / 2.0 {
            (self.center, self.radius(0.0).max(self.radius(1.0)))
        } else {
            ((self.start + self.end) / 2.0, (self.end - self.start).norm() / 2.0 + self.drift())
        }
    }

    /// The whole line or circle that runs `offset` mm to the left of the place `at`.
    pub fn track(&self, at: f64, offset: f64) -> Track {
        if self.is_arc() {
            Track::Circle { center: self.center, radius: self.radius(at) - offset * self.sweep.signum() }
        } else {
            Track::Line { through: self.beside(at, offset), direction: self.tangent(at) }
        }
    }

    /// Every pair of places at which the distance to `other` can be least: ends, crossings and
    /// common normals.
    pub fn approaches<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = Approach> + 'a {
        let from_self = move |on_self: f64| {
            let (on_other, distance) = other.nearest(self.point(on_self));
            Approach { on_self, on_other, distance }
        };
        let from_other = move |on_other: f64| {
            let (on_self, distance) = self.nearest(other.point(on_other));
            Approach { on_self, on_other, distance }
        };
        let mut inner: Vec<Point, 4> =
            self.track(0.5, 0.0).crossings(&other.track(0.5, 0.0)).into_iter().collect();
        if self.is_arc() {
            let normal =
                if other.is_arc() { unit(other.center - self.center) } else { left_of(other.tangent(0.0)) };
            inner.extend([1.0, -1.0].map(|sign| self.center + normal * (sign * self.radius(0.5))));
        } else if other.is_arc() {
            inner.extend([other.center]);
        }
        let ends = [from_self(0.0), from_self(1.0), from_other(0.0), from_other(1.0)];
        ends.into_iter().chain(inner.into_iter().map(move |point| from_self(self.nearest(point).0)))
    }

    /// The direction from an arc's centre to the place `at`.
    fn spoke(&self, at: f64) -> Point {
        if at == 1.0 {
            return unit(self.end - self.center);
        }
        let first = unit(self.start - self.center);
        if at == 0.0 {
            return first;
        }
        let (sin, cos) = libm::sincos(self.sweep * at);
        first * cos + left_of(first) * sin
    }
}

/// An endless line or a whole circle.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Track {
    Line { through: Point, direction: Point },
    Circle { center: Point, radius: f64 },
}

impl Track {
    pub fn crossings(&self, other: &Self) -> Vec<Point, 2> {
        match (*self, *other) {
            (Self::Line { through, direction }, Self::Line { through: other, direction: across }) => {
                let sine = direction.perp(&across);
                let crossing = || through + direction * ((other - through).perp(&across) / sine);
                (sine.abs() > 1e-12).then(crossing).into_iter().collect()
            }
            (Self::Line { through, direction }, Self::Circle { center, radius })
            | (Self::Circle { center, radius }, Self::Line { through, direction }) => {
                let foot = through + direction * (center - through).dot(&direction);
                chord_ends(foot, direction, radius, (foot - center).norm())
            }
            (Self::Circle { center, radius }, Self::Circle { center: other, radius: other_radius }) => {
                let apart = (other - center).norm();
                if apart < NOISE {
                    return Vec::new();
                }
                let toward = (other - center) / apart;
                let along = (apart + (radius - other_radius) * (radius + other_radius) / apart) / 2.0;
                chord_ends(center + toward * along, left_of(toward), radius, along.abs())
            }
        }
    }
}

/// The ends of the chord whose middle is `height` from its circle's centre.
fn chord_ends(middle: Point, direction: Point, radius: f64, height: f64) -> Vec<Point, 2> {
    if height > radius + NOISE {
        return Vec::new();
    }
    let half = direction * libm::sqrt(((radius - height) * (radius + height)).max(0.0));
    Vec::from_array([middle - half, middle + half])
}
