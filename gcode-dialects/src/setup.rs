//! The settings and stored offsets of one control on one machine.

use alloc::collections::BTreeMap;
use core::ops::RangeInclusive;

use gcode_ir::{AxisSet, Pose, Shape};

/// What the builder and the operator have stored in the control.
///
/// Positions are machine positions of true slide travel, in mm or degrees.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Setup {
    /// The axes that the machine has.
    pub fitted: AxisSet,
    /// Each axis's drive, by [`Axis::index`](gcode_ir::Axis::index).
    pub axes: [AxisSetup; 6],
    /// Where the machine stands when the program starts.
    pub start: Pose,
    /// The origins of the work systems, in the order of their codes.
    pub work_offsets: [Pose; 6],
    /// A shift of all work systems.
    pub external_offset: Pose,
    /// The reference points, from the first.
    pub reference_points: [Pose; 4],
    /// Tool offsets by number. One that is missing is zero.
    pub tools: BTreeMap<u32, ToolData>,
    /// The shape of a rapid.
    pub rapid: Shape,
    /// How far a move may leave the programmed path, in mm.
    pub tolerance: f64,
    /// The feed before any F, in mm/min.
    pub power_on_feed: f64,
    /// The highest cutting feed, in mm/min.
    pub max_feed: f64,
    /// How much the radii at an arc's two ends may differ, in mm.
    pub arc_tolerance: f64,
    /// How far a chip-breaking cycle backs off, in mm.
    pub chip_break_lift: f64,
    /// How far above the depth reached a peck drill's rapid ends, in mm.
    pub peck_gap: f64,
    /// The gap or the back-off of a peck tap with no V, in mm.
    pub tap_peck_gap: f64,
    /// Whether a peck tap only backs off, and stays in the hole.
    pub tap_peck_stays_in: bool,
    /// The range into which a cycle's dwell is clamped, in seconds.
    pub cycle_dwell: RangeInclusive<f64>,
    /// The highest spindle speed for tapping, in revolutions a minute.
    pub max_tapping_speed: f64,
    /// Whether compensation starts and ends round an outside corner (type B), and not directly (type A).
    pub leads_round_corners: bool,
    /// Whether a reference return drops the cutter's offset at its intermediate point, and not after it.
    pub offset_drops_at_via: bool,
    /// Whether the code for a corner arc has any effect.
    pub corner_arcs: bool,
    /// Whether a repeated address or group is an alarm. If not, the later one counts.
    pub repeats_alarm: bool,
    /// The panel's switch that skips blocks which start with `/`.
    pub block_skip: bool,
    /// Whether a harmless departure from the manual is an alarm, as on the control, and not a warning.
    pub strict: bool,
}

/// The drive of one axis. For a rotary axis read degrees for mm.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct AxisSetup {
    /// Pulses for each mm.
    pub steps_per_mm: f64,
    /// The top speed and the rapid rate, in mm/s.
    pub max_velocity: f64,
    /// In mm/s².
    pub max_acceleration: f64,
    /// In mm/s³. `None` stands for the acceleration reached in 0.05 s.
    pub max_jerk: Option<f64>,
    /// The soft limits, in mm.
    pub travel: RangeInclusive<f64>,
    /// Whether a rotary axis's coordinate wraps at 360 degrees.
    pub rolls_over: bool,
    /// Whether an axis that rolls over takes the shorter way to an absolute position.
    pub shortest_way: bool,
}

impl AxisSetup {
    /// An axis with unlimited travel.
    pub const fn new(steps_per_mm: f64, max_velocity: f64, max_acceleration: f64) -> Self {
        Self {
            steps_per_mm,
            max_velocity,
            max_acceleration,
            max_jerk: None,
            travel: f64::NEG_INFINITY..=f64::INFINITY,
            rolls_over: false,
            shortest_way: false,
        }
    }

    /// The jerk limit in force, in mm/s³.
    pub fn jerk(&self) -> f64 {
        self.max_jerk.unwrap_or(self.max_acceleration / 0.05)
    }
}

/// A tool's stored offsets, in mm.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ToolData {
    /// Its length.
    pub length: f64,
    /// Its true radius, whatever the control's register holds.
    pub radius: f64,
}
