//! G111 to G133: faces, walls and pockets.

use gcode_ir::{
    Axis, Cycle, Departure, Facing, Fault, Layers, MillCut, Milling, Outline, Plane, Pocketing, SideMilling,
    StepOver, Turn, WallSide,
};

use super::shared::{Call, level};
use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::interpreter::Control;

fn diameter(call: &Call) -> Checked<f64> {
    match call.given(call.get(b'T').or(call.shared.mm(b'D')), b'T')? {
        diameter if diameter > 0.0 => Ok(diameter),
        _ => refuse!(Fault::CutterSize, call.code.at, "the tool's diameter must be above zero"),
    }
}

fn step_over(call: &Call) -> Checked<StepOver> {
    let (diameter, share) = (diameter(call)?, call.shared.mm(b'R'));
    let mut step_over =
        StepOver::new(call.given(call.get(b'W').or(share.map(|percent| diameter * percent / 100.0)), b'W')?);
    step_over.even = call.shared.mm(b'C') != Some(1.0);
    Ok(step_over)
}

fn finish(control: &mut Control, call: &Call, outline: Outline, cut: MillCut) -> Checked<()> {
    let top = call.or_zero(b'Z');
    let mut layers = Layers::new(level(control, top), level(control, top - call.required(b'H')?));
    let escape = call.escape(layers.top)?;
    // A finishing lap may take the whole wall at once. A cut into solid stock must say how deep it goes.
    let finishes = matches!(cut, MillCut::Side(lap) if lap.backs_off);
    layers.depth = if finishes { call.get(b'D') } else { Some(call.required(b'D')?) };
    (layers.clearance, layers.retract) = (escape, escape);
    call.set_speed(control)?;
    let mut milling = Milling::new(outline, cut, layers, diameter(call)? / 2.0, call.feed(control)?);
    let counter_clockwise =
        (call.whole(b'U', 0..=1, Some(0))? == 1) != control.frames.transform.mirrors(Plane::XY);
    milling.turn = if counter_clockwise { Turn::Ccw } else { Turn::Cw };
    milling.travel = control.dialect.setup.rapid;
    milling.departure = if call.leaves_from_first_point() { Departure::FirstCut } else { Departure::LastCut };
    call.finish(control, Cycle::Milling(milling), false)
}

pub(super) fn face(control: &mut Control, code: Word) -> Checked<()> {
    let call = Call::read(control, code, b"XYZIJHDWETFS")?;
    let (corner, size, (ratio, angle)) =
        (call.point(*b"XY")?, call.point(*b"IJ")?, control.shape_transform(0.0)?);
    let center = control.frames.locate([0, 1].map(|i| corner[i] + size[i] / 2.0));
    let mut facing = Facing::new(if code.code() % 2 == 1 { Axis::X } else { Axis::Y }, step_over(&call)?);
    (facing.one_way, facing.margin) = (code.code() >= 113, call.or_zero(b'E'));
    facing.from_plus = [size[0] < 0.0, (size[1] < 0.0) != control.frames.transform.mirrors(Plane::XY)];
    let outline = Outline::rectangle(center, size.map(|width| width.abs() * ratio), 0.0).turned(angle);
    finish(control, &call, outline, MillCut::Face(facing))
}

pub(super) fn wall(control: &mut Control, code: Word) -> Checked<()> {
    let is_pocket = code.code() > 130;
    let call =
        Call::read(control, code, if is_pocket { b"MXYZIJARHDWVTUFSE" } else { b"MXYZIJARHDWVTUFSQ" })?;
    let (ratio, angle) = control.shape_transform(call.or_zero(b'A'))?;
    let center = control.frames.locate(call.point(*b"XY")?);
    let outline = match code.code() % 10 {
        1 => Outline::circle(center, call.required(b'R')? * ratio).turned(angle),
        2 => Outline::rectangle(
            center,
            call.point(*b"IJ")?.map(|width| width * ratio),
            call.or_zero(b'R') * ratio,
        )
        .turned(angle),
        _ => Outline::slot(center, control.frames.locate(call.point(*b"IJ")?), call.required(b'R')? * ratio),
    };
    let (kind, allowance) = (call.whole(b'M', 1..=if is_pocket { 2 } else { 4 }, None)?, call.or_zero(b'V'));
    let side = if is_pocket || kind > 2 { WallSide::Inside } else { WallSide::Outside };
    let cut = if kind % 2 == 0 {
        let mut lap = SideMilling::new(side, allowance, StepOver::new(diameter(&call)?));
        lap.backs_off = true;
        MillCut::Side(lap)
    } else if is_pocket {
        let mut pocketing = Pocketing::new(step_over(&call)?);
        pocketing.allowance = allowance;
        MillCut::Pocket(pocketing)
    } else {
        let mut laps = SideMilling::new(side, call.required(b'Q')?, step_over(&call)?);
        laps.allowance = allowance;
        MillCut::Side(laps)
    };
    finish(control, &call, outline, cut)
}
