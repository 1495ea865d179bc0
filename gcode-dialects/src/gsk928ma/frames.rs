//! The codes that return to the base frame, or move it.

use gcode_ir::{Axis, Fault};

use crate::VariableName;
use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::interpreter::{Control, System};
use crate::length::Length;
use crate::macros::Memory;

const PART_COUNT: VariableName = VariableName::new(b'#', 60);

/// G27.
pub(super) fn machine_zero(control: &mut Control, code: Word) -> Checked<()> {
    if !control.frames.homed {
        refuse!(Fault::NotHomed, code.at, "M27 has made the control forget its machine zero");
    }
    // The fourth axis has no home switch.
    let zero = Axis::ALL
        .map(|axis| if axis.is_rotary() { control.frames.position()[axis.index()] } else { Length::ZERO });
    let via = control.frames.via;
    control.return_to(code, zero)?;
    control.frames.via = via;
    Ok(())
}

/// Moves the base frame, so that the present position is zero on the axes that `chosen` picks.
fn zero(control: &mut Control, chosen: fn(Axis) -> bool) {
    for axis in Axis::ALL.into_iter().filter(|&axis| chosen(axis)) {
        let offset = control.frames.position()[axis.index()] - control.frames.zero(axis);
        control.frames.base[axis.index()] = control.frames.base[axis.index()] + offset;
    }
    control.frames.refresh(&control.dialect.setup.stored);
    control.limits_changed |= control.dialect.setup.soft_limits.is_some();
}

/// M27.
pub(super) fn zero_all(control: &mut Control, _: Word) -> Checked<()> {
    zero(control, |_| true);
    control.frames.homed = false;
    Ok(())
}

/// M28. Beside G27 it only waives the test for lost steps.
pub(super) fn zero_fourth(control: &mut Control, _: Word) -> Checked<()> {
    if control.block.g_codes.iter().all(|word| word.code() != 27) {
        zero(control, Axis::is_rotary);
    }
    Ok(())
}

/// M2, M30 and M31.
pub(super) fn end(control: &mut Control, code: Word) -> Checked<()> {
    let parts = control.read(PART_COUNT, code.at)?.unwrap_or(0.0);
    control.write(PART_COUNT, Some(parts + 1.0), code.at)?;
    control.select_system(System::Base);
    match code.code() {
        31 => control.end_in_place_of_restart(code),
        number => control.end(number == 2),
    }
    Ok(())
}
