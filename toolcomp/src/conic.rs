//! A conic as a chain of tangent arcs, made one at a time.
//!
//! The offset of a conic is no conic. Each step of the parameter becomes two arcs that share the conic's
//! end points and tangents, and is halved until they stay within [`APPROXIMATION`] of it. Offsetting
//! both curves by the same radius keeps that distance.

use gcode_ir::{Conic, Move, Pose, Shape, Source};

use crate::ErrorKind;
use crate::curve::{Curve, NOISE, Point, angle_between, left_of, unit};
use crate::options::APPROXIMATION;

const LONGEST_STEP: f64 = 1.0 / 16.0;
/// Bounds the number of arcs. Only a conic with a cusp needs a shorter step.
const SHORTEST_STEP: f64 = 1.0 / 65536.0;
const SAMPLES: u32 = 8;
/// A bend that slips between these is still caught when its own fragment is made.
const BEND_SAMPLES: u32 = 256;

#[derive(Clone, Debug)]
pub(crate) struct Fragments {
    conic: Conic,
    from: Pose,
    motion: Move,
    pub source: Source,
    /// The parameter that the arcs made so far reach.
    done: f64,
    step: f64,
    second: Option<Curve>,
}

/// An arc or a line, and the move along it.
pub(crate) struct Fragment {
    pub curve: Curve,
    pub motion: Move,
}

impl Fragments {
    pub fn new(conic: Conic, from: Pose, motion: Move, source: Source) -> Self {
        Self { conic, from, motion, source, done: 0.0, step: LONGEST_STEP, second: None }
    }

    /// The least radius of its bends toward the side of `offset`, in mm. Infinite if it bends away.
    pub fn tightest_bend(&self, offset: f64) -> f64 {
        let curvature = |sample: u32| {
            let parameter = f64::from(sample) / f64::from(BEND_SAMPLES);
            let [_, slope, bend] =
                self.conic.derivatives(&self.from, self.motion.to(), parameter).map(Point::from);
            offset.signum() * slope.perp(&bend) / (slope.norm() * slope.norm_squared())
        };
        1.0 / (0..=BEND_SAMPLES).map(curvature).fold(0.0, f64::max).abs()
    }

    /// The next fragment, or an error if the conic cannot be followed to the stated accuracy.
    pub fn next(&mut self) -> Option<Result<Fragment, ErrorKind>> {
        if let Some(curve) = self.second.take() {
            return Some(Ok(self.fragment(curve, self.done)));
        }
        if self.done >= 1.0 {
            return None;
        }
        self.step = (self.step * 2.0).min(LONGEST_STEP).min(1.0 - self.done);
        while self.step >= SHORTEST_STEP {
            let [first, second] = self.biarc(self.done, self.done + self.step);
            if self.is_close(&first, &second) {
                let middle = self.done + self.step / 2.0;
                self.done += self.step;
                self.second = Some(second);
                return Some(Ok(self.fragment(first, middle)));
            }
            // Powers of two add up to exactly 1.
            let mut steps = core::iter::successors(Some(LONGEST_STEP), |step| Some(step / 2.0));
            self.step = steps.find(|&step| step < self.step).unwrap_or(0.0);
        }
        Some(Err(ErrorKind::OutOfRange))
    }

    fn fragment(&self, curve: Curve, parameter: f64) -> Fragment {
        let last = parameter >= 1.0;
        let to =
            if last { *self.motion.to() } else { self.conic.point(&self.from, self.motion.to(), parameter) };
        let motion = Move::new(to, Shape::Line, self.motion.rate());
        Fragment { curve, motion: motion.with_exact_stop(last && self.motion.exact_stop()) }
    }

    /// The point and the direction at `parameter`.
    fn sample(&self, parameter: f64) -> (Point, Point) {
        let [point, slope, _] = self.conic.derivatives(&self.from, self.motion.to(), parameter);
        (point.into(), unit(slope.into()))
    }

    fn biarc(&self, from: f64, to: f64) -> [Curve; 2] {
        let ((start, leaving), (end, arriving)) = (self.sample(from), self.sample(to));
        // The joint is equally far from both ends, where the two arcs' tangents agree.
        let chord = end - start;
        let lean = angle_between(arriving, leaving) / 4.0;
        let joint = start + (chord + left_of(chord) * libm::tan(lean)) / 2.0;
        let back = tangent_arc(end, -arriving, joint);
        [tangent_arc(start, leaving, joint), Curve { start: joint, end, sweep: -back.sweep, ..back }]
    }

    fn is_close(&self, first: &Curve, second: &Curve) -> bool {
        (1..SAMPLES).all(|sample| {
            let (point, _) = self.sample(self.done + self.step * f64::from(sample) / f64::from(SAMPLES));
            // The margin covers what lies between the samples.
            first.nearest(point).1.min(second.nearest(point).1) <= 0.8 * APPROXIMATION
        })
    }
}

/// The arc that leaves `start` in `direction` and ends at `end`.
fn tangent_arc(start: Point, direction: Point, end: Point) -> Curve {
    let chord = end - start;
    let half = angle_between(direction, chord);
    if half.abs() < 1e-6 || chord.norm() < NOISE {
        return Curve::line(start, end);
    }
    let radius = chord.norm() / (2.0 * libm::sin(half));
    Curve { start, end, center: start + left_of(direction) * radius, sweep: 2.0 * half }
}
