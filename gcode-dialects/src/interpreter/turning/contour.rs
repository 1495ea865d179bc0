//! The cycles that work on a contour in later or earlier blocks.
//!
//! Those blocks first run dry: their moves are collected, and the control's state is then put back. A
//! roughing cycle is made of the moves. A finishing cycle runs the blocks again, now known to be sound.

use alloc::boxed::Box;
use alloc::vec::Vec;

use gcode_ir::{Axis, AxisSet, Cycle, Fault, Move, RoughCut, Roughing, Source};

use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::interpreter::auxiliary::Outputs;
use crate::interpreter::compensation::Cutter;
use crate::interpreter::frames::Frames;
use crate::interpreter::modes::Modes;
use crate::interpreter::{Commands, Control};
use crate::program::Flow;
use crate::{GMeaning, MMeaning, Motion, Timing};

/// A cycle that is waiting for its contour.
pub(crate) struct ContourCycle {
    /// `None` for a finishing cycle.
    pub(crate) cut: Option<RoughCut>,
    /// What takes the place of `cut` if the contour's first block names both axes.
    pub(crate) cut_with_pockets: Option<RoughCut>,
    pub(crate) most_blocks: u32,
}

impl ContourCycle {
    pub(crate) fn finishing(most_blocks: u32) -> Self {
        Self { cut: None, cut_with_pockets: None, most_blocks }
    }
}

pub(super) struct Reading {
    cycle: ContourCycle,
    source: Source,
    /// The labels of the first and the last block, and how many blocks have run. `None` in the cycle's own.
    labels: [u32; 2],
    blocks: Option<u32>,
    /// For Z and X, in mm.
    allowance: [f64; 2],
    moves: Vec<Move>,
    is_dry: bool,
    before: (Modes, Frames, Cutter, Outputs),
}

impl Control {
    /// Whether the block is the one of a contour cycle's two that names the contour.
    pub(crate) fn names_contour(&self) -> bool {
        self.block.get(b'P').or(self.block.get(b'Q')).is_some()
    }

    /// Reads the first of a roughing cycle's two blocks, whose values stay until others replace them.
    pub(crate) fn read_roughing_settings(&mut self, code: Word, most_repeats: u32) -> Checked<()> {
        if code.code() == 73 {
            let (stock, count) = ([self.take_mm(b'W')?, self.take_mm(b'U')?], self.block.take(b'R'));
            let setup = &mut self.dialect.setup.turning;
            setup.stock = [0, 1].map(|i| stock[i].unwrap_or(setup.stock[i]));
            let count = count.map_or(setup.repeats.into(), |word| libm::trunc(word.value.to_f64()));
            setup.repeats = Self::within(code, b'R', count, 1.0..=most_repeats.into())? as u32;
            return Ok(());
        }
        let letter = if code.code() == 71 { b'U' } else { b'W' };
        let (depth, retract, setup) =
            (self.take_mm(letter)?, self.take_mm(b'R')?, &mut self.dialect.setup.turning);
        setup.depth = Self::within(code, letter, depth.unwrap_or(setup.depth), 0.0001..=99.999)?;
        setup.retract = Self::within(code, b'R', retract.unwrap_or(setup.retract), 0.0..=99.999)?;
        Ok(())
    }

    pub(crate) fn start_contour(&mut self, code: Word, cycle: ContourCycle) -> Checked<()> {
        self.require_turning_plane()?;
        if self.has_m_code(|code| matches!(code.timing, Timing::After | Timing::Last)) {
            refuse!(
                Fault::SharedCommand,
                code.at,
                "this M code would act before the cuts of {code}: give it its own block"
            );
        }
        let mut label = |letter| {
            self.block.require(letter, code, Fault::ContourMissing)?.whole(99_999, Fault::ContourMissing)
        };
        let labels = [label(b'P')?, label(b'Q')?];
        let mut allowance = [0.0; 2];
        if cycle.cut.is_none() {
            self.call_contour(labels, code.at)?;
        } else {
            allowance = [self.take_mm(b'W')?, self.take_diameter(b'U')?].map(Option::unwrap_or_default);
            self.feed()?;
            self.go(Flow::BeforeContour(labels), code.at)?;
        }
        let before = (self.modes.clone(), self.frames.clone(), self.cutter, self.outputs.clone());
        let (source, moves) = (self.source, Vec::new());
        self.turning.reading = Some(Box::new(Reading {
            cycle,
            source,
            labels,
            blocks: None,
            allowance,
            moves,
            is_dry: true,
            before,
        }));
        Ok(())
    }

    /// The label of the contour's first block, if that is due and the present block is another.
    fn awaited_label(&self) -> Option<u32> {
        let reading = self.turning.reading.as_ref().filter(|reading| reading.blocks == Some(0))?;
        Some(reading.labels[0])
            .filter(|&first| self.block.label.map(|word| word.code()) != Some(first.into()))
    }

    /// Skips the blocks between a cycle and its contour. `false` if the present one is not among them.
    pub(crate) fn skip_to_contour(&mut self) -> Checked<bool> {
        let Some(first) = self.awaited_label() else { return Ok(false) };
        self.warnings.warn(Fault::Ignored, 0, format_args!("the blocks from here to N{first} do not run"));
        self.go(Flow::Jump(first), 0).map(|()| true)
    }

    /// Checks a block with no words that comes where a contour is read.
    pub(crate) fn check_empty_contour_block(&self) -> Checked<()> {
        let is_first = |reading: &Reading| reading.blocks == Some(0) && reading.cycle.cut.is_some();
        if self.turning.reading.as_deref().is_some_and(is_first) && self.awaited_label().is_none() {
            refuse!(Fault::ContourFirstMove, 0, "a contour must begin with a move by G00 or G01");
        }
        Ok(())
    }

    pub(crate) fn refuse_statement_in_contour(&self) -> Checked<()> {
        if self.turning.is_in_contour() {
            refuse!(Fault::ContourCall, 0, "a cycle's contour cannot hold a macro statement");
        }
        Ok(())
    }

    pub(super) fn check_contour_block(&mut self, commands: &mut Commands) -> Checked<()> {
        let (named, leaves) = (
            self.axes_in_block(),
            self.has_m_code(|code| {
                code.timing == Timing::Early
                    || code.timing == Timing::Last && !matches!(code.meaning, MMeaning::Action(_))
            }),
        );
        let Some(reading) = self.turning.reading.as_mut().filter(|reading| reading.is_dry) else {
            return Ok(());
        };
        let [first, last] = reading.labels;
        if leaves {
            refuse!(
                Fault::ContourCall,
                0,
                "the contour from N{first} has not reached N{last}, and it cannot hold a call, a jump or an end"
            );
        }
        if reading.blocks == Some(0) {
            if self.block.label.map(|word| word.code()) != Some(first.into()) {
                refuse!(
                    Fault::ContourStart,
                    0,
                    "the contour's first block, N{first}, must follow its cycle at once"
                );
            }
            if !matches!(self.modes.motion, Motion::Rapid | Motion::Line) {
                refuse!(Fault::ContourFirstMove, 0, "a contour must begin with a move by G00 or G01");
            }
            if let Some(RoughCut::Parallel(cuts)) = reading.cycle.cut {
                let infeed = if cuts.along == Axis::Z { Axis::X } else { Axis::Z };
                if !named.contains(infeed) {
                    refuse!(
                        Fault::ContourTravel(infeed),
                        0,
                        "this contour must begin with a move of {infeed}"
                    );
                }
            } else if named.is_empty() && reading.cycle.cut.is_some() {
                refuse!(Fault::ContourFirstMove, 0, "a contour must begin with a move by G00 or G01");
            }
            if named.contains(Axis::X) && named.contains(Axis::Z) {
                reading.cycle.cut = reading.cycle.cut_with_pockets.or(reading.cycle.cut);
            }
        }
        let changes_frame = commands.work_system.is_some()
            || commands.plane.is_some()
            || self.modes.inches != reading.before.0.inches;
        let acts = commands.one_shot.is_some_and(|(meaning, _)| meaning != GMeaning::Dwell);
        if changes_frame || acts || matches!(self.modes.motion, Motion::Own(_)) {
            let is_last = self.block.label.map(|word| word.code()) == Some(last.into());
            refuse!(
                if is_last { Fault::ContourEndCode } else { Fault::ContourCode },
                0,
                "the contour from N{first} to N{last} can hold only lines, curves and dwells"
            );
        }
        if let Some(axis) =
            named.iter().find(|axis| !matches!(axis, Axis::X | Axis::Z) && reading.cycle.cut.is_some())
        {
            refuse!(Fault::ContourCode, 0, "a contour that is roughed cannot move {axis}");
        }
        (self.cutter.side, self.cutter.in_force, commands.side) = (None, None, None);
        self.block.m_codes.clear();
        self.block.take(b'T');
        if reading.cycle.cut.is_some() {
            self.modes.per_revolution = reading.before.0.per_revolution;
            self.block.take(b'F');
            self.block.take(b'S');
        }
        Ok(())
    }

    pub(super) fn finish_contour_block(&mut self) -> Checked<()> {
        // An empty block before the contour is no part of it.
        if self.awaited_label().is_some() && !self.ended {
            return Ok(());
        }
        let Some(mut reading) = self.turning.reading.take() else { return Ok(()) };
        let [first, last] = reading.labels;
        if self.ended {
            refuse!(
                Fault::ContourMissing,
                0,
                "the program ends before N{last}, the last block of the contour"
            );
        }
        let blocks = *reading.blocks.insert(reading.blocks.map_or(0, |blocks| blocks + 1));
        if blocks > reading.cycle.most_blocks {
            refuse!(
                Fault::ContourLength,
                0,
                "the contour from N{first} has not reached N{last} in {} blocks",
                blocks - 1
            );
        }
        if blocks > 0 && reading.is_dry {
            reading.moves.extend(self.moves());
            self.ops.clear();
        }
        if blocks == 0 || self.block.label.map(|word| word.code()) != Some(last.into()) {
            self.turning.reading = Some(reading);
            return Ok(());
        }
        if self.corner.is_some() {
            refuse!(Fault::CornerNextMove, 0, "a contour cannot end in a chamfer or a fillet");
        }
        if !reading.is_dry {
            return self.return_from_finishing(&reading);
        }
        (self.modes, self.frames, self.cutter, self.outputs) = reading.before.clone();
        let Some(cut) = reading.cycle.cut else {
            (reading.is_dry, reading.blocks) = (false, Some(0));
            self.turning.reading = Some(reading);
            return self.go(Flow::Return(None), 0);
        };
        let mut roughing = Roughing::new(reading.moves, cut, self.feed()?);
        roughing.allowance = reading.allowance;
        let own = core::mem::replace(&mut self.source, reading.source);
        let outcome = self.emit_turning_cycle(Cycle::Roughing(roughing));
        self.source = own;
        outcome
    }

    /// The way back is never offset: a corner between the contour and it would cut into the part.
    fn return_from_finishing(&mut self, reading: &Reading) -> Checked<()> {
        let own = core::mem::replace(&mut self.source, reading.source);
        let outcome = self.rapid_without_offset(*reading.before.1.position(), AxisSet::EMPTY);
        self.source = own;
        outcome.and_then(|()| self.go(Flow::Return(None), 0))
    }
}
