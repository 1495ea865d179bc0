//! The GSK928MA milling control, by edition 2 of its manual.

mod alarms;
mod arithmetic;
mod codes;
mod cycles;
mod frames;
mod milling;
mod parameters;

use alloc::borrow::Cow;

use gcode_ir::Axis;
use gcode_lex::Syntax;

use crate::{AxisWord, CallRules, CompensationRules, Dialect, Language, LengthChange, ReferenceRules, Rules};

pub(crate) const NAME: &str = "gsk928ma";

const AXIS_WORDS: &[AxisWord] = &[
    AxisWord::new(Axis::X),
    AxisWord::new(Axis::Y),
    AxisWord::new(Axis::Z),
    AxisWord::new(Axis::A),
    AxisWord::new(Axis::C),
];

const RULES: Rules = Rules {
    sender_marks: b"O:%$",
    bare_blocks: true,
    refuses_stray_words: true,
    cuts_decimals: true,
    largest_value: 99_999.99,
    largest_feed_per_revolution: 99_999.99,
    rated_feeds: [3000.0, 2.0],
    highest_number: 65_535,
    highest_tool: 8,
    t_changes_tool: true,
    highest_offset: 9,
    helix_axes: 0,
    refuses_closed_radius_arc: true,
    length_change: LengthChange::Relabels,
    preset_limits_speed: false,
    compensation: CompensationRules { highest_offset: 9, ..Rules::ISO.compensation },
    references: ReferenceRules { resets_machine: true, cancels_length: true, ..Rules::ISO.references },
    calls: CallRules {
        depths: [3, 0, 3],
        most_repeats: 65_535,
        program_letter: None,
        label_letters: b"PD",
        labels_from_top: true,
        main_restarts: false,
        stand_alone: true,
        ..Rules::ISO.calls
    },
    ..Rules::ISO
};

const LANGUAGE: Language =
    Language { star_letters: b"XYZUVWQFIJKR", variables: parameters::VARIABLES, ..Language::NONE };

/// The control as it leaves the factory, with three axes.
pub fn dialect() -> Dialect {
    Dialect {
        name: NAME,
        syntax: Syntax::ISO,
        axis_words: Cow::Borrowed(AXIS_WORDS),
        g_codes: Cow::Borrowed(codes::G_CODES),
        m_codes: Cow::Borrowed(codes::M_CODES),
        language: &LANGUAGE,
        rules: &RULES,
        setup: parameters::factory(),
        alarm_number: alarms::number,
        write_parameter: parameters::set,
    }
}
