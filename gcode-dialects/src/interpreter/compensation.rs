//! Cutter compensation's codes, as commands to the stage that offsets the contour.

use gcode_ir::{AxisSet, Compensation, ContourOp, Fault, Plane, ProgramOp, Side, Tip, ToolOffset};

use super::control::Control;
use super::modes::Commands;
use crate::block::Word;
use crate::finding::{Checked, refuse};

/// Beside a corner arc these would describe a move or a direction, so they cannot be overlooked.
const PATH_LETTERS: &[u8] = b"XYZABCUVWIJKR";

#[derive(Clone, Copy, Default)]
pub(super) struct Cutter {
    /// The modal side, which counts only with an offset number other than 0.
    pub(crate) side: Option<Side>,
    pub(super) number: u32,
    /// The radius of that offset when it was last named, in mm.
    pub(super) radius: f64,
    pub(super) tip: Tip,
    /// The offset that the stage is following.
    pub(super) in_force: Option<ToolOffset>,
    /// The plane of the latest offset. A cancel leaves the tool off its programmed point for a while.
    pub(super) offset_plane: Option<Plane>,
}

impl Control {
    pub(super) fn command(&mut self, command: Compensation) {
        self.push(ProgramOp::Contour(ContourOp::Compensation(command)));
    }

    pub(crate) fn is_compensating(&self) -> bool {
        self.cutter.in_force.is_some()
    }

    /// The number and the present radius, in mm, of the offset that D last named.
    pub(crate) fn cutter(&self) -> (u32, f64) {
        let tool = self.tool(self.cutter.number);
        (self.cutter.number, tool.radius + tool.radius_wear)
    }

    /// Reads D, and tells the stage what it and the block's codes change.
    #[inline]
    pub(super) fn read_cutter_offset(&mut self, commands: &Commands) -> Checked<()> {
        let word =
            if self.m_code_takes(b'D') || self.dialect.is_lathe() { None } else { self.block.take(b'D') };
        if let Some(word) = word {
            self.note(word);
            self.cutter.number =
                word.whole(self.dialect.rules.compensation.highest_offset, Fault::OffsetNumber)?;
        }
        let Cutter { side, number, in_force, .. } = self.cutter;
        if side.is_none() && in_force.is_none() {
            return Ok(());
        }
        if (word.is_some() || commands.side.is_some()) && !self.dialect.is_lathe() {
            self.cutter.radius = self.cutter().1;
        }
        let plane = self.modes.plane;
        let side = side.map(|side| if self.frames.transform.mirrors(plane) { side.opposite() } else { side });
        let wanted = side
            .filter(|_| number != 0)
            .map(|side| ToolOffset::new(plane, side, self.cutter.radius).with_tip(self.cutter.tip));
        if let Some(at) = commands.plane.filter(|_| in_force.is_some() && wanted.is_some()) {
            refuse!(
                Fault::PlaneChangeInCompensation,
                at,
                "the plane cannot change under cutter compensation: cancel it first"
            );
        }
        match (wanted, commands.side) {
            (Some(offset), _) if wanted != in_force => {
                self.require_level_plane()?;
                self.cutter.offset_plane = Some(plane);
                self.command(Compensation::On(offset));
            }
            (Some(_), Some(_)) if self.dialect.rules.compensation.repeated_side_squares_corner => {
                self.command(Compensation::SquareCorner);
            }
            (None, _) if in_force.is_some() => self.command(Compensation::Off),
            (None, Some(at)) if side.is_some() && word.is_none() => {
                let message = format_args!("no offset is in force, so the tool is not offset");
                self.warnings.warn(Fault::Ignored, at, message);
            }
            _ => {}
        }
        self.cutter.in_force = wanted;
        Ok(())
    }

    /// Whether compensation goes on through this block, on a control that then forbids a change of frame.
    pub(super) fn holds_frame(&self) -> bool {
        self.is_compensating() && self.cutter.side.is_some() && self.dialect.rules.compensation.stands_apart
    }

    pub(super) fn require_uncompensated(&self, fault: Fault, code: Word) -> Checked<()> {
        if self.holds_frame() {
            refuse!(
                fault,
                code.at,
                "{code} cannot change the frame under cutter compensation: cancel it first"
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
            Some(_) => return self.command(Compensation::RoundCorner),
        };
        self.warnings.warn(Fault::Ignored, at, format_args!("this code has no effect: {off}"));
    }

    /// Keeps compensation off the moves that the block has made from the op at `first` on.
    pub(super) fn suspend_compensation_from(&mut self, first: usize) {
        if self.cutter.in_force.is_some() && first < self.ops.len() {
            self.command(Compensation::Suspend);
            self.ops[first..].rotate_right(1);
            self.command(Compensation::Resume);
        }
    }

    /// Makes the next move end exactly on its programmed point, if it places `axes` in the offset's plane.
    pub(super) fn realign(&mut self, axes: AxisSet) {
        if self.cutter.offset_plane.is_some_and(|plane| plane.axes().iter().any(|&axis| axes.contains(axis)))
        {
            self.command(Compensation::Realign);
        }
    }

    /// Call last. The stage counts blocks without motion, and cannot see one that gives no op.
    pub(super) fn note_idle_block(&mut self) {
        if self.cutter.in_force.is_some()
            && self.ops.is_empty()
            && self.corner.is_none()
            && self.flow.is_none()
        {
            self.command(Compensation::IdleBlock);
        }
    }
}
