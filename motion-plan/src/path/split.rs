//! Cuts a move into pieces one at a time.
//!
//! Lines and arcs are pieces as they stand. A dog-leg becomes its legs. Any other curve becomes chords,
//! which take their share of the tolerance, and so does a cut whose feed follows the surface speed.

use gcode_ir::{Axis, Feed, Move, Pose, Rate, Real, Shape, Source};

use super::piece::{Pace, Piece};
use super::spindle::Spindle;
use crate::limits::Machine;

/// The slowest feed, in mm/s.
pub(super) const SLOWEST: f64 = 1e-6;
/// The share of the tolerance that a chord's own error may take.
const CHORD_SHARE: f64 = 0.1;
/// The most that a chord of a constant surface speed cut changes the spindle's speed.
const SPEED_STEP: f64 = 0.01;
/// Bounds the number of chords in a move, and the search for each one.
const SHORTEST_STEP: f64 = 1.0 / (1 << 24) as f64;

/// A move that is being cut into pieces.
#[derive(Clone, Copy)]
pub(super) struct Splitter {
    motion: Move,
    source: Source,
    from: Pose,
    /// The end of the last piece.
    at: Pose,
    /// How much of a curve's parameter is done, and the last step of it.
    done: f64,
    step: f64,
    finished: bool,
}

impl Splitter {
    pub(super) fn new(motion: Move, source: Source, from: Pose) -> Self {
        Self { motion, source, from, at: from, done: 0.0, step: 0.125, finished: false }
    }

    pub(super) fn motion(&self) -> &Move {
        &self.motion
    }

    pub(super) fn is_finished(&self) -> bool {
        self.finished
    }

    /// The next piece, and the point at which it ends.
    pub(super) fn next<R: Real, const N: usize>(
        &mut self,
        machine: &Machine<R, N>,
        spindle: &Spindle,
    ) -> (Piece<R, N>, [f64; N]) {
        let (from, to) = (self.at, *self.motion.to());
        let varies = spindle.follows_surface() && self.motion.rate() != Rate::Rapid;
        let mut tolerance = machine.tolerance;
        self.at = match *self.motion.shape() {
            Shape::DogLeg => dog_leg(&from, &to, machine),
            Shape::AxisByAxis(order) => order
                .into_iter()
                .find(|&axis| from[axis] != to[axis])
                .map_or(to, |axis| from.with(axis, to[axis])),
            Shape::Line | Shape::Arc(_) if !varies => to,
            _ => {
                let end = self.chord(machine.tolerance.wide() * CHORD_SHARE, spindle);
                tolerance *= R::of(1.0 - CHORD_SHARE);
                end
            }
        };
        self.finished = self.at == to && (self.done == 0.0 || self.done >= 1.0);
        let (start, end) = (slots_of(&from, machine), slots_of(&self.at, machine));
        let mut piece = match self.motion.shape() {
            Shape::Arc(arc) if !varies => arc_piece(arc, &start, &end, machine),
            _ => Piece::line(&start, &end, tolerance),
        };
        let speed = if varies {
            spindle.speed_at(&from).min(spindle.speed_at(&self.at))
        } else {
            spindle.speed_at(&to)
        };
        piece.spindle_speed = R::of(if spindle.follows_surface() { speed } else { 0.0 });
        piece.pace = match self.motion.rate() {
            Rate::Feed(feed) => Pace::Feed(R::of(per_second(feed, speed).max(SLOWEST))),
            Rate::Tap { feed, .. } => Pace::Tap(R::of(per_second(feed, speed).max(SLOWEST))),
            _ => Pace::Rapid,
        };
        piece.source = self.source;
        (piece, end)
    }

    /// The end of the next chord, which stays within `sagitta` mm of the curve.
    fn chord(&mut self, sagitta: f64, spindle: &Spindle) -> Pose {
        let to = self.motion.to();
        let point = |fraction: f64| match self.motion.shape() {
            _ if fraction >= 1.0 => *to,
            Shape::Arc(arc) => arc.point(&self.from, to, fraction),
            Shape::Conic(conic) => conic.point(&self.from, to, fraction),
            _ => Pose::from_fn(|axis| self.from[axis] + fraction * (to[axis] - self.from[axis])),
        };
        let mut step = (self.step * 2.0).min(0.125).min(1.0 - self.done);
        let end = loop {
            let (middle, end) = (point(self.done + step / 2.0), point(self.done + step));
            let on_chord = Pose::from_fn(|axis| (self.at[axis] + end[axis]) / 2.0);
            let speeds = [&self.at, &middle, &end].map(|pose| spindle.speed_at(pose));
            let steady = speeds.iter().all(|speed| (speed - speeds[0]).abs() <= SPEED_STEP * speeds[0]);
            // The middle is only nearly the worst point, hence the margin.
            if steady && middle.distance(&on_chord) <= 0.8 * sagitta || step <= SHORTEST_STEP {
                break end;
            }
            step /= 2.0;
        };
        (self.done, self.step) = (self.done + step, step);
        end
    }
}

/// Where the axes are when the next one arrives, if each runs at its own top speed.
fn dog_leg<R: Real, const N: usize>(from: &Pose, to: &Pose, machine: &Machine<R, N>) -> Pose {
    let seconds = |axis: Axis| {
        machine.slot(axis).map_or(0.0, |slot| (to[axis] - from[axis]).abs() / machine.velocity[slot].wide())
    };
    let first = Axis::ALL.map(seconds).into_iter().filter(|&time| time > 0.0).fold(f64::INFINITY, f64::min);
    Pose::from_fn(|axis| match seconds(axis) {
        time if time <= first * (1.0 + 1e-9) => to[axis],
        time => from[axis] + (to[axis] - from[axis]) * first / time,
    })
}

pub(crate) fn slots_of<R: Real, const N: usize>(pose: &Pose, machine: &Machine<R, N>) -> [f64; N] {
    machine.axes.map(|axis| axis.map_or(0.0, |axis| pose[axis]))
}

pub(super) fn arc_piece<R: Real, const N: usize>(
    arc: &gcode_ir::Arc,
    from: &[f64; N],
    to: &[f64; N],
    machine: &Machine<R, N>,
) -> Piece<R, N> {
    let slots = arc.plane().axes().map(|axis| machine.slot(axis).unwrap_or(0));
    Piece::arc(from, to, slots, arc.center(), R::of(arc.sweep()), machine.tolerance)
}

pub(super) fn per_second(feed: Feed, spindle_speed: f64) -> f64 {
    match feed {
        Feed::PerMinute(feed) => feed / 60.0,
        Feed::PerRevolution(feed) => feed * spindle_speed / 60.0,
        _ => f64::NAN,
    }
}
