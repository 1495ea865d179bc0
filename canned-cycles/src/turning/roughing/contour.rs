//! A checked finishing path, and what both kinds of roughing ask of it.

use alloc::vec::Vec;

use gcode_ir::{Axis, Pose, Rate, Roughing};

use super::span::Span;
use super::{SLACK, SLIVER};
use crate::CycleError;
use crate::check::{self, Checked, ROUNDING, bounded, refuse_if, require};
use crate::queue::Queue;
use crate::turning::point::Point;

#[derive(Clone, Debug)]
pub(super) struct Contour {
    /// The approach, and then at least one span of the part.
    pub(super) spans: Vec<Span>,
    /// Where the tool begins and ends.
    pub(super) home: Point,
    /// Where the approach ends.
    pub(super) start: Point,
    pub(super) end: Point,
    pub(super) infeed: Rate,
    pub(super) feed: Rate,
}

impl Contour {
    pub(super) fn new(roughing: &Roughing, from: &Pose) -> Checked<Self> {
        check::feed(roughing.feed)?;
        let [approach, _, ..] = &roughing.contour[..] else {
            return Err(CycleError::Invalid("contour"));
        };
        let home = Point::of(from);
        let (mut spans, mut end) = (Vec::with_capacity(roughing.contour.len()), home);
        for motion in &roughing.contour {
            check::position(motion.to())?;
            let flat = home.on(*motion.to());
            require(Axis::ALL.into_iter().all(|axis| (flat[axis] - from[axis]).abs() <= ROUNDING), "axis")?;
            let span = Span::new(end, Point::of(motion.to()), *motion.shape())?;
            refuse_if(spans.is_empty() && !span.is_line(), CycleError::CurvedApproach)?;
            end = span.to;
            spans.push(span);
        }
        let feed = Rate::Feed(roughing.feed);
        let infeed = if approach.rate() == Rate::Rapid { Rate::Rapid } else { feed };
        Ok(Self { spans, home, start: Point::of(approach.to()), end, infeed, feed })
    }

    /// The spans after the approach.
    pub(super) fn part(&self) -> &[Span] {
        self.spans.get(1..).unwrap_or_default()
    }

    /// How many times the part starts to fall along `direction`.
    pub(super) fn falls(&self, direction: Point) -> u32 {
        let (mut falls, mut sense, mut furthest) = (0u32, 1.0, f64::MIN);
        for level in self.part().iter().flat_map(|span| span.extremes(direction)) {
            let gain = (level - furthest) * sense;
            if gain < -SLACK {
                falls = falls.saturating_add(u32::from(sense > 0.0));
                (sense, furthest) = (-sense, level);
            } else if gain > 0.0 {
                furthest = level;
            }
        }
        falls
    }

    pub(super) fn is_monotonic(&self, direction: Point) -> bool {
        self.falls(direction) == 0 || self.falls(direction * -1.0) == 0
    }

    /// A shift that lifts one stretch off the part and sinks another into it cannot be what was meant. It
    /// does so just when the part turns back, seen along the shift.
    pub(super) fn check_shift(&self, shift: [f64; 2], what: &'static str) -> Checked<Point> {
        bounded(shift, what)?;
        let (shift, size) = (Point::from(shift), Point::from(shift).length());
        let is_one_sided = size <= ROUNDING || self.is_monotonic(shift.turned() * (1.0 / size));
        refuse_if(!is_one_sided, CycleError::ShiftCutsPart)?;
        Ok(shift)
    }

    /// An allowance that leads against `out` asks for an undersize part. No other may sink the contour.
    pub(super) fn check_allowance(&self, allowance: [f64; 2], out: Point) -> Checked<Point> {
        let allowance = self.check_shift(allowance, "allowance")?;
        let normal = (self.end - self.start).turned();
        let lift = allowance.dot(normal) * normal.dot(out).signum();
        refuse_if(lift < -SLIVER * normal.length() && allowance.dot(out) >= 0.0, CycleError::ShiftCutsPart)?;
        Ok(allowance)
    }
}

/// A rapid between two points in the air, on the `out` side of some spans.
#[derive(Clone, Copy, Debug)]
pub(super) struct Crossing {
    out: Point,
    to: Point,
    /// The level at which it must cross, if a dog-leg could hit the spans.
    detour: Option<f64>,
}

impl Crossing {
    /// A dog-leg may go anywhere in the box of its ends, so all that lies between them must be below both.
    pub(super) fn new(spans: &[Span], shift: Point, out: Point, [from, to]: [Point; 2]) -> Self {
        let overlaps = |span: &&Span| {
            [out.turned(), out.turned() * -1.0]
                .into_iter()
                .all(|side| span.peak(side) + shift.dot(side) > from.dot(side).min(to.dot(side)) + SLIVER)
        };
        let peak = spans.iter().filter(overlaps).fold(f64::MIN, |peak, span| peak.max(span.peak(out)));
        let (peak, start, end) = (peak + shift.dot(out), from.dot(out), to.dot(out));
        Self { out, to, detour: (peak > start.min(end) + SLACK).then(|| peak.max(start).max(end)) }
    }

    pub(super) fn is_direct(&self) -> bool {
        self.detour.is_none()
    }

    pub(super) fn travel(&self, queue: &mut Queue) {
        if let Some(level) = self.detour {
            queue.go_along(self.out, level, Rate::Rapid);
            queue.go(self.to.at(self.out, level), Rate::Rapid);
        }
        queue.go(self.to, Rate::Rapid);
    }
}
