//! Machine positions and boxes of them.

use core::ops::{Index, IndexMut};

use crate::{Axis, Plane};

/// A position of every axis, in mm or degrees. An axis that the machine lacks stays at zero.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Pose([f64; 6]);

impl Pose {
    /// Every axis at zero.
    pub const ZERO: Self = Self([0.0; 6]);

    /// A position of the three linear axes.
    pub const fn xyz(x: f64, y: f64, z: f64) -> Self {
        Self([x, y, z, 0.0, 0.0, 0.0])
    }

    /// The pose with `position(axis)` on each axis.
    pub fn from_fn(position: impl FnMut(Axis) -> f64) -> Self {
        Self(Axis::ALL.map(position))
    }

    /// This pose with one axis moved.
    #[must_use]
    pub const fn with(mut self, axis: Axis, position: f64) -> Self {
        self.0[axis.index()] = position;
        self
    }

    /// Its coordinates on the two axes of `plane`.
    pub fn in_plane(&self, plane: Plane) -> [f64; 2] {
        plane.axes().map(|axis| self[axis])
    }

    /// The straight distance over the linear axes, in mm.
    pub fn distance(&self, other: &Self) -> f64 {
        let [x, y, z] = [Axis::X, Axis::Y, Axis::Z].map(|axis| other[axis] - self[axis]);
        libm::sqrt(x * x + y * y + z * z)
    }

    /// Whether no coordinate is infinite or NaN.
    pub fn is_finite(&self) -> bool {
        self.0.iter().all(|position| position.is_finite())
    }
}

impl Index<Axis> for Pose {
    type Output = f64;

    fn index(&self, axis: Axis) -> &f64 {
        &self.0[axis.index()]
    }
}

impl IndexMut<Axis> for Pose {
    fn index_mut(&mut self, axis: Axis) -> &mut f64 {
        &mut self.0[axis.index()]
    }
}

/// A box of poses with its sides along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Bounds {
    min: Pose,
    max: Pose,
}

impl Bounds {
    /// The box that holds `pose` alone.
    pub const fn at(pose: Pose) -> Self {
        Self { min: pose, max: pose }
    }

    /// Grows the box to hold `pose`.
    pub fn include(&mut self, pose: &Pose) {
        self.min = Pose::from_fn(|axis| self.min[axis].min(pose[axis]));
        self.max = Pose::from_fn(|axis| self.max[axis].max(pose[axis]));
    }

    /// The lowest position of each axis.
    pub const fn min(&self) -> &Pose {
        &self.min
    }

    /// The highest position of each axis.
    pub const fn max(&self) -> &Pose {
        &self.max
    }
}
