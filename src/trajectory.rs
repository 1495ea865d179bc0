//! Text to planned motion: a tool path feeding a planner.

use alloc::boxed::Box;
use core::fmt;
use core::task::Poll;
use core::time::Duration;

use gcode_dialects::Tape;
use gcode_ir::{Action, Answer, Diagnostic, Op, Pose, Query, Rate, Real, Slice, Source, Sourced};
use motion_plan::{Control, Feedback, Heap, Memory, Output, Planner, SpindleAngle};

use crate::boxed::try_boxed;
use crate::{Machine, MachineError, PathItem, Saved, ToolPath, alarms};

/// The look-ahead of [`Trajectory::new`] and [`Job::new`](crate::Job::new). Part of it is always being
/// fitted, so this much looks through a thousand short blocks and more.
pub const LOOK_AHEAD: Heap = Heap(2048);
/// Bounds the work of one poll while the look-ahead fills.
const MOST_OPS_A_POLL: usize = 8;

/// What a [`Trajectory`] has for its caller.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event<R, const N: usize> {
    /// The next slice of motion, with the axes in the order of [`Machine::axes`].
    Slice(Slice<R, N>),
    /// An action that is due at the end of the last slice.
    Action(Sourced<Action>),
    /// A warning. It comes when its block is read, which is before it runs.
    Warning(Diagnostic),
    /// Blocks were read ahead, and no time has passed.
    Reading,
    /// At rest after an action that [needs an answer](Action::needs_answer), until
    /// [`Trajectory::acknowledge`] or [`Trajectory::answer`].
    Waiting,
    /// At rest, until the tape has more text.
    Starved,
    /// At rest at the end of the program, or after an abort.
    Done,
}

/// The totals of a program so far.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Summary {
    /// The time that has been planned. Waits for the operator or the tool changer are not in it.
    pub time: Duration,
    /// The length of the cutting moves that have been read, in mm.
    pub cutting_distance: f64,
    /// The length of the rapids that have been read, in mm. A dog-leg counts as straight.
    pub rapid_distance: f64,
    /// The longest distance that a thread or a locked tap has needed to get in step with the spindle, in mm.
    pub lead_in: f64,
}

/// How far a request of the program has come. Nothing is read from the request on until it is answered.
#[derive(Clone, Copy, PartialEq)]
enum Request {
    None,
    Planned,
    Due(Query),
}

/// How far a skip move has come.
#[derive(Clone, Copy, PartialEq)]
enum Probe {
    Off,
    Armed,
    /// Braking after the signal came at this machine position.
    Tripped(Pose),
}

/// A program's planned motion, for up to `N` axes, computed in `R` with the look-ahead in `M`.
pub struct Trajectory<T, R: Real = f64, const N: usize = 6, M: Memory = Heap> {
    path: ToolPath<T>,
    planner: Box<Planner<R, N, M>>,
    /// Where the last move that was read ends.
    read_to: Pose,
    summary: Summary,
    /// Set once nothing more is to be read, with the alarm that is to follow the motion.
    ending: Option<Option<Diagnostic>>,
    aborted: bool,
    held: bool,
    /// Whether the path has more work in hand, though it gave nothing when last asked.
    busy: bool,
    ran_dry: bool,
    request: Request,
    probe: Probe,
    /// The rest after a rapid, while it waits for room.
    pause: Option<Sourced<Op>>,
}

impl<T, R: Real, const N: usize, M: Memory> fmt::Debug for Trajectory<T, R, N, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trajectory")
            .field("path", &self.path)
            .field("summary", &self.summary)
            .finish_non_exhaustive()
    }
}

impl<T: Tape> Trajectory<T> {
    /// The motion of the program on `tape`, in `f64` and with a look-ahead of 2048 moves.
    ///
    /// # Errors
    /// If no planner can be built for the machine.
    pub fn new(machine: &Machine, tape: T) -> Result<Self, MachineError> {
        Self::sized(machine, tape, LOOK_AHEAD)
    }
}

impl<T: Tape, R: Real, const N: usize, M: Memory> Trajectory<T, R, N, M> {
    /// As [`Trajectory::new`], with a number type, an axis count and a memory of your choice.
    ///
    /// # Errors
    /// If the machine has more than `N` axes, or the memory is too small.
    pub fn sized(machine: &Machine, tape: T, memory: M) -> Result<Self, MachineError> {
        Self::starting_at(machine, tape, memory, machine.dialect().setup.start)
    }

    pub(crate) fn starting_at(
        machine: &Machine,
        tape: T,
        memory: M,
        start: Pose,
    ) -> Result<Self, MachineError> {
        let planner = try_boxed(|| Planner::new(&machine.limits(), start, memory))?;
        Ok(Self {
            path: ToolPath::starting_at(machine, tape, start),
            planner,
            read_to: start,
            summary: Summary::default(),
            ending: None,
            aborted: false,
            held: false,
            busy: false,
            ran_dry: false,
            request: Request::None,
            probe: Probe::Off,
            pause: None,
        })
    }

    /// The next thing that happens.
    ///
    /// # Errors
    /// The program's alarm, once the motion has come to rest at the end of the last good block.
    /// [`Event::Done`] follows it.
    pub fn poll(&mut self) -> Result<Event<R, N>, Diagnostic> {
        self.poll_unless_hurried(false)
    }

    /// In a hurry it reads nothing, unless the planner can do no more. The motion then slows for lack of moves.
    #[inline]
    pub(crate) fn poll_unless_hurried(&mut self, is_hurried: bool) -> Result<Event<R, N>, Diagnostic> {
        if !core::mem::take(&mut self.ran_dry) && is_hurried {
            self.busy = true;
        } else if let Some(event) = self.read_ahead() {
            return Ok(event);
        }
        if self.ending.is_none() && self.request == Request::None && self.planner.wants_rest_of_pass() {
            self.ran_dry = true;
            return Ok(if self.busy { Event::Reading } else { Event::Starved });
        }
        Ok(match self.planner.poll() {
            Output::Slice(slice) => {
                self.summary.time += slice.duration();
                Event::Slice(slice)
            }
            Output::Action(action) => {
                match action.value {
                    Action::ArmProbe => self.probe = Probe::Armed,
                    Action::Ask(query) => self.request = Request::Due(query),
                    _ => {}
                }
                Event::Action(action)
            }
            Output::Waiting => Event::Waiting,
            Output::Fault(Sourced { source, value }) => {
                self.control(Control::Abort);
                self.ending =
                    Some(Some(self.path.named(alarms::of_spindle(value, source, self.path.dialect()))));
                Event::Reading
            }
            _ => match (&mut self.ending, self.probe) {
                (Some(alarm), _) => return alarm.take().map_or(Ok(Event::Done), Err),
                (None, Probe::Tripped(latched)) if self.request != Request::None => {
                    self.go_on_after_trip(latched)
                }
                _ => {
                    self.ran_dry = true;
                    if self.busy { Event::Reading } else { Event::Starved }
                }
            },
        })
    }

    /// Whether the last poll has found the planner at rest, and in need of more ops.
    pub(crate) fn has_run_dry(&self) -> bool {
        self.ran_dry
    }

    fn go_on_after_trip(&mut self, latched: Pose) -> Event<R, N> {
        self.read_to = self.planner.position();
        self.path.answer(Answer::Tripped { latched, stopped: self.read_to });
        (self.request, self.probe) = (Request::None, Probe::Off);
        if self.held {
            self.planner.control(Control::Hold);
        }
        Event::Reading
    }

    /// Fills the planner, unless there is something to tell the caller first.
    fn read_ahead(&mut self) -> Option<Event<R, N>> {
        for _ in 0..MOST_OPS_A_POLL {
            let takes_ops = self.planner.has_room() || matches!(self.probe, Probe::Tripped(_));
            if self.ending.is_some() || self.request != Request::None || !takes_ops {
                return None;
            }
            let item = match self.pause.take() {
                Some(pause) => Some(Ok(PathItem::Op(pause))),
                None => match self.path.poll() {
                    Poll::Ready(item) => item,
                    Poll::Pending => break,
                },
            };
            self.busy = matches!(item, Some(Ok(PathItem::Busy)));
            match item {
                Some(Ok(PathItem::Op(op))) => self.plan(&op),
                Some(Ok(PathItem::Warning(warning))) => return Some(Event::Warning(warning)),
                Some(Ok(PathItem::Starved | PathItem::Busy)) => return None,
                Some(Err(alarm)) => self.ending = Some(Some(alarm)),
                None => self.ending = Some(None),
            }
        }
        Some(Event::Reading)
    }

    fn plan(&mut self, op: &Sourced<Op>) {
        if let Op::Action(Action::Ask(_)) = op.value {
            self.request = Request::Planned;
        }
        if let Probe::Tripped(_) = self.probe {
            // What is left of the skip move does not run.
            return;
        }
        let most = self.path.dialect().setup.limits.run_seconds;
        if self.summary.time.as_secs() as f64 >= most {
            self.ending = Some(Some(self.path.too_long(op.source)));
        } else if let Err(error) = self.planner.push(op) {
            self.ending = Some(Some(self.path.named(alarms::of_plan(error, op.source, self.path.dialect()))));
        } else if let Op::Move(motion) = &op.value {
            let pause = self.path.dialect().setup.rapid_pause;
            if pause > 0.0 && motion.rate() == Rate::Rapid {
                self.pause = Some(Sourced::new(op.source, Op::Dwell(pause)));
            }
            let Summary { cutting_distance, rapid_distance, .. } = &mut self.summary;
            *(if motion.rate() == Rate::Rapid { rapid_distance } else { cutting_distance }) +=
                motion.length(&self.read_to);
            self.read_to = *motion.to();
        }
    }

    /// Takes a command from the operator. An abort ends the program.
    pub fn control(&mut self, control: Control) {
        match control {
            Control::Abort => (self.ending, self.aborted) = (Some(None), true),
            Control::Hold | Control::Resume => self.held = control == Control::Hold,
            _ => {}
        }
        self.planner.control(control);
    }

    /// As [`Planner::set_feedback`]. Until then the spindle is assumed to turn as commanded.
    pub fn set_feedback(&mut self, feedback: Feedback) {
        self.planner.set_feedback(feedback);
    }

    /// As [`Planner::follows_spindle`].
    pub fn follows_spindle(&self) -> bool {
        self.planner.follows_spindle()
    }

    /// As [`Planner::sense_spindle`].
    pub fn sense_spindle(&mut self, reading: SpindleAngle, end: Duration) {
        self.planner.sense_spindle(reading, end);
    }

    /// Goes on after [`Event::Waiting`]. A signal that was asked for is then zero, and a skip move has missed.
    pub fn acknowledge(&mut self) {
        if let Probe::Tripped(_) = self.probe {
            return;
        }
        if let Request::Due(_) = self.request {
            (self.request, self.probe) = (Request::None, Probe::Off);
        }
        self.planner.acknowledge();
    }

    /// Goes on after an [`Action::Ask`] for a signal, with its value. At any other time it does nothing.
    pub fn answer(&mut self, value: f64) {
        if let Request::Due(Query::Signal(_)) = self.request {
            self.path.answer(Answer::Value(value));
            self.acknowledge();
        }
    }

    /// Reports that the skip signal came with the tool at the machine position `latched`. The motion brakes
    /// on its path, and the program goes on from where it stops.
    ///
    /// It counts once, between an [`Action::ArmProbe`] and the acknowledgement of the [`Action::Ask`] after
    /// it, and the result says whether it has.
    pub fn trip(&mut self, latched: Pose) -> bool {
        let armed = self.probe == Probe::Armed;
        if armed {
            self.probe = Probe::Tripped(latched);
            self.planner.control(Control::Abort);
        }
        armed
    }

    /// The name of the file that `source` is in, unless that is the main program's.
    pub fn file_name(&self, source: Source) -> Option<&str> {
        self.path.file_name(source)
    }

    /// The offsets and the retained variables. Blocks are read ahead of the motion, so ask at the end.
    pub fn saved(&self) -> Saved {
        self.path.saved()
    }

    /// Whether a hold, the end of a single block or an override of zero keeps the machine at rest.
    pub fn is_paused(&self) -> bool {
        // The planner brakes for an abort as for a hold, but nobody has to resume it.
        self.planner.is_paused() && !self.aborted && !matches!(self.probe, Probe::Tripped(_))
    }

    /// The line that the last slice or action belongs to.
    pub fn source(&self) -> Source {
        self.planner.source()
    }

    /// Where the last slice ends.
    pub fn position(&self) -> Pose {
        self.planner.position()
    }

    /// The totals so far.
    pub fn summary(&self) -> Summary {
        Summary { lead_in: self.planner.lead_in(), ..self.summary }
    }

    /// The tape, so that a caller can top up one that it feeds.
    pub fn tape_mut(&mut self) -> &mut T {
        self.path.tape_mut()
    }
}
