//! Carries the backend's spindle readings to the planner, and keeps the schedule short while they count.

use core::time::Duration;

use gcode_dialects::Tape;
use gcode_ir::Real;
use motion_plan::{Feedback, Following, Memory, SpindleAngle};
use step_gen::{Backend, Flow, Tick};

use crate::{Motors, Trajectory};

pub(crate) struct Encoder {
    pub(crate) following: Following,
    /// How far the schedule may be ahead of the backend's clock when a slice is planned.
    pub(crate) lead: Duration,
    /// Whether the backend has ever given a reading. One that then gives none has failed.
    is_fitted: bool,
    is_followed: bool,
}

impl Encoder {
    pub(crate) const fn new() -> Self {
        Self {
            following: Following::new(),
            lead: Duration::from_millis(2),
            is_fitted: false,
            is_followed: false,
        }
    }

    pub(crate) fn feedback(&self) -> Feedback {
        if self.is_fitted { Feedback::Encoder(self.following) } else { Feedback::Absent }
    }

    /// Gets `trajectory` ready for a poll. `false` if the backend has to play some of its queue first.
    #[inline]
    pub(crate) fn relay<T: Tape, B: Backend, R: Real, const N: usize, M: Memory>(
        &mut self,
        trajectory: &mut Trajectory<T, R, N, M>,
        Motors { generator, backend, .. }: &mut Motors<B, R, N>,
    ) -> Result<bool, B::Error> {
        if !self.is_fitted && backend.spindle()?.is_some() {
            self.is_fitted = true;
            trajectory.set_feedback(self.feedback());
        }
        if self.is_followed != trajectory.follows_spindle() {
            self.is_followed = !self.is_followed;
            generator.set_depth(self.is_followed.then_some(1));
        }
        if !self.is_followed {
            return Ok(true);
        }
        let rate = u64::from(backend.clock_rate());
        let time = |Tick(ticks)| Duration::new(ticks / rate, (ticks % rate * 1_000_000_000 / rate) as u32);
        if generator.drive(backend)? != Flow::Drained
            || time(generator.end()).saturating_sub(time(backend.now()?)) > self.lead
        {
            return Ok(false);
        }
        if let Some(reading) = backend.spindle()? {
            let angle =
                SpindleAngle::new(time(reading.at), reading.count, reading.counts_per_turn, reading.indexed);
            trajectory.sense_spindle(angle, time(generator.end()));
        }
        Ok(true)
    }
}
