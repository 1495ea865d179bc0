//! What a program can change, and what then outlives power-off.

use alloc::vec::Vec;

use gcode_ir::Pose;

use crate::VariableName;
use crate::table::Table;

/// The offsets that a program can change, and that outlive power-off. For the variables that do, see
/// [`Dialect::retained_variables`](crate::Dialect::retained_variables).
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Stored {
    /// The origins of the work systems, in the order of their codes.
    pub work_offsets: [Pose; 6],
    /// A shift of all work systems.
    pub external_offset: Pose,
    /// The tools of the tool-life groups, each group in its order of use.
    pub tool_life: Vec<ToolLife>,
    pub(crate) extended_offsets: Table<u32, Pose>,
    pub(crate) tools: Table<u32, ToolData>,
    /// The retained variables that are not empty.
    pub(crate) variables: Table<VariableName, f64>,
    /// The variables that are also parameters, and that a program has written.
    pub(crate) written_settings: Table<VariableName, ()>,
}

impl Stored {
    /// The origins of the extended work systems, by rising number. One that is missing is zero.
    pub fn extended_offsets(&self) -> impl Iterator<Item = (u32, &Pose)> {
        self.extended_offsets.iter()
    }

    /// The origin of the extended work system `number`, which counts from 1.
    pub fn extended_offset_mut(&mut self, number: u32) -> &mut Pose {
        self.extended_offsets.get_or_default(number)
    }

    /// The tool offsets, by rising number. One that is missing is zero.
    pub fn tools(&self) -> impl Iterator<Item = (u32, &ToolData)> {
        self.tools.iter()
    }

    /// The tool offset `number`, which counts from 1.
    pub fn tool_mut(&mut self, number: u32) -> &mut ToolData {
        self.tools.get_or_default(number)
    }
}

/// A tool's stored offsets, in mm.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ToolData {
    /// Its length.
    pub length: f64,
    /// Its true radius, whatever the control's register holds.
    pub radius: f64,
    /// What is added to its length.
    pub length_wear: f64,
    /// What is added to its radius.
    pub radius_wear: f64,
    /// On a lathe, what is added to X, Y and Z. X is a radius.
    pub shift: [f64; 3],
    /// What is added to that.
    pub shift_wear: [f64; 3],
    /// On a lathe, the direction of the imaginary tip, from 0 to 9.
    pub tip: u8,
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
