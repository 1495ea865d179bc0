//! The words of the hole cycles, and the data that they share with the pockets. No cycle's code is modal.

use gcode_ir::{
    Axis, AxisSet, Boring, Cycle, Fault, Feed, HoleCut, Holes, Peck, Pose, Retreat, Tapping, Turn, Withdrawal,
};

use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::interpreter::Control;
use crate::length::{Kept, Length, pose_of};

const Z: usize = Axis::Z.index();

/// G80.
pub(super) fn forget(control: &mut Control, _: Word) -> Checked<()> {
    control.kept = Kept::default();
    let returns_to_approach = control.block.g_codes.iter().any(|word| word.code() == 99);
    control.modes.return_to_approach &= returns_to_approach;
    Ok(())
}

/// G31.
pub(super) fn to_approach(control: &mut Control, code: Word) -> Checked<()> {
    let mut to = *control.frames.position();
    to[Z] = approach(control, code)? + control.frames.zero(Axis::Z);
    control.rapid(to, AxisSet::EMPTY.with(Axis::Z))
}

fn approach(control: &Control, code: Word) -> Checked<Length> {
    match control.kept.get(b'R') {
        Some(level) => Ok(level),
        None => refuse!(Fault::ApproachLevel, code.at, "{code} needs the R plane, and none is stored"),
    }
}

/// Stores the block's cycle data, and gives the machine levels of R, the bottom and the return. With
/// `one_cut`, a block that has no Z goes only W deep.
pub(super) fn take_levels(control: &mut Control, code: Word, one_cut: bool) -> Checked<[Length; 3]> {
    let (zero, incremental) = (control.frames.zero(Axis::Z), control.modes.incremental);
    let start = control.frames.position()[Z] - zero;
    let from = |base: Length, value: Length| if incremental { base + value } else { value };
    let level = control.take_length(b'R')?.map(|level| from(start, level));
    control.kept.keep(b'R', level);
    let approach = approach(control, code)?;
    let bottom = control.take_length(b'Z')?.map(|level| from(approach, level));
    control.kept.keep(b'Z', bottom);
    for &letter in b"WQUV" {
        let size = control.take_size(letter)?;
        control.kept.keep(letter, size);
    }
    let stored =
        if one_cut { control.kept.get(b'W').map(|depth| approach - depth) } else { control.kept.get(b'Z') };
    let Some(bottom) = bottom.or(stored) else {
        refuse!(Fault::CycleData, code.at, "{code} needs Z, the bottom")
    };
    if bottom > approach {
        refuse!(Fault::HoleLevels, code.at, "the bottom (Z) lies above the R plane");
    }
    if start < approach && !control.modes.return_to_approach {
        control.warnings.warn(
            Fault::CycleData,
            code.at,
            format_args!("the cycle begins below R, so the tool returns to R"),
        );
    }
    control.modes.after_lone_cycle = true;
    let retract = if control.modes.return_to_approach { approach } else { start.max(approach) };
    Ok([approach, bottom, retract].map(|level| level + zero))
}

fn kept_size(control: &Control, letter: u8, code: Word) -> Checked<f64> {
    match control.kept.mm(letter) {
        Some(size) if size > 0.0 => Ok(size),
        Some(_) => refuse!(Fault::CycleData, code.at, "{} must be above zero", char::from(letter)),
        None => refuse!(Fault::CycleWordMissing, code.at, "{code} needs {}", char::from(letter)),
    }
}

/// W, Q and V, in mm, for a cut that is `depth` deep.
pub(super) fn steps(control: &Control, code: Word, depth: Length) -> Checked<[f64; 3]> {
    let [first, later, gap] =
        [kept_size(control, b'W', code)?, kept_size(control, b'Q', code)?, kept_size(control, b'V', code)?];
    if first > depth.mm() {
        refuse!(Fault::CycleData, code.at, "the first cut W is deeper than Z");
    }
    if gap >= first && matches!(code.code(), 10 | 11 | 83) {
        refuse!(Fault::CycleData, code.at, "the gap V must be less than the first cut W");
    }
    Ok([first, later, gap])
}

pub(super) fn holes(control: &mut Control, code: Word) -> Checked<()> {
    let one_cut = code.code() == 83 && control.block.get(b'Z').is_none();
    let [approach, bottom, retract] = take_levels(control, code, one_cut)?;
    let targets = control.take_targets()?;
    let (start, mut end) =
        (pose_of(control.frames.position()), control.frames.resolve(&targets, &control.dialect.setup));
    let count = control.block.take_whole(b'L', 65_535, Fault::OutOfRange)?.unwrap_or(1).max(1);
    let last = pose_of(&end);
    let first = Pose::from_fn(|axis| {
        last[axis] - (last[axis] - start[axis]) * f64::from(count - 1) / f64::from(count)
    });

    let mut holes = Holes::new(first, approach.mm(), bottom.mm(), Feed::PerMinute(0.0));
    (holes.last, holes.count, holes.retract, holes.travel) =
        (last, count, retract.mm(), control.dialect.setup.rapid);
    match code.code() {
        74 => tap(control, code, Turn::Ccw, &mut holes)?,
        84 => tap(control, code, Turn::Cw, &mut holes)?,
        _ => holes.feed = control.feed()?,
    }
    match code.code() {
        73 | 83 if !one_cut => {
            let [first, later, gap] = steps(control, code, approach - bottom)?;
            let lift = (code.code() == 73).then(|| kept_size(control, b'U', code)).transpose()?;
            if lift.is_some_and(|lift| lift < gap) {
                refuse!(Fault::PeckLift, code.at, "the lift U cannot be less than the gap V");
            }
            let peck = holes.peck.insert(Peck::new(
                later,
                lift.map_or(Retreat::Full { gap }, |lift| Retreat::Lift { lift, gap }),
            ));
            peck.first_depth = Some(first);
        }
        85 | 89 => {
            (holes.cut, holes.crossing) = (HoleCut::Ream { feeds_to_retract: false }, Some(holes.approach))
        }
        86 => {
            let mut boring = Boring::new(Withdrawal::Rapid, control.outputs.turn);
            boring.leaves_stopped = true;
            holes.cut = HoleCut::Bore(boring);
        }
        _ => {}
    }
    if matches!(code.code(), 82 | 89) {
        holes.dwell = control.take_time(b'P', control.dialect.setup.dwell_units)?.unwrap_or(0.0);
    }
    end[Z] = retract;
    control.emit_cycle(Cycle::Holes(holes), end, AxisSet::XYZ)
}

fn tap(control: &mut Control, code: Word, turn: Turn, holes: &mut Holes) -> Checked<()> {
    let lead = match [control.take_length(b'I')?, control.take_length(b'J')?].map(|word| word.map(Length::mm))
    {
        [Some(pitch @ 0.01..=12.0), None] => pitch,
        [None, Some(threads @ 2.12..=200.0)] => 25.4 / threads,
        [None, None] => refuse!(
            Fault::CycleWordMissing,
            code.at,
            "{code} needs I, the pitch, or J, the threads to an inch"
        ),
        _ => {
            refuse!(Fault::CycleData, code.at, "{code} takes either I from 0.01 to 12, or J from 2.12 to 200")
        }
    };
    let knows_speed = control.dialect.setup.highest_speed_code.is_none() && control.outputs.speed > 0.0;
    let speed = match control.take_size(b'K')?.map(Length::mm) {
        Some(speed) if speed > 0.0 && !knows_speed => speed,
        _ => control.known_speed("tapping with no K", Fault::CycleWordMissing)?,
    };
    if let Some(1..) = control.block.take_whole(b'P', 1119, Fault::OutOfRange)? {
        control.warnings.warn(
            Fault::Ignored,
            code.at,
            format_args!("the tap does not wait for the encoder pulse that P names"),
        );
    }
    let mut tapping = Tapping::new(turn, lead);
    tapping.stops_spindle = true;
    (holes.cut, holes.feed) = (HoleCut::Tap(tapping), Feed::PerMinute(lead * speed));
    Ok(())
}
