//! Slices in, commands out in the order of their times.
//!
//! Slices wait in a short window, so that a run can reach across several. When it is full, every run
//! that starts in its oldest slices is sent, then a horizon, and those slices leave.

mod crossings;
mod cubic;
mod motor;
mod packing;
mod pending;
mod position;

use gcode_ir::{Action, AxisSet, Real, Slice, Source, Sourced};
use heapless::{Deque, Vec};

use crate::correction::{Overlay, Part, ends_at_rest};
use crate::timing::{NANOS_IN_A_SECOND, check_clock};
use crate::{Backend, Command, Drives, Offer, StepError, StepRun, Tick};
use cubic::{Cubic, lesser, real};
use motor::Motor;

pub(crate) use packing::LONGEST_RUN;
pub use position::Recovery;

const WINDOW: usize = 24;
const MOST_RELEASED: usize = 4;
const MOST_ACTIONS: usize = 4;
/// Keeps the whole window within 31 bits of ticks.
const LONGEST_SLICE_TICKS: u64 = 1 << 26;
/// Keeps a step well above the rounding of `f32`.
const MOST_STEPS_IN_A_SLICE: f64 = 131_072.0;
/// The length of the slices in which a correction ends after the motion has.
const SETTLING_NANOS: u32 = 1_000_000;

/// Where [`StepGenerator::drive`] stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    /// Nothing more is ready to be sent.
    Drained,
    /// The backend has no room. Drive it again later.
    Full,
}

/// A slice of the motors' motion, on the schedule's clock.
struct Timed<R, const N: usize> {
    slice: Slice<R, N>,
    /// The tick in which it starts, and whole ticks from there to the one in which it ends.
    start: u64,
    ticks: u32,
    /// How far into its first tick it starts, and how long it lasts, in ticks.
    phase: R,
    length: R,
    ends_at_rest: bool,
}

/// What each stage may add to the error of a pulse, in ticks.
struct Accuracy<R> {
    /// Solving for a pulse.
    precision: R,
    /// Leaping over one. Zero where there is none to spare.
    leap_error: R,
    /// Packing it into a run.
    tolerance: u32,
}

/// The step generator for up to `N` axes, which computes in `R`.
///
/// It holds up to 24 slices back. [`StepGenerator::flush`] sends them when the motion is at rest.
// The large fields are last, so that a microcontroller reaches the others with short instructions.
#[repr(C)]
pub struct StepGenerator<R: Real, const N: usize> {
    /// How many slices fill the window.
    depth: usize,
    /// Set until all that is held has been sent: on request, or because `actions` is full.
    flushing: bool,
    /// Where the last commanded slice ends in mm, whether at rest, and its line.
    position: [f64; N],
    at_rest: bool,
    source: Source,
    /// When the window ends: whole ticks, and billionths of one.
    end: u64,
    end_remainder: u32,
    /// The latest pulse of any run so far.
    last_pulse: u64,
    /// The last horizon that the backend has taken, if it may wait there.
    rest: Option<Tick>,
    deadline: Option<Tick>,
    /// In ticks.
    head_start: u32,
    clock_rate: u32,
    accuracy: Accuracy<R>,
    lost: AxisSet,
    /// Set from a backend's error until it takes a command again.
    in_doubt: bool,
    stopped: bool,
    /// An action that needs rest, until the corrections have ended too.
    deferred: Option<Sourced<Action>>,
    /// The command that the backend had no room for.
    refused: Option<Command>,
    actions: Deque<(Tick, Sourced<Action>), MOST_ACTIONS>,
    overlay: Overlay<R, N>,
    motors: Vec<Motor<R>, N>,
    window: Deque<Timed<R, N>, WINDOW>,
}

impl<R: Real, const N: usize> core::fmt::Debug for StepGenerator<R, N> {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        formatter
            .debug_struct("StepGenerator")
            .field("pose", &self.pose())
            .field("end", &self.end())
            .field("lost", &self.lost())
            .finish_non_exhaustive()
    }
}

impl<R: Real, const N: usize> StepGenerator<R, N> {
    /// A generator whose axes stand on a step at `start` (mm, in the order of a slice's), for a backend
    /// whose clock ticks `clock_rate` times a second.
    ///
    /// # Errors
    /// If a setting or the clock is not usable, or there are more than `N` axes.
    pub fn new(drives: &Drives, start: [f64; N], clock_rate: u32) -> Result<Self, StepError> {
        drives.validate()?;
        if drives.fitted().count() > N {
            return Err(StepError::AxisCount);
        }
        check_clock(clock_rate)?;
        Ok(Self::resting(drives, start, clock_rate))
    }

    #[inline(never)]
    fn motors(
        drives: &Drives,
        start: &[f64; N],
        overlay: &Overlay<R, N>,
        clock_rate: u32,
    ) -> Vec<Motor<R>, N> {
        let mut motors = Vec::new();
        for ((drive, position), corrector) in drives.fitted().zip(start).zip(&overlay.axes) {
            let origin = position + corrector.as_ref().map_or(0.0, |corrector| corrector.offset);
            let _ = motors.push(Motor::new(drive, origin, drives.headroom(drive.axis).velocity, clock_rate));
        }
        motors
    }

    /// Not inlined, so that it is built in its place and never copied across the stack.
    #[inline(never)]
    fn resting(drives: &Drives, start: [f64; N], clock_rate: u32) -> Self {
        let error = drives.timing_error.as_secs_f64().min(1e-3) * f64::from(clock_rate);
        let overlay = Overlay::new(drives.fitted(), &start);
        Self {
            motors: Self::motors(drives, &start, &overlay, clock_rate),
            overlay,
            window: Deque::new(),
            depth: WINDOW,
            actions: Deque::new(),
            deferred: None,
            refused: None,
            flushing: false,
            position: start,
            at_rest: true,
            source: Source::default(),
            end: 0,
            end_remainder: 0,
            last_pulse: 0,
            rest: Some(Tick(0)),
            deadline: None,
            head_start: 0,
            clock_rate,
            // Two ticks are kept for rounding.
            accuracy: Accuracy {
                precision: R::of(error.max(1.0) / 32.0),
                leap_error: R::of(if error >= 4.0 { error / 16.0 } else { 0.0 }),
                tolerance: (error * 0.9 - 2.0) as u32,
            },
            lost: AxisSet::EMPTY,
            in_doubt: false,
            stopped: false,
        }
    }

    /// Whether it can take a slice or an action. If not, and it has not been stopped,
    /// [`StepGenerator::drive`] makes room.
    pub fn has_room(&self) -> bool {
        !(self.flushing || self.stopped || self.is_full())
            && self.overlay.is_empty()
            && self.deferred.is_none()
    }

    fn is_full(&self) -> bool {
        self.window.len() >= self.depth
    }

    fn check_room(&self) -> Result<(), StepError> {
        match (self.has_room(), self.stopped) {
            (true, _) => Ok(()),
            (false, true) => Err(StepError::Stopped),
            (false, false) => Err(StepError::Full),
        }
    }

    /// Holds back fewer than `slices` slices from now on, or as many as it likes for `None`. Runs get
    /// shorter, but motion that follows a measurement reaches the backend sooner: at once, for 1.
    pub fn set_depth(&mut self, slices: Option<usize>) {
        self.depth = slices.unwrap_or(WINDOW).clamp(1, WINDOW);
    }

    /// After a rest, gives no horizon until `ticks` of motion are queued, so that the backend does not start with
    /// next to nothing in hand. The default is zero. A flush, a full backend or a
    /// [depth](StepGenerator::set_depth) overrides it.
    pub fn set_head_start(&mut self, ticks: u32) {
        self.head_start = ticks;
    }

    /// Adds the next slice of the trajectory.
    ///
    /// # Errors
    /// If there is no room, or the slice jumps or is too fast or too long for the drives and the clock.
    pub fn push(&mut self, slice: &Slice<R, N>) -> Result<(), StepError> {
        self.check_room()?;
        let billionths = self.billionths_in(slice);
        if billionths > LONGEST_SLICE_TICKS * NANOS_IN_A_SECOND {
            return Err(StepError::SliceTooLong);
        }
        let length = self.length_of(slice);
        let mut end = *slice.start();
        for (slot, motor) in self.motors.iter().enumerate() {
            let (terms, scale) = (slice.terms()[slot], R::of(motor.crossings.steps_per_mm));
            let rise = terms[0] + terms[1] + terms[2];
            if !(R::of(end[slot] - self.position[slot]).abs() * scale <= R::of(0.25) && rise.is_finite()) {
                return Err(StepError::Jump(motor.axis));
            }
            let top_speed = lesser(motor.top_speed * length, R::of(MOST_STEPS_IN_A_SLICE) / scale);
            if !(Cubic { start: R::zero(), terms }).is_slower_than(top_speed) {
                return Err(StepError::PulseRate(motor.axis));
            }
            end[slot] += rise.wide();
        }
        (self.position, self.at_rest, self.source) = (end, ends_at_rest(slice), slice.source());
        if self.overlay.is_needed() {
            self.overlay.push(slice, &end);
            self.fill();
        } else {
            self.admit(slice, self.at_rest);
        }
        Ok(())
    }

    fn billionths_in(&self, slice: &Slice<R, N>) -> u64 {
        u64::from(self.clock_rate) * u64::from(slice.duration().as_nanos() as u32)
    }

    fn length_of(&self, slice: &Slice<R, N>) -> R {
        real::<R>(slice.duration().as_nanos() as u32) * real(self.clock_rate) / R::of(1e9)
    }

    /// Puts a slice in the window, which has room.
    fn admit(&mut self, slice: &Slice<R, N>, ends_at_rest: bool) {
        let billionths = self.billionths_in(slice) + u64::from(self.end_remainder);
        let ticks = billionths / NANOS_IN_A_SECOND;
        let (phase, length) = (real::<R>(self.end_remainder) * R::of(1e-9), self.length_of(slice));
        let timed =
            Timed { slice: *slice, start: self.end, ticks: ticks as u32, phase, length, ends_at_rest };
        let _ = self.window.push_back(timed);
        (self.end, self.end_remainder) = (self.end + ticks, (billionths - ticks * NANOS_IN_A_SECOND) as u32);
    }

    /// Moves corrected motion into the window, and adds time for corrections to end where rest is needed.
    fn fill(&mut self) {
        while !self.is_full() {
            if let Some(Part { slice, ends_at_rest }) = self.overlay.pop() {
                self.admit(&slice, ends_at_rest);
            } else if (self.flushing || self.deferred.is_some()) && self.is_settling() {
                let still = Slice::new(self.position, [[R::zero(); 3]; N], SETTLING_NANOS, self.source);
                self.overlay.push(&still, &self.position);
            } else {
                if let Some(action) = self.deferred.take() {
                    self.schedule(action);
                }
                return;
            }
        }
    }

    fn is_settling(&self) -> bool {
        self.at_rest && !self.overlay.is_settled(&self.position)
    }

    /// Schedules an action at the end of the last slice. One that [needs rest](Action::needs_rest) also
    /// waits for backlash to be taken up.
    ///
    /// # Errors
    /// If there is no room.
    pub fn push_action(&mut self, action: Sourced<Action>) -> Result<(), StepError> {
        self.check_room()?;
        if action.value.needs_rest() && self.is_settling() {
            self.deferred = Some(action);
        } else {
            self.schedule(action);
        }
        Ok(())
    }

    fn schedule(&mut self, action: Sourced<Action>) {
        // There is room, since nothing is taken from when `actions` is full until it is empty.
        let _ = self.actions.push_back((Tick(self.end), action));
        self.flushing |= self.actions.is_full();
    }

    /// Makes everything that it holds ready to be sent. If the motion is at rest, the schedule goes on
    /// until backlash has been taken up.
    pub fn flush(&mut self) {
        self.flushing = !self.stopped;
    }

    /// When the last slice ends. A correction can add to that until [`StepGenerator::drive`] has drained.
    pub fn end(&self) -> Tick {
        Tick(self.end)
    }

    /// When a backend whose clock shows `now` runs dry in mid-motion, unless it gets more. `None` if what it
    /// has ends at rest, or it has yet to leave the rest before a [head start](StepGenerator::set_head_start).
    pub fn deadline(&self, now: Tick) -> Option<Tick> {
        self.deadline.filter(|_| self.rest.is_none_or(|rest| now > rest))
    }

    /// Offers the backend every command that is ready, until it is full.
    ///
    /// # Errors
    /// The backend's. The command is kept, and is the next to be offered. Until it is taken, every axis
    /// counts as [lost](StepGenerator::lost). To give up the motion, [`StepGenerator::recover`].
    pub fn drive<B: Backend>(&mut self, backend: &mut B) -> Result<Flow, B::Error> {
        loop {
            if self.refused.is_none() {
                if self.has_room() || self.stopped {
                    return Ok(Flow::Drained);
                }
                self.refused = self.next_command();
            }
            let Some(command) = &self.refused else { return Ok(Flow::Drained) };
            if self.is_head_start(command) {
                self.refused = None;
                continue;
            }
            match backend.offer(command).inspect_err(|_| self.in_doubt = true)? {
                Offer::Taken => {
                    match *command {
                        Command::Horizon { until, at_rest } => {
                            (self.rest, self.deadline) =
                                (at_rest.then_some(until), (!at_rest).then_some(until));
                        }
                        // A backend may start before the horizon that ends a head start.
                        Command::Run(run) if self.rest.is_some() => self.deadline = Some(run.start),
                        _ => {}
                    }
                    (self.refused, self.in_doubt) = (None, false);
                }
                Offer::Full => {
                    // A full backend has to start, which ends a head start.
                    let is_motion = !matches!(command, Command::Horizon { at_rest: true, .. });
                    if is_motion && self.rest.take_if(|rest| command.time() > *rest).is_some() {
                        self.deadline = Some(command.time());
                    }
                    return Ok(Flow::Full);
                }
            }
        }
    }

    fn is_head_start(&self, command: &Command) -> bool {
        matches!(command, Command::Horizon { until, at_rest: false }
            if self.rest.is_some_and(|rest| until.0 < rest.0 + u64::from(self.head_start)))
            && self.depth == WINDOW
            && !self.flushing
    }

    /// Flushes and drives. `true` once the backend has played everything.
    ///
    /// # Errors
    /// The backend's, as for [`StepGenerator::drive`].
    pub fn finish<B: Backend>(&mut self, backend: &mut B) -> Result<bool, B::Error> {
        self.flush();
        let is_sent = self.drive(backend)? == Flow::Drained && !self.stopped;
        Ok(is_sent && backend.now().inspect_err(|_| self.in_doubt = true)? >= self.end())
    }

    fn next_command(&mut self) -> Option<Command> {
        if self.overlay.is_needed() {
            self.fill();
        }
        let released = match (self.is_full(), self.flushing) {
            (false, false) => return None,
            (true, _) => self.depth.div_ceil(4).min(MOST_RELEASED),
            (false, true) => self.window.len(),
        };
        let Some(last) = self.window.get(released.wrapping_sub(1)) else {
            let action = self.actions.pop_front();
            self.flushing &= action.is_some();
            return action.map(|(at, action)| Command::Action(at, action));
        };
        let (end, rests) = (last.start + u64::from(last.ticks), last.ends_at_rest);
        let empties = released == self.window.len();
        let mut earliest: Option<(u64, usize)> = None;
        for slot in 0..self.motors.len() {
            if self.motors[slot].crossings.pending.first().is_none() {
                self.scan(slot, false);
            }
            let start = self.motors[slot].next_pulse();
            let start = start.filter(|&start| start < end || empties && (rests || start == end));
            if let Some(start) = start.filter(|&start| earliest.is_none_or(|(other, _)| start < other)) {
                earliest = Some((start, slot));
            }
        }

        let next_time = earliest.map_or(end, |(start, _)| start);
        if let Some((at, action)) = self.actions.pop_front_if(|(at, _)| at.0 <= next_time) {
            return Some(Command::Action(at, action));
        }
        if let Some((start, slot)) = earliest {
            return Some(Command::Run(self.take_run(slot, start)));
        }
        for _ in 0..released {
            self.window.pop_front();
        }
        self.motors.iter_mut().for_each(|motor| motor.crossings.release(released));
        // A pulse that had to wait for its drive can lie just past the last slice.
        self.end = if empties && rests { self.end.max(self.last_pulse) } else { self.end };
        let until = if empties { self.end } else { end };
        // A backend must never have to stop its clock inside a run.
        Some(Command::Horizon { until: Tick(until), at_rest: rests && self.last_pulse <= until })
    }

    /// Finds an axis's next pulse in the window, or as many as it can hold.
    fn scan(&mut self, slot: usize, as_many: bool) {
        let crossings = &mut self.motors[slot].crossings;
        while (as_many || crossings.pending.first().is_none())
            && let Some(timed) = self.window.get(crossings.slice)
            && crossings.scan(timed, slot, &self.accuracy)
        {}
    }

    fn take_run(&mut self, slot: usize, start: u64) -> StepRun {
        self.scan(slot, true);
        let (run, last_pulse) = self.motors[slot].take_run(start, self.accuracy.tolerance);
        self.last_pulse = self.last_pulse.max(last_pulse);
        let executing = self.window.iter().take_while(|timed| timed.start <= start).last();
        StepRun { source: executing.map_or(self.source, |timed| timed.slice.source()), ..run }
    }
}
