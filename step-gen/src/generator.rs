//! Slices in, commands out in the order of their times.
//!
//! Slices wait in a short window, so that a run can reach across several. When it is full, every run
//! that starts in its oldest slices is sent, then a horizon, and those slices leave.

use gcode_ir::{Action, Real, Slice, Sourced};
use heapless::{Deque, Vec};

use crate::crossings::{Crossings, Stretch};
use crate::drives::LEAST_INTERVAL;
use crate::packing::pack;
use crate::{Backend, Command, Drives, Offer, StepError, StepRun, Tick};

const WINDOW: usize = 16;
const MOST_ACTIONS: usize = 4;
/// Keeps the whole window within 32 bits of ticks.
const LONGEST_SLICE_TICKS: u64 = 1 << 26;
/// Keeps a step well above the rounding of `f32`.
const MOST_STEPS_IN_A_SLICE: f64 = 131_072.0;
const SLOWEST_CLOCK: u32 = 10_000;
const NANOS_IN_A_SECOND: u64 = 1_000_000_000;

/// Where [`StepGenerator::drive`] stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    /// Nothing more is ready to be sent.
    Drained,
    /// The backend has no room. Drive it again later.
    Full,
}

#[derive(Clone, Copy)]
struct Timed<R, const N: usize> {
    slice: Slice<R, N>,
    /// The ticks in which it starts and ends.
    start: u64,
    end: u64,
    /// How far into its first tick it starts, and how long it lasts, in ticks.
    phase: R,
    length: R,
}

/// The step generator for up to `N` axes, which computes in `R`.
///
/// It holds up to 16 slices back. [`StepGenerator::flush`] sends them when the motion is at rest.
pub struct StepGenerator<R: Real, const N: usize> {
    axes: Vec<Crossings<R>, N>,
    window: Vec<Timed<R, N>, WINDOW>,
    /// How many slices fill the window.
    depth: usize,
    actions: Deque<(Tick, Sourced<Action>), MOST_ACTIONS>,
    /// The command that the backend had no room for.
    refused: Option<Command>,
    /// Set until all that is held has been sent: on request, or because `actions` is full.
    flushing: bool,
    /// Where the last slice ends, in mm.
    position: [f64; N],
    /// When it ends: whole ticks, and billionths of one.
    end: u64,
    end_remainder: u64,
    /// The latest pulse of any run so far.
    last_pulse: u64,
    clock_rate: u32,
    /// What finding a pulse and what packing it may each add to its error, in ticks.
    precision: R,
    tolerance: u32,
}

impl<R: Real, const N: usize> StepGenerator<R, N> {
    /// A generator whose axes stand on a step at `start` (mm, in the order of a slice's), for a backend
    /// whose clock ticks `clock_rate` times a second.
    ///
    /// # Errors
    /// If a scale or the clock is not usable, or there are more than `N` axes.
    pub fn new(drives: &Drives, start: [f64; N], clock_rate: u32) -> Result<Self, StepError> {
        drives.validate()?;
        if drives.fitted().count() > N {
            return Err(StepError::AxisCount);
        }
        if clock_rate < SLOWEST_CLOCK {
            return Err(StepError::Clock);
        }
        let error = drives.timing_error.as_secs_f64().min(1e-3) * f64::from(clock_rate);
        Ok(Self {
            axes: drives
                .fitted()
                .zip(start)
                .map(|((axis, scale), origin)| Crossings::new(axis, scale, origin))
                .collect(),
            window: Vec::new(),
            depth: WINDOW,
            actions: Deque::new(),
            refused: None,
            flushing: false,
            position: start,
            end: 0,
            end_remainder: 0,
            last_pulse: 0,
            clock_rate,
            precision: R::of(error.max(1.0) / 32.0),
            tolerance: (error * 0.9 - 2.0) as u32,
        })
    }

    /// Whether it can take a slice or an action. If not, [`StepGenerator::drive`] makes room.
    pub fn has_room(&self) -> bool {
        !(self.flushing || self.window.len() >= self.depth)
    }

    /// Holds back fewer than `slices` slices from now on, or as many as it likes for `None`. Runs get
    /// shorter, but motion that follows a measurement reaches the backend sooner: at once, for 1.
    pub fn set_depth(&mut self, slices: Option<usize>) {
        self.depth = slices.unwrap_or(WINDOW).clamp(1, WINDOW);
    }

    /// Adds the next slice of the trajectory.
    ///
    /// # Errors
    /// If there is no room, or the slice jumps or is too fast or too long for the clock.
    pub fn push(&mut self, slice: &Slice<R, N>) -> Result<(), StepError> {
        if !self.has_room() {
            return Err(StepError::Full);
        }
        let billionths =
            u128::from(self.clock_rate) * slice.duration().as_nanos() + u128::from(self.end_remainder);
        let billionths = u64::try_from(billionths).map_err(|_| StepError::SliceTooLong)?;
        let ticks = billionths / NANOS_IN_A_SECOND;
        if ticks > LONGEST_SLICE_TICKS {
            return Err(StepError::SliceTooLong);
        }
        for (i, axis) in self.axes.iter().enumerate() {
            let [a, b, c] = slice.terms()[i];
            let continues = (slice.start()[i] - self.position[i]).abs() * axis.steps_per_mm <= 0.25;
            if !(continues && (a + b + c).is_finite()) {
                return Err(StepError::Jump(axis.axis));
            }
            // The speed lies in the hull of its Bézier points.
            let fastest = a.abs().max((a + b).abs()).max((a + b + b + R::of(3.0) * c).abs());
            if fastest.wide() * axis.steps_per_mm > (ticks as f64 / LEAST_INTERVAL).min(MOST_STEPS_IN_A_SLICE)
            {
                return Err(StepError::PulseRate(axis.axis));
            }
        }
        let [phase, length] = [self.end_remainder, billionths - self.end_remainder]
            .map(|billionths| R::of(billionths as f64 * 1e-9));
        self.window
            .push(Timed { slice: *slice, start: self.end, end: self.end + ticks, phase, length })
            .map_err(|_| StepError::Full)?;
        (self.position, self.end, self.end_remainder) =
            (slice.position(1.0), self.end + ticks, billionths % NANOS_IN_A_SECOND);
        Ok(())
    }

    /// Schedules an action at the end of the last slice.
    ///
    /// # Errors
    /// If there is no room.
    pub fn push_action(&mut self, action: Sourced<Action>) -> Result<(), StepError> {
        if !self.has_room() {
            return Err(StepError::Full);
        }
        self.actions.push_back((Tick(self.end), action)).map_err(|_| StepError::Full)?;
        self.flushing = self.actions.is_full();
        Ok(())
    }

    /// Makes everything that it holds ready to be sent.
    pub fn flush(&mut self) {
        self.flushing = true;
    }

    /// When the last slice ends.
    pub fn end(&self) -> Tick {
        Tick(self.end)
    }

    /// Offers the backend every command that is ready, until it is full.
    ///
    /// # Errors
    /// The backend's. The command is kept, and is the next to be offered.
    pub fn drive<B: Backend>(&mut self, backend: &mut B) -> Result<Flow, B::Error> {
        loop {
            if self.refused.is_none() {
                self.refused = self.next_command();
            }
            let Some(command) = &self.refused else { return Ok(Flow::Drained) };
            match backend.offer(command)? {
                Offer::Taken => self.refused = None,
                Offer::Full => return Ok(Flow::Full),
            }
        }
    }

    fn next_command(&mut self) -> Option<Command> {
        if self.has_room() {
            return None;
        }
        let released = if self.flushing { self.window.len() } else { self.depth.div_ceil(4) };
        let Some(last) = self.window[..released].last().copied() else {
            let action = self.actions.pop_front();
            self.flushing &= action.is_some();
            return action.map(|(at, action)| Command::Action(at, action));
        };
        let (base, empties) = (self.window[0].start, released == self.window.len());
        (0..self.axes.len()).for_each(|slot| self.scan(slot, false));
        let first_pulse =
            |axis: &Crossings<R>| Some(base + u64::from(axis.pending.first()?.wrapping_sub(base as u32)));
        let earliest =
            self.axes.iter().enumerate().filter_map(|(slot, axis)| Some((first_pulse(axis)?, slot))).min();
        let earliest = earliest.filter(|&(start, _)| empties || start < last.end);

        let next_time = earliest.map_or(last.end, |(start, _)| start);
        if let Some((at, action)) = self.actions.pop_front_if(|(at, _)| at.0 <= next_time) {
            return Some(Command::Action(at, action));
        }
        if let Some((start, slot)) = earliest {
            return Some(Command::Run(self.take_run(slot, start)));
        }
        self.window.drain(..released);
        self.axes.iter_mut().for_each(|axis| axis.slice -= released);
        // A pulse that gave way to the one before it can lie just past the last slice, and nothing may
        // be scheduled before it.
        self.end = if empties { self.end.max(self.last_pulse) } else { self.end };
        let until = if empties { self.end } else { last.end };
        // A backend must never have to stop its clock inside a run.
        let at_rest = ends_at_rest(&last.slice) && self.last_pulse <= until;
        Some(Command::Horizon { until: Tick(until), at_rest })
    }

    /// Finds an axis's next pulse in the window, or as many as it can hold.
    fn scan(&mut self, slot: usize, as_many: bool) {
        let axis = &mut self.axes[slot];
        while let Some(Timed { slice, start, end, phase, length }) =
            self.window.get(axis.slice).filter(|_| as_many || axis.pending.is_empty())
        {
            let stretch = Stretch {
                start: slice.start()[slot],
                terms: slice.terms()[slot],
                tick: *start as u32,
                ticks: (end - start) as u32,
                phase: *phase,
                length: *length,
            };
            if !axis.scan(&stretch, self.precision) {
                return;
            }
        }
    }

    fn take_run(&mut self, slot: usize, start: u64) -> StepRun {
        self.scan(slot, true);
        let axis = &mut self.axes[slot];
        let packed = pack(&axis.pending, self.tolerance);
        let span = axis.pending[packed.count - 1].wrapping_sub(axis.pending[0]);
        self.last_pulse = self.last_pulse.max(start + u64::from(span));
        axis.pending.drain(..packed.count);
        let executing = self.window.iter().rfind(|timed| timed.start <= start);
        StepRun {
            interval: packed.interval,
            add: packed.add,
            count: packed.count as u32,
            source: executing.map(|timed| timed.slice.source()).unwrap_or_default(),
            ..StepRun::new(axis.axis, axis.direction, Tick(start))
        }
    }
}

fn ends_at_rest<R: Real, const N: usize>(slice: &Slice<R, N>) -> bool {
    slice.terms().iter().all(|&[a, b, c]| {
        (a + b + b + R::of(3.0) * c).abs() <= R::of(16.0) * R::epsilon() * (a.abs() + b.abs() + c.abs())
    })
}
