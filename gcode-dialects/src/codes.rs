//! What G and M codes can mean. A dialect's tables give each number one of these meanings.

use gcode_ir::{Action, Plane, Side, Turn};

/// A row of a dialect's G code table.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct GCode {
    /// The number in tenths: G54 is 540, and G12.1 is 121.
    pub tenths: u16,
    /// The control's group. A block takes one code from each.
    pub group: u8,
    /// What it does.
    pub meaning: GMeaning,
    /// Whether the control wants it in a block of its own.
    pub alone: bool,
}

impl GCode {
    /// The code with this whole `number`.
    pub const fn new(number: u16, group: u8, meaning: GMeaning) -> Self {
        Self { tenths: number.saturating_mul(10), group, meaning, alone: false }
    }

    /// The same code, in need of a block of its own.
    #[must_use]
    pub const fn alone(mut self) -> Self {
        self.alone = true;
        self
    }
}

/// What a G code does.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum GMeaning {
    /// Later axis words move this way. It ends a hole cycle.
    Motion(Motion),
    /// Wait for X seconds or P milliseconds.
    Dwell,
    /// Rapid to the axis words, then take those axes to the first reference point.
    ReferenceReturn,
    /// Rapid to a machine position.
    MachineMove,
    /// The plane of arcs and compensation.
    Plane(Plane),
    /// Lengths are inches (`true`) or millimetres.
    Inches(bool),
    /// Axis words are increments (`true`) or positions.
    Incremental(bool),
    /// F is for each turn of the spindle (`true`) or for each minute.
    FeedPerRevolution(bool),
    /// Every move stops exactly (`true`) or blends into the next.
    ExactStop(bool),
    /// The work system with this index, from 0.
    WorkSystem(u8),
    /// Add the tool's length.
    AddLength,
    /// Subtract the tool's length.
    SubtractLength,
    /// Cancel the tool's length.
    CancelLength,
    /// Keep the cutter to this side of the contour, by the radius that D names, or on it (`None`).
    Compensate(Option<Side>),
    /// Take the compensated corner between this block's neighbours on an arc.
    CornerArc,
    /// Later axis words cut holes of this kind.
    Hole(HoleKind),
    /// End the hole cycle.
    CancelCycle,
    /// A hole ends at the approach level (`true`) or at the level where the cycle began.
    ReturnToApproach(bool),
    /// Cancels a mode that no supported code turns on, so it asks for what is already so.
    AlreadyOff,
    /// The control has this code, and it raises an alarm here. The text names its function.
    Unsupported(&'static str),
}

/// A modal way of moving.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Motion {
    /// Positioning.
    Rapid,
    /// A straight cut.
    Line,
    /// An arc or a helix.
    Arc(Turn),
}

/// A kind of hole cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum HoleKind {
    /// Feed in, rapid out.
    Drill,
    /// Feed in, wait P, rapid out.
    DrillAndDwell,
    /// Steps of Q, backing off a little after each.
    ChipBreak,
    /// Steps of Q, leaving the hole after each.
    PeckDrill,
    /// Tap with the spindle turning this way, in steps if there is a Q.
    Tap(Turn),
}

/// A row of a dialect's M code table.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MCode {
    /// Its number.
    pub number: u32,
    /// What it does.
    pub meaning: MMeaning,
    /// When in its block it acts.
    pub timing: Timing,
}

impl MCode {
    /// A row of the table.
    pub const fn new(number: u32, meaning: MMeaning, timing: Timing) -> Self {
        Self { number, meaning, timing }
    }
}

/// When an M code acts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Timing {
    /// Before the block's move.
    Before,
    /// After the block's move.
    After,
    /// After everything else. The control allows no other M code beside it.
    Last,
}

/// What an M code does.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum MMeaning {
    /// Exactly this.
    Action(Action),
    /// Change to the tool that T last named.
    ChangeTool,
    /// Arm (`true`) or end rigid tapping. The machine's logic gets the code too.
    RigidTapping(bool),
    /// End the program, with the spindle and the coolant off.
    End,
    /// Return from a subprogram, or start the main program again.
    Return,
    /// The control has this code, and it raises an alarm here. The text names its function.
    Unsupported(&'static str),
}
