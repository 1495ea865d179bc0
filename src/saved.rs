//! What a control keeps through power-off, in a form that can be stored.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use gcode_dialects::Dialect;
use gcode_ir::Pose;

use crate::description::{Positions, work_systems};
use crate::{LifeDescription, OffsetDescription};

/// The offsets and the retained variables that a program has left, for [`Machine::restored`](crate::Machine::restored).
///
/// Its tables have the keys of a machine file's.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Saved {
    /// The version of this format.
    pub version: u32,
    /// The name of the control that it belongs to.
    pub dialect: String,
    /// The origin of each work system.
    #[cfg_attr(feature = "serde", serde(default))]
    pub work_offsets: BTreeMap<String, Positions>,
    /// The tool offsets, by their numbers.
    #[cfg_attr(feature = "serde", serde(default))]
    pub offsets: BTreeMap<String, OffsetDescription>,
    /// The retained variables that are not empty, by their names.
    #[cfg_attr(feature = "serde", serde(default))]
    pub variables: BTreeMap<String, f64>,
    /// The tools of a lathe's tool-life groups.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
    pub tool_life: Vec<LifeDescription>,
}

impl Saved {
    /// The version that this release writes.
    pub const VERSION: u32 = 1;

    pub(crate) fn of(dialect: &Dialect) -> Self {
        let stored = &dialect.setup.stored;
        let positions = |pose: &Pose| {
            dialect.setup.fitted.iter().map(|axis| (axis, pose[axis] * dialect.display_scale(axis))).collect()
        };
        let standard = work_systems(dialect).map(|(name, index)| (name, &stored.work_offsets[index]));
        let extended = stored.extended_offsets().map(|(number, origin)| (format!("P{number}"), origin));
        let origins = standard.chain(extended).chain([("external".into(), &stored.external_offset)]);
        Self {
            version: Self::VERSION,
            tool_life: stored
                .tool_life
                .iter()
                .map(|tool| LifeDescription {
                    group: tool.group,
                    t: tool.code,
                    life: tool.life,
                    used: tool.used,
                    counts_uses: tool.counts_uses,
                })
                .collect(),
            dialect: dialect.name.into(),
            work_offsets: origins.map(|(name, origin)| (name, positions(origin))).collect(),
            offsets: stored
                .tools()
                .map(|(number, tool)| (number.to_string(), OffsetDescription::of(tool, dialect)))
                .collect(),
            variables: dialect.retained_variables().map(|(name, value)| (name.to_string(), value)).collect(),
        }
    }
}

#[cfg(feature = "toml")]
impl Saved {
    /// Reads what [`Saved::to_toml`] has written.
    ///
    /// # Errors
    /// If it is not such a text. The error names the place.
    pub fn from_toml(text: &str) -> Result<Self, crate::MachineError> {
        crate::toml_file::parse(text)
    }

    /// The text to store. Every number reads back exactly.
    ///
    /// # Errors
    /// If a field has been given a value that TOML cannot hold.
    pub fn to_toml(&self) -> Result<String, crate::MachineError> {
        toml::to_string(self).map_err(|error| crate::MachineError::Syntax(error.to_string()))
    }
}
