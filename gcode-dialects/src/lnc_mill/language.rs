//! The macro language: operators as in C, and a name space each for local, global and system variables.

use gcode_ir::Signal;

use crate::Function::{Abs, Atan, Cos, Not, Round, Sin, Sqrt, Tan, ToolOffset, TowardZero};
use crate::Operator::*;
use crate::{Language, PositionKind, Variable, VariableRange};

const fn system(first: u32, last: u32, meaning: Variable) -> VariableRange {
    VariableRange::new(b'$', first, last, meaning)
}

const VARIABLES: &[VariableRange] = &[
    VariableRange::new(b'#', 1, 33, Variable::Local).writable(),
    VariableRange::new(b'@', 1, 400, Variable::Common).writable(),
    VariableRange::new(b'@', 401, 999, Variable::Retained).writable(),
    VariableRange::new(b'#', 0, 0, Variable::Empty),
    VariableRange::new(b'@', 0, 0, Variable::Empty),
    system(1, 18, Variable::Group),
    system(20, 26, Variable::Last(b"HSTFDNO")),
    system(27, 29, Variable::InUse),
    system(30, 35, Variable::Position(PositionKind::Programmed)),
    system(40, 45, Variable::Position(PositionKind::Previous)),
    system(46, 48, Variable::ArcCenter),
    system(149, 149, Variable::Last(b"T")),
    system(190, 196, Variable::Reading(Signal::Clock)),
    system(200, 215, Variable::Reading(Signal::Input)),
    system(220, 220, Variable::Reading(|_| Signal::PartCount)),
    system(230, 235, Variable::Position(PositionKind::Machine)),
    system(240, 245, Variable::Position(PositionKind::Work)),
    system(250, 255, Variable::Position(PositionKind::Work)),
    system(260, 265, Variable::Position(PositionKind::Skip)),
    system(270, 275, Variable::Position(PositionKind::MachineSkip)),
    system(303, 309, Variable::OriginsOnAxis(0)),
    system(313, 319, Variable::OriginsOnAxis(1)),
    system(323, 329, Variable::OriginsOnAxis(2)),
    system(333, 339, Variable::OriginsOnAxis(3)),
    system(343, 349, Variable::OriginsOnAxis(4)),
    system(599, 599, Variable::Alarm(0)).writable(),
    system(600, 615, Variable::Output).writable(),
    system(620, 623, Variable::Mirror).writable(),
    system(630, 630, Variable::Tapping),
    system(400, 799, Variable::Common).writable(),
    system(1000, 1255, Variable::Register(0)),
    system(2000, 2015, Variable::Register(240)).writable(),
];

pub(super) const LANGUAGE: Language = Language {
    sigils: b"#@$",
    bracket: b'(',
    bracket_depth: 16,
    operators: &[
        &[("||", Or)],
        &[("&&", And)],
        &[("==", Equal), ("!=", Unequal), (">", Greater), (">=", AtLeast), ("<", Less), ("<=", AtMost)],
        &[("+", Add), ("-", Subtract)],
        &[("*", Multiply), ("/", Divide)],
    ],
    functions: &[
        ("SIN", Sin),
        ("COS", Cos),
        ("TAN", Tan),
        ("ATAN", Atan),
        ("SQRT", Sqrt),
        ("ABS", Abs),
        ("ROUND", Round),
        ("FIX", TowardZero),
        ("GET", ToolOffset),
        ("!", Not),
    ],
    keywords: &["IF", "GOTO", "WHILE", "DO", "END"],
    variables: VARIABLES,
    arguments: [1, 2, 3, 4, 5, 6, 0, 8, 9, 10, 11, 0, 13, 0, 0, 0, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26],
    ..Language::NONE
};
