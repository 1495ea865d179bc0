//! The factory settings, and the parameters that change them. Those that have a value for each axis are
//! set by the machine file's own keys.

use gcode_ir::{Axis, AxisSet};

use crate::description::{bit, count, within};
use crate::{AxisSetup, Bearings, Parameter, ParameterError, Setup, TurningSetup};

const POWER_ON: &[u16] = &[0, 18, 21, 40, 54, 67, 97, 98];
const FARTHEST: f64 = 99_999.999;

pub(super) fn factory() -> Setup {
    // A rapid reaches its rate in a tenth of a second.
    let drive = |steps, rate: f64| AxisSetup::new(steps, rate / 60.0, rate / 6.0);
    Setup {
        fitted: AxisSet::EMPTY.with(Axis::X).with(Axis::Z),
        axes: Axis::ALL.map(|axis| match axis {
            Axis::X => drive(2000.0, 4000.0),
            _ => AxisSetup { rolls_over: axis.is_rotary(), shortest_way: true, ..drive(1000.0, 8000.0) },
        }),
        power_on_feed: 200.0,
        max_feed: 8000.0,
        max_spindle_speed: 9999.0,
        limit_binds_surface_only: true,
        surface_speed: true,
        m_codes_in_block: 1,
        arc_tolerance: 0.01,
        leads_round_corners: true,
        bearings: Bearings::Right,
        m_calls: Some((9000..=9999, 0)),
        turning: TurningSetup {
            stations: 4,
            slowest_spindle: 99.0,
            run_out: 5.0,
            depth: 0.001,
            repeats: 1,
            finishing_passes: 1,
            clamp_code: 20,
            measuring_feed: 100.0,
            measuring_room: [20.0, 10.0],
            measuring_band: [15.0, 7.5],
            reference_drops_preset: true,
            ..TurningSetup::default()
        },
        ..Setup::mill(&drive(1000.0, 8000.0), POWER_ON)
    }
}

pub(super) fn set(setup: &mut Setup, parameter: Parameter, value: f64) -> Result<(), ParameterError> {
    match parameter {
        Parameter::Bit(number, place) => set_bit(setup, (number, place), bit(value)?),
        Parameter::Data(number) => set_data(setup, number, value),
    }
}

fn set_bit(setup: &mut Setup, name: (u16, u8), on: bool) -> Result<(), ParameterError> {
    let turning = &mut setup.turning;
    match name {
        (1, 0) => setup.start_in(if on { 20 } else { 21 }),
        (1, 1) => setup.decimals = if on { 4 } else { 3 },
        (1, 2) => turning.radius_input = on,
        (1, 4) => setup.highest_speed_code = (!on).then_some(99),
        (2, 0) => turning.tool_life = on,
        (2, 1) => turning.nose_ignored = !on,
        (3, 4) => turning.offsets_move = !on,
        (12, 7) => turning.reference_drops_preset = on,
        (180, 7) => setup.bearings = if on { Bearings::Left } else { Bearings::Right },
        (181, 0) => turning.chamfer_is_leg = on,
        (188, 0) => setup.axes[3..].iter_mut().for_each(|axis| axis.rolls_over = on),
        (188, 1) => setup.axes[3..].iter_mut().for_each(|axis| axis.shortest_way = on),
        _ => return Err(ParameterError::NoEffect),
    }
    Ok(())
}

fn set_data(setup: &mut Setup, number: u16, value: f64) -> Result<(), ParameterError> {
    let (turning, small) = (&mut setup.turning, within(value, 0.0, 99.999));
    match number {
        19 => turning.run_out = count(value, 225)?.into(),
        27 => setup.max_feed = within(value, 10.0, 15_000.0)?,
        30 => setup.power_on_feed = within(value, 0.0, 8000.0)?,
        37 => setup.max_spindle_speed = within(value, 10.0, 9999.0)?,
        43 => turning.slowest_spindle = within(value, 0.0, 9999.0)?,
        51 => turning.depth = within(value, 0.001, 99.999)?,
        52 => turning.retract = small?,
        53 | 54 => turning.stock[usize::from(54 - number)] = within(value, -FARTHEST, FARTHEST)?,
        55 => turning.repeats = count(value, 9999)?,
        56 => turning.back_off = small?,
        57 => turning.finishing_passes = count(value, 99)?,
        58 => turning.tip_angle = count(value, 99)?.into(),
        59 => turning.least_cut = small?,
        60 => turning.thread_allowance = small?,
        84 => turning.stations = count(value, 32)?,
        141 => turning.measuring_feed = within(value, 1.0, 1000.0)?,
        142 | 143 => turning.measuring_room[usize::from(143 - number)] = within(value, 0.0, FARTHEST)?,
        144 | 145 => turning.measuring_band[usize::from(145 - number)] = within(value, 0.0, FARTHEST)?,
        154 => setup.arc_tolerance = within(value, 0.0001, 1.0)?,
        170 => turning.clamp_code = count(value, 98)?,
        _ => return Err(ParameterError::NoEffect),
    }
    Ok(())
}
