//! Text to pulses: a trajectory feeding a step generator and a backend.

use gcode_dialects::Tape;
use gcode_ir::{Action, Diagnostic, Pose, Query, Real, Source, Sourced};
use motion_plan::{Control, Heap, Memory};
use step_gen::{Backend, Flow, StepError, StepGenerator};

use crate::trajectory::LOOK_AHEAD;
use crate::{Event, Machine, MachineError, Saved, Summary, Trajectory};

/// Where a [`Job`] stands after a poll.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Status {
    /// Work was done. Poll again soon.
    Working,
    /// The backend has to play some of its queue first. Poll again before that runs out.
    Busy,
    /// A warning. It comes when its block is read, which is before it runs.
    Warning(Diagnostic),
    /// The machine has come to rest for this action, such as a stop or a tool change. See to it, and
    /// [`Job::acknowledge`]; or, if it asks for a signal, [`Job::answer`].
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
    /// the coolant are as the program left them.
    #[error(transparent)]
    Alarm(Diagnostic),
    /// The backend's own error.
    #[error("the backend failed: {0}")]
    Backend(E),
    /// The planned motion could not be stepped. The schedule ends where it is, and nothing more is sent.
    #[error(transparent)]
    Steps(StepError),
}

/// One run of a program on a backend. Nothing in it blocks: call [`Job::poll`] from a loop.
pub struct Job<T, B, R: Real = f64, const N: usize = 6, M: Memory = Heap> {
    trajectory: Trajectory<T, R, N, M>,
    generator: StepGenerator<R, N>,
    backend: B,
    last_action: Option<Sourced<Action>>,
    /// Whether the caller has been told of the request that the planner waits on.
    requested: bool,
    /// Whether the backend was full when a pause was to be reported.
    pause_unreported: bool,
    /// An alarm that is kept until the backend has played the motion before it.
    alarm: Option<Diagnostic>,
    failure: Option<StepError>,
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
        let (setup, drives) = (&machine.dialect().setup, machine.drives());
        for axis in machine.axes() {
            drives.check_velocity(axis, setup.axes[axis.index()].max_velocity, backend.clock_rate())?;
        }
        let start =
            core::array::from_fn(|slot| machine.axes().nth(slot).map_or(0.0, |axis| setup.start[axis]));
        Ok(Self {
            trajectory: Trajectory::sized(machine, tape, memory)?,
            generator: StepGenerator::new(&drives, start, backend.clock_rate())?,
            backend,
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
    /// The program's alarm, or a failure further down. Every later poll repeats an alarm or a
    /// [`JobError::Steps`].
    pub fn poll(&mut self) -> Result<Status, JobError<B::Error>> {
        if let Some(failure) = self.failure {
            return Err(JobError::Steps(failure));
        }
        if !self.send()? {
            return Ok(Status::Busy);
        }
        if core::mem::take(&mut self.pause_unreported) && self.trajectory.is_paused() {
            return Ok(Status::Paused);
        }
        let event = self.trajectory.poll().unwrap_or_else(|alarm| {
            self.alarm = Some(alarm);
            Event::Done
        });
        let pushed = match event {
            Event::Slice(slice) => self.generator.push(&slice),
            Event::Action(action) => self.generator.push_action(*self.last_action.insert(action)),
            Event::Warning(warning) => return Ok(Status::Warning(warning)),
            Event::Reading => return Ok(Status::Working),
            Event::Starved => return Ok(if self.flush()? { Status::Starved } else { Status::Busy }),
            Event::Waiting | Event::Done if !self.finish()? => return Ok(Status::Busy),
            Event::Waiting => {
                self.requested = true;
                return Ok(self.last_action.map_or(Status::Working, Status::Request));
            }
            Event::Done => {
                return self.alarm.clone().map_or(Ok(Status::Done), |alarm| Err(JobError::Alarm(alarm)));
            }
        };
        pushed.map_err(|failure| JobError::Steps(*self.failure.insert(failure)))?;
        if !self.trajectory.is_paused() {
            return Ok(Status::Working);
        }
        self.pause_unreported = !self.flush()?;
        Ok(if self.pause_unreported { Status::Busy } else { Status::Paused })
    }

    /// Sends what is ready. `false` if the backend is full.
    fn send(&mut self) -> Result<bool, JobError<B::Error>> {
        Ok(self.generator.drive(&mut self.backend).map_err(JobError::Backend)? == Flow::Drained)
    }

    fn flush(&mut self) -> Result<bool, JobError<B::Error>> {
        self.generator.flush();
        self.send()
    }

    /// Sends everything. `false` until the backend has played it too.
    fn finish(&mut self) -> Result<bool, JobError<B::Error>> {
        Ok(self.flush()? && self.backend.now().map_err(JobError::Backend)? >= self.generator.end())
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

    /// The totals so far.
    pub fn summary(&self) -> Summary {
        self.trajectory.summary()
    }

    /// The backend.
    pub fn backend(&self) -> &B {
        &self.backend
    }

    /// The backend, to service it between polls.
    pub fn backend_mut(&mut self) -> &mut B {
        &mut self.backend
    }

    /// The tape, so that a caller can top up one that it feeds.
    pub fn tape_mut(&mut self) -> &mut T {
        self.trajectory.tape_mut()
    }
}
