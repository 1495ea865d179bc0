//! The words of the turning, roughing and grooving cycles.

use gcode_ir::{Axis, Cycle, Fault, Grooving, ParallelCuts, RoughCut};

use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::interpreter::{ContourCycle, Control};

const FARTHEST: f64 = 99_999.999;

pub(super) fn single(control: &mut Control, code: Word) -> Checked<()> {
    run_single(control, code, false)
}

pub(super) fn run_single(control: &mut Control, code: Word, is_empty: bool) -> Checked<()> {
    let Some(cut) = control.take_single_cycle(code, is_empty)? else { return Ok(()) };
    control.single_pass(cut, if code.code() == 90 { Axis::Z } else { Axis::X }, true, true)
}

pub(super) fn contour(control: &mut Control, code: Word) -> Checked<()> {
    if code.code() != 70 && !control.names_contour() {
        return control.read_roughing_settings(code, 9999);
    }
    let setup = &control.dialect.setup.turning;
    let parallel = |along| ParallelCuts::new(along, setup.depth, setup.retract);
    let (mut cycle, mut pockets) = (ContourCycle::finishing(100), parallel(Axis::Z));
    cycle.cut = match code.code() {
        70 => None,
        71 => Some(RoughCut::Parallel(parallel(Axis::Z))),
        72 => Some(RoughCut::Parallel(parallel(Axis::X))),
        _ => Some(RoughCut::Repeat { stock: setup.stock, passes: setup.repeats.max(2) }),
    };
    if code.code() == 71 {
        // K asks for a check of the shape, which is always made.
        control.block.take_whole(b'K', 1, Fault::OutOfRange)?;
        (pockets.most_pockets, pockets.contour_pass) =
            (Some(10), control.block.take_whole(b'J', 1, Fault::OutOfRange)? == Some(1));
        cycle.cut_with_pockets = Some(RoughCut::Parallel(pockets));
    }
    control.start_contour(code, cycle)
}

pub(super) fn groove(control: &mut Control, code: Word) -> Checked<()> {
    if control.axes_in_block().is_empty() && !control.names_contour() {
        if let Some(back_off) = control.take_mm(b'R')? {
            control.dialect.setup.turning.back_off = Control::within(code, b'r', back_off, 0.0..=99.999)?;
        }
        return Ok(());
    }
    let (to, named) = control.take_cycle_end(code, &[Axis::X, Axis::Z], Fault::StrayWord)?;
    let (axis, letters) = if code.code() == 74 { (Axis::Z, *b"QP") } else { (Axis::X, *b"PQ") };
    if !named.contains(axis) || to[axis] == control.here()[axis] {
        refuse!(
            Fault::CycleValue(code.code() as u16, axis.letter() as u8),
            code.at,
            "{code} needs {axis}, the bottom of its cut"
        );
    }
    let [peck, step] = [control.take_increments(letters[0])?, control.take_increments(letters[1])?]
        .map(|word| word.unwrap_or(0.0).abs());
    let across = if axis == Axis::Z { Axis::X } else { Axis::Z };
    let (scale, least_step) = (
        control.dialect.display_scale(across),
        if to[across] == control.here()[across] { 0.0 } else { 0.0001 },
    );
    let mut grooving =
        Grooving::new(axis, to, Control::within(code, letters[0], peck, 0.0001..=FARTHEST)?, control.feed()?);
    grooving.step = Control::within(code, letters[1], step, least_step..=FARTHEST)? / scale;
    grooving.relief =
        Control::within(code, b'R', control.take_mm(b'R')?.unwrap_or(0.0), 0.0..=FARTHEST)? / scale;
    grooving.back_off = control.dialect.setup.turning.back_off;
    control.emit_turning_cycle(Cycle::Grooving(grooving))
}
