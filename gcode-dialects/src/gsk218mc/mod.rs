//! The GSK218MC machining centre, software V1.5.

mod alarms;
mod codes;
mod parameters;

use alloc::borrow::Cow;

use gcode_ir::Axis;
use gcode_lex::Syntax;

use crate::{AxisWord, Dialect, Rules};

pub(crate) const NAME: &str = "gsk218mc";

const AXIS_WORDS: &[AxisWord] = &[
    AxisWord::new(Axis::X),
    AxisWord::new(Axis::Y),
    AxisWord::new(Axis::Z),
    AxisWord::new(Axis::A),
    AxisWord::new(Axis::B),
    AxisWord::new(Axis::C),
];

/// The control as it leaves the factory, with three axes.
pub fn dialect() -> Dialect {
    Dialect {
        name: NAME,
        syntax: Syntax::ISO,
        axis_words: Cow::Borrowed(AXIS_WORDS),
        g_codes: Cow::Borrowed(codes::G_CODES),
        m_codes: Cow::Borrowed(codes::M_CODES),
        power_on: Cow::Borrowed(codes::POWER_ON),
        rules: Rules {
            line_bytes: 1024,
            largest_value: 99_999.999_9,
            largest_feed_per_revolution: 500.0,
            longest_dwell: 9_999.999,
            highest_number: 99_999,
            highest_tool: 9_999,
            highest_offset: 255,
            highest_m_code: 99,
            m_codes_in_block: 3,
            helix_axes: 2,
            idle_blocks: Some(10),
            hairpin: 1.0,
            repeated_side_squares_corner: true,
            decimals: 3,
            bracket_depth: 5,
            variables: Cow::Borrowed(&[1..=50, 100..=199, 500..=999]),
            first_system_variable: 1000,
        },
        setup: parameters::factory(),
        alarm_number: alarms::number,
        set_parameter: parameters::set,
    }
}
