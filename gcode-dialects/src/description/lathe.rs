//! What a lathe's description has beyond a mill's.

use gcode_ir::Pose;

use crate::block::Word;
use crate::finding::Checked;
use crate::interpreter::{Commands, Control};

/// A lathe's ways with T words, cycles and contours.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lathe {
    /// Sees a block before its codes act. `true` if it has dealt with all of it.
    pub(crate) intercept: fn(&mut Control) -> Checked<bool>,
    /// Sees it after them, and before its words are read.
    pub(crate) check: fn(&mut Control, &mut Commands) -> Checked<()>,
    pub(crate) tool: fn(&mut Control, Word) -> Checked<()>,
    /// Runs a block with no words.
    pub(crate) empty: fn(&mut Control) -> Checked<()>,
    /// Sees a macro statement before it runs.
    pub(crate) statement: fn(&mut Control) -> Checked<()>,
    /// Sees all of a block's ops.
    pub(crate) finish: fn(&mut Control) -> Checked<()>,
}

/// The settings of a lathe. Lengths along X are radii, in mm, and pairs are for Z and X.
#[derive(Clone, Debug, Default)]
pub(crate) struct TurningSetup {
    /// Whether X and U are radii, and not diameters.
    pub(crate) radius_input: bool,
    /// How many tools the turret holds.
    pub(crate) stations: u32,
    /// Whether T itself moves the slides by the change of offset.
    pub(crate) offsets_move: bool,
    /// Whether nose compensation is switched off.
    pub(crate) nose_ignored: bool,
    /// Whether a chamfer's size is its leg, even where the rules make it the length of the cut.
    pub(crate) chamfer_is_leg: bool,
    /// The lowest spindle speed under a constant surface speed, in revolutions a minute.
    pub(crate) slowest_spindle: f64,
    /// The highest one, if it has a limit of its own.
    pub(crate) fastest_spindle: Option<f64>,
    /// The highest lead times speed of a thread, in mm/min, if it is not the highest feed.
    pub(crate) max_thread_feed: Option<f64>,
    /// The length of a thread's run-out, in tenths of its lead.
    pub(crate) run_out: f64,
    /// The depth of a roughing cut.
    pub(crate) depth: f64,
    /// How far the tool backs off after it.
    pub(crate) retract: f64,
    /// The stock that a repeated pattern takes off.
    pub(crate) stock: [f64; 2],
    /// Its passes.
    pub(crate) repeats: u32,
    /// How far a grooving tool backs off between pecks.
    pub(crate) back_off: f64,
    /// A thread's finishing passes.
    pub(crate) finishing_passes: u32,
    /// The angle of the threading tool's tip, in degrees.
    pub(crate) tip_angle: f64,
    /// A thread's least cut.
    pub(crate) least_cut: f64,
    /// The depth that is left for its finishing passes.
    pub(crate) thread_allowance: f64,
    /// The same for the cycle that cuts a thread in even passes.
    pub(crate) even_thread_allowance: f64,
    /// The M code that clamps the spindle for a tap. The next one frees it.
    pub(crate) clamp_code: u32,
    /// The feed of a tool measurement, in mm/min.
    pub(crate) measuring_feed: f64,
    /// How far before its target a tool measurement slows down.
    pub(crate) measuring_room: [f64; 2],
    /// How far from its target the signal may come.
    pub(crate) measuring_band: [f64; 2],
    /// Whether tool life is switched on.
    pub(crate) tool_life: bool,
    /// The work position of the program zero.
    pub(crate) program_zero: Pose,
    /// Whether the return to it is switched off.
    pub(crate) program_zero_off: bool,
    /// Whether a reference return drops the shift that a preset has made.
    pub(crate) reference_drops_preset: bool,
    /// Whether an end code stops the spindle and the coolant, where the control leaves that open.
    pub(crate) end_switches_off: bool,
}
