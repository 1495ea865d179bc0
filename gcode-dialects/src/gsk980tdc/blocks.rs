//! What the control checks of every block.

use gcode_ir::{Axis, Fault, Plane};

use super::{cycles, life, tapping, threads};
use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::interpreter::{Commands, Control};
use crate::length::Length;
use crate::{GMeaning, Lathe, MMeaning, Motion};

pub(super) const LATHE: Lathe = Lathe { intercept, check, tool, empty, statement, finish };

fn intercept(control: &mut Control) -> Checked<bool> {
    tapping::note_mode(control);
    Ok(control.skip_to_contour()? || life::read_table(control)?)
}

fn check(control: &mut Control, commands: &mut Commands) -> Checked<()> {
    if let Some((meaning, code)) = commands.one_shot {
        commands.switches_surface = matches!(code.value.scaled(1), Some(71 | 121 | 131 | 1120 | 1130));
        if commands.motion {
            control.warnings.depart(
                Fault::SharedCommand,
                code.at,
                format_args!("{code} should not share its block with a motion code"),
            )?;
        }
        match meaning {
            GMeaning::MacroCall | GMeaning::ModalCall(_) => warn_of_macro(control)?,
            GMeaning::Preset => prepare_preset(control, commands),
            _ => {}
        }
    }
    control.check_turning_block(commands)?;
    control.require_flat_curve(commands)?;
    tapping::follow_mode(control, commands);
    if !matches!(commands.one_shot, Some((GMeaning::MacroCall | GMeaning::ModalCall(_), _))) {
        check_auxiliaries(control)?;
    }
    if control.stays_compensating()
        && control.has_m_code(|code| {
            matches!(code.meaning, MMeaning::Call | MMeaning::Return | MMeaning::CallProgram(_))
        })
    {
        control.warnings.depart(
            Fault::CallInCompensation,
            0,
            format_args!("compensation should be off for a call or a return"),
        )?;
    }
    let named = control.axes_in_block();
    if named.contains(Axis::Y) && control.modes.plane == Plane::ZX && commands.one_shot.is_none() {
        require_uncompensated(control, "a move of Y")?;
        if control.modes.motion != Motion::Rapid && (named.contains(Axis::X) || named.contains(Axis::Z)) {
            refuse!(Fault::LoneAxis, 0, "Y cannot cut together with X or Z");
        }
    }
    Ok(())
}

fn check_auxiliaries(control: &mut Control) -> Checked<()> {
    if let Some(word) = control.block.get(b'S').filter(|word| word.value.to_f64() > 9999.0) {
        refuse!(Fault::OutOfRange, word.at, "{word} is out of range: the highest is 9999");
    }
    let gear = control.block.m_codes.iter().find(|word| (41..=44).contains(&word.code()));
    if let Some(word) = gear.filter(|_| control.dialect.setup.highest_speed_code.is_some()) {
        control.warnings.depart(
            Fault::GearChange,
            word.at,
            format_args!("{word} needs an analog spindle"),
        )?;
    }
    // A mode in force would take it for a chamfer or a count of starts.
    let calls =
        control.has_m_code(|code| code.meaning == MMeaning::Call) && control.axes_in_block().is_empty();
    if let Some(word) = control.block.get(b'L').filter(|_| calls) {
        refuse!(
            Fault::BadAddress,
            word.at,
            "{word} does not repeat a call: put the count before the four digits of P"
        );
    }
    Ok(())
}

/// A preset voids a work system beside it, and ends the local shift of its axes.
fn prepare_preset(control: &mut Control, commands: &mut Commands) {
    if let Some((code, before)) = commands.work_system.take() {
        control.warnings.warn(Fault::Ignored, code.at, format_args!("{code} has no effect beside a preset"));
        control.select_system(before);
    }
    for axis in control.axes_in_block().iter() {
        let local = core::mem::replace(&mut control.frames.local[axis.index()], Length::ZERO);
        control.frames.preset[axis.index()] = control.frames.preset[axis.index()] + local;
    }
}

pub(super) fn require_uncompensated(control: &Control, what: &str) -> Checked<()> {
    if control.is_compensating() {
        refuse!(Fault::InCompensation, 0, "{what} cannot run under nose compensation: cancel it first");
    }
    Ok(())
}

fn tool(control: &mut Control, word: Word) -> Checked<()> {
    if control.stays_compensating() {
        refuse!(
            Fault::ToolInCompensation,
            word.at,
            "the tool cannot change under nose compensation: cancel it first"
        );
    }
    let code = life::select(control, word.whole(9999, Fault::ToolNumber)?, word)?;
    if matches!(word.digits, 1 | 2) && code != 0 {
        let message = format_args!(
            "{word} names only an offset, and keeps the tool: a tool and its offset take four digits"
        );
        control.warnings.warn(Fault::ToolFormat, word.at, message);
    }
    control.select_tool(code, word)
}

/// A block with no words runs a single cycle again.
fn empty(control: &mut Control) -> Checked<()> {
    let code = control.modes.motion_code;
    match code.code() {
        _ if control.turning.is_in_contour() => control.check_empty_contour_block(),
        90 | 94 => cycles::run_single(control, code, true),
        92 => threads::run_cycle(control, code, true),
        _ => Ok(()),
    }
}

fn statement(control: &mut Control) -> Checked<()> {
    control.refuse_statement_in_contour()?;
    warn_of_macro(control)
}

fn warn_of_macro(control: &mut Control) -> Checked<()> {
    if !control.stays_compensating() {
        return Ok(());
    }
    control.warnings.depart(
        Fault::MacroInCompensation,
        0,
        format_args!("compensation should be off for a macro"),
    )
}

fn finish(control: &mut Control) -> Checked<()> {
    control.finish_turning_block()?;
    life::count(control)?;
    tapping::refuse_early_move(control)
}
