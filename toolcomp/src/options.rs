//! The choices on which controls differ.

/// How the tool gets on to the contour and off it at an outside corner. At an inside one both types agree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Lead {
    /// Type A: straight to the point square to the first move, and away from the point square to the last.
    Direct,
    /// Type B: round the corner, as if the start-up or cancel move were part of the contour.
    AroundCorner,
}

/// How the tool passes an outside corner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Corners {
    /// Type C: on straight moves. An arc is extended along its tangent.
    Straight,
    /// On an arc about the corner. Rapids keep straight corners.
    Round,
}

/// The settings of a [`Compensator`](crate::Compensator).
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Options {
    pub(crate) lead: Lead,
    pub(crate) corners: Corners,
    pub(crate) hairpin: f64,
    pub(crate) bare_cancel_waits: bool,
    pub(crate) idle_look_ahead: u32,
    pub(crate) idle_limit: u32,
    pub(crate) square_overcuts_warn: bool,
    pub(crate) neck_search: bool,
    pub(crate) detail: f64,
    tolerance: f64,
}

/// How far a chord or an arc that stands in for another curve may stray from it, in mm.
pub(crate) const APPROXIMATION: f64 = 1e-4;

impl Options {
    /// Type A leads, straight corners, no limit on idle blocks, and every check on.
    pub const fn new() -> Self {
        Self {
            lead: Lead::Direct,
            corners: Corners::Straight,
            hairpin: 0.0,
            bare_cancel_waits: false,
            idle_look_ahead: u32::MAX,
            idle_limit: u32::MAX,
            square_overcuts_warn: false,
            neck_search: true,
            detail: 0.2,
            tolerance: 0.001,
        }
    }

    /// Sets the type of start-up and cancel.
    #[must_use]
    pub const fn with_lead(mut self, lead: Lead) -> Self {
        self.lead = lead;
        self
    }

    /// Sets how outside corners are passed.
    #[must_use]
    pub const fn with_corners(mut self, corners: Corners) -> Self {
        self.corners = corners;
        self
    }

    /// Makes a type B lead direct where its corner is between lines and sharper than `degrees`. Default 0.
    #[must_use]
    pub const fn with_hairpin(mut self, degrees: f64) -> Self {
        self.hairpin = degrees.to_radians();
        self
    }

    /// Whether a cancel in a block without motion acts with the next move, so that a type B lead still
    /// rounds the corner. By default the last move ends square to itself.
    #[must_use]
    pub const fn with_bare_cancel_waiting(mut self, waits: bool) -> Self {
        self.bare_cancel_waits = waits;
        self
    }

    /// Looks past at most `blocks` blocks in a row without motion in the plane. After more, the move
    /// before them ends square to itself.
    #[must_use]
    pub const fn with_idle_look_ahead(mut self, blocks: u32) -> Self {
        self.idle_look_ahead = blocks;
        self
    }

    /// Refuses more than `blocks` blocks in a row without motion in the plane.
    #[must_use]
    pub const fn with_idle_limit(mut self, blocks: u32) -> Self {
        self.idle_limit = blocks;
        self
    }

    /// Whether [`ErrorKind::SquareOvercut`](crate::ErrorKind::SquareOvercut) is only a
    /// [warning](crate::Compensator::take_warning), so that the tool cuts into the corner as it does on
    /// the control. By default it is an error.
    #[must_use]
    pub const fn with_square_overcuts_as_warnings(mut self, warn: bool) -> Self {
        self.square_overcuts_warn = warn;
        self
    }

    /// Whether each move is checked against the whole window (the default), or only against its two
    /// neighbours. A flat spiral that cuts away its own earlier turns needs this off.
    #[must_use]
    pub const fn with_neck_search(mut self, search: bool) -> Self {
        self.neck_search = search;
        self
    }

    /// Lets the tool roll over moves of up to `length` mm whose offset would run backwards, if that leaves
    /// at most half as much material. Default 0.2. At 0 every such move is an error.
    ///
    /// A radius of up to `length` also counts as wear, which may cross a closed contour where its leads do.
    #[must_use]
    pub const fn with_detail(mut self, length: f64) -> Self {
        self.detail = length.max(0.0);
        self
    }

    /// Sets how far the tool may cut into the contour without an error, in mm. Default 0.001, least 0.0007.
    #[must_use]
    pub const fn with_tolerance(mut self, depth: f64) -> Self {
        self.tolerance = depth;
        self
    }

    /// The part of the tolerance that is left once output has had its share.
    pub(crate) fn allowance(&self) -> f64 {
        self.tolerance.max(0.0007) - APPROXIMATION
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
