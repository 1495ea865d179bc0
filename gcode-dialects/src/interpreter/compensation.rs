//! Cutter compensation's codes, as commands to the stage that offsets the contour.

use gcode_ir::{AxisSet, Compensation, ContourOp, Fault, Plane, ProgramOp, Side, ToolOffset};

use super::control::Control;
use super::modes::Commands;
use crate::finding::{Checked, refuse};

/// Beside a corner arc these would describe a move or a direction, so they cannot be overlooked.
const PATH_LETTERS: &[u8] = b"XYZABCUVWIJKR";

#[derive(Default)]
pub(super) struct Cutter {
    /// The modal side, which counts only with an offset number other than 0.
    pub(super) side: Option<Side>,
    number: u32,
    /// The side and the offset number that the stage is following.
    in_force: Option<(Side, u32)>,
    /// The plane of the latest offset. A cancel leaves the tool off its programmed point for a while.
    offset_plane: Option<Plane>,
}

fn command(command: Compensation) -> ProgramOp {
    ProgramOp::Contour(ContourOp::Compensation(command))
}

impl Control {
    /// Reads D, and tells the stage what it and the block's codes change.
    pub(super) fn read_cutter_offset(&mut self, commands: &Commands) -> Checked<()> {
        let word = self.block.take(b'D');
        if let Some(word) = word {
            self.cutter.number = word.whole(self.dialect.rules.highest_offset, Fault::OffsetNumber)?;
        }
        let Cutter { side, number, in_force, .. } = self.cutter;
        let wanted = side.filter(|_| number != 0).map(|side| (side, number));
        if in_force.is_some() && wanted.is_some() {
            self.require_same_frame(commands)?;
        }
        match (wanted, commands.side) {
            (Some((side, number)), _) if wanted != in_force => {
                let offset = ToolOffset::new(self.modes.plane, side, self.tool(number).radius);
                self.cutter.offset_plane = Some(offset.plane);
                self.ops.push(command(Compensation::On(offset)));
            }
            (Some(_), Some(_)) if self.dialect.rules.repeated_side_squares_corner => {
                self.ops.push(command(Compensation::SquareCorner));
            }
            (None, _) if in_force.is_some() => self.ops.push(command(Compensation::Off)),
            (None, Some(at)) if side.is_some() && word.is_none() => {
                let message = format_args!("no D is in force, so the tool is not offset");
                self.warnings.warn(Fault::Ignored, at, message);
            }
            _ => {}
        }
        self.cutter.in_force = wanted;
        Ok(())
    }

    fn require_same_frame(&self, commands: &Commands) -> Checked<()> {
        if let Some(at) = commands.plane {
            refuse!(
                Fault::PlaneChangeInCompensation,
                at,
                "the plane cannot change under cutter compensation: cancel it first"
            );
        }
        if let Some(at) = commands.work_system {
            refuse!(
                Fault::FrameChangeInCompensation,
                at,
                "the work system cannot change under cutter compensation: cancel it first"
            );
        }
        Ok(())
    }

    /// Call before any word of the block is taken.
    pub(super) fn check_corner_arc(&mut self, at: usize) -> Checked<()> {
        let path_words = self.block.untaken().filter(|word| PATH_LETTERS.contains(&word.letter));
        if let Some(word) = path_words.min_by_key(|word| word.at) {
            refuse!(Fault::CornerArcWords, word.at, "a corner arc takes no words: remove {word}");
        }
        if self.block.len() > 1 {
            let message = format_args!("a corner arc should have a block to itself");
            self.warnings.depart(Fault::CornerArcWords, at, message)?;
        }
        Ok(())
    }

    pub(super) fn corner_arc(&mut self, at: usize) {
        let off = match self.cutter.in_force {
            None => "cutter compensation is off",
            Some(_) if !self.dialect.setup.corner_arcs => "a parameter switches corner arcs off",
            Some(_) => return self.ops.push(command(Compensation::RoundCorner)),
        };
        self.warnings.warn(Fault::Ignored, at, format_args!("this code has no effect: {off}"));
    }

    /// Keeps compensation off the moves that the block has made from the op at `first` on.
    pub(super) fn suspend_compensation_from(&mut self, first: usize) {
        if self.cutter.in_force.is_some() && first < self.ops.len() {
            self.ops.insert(first, command(Compensation::Suspend));
            self.ops.push(command(Compensation::Resume));
        }
    }

    /// Makes the next move end exactly on its programmed point, if it places `axes` in the offset's plane.
    pub(super) fn realign(&mut self, axes: AxisSet) {
        if self.cutter.offset_plane.is_some_and(|plane| plane.axes().iter().any(|&axis| axes.contains(axis)))
        {
            self.ops.push(command(Compensation::Realign));
        }
    }

    /// Call last. The stage counts blocks without motion, and cannot see one that gives no op.
    pub(super) fn note_idle_block(&mut self) {
        if self.cutter.in_force.is_some() && self.ops.is_empty() {
            self.ops.push(command(Compensation::IdleBlock));
        }
    }
}
