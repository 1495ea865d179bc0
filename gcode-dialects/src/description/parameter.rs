//! A control's numbered parameters.

use core::str::FromStr;

/// The name of a parameter: `294` or `P294` for a number, `40#7` for a bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Parameter {
    /// A parameter that holds a number.
    Data(u16),
    /// A parameter's number, and one of its bits.
    Bit(u16, u8),
}

/// Why a parameter was not set.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ParameterError {
    /// The text is not a parameter's name.
    #[error("a parameter is written as a number, such as \"294\", or as a bit, such as \"40#7\"")]
    Name,
    /// The value is outside this range.
    #[error("the value must be from {} to {}", gcode_ir::Figure(*.0), gcode_ir::Figure(*.1))]
    Range(f64, f64),
    /// A bit is neither 0 nor 1.
    #[error("a bit must be 0 or 1")]
    NotABit,
    /// The value has a fraction.
    #[error("the value must be a whole number")]
    NotWhole,
    /// The variable is not one that outlives power-off.
    #[error("the control keeps no such variable")]
    NotRetained,
    /// Nothing in chipload depends on this parameter.
    #[error("this parameter has no effect here")]
    NoEffect,
}

impl FromStr for Parameter {
    type Err = ParameterError;

    fn from_str(name: &str) -> Result<Self, ParameterError> {
        let name = name.strip_prefix(['P', 'p']).unwrap_or(name);
        let parsed = match name.split_once(['#', '.', 'b']) {
            Some((number, bit)) => number
                .trim()
                .parse()
                .ok()
                .zip(bit.parse().ok().filter(|&bit| bit < 8))
                .map(|(number, bit)| Self::Bit(number, bit)),
            None => name.parse().ok().map(Self::Data),
        };
        parsed.ok_or(ParameterError::Name)
    }
}

pub(crate) fn within(value: f64, low: f64, high: f64) -> Result<f64, ParameterError> {
    if (low..=high).contains(&value) { Ok(value) } else { Err(ParameterError::Range(low, high)) }
}

/// A whole number from 0 to `highest`.
pub(crate) fn count(value: f64, highest: u32) -> Result<u32, ParameterError> {
    let whole = within(value, 0.0, highest.into())? as u32;
    if f64::from(whole) == value { Ok(whole) } else { Err(ParameterError::NotWhole) }
}

pub(crate) fn bit(value: f64) -> Result<bool, ParameterError> {
    if value == 0.0 || value == 1.0 { Ok(value == 1.0) } else { Err(ParameterError::NotABit) }
}
