//! Measures a trajectory against its limits and its path, with arithmetic of its own.

use gcode_ir::{Real, Slice};

pub type Point = [f64; 6];

/// A line, or a helix about two of the axes.
#[derive(Clone, Debug)]
pub struct Leg {
    pub line: u32,
    pub from: Point,
    pub to: Point,
    /// The two axes, the centre on them, and the sweep.
    pub turn: Option<([usize; 2], [f64; 2], f64)>,
    pub feed: f64,
}

fn dot(a: &Point, b: &Point) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn minus(a: &Point, b: &Point) -> Point {
    std::array::from_fn(|i| a[i] - b[i])
}

pub fn distance(a: &Point, b: &Point) -> f64 {
    dot(&minus(a, b), &minus(a, b)).sqrt()
}

fn segment_distance(point: &Point, from: &Point, to: &Point) -> f64 {
    let (along, offset) = (minus(to, from), minus(point, from));
    let share = (dot(&offset, &along) / dot(&along, &along).max(1e-300)).clamp(0.0, 1.0);
    distance(&offset, &along.map(|part| part * share))
}

impl Leg {
    fn at(&self, share: f64) -> [Point; 2] {
        let mut tangent = minus(&self.to, &self.from);
        let mut point: Point = std::array::from_fn(|i| self.from[i] + share * tangent[i]);
        if let Some(([u, v], center, sweep)) = self.turn {
            let (sin, cos) = (share * sweep).sin_cos();
            let spoke = [self.from[u] - center[0], self.from[v] - center[1]];
            let turned = [spoke[0] * cos - spoke[1] * sin, spoke[0] * sin + spoke[1] * cos];
            (point[u], point[v]) = (center[0] + turned[0], center[1] + turned[1]);
            (tangent[u], tangent[v]) = (-sweep * turned[1], sweep * turned[0]);
        }
        [point, tangent]
    }

    /// The distance to some point of the leg, so never less than the true one.
    fn distance(&self, point: &Point) -> f64 {
        let straight = segment_distance(point, &self.from, &self.to);
        let Some(([u, v], center, sweep)) = self.turn else { return straight };
        let angle = |point: &Point| (point[v] - center[1]).atan2(point[u] - center[0]);
        let by_angle = ((angle(point) - angle(&self.from)) * sweep.signum())
            .rem_euclid(std::f64::consts::TAU)
            / sweep.abs();
        let mut nearest = f64::INFINITY;
        let radius = (self.from[u] - center[0]).hypot(self.from[v] - center[1]);
        let spread = (1..32).map(|part| f64::from(part) / 32.0);
        for (tried, mut share) in [by_angle.min(1.0), 0.0, 1.0].into_iter().chain(spread).enumerate() {
            // Newton's steps go astray on a helix that is not much wider than the distance: search all of it.
            if tried == 3 && (nearest < radius / 4.0 || nearest > 2.0) {
                break;
            }
            for _ in 0..4 {
                let [on_leg, tangent] = self.at(share);
                nearest = nearest.min(distance(point, &on_leg));
                share =
                    (share + dot(&minus(point, &on_leg), &tangent) / dot(&tangent, &tangent)).clamp(0.0, 1.0);
            }
        }
        nearest
    }
}

/// The greatest share of each limit that was used.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    pub velocity: f64,
    pub acceleration: f64,
    pub jerk: f64,
    pub tolerance: f64,
    pub feed: f64,
}

impl Usage {
    pub fn include(&mut self, other: &Self) {
        self.velocity = self.velocity.max(other.velocity);
        self.acceleration = self.acceleration.max(other.acceleration);
        self.jerk = self.jerk.max(other.jerk);
        self.tolerance = self.tolerance.max(other.tolerance);
        self.feed = self.feed.max(other.feed);
    }
}

#[derive(Clone, Debug)]
pub struct Rig {
    /// Each axis's velocity, acceleration and jerk limit.
    pub axes: Vec<[f64; 3]>,
    pub tolerance: f64,
    pub travel: [f64; 2],
    pub start: Point,
}

pub struct Judge {
    rig: Rig,
    legs: Vec<Leg>,
    /// The first leg of the line that the slice before belonged to.
    leg: usize,
    /// The first leg whose end the motion has yet to pass.
    unvisited: usize,
    /// Where the last slice ended: position, velocity and acceleration.
    state: [Point; 3],
    pub usage: Usage,
    pub seconds: f64,
    pub speed: f64,
}

impl Judge {
    pub fn new(rig: &Rig, legs: Vec<Leg>) -> Self {
        let state = [rig.start, [0.0; 6], [0.0; 6]];
        Self {
            rig: rig.clone(),
            legs,
            leg: 0,
            unvisited: 0,
            state,
            usage: Usage::default(),
            seconds: 0.0,
            speed: 0.0,
        }
    }

    /// From now on only the limits are judged.
    pub fn forget_path(&mut self) {
        (self.legs, self.unvisited) = (Vec::new(), 0);
    }

    pub fn position(&self) -> Point {
        self.state[0]
    }

    pub fn take<R: Real>(&mut self, slice: &Slice<R, 6>) {
        let (time, start) = (slice.duration().as_secs_f64(), *slice.start());
        let terms = slice.terms().map(|terms| terms.map(R::wide));
        let at = |f: f64| -> Point {
            std::array::from_fn(|i| {
                start[i] + terms[i][0] * f + terms[i][1] * f * f + terms[i][2] * f.powi(3)
            })
        };
        for (i, &[velocity, acceleration, jerk]) in self.rig.axes.iter().enumerate() {
            let [a, b, c] = terms[i];
            let entry = [start[i], a / time, 2.0 * b / time.powi(2)];
            let exit =
                [start[i] + a + b + c, (a + 2.0 * b + 3.0 * c) / time, (2.0 * b + 6.0 * c) / time.powi(2)];
            for (order, scale) in [velocity * time.max(1e-3), velocity, acceleration].into_iter().enumerate()
            {
                let jump = entry[order] - std::mem::replace(&mut self.state[order][i], exit[order]);
                assert!(
                    jump.abs() <= 1e-5 * scale,
                    "derivative {order} of axis {i} jumps by {jump} at {} s",
                    self.seconds
                );
            }
            let middle = (a + b + 0.75 * c) / time;
            self.usage.velocity = self.usage.velocity.max(exit[1].abs().max(middle.abs()) / velocity);
            self.usage.acceleration = self.usage.acceleration.max(exit[2].abs() / acceleration);
            self.usage.jerk = self.usage.jerk.max((6.0 * c / time.powi(3)).abs() / jerk);
            assert!(
                self.rig.travel[0] - 1e-6 <= exit[0] && exit[0] <= self.rig.travel[1] + 1e-6,
                "axis {i} leaves its travel: {}",
                exit[0]
            );
        }
        self.seconds += time;
        self.speed = dot(&self.state[1], &self.state[1]).sqrt();
        if !self.legs.is_empty() && terms != [[0.0; 3]; 6] {
            self.check_path(slice.source().line());
            for part in 0..4 {
                self.visit(&at(f64::from(part) / 4.0), &at(f64::from(part + 1) / 4.0));
            }
        }
    }

    /// The motion must be near a leg of its source line, or of one that lies just ahead.
    fn check_path(&mut self, line: u32) {
        let (point, tolerance) = (self.state[0], self.rig.tolerance);
        let (mut nearest, mut feed, mut ahead) = (f64::INFINITY, 0.0_f64, 0.0);
        for leg in &self.legs[self.leg..] {
            let gap = leg.distance(&point);
            nearest = nearest.min(gap);
            if gap <= tolerance {
                feed = feed.max(leg.feed);
            }
            ahead += if leg.line > line { distance(&leg.from, &leg.to) } else { 0.0 };
            if nearest <= self.usage.tolerance * tolerance && self.speed <= self.usage.feed * feed
                || ahead > 5.0
            {
                break;
            }
        }
        self.usage.tolerance = self.usage.tolerance.max(nearest / tolerance);
        self.usage.feed = self.usage.feed.max(if feed > 0.0 { self.speed / feed } else { 0.0 });
        while self.legs.get(self.leg + 1).is_some_and(|next| next.line < line) {
            self.leg += 1;
        }
    }

    fn visit(&mut self, from: &Point, to: &Point) {
        while self
            .legs
            .get(self.unvisited)
            .is_some_and(|leg| segment_distance(&leg.to, from, to) <= self.rig.tolerance)
        {
            self.unvisited += 1;
        }
    }

    pub fn assert_within_limits(&self) {
        let Usage { velocity, acceleration, jerk, tolerance, .. } = self.usage;
        assert!(
            velocity <= 1.0 && acceleration <= 1.0 && jerk <= 1.0 && tolerance <= 1.0,
            "{:?}",
            self.usage
        );
    }

    pub fn assert_at_rest(&self) {
        assert!(
            self.speed < 1e-6 && self.state[2].iter().all(|acceleration| acceleration.abs() < 1e-3),
            "{:?}",
            self.state
        );
    }

    /// At rest on the last point, having passed every vertex in order.
    pub fn assert_finished(&mut self) {
        self.assert_at_rest();
        let here = self.state[0];
        self.visit(&here, &here);
        assert_eq!(self.unvisited, self.legs.len(), "missed the end of {:?}", self.legs.get(self.unvisited));
        let end = self.legs.last().map_or(here, |leg| leg.to);
        assert!(distance(&here, &end) < 1e-6, "ends at {here:?}, not {end:?}");
    }
}
