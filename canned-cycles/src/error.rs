//! The reasons for refusing a cycle.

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
    /// The cycle is of a kind that this version cannot expand.
    #[error("this kind of cycle is not supported")]
    Unsupported,
}
