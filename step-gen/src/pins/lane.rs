//! One axis on the interrupt side.

use embedded_hal::digital::OutputPin;
use gcode_ir::Axis;
use heapless::spsc::Consumer;

use super::is_before;
use crate::timing::Edges;
use crate::{Direction, Drive, Switch};

/// How far off an idle lane's wake is put, in ticks. Each beat renews it.
const NEVER: u32 = 1 << 30;

/// A run, with the low bits of its times.
#[derive(Clone, Copy)]
pub(super) struct Burst {
    /// It may be loaded once the horizon has come this far. That is a tick past `start` for a run that
    /// starts at a rest but follows it.
    pub(super) admission: u32,
    pub(super) start: u32,
    pub(super) interval: u32,
    pub(super) add: i32,
    pub(super) count: u32,
    /// A rise and its fall may each be late by less than this many ticks, and still leave the low time.
    pub(super) leeway: u32,
    pub(super) direction: Direction,
}

/// What a lane does when it next wakes.
#[derive(Clone, Copy, PartialEq)]
#[repr(u32)]
pub(super) enum Edge {
    Rise,
    Fall,
    Turn,
    Idle,
}

/// Times are the timer's. The fields of a quick edge come first, in the pairs that it loads and stores.
#[repr(C)]
pub(super) struct Lane<'a, S, D> {
    /// An edge less than this long after `wake` needs no other check. It is the run's `leeway` for a rise
    /// that is not held back, and for the fall after such a rise. Otherwise zero.
    window: u32,
    pub(super) wake: u32,
    pub(super) edge: Edge,
    /// When the next pulse should rise, or the one that is high should have.
    pub(super) due: u32,
    interval: u32,
    add: i32,
    /// The run's pulses that have yet to fall.
    left: u32,
    /// When the last pulse fell.
    pub(super) fell: u32,
    step: S,
    pub(super) edges: Edges,
    leeway: u32,
    /// The count at the run's end, and what each pulse adds to it: 1 or -1, wrapping.
    end_count: u32,
    sign: u32,
    queue: Consumer<'a, Burst>,
    dir: D,
    pub(super) axis: Axis,
    inverted: bool,
    direction: Direction,
    /// The way that the direction line points, once it has been set.
    line: Option<Direction>,
}

/// What came of trying an edge the quick way.
pub(super) enum Quick {
    /// It is made, and the next is this many ticks later: at least one.
    Made(u32),
    /// It needs the full checks.
    Declined,
    /// The pin has failed.
    Failed,
}

impl<'a, S: OutputPin, D: OutputPin> Lane<'a, S, D> {
    pub(super) fn new(
        drive: &Drive,
        clock_rate: u32,
        (step, dir): (S, D),
        queue: Consumer<'a, Burst>,
    ) -> Self {
        Self {
            axis: drive.axis,
            inverted: drive.inverted,
            step,
            dir,
            edges: drive.edges(clock_rate),
            queue,
            edge: Edge::Idle,
            wake: 0,
            window: 0,
            leeway: 0,
            due: 0,
            fell: 0,
            interval: 0,
            add: 0,
            left: 0,
            end_count: 0,
            sign: 1,
            direction: Direction::Forward,
            line: None,
        }
    }

    /// The run's pulses that have yet to rise.
    #[inline(always)]
    fn to_come(&self) -> u32 {
        self.left.wrapping_sub((self.edge == Edge::Fall).into())
    }

    /// The low bits of the pulses made so far.
    #[inline(always)]
    pub(super) fn count(&self) -> u32 {
        self.end_count.wrapping_sub(self.sign.wrapping_mul(self.to_come()))
    }

    /// The limit switch toward which it has pulses to make.
    pub(super) fn ahead(&self) -> Option<Switch> {
        (self.to_come() != 0).then_some(Switch::Limit(self.axis, self.direction))
    }

    #[inline(always)]
    pub(super) fn idle(&mut self, now: u32) {
        (self.edge, self.wake, self.window) = (Edge::Idle, now.wrapping_add(NEVER), 0);
    }

    /// Starts the next run if the `horizon` admits it, or idles. `offset` turns its times into the timer's.
    pub(super) fn load(&mut self, now: u32, horizon: u32, offset: u32) {
        let Some(&burst) = self.queue.peek().filter(|burst| !is_before(horizon, burst.admission)) else {
            return self.idle(now);
        };
        self.queue.dequeue();
        (self.due, self.interval, self.add) = (burst.start.wrapping_add(offset), burst.interval, burst.add);
        (self.left, self.direction, self.leeway, self.window) =
            (burst.count, burst.direction, burst.leeway, 0);
        self.sign = i32::from(burst.direction.sign()).cast_unsigned();
        self.end_count = self.end_count.wrapping_add(self.sign.wrapping_mul(burst.count));
        if self.line == Some(burst.direction) {
            self.rise_after(now);
        } else {
            (self.edge, self.wake) = (Edge::Turn, later(now, self.fell.wrapping_add(self.edges.hold)));
        }
    }

    /// Makes a rise, or a fall that is not the run's last, if it is inside its `window`.
    #[inline(always)]
    pub(super) fn quick_edge(&mut self, now: u32) -> Quick {
        // A call that is early looks very late here.
        if now.wrapping_sub(self.wake) >= self.window {
            return Quick::Declined;
        }
        if matches!(self.edge, Edge::Rise) {
            let high = self.edges.high;
            return if self.raise(now) { Quick::Made(high) } else { Quick::Failed };
        }
        // All is loaded before the pin is written, which the compiler must assume to change anything.
        let (left, due, interval) = self.after_pulse();
        if left == 0 {
            return Quick::Declined;
        }
        let is_sound = self.step.set_low().is_ok();
        (self.left, self.fell, self.due, self.interval) = (left, now, due, interval);
        (self.edge, self.wake) = (Edge::Rise, due);
        if is_sound { Quick::Made(due.wrapping_sub(now)) } else { Quick::Failed }
    }

    #[inline(always)]
    fn raise(&mut self, now: u32) -> bool {
        let wake = now.wrapping_add(self.edges.high);
        if self.step.set_high().is_err() {
            return false;
        }
        (self.edge, self.wake) = (Edge::Fall, wake);
        true
    }

    /// `left`, `due` and `interval`, once the pulse that is high has fallen.
    #[inline(always)]
    fn after_pulse(&self) -> (u32, u32, u32) {
        (
            self.left.wrapping_sub(1),
            self.due.wrapping_add(self.interval),
            self.interval.wrapping_add_signed(self.add),
        )
    }

    /// Lowers the step line at the start. Like every edge, it gives `false` if the pin fails.
    pub(super) fn reset(&mut self, now: u32) -> bool {
        self.fell = now;
        self.idle(now);
        self.step.set_low().is_ok()
    }

    pub(super) fn rise(&mut self, now: u32) -> bool {
        self.window = if now.wrapping_sub(self.due) < self.leeway { self.leeway } else { 0 };
        self.raise(now)
    }

    pub(super) fn fall(&mut self, now: u32) -> bool {
        let is_sound = self.step.set_low().is_ok();
        ((self.left, self.due, self.interval), self.fell) = (self.after_pulse(), now);
        if self.left == 0 {
            self.idle(now)
        } else {
            self.rise_after(now)
        }
        is_sound
    }

    pub(super) fn turn(&mut self, now: u32) -> bool {
        let is_high = (self.direction == Direction::Forward) != self.inverted;
        self.line = self.dir.set_state(is_high.into()).is_ok().then_some(self.direction);
        self.rise_after(now.wrapping_add(self.edges.setup));
        self.line.is_some()
    }

    fn rise_after(&mut self, earliest: u32) {
        let earliest = later(earliest, self.fell.wrapping_add(self.edges.low));
        (self.edge, self.wake) = (Edge::Rise, later(self.due, earliest));
        self.window = if self.wake == self.due { self.leeway } else { 0 };
    }

    /// Drops every pulse that has yet to rise. One that is high still gets its full width.
    pub(super) fn abandon(&mut self, now: u32) {
        (self.end_count, self.left, self.window) = (self.count(), (self.edge == Edge::Fall).into(), 0);
        while self.queue.dequeue().is_some() {}
        if self.left == 0 {
            self.idle(now);
        }
    }
}

#[inline(always)]
fn later(first: u32, second: u32) -> u32 {
    if is_before(first, second) { second } else { first }
}
