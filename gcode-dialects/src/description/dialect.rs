//! The description of a control.

use alloc::borrow::Cow;
use alloc::boxed::Box;

use gcode_ir::{Axis, Diagnostic, Fault};
use gcode_lex::Syntax;

use crate::{
    CompensationRules, GCode, Language, MCode, Parameter, ParameterError, Rules, Setup, Variable,
    VariableName,
};
use crate::{gsk218mc, gsk928ma, gsk980tdc, lnc_mill, yh990};

/// Everything that makes one control differ from another.
///
/// To describe a new control, take the nearest dialect and change its fields. It keeps that one's macro
/// language and fixed rules.
#[derive(Clone, Debug)]
pub struct Dialect {
    /// The name by which a machine file asks for it.
    pub name: &'static str,
    /// How its comments are written.
    pub syntax: Syntax,
    /// The letters that move axes.
    pub axis_words: Cow<'static, [AxisWord]>,
    /// Its G codes. They are searched in order, so the common ones go first.
    pub g_codes: Cow<'static, [GCode]>,
    /// Its M codes. Any other is taken for the machine builder's, and passed on with a warning.
    pub m_codes: Cow<'static, [MCode]>,
    /// Its settings. A built-in dialect starts with the factory's.
    pub setup: Setup,
    /// The control's own number for a fault.
    pub alarm_number: fn(Fault) -> Option<&'static str>,
    pub(crate) language: &'static Language,
    pub(crate) rules: &'static Rules,
    /// Writes one of the control's numbered parameters into the settings.
    pub(crate) write_parameter: fn(&mut Setup, Parameter, f64) -> Result<(), ParameterError>,
}

impl Dialect {
    /// The names of the built-in dialects.
    pub const NAMES: &[&str] =
        &[gsk218mc::NAME, gsk928ma::NAME, gsk980tdc::NAME, lnc_mill::NAME, yh990::NAME];

    /// The built-in dialect called `name`. This links them all; firmware that needs one should call that
    /// one's own function, such as [`gsk218mc::dialect`].
    pub fn named(name: &str) -> Option<Self> {
        match name {
            gsk218mc::NAME => Some(gsk218mc::dialect()),
            gsk928ma::NAME => Some(gsk928ma::dialect()),
            lnc_mill::NAME => Some(lnc_mill::dialect()),
            gsk980tdc::NAME => Some(gsk980tdc::dialect()),
            yh990::NAME => Some(yh990::dialect()),
            _ => None,
        }
    }

    /// A copy on the heap. Not inlined, so that it is on the stack only during this call.
    #[inline(never)]
    pub(crate) fn boxed(&self) -> Box<Self> {
        Box::write(Box::new_uninit(), self.clone())
    }

    /// Writes one of the control's numbered parameters, in the units of its manual.
    ///
    /// # Errors
    /// If the value does not suit it, or nothing here depends on it.
    pub fn set_parameter(&mut self, parameter: Parameter, value: f64) -> Result<(), ParameterError> {
        (self.write_parameter)(&mut self.setup, parameter, value)
    }

    /// Gives a variable that outlives power-off the value that it has when a program starts.
    ///
    /// # Errors
    /// If the control has no such variable, or the value does not suit it.
    pub fn set_variable(&mut self, name: VariableName, value: f64) -> Result<(), ParameterError> {
        // A variable may also be a parameter, which must not undo a later setting when it has not changed.
        if self.setup.stored.variables.get(name) == Some(&value) {
            return Ok(());
        }
        let value = super::parameter::within(value, -1e15, 1e15)?;
        match self.language.meaning_of(name) {
            Some(Variable::Retained | Variable::Number) => {}
            Some(Variable::Setting) => match self.set_parameter(Parameter::Data(name.number as u16), value) {
                Ok(()) | Err(ParameterError::NoEffect) => {}
                Err(error) => return Err(error),
            },
            _ => return Err(ParameterError::NotRetained),
        }
        self.setup.stored.variables.insert(name, value);
        Ok(())
    }

    /// The variables that outlive power-off and are not empty. One that is also a parameter is among them
    /// only if a program has written it, so that the machine's builder stays free to change the others.
    pub fn retained_variables(&self) -> impl Iterator<Item = (VariableName, f64)> {
        let stored = &self.setup.stored;
        let is_kept = |name| !self.language.is_setting(name) || stored.written_settings.get(name).is_some();
        stored.variables.iter().filter(move |&(name, _)| is_kept(name)).map(|(name, &value)| (name, value))
    }

    /// Puts back what [`Dialect::retained_variables`] gave, and empties the other such variables.
    ///
    /// # Errors
    /// The first variable that [`Dialect::set_variable`] refuses, and why.
    pub fn restore_variables(
        &mut self,
        variables: impl IntoIterator<Item = (VariableName, f64)>,
    ) -> Result<(), (VariableName, ParameterError)> {
        self.setup.stored.variables.retain(|name| self.language.is_setting(name));
        self.setup.stored.written_settings.clear();
        for (name, value) in variables {
            self.set_variable(name, value).map_err(|error| (name, error))?;
            if self.language.is_setting(name) {
                self.setup.stored.written_settings.insert(name, ());
            }
        }
        Ok(())
    }

    pub(crate) fn largest_value(&self) -> f64 {
        self.setup.limits.largest_length.unwrap_or(self.rules.largest_value)
    }

    /// The highest number of a tool offset.
    pub fn highest_offset(&self) -> u32 {
        self.rules.highest_offset
    }

    /// How many extended work systems it has.
    pub fn extended_systems(&self) -> u32 {
        self.rules.highest_work_system
    }

    /// Its rules of cutter compensation.
    pub fn compensation(&self) -> &CompensationRules {
        &self.rules.compensation
    }

    /// What the control's display multiplies an axis's true position by: 2 for a diameter, or else 1.
    pub fn display_scale(&self, axis: Axis) -> f64 {
        let is_diameter = self.axis_words.iter().any(|word| word.axis == axis && word.diameter);
        if is_diameter && !self.setup.turning.radius_input { 2.0 } else { 1.0 }
    }

    /// Whether it is a lathe's control.
    pub fn is_lathe(&self) -> bool {
        self.rules.lathe.is_some()
    }

    /// `diagnostic`, with the control's own number if it has one.
    pub fn numbered(&self, diagnostic: Diagnostic) -> Diagnostic {
        let (fault, number) = (diagnostic.fault(), self.alarm_number);
        match number(fault).or_else(|| number(fault.broader()?)) {
            Some(number) => diagnostic.with_code(number),
            None => diagnostic,
        }
    }
}

/// A letter that moves an axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AxisWord {
    /// The upper-case ASCII letter.
    pub letter: u8,
    /// The axis that it moves.
    pub axis: Axis,
    /// Whether it is an increment in every mode, as a lathe's U and W are.
    pub incremental: bool,
    /// Whether it is twice the slide's travel, as a lathe's X is.
    pub diameter: bool,
}

impl AxisWord {
    pub(crate) const MILL: &[Self] = &[
        Self::new(Axis::X),
        Self::new(Axis::Y),
        Self::new(Axis::Z),
        Self::new(Axis::A),
        Self::new(Axis::B),
        Self::new(Axis::C),
    ];

    /// X, Z and the extra axes of a lathe, each with its increment if it has one.
    pub(crate) const LATHE: &[Self] = &[
        Self { diameter: true, ..Self::new(Axis::X) },
        Self::new(Axis::Z),
        Self { letter: b'U', axis: Axis::X, incremental: true, diameter: true },
        Self { letter: b'W', incremental: true, ..Self::new(Axis::Z) },
        Self::new(Axis::Y),
        Self::new(Axis::A),
        Self::new(Axis::C),
        Self { letter: b'V', incremental: true, ..Self::new(Axis::Y) },
        Self { letter: b'H', incremental: true, ..Self::new(Axis::C) },
        Self::new(Axis::B),
    ];

    /// The axis's own letter, as a mill reads it.
    pub const fn new(axis: Axis) -> Self {
        Self { letter: axis.letter() as u8, axis, incremental: false, diameter: false }
    }
}
