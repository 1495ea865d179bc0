//! The factory settings, and the parameters that change them.

use gcode_ir::{Axis, AxisSet};

use crate::description::{bit, count, within};
use crate::{AxisSetup, Parameter, ParameterError, Setup, TurningSetup};

const POWER_ON: &[u16] = &[0, 40, 54, 64, 90, 97, 98];
const FARTHEST: f64 = 99_999.999;
/// A ramp's time is that from rest to this speed, in mm/s.
const RAMP: f64 = 10_000.0 / 60.0;
/// The axes of a row of parameters.
const AXES: [Axis; 5] = [Axis::X, Axis::Y, Axis::Z, Axis::A, Axis::C];

pub(super) fn factory() -> Setup {
    // One limit serves rapids and cuts, so it is the gentler ramp of the two.
    let drive = AxisSetup::new(1000.0, 7600.0 / 60.0, RAMP / 0.15);
    Setup {
        fitted: AxisSet::EMPTY.with(Axis::X).with(Axis::Z),
        axes: Axis::ALL.map(|axis| AxisSetup { rolls_over: axis == Axis::C, ..drive.clone() }),
        plane: gcode_ir::Plane::ZX,
        max_feed: 8000.0,
        limit_binds_surface_only: true,
        surface_speed: true,
        m_codes_in_block: 1,
        arc_tolerance: 0.01,
        leads_round_corners: true,
        turning: TurningSetup {
            stations: 4,
            slowest_spindle: 100.0,
            fastest_spindle: Some(2000.0),
            max_thread_feed: Some(6000.0),
            run_out: 5.0,
            depth: 1.5,
            retract: 1.0,
            stock: [2.0; 2],
            repeats: 10,
            finishing_passes: 1,
            ..TurningSetup::default()
        },
        ..Setup::mill(&drive, POWER_ON)
    }
}

pub(super) fn set(setup: &mut Setup, parameter: Parameter, value: f64) -> Result<(), ParameterError> {
    let (turning, position) = (&mut setup.turning, within(value, -FARTHEST, FARTHEST));
    match parameter {
        Parameter::Bit(1, 2) => turning.radius_input = bit(value)?,
        Parameter::Bit(1, 4) => setup.highest_speed_code = (!bit(value)?).then_some(4),
        Parameter::Bit(2, 3) => turning.nose_ignored = !bit(value)?,
        Parameter::Bit(4, 4) => setup.m_calls = bit(value)?.then_some((0..=99, 9000)),
        Parameter::Bit(4, 6) => turning.end_switches_off = bit(value)?,
        Parameter::Bit(5, 6) => turning.program_zero_off = bit(value)?,
        Parameter::Bit(9, 3) => setup.start_in(if bit(value)? { 61 } else { 64 }),
        Parameter::Data(number @ 35..=39) => {
            setup.axes[AXES[usize::from(number - 35)].index()].max_velocity =
                within(value, 1.0, 60_000.0)? / 60.0
        }
        Parameter::Data(50) => setup.max_feed = within(value, 1.0, 60_000.0)?,
        Parameter::Data(51) => {
            let acceleration = RAMP * 1000.0 / within(value, 1.0, 8000.0)?;
            setup.axes.iter_mut().for_each(|axis| axis.max_acceleration = acceleration);
        }
        Parameter::Data(63) => turning.slowest_spindle = within(value, 0.0, 9999.0)?,
        Parameter::Data(64) => turning.fastest_spindle = Some(within(value, 1.0, 99_999.0)?),
        Parameter::Data(111) => {
            turning.program_zero[Axis::X] = position? / if turning.radius_input { 1.0 } else { 2.0 }
        }
        Parameter::Data(113) => turning.program_zero[Axis::Z] = position?,
        Parameter::Data(165) => turning.run_out = count(value, 255)?.into(),
        Parameter::Data(168) => turning.max_thread_feed = Some(within(value, 1.0, 60_000.0)?),
        Parameter::Data(172) => turning.even_thread_allowance = within(value, 0.0, 9999.0)? / 2000.0,
        Parameter::Data(180) => turning.stations = count(value, 8)?,
        Parameter::Data(217) => setup.arc_tolerance = within(value, 1.0, 1000.0)? / 1000.0,
        Parameter::Data(230) => turning.depth = within(value, 0.001, 99.999)?,
        Parameter::Data(231) => turning.retract = within(value, 0.0, 99.999)?,
        Parameter::Data(number @ (232 | 233)) => turning.stock[usize::from(233 - number)] = position?,
        Parameter::Data(234) => turning.repeats = count(value, 50)?,
        _ => return Err(ParameterError::NoEffect),
    }
    Ok(())
}
