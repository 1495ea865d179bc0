//! A backend with no hardware, which counts and checks what it receives.

use core::ops::RangeInclusive;

use gcode_ir::Axis;

use crate::playback::Playback;
use crate::spindle::Spindle;
use crate::{
    Backend, Cause, Command, Drives, Offer, PulseTiming, ScheduleError, Sensed, SpindleModel, SpindleReading,
    Switch, Switches, Tick,
};

const MOST_QUEUED_RUNS: usize = 256;

/// A simulated machine, with switches, a probe, inputs and a spindle if you fit them. By default it plays
/// each command at once, so it is never full.
#[derive(Clone, Debug)]
pub struct Simulator {
    playback: Playback<MOST_QUEUED_RUNS>,
    timings: [Option<PulseTiming>; 6],
    /// How far ahead of its clock it takes commands, in ticks. `None` if its clock keeps up by itself.
    lead: Option<u64>,
    /// How far a clock that keeps up by itself stays behind, in ticks.
    lag: u64,
    spindle: Option<Spindle>,
    /// For each switch, the axis that closes it and the least and the greatest count at which it does.
    cams: [Option<(Axis, i64, i64)>; Switch::COUNT],
    pressed: Switches,
    /// Whether a switch has ever been fitted or pressed. If so, pulses are played one at a time.
    has_switches: bool,
    inputs: u32,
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
            playback: Playback::new(100_000_000),
            timings: [None; 6],
            lead: None,
            lag: 0,
            spindle: None,
            cams: [None; Switch::COUNT],
            pressed: Switches::NONE,
            has_switches: false,
            inputs: 0,
            pulses: 0,
            runs: 0,
        }
    }

    /// The same, with a clock of `clock_rate` ticks a second.
    #[must_use]
    pub fn with_clock_rate(mut self, clock_rate: u32) -> Self {
        self.playback.clock_rate = clock_rate;
        for (edges, timing) in self.playback.edges.iter_mut().zip(self.timings) {
            *edges = timing.map_or(*edges, |timing| timing.in_ticks(clock_rate));
        }
        self
    }

    /// The same, refusing any run with an edge that breaks the [`PulseTiming`] of its drive.
    #[must_use]
    pub fn with_drives(mut self, drives: &Drives) -> Self {
        self.timings = Axis::ALL.map(|axis| drives.get(axis)?.timing);
        self.playback.edges = drives.edges(self.playback.clock_rate);
        self
    }

    /// The same, but like hardware: it is full once it holds more than `ticks` of schedule or 256 runs,
    /// and plays them only in [`Simulator::advance`].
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

    /// The same, with a spindle and its encoder. A halt stops the spindle too.
    #[must_use]
    pub fn with_spindle(mut self, model: SpindleModel) -> Self {
        self.spindle = Some(Spindle::new(model));
        self
    }

    /// The same, with a switch or the probe closed while the count of `axis` is within `steps`.
    #[must_use]
    pub fn with_switch(mut self, switch: Switch, axis: Axis, steps: RangeInclusive<i64>) -> Self {
        (self.cams[switch.index()], self.has_switches) = (Some((axis, *steps.start(), *steps.end())), true);
        self
    }

    /// Holds a switch closed wherever the axes are, or lets it go.
    pub fn press(&mut self, switch: Switch, is_pressed: bool) {
        self.observe(self.playback.now);
        (self.pressed, self.has_switches) = (self.pressed.with(switch, is_pressed), true);
        self.observe(self.playback.now);
    }

    /// Sets the general inputs: bit `n` is input `n`.
    pub const fn set_inputs(&mut self, inputs: u32) {
        self.inputs = inputs;
    }

    /// The spindle's true angle at a tick, in clockwise turns from the index. `None` if there is no
    /// spindle, or if the tick is past the last command or before the last 64 changes of speed and waits
    /// of the clock. At a tick where the clock waited, it is the angle when the wait ended.
    pub fn spindle_angle(&self, at: Tick) -> Option<f64> {
        self.spindle.as_ref().filter(|_| at <= self.playback.horizon)?.angle(at, self.playback.clock_rate)
    }

    /// Lets `ticks` of real time pass.
    ///
    /// # Errors
    /// If it has halted or now does, as when the schedule runs out while the axes are moving.
    pub fn advance(&mut self, ticks: u64) -> Result<(), ScheduleError> {
        let wanted = Tick(self.playback.now.0.saturating_add(ticks));
        self.play(wanted.min(self.playback.horizon));
        let now = self.playback.now;
        if wanted > now {
            if !self.playback.rests_at_horizon {
                self.playback.halt(Cause::Underrun);
                self.stop_spindle();
            }
            if let Some(spindle) = &mut self.spindle {
                spindle.idle(now, wanted.0 - now.0, self.playback.clock_rate);
            }
        }
        self.playback.running().map(drop)
    }

    /// The pulses received for `axis`, forward ones less backward ones, but for any that a halt dropped.
    pub const fn steps(&self, axis: Axis) -> i64 {
        self.playback.received[axis.index()]
    }

    /// The pulses received, on all axes and in both directions.
    pub const fn pulses(&self) -> u64 {
        self.pulses
    }

    /// The runs received.
    pub const fn runs(&self) -> u64 {
        self.runs
    }

    fn play(&mut self, until: Tick) {
        while self.has_switches
            && let Some(pulse) = self.playback.next_pulse().filter(|&pulse| pulse <= until)
        {
            self.observe(pulse);
            self.playback.play(pulse.min(self.playback.horizon));
            self.observe(self.playback.now);
        }
        self.playback.play(until.min(self.playback.horizon));
    }

    fn observe(&mut self, until: Tick) {
        let steps = self.playback.steps();
        let closed = self.cams.iter().zip(0..).fold(self.pressed.0, |closed, (cam, index)| {
            let is_closed = cam.is_some_and(|(axis, low, high)| (low..=high).contains(&steps[axis.index()]));
            closed | u32::from(is_closed) << index
        });
        self.playback.observe(Switches(closed), until);
        if self.playback.running().is_err() {
            self.stop_spindle();
        }
    }

    fn stop_spindle(&mut self) {
        if let Some(spindle) = &mut self.spindle {
            spindle.halt(self.playback.now, self.playback.clock_rate);
        }
    }

    /// The tick that must be played before there is room for any command, if there is none.
    fn room_at(&self) -> Option<Tick> {
        let spindle = self.spindle.as_ref().map(Spindle::room_at).filter(|&at| at > self.playback.now);
        self.playback.room_at().max(spindle)
    }
}

impl Backend for Simulator {
    type Error = ScheduleError;

    fn clock_rate(&self) -> u32 {
        self.playback.clock_rate
    }

    fn offer(&mut self, command: &Command) -> Result<Offer, ScheduleError> {
        let now = self.playback.running()?;
        if self.lead.is_some_and(|lead| self.playback.horizon.0 - now.0 > lead || self.room_at().is_some()) {
            return Ok(Offer::Full);
        }
        self.playback.accept(command)?;
        match (command, &mut self.spindle) {
            (Command::Run(run), _) => {
                (self.pulses, self.runs) = (self.pulses + u64::from(run.count), self.runs + 1)
            }
            (Command::Action(at, action), Some(spindle)) => {
                spindle.obey(*at, &action.value, self.playback.clock_rate)
            }
            _ => {}
        }
        if self.lead.is_none() {
            let lag = if self.playback.rests_at_horizon { 0 } else { self.lag };
            self.play(Tick(command.time().0.saturating_sub(lag)).max(self.room_at().unwrap_or(now)));
        }
        Ok(Offer::Taken)
    }

    fn now(&mut self) -> Result<Tick, ScheduleError> {
        self.playback.running()
    }

    fn spindle(&mut self) -> Result<Option<SpindleReading>, ScheduleError> {
        Ok(self
            .spindle
            .as_ref()
            .and_then(|spindle| spindle.read(self.playback.now, self.playback.clock_rate)))
    }

    fn sense(&mut self) -> Result<Option<Sensed>, ScheduleError> {
        self.observe(self.playback.now);
        Ok(Some(self.playback.sense(self.inputs)))
    }

    fn watch(&mut self, switch: Option<Switch>) -> Result<(), ScheduleError> {
        self.playback.watch(switch);
        self.observe(self.playback.now);
        Ok(())
    }

    fn halt(&mut self) -> Result<(), ScheduleError> {
        self.playback.halt(Cause::Requested);
        self.stop_spindle();
        Ok(())
    }

    fn resume(&mut self) -> Result<(), ScheduleError> {
        self.playback.resume();
        Ok(())
    }
}
