//! A checked machine: a control with its settings, and the limits that follow from them.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use gcode_dialects::{Dialect, GMeaning, ParameterError, Setup};
use gcode_ir::{Axis, Pose, Shape};
use motion_plan::{AxisLimits, Checker, Limits, LimitsError};
use step_gen::{Drives, StepError};

use crate::{Description, RapidShape};

/// The farthest position or largest offset that a description may give, in mm.
const FARTHEST: f64 = 1e6;

/// Why a machine cannot be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MachineError {
    /// The file cannot be parsed. The text names the line and the cause.
    #[error("{0}")]
    Syntax(String),
    /// No control is named.
    #[error("no dialect is named; the choices are: {}", Dialect::NAMES.join(", "))]
    NoDialect,
    /// There is no control of that name.
    #[error("the dialect `{0}` is not supported; the choices are: {choices}", choices = Dialect::NAMES.join(", "))]
    UnknownDialect(String),
    /// A key or its value is not usable.
    #[error("`{key}`: {cause}")]
    Key {
        /// The key, with its tables.
        key: String,
        /// What is wrong with it.
        cause: String,
    },
    /// No motion can be planned within the limits.
    #[error(transparent)]
    Limits(#[from] LimitsError),
    /// The axes cannot be stepped.
    #[error(transparent)]
    Steps(#[from] StepError),
}

/// A control on a machine, ready to run programs.
#[derive(Clone, Debug)]
pub struct Machine {
    dialect: Dialect,
    checker: Checker,
    warnings: Vec<String>,
}

impl Machine {
    /// The machine that `dialect`'s own settings describe.
    ///
    /// # Errors
    /// If a limit or a step scale in them is not usable.
    pub fn new(dialect: Dialect) -> Result<Self, MachineError> {
        let checker = Checker::new(&limits(&dialect.setup), dialect.setup.start)?;
        let machine = Self { dialect, checker, warnings: Vec::new() };
        machine.drives().validate()?;
        Ok(machine)
    }

    /// `dialect`, with the settings of `description` laid over its own.
    ///
    /// # Errors
    /// If a key or a value is not usable. The error names it.
    pub fn described(dialect: Dialect, description: &Description) -> Result<Self, MachineError> {
        let mut draft = Draft { dialect, warnings: Vec::new() };
        draft.apply_parameters(description)?;
        draft.apply_axes(description);
        draft.apply_positions(description)?;
        draft.apply_offsets(description)?;
        draft.apply_settings(description)?;
        Ok(Self { warnings: draft.warnings, ..Self::new(draft.dialect)? })
    }

    /// The machine in a machine file that names its dialect.
    ///
    /// # Errors
    /// If the file cannot be parsed, names no built-in dialect, or has a value that is not usable.
    #[cfg(feature = "toml")]
    pub fn from_toml(text: &str) -> Result<Self, MachineError> {
        let description = Description::from_toml(text)?;
        let name = description.dialect.as_ref().ok_or(MachineError::NoDialect)?;
        Self::described(
            Dialect::named(name).ok_or_else(|| MachineError::UnknownDialect(name.clone()))?,
            &description,
        )
    }

    /// The control, with the settings in force.
    pub fn dialect(&self) -> &Dialect {
        &self.dialect
    }

    /// The axes that it has, in the order of a slice's.
    pub fn axes(&self) -> impl Iterator<Item = Axis> + Clone + use<> {
        self.dialect.setup.fitted.iter()
    }

    /// The keys of its description that have no effect, each as a sentence for a person.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Where `axis` stands after `steps` pulses forward from the start, in mm of true slide travel.
    pub fn position_after(&self, axis: Axis, steps: i64) -> f64 {
        let setup = &self.dialect.setup;
        setup.start[axis] + steps as f64 / setup.axes[axis.index()].steps_per_mm
    }

    pub(crate) fn checker(&self) -> Checker {
        self.checker.clone()
    }

    pub(crate) fn limits(&self) -> Limits {
        limits(&self.dialect.setup)
    }

    pub(crate) fn drives(&self) -> Drives {
        Drives::new(self.axes().map(|axis| (axis, self.dialect.setup.axes[axis.index()].steps_per_mm)))
    }
}

fn limits(setup: &Setup) -> Limits {
    let axes = setup.fitted.iter().map(|axis| {
        let drive = &setup.axes[axis.index()];
        AxisLimits::new(axis, drive.max_velocity, drive.max_acceleration, drive.jerk())
            .with_travel(drive.travel.clone())
    });
    Limits::new(axes, setup.tolerance).with_max_feed(setup.max_feed / 60.0)
}

/// A dialect while a description is being laid over it.
struct Draft {
    dialect: Dialect,
    warnings: Vec<String>,
}

fn bad_key(key: String, cause: impl ToString) -> MachineError {
    MachineError::Key { key, cause: cause.to_string() }
}

fn length(value: f64, key: impl FnOnce() -> String) -> Result<f64, MachineError> {
    if value.abs() <= FARTHEST {
        Ok(value)
    } else {
        Err(bad_key(key(), format_args!("must be a number within ±{FARTHEST}")))
    }
}

/// The number in a key, from 1 to `highest`.
fn numbered(table: &str, key: &str, highest: u32) -> Result<u32, MachineError> {
    let number = key.parse().ok().filter(|number| (1..=highest).contains(number));
    number.ok_or_else(|| {
        bad_key(format!("{table}.{key}"), format_args!("must be a number from 1 to {highest}"))
    })
}

impl Draft {
    fn apply_parameters(&mut self, description: &Description) -> Result<(), MachineError> {
        let Dialect { setup, set_parameter, .. } = &mut self.dialect;
        // A faster axis lifts the factory's feed cap, but not one that a parameter sets below.
        let linear_axes = description.axes.iter().filter(|(axis, _)| !axis.is_rotary());
        setup.max_feed = linear_axes
            .filter_map(|(_, drive)| Some(drive.max_velocity? * 60.0))
            .fold(setup.max_feed, f64::max);
        for (name, &value) in &description.parameters {
            match name.parse().and_then(|parameter| set_parameter(setup, parameter, value)) {
                Ok(()) => {}
                Err(cause @ ParameterError::NoEffect) => {
                    self.warnings.push(format!("`parameters.\"{name}\"`: {cause}"))
                }
                Err(cause) => return Err(bad_key(format!("parameters.\"{name}\""), cause)),
            }
        }
        Ok(())
    }

    fn apply_axes(&mut self, description: &Description) {
        let setup = &mut self.dialect.setup;
        for (&axis, given) in &description.axes {
            setup.fitted = setup.fitted.with(axis);
            let drive = &mut setup.axes[axis.index()];
            drive.steps_per_mm = given.steps_per_mm.unwrap_or(drive.steps_per_mm);
            drive.max_velocity = given.max_velocity.unwrap_or(drive.max_velocity);
            drive.max_acceleration = given.max_acceleration.unwrap_or(drive.max_acceleration);
            drive.max_jerk = given.max_jerk.or(drive.max_jerk);
            if let Some([low, high]) = given.travel {
                drive.travel = low..=high;
            }
        }
    }

    fn apply_positions(&mut self, description: &Description) -> Result<(), MachineError> {
        self.dialect.setup.start = self.placed(self.dialect.setup.start, &description.start, "start")?;
        for (name, origin) in &description.work_offsets {
            let table = format!("work_offsets.{name}");
            let systems = self.dialect.g_codes.iter().filter_map(|code| match code.meaning {
                GMeaning::WorkSystem(index) => Some((format!("G{}", code.tenths / 10), usize::from(index))),
                _ => None,
            });
            let systems: BTreeMap<_, _> =
                systems.filter(|&(_, index)| index < self.dialect.setup.work_offsets.len()).collect();
            let Some(&index) = systems.get(name) else {
                let names: Vec<_> = systems.into_keys().collect();
                return Err(bad_key(table, format_args!("the work systems are {}", names.join(", "))));
            };
            self.dialect.setup.work_offsets[index] =
                self.placed(self.dialect.setup.work_offsets[index], origin, &table)?;
        }
        for (name, point) in &description.reference_points {
            let points = self.dialect.setup.reference_points;
            let index = numbered("reference_points", name, points.len() as u32)? as usize - 1;
            self.dialect.setup.reference_points[index] =
                self.placed(points[index], point, &format!("reference_points.{name}"))?;
        }
        Ok(())
    }

    /// `pose`, with the axes that `positions` names moved there.
    fn placed(
        &self,
        mut pose: Pose,
        positions: &BTreeMap<Axis, f64>,
        table: &str,
    ) -> Result<Pose, MachineError> {
        for (&axis, &position) in positions {
            let key = || format!("{table}.{axis}");
            if !self.dialect.setup.fitted.contains(axis) {
                return Err(bad_key(
                    key(),
                    format_args!("the machine has no such axis; an [axes.{axis}] table fits it"),
                ));
            }
            pose[axis] = length(position, key)? / self.dialect.display_scale(axis);
        }
        Ok(pose)
    }

    fn apply_offsets(&mut self, description: &Description) -> Result<(), MachineError> {
        for (name, given) in &description.offsets {
            let number = numbered("offsets", name, self.dialect.rules.highest_offset)?;
            let key = |field: &str| format!("offsets.{name}.{field}");
            let tool = self.dialect.setup.tools.entry(number).or_default();
            tool.length = length(given.length.unwrap_or(tool.length), || key("length"))?;
            tool.radius = length(given.radius.unwrap_or(tool.radius), || key("radius"))?;
            if given.tip.is_some_and(|tip| tip > 9) {
                return Err(bad_key(key("tip"), "must be from 0 to 9"));
            }
            for (field, value) in [("x", given.x), ("z", given.z), ("tip", given.tip.map(f64::from))] {
                if value.is_some_and(|value| value != 0.0) {
                    self.warnings
                        .push(format!("`{}`: this is a lathe's offset, and has no effect here", key(field)));
                }
            }
        }
        Ok(())
    }

    fn apply_settings(&mut self, description: &Description) -> Result<(), MachineError> {
        let setup = &mut self.dialect.setup;
        match description.cycles.peck_clearance {
            Some(clearance @ 0.0..=FARTHEST) => {
                (setup.chip_break_lift, setup.peck_gap) = (clearance, clearance)
            }
            Some(_) => {
                return Err(bad_key("cycles.peck_clearance".into(), "must be a length of zero or more"));
            }
            None => {}
        }
        setup.tolerance = description.motion.tolerance.unwrap_or(setup.tolerance);
        setup.rapid = match description.motion.rapid {
            Some(RapidShape::Linear) => Shape::Line,
            Some(RapidShape::DogLeg) => Shape::DogLeg,
            None => setup.rapid,
        };
        Ok(())
    }
}
