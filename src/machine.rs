//! A checked machine: a control with its settings, and the limits that follow from them.

use alloc::string::String;
use alloc::vec::Vec;

use gcode_dialects::{Dialect, Setup};
use gcode_ir::Axis;
use motion_plan::{AxisLimits, Checker, Limits, LimitsError};
use step_gen::{Drives, StepError};

use crate::draft::Draft;
use crate::{Description, Saved};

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
        draft.describe(description)?;
        Ok(Self { warnings: draft.warnings, ..Self::new(draft.dialect)? })
    }

    /// This machine, with the offsets and the variables that an earlier program has left.
    ///
    /// # Errors
    /// If they belong to another control or a later release, or a value is not usable.
    pub fn restored(self, saved: &Saved) -> Result<Self, MachineError> {
        let mut draft = Draft { dialect: self.dialect, warnings: self.warnings };
        draft.restore(saved)?;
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
