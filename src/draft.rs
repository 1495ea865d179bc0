//! Lays a description, or what was saved, over a dialect's settings.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::Display;

use gcode_dialects::{Dialect, Parameter, ParameterError, ToolLife, VariableName};
use gcode_ir::{Axis, Pose, Shape};

use crate::description::{Positions, work_systems};
use crate::{
    AxisDescription, Description, LifeDescription, MachineError, OffsetDescription, RapidShape, Saved,
};

/// The farthest position or largest offset that a description may give, in mm.
const FARTHEST: f64 = 1e6;

type Axes = [(Axis, AxisDescription)];

/// A dialect while a description is being laid over it.
pub(crate) struct Draft {
    pub(crate) dialect: Box<Dialect>,
    pub(crate) warnings: Vec<String>,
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

fn bad_variable(name: impl Display, cause: impl ToString) -> MachineError {
    bad_key(format!("variables.\"{name}\""), cause)
}

fn variables(table: &BTreeMap<String, f64>) -> Result<Vec<(VariableName, f64)>, MachineError> {
    let unnamed = |key| bad_variable(key, "a variable is written as in a program, such as \"#500\"");
    table.iter().map(|(key, &value)| Ok((key.parse().map_err(|_| unnamed(key))?, value))).collect()
}

/// The number in a key, from 1 to `highest`.
fn numbered(table: &str, key: &str, highest: u32) -> Result<u32, MachineError> {
    let number = key.parse().ok().filter(|number| (1..=highest).contains(number));
    number.ok_or_else(|| {
        bad_key(format!("{table}.{key}"), format_args!("must be a number from 1 to {highest}"))
    })
}

impl Draft {
    pub(crate) fn new(dialect: Dialect) -> Self {
        Self { dialect: Box::new(dialect), warnings: Vec::new() }
    }

    pub(crate) fn describe(&mut self, description: &Description, axes: &Axes) -> Result<(), MachineError> {
        self.fit_axes(axes);
        self.apply_parameters(&description.parameters)?;
        for (name, value) in variables(&description.variables)? {
            self.dialect.set_variable(name, value).map_err(|cause| bad_variable(name, cause))?;
        }
        self.apply_axes(axes)?;
        self.apply_positions(description)?;
        self.apply_origins(&description.work_offsets)?;
        self.apply_offsets(&description.offsets)?;
        self.apply_tool_life(&description.tool_life)?;
        self.apply_settings(description)
    }

    pub(crate) fn restore(&mut self, saved: &Saved) -> Result<(), MachineError> {
        if !(1..=Saved::VERSION).contains(&saved.version) {
            return Err(bad_key(
                "version".into(),
                format_args!("this release reads versions up to {}", Saved::VERSION),
            ));
        }
        if saved.dialect != self.dialect.name {
            return Err(bad_key("dialect".into(), format_args!("this was saved by the {}", saved.dialect)));
        }
        self.dialect
            .restore_variables(variables(&saved.variables)?)
            .map_err(|(name, cause)| bad_variable(name, cause))?;
        self.apply_origins(&saved.work_offsets)?;
        self.apply_tool_life(&saved.tool_life)?;
        self.apply_offsets(&saved.offsets)
    }

    fn apply_origins(&mut self, origins: &BTreeMap<String, Positions>) -> Result<(), MachineError> {
        let (systems, highest): (BTreeMap<_, _>, _) =
            (work_systems(&self.dialect).collect(), self.dialect.extended_systems());
        for (name, positions) in origins {
            let table = format!("work_offsets.{name}");
            let given = self.placed(Pose::ZERO, positions, &table)?;
            let extended = name
                .strip_prefix('P')
                .and_then(|number| number.parse().ok())
                .filter(|number| (1..=highest).contains(number));
            let stored = &mut self.dialect.setup.stored;
            let origin = match (systems.get(name), extended) {
                (Some(&index), _) => &mut stored.work_offsets[index],
                (_, Some(number)) => stored.extended_offset_mut(number),
                _ if name == "external" => &mut stored.external_offset,
                _ => {
                    let extended = (highest > 0).then(|| format!("P1 to P{highest}"));
                    let names: Vec<_> =
                        systems.into_keys().chain(extended).chain(["external".into()]).collect();
                    return Err(bad_key(table, format_args!("the work systems are {}", names.join(", "))));
                }
            };
            positions.keys().for_each(|&axis| origin[axis] = given[axis]);
        }
        Ok(())
    }

    /// It comes before the parameters: they number the fourth and fifth axis by what is fitted, and may cap the feed.
    pub(crate) fn fit_axes(&mut self, axes: &Axes) {
        let setup = &mut self.dialect.setup;
        for (axis, drive) in axes {
            setup.fitted = setup.fitted.with(*axis);
            // A faster axis lifts the factory's feed cap.
            if let Some(velocity) = drive.max_velocity.filter(|_| !axis.is_rotary()) {
                setup.max_feed = setup.max_feed.max(velocity * 60.0);
            }
        }
    }

    fn apply_parameters(&mut self, parameters: &BTreeMap<String, f64>) -> Result<(), MachineError> {
        // Bits come first, since one of them can say what unit the others are in.
        let (bits, data): (Vec<_>, Vec<_>) =
            parameters.iter().partition(|(name, _)| matches!(name.parse(), Ok(Parameter::Bit(..))));
        for (name, &value) in bits.into_iter().chain(data) {
            match name.parse().and_then(|parameter| self.dialect.set_parameter(parameter, value)) {
                Ok(()) => {}
                Err(cause @ ParameterError::NoEffect) => {
                    self.warnings.push(format!("`parameters.\"{name}\"`: {cause}"))
                }
                Err(cause) => return Err(bad_key(format!("parameters.\"{name}\""), cause)),
            }
        }
        Ok(())
    }

    pub(crate) fn apply_axes(&mut self, axes: &Axes) -> Result<(), MachineError> {
        let setup = &mut self.dialect.setup;
        for &(axis, ref given) in axes {
            let drive = &mut setup.axes[axis.index()];
            drive.steps_per_mm = crate::wiring::scale(axis, given)?.unwrap_or(drive.steps_per_mm);
            drive.max_velocity = given.max_velocity.unwrap_or(drive.max_velocity);
            drive.max_acceleration = given.max_acceleration.unwrap_or(drive.max_acceleration);
            drive.max_jerk = given.max_jerk.or(drive.max_jerk);
            if let Some([low, high]) = given.travel {
                drive.travel = low..=high;
            }
        }
        Ok(())
    }

    fn apply_positions(&mut self, description: &Description) -> Result<(), MachineError> {
        self.dialect.setup.start = self.placed(self.dialect.setup.start, &description.start, "start")?;
        for (name, point) in &description.reference_points {
            let points = self.dialect.setup.reference_points;
            let index = numbered("reference_points", name, points.len() as u32)? as usize - 1;
            self.dialect.setup.reference_points[index] =
                self.placed(points[index], point, &format!("reference_points.{name}"))?;
        }
        Ok(())
    }

    /// `pose`, with the axes that `positions` names moved there.
    fn placed(&self, mut pose: Pose, positions: &Positions, table: &str) -> Result<Pose, MachineError> {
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

    fn apply_offsets(&mut self, offsets: &BTreeMap<String, OffsetDescription>) -> Result<(), MachineError> {
        for (name, given) in offsets {
            let number = numbered("offsets", name, self.dialect.highest_offset())?;
            let key = |field: &str| format!("offsets.{name}.{field}");
            let (is_lathe, scale) = (self.dialect.is_lathe(), self.dialect.display_scale(Axis::X));
            let tool = self.dialect.setup.stored.tool_mut(number);
            let ([x, y, z], [x_wear, y_wear, z_wear]) = (&mut tool.shift, &mut tool.shift_wear);
            for (field, stored, value, applies) in [
                ("radius", &mut tool.radius, given.radius, true),
                ("radius_wear", &mut tool.radius_wear, given.radius_wear, true),
                ("length", &mut tool.length, given.length, !is_lathe),
                ("length_wear", &mut tool.length_wear, given.length_wear, !is_lathe),
                ("x", x, given.x.map(|x| x / scale), is_lathe),
                ("x_wear", x_wear, given.x_wear.map(|x| x / scale), is_lathe),
                ("y", y, given.y, is_lathe),
                ("y_wear", y_wear, given.y_wear, is_lathe),
                ("z", z, given.z, is_lathe),
                ("z_wear", z_wear, given.z_wear, is_lathe),
                ("tip", &mut 0.0, given.tip.map(f64::from), is_lathe),
            ] {
                *stored = length(value.unwrap_or(*stored), || key(field))?;
                if !applies && value.is_some_and(|value| value != 0.0) {
                    let owner = if is_lathe { "mill" } else { "lathe" };
                    self.warnings.push(format!(
                        "`{}`: this is a {owner}'s offset, and has no effect here",
                        key(field)
                    ));
                }
            }
            tool.tip = given.tip.unwrap_or(tool.tip);
            if tool.tip > 9 {
                return Err(bad_key(key("tip"), "must be from 0 to 9"));
            }
        }
        Ok(())
    }

    fn apply_tool_life(&mut self, tools: &[LifeDescription]) -> Result<(), MachineError> {
        self.dialect.setup.stored.tool_life.clear();
        for given in tools {
            if !(given.life >= 0.0 && given.used >= 0.0 && (given.life + given.used).is_finite()) {
                return Err(bad_key("tool_life".into(), "`life` and `used` must be numbers of zero or more"));
            }
            let mut tool = ToolLife::default();
            (tool.group, tool.code, tool.life, tool.used, tool.counts_uses) =
                (given.group, given.t, given.life, given.used, given.counts_uses);
            self.dialect.setup.stored.tool_life.push(tool);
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
        setup.rapid_pause = description.motion.rapid_pause.unwrap_or(setup.rapid_pause);
        if !(0.0..=60.0).contains(&setup.rapid_pause) {
            return Err(bad_key("motion.rapid_pause".into(), "must be from 0 to 60 seconds"));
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
