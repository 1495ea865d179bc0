//! The operator's commands: what may start, and where the motion is to stop.

use gcode_ir::{Real, Source};

use crate::memory::Memory;
use crate::path::{Pace, Path};

/// A command from the operator. The motion obeys it within its limits and on its path.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Control {
    /// Feed hold: start braking within one filter time, and freeze a dwell. A tap leaves its hole first,
    /// and a thread ends its pass and the rapid after it.
    Hold,
    /// Go on after a hold, or run the next block in single block mode.
    Resume,
    /// Brake as for a hold, and then drop everything that is left. This also ends a jog, a thread in
    /// mid-pass, and an [`Output::Fault`](crate::Output::Fault).
    Abort,
    /// Hold at the end of each source line, or no longer.
    SingleBlock(bool),
    /// Scale cutting feeds by this factor, which is clamped to between 0 and 2.
    FeedOverride(f64),
    /// Scale rapids by this factor, which is clamped to between 0 and 1.
    RapidOverride(f64),
    /// Replace every cutting feed but a fixed one, a thread's or a tap's by this speed in mm/s, times the feed override.
    DryRun(Option<f64>),
}

#[derive(Default)]
pub(crate) struct Operator {
    pub(crate) held: bool,
    pub(crate) aborting: bool,
    pub(crate) single_block: bool,
    /// In single block mode, the block that has been let through.
    block: Option<Source>,
    /// The block whose tap is in its hole. Its strokes and what lies between them cannot be held.
    pub(crate) tapping: Option<Source>,
    /// Whether the motion is among fixed feeds, on which an abort acts but a hold does not.
    on_fixed_feed: bool,
    /// The place up to which a hold waits, since a rapid takes the tool out of its groove.
    pub(crate) retract_until: f64,
}

impl Operator {
    pub(crate) fn set_single_block(&mut self, on: bool) {
        (self.single_block, self.block) = (on, self.block.filter(|_| on));
    }

    /// Notes that the block at `source` has run, though no run has passed through it.
    pub(crate) fn finish_block(&mut self, source: Source) {
        self.block = self.single_block.then_some(source);
    }

    /// Lets a hold act at once.
    pub(crate) fn stop_deferring(&mut self) {
        (self.tapping, self.on_fixed_feed, self.retract_until) = (None, false, 0.0);
    }

    /// Whether the motion must brake.
    pub(crate) fn holds(&self) -> bool {
        (self.held && !self.on_fixed_feed || self.aborting) && self.tapping.is_none()
    }

    /// Takes note of where the raw motion is: at the place `raw`.
    pub(crate) fn observe<R: Real, const N: usize, M: Memory>(&mut self, raw: f64, path: &Path<R, N, M>) {
        let ahead = (raw < path.fixed_until).then(|| path.pieces.from(0).find(|piece| piece.end > raw));
        self.on_fixed_feed = ahead.flatten().is_some_and(|piece| {
            matches!(piece.pace, Pace::Fixed(_)) && (self.on_fixed_feed || piece.start < raw)
        }) || raw < self.retract_until;
    }

    /// Whether something of the block at `source` may start. Reaching the next block `at_rest` in single
    /// block mode is a hold.
    pub(crate) fn admits(&mut self, source: Source, at_rest: bool) -> bool {
        self.tapping = self.tapping.filter(|&tapping| tapping == source);
        if self.holds() {
            return false;
        }
        let admitted = !self.single_block || *self.block.get_or_insert(source) == source;
        if !admitted && at_rest {
            (self.held, self.block, self.on_fixed_feed) = (true, None, false);
            self.retract_until = 0.0;
        }
        admitted
    }

    /// Where a run's raw motion, now at `raw`, is to come to rest: at the end of its block, or nowhere.
    /// If it cannot brake in time, it goes on to the end of the block in which it then finds itself.
    pub(crate) fn stop<R: Real, const N: usize, M: Memory>(
        &mut self,
        raw: f64,
        at_rest: bool,
        path: &Path<R, N, M>,
    ) -> f64 {
        if !self.single_block {
            return f64::INFINITY;
        }
        let mut ahead = path.pieces.from(0).skip_while(|piece| piece.end <= raw).peekable();
        match ahead.peek() {
            Some(piece) if piece.start < raw => self.block = Some(piece.source),
            Some(piece) if !self.admits(piece.source, at_rest) => return raw,
            _ => {}
        }
        ahead.find(|piece| Some(piece.source) != self.block).map_or(f64::INFINITY, |piece| piece.start)
    }
}
