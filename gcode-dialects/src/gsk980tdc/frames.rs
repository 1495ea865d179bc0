//! Reference returns, the local origin, and the start and end of polar and cylindrical interpolation.

use gcode_ir::Fault;

use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::interpreter::Control;
use crate::length::Length;

/// G28 and G30.
pub(super) fn reference(control: &mut Control, code: Word) -> Checked<()> {
    let axes = control.axes_in_block();
    if axes.is_empty() {
        control.warnings.warn(
            Fault::Ignored,
            code.at,
            format_args!("{code} names no axis, so nothing moves"),
        );
        return Ok(());
    }
    if code.code() == 30 {
        control.other_reference_return(code)?;
    } else {
        control.reference_return(code, 0)?;
        for axis in axes.iter().filter(|_| control.dialect.setup.turning.reference_drops_preset) {
            control.frames.preset[axis.index()] = Length::ZERO;
        }
        control.frames.refresh(&control.dialect.setup.stored);
    }
    control.cancel_tool_offset(axes);
    Ok(())
}

/// G52. U and W mean the same as X and Z here.
pub(super) fn local(control: &mut Control, _: Word) -> Checked<()> {
    let origin = control.take_values()?;
    control.frames.local = core::array::from_fn(|index| origin[index].unwrap_or(control.frames.local[index]));
    control.frames.refresh(&control.dialect.setup.stored);
    control.interrupt_compensation();
    Ok(())
}

/// G12.1 and G13.1, also written G112 and G113.
pub(super) fn face(control: &mut Control, code: Word) -> Checked<()> {
    if code.code() % 100 == 12 {
        control.enter_surface(code, None)
    } else {
        control.leave_surface(code, false)
    }
}

/// G7.1.
pub(super) fn cylinder(control: &mut Control, code: Word) -> Checked<()> {
    let word = control.block.require(b'C', code, Fault::MissingWord)?;
    match control.length(&word)?.mm() {
        0.0 => control.leave_surface(code, true),
        radius if radius > 0.0 => control.enter_surface(code, Some(radius)),
        _ => refuse!(Fault::OutOfRange, word.at, "the cylinder's radius cannot be negative"),
    }
}
