//! Checks a schedule and plays it in memory, for the backends that make no real pulses.

use gcode_ir::{Axis, AxisSet};
use heapless::Deque;

use crate::sensing::{Guard, QUIET_SPELLS_IN_A_SECOND};
use crate::timing::Edges;
use crate::{Cause, Command, Direction, Halt, Sensed, StepRun, Steps, Switch, Switches, Tick};

/// A schedule that hardware could not play, or has stopped playing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum ScheduleError {
    /// A command's time is before that of one already sent.
    #[error("a command for tick {} came out of order", .0.0)]
    OutOfOrder(Tick),
    /// A run starts, or the axes are said to rest, before the last run of this axis has ended.
    #[error("a run of {0} overlaps the next run or a rest")]
    Overlap(Axis),
    /// A run has no pulse or an interval that is not from 1 to 2³² - 1 ticks, or the backend has no such
    /// axis or cannot time so long a run.
    #[error("a run of {0} is empty or has an impossible interval")]
    BadRun(Axis),
    /// Two pulses are closer than the drive's high and low times or its highest rate allow.
    #[error("two pulses of {0} are too close for its drive")]
    PulseTiming(Axis),
    /// There is no time for the direction's hold and set-up.
    #[error("{0} reverses too soon for its drive")]
    DirectionTiming(Axis),
    /// The clock reached the end of the schedule while the axes were moving.
    #[error("the schedule ran out at tick {} while the axes were moving", .0.0)]
    Underrun(Tick),
    /// The pulses have been stopped dead, for any reason but an underrun.
    #[error(transparent)]
    Halted(Cause),
}

impl ScheduleError {
    pub(crate) fn halted(cause: Cause, at: Tick) -> Self {
        if cause == Cause::Underrun { Self::Underrun(at) } else { Self::Halted(cause) }
    }
}

/// The last pulse of one axis, against which its next run is checked.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LastPulse(Option<(Tick, Direction)>);

impl LastPulse {
    pub(crate) const NONE: Self = Self(None);

    pub(crate) fn is_after(self, time: Tick) -> bool {
        self.0.is_some_and(|(last, _)| last > time)
    }

    pub(crate) fn tick(self) -> Tick {
        self.0.map_or(Tick(0), |(tick, _)| tick)
    }

    /// The last pulse of `run`, if every edge of it keeps to `edges`. Intervals change evenly, so the
    /// first and the last stand for all.
    pub(crate) fn then(self, run: &StepRun, edges: &Edges) -> Result<Self, ScheduleError> {
        let (last, shortest) = run.end().ok_or(ScheduleError::BadRun(run.axis))?;
        let (gap, has_time_to_turn) = match self.0 {
            Some((before, _)) if before >= run.start => return Err(ScheduleError::Overlap(run.axis)),
            Some((before, way)) if way == run.direction => (run.start.0 - before.0, true),
            Some((before, _)) => (u64::MAX, run.start.0 - before.0 >= edges.reversal.into()),
            None => (u64::MAX, run.start.0 >= edges.setup.into()),
        };
        if !has_time_to_turn {
            Err(ScheduleError::DirectionTiming(run.axis))
        } else if gap.min(shortest.into()) < edges.period.into() {
            Err(ScheduleError::PulseTiming(run.axis))
        } else {
            Ok(Self(Some((last, run.direction))))
        }
    }
}

/// The run that an axis is playing. Its pulses are only counted when somebody asks.
#[derive(Clone, Copy, Debug)]
struct Track {
    run: Option<StepRun>,
    /// The count and the last pulse before that run.
    steps: i64,
    last: LastPulse,
}

impl Track {
    /// The count and the last pulse at `now`, and the tick of the run's next pulse.
    fn at(&self, now: Tick) -> (i64, LastPulse, Option<Tick>) {
        let Some(run) = &self.run else { return (self.steps, self.last, None) };
        let played = run.pulses_by(now);
        let last = played
            .checked_sub(1)
            .map_or(self.last, |index| LastPulse(Some((run.pulse(index), run.direction))));
        let steps = self.steps + i64::from(run.direction.sign()) * i64::from(played);
        (steps, last, (played < run.count).then(|| run.pulse(played)))
    }

    fn switch_to(&mut self, run: Option<StepRun>, now: Tick) {
        let (steps, last, _) = self.at(now);
        *self = Self { run, steps, last };
    }
}

/// A schedule with room for `Q` runs that have not begun.
#[derive(Clone, Debug)]
pub(crate) struct Playback<const Q: usize> {
    pub(crate) clock_rate: u32,
    pub(crate) edges: [Edges; 6],
    queue: Deque<StepRun, Q>,
    tracks: [Track; 6],
    last_received: [LastPulse; 6],
    /// The counts once all that has been received is played.
    pub(crate) received: Steps,
    pub(crate) now: Tick,
    pub(crate) horizon: Tick,
    pub(crate) rests_at_horizon: bool,
    guard: Guard,
    closed: Switches,
    latched: Option<Steps>,
    halt: Option<Halt>,
}

impl<const Q: usize> Playback<Q> {
    pub(crate) const fn new(clock_rate: u32) -> Self {
        Self {
            clock_rate,
            edges: [Edges::NONE; 6],
            queue: Deque::new(),
            tracks: [Track { run: None, steps: 0, last: LastPulse::NONE }; 6],
            last_received: [LastPulse::NONE; 6],
            received: [0; 6],
            now: Tick(0),
            horizon: Tick(0),
            rests_at_horizon: true,
            guard: Guard::new(),
            closed: Switches::NONE,
            latched: None,
            halt: None,
        }
    }

    /// The time, unless it has halted.
    pub(crate) fn running(&self) -> Result<Tick, ScheduleError> {
        self.halt.map_or(Ok(self.now), |halt| Err(ScheduleError::halted(halt.cause, self.now)))
    }

    /// The tick that must be played before it has room for another run, if it has none.
    pub(crate) fn room_at(&self) -> Option<Tick> {
        self.queue.front().filter(|_| self.queue.is_full()).map(|run| run.start)
    }

    /// Checks and queues a command, for which there is room.
    pub(crate) fn accept(&mut self, command: &Command) -> Result<(), ScheduleError> {
        let time = command.time();
        if time < self.horizon {
            return Err(ScheduleError::OutOfOrder(time));
        }
        self.rests_at_horizon = match *command {
            Command::Run(run) => {
                let index = run.axis.index();
                self.last_received[index] = self.last_received[index].then(&run, &self.edges[index])?;
                self.received[index] += i64::from(run.direction.sign()) * i64::from(run.count);
                let _ = self.queue.push_back(run);
                false
            }
            Command::Action(..) => self.rests_at_horizon && time == self.horizon,
            Command::Horizon { at_rest: false, .. } => false,
            Command::Horizon { .. } => {
                let busy = Axis::ALL.into_iter().find(|axis| self.last_received[axis.index()].is_after(time));
                busy.map_or(Ok(true), |axis| Err(ScheduleError::Overlap(axis)))?
            }
        };
        self.horizon = time;
        Ok(())
    }

    /// Moves the clock on to `until`, which is not past the horizon.
    pub(crate) fn play(&mut self, until: Tick) {
        self.now = self.now.max(until);
        while let Some(run) = self.queue.pop_front_if(|run| run.start <= until) {
            self.tracks[run.axis.index()].switch_to(Some(run), run.start);
        }
    }

    /// The next pulse of each run that has pulses left, and the limit that it moves toward.
    fn coming(&self) -> impl Iterator<Item = (Tick, Switch)> {
        let begun = self.tracks.iter().filter_map(|track| Some((track.at(self.now).2?, track.run.as_ref()?)));
        let queued = self.queue.iter().map(|run| (run.start, run));
        begun.chain(queued).map(|(tick, run)| (tick, Switch::Limit(run.axis, run.direction)))
    }

    pub(crate) fn next_pulse(&self) -> Option<Tick> {
        self.coming().map(|(tick, _)| tick).min()
    }

    pub(crate) fn steps(&self) -> Steps {
        self.tracks.each_ref().map(|track| track.at(self.now).0)
    }

    /// Takes note of the switches before the pulses up to `until` are played, and latches or halts.
    pub(crate) fn observe(&mut self, closed: Switches, until: Tick) {
        let due = self.coming().filter(|&(tick, _)| tick <= until);
        let ahead = due.fold(Switches::NONE, |ahead, (_, limit)| ahead.with(limit, true));
        self.closed = closed;
        if self.latched.is_none() && self.guard.latches(closed) {
            self.latched = Some(self.steps());
        }
        if let Some(cause) = self.guard.check(closed, ahead) {
            self.halt(cause);
        }
    }

    pub(crate) fn watch(&mut self, switch: Option<Switch>) {
        (self.guard.watched, self.latched) = (Switches::of(switch), None);
    }

    pub(crate) fn is_waiting(&self) -> bool {
        self.now == self.horizon && self.rests_at_horizon && self.queue.is_empty()
    }

    pub(crate) fn halt(&mut self, cause: Cause) {
        let (now, is_waiting) = (self.now, self.is_waiting());
        self.queue.clear();
        self.tracks.iter_mut().for_each(|track| track.switch_to(None, now));
        (self.received, self.last_received) = (self.steps(), self.tracks.map(|track| track.last));
        (self.horizon, self.rests_at_horizon) = (now, true);
        let quiet_since = Tick(now.0.saturating_sub((self.clock_rate / QUIET_SPELLS_IN_A_SECOND).into()));
        let is_moving = |axis: &Axis| !is_waiting && self.last_received[axis.index()].is_after(quiet_since);
        let moving = self
            .halt
            .map_or(Axis::ALL.into_iter().filter(is_moving).collect::<AxisSet>(), |halt| halt.moving);
        self.halt = Some(Halt::new(cause.after(self.halt.map(|halt| halt.cause)), moving));
    }

    pub(crate) fn resume(&mut self) {
        self.halt = None;
        self.observe(self.closed, self.now);
    }

    pub(crate) fn sense(&self, inputs: u32) -> Sensed {
        let (closed, latched, halt) = (self.closed, self.latched, self.halt);
        Sensed { at: self.now, steps: self.steps(), closed, inputs, latched, halt }
    }
}
