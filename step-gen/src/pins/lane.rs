//! One axis on the interrupt side.

use embedded_hal::digital::OutputPin;
use gcode_ir::Axis;
use heapless::spsc::Consumer;

use super::is_before;
use crate::timing::Edges;
use crate::{Direction, Drive};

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
pub(super) enum Edge {
    Rise,
    Fall,
    Turn,
    Idle,
}

/// Times are the timer's.
pub(super) struct Lane<'a, S, D> {
    pub(super) axis: Axis,
    inverted: bool,
    step: S,
    dir: D,
    pub(super) edges: Edges,
    queue: Consumer<'a, Burst>,
    pub(super) edge: Edge,
    pub(super) wake: u32,
    /// An edge less than this long after `wake` needs no other check. It is the run's `leeway` for a rise
    /// that is not held back, and for a fall after such a rise that is not the run's last. Otherwise zero.
    pub(super) window: u32,
    leeway: u32,
    /// When the next pulse should rise, and when the last one fell.
    pub(super) due: u32,
    pub(super) fell: u32,
    interval: u32,
    add: i32,
    /// The run's pulses that have yet to rise, and the count once they have.
    pub(super) left: u32,
    end_count: u32,
    pub(super) direction: Direction,
    /// The way that the direction line points, once it has been set.
    line: Option<Direction>,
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
            direction: Direction::Forward,
            line: None,
        }
    }

    pub(super) fn count(&self) -> u32 {
        self.end_count.wrapping_sub(self.signed(self.left))
    }

    fn signed(&self, pulses: u32) -> u32 {
        if self.direction == Direction::Forward { pulses } else { pulses.wrapping_neg() }
    }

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
        self.end_count = self.end_count.wrapping_add(self.signed(burst.count));
        if self.line == Some(burst.direction) {
            self.rise_after(now);
        } else {
            (self.edge, self.wake) = (Edge::Turn, later(now, self.fell.wrapping_add(self.edges.hold)));
        }
    }

    /// A rise or a fall that is inside its `window`. Like every edge, it gives `false` if the pin fails.
    #[inline(always)]
    pub(super) fn quick_edge(&mut self, now: u32) -> bool {
        if self.edge == Edge::Rise {
            return self.raise(now);
        }
        let is_sound = self.lower(now);
        (self.edge, self.wake) = (Edge::Rise, self.due);
        is_sound
    }

    #[inline(always)]
    fn raise(&mut self, now: u32) -> bool {
        if self.step.set_high().is_err() {
            return false;
        }
        (self.edge, self.wake) = (Edge::Fall, now.wrapping_add(self.edges.high));
        self.left = self.left.wrapping_sub(1);
        if self.left == 0 {
            self.window = 0;
        }
        true
    }

    #[inline(always)]
    fn lower(&mut self, now: u32) -> bool {
        let is_sound = self.step.set_low().is_ok();
        (self.fell, self.due) = (now, self.due.wrapping_add(self.interval));
        self.interval = self.interval.wrapping_add_signed(self.add);
        is_sound
    }

    pub(super) fn rise(&mut self, now: u32) -> bool {
        self.window = if now.wrapping_sub(self.due) < self.leeway { self.leeway } else { 0 };
        self.raise(now)
    }

    pub(super) fn fall(&mut self, now: u32) -> bool {
        let is_sound = self.lower(now);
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
        (self.end_count, self.left, self.window) = (self.count(), 0, 0);
        while self.queue.dequeue().is_some() {}
        if self.edge != Edge::Fall {
            self.idle(now);
        }
    }
}

fn later(first: u32, second: u32) -> u32 {
    if is_before(first, second) { second } else { first }
}
