//! A control's macro language, as tables. One grammar and one evaluator serve them all.

use gcode_ir::Fault;

use crate::{Variable, VariableName, VariableRange};

/// How a control writes variables, expressions and statements.
#[derive(Debug)]
pub(crate) struct Language {
    /// The marks that start a variable's name in a program.
    pub(crate) sigils: &'static [u8],
    /// The letters whose word may be `*n`, for the value of `#n`.
    pub(crate) star_letters: &'static [u8],
    /// The bracket that groups: `[` or `(`. A loop's condition may always take `[`.
    pub(crate) bracket: u8,
    /// How deep brackets may nest. Above 16 it counts as 16.
    pub(crate) bracket_depth: usize,
    /// The operators by their spellings, a list for each level of precedence, loosest first.
    pub(crate) operators: &'static [&'static [(&'static str, Operator)]],
    /// The functions by their names. `!` may be among them.
    pub(crate) functions: &'static [(&'static str, Function)],
    /// Whether the first two letters of a function's name suffice.
    pub(crate) abbreviates: bool,
    /// Whether a function's argument may be a bare number or variable.
    pub(crate) bare_arguments: bool,
    /// Whether a variable that has no value is zero, and not empty.
    pub(crate) empty_is_zero: bool,
    /// Whether a bitwise operator refuses a fraction. If not, it drops it.
    pub(crate) whole_bits: bool,
    /// The largest result of the exponential function.
    pub(crate) largest_exponential: f64,
    /// The numbers that a variable shows for G codes with a point, by their tenths.
    pub(crate) code_numbers: &'static [(u16, u16)],
    /// The keywords that it has, out of `IF`, `THEN`, `GOTO`, `WHILE`, `DO` and `END`. With none it has
    /// no assignment either.
    pub(crate) keywords: &'static [&'static str],
    /// The highest number of a loop.
    pub(crate) highest_loop: u32,
    /// Its variables. They are searched in order.
    pub(crate) variables: &'static [VariableRange],
    /// The local variable that each letter of a macro call fills, from A. Zero is no argument.
    pub(crate) arguments: [u8; 26],
    /// The local variable of the first I, if I, J and K may repeat and fill the variables after it in threes.
    pub(crate) triples: Option<u8>,
    /// What a macro call does in place of calling when it has this H.
    pub(crate) operations: &'static [(u32, Operation)],
    /// What is added to the number of an alarm that an operation raises.
    pub(crate) operation_alarms: u32,
    /// The most that a program can add to the first number of its own alarms, if that is kept from 0 to a limit.
    pub(crate) highest_alarm: Option<u32>,
    /// The faults that have another alarm number inside an operation.
    pub(crate) operation_faults: &'static [(Fault, u32)],
    /// Whether an operation may leave out Q or R, which are then zero.
    pub(crate) operands_default: bool,
}

impl Language {
    /// The row of the table that has the variable `name`, and the variable's index in it.
    pub(crate) fn range_of(&self, name: VariableName) -> Option<(&VariableRange, u32)> {
        self.variables.iter().find_map(|range| Some((range, range.index_of(name)?)))
    }

    pub(crate) fn meaning_of(&self, name: VariableName) -> Option<Variable> {
        self.range_of(name).map(|(range, _)| range.meaning)
    }

    /// Whether the variable `name` is also a parameter.
    pub(crate) fn is_setting(&self, name: VariableName) -> bool {
        matches!(self.meaning_of(name), Some(Variable::Setting))
    }

    /// No variables, expressions or statements.
    pub(crate) const NONE: Self = Self {
        sigils: &[],
        star_letters: &[],
        bracket: 0,
        bracket_depth: 0,
        operators: &[],
        functions: &[],
        abbreviates: false,
        bare_arguments: false,
        empty_is_zero: false,
        whole_bits: false,
        largest_exponential: f64::MAX,
        code_numbers: &[],
        keywords: &[],
        highest_loop: 3,
        variables: &[],
        arguments: [0; 26],
        triples: None,
        operations: &[],
        operation_alarms: 0,
        highest_alarm: None,
        operation_faults: &[],
        operands_default: true,
    };

    pub(crate) const MACRO_B_FUNCTIONS: &[(&str, Function)] = &[
        ("SIN", Function::Sin),
        ("COS", Function::Cos),
        ("TAN", Function::Tan),
        ("ASIN", Function::Asin),
        ("ACOS", Function::Acos),
        ("ATAN", Function::Bearing),
        ("SQRT", Function::Sqrt),
        ("ABS", Function::Abs),
        ("LN", Function::Ln),
        ("EXP", Function::Exp),
        ("ROUND", Function::Round),
        ("FUP", Function::AwayFromZero),
        ("FIX", Function::TowardZero),
        ("BIN", Function::FromBcd),
        ("BCD", Function::ToBcd),
    ];

    /// The first two rows are the ones that some controls lack.
    pub(crate) const MACRO_A: &[(u32, Operation)] = &[
        (24, Operation::Apply(Function::FromBcd)),
        (25, Operation::Apply(Function::ToBcd)),
        (1, Operation::Copy),
        (2, Operation::Join(Operator::Add)),
        (3, Operation::Join(Operator::Subtract)),
        (4, Operation::Join(Operator::Multiply)),
        (5, Operation::Join(Operator::Divide)),
        (11, Operation::Join(Operator::BitOr)),
        (12, Operation::Join(Operator::BitAnd)),
        (13, Operation::Join(Operator::BitXor)),
        (21, Operation::Apply(Function::Sqrt)),
        (22, Operation::Apply(Function::Abs)),
        (23, Operation::Join(Operator::Remainder)),
        (26, Operation::Scale),
        (27, Operation::Join(Operator::Hypotenuse)),
        (31, Operation::Times(Function::Sin)),
        (32, Operation::Times(Function::Cos)),
        (33, Operation::Times(Function::Tan)),
        (34, Operation::Join(Operator::Bearing)),
        (80, Operation::Jump(None)),
        (81, Operation::Jump(Some(Operator::Equal))),
        (82, Operation::Jump(Some(Operator::Unequal))),
        (83, Operation::Jump(Some(Operator::Greater))),
        (84, Operation::Jump(Some(Operator::Less))),
        (85, Operation::Jump(Some(Operator::AtLeast))),
        (86, Operation::Jump(Some(Operator::AtMost))),
        (99, Operation::Alarm),
    ];
}

/// What joins two values. A comparison gives 1 or 0. An empty value counts as 0, except where it says not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    /// The sum.
    Add,
    /// The difference.
    Subtract,
    /// The product.
    Multiply,
    /// The quotient.
    Divide,
    /// What is left when whole parts are divided.
    Remainder,
    /// The bits that both whole parts have.
    BitAnd,
    /// The bits that either has.
    BitOr,
    /// The bits that only one has.
    BitXor,
    /// Whether neither is zero.
    And,
    /// Whether either is not zero.
    Or,
    /// Equal. Empty equals only empty.
    Equal,
    /// Not equal. Empty differs from zero.
    Unequal,
    /// Less.
    Less,
    /// Less or equal.
    AtMost,
    /// Greater.
    Greater,
    /// Greater or equal.
    AtLeast,
    /// The root of the sum of the squares.
    Hypotenuse,
    /// The angle of a rise over a run, in the range of the setup's [`Bearings`].
    Bearing,
}

/// The range of an angle that is worked out from a ratio.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bearings {
    /// From 0 to 360 degrees, by the signs of the rise and the run.
    Full,
    /// From -90 to 90 degrees.
    Right,
    /// From 90 to 270 degrees, for an arc sine too.
    Left,
}

/// A function. Angles are degrees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    /// The negative.
    Minus,
    /// 1 for zero, or else 0.
    Not,
    /// The sine.
    Sin,
    /// The cosine.
    Cos,
    /// The tangent.
    Tan,
    /// The angle of a sine, from -90 to 90.
    Asin,
    /// The angle of a cosine, from 0 to 180.
    Acos,
    /// The angle of a tangent, from -90 to 90.
    Atan,
    /// [`Operator::Bearing`], written `NAME[rise]/[run]`.
    Bearing,
    /// The square root.
    Sqrt,
    /// The magnitude.
    Abs,
    /// The natural logarithm.
    Ln,
    /// The power of e.
    Exp,
    /// The nearest whole number, with halves away from zero.
    Round,
    /// The next whole number away from zero.
    AwayFromZero,
    /// The whole part.
    TowardZero,
    /// Binary-coded decimal to binary.
    FromBcd,
    /// Binary to binary-coded decimal.
    ToBcd,
    /// `NAME(1, n)` is the length of tool offset n, and `NAME(2, n)` its radius.
    ToolOffset,
}

/// A block of the form `G65 H P Q R`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    /// The variable P becomes Q.
    Copy,
    /// It becomes this function of Q.
    Apply(Function),
    /// It becomes Q and R, so joined.
    Join(Operator),
    /// It becomes Q times this function of R.
    Times(Function),
    /// It is multiplied by Q and divided by R.
    Scale,
    /// Jump to block P, always or if Q and R so compare.
    Jump(Option<Operator>),
    /// Raise alarm P.
    Alarm,
}
