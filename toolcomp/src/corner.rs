//! The tool's way round one corner, by the rules of the manuals.
//!
//! ```text
//!   inside          outside, obtuse        outside, acute
//!       | |        ----P1--S              ----P1--Q1
//!   ----S |        ----+    \             ----+    |
//!   ------+             \    P2              /     Q2
//!                        \    \             /    P2
//! ```
//!
//! P1 and P2 are square to the two moves at the corner, S is where the offsets or their tangents
//! cross, and Q1 and Q2 are one radius along those tangents. Offsets are in mm to the left of travel.

use core::f64::consts::{FRAC_PI_2, PI, TAU};

use heapless::Vec;

use crate::curve::{Curve, NOISE, Point, angle_between};

/// P1 and P2 count as one point within this distance, in mm. Rounded tangent arcs need no corner moves.
const TANGENT_GAP: f64 = 5e-4;
/// An offset arc of a smaller radius, in mm, is a point: the tool just fills the arc.
const COLLAPSED: f64 = 2e-3;
/// How far rounded coordinates may put a retraced line beside itself, in mm.
const RETRACE: f64 = 8e-4;

/// A point of the tool's path, and the place on the programmed move that it is abreast of.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Station {
    pub point: Point,
    pub at: f64,
}

impl Station {
    pub fn square(curve: &Curve, at: f64, offset: f64) -> Self {
        Self { point: curve.beside(at, offset), at }
    }
}

/// The moves that a corner adds after the move before it.
#[derive(Clone, Debug)]
pub(crate) enum Link {
    /// Lines through these points.
    Straight(Vec<Point, 3>),
    Round(Curve),
}

impl Link {
    pub const NONE: Self = Self::Straight(Vec::new());

    pub fn is_round(&self) -> bool {
        matches!(self, Self::Round(_))
    }

    /// Goes on to `point`, unless a link that starts at `start` already ends there.
    pub fn finish_at(&mut self, start: Point, point: Point) {
        if let Self::Straight(points) = self
            && (points.last().unwrap_or(&start) - point).norm() > TANGENT_GAP
        {
            // A link that is full already ends on P2.
            let _ = points.push(point);
        }
    }
}

/// Where the move before a corner ends, what follows it, and where the move after it starts.
#[derive(Clone, Debug)]
pub(crate) struct Passage {
    pub end: Station,
    pub link: Link,
    pub start: Station,
}

/// Two programmed moves that meet.
pub(crate) struct Corner<'a> {
    before: &'a Curve,
    after: &'a Curve,
    /// The change of heading in radians, positive to the left.
    pub turn: f64,
}

/// Whether the tool just fills this arc, so that its path there is a point.
pub(crate) fn collapses(curve: &Curve, offset: f64) -> bool {
    curve.is_arc() && offset * curve.sweep > 0.0 && curve.offset_radius(offset) < COLLAPSED
}

impl<'a> Corner<'a> {
    /// `side` is positive when the tool is on the left. It decides which way a reversal turns.
    pub fn new(before: &'a Curve, after: &'a Curve, side: f64) -> Self {
        let mut turn = angle_between(before.tangent(1.0), after.tangent(0.0));
        if turn.abs() > FRAC_PI_2 {
            let opening = PI - turn.abs();
            let shorter = before.length().min(after.length());
            let bend = before.curvature(1.0) + after.curvature(0.0);
            // At a cusp the bends tell on which side the second move leaves; a retraced move is a thin rib.
            let sense = if opening < 1e-3 && bend.abs() * shorter * shorter > 2.0 * RETRACE {
                -bend
            } else if opening < 1e-2 && opening * shorter <= RETRACE {
                -side
            } else {
                turn
            };
            if sense.signum() != turn.signum() {
                turn -= TAU * turn.signum();
            }
        }
        Self { before, after, turn }
    }

    pub fn is_outside(&self, offset: f64) -> bool {
        self.turn * offset < 0.0
    }

    /// How far a tool at P1 would reach past the line of the second move, at most.
    pub fn square_overcut(&self, offset: f64) -> f64 {
        offset.abs() * (1.0 - libm::cos(self.turn))
    }

    /// The passage with the tool on one side. `None` if the offsets of an inside corner do not meet.
    pub fn pass(&self, offset: f64, round: bool) -> Option<Passage> {
        let (first, second) = (self.before.beside(1.0, offset), self.after.beside(0.0, offset));
        let gap = (second - first).norm();
        let meet_at = |point| self.meet_at(point, [offset; 2]);
        let lines = !self.before.is_arc() && !self.after.is_arc();
        if gap <= NOISE || (gap <= TANGENT_GAP && !lines) {
            // An arc keeps its own end, so that a full circle stays one.
            let first_matters = self.before.sweep.abs() > self.after.sweep.abs();
            return Some(meet_at(if first_matters { first } else { second }));
        }
        if self.is_outside(offset) {
            return Some(self.go_round(offset, round && gap > TANGENT_GAP));
        }
        if lines {
            return (self.turn.abs() < PI)
                .then(|| meet_at(first - self.before.tangent(1.0) * self.reach(offset)));
        }
        if self.square_overcut(offset) <= TANGENT_GAP {
            if collapses(self.before, offset) {
                return Some(meet_at(first));
            } else if collapses(self.after, offset) {
                return Some(meet_at(second));
            }
        }
        self.cut_inside(offset)
    }

    /// The passage from one side of the contour to the other, given that the first move's path starts
    /// at `earliest`. A crossing that either move is too short to reach does not count.
    pub fn change_side(&self, from: f64, to: f64, earliest: f64) -> Passage {
        let crossings = self.before.track(1.0, from).crossings(&self.after.track(0.0, to));
        let distance = |point: &Point| (point - self.before.end).norm();
        let nearest = crossings.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let reachable = |passage: &Passage| passage.end.at >= earliest && passage.start.at <= 1.0;
        nearest
            .map(|point| self.meet_at(point, [from, to]))
            .filter(reachable)
            .unwrap_or_else(|| self.step_across(from, to))
    }

    /// P1, then straight to P2.
    pub fn step_across(&self, from: f64, to: f64) -> Passage {
        let start = Station::square(self.after, 0.0, to);
        let link = Link::Straight(Vec::from_array([start.point]));
        Passage { end: Station::square(self.before, 1.0, from), link, start }
    }

    /// Both moves end and start at `point`, with the offsets `from` and `to`.
    pub fn meet_at(&self, point: Point, [from, to]: [f64; 2]) -> Passage {
        let station = |curve: &Curve, near: f64, offset: f64| {
            // An arc that is still cut as one needs its true sweep, however small it is.
            let on_center = collapses(curve, offset) && (point - curve.center).norm() < COLLAPSED;
            Station { point, at: if on_center { near } else { curve.abreast(point, near) } }
        };
        Passage {
            end: station(self.before, 1.0, from),
            link: Link::NONE,
            start: station(self.after, 0.0, to),
        }
    }

    /// The passage round an outside corner from P1, which the first move keeps as its end.
    pub fn go_round_from_square(&self, offset: f64, round: bool) -> Passage {
        let end = Station::square(self.before, 1.0, offset);
        let mut start = Station::square(self.after, 0.0, offset);
        if round {
            let arc = Curve { start: end.point, end: start.point, center: self.before.end, sweep: self.turn };
            return Passage { end, link: Link::Round(arc), start };
        }
        // A right angle is obtuse, also after a rotation has blurred it.
        let acute = self.turn.abs() > FRAC_PI_2 + 1e-9;
        // A retraced move may turn by over half a turn, and the way across its end must still clear it.
        let reach =
            if acute { offset.abs() * libm::tan(self.turn.abs() / 4.0).max(1.0) } else { self.reach(offset) };
        let mut last = end.point + self.before.tangent(1.0) * reach;
        let mut points = Vec::from_array([last]);
        if acute {
            last = start.point - self.after.tangent(0.0) * reach;
            points.extend([last]);
        }
        if self.after.is_arc() {
            points.extend([start.point]);
        } else {
            start = Station { point: last, at: self.after.abreast(last, 0.0) };
        }
        Passage { end, link: Link::Straight(points), start }
    }

    fn go_round(&self, offset: f64, round: bool) -> Passage {
        let mut passage = self.go_round_from_square(offset, round);
        // A line runs on to the first point by itself.
        if let Link::Straight(points) = &mut passage.link
            && !self.before.is_arc()
            && let Some((&point, rest)) = points.split_first()
        {
            passage.end = Station { point, at: self.before.abreast(point, 1.0) };
            *points = rest.iter().copied().collect();
        }
        passage
    }

    /// The distance from P1 or P2 to where the two tangents cross.
    fn reach(&self, offset: f64) -> f64 {
        (offset * libm::tan(self.turn / 2.0)).abs()
    }

    /// Of the two crossings, the one that shortens the moves least. An inside corner never lengthens one.
    fn cut_inside(&self, offset: f64) -> Option<Passage> {
        let shortening = |curve: &Curve, fraction: f64| match fraction * curve.length() {
            length if length >= -TANGENT_GAP => Some(fraction),
            _ => curve.is_arc().then(|| fraction + TAU / curve.sweep.abs()),
        };
        let candidates = self.before.track(1.0, offset).crossings(&self.after.track(0.0, offset));
        let passages = candidates.into_iter().filter_map(|point| {
            let mut passage = self.meet_at(point, [offset; 2]);
            passage.end.at = 1.0 - shortening(self.before, 1.0 - passage.end.at)?;
            passage.start.at = shortening(self.after, passage.start.at)?;
            Some(passage)
        });
        let lost = |passage: &Passage| {
            (1.0 - passage.end.at) * self.before.length() + passage.start.at * self.after.length()
        };
        passages.min_by(|a, b| lost(a).total_cmp(&lost(b)))
    }
}
