//! The programmed contour as something to keep clear of.
//!
//! Not every programmed move is material. Walls count only within one *run*: the moves between two
//! rapids, lifts or changes of side. If a run meets itself after going once round an area, what comes
//! before that loop is a lead-in and what comes after it a lead-out, and neither is a wall to the rest.

use core::f64::consts::PI;

use gcode_ir::Source;

use crate::curve::{Curve, Point};

/// A contour that comes this close to itself, in mm, has closed. It covers coordinates rounded in inches.
const CLOSURE: f64 = 0.005;
/// The least area of a closed contour, in mm². A move that backs up over itself encloses none.
const LEAST_AREA: f64 = 0.01;
/// Places whose headings differ by more than this are on different laps, not across a slot.
const LAP: f64 = 1.25 * PI;
/// The most that an arc's own disagreement about its radius adds to the tolerance, in mm.
const MOST_DRIFT: f64 = 0.01;

/// A programmed move in the plane, and its place in its run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wall {
    pub curve: Curve,
    pub source: Source,
    /// Its position along the plane's normal at each end.
    heights: [f64; 2],
    disc: (Point, f64),
    run: u32,
    /// How many moves of the run came before it.
    index: u32,
    /// Radians turned from the start of the run to its own start.
    heading: f64,
    /// The least and the greatest heading of the run up to its end.
    headings: [f64; 2],
    /// The area that the run has swept about the origin up to its start.
    area: f64,
    /// Where the run's closed part starts and ends, each as an index plus a fraction.
    closed: Option<[f64; 2]>,
}

impl Wall {
    /// The first wall of a run.
    pub fn new(curve: Curve, heights: [f64; 2], source: Source, run: u32) -> Self {
        let headings = [curve.sweep.min(0.0), curve.sweep.max(0.0)];
        let disc = curve.disc();
        Self { curve, source, heights, disc, run, index: 0, heading: 0.0, headings, area: 0.0, closed: None }
    }

    /// Puts it in the run of `previous`, which it follows after a corner of `turn` radians.
    pub fn continue_run(&mut self, previous: &Self, turn: f64) {
        self.run = previous.run;
        self.index = previous.index.saturating_add(1);
        self.heading = previous.heading_at(1.0) + turn;
        self.area = previous.area_at(1.0);
        self.closed = previous.closed;
        let [least, greatest] = previous.headings;
        let (first, last) = (self.heading, self.heading_at(1.0));
        self.headings = [least.min(first).min(last), greatest.max(first).max(last)];
    }

    /// Takes it out of its run, to be the first of another.
    pub fn start_run(&mut self, run: u32) {
        *self = Self::new(self.curve, self.heights, self.source, run);
    }

    pub fn precedes(&self, other: &Self) -> bool {
        self.index < other.index
    }

    /// Whether a step along the normal between this wall and `next` starts a new pass: any step up,
    /// and a step down once the contour has come round.
    pub fn ends_pass(&self, next: &Self) -> bool {
        let rise = next.heights[0] - self.heights[1];
        rise > CLOSURE || (rise < -CLOSURE && self.headings[1] - self.headings[0] > LAP)
    }

    pub fn is_neighbour(&self, other: &Self) -> bool {
        self.index.abs_diff(other.index) <= 1
    }

    /// Notes where this wall, the newest, closes a loop on `earlier`. A lead-in has at most `lead` moves.
    pub fn close_on(&mut self, earlier: &Self, lead: usize) {
        let too_late = self.closed.is_none() && earlier.index as usize > lead;
        if earlier.run != self.run || too_late || earlier.is_beyond(self.disc, CLOSURE) {
            return;
        }
        // A full circle's two ends are one point, of which `approaches` names only the first.
        let ends = [(0.0, 1.0), (1.0, 1.0), (0.0, 0.0)];
        let approaches = earlier.curve.approaches(&self.curve).map(|pair| (pair.on_self, pair.on_other));
        let mut closed = self.closed;
        for (from, to) in approaches.chain(ends) {
            let (first, last) = (earlier.curve.point(from), self.curve.point(to));
            // With the corner that closes it, a loop turns exactly once.
            let once_round =
                ((self.heading_at(to) - earlier.heading_at(from)).abs() - 2.0 * PI).abs() < PI - 0.02;
            let area = || self.area_at(to) - earlier.area_at(from) + last.perp(&first) / 2.0;
            if (last - first).norm() <= CLOSURE && once_round && area().abs() >= LEAST_AREA {
                let (from, to) = (f64::from(earlier.index) + from, f64::from(self.index) + to);
                closed = Some(closed.map_or([from, to], |[start, end]| [start.min(from), end.max(to)]));
            }
        }
        self.closed = closed;
    }

    /// Takes over what `newest` knows about the closed part of their run.
    pub fn learn_closure(&mut self, newest: &Self) {
        if self.run == newest.run {
            self.closed = newest.closed;
        }
    }

    /// Whether a tool of `radius` on `path` cuts deeper than `allowance` into this wall.
    pub fn is_gouged(&self, path: &Stroke<'_>, radius: f64, allowance: f64) -> bool {
        if self.run != path.beside.run || self.is_beyond(path.disc, radius - allowance) {
            return false;
        }
        let Some([from, to]) = self.material(path.beside) else { return false };
        let material = self.curve.stretch(from, to, 0.0);
        let allowance = allowance + (self.curve.drift() + path.beside.curve.drift()).min(MOST_DRIFT);
        path.curve.approaches(&material).any(|approach| {
            let on_wall = from + approach.on_other * (to - from);
            let on_own = path.abreast[0] + approach.on_self * (path.abreast[1] - path.abreast[0]);
            let other_lap = (self.heading_at(on_wall) - path.beside.heading_at(on_own)).abs() > LAP;
            // A tapered helix cuts through the contour of its other turns, at another depth.
            let other_depth = (self.height_at(on_wall) - path.beside.height_at(on_own)).abs() > CLOSURE;
            let overlap = if other_lap && self.closed.is_some() { CLOSURE } else { 0.0 };
            approach.distance < radius - allowance - overlap && !(other_lap && other_depth)
        })
    }

    /// The stretch of it that is material to a tool running beside `own`.
    fn material(&self, own: &Self) -> Option<[f64; 2]> {
        let Some([start, end]) = self.closed else { return Some([0.0, 1.0]) };
        let (index, own) = (f64::from(self.index), f64::from(own.index));
        let from = if own + 1.0 <= start { 0.0 } else { (start - index).max(0.0) };
        let to = if own >= end { 1.0 } else { (end - index).min(1.0) };
        (from < to).then_some([from, to])
    }

    fn is_beyond(&self, (center, radius): (Point, f64), distance: f64) -> bool {
        let reach = self.disc.1 + radius + distance;
        (self.disc.0 - center).norm_squared() > reach * reach
    }

    fn heading_at(&self, at: f64) -> f64 {
        self.heading + self.curve.sweep * at
    }

    fn height_at(&self, at: f64) -> f64 {
        self.heights[0] + (self.heights[1] - self.heights[0]) * at.clamp(0.0, 1.0)
    }

    fn area_at(&self, at: f64) -> f64 {
        let (angle, radius) = (self.curve.sweep * at, self.curve.radius(at));
        let bulge = radius * radius * (angle - libm::sin(angle));
        self.area + (self.curve.start.perp(&self.curve.point(at)) + bulge) / 2.0
    }
}

/// A piece of the tool centre's path, and the part of the contour that it belongs to.
pub(crate) struct Stroke<'a> {
    curve: Curve,
    disc: (Point, f64),
    beside: &'a Wall,
    abreast: [f64; 2],
}

impl<'a> Stroke<'a> {
    /// `abreast` holds the places on `beside` that the ends of `curve` belong to.
    pub fn new(curve: Curve, beside: &'a Wall, abreast: [f64; 2]) -> Self {
        Self { curve, disc: curve.disc(), beside, abreast }
    }
}
