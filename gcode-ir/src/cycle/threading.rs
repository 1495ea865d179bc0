//! Cutting a thread along Z with a single point.

use crate::Pose;

/// A thread that starts at the tool's Z. The tool ends where it began.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Threading {
    /// The end of the thread, at its root. Only X and Z are used.
    pub to: Pose,
    /// The root's X at the start less its X at the end, in mm.
    pub taper: f64,
    /// The travel along Z for a turn of the spindle, in mm.
    pub lead: f64,
    /// How many evenly spaced grooves there are. All are cut to one depth before any goes deeper.
    pub starts: u32,
    /// The spindle's angle after its index, in radians, at which the first groove begins.
    pub phase: f64,
    /// How far before the end the tool starts to leave the groove, in mm along Z. Zero for no run-out.
    pub run_out: f64,
    /// How far the run-out rises, in mm. It never passes `clearance`, and with `None` it ends there.
    pub run_out_rise: Option<f64>,
    /// Enter each pass from `clearance` along a ramp as long as the run-out, and not by a rapid.
    pub ramps_in: bool,
    /// The machine X at which the tool comes back, in mm, if it is not the X where the tool began.
    /// Its side of the root tells an outside thread from an inside one.
    pub clearance: Option<f64>,
    /// The passes that lead down to the root. With `None` there is one, at the root.
    pub passes: Option<ThreadPasses>,
}

impl Threading {
    /// One straight pass of a single-start thread, with no run-out.
    pub const fn new(to: Pose, lead: f64) -> Self {
        Self {
            to,
            taper: 0.0,
            lead,
            starts: 1,
            phase: 0.0,
            run_out: 0.0,
            run_out_rise: None,
            ramps_in: false,
            clearance: None,
            passes: None,
        }
    }
}

/// How a thread's height is shared among passes. Depths count from the crest.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ThreadPasses {
    /// From crest to root, in mm.
    pub height: f64,
    /// The depths of the roughing passes. The last is `allowance` short of the root.
    pub infeed: ThreadInfeed,
    /// The depth of the first pass, in mm, if it has its own.
    pub first_depth: Option<f64>,
    /// What roughing leaves, in mm.
    pub allowance: f64,
    /// How many passes follow at the root. The first takes all the allowance.
    pub finishing_passes: u32,
    /// The angle between the flanks, in radians. The tool goes in along one of them; at zero, straight in.
    pub tip_angle: f64,
}

impl ThreadPasses {
    /// Passes that go straight in to the root, with no finishing.
    pub const fn new(height: f64, infeed: ThreadInfeed) -> Self {
        Self { height, infeed, first_depth: None, allowance: 0.0, finishing_passes: 0, tip_angle: 0.0 }
    }
}

/// The depths of a thread's roughing passes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum ThreadInfeed {
    /// This many passes. Those without a depth of their own share the stock equally.
    Even(u32),
    /// Chips of equal area: pass 1 is at `depth`, and pass n at the greater of `depth √n` and
    /// `depth √(n - 1) + least`.
    EqualArea {
        /// The depth that sets the series, in mm.
        depth: f64,
        /// The least cut, in mm.
        least: f64,
    },
}
