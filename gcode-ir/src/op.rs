//! The streams between stages.

use crate::{Action, Compensation, Cycle, Move};

/// A step of the final tool path. This is all that a planner accepts.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Op {
    /// Move the axes.
    Move(Move),
    /// Come to rest and wait this many seconds. Zero is an exact stop.
    Dwell(f64),
    /// Act on the spindle, the coolant, the tool or the operator.
    Action(Action),
}

/// A step of the programmed contour: cycles are expanded, but the tool's radius is not yet applied.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum ContourOp {
    /// A move, a dwell or an action.
    Op(Op),
    /// A command to the compensation stage.
    Compensation(Compensation),
}

/// A step of a program as an interpreter reads it.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "a box would need an allocator")]
pub enum ProgramOp {
    /// Anything that needs no expansion.
    Contour(ContourOp),
    /// A cycle, still to be expanded.
    Cycle(Cycle),
}

impl From<Move> for Op {
    fn from(motion: Move) -> Self {
        Self::Move(motion)
    }
}

impl From<Action> for Op {
    fn from(action: Action) -> Self {
        Self::Action(action)
    }
}

impl From<Op> for ContourOp {
    fn from(op: Op) -> Self {
        Self::Op(op)
    }
}

impl From<Op> for ProgramOp {
    fn from(op: Op) -> Self {
        Self::Contour(op.into())
    }
}
