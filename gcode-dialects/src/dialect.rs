//! The description of a control.

use alloc::borrow::Cow;
use core::ops::RangeInclusive;

use gcode_ir::{Axis, Diagnostic, Fault};
use gcode_lex::Syntax;

use crate::{GCode, MCode, Parameter, ParameterError, Setup};

/// Everything that makes one control differ from another.
///
/// To describe a new control, take the nearest dialect and change its fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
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
    /// The G codes in force at power-on, in tenths.
    pub power_on: Cow<'static, [u16]>,
    /// Its ranges and fixed rules.
    pub rules: Rules,
    /// Its settings. A built-in dialect starts with the factory's.
    pub setup: Setup,
    /// The control's own number for a fault.
    pub alarm_number: fn(Fault) -> Option<&'static str>,
    /// Writes one of the control's numbered parameters into the settings.
    pub set_parameter: fn(&mut Setup, Parameter, f64) -> Result<(), ParameterError>,
}

impl Dialect {
    /// The names of the built-in dialects.
    pub const NAMES: &[&str] = &[crate::gsk218mc::NAME];

    /// The built-in dialect called `name`. This links them all; firmware that needs one should call that
    /// one's own function, such as [`gsk218mc::dialect`](crate::gsk218mc::dialect).
    pub fn named(name: &str) -> Option<Self> {
        (name == crate::gsk218mc::NAME).then(crate::gsk218mc::dialect)
    }

    /// What the control's display multiplies an axis's true position by: 2 for a diameter, or else 1.
    pub fn display_scale(&self, axis: Axis) -> f64 {
        if self.axis_words.iter().any(|word| word.axis == axis && word.diameter) { 2.0 } else { 1.0 }
    }

    /// `diagnostic`, with the control's own number if it has one.
    pub fn numbered(&self, diagnostic: Diagnostic) -> Diagnostic {
        match (self.alarm_number)(diagnostic.fault()) {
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
    /// The axis's own letter, as a mill reads it.
    pub const fn new(axis: Axis) -> Self {
        Self { letter: axis.letter() as u8, axis, incremental: false, diameter: false }
    }
}

/// A control's ranges and rules that no parameter changes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rules {
    /// The longest line, in bytes.
    pub line_bytes: usize,
    /// The largest magnitude of a length, an angle or a feed, in the program's own units.
    pub largest_value: f64,
    /// The largest feed for each turn of the spindle, in mm.
    pub largest_feed_per_revolution: f64,
    /// The longest dwell, in seconds.
    pub longest_dwell: f64,
    /// The highest program or sequence number, spindle speed and repeat count.
    pub highest_number: u32,
    /// The highest tool number.
    pub highest_tool: u32,
    /// The highest number of a tool offset.
    pub highest_offset: u32,
    /// The highest M code.
    pub highest_m_code: u32,
    /// The most M codes in a block.
    pub m_codes_in_block: usize,
    /// The most axes that may move along with an arc.
    pub helix_axes: usize,
    /// The most blocks in a row without motion in the plane of compensation, if there is a limit.
    pub idle_blocks: Option<u32>,
    /// The angle, in degrees, under which a type B start-up or cancel goes directly.
    pub hairpin: f64,
    /// Whether repeating the code for the side in force ends the move before it square to itself. That
    /// cuts into the corner, so it also makes such an overcut a warning and not an alarm.
    pub repeated_side_squares_corner: bool,
    /// How many decimals of a millimetre a computed word keeps. It keeps one more of an inch.
    pub decimals: u8,
    /// How deep the brackets of an expression may nest. Above 32 it counts as 32.
    pub bracket_depth: usize,
    /// The variables that a program may use freely.
    pub variables: Cow<'static, [RangeInclusive<u32>]>,
    /// The first of the system variables.
    pub first_system_variable: u32,
}
