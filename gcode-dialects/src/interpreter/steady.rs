//! A short way for what fills a CAM program: one straight cut after another, with only X, Y and Z.
//!
//! The first cut of such a row goes the whole way, which proves that the modes allow it. The blocks after it
//! can change no mode, so they reuse its rate.

use gcode_ir::{Axis, AxisSet, ContourOp, Move, Op, ProgramOp, Rate, Shape, Sourced};
use gcode_lex::Decimal;

use super::control::Control;
use crate::Motion;
use crate::finding::Checked;
use crate::length::pose_of;

const WORDS: [(u8, Axis); 3] = [(b'X', Axis::X), (b'Y', Axis::Y), (b'Z', Axis::Z)];

/// What the last block has shown to hold.
#[derive(Clone, Copy)]
pub(super) struct Steady {
    /// Its G code, which changes nothing when it comes again.
    code: Option<Decimal>,
    rate: Rate,
    exact_stop: bool,
}

impl Control {
    /// Runs a block of [bare coordinates](crate::block::Block::is_bare_cut).
    #[inline]
    pub(super) fn run_bare_cut(&mut self) -> Checked<()> {
        let code = self.block.g_codes.first().map(|word| word.value);
        match self.steady {
            Some(steady) if code.is_none() || code == steady.code => self.cut_steadily(steady),
            _ => self.start_row(code),
        }
    }

    fn start_row(&mut self, code: Option<Decimal>) -> Checked<()> {
        self.steady = None;
        self.run_block()?;
        let is_line =
            self.modes.motion == Motion::Line && code.is_none_or(|code| code == self.modes.motion_code.value);
        if let [Sourced { value: ProgramOp::Contour(ContourOp::Op(Op::Move(cut))), .. }] = &self.ops[..]
            && is_line
            && self.has_plain_modes()
        {
            self.steady = Some(Steady { code, rate: cut.rate(), exact_stop: cut.exact_stop() });
        }
        Ok(())
    }

    fn has_plain_modes(&self) -> bool {
        let (rules, setup) = (&self.dialect.rules, &self.dialect.setup);
        let is_plain_word = |&(letter, axis): &(u8, Axis)| {
            let address = self.dialect.axis_words.iter().find(|address| address.letter == letter);
            address.is_some_and(|address| address.axis == axis && !address.diameter && !address.incremental)
                && setup.fitted.contains(axis)
                && !setup.axes[axis.index()].rolls_over
        };
        rules.lathe.is_none()
            && !rules.increments_rotary_only
            && self.cutter.side.is_none()
            && self.modes.hole.is_none()
            && self.frames.polar.is_none()
            && self.frames.transform.is_identity()
            && self.corner.is_none()
            && !self.calls.has_modal()
            && WORDS.iter().all(is_plain_word)
    }

    #[inline]
    fn cut_steadily(&mut self, steady: Steady) -> Checked<()> {
        self.read_labels()?;
        let (mut to, mut named) = (*self.frames.position(), AxisSet::EMPTY);
        for (letter, axis) in WORDS {
            let Some(word) = self.block.get(letter) else { continue };
            let base = match self.modes.incremental {
                true => to[axis.index()] + self.frames.pending_length(axis),
                false => self.frames.zero(axis),
            };
            (to[axis.index()], named) = (base + self.length(&word)?, named.with(axis));
        }
        self.emit(Move::new(pose_of(&to), Shape::Line, steady.rate).with_exact_stop(steady.exact_stop));
        self.arrive(to, named)
    }
}
