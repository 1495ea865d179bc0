//! A machine as its file describes it: only what differs from the control's factory settings.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use gcode_dialects::{Dialect, GMeaning, ToolData};
use gcode_ir::Axis;

/// Machine positions by axis, in mm or degrees. On a lathe X is a diameter.
pub(crate) type Positions = BTreeMap<Axis, f64>;

macro_rules! tables {
    ($($(#[$doc:meta])+ $name:ident { $($fields:tt)+ })+) => {$(
        $(#[$doc])+
        #[derive(Clone, Debug, Default, PartialEq)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
        #[non_exhaustive]
        pub struct $name { $($fields)+ }
    )+};
}
pub(crate) use tables;

tables! {
    /// The contents of a machine file. [`Machine::described`](crate::Machine::described) checks them.
    Description {
        /// The control's name, such as `gsk218mc`.
        pub dialect: Option<String>,
        /// Where the machine stands when the program starts.
        pub start: Positions,
        /// The origin of each work system, by its code, such as `G54`. `P1` is the first extended
        /// system, and `external` shifts them all.
        pub work_offsets: BTreeMap<String, Positions>,
        /// The reference points, by their numbers from `1`.
        pub reference_points: BTreeMap<String, Positions>,
        /// The tool offsets, by their numbers from `1`.
        pub offsets: BTreeMap<String, OffsetDescription>,
        /// The control's own parameters, as its manual writes them. Any other key wins over them.
        pub parameters: BTreeMap<String, f64>,
        /// The values of retained variables, by their names, such as `#500`.
        pub variables: BTreeMap<String, f64>,
        /// The tools of a lathe's tool-life groups, each group in its order of use.
        pub tool_life: Vec<LifeDescription>,
        /// Settings of the cycles.
        pub cycles: CycleDescription,
        /// The drive of each axis. An entry also fits an axis that the control lacks from the factory.
        pub axes: BTreeMap<Axis, AxisDescription>,
        /// Settings of the planner.
        pub motion: MotionDescription,
    }

    /// One tool offset, in mm.
    OffsetDescription {
        /// On a mill, the tool's length.
        pub length: Option<f64>,
        /// The cutter's or the nose's true radius.
        pub radius: Option<f64>,
        /// What is added to the length.
        pub length_wear: Option<f64>,
        /// What is added to the radius.
        pub radius_wear: Option<f64>,
        /// On a lathe, what is added to X, as a diameter.
        pub x: Option<f64>,
        /// On a lathe, what is added to Z.
        pub z: Option<f64>,
        /// What is added to `x`.
        pub x_wear: Option<f64>,
        /// What is added to `z`.
        pub z_wear: Option<f64>,
        /// On a lathe with a Y axis, what is added to Y.
        pub y: Option<f64>,
        /// What is added to `y`.
        pub y_wear: Option<f64>,
        /// On a lathe, the direction of the imaginary tip, 0 to 9.
        pub tip: Option<u8>,
    }

    /// A tool in a tool-life group.
    LifeDescription {
        /// The group's number.
        pub group: u32,
        /// The number of the T word that selects the tool and its offset.
        pub t: u32,
        /// Its life, or 0 for no limit.
        pub life: f64,
        /// How much of that is gone.
        pub used: f64,
        /// Whether those count uses, and not minutes of cutting.
        pub counts_uses: bool,
    }

    /// Settings of the cycles.
    CycleDescription {
        /// How far a chip-breaking drill backs off, and how far short a peck drill's rapid ends, in mm.
        pub peck_clearance: Option<f64>,
    }

    /// The drive of one axis, in true slide travel. For a rotary axis read degrees for mm.
    AxisDescription {
        /// Pulses for each mm.
        pub steps_per_mm: Option<f64>,
        /// The top speed and the rapid rate, in mm/s.
        pub max_velocity: Option<f64>,
        /// In mm/s².
        pub max_acceleration: Option<f64>,
        /// In mm/s³.
        pub max_jerk: Option<f64>,
        /// The lowest and the highest machine position, in mm.
        pub travel: Option<[f64; 2]>,
        /// In place of `steps_per_mm`: exactly this many pulses for this many mm.
        pub gear: Option<[u64; 2]>,
        /// Whether the direction line is low for forward.
        pub invert: Option<bool>,
        /// Whether the drive ends on its count even when the pulses stop dead, as a closed loop does.
        pub keeps_count: Option<bool>,
        /// The times between the edges that the drive needs.
        pub pulse: Option<crate::PulseDescription>,
        /// The lost motion at a reversal, in mm.
        pub backlash: Option<f64>,
        /// The screw's error along its length.
        pub pitch: Option<crate::PitchDescription>,
        /// The most of each limit that backlash and pitch correction may take, from 0.01 to 0.9.
        pub correction_share: Option<f64>,
        /// How it finds its switch.
        pub home: Option<crate::HomeDescription>,
    }

    /// Settings of the planner.
    MotionDescription {
        /// The most that a move may leave the programmed path, in mm.
        pub tolerance: Option<f64>,
        /// The shape of rapids, in place of the control's own.
        pub rapid: Option<RapidShape>,
        /// How long the machine rests after each rapid, in seconds.
        pub rapid_pause: Option<f64>,
        /// How far a pulse may be from its true time, in seconds.
        pub timing_error: Option<f64>,
    }
}

/// The shape of a rapid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum RapidShape {
    /// Straight.
    Linear,
    /// Each axis at its own top speed.
    DogLeg,
}

#[cfg(feature = "toml")]
impl Description {
    /// Reads a machine file.
    ///
    /// # Errors
    /// If it is not TOML, or has an unknown key or a value of the wrong type. The error names the place.
    pub fn from_toml(text: &str) -> Result<Self, crate::MachineError> {
        crate::toml_file::parse(text)
    }
}

impl OffsetDescription {
    pub(crate) fn of(tool: &ToolData, dialect: &Dialect) -> Self {
        let common =
            Self { radius: Some(tool.radius), radius_wear: Some(tool.radius_wear), ..Self::default() };
        if !dialect.is_lathe() {
            return Self { length: Some(tool.length), length_wear: Some(tool.length_wear), ..common };
        }
        let shown = |[x, y, z]: [f64; 3]| [x * dialect.display_scale(Axis::X), y, z].map(Some);
        let ([x, y, z], [x_wear, y_wear, z_wear]) = (shown(tool.shift), shown(tool.shift_wear));
        Self { x, y, z, x_wear, y_wear, z_wear, tip: Some(tool.tip), ..common }
    }
}

/// The key and the index of each of the control's standard work systems.
pub(crate) fn work_systems(dialect: &Dialect) -> impl Iterator<Item = (String, usize)> {
    let systems = dialect.g_codes.iter().filter_map(|code| match code.meaning {
        GMeaning::WorkSystem(index) => Some((format!("G{}", code.tenths / 10), usize::from(index))),
        _ => None,
    });
    systems.filter(|&(_, index)| index < dialect.setup.stored.work_offsets.len())
}
