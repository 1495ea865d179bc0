//! The program zero, the shift of the origin, and the spindle as an axis.

use gcode_ir::{Action, Axis, Fault};

use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::interpreter::{Control, Target, named_axes};
use crate::length::Length;

/// G26.
pub(super) fn program_zero(control: &mut Control, code: Word) -> Checked<()> {
    if control.dialect.setup.turning.program_zero_off {
        refuse!(Fault::ProgramZeroOff, code.at, "a parameter switches {code} off");
    }
    let words = control.take_values()?;
    if words.iter().flatten().any(|&value| value != Length::ZERO) {
        refuse!(Fault::StrayWord, code.at, "{code} takes bare letters for its axes, with no numbers");
    }
    let (named, zero) = (named_axes(&words), control.dialect.setup.turning.program_zero);
    let chosen =
        |axis| if named.is_empty() { matches!(axis, Axis::X | Axis::Z) } else { named.contains(axis) };
    // The program zero lies in the unshifted frame.
    let targets = Axis::ALL.map(|axis| {
        chosen(axis).then(|| Target::At(Length::from_mm(zero[axis]) - control.frames.local[axis.index()]))
    });
    control
        .rapid_without_offset(control.frames.resolve(&targets, &control.dialect.setup), named_axes(&targets))
}

/// G55.
pub(super) fn shift(control: &mut Control, _: Word) -> Checked<()> {
    for (target, local) in control.take_written()?.into_iter().zip(&mut control.frames.local) {
        *local = match target {
            Some(Target::At(origin)) => origin,
            Some(Target::By(step)) => *local + step,
            None => *local,
        };
    }
    control.frames.refresh(&control.dialect.setup.stored);
    control.interrupt_compensation();
    Ok(())
}

/// M14 and M15. The spindle becomes an axis at C0.
pub(super) fn spindle_mode(control: &mut Control, code: Word) -> Checked<()> {
    control.turning.spindle_is_axis = code.code() == 14;
    if control.turning.spindle_is_axis {
        let (frames, index) = (&mut control.frames, Axis::C.index());
        frames.preset[index] = frames.preset[index] + frames.position()[index] - frames.zero(Axis::C);
        frames.refresh(&control.dialect.setup.stored);
        control.act(Action::Spindle(None));
    }
    control.emit(Action::Auxiliary(code.code() as u32));
    Ok(())
}
