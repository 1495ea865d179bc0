//! The GSK218MC machining centre, software V1.5.

mod alarms;
mod codes;
mod data;
mod language;
mod milling;
mod parameters;

use alloc::borrow::Cow;

use gcode_lex::Syntax;

use crate::{AxisWord, CallRules, CompensationRules, CornerRules, Dialect, HoleRules, ReferenceRules, Rules};

pub(crate) const NAME: &str = "gsk218mc";

const RULES: Rules = Rules {
    corners: Some(CornerRules {
        letters: *b"LR",
        after_comma: true,
        measures_cut: false,
        signed_between_lines: false,
    }),
    longest_dwell: 9_999.999,
    highest_offset: 255,
    highest_work_system: 50,
    locks_transformed_frames: true,
    compensation: CompensationRules {
        highest_offset: 255,
        idle_limit: Some(10),
        hairpin: 1.0,
        repeated_side_squares_corner: true,
        stands_apart: true,
        ..Rules::ISO.compensation
    },
    references: ReferenceRules { check_in_machine_frame: true, ..Rules::ISO.references },
    holes: HoleRules { guarded: true, tap_gap_letter: Some(b'V'), ..Rules::ISO.holes },
    calls: CallRules { depths: [4, 5, 9], end_returns: true, ..Rules::ISO.calls },
    ..Rules::ISO
};

/// The control as it leaves the factory, with three axes.
pub fn dialect() -> Dialect {
    Dialect {
        name: NAME,
        syntax: Syntax::ISO,
        axis_words: Cow::Borrowed(AxisWord::MILL),
        g_codes: Cow::Borrowed(codes::G_CODES),
        m_codes: Cow::Borrowed(codes::M_CODES),
        language: &language::LANGUAGE,
        rules: &RULES,
        setup: parameters::factory(),
        alarm_number: alarms::number,
        write_parameter: parameters::set,
    }
}
