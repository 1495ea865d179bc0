//! A checked machine: a control with its settings, and the limits that follow from them.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use canned_cycles::Cycles;
use gcode_dialects::{Dialect, Setup};
use gcode_ir::Axis;
use motion_plan::{AxisLimits, Checker, Limits, LimitsError};
use step_gen::{Drives, Homing, StepError};

use crate::boxed::try_boxed;
use crate::draft::Draft;
use crate::wiring::Wiring;
use crate::{AxisDescription, Description, Saved};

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
    /// A program cannot start, since the position of this axis is not known.
    #[error("the position of {0} is lost: home it first")]
    Lost(Axis),
    /// The motors were stopped, or left in the middle of a job, and have not recovered.
    #[error("the last motion was not finished: recover first")]
    Unfinished,
    /// The motors were made for a machine with other axes or corrections.
    #[error("the motors belong to another machine")]
    OtherMotors,
}

/// A control on a machine, ready to run programs.
#[derive(Clone, Debug)]
pub struct Machine {
    // Boxed, so that a machine is cheap to move on a small stack.
    dialect: Box<Dialect>,
    checker: Box<Checker>,
    drives: Box<Drives>,
    wiring: Wiring,
    cycles: Cycles,
    warnings: Vec<String>,
}

impl Machine {
    /// The machine that `dialect`'s own settings describe.
    ///
    /// # Errors
    /// If a limit or a step scale in them is not usable.
    pub fn new(dialect: Dialect) -> Result<Self, MachineError> {
        Self::with_axes(dialect, [], Cycles::ALL)
    }

    /// A machine for firmware: `dialect`, with these drives and only these kinds of cycle.
    ///
    /// Unlike [`Machine::described`], it links neither the code for the keys of a machine file nor that for
    /// the other cycles, which raise an alarm. Make any other setting in [`Dialect::setup`].
    ///
    /// # Errors
    /// If a value is not usable. The error names its key.
    pub fn with_axes(
        dialect: Dialect,
        axes: impl IntoIterator<Item = (Axis, AxisDescription)>,
        cycles: Cycles,
    ) -> Result<Self, MachineError> {
        Self::fitted(Draft::new(dialect), Wiring::new(axes.into_iter().collect(), None), cycles)
    }

    fn fitted(mut draft: Draft, wiring: Wiring, cycles: Cycles) -> Result<Self, MachineError> {
        draft.fit_axes(&wiring.axes);
        draft.apply_axes(&wiring.axes)?;
        Self::wired(draft, wiring, cycles)
    }

    fn wired(
        Draft { dialect, warnings }: Draft,
        wiring: Wiring,
        cycles: Cycles,
    ) -> Result<Self, MachineError> {
        let setup = &dialect.setup;
        // The drives take their share from the limits, so a bad limit is to be named first.
        limits(setup, &Drives::of([]), true).validate()?;
        let drives = try_boxed(|| wiring.drives(setup))?;
        let checker = try_boxed(|| Checker::new(&limits(setup, &drives, true), setup.start))?;
        Ok(Self { dialect, checker, drives, wiring, cycles, warnings })
    }

    /// `dialect`, with the settings of `description` laid over its own.
    ///
    /// # Errors
    /// If a key or a value is not usable. The error names it.
    pub fn described(dialect: Dialect, description: &Description) -> Result<Self, MachineError> {
        let axes = description.axes.iter().map(|(&axis, given)| (axis, given.clone())).collect();
        let (mut draft, wiring) = (Draft::new(dialect), Wiring::new(axes, description.motion.timing_error));
        draft.describe(description, &wiring.axes)?;
        Self::wired(draft, wiring, Cycles::ALL)
    }

    /// This machine, with the offsets and the variables that an earlier program has left.
    ///
    /// # Errors
    /// If they belong to another control or a later release, or a value is not usable.
    pub fn restored(self, saved: &Saved) -> Result<Self, MachineError> {
        let mut draft = Draft { dialect: self.dialect, warnings: self.warnings };
        draft.restore(saved)?;
        Self::wired(draft, self.wiring, self.cycles)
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

    /// Where `axis` stands after `steps` pulses forward from the start, in mm of true slide travel. It
    /// counts corrections as travel, which [`Motors::pose_at`](crate::Motors::pose_at) does not.
    pub fn position_after(&self, axis: Axis, steps: i64) -> f64 {
        let setup = &self.dialect.setup;
        setup.start[axis] + steps as f64 / setup.axes[axis.index()].steps_per_mm
    }

    pub(crate) fn checker(&self) -> Checker {
        Checker::clone(&self.checker)
    }

    /// What is left for the planner once the corrections have their share.
    pub(crate) fn limits(&self) -> Limits {
        limits(&self.dialect.setup, &self.drives, true)
    }

    pub(crate) fn limits_without_travel(&self) -> Limits {
        limits(&self.dialect.setup, &self.drives, false)
    }

    /// Its drives, which a backend needs for the times of its edges.
    pub fn drives(&self) -> &Drives {
        &self.drives
    }

    pub(crate) fn homing(&self, axis: Axis) -> Result<Homing, MachineError> {
        self.wiring.homing(axis, &self.dialect.setup)?.ok_or_else(|| MachineError::Key {
            key: format!("axes.{axis}.home"),
            cause: "the axis cannot home without it".into(),
        })
    }

    pub(crate) fn cycles(&self) -> Cycles {
        self.cycles
    }
}

fn limits(setup: &Setup, drives: &Drives, has_travel: bool) -> Limits {
    let axes = setup.fitted.iter().map(|axis| {
        let (full, kept) = (&setup.axes[axis.index()], drives.headroom(axis));
        let (velocity, acceleration) =
            (full.max_velocity - kept.velocity, full.max_acceleration - kept.acceleration);
        let limits = AxisLimits::new(axis, velocity, acceleration, full.jerk() - kept.jerk);
        if has_travel { limits.with_travel(full.travel.clone()) } else { limits }
    });
    Limits::new(axes, setup.tolerance).with_max_feed(setup.max_feed / 60.0)
}
