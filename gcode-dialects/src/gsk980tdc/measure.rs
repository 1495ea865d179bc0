//! G36 and G37: a tool is run against a sensor, and its offset is corrected by the error.

use gcode_ir::{Axis, AxisSet, Fault, Feed, Figure};

use super::blocks::require_uncompensated;
use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::interpreter::Control;
use crate::length::{Length, Point};

pub(super) fn tool(control: &mut Control, code: Word) -> Checked<()> {
    let (axis, pair) = if code.code() == 36 { (Axis::X, 1) } else { (Axis::Z, 0) };
    let (named, letter) = (AxisSet::EMPTY.with(axis), axis.letter() as u8);
    if control.axes_in_block() != named || control.block.get(letter).is_none() {
        refuse!(Fault::MeasureWords, code.at, "{code} takes an absolute {axis}, and no other axis word");
    }
    if control.turning.offset == 0 {
        refuse!(Fault::MeasureTool, code.at, "{code} needs a T word with an offset before it");
    }
    require_uncompensated(control, "a measurement")?;
    let (target, setup) = (control.take_destination()?.0, control.dialect.setup.turning.clone());
    let way = (target[axis.index()] - control.frames.position()[axis.index()]).mm();
    if setup.measuring_room[pair] <= setup.measuring_band[pair] {
        refuse!(
            Fault::MeasureSettings,
            code.at,
            "the parameters make {code} slow down inside the band of its signal"
        );
    }
    if way.abs() < setup.measuring_room[pair] {
        refuse!(
            Fault::MeasureRoom,
            code.at,
            "{code} must start more than {} mm from its target",
            Figure(setup.measuring_room[pair])
        );
    }
    let beyond = |distance: f64| {
        let mut point = target;
        point[axis.index()] = target[axis.index()] + Length::from_mm(distance * way.signum());
        point
    };
    control.rapid(beyond(-setup.measuring_room[pair]), named)?;
    control.turning.measuring = Some((axis, target[axis.index()].mm(), setup.measuring_band[pair]));
    control.skip.judge = Some(judge);
    control.skip_to(beyond(setup.measuring_band[pair]), named, Feed::PerMinute(setup.measuring_feed))
}

fn judge(control: &mut Control, tripped: Option<Point>) -> Checked<()> {
    let Some((axis, target, band)) = control.turning.measuring.take() else { return Ok(()) };
    let Some(point) = tripped else {
        refuse!(
            Fault::MeasureMissed,
            0,
            "the sensor gave no signal within {band} mm of the target",
            band = Figure(band)
        )
    };
    let error = point[axis.index()].mm() - target;
    if error.abs() > band {
        refuse!(
            Fault::MeasureEarly,
            0,
            "the sensor's signal came {:.3} mm from the target",
            Figure(error.abs())
        );
    }
    control.dialect.setup.stored.tool_mut(control.turning.offset).shift[axis.index()] += error;
    control.frames.set_length(axis, control.frames.length_offset(axis) + Length::from_mm(error));
    control.frames.arrive(*control.frames.position(), AxisSet::EMPTY.with(axis))
}
