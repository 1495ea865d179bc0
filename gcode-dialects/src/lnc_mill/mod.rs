//! The LNC-MILL series of machining centres, by the programming manual V04.00.004.

mod alarms;
mod codes;
mod data;
mod language;
mod milling;
mod parameters;
mod patterns;
mod shared;

use alloc::borrow::Cow;

use gcode_lex::Syntax;

use crate::{
    AxisWord, CallRules, CompensationRules, Dialect, HoleRules, LengthChange, ReferenceRules, Rules,
};

pub(crate) const NAME: &str = "lnc-mill";

const RULES: Rules = Rules {
    open_comments: true,
    whole_dwell: true,
    highest_work_system: 300,
    ladder_takes_m_codes: true,
    helix_axes: 4,
    length_change: LengthChange::MovesWithWord,
    preset_shifts_all: true,
    units_come_first: true,
    skip_has_own_feed: true,
    compensation: CompensationRules {
        highest_offset: 30,
        look_ahead: Some(8),
        bare_cancel_waits: true,
        ..Rules::ISO.compensation
    },
    references: ReferenceRules { bare_takes_all: true, cancels_length: true, ..Rules::ISO.references },
    holes: HoleRules {
        any_plane: true,
        code_cuts: true,
        needs_levels: true,
        scales_levels: true,
        feeds_to_return_level: true,
        free_back_bore: true,
        tap_rests_at_top: true,
        signed_pecks: true,
        ..Rules::ISO.holes
    },
    calls: CallRules { depths: [8, 4, 8], label_letters: b"H", returns_to_label: true, ..Rules::ISO.calls },
    ..Rules::ISO
};

/// The control with three axes. Its manual gives almost no factory values, so most settings are assumed.
pub fn dialect() -> Dialect {
    Dialect {
        name: NAME,
        syntax: Syntax::C_LIKE,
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
