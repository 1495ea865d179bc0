//! What is known of the machine's position, through stops and homing.

use gcode_ir::{Axis, AxisSet, Pose, Real};

use super::StepGenerator;
use crate::{Backend, Cause, Direction, Steps, Switch, Tick};

/// How far [`StepGenerator::recover`] has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
#[non_exhaustive]
pub enum Recovery {
    /// The backend has yet to halt, or the emergency stop is still pressed. Call it again.
    Pending,
    /// It takes slices again, from [`StepGenerator::pose`]. The backend had halted for this reason.
    Done(Cause),
    /// The backend reports nothing. Every axis is lost, and the generator stays stopped.
    Impossible,
}

impl<R: Real, const N: usize> StepGenerator<R, N> {
    /// The machine position at the end of the last slice, in mm. On a [lost](StepGenerator::lost) axis it
    /// is only where the next slice must start.
    pub fn pose(&self) -> Pose {
        let axes = self.motors.iter().zip(self.position);
        axes.fold(Pose::ZERO, |pose, (motor, position)| pose.with(motor.axis, position))
    }

    /// The machine position that a backend's counts stand for, in mm, with the corrections taken off as
    /// for the way that each axis last moved.
    pub fn pose_at(&self, steps: &Steps) -> Pose {
        self.motors.iter().enumerate().fold(Pose::ZERO, |pose, (slot, motor)| {
            pose.with(motor.axis, self.place(slot, steps[motor.axis.index()]).0)
        })
    }

    /// The axes whose position is not known. Run no program until they have been homed.
    pub fn lost(&self) -> AxisSet {
        if self.in_doubt || self.stopped {
            self.motors.iter().map(|motor| motor.axis).collect()
        } else {
            self.lost
        }
    }

    /// Marks `axis` as lost, as it is when the machine is switched on or its drive reports a fault. That
    /// also switches its pitch tables off. Call it only when [`StepGenerator::finish`] is done, or the
    /// generator is stopped.
    pub fn forget(&mut self, axis: Axis) {
        let Some(slot) = self.slot(axis) else { return };
        self.lost = self.lost.with(axis);
        if let Some(corrector) = &mut self.overlay.axes[slot] {
            let position = self.position[slot];
            let before = corrector.due(position, corrector.side);
            corrector.is_known = false;
            // The origin takes up the table's share, so the motor need not move.
            let change = corrector.due(position, corrector.side) - before;
            corrector.offset += change;
            self.motors[slot].crossings.origin += change;
        }
    }

    /// Declares that `axis` was at `position` mm when its count was `steps` and it moved `toward`. It is
    /// then no longer lost. Call it only when [`StepGenerator::finish`] is done, and go on from
    /// [`StepGenerator::pose`]. [`Homing`](crate::Homing) does this for you.
    pub fn set_reference(&mut self, axis: Axis, steps: i64, toward: Direction, position: f64) {
        let Some(slot) = self.slot(axis).filter(|_| position.is_finite()) else { return };
        self.lost = self.lost.iter().filter(|&lost| lost != axis).collect();
        let offset = self.overlay.axes[slot].as_mut().map_or(0.0, |corrector| {
            corrector.is_known = true;
            corrector.due(position, toward)
        });
        let crossings = &mut self.motors[slot].crossings;
        crossings.origin = position + offset - steps as f64 / crossings.steps_per_mm;
        let count = crossings.count;
        self.stand_on(slot, count);
    }

    /// Takes over the clock and the counts of a backend that has already played something and is now at
    /// rest. Call it on a new generator, whose position stays as it is.
    ///
    /// # Errors
    /// The backend's.
    pub fn attach<B: Backend>(&mut self, backend: &mut B) -> Result<(), B::Error> {
        let (now, sensed) = (backend.now()?, backend.sense()?);
        for motor in &mut self.motors {
            let crossings = &mut motor.crossings;
            let count = sensed.map_or(crossings.count, |sensed| sensed.steps[motor.axis.index()]);
            crossings.origin -= (count as f64 - crossings.count as f64) / crossings.steps_per_mm;
            crossings.count = count;
        }
        self.restart(now);
        Ok(())
    }

    /// An emergency stop: drops all that it holds and halts the backend, with no deceleration. It then
    /// takes nothing until it has [recovered](StepGenerator::recover).
    ///
    /// # Errors
    /// The backend's. The generator is stopped all the same.
    pub fn stop<B: Backend>(&mut self, backend: &mut B) -> Result<(), B::Error> {
        (self.stopped, self.flushing, self.refused, self.deferred) = (true, false, None, None);
        self.window.clear();
        self.actions.clear();
        self.overlay.clear();
        backend.halt()
    }

    /// Stops, learns from the backend where the motors are, and lets both go on. Call it after any error
    /// of the backend's. Each axis is then either known to the step or [lost](StepGenerator::lost).
    ///
    /// # Errors
    /// The backend's. The generator stays stopped.
    pub fn recover<B: Backend>(&mut self, backend: &mut B) -> Result<Recovery, B::Error> {
        self.stop(backend)?;
        let Some(sensed) = backend.sense()? else { return Ok(Recovery::Impossible) };
        let Some(halt) = sensed.halt.filter(|_| !sensed.closed.contains(Switch::EmergencyStop)) else {
            return Ok(Recovery::Pending);
        };
        for slot in 0..self.motors.len() {
            let (axis, keeps_count) = (self.motors[slot].axis, self.motors[slot].keeps_count);
            // An emergency stop commonly takes the motors' power, so even an axis at rest may move.
            let is_shaken = halt.moving.contains(axis) || halt.cause == Cause::EmergencyStop;
            if halt.cause == Cause::Device || is_shaken && !keeps_count {
                self.forget(axis);
            }
            self.stand_on(slot, sensed.steps[axis.index()]);
        }
        backend.resume()?;
        self.restart(sensed.at);
        (self.rest, self.deadline) = (Some(sensed.at), None);
        (self.stopped, self.in_doubt) = (false, false);
        Ok(Recovery::Done(halt.cause))
    }

    /// Steps for each mm, if it has that axis.
    pub(crate) fn scale(&self, axis: Axis) -> Option<f64> {
        Some(self.motors[self.slot(axis)?].crossings.steps_per_mm)
    }

    fn slot(&self, axis: Axis) -> Option<usize> {
        self.motors.iter().position(|motor| motor.axis == axis)
    }

    /// The machine position and the motor's at a count, in mm.
    fn place(&self, slot: usize, count: i64) -> (f64, f64) {
        let crossings = &self.motors[slot].crossings;
        let motor = crossings.origin + count as f64 / crossings.steps_per_mm;
        (self.overlay.axes[slot].as_ref().map_or(motor, |corrector| corrector.commanded(motor)), motor)
    }

    fn stand_on(&mut self, slot: usize, count: i64) {
        let (position, motor) = self.place(slot, count);
        (self.position[slot], self.motors[slot].crossings.count) = (position, count);
        if let Some(corrector) = &mut self.overlay.axes[slot] {
            corrector.rest_at(position, motor - position);
        }
    }

    fn restart(&mut self, Tick(now): Tick) {
        (self.end, self.end_remainder, self.last_pulse, self.at_rest) = (now, 0, now, true);
        self.motors.iter_mut().for_each(|motor| motor.restart(now));
    }
}
