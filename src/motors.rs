//! A backend with what is known of its axes, which outlives any one job.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

use gcode_ir::{Action, Axis, AxisSet, Coolant, Pose, Real, Source, Sourced};
use step_gen::{Backend, Cause, Rates, Recovery, StepGenerator, Steps};

use crate::boxed::try_boxed;
use crate::{Machine, MachineError};

/// A backend and its step generator, which knows the position, the side of the backlash, and which axes
/// are lost. Keep it while the machine is on, and lend it to [`Job::on`](crate::Job::on) and
/// [`HomingJob`](crate::HomingJob).
pub struct Motors<B, R: Real = f64, const N: usize = 6> {
    pub(crate) generator: Box<StepGenerator<R, N>>,
    pub(crate) backend: B,
    /// What a planner must leave for each axis's corrections.
    headroom: Vec<(Axis, Rates)>,
    /// Set from a slice or a stop until the backend has played to a rest, or has recovered.
    pub(crate) is_under_way: bool,
    /// The cause of a halt, while the spindle and the coolant are being switched off after it.
    recovering: Option<Cause>,
}

impl<B, R: Real, const N: usize> fmt::Debug for Motors<B, R, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Motors")
            .field("pose", &self.generator.pose())
            .field("lost", &self.generator.lost())
            .finish_non_exhaustive()
    }
}

impl<B: Backend, R: Real, const N: usize> Motors<B, R, N> {
    /// The axes of `machine` on a backend that has played nothing, taken to stand at the machine's `start`.
    /// On a machine that has just been switched on, [forget](Motors::forget) each axis that can home.
    ///
    /// # Errors
    /// If the machine has more than `N` axes, or the backend's clock is too slow for its top speeds.
    pub fn new(machine: &Machine, backend: B) -> Result<Self, MachineError> {
        check_speeds(machine, backend.clock_rate())?;
        let start = &machine.dialect().setup.start;
        let start = core::array::from_fn(|slot| machine.axes().nth(slot).map_or(0.0, |axis| start[axis]));
        Ok(Self {
            generator: try_boxed(|| StepGenerator::new(machine.drives(), start, backend.clock_rate()))?,
            backend,
            headroom: headroom(machine).collect(),
            is_under_way: false,
            recovering: None,
        })
    }

    /// The machine position at the end of what has been planned, in mm of true slide travel.
    pub fn pose(&self) -> Pose {
        self.generator.pose()
    }

    /// The machine position that the backend's counts stand for, with the corrections taken off.
    pub fn pose_at(&self, steps: &Steps) -> Pose {
        self.generator.pose_at(steps)
    }

    /// The axes whose position is not known. No program starts until they have been homed or placed.
    pub fn lost(&self) -> AxisSet {
        self.generator.lost()
    }

    /// Marks `axis` as lost. If motion has been left unfinished, that is also an emergency stop.
    pub fn forget(&mut self, axis: Axis) {
        if self.is_under_way {
            self.fail();
        }
        self.generator.forget(axis);
    }

    /// Declares that `axis` stands at `position` mm, having last moved `toward`: for an axis with no switch.
    /// `false`, with nothing changed, unless the motors are at rest and the backend reports its counts.
    ///
    /// # Errors
    /// The backend's.
    pub fn place(
        &mut self,
        axis: Axis,
        position: f64,
        toward: step_gen::Direction,
    ) -> Result<bool, B::Error> {
        let is_usable = !self.is_under_way && position.is_finite();
        let Some(sensed) = self.backend.sense()?.filter(|sensed| is_usable && sensed.halt.is_none()) else {
            return Ok(false);
        };
        self.generator.set_reference(axis, sensed.steps[axis.index()], toward, position);
        Ok(true)
    }

    /// Stops the pulses dead, and drops all that is queued. **It does not stop a real spindle**, and is no
    /// substitute for a wired emergency stop.
    ///
    /// # Errors
    /// The backend's. Nothing more is sent all the same.
    pub fn emergency_stop(&mut self) -> Result<(), B::Error> {
        (self.is_under_way, self.recovering) = (true, None);
        self.generator.stop(&mut self.backend)
    }

    /// Stops after an error, which is the one to report even if stopping fails too.
    pub(crate) fn fail(&mut self) {
        let _ = self.emergency_stop();
    }

    /// Stops if need be, learns where the motors are, and sends the actions that switch the spindle and
    /// the coolant off. Call it again while it is [`Recovery::Pending`], then look at [`Motors::lost`].
    ///
    /// # Errors
    /// The backend's. The next call starts again.
    pub fn recover(&mut self) -> Result<Recovery, B::Error> {
        self.is_under_way = true;
        let cause = match self.recovering.take() {
            Some(cause) => cause,
            None => {
                let recovery = self.generator.recover(&mut self.backend)?;
                let Recovery::Done(cause) = recovery else { return Ok(recovery) };
                self.stop_watching()?;
                for action in [Action::Spindle(None), Action::Coolant(Coolant::Off)] {
                    // A generator that has just recovered is empty, and has no correction to wait for.
                    let _ = self.generator.push_action(Sourced::new(Source::default(), action));
                }
                cause
            }
        };
        if self.finish()? {
            return Ok(Recovery::Done(cause));
        }
        self.recovering = Some(cause);
        Ok(Recovery::Pending)
    }

    /// The backend.
    pub fn backend(&self) -> &B {
        &self.backend
    }

    /// The backend, to service it.
    pub fn backend_mut(&mut self) -> &mut B {
        &mut self.backend
    }

    /// Sends everything, which must end at rest. `false` until the backend has played it too.
    pub(crate) fn finish(&mut self) -> Result<bool, B::Error> {
        let is_played = self.generator.finish(&mut self.backend)?;
        self.is_under_way &= !is_played;
        Ok(is_played)
    }

    pub(crate) fn stop_watching(&mut self) -> Result<(), B::Error> {
        self.generator.set_depth(None);
        self.backend.watch(None)
    }

    /// Checks that new motion for `machine` can start from [`Motors::pose`].
    pub(crate) fn check_ready(&self, machine: &Machine) -> Result<(), MachineError> {
        if self.is_under_way {
            return Err(MachineError::Unfinished);
        }
        if !headroom(machine).eq(self.headroom.iter().copied()) {
            return Err(MachineError::OtherMotors);
        }
        check_speeds(machine, self.backend.clock_rate())
    }
}

fn headroom(machine: &Machine) -> impl Iterator<Item = (Axis, Rates)> {
    machine.axes().map(|axis| (axis, machine.drives().headroom(axis)))
}

fn check_speeds(machine: &Machine, clock_rate: u32) -> Result<(), MachineError> {
    let axes = &machine.dialect().setup.axes;
    let check =
        |axis: Axis| machine.drives().check_velocity(axis, axes[axis.index()].max_velocity, clock_rate);
    Ok(machine.axes().try_for_each(check)?)
}
