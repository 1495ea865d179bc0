//! The runs of one axis, kept as far apart as its drive needs.

use gcode_ir::{Axis, Real};

use super::crossings::Crossings;
use super::cubic::real;
use super::packing::{Rules, pack};
use crate::timing::Edges;
use crate::{Drive, StepRun, Tick};

// The large fields are last, so that a microcontroller reaches the others with short instructions.
#[repr(C)]
pub(super) struct Motor<R> {
    pub(super) axis: Axis,
    pub(super) keeps_count: bool,
    edges: Edges,
    /// The highest commanded speed, in mm a tick.
    pub(super) top_speed: R,
    /// The earliest tick for a pulse in each direction.
    free: [u64; 2],
    pub(super) crossings: Crossings<R>,
}

impl<R: Real> Motor<R> {
    /// `origin` is in mm, and `headroom` in mm/s.
    #[inline(never)]
    pub(super) fn new(drive: &Drive, origin: f64, headroom: f64, clock_rate: u32) -> Self {
        let edges = drive.edges(clock_rate);
        let top_speed = (real::<f64>(edges.period.max(2)) * drive.steps_per_mm).recip();
        Self {
            axis: drive.axis,
            keeps_count: drive.keeps_count,
            crossings: Crossings::new(drive.steps_per_mm, origin),
            edges,
            top_speed: R::of((top_speed - headroom / f64::from(clock_rate)).max(0.0)),
            free: [edges.setup.into(); 2],
        }
    }

    /// Drops what is pending. The drive may have had a pulse either way as late as `now`.
    pub(super) fn restart(&mut self, now: u64) {
        self.crossings.clear();
        self.free = [now + u64::from(self.edges.reversal); 2];
    }

    /// When the first pending pulse can be made.
    #[inline]
    pub(super) fn next_pulse(&self) -> Option<u64> {
        Some(self.crossings.pending.first()?.max(self.free[self.crossings.direction as usize]))
    }

    /// The run that begins with the next pulse, at `start`, and the tick of its last pulse.
    pub(super) fn take_run(&mut self, start: u64, tolerance: u32) -> (StepRun, u64) {
        let (pending, direction) = (&mut self.crossings.pending, self.crossings.direction);
        let delay = u32::try_from(start - pending.first().unwrap_or(start)).unwrap_or(u32::MAX);
        let packed = pack(pending, &Rules { tolerance, period: self.edges.period, delay });
        pending.remove(packed.gaps + 1);
        let last = start + u64::from(packed.span);
        self.free[direction as usize] = last + u64::from(self.edges.period);
        self.free[direction.reversed() as usize] = last + u64::from(self.edges.reversal);
        let single = StepRun::new(self.axis, direction, Tick(start));
        (StepRun { interval: packed.interval, add: packed.add, count: packed.gaps + 1, ..single }, last)
    }
}
