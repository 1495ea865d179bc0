//! Axes, sets of them, and the planes they span.

use core::fmt;

/// One of a machine's axes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Axis {
    /// The first linear axis.
    X,
    /// The second linear axis.
    Y,
    /// The third linear axis, along the spindle.
    Z,
    /// Rotation about X.
    A,
    /// Rotation about Y.
    B,
    /// Rotation about Z.
    C,
}

impl Axis {
    /// Every axis, in the order of [`Axis::index`].
    pub const ALL: [Self; 6] = [Self::X, Self::Y, Self::Z, Self::A, Self::B, Self::C];

    /// Its place in [`Axis::ALL`].
    pub const fn index(self) -> usize {
        self as usize
    }

    /// Its upper-case letter.
    pub const fn letter(self) -> char {
        b"XYZABC"[self.index()] as char
    }

    /// Whether its positions are degrees.
    pub const fn is_rotary(self) -> bool {
        matches!(self, Self::A | Self::B | Self::C)
    }
}

impl fmt::Display for Axis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.letter().fmt(f)
    }
}

/// A set of axes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct AxisSet(u8);

impl AxisSet {
    /// No axis.
    pub const EMPTY: Self = Self(0);
    /// The axes of a plain mill.
    pub const XYZ: Self = Self::EMPTY.with(Axis::X).with(Axis::Y).with(Axis::Z);

    /// This set and `axis`.
    #[must_use]
    pub const fn with(self, axis: Axis) -> Self {
        Self(self.0 | 1 << axis.index())
    }

    /// Whether `axis` is in the set.
    pub const fn contains(self, axis: Axis) -> bool {
        self.0 & 1 << axis.index() != 0
    }

    /// How many axes it holds.
    pub const fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    /// Whether it holds none.
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Its axes, in the order of [`Axis::ALL`].
    pub fn iter(self) -> impl Iterator<Item = Axis> + Clone {
        Axis::ALL.into_iter().filter(move |&axis| self.contains(axis))
    }
}

impl FromIterator<Axis> for AxisSet {
    fn from_iter<I: IntoIterator<Item = Axis>>(axes: I) -> Self {
        axes.into_iter().fold(Self::EMPTY, Self::with)
    }
}

/// The plane of an arc or of cutter compensation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Plane {
    /// Seen from +Z.
    XY,
    /// Seen from +Y.
    ZX,
    /// Seen from +X.
    YZ,
}

impl Plane {
    /// Its two axes. Turning from the first to the second is counter-clockwise.
    pub const fn axes(self) -> [Axis; 2] {
        match self {
            Self::XY => [Axis::X, Axis::Y],
            Self::ZX => [Axis::Z, Axis::X],
            Self::YZ => [Axis::Y, Axis::Z],
        }
    }

    /// The axis square to it.
    pub const fn normal(self) -> Axis {
        match self {
            Self::XY => Axis::Z,
            Self::ZX => Axis::Y,
            Self::YZ => Axis::X,
        }
    }
}
