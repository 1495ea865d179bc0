//! The raw motion: a trapezoid under the envelope, followed exactly from event to event within a tick.
//!
//! It coasts for the filter's time between speeding up and braking, in either order. So it speeds up
//! only to a speed that it can hold for that long without meeting the envelope.
//!
//! When an override or a hold lowers the envelope below it, it brakes as hard as the cell allows. That
//! keeps it under the envelope as it was before, so no limit is broken on the way down.

use gcode_ir::Real;

use super::cell::Cell;
use super::envelope::Envelope;
use crate::machine::Machine;
use crate::memory::Memory;
use crate::order::Order;

/// A gain in speed below this share is not worth a coast.
const LEAST_GAIN: f64 = 1e-4;

#[derive(Clone, Copy)]
pub(crate) struct Pacer<R> {
    /// Along the path, in mm.
    pub(crate) place: f64,
    /// In mm/s. It is a sum of many small changes, whose rounding in `f32` would build up.
    speed: f64,
    /// Whether the last change of speed was a gain.
    gained: bool,
    /// Seconds until the opposite change is allowed.
    coast: R,
    /// The hardest braking since the last full coast, in mm/s².
    pub(crate) hardest_brake: R,
    /// The speed limit where it last moved, in mm/s.
    pub(crate) last_top: R,
}

/// A time of constant acceleration.
struct Phase<R> {
    acceleration: R,
    /// The most seconds that it lasts.
    seconds: R,
    /// The speed at which it ends, if it gets that far.
    goal: R,
}

impl<R: Real> Pacer<R> {
    pub(crate) fn at_rest(place: f64) -> Self {
        let zero = R::zero();
        Self { place, speed: 0.0, gained: false, coast: zero, hardest_brake: zero, last_top: zero }
    }

    /// In mm/s.
    pub(crate) fn speed(&self) -> R {
        R::of(self.speed)
    }

    /// Runs for a tick, speeding up by `push` mm/s² at most, and returns the mean place during it.
    pub(crate) fn tick<const N: usize, M: Memory>(
        &mut self,
        envelope: &mut Envelope<R, N, M>,
        hold: bool,
        push: R,
        machine: &Machine<R, N>,
    ) -> f64 {
        let (origin, mut left, mut area) = (self.place, machine.tick, R::zero());
        let mut may_gain = true;
        while left > R::zero() {
            envelope.pass(self.place);
            let ahead = R::of(self.place - origin);
            let Some(cell) = envelope.cells().next().filter(|_| self.place < envelope.line()) else {
                // Only rounding is left of the speed here.
                (self.speed, self.coast) = (0.0, self.coast - left);
                area += ahead * left;
                break;
            };
            let past_stop = self.place >= envelope.stop();
            let edge = cell.end.lesser(if past_stop { envelope.line() } else { envelope.stop() });
            let room = R::of(edge - self.place);
            let (phase, lands) = if hold || past_stop {
                (self.slow_to(R::zero(), cell, envelope.filter_time, machine), false)
            } else {
                self.follow(envelope, cell, room, left, if may_gain { push } else { R::zero() }, machine)
            };

            let Phase { acceleration, goal, .. } = phase;
            let (speed, half) = (self.speed(), R::of(0.5));
            let exit_square =
                if lands { cell.exit } else { speed * speed + R::of(2.0) * acceleration * room };
            let exit_speed = exit_square.greater(R::zero()).sqrt();
            let to_edge =
                if exit_square < R::zero() { R::infinity() } else { (room + room) / (speed + exit_speed) };
            let to_goal = if acceleration.is_zero() { R::infinity() } else { (goal - speed) / acceleration };
            let seconds = left.lesser(phase.seconds).lesser(to_edge).lesser(to_goal);
            area += seconds * (ahead + seconds * (speed * half + seconds * acceleration / R::of(6.0)));
            left -= seconds;
            if seconds == to_edge {
                (self.place, self.speed, may_gain) = (edge, exit_speed.wide(), true);
            } else {
                let step = (seconds * (speed + acceleration * seconds * half)).wide();
                // A step too small to add still counts, or a stop a few ulps ahead would never be reached.
                let least = if step > 0.0 { self.place.next_up() } else { self.place };
                self.place = edge.lesser((self.place + step).greater(least));
                let gained = self.speed + (acceleration * seconds).wide();
                self.speed = if seconds == to_goal { goal.wide() } else { gained.greater(0.0) };
                may_gain &= seconds != to_goal;
                if lands {
                    // From the geometry, so that rounding cannot build up on the way to a stop.
                    self.speed = (cell.exit + R::of(2.0 * (edge - self.place)) * cell.brake).sqrt().wide();
                }
            }
            self.last_top = cell.top.sqrt();
            self.note(acceleration, seconds, envelope.filter_time);
        }
        origin + (area / machine.tick).wide()
    }

    fn note(&mut self, acceleration: R, seconds: R, filter_time: R) {
        if acceleration.is_zero() {
            self.coast -= seconds;
            return;
        }
        if self.coast <= R::zero() {
            self.hardest_brake = R::zero();
        }
        self.hardest_brake = self.hardest_brake.greater(-acceleration);
        (self.gained, self.coast) = (acceleration > R::zero(), filter_time);
    }

    /// The next phase, and whether it runs down the envelope to the cell's edge, which is `room` mm away.
    fn follow<const N: usize, M: Memory>(
        &mut self,
        envelope: &Envelope<R, N, M>,
        cell: &Cell<R, N>,
        room: R,
        left: R,
        push: R,
        machine: &Machine<R, N>,
    ) -> (Phase<R>, bool) {
        let (square, filter_time) = (self.speed() * self.speed(), envelope.filter_time);
        let rounding = R::of(16.0) * R::epsilon();
        let twice_brake = cell.brake + cell.brake;
        // How far it can go on at this speed before it meets the envelope's slope.
        let free = if square > cell.exit * (R::one() + rounding) {
            room - (square - cell.exit) / twice_brake
        } else {
            R::infinity()
        };
        let blur = rounding * (room + square / twice_brake) + R::of(4.0 * f64::EPSILON * self.place);
        if free < -blur || square > cell.top * (R::one() + rounding) {
            let farthest = (room - self.speed() * left).greater(R::zero());
            let goal = cell.top.lesser(cell.exit + twice_brake * farthest).sqrt();
            return (self.slow_to(goal, cell, filter_time, machine), false);
        }
        if free <= blur {
            return match self.wait_before(false) {
                Some(seconds) => (self.coast_for(seconds), false),
                None => (Phase { acceleration: -cell.brake, seconds: R::infinity(), goal: R::zero() }, true),
            };
        }
        let until_slope = free / self.speed();
        if let Some(seconds) = self.wait_before(true) {
            return (self.coast_for(seconds.lesser(until_slope)), false);
        }
        let worthwhile = self.speed() * R::of(1.0 + LEAST_GAIN);
        let horizon = (filter_time + left) * R::of(1.0 + LEAST_GAIN);
        match self.holdable_speed(envelope, horizon, worthwhile).filter(|_| push > R::zero()) {
            Some(goal) => {
                let acceleration =
                    cell.hardest(&|gain| self.speed() + gain * left, filter_time, machine).lesser(push);
                (Phase { acceleration, seconds: R::infinity(), goal }, false)
            }
            None => (self.coast_for(until_slope), false),
        }
    }

    fn slow_to<const N: usize>(
        &self,
        goal: R,
        cell: &Cell<R, N>,
        filter_time: R,
        machine: &Machine<R, N>,
    ) -> Phase<R> {
        match self.wait_before(false) {
            _ if self.speed() <= goal => self.coast_for(R::infinity()),
            Some(seconds) => self.coast_for(seconds),
            None => Phase {
                acceleration: -cell.hardest(&|_| self.speed(), filter_time, machine),
                seconds: R::infinity(),
                goal,
            },
        }
    }

    /// The seconds that it must still coast before it may speed up (`gain`) or brake.
    fn wait_before(&self, gain: bool) -> Option<R> {
        (self.gained != gain && self.coast > R::zero()).then_some(self.coast)
    }

    fn coast_for(&self, seconds: R) -> Phase<R> {
        Phase { acceleration: R::zero(), seconds, goal: self.speed() }
    }

    /// The highest speed that stays under the envelope for `horizon` seconds, if that is above `least`.
    fn holdable_speed<const N: usize, M: Memory>(
        &self,
        envelope: &Envelope<R, N, M>,
        horizon: R,
        least: R,
    ) -> Option<R> {
        let mut best = R::infinity();
        for cell in envelope.cells() {
            let distance = R::of(cell.end.lesser(envelope.stop()) - self.place);
            // The root of v² = exit + 2 brake (distance - v horizon), where the coast ends on the slope.
            let (constant, lost) = (cell.exit + R::of(2.0) * cell.brake * distance, cell.brake * horizon);
            let on_slope = constant / (lost + (lost * lost + constant).sqrt());
            best = best.lesser(cell.top.lesser(cell.exit.greater(on_slope * on_slope)).sqrt());
            if best <= least || best * horizon <= distance || cell.end >= envelope.stop() {
                break;
            }
        }
        (best > least).then_some(best)
    }
}
