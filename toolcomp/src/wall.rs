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
/// Rounding can put this share of a tangent lead inside the closed part.
const SLIVER: f64 = 0.1;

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
    closed: Option<Closed>,
    /// The most that an arc within two moves of it disagrees about its own radius.
    drift_near: f64,
}

/// What does not count as a gouge.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Leeway {
    /// A cut of up to this many mm.
    pub depth: f64,
    /// A radius of up to this many mm corrects a path that already allows for the tool, so it may cross
    /// a closed contour's seam where that has a lead or only a shallow corner.
    pub wear: f64,
    /// Any cut at a closed contour's seam.
    pub seam: bool,
}

/// The part of a run that goes round an area. Places are an index plus a fraction.
#[derive(Clone, Copy, Debug)]
struct Closed {
    start: f64,
    end: f64,
    /// The point at `start`.
    seam: Point,
}

impl Wall {
    /// The first wall of a run.
    pub fn new(curve: Curve, heights: [f64; 2], source: Source, run: u32) -> Self {
        let headings = [curve.sweep.min(0.0), curve.sweep.max(0.0)];
        let disc = curve.disc();
        Self {
            curve,
            source,
            heights,
            disc,
            run,
            index: 0,
            heading: 0.0,
            headings,
            area: 0.0,
            closed: None,
            drift_near: 0.0,
        }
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
    #[inline]
    pub fn close_on(&mut self, earlier: &Self, lead: usize) {
        let too_late = self.closed.is_none() && earlier.index as usize > lead;
        if earlier.run != self.run || too_late || earlier.is_beyond(self.disc, CLOSURE) {
            return;
        }
        // Most walls are too few or too many turns away, which is far cheaper to see than where they meet.
        let sweeps = self.curve.sweep.abs() + earlier.curve.sweep.abs();
        if ((self.heading - earlier.heading).abs() - 2.0 * PI).abs() <= PI + sweeps {
            self.seek_closure(earlier);
        }
    }

    #[inline(never)]
    fn seek_closure(&mut self, earlier: &Self) {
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
                let (start, end) = (f64::from(earlier.index) + from, f64::from(self.index) + to);
                let known = closed.get_or_insert(Closed { start, end, seam: first });
                known.end = known.end.max(end);
                if start < known.start {
                    (known.start, known.seam) = (start, first);
                }
            }
        }
        self.closed = closed;
    }

    /// Takes over what `newest` knows about the closed part of their run. Near neighbours share their drift.
    pub fn confer(&mut self, newest: &mut Self) {
        if self.run != newest.run {
            return;
        }
        self.closed = newest.closed;
        if newest.index.abs_diff(self.index) <= 2 {
            self.drift_near = self.drift_near.max(newest.curve.drift());
            newest.drift_near = newest.drift_near.max(self.curve.drift());
        }
    }

    /// Whether a tool on `path` cuts into this wall.
    pub fn is_gouged(&self, path: &Stroke<'_>, leeway: Leeway) -> bool {
        let (own, radius) = (path.beside, path.offset.abs());
        if self.run != own.run || self.is_beyond(path.disc, radius - leeway.depth) {
            return false;
        }
        let Some([from, to]) = self.material(own) else { return false };
        let material = self.curve.stretch(from, to, 0.0);
        let limit = radius - leeway.depth - self.doubt(own);
        path.curve.approaches(&material).filter(|approach| approach.distance < limit).any(|approach| {
            let on_wall = from + approach.on_other * (to - from);
            let on_own = path.abreast[0] + approach.on_self * (path.abreast[1] - path.abreast[0]);
            !self.excuses(path, [on_wall, on_own], limit - approach.distance, leeway)
        })
    }

    /// Whether a tool that reaches `depth` too far into the place `on_wall`, from beside the place
    /// `on_own` of its own move, is only meeting another lap or a lead of the same contour.
    fn excuses(&self, path: &Stroke<'_>, [on_wall, on_own]: [f64; 2], depth: f64, leeway: Leeway) -> bool {
        let (own, radius) = (path.beside, path.offset.abs());
        let turned = (self.heading_at(on_wall) - own.heading_at(on_own)).abs();
        let other_lap = turned > LAP;
        // A tapered helix cuts through the contour of its other turns, at another depth.
        if other_lap && (self.height_at(on_wall) - own.height_at(on_own)).abs() > CLOSURE {
            return true;
        }
        // A lead is a wall only to itself, and then an ordinary one.
        let place = f64::from(self.index);
        let Some(closed) = self.closed.filter(|closed| place + 1.0 > closed.start && place < closed.end)
        else {
            return false;
        };
        let contact = own.curve.point(on_own.clamp(0.0, 1.0));
        let index = f64::from(own.index);
        let is_lead =
            own.index != self.index && (index + 1.0 <= closed.start + SLIVER || index >= closed.end - SLIVER);
        // Negative wear puts the tool on the far side of the contour from its leads.
        let ahead =
            self.curve.tangent(on_wall).perp(&(contact - self.curve.point(on_wall))) * path.offset.signum();
        // Moves on the same side of the seam are ordinary walls to each other, however near it they are.
        let at_seam = (is_lead || turned > PI)
            && [contact, self.curve.point(on_wall)]
                .iter()
                .all(|point| (point - closed.seam).norm() <= 2.0 * radius);
        let worn = radius <= leeway.wear && (closed.start > 0.0 || depth <= radius / 4.0);
        (other_lap && depth <= CLOSURE) || (is_lead && ahead <= CLOSURE) || (at_seam && (worn || leeway.seam))
    }

    /// How uncertain rounded arcs leave its place, as seen from `own`.
    fn doubt(&self, own: &Self) -> f64 {
        (self.curve.drift() + own.curve.drift()).max(self.drift_near).max(own.drift_near).min(MOST_DRIFT)
    }

    /// The stretch of it that is material to a tool running beside `own`.
    fn material(&self, own: &Self) -> Option<[f64; 2]> {
        let Some(Closed { start, end, .. }) = self.closed else { return Some([0.0, 1.0]) };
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
    /// The tool's radius, negative on the right.
    offset: f64,
}

impl<'a> Stroke<'a> {
    /// `abreast` holds the places on `beside` that the ends of `curve` belong to.
    pub fn new(curve: Curve, beside: &'a Wall, abreast: [f64; 2], offset: f64) -> Self {
        Self { curve, disc: curve.disc(), beside, abreast, offset }
    }
}
