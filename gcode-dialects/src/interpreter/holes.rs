//! Hole cycle words to a typed cycle. How the cycle is cut is not known here.

use gcode_ir::{Axis, AxisSet, Cycle, Fault, Feed, HoleCut, Holes, Peck, Plane, ProgramOp, Retreat, Tapping};

use super::control::Control;
use super::frames::{Target, Targets, named_axes};
use crate::HoleKind;
use crate::finding::{Checked, refuse};
use crate::length::{Length, pose_of};

const AXIS: Axis = Axis::Z;

/// The data that a hole cycle keeps between blocks. Levels are in the work system.
#[derive(Clone, Copy)]
pub(super) struct HoleMode {
    pub(super) kind: HoleKind,
    /// Where the tool stood when the cycle began, and the length offset that it had yet to take up.
    initial: Option<(Length, Length)>,
    approach: Option<Length>,
    bottom: Option<Length>,
    /// In mm.
    peck_depth: f64,
    /// In mm.
    tap_gap: Option<f64>,
    /// In milliseconds, as programmed.
    dwell: Option<f64>,
}

impl HoleMode {
    pub(super) fn new(kind: HoleKind) -> Self {
        Self {
            kind,
            initial: None,
            approach: None,
            bottom: None,
            peck_depth: 0.0,
            tap_gap: None,
            dwell: None,
        }
    }
}

impl Control {
    /// Call before the block's length offset is read: a new one must shift this level with the others.
    pub(super) fn note_initial_level(&mut self) {
        if let Some(mode @ HoleMode { initial: None, .. }) = &mut self.modes.hole {
            let level = self.frames.position()[AXIS.index()] - self.frames.zero(AXIS);
            mode.initial = Some((level, self.frames.pending_length(AXIS)));
        }
    }

    /// Stores the block's cycle words and cuts its holes. `false` if the block has no axis word.
    pub(super) fn cut_holes(&mut self, targets: &Targets) -> Checked<bool> {
        let Some(mode) = self.modes.hole else { return Ok(false) };
        if self.modes.plane != Plane::XY {
            refuse!(Fault::CyclePlane, 0, "hole cycles work only in the XY plane");
        }
        let mode = self.read_hole_words(mode, targets[AXIS.index()])?;
        self.modes.hole = Some(mode);
        let count = self.take_repeat_count()?;
        if named_axes(targets).is_empty() || count == 0 {
            return Ok(count == 0);
        }

        let mut across = *targets;
        across[AXIS.index()] = None;
        let first = self.frames.resolve(&across, &self.dialect.setup);
        let (Some(approach), Some(bottom), Some((initial, _))) = (mode.approach, mode.bottom, mode.initial)
        else {
            self.warnings.warn(
                Fault::CycleData,
                0,
                format_args!("no hole is cut here: the cycle needs both Z and R"),
            );
            return self.rapid(first, named_axes(&across)).map(|()| true);
        };
        if bottom > approach {
            refuse!(Fault::HoleLevels, 0, "the bottom of the hole (Z) lies above its approach level (R)");
        }
        if initial < approach && !self.modes.return_to_approach {
            self.warnings.warn(
                Fault::CycleData,
                0,
                format_args!("the cycle began below R, so the tool returns to R"),
            );
        }
        let retract = if self.modes.return_to_approach { approach } else { initial.max(approach) };
        let [approach, bottom, retract] =
            [approach, bottom, retract].map(|level| level + self.frames.zero(AXIS));
        let mut last = core::array::from_fn(|i| match across[i] {
            Some(Target::By(step)) => first[i] + step.times(count - 1),
            _ => first[i],
        });

        let mut holes = Holes::new(pose_of(&first), approach.mm(), bottom.mm(), self.feed()?);
        (holes.last, holes.count, holes.retract) = (pose_of(&last), count, retract.mm());
        holes.travel = self.dialect.setup.rapid;
        self.describe_cut(&mode, &mut holes)?;
        self.realign(AxisSet::XYZ);
        self.ops.push(ProgramOp::Cycle(Cycle::Holes(holes)));
        last[AXIS.index()] = retract;
        self.frames.arrive(last, named_axes(targets).with(AXIS)).map(|()| true)
    }

    fn read_hole_words(&mut self, mut mode: HoleMode, bottom: Option<Target>) -> Checked<HoleMode> {
        if let Some(level) = self.take_length(b'R')? {
            let base = mode.initial.filter(|_| self.modes.incremental).unwrap_or_default();
            mode.approach = Some(base.0 + base.1 + level);
        }
        match bottom {
            Some(Target::At(level)) => mode.bottom = Some(level),
            Some(Target::By(depth)) => mode.bottom = mode.approach.map(|approach| approach + depth),
            None => {}
        }
        if let Some(depth) = self.take_length(b'Q')? {
            mode.peck_depth = depth.abs().mm();
        }
        if matches!(mode.kind, HoleKind::Tap(_)) {
            mode.tap_gap = self.take_length(b'V')?.map(|gap| gap.abs().mm()).or(mode.tap_gap);
        }
        if let Some(word) = self.block.take(b'P') {
            word.require_not_negative()?;
            mode.dwell = Some(word.value.to_f64());
        }
        Ok(mode)
    }

    fn take_repeat_count(&mut self) -> Checked<u32> {
        if let Some(word) = self.block.get(b'L') {
            refuse!(Fault::BadAddress, word.at, "{word} does not repeat a hole on this control: use K");
        }
        let Some(word) = self.block.take(b'K') else { return Ok(1) };
        match word.bounded(self.dialect.rules.highest_number.into())?.abs() {
            count if count == libm::trunc(count) => Ok(count as u32),
            _ => refuse!(Fault::BadPoint, word.at, "{word} must be a whole number"),
        }
    }

    fn describe_cut(&mut self, mode: &HoleMode, holes: &mut Holes) -> Checked<()> {
        let setup = &self.dialect.setup;
        let clamp = |milliseconds: f64| {
            (milliseconds / 1000.0).max(*setup.cycle_dwell.start()).min(*setup.cycle_dwell.end())
        };
        let dwell = mode.dwell.map_or(0.0, clamp);
        let pecks = |retreat| (mode.peck_depth > 0.0).then_some(Peck::new(mode.peck_depth, retreat));
        let speed = self.outputs.speed;
        match mode.kind {
            HoleKind::Drill => {}
            HoleKind::DrillAndDwell => holes.dwell = dwell,
            HoleKind::ChipBreak | HoleKind::PeckDrill if mode.peck_depth == 0.0 => {
                refuse!(Fault::PeckDepth, 0, "this cycle needs Q, the depth of each peck")
            }
            HoleKind::ChipBreak => holes.peck = pecks(Retreat::By(setup.chip_break_lift)),
            HoleKind::PeckDrill => holes.peck = pecks(Retreat::Full { gap: setup.peck_gap }),
            HoleKind::Tap(_) if speed == 0.0 => {
                refuse!(Fault::CycleSpindle, 0, "tapping needs a spindle speed: give an S first")
            }
            HoleKind::Tap(_) if speed > setup.max_tapping_speed => {
                refuse!(
                    Fault::TapSpeed,
                    0,
                    "S{speed} is too fast for tapping: the limit is {}",
                    setup.max_tapping_speed
                )
            }
            HoleKind::Tap(turn) => {
                let lead = match holes.feed {
                    Feed::PerMinute(feed) => feed / speed,
                    Feed::PerRevolution(lead) => lead,
                    _ => refuse!(Fault::Feed, 0, "this kind of feed gives a tap no lead"),
                };
                let mut tapping = Tapping::new(turn, lead);
                tapping.exit_dwell = if self.outputs.rigid_tapping { dwell } else { 0.0 };
                let gap = mode.tap_gap.unwrap_or(setup.tap_peck_gap);
                holes.peck =
                    pecks(if setup.tap_peck_stays_in { Retreat::By(gap) } else { Retreat::Full { gap } });
                (holes.cut, holes.dwell) = (HoleCut::Tap(tapping), dwell);
            }
        }
        if speed == 0.0 {
            self.warnings.depart(
                Fault::CycleSpindle,
                0,
                format_args!("no spindle speed was given before this cycle"),
            )?;
        }
        Ok(())
    }
}
