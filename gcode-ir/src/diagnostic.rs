//! Alarms and warnings for the author of a program.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::String;
use core::fmt;

use crate::{Axis, Source};

/// Whether a diagnostic ends the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The program goes on.
    Warning,
    /// The block does not run, nor does any after it.
    Alarm,
}

macro_rules! faults {
    ($($(#[$doc:meta])+ $variant:ident $(($($field:ty),+))? = $name:literal,)+) => {
        /// The kind of mistake, the same on every control. A dialect maps it to the control's own number.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Fault {
            $($(#[$doc])+ $variant $(($($field),+))?,)+
        }

        impl Fault {
            /// A stable name, which is the code where the control has no number for the fault.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant { .. } => $name,)+
                }
            }
        }
    };
}

faults! {
    /// The program could not be read.
    Unreadable = "unreadable",
    /// A line is longer than the control takes.
    LineTooLong = "line-too-long",
    /// A character or a word has no meaning here.
    BadAddress = "bad-address",
    /// A number has no letter before it.
    MissingAddress = "missing-address",
    /// A letter has no number after it.
    MissingValue = "missing-value",
    /// A sign is doubled, or stands where none is allowed.
    BadSign = "bad-sign",
    /// A decimal point is doubled, or stands where none is allowed.
    BadPoint = "bad-point",
    /// A comment is not closed.
    UnclosedComment = "unclosed-comment",
    /// A value is out of range.
    OutOfRange = "out-of-range",
    /// An address, or a group of codes, is given twice in a block.
    Repeated = "repeated-word",
    /// A code that should have a block to itself shares one.
    NotAlone = "not-alone",
    /// Part of a block has no effect.
    Ignored = "ignored",
    /// The control has no such G code.
    UnknownGCode = "unknown-g-code",
    /// The control has no such M code.
    UnknownMCode = "unknown-m-code",
    /// M codes that cannot share a block do.
    MCodeCombination = "m-code-combination",
    /// The control has this, but chipload cannot run it.
    Unsupported = "unsupported",
    /// The machine has no such axis.
    UnknownAxis = "unknown-axis",
    /// The spindle speed is out of range.
    SpindleSpeed = "spindle-speed",
    /// The tool number is not usable.
    ToolNumber = "tool-number",
    /// The number of an offset or a work system is out of range.
    OffsetNumber = "offset-number",
    /// The feed is not usable.
    Feed = "feed",
    /// The text ends before an end code.
    MissingEnd = "missing-end",
    /// The end-of-tape mark comes before an end code.
    TapeEnd = "tape-end",
    /// An arc's ends do not lie on one circle.
    ArcRadius = "arc-radius",
    /// An arc has no centre and no radius.
    ArcCenter = "arc-center",
    /// An arc is described in a way that has two readings.
    ArcAmbiguous = "arc-ambiguous",
    /// A helix moves too many axes.
    HelixAxes = "helix-axes",
    /// A reference return names no axis.
    ReferenceAxes = "reference-axes",
    /// A reference return is asked for inside a cycle.
    ReferenceInCycle = "reference-in-cycle",
    /// Compensation starts, ends or changes its radius on an arc.
    CompensationOnArc = "compensation-on-arc",
    /// The plane is changed under compensation.
    PlaneChangeInCompensation = "plane-change-in-compensation",
    /// The work system is changed under compensation.
    FrameChangeInCompensation = "frame-change-in-compensation",
    /// A compensated arc starts or ends on its centre.
    CompensatedArcCenter = "compensated-arc-center",
    /// The offsets of two moves do not meet.
    NoIntersection = "no-intersection",
    /// The compensated tool would cut into the contour.
    Overcut = "overcut",
    /// Too many blocks in a row have no motion in the plane of compensation.
    IdleBlocks = "idle-blocks",
    /// The code for a round corner has other words beside it.
    CornerArcWords = "corner-arc-words",
    /// A cycle is used in a plane that it does not work in.
    CyclePlane = "cycle-plane",
    /// The plane is changed inside a cycle.
    PlaneChangeInCycle = "plane-change-in-cycle",
    /// A cycle lacks a level.
    CycleData = "cycle-data",
    /// A pecking cycle has no step depth.
    PeckDepth = "peck-depth",
    /// A hole's bottom is on the wrong side of its approach level.
    HoleLevels = "hole-levels",
    /// A cycle starts with no spindle speed.
    CycleSpindle = "cycle-spindle",
    /// The spindle speed does not suit tapping.
    TapSpeed = "tap-speed",
    /// Rigid tapping is armed inside a cycle.
    RigidTapInCycle = "rigid-tap-in-cycle",
    /// A macro statement or an expression is malformed.
    MacroSyntax = "macro-syntax",
    /// A statement shares its block with other words.
    MacroMixed = "macro-mixed",
    /// Brackets nest too deeply.
    BracketDepth = "bracket-depth",
    /// There is no such function.
    UnknownFunction = "unknown-function",
    /// There is no such variable, or none is allowed here.
    BadVariable = "bad-variable",
    /// The variable cannot be written.
    ReadOnlyVariable = "read-only-variable",
    /// A division by zero.
    DivisionByZero = "division-by-zero",
    /// A result is too large, or a function is not defined for its argument.
    Arithmetic = "arithmetic",
    /// A move would pass the low end of an axis's travel.
    TravelLow(Axis) = "travel",
    /// A move would pass the high end of an axis's travel.
    TravelHigh(Axis) = "travel",
    /// The program asks for more work than the limits allow.
    Limit = "limit",
}

/// An alarm or a warning: where, what, and the control's number for it.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic(Box<Details>);

// Boxed, so that a `Result` on the hot path stays one word wide.
#[derive(Clone, Debug, PartialEq)]
struct Details {
    severity: Severity,
    fault: Fault,
    code: Cow<'static, str>,
    message: String,
    source: Source,
    column: u32,
}

impl Diagnostic {
    /// A diagnostic at the first column of `source`, whose code is the fault's name.
    pub fn new(severity: Severity, fault: Fault, source: Source, message: impl Into<String>) -> Self {
        let code = Cow::Borrowed(fault.name());
        Self(Box::new(Details { severity, fault, code, message: message.into(), source, column: 1 }))
    }

    /// The same, with the control's own number.
    #[must_use]
    pub fn with_code(mut self, code: impl Into<Cow<'static, str>>) -> Self {
        self.0.code = code.into();
        self
    }

    /// The same, at a column counted in characters from 1.
    #[must_use]
    pub fn with_column(mut self, column: u32) -> Self {
        self.0.column = column;
        self
    }

    /// Whether it ends the program.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// The kind of mistake.
    pub fn fault(&self) -> Fault {
        self.0.fault
    }

    /// The control's number for it, or else [`Fault::name`].
    pub fn code(&self) -> &str {
        &self.0.code
    }

    /// The cause, for a person.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The file and line.
    pub fn location(&self) -> Source {
        self.0.source
    }

    /// The column, counted in characters from 1.
    pub fn column(&self) -> u32 {
        self.0.column
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Warning => "warning",
            Self::Alarm => "alarm",
        })
    }
}

/// Prints `line:column: alarm code: message`, ready to follow a file name and a colon.
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { severity, code, message, source, column, .. } = &*self.0;
        write!(f, "{}:{column}: {severity} {code}: {message}", source.line())
    }
}

impl core::error::Error for Diagnostic {}
