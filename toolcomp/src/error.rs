//! Why a contour cannot be followed.

use core::fmt;

use gcode_ir::{Figure, Source};

/// The shapes on the two sides of a corner, in the order of travel. A conic counts as an arc.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Join {
    /// A line, then a line.
    LineLine,
    /// A line, then an arc.
    LineArc,
    /// An arc, then a line.
    ArcLine,
    /// An arc, then an arc.
    ArcArc,
}

/// The kind of fault. A dialect maps it to its control's alarm number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum ErrorKind {
    /// The start-up move is an arc or a conic.
    #[error("compensation must start on a straight move")]
    StartOnArc,
    /// The cancel move is an arc or a conic.
    #[error("compensation must be cancelled on a straight move")]
    CancelOnArc,
    /// The radius or the tip changes on an arc or a conic.
    #[error("the tool's radius must change on a straight move")]
    RadiusChangeOnArc,
    /// The side changes in the move after the start-up.
    #[error("the side cannot change in the move after the start-up")]
    SideChangeAtStart,
    /// The plane changes, or an arc lies in another plane.
    #[error("the plane cannot change while compensation is on")]
    PlaneChange,
    /// An arc starts or ends on its own centre.
    #[error("an arc starts or ends on its centre")]
    ArcOnCenter,
    /// The tool is inside an arc, or a bend of a conic, of less than its own radius.
    #[error("the arc is smaller than the tool")]
    ArcTooSmall,
    /// The offsets of two moves do not meet at their inside corner.
    #[error("the offset moves do not meet")]
    NoIntersection(Join),
    /// An offset move would run against its programmed direction.
    #[error("the offset move would run backwards")]
    Reversed,
    /// An offset arc's sweep would differ from the programmed one by half a turn or more.
    #[error("the offset arc's sweep would change by half a turn or more")]
    SweepChanged,
    /// The tool would cut into another part of the contour, as at a neck or in a slot.
    #[error("the tool would cut into the contour")]
    Gouge,
    /// A move has to start or end square to itself, and the tool would then cut into a corner: on request,
    /// after idle blocks, or where a closed contour begins in an inside corner.
    #[error("the tool stands square to one move and so cuts into the corner")]
    SquareOvercut,
    /// More blocks in a row have no motion in the plane than the options or the window allow.
    #[error("too many blocks in a row have no motion in the plane of compensation")]
    TooManyIdleBlocks,
    /// A coordinate, a radius or a sweep is not finite, or is beyond any machine.
    #[error("a value is out of range for compensation")]
    OutOfRange,
    /// The caller pushed while output was waiting.
    #[error("the compensation stage was fed before it was drained")]
    NotDrained,
}

/// A fault, the line to blame, and for interference the two lines involved and the radius that fits.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("{kind}{}", Particulars(self))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Error {
    kind: ErrorKind,
    location: Source,
    between: Option<[Source; 2]>,
    largest_radius: Option<f64>,
}

impl Error {
    pub(crate) const fn new(kind: ErrorKind, location: Source) -> Self {
        Self { kind, location, between: None, largest_radius: None }
    }

    pub(crate) const fn with_walls(mut self, first: Source, second: Source) -> Self {
        self.between = Some([first, second]);
        self
    }

    pub(crate) const fn with_largest_radius(mut self, radius: f64) -> Self {
        self.largest_radius = Some(radius);
        self
    }

    /// The kind of fault.
    pub const fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The line to blame. It may be earlier than the op that was being pushed.
    pub const fn location(&self) -> Source {
        self.location
    }

    /// The two moves between which the tool does not fit, in the order of the program.
    pub const fn between(&self) -> Option<[Source; 2]> {
        self.between
    }

    /// The largest tool radius that would fit there, in mm.
    pub const fn largest_radius(&self) -> Option<f64> {
        self.largest_radius
    }
}

struct Particulars<'a>(&'a Error);

impl fmt::Display for Particulars<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some([first, second]) = self.0.between {
            write!(f, " between lines {} and {}", first.line(), second.line())?;
        }
        if let Some(radius) = self.0.largest_radius {
            // Rounded down, so that the printed radius does fit.
            let shown = libm::floor(radius * 1000.0 + 0.01) / 1000.0;
            write!(f, "; the largest radius that fits is {:.3} mm", Figure(shown))?;
        }
        Ok(())
    }
}
