//! What a lathe's description has beyond a mill's.

use gcode_ir::Pose;

use crate::block::Word;
use crate::finding::Checked;
use crate::interpreter::{Commands, Control};

/// A built-in lathe's ways with T words, cycles and contours. Copy it along with that lathe's codes.
#[derive(Clone, Copy, Debug)]
pub struct Lathe {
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
#[non_exhaustive]
pub struct TurningSetup {
    /// Whether X and U are radii, and not diameters.
    pub radius_input: bool,
    /// How many tools the turret holds.
    pub stations: u32,
    /// Whether T itself moves the slides by the change of offset.
    pub offsets_move: bool,
    /// Whether nose compensation is switched off.
    pub nose_ignored: bool,
    /// Whether a chamfer's size is its leg, even where the rules make it the length of the cut.
    pub chamfer_is_leg: bool,
    /// The lowest spindle speed under a constant surface speed, in revolutions a minute.
    pub slowest_spindle: f64,
    /// The highest one, if it has a limit of its own.
    pub fastest_spindle: Option<f64>,
    /// The highest lead times speed of a thread, in mm/min, if it is not the highest feed.
    pub max_thread_feed: Option<f64>,
    /// The length of a thread's run-out, in tenths of its lead.
    pub run_out: f64,
    /// The depth of a roughing cut.
    pub depth: f64,
    /// How far the tool backs off after it.
    pub retract: f64,
    /// The stock that a repeated pattern takes off.
    pub stock: [f64; 2],
    /// Its passes.
    pub repeats: u32,
    /// How far a grooving tool backs off between pecks.
    pub back_off: f64,
    /// A thread's finishing passes.
    pub finishing_passes: u32,
    /// The angle of the threading tool's tip, in degrees.
    pub tip_angle: f64,
    /// A thread's least cut.
    pub least_cut: f64,
    /// The depth that is left for its finishing passes.
    pub thread_allowance: f64,
    /// The same for the cycle that cuts a thread in even passes.
    pub even_thread_allowance: f64,
    /// The M code that clamps the spindle for a tap. The next one frees it.
    pub clamp_code: u32,
    /// The feed of a tool measurement, in mm/min.
    pub measuring_feed: f64,
    /// How far before its target a tool measurement slows down.
    pub measuring_room: [f64; 2],
    /// How far from its target the signal may come.
    pub measuring_band: [f64; 2],
    /// Whether tool life is switched on.
    pub tool_life: bool,
    /// The work position of the program zero.
    pub program_zero: Pose,
    /// Whether the return to it is switched off.
    pub program_zero_off: bool,
    /// Whether a reference return drops the shift that a preset has made.
    pub reference_drops_preset: bool,
    /// Whether an end code stops the spindle and the coolant, where the control leaves that open.
    pub end_switches_off: bool,
}

/// A tool in a tool-life group.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ToolLife {
    /// The group's number.
    pub group: u32,
    /// The T word that selects the tool and its offset.
    pub code: u32,
    /// Its life, or 0 for no limit.
    pub life: f64,
    /// How much of that is gone.
    pub used: f64,
    /// Whether those count uses, and not minutes of cutting.
    pub counts_uses: bool,
}
