//! The kinds of mistake that a program can hold.

use crate::Axis;

macro_rules! faults {
    ($($(#[$doc:meta])+ $variant:ident $(($($field:ty),+))? = $name:literal,)+) => {
        /// The kind of mistake, the same on every control. A dialect maps it to the control's own number.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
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
    /// The code that sets a fence shares its block with another.
    FenceNotAlone = "fence-not-alone",
    /// A macro call shares its block with a return.
    ReturnInCall = "return-in-call",
    /// A rigid tap has no spindle speed.
    RigidTapSpeed = "rigid-tap-speed",
    /// A rigid tap has no feed.
    RigidTapFeed = "rigid-tap-feed",
    /// Scaling takes a position out of range.
    ScaledRange = "scaled-range",
    /// A rotary axis moves at a chamfer or a fillet.
    CornerRotaryAxis = "corner-rotary-axis",
    /// Part of a block has no effect.
    Ignored = "ignored",
    /// The control refuses a word that its block cannot use.
    StrayWord = "stray-word",
    /// A code lacks a word that it needs.
    MissingWord = "missing-word",
    /// A block has no sequence number.
    MissingLabelWord = "missing-sequence-number",
    /// A line holds nothing that the control can run.
    EmptyBlock = "empty-block",
    /// A number has more decimals than the control holds.
    Decimals = "decimals",
    /// A length is so large that it seems to be in least increments.
    LeastIncrements = "least-increments",
    /// A parameter switches this function off.
    SwitchedOff = "switched-off",
    /// The manual does not fix this path, so it is chipload's own reading.
    Assumed = "assumed-path",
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
    /// There is no such reference point.
    ReferenceNumber = "reference-number",
    /// A reference check does not end on the reference point.
    ReferenceMissed = "reference-missed",
    /// The machine has not been homed.
    NotHomed = "not-homed",
    /// No cut follows a chamfer or a fillet.
    CornerNextMove = "corner-next-move",
    /// A chamfer or a fillet does not end a cut.
    CornerFormat = "corner-format",
    /// A chamfer or a fillet does not fit.
    CornerSize = "corner-size",
    /// A move beside a chamfer or a fillet leaves the plane.
    CornerPlane = "corner-plane",
    /// A parameter switches scaling off.
    ScalingOff = "scaling-off",
    /// A scale ratio is not usable.
    ScaleRatio = "scale-ratio",
    /// The plane is not that of the rotation.
    RotationPlane = "rotation-plane",
    /// An arc under polar input has I, J or K.
    PolarArc = "polar-arc",
    /// This cannot be done under polar input.
    InPolar = "in-polar",
    /// This cannot be done under rotation.
    InRotation = "in-rotation",
    /// This cannot be done under scaling.
    InScaling = "in-scaling",
    /// A skip move is asked for under a transform.
    SkipInTransform = "skip-in-transform",
    /// An offset is written under a transform.
    OffsetInTransform = "offset-in-transform",
    /// The units are changed under a transform.
    UnitsInTransform = "units-in-transform",
    /// Two codes in a block both want its words.
    SharedCommand = "shared-command",
    /// A preset shares its block with a length code.
    PresetWithLength = "preset-with-length",
    /// The offset that is to be written is missing or out of range.
    DataNumber = "data-number",
    /// The value that is to be written is missing or out of range.
    DataValue = "data-value",
    /// There is no such kind of data.
    DataFormat = "data-format",
    /// Data are written inside a cycle.
    DataInCycle = "data-in-cycle",
    /// A block runs while parameters are being written.
    InDataInput = "in-data-input",
    /// A parameter's number or value is not usable.
    ParameterFormat = "parameter-format",
    /// The parameter cannot change while a program runs.
    ParameterLocked = "parameter-locked",
    /// The axis of a constant surface speed is not usable.
    SurfaceAxis = "surface-axis",
    /// A skip move is asked for under compensation.
    SkipInCompensation = "skip-in-compensation",
    /// The probe is closed before a skip move starts.
    ProbeTouching = "probe-touching",
    /// A subprogram is entered or left under compensation.
    CallInCompensation = "call-in-compensation",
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
    /// A back bore's levels are the wrong way round.
    BackBoreLevels = "back-bore-levels",
    /// A cycle's approach level is missing.
    ApproachLevel = "approach-level",
    /// A cycle lacks a word.
    CycleWordMissing = "cycle-word-missing",
    /// The cycle's word with this letter is missing or zero.
    CycleWord(u8) = "cycle-word",
    /// A peck comes back down farther than it lifts.
    PeckLift = "peck-lift",
    /// A milling cycle is mirrored.
    MirroredCycle = "mirrored-cycle",
    /// The cutter does not fit.
    CutterSize = "cutter-size",
    /// A finishing cycle starts too near its wall.
    StandoffSmall = "standoff-small",
    /// A step-over, or the way to a wall, is too large.
    StepLarge = "step-large",
    /// A rectangle's corner radius is too large.
    CornerLarge = "corner-large",
    /// A rectangle's corner radius is less than the cutter's.
    CornerSmall = "corner-small",
    /// A call names no program.
    CallWithoutProgram = "call-without-program",
    /// A call's program number is not usable.
    CallNumber = "call-number",
    /// A call's repeat count is out of range.
    CallCount = "call-count",
    /// A called program is not found.
    MissingProgram = "missing-program",
    /// Subprogram calls nest too deeply.
    SubprogramDepth = "subprogram-depth",
    /// Macro calls nest too deeply.
    MacroDepth = "macro-depth",
    /// A return has no call before it.
    ReturnWithoutCall = "return-without-call",
    /// A letter cannot be a macro's argument.
    BadArgument = "bad-argument",
    /// The block that a jump names is not found.
    MissingLabel = "missing-label",
    /// A loop's number is out of range.
    LoopNumber = "loop-number",
    /// Loops cross, or a loop lacks one of its ends.
    LoopNesting = "loop-nesting",
    /// A jump enters a loop from outside.
    JumpIntoLoop = "jump-into-loop",
    /// The program raises an alarm of its own.
    MacroAlarm = "macro-alarm",
    /// An arc by its radius ends where it starts.
    ClosedArc = "arc-radius",
    /// An arc's radius is zero.
    ZeroRadius = "arc-radius",
    /// The address with this letter is given twice in a block.
    RepeatedLetter(u8) = "repeated-word",
    /// Compensation ends on an arc.
    CancelOnArc = "compensation-on-arc",
    /// The tool is inside an arc that is smaller than itself.
    ArcInsideTool = "overcut",
    /// The offset of a line does not meet that of the arc after it.
    LineMissesArc = "no-intersection",
    /// The offset of an arc does not meet that of the line after it.
    ArcMissesLine = "no-intersection",
    /// A logarithm is taken of a number that is not above zero.
    Logarithm = "arithmetic",
    /// A root is taken of a negative number.
    Root = "arithmetic",
    /// An inverse sine or cosine is taken of a number beyond one.
    InverseSine = "arithmetic",
    /// Bits are taken of a fraction.
    Bits = "arithmetic",
    /// A tangent is infinite.
    Tangent = "division-by-zero",
    /// A macro operation lacks the word with this letter.
    OperationWord(u8) = "macro-syntax",
    /// A macro operation has no variable for its result.
    OperationResult = "macro-syntax",
    /// A thread's taper starts beyond the level of the return.
    ThreadTaper = "taper",
    /// A threading cycle starts below the thread's crest.
    ThreadStart = "thread-data",
    /// A threading cycle lacks travel along one of its axes.
    ThreadTravel = "thread-data",
    /// A lead is missing or out of range.
    LeadRange = "thread-lead",
    /// A contour has no travel along this axis.
    ContourTravel(Axis) = "no-travel",
    /// A contour's last block comes before its first.
    ContourOrder = "contour-missing",
    /// A contour's last block holds a code that it may not.
    ContourEndCode = "contour-code",
    /// The spindle is told to turn while it is an axis.
    SpindleIsAxis = "spindle-mode",
    /// Cylindrical interpolation is started while it is on.
    CylinderTwice = "surface-entry",
    /// A tool group's number is out of range.
    ToolGroupNumber = "tool-group",
    /// A tool measurement would slow down only inside the band of its signal.
    MeasureSettings = "measure-room",
    /// A gear is changed by an M code on a spindle whose S picks the gear.
    GearChange = "switched-off",
    /// A parameter switches the return to the program zero off.
    ProgramZeroOff = "switched-off",
    /// The spindle's speed changes between the passes of a thread.
    UnsteadySpeed = "unsteady-speed",
    /// The end code shares its block.
    EndNotAlone = "not-alone",
    /// A fillet does not fit.
    FilletSize = "fillet-size",
    /// A T word has the wrong number of digits.
    ToolFormat = "tool-format",
    /// A T word shares its block with a cut.
    ToolWithCut = "tool-with-cut",
    /// The tool is changed under compensation.
    ToolInCompensation = "tool-in-compensation",
    /// This cannot be done under compensation.
    InCompensation = "in-compensation",
    /// A macro runs under compensation.
    MacroInCompensation = "macro-in-compensation",
    /// The program ends under compensation.
    EndInCompensation = "end-in-compensation",
    /// The tool's tip direction does not suit the plane.
    TipDirection = "tip-direction",
    /// An axis that must cut alone moves with another.
    LoneAxis = "lone-axis",
    /// A subprogram call names the main program.
    CallsMain = "calls-main",
    /// A thread or a tap needs the spindle to turn.
    SpindleStopped = "spindle-stopped",
    /// The spindle is in the wrong mode for this.
    SpindleMode = "spindle-mode",
    /// The spindle is not fitted as an axis.
    NoSpindleAxis = "no-spindle-axis",
    /// The lead and the speed need more than the axis can do.
    ThreadSpeed = "thread-speed",
    /// A lead is missing, or would fall to zero.
    ThreadLead = "thread-lead",
    /// A thread's words do not fit together.
    ThreadData = "thread-data",
    /// A thread's finishing allowance is deeper than the thread.
    ThreadAllowance = "thread-allowance",
    /// A tap would move across its own axis.
    TapAxis = "tap-axis",
    /// Rigid tapping has not been armed, or is armed twice.
    TapNotArmed = "tap-not-armed",
    /// A move stands between the arming of rigid tapping and its cycle.
    MoveBeforeTap = "move-before-tap",
    /// A taper along this axis starts beyond the level of the return.
    Taper(Axis) = "taper",
    /// A cycle has no travel along this axis.
    NoTravel(Axis) = "no-travel",
    /// The word with this letter of the cycle with this number is missing or out of range.
    CycleValue(u16, u8) = "cycle-value",
    /// A contour's first or last block is not found.
    ContourMissing = "contour-missing",
    /// A contour does not follow its cycle.
    ContourStart = "contour-start",
    /// A contour does not begin with a fitting straight move.
    ContourFirstMove = "contour-first-move",
    /// A contour holds a code that it may not.
    ContourCode = "contour-code",
    /// A contour holds a call, a jump or an end.
    ContourCall = "contour-call",
    /// A contour has too many blocks.
    ContourLength = "contour-length",
    /// A contour turns back, or its allowance cuts the part.
    ContourShape = "contour-shape",
    /// A contour reaches beyond its cycle's start point.
    ContourPassesStart = "contour-passes-start",
    /// A contour has too many pockets.
    ContourPockets = "contour-pockets",
    /// A cycle has too many passes.
    Passes = "passes",
    /// Polar or cylindrical interpolation cannot start in this state.
    SurfaceEntry = "surface-entry",
    /// A tool offset is pending at the start of polar or cylindrical interpolation.
    SurfaceOffset = "surface-offset",
    /// A polar radius is not above zero.
    SurfaceRadius = "surface-radius",
    /// This cannot be done under polar or cylindrical interpolation.
    OnSurface = "on-surface",
    /// Polar or cylindrical interpolation ends under compensation.
    SurfaceExit = "surface-exit",
    /// The program ends inside a mode that needs its own end.
    ModeLeftOpen = "mode-left-open",
    /// A parameter switches tool life off.
    ToolLifeOff = "tool-life-off",
    /// A tool group is out of range or empty.
    ToolGroup = "tool-group",
    /// A tool group has too many tools.
    ToolGroupFull = "tool-group-full",
    /// Every tool of a group has reached its life.
    ToolLifeOver = "tool-life-over",
    /// A tool measurement has the wrong axis word.
    MeasureWords = "measure-words",
    /// A tool measurement starts too near its target.
    MeasureRoom = "measure-room",
    /// A tool measurement has no offset to correct.
    MeasureTool = "measure-tool",
    /// A tool measurement gets no signal.
    MeasureMissed = "measure-missed",
    /// A tool measurement gets its signal too soon.
    MeasureEarly = "measure-early",
    /// An input does not come in time.
    InputTimeout = "input-timeout",
    /// The bar does not load, however often it is tried.
    LoadingFailed = "loading-failed",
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
    /// A move would cross the low side of a fence.
    FenceLow(Axis) = "fence",
    /// A move would cross the high side of a fence.
    FenceHigh(Axis) = "fence",
    /// The program asks for more work than the limits allow.
    Limit = "limit",
}

impl Fault {
    /// The fault of which this one is a special case. Its number stands in on a control that has no finer one.
    pub const fn broader(self) -> Option<Self> {
        Some(match self {
            Self::ClosedArc | Self::ZeroRadius => Self::ArcRadius,
            Self::RepeatedLetter(_) => Self::Repeated,
            Self::CancelOnArc => Self::CompensationOnArc,
            Self::ArcInsideTool => Self::Overcut,
            Self::LineMissesArc | Self::ArcMissesLine => Self::NoIntersection,
            Self::Logarithm | Self::Root | Self::InverseSine | Self::Bits => Self::Arithmetic,
            Self::Tangent => Self::DivisionByZero,
            Self::OperationWord(_) | Self::OperationResult => Self::MacroSyntax,
            Self::ThreadTaper => Self::Taper(Axis::Z),
            Self::ThreadStart | Self::ThreadTravel => Self::ThreadData,
            Self::LeadRange => Self::ThreadLead,
            Self::ContourTravel(_) => Self::ContourFirstMove,
            Self::ContourOrder => Self::ContourMissing,
            Self::ContourEndCode => Self::ContourCode,
            Self::SpindleIsAxis => Self::SpindleMode,
            Self::CylinderTwice => Self::SurfaceEntry,
            Self::ToolGroupNumber => Self::ToolGroup,
            Self::MeasureSettings => Self::MeasureRoom,
            Self::GearChange | Self::ProgramZeroOff => Self::SwitchedOff,
            _ => return None,
        })
    }
}
