//! What both lathes do alike. Nothing here is linked unless a lathe's description names it.

mod contour;
mod single;
mod surface;
mod threads;
mod tools;

use alloc::boxed::Box;
use alloc::vec::Vec;

use gcode_ir::{
    Axis, AxisSet, Compensation, ContourOp, Cycle, Fault, Figure, Move, Op, Plane, Pose, ProgramOp, Rate,
    Source, Tip,
};

use super::control::Control;
use super::modes::Commands;
use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::length::power_of_ten;
use crate::length::{Length, Point, pose_of};
use crate::{GMeaning, Motion};
pub(crate) use contour::ContourCycle;
use contour::Reading;
use surface::{FlatAxis, OnSurface};
pub(crate) use threads::{ThreadWords, tapped};

/// The words that the single cycles and the threads keep from block to block.
#[derive(Clone, Copy, Default)]
pub(crate) struct CycleWords {
    /// The end in the work system, as Z and X, and the taper.
    end: [Option<Length>; 2],
    taper: Length,
    /// The code that last had the taper.
    taper_code: i64,
    /// The run-out's J and K, in mm.
    pub(crate) rise: Option<f64>,
    pub(crate) run_out: Option<f64>,
    pub(crate) starts: Option<u32>,
}

#[derive(Default)]
pub(crate) struct Turning {
    pub(crate) words: CycleWords,
    /// In mm. Below zero for a left-hand thread.
    pub(crate) lead: f64,
    /// The run-out that a threading cycle has set for itself, in tenths of the lead.
    pub(crate) own_run_out: Option<f64>,
    /// The axis, the machine position and the band of a tool measurement that is under way, in mm.
    pub(crate) measuring: Option<(Axis, f64, f64)>,
    /// Whether the last move was a thread, which the next one carries on.
    pub(crate) threading: bool,
    /// Whether the present block has a code for the side of compensation.
    pub(crate) names_side: bool,
    /// The offset that T last named.
    pub(crate) offset: u32,
    reading: Option<Box<Reading>>,
    surface: Option<Box<OnSurface>>,
    /// The way of moving that a tapping mode has set aside, with its code and whether F was a lead.
    pub(crate) before_tapping: Option<(Motion, Word, bool)>,
    /// Whether the spindle is an axis for now.
    pub(crate) spindle_is_axis: bool,
    /// Whether the second spindle is the one last named, which S then goes to.
    pub(crate) second_spindle: bool,
    /// The tool whose life is being counted, and whether its present use has been.
    pub(crate) counted_tool: Option<(usize, bool)>,
    /// How often each line that counts its own turns has come round.
    pub(crate) turns: Vec<(Source, u32)>,
}

impl Turning {
    pub(crate) fn is_in_contour(&self) -> bool {
        self.reading.is_some()
    }

    #[inline]
    pub(super) fn flat_axis(&self) -> Option<FlatAxis> {
        self.surface.as_ref().map(|surface| surface.flat)
    }

    pub(crate) fn is_on_surface(&self) -> bool {
        self.surface.is_some()
    }
}

impl Control {
    /// What either lathe checks once a block's codes have acted.
    pub(crate) fn check_turning_block(&mut self, commands: &mut Commands) -> Checked<()> {
        self.check_contour_block(commands)?;
        self.check_surface_block(commands)?;
        self.turning.names_side = commands.side.is_some();
        let leaves_cycle = commands.motion && !matches!(self.modes.motion, Motion::Own(_));
        if leaves_cycle || commands.one_shot.is_some_and(|(meaning, _)| meaning != GMeaning::Dwell) {
            self.turning.words = CycleWords::default();
        }
        if self.dialect.setup.turning.nose_ignored && self.cutter.side.take().is_some() {
            let at = commands.side.take().unwrap_or(0);
            self.warnings.warn(
                Fault::Ignored,
                at,
                format_args!("a parameter switches nose compensation off"),
            );
        }
        self.route_speed(commands)?;
        let presets =
            matches!(commands.one_shot, Some((GMeaning::Preset, _))) && !self.axes_in_block().is_empty();
        if presets || commands.work_system.is_some() {
            self.interrupt_compensation();
        }
        Ok(())
    }

    /// Keeps an S that is meant for the second spindle away from the first.
    fn route_speed(&mut self, commands: &Commands) -> Checked<()> {
        if matches!(commands.one_shot, Some((GMeaning::MacroCall | GMeaning::ModalCall(_), _))) {
            return Ok(());
        }
        for word in &self.block.m_codes {
            match word.code() {
                3..=5 => self.turning.second_spindle = false,
                63..=65 => self.turning.second_spindle = true,
                _ => {}
            }
        }
        let is_limit = matches!(commands.one_shot, Some((GMeaning::Preset, _)));
        if self.turning.second_spindle
            && !is_limit
            && let Some(word) = self.block.take(b'S')
        {
            let message = format_args!("{word} is for the second spindle, whose speed is not passed on");
            self.warnings.warn(Fault::Unsupported, word.at, message);
        }
        Ok(())
    }

    /// Whether compensation is on, and the block's codes leave it so. Call before its words are read.
    pub(crate) fn stays_compensating(&self) -> bool {
        self.is_compensating() && self.cutter.side.is_some()
    }

    /// What either lathe does with a block's ops.
    pub(crate) fn finish_turning_block(&mut self) -> Checked<()> {
        let is_turning = self.modes.plane == Plane::ZX && !self.turning.is_on_surface();
        if self.is_compensating() && !is_turning && self.cutter.tip != Tip::CENTER {
            refuse!(Fault::TipDirection, 0, "outside the ZX plane compensation needs tip 0 or 9");
        }
        self.finish_contour_block()?;
        self.follow_surface()?;
        if let Some(last) =
            self.ops.iter().rfind(|op| !matches!(op.value, ProgramOp::Contour(ContourOp::Compensation(_))))
        {
            self.turning.threading =
                move_of(&last.value).is_some_and(|motion| matches!(motion.rate(), Rate::Thread(_)));
        }
        Ok(())
    }

    /// The moves among the block's ops.
    pub(crate) fn moves(&self) -> impl Iterator<Item = &Move> {
        self.ops.iter().filter_map(|op| move_of(&op.value))
    }

    pub(crate) fn gives_cycle(&self) -> bool {
        self.ops.iter().any(|op| matches!(op.value, ProgramOp::Cycle(_)))
    }

    /// Ends the offset here, so that the next move starts it again.
    pub(crate) fn interrupt_compensation(&mut self) {
        if self.is_compensating() {
            self.command(Compensation::Suspend);
            self.command(Compensation::Resume);
        }
    }

    /// Puts the tool on its programmed point, which an offset may have kept it off.
    fn come_to_point(&mut self) {
        if self.cutter.offset_plane.is_some() {
            self.command(Compensation::Realign);
            self.emit(self.rapid_to(self.frames.position()));
        }
    }

    /// A rapid that ends on its programmed point.
    pub(crate) fn rapid_without_offset(&mut self, to: Point, offset: AxisSet) -> Checked<()> {
        let first = self.ops.len();
        self.realign(AxisSet::XYZ);
        self.rapid(to, offset)?;
        self.suspend_compensation_from(first);
        Ok(())
    }

    /// Gives out a cycle that starts and ends where the tool stands, with compensation suspended.
    pub(crate) fn emit_turning_cycle(&mut self, cycle: Cycle) -> Checked<()> {
        self.require_turning_plane()?;
        let first = self.ops.len();
        self.come_to_point();
        self.push(ProgramOp::Cycle(cycle));
        self.suspend_compensation_from(first);
        self.has_moved = true;
        Ok(())
    }

    fn require_turning_plane(&self) -> Checked<()> {
        if self.modes.plane != Plane::ZX {
            refuse!(Fault::CyclePlane, 0, "cycles and threads work only in the ZX plane");
        }
        Ok(())
    }

    pub(crate) fn here(&self) -> Pose {
        pose_of(self.frames.position())
    }

    /// Takes the axis words of a cycle, which may name only `allowed`, as a machine position.
    pub(crate) fn take_cycle_end(
        &mut self,
        code: Word,
        allowed: &[Axis],
        fault: Fault,
    ) -> Checked<(Pose, AxisSet)> {
        let (to, named) = self.take_destination()?;
        match named
            .iter()
            .find(|axis| !allowed.contains(axis) && to[axis.index()] != self.frames.position()[axis.index()])
        {
            Some(axis) => refuse!(fault, 0, "{code} cannot move {axis}"),
            None => Ok((pose_of(&to), named)),
        }
    }

    /// Takes a word as mm.
    pub(crate) fn take_mm(&mut self, letter: u8) -> Checked<Option<f64>> {
        Ok(self.take_length(letter)?.map(Length::mm))
    }

    /// Takes a word that is a diameter, as the mm of a radius.
    pub(crate) fn take_diameter(&mut self, letter: u8) -> Checked<Option<f64>> {
        Ok(self.take_mm(letter)?.map(|diameter| diameter / self.dialect.display_scale(Axis::X)))
    }

    /// Takes a word that counts least increments, as mm.
    pub(crate) fn take_increments(&mut self, letter: u8) -> Checked<Option<f64>> {
        let unit = if self.modes.inches { 2.54 } else { 1.0 } / power_of_ten(self.dialect.setup.decimals);
        self.block.take(letter).map(|word| Ok(word.bounded(99_999_999.0)? * unit)).transpose()
    }

    /// `value`, which the word `letter` of `code` has given, if it lies in `range`. The letter is in lower
    /// case for the first of two blocks that both have it.
    pub(crate) fn within(
        code: Word,
        letter: u8,
        value: f64,
        range: core::ops::RangeInclusive<f64>,
    ) -> Checked<f64> {
        if !range.contains(&value) {
            let (fault, letter) =
                (Fault::CycleValue(code.code() as u16, letter), char::from(letter.to_ascii_uppercase()));
            refuse!(
                fault,
                code.at,
                "the {letter} of {code} is missing or out of range: it comes to {value}, and must be from {} to {}",
                Figure(*range.start()),
                Figure(*range.end()),
                value = Figure(value)
            );
        }
        Ok(value)
    }

    /// How often the present line has come round before, which counts up to `most` and then starts again.
    pub(crate) fn count_turn(&mut self, most: u32) -> u32 {
        let place = self.turning.turns.iter().position(|&(source, _)| source == self.source);
        let before = place.map_or(0, |place| self.turning.turns.swap_remove(place).1);
        self.turning.turns.extend((before < most).then_some((self.source, before + 1)));
        before
    }
}

fn move_of(op: &ProgramOp) -> Option<&Move> {
    if let ProgramOp::Contour(ContourOp::Op(Op::Move(motion))) = op { Some(motion) } else { None }
}
