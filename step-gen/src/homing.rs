//! Finds an axis's machine position from a switch.
//!
//! ```text
//!                           | switch closed
//! seek, fast      ----------+-->
//! back off           <------+---
//! approach, slow     -------X>       the count at X is latched
//! pull off           <------+-
//! ```

use gcode_ir::{Axis, Real};

use crate::{Backend, Direction, Sensed, StepGenerator, Switch};

/// Slices held back while homing. Fewer make the axis stop sooner.
const DEPTH: usize = 4;

/// What the caller of [`Homing::poll`] must do next.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
#[non_exhaustive]
pub enum HomingStep {
    /// Jog the axis at this signed velocity, in mm/s, with no soft limits.
    Jog(f64),
    /// Bring the jog to rest, within the axis's limits.
    Stop,
    /// Go on feeding the generator.
    Continue,
    /// The axis is homed and at rest. Start the planner anew from [`StepGenerator::pose`].
    Done,
}

/// Why homing failed. The axis stays lost, and is at rest unless the backend has failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum HomingError<E> {
    /// A speed or a distance is not positive, the position is not finite, or there is no such axis.
    #[error("homing {0} needs that axis, a finite position, and positive speeds and distances")]
    Settings(Axis),
    /// The switch did not close within the distance allowed.
    #[error("{0} did not find its home switch")]
    NotFound(Axis),
    /// The switch did not open within the distance allowed.
    #[error("the home switch of {0} does not open")]
    Stuck(Axis),
    /// The backend reports no switches.
    #[error("the backend cannot read switches")]
    NoSwitches,
    /// The backend's own error. Call [`StepGenerator::recover`].
    #[error("{0}")]
    Backend(E),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Leg {
    Start,
    Seek,
    BackOff,
    Approach,
    PullOff,
    Done,
    NotFound,
    Stuck,
}

/// One homing of one axis. It makes no motion itself, but tells its caller what to jog and when to stop.
///
/// Past the switch the axis needs room for its braking distance, and for what it covers at the fast speed
/// while the backend's queue plays.
#[derive(Clone, Debug)]
pub struct Homing {
    axis: Axis,
    toward: Direction,
    switch: Switch,
    /// In mm and mm/s.
    position: f64,
    longest_seek: f64,
    clearance: f64,
    longest_release: f64,
    fast: f64,
    slow: f64,
    leg: Leg,
    is_stopping: bool,
    has_arrived: bool,
    /// Counts: where the leg began, the farthest back that the switch has been closed, and the reference.
    from: i64,
    edge: i64,
    reference: i64,
}

impl Homing {
    /// Moves `axis` `toward` its [`Switch::Home`], for at most `longest_seek` mm. The switch closes at the
    /// machine position `position`. The speeds are 10 and 0.5 mm/s.
    pub const fn new(axis: Axis, toward: Direction, position: f64, longest_seek: f64) -> Self {
        Self {
            axis,
            toward,
            switch: Switch::Home(axis),
            position,
            longest_seek,
            clearance: 1.0,
            longest_release: 25.0,
            fast: 10.0,
            slow: 0.5,
            leg: Leg::Start,
            is_stopping: false,
            has_arrived: false,
            from: 0,
            edge: 0,
            reference: 0,
        }
    }

    /// The same, on another switch, such as the limit at that end.
    #[must_use]
    pub const fn with_switch(mut self, switch: Switch) -> Self {
        self.switch = switch;
        self
    }

    /// The same, seeking and backing off at `fast` and latching at `slow`, in mm/s.
    #[must_use]
    pub const fn with_speeds(mut self, fast: f64, slow: f64) -> Self {
        (self.fast, self.slow) = (fast, slow);
        self
    }

    /// The same, backing at least `clearance` mm off the switch, which must exceed the backlash, and giving
    /// up if it has not opened within `longest_release` mm. By default they are 1 and 25 mm.
    #[must_use]
    pub const fn with_back_off(mut self, clearance: f64, longest_release: f64) -> Self {
        (self.clearance, self.longest_release) = (clearance, longest_release);
        self
    }

    /// Call it before each poll of the planner. `is_idle` says that the planner has nothing left to do.
    ///
    /// # Errors
    /// If homing has failed. It then asks for no more motion.
    pub fn poll<R: Real, const N: usize, B: Backend>(
        &mut self,
        generator: &mut StepGenerator<R, N>,
        backend: &mut B,
        is_idle: bool,
    ) -> Result<HomingStep, HomingError<B::Error>> {
        let scale = generator
            .scale(self.axis)
            .filter(|_| self.is_usable())
            .ok_or(HomingError::Settings(self.axis))?;
        if self.leg == Leg::Done {
            return Ok(HomingStep::Done);
        }
        backend.now().map_err(HomingError::Backend)?;
        let is_at_rest = is_idle && generator.finish(backend).map_err(HomingError::Backend)?;
        let sensed = backend.sense().map_err(HomingError::Backend)?.ok_or(HomingError::NoSwitches)?;
        let is_over = self.is_over(&sensed, scale);
        if !is_at_rest {
            let stops = is_over && !self.is_stopping && !is_idle;
            self.is_stopping |= stops;
            return Ok(if stops { HomingStep::Stop } else { HomingStep::Continue });
        }
        (self.leg, self.from) = (self.next_leg(&sensed), sensed.steps[self.axis.index()]);
        (self.is_stopping, self.has_arrived) = (false, false);
        let speed = match self.leg {
            Leg::Seek => self.fast,
            Leg::Approach => self.slow,
            Leg::BackOff | Leg::PullOff => -self.fast,
            _ => return self.end(generator, backend),
        };
        generator.forget(self.axis);
        generator.set_depth(Some(DEPTH));
        backend.watch(Some(self.switch)).map_err(HomingError::Backend)?;
        Ok(HomingStep::Jog(speed * f64::from(self.toward.sign())))
    }

    fn end<R: Real, const N: usize, B: Backend>(
        &self,
        generator: &mut StepGenerator<R, N>,
        backend: &mut B,
    ) -> Result<HomingStep, HomingError<B::Error>> {
        generator.set_depth(None);
        if self.leg == Leg::Done {
            generator.set_reference(self.axis, self.reference, self.toward, self.position);
        }
        backend.watch(None).map_err(HomingError::Backend)?;
        match self.leg {
            Leg::Done => Ok(HomingStep::Done),
            Leg::Stuck => Err(HomingError::Stuck(self.axis)),
            _ => Err(HomingError::NotFound(self.axis)),
        }
    }

    fn is_usable(&self) -> bool {
        let sizes = [self.longest_seek, self.clearance, self.longest_release, self.fast, self.slow];
        self.position.is_finite() && sizes.iter().all(|size| size.is_finite() && *size > 0.0)
    }

    /// Whether the leg has reached its goal, or gone as far as it may.
    fn is_over(&mut self, sensed: &Sensed, steps_per_mm: f64) -> bool {
        let (count, sign) = (sensed.steps[self.axis.index()], i64::from(self.toward.sign()));
        let past = |mark: i64| ((count - mark) * sign) as f64 / steps_per_mm;
        let is_too_far = match self.leg {
            Leg::Start | Leg::Done | Leg::NotFound | Leg::Stuck => return false,
            Leg::Seek => past(self.from) > self.longest_seek,
            Leg::Approach => {
                past(self.edge) > self.clearance + self.longest_release.min(4.0 * self.clearance)
            }
            Leg::BackOff | Leg::PullOff => {
                let is_closed = sensed.closed.contains(self.switch);
                // A short cam can be overshot, so an open switch alone does not show which side this is.
                self.edge = if is_closed && past(self.edge) < 0.0 { count } else { self.edge };
                self.has_arrived = !is_closed && past(self.edge) <= -self.clearance;
                return self.has_arrived || is_closed && past(self.from) < -self.longest_release;
            }
        };
        // A switch that closes while the axis gives up is not where it was expected.
        if let Some(latched) = sensed.latched.filter(|_| !self.is_stopping && !self.has_arrived) {
            (self.edge, self.has_arrived) = (latched[self.axis.index()], true);
        }
        self.has_arrived || is_too_far
    }

    fn next_leg(&mut self, sensed: &Sensed) -> Leg {
        match (self.leg, self.has_arrived) {
            (Leg::Start, _) if sensed.closed.contains(self.switch) => {
                self.edge = sensed.steps[self.axis.index()];
                Leg::BackOff
            }
            (Leg::Start, _) => Leg::Seek,
            (Leg::Seek, true) => Leg::BackOff,
            (Leg::BackOff, true) => Leg::Approach,
            (Leg::Approach, true) => {
                self.reference = self.edge;
                Leg::PullOff
            }
            (Leg::PullOff, true) => Leg::Done,
            (Leg::Seek | Leg::Approach, false) => Leg::NotFound,
            (Leg::BackOff | Leg::PullOff, false) => Leg::Stuck,
            (Leg::Done | Leg::NotFound | Leg::Stuck, _) => self.leg,
        }
    }
}
