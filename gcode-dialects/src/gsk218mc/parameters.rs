//! The factory settings, and the parameters that change them.

use alloc::vec;

use gcode_ir::{Axis, Shape};

use crate::description::{bit, count, within};
use crate::{AxisSetup, Binding, Parameter, ParameterError, Setup, TransformSetup};

/// A table of positions has one parameter for each of five axes.
const AXES: u16 = 5;
const FARTHEST: f64 = 9_999.999_9;
const POWER_ON: &[u16] = &[0, 11, 13, 15, 17, 21, 40, 49, 50, 54, 64, 69, 80, 90, 94, 97, 98];

pub(super) fn factory() -> Setup {
    let drive = AxisSetup::new(1000.0, 5000.0 / 60.0, 2000.0);
    Setup {
        axes: Axis::ALL.map(|axis| AxisSetup { rolls_over: axis.is_rotary(), ..drive.clone() }),
        bindings: vec![Binding { letter: b'G', codes: (101, 100), program: 89_101 }],
        sizes_are_diameters: true,
        length_on_normal: true,
        transforms: TransformSetup { ratios_by_axis: true, angle_adds: true, ..TransformSetup::default() },
        power_on_feed: 300.0,
        limit_binds_surface_only: true,
        chip_break_lift: 2.0,
        peck_gap: 2.0,
        tap_peck_gap: Some(2.0),
        cycle_dwell: 0.25..=9.999,
        max_tapping_speed: 2000.0,
        ..Setup::mill(&drive, POWER_ON)
    }
}

pub(super) fn set(setup: &mut Setup, parameter: Parameter, value: f64) -> Result<(), ParameterError> {
    match parameter {
        Parameter::Bit(number, place) => set_bit(setup, (number, place), bit(value)?),
        Parameter::Data(number) => set_data(setup, number, value),
    }
}

fn set_bit(setup: &mut Setup, name: (u16, u8), on: bool) -> Result<(), ParameterError> {
    let either = |set: u16, clear: u16| if on { set } else { clear };
    match name {
        (0, 2) => setup.start_in(either(20, 21)),
        (5, 1) => setup.decimals = if on { 4 } else { 3 },
        (9, place @ 3..=4) => setup.axes[setup.nth_axis(place.into()).index()].rolls_over = !on,
        (9, 6) => setup.axes.iter_mut().for_each(|axis| axis.shortest_way = on),
        (11, 0) => setup.fence_keeps_out = !on,
        (12, 1) => setup.rapid = if on { Shape::Line } else { Shape::DogLeg },
        (31, 0) => setup.start_in(either(1, 0)),
        (31, place @ 1..=2) if on => setup.start_in(17 + u16::from(place)),
        (31, place @ 1..=2) => setup.power_on.retain(|&tenths| tenths != 170 + 10 * u16::from(place)),
        (31, 3) => setup.start_in(either(91, 90)),
        (31, 5) => setup.start_in(either(13, 12)),
        (32, 6) => setup.repeats_alarm = on,
        (33, 7) => setup.m_codes_in_block = if on { 3 } else { 1 },
        (34, 0) => setup.dwell_counts_turns = on,
        (39, 0) => setup.length_on_normal = on,
        (40, 0) => setup.leads_round_corners = on,
        (40, 2) => setup.offset_drops_at_via = on,
        (40, 7) => setup.sizes_are_diameters = on,
        (41, 5) => setup.corner_arcs = on,
        (41, 6) => setup.neck_search = on,
        (42, place @ 4..=5) => {
            setup.bore_shift = setup.bore_shift & !(1 << (place - 4)) | u8::from(on) << (place - 4)
        }
        (43, 1) => setup.needs_peck_depth = on,
        (44, 5) => setup.tap_peck_stays_in = on,
        (47, 0) => setup.transforms.angle_adds = on,
        (47, place @ 3..=5) => setup.transforms.let_scale(Axis::ALL[usize::from(place - 3)], on),
        (47, 6) => setup.transforms.ratios_by_axis = on,
        (48, 0) => setup.one_way_is_modal = on,
        (60, 5) => setup.transforms.scaling = on,
        (61, 0) => setup.surface_speed = on,
        _ => return Err(ParameterError::NoEffect),
    }
    Ok(())
}

fn set_data(setup: &mut Setup, number: u16, value: f64) -> Result<(), ParameterError> {
    let axes: [Axis; AXES as usize] = core::array::from_fn(|index| setup.nth_axis(index));
    let row = |first: u16| usize::from((number - first) / AXES);
    let axis = |first: u16| axes[usize::from((number - first) % AXES)];
    let position = || within(value, -FARTHEST, FARTHEST);
    let ratio = || within(value, 0.0001, FARTHEST);
    match number {
        10..=14 => setup.stored.external_offset[axis(10)] = position()?,
        15..=44 => setup.stored.work_offsets[row(15)][axis(15)] = position()?,
        45..=64 => setup.reference_points[row(45)][axis(45)] = position()?,
        66..=75 => {
            let travel = &mut setup.axes[axes[usize::from(number - 66) / 2].index()].travel;
            *travel = if number.is_multiple_of(2) {
                position()?..=*travel.end()
            } else {
                *travel.start()..=position()?
            };
        }
        76..=81 => {
            setup.fence_corners[usize::from(number % 2)][axes[usize::from(number - 76) / 2]] = position()?
        }
        87 => setup.power_on_feed = within(value, 0.0, 9999.0)?,
        88..=92 => setup.axes[axis(88).index()].max_velocity = within(value, 1.0, 60_000.0)? / 60.0,
        96 => setup.max_feed = within(value, 300.0, 9999.0)?,
        97 => setup.min_feed = within(value, 0.0, 300.0)?,
        110..=114 => setup.axes[axis(110).index()].max_acceleration = within(value, 1.0, 9999.0)?,
        139 => setup.tolerance = within(value, 0.0001, 0.5)?,
        214 => setup.arc_tolerance = within(value, 0.0001, 0.1)?,
        286 => setup.max_tapping_speed = within(value, 1.0, 5000.0)?,
        292 => setup.overcut_tolerance = within(value, 0.0001, 0.01)?,
        293 => setup.helix_factor = within(value, 0.01, 3.0)?,
        294 => setup.chip_break_lift = within(value, 0.0, 9999.0)?,
        295 => setup.peck_gap = within(value, 0.0, 9999.0)?,
        296 => setup.cycle_dwell = within(value, 0.0, 1000.0)? / 1000.0..=*setup.cycle_dwell.end(),
        297 => setup.cycle_dwell = *setup.cycle_dwell.start()..=within(value, 1000.0, 9999.0)? / 1000.0,
        300 => setup.tap_peck_gap = Some(within(value, 0.0, 100.0)?),
        329 => setup.transforms.angle = within(value, 0.0, FARTHEST)?,
        330 => setup.transforms.ratio = ratio()?,
        331..=333 => setup.transforms.axis_ratios[usize::from(number - 331)] = ratio()?,
        334 => setup.overrun_pause = within(value, 0.0, 10.0)?,
        335..=339 => setup.overrun[axis(335)] = within(value, -99.9999, 99.9999)?,
        540..=542 => {
            let binding = setup
                .bindings
                .iter_mut()
                .find(|binding| binding.letter == b'G')
                .ok_or(ParameterError::NoEffect)?;
            match number {
                540 => binding.codes.0 = count(value, 9999)?,
                541 => binding.program = count(value, 99_999)?,
                _ => binding.codes.1 = count(value, 9999)?,
            }
        }
        _ => return Err(ParameterError::NoEffect),
    }
    Ok(())
}
