//! The GSK980TDc lathe, as delivered for servo drives, but with an analog spindle.

mod alarms;
mod blocks;
mod codes;
mod curves;
mod cycles;
mod frames;
mod language;
mod life;
mod measure;
mod parameters;
mod tapping;
mod threads;

use alloc::borrow::Cow;

use gcode_lex::Syntax;

use crate::{AxisWord, CallRules, CompensationRules, CornerRules, Dialect, Rules};

pub(crate) const NAME: &str = "gsk980tdc";

const RULES: Rules = Rules {
    star_ends_block: true,
    last_wins: b"GHLN",
    absolute_wins: true,
    corners: Some(CornerRules {
        letters: *b"LD",
        after_comma: false,
        measures_cut: true,
        signed_between_lines: false,
    }),
    refuses_fast_feed: true,
    dwell_letters: b"PXU",
    negative_dwell_stops: true,
    recenters_arcs: true,
    highest_offset: 32,
    highest_m_code: 9_999,
    preset_shifts_all: true,
    compensation: CompensationRules { look_ahead: Some(1), ..Rules::ISO.compensation },
    calls: CallRules {
        count_in_program: true,
        modal_calls_at_once: true,
        returns_to_label: true,
        ..Rules::ISO.calls
    },
    mill: None,
    lathe: Some(blocks::LATHE),
    ..Rules::ISO
};

/// The control as it leaves the factory, with X and Z.
pub fn dialect() -> Dialect {
    Dialect {
        name: NAME,
        syntax: Syntax::ISO,
        axis_words: Cow::Borrowed(AxisWord::LATHE),
        g_codes: Cow::Borrowed(codes::G_CODES),
        m_codes: Cow::Borrowed(codes::M_CODES),
        language: &language::LANGUAGE,
        rules: &RULES,
        setup: parameters::factory(),
        alarm_number: alarms::number,
        write_parameter: parameters::set,
    }
}
