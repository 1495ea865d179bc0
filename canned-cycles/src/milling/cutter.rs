//! Moves given on an outline's own axes, turned into machine moves.

use core::f64::consts::TAU;

use gcode_ir::{Arc, Axis, Milling, Move, Outline, Plane, Pose, Rate, Turn};

use crate::check::ROUNDING;
use crate::queue::Queue;

pub(super) struct Cutter<'a> {
    milling: &'a Milling,
    outline: Outline,
    /// Where the tool stood before the cycle.
    origin: [f64; 2],
    queue: &'a mut Queue,
}

impl<'a> Cutter<'a> {
    pub(super) fn new(milling: &'a Milling, copy: u32, from: &Pose, queue: &'a mut Queue) -> Self {
        Self { milling, outline: milling.outline_at(copy), origin: from.in_plane(Plane::XY), queue }
    }

    /// The sense of the laps.
    pub(super) fn turn(&self) -> Turn {
        self.milling.turn
    }

    /// Rapids over `point` and down toward `stock`, the highest level that may still be uncut there.
    pub(super) fn approach(&mut self, point: [f64; 2], stock: f64) {
        let layers = self.milling.layers;
        self.cross(point);
        let level = layers.gap.map_or(layers.clearance, |gap| (stock + gap).min(layers.clearance));
        self.queue.slide(Axis::Z, level, Rate::Rapid);
    }

    /// Rapids from the last cut to where the cycle ends.
    pub(super) fn leave(&mut self) {
        let point = self.milling.departure_point();
        if !self.is_over(point) {
            self.cross(point);
        }
        self.stop_at(self.milling.layers.retract, Rate::Rapid);
    }

    pub(super) fn plunge(&mut self, floor: f64) {
        self.stop_at(floor, Rate::Feed(self.milling.feed));
    }

    /// One turn about the centre from the top of the stock to `floor`. The tool is `radius` from it.
    pub(super) fn helix(&mut self, radius: f64, floor: f64) {
        if radius > ROUNDING {
            self.plunge(self.milling.layers.top);
            self.arc_to(self.queue.at().with(Axis::Z, floor), [0.0; 2], self.turn().sign() * TAU);
        }
    }

    pub(super) fn line(&mut self, to: [f64; 2]) {
        if !self.is_over(to) {
            self.queue.push(Move::line(self.pose(to), self.milling.feed));
        }
    }

    /// An arc through `sweep` radians, positive counter-clockwise. One of no radius is a point.
    pub(super) fn arc(&mut self, to: [f64; 2], center: [f64; 2], sweep: f64) {
        if is_near(to, center) { self.line(to) } else { self.arc_to(self.pose(to), center, sweep) }
    }

    pub(super) fn settle(&mut self) {
        self.queue.settle();
    }

    /// Rises to the clearance level, and only then crosses.
    fn cross(&mut self, point: [f64; 2]) {
        self.stop_at(self.queue.at()[Axis::Z].max(self.milling.layers.clearance), Rate::Rapid);
        if !self.is_over(point) {
            self.queue
                .push(Move::new(self.pose(point), self.milling.travel, Rate::Rapid).with_exact_stop(true));
        }
    }

    fn stop_at(&mut self, level: f64, rate: Rate) {
        self.queue.slide(Axis::Z, level, rate);
        self.queue.settle();
    }

    fn arc_to(&mut self, to: Pose, center: [f64; 2], sweep: f64) {
        let arc = Arc::new(Plane::XY, self.outline.locate(center), sweep);
        self.queue.push(Move::arc(to, arc, self.milling.feed));
    }

    fn is_over(&self, point: [f64; 2]) -> bool {
        is_near(self.pose(point).in_plane(Plane::XY), self.queue.at().in_plane(Plane::XY))
    }

    fn pose(&self, point: [f64; 2]) -> Pose {
        let place = self.outline.locate(point);
        // A cycle that is laid out from where the tool stands must come back to exactly there.
        let [x, y] = if is_near(place, self.origin) { self.origin } else { place };
        self.queue.at().with(Axis::X, x).with(Axis::Y, y)
    }
}

fn is_near(a: [f64; 2], b: [f64; 2]) -> bool {
    (a[0] - b[0]).abs() <= ROUNDING && (a[1] - b[1]).abs() <= ROUNDING
}
