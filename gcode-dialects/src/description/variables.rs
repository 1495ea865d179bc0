//! What a control's variable numbers stand for.

use core::fmt;
use core::str::FromStr;

use gcode_ir::{Axis, Signal};

/// A variable as a program writes it: `#500`, `@12`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct VariableName {
    pub(crate) sigil: u8,
    pub(crate) number: u32,
}

impl VariableName {
    /// The variable `number` after the ASCII mark `sigil`.
    pub const fn new(sigil: u8, number: u32) -> Self {
        Self { sigil, number }
    }
}

impl fmt::Display for VariableName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", char::from(self.sigil), self.number)
    }
}

impl FromStr for VariableName {
    type Err = core::num::ParseIntError;

    /// A bare number stands for `#` and that number.
    fn from_str(name: &str) -> Result<Self, Self::Err> {
        match name.as_bytes() {
            &[sigil, ..] if sigil.is_ascii_punctuation() => Ok(Self::new(sigil, name[1..].parse()?)),
            _ => Ok(Self::new(b'#', name.parse()?)),
        }
    }
}

/// A row of a dialect's variable table: numbers in a row, which stand for like things.
#[derive(Clone, Copy, Debug)]
pub(crate) struct VariableRange {
    /// The first of them.
    pub(crate) first: VariableName,
    /// How many there are.
    pub(crate) count: u32,
    /// What they stand for. "Index" there is a variable's place in the row, from 0.
    pub(crate) meaning: Variable,
    /// Whether a program may assign to them.
    pub(crate) writable: bool,
}

impl VariableRange {
    /// The variables `first` to `last`, which can only be read.
    pub(crate) const fn new(sigil: u8, first: u32, last: u32, meaning: Variable) -> Self {
        let count = last.saturating_sub(first).saturating_add(1);
        Self { first: VariableName::new(sigil, first), count, meaning, writable: false }
    }

    /// The same, open to assignment.
    #[must_use]
    pub(crate) const fn writable(mut self) -> Self {
        self.writable = true;
        self
    }

    pub(crate) fn index_of(&self, name: VariableName) -> Option<u32> {
        name.number
            .checked_sub(self.first.number)
            .filter(|&index| index < self.count && name.sigil == self.first.sigil)
    }
}

/// What a variable stands for. Lengths are in the program's present units.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Variable {
    /// Nothing: it is always empty.
    Empty,
    /// The variable whose number is in the variable with this index.
    Indirect,
    /// A value of the present macro call. Its number is at most 50.
    Local,
    /// A value that all programs share. It is empty at power-on.
    Common,
    /// A value that all programs share, and that outlives power-off.
    Retained,
    /// A retained value that is zero until it is set.
    Number,
    /// The same, and writing it also sets the parameter of its number.
    Setting,
    /// The signal with this index, which is asked for each time.
    Reading(fn(u32) -> Signal),
    /// The output with this index.
    Output,
    /// The first 16 outputs, as the bits of a number.
    OutputWord,
    /// The register whose number is this and the index.
    Register(u32),
    /// Part of the tool offset whose number is this and the index.
    Tool(ToolField, u32),
    /// Where the last skip move tripped on this axis, in the work system.
    SkipOn(Axis),
    /// Writing `n` raises the alarm with this number and `n`. If that is 0, writing 0 does nothing.
    Alarm(u32),
    /// The G code in force in the group with this index.
    Group,
    /// The value last given to the letter at this index, out of D, F, H, M, N, O, S and T.
    Last(&'static [u8]),
    /// The numbers of the length offset, the tool and the cutter offset that are in use.
    InUse,
    /// The number of the extended work system in force, or 0.
    ExtendedSystem,
    /// The I, J or K of the last arc.
    ArcCenter,
    /// A position of the axis with this index.
    Position(PositionKind),
    /// Origins, each with this many axes: the external offset first if the flag is set, then G54's and on.
    Origins(u32, bool),
    /// The origin of the standard work system with this index, by axis.
    Origin(u8),
    /// The same for one axis, with this index, from the external offset on.
    OriginsOnAxis(u32),
    /// The origins of the extended work systems from 1, each with this many axes.
    ExtendedOrigins(u32),
    /// Whether the axis with this index is mirrored about the work origin.
    Mirror,
    /// Whether a tapping cycle is in force.
    Tapping,
}

/// A part of a tool offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ToolField {
    /// The length.
    Length,
    /// What is added to it.
    LengthWear,
    /// The radius or the diameter, as the control stores it.
    Size,
    /// What is added to it.
    SizeWear,
    /// A lathe tool's offset along this linear axis.
    Shift(Axis),
    /// What is added to it.
    ShiftWear(Axis),
    /// The direction of its imaginary tip.
    Tip,
}

impl ToolField {
    /// What G10's L10 to L13 write.
    pub(crate) const BY_L: [Self; 4] = [Self::Length, Self::LengthWear, Self::Size, Self::SizeWear];
}

/// Which position a variable gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PositionKind {
    /// The last move's end, as the program wrote it.
    Programmed,
    /// The same for the move before it.
    Previous,
    /// In the work system, after scaling and rotation.
    Work,
    /// The machine position.
    Machine,
    /// The same, less the work system's origin.
    WorkWithOffset,
    /// Where the last skip move tripped, in the work system.
    Skip,
    /// The same, as a machine position.
    MachineSkip,
    /// The length offset in force.
    LengthOffset,
}
