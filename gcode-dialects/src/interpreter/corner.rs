//! Chamfers and fillets at the end of a block. Its move is held until the next one is known.

use alloc::vec::Vec;

use gcode_ir::{Axis, ContourOp, Fault, Move, Op, Plane, Pose, ProgramOp, Rate, Shape, Sourced, Turn};

use super::control::Control;
use super::fillet::{self, Blend, Leg};
use crate::Motion;
use crate::finding::{Checked, refuse};
use crate::length::pose_of;

pub(super) struct Corner {
    blend: Blend,
    /// The way that the word's sign turns.
    turn: Turn,
    plane: Plane,
    leg: Leg,
    /// Where its move stands among the ops of its block.
    index: usize,
    /// Those ops, once the block is over.
    ops: Option<Vec<Sourced<ProgramOp>>>,
}

fn cut_of(op: &Sourced<ProgramOp>) -> Option<Move> {
    match op.value {
        ProgramOp::Contour(ContourOp::Op(Op::Move(motion)))
            if motion.rate() != Rate::Rapid && matches!(motion.shape(), Shape::Line | Shape::Arc(_)) =>
        {
            Some(motion)
        }
        _ => None,
    }
}

impl Control {
    /// Makes the block's corner of a word that needs no comma before it.
    #[inline]
    pub(super) fn take_bare_corner(&mut self) -> Checked<()> {
        let Some(rules) = self.dialect.rules.corners.filter(|rules| !rules.after_comma) else {
            return Ok(());
        };
        if self.modes.motion == Motion::Line
            || matches!(self.modes.motion, Motion::Arc(_)) && !rules.signed_between_lines
        {
            self.block.corner = match rules.letters.map(|letter| self.block.take(letter)) {
                [Some(chamfer), Some(fillet)] => {
                    refuse!(Fault::CornerFormat, fillet.at, "a corner takes {chamfer} or {fillet}, not both")
                }
                [chamfer, fillet] => chamfer.or(fillet),
            };
        }
        Ok(())
    }

    /// Call after the block's motion, whose ops start at `first`. It joins the held move to this block's,
    /// and notes this block's own corner.
    #[inline]
    pub(super) fn meet_corner(&mut self, first: usize, moved_modally: bool) -> Checked<()> {
        if self.corner.is_none() && self.block.corner.is_none() {
            return Ok(());
        }
        let cut =
            self.ops.get(first).and_then(cut_of).filter(|_| moved_modally && self.ops.len() == first + 1);
        let mut leg = cut.map(|motion| Leg { from: pose_of(self.frames.previous()), motion });
        if let Some(next) = &mut leg
            && let Some(corner) = self.corner.take()
        {
            self.release(corner, next)?;
        }
        let Some(word) = self.block.corner else { return Ok(()) };
        let Some(leg) = leg else {
            refuse!(Fault::CornerFormat, word.at, "{word} must end a block that cuts a line or an arc")
        };
        let plane = self.modes.plane;
        let size = self.length(&word)?.abs().mm() * self.frames.transform.growth(plane);
        let Some(rules) = self.dialect.rules.corners else { return Ok(()) };
        require_in_plane(&leg, plane, word.at)?;
        let blend = match rules.letters[0].eq_ignore_ascii_case(&word.letter) {
            true if rules.measures_cut && !self.dialect.setup.turning.chamfer_is_leg => Blend::Cut(size),
            true => Blend::Chamfer(size),
            false => Blend::Fillet(size),
        };
        let turn = if word.value.is_negative() { Turn::Cw } else { Turn::Ccw };
        self.corner =
            (size > 0.0).then_some(Corner { blend, turn, plane, leg, index: self.ops.len() - 1, ops: None });
        Ok(())
    }

    /// Puts the held block before this one, with the blend cut into both moves.
    fn release(&mut self, corner: Corner, next: &mut Leg) -> Checked<()> {
        let Corner { blend, turn, plane, mut leg, ops, .. } = corner;
        require_in_plane(next, plane, 0)?;
        let Ok(between) = fillet::insert(blend, plane, &mut leg, next) else {
            refuse!(
                if let Blend::Fillet(_) = blend { Fault::FilletSize } else { Fault::CornerSize },
                0,
                "the chamfer or the fillet before this move does not fit between the two"
            )
        };
        if self.dialect.rules.corners.is_some_and(|rules| rules.signed_between_lines) {
            if *next.motion.shape() != Shape::Line {
                refuse!(Fault::CornerNextMove, 0, "a straight cut must follow a chamfer or a fillet");
            }
            if matches!(between.as_ref().map(Move::shape), Some(Shape::Arc(arc)) if arc.turn() != turn) {
                refuse!(
                    Fault::CornerFormat,
                    0,
                    "the fillet before this move turns against its sign: R below zero is clockwise"
                );
            }
        }
        let mut ops = ops.unwrap_or_default();
        let source = ops.first().map_or(self.source, |op| op.source);
        let moves = [leg.motion]
            .into_iter()
            .chain(between)
            .map(|motion| Sourced::new(source, Op::Move(motion).into()));
        ops.splice(..1, moves);
        self.ops.pop();
        self.emit(next.motion);
        self.ops.splice(..0, ops);
        Ok(())
    }

    /// Call when the block has all its ops.
    #[inline]
    pub(super) fn hold_corner(&mut self) -> Checked<()> {
        let Some(corner) = &mut self.corner else { return Ok(()) };
        match corner.ops {
            None if !self.ended => corner.ops = Some(self.ops.split_off(corner.index)),
            Some(_) if self.ops.is_empty() => {}
            _ => refuse!(
                Fault::CornerNextMove,
                0,
                "a line or an arc must be cut next after a chamfer or a fillet"
            ),
        }
        Ok(())
    }
}

fn require_in_plane(leg: &Leg, plane: Plane, at: usize) -> Checked<()> {
    let [first, second] = plane.axes();
    let flat: Pose = leg.from.with(first, leg.motion.to()[first]).with(second, leg.motion.to()[second]);
    if let Some(axis) =
        Axis::ALL.into_iter().find(|&axis| axis.is_rotary() && flat[axis] != leg.motion.to()[axis])
    {
        refuse!(Fault::CornerRotaryAxis, at, "{axis} cannot turn at a chamfer or a fillet");
    }
    if flat != *leg.motion.to() || matches!(leg.motion.shape(), Shape::Arc(arc) if arc.plane() != plane) {
        refuse!(Fault::CornerPlane, at, "both moves at a chamfer or a fillet must stay in one plane");
    }
    Ok(())
}
