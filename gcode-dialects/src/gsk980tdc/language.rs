//! Macro statements and macro operations.

use gcode_ir::Axis::{X, Y, Z};
use gcode_ir::{Fault, Signal};

use crate::Operator::*;
use crate::ToolField::{Shift, ShiftWear, Size, SizeWear, Tip};
use crate::{Language, PositionKind, ToolField, Variable, VariableRange};

const fn row(first: u32, last: u32, meaning: Variable) -> VariableRange {
    VariableRange::new(b'#', first, last, meaning)
}

const fn offsets(first: u32, field: ToolField) -> VariableRange {
    row(first, first + 31, Variable::Tool(field, 1)).writable()
}

const fn origin(system: u8) -> VariableRange {
    let first = 5221 + 20 * system as u32;
    row(first, first + 4, Variable::Origin(system)).writable()
}

const VARIABLES: &[VariableRange] = &[
    row(1, 33, Variable::Local).writable(),
    row(100, 199, Variable::Common).writable(),
    row(500, 996, Variable::Retained).writable(),
    row(0, 0, Variable::Empty),
    row(997, 997, Variable::SkipOn(X)),
    row(998, 998, Variable::SkipOn(Z)),
    row(999, 999, Variable::SkipOn(Y)),
    row(1000, 1015, Variable::Reading(Signal::Input)),
    row(1032, 1032, Variable::Reading(|_| Signal::Inputs)),
    row(1100, 1115, Variable::Output).writable(),
    row(1132, 1132, Variable::OutputWord).writable(),
    row(1133, 1133, Variable::Register(1133)).writable(),
    offsets(2001, ShiftWear(X)),
    offsets(2101, ShiftWear(Z)),
    offsets(2201, SizeWear),
    offsets(2301, Tip),
    offsets(2401, ShiftWear(Y)),
    offsets(2451, Shift(Y)),
    offsets(2701, Shift(X)),
    offsets(2801, Shift(Z)),
    offsets(2901, Size),
    row(3901, 3901, Variable::Reading(|_| Signal::PartCount)),
    row(4000, 4016, Variable::Group),
    row(4109, 4109, Variable::Last(b"F")),
    row(4113, 4115, Variable::Last(b"MNO")),
    row(4119, 4120, Variable::Last(b"ST")),
    row(5001, 5005, Variable::Position(PositionKind::Programmed)),
    row(5021, 5025, Variable::Position(PositionKind::Machine)),
    row(5041, 5045, Variable::Position(PositionKind::WorkWithOffset)),
    row(5201, 5205, Variable::Origins(5, true)).writable(),
    origin(0),
    origin(1),
    origin(2),
    origin(3),
    origin(4),
    origin(5),
    row(9000, 9999, Variable::Indirect),
];

pub(super) const LANGUAGE: Language = Language {
    sigils: b"#",
    bracket: b'[',
    bracket_depth: 16,
    operators: &[
        &[
            ("EQ", Equal),
            ("NE", Unequal),
            ("GT", Greater),
            ("GE", AtLeast),
            ("LT", Less),
            ("LE", AtMost),
            ("==", Equal),
            ("<>", Unequal),
            (">", Greater),
            (">=", AtLeast),
            ("<", Less),
            ("<=", AtMost),
        ],
        &[("+", Add), ("-", Subtract), ("OR", BitOr), ("XOR", BitXor)],
        &[("*", Multiply), ("/", Divide), ("AND", BitAnd)],
    ],
    functions: Language::MACRO_B_FUNCTIONS,
    bare_arguments: true,
    whole_bits: true,
    code_numbers: &[(62, 124), (63, 126), (321, 132), (72, 144), (73, 146)],
    keywords: &["IF", "THEN", "GOTO", "WHILE", "DO", "END"],
    variables: VARIABLES,
    arguments: [1, 2, 3, 7, 8, 9, 0, 11, 4, 5, 6, 0, 13, 0, 0, 0, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26],
    triples: Some(4),
    operations: Language::MACRO_A,
    operation_alarms: 500,
    operation_faults: &[
        (Fault::Bits, 101),
        (Fault::DivisionByZero, 103),
        (Fault::UnknownFunction, 104),
        (Fault::BadVariable, 105),
        (Fault::ReadOnlyVariable, 105),
        (Fault::OperationWord(b'P'), 106),
        (Fault::OperationWord(b'Q'), 107),
        (Fault::OperationWord(b'R'), 108),
        (Fault::OperationResult, 109),
        (Fault::Root, 110),
        (Fault::MissingLabel, 112),
        (Fault::Arithmetic, 115),
        (Fault::Tangent, 115),
    ],
    operands_default: false,
    ..Language::NONE
};
