//! What the control checks of every block.

use gcode_ir::{Action, Axis, Fault};

use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::interpreter::{Commands, Control};
use crate::{Lathe, MMeaning, Motion};

pub(super) const LATHE: Lathe = Lathe {
    intercept: |_| Ok(false),
    check,
    tool,
    empty,
    statement: |control| control.refuse_statement_in_contour(),
    finish: Control::finish_turning_block,
};

fn check(control: &mut Control, commands: &mut Commands) -> Checked<()> {
    control.check_turning_block(commands)?;
    warn_of_habits(control, commands);
    let (named, is_axis) = (control.axes_in_block(), control.turning.spindle_is_axis);
    let cuts = commands.one_shot.is_none() && control.modes.motion != Motion::Rapid && !named.is_empty();
    if let Some(word) = control.block.get(b'T').filter(|_| cuts) {
        refuse!(Fault::ToolWithCut, word.at, "{word} cannot share a block with a cut");
    }
    if named.contains(Axis::C) && !is_axis && !control.block.m_codes.iter().any(|word| word.code() == 14) {
        refuse!(Fault::SpindleMode, 0, "C can move only after M14 has made the spindle an axis");
    }
    if is_axis && control.has_m_code(|code| matches!(code.meaning, MMeaning::Action(Action::Spindle(_)))) {
        refuse!(Fault::SpindleIsAxis, 0, "the spindle is an axis: give M15 first");
    }
    if let Some(word) =
        control.block.m_codes.iter().find(|word| word.code() == 30).filter(|_| control.block.len() > 1)
    {
        control.warnings.depart(
            Fault::EndNotAlone,
            word.at,
            format_args!("{word} should have a block to itself"),
        )?;
    }
    let calls = control.has_m_code(|code| matches!(code.meaning, MMeaning::Call | MMeaning::Return));
    let leaves = commands.one_shot.is_some_and(|(_, code)| matches!(code.code(), 26 | 28 | 55 | 65));
    if control.stays_compensating() && (calls || leaves) {
        control.warnings.depart(
            Fault::InCompensation,
            0,
            format_args!("nose compensation should be off for this block"),
        )?;
    }
    Ok(())
}

/// G90 and G91 mean more on other controls, and here they leave a plain move behind.
fn warn_of_habits(control: &mut Control, commands: &Commands) {
    let Some(word) =
        b"XZ".iter().find_map(|&letter| control.block.get(letter)).filter(|_| control.modes.incremental)
    else {
        let named = control.axes_in_block();
        let is_bare = !commands.motion && commands.one_shot.is_none();
        let code = control.block.g_codes.iter().find(|word| word.code() == 90);
        if let Some(code) = code.filter(|_| is_bare && (named.contains(Axis::X) || named.contains(Axis::Z))) {
            let message =
                format_args!("{code} is no cycle on this control, so this is a plain move: G93 turns");
            control.warnings.warn(Fault::Ignored, code.at, message);
        }
        return;
    };
    let message = format_args!("{word} is a position under G91 too: U and W are the increments");
    control.warnings.warn(Fault::Ignored, word.at, message);
}

fn tool(control: &mut Control, word: Word) -> Checked<()> {
    let code = word.whole(9999, Fault::ToolFormat)?;
    match word.digits {
        2 if code >= 20 && control.dialect.setup.m_calls.is_some() => {
            return control.call_program(9200 + code, word);
        }
        0 | 4 => {}
        3 => control.warnings.depart(
            Fault::ToolFormat,
            word.at,
            format_args!("{word} should have four digits"),
        )?,
        _ => refuse!(
            Fault::ToolFormat,
            word.at,
            "T takes four digits: two for the tool, and two for its offset"
        ),
    }
    control.select_tool(code, word)
}

fn empty(control: &mut Control) -> Checked<()> {
    control.check_empty_contour_block()?;
    if control.block.label.is_some() {
        return Ok(());
    }
    control.warnings.depart(Fault::EmptyBlock, 0, format_args!("this block is empty"))
}

/// M30, and the M02 that the control lacks.
pub(super) fn end(control: &mut Control, code: Word) -> Checked<()> {
    if code.code() == 2 {
        control.warnings.depart(
            Fault::UnknownMCode,
            code.at,
            format_args!("this control ends a program with M30"),
        )?;
    }
    if control.is_compensating() {
        control.warnings.depart(
            Fault::EndInCompensation,
            code.at,
            format_args!("nose compensation should be off at the end"),
        )?;
    }
    control.end(control.dialect.setup.turning.end_switches_off);
    Ok(())
}
