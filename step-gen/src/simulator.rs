//! A backend with no hardware, which counts and checks what it receives.

use gcode_ir::Axis;

use crate::spindle::Spindle;
use crate::{Backend, Command, Offer, SpindleModel, SpindleReading, StepRun, Tick};

/// A schedule that hardware could not play.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ScheduleError {
    /// A command's time is before that of one already sent.
    #[error("a command for tick {} came out of order", .0.0)]
    OutOfOrder(Tick),
    /// A run starts, or the axes are said to rest, before the last run of this axis has ended.
    #[error("a run of {0} overlaps the next run or a rest")]
    Overlap(Axis),
    /// A run has no pulse, or an interval that is not from 1 to 2³² - 1 ticks.
    #[error("a run of {0} is empty or has an impossible interval")]
    BadRun(Axis),
    /// The clock reached the end of the schedule while the axes were moving.
    #[error("the schedule ran out at tick {} while the axes were moving", .0.0)]
    Underrun(Tick),
}

/// A simulated backend. By default it plays each command at once, so it is never full.
#[derive(Clone, Debug)]
pub struct Simulator {
    clock_rate: u32,
    /// How far ahead of its clock it takes commands, in ticks. `None` if its clock keeps up by itself.
    lead: Option<u64>,
    /// How far a clock that keeps up by itself stays behind, in ticks.
    lag: u64,
    spindle: Option<Spindle>,
    now: Tick,
    horizon: Tick,
    rests_at_horizon: bool,
    last_pulse: [Option<Tick>; 6],
    steps: [i64; 6],
    pulses: u64,
    runs: u64,
}

impl Default for Simulator {
    fn default() -> Self {
        Self::new()
    }
}

impl Simulator {
    /// A simulator with a 100 MHz clock.
    pub const fn new() -> Self {
        Self {
            clock_rate: 100_000_000,
            lead: None,
            lag: 0,
            spindle: None,
            now: Tick(0),
            horizon: Tick(0),
            rests_at_horizon: true,
            last_pulse: [None; 6],
            steps: [0; 6],
            pulses: 0,
            runs: 0,
        }
    }

    /// The same, with a clock of `clock_rate` ticks a second.
    #[must_use]
    pub const fn with_clock_rate(mut self, clock_rate: u32) -> Self {
        self.clock_rate = clock_rate;
        self
    }

    /// The same, but like hardware: it is full once it holds more than `ticks` of schedule, and plays it
    /// only in [`Simulator::advance`].
    #[must_use]
    pub const fn with_queue(mut self, ticks: u64) -> Self {
        self.lead = Some(ticks);
        self
    }

    /// The same, with a shallow queue that plays by itself: while the axes move, the clock stays `ticks`
    /// behind the last command. Readings are then as stale as on hardware that is kept that far ahead,
    /// and nobody has to call [`Simulator::advance`].
    #[must_use]
    pub const fn with_lag(mut self, ticks: u64) -> Self {
        (self.lead, self.lag) = (None, ticks);
        self
    }

    /// The same, with a spindle and its encoder.
    #[must_use]
    pub fn with_spindle(mut self, model: SpindleModel) -> Self {
        self.spindle = Some(Spindle::new(model));
        self
    }

    /// The spindle's true angle at a tick, in clockwise turns from the index. `None` if there is no
    /// spindle, or if the tick is past the last command or before the last 64 changes of speed and waits
    /// of the clock. At a tick where the clock waited, it is the angle when the wait ended.
    pub fn spindle_angle(&self, at: Tick) -> Option<f64> {
        self.spindle.as_ref().filter(|_| at <= self.horizon)?.angle(at, self.clock_rate)
    }

    /// Lets `ticks` of real time pass.
    ///
    /// # Errors
    /// If the schedule runs out while the axes are moving.
    pub fn advance(&mut self, ticks: u64) -> Result<(), ScheduleError> {
        let wanted = Tick(self.now.0.saturating_add(ticks));
        self.now = wanted.min(self.horizon);
        if let Some(spindle) = self.spindle.as_mut().filter(|_| wanted > self.now) {
            spindle.idle(self.now, wanted.0 - self.now.0, self.clock_rate);
        }
        if wanted > self.horizon && !self.rests_at_horizon {
            Err(ScheduleError::Underrun(self.horizon))
        } else {
            Ok(())
        }
    }

    /// The pulses received for `axis`, forward ones less backward ones.
    pub const fn steps(&self, axis: Axis) -> i64 {
        self.steps[axis.index()]
    }

    /// The pulses received, on all axes and in both directions.
    pub const fn pulses(&self) -> u64 {
        self.pulses
    }

    /// The runs received.
    pub const fn runs(&self) -> u64 {
        self.runs
    }

    fn check_rest(&self, time: Tick) -> Result<(), ScheduleError> {
        let busy = Axis::ALL.into_iter().find(|axis| self.last_pulse[axis.index()] > Some(time));
        busy.map_or(Ok(()), |axis| Err(ScheduleError::Overlap(axis)))
    }

    fn count(&mut self, run: &StepRun) -> Result<(), ScheduleError> {
        let (gaps, first, add) = (i128::from(run.count) - 1, i128::from(run.interval), i128::from(run.add));
        let playable = |interval: i128| (1..=u32::MAX.into()).contains(&interval);
        if gaps < 0 || gaps > 0 && !(playable(first) && playable(first + add * (gaps - 1))) {
            return Err(ScheduleError::BadRun(run.axis));
        }
        if self.last_pulse[run.axis.index()].is_some_and(|last| last >= run.start) {
            return Err(ScheduleError::Overlap(run.axis));
        }
        let last = i128::from(run.start.0) + gaps * first + add * gaps * (gaps - 1) / 2;
        self.last_pulse[run.axis.index()] =
            Some(Tick(last.try_into().map_err(|_| ScheduleError::BadRun(run.axis))?));
        self.steps[run.axis.index()] += i64::from(run.direction.sign()) * i64::from(run.count);
        (self.pulses, self.runs) = (self.pulses + u64::from(run.count), self.runs + 1);
        Ok(())
    }
}

impl Backend for Simulator {
    type Error = ScheduleError;

    fn clock_rate(&self) -> u32 {
        self.clock_rate
    }

    fn offer(&mut self, command: &Command) -> Result<Offer, ScheduleError> {
        let room_at = self.spindle.as_ref().map_or(Tick(0), Spindle::room_at);
        if self.lead.is_some_and(|lead| self.horizon.0 - self.now.0 > lead || room_at > self.now) {
            return Ok(Offer::Full);
        }
        let (time, at_rest) = match *command {
            Command::Run(run) => (run.start, false),
            Command::Action(at, _) => (at, self.rests_at_horizon && at == self.horizon),
            Command::Horizon { until, at_rest } => (until, at_rest),
        };
        if time < self.horizon {
            return Err(ScheduleError::OutOfOrder(time));
        }
        match command {
            Command::Run(run) => self.count(run)?,
            Command::Horizon { at_rest: true, .. } => self.check_rest(time)?,
            Command::Action(_, action) => {
                if let Some(spindle) = &mut self.spindle {
                    spindle.obey(time, &action.value, self.clock_rate);
                }
            }
            _ => {}
        }
        (self.horizon, self.rests_at_horizon) = (time, at_rest);
        if self.lead.is_none() {
            self.now =
                if at_rest { time } else { Tick(time.0.saturating_sub(self.lag)).max(self.now).max(room_at) };
        }
        Ok(Offer::Taken)
    }

    fn now(&mut self) -> Result<Tick, ScheduleError> {
        Ok(self.now)
    }

    fn spindle(&mut self) -> Result<Option<SpindleReading>, ScheduleError> {
        Ok(self.spindle.as_ref().and_then(|spindle| spindle.read(self.now, self.clock_rate)))
    }
}
