//! The YH lathe control that succeeds the YH-990Ti.

mod alarms;
mod blocks;
mod codes;
mod cycles;
mod frames;
mod parameters;
mod ports;
mod threads;

use alloc::borrow::Cow;

use gcode_ir::{Axis, Signal};
use gcode_lex::Syntax;

use crate::Operator::{Add, Divide, Multiply, Subtract};
use crate::{
    AxisWord, CallRules, CompensationRules, CornerRules, Dialect, Language, LengthChange, PositionKind,
    Rules, ToolField, Variable, VariableRange,
};

pub(crate) const NAME: &str = "yh990";

const RULES: Rules = Rules {
    line_bytes: 78,
    bare_letters_after: Some(26),
    increments_rotary_only: true,
    corners: Some(CornerRules {
        letters: *b"LR",
        after_comma: false,
        measures_cut: true,
        signed_between_lines: true,
    }),
    dwell_letters: b"XUP",
    selection_clears_local: true,
    rated_feeds: [60_000.0, 1.0],
    highest_offset: 24,
    helix_axes: 0,
    refuses_closed_radius_arc: true,
    length_change: LengthChange::Relabels,
    preset_shifts_all: true,
    compensation: CompensationRules { look_ahead: Some(1), hairpin: 1.0, ..Rules::ISO.compensation },
    calls: CallRules {
        depths: [10, 0, 10],
        most_repeats: 999,
        count_in_program: true,
        subprogram_arguments: true,
        stand_alone: true,
        ..Rules::ISO.calls
    },
    mill: None,
    lathe: Some(blocks::LATHE),
    ..Rules::ISO
};

const fn row(first: u32, last: u32, meaning: Variable) -> VariableRange {
    VariableRange::new(b'#', first, last, meaning)
}

const VARIABLES: &[VariableRange] = &[
    row(1, 33, Variable::Local).writable(),
    row(100, 439, Variable::Common).writable(),
    row(500, 579, Variable::Retained).writable(),
    row(1000, 1072, Variable::Reading(Signal::Input)),
    row(1100, 1164, Variable::Output).writable(),
    row(1200, 1200, Variable::Alarm(500)).writable(),
    row(2001, 2024, Variable::Tool(ToolField::Shift(Axis::X), 1)).writable(),
    row(2101, 2124, Variable::Tool(ToolField::Shift(Axis::Z), 1)).writable(),
    row(2201, 2224, Variable::Tool(ToolField::Shift(Axis::Y), 1)).writable(),
    row(3901, 3901, Variable::Reading(|_| Signal::PartCount)),
    row(5021, 5024, Variable::Position(PositionKind::Machine)),
    row(5041, 5044, Variable::Position(PositionKind::Work)),
    row(9000, 9999, Variable::Indirect),
];

const LANGUAGE: Language = Language {
    sigils: b"#",
    bracket: b'[',
    bracket_depth: 16,
    operators: &[&[("+", Add), ("-", Subtract)], &[("*", Multiply), ("/", Divide)]],
    empty_is_zero: true,
    variables: VARIABLES,
    triples: Some(1),
    operations: Language::MACRO_A,
    operation_alarms: 500,
    highest_alarm: Some(50),
    ..Language::NONE
};

/// The control as it leaves the factory, with X and Z.
pub fn dialect() -> Dialect {
    let mut syntax = Syntax::ISO;
    syntax.slash_comments = true;
    Dialect {
        name: NAME,
        syntax,
        // It has no increments for the extra axes, and no B.
        axis_words: Cow::Borrowed(&AxisWord::LATHE[..7]),
        g_codes: Cow::Borrowed(codes::G_CODES),
        m_codes: Cow::Borrowed(codes::M_CODES),
        language: &LANGUAGE,
        rules: &RULES,
        setup: parameters::factory(),
        alarm_number: alarms::number,
        write_parameter: parameters::set,
    }
}
