//! From the program's coordinates to the work system's: scale, then rotate, then mirror.

use gcode_ir::{Axis, AxisSet, Plane};

use crate::angle::within_turn;

/// A position or a step on each axis, in mm or degrees.
pub(super) type Vector = [f64; 6];

#[derive(Clone, Copy)]
pub(super) struct Scaling {
    pub(super) center: Vector,
    pub(super) ratios: Vector,
}

#[derive(Clone, Copy)]
pub(super) struct Rotation {
    pub(super) plane: Plane,
    /// Before scaling.
    pub(super) center: Vector,
    pub(super) degrees: f64,
    /// Whether no move has been made under it yet.
    pub(super) is_new: bool,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Transform {
    pub(super) scaling: Option<Scaling>,
    pub(super) rotation: Option<Rotation>,
    /// The place about which each axis is mirrored.
    pub(super) mirrors: [Option<f64>; 6],
    /// The axes that are then mirrored about zero.
    pub(super) flipped: AxisSet,
}

impl Transform {
    #[inline]
    pub(super) fn is_identity(&self) -> bool {
        self.scaling.is_none()
            && self.rotation.is_none()
            && self.flipped.is_empty()
            && self.mirrors.iter().all(Option::is_none)
    }

    pub(super) fn end_scaling(&mut self) {
        self.scaling = None;
    }

    pub(super) fn end_rotation(&mut self) {
        self.rotation = None;
    }

    pub(super) fn forward(&self, point: Vector) -> Vector {
        let mut point = self.turned(self.scaled(point), 1.0);
        for (axis, position) in Axis::ALL.into_iter().zip(&mut point) {
            *position = self.flip(axis)
                * self.mirrors[axis.index()].map_or(*position, |about| 2.0 * about - *position);
        }
        point
    }

    pub(super) fn inverse(&self, point: Vector) -> Vector {
        self.unscaled(self.turned(self.unmirrored(point), -1.0))
    }

    /// The centre to give a rotation, so that it turns about `point` of the work system.
    pub(super) fn center_at(&self, point: Vector) -> Vector {
        self.unscaled(self.unmirrored(point))
    }

    /// What becomes of a step.
    pub(super) fn step(&self, step: Vector) -> Vector {
        let [from, to] = [[0.0; 6], step].map(|point| self.forward(point));
        core::array::from_fn(|i| to[i] - from[i])
    }

    /// What a step along `axis` is multiplied by, apart from any rotation.
    pub(crate) fn ratio(&self, axis: Axis) -> f64 {
        let mirror = if self.mirrors[axis.index()].is_some() { -1.0 } else { 1.0 };
        self.scale_ratio(axis) * mirror * self.flip(axis)
    }

    /// Whether left and right change places in `plane`.
    pub(crate) fn mirrors(&self, plane: Plane) -> bool {
        plane.axes().into_iter().map(|axis| self.ratio(axis)).product::<f64>() < 0.0
    }

    /// The larger of the ratios by which lengths in `plane` grow.
    pub(crate) fn growth(&self, plane: Plane) -> f64 {
        plane.axes().into_iter().map(|axis| self.ratio(axis).abs()).fold(0.0, f64::max)
    }

    /// Whether `plane` is turned out of itself.
    pub(crate) fn tilts(&self, plane: Plane) -> bool {
        self.rotation.is_some_and(|rotation| rotation.plane != plane && rotation.degrees != 0.0)
    }

    fn scale_ratio(&self, axis: Axis) -> f64 {
        self.scaling.as_ref().map_or(1.0, |scaling| scaling.ratios[axis.index()])
    }

    fn flip(&self, axis: Axis) -> f64 {
        if self.flipped.contains(axis) { -1.0 } else { 1.0 }
    }

    fn scaled(&self, point: Vector) -> Vector {
        let Some(Scaling { center, ratios }) = &self.scaling else { return point };
        core::array::from_fn(|i| center[i] + (point[i] - center[i]) * ratios[i])
    }

    fn unscaled(&self, point: Vector) -> Vector {
        let Some(Scaling { center, ratios }) = &self.scaling else { return point };
        core::array::from_fn(|i| center[i] + (point[i] - center[i]) / ratios[i])
    }

    fn unmirrored(&self, point: Vector) -> Vector {
        Axis::ALL.map(|axis| {
            let position = point[axis.index()] * self.flip(axis);
            self.mirrors[axis.index()].map_or(position, |about| 2.0 * about - position)
        })
    }

    fn turned(&self, mut point: Vector, sense: f64) -> Vector {
        let Some(Rotation { plane, center, degrees, .. }) = self.rotation else { return point };
        // A negative ratio mirrors the angle along with the shape.
        let sense =
            plane.axes().into_iter().fold(sense, |sense, axis| sense * self.scale_ratio(axis).signum());
        let (sin, cos) = libm::sincos(sense * within_turn(degrees).to_radians());
        let ([first, second], center) = (plane.axes().map(Axis::index), self.scaled(center));
        let [u, v] = [first, second].map(|axis| point[axis] - center[axis]);
        (point[first], point[second]) =
            (center[first] + u * cos - v * sin, center[second] + u * sin + v * cos);
        point
    }
}
