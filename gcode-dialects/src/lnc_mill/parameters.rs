//! The assumed factory settings, and the parameters that change them.

use gcode_ir::{Axis, Shape};

use crate::description::{bit, count, within};
use crate::{AxisSetup, Binding, Parameter, ParameterError, Setup, TransformSetup};

const POWER_ON: &[u16] = &[0, 15, 17, 21, 40, 49, 50, 54, 64, 67, 69, 80, 90, 94, 98];
/// The parameters that bind codes to O9001 and on. O9009 has none.
const BINDINGS: [(u16, u8, u32); 11] = [
    (146, b'M', 9001),
    (147, b'M', 9002),
    (148, b'M', 9003),
    (161, b'M', 9004),
    (162, b'M', 9005),
    (163, b'M', 9006),
    (164, b'M', 9007),
    (165, b'M', 9008),
    (166, b'G', 9010),
    (167, b'G', 9011),
    (168, b'G', 9012),
];

pub(super) fn factory() -> Setup {
    Setup {
        transforms: TransformSetup {
            scales_named_axes: true,
            unit_ratio: 1000.0,
            next_move_centers: true,
            polar_steps: true,
            ..TransformSetup::default()
        },
        m_codes_in_block: 4,
        arc_tolerance: 0.005,
        tap_peck_stays_in: true,
        ..Setup::mill(&AxisSetup::new(1000.0, 100.0, 1000.0), POWER_ON)
    }
}

/// Lengths count in µm, speeds in µm/min, and angles and ratios in thousandths.
pub(super) fn set(setup: &mut Setup, parameter: Parameter, value: f64) -> Result<(), ParameterError> {
    let Parameter::Data(number) = parameter else { return Err(ParameterError::NoEffect) };
    let thousandths = |lowest: f64| Ok::<_, ParameterError>(within(value, lowest, 99_999_999.0)? / 1000.0);
    let place = |first: u16| usize::from(number - first);
    match number {
        41 => setup.rapid = if bit(value)? { Shape::Line } else { Shape::DogLeg },
        71 => setup.fence_keeps_out = bit(value)?,
        121 => setup.bore_shift = count(value, 3)? as u8,
        130 => setup.integers_are_increments = !bit(value)?,
        131 => setup.leads_round_corners = bit(value)?,
        136..=138 => setup.transforms.let_scale(Axis::ALL[place(136)], bit(value)?),
        142 => setup.transforms.angle_adds = bit(value)?,
        143 => setup.transforms.ratios_by_axis = bit(value)?,
        145 => setup.start_in(17 + count(value, 2)? as u16),
        150 => (setup.chip_break_lift, setup.peck_gap) = (thousandths(0.0)?, thousandths(0.0)?),
        169 => bind(setup, bit(value)?, Binding { letter: b'T', codes: (0, u32::MAX), program: 9020 }),
        1000..=1003 => {
            setup.axes[setup.nth_axis(place(1000)).index()].max_velocity = thousandths(1000.0)? / 60.0
        }
        1004 => setup.max_feed = thousandths(1000.0)?,
        1022..=1033 => {
            let axis = setup.nth_axis(place(1022) % 4);
            setup.reference_points[1 + place(1022) / 4][axis] = thousandths(-99_999_999.0)?;
        }
        1042 => setup.skip_feed = Some(thousandths(0.0)?).filter(|&feed| feed > 0.0),
        1091 => setup.transforms.angle = thousandths(-360_000.0)?,
        1092..=1094 => setup.transforms.axis_ratios[place(1092)] = thousandths(1.0)?,
        1096 => setup.max_spindle_speed = within(value, 1.0, 99_999.0)?,
        1122..=1123 => {
            setup.axes[setup.nth_axis(4 + place(1122)).index()].max_velocity = thousandths(1000.0)? / 60.0
        }
        _ => {
            let &(_, letter, program) =
                BINDINGS.iter().find(|&&(own, ..)| own == number).ok_or(ParameterError::NoEffect)?;
            let code = count(value, 9999)?;
            bind(setup, code != 0, Binding::new(letter, code, program));
        }
    }
    Ok(())
}

fn bind(setup: &mut Setup, on: bool, binding: Binding) {
    setup.bindings.retain(|other| other.program != binding.program);
    setup.bindings.extend(on.then_some(binding));
}
