//! The 99 parameters, which are the control's settings and its variables at once.

use gcode_ir::{Axis, Pose, Shape};

use crate::description::within;
use crate::{AxisSetup, Parameter, ParameterError, Setup, ToolField, Variable, VariableName, VariableRange};

const FARTHEST: f64 = 99_999.99;
/// The gain in speed, in mm/s, for which a ramp's time is given.
const RAMP: f64 = (10_000.0 - 120.0) / 60.0;
const POWER_ON: &[u16] = &[0, 17, 40, 49, 90, 94, 98];
/// Runs of parameters, and their factory values. All others are zero.
const FACTORY: [(u32, u32, f64); 15] = [
    (1, 1, 5000.0),
    (2, 2, 50.0),
    (33, 33, FARTHEST),
    (34, 34, -FARTHEST),
    (35, 35, FARTHEST),
    (36, 36, -FARTHEST),
    (37, 37, FARTHEST),
    (38, 38, -FARTHEST),
    (39, 40, 360.0),
    (41, 41, 300.0),
    (42, 42, 460.0),
    (43, 46, 0.4),
    (47, 50, 5000.0),
    (51, 51, 1.0),
    (52, 52, 0.5),
];

const fn row(first: u32, last: u32, meaning: Variable) -> VariableRange {
    VariableRange::new(b'#', first, last, meaning).writable()
}

pub(super) const VARIABLES: &[VariableRange] = &[
    row(85, 97, Variable::Number),
    row(99, 99, Variable::Number),
    row(60, 60, Variable::Number),
    row(15, 23, Variable::Tool(ToolField::Size, 1)),
    row(24, 32, Variable::Tool(ToolField::Length, 1)),
    row(55, 58, Variable::Origins(4, true)),
    row(61, 84, Variable::Origins(4, false)),
    row(1, 98, Variable::Setting),
];

fn name(number: u32) -> VariableName {
    VariableName::new(b'#', number)
}

pub(super) fn factory() -> Setup {
    let mut setup = Setup {
        decimals: 2,
        rapid: Shape::AxisByAxis([Axis::X, Axis::Y, Axis::A, Axis::B, Axis::C, Axis::Z]),
        power_on_feed: 50.0,
        max_feed: 3000.0,
        highest_speed_code: Some(255),
        m_codes_in_block: 1,
        arc_tolerance: 0.02,
        dwell_units: 100.0,
        ..Setup::mill(&AxisSetup::new(100.0, 5000.0 / 60.0, RAMP / 0.4), POWER_ON)
    };
    for (first, last, value) in FACTORY {
        (first..=last).for_each(|number| setup.stored.variables.insert(name(number), value));
    }
    setup
}

pub(super) fn set(setup: &mut Setup, parameter: Parameter, value: f64) -> Result<(), ParameterError> {
    let Parameter::Data(number @ 1..=99) = parameter else { return Err(ParameterError::NoEffect) };
    let axes: [Axis; 4] = core::array::from_fn(|index| setup.nth_axis(index));
    let (number, position) = (u32::from(number), within(value, -FARTHEST, FARTHEST));
    let place = |first: u32| (number - first) as usize;
    match number {
        15..=23 => setup.stored.tool_mut(number - 14).radius = within(value, 0.0, 99.99)?,
        24..=32 => setup.stored.tool_mut(number - 23).length = within(value, 0.0, 999.99)?,
        55..=58 => setup.stored.external_offset[axes[place(55)]] = position?,
        61..=84 => setup.stored.work_offsets[place(61) / 4][axes[place(61) % 4]] = position?,
        _ => {
            setup.stored.variables.insert(name(number), within(value, -1e8, 1e8)?);
            return follow(setup, number, value, axes);
        }
    }
    Ok(())
}

/// Brings the settings up to date with a parameter that has been stored.
fn follow(setup: &mut Setup, number: u32, value: f64, axes: [Axis; 4]) -> Result<(), ParameterError> {
    let stored = |number: u32| setup.stored.variables.get(name(number)).copied().unwrap_or(0.0);
    match number {
        1 | 47..=50 => {
            within(value, 1.0, 99_999.0)?;
            for (axis, limit) in
                axes.into_iter().zip(47..).filter(|&(_, limit)| number == 1 || number == limit)
            {
                setup.axes[axis.index()].max_velocity = stored(1).min(stored(limit)) / 60.0;
            }
        }
        2 => setup.power_on_feed = within(value, 0.0, 3000.0)?,
        33..=38 => {
            let corner = |first: u32| Pose::xyz(stored(first), stored(first + 2), stored(first + 4));
            setup.soft_limits = Some([corner(34), corner(33)]);
        }
        43..=46 => {
            setup.axes[axes[number as usize - 43].index()].max_acceleration =
                RAMP / within(value, 0.01, 99.99)?
        }
        54 => setup.highest_speed_code = (within(value, 0.0, 99_999.0)? == 0.0).then_some(255),
        98 => setup.tool_zero_keeps = value > 0.0,
        60 | 85..=99 => {}
        _ => return Err(ParameterError::NoEffect),
    }
    Ok(())
}
