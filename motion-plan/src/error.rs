//! Why a planner cannot be built, or cannot take an op.

use gcode_ir::{Axis, Figure};

/// Limits that no motion can be planned for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LimitsError {
    /// One of an axis's limits is not usable.
    #[error("the {limit} limit of {axis} must be a positive number, from 1e-6 to 1e12")]
    Axis {
        /// The axis.
        axis: Axis,
        /// Which limit.
        limit: &'static str,
    },
    /// An axis's travel holds no position.
    #[error("the travel of {0} must run from a lower position to a higher one")]
    Travel(Axis),
    /// The tolerance is not usable.
    #[error("the tolerance must be from 0.00001 to 1000 mm, and not too fine for the axes' limits")]
    Tolerance,
    /// The highest feed is not usable.
    #[error("the highest feed must be positive")]
    MaxFeed,
    /// The planner's type has too few axes, or the machine has none.
    #[error("the machine has {fitted} axes, and this planner takes 1 to {room}")]
    AxisCount {
        /// The axes that the limits name.
        fitted: usize,
        /// The planner's `N`.
        room: usize,
    },
    /// The memory is too small.
    #[error("the planner needs room for at least {0} moves")]
    Memory(usize),
    /// The start position is not usable.
    #[error("the start position must be finite, and within 10 km")]
    Start,
}

/// An op that the planner refuses. Nothing of it runs, and what came before it still does.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum PlanError {
    /// There is no room for it yet: poll, and push it again.
    #[error("the planner is full")]
    Full,
    /// The move would pass an end of an axis's travel.
    #[error("{axis} would reach {:.4}, beyond the end of its travel at {}", Figure(*position), Figure(*limit))]
    Travel {
        /// The axis.
        axis: Axis,
        /// The farthest position of the move, in mm.
        position: f64,
        /// The end that it passes, in mm.
        limit: f64,
    },
    /// The move uses an axis that the machine lacks.
    #[error("the machine has no {0} axis")]
    NoAxis(Axis),
    /// The feed is zero or not finite, or is for each turn of a spindle that has no speed.
    #[error("the feed is not usable")]
    Feed,
    /// A tap needs a speed that the machine cannot reach, so it would strip its thread.
    #[error("the tap needs {:.1} mm/min, and the machine reaches {:.1}", Figure(*needed), Figure(*available))]
    TapTooFast {
        /// In mm/min.
        needed: f64,
        /// In mm/min.
        available: f64,
    },
    /// A thread's lead, times the spindle's speed, is more than the axes can follow.
    #[error("the thread needs {:.1} mm/min, and the machine reaches {:.1}", Figure(*needed), Figure(*available))]
    ThreadTooFast {
        /// Along the thread's axis, in mm/min.
        needed: f64,
        /// Along the thread's axis, in mm/min.
        available: f64,
    },
    /// A chain of thread moves must be held whole, and this one is too long for the planner's memory.
    #[error("a thread may chain at most {0} moves")]
    ThreadTooLong(usize),
    /// A thread would start while the spindle is stopped, or has no speed.
    #[error("a thread needs a turning spindle")]
    SpindleStopped,
    /// A number is not finite, or a curve does not end at its move's end point.
    #[error("the move's geometry or time is not valid")]
    Invalid,
    /// The op is of a kind that this version cannot plan.
    #[error("this kind of move is not supported")]
    Unsupported,
}
