//! The planner's side of threads and taps: it lends the axes to a lock, and takes them back at rest.

use core::time::Duration;

use gcode_ir::{Action, Real, Sourced};

use super::{Output, Planner};
use crate::lock::{Lock, Step};
use crate::memory::Memory;
use crate::order::Order;
use crate::output::Smoother;
use crate::path::Pace;
use crate::ring::Id;
use crate::{Feedback, SpindleAngle};

impl<R: Real, const N: usize, M: Memory> Planner<R, N, M> {
    /// Says where the spindle's angle comes from, for the threads and taps that have not begun.
    pub fn set_feedback(&mut self, feedback: Feedback) {
        self.feedback = feedback;
    }

    /// Whether a thread or a tap wants a [reading](Planner::sense_spindle) before each poll. Each slice
    /// should then be played within a few milliseconds, since the spindle's angle is predicted that far.
    pub fn follows_spindle(&self) -> bool {
        self.lock.as_ref().is_some_and(Lock::reads_encoder)
    }

    /// Takes a reading of the encoder. On the reading's clock, the last slice ends at `end`.
    pub fn sense_spindle(&mut self, reading: SpindleAngle, end: Duration) {
        if let Some(lock) = &mut self.lock {
            lock.sense(reading, end);
        }
    }

    /// Whether the next poll may start a thread or a tap whose end has not been pushed. A caller that has
    /// more ops coming should not poll until it has pushed them, or the tool would stop in the work.
    pub fn wants_rest_of_pass(&self) -> bool {
        let Some(id) = self.runs.next_piece().filter(|_| self.has_room() && self.is_at_rest()) else {
            return false;
        };
        let left = self.path.pieces.ids().end - id;
        match self.path.pieces.get(id).map(|piece| piece.pace) {
            Some(Pace::Thread(_)) => left == self.path.chain as Id,
            Some(Pace::Tap { .. }) => left == 1 && matches!(self.feedback, Feedback::Encoder(_)),
            _ => false,
        }
    }

    /// The longest distance that a thread or a locked tap has needed to get in step with the spindle, in mm.
    /// A thread is out of step for about as long before its end.
    pub fn lead_in(&self) -> f64 {
        self.lead_in
    }

    /// Begins a lock at piece `id`, if that needs one.
    #[inline(never)]
    pub(super) fn begin_lock(&mut self, id: Id) -> Option<Output<R, N>> {
        let (source, speed) = (self.path.pieces[id].source, self.path.pieces[id].spindle_speed);
        let lock = Lock::new(id, self.feedback, &self.path, &self.machine).transpose()?;
        self.source = source;
        let lock = match lock {
            Ok(lock) => self.lock.insert(lock),
            Err(fault) => {
                self.fault = Some(Sourced::new(source, fault));
                return Some(Output::Action(Sourced::new(source, Action::Spindle(None))));
            }
        };
        self.lead_in = self.lead_in.greater(lock.lead_in(&self.path));
        if self.path.pieces.ids().end - id == self.path.chain as Id {
            self.path.chain = 0;
        }
        if core::mem::replace(&mut self.spindle_speed, speed) != speed && !speed.is_zero() {
            return Some(Output::Action(Sourced::new(source, Action::SpindleSpeed(speed.wide()))));
        }
        // A slice at rest gives the caller time to see that readings are wanted.
        let (point, place) = self.smoother.newest();
        Some(Output::Slice(self.smoother.push(point, place, self.machine.tick_nanos, source)))
    }

    /// The lock's next output, or `None` once there is no lock.
    #[inline(never)]
    pub(super) fn poll_lock(&mut self) -> Option<Output<R, N>> {
        let lock = self.lock.as_mut()?;
        let step = lock.step(self.smoother.is_at_rest(), &self.operator, &mut self.path, &self.machine);
        self.source = lock.source;
        let (point, place) = self.smoother.newest();
        match step {
            Step::Point(point) => {
                self.path.release(lock.passed(&self.path));
                return Some(Output::Slice(self.smoother.push(
                    point,
                    place,
                    self.machine.tick_nanos,
                    self.source,
                )));
            }
            Step::Action(action) => return Some(Output::Action(action)),
            Step::Dropped => {
                self.fault = lock.fault.map(|fault| Sourced::new(self.source, fault));
                self.operator.stop_deferring();
            }
            Step::Done(next) => {
                let last = self.path.pieces[next - 1];
                let is_next = |start: f64| {
                    self.path.signals.iter().all(|signal| signal.at != start || !signal.needs_rest())
                };
                let retract = self
                    .path
                    .pieces
                    .get(next)
                    .filter(|piece| piece.pace == Pace::Rapid && is_next(piece.start));
                if let (Pace::Thread(_), Some(retract)) = (last.pace, retract) {
                    self.operator.retract_until = retract.end;
                }
                self.operator.finish_block(last.source);
                self.smoother = Smoother::at_rest(point, last.end);
                self.runs.skip_to(next, last.end, &self.machine);
                self.path.release(last.end);
            }
        }
        self.lock = None;
        None
    }
}
