//! What G and M codes can mean. A dialect's tables give each number one of these meanings.

use core::fmt;

use gcode_ir::{Action, Cycle, Plane, Shape, Side, Turn};

use crate::block::Word;
use crate::finding::Checked;
use crate::interpreter::{Control, Site};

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
    /// Whether the control wants no other code beside it, and no word but its own.
    pub alone: bool,
    /// Whether an F beside it is a lead, and not a feed.
    pub leads: bool,
}

impl GCode {
    /// The code with this whole `number`.
    pub const fn new(number: u16, group: u8, meaning: GMeaning) -> Self {
        Self { tenths: number.saturating_mul(10), group, meaning, alone: false, leads: false }
    }

    /// The same with one decimal, as G51.1 has.
    #[must_use]
    pub const fn point(mut self, tenth: u16) -> Self {
        self.tenths = self.tenths.saturating_add(tenth);
        self
    }

    /// The same code, with F as its lead.
    #[must_use]
    pub const fn leads(mut self) -> Self {
        self.leads = true;
        self
    }

    /// The same code, in need of a block of its own.
    #[must_use]
    pub const fn alone(mut self) -> Self {
        self.alone = true;
        self
    }
}

macro_rules! hooks {
    ($($(#[$doc:meta])+ $name:ident($function:ty);)+) => {$(
        $(#[$doc])+
        #[derive(Clone, Copy)]
        pub struct $name(pub(crate) $function);

        impl PartialEq for $name {
            fn eq(&self, other: &Self) -> bool {
                core::ptr::fn_addr_eq(self.0, other.0)
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(stringify!($name))
            }
        }
    )+};
}

hooks! {
    /// A built-in dialect's reader for a code that no other control has. Copy its row to reuse it.
    Hook(fn(&mut Control, Word) -> Checked<()>);
    /// The same for a curve, which runs between two points of the plane in force.
    CurveHook(fn(&mut Control, Word, [[f64; 2]; 2]) -> Checked<Shape>);
    /// The same for a modal milling cycle.
    MillingHook(fn(&mut Control, &Site) -> Checked<Cycle>);
}

/// What a G code does.
///
/// A lathe raises an alarm on what only mills do: modal cycles, length offsets, transforms, fences, one-way
/// and machine moves, local shifts, and the reference check and return from it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum GMeaning {
    /// Later axis words move this way. It ends a hole cycle.
    Motion(Motion),
    /// Wait for X seconds, or for P.
    Dwell,
    /// Rapid to the axis words, then take those axes to the first reference point.
    ReferenceReturn,
    /// The same to the reference point that P names, from the second on.
    OtherReferenceReturn,
    /// Rapid through the intermediate point of the last reference return, to the axis words.
    FromReference,
    /// Rapid to the axis words, which must be the first reference point.
    ReferenceCheck,
    /// A straight cut that a signal ends early.
    Skip,
    /// A rapid that finishes in one direction.
    OneWay,
    /// This block stops exactly.
    StopOnce,
    /// Give the present position the axis words as its coordinates. S is the spindle's top speed.
    Preset,
    /// Move the origin of every work system by the axis words.
    LocalShift,
    /// Keep the tool to one side of the box from X Y Z to I J K (`true`), or lift that.
    Fence(bool),
    /// The plane's axis words are a radius and an angle (`true`), or not.
    Polar(bool),
    /// Scale about the axis words (`true`), or end that.
    Scale(bool),
    /// Rotate by R about the axis words (`true`), or end that.
    Rotate(bool),
    /// Mirror the named axes about their words (`true`), or end that.
    Mirror(bool),
    /// S is a cutting speed (`true`), or revolutions a minute.
    SurfaceSpeed(bool),
    /// Call macro P with the other words as its arguments, or run operation H.
    MacroCall,
    /// Call macro P after each later move (`true`), or end that.
    ModalCall(bool),
    /// Ends the mode in which parameters are written.
    EndDataInput,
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
    /// Moves blend, and no override or hold acts on a cut.
    TappingMode,
    /// The work system with this index, from 0. With P, the first selects an extended one.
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
    /// The control itself does nothing with it.
    Inert,
    /// The dialect's own code, which changes a state before the rest of the block runs.
    OwnState(Hook),
    /// The dialect's own code, which takes the axis words for this block only.
    OwnMove(Hook),
    /// The dialect's own code, for which every word of the block is data.
    OwnBlock(Hook),
    /// The control has this code, and it raises an alarm here. The text names its function.
    Unsupported(&'static str),
}

/// A modal way of moving.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Motion {
    /// Positioning.
    Rapid,
    /// A straight cut.
    Line,
    /// An arc or a helix.
    Arc(Turn),
    /// Positioning that finishes in one direction.
    OneWay,
    /// A cut along the dialect's own curve.
    Curve(CurveHook),
    /// The dialect's own code takes the words.
    Own(Hook),
}

/// A kind of hole cycle.
#[derive(Clone, Copy, Debug, PartialEq)]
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
    /// Feed in, feed out.
    Ream,
    /// Feed in, wait P, feed out.
    ReamAndDwell,
    /// Feed in, stop the spindle, rapid out.
    Bore,
    /// Feed in, wait P, stop the spindle, feed out.
    BoreAndFeedOut,
    /// Feed in, wait P, stop the spindle, and wait for the operator.
    BoreByHand,
    /// Feed in, wait P, and leave shifted by Q with the spindle oriented.
    FineBore,
    /// Enter shifted by Q, and cut on the way back.
    BackBore,
    /// Not a hole, but a shape that the dialect's own code reads.
    Mill(MillingHook),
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

    pub(crate) const fn action(number: u32, action: Action, timing: Timing) -> Self {
        Self::new(number, MMeaning::Action(action), timing)
    }

    /// A code that only the machine's own logic acts on.
    pub(crate) const fn machine_logic(number: u32) -> Self {
        Self::action(number, Action::Auxiliary(number), Timing::Before)
    }
}

/// When an M code acts. Where a control runs one together with the move, what starts comes before the
/// move and what stops comes after it, so that no cut is made without it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Timing {
    /// Before any other word is read, so that it can take those that it needs and ask for a signal.
    Early,
    /// Before the spindle and the tool.
    First,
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
    /// These, in order.
    Actions(&'static [Action]),
    /// Set the output with this number.
    Output(u32, bool),
    /// Call a subprogram.
    Call,
    /// Call the subprogram with this number.
    CallProgram(u32),
    /// End the program, and leave the spindle and the coolant as they are.
    Halt,
    /// Jump to a block: always, or if the input with this number is so.
    Jump(Option<(u32, bool)>),
    /// The dialect's own code.
    Own(Hook),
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
