//! One line, arc or conic of a contour. Its parameter runs from 0 to 1.

use core::f64::consts::{PI, TAU};

use gcode_ir::{Arc, Conic, Move, Plane, Pose, Rate, Shape};

use super::SLIVER;
use crate::CycleError;
use crate::check::{Checked, ROUNDING, bounded, require};
use crate::queue::Queue;
use crate::turning::point::Point;

/// How far a curve's own data may miss its end point, in mm.
const MISFIT: f64 = 0.05;

#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub(super) from: Point,
    pub(super) to: Point,
    shape: Shape,
}

impl Span {
    /// Every kind of rapid is taken as a line.
    pub(super) fn new(from: Point, to: Point, shape: Shape) -> Checked<Self> {
        let plane = match shape {
            Shape::Line | Shape::DogLeg | Shape::AxisByAxis(_) => {
                return Ok(Self { from, to, shape: Shape::Line });
            }
            Shape::Arc(arc) => arc.plane(),
            Shape::Conic(conic) => conic.plane(),
            _ => return Err(CycleError::Unsupported),
        };
        let span = Self { from, to, shape };
        let ([slope, bend], sweep) = (span.slope_and_bend(), span.sweep());
        bounded([slope.length(), bend.length()], "curve")?;
        let end = match shape {
            // An arc's own end hides a radius that has changed.
            Shape::Arc(arc) => Point::of(&arc.point(&span.poses()[0], &span.poses()[0], 1.0)),
            _ => span.on_curve(1.0),
        };
        let is_one_turn = sweep.is_none_or(|sweep| sweep > ROUNDING && sweep <= TAU + ROUNDING);
        require(plane == Plane::ZX && is_one_turn && (end - to).length() <= MISFIT, "curve")?;
        Ok(span)
    }

    pub(super) fn is_line(&self) -> bool {
        self.shape == Shape::Line
    }

    pub(super) fn point(&self, at: f64) -> Point {
        match at {
            0.0 => self.from,
            1.0 => self.to,
            _ => self.on_curve(at),
        }
    }

    /// The parameters at which it turns back along `direction`, in order.
    pub(super) fn turns(&self, direction: Point) -> impl Iterator<Item = f64> + use<> {
        let [slope, bend] = self.slope_and_bend().map(|vector| vector.dot(direction));
        let candidates = match self.sweep() {
            Some(sweep) => {
                let angle = libm::atan2(slope * sweep, -bend);
                [angle, angle + PI, angle + TAU].map(|angle| angle / sweep)
            }
            None => [if bend == 0.0 { 0.0 } else { -slope / bend }, 0.0, 0.0],
        };
        candidates.into_iter().filter(|&at| at > 0.0 && at < 1.0)
    }

    /// Its levels along `direction` at its start, its turns and its end.
    pub(super) fn extremes(&self, direction: Point) -> impl Iterator<Item = f64> {
        let places = [0.0].into_iter().chain(self.turns(direction)).chain([1.0]);
        places.map(move |at| self.point(at).dot(direction))
    }

    pub(super) fn peak(&self, direction: Point) -> f64 {
        self.extremes(direction).fold(f64::MIN, f64::max)
    }

    /// Where a span that does not turn back along `direction` is at `level`, or its nearer end.
    pub(super) fn crossing(&self, direction: Point, level: f64) -> f64 {
        let (start, end) = (self.from.dot(direction), self.to.dot(direction));
        let sense = (end - start).signum();
        if (level - start) * sense <= SLIVER {
            return 0.0;
        }
        if (end - level) * sense <= SLIVER {
            return 1.0;
        }
        if self.is_line() {
            return (level - start) / (end - start);
        }
        let (mut short, mut step) = (0.0, 1.0);
        for _ in 0..48 {
            step /= 2.0;
            if (level - self.on_curve(short + step).dot(direction)) * sense > 0.0 {
                short += step;
            }
        }
        short
    }

    /// The stretch between two parameters, moved by `shift`.
    pub(super) fn part(&self, [start, end]: [f64; 2], shift: Point) -> Self {
        let (from, to, share) = (self.point(start) + shift, self.point(end) + shift, end - start);
        let shape = match self.shape {
            Shape::Arc(arc) => {
                let center = Point::from(arc.center()) + shift;
                Shape::Arc(Arc::new(Plane::ZX, center.into(), arc.sweep() * share))
            }
            Shape::Conic(conic) => {
                let [_, slope, bend] = self.derivatives(&conic, start);
                Shape::Conic(match self.sweep() {
                    Some(sweep) => {
                        let (center, conjugate) =
                            (from + bend * (1.0 / (sweep * sweep)), slope * (1.0 / sweep));
                        Conic::ellipse(Plane::ZX, center.into(), conjugate.into(), sweep * share)
                    }
                    None => Conic::parabola(Plane::ZX, (from + slope * (share / 2.0)).into()),
                })
            }
            line => line,
        };
        Self { from, to, shape }
    }

    /// Cuts along it, from its start.
    pub(super) fn follow(&self, rate: Rate, queue: &mut Queue) {
        if (self.to - queue.here()).length() > SLIVER {
            queue.push(Move::new(self.to.on(queue.at()), self.shape, rate));
        }
    }

    fn poses(&self) -> [Pose; 2] {
        [self.from, self.to].map(|point| point.on(Pose::ZERO))
    }

    fn on_curve(&self, at: f64) -> Point {
        let [from, to] = self.poses();
        match self.shape {
            Shape::Arc(arc) => Point::of(&arc.point(&from, &to, at)),
            Shape::Conic(conic) => self.derivatives(&conic, at)[0],
            _ => self.from + (self.to - self.from) * at,
        }
    }

    fn derivatives(&self, conic: &Conic, at: f64) -> [Point; 3] {
        let [from, to] = self.poses();
        conic.derivatives(&from, &to, at).map(Point::from)
    }

    /// Its first and second derivatives at the start.
    fn slope_and_bend(&self) -> [Point; 2] {
        match self.shape {
            Shape::Arc(arc) => {
                let slope = (self.from - arc.center().into()).turned() * arc.sweep();
                [slope, slope.turned() * arc.sweep()]
            }
            Shape::Conic(conic) => {
                let [_, slope, bend] = self.derivatives(&conic, 0.0);
                [slope, bend]
            }
            _ => [self.to - self.from, Point::ZERO],
        }
    }

    /// The unsigned angle of an arc or an ellipse.
    fn sweep(&self) -> Option<f64> {
        match self.shape {
            Shape::Arc(arc) => Some(arc.sweep().abs()),
            Shape::Conic(conic) if conic.is_ellipse() => {
                // On an ellipse p'' = sweep² (center - p).
                let [[start, _, bend], [middle, _, later_bend]] =
                    [0.0, 0.5].map(|at| self.derivatives(&conic, at));
                Some(libm::sqrt((later_bend - bend).length() / (middle - start).length()))
            }
            _ => None,
        }
    }
}
