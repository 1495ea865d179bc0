//! Points and directions in the lathe's plane, and straight moves to them.

use core::ops::{Add, Mul, Sub};

use gcode_ir::{Axis, Move, Plane, Pose, Rate, Shape};

use crate::CycleError;
use crate::check::{Checked, ROUNDING, refuse_if};
use crate::queue::Queue;

/// A machine position, or a difference of two, in mm.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Point {
    pub(super) z: f64,
    pub(super) x: f64,
}

impl Point {
    pub(super) const ZERO: Self = Self { z: 0.0, x: 0.0 };

    pub(super) fn of(pose: &Pose) -> Self {
        pose.in_plane(Plane::ZX).into()
    }

    /// One mm along `axis`, the way that `self` leads.
    pub(super) fn heading(self, axis: Axis) -> Checked<Self> {
        let unit = if axis == Axis::X { Self { z: 0.0, x: 1.0 } } else { Self { z: 1.0, x: 0.0 } };
        let travel = self.dot(unit);
        refuse_if(travel.abs() <= ROUNDING, CycleError::NoTravel(axis))?;
        Ok(unit * travel.signum())
    }

    /// `pose`, moved here in the plane.
    pub(super) fn on(self, pose: Pose) -> Pose {
        pose.with(Axis::Z, self.z).with(Axis::X, self.x)
    }

    /// This point, moved along an axis's unit vector `direction` until it measures `level` on it.
    pub(super) fn at(self, direction: Self, level: f64) -> Self {
        let across = direction.turned();
        across * self.dot(across) + direction * level
    }

    pub(super) fn dot(self, other: Self) -> f64 {
        self.z * other.z + self.x * other.x
    }

    pub(super) fn length(self) -> f64 {
        libm::sqrt(self.dot(self))
    }

    /// A quarter turn counter-clockwise.
    pub(super) fn turned(self) -> Self {
        Self { z: -self.x, x: self.z }
    }
}

impl From<[f64; 2]> for Point {
    fn from([z, x]: [f64; 2]) -> Self {
        Self { z, x }
    }
}

impl From<Point> for [f64; 2] {
    fn from(point: Point) -> Self {
        [point.z, point.x]
    }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { z: self.z + other.z, x: self.x + other.x }
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { z: self.z - other.z, x: self.x - other.x }
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self { z: self.z * factor, x: self.x * factor }
    }
}

/// The lathe's axis that is not `axis`.
pub(super) fn across(axis: Axis) -> Checked<Axis> {
    match axis {
        Axis::X => Ok(Axis::Z),
        Axis::Z => Ok(Axis::X),
        _ => Err(CycleError::Invalid("axis")),
    }
}

impl Queue {
    pub(super) fn here(&self) -> Point {
        Point::of(&self.at())
    }

    /// Goes to `to` and stops there, so that no blend cuts the corner. A rapid of both axes is a dog-leg.
    pub(super) fn go(&mut self, to: Point, rate: Rate) {
        let travel = to - self.here();
        let is_dog_leg = rate == Rate::Rapid && travel.x != 0.0 && travel.z != 0.0;
        let shape = if is_dog_leg { Shape::DogLeg } else { Shape::Line };
        self.push(Move::new(to.on(self.at()), shape, rate));
        self.settle();
    }

    /// Moves one axis to `level`, measured along its unit vector `direction`.
    pub(super) fn go_along(&mut self, direction: Point, level: f64, rate: Rate) {
        self.go(self.here().at(direction, level), rate);
    }
}
