//! The reasons for refusing a cycle.

use gcode_ir::Axis;

/// Why a cycle cannot be cut.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CycleError {
    /// A value is not finite, is beyond any machine's size, or is on the wrong side of zero or of
    /// another value.
    #[error("the cycle's {0} is not usable")]
    Invalid(&'static str),
    /// The cycle has more cutting passes than the caller allows.
    #[error("the cycle needs {needed} cutting passes, and the limit is {limit}")]
    TooManyPasses {
        /// The passes that it would make.
        needed: u64,
        /// The most that are allowed.
        limit: u32,
    },
    /// A back-boring tool would move to another hole while it is still through the work.
    #[error("the back-boring tool would cross to a hole before it is out of the work")]
    CrossesInsideWork,
    /// The cutter, with the stock that is to be left, does not fit inside the outline.
    #[error("the cutter does not fit inside the shape")]
    CutterTooLarge,
    /// The entry helix would cut into the pocket's wall.
    #[error("the entry helix does not fit inside the pocket")]
    HelixTooLarge,
    /// The corner radius is more than half of a side.
    #[error("the corner radius is more than half of a side")]
    CornerTooLarge,
    /// The step-over is wider than the cutter, which would leave ridges for later rapids to hit.
    #[error("the step-over is wider than the cutter")]
    StepOverTooWide,
    /// A finishing lap starts less than the cutter's radius from its wall.
    #[error("the start point is less than the cutter's radius from the wall")]
    StartTooClose,
    /// An inside finishing lap starts so far from its wall that the cutter is in the opposite one.
    #[error("the start point puts the cutter in the opposite wall")]
    StartTooFar,
    /// A lathe cycle has no travel on an axis from which it takes a direction.
    #[error("the cycle has no travel along {0}")]
    NoTravel(Axis),
    /// A taper starts beyond the level at which the tool comes back.
    #[error("the taper starts beyond the level at which the tool comes back")]
    TaperPassesStart,
    /// The tool would come back below a thread's crest.
    #[error("the tool would come back through the crest of the thread")]
    ReturnInsideThread,
    /// A thread's finishing allowance is more than its height.
    #[error("the finishing allowance is more than the thread's height")]
    AllowanceTooDeep,
    /// The run-out, the ramp and the infeed along the flank leave no thread between them.
    #[error("the run-out and the infeed leave no length of thread")]
    ThreadTooShort,
    /// A thread travels further along X than along Z.
    #[error("the thread's taper is steeper than 45 degrees")]
    ThreadTooSteep,
    /// A contour's first move is not straight.
    #[error("the contour's first move is not straight")]
    CurvedApproach,
    /// A contour's first move travels along the cuts, and pockets are not allowed.
    #[error("the contour's first move must be square to the cuts")]
    SlantedApproach,
    /// A contour turns back on an axis where it may not.
    #[error("the contour turns back along {0}")]
    NotMonotonic(Axis),
    /// A contour reaches beyond the level at which the tool began, so the tool began inside the stock.
    #[error("the contour reaches beyond the cycle's start point")]
    ContourPassesStart,
    /// A contour has more pockets than are allowed.
    #[error("the contour has too many pockets")]
    TooManyPockets,
    /// The allowance or the stock shifts some of a contour into the finished part.
    #[error("the allowance or the stock shifts the cut into the finished part")]
    ShiftCutsPart,
    /// The cycle is of a kind that this version cannot expand.
    #[error("this kind of cycle is not supported")]
    Unsupported,
}
