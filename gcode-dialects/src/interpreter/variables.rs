//! Reads and writes variables, by the dialect's table of what each stands for.

use alloc::vec;
use alloc::vec::Vec;

use gcode_ir::{Action, Axis, AxisSet, Fault, Signal};

use super::control::Control;
use super::frames::System;
use crate::finding::{Checked, refuse};
use crate::length::Length;
use crate::macros::{Memory, whole_part};
use crate::table::Table;
use crate::{Dialect, HoleKind, Parameter, PositionKind, ToolField, Variable, VariableName};

/// The local variables of one macro call, up to the highest that has been written.
#[derive(Default)]
pub(super) struct Locals(Vec<Option<f64>>);

impl Locals {
    fn get(&self, number: u32) -> Option<f64> {
        *self.0.get(number as usize)?
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.0.clone_from(&other.0);
    }

    /// A dialect's table of variables bounds `number`.
    pub(super) fn set(&mut self, number: u32, value: Option<f64>) {
        while self.0.len() <= number as usize {
            self.0.push(None);
        }
        self.0[number as usize] = value;
    }
}

pub(crate) struct Variables {
    /// The main program's, and those of each macro call that is open.
    pub(super) locals: Vec<Locals>,
    /// Those of calls that have returned, so that a call in a loop allocates nothing.
    pub(super) spare: Vec<Locals>,
    common: Table<VariableName, f64>,
    /// The signals that the present line has been given.
    pub(super) answers: Vec<(Signal, f64)>,
    /// Set when the line has stopped for one that it lacks.
    pub(super) asked: Option<Signal>,
}

impl Variables {
    pub(super) fn new() -> Self {
        Self {
            locals: vec![Locals::default()],
            spare: Vec::new(),
            common: Table::default(),
            answers: Vec::new(),
            asked: None,
        }
    }

    pub(super) fn empty_locals(&mut self) -> Locals {
        let mut locals = self.spare.pop().unwrap_or_default();
        locals.0.clear();
        locals
    }

    /// The value of `signal`. Without an answer the line is abandoned, to run again when there is one.
    pub(crate) fn signal(&mut self, signal: Signal) -> Checked<f64> {
        if let Some(&(_, value)) = self.answers.iter().find(|(answered, _)| *answered == signal) {
            return Ok(value);
        }
        self.asked = Some(signal);
        refuse!(Fault::Unreadable, 0, "a signal has not been read")
    }
}

fn store(map: &mut Table<VariableName, f64>, name: VariableName, value: Option<f64>) {
    match value {
        Some(value) => map.insert(name, value),
        None => map.remove(name),
    }
}

impl Memory for Control {
    fn dialect(&self) -> &Dialect {
        &self.dialect
    }

    fn read(&mut self, name: VariableName, at: usize) -> Checked<Option<f64>> {
        let name = self.direct(name, at)?;
        Ok(self.value_of(name, at)?.or(self.dialect.language.empty_is_zero.then_some(0.0)))
    }

    fn tool_offset(&self, part: f64, number: f64, at: usize) -> Checked<f64> {
        let highest = self.dialect.rules.highest_offset;
        if !(1.0..=highest.into()).contains(&number) {
            refuse!(Fault::OffsetNumber, at, "the number of an offset must be from 1 to {highest}");
        }
        let tool = self.tool(whole_part(number) as u32);
        match part {
            1.0 => Ok((tool.length + tool.length_wear) / self.unit(Axis::Z)),
            2.0 => Ok((tool.radius + tool.radius_wear) / self.unit(Axis::Z)),
            _ => {
                refuse!(Fault::OutOfRange, at, "the first value must be 1 for the length or 2 for the radius")
            }
        }
    }
}

impl Control {
    fn value_of(&mut self, name: VariableName, at: usize) -> Checked<Option<f64>> {
        let (meaning, index, _) = self.look_up_variable(name, at)?;
        let (stored, axis) = (&self.dialect.setup.stored, || self.dialect.setup.nth_axis(index as usize));
        if let Some((system, axis)) = self.origin_of(meaning, index) {
            return Ok(Some(self.origin(system)[axis] / self.unit(axis)));
        }
        Ok(Some(match meaning {
            Variable::Local => return Ok(self.variables.locals.last().and_then(|own| own.get(name.number))),
            Variable::Common => return Ok(self.variables.common.get(name).copied()),
            Variable::Retained => return Ok(stored.variables.get(name).copied()),
            Variable::Group => return Ok(self.modes.active_code(index, self.dialect.language)),
            Variable::Number | Variable::Setting => stored.variables.get(name).copied().unwrap_or(0.0),
            Variable::Reading(signal) => self.variables.signal(signal(index))?,
            Variable::Register(first) => self.variables.signal(Signal::Register(first + index))?,
            Variable::Output => self.outputs.bits.checked_shr(index).map_or(0, |bits| bits & 1).into(),
            Variable::OutputWord => (self.outputs.bits & 0xFFFF).into(),
            Variable::Tool(field, first) => self.tool_field(first + index, field) / self.unit_of(field),
            Variable::Last(letters) => {
                let noted = letters
                    .get(index as usize)
                    .and_then(|letter| self.noted.get(usize::from(letter.wrapping_sub(b'A'))));
                return Ok(noted.map(|value| value.to_f64()));
            }
            Variable::InUse => match index {
                0 => self.modes.length_sign.map_or(0, |_| self.modes.length_number),
                1 => self.outputs.tool,
                _ => u32::from(self.is_compensating()) * self.cutter.number,
            }
            .into(),
            Variable::ExtendedSystem => {
                if let System::Extended(number) = self.frames.system {
                    number.into()
                } else {
                    0.0
                }
            }
            Variable::ArcCenter => self.frames.arc_center[index as usize % 3].mm() / self.unit(Axis::X),
            Variable::Position(kind) => self.position_on(axis(), kind).mm() / self.unit(axis()),
            Variable::SkipOn(axis) => self.position_on(axis, PositionKind::Skip).mm() / self.unit(axis),
            Variable::Mirror => self.frames.transform.flipped.contains(axis()).into(),
            Variable::Tapping => {
                self.modes.hole.as_ref().is_some_and(|mode| matches!(mode.kind, HoleKind::Tap(_))).into()
            }
            _ => return Ok(None),
        }))
    }

    pub(crate) fn write(&mut self, name: VariableName, value: Option<f64>, at: usize) -> Checked<()> {
        let name = self.direct(name, at)?;
        let (meaning, index, writable) = self.look_up_variable(name, at)?;
        if !writable {
            refuse!(Fault::ReadOnlyVariable, at, "{name} cannot be written");
        }
        let number = value.unwrap_or(0.0);
        if let Some((system, axis)) = self.origin_of(meaning, index) {
            return self.set_origin(system, axis, number * self.unit(axis), at);
        }
        match meaning {
            Variable::Local => {
                self.variables.locals.last_mut().into_iter().for_each(|own| own.set(name.number, value))
            }
            Variable::Common => store(&mut self.variables.common, name, value),
            Variable::Retained | Variable::Number => {
                store(&mut self.dialect.setup.stored.variables, name, value)
            }
            Variable::Setting => {
                self.write_parameter(Parameter::Data(name.number as u16), number, at)?;
                store(&mut self.dialect.setup.stored.variables, name, Some(number));
                self.dialect.setup.stored.written_settings.insert(name, ());
            }
            Variable::Output => self.set_output(index, number != 0.0),
            Variable::OutputWord => {
                let bits = whole_part(number) as i64 as u16;
                self.outputs.bits = self.outputs.bits & !0xFFFF | u32::from(bits);
                self.emit(Action::Write(Signal::Outputs, bits.into()));
            }
            Variable::Register(first) => self.emit(Action::Write(Signal::Register(first + index), number)),
            Variable::Tool(field, first) => {
                self.set_tool_field(first + index, field, number * self.unit_of(field), at)?
            }
            Variable::Alarm(0) if number == 0.0 => {}
            Variable::Alarm(base) => self.raise(base, value, at)?,
            Variable::Mirror => {
                let (axis, flipped) =
                    (self.dialect.setup.nth_axis(index as usize), &mut self.frames.transform.flipped);
                *flipped = flipped
                    .iter()
                    .filter(|&other| other != axis)
                    .chain((number != 0.0).then_some(axis))
                    .collect::<AxisSet>();
            }
            _ => refuse!(Fault::ReadOnlyVariable, at, "{name} cannot be written"),
        }
        Ok(())
    }

    /// What `name` stands for, its index, and whether it can be written.
    fn look_up_variable(&self, name: VariableName, at: usize) -> Checked<(Variable, u32, bool)> {
        match self.dialect.language.range_of(name) {
            Some((range, index)) => Ok((range.meaning, index, range.writable)),
            None => refuse!(Fault::BadVariable, at, "there is no variable {name}"),
        }
    }

    /// The origin and the axis that a variable stands for, if it is of that kind.
    fn origin_of(&self, meaning: Variable, index: u32) -> Option<(System, Axis)> {
        let from_external =
            |row: u32| row.checked_sub(1).map_or(System::Base, |row| System::Standard(row as u8));
        let (system, axis) = match meaning {
            Variable::Origins(axes, external) => {
                (from_external(index.checked_div(axes)? + u32::from(!external)), index % axes)
            }
            Variable::Origin(system) => (System::Standard(system), index),
            Variable::OriginsOnAxis(axis) => (from_external(index), axis),
            Variable::ExtendedOrigins(axes) => (System::Extended(index.checked_div(axes)? + 1), index % axes),
            _ => return None,
        };
        Some((system, self.dialect.setup.nth_axis(axis as usize)))
    }

    /// The mm or the degrees in one of the program's units on `axis`.
    fn unit(&self, axis: Axis) -> f64 {
        (if self.modes.inches && !axis.is_rotary() { 25.4 } else { 1.0 }) / self.dialect.display_scale(axis)
    }

    fn unit_of(&self, field: ToolField) -> f64 {
        match field {
            ToolField::Tip => 1.0,
            ToolField::Shift(axis) | ToolField::ShiftWear(axis) => self.unit(axis),
            _ => self.unit(Axis::Z),
        }
    }

    /// `name`, or the variable that it points to.
    fn direct(&mut self, name: VariableName, at: usize) -> Checked<VariableName> {
        let (Variable::Indirect, number, _) = self.look_up_variable(name, at)? else { return Ok(name) };
        let pointer = VariableName { number, ..name };
        let direct = self
            .value_of(pointer, at)?
            .filter(|&number| number >= 0.0)
            .map(|number| VariableName { number: whole_part(number) as u32, ..name });
        match direct {
            Some(direct) if !matches!(self.look_up_variable(direct, at)?.0, Variable::Indirect) => Ok(direct),
            _ => refuse!(Fault::BadVariable, at, "{pointer} holds no variable's number"),
        }
    }

    fn position_on(&self, axis: Axis, kind: PositionKind) -> Length {
        let (frames, index) = (&self.frames, axis.index());
        let position = match kind {
            PositionKind::Programmed => frames.programmed()[index],
            PositionKind::Previous => frames.programmed_before()[index],
            PositionKind::Work => frames.in_work(frames.position())[index],
            PositionKind::WorkWithOffset => {
                frames.position()[index] - frames.zero(axis) + frames.length_offset(axis)
            }
            PositionKind::Machine => frames.position()[index],
            PositionKind::MachineSkip => self.skip.positions[0][index],
            PositionKind::Skip => self.skip.positions[1][index],
            PositionKind::LengthOffset => return frames.length_offset(axis),
        };
        if self.dialect.setup.axes[index].rolls_over { position.within_turn() } else { position }
    }
}
