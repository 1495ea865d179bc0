//! Skip moves: a cut that a probe's signal ends early.

use alloc::vec::Vec;

use gcode_ir::{Action, Answer, AxisSet, Fault, Feed, Move, ProgramOp, Sourced};

use super::control::Control;
use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::length::{Point, point_of, pose_of};

type Judge = fn(&mut Control, Option<Point>) -> Checked<()>;

#[derive(Default)]
pub(crate) struct Skip {
    /// Set until the answer comes: how many of the block's ops lead up to the end of the move.
    leading_ops: Option<usize>,
    /// The others. A trip discards what is planned, so they wait.
    later_ops: Vec<Sourced<ProgramOp>>,
    /// Where the last one tripped or ended, as a machine position and in the work system.
    pub(super) positions: [Point; 2],
    /// What judges the result, given the machine position of a trip.
    pub(crate) judge: Option<Judge>,
}

impl Skip {
    pub(super) fn is_open(&self) -> bool {
        self.leading_ops.is_some()
    }

    #[inline]
    pub(super) fn hold_back(&mut self, ops: &mut Vec<Sourced<ProgramOp>>) {
        if let Some(leading) = self.leading_ops {
            self.later_ops.extend(ops.drain(leading..));
        }
    }
}

impl Control {
    pub(super) fn read_skip_feed(&mut self) -> Checked<Option<Feed>> {
        if !self.dialect.rules.skip_has_own_feed {
            return Ok(None);
        }
        match self.block.take(b'F') {
            Some(word) => self.feed_value(word).and_then(|value| self.feed_of(value)).map(Some),
            None => Ok(self.dialect.setup.skip_feed.map(Feed::PerMinute)),
        }
    }

    pub(crate) fn skip_move(&mut self, code: Word, own_feed: Option<Feed>) -> Checked<()> {
        if self.is_compensating() {
            refuse!(
                Fault::SkipInCompensation,
                code.at,
                "{code} cannot run under cutter compensation: cancel it first"
            );
        }
        self.require_plain_frame(Fault::SkipInTransform, code.at, "a skip move cannot run")?;
        let (to, named) = self.take_destination()?;
        if named.is_empty() {
            self.warnings.warn(Fault::Ignored, code.at, format_args!("{code} names no axis"));
            return Ok(());
        }
        let feed = own_feed.map_or_else(|| self.feed(), Ok)?;
        self.skip_to(to, named, feed)
    }

    pub(crate) fn skip_to(&mut self, to: Point, named: AxisSet, feed: Feed) -> Checked<()> {
        self.emit(Action::ArmProbe);
        self.realign(AxisSet::XYZ);
        self.emit(Move::line(pose_of(&to), feed).with_exact_stop(true));
        self.skip.leading_ops = Some(self.ops.len());
        self.arrive(to, named)
    }

    pub(super) fn end_skip(&mut self, answer: Answer) -> Checked<()> {
        let latched = match answer {
            Answer::Missed => *self.frames.position(),
            Answer::Tripped { latched, stopped } if latched.is_finite() && stopped.is_finite() => {
                self.frames.arrive(point_of(&stopped), AxisSet::EMPTY)?;
                point_of(&latched)
            }
            _ => refuse!(Fault::Unreadable, 0, "the answer is no result of a skip move"),
        };
        (self.skip.positions, self.skip.leading_ops) = ([latched, self.frames.in_work(&latched)], None);
        self.ops.append(&mut self.skip.later_ops);
        self.skip
            .judge
            .take()
            .map_or(Ok(()), |judge| judge(self, (answer != Answer::Missed).then_some(latched)))
    }
}
