//! Cuts a move into pieces one at a time.
//!
//! Lines and arcs are pieces as they stand. A dog-leg becomes its legs. Any other curve becomes chords,
//! which take their share of the tolerance, and so does a cut whose feed follows the surface speed.

use gcode_ir::{Arc, Axis, Feed, Move, Pose, Rate, Real, Shape, Source};

use super::SHORTEST_PIECE;
use super::piece::{Pace, Piece};
use super::spindle::Spindle;
use super::tip::GAP_SHARE;
use crate::machine::Machine;
use crate::order::Order;
use crate::vector::{between, norm};

/// The slowest feed, in mm/s.
pub(super) const SLOWEST: f64 = 1e-6;
/// The share of the tolerance that a chord's own error may take.
const CHORD_SHARE: f64 = 0.1;
/// The most that a chord of a constant surface speed cut changes the spindle's speed.
const SPEED_STEP: f64 = 0.01;
/// Bounds the number of chords in a move, and the search for each one.
const SHORTEST_STEP: f64 = 1.0 / (1 << 24) as f64;

const LONGEST_STEP: f64 = 0.125;
/// At the pole the rotary axis turns while the tool goes nowhere, so only its own limits hold it back.
const MOST_STRETCH: f64 = 1e6;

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
        Self { motion, source, from, at: from, done: 0.0, step: LONGEST_STEP, finished: false }
    }

    pub(super) fn motion(&self) -> &Move {
        &self.motion
    }

    pub(super) fn is_finished(&self) -> bool {
        self.finished
    }

    /// The next piece, and the point at which it ends. It starts at `origin`, where the last piece that
    /// was kept ends, so that a repeated point leaves no gap.
    pub(super) fn next<R: Real, const N: usize>(
        &mut self,
        origin: &[f64; N],
        machine: &Machine<R, N>,
        (spindle, way): (&Spindle, f64),
    ) -> (Piece<R, N>, [f64; N]) {
        let (from, to) = (self.at, *self.motion.to());
        let varies = spindle.follows_surface() && self.motion.rate() != Rate::Rapid;
        let shape = self.motion.shape();
        let is_chord = varies && matches!(shape, Shape::Line | Shape::Arc(_))
            || matches!(shape, Shape::Conic(_) | Shape::Wrap(_));
        self.at = match *shape {
            _ if is_chord => self.chord(machine.tolerance.wide() * CHORD_SHARE, varies.then_some(spindle)),
            Shape::DogLeg => dog_leg(&from, &to, machine),
            Shape::AxisByAxis(order) => order
                .into_iter()
                .find(|&axis| from[axis] != to[axis])
                .map_or(to, |axis| from.with(axis, to[axis])),
            _ => to,
        };
        self.finished = if is_chord { self.done >= 1.0 } else { self.at == to };
        let (start, end) = (slots_of(&from, machine), slots_of(&self.at, machine));
        let line = |share: f64| Piece::line(origin, &end, machine.tolerance * R::of(share));
        let mut piece = match self.motion.shape() {
            _ if is_chord => line(1.0 - CHORD_SHARE),
            Shape::Arc(arc) => match arc_piece(arc, &start, &end, machine) {
                piece if piece.end >= SHORTEST_PIECE => Piece { origin: *origin, ..piece },
                _ => line(1.0),
            },
            _ => line(1.0),
        };
        // A piece's length and tolerance count a degree as a millimetre, which on the work it is not.
        let mut stretch = 1.0;
        if let Shape::Wrap(wrap) = self.motion.shape() {
            stretch = (piece.end / wrap.distance(&from, &self.at)).lesser(MOST_STRETCH);
            let lever = R::of(wrap.mm_per_degree(&from).greater(wrap.mm_per_degree(&self.at)).greater(1.0));
            let left = (piece.tolerance + machine.tick_cut) / lever - machine.tick_cut;
            piece.tolerance = left.greater(piece.tolerance / lever * R::of(0.1));
        }
        let speed = if varies {
            spindle.speed_at(&from).lesser(spindle.speed_at(&self.at))
        } else {
            spindle.speed_at(&to)
        };
        piece.spindle_speed = R::of(if spindle.follows_surface() { speed } else { 0.0 });
        piece.pace = match self.motion.rate() {
            Rate::Feed(feed) => Pace::Feed(R::of((per_second(feed, speed) * stretch).greater(SLOWEST))),
            Rate::Fixed(feed) => Pace::Fixed(R::of((per_second(feed, speed) * stretch).greater(SLOWEST))),
            Rate::Tap { feed, lead } => {
                Pace::Tap { speed: R::of(per_second(feed, speed).greater(SLOWEST)), lead: R::of(lead * way) }
            }
            _ => Pace::Rapid,
        };
        piece.source = self.source;
        (piece, end)
    }

    /// The end of the next chord, which stays within `sagitta` mm of the curve, and along which `spindle`
    /// hardly changes its speed.
    fn chord(&mut self, sagitta: f64, spindle: Option<&Spindle>) -> Pose {
        let mut step = (self.step * 2.0).lesser(LONGEST_STEP).lesser(1.0 - self.done);
        while step > SHORTEST_STEP && !self.is_flat(step, sagitta, spindle) {
            step /= 2.0;
        }
        (self.done, self.step) = (self.done + step, step);
        self.point(self.done)
    }

    fn is_flat(&self, step: f64, sagitta: f64, spindle: Option<&Spindle>) -> bool {
        let end = self.point(self.done + step);
        let is_steady = |pose: &Pose| {
            spindle.is_none_or(|spindle| {
                (spindle.speed_at(pose) / spindle.speed_at(&self.at) - 1.0).abs() <= SPEED_STEP
            })
        };
        // Three points see an S-shaped error too. They are only nearly the worst, hence the margin.
        is_steady(&end)
            && [0.25, 0.5, 0.75].into_iter().all(|share| {
                let on_curve = self.point(self.done + share * step);
                let on_chord = Pose::from_fn(|axis| self.at[axis] + share * (end[axis] - self.at[axis]));
                let error = match self.motion.shape() {
                    Shape::Wrap(wrap) => wrap.distance(&on_curve, &on_chord),
                    _ => on_curve.distance(&on_chord),
                };
                error <= 0.8 * sagitta && is_steady(&on_curve)
            })
    }

    fn point(&self, fraction: f64) -> Pose {
        let (from, to) = (&self.from, self.motion.to());
        match self.motion.shape() {
            _ if fraction >= 1.0 => *to,
            Shape::Arc(arc) => arc.point(from, to, fraction),
            Shape::Conic(conic) => conic.point(from, to, fraction),
            Shape::Wrap(wrap) => wrap.point(from, to, fraction),
            _ => Pose::from_fn(|axis| from[axis] + fraction * (to[axis] - from[axis])),
        }
    }
}

/// Where the axes are when the next one arrives, if each runs at its own top speed.
fn dog_leg<R: Real, const N: usize>(from: &Pose, to: &Pose, machine: &Machine<R, N>) -> Pose {
    let seconds = |axis: Axis| {
        machine.slot(axis).map_or(0.0, |slot| (to[axis] - from[axis]).abs() / machine.velocity[slot].wide())
    };
    let first =
        Axis::ALL.map(seconds).into_iter().filter(|&time| time > 0.0).fold(f64::INFINITY, f64::lesser);
    Pose::from_fn(|axis| match seconds(axis) {
        time if time <= first * (1.0 + 1e-9) => to[axis],
        time => from[axis] + (to[axis] - from[axis]) * first / time,
    })
}

pub(crate) fn slots_of<R: Real, const N: usize>(pose: &Pose, machine: &Machine<R, N>) -> [f64; N] {
    machine.axes.map(|axis| axis.map_or(0.0, |axis| pose[axis]))
}

/// Whether `arc` comes to the point `to`, when it is computed in `R`.
pub(super) fn arc_closes<R: Real, const N: usize>(
    arc: &Arc,
    from: &Pose,
    to: &Pose,
    machine: &Machine<R, N>,
) -> bool {
    let (start, end) = (slots_of(from, machine), slots_of(to, machine));
    let piece = arc_piece(arc, &start, &end, machine);
    let gap = norm(&(piece.at(piece.length())[0] - between(&start, &end)));
    gap <= machine.tolerance * R::of(GAP_SHARE) + R::of(16.0) * R::epsilon() * piece.length()
}

fn arc_piece<R: Real, const N: usize>(
    arc: &Arc,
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
