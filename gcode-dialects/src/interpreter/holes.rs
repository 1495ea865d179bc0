//! The words of the modal cycles to a typed cycle. How the cycle is cut is not known here.

use gcode_ir::{
    Axis, AxisSet, Boring, Cycle, Fault, Feed, Figure, HoleCut, Holes, Peck, Plane, ProgramOp, Retreat,
    Tapping, Turn, Withdrawal,
};

use super::control::Control;
use super::frames::{Target, Targets, named_axes};
use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::length::{Kept, Length, Point, point_of, pose_of};
use crate::{HoleKind, LengthChange, MillingHook};

/// Under polar input each repeat is a cycle of its own, and they are all held at once.
const MOST_POLAR_REPEATS: u32 = 3600;
/// The words that a milling cycle keeps.
const MILLING_LETTERS: &[u8] = b"IJLUVW";

/// The data that a modal cycle keeps between blocks. Levels are in the work system.
#[derive(Clone, Copy)]
pub(super) struct HoleMode {
    pub(super) kind: HoleKind,
    pub(super) code: Word,
    /// Where the tool stood when the cycle began, and the length offset that it had yet to take up.
    initial: Option<(Length, Length)>,
    approach: Option<Length>,
    bottom: Option<Length>,
    words: Kept,
    /// In seconds.
    dwell: Option<f64>,
    /// Where the last milling cycle left the tool, and its centre, from which the next one counts.
    left_at: Option<[Point; 2]>,
}

impl HoleMode {
    pub(super) fn new(kind: HoleKind) -> Self {
        let (code, words) = (Word::default(), Kept::default());
        Self { kind, code, initial: None, approach: None, bottom: None, words, dwell: None, left_at: None }
    }

    /// Whether P is its time at the bottom.
    pub(super) fn waits(&self) -> bool {
        use HoleKind::{Bore, ChipBreak, Drill, PeckDrill, Ream};
        !matches!(self.kind, Drill | ChipBreak | PeckDrill | Ream | Bore)
    }
}

/// Where a modal milling cycle is to be cut, in machine positions, and the words that it has kept.
pub(crate) struct Site {
    pub(crate) code: Word,
    /// Its places, levels and feed, as if it were a row of holes.
    pub(crate) row: Holes,
    pub(crate) words: Kept,
}

impl Control {
    pub(crate) fn is_in_cycle(&self) -> bool {
        self.modes.hole.is_some()
    }

    pub(super) fn hole_axis(&self) -> Axis {
        if self.dialect.rules.holes.any_plane { self.modes.plane.normal() } else { Axis::Z }
    }

    /// Call before the block's length offset is read: a new one must shift this level with the others.
    #[inline]
    pub(super) fn note_initial_level(&mut self) {
        let axis = self.hole_axis();
        if let Some(mode @ HoleMode { initial: None, .. }) = &mut self.modes.hole {
            let level = self.frames.position()[axis.index()] - self.frames.zero(axis);
            mode.initial = Some((level, self.frames.pending_length(axis)));
        }
    }

    /// Where a new length offset only relabels, the initial level stays the height at which the cycle began.
    /// `zero` is the hole axis's zero before the change.
    pub(super) fn keep_initial_height(&mut self, zero: Length) {
        let shift = zero - self.frames.zero(self.hole_axis());
        if self.dialect.rules.length_change != LengthChange::Moves
            && let Some(HoleMode { initial: Some((level, _)), .. }) = &mut self.modes.hole
        {
            *level = *level + shift;
        }
    }

    /// Stores the block's cycle words, cuts its holes, and tells whether it has moved. `None` if the block
    /// asks for no hole.
    pub(super) fn cycle_block(&mut self, targets: &Targets, has_code: bool) -> Checked<Option<bool>> {
        let Some(mode) = self.modes.hole else { return Ok(None) };
        let axis = self.hole_axis();
        if self.modes.plane.normal() != axis {
            refuse!(Fault::CyclePlane, 0, "cycles work only in the XY plane");
        }
        self.require_level_plane()?;
        let mut mode = self.read_cycle_words(mode, targets[axis.index()])?;
        self.modes.hole = Some(mode);
        let count = self.take_repeat_count()?;
        if count == 0 {
            return Ok(Some(false));
        }
        if named_axes(targets).is_empty() && !(has_code && self.dialect.rules.holes.code_cuts) {
            return Ok(None);
        }
        let mut across = *targets;
        across[axis.index()] = None;
        let (rows, each) = if self.frames.polar.is_some() { (count, 1) } else { (1, count) };
        if rows > MOST_POLAR_REPEATS {
            refuse!(Fault::Limit, 0, "under polar input a cycle repeats {MOST_POLAR_REPEATS} times at most");
        }
        (0..rows).try_for_each(|_| self.cut_row(&mut mode, across, each))?;
        self.modes.hole = Some(mode);
        Ok(Some(true))
    }

    pub(crate) fn require_level_plane(&self) -> Checked<()> {
        if self.frames.transform.tilts(self.modes.plane) {
            refuse!(Fault::RotationPlane, 0, "this needs the plane of the rotation in force");
        }
        Ok(())
    }

    fn cut_row(&mut self, mode: &mut HoleMode, across: Targets, count: u32) -> Checked<()> {
        let (axis, setup, start) = (self.hole_axis(), &self.dialect.setup, *self.frames.position());
        if let Some([_, center]) = mode.left_at.filter(|&[end, _]| end == start) {
            self.frames.arrive(center, AxisSet::EMPTY)?;
        }
        let all_steps = across.map(|target| match target {
            Some(Target::By(step)) => Some(Target::By(step.times(count))),
            target => target,
        });
        let first = self.frames.place(across, setup);
        let last = if count == 1 { first } else { self.frames.place(all_steps, setup) };
        let (moved, [first, mut last]) =
            (named_axes(&first), [first, last].map(|targets| self.frames.resolve(&targets, setup)));
        self.frames.arrive(start, AxisSet::EMPTY)?;

        let Some([approach, bottom, retract]) = self.levels(mode)? else {
            let first_op = self.ops.len();
            self.rapid(first, moved)?;
            self.suspend_compensation_from(first_op);
            return Ok(());
        };
        if self.outputs.rigid_tapping && matches!(mode.kind, HoleKind::Tap(_)) {
            self.known_speed("rigid tapping", Fault::RigidTapSpeed)?;
            if self.modes.feed_value() == 0.0 {
                refuse!(Fault::RigidTapFeed, 0, "rigid tapping needs a feed: give an F first");
            }
        }
        let mut row = Holes::new(pose_of(&first), approach.mm(), bottom.mm(), self.feed()?);
        (row.axis, row.last, row.count, row.retract) = (axis, pose_of(&last), count, retract.mm());
        row.travel = self.dialect.setup.rapid;
        last[axis.index()] = retract;
        let (cycle, end) = if let HoleKind::Mill(MillingHook(read)) = mode.kind {
            let cycle = read(self, &Site { code: mode.code, row, words: mode.words })?;
            let end = point_of(&cycle.end(&pose_of(&start)));
            mode.left_at = Some([end, last]);
            (cycle, end)
        } else {
            self.describe_cut(mode, &mut row)?;
            (Cycle::Holes(row), last)
        };
        if self.outputs.speed == 0.0 && self.dialect.rules.holes.guarded {
            self.warnings.depart(
                Fault::CycleSpindle,
                0,
                format_args!("no spindle speed was given before this cycle"),
            )?;
        }
        self.emit_cycle(cycle, end, moved.with(axis))
    }

    /// Gives out a cycle that ends at `end`, with the length offset taken up on the axes of `offset`.
    pub(crate) fn emit_cycle(&mut self, cycle: Cycle, end: Point, offset: AxisSet) -> Checked<()> {
        if let Cycle::Holes(holes) = &cycle {
            self.outputs.turn = match holes.cut {
                HoleCut::Tap(tapping) => (!tapping.stops_spindle).then_some(tapping.turn),
                HoleCut::Bore(boring) => boring.restart.filter(|_| !boring.leaves_stopped),
                HoleCut::BackBore { turn, .. } => Some(turn),
                _ => self.outputs.turn,
            };
        }
        let first = self.ops.len();
        self.realign(AxisSet::XYZ);
        self.push(ProgramOp::Cycle(cycle));
        self.suspend_compensation_from(first);
        self.arrive(end, offset)
    }

    /// The machine levels of the approach, the bottom and the return, if the cycle has them.
    fn levels(&mut self, mode: &HoleMode) -> Checked<Option<[Length; 3]>> {
        let rules = &self.dialect.rules.holes;
        let (Some(approach), Some(bottom), Some((initial, _))) = (mode.approach, mode.bottom, mode.initial)
        else {
            if rules.needs_levels {
                refuse!(Fault::CycleData, 0, "the cycle needs both its bottom and R");
            }
            self.warnings.warn(
                Fault::CycleData,
                0,
                format_args!("no hole is cut here: the cycle needs both Z and R"),
            );
            return Ok(None);
        };
        let goes_back = mode.kind == HoleKind::BackBore;
        if goes_back && !rules.free_back_bore && bottom < approach {
            refuse!(Fault::BackBoreLevels, 0, "a back bore cuts upward, so Z must lie above R");
        }
        if !goes_back && bottom > approach {
            refuse!(Fault::HoleLevels, 0, "the bottom of the hole lies above its approach level (R)");
        }
        let to_approach = self.modes.return_to_approach && (!goes_back || rules.free_back_bore);
        if initial < approach && !to_approach {
            self.warnings.warn(
                Fault::CycleData,
                0,
                format_args!("the cycle began below R, so the tool returns to R"),
            );
        }
        if goes_back && to_approach && approach < bottom {
            self.warnings.warn(
                Fault::CycleData,
                0,
                format_args!("this back bore ends at R, with the tool through the work"),
            );
        }
        let retract = if to_approach { approach } else { initial.max(approach) };
        Ok(Some([approach, bottom, retract].map(|level| level + self.frames.zero(self.hole_axis()))))
    }

    fn read_cycle_words(&mut self, mut mode: HoleMode, bottom: Option<Target>) -> Checked<HoleMode> {
        let (axis, rules) = (self.hole_axis(), &self.dialect.rules.holes);
        let approach =
            self.take_length(b'R')?.map(if self.modes.incremental { Target::By } else { Target::At });
        let frames = &self.frames;
        let level = |target, base: Option<Length>| match target {
            Target::At(level) if rules.scales_levels => Some(frames.transformed_level(axis, level)),
            Target::By(step) if rules.scales_levels => {
                Some(base? + Length::from_mm(step.mm() * frames.transform.ratio(axis)))
            }
            Target::At(level) => Some(level),
            Target::By(step) => Some(base? + step),
        };
        let initial = mode.initial.map(|(level, pending)| level + pending);
        mode.approach = approach.map_or(mode.approach, |target| level(target, initial));
        mode.bottom = bottom.map_or(mode.bottom, |target| level(target, mode.approach));

        let own_letters = match mode.kind {
            HoleKind::Mill(_) => MILLING_LETTERS,
            HoleKind::Tap(_) => rules.tap_gap_letter.as_slice(),
            _ => &[],
        };
        for &letter in own_letters.iter().chain(b"Q") {
            let value = self.take_length(letter)?;
            mode.words.keep(letter, if rules.signed_pecks { value } else { value.map(Length::abs) });
        }
        if !self.m_code_takes_p() {
            let units = self.dialect.setup.dwell_units;
            let unchecked = self.block.get(b'P').map(|word| word.value.to_f64().max(0.0) / units);
            let given = if mode.waits() {
                self.take_time(b'P', units)?
            } else {
                self.block.take(b'P').and(unchecked)
            };
            mode.dwell = given.or(mode.dwell);
        }
        Ok(mode)
    }

    fn take_repeat_count(&mut self) -> Checked<u32> {
        if let Some(word) = self.block.get(b'L').filter(|_| !self.m_code_takes_p()) {
            refuse!(Fault::BadAddress, word.at, "{word} does not repeat a hole on this control: use K");
        }
        let Some(word) = self.block.take(b'K') else { return Ok(1) };
        match word.bounded(self.dialect.rules.highest_number.into())?.abs() {
            count if count == libm::trunc(count) => Ok(count as u32),
            _ => refuse!(Fault::BadPoint, word.at, "{word} must be a whole number"),
        }
    }

    fn describe_cut(&mut self, mode: &HoleMode, holes: &mut Holes) -> Checked<()> {
        let (setup, rules) = (&self.dialect.setup, &self.dialect.rules.holes);
        let dwell = mode
            .dwell
            .map_or(0.0, |seconds| seconds.max(*setup.cycle_dwell.start()).min(*setup.cycle_dwell.end()));
        let q = mode.words.mm(b'Q').unwrap_or(0.0);
        let pecks = |retreat| (q > 0.0).then_some(Peck::new(q, retreat));
        let mut shift = [0.0; 2];
        shift[usize::from(setup.bore_shift / 2 % 2)] =
            if setup.bore_shift.is_multiple_of(2) { q.abs() } else { -q.abs() };
        let turn = self.outputs.turn;
        let bore = |withdrawal| {
            HoleCut::Bore(Boring::new(
                withdrawal,
                if rules.free_back_bore { turn.or(Some(Turn::Cw)) } else { turn },
            ))
        };
        let ream = HoleCut::Ream { feeds_to_retract: rules.feeds_to_return_level };
        match mode.kind {
            HoleKind::ChipBreak | HoleKind::PeckDrill if q <= 0.0 && setup.needs_peck_depth => {
                refuse!(Fault::PeckDepth, 0, "this cycle needs a positive Q, the depth of each peck")
            }
            HoleKind::FineBore | HoleKind::BackBore if q == 0.0 => {
                let message = format_args!("with no Q the boring bar does not move off the wall");
                self.warnings.warn(Fault::CycleData, 0, message);
            }
            _ => {}
        }
        (holes.cut, holes.peck, holes.dwell) = match mode.kind {
            HoleKind::Drill | HoleKind::Mill(_) => (HoleCut::Drill, None, 0.0),
            HoleKind::DrillAndDwell => (HoleCut::Drill, None, dwell),
            HoleKind::ChipBreak => (HoleCut::Drill, pecks(Retreat::By(setup.chip_break_lift)), 0.0),
            HoleKind::PeckDrill => (HoleCut::Drill, pecks(Retreat::Full { gap: setup.peck_gap }), 0.0),
            HoleKind::Ream => (ream, None, 0.0),
            HoleKind::ReamAndDwell => (ream, None, dwell),
            HoleKind::Bore => (bore(Withdrawal::Rapid), None, 0.0),
            HoleKind::BoreAndFeedOut => (bore(Withdrawal::Feed), None, dwell),
            HoleKind::BoreByHand => (bore(Withdrawal::ByHand), None, dwell),
            HoleKind::FineBore => (bore(Withdrawal::Shifted(shift)), None, dwell),
            HoleKind::BackBore => (HoleCut::BackBore { shift, turn: turn.unwrap_or(Turn::Cw) }, None, dwell),
            HoleKind::Tap(turn) => {
                let gap = rules.tap_gap_letter.and_then(|letter| mode.words.mm(letter));
                let gap = gap.or(setup.tap_peck_gap).unwrap_or(setup.peck_gap);
                let peck =
                    pecks(if setup.tap_peck_stays_in { Retreat::By(gap) } else { Retreat::Full { gap } });
                let lead = self.tap_lead(holes.feed)?;
                (self.tap(turn, lead, dwell), peck, dwell)
            }
        };
        Ok(())
    }

    /// The cut of a tap that waits `dwell` seconds at the bottom.
    pub(crate) fn tap(&self, turn: Turn, lead: f64, dwell: f64) -> HoleCut {
        let (mut tapping, rests) = (Tapping::new(turn, lead), self.dialect.rules.holes.tap_rests_at_top);
        tapping.exit_dwell = if rests || self.outputs.rigid_tapping { dwell } else { 0.0 };
        (tapping.stops_spindle, tapping.dwells_between_pecks) = (rests, rests);
        HoleCut::Tap(tapping)
    }

    fn tap_lead(&mut self, feed: Feed) -> Checked<f64> {
        let (speed, highest) =
            (self.known_speed("tapping", Fault::CycleSpindle)?, self.dialect.setup.max_tapping_speed);
        if self.outputs.surface.is_some() {
            refuse!(
                Fault::TapSpeed,
                0,
                "a tap needs a fixed spindle speed: cancel constant surface speed first"
            );
        }
        if speed > highest {
            refuse!(
                Fault::TapSpeed,
                0,
                "S{speed} is too fast for tapping: the limit is {highest}",
                speed = Figure(speed),
                highest = Figure(highest)
            );
        }
        match feed {
            Feed::PerMinute(feed) => Ok(feed / speed),
            Feed::PerRevolution(lead) => Ok(lead),
            _ => refuse!(Fault::Feed, 0, "this kind of feed gives a tap no lead"),
        }
    }

    /// What the transform makes of a shape in XY: the ratio of its sizes, and the direction in radians that
    /// the program calls `degrees`.
    pub(crate) fn shape_transform(&self, degrees: f64) -> Checked<(f64, f64)> {
        let transform = &self.frames.transform;
        if transform.ratio(Axis::X).abs() != transform.ratio(Axis::Y).abs() {
            refuse!(Fault::ScaleRatio, 0, "this cycle needs the same ratio on X and Y");
        }
        let (sin, cos) = libm::sincos(degrees.to_radians());
        let [x, y, ..] = transform.step([cos, sin, 0.0, 0.0, 0.0, 0.0]);
        Ok((transform.growth(Plane::XY), libm::atan2(y, x)))
    }

    /// Says that the path of `code` is a reading of the manual's text, whose figure is lost.
    pub(crate) fn warn_assumed(&mut self, code: Word) {
        let message = format_args!(
            "the manual's figure for {code} is lost, so part of its path is assumed: check it before cutting"
        );
        self.warnings.warn(Fault::Assumed, code.at, message);
    }
}
