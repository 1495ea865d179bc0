//! Homing one axis: a planner that jogs as the search for the switch asks.

use core::fmt;

use gcode_ir::{Axis, Real};
use motion_plan::{Control, Inline, Output, Planner};
use step_gen::{Backend, Flow, Homing, HomingError, HomingStep, StepError};

use crate::{JobError, Machine, MachineError, Motors, Status};

/// One homing of one axis, as its `home` table describes it. It ignores the soft limits. Nothing in it
/// blocks: call [`HomingJob::poll`] from a loop.
pub struct HomingJob<'a, B, R: Real = f64, const N: usize = 6> {
    motors: &'a mut Motors<B, R, N>,
    planner: Planner<R, N, Inline<16>>,
    axis: Axis,
    /// `None` once it is aborted.
    homing: Option<Homing>,
    is_idle: bool,
    has_failed: bool,
}

impl<B, R: Real, const N: usize> fmt::Debug for HomingJob<'_, B, R, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HomingJob").field("axis", &self.axis).finish_non_exhaustive()
    }
}

impl<'a, B: Backend, R: Real, const N: usize> HomingJob<'a, B, R, N> {
    /// Prepares to home `axis`.
    ///
    /// # Errors
    /// If it has no `home` table, or the motors are another machine's or have yet to recover.
    pub fn new(machine: &Machine, motors: &'a mut Motors<B, R, N>, axis: Axis) -> Result<Self, MachineError> {
        motors.check_ready(machine)?;
        let homing = Some(machine.homing(axis)?);
        let planner = Planner::new(&machine.limits_without_travel(), motors.pose(), Inline)?;
        Ok(Self { motors, planner, axis, homing, is_idle: true, has_failed: false })
    }

    /// Does a little work, and gives [`Status::Working`], [`Status::Busy`] or [`Status::Done`].
    ///
    /// # Errors
    /// [`JobError::Homing`] leaves the axis lost and at rest. After any other, [`Motors::recover`].
    pub fn poll(&mut self) -> Result<Status, JobError<B::Error>> {
        if self.has_failed {
            return Err(JobError::Steps(StepError::Stopped));
        }
        let status = self.step();
        if matches!(status, Err(JobError::Backend(_) | JobError::Steps(_))) {
            self.has_failed = true;
            self.motors.fail();
        }
        status
    }

    fn step(&mut self) -> Result<Status, JobError<B::Error>> {
        let is_at_rest = self.is_idle && self.motors.finish().map_err(JobError::Backend)?;
        let Motors { generator, backend, is_under_way, .. } = &mut *self.motors;
        let step = self.homing.as_mut().map(|homing| homing.poll(generator, backend, is_at_rest));
        match step.transpose() {
            Ok(Some(HomingStep::Jog(velocity))) => {
                self.planner
                    .jog(self.axis, velocity)
                    .map_err(|_| JobError::Steps(StepError::Jump(self.axis)))?;
                (self.is_idle, *is_under_way) = (false, true);
            }
            Ok(Some(HomingStep::Stop)) if !self.is_idle => self.planner.control(Control::Abort),
            Ok(Some(HomingStep::Done)) => return Ok(Status::Done),
            Ok(None) if is_at_rest => {
                return self.motors.stop_watching().map(|()| Status::Done).map_err(JobError::Backend);
            }
            Ok(_) => {}
            Err(HomingError::Backend(error)) => return Err(JobError::Backend(error)),
            Err(error) => return Err(JobError::Homing(error)),
        }
        if self.is_idle || generator.drive(backend).map_err(JobError::Backend)? == Flow::Full {
            return Ok(Status::Busy);
        }
        match self.planner.poll() {
            Output::Slice(slice) => generator.push(&slice).map_err(JobError::Steps)?,
            _ => self.is_idle = true,
        }
        Ok(Status::Working)
    }

    /// Gives up, and brakes within the limits. Poll on until it is done. An axis that has moved stays lost.
    pub fn abort(&mut self) {
        self.homing = None;
        self.planner.control(Control::Abort);
    }

    /// As [`Motors::emergency_stop`]. The homing is over.
    ///
    /// # Errors
    /// The backend's.
    pub fn emergency_stop(&mut self) -> Result<(), B::Error> {
        self.has_failed = true;
        self.motors.emergency_stop()
    }

    /// The backend, to service it between polls.
    pub fn backend_mut(&mut self) -> &mut B {
        &mut self.motors.backend
    }
}
