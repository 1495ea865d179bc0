//! A backend for servo drives that take a position in every cycle of a bus.

use gcode_ir::{Action, Axis, Sourced};
use heapless::Deque;

use crate::playback::Playback;
use crate::timing::check_clock;
use crate::{
    Backend, Cause, Command, Drives, Offer, ScheduleError, Sensed, StepError, Steps, Switch, Switches, Tick,
};

const MOST_QUEUED_RUNS: usize = 64;
const MOST_ACTIONS: usize = 8;

/// Turns the schedule into a position setpoint for each cycle. A step is one count of the drive.
///
/// Call [`Setpoints::cycle`] once in every cycle, and take its actions with [`Setpoints::take_action`].
#[derive(Clone, Debug)]
pub struct Setpoints {
    playback: Playback<MOST_QUEUED_RUNS>,
    actions: Deque<(Tick, Sourced<Action>), MOST_ACTIONS>,
    inverted: [bool; 6],
    /// In ticks.
    cycle: u64,
    depth: u64,
    /// Whether the clock has left its last rest.
    is_under_way: bool,
    /// A rest that the clock may not leave until a horizon follows it, or there is no room for one.
    held_at: Option<Tick>,
    inputs: u32,
}

impl Setpoints {
    /// For a cycle of `cycle` ticks, on a clock of `clock_rate` ticks a second that is yours to choose. It
    /// is full once it holds more than `depth` cycles, and at least two.
    ///
    /// # Errors
    /// If a drive, the clock or the cycle is not usable.
    pub fn new(drives: &Drives, clock_rate: u32, cycle: u32, depth: u32) -> Result<Self, StepError> {
        drives.validate()?;
        check_clock(clock_rate)?;
        if cycle == 0 {
            return Err(StepError::Cycle);
        }
        Ok(Self {
            playback: Playback::new(clock_rate),
            actions: Deque::new(),
            inverted: Axis::ALL.map(|axis| drives.get(axis).is_some_and(|drive| drive.inverted)),
            cycle: cycle.into(),
            depth: u64::from(cycle) * u64::from(depth.max(2)),
            is_under_way: false,
            held_at: None,
            inputs: 0,
        })
    }

    /// Plays one cycle, given the switches that are closed and the general inputs. It returns the counts
    /// to send, from where the drives stood at the start, and negated for an inverted drive. After a halt
    /// they stay as they are. The probe is latched at the setpoint of the cycle before it is seen.
    pub fn cycle(&mut self, closed: Switches, inputs: u32) -> Steps {
        let playback = &mut self.playback;
        let until = Tick(playback.now.0.saturating_add(self.cycle));
        self.inputs = inputs;
        playback.observe(closed, until);
        if let Some(rest) = self.held_at.filter(|rest| *rest < until) {
            playback.play(rest.min(playback.horizon));
            self.is_under_way = false;
        } else if until <= playback.horizon || playback.rests_at_horizon {
            playback.play(until.min(playback.horizon));
            self.is_under_way = !playback.is_waiting();
        } else if self.is_under_way {
            playback.halt(Cause::Underrun);
        } else if playback.room_at().is_some() || self.actions.is_full() {
            // It would wait for a whole cycle of schedule, but has no room for one.
            playback.play(playback.horizon);
            self.is_under_way = true;
        }
        let steps = playback.steps();
        core::array::from_fn(|index| if self.inverted[index] { -steps[index] } else { steps[index] })
    }

    /// The next action whose time has come, for you to carry out. None comes during a halt.
    pub fn take_action(&mut self) -> Option<Sourced<Action>> {
        let now = self.playback.running().ok()?;
        self.actions.pop_front_if(|(at, _)| *at <= now).map(|(_, action)| action)
    }
}

impl Backend for Setpoints {
    type Error = ScheduleError;

    fn clock_rate(&self) -> u32 {
        self.playback.clock_rate
    }

    fn offer(&mut self, command: &Command) -> Result<Offer, ScheduleError> {
        let now = self.playback.running()?;
        if self.playback.horizon.0 - now.0 > self.depth
            || self.playback.room_at().is_some()
            || self.actions.is_full()
        {
            self.held_at = None;
            return Ok(Offer::Full);
        }
        let rest = self.playback.rests_at_horizon.then_some(self.playback.horizon);
        self.playback.accept(command)?;
        self.held_at = if matches!(command, Command::Horizon { .. }) { None } else { self.held_at.or(rest) };
        if let Command::Action(at, action) = *command {
            let _ = self.actions.push_back((at, action));
        }
        Ok(Offer::Taken)
    }

    fn now(&mut self) -> Result<Tick, ScheduleError> {
        self.playback.running()
    }

    fn sense(&mut self) -> Result<Option<Sensed>, ScheduleError> {
        Ok(Some(self.playback.sense(self.inputs)))
    }

    fn watch(&mut self, switch: Option<Switch>) -> Result<(), ScheduleError> {
        self.playback.watch(switch);
        Ok(())
    }

    fn halt(&mut self) -> Result<(), ScheduleError> {
        self.playback.halt(Cause::Requested);
        Ok(())
    }

    fn resume(&mut self) -> Result<(), ScheduleError> {
        if self.playback.running().is_err() {
            self.actions.clear();
            (self.is_under_way, self.held_at) = (false, None);
            self.playback.resume();
        }
        Ok(())
    }
}
