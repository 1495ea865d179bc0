//! The interrupt side. An edge only adds and compares; all else waits for the beat, every half millisecond.
//!
//! The schedule's clock is the timer less an offset. It is in one of three states:
//!
//! - Running: a new horizon is admitted. If there is none a `lead` before the old one, that is an underrun,
//!   unless the axes rest there.
//! - Closing: it runs on to that rest, and admits nothing, since a reversal could no longer be set up.
//! - Waiting: it stands at the rest. A new horizon gets a new offset.

use embedded_hal::digital::OutputPin;
use gcode_ir::AxisSet;

use super::lane::{Edge, Lane, Quick};
use super::mailbox::{Beat, Mailbox, Requests, Status};
use super::{Board, is_before};
use crate::sensing::{Guard, QUIET_SPELLS_IN_A_SECOND};
use crate::{Cause, Halt, Switches};

const BEATS_IN_A_SECOND: u32 = 2000;
/// How long the clock waits before it leaves a rest, so that the main side gets ahead.
const BEATS_BEFORE_A_START: u32 = 4;

#[derive(Clone, Copy, PartialEq)]
enum Clock {
    Running,
    Closing,
    Waiting,
}

/// The interrupt side of a [`PinLink`](crate::PinLink). Its methods must not interrupt one another, and
/// nothing should interrupt them: a pulse's width is timed from the start of the call.
// In this order, an edge reaches its fields with short offsets.
#[repr(C)]
pub struct Pulser<'a, S, D, B, const N: usize> {
    lanes: [Lane<'a, S, D>; N],
    board: B,
    /// With one channel: the lane that wakes first (`N` for the beat), and when anything else does.
    first: usize,
    others: u32,
    lateness: u32,
    mailbox: &'a Mailbox<N>,
    next_beat: u32,
    /// In ticks: between beats; that the clock must be ahead by; without a pulse, for an axis to be still.
    beat: u32,
    lead: u32,
    quiet: u32,
    clock: Clock,
    offset: u32,
    /// On the schedule's clock.
    horizon: u32,
    rests_at_horizon: bool,
    guard: Guard,
    status: Status<N>,
    /// Whether `status` has changed since the main side was told.
    has_news: bool,
    /// How far the schedule has been played, and the switches that were closed, at the last beat.
    played: u32,
    closed: Switches,
}

impl<S, D, B, const N: usize> core::fmt::Debug for Pulser<'_, S, D, B, N> {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        formatter.debug_struct("Pulser").field("halt", &self.status.halt).finish_non_exhaustive()
    }
}

impl<'a, S: OutputPin, D: OutputPin, B: Board, const N: usize> Pulser<'a, S, D, B, N> {
    const HAS_CHANNELS: bool = B::CHANNELS > N;

    pub(super) fn new(
        lanes: [Lane<'a, S, D>; N],
        mailbox: &'a Mailbox<N>,
        mut board: B,
        lateness: u32,
    ) -> Self {
        let (now, clock_rate) = (board.now(), board.clock_rate());
        let mut pulser = Self {
            board,
            first: N,
            others: now,
            lateness,
            lead: lanes.iter().map(|lane| lane.edges.setup).max().unwrap_or(0) + lateness,
            lanes,
            mailbox,
            next_beat: now,
            beat: clock_rate / BEATS_IN_A_SECOND,
            quiet: clock_rate / QUIET_SPELLS_IN_A_SECOND,
            clock: Clock::Waiting,
            offset: 0,
            horizon: 0,
            rests_at_horizon: true,
            guard: Guard::new(),
            status: Status { served: Requests::NONE, halt: None, latched: None },
            has_news: true,
            played: 0,
            closed: Switches::NONE,
        };
        let mut is_sound = true;
        for lane in &mut pulser.lanes {
            is_sound &= lane.reset(now);
        }
        if !is_sound {
            pulser.halt(Cause::Device, now);
        }
        pulser.on_beat(now);
        pulser
    }

    /// Call it from the timer's interrupt, with the channel that fired: 0 if there is only one. It makes
    /// one edge, and always sets that channel again. It is fastest with a constant `channel`, since it is inlined.
    #[inline(always)]
    pub fn on_timer(&mut self, channel: usize) {
        let (now, index) = (self.board.now(), if Self::HAS_CHANNELS { channel } else { self.first });
        let Some(lane) = self.lanes.get_mut(index) else { return self.on_beat(now) };
        match lane.quick_edge(now) {
            Quick::Made(ticks) if Self::HAS_CHANNELS => self.board.wake_after(channel, now, ticks),
            Quick::Made(ticks) if is_before(lane.wake, self.others) => self.board.wake_after(0, now, ticks),
            Quick::Made(_) => self.choose(),
            Quick::Declined => self.careful_edge(index, now),
            Quick::Failed => self.fail(Cause::Device, index, now),
        }
    }

    /// Call it from the interrupt of a switch or the probe, at the timer's priority, to latch or halt at
    /// once. Otherwise switches are read every half millisecond.
    pub fn on_switch(&mut self) {
        let now = self.board.now();
        self.on_beat(now);
    }

    /// The board, to acknowledge its interrupts.
    #[inline(always)]
    pub fn board_mut(&mut self) -> &mut B {
        &mut self.board
    }

    /// Sets the only channel, for whatever wakes first.
    #[inline(never)]
    fn choose(&mut self) {
        let (mut first, mut wake, mut others) = (N, self.next_beat, self.next_beat.wrapping_add(1));
        for (index, lane) in self.lanes.iter().enumerate() {
            if is_before(lane.wake, wake) {
                (first, others, wake) = (index, wake, lane.wake);
            } else if is_before(lane.wake, others) {
                others = lane.wake;
            }
        }
        (self.first, self.others) = (first, others);
        self.board.wake_at(0, wake);
    }

    /// Any edge, checked against each of its rules.
    #[cold]
    #[inline(never)]
    fn careful_edge(&mut self, index: usize, now: u32) {
        let Some(lane) = self.lanes.get_mut(index) else { return };
        let is_sound = match lane.edge {
            _ if is_before(now, lane.wake) => true,
            Edge::Rise if now.wrapping_sub(lane.due) > self.lateness => {
                return self.fail(Cause::Late, index, now);
            }
            Edge::Rise => lane.rise(now),
            Edge::Fall => lane.fall(now),
            Edge::Turn => lane.turn(now),
            Edge::Idle => true,
        };
        if !is_sound {
            return self.fail(Cause::Device, index, now);
        }
        let is_loaded = lane.edge == Edge::Idle && self.status.halt.is_none();
        if is_loaded {
            lane.load(now, self.horizon, self.offset);
        }
        if Self::HAS_CHANNELS {
            self.board.wake_at(index, lane.wake);
        }
        // A short run could be over before the next beat looks at where it is heading.
        if is_loaded
            && self.closed != Switches::NONE
            && lane.ahead().is_some_and(|end| self.closed.contains(end))
        {
            self.on_beat(now);
        } else if !Self::HAS_CHANNELS {
            self.choose();
        }
    }

    #[cold]
    #[inline(never)]
    fn fail(&mut self, cause: Cause, index: usize, now: u32) {
        self.halt(cause, now);
        self.on_beat(now);
        if let Some(lane) = self.lanes.get(index).filter(|_| Self::HAS_CHANNELS) {
            self.board.wake_at(index, lane.wake);
        }
    }

    #[inline(never)]
    fn on_beat(&mut self, now: u32) {
        self.next_beat = now.wrapping_add(self.beat);
        let requests = self.mailbox.requests();
        if requests != self.status.served {
            self.serve(requests, now);
        }
        if self.status.halt.is_none() {
            self.keep_time(now);
        }
        let mut steps = [0; N];
        for (index, (lane, steps)) in self.lanes.iter_mut().zip(&mut steps).enumerate() {
            *steps = lane.count();
            // Keeps it comparable, however long the axis stands.
            if now.wrapping_sub(lane.fell) > self.quiet {
                lane.fell = now.wrapping_sub(self.quiet);
            }
            if matches!(lane.edge, Edge::Idle) {
                lane.idle(now);
                if self.status.halt.is_none() {
                    lane.load(now, self.horizon, self.offset);
                }
                if Self::HAS_CHANNELS {
                    self.board.wake_at(index, lane.wake);
                }
            }
        }
        let closed = self.board.switches();
        if closed != Switches::NONE || self.guard.has_seen_closed() {
            self.obey(closed, now);
        }
        let (inputs, spindle) = (self.board.inputs(), self.board.spindle());
        let news = core::mem::take(&mut self.has_news).then_some(&self.status);
        self.mailbox.set_report(&Beat { played: self.played, closed, inputs, steps, spindle }, news);
        if Self::HAS_CHANNELS { self.board.wake_at(N, self.next_beat) } else { self.choose() }
    }

    /// Latches or halts, as the switches that are `closed` demand.
    #[cold]
    #[inline(never)]
    fn obey(&mut self, closed: Switches, now: u32) {
        self.closed = closed;
        if self.status.latched.is_none() && self.guard.latches(closed) {
            (self.status.latched, self.has_news) = (Some(self.lanes.each_ref().map(Lane::count)), true);
        }
        let ahead =
            self.lanes.iter().filter_map(Lane::ahead).fold(Switches::NONE, |all, end| all.with(end, true));
        if let Some(cause) = self.guard.check(closed, ahead) {
            self.halt(cause, now);
        }
    }

    #[cold]
    #[inline(never)]
    fn serve(&mut self, requests: Requests, now: u32) {
        let served = core::mem::replace(&mut self.status.served, requests);
        self.has_news = true;
        if requests.watches() != served.watches() {
            (self.guard.watched, self.status.latched) = (requests.watched(), None);
        }
        if requests.resumes() != served.resumes() {
            // The main side may have queued more before it learned of the halt.
            self.lanes.iter_mut().for_each(|lane| lane.abandon(now));
            self.status.halt = None;
        }
        if requests.halts() {
            self.halt(Cause::Requested, now);
        }
    }

    #[inline(always)]
    fn keep_time(&mut self, now: u32) {
        if self.clock != Clock::Closing {
            let (horizon, rests) = self.mailbox.horizon(self.horizon);
            if self.clock == Clock::Waiting {
                if horizon == self.horizon {
                    return;
                }
                let start = now.wrapping_add(self.lead + BEATS_BEFORE_A_START * self.beat);
                (self.clock, self.offset) = (Clock::Running, start.wrapping_sub(self.horizon));
            }
            (self.horizon, self.rests_at_horizon) = (horizon, rests);
        }
        let (time, end) = (now.wrapping_sub(self.offset), self.horizon.wrapping_add(self.offset));
        if is_before(self.played, time) {
            // The horizon counts as played only once the last pulse is out.
            let latest = self.horizon.wrapping_sub(1);
            self.played = if is_before(time, latest) { time } else { latest };
        }
        let deadline = end.wrapping_sub(self.lead);
        if is_before(now, deadline) {
            self.next_beat = if is_before(deadline, self.next_beat) { deadline } else { self.next_beat };
        } else if !self.rests_at_horizon {
            self.halt(Cause::Underrun, now);
        } else if self.clock == Clock::Closing
            && !is_before(now, end)
            && self.lanes.iter().all(|lane| lane.edge == Edge::Idle)
        {
            (self.clock, self.played) = (Clock::Waiting, self.horizon);
        } else {
            self.clock = Clock::Closing;
        }
    }

    #[cold]
    #[inline(never)]
    fn halt(&mut self, cause: Cause, now: u32) {
        let mut moving = self.status.halt.map_or(AxisSet::EMPTY, |halt| halt.moving);
        for lane in &mut self.lanes {
            let has_pulsed = lane.edge == Edge::Fall || now.wrapping_sub(lane.fell) < self.quiet;
            if has_pulsed && self.clock != Clock::Waiting {
                moving = moving.with(lane.axis);
            }
            lane.abandon(now);
        }
        (self.clock, self.horizon) = (Clock::Waiting, self.played);
        self.has_news = true;
        self.status.halt = Some(Halt::new(cause.after(self.status.halt.map(|halt| halt.cause)), moving));
    }
}
