//! The words of the milling cycles. Each works from where the tool stands.

use core::f64::consts::PI;

use gcode_ir::{
    Axis, AxisSet, Cycle, Departure, Fault, Finishing, Layers, MillCut, Milling, Outline, Plane, Pocketing,
    StepOver, Turn, WallSide,
};

use super::cycles::{steps, take_levels};
use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::interpreter::Control;
use crate::length::{Length, pose_of};

fn take(control: &mut Control, letter: u8, code: Word) -> Checked<f64> {
    let word = control.block.require(letter, code, Fault::CycleWordMissing)?;
    Ok(control.length(&word)?.mm())
}

fn milling(
    control: &mut Control,
    code: Word,
    outline: Outline,
    cut: MillCut,
    layers: Layers,
) -> Checked<Milling> {
    control.warn_assumed(code);
    let mut milling = Milling::new(outline, cut, layers, control.cutter().1, control.feed()?);
    milling.turn = if code.code() % 2 == 0 { Turn::Ccw } else { Turn::Cw };
    milling.travel = control.dialect.setup.rapid;
    Ok(milling)
}

pub(super) fn pocket(control: &mut Control, code: Word) -> Checked<()> {
    let [approach, bottom, retract] = take_levels(control, code, false)?;
    let mut end = *control.frames.position();
    let (center, width) = (pose_of(&end).in_plane(Plane::XY), take(control, b'I', code)?);
    let mut pocketing = Pocketing::new(StepOver::new(take(control, b'K', code)?));
    pocketing.spiral = code.code() < 34;
    let outline = match pocketing.spiral {
        true if width <= control.cutter().1 => {
            refuse!(Fault::CutterSize, code.at, "I must be more than the cutter's radius")
        }
        true => Outline::circle(center, width),
        false => Outline::rectangle(
            center,
            [width, take(control, b'J', code)?],
            control.kept.mm(b'U').unwrap_or(0.0),
        ),
    };
    let mut layers = Layers::new(approach.mm(), bottom.mm());
    [layers.first_depth, layers.depth, layers.gap] = steps(control, code, approach - bottom)?.map(Some);
    layers.retract = retract.mm();
    let mut milling = milling(control, code, outline, MillCut::Pocket(pocketing), layers)?;
    (milling.departure, end[Axis::Z.index()]) = (Departure::Center, retract);
    control.emit_cycle(Cycle::Milling(milling), end, AxisSet::XYZ)
}

pub(super) fn finish(control: &mut Control, code: Word) -> Checked<()> {
    let end = *control.frames.position();
    let ([x, y], level) = (pose_of(&end).in_plane(Plane::XY), end[Axis::Z.index()].mm());
    let (i, j) = (take(control, b'I', code)?, take(control, b'J', code)?);
    let side = if matches!(code.code(), 12 | 13 | 36 | 37) { WallSide::Inside } else { WallSide::Outside };
    let (outline, standoff) = if code.code() < 36 {
        (Outline::circle([x + side.sign() * j, y], i), side.sign() * (j - i))
    } else {
        let (standoff, corner) =
            (take(control, b'K', code)?, control.take_size(b'U')?.map_or(0.0, Length::mm));
        (Outline::rectangle([x + standoff + side.sign() * i / 2.0, y], [i, j], corner), standoff)
    };
    // From outside, the tool meets the shape's -X side.
    let outline = if side == WallSide::Outside { outline.turned(PI) } else { outline };
    let milling = milling(
        control,
        code,
        outline,
        MillCut::Finish(Finishing::new(side, standoff)),
        Layers::new(level, level),
    )?;
    control.modes.after_lone_cycle = true;
    control.emit_cycle(Cycle::Milling(milling), end, AxisSet::EMPTY)
}
