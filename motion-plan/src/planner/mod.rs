//! The planner's public face: ops in, slices and actions out.

mod locked;

use gcode_ir::{Action, Axis, Feed, Move, Op, Pose, Real, Slice, Source, Sourced};

use crate::lock::Lock;
use crate::machine::{Exact, Machine};
use crate::memory::{Inline, Memory};
use crate::operator::{Control, Operator};
use crate::order::Order;
use crate::output::Smoother;
use crate::path::{Event, Pace, Path, Tip, slots_of};
use crate::runs::Runs;
use crate::{Feedback, Limits, LimitsError, PlanError, SpindleFault};

const LEAST_MOVES: usize = 16;
/// How far a jog goes on an axis whose travel has no end, in mm.
const LONGEST_JOG: f64 = 1e5;

/// What a planner has for its caller.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub enum Output<R, const N: usize> {
    /// The next slice of the trajectory. During a dwell or a hold it stands still. So it does, for a
    /// nanosecond each, in the polls that it takes to fit the start of a long run.
    Slice(Slice<R, N>),
    /// An action that is due at the end of the last slice.
    Action(Sourced<Action>),
    /// At rest after an action that [needs an answer](Action::needs_answer), until
    /// [`Planner::acknowledge`].
    Waiting,
    /// At rest after a thread or a tap was given up, and the spindle was told to stop. Nothing more moves
    /// until [`Control::Abort`] has dropped what is left.
    Fault(Sourced<SpindleFault>),
    /// At rest, with nothing left to do.
    Idle,
}

/// A streaming, jerk-limited planner for up to `N` axes, which computes in `R` and looks ahead in `M`.
///
/// Push ops while [`Planner::has_room`], then [`Planner::poll`]. A poll while there is room tells the
/// planner that no more is coming for now, so it plans to rest at the end of what it has once it needs
/// to. A caller that always fills it first gets the same trajectory on every run.
pub struct Planner<R: Real, const N: usize, M: Memory = Inline<128>> {
    machine: Machine<R, N>,
    path: Path<R, N, M>,
    runs: Runs<R, N, M>,
    smoother: Smoother<N>,
    operator: Operator,
    source: Source,
    waiting: bool,
    /// The spindle speed last given out for a constant surface speed, in rev/min.
    spindle_speed: R,
    feedback: Feedback,
    /// The thread or tap that has the axes.
    lock: Option<Lock<N>>,
    fault: Option<Sourced<SpindleFault>>,
    /// The longest lead-in so far, in mm.
    lead_in: f64,
}

impl<R: Real, const N: usize, M: Memory> core::fmt::Debug for Planner<R, N, M> {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        formatter
            .debug_struct("Planner")
            .field("position", &self.position())
            .field("source", &self.source)
            .finish_non_exhaustive()
    }
}

impl<R: Real, const N: usize, M: Memory> Planner<R, N, M> {
    /// A planner at rest at `start`.
    ///
    /// # Errors
    /// If a limit or `start` is not usable, the machine has more than `N` axes, or `memory` is too small.
    pub fn new(limits: &Limits, start: Pose, memory: M) -> Result<Self, LimitsError> {
        let (exact, tip) = (Exact::new(limits, N)?, Tip::new(start)?);
        if memory.moves() < LEAST_MOVES {
            return Err(LimitsError::Memory(LEAST_MOVES));
        }
        Ok(Self::resting(exact, tip, &memory))
    }

    /// This and the constructors that it calls are not inlined, so each part is built in its place and
    /// never copied across the stack.
    #[inline(never)]
    fn resting(exact: Exact, tip: Tip, memory: &M) -> Self {
        let machine = exact.narrowed();
        Self {
            path: Path::new(memory, tip, exact, &machine),
            runs: Runs::new(memory, &machine),
            smoother: Smoother::at_rest(slots_of(&tip.pose, &machine), 0.0),
            operator: Operator::default(),
            source: Source::default(),
            waiting: false,
            spindle_speed: R::zero(),
            feedback: Feedback::default(),
            lock: None,
            fault: None,
            lead_in: 0.0,
            machine,
        }
    }

    /// Whether [`Planner::push`] can take another op.
    pub fn has_room(&self) -> bool {
        self.path.has_room() && !self.operator.aborting
    }

    /// Adds an op to the end of the path.
    ///
    /// # Errors
    /// If there is no room, or the op cannot be run. The planner is then as it was.
    pub fn push(&mut self, op: &Sourced<Op>) -> Result<(), PlanError> {
        if self.operator.aborting {
            return Err(PlanError::Full);
        }
        self.path.push(op, &self.machine)
    }

    /// The next thing that happens.
    pub fn poll(&mut self) -> Output<R, N> {
        if self.lock.is_some()
            && let Some(output) = self.poll_lock()
        {
            return output;
        }
        self.operator.observe(self.runs.raw_place(), &self.path);
        if self.operator.aborting
            && (self.waiting || self.fault.is_some() || self.operator.holds() && self.is_at_rest())
        {
            self.discard();
        }
        if self.waiting {
            return Output::Waiting;
        }
        if let Some(fault) = self.fault {
            return Output::Fault(fault);
        }
        self.path.refill(&self.machine);
        let at_rest = self.is_at_rest();
        if let Some(output) = self.due_signal(at_rest) {
            return output;
        }
        if let Some(output) = self.begin_run(at_rest) {
            return output;
        }
        if at_rest && self.path.is_used_up() {
            self.operator.stop_deferring();
            // A place grows coarser as it grows, and a planner may serve for months.
            self.path.rewind();
            self.rest_at(self.smoother.position());
            return Output::Idle;
        }
        if let Some(piece) =
            self.path.piece_before(self.smoother.next_place()).filter(|_| !self.smoother.is_at_rest())
        {
            self.source = piece.source;
            if core::mem::replace(&mut self.spindle_speed, piece.spindle_speed) != piece.spindle_speed
                && !piece.spindle_speed.is_zero()
            {
                return Output::Action(Sourced::new(
                    piece.source,
                    Action::SpindleSpeed(piece.spindle_speed.wide()),
                ));
            }
        }
        let stop = if self.runs.has_head() {
            self.operator.stop(self.runs.raw_place(), at_rest, &self.path)
        } else {
            f64::INFINITY
        };
        let reached = self.runs.tick(self.operator.holds(), stop, &mut self.path, &self.machine);
        let (point, place) = reached.unwrap_or(self.smoother.newest());
        // Fitting the first look-ahead over several polls must add nothing to the cycle time.
        let nanos = if at_rest && self.runs.is_priming() { 1 } else { self.machine.tick_nanos };
        let slice = self.smoother.push(point, place, nanos, self.source);
        self.path.release(self.smoother.place());
        Output::Slice(slice)
    }

    fn is_at_rest(&self) -> bool {
        self.smoother.is_at_rest() && self.runs.is_at_rest() && self.lock.is_none()
    }

    fn due_signal(&mut self, at_rest: bool) -> Option<Output<R, N>> {
        let place = self.smoother.place();
        loop {
            let signal = self
                .path
                .signals
                .front_mut()
                .filter(|signal| signal.at <= place && (at_rest || !signal.needs_rest()))?;
            // What the motion has already passed happens, held or not.
            if signal.at == place && !self.operator.admits(signal.source, at_rest) {
                return None;
            }
            self.source = signal.source;
            match &mut signal.event {
                Event::Dwell(0) => {}
                Event::Dwell(left) => {
                    let nanos = (*left).min(self.machine.tick_nanos.into());
                    *left -= nanos;
                    return Some(Output::Slice(self.smoother.push(
                        self.smoother.newest().0,
                        place,
                        nanos as u32,
                        self.source,
                    )));
                }
                &mut Event::Action(action) => {
                    self.path.signals.pop_front();
                    self.waiting = action.needs_answer();
                    return Some(Output::Action(Sourced::new(self.source, action)));
                }
            }
            self.path.signals.pop_front();
        }
    }

    fn begin_run(&mut self, at_rest: bool) -> Option<Output<R, N>> {
        let id = self.runs.next_piece()?;
        let piece = self.path.pieces.get(id)?;
        // Only a run that follows a corner starts before the output is at rest.
        let follows_corner = !self.runs.is_at_rest() && !self.operator.single_block;
        let signal_first = self.path.signals.front().is_some_and(|signal| signal.at <= piece.start);
        if !follows_corner && (!at_rest || signal_first) {
            return None;
        }
        let is_tap = matches!(piece.pace, Pace::Tap { .. });
        self.operator.tapping = self.operator.tapping.filter(|_| is_tap);
        if self.operator.admits(piece.source, at_rest) {
            self.operator.tapping = is_tap.then_some(piece.source);
            if let Some(output) = self.begin_lock(id) {
                return Some(output);
            }
            self.runs.begin(id, &self.path, &self.machine);
        }
        None
    }

    #[inline(never)]
    fn discard(&mut self) {
        let point = self.smoother.position();
        self.path.restart(point, &self.machine);
        self.rest_at(point);
        (self.operator.aborting, self.operator.held, self.waiting) = (false, false, false);
        self.operator.stop_deferring();
        if self.fault.take().is_some() {
            self.path.tip.way = 0.0;
        }
    }

    /// Starts the motion afresh from `point`, for a path that is empty and at length zero.
    #[inline(never)]
    fn rest_at(&mut self, point: [f64; N]) {
        self.runs.restart(&self.path, &self.machine);
        self.smoother = Smoother::at_rest(point, 0.0);
    }

    /// Goes on after [`Output::Waiting`].
    pub fn acknowledge(&mut self) {
        self.waiting = false;
    }

    /// Takes a command from the operator. It acts from the next slice on.
    pub fn control(&mut self, control: Control) {
        let mut overrides = self.runs.overrides;
        match control {
            Control::Hold => self.operator.held = true,
            Control::Resume => self.operator.held = false,
            Control::Abort => self.operator.aborting = true,
            Control::SingleBlock(on) => self.operator.set_single_block(on),
            Control::FeedOverride(factor) => overrides.feed = R::of(within(factor, 2.0)),
            Control::RapidOverride(factor) => overrides.rapid = R::of(within(factor, 1.0)),
            Control::DryRun(speed) => overrides.dry_run = speed.map(|speed| R::of(within(speed, 1e9))),
        }
        self.runs.set_overrides(overrides);
    }

    /// Moves `axis` at `velocity` mm/s (signed) until [`Control::Abort`], or until the end of its travel.
    ///
    /// # Errors
    /// [`PlanError::Full`] unless the planner is idle. Also if there is no such axis, or no speed.
    pub fn jog(&mut self, axis: Axis, velocity: f64) -> Result<(), PlanError> {
        if self.waiting || !self.has_room() || !self.is_at_rest() || !self.path.is_used_up() {
            return Err(PlanError::Full);
        }
        let [low, high] = self.machine.travel[self.machine.slot(axis).ok_or(PlanError::NoAxis(axis))?];
        let from = self.path.tip.pose;
        let to = if velocity > 0.0 {
            high.lesser(from[axis] + LONGEST_JOG).greater(from[axis])
        } else {
            low.greater(from[axis] - LONGEST_JOG).lesser(from[axis])
        };
        let motion = Move::line(from.with(axis, to), Feed::PerMinute(velocity.abs() * 60.0));
        self.path.push_jog(motion, &self.machine)
    }

    /// Whether the machine is at rest with work left that the operator's settings keep it from: a hold,
    /// the end of a single block, or an override of zero.
    pub fn is_paused(&self) -> bool {
        let stalled = self.runs.is_stalled();
        self.is_at_rest() && !self.path.is_used_up() && (self.operator.holds() || stalled)
    }

    /// The line that the last output belongs to.
    pub fn source(&self) -> Source {
        self.source
    }

    /// Where the last slice ends.
    pub fn position(&self) -> Pose {
        let mut pose = self.path.tip.pose;
        for (axis, position) in self.machine.axes.into_iter().flatten().zip(self.smoother.position()) {
            pose[axis] = position;
        }
        pose
    }
}

/// `value` between 0 and `highest`. NaN and next to nothing count as 0, which stops the machine.
fn within(value: f64, highest: f64) -> f64 {
    if value >= 1e-4 { value.lesser(highest) } else { 0.0 }
}
