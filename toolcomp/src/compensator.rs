//! The stage itself: its modes, and the order in which ops leave.

use gcode_ir::{
    Action, Compensation, ContourOp, Move, Op, Plane, Pose, Rate, Shape, Source, Sourced, ToolOffset,
};
use heapless::Deque;

use crate::conic::Fragments;
use crate::curve::Curve;
use crate::cut::{Cut, Role};
use crate::held::{Goal, Idle};
use crate::input::{self, IdleBlocks, Travel};
use crate::output::{Output, is_curved};
use crate::wall::Wall;
use crate::window::{Request, Window};
use crate::{Error, ErrorKind, Options};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Mode {
    /// The tool is on its programmed position.
    Aligned,
    /// A contour is open.
    Following,
    /// A contour is open, and the block at this line has cancelled compensation.
    Cancelling(Source),
    /// The contour is over, but no move has yet taken the offset away.
    Displaced,
    /// The input has ended early, on the stage's own error if there is one.
    Stopped(Option<Error>),
}

/// How the held moves are checked when a contour ends.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Pace {
    AtOnce,
    InSteps,
    /// One has been checked, and the op that ends the contour is to be taken again.
    Paused,
}

/// Turns a programmed contour into the tool's path.
///
/// It holds back up to `WINDOW` moves, and remembers as many that have left. A move leaves once it has
/// been checked against all of those. `WINDOW` must be at least 4.
///
/// Call [`pop`](Self::pop) until it gives `None` after every other call, also after an error: the moves
/// before the fault that are known to be good still come out.
#[derive(Clone, Debug)]
pub struct Compensator<const WINDOW: usize = 32> {
    /// Nothing is on and nothing is held, so an op only has to go through `direct`.
    transparent: bool,
    /// An op that leaves unchanged, after everything else.
    direct: Option<Sourced<Op>>,
    /// The end of the last programmed move.
    position: Pose,
    mode: Mode,
    offset: Option<ToolOffset>,
    suspended: bool,
    realign: bool,
    request: Request,
    idle_blocks: IdleBlocks,
    /// Counts programmed moves.
    ordinal: u32,
    conic: Option<Fragments>,
    window: Window<WINDOW>,
    /// Ops without motion in the plane, oldest first. The first `idle_ready` follow no held move.
    idle: Deque<Sourced<Idle>, WINDOW>,
    idle_ready: usize,
    /// A move back to the programmed position, which leaves just before `direct`.
    realignment: Option<Sourced<Op>>,
    output: Output,
    pace: Pace,
    /// The op that [`Compensator::resume`] goes on with.
    unfinished: Option<Sourced<ContourOp>>,
}

impl Compensator {
    /// A stage with a window of 32 moves, for a tool that stands at `start` with compensation off.
    pub const fn new(start: Pose, options: Options) -> Self {
        Self::with_window(start, options)
    }
}

impl<const WINDOW: usize> Compensator<WINDOW> {
    /// Like [`new`](Compensator::new), with a window of another size: `Compensator::<8>::with_window(..)`.
    pub const fn with_window(start: Pose, options: Options) -> Self {
        const { assert!(WINDOW >= 4, "a move is checked against its neighbours, which must be in the window") };
        Self {
            transparent: true,
            direct: None,
            position: start,
            mode: Mode::Aligned,
            offset: None,
            suspended: false,
            realign: false,
            request: Request::NONE,
            idle_blocks: IdleBlocks::after(Source::at_line(0)),
            ordinal: 0,
            conic: None,
            window: Window::new(options),
            idle: Deque::new(),
            idle_ready: 0,
            realignment: None,
            output: Output::new(Plane::XY, start),
            pace: Pace::AtOnce,
            unfinished: None,
        }
    }

    /// Takes the next op of the program.
    ///
    /// # Errors
    ///
    /// If the contour cannot be followed. The stage then takes no more, and gives the same error again.
    /// A conic is worked through while it is popped, so a fault in it may come from the call after.
    #[inline]
    pub fn push(&mut self, op: Sourced<ContourOp>) -> Result<(), Error> {
        match op.value {
            ContourOp::Op(value) if self.transparent && self.direct.is_none() => {
                if let Op::Move(motion) = &value {
                    self.position = *motion.to();
                }
                self.direct = Some(Sourced::new(op.source, value));
                Ok(())
            }
            _ => self.guarded(op.source, |stage| stage.accept(&op)),
        }
    }

    /// As [`push`](Self::push), for a slow processor. The op that ends a contour has every held move checked,
    /// and this checks only one. Call [`resume`](Self::resume) until it gives `false`; nothing leaves before.
    ///
    /// # Errors
    ///
    /// As for `push`.
    #[inline]
    pub fn push_in_steps(&mut self, op: Sourced<ContourOp>) -> Result<(), Error> {
        self.pace = Pace::InSteps;
        let pushed = self.push(op);
        if core::mem::replace(&mut self.pace, Pace::AtOnce) == Pace::Paused {
            self.unfinished = Some(op);
            return Ok(());
        }
        pushed
    }

    /// Checks the next move that [`push_in_steps`](Self::push_in_steps) has left. `false` if there was none.
    ///
    /// # Errors
    ///
    /// As for `push`.
    #[inline]
    pub fn resume(&mut self) -> Result<bool, Error> {
        self.unfinished.take().map_or(Ok(false), |op| self.push_in_steps(op).map(|()| true))
    }

    /// The next op of the tool's path, if one may leave.
    #[inline]
    pub fn pop(&mut self) -> Option<Sourced<Op>> {
        if self.transparent { self.direct.take() } else { self.release() }
    }

    /// Ends the input. An open contour ends square to its last move, and the tool stays there.
    ///
    /// # Errors
    ///
    /// If a move that was held back cannot be cut, or an earlier call failed.
    pub fn finish(&mut self) -> Result<(), Error> {
        self.guarded(Source::default(), Self::end_program)
    }

    /// Ends the input on an alarm raised upstream. Only moves whose both ends are known, and that are clear
    /// of the contour so far, still come out. Later ops are dropped.
    ///
    /// # Errors
    ///
    /// The stage's own error, if it had already failed. That one is earlier in the program.
    pub fn abort(&mut self) -> Result<(), Error> {
        if let Mode::Stopped(error) = self.mode {
            return error.map_or(Ok(()), Err);
        }
        self.stop(None);
        Ok(())
    }

    /// The first overcut since the last call that [`Options::with_square_overcuts_as_warnings`] has let
    /// through. Ask after each `push` and after `finish`, before the move itself is popped.
    pub fn take_warning(&mut self) -> Option<Error> {
        self.window.warning.take()
    }

    /// Runs one step of input, and stops the stage if it fails.
    #[inline(never)]
    fn guarded(
        &mut self,
        source: Source,
        step: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if let Mode::Stopped(error) = self.mode {
            return error.map_or(Ok(()), Err);
        }
        self.transparent = false;
        let waiting = self.direct.is_some() || self.idle_ready > 0 || self.conic.is_some();
        let resumes = self.is_open() && !self.window.is_open();
        let drained = self.unfinished.is_none() && (resumes || !waiting && self.window.ready().is_none());
        let result = if drained { step(self) } else { Err(Error::new(ErrorKind::NotDrained, source)) };
        if let Err(error) = result
            && self.pace != Pace::Paused
        {
            self.stop(Some(error));
        }
        result
    }

    fn stop(&mut self, error: Option<Error>) {
        self.window.salvage(error.map(|error| error.location()));
        (self.conic, self.unfinished) = (None, None);
        self.transparent = false;
        self.mode = Mode::Stopped(error);
    }

    fn accept(&mut self, op: &Sourced<ContourOp>) -> Result<(), Error> {
        let source = op.source;
        if let Mode::Cancelling(block) = self.mode
            && block != source
            && !self.window.options.bare_cancel_waits
        {
            self.close(None)?;
        }
        if self.is_open() && op.value != ContourOp::Compensation(Compensation::RoundCorner) {
            self.idle_blocks.note(source, self.window.options.idle_limit)?;
        }
        match op.value {
            ContourOp::Compensation(command) => self.command(command, source),
            ContourOp::Op(Op::Move(motion)) => {
                self.travel(&motion, source)?;
                (self.position, self.realign) = (*motion.to(), false);
                Ok(())
            }
            ContourOp::Op(end @ Op::Action(Action::End)) => {
                self.end_program()?;
                self.direct = Some(Sourced::new(source, end));
                Ok(())
            }
            ContourOp::Op(other) => self.wait_in_line(Sourced::new(source, other)),
            _ => Err(Error::new(ErrorKind::OutOfRange, source)),
        }
    }

    fn command(&mut self, command: Compensation, source: Source) -> Result<(), Error> {
        match command {
            Compensation::On(offset) => {
                input::tool(&offset).map_err(|kind| Error::new(kind, source))?;
                if self.mode == Mode::Following && offset.plane != self.output.plane {
                    return Err(Error::new(ErrorKind::PlaneChange, source));
                }
                self.offset = Some(offset);
            }
            Compensation::Off => self.offset = None,
            Compensation::Suspend => self.suspended = true,
            Compensation::Resume => self.suspended = false,
            Compensation::Realign => self.realign = self.mode != Mode::Aligned,
            Compensation::RoundCorner if self.is_open() => self.request.round = Some(source),
            Compensation::SquareCorner if self.is_open() => self.request.square = true,
            _ => {}
        }
        match (self.mode, self.active()) {
            (Mode::Following, None) => self.mode = Mode::Cancelling(source),
            (Mode::Cancelling(_), Some(_)) => self.close(None)?,
            _ => {}
        }
        Ok(())
    }

    fn travel(&mut self, motion: &Move, source: Source) -> Result<(), Error> {
        let fault = |kind| Error::new(kind, source);
        let Some(offset) = self.active() else { return self.leave(motion, source, self.realign) };
        let starting = self.mode != Mode::Following;
        if starting && is_curved(motion.shape()) {
            return Err(fault(ErrorKind::StartOnArc));
        }
        let travel = input::travel(offset.plane, &self.position, motion).map_err(fault)?;
        if matches!(travel, Travel::None) {
            if starting {
                return self.leave(motion, source, false);
            }
            self.request.interrupted |= motion.rate() == Rate::Rapid && motion.to() != &self.position;
            return self.wait_in_line(Sourced::new(source, Op::Move(*motion)));
        }
        self.ordinal = self.ordinal.wrapping_add(1);
        self.request.square |= self.idle_blocks.count > self.window.options.idle_look_ahead;
        self.idle_blocks = IdleBlocks::after(source);
        match travel {
            Travel::Curve(curve) if starting => {
                let tool = if self.mode == Mode::Aligned { self.position } else { self.output.tool };
                self.output = Output::new(offset.plane, tool);
                self.mode = Mode::Following;
                self.request = Request::NONE;
                self.follow(motion, curve, Role::StartUp, source)
            }
            Travel::Curve(curve) => self.follow(motion, curve, Role::Contour, source),
            Travel::Conic(conic) => {
                let fragments = Fragments::new(conic, self.position, *motion, source);
                let left = input::tool(&offset).map_err(fault)?.offset;
                // Known now, so that no part of the block is cut first.
                let tightest = fragments.tightest_bend(left);
                if tightest < left.abs() - self.window.options.allowance() {
                    return Err(fault(ErrorKind::ArcTooSmall).with_largest_radius(tightest));
                }
                self.conic = Some(fragments);
                self.feed_conic()
            }
            Travel::None => Ok(()),
        }
    }

    /// Adds a line or an arc to the window.
    fn follow(&mut self, motion: &Move, curve: Curve, role: Role, source: Source) -> Result<(), Error> {
        let Some(offset) = self.active() else { return Ok(()) };
        let tool = input::tool(&offset).map_err(|kind| Error::new(kind, source))?;
        let (normal, ordinal) = (offset.plane.normal(), self.ordinal);
        let same_move = self.window.newest().filter(|last| last.ordinal == ordinal);
        let from = same_move.map_or(self.position[normal], |last| last.goal.to[normal]);
        let wall = Wall::new(curve, [from, motion.to()[normal]], source, ordinal);
        let cut = Cut::new(Goal::of(motion), wall, role, ordinal, tool);
        let request = core::mem::replace(&mut self.request, Request::NONE);
        if role == Role::StartUp { self.window.open(cut) } else { self.window.extend(cut, request) }
    }

    /// Adds fragments of the conic in hand until a move may leave, which takes at most a window of them.
    fn feed_conic(&mut self) -> Result<(), Error> {
        while self.window.ready().is_none()
            && let Some(conic) = &mut self.conic
        {
            let source = conic.source;
            match conic.next() {
                Some(Ok(fragment)) => {
                    self.follow(&fragment.motion, fragment.curve, Role::Fragment, source)?
                }
                Some(Err(kind)) => return Err(Error::new(kind, source)),
                None => self.conic = None,
            }
        }
        Ok(())
    }

    /// Handles a move that is not compensated. The first with travel in the plane takes the offset away.
    fn leave(&mut self, motion: &Move, source: Source, realign: bool) -> Result<(), Error> {
        let op = Sourced::new(source, Op::Move(*motion));
        if self.mode != Mode::Aligned {
            if is_curved(motion.shape()) {
                return Err(Error::new(ErrorKind::CancelOnArc, source));
            }
            let plane = self.output.plane;
            match input::travel(plane, &self.position, motion).map_err(|kind| Error::new(kind, source))? {
                Travel::Curve(cancel) => self.close(Some(&cancel))?,
                _ if realign => {
                    self.close(None)?;
                    // Going down on a slant would miss the hole's place on the way in.
                    if motion.to()[plane.normal()] < self.position[plane.normal()] {
                        let across = Move::new(self.position, Shape::Line, motion.rate());
                        self.realignment = Some(Sourced::new(source, across.into()));
                    }
                }
                _ => return self.wait_in_line(op),
            }
        }
        self.mode = Mode::Aligned;
        self.direct = Some(op);
        Ok(())
    }

    /// Queues an op without motion in the plane behind the moves before it.
    fn wait_in_line(&mut self, op: Sourced<Op>) -> Result<(), Error> {
        let overflow = Error::new(ErrorKind::TooManyIdleBlocks, op.source);
        let idle = Idle::of(&op.value).ok_or(Error::new(ErrorKind::OutOfRange, op.source))?;
        self.idle.push_back(Sourced::new(op.source, idle)).map_err(|_| overflow)?;
        match self.window.newest() {
            Some(last) => last.idle_after += 1,
            None => self.idle_ready += 1,
        }
        if self.idle.is_full() && self.is_open() { self.window.clear_through_idle() } else { Ok(()) }
    }

    /// A pause leaves as an error, and the op is then taken again. So all that comes before a call of this must
    /// bear repeating.
    fn close(&mut self, cancel: Option<&Curve>) -> Result<(), Error> {
        if self.is_open() {
            if self.window.is_open() {
                self.request.square |= self.idle_blocks.count > self.window.options.idle_look_ahead;
                self.window.close(cancel, self.request)?;
            }
            if !self.window.clear_rest(if self.pace == Pace::AtOnce { WINDOW } else { 1 })? {
                self.pace = Pace::Paused;
                return Err(Error::new(ErrorKind::NotDrained, Source::default()));
            }
            let on_path = self.window.newest().is_some_and(|last| last.tool.offset == 0.0);
            self.mode = if on_path { Mode::Aligned } else { Mode::Displaced };
        }
        Ok(())
    }

    fn end_program(&mut self) -> Result<(), Error> {
        (self.offset, self.suspended) = (None, false);
        self.close(None)
    }

    fn release(&mut self) -> Option<Sourced<Op>> {
        if self.unfinished.is_some() {
            return None;
        }
        loop {
            if self.idle_ready > 0 {
                self.idle_ready -= 1;
                let op = self.idle.pop_front()?;
                return Some(Sourced::new(op.source, self.output.in_place(op.value)));
            }
            if let Some(cut) = self.window.ready() {
                if let Some(op) = self.output.next(cut) {
                    return Some(op);
                }
                self.idle_ready = cut.idle_after;
                self.window.retire();
            } else if self.conic.is_none() {
                break;
            } else if let Err(error) = self.feed_conic() {
                self.stop(Some(error));
            }
        }
        self.transparent = self.mode == Mode::Aligned && self.active().is_none();
        self.realignment.take().or_else(|| self.direct.take())
    }

    fn active(&self) -> Option<ToolOffset> {
        self.offset.filter(|_| !self.suspended)
    }

    fn is_open(&self) -> bool {
        matches!(self.mode, Mode::Following | Mode::Cancelling(_))
    }
}
