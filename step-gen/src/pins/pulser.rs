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

use super::lane::{Edge, Lane};
use super::mailbox::{Mailbox, Report, Requests};
use super::{Board, is_before};
use crate::sensing::{Guard, QUIET_SPELLS_IN_A_SECOND};
use crate::{Cause, Halt, Switch, Switches};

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
pub struct Pulser<'a, S, D, B, const N: usize> {
    board: B,
    /// With one channel: the lane that wakes first (`N` for the beat), and when anything else does.
    first: usize,
    others: u32,
    lateness: u32,
    lanes: [Lane<'a, S, D>; N],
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
    report: Report<N>,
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
            report: Report {
                served: Requests::default(),
                played: 0,
                closed: Switches::NONE,
                inputs: 0,
                halt: None,
                steps: [0; N],
                latched: None,
                spindle: None,
            },
        };
        let mut is_sound = true;
        for lane in &mut pulser.lanes {
            is_sound &= lane.fall(now);
        }
        if !is_sound {
            pulser.halt(Cause::Device, now);
        }
        pulser.on_beat(now);
        pulser
    }

    /// Call it from the timer's interrupt, with the channel that fired: 0 if there is only one. It makes
    /// one edge. It is fastest with a constant `channel`, since it is inlined.
    #[inline(always)]
    pub fn on_timer(&mut self, channel: usize) {
        let (now, index) = (self.board.now(), if Self::HAS_CHANNELS { channel } else { self.first });
        let Some(lane) = self.lanes.get_mut(index) else { return self.on_beat(now) };
        // A call that is early looks very late here.
        if now.wrapping_sub(lane.wake) >= lane.window {
            return self.careful_edge(index, now);
        }
        if !lane.quick_edge(now) {
            return self.fail(Cause::Device, index, now);
        }
        if Self::HAS_CHANNELS {
            self.board.wake_at(channel, lane.wake);
        } else if is_before(lane.wake, self.others) {
            self.board.wake_at(0, lane.wake);
        } else {
            self.choose();
        }
    }

    /// Call it from the interrupt of a switch or the probe, at the timer's priority, to latch or halt at
    /// once. Otherwise switches are read every half millisecond.
    pub fn on_switch(&mut self) {
        let now = self.board.now();
        self.on_beat(now);
    }

    /// The board, to acknowledge its interrupts.
    pub fn board_mut(&mut self) -> &mut B {
        &mut self.board
    }

    /// Sets every channel, or the only one for whatever wakes first.
    #[inline(never)]
    fn choose(&mut self) {
        if Self::HAS_CHANNELS {
            for (channel, lane) in self.lanes.iter().enumerate() {
                self.board.wake_at(channel, lane.wake);
            }
            return self.board.wake_at(N, self.next_beat);
        }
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
        let Some(lane) = self.lanes.get_mut(index).filter(|lane| !is_before(now, lane.wake)) else {
            return self.choose();
        };
        let is_sound = match lane.edge {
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
        if lane.edge == Edge::Idle && self.report.halt.is_none() {
            lane.load(now, self.horizon, self.offset);
            // A short run could be over before the next beat looks at where it is heading.
            if lane.left != 0 && self.report.closed.contains(Switch::Limit(lane.axis, lane.direction)) {
                return self.on_beat(now);
            }
        }
        self.choose();
    }

    #[cold]
    #[inline(never)]
    fn fail(&mut self, cause: Cause, index: usize, now: u32) {
        self.halt(cause, now);
        if let Some(lane) = self.lanes.get_mut(index) {
            lane.idle(now);
        }
        self.on_beat(now);
    }

    #[cold]
    #[inline(never)]
    fn on_beat(&mut self, now: u32) {
        self.next_beat = now.wrapping_add(self.beat);
        self.serve(self.mailbox.requests(), now);
        if self.report.halt.is_none() {
            self.keep_time(now);
        }
        let mut ahead = Switches::NONE;
        for (lane, steps) in self.lanes.iter_mut().zip(&mut self.report.steps) {
            // Keeps it comparable, however long the axis stands.
            if now.wrapping_sub(lane.fell) > self.quiet {
                lane.fell = now.wrapping_sub(self.quiet);
            }
            match (lane.edge, self.report.halt) {
                (Edge::Idle, None) => lane.load(now, self.horizon, self.offset),
                (Edge::Idle, Some(_)) => lane.idle(now),
                _ => {}
            }
            ahead = ahead.with(Switch::Limit(lane.axis, lane.direction), lane.left != 0);
            *steps = lane.count();
        }
        let closed = self.board.switches();
        if self.report.latched.is_none() && self.guard.latches(closed) {
            self.report.latched = Some(self.report.steps);
        }
        if let Some(cause) = self.guard.check(closed, ahead) {
            self.halt(cause, now);
        }
        (self.report.closed, self.report.inputs) = (closed, self.board.inputs());
        self.report.spindle = self.board.spindle();
        self.mailbox.set_report(&self.report);
        self.choose();
    }

    fn serve(&mut self, requests: Requests, now: u32) {
        let served = core::mem::replace(&mut self.report.served, requests);
        if requests.watches != served.watches {
            (self.guard.watched, self.report.latched) = (requests.watched, None);
        }
        if requests.resumes != served.resumes {
            // The main side may have queued more before it learned of the halt.
            self.lanes.iter_mut().for_each(|lane| lane.abandon(now));
            self.report.halt = None;
        }
        if requests.halt {
            self.halt(Cause::Requested, now);
        }
    }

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
        if is_before(self.report.played, time) {
            // The horizon counts as played only once the last pulse is out.
            let latest = self.horizon.wrapping_sub(1);
            self.report.played = if is_before(time, latest) { time } else { latest };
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
            (self.clock, self.report.played) = (Clock::Waiting, self.horizon);
        } else {
            self.clock = Clock::Closing;
        }
    }

    fn halt(&mut self, cause: Cause, now: u32) {
        let mut moving = self.report.halt.map_or(AxisSet::EMPTY, |halt| halt.moving);
        for lane in &mut self.lanes {
            let has_pulsed = lane.edge == Edge::Fall || now.wrapping_sub(lane.fell) < self.quiet;
            if has_pulsed && self.clock != Clock::Waiting {
                moving = moving.with(lane.axis);
            }
            lane.abandon(now);
        }
        (self.clock, self.horizon) = (Clock::Waiting, self.report.played);
        self.report.halt = Some(Halt::new(cause.after(self.report.halt.map(|halt| halt.cause)), moving));
    }
}
