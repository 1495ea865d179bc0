//! The settings of one control on one machine.

use alloc::vec::Vec;
use core::ops::RangeInclusive;

use gcode_ir::{Axis, AxisSet, Plane, Pose, Shape};

use crate::{Bearings, Stored, TurningSetup};

/// What the builder and the operator have stored in the control.
///
/// Positions are machine positions of true slide travel, in mm or degrees. What has no field here is set
/// as on the control, with [`Dialect::set_parameter`](crate::Dialect::set_parameter).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Setup {
    /// The axes that the machine has.
    pub fitted: AxisSet,
    /// Each axis's drive, by [`Axis::index`].
    pub axes: [AxisSetup; 6],
    /// Where the machine stands when the program starts.
    pub start: Pose,
    /// What a program can change, and what then outlives power-off.
    pub stored: Stored,
    /// The G codes in force at power-on, in tenths. Of two in a group, the later counts.
    pub power_on: Vec<u16>,
    /// The plane at power-on, if no code among those sets it.
    pub(crate) plane: Plane,
    /// The codes that call macros.
    pub(crate) bindings: Vec<Binding>,
    /// The reference points, from the first.
    pub reference_points: [Pose; 4],
    /// The lowest and the highest X, Y and Z of the control's own soft limits, in the base frame.
    pub(crate) soft_limits: Option<[Pose; 2]>,
    /// Two corners of the fence, for a code that switches it on and gives none.
    pub(crate) fence_corners: [Pose; 2],
    /// Whether the fence forbids its inside, and not its outside.
    pub(crate) fence_keeps_out: bool,
    /// How many decimals of a millimetre the control holds. It holds one more of an inch.
    pub(crate) decimals: u8,
    /// Whether a length that is written without a point counts in the last of those decimals.
    pub integers_are_increments: bool,
    /// Whether the register of a cutter's size holds a diameter.
    pub sizes_are_diameters: bool,
    /// Whether the length offset acts on the plane's normal, and not always on Z.
    pub(crate) length_on_normal: bool,
    /// The shape of a rapid. Where axes go one by one, Z goes first when it rises.
    pub rapid: Shape,
    /// How long the machine rests after each rapid, in seconds. It shows in the motion, not in the path.
    pub rapid_pause: f64,
    /// How far before its end a one-way rapid pauses on each axis, in mm. The sign is the final direction.
    pub(crate) overrun: Pose,
    /// How long it pauses there, in seconds.
    pub(crate) overrun_pause: f64,
    /// Whether one-way positioning stays in force, as a rapid does.
    pub(crate) one_way_is_modal: bool,
    /// Scaling and rotation.
    pub(crate) transforms: TransformSetup,
    /// How far a move may leave the programmed path, in mm.
    pub tolerance: f64,
    /// The feed before any F, in mm/min.
    pub(crate) power_on_feed: f64,
    /// The feed of a skip move that has none of its own, in mm/min.
    pub(crate) skip_feed: Option<f64>,
    /// The lowest cutting feed, in mm/min.
    pub(crate) min_feed: f64,
    /// The highest cutting feed, in mm/min.
    pub max_feed: f64,
    /// How many of a dwell's P make a second.
    pub dwell_units: f64,
    /// Whether a dwell counts turns of the spindle under a feed per revolution.
    pub(crate) dwell_counts_turns: bool,
    /// The highest spindle speed, in revolutions a minute.
    pub max_spindle_speed: f64,
    /// Whether a limit that the program sets binds only a constant surface speed.
    pub(crate) limit_binds_surface_only: bool,
    /// The highest S, where it is a code for the spindle's drive and not a speed.
    pub(crate) highest_speed_code: Option<u32>,
    /// Whether constant surface speed is switched on.
    pub(crate) surface_speed: bool,
    /// Whether T0 leaves the tool as it is.
    pub(crate) tool_zero_keeps: bool,
    /// The most M codes in a block.
    pub(crate) m_codes_in_block: usize,
    /// How much the radii at an arc's two ends may differ, in mm.
    pub arc_tolerance: f64,
    /// How far a chip-breaking cycle backs off, in mm.
    pub chip_break_lift: f64,
    /// How far above the depth reached a peck drill's rapid ends, in mm.
    pub peck_gap: f64,
    /// The gap or the back-off of a peck tap whose block gives none, in mm, if it is not `peck_gap`.
    pub(crate) tap_peck_gap: Option<f64>,
    /// Whether a peck tap only backs off, and stays in the hole.
    pub(crate) tap_peck_stays_in: bool,
    /// Whether a pecking cycle with no depth of peck is an alarm. If not, it drills in one stroke.
    pub(crate) needs_peck_depth: bool,
    /// The way that a boring bar moves off the wall: 0 to 3 for +X, -X, +Y and -Y, or the like in another plane.
    pub(crate) bore_shift: u8,
    /// The size of a pocket's entry helix, in cutter radii.
    pub(crate) helix_factor: f64,
    /// The range into which a cycle's dwell is clamped, in seconds.
    pub(crate) cycle_dwell: RangeInclusive<f64>,
    /// The highest spindle speed for tapping, in revolutions a minute.
    pub(crate) max_tapping_speed: f64,
    /// Whether compensation starts and ends round an outside corner (type B), and not directly (type A).
    pub leads_round_corners: bool,
    /// Whether a reference return drops the cutter's offset at its intermediate point, and not after it.
    pub(crate) offset_drops_at_via: bool,
    /// Whether the code for a corner arc has any effect.
    pub(crate) corner_arcs: bool,
    /// Whether compensation looks for necks between moves that are not neighbours.
    pub neck_search: bool,
    /// How far compensation may cut into the contour without an alarm, in mm.
    pub overcut_tolerance: f64,
    /// Whether a repeated address or group is an alarm. If not, the later one counts.
    pub(crate) repeats_alarm: bool,
    /// The panel's switch that skips blocks which start with `/`.
    pub block_skip: bool,
    /// Whether a harmless departure from the manual is an alarm, as on the control, and not a warning.
    pub strict: bool,
    /// The range of the macro language's angles from a rise and a run.
    pub(crate) bearings: Bearings,
    /// The M codes that call the subprogram whose number is this much more, unless the table has them.
    pub(crate) m_calls: Option<(RangeInclusive<u32>, u32)>,
    /// What only a lathe has.
    pub(crate) turning: TurningSetup,
    /// Bounds on the memory and the work that a program can take.
    pub limits: WorkLimits,
}

impl Setup {
    /// What the built-in dialects start from: a mill with three axes like `drive`, and nothing stored.
    pub(crate) fn mill(drive: &AxisSetup, power_on: &[u16]) -> Self {
        Self {
            fitted: AxisSet::XYZ,
            axes: core::array::from_fn(|_| drive.clone()),
            start: Pose::ZERO,
            stored: Stored::default(),
            power_on: power_on.iter().map(|number| number * 10).collect(),
            plane: Plane::XY,
            bindings: Vec::new(),
            reference_points: [Pose::ZERO; 4],
            soft_limits: None,
            fence_corners: [-9999.0, 9999.0].map(|end| Pose::xyz(end, end, end)),
            fence_keeps_out: false,
            decimals: 3,
            integers_are_increments: false,
            sizes_are_diameters: false,
            length_on_normal: false,
            rapid: Shape::DogLeg,
            rapid_pause: 0.0,
            overrun: Pose::ZERO,
            overrun_pause: 0.0,
            one_way_is_modal: false,
            transforms: TransformSetup::default(),
            tolerance: 0.01,
            power_on_feed: 0.0,
            skip_feed: None,
            min_feed: 0.0,
            max_feed: 6000.0,
            dwell_units: 1000.0,
            dwell_counts_turns: false,
            max_spindle_speed: 99_999.0,
            limit_binds_surface_only: false,
            highest_speed_code: None,
            surface_speed: false,
            tool_zero_keeps: false,
            m_codes_in_block: 3,
            arc_tolerance: 0.05,
            chip_break_lift: 1.0,
            peck_gap: 1.0,
            tap_peck_gap: None,
            tap_peck_stays_in: false,
            needs_peck_depth: true,
            bore_shift: 0,
            helix_factor: 1.5,
            cycle_dwell: 0.0..=f64::INFINITY,
            max_tapping_speed: f64::INFINITY,
            leads_round_corners: false,
            offset_drops_at_via: true,
            corner_arcs: true,
            neck_search: true,
            overcut_tolerance: 0.001,
            repeats_alarm: true,
            block_skip: false,
            strict: false,
            bearings: Bearings::Full,
            m_calls: None,
            turning: TurningSetup::default(),
            limits: WorkLimits::default(),
        }
    }

    /// The axis that a table of the control has at `index`: X, Y, Z, the fitted rotary axes, then the others.
    pub(crate) fn nth_axis(&self, index: usize) -> Axis {
        let is_spare = |axis: &Axis| axis.is_rotary() && !self.fitted.contains(*axis);
        let (first, spare) =
            (Axis::ALL.into_iter().filter(|axis| !is_spare(axis)), Axis::ALL.into_iter().filter(is_spare));
        first.chain(spare).nth(index % Axis::ALL.len()).unwrap_or(Axis::X)
    }

    /// Makes the code `number` the one in force at power-on.
    pub(crate) fn start_in(&mut self, number: u16) {
        self.power_on.retain(|&tenths| tenths != number * 10);
        self.power_on.push(number * 10);
    }
}

/// Codes in a row that call macros in a row, with the other words of their block as arguments.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Binding {
    /// `G`, `M` or `T`.
    pub(crate) letter: u8,
    /// The first code, and how many there are.
    pub(crate) codes: (u32, u32),
    /// The program of the first code. For T it is the program of them all.
    pub(crate) program: u32,
}

impl Binding {
    /// One code that calls `program`.
    pub(crate) const fn new(letter: u8, code: u32, program: u32) -> Self {
        Self { letter, codes: (code, 1), program }
    }
}

/// The settings of scaling and rotation.
#[derive(Clone, Debug)]
pub(crate) struct TransformSetup {
    /// Whether scaling is switched on.
    pub(crate) scaling: bool,
    /// The axes that it may act on.
    pub(crate) scaled_axes: AxisSet,
    /// Whether P scales only the axes whose centre the block names.
    pub(crate) scales_named_axes: bool,
    /// The P that stands for a ratio of 1.
    pub(crate) unit_ratio: f64,
    /// The ratio of all axes where the block gives none.
    pub(crate) ratio: f64,
    /// The ratios of X, Y and Z that take its place, if `ratios_by_axis` is set.
    pub(crate) axis_ratios: [f64; 3],
    /// Whether each axis has a ratio of its own where the block gives none.
    pub(crate) ratios_by_axis: bool,
    /// The angle of a rotation with no R, in degrees.
    pub(crate) angle: f64,
    /// Whether an incremental R adds to the angle in force.
    pub(crate) angle_adds: bool,
    /// Whether it is the mode of the next move that can put the centre of a rotation where the tool is.
    /// If not, it is the mode of the rotation's own block.
    pub(crate) next_move_centers: bool,
    /// Whether a polar increment is a step from the tool, turned from the ray through it. If not, it adds
    /// to the radius and the angle, and incremental mode at the start puts the pole where the tool is.
    pub(crate) polar_steps: bool,
}

impl TransformSetup {
    pub(crate) fn let_scale(&mut self, axis: Axis, scales: bool) {
        self.scaled_axes =
            self.scaled_axes.iter().filter(|&other| other != axis).chain(scales.then_some(axis)).collect();
    }
}

impl Default for TransformSetup {
    fn default() -> Self {
        Self {
            scaling: true,
            scaled_axes: AxisSet::XYZ,
            scales_named_axes: false,
            unit_ratio: 1.0,
            ratio: 1.0,
            axis_ratios: [1.0; 3],
            ratios_by_axis: false,
            angle: 0.0,
            angle_adds: false,
            next_move_centers: false,
            polar_steps: false,
        }
    }
}

/// Bounds on the memory and the work that a program can take.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct WorkLimits {
    /// The longest line, in bytes, or in units of UTF-16. It bounds the memory of a file with no line ends.
    pub line_bytes: usize,
    /// The bytes of each file that are kept for jumps back. Up to twice as many are held.
    pub kept_text: usize,
    /// How many lines of loops and subprograms are kept in parsed form.
    pub parsed_lines: usize,
    /// The largest length that a word may give, and so its digits. `None` stands for the control's own.
    pub largest_length: Option<f64>,
    /// How deep brackets may nest, up to 16. Each level takes stack. `None` stands for the control's own.
    pub bracket_depth: Option<usize>,
    /// How deep calls of all kinds may nest. `None` stands for the control's own limits.
    pub call_depth: Option<usize>,
    /// The most lines that may run again in a row with no move and no answered request.
    pub repeats_without_motion: u64,
    /// The most lines that may run again in all. Raise it for a program that is meant never to end.
    pub repeats: u64,
    /// The most of those that may move under cutter compensation, which costs many times as much.
    pub compensated_repeats: u64,
    /// The most cutting passes of one cycle.
    pub passes: u32,
    /// The most moves, dwells and actions that all cycles may make since the last answered request.
    pub cycle_ops: u64,
    /// The longest that one move or one cycle may take at its programmed feed, in seconds.
    pub move_seconds: f64,
    /// The longest that a program may run, in seconds. A machine has no such limit, but a simulation needs one.
    pub run_seconds: f64,
}

impl Default for WorkLimits {
    fn default() -> Self {
        Self {
            line_bytes: 1 << 16,
            kept_text: 1 << 20,
            parsed_lines: 4096,
            largest_length: None,
            bracket_depth: None,
            call_depth: None,
            repeats_without_motion: 5_000_000,
            repeats: 20_000_000,
            compensated_repeats: 1_000_000,
            passes: 1_000_000,
            cycle_ops: 20_000_000,
            move_seconds: 48.0 * 3600.0,
            run_seconds: f64::INFINITY,
        }
    }
}

/// The drive of one axis. For a rotary axis read degrees for mm.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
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
