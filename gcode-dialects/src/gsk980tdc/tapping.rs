//! G33, and rigid tapping by M29 with G84 or G88.

use gcode_ir::{Action, Axis, Cycle, Fault};

use super::blocks::require_uncompensated;
use crate::MMeaning;
use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::interpreter::{Commands, Control, named_axes, tapped};
use crate::length::{Kept, Length};

const MOST_HOLES: u32 = 999;

fn is_tapping(control: &Control) -> bool {
    matches!(control.modes.motion_code.code(), 84 | 88)
}

/// Call before a block's codes act. A tapping mode sets aside the motion that it finds.
pub(super) fn note_mode(control: &mut Control) {
    if !is_tapping(control) {
        control.turning.before_tapping =
            Some((control.modes.motion, control.modes.motion_code, control.modes.leads));
    }
}

/// Call after them.
pub(super) fn follow_mode(control: &mut Control, commands: &Commands) {
    if commands.motion && !is_tapping(control) && control.kept.get(b'M').is_some() {
        (control.outputs.rigid_tapping, control.kept) = (false, Kept::default());
    }
    if is_tapping(control) && commands.one_shot.is_none() {
        let (clamp, count) = (control.dialect.setup.turning.clamp_code.into(), control.block.m_codes.len());
        control.block.m_codes.retain(|word| word.code() != clamp);
        // M is kept as whether the block clamps the spindle, and so also shows that the mode has begun.
        control.kept.keep(b'M', Some(Length::from_mm(f64::from(control.block.m_codes.len() < count))));
    }
}

/// G80.
pub(super) fn cancel(control: &mut Control, _: Word) -> Checked<()> {
    if let Some(before) = control.turning.before_tapping.filter(|_| is_tapping(control)) {
        (control.modes.motion, control.modes.motion_code, control.modes.leads) = before;
        control.show_motion_as_active();
    }
    (control.outputs.rigid_tapping, control.kept) = (false, Kept::default());
    Ok(())
}

/// M29.
pub(super) fn arm(control: &mut Control, code: Word) -> Checked<()> {
    if control.turning.second_spindle {
        refuse!(Fault::Unsupported, code.at, "rigid tapping with the second spindle is not supported");
    }
    if core::mem::replace(&mut control.outputs.rigid_tapping, true) {
        control.warnings.depart(
            Fault::TapNotArmed,
            code.at,
            format_args!("rigid tapping is armed already"),
        )?;
    }
    control.emit(Action::Auxiliary(29));
    Ok(())
}

pub(super) fn refuse_early_move(control: &Control) -> Checked<()> {
    if control.outputs.rigid_tapping
        && !is_tapping(control)
        && (control.moves().next().is_some() || control.gives_cycle())
    {
        refuse!(Fault::MoveBeforeTap, 0, "nothing may move between M29 and its tapping cycle");
    }
    Ok(())
}

pub(super) fn require_spindle_axis(control: &Control, code: Word) -> Checked<()> {
    if !control.dialect.setup.fitted.contains(Axis::C) {
        refuse!(Fault::NoSpindleAxis, 0, "{code} needs the spindle as an axis: an [axes.C] table fits it");
    }
    Ok(())
}

/// G33.
pub(super) fn follow(control: &mut Control, code: Word) -> Checked<()> {
    control.read_lead()?;
    let repeats = control.block.take_whole(b'L', 99, Fault::OutOfRange)?.unwrap_or(1).max(1);
    if control.axes_in_block().is_empty() {
        return Ok(());
    }
    require_uncompensated(control, "a tap")?;
    control.tap_and_return(code, repeats)
}

/// G84 and G88.
pub(super) fn rigid(control: &mut Control, code: Word) -> Checked<()> {
    let (axis, letter) = if code.code() == 84 { (Axis::Z, b'Z') } else { (Axis::X, b'X') };
    control.read_lead()?;
    // Beside a call or a return, P is theirs.
    let leaves = control.has_m_code(|code| matches!(code.meaning, MMeaning::Call | MMeaning::Return));
    let dwell = if leaves { None } else { control.take_time(b'P', 1000.0)?.map(Length::from_mm) };
    control.kept.keep(b'P', dwell);
    let (count, mut hole) = (
        control.block.take_whole(b'K', MOST_HOLES, Fault::OutOfRange)?.unwrap_or(1),
        control.take_targets()?,
    );
    if named_axes(&hole).is_empty() {
        return Ok(());
    }
    require_spindle_axis(control, code)?;
    require_uncompensated(control, "a tap")?;
    if !control.outputs.rigid_tapping {
        refuse!(Fault::TapNotArmed, 0, "{code} needs M29 and an S before it");
    }
    let zero = control.frames.zero(axis);
    let bottom = hole[axis.index()]
        .is_some()
        .then(|| control.frames.resolve(&hole, &control.dialect.setup)[axis.index()] - zero);
    control.kept.keep(letter, bottom);
    let Some(bottom) = control.kept.get(letter) else {
        refuse!(Fault::MissingWord, 0, "{code} needs {axis}, the bottom of the hole")
    };
    hole[axis.index()] = None;
    let lead = control.handed_lead()?;
    control.known_speed("tapping", Fault::SpindleStopped)?;
    let clamp = (control.kept.mm(b'M') == Some(1.0)).then_some(control.dialect.setup.turning.clamp_code);
    for _ in 0..count {
        control.rapid(control.frames.resolve(&hole, &control.dialect.setup), named_axes(&hole))?;
        clamp.into_iter().for_each(|code| control.emit(Action::Auxiliary(code)));
        let mut holes = tapped(control.here(), axis, (bottom + zero).mm(), lead);
        holes.dwell = control.kept.mm(b'P').unwrap_or(0.0);
        control.emit_turning_cycle(Cycle::Holes(holes))?;
        clamp.into_iter().for_each(|code| control.emit(Action::Auxiliary(code + 1)));
        control.outputs.turn = None;
    }
    Ok(())
}
