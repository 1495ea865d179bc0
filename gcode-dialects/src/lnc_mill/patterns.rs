//! G101 to G105: holes on a line, a circle, an arc, a grid or a list.

use core::f64::consts::TAU;

use gcode_ir::{Axis, Cycle, Fault, Feed, HoleCut, Holes, Pattern, Peck, Plane, Pose, Retreat, Turn};

use super::shared::{Call, level};
use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::interpreter::Control;
use crate::length::pose_of;

const MOST_HOLES: u32 = 99_999;
const LIST: [[u8; 2]; 4] = [*b"AB", *b"CD", *b"EH", *b"IJ"];

pub(super) fn cut(control: &mut Control, code: Word) -> Checked<()> {
    let letters: &[u8] = match code.code() {
        101 | 102 => b"MFSRZTQVKXYABC",
        103 => b"MFSRZTQVKXYABCE",
        104 => b"MFSRZTQVKXYABCDEU",
        _ => b"MFSRZTQVKXYABCDEHIJU",
    };
    let call = Call::read(control, code, letters)?;
    let [approach, bottom] = [level(control, call.required(b'R')?), level(control, call.or_zero(b'Z'))];
    if bottom > approach {
        refuse!(Fault::HoleLevels, code.at, "the bottom of the hole (Z) lies above its approach level (R)");
    }
    call.set_speed(control)?;
    let mut holes = Holes::new(Pose::ZERO, approach, bottom, Feed::PerMinute(0.0));
    (holes.retract, holes.returns_to_first) = (call.escape(approach)?, call.leaves_from_first_point());
    holes.travel = control.dialect.setup.rapid;
    describe_cut(control, &call, &mut holes)?;
    lay_out(control, &call, &mut holes)?;
    call.finish(control, Cycle::Holes(holes), matches!(holes.cut, HoleCut::Tap(_)))
}

fn describe_cut(control: &mut Control, call: &Call, holes: &mut Holes) -> Checked<()> {
    let (kind, dwell) =
        (call.whole(b'M', 1..=5, None)?, f64::from(call.whole(b'T', 0..=99_999, Some(0))?) / 1000.0);
    if kind == 5 {
        let turn = if call.whole(b'K', 0..=1, Some(0))? == 0 { Turn::Cw } else { Turn::Ccw };
        let pitch = call.required(b'V')?;
        if pitch <= 0.0 {
            refuse!(Fault::OutOfRange, call.code.at, "the pitch V must be above zero");
        }
        let lead = if call.whole(b'Q', 0..=1, Some(0))? == 0 { pitch } else { 25.4 / pitch };
        holes.feed = Feed::PerMinute(lead * control.known_speed("tapping", Fault::CycleSpindle)?);
        (holes.cut, holes.dwell) = (control.tap(turn, lead, dwell), dwell);
        return Ok(());
    }
    (holes.feed, holes.repeats) = (call.feed(control)?, call.whole(b'K', 1..=MOST_HOLES, Some(1))?);
    if kind > 2 {
        (holes.cut, holes.dwell) =
            (HoleCut::Ream { feeds_to_retract: false }, if kind == 4 { dwell } else { 0.0 });
        return Ok(());
    }
    let Some(depth) = call.get(b'Q').filter(|&depth| depth > 0.0) else {
        refuse!(Fault::PeckDepth, call.code.at, "this cycle needs a positive Q, the depth of each peck")
    };
    let gap = call.get(b'V').unwrap_or(control.dialect.setup.peck_gap);
    holes.peck = Some(Peck::new(depth, if kind == 1 { Retreat::By(gap) } else { Retreat::Full { gap } }));
    Ok(())
}

fn lay_out(control: &Control, call: &Call, holes: &mut Holes) -> Checked<()> {
    let (origin, frames) = (call.point(*b"XY")?, &control.frames);
    let from_origin = |distance: f64, degrees: f64| {
        let (sin, cos) = libm::sincos(degrees.to_radians());
        frames.locate([origin[0] + distance * cos, origin[1] + distance * sin])
    };
    let (center, angle) = (frames.locate(origin), call.or_zero(b'A'));
    let (mut first, mut last) = (center, center);
    if call.code.code() != 105 {
        holes.count = call.whole(b'C', 1..=MOST_HOLES, None)?;
    }
    let gaps = f64::from(holes.count - 1);
    holes.pattern = match call.code.code() {
        101 => {
            last = from_origin(gaps * call.required(b'B')?, angle);
            Pattern::Row
        }
        number @ (102 | 103) => {
            control.shape_transform(0.0)?;
            first = from_origin(call.required(b'B')?, angle);
            let step = if number == 102 {
                TAU / (gaps + 1.0)
            } else {
                (call.required(b'E')? - angle).to_radians() / gaps.max(1.0)
            };
            Pattern::Arc { center, step: if frames.transform.mirrors(Plane::XY) { -step } else { step } }
        }
        104 => {
            let (angle, rows) = (call.or_zero(b'E'), call.whole(b'D', 1..=MOST_HOLES, None)?);
            last = from_origin(gaps * call.required(b'A')?, angle);
            let next_row = from_origin(call.required(b'B')?, angle + 90.0);
            let edge_only = call.whole(b'U', 0..=1, Some(0))? == 0;
            Pattern::Grid { rows, step: [0, 1].map(|i| next_row[i] - center[i]), edge_only }
        }
        _ => {
            let mut points = [[0.0; 2]; 4];
            let given = LIST.into_iter().filter(|pair| pair.iter().any(|&letter| call.get(letter).is_some()));
            for (point, pair) in points.iter_mut().zip(given) {
                (*point, holes.count) = (frames.locate(call.point(pair)?), holes.count + 1);
            }
            Pattern::List(points)
        }
    };
    [holes.first, holes.last] =
        [first, last].map(|[x, y]| pose_of(frames.position()).with(Axis::X, x).with(Axis::Y, y));
    Ok(())
}
