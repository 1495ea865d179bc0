//! The factory settings, and the parameters that change them.

use alloc::collections::BTreeMap;

use gcode_ir::{Axis, AxisSet, Pose, Shape};

use crate::parameter::{bit, within};
use crate::{AxisSetup, Parameter, ParameterError, Setup};

/// A table of positions has one parameter for each of five axes.
const AXES: u16 = 5;
const FARTHEST: f64 = 9_999.999_9;

pub(super) fn factory() -> Setup {
    Setup {
        fitted: AxisSet::XYZ,
        axes: Axis::ALL.map(|axis| AxisSetup {
            rolls_over: axis.is_rotary(),
            ..AxisSetup::new(1000.0, 5000.0 / 60.0, 2000.0)
        }),
        start: Pose::ZERO,
        work_offsets: [Pose::ZERO; 6],
        external_offset: Pose::ZERO,
        reference_points: [Pose::ZERO; 4],
        tools: BTreeMap::new(),
        rapid: Shape::DogLeg,
        tolerance: 0.01,
        power_on_feed: 300.0,
        max_feed: 6000.0,
        arc_tolerance: 0.05,
        chip_break_lift: 2.0,
        peck_gap: 2.0,
        tap_peck_gap: 2.0,
        tap_peck_stays_in: false,
        cycle_dwell: 0.25..=9.999,
        max_tapping_speed: 2000.0,
        leads_round_corners: false,
        offset_drops_at_via: true,
        corner_arcs: true,
        repeats_alarm: true,
        block_skip: false,
        strict: false,
    }
}

pub(super) fn set(setup: &mut Setup, parameter: Parameter, value: f64) -> Result<(), ParameterError> {
    match parameter {
        Parameter::Bit(9, axis @ 3..=4) => setup.axes[usize::from(axis)].rolls_over = !bit(value)?,
        Parameter::Bit(9, 6) => {
            let shortest_way = bit(value)?;
            setup.axes.iter_mut().for_each(|axis| axis.shortest_way = shortest_way);
        }
        Parameter::Bit(12, 1) => setup.rapid = if bit(value)? { Shape::Line } else { Shape::DogLeg },
        Parameter::Bit(32, 6) => setup.repeats_alarm = bit(value)?,
        Parameter::Bit(40, 0) => setup.leads_round_corners = bit(value)?,
        Parameter::Bit(40, 2) => setup.offset_drops_at_via = bit(value)?,
        Parameter::Bit(41, 5) => setup.corner_arcs = bit(value)?,
        Parameter::Bit(44, 5) => setup.tap_peck_stays_in = bit(value)?,
        Parameter::Bit(..) => return Err(ParameterError::NoEffect),
        Parameter::Data(number) => return set_data(setup, number, value),
    }
    Ok(())
}

fn set_data(setup: &mut Setup, number: u16, value: f64) -> Result<(), ParameterError> {
    let row = |first: u16| usize::from((number - first) / AXES);
    let axis = |first: u16| Axis::ALL[usize::from((number - first) % AXES)];
    let position = || within(value, -FARTHEST, FARTHEST);
    match number {
        10..=14 => setup.external_offset[axis(10)] = position()?,
        15..=44 => setup.work_offsets[row(15)][axis(15)] = position()?,
        45..=64 => setup.reference_points[row(45)][axis(45)] = position()?,
        66..=75 => {
            let travel = &mut setup.axes[usize::from(number - 66) / 2].travel;
            *travel = if number.is_multiple_of(2) {
                position()?..=*travel.end()
            } else {
                *travel.start()..=position()?
            };
        }
        87 => setup.power_on_feed = within(value, 0.0, 9999.0)?,
        88..=92 => setup.axes[axis(88).index()].max_velocity = within(value, 1.0, 60_000.0)? / 60.0,
        96 => setup.max_feed = within(value, 300.0, 9999.0)?,
        110..=114 => setup.axes[axis(110).index()].max_acceleration = within(value, 1.0, 9999.0)?,
        139 => setup.tolerance = within(value, 0.0001, 0.5)?,
        214 => setup.arc_tolerance = within(value, 0.0001, 0.1)?,
        286 => setup.max_tapping_speed = within(value, 1.0, 5000.0)?,
        294 => setup.chip_break_lift = within(value, 0.0, 9999.0)?,
        295 => setup.peck_gap = within(value, 0.0, 9999.0)?,
        296 => setup.cycle_dwell = within(value, 0.0, 1000.0)? / 1000.0..=*setup.cycle_dwell.end(),
        297 => setup.cycle_dwell = *setup.cycle_dwell.start()..=within(value, 1000.0, 9999.0)? / 1000.0,
        300 => setup.tap_peck_gap = within(value, 0.0, 100.0)?,
        _ => return Err(ParameterError::NoEffect),
    }
    Ok(())
}
