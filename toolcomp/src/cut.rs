//! One programmed move while it waits in the window, and the tool's path for it.

use core::f64::consts::PI;

use gcode_ir::{Rate, Source};
use heapless::Vec;

use crate::ErrorKind;
use crate::corner::{Link, Station, collapses};
use crate::curve::{Curve, NOISE, Point};
use crate::held::Goal;
use crate::wall::{Stroke, Wall};

/// An offset as the geometry needs it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tool {
    /// The distance of the tool's centre to the left of the contour, in mm.
    pub offset: f64,
    /// From the tool's centre to the controlled point.
    pub tip: Point,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    StartUp,
    Contour,
    /// One of the arcs that stand in for a conic.
    Fragment,
}

#[derive(Clone, Debug)]
pub(crate) struct Cut {
    pub goal: Goal,
    pub wall: Wall,
    pub role: Role,
    /// Counts programmed moves, so the fragments of a conic share it.
    pub ordinal: u32,
    /// The tool at its end.
    pub tool: Tool,
    /// The offset at its start, which differs where the radius changes.
    pub first_offset: f64,
    pub start: Station,
    /// Square to the move until the next corner is known.
    pub end: Station,
    pub link: Link,
    pub link_source: Source,
    /// The link leaves this side of the contour, as the program asks, and so is not checked.
    pub link_crosses: bool,
    /// It starts inside the corner before it, which a warning has reported.
    pub overcuts: bool,
    /// Its start came from the ordinary rule for a corner.
    pub cornered: bool,
    /// Its neighbours keep the tool from ever touching it.
    pub buried: bool,
    /// How many ops without motion in the plane follow it.
    pub idle_after: usize,
}

impl Cut {
    pub fn new(goal: Goal, wall: Wall, role: Role, ordinal: u32, tool: Tool) -> Self {
        Self {
            goal,
            wall,
            role,
            ordinal,
            tool,
            first_offset: tool.offset,
            start: Station::square(&wall.curve, 0.0, tool.offset),
            end: Station::square(&wall.curve, 1.0, tool.offset),
            link: Link::NONE,
            link_source: wall.source,
            link_crosses: false,
            overcuts: false,
            cornered: false,
            buried: false,
            idle_after: 0,
        }
    }

    /// Whether it runs along material. A start-up or a rapid only gets the tool somewhere.
    pub fn is_cutting(&self) -> bool {
        self.role != Role::StartUp && self.goal.rate != Rate::Rapid
    }

    /// The radius of the tool that must stay clear all along it.
    pub fn radius(&self) -> f64 {
        self.tool.offset.abs().min(self.first_offset.abs())
    }

    /// The path beside the move itself.
    pub fn body(&self) -> Curve {
        let curve = &self.wall.curve;
        let straight = self.buried || collapses(curve, self.tool.offset);
        let sweep = if straight { 0.0 } else { curve.sweep * (self.end.at - self.start.at) };
        Curve { start: self.start.point, end: self.end.point, center: curve.center, sweep }
    }

    /// The body, then the moves of the corner after it.
    pub fn pieces(&self) -> Vec<Curve, 4> {
        let mut pieces = Vec::from_array([self.body()]);
        match &self.link {
            Link::Round(arc) => pieces.extend([*arc]),
            Link::Straight(points) => {
                let starts = core::iter::once(&self.end.point).chain(points);
                pieces.extend(starts.zip(points).map(|(&start, &end)| Curve::line(start, end)));
            }
        }
        pieces
    }

    pub fn last_point(&self) -> Point {
        match &self.link {
            Link::Round(arc) => arc.end,
            Link::Straight(points) => points.last().copied().unwrap_or(self.end.point),
        }
    }

    /// The pieces to check, as they would be for a tool `scale` times as large.
    pub fn strokes(&self, scale: f64) -> impl Iterator<Item = Stroke<'_>> {
        let count = if self.link_crosses { 1 } else { usize::MAX };
        let curve = &self.wall.curve;
        let offset = self.radius().copysign(self.tool.offset) * scale;
        let toward = move |corner: Point, point: Point| corner + (point - corner) * scale;
        self.pieces().into_iter().take(count).enumerate().skip(usize::from(self.overcuts)).map(
            move |(index, piece)| {
                if index > 0 {
                    let [start, end] = [piece.start, piece.end].map(|point| toward(curve.end, point));
                    return Stroke::new(Curve { start, end, ..piece }, &self.wall, [1.0; 2], offset);
                }
                let [from, to] = [self.start.at * scale, 1.0 - (1.0 - self.end.at) * scale];
                let scaled = if scale == 1.0 {
                    piece
                } else if curve.is_arc() {
                    curve.stretch(from, to, self.tool.offset * scale)
                } else {
                    Curve::line(toward(curve.start, piece.start), toward(curve.end, piece.end))
                };
                Stroke::new(scaled, &self.wall, [from, to], offset)
            },
        )
    }

    /// The point where the tool arrives on it.
    pub fn arrival(&self) -> Stroke<'_> {
        let offset = self.radius().copysign(self.tool.offset);
        Stroke::new(Curve::line(self.start.point, self.start.point), &self.wall, [0.0; 2], offset)
    }

    /// The manuals' test for interference, were the body to end at `end`. It may run `allowance` mm backwards.
    pub fn interference(&self, end: &Station, allowance: f64) -> Option<ErrorKind> {
        let curve = &self.wall.curve;
        if self.role == Role::StartUp || collapses(curve, self.tool.offset) {
            return None;
        }
        let share = end.at - self.start.at;
        let length = if curve.is_arc() {
            curve.sweep.abs() * curve.offset_radius(self.tool.offset)
        } else {
            curve.length()
        };
        if share * length < -allowance - NOISE {
            Some(ErrorKind::Reversed)
        } else {
            ((curve.sweep * (1.0 - share)).abs() >= PI).then_some(ErrorKind::SweepChanged)
        }
    }

    /// Ends the path at the place `at` of one of its pieces.
    pub fn truncate(&mut self, piece: usize, at: f64, point: Point) {
        match (piece.checked_sub(1), &mut self.link) {
            (None, _) => {
                self.end = Station { point, at: self.start.at + (self.end.at - self.start.at) * at };
                self.link = Link::NONE;
            }
            (Some(_), Link::Round(arc)) => *arc = Curve { end: point, sweep: arc.sweep * at, ..*arc },
            (Some(kept), Link::Straight(points)) => {
                points.truncate(kept);
                points.extend([point]);
            }
        }
    }

    /// Leaves the tool at `point` for the whole move.
    pub fn bury(&mut self, point: Point) {
        self.start = Station { point, at: 1.0 };
        self.end = self.start;
        self.link = Link::NONE;
        self.buried = true;
    }
}
