//! Macro A and macro B.

use gcode_ir::Signal;

use crate::Operator::*;
use crate::{Language, PositionKind, ToolField, Variable, VariableRange};

const fn row(first: u32, last: u32, meaning: Variable) -> VariableRange {
    VariableRange::new(b'#', first, last, meaning)
}

const VARIABLES: &[VariableRange] = &[
    row(1, 50, Variable::Local).writable(),
    row(100, 199, Variable::Common).writable(),
    row(500, 999, Variable::Retained).writable(),
    row(0, 0, Variable::Empty),
    row(1000, 1015, Variable::Reading(Signal::Input)),
    row(1032, 1032, Variable::Reading(|_| Signal::Inputs)),
    row(1100, 1115, Variable::Output).writable(),
    row(1132, 1132, Variable::OutputWord).writable(),
    row(1500, 1755, Variable::Tool(ToolField::Length, 0)).writable(),
    row(1800, 2055, Variable::Tool(ToolField::LengthWear, 0)).writable(),
    row(2100, 2355, Variable::Tool(ToolField::Size, 0)).writable(),
    row(2400, 2655, Variable::Tool(ToolField::SizeWear, 0)).writable(),
    row(3000, 3000, Variable::Alarm(3000)).writable(),
    row(3500, 3755, Variable::Reading(Signal::UserData)),
    row(4000, 4021, Variable::Group),
    row(4022, 4029, Variable::Last(b"DHFMSTNO")),
    row(4030, 4030, Variable::ExtendedSystem),
    row(5001, 5005, Variable::Position(PositionKind::Programmed)),
    row(5006, 5010, Variable::Position(PositionKind::Machine)),
    row(5011, 5015, Variable::Position(PositionKind::Work)),
    row(5016, 5020, Variable::Position(PositionKind::Skip)),
    row(5021, 5025, Variable::Position(PositionKind::LengthOffset)),
    row(5026, 5030, Variable::Reading(Signal::FollowingError)),
    row(5201, 5235, Variable::Origins(5, true)).writable(),
    row(7001, 7250, Variable::ExtendedOrigins(5)).writable(),
];

pub(super) const LANGUAGE: Language = Language {
    sigils: b"#",
    bracket: b'[',
    bracket_depth: 5,
    operators: &[
        &[("EQ", Equal), ("NE", Unequal), ("GT", Greater), ("GE", AtLeast), ("LT", Less), ("LE", AtMost)],
        &[("+", Add), ("-", Subtract), ("OR", BitOr), ("XOR", BitXor)],
        &[("*", Multiply), ("/", Divide), ("AND", BitAnd)],
    ],
    functions: Language::MACRO_B_FUNCTIONS,
    abbreviates: true,
    keywords: &["IF", "THEN", "GOTO", "WHILE", "DO", "END"],
    variables: VARIABLES,
    arguments: [1, 2, 3, 7, 8, 9, 0, 0, 4, 5, 6, 0, 13, 0, 0, 0, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26],
    operations: Language::MACRO_A.split_at(2).1,
    operation_alarms: 3000,
    largest_exponential: 99_997.45,
    ..Language::NONE
};
