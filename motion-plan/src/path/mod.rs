//! The programmed path: ops in, and a ring of pieces and a queue of signals out.
//!
//! Everything is placed by its length along the whole path, in mm.

mod checker;
mod piece;
mod spindle;
mod split;
mod thread;
mod tip;

use gcode_ir::{Action, Move, Op, Pose, Rate, Real, Shape, Source, Sourced};
use heapless::Deque;

use crate::PlanError;
use crate::machine::{Exact, Machine};
use crate::memory::Memory;
use crate::order::Order;
use crate::ring::{Id, Ring};
use crate::vector::{Vector, norm};
pub use checker::Checker;
use piece::Groove;
pub(crate) use piece::{Joint, Pace, Piece};
pub(crate) use split::slots_of;
use split::{Splitter, arc_closes};
use thread::Cut;
pub(crate) use thread::HEADROOM;
pub(crate) use tip::Tip;

/// A piece shorter than this, in mm, is a repeated point.
const SHORTEST_PIECE: f64 = 1e-7;
/// Above this change of direction it is quicker to stop than to round the corner.
const SHARP: f64 = 0.7;
/// The same between moves too short to gain much speed after a stop: those under `SHORT_MOVE` tolerances.
const SHARP_BETWEEN_SHORT_MOVES: f64 = 1.0;
const SHORT_MOVE: f64 = 50.0;
const MOST_SIGNALS: usize = 16;

/// Something that happens when the motion reaches a place.
#[derive(Clone, Copy)]
pub(crate) struct Signal {
    pub(crate) at: f64,
    pub(crate) source: Source,
    pub(crate) event: Event,
}

#[derive(Clone, Copy)]
pub(crate) enum Event {
    Action(Action),
    /// Nanoseconds left.
    Dwell(u64),
}

impl Signal {
    pub(crate) fn needs_rest(&self) -> bool {
        !matches!(self.event, Event::Action(action) if !action.needs_rest())
    }
}

// The large fields are last, so that a microcontroller reaches the others with short instructions.
#[repr(C)]
pub(crate) struct Path<R: Real, const N: usize, M: Memory> {
    /// Where the last piece with a fixed feed ends.
    pub(crate) fixed_until: f64,
    /// How many pieces the last pass of a thread has, or zero if no more can join it.
    pub(crate) chain: usize,
    /// Where the last piece ends: along the path, and on the axes.
    length: f64,
    end_point: [f64; N],
    /// The direction in which the last piece ends.
    direction: Vector<R, N>,
    /// The same for the run's last piece that is more than a crumb, and the length of the crumbs since.
    heading: Option<(Vector<R, N>, R)>,
    pub(crate) pieces: Ring<Piece<R, N>, M>,
    pub(crate) tip: Tip,
    /// The move whose pieces are not all in the ring yet.
    splitter: Option<Splitter>,
    exact: Exact,
    pub(crate) signals: Deque<Signal, MOST_SIGNALS>,
}

impl<R: Real, const N: usize, M: Memory> Path<R, N, M> {
    #[inline(never)]
    pub(crate) fn new(memory: &M, tip: Tip, exact: Exact, machine: &Machine<R, N>) -> Self {
        let end_point = slots_of(&tip.pose, machine);
        Self {
            pieces: Ring::new(memory.filled(Piece::line(&end_point, &end_point, R::zero()))),
            signals: Deque::new(),
            tip,
            exact,
            fixed_until: 0.0,
            chain: 0,
            splitter: None,
            length: 0.0,
            end_point,
            direction: Vector::zeros(),
            heading: None,
        }
    }

    /// Forgets everything, and starts again from `point` at length zero.
    pub(crate) fn restart(&mut self, point: [f64; N], machine: &Machine<R, N>) {
        self.pieces.clear();
        self.signals.clear();
        (self.chain, self.fixed_until, self.tip.cut) = (0, 0.0, None);
        (self.splitter, self.length, self.end_point, self.heading) = (None, 0.0, point, None);
        for (axis, position) in machine.axes.into_iter().flatten().zip(point) {
            self.tip.pose[axis] = position;
        }
    }

    /// Counts the length from zero again. The path must be used up.
    pub(crate) fn rewind(&mut self) {
        (self.length, self.fixed_until) = (0.0, 0.0);
    }

    pub(crate) fn has_room(&self) -> bool {
        self.splitter.is_none() && self.pieces.free() > 0 && !self.signals.is_full()
    }

    pub(crate) fn push(&mut self, op: &Sourced<Op>, machine: &Machine<R, N>) -> Result<(), PlanError> {
        if !self.has_room() {
            return Err(PlanError::Full);
        }
        let from = self.tip.pose;
        let is_chained = self.chain > 0
            && matches!(&op.value, Op::Move(motion) if matches!(motion.rate(), Rate::Thread(thread) if thread.chained));
        // One place stays free, for the op that shows where the chain ends.
        if is_chained && self.chain + 1 >= self.pieces.capacity() {
            return Err(PlanError::ThreadTooLong(self.chain));
        }
        if !Self::can_hold(&op.value, &from, machine) {
            let mut trial = self.tip;
            return trial.follow(&op.value, &self.exact).and(Err(PlanError::Invalid));
        }
        self.tip.follow(&op.value, &self.exact)?;
        let event = match op.value {
            Op::Move(motion) => {
                self.chain = if is_chained { self.chain } else { 0 };
                if let Some(cut) = self.tip.cut {
                    self.push_thread(&cut, op.source, motion.to(), machine);
                    return Ok(());
                }
                if matches!(motion.rate(), Rate::Tap { .. }) {
                    self.seal();
                }
                self.splitter = Some(Splitter::new(motion, op.source, from));
                self.refill(machine);
                return Ok(());
            }
            Op::Dwell(seconds) => Event::Dwell(libm::round(seconds * 1e9) as u64),
            Op::Action(action) => Event::Action(action),
            _ => return Err(PlanError::Unsupported),
        };
        let signal = Signal { at: self.length, source: op.source, event };
        if signal.needs_rest() {
            self.chain = 0;
            self.seal();
        }
        self.signals.push_back(signal).map_err(|_| PlanError::Full)
    }

    /// An arc that is sound in `f64` can still be too large for `f32`.
    fn can_hold(op: &Op, from: &Pose, machine: &Machine<R, N>) -> bool {
        match op {
            Op::Move(motion) if size_of::<R>() < size_of::<f64>() => match motion.shape() {
                Shape::Arc(arc) => arc_closes(arc, from, motion.to(), machine),
                _ => true,
            },
            _ => true,
        }
    }

    fn push_thread(&mut self, cut: &Cut, source: Source, to: &Pose, machine: &Machine<R, N>) {
        if cut.turns == 0.0 {
            return;
        }
        self.seal();
        let to = slots_of(to, machine);
        let groove = Groove {
            along: machine.slot(cut.axis).unwrap_or(0) as u8,
            speed: R::of(cut.way * cut.speed / 60.0),
            phase: R::of(cut.phase),
            swell: R::of(cut.swell),
            is_chained: self.chain > 0,
        };
        self.pieces.push(Piece {
            start: self.length,
            end: self.length + cut.turns,
            pace: Pace::Thread(groove),
            spindle_speed: R::of(if self.tip.spindle.follows_surface() { cut.speed } else { 0.0 }),
            joint: Joint::Stop,
            source,
            ..Piece::line(&self.end_point, &to, R::zero())
        });
        (self.length, self.end_point, self.chain) = (self.length + cut.turns, to, self.chain + 1);
    }

    /// Adds a straight move that no override applies to. The path must be used up.
    pub(crate) fn push_jog(&mut self, motion: Move, machine: &Machine<R, N>) -> Result<(), PlanError> {
        self.push(&Sourced::new(Source::default(), motion.with_exact_stop(true).into()), machine)?;
        for id in self.pieces.ids() {
            if let Pace::Feed(speed) = self.pieces[id].pace {
                self.pieces[id].pace = Pace::Jog(speed);
            }
        }
        Ok(())
    }

    /// Whether nothing is left to do.
    pub(crate) fn is_used_up(&self) -> bool {
        self.pieces.first().is_none() && self.signals.is_empty() && self.splitter.is_none()
    }

    /// The piece that the motion is on when it comes to `place`.
    pub(crate) fn piece_before(&self, place: f64) -> Option<&Piece<R, N>> {
        self.pieces.from(0).find(|piece| piece.end >= place).filter(|piece| piece.start < place)
    }

    /// Drops the pieces that end at or before `place`.
    pub(crate) fn release(&mut self, place: f64) {
        while self.pieces.first().is_some_and(|piece| piece.end <= place) {
            self.pieces.pop();
        }
    }

    /// Moves pieces of the move in hand into the ring, while there is room.
    pub(crate) fn refill(&mut self, machine: &Machine<R, N>) {
        for _ in 0..self.pieces.free() {
            let Some(splitter) = &mut self.splitter else { return };
            let (piece, end_point) =
                splitter.next(&self.end_point, machine, (&self.tip.spindle, self.tip.way));
            let (finished, motion) = (splitter.is_finished(), splitter.motion());
            let stops = finished && (motion.exact_stop() || matches!(motion.rate(), Rate::Tap { .. }));
            if finished {
                self.splitter = None;
            }
            self.append(piece, end_point);
            if stops {
                self.seal();
            }
        }
    }

    /// Makes the motion come to rest at the end of the last piece.
    pub(crate) fn seal(&mut self) {
        if let Some(last) = self.pieces.last_mut() {
            last.joint = Joint::Stop;
        }
        self.heading = None;
    }

    /// The point at which piece `id` ends.
    pub(crate) fn end_point(&self, id: Id) -> [f64; N] {
        self.pieces.get(id + 1).map_or(self.end_point, |next| next.origin)
    }

    fn append(&mut self, mut piece: Piece<R, N>, end_point: [f64; N]) {
        if piece.end < SHORTEST_PIECE {
            return;
        }
        let length = piece.length();
        // Rounding grows with the distance from a piece's origin.
        piece.tolerance =
            (piece.tolerance - R::of(4.0) * R::epsilon() * length).greater(piece.tolerance * R::of(0.5));
        (piece.start, piece.end) = (self.length, self.length + piece.end);
        let (entry, exit) = (piece.at(R::zero())[1], piece.at(length)[1]);

        // A crumb's own direction is mostly rounding, so corners are judged across it.
        let crumb = R::of(2.0) * piece.tolerance;
        let is_crumb = length < crumb;
        let before = self.pieces.last_mut().map_or(length, |last| last.length());
        let is_short = length.greater(before) < R::of(SHORT_MOVE) * piece.tolerance;
        let sharp = R::of(if is_short { SHARP_BETWEEN_SHORT_MOVES } else { SHARP });
        let is_sharp = !is_crumb && self.heading.is_some_and(|(heading, _)| norm(&(entry - heading)) > sharp);
        if let Some(last) = self.pieces.last_mut().filter(|last| last.joint == Joint::Open) {
            last.kink = norm(&(entry - self.direction));
            last.joint = if is_sharp { Joint::Corner } else { Joint::Smooth };
        }
        self.heading = match self.heading {
            _ if !is_crumb => Some((exit, R::zero())),
            Some((heading, since)) if since < R::of(2.0) * crumb => Some((heading, since + length)),
            _ => None,
        };
        (self.length, self.end_point, self.direction) = (piece.end, end_point, exit);
        if let Pace::Fixed(_) = piece.pace {
            self.fixed_until = piece.end;
        }
        self.pieces.push(piece);
    }
}
