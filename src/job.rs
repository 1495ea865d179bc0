//! Text to pulses: a trajectory feeding a step generator and a backend.

use core::borrow::BorrowMut;
use core::fmt;
use core::marker::PhantomData;
use core::time::Duration;

use gcode_dialects::Tape;
use gcode_ir::{Action, Diagnostic, Fault, Pose, Query, Real, Severity, Source, Sourced};
use motion_plan::{Control, Following, Heap, Memory};
use step_gen::{Backend, Flow, HomingError, Recovery, StepError, Tick};

use crate::encoder::Encoder;
use crate::skip::{Seen, Skip};
use crate::trajectory::LOOK_AHEAD;
use crate::{Event, Machine, MachineError, Motors, Saved, Summary, Trajectory, inputs};

/// Where a [`Job`] stands after a poll.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Status {
    /// Work was done. Poll again soon.
    Working,
    /// The backend has to play some of its queue first. Poll again before that runs out.
    Busy,
    /// A warning. It comes when its block is read, which is before it runs.
    Warning(Diagnostic),
    /// The machine has come to rest for this action, such as a stop or a tool change. See to it, and
    /// [`Job::acknowledge`]; or, if it asks for a signal, [`Job::answer`]. A backend that reports its
    /// inputs answers for those itself, and ends a wait for one when it comes.
    Request(Sourced<Action>),
    /// A hold, the end of a single block or an override of zero has brought the schedule to rest.
    Paused,
    /// The schedule has come to rest, until the tape has more text.
    Starved,
    /// The program is over, and the backend has played all of it.
    Done,
}

/// Why a [`Job`] ended early.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum JobError<E> {
    /// The program's alarm. The machine is at rest at the end of the last good block, and the spindle and
    /// the coolant are as the program left them. Only a thread or a tap that loses its spindle rests in
    /// mid-block, and stops the spindle.
    #[error(transparent)]
    Alarm(Diagnostic),
    /// The backend's own error. The pulses have been stopped dead: switch the spindle off, and
    /// [recover](Job::recover).
    #[error("the backend failed: {0}")]
    Backend(E),
    /// The planned motion could not be stepped, or the job was stopped. Go on as for [`JobError::Backend`].
    #[error(transparent)]
    Steps(StepError),
    /// A [`HomingJob`](crate::HomingJob) did not find its switch.
    #[error("{0}")]
    Homing(HomingError<E>),
}

/// One run of a program on a backend. Nothing in it blocks: call [`Job::poll`] from a loop.
///
/// `O` is how it holds its [`Motors`]: as its own, or on loan from [`Job::on`].
pub struct Job<T, B, R: Real = f64, const N: usize = 6, M: Memory = Heap, O = Motors<B, R, N>> {
    trajectory: Trajectory<T, R, N, M>,
    motors: O,
    backend: PhantomData<B>,
    /// Where it begins on the schedule's clock.
    start: Tick,
    skip: Skip,
    encoder: Encoder,
    /// The ticks of motion that the backend must have in hand for the program to be read.
    reserve: u64,
    last_action: Option<Sourced<Action>>,
    /// Whether the caller has been told of the request that the planner waits on.
    requested: bool,
    /// Whether the backend was full when a pause was to be reported.
    pause_unreported: bool,
    /// An alarm that is kept until the backend has played the motion before it.
    alarm: Option<Diagnostic>,
    failure: Option<StepError>,
}

impl<T, B, R: Real, const N: usize, M: Memory, O> fmt::Debug for Job<T, B, R, N, M, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Job")
            .field("trajectory", &self.trajectory)
            .field("failure", &self.failure)
            .finish_non_exhaustive()
    }
}

impl<T: Tape, B: Backend> Job<T, B> {
    /// A job that computes in `f64`, with a look-ahead of 2048 moves.
    ///
    /// # Errors
    /// If the backend's clock is too slow for the machine's top speeds.
    pub fn new(machine: &Machine, tape: T, backend: B) -> Result<Self, MachineError> {
        Self::sized(machine, tape, backend, LOOK_AHEAD)
    }
}

impl<T: Tape, B: Backend, R: Real, const N: usize, M: Memory> Job<T, B, R, N, M> {
    /// As [`Job::new`], with a number type, an axis count and a memory of your choice.
    ///
    /// # Errors
    /// Also if the machine has more than `N` axes, or the memory is too small.
    pub fn sized(machine: &Machine, tape: T, backend: B, memory: M) -> Result<Self, MachineError> {
        Self::begin(machine, tape, Motors::new(machine, backend)?, memory, machine.dialect().setup.start)
    }
}

impl<'a, T: Tape, B: Backend, R: Real, const N: usize, M: Memory>
    Job<T, B, R, N, M, &'a mut Motors<B, R, N>>
{
    /// A job that starts where `motors` stand, and leaves them for the next. Poll it to its end: after one
    /// that is dropped on the way, the motors have to [recover](Motors::recover).
    ///
    /// # Errors
    /// If an axis is lost, the motors are another machine's or have yet to recover, or the memory is too small.
    pub fn on(
        machine: &Machine,
        tape: T,
        motors: &'a mut Motors<B, R, N>,
        memory: M,
    ) -> Result<Self, MachineError> {
        motors.check_ready(machine)?;
        if let Some(axis) = motors.lost().iter().next() {
            return Err(MachineError::Lost(axis));
        }
        let start = motors.pose();
        Self::begin(machine, tape, motors, memory, start)
    }
}

impl<T: Tape, B: Backend, R: Real, const N: usize, M: Memory, O: BorrowMut<Motors<B, R, N>>>
    Job<T, B, R, N, M, O>
{
    fn begin(
        machine: &Machine,
        tape: T,
        mut motors: O,
        memory: M,
        start: Pose,
    ) -> Result<Self, MachineError> {
        let (mut trajectory, encoder) =
            (Trajectory::starting_at(machine, tape, memory, start)?, Encoder::new());
        trajectory.set_feedback(encoder.feedback());
        motors.borrow_mut().generator.set_head_start(0);
        Ok(Self {
            trajectory,
            encoder,
            reserve: 0,
            start: motors.borrow().generator.end(),
            motors,
            backend: PhantomData,
            skip: Skip::Off,
            last_action: None,
            requested: false,
            pause_unreported: false,
            alarm: None,
            failure: None,
        })
    }

    /// Does a little work: at most one slice of motion, which is about a millisecond.
    ///
    /// # Errors
    /// The program's alarm, or a failure further down. Either ends the job, and every later poll repeats
    /// it, with [`StepError::Stopped`] in place of the backend's error.
    pub fn poll(&mut self) -> Result<Status, JobError<B::Error>> {
        if let Some(failure) = self.failure {
            return Err(JobError::Steps(failure));
        }
        let status = self.step();
        match status {
            Ok(_) | Err(JobError::Alarm(_)) => return status,
            Err(JobError::Steps(failure)) => self.failure = Some(failure),
            Err(_) => self.failure = Some(StepError::Stopped),
        }
        self.motors.borrow_mut().fail();
        status
    }

    #[inline]
    fn step(&mut self) -> Result<Status, JobError<B::Error>> {
        if !(self.watch_skip()? && self.send()?) {
            return Ok(Status::Busy);
        }
        if !self.encoder.relay(&mut self.trajectory, self.motors.borrow_mut()).map_err(JobError::Backend)? {
            return Ok(Status::Busy);
        }
        if core::mem::take(&mut self.pause_unreported) && self.trajectory.is_paused() {
            return Ok(Status::Paused);
        }
        let is_hurried = self.reserve > 0 && self.is_hurried().map_err(JobError::Backend)?;
        let event = self.trajectory.poll_unless_hurried(is_hurried).unwrap_or_else(|alarm| {
            self.alarm = Some(alarm);
            Event::Done
        });
        let motors = self.motors.borrow_mut();
        let pushed = match event {
            Event::Slice(slice) => motors.generator.push(&slice),
            Event::Action(action) => {
                self.skip.follow(&action.value);
                motors.generator.push_action(*self.last_action.insert(action))
            }
            Event::Warning(warning) => return Ok(Status::Warning(warning)),
            Event::Reading => {
                // The end of the motion must not wait in the generator while the program calculates.
                let is_full = self.trajectory.has_run_dry() && !self.flush()?;
                return Ok(if is_full { Status::Busy } else { Status::Working });
            }
            Event::Starved => return Ok(if self.flush()? { Status::Starved } else { Status::Busy }),
            Event::Waiting | Event::Done if !motors.finish().map_err(JobError::Backend)? => {
                return Ok(Status::Busy);
            }
            Event::Waiting => return self.request(),
            Event::Done => {
                self.skip.end(motors).map_err(JobError::Backend)?;
                return self.alarm.clone().map_or(Ok(Status::Done), |alarm| Err(JobError::Alarm(alarm)));
            }
        };
        motors.is_under_way = true;
        pushed.map_err(JobError::Steps)?;
        if !self.trajectory.is_paused() {
            return Ok(Status::Working);
        }
        self.pause_unreported = !self.flush()?;
        Ok(if self.pause_unreported { Status::Busy } else { Status::Paused })
    }

    fn is_hurried(&mut self) -> Result<bool, B::Error> {
        let Motors { generator, backend, .. } = self.motors.borrow_mut();
        let now = backend.now()?;
        Ok(generator.deadline(now).is_some_and(|deadline| deadline.0.saturating_sub(now.0) < self.reserve))
    }

    /// Passes on what the probe has to say. `false` while a skip move must not start.
    #[inline]
    fn watch_skip(&mut self) -> Result<bool, JobError<B::Error>> {
        match self.skip.look(self.motors.borrow_mut()).map_err(JobError::Backend)? {
            Seen::Nothing => {}
            Seen::Unready => return Ok(false),
            Seen::Tripped(latched) => _ = self.trip(latched),
            Seen::Touching => {
                let (source, message) = (self.trajectory.source(), "the probe is touching before the move");
                let alarm = Diagnostic::new(Severity::Alarm, Fault::ProbeTouching, source, message);
                self.alarm = Some(match self.file_name(source) {
                    Some(name) => alarm.with_file(name),
                    None => alarm,
                });
                self.trajectory.control(Control::Abort);
            }
        }
        Ok(true)
    }

    /// With the machine at rest, answers from the backend what it can, and asks the caller for the rest.
    fn request(&mut self) -> Result<Status, JobError<B::Error>> {
        let Some(action) = self.last_action else { return Ok(Status::Working) };
        self.requested = true;
        // The probe may have closed on the very last pulse.
        self.watch_skip()?;
        let motors = self.motors.borrow_mut();
        self.skip.end(motors).map_err(JobError::Backend)?;
        let sensed = motors.backend.sense().map_err(JobError::Backend)?;
        if let Some(value) = sensed.and_then(|sensed| inputs::answer(&action.value, sensed.inputs)) {
            self.answer(value);
            self.acknowledge();
        }
        Ok(if self.requested { Status::Request(action) } else { Status::Working })
    }

    /// Sends what is ready. `false` if the backend is full.
    fn send(&mut self) -> Result<bool, JobError<B::Error>> {
        let Motors { generator, backend, .. } = self.motors.borrow_mut();
        Ok(generator.drive(backend).map_err(JobError::Backend)? == Flow::Drained)
    }

    fn flush(&mut self) -> Result<bool, JobError<B::Error>> {
        let motors = self.motors.borrow_mut();
        motors.generator.flush();
        // With nothing to offer, only this shows a halt.
        motors.backend.now().map_err(JobError::Backend)?;
        self.send()
    }

    /// As [`Motors::emergency_stop`]. The job is over.
    ///
    /// # Errors
    /// The backend's.
    pub fn emergency_stop(&mut self) -> Result<(), B::Error> {
        self.failure.get_or_insert(StepError::Stopped);
        self.motors.borrow_mut().emergency_stop()
    }

    /// As [`Motors::recover`]. The job is over.
    ///
    /// # Errors
    /// The backend's.
    pub fn recover(&mut self) -> Result<Recovery, B::Error> {
        self.failure.get_or_insert(StepError::Stopped);
        self.motors.borrow_mut().recover()
    }

    /// Puts motion before reading: while the backend has less than `reserve` of motion left to play, a poll
    /// only plans. A processor that cannot read as fast as the machine cuts then slows the machine, and does
    /// not let the backend run dry. Motion from rest starts with one and a half reserves in hand.
    ///
    /// **Set it for a backend that plays in real time**: above the longest poll, and about half of what its
    /// queue holds. The default is zero, with which the motion never depends on the processor's speed.
    pub fn set_reserve(&mut self, reserve: Duration) {
        let micros = u64::try_from(reserve.as_micros()).unwrap_or(u64::MAX);
        self.reserve = micros.saturating_mul(self.backend().clock_rate().into()) / 1_000_000;
        let head_start = u32::try_from(self.reserve + self.reserve / 2).unwrap_or(u32::MAX);
        self.motors.borrow_mut().generator.set_head_start(head_start);
    }

    /// Says how threads and taps follow the backend's [spindle](Backend::spindle).
    pub fn set_following(&mut self, following: Following) {
        self.encoder.following = following;
        self.trajectory.set_feedback(self.encoder.feedback());
    }

    /// While the axes follow the spindle, a slice is planned only when the backend has no more than `lead`
    /// left to play: 2 ms by default. **Polls must then come sooner than that, or the backend runs dry and
    /// halts.** A longer lead is less accurate, and one of 50 ms is a fault.
    pub fn set_following_lead(&mut self, lead: Duration) {
        self.encoder.lead = lead;
    }

    /// Takes a command from the operator. It acts after what the backend already holds.
    pub fn control(&mut self, control: Control) {
        self.trajectory.control(control);
    }

    /// Reports a [`Status::Request`] done, so that the program goes on. At any other time it does
    /// nothing, so an early press of a button cannot skip a stop that the machine has yet to reach.
    pub fn acknowledge(&mut self) {
        if core::mem::take(&mut self.requested) {
            self.trajectory.acknowledge();
        }
    }

    /// Answers a [`Status::Request`] for a signal with its value. At any other time it does nothing.
    pub fn answer(&mut self, value: f64) {
        if self.requested
            && matches!(self.last_action, Some(Sourced { value: Action::Ask(Query::Signal(_)), .. }))
        {
            self.requested = false;
            self.trajectory.answer(value);
        }
    }

    /// Reports that the skip signal came with the tool at the machine position `latched`. The motion brakes
    /// after what the backend already holds, and the program goes on from where it stops.
    ///
    /// Call it between the backend's [`Action::ArmProbe`] and the acknowledgement of the request that
    /// follows. The result says whether it has counted.
    pub fn trip(&mut self, latched: Pose) -> bool {
        let counted = self.trajectory.trip(latched);
        self.requested &= !counted;
        counted
    }

    /// The name of the file that `source` is in, unless that is the main program's.
    pub fn file_name(&self, source: Source) -> Option<&str> {
        self.trajectory.file_name(source)
    }

    /// The offsets and the retained variables. Blocks are read ahead of the motion, so ask at the end.
    pub fn saved(&self) -> Saved {
        self.trajectory.saved()
    }

    /// The totals so far. The time includes any waits for backlash to be taken up.
    pub fn summary(&self) -> Summary {
        let (mut summary, motors) = (self.trajectory.summary(), self.motors());
        let ticks = motors.generator.end().0.saturating_sub(self.start.0);
        let rate = u64::from(motors.backend.clock_rate());
        let scheduled = Duration::new(ticks / rate, (ticks % rate * 1_000_000_000 / rate) as u32);
        summary.time = summary.time.max(scheduled);
        summary
    }

    /// The motors, for their position.
    pub fn motors(&self) -> &Motors<B, R, N> {
        self.motors.borrow()
    }

    /// The backend.
    pub fn backend(&self) -> &B {
        &self.motors().backend
    }

    /// The backend, to service it between polls.
    pub fn backend_mut(&mut self) -> &mut B {
        &mut self.motors.borrow_mut().backend
    }

    /// The tape, so that a caller can top up one that it feeds.
    pub fn tape_mut(&mut self) -> &mut T {
        self.trajectory.tape_mut()
    }
}
