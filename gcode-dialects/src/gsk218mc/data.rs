//! G10: offsets and parameters from the program.

use gcode_ir::Fault;

use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::interpreter::{Control, System};
use crate::{Parameter, ToolField};

pub(super) fn write(control: &mut Control, code: Word) -> Checked<()> {
    if control.is_in_cycle() {
        refuse!(Fault::DataInCycle, code.at, "{code} cannot run inside a cycle: cancel it first");
    }
    if control.block.g_codes.len() > 1 {
        let message = format_args!("{code} should have a block to itself");
        control.warnings.depart(Fault::SharedCommand, code.at, message)?;
    }
    let kind = control.block.require(b'L', code, Fault::DataFormat)?;
    let rules = &control.dialect.rules;
    let (highest_offset, highest_system) = (rules.highest_offset, rules.highest_work_system);
    let mut number =
        |highest| control.block.require(b'P', code, Fault::DataNumber)?.whole(highest, Fault::DataNumber);
    match kind.whole(u32::MAX, Fault::DataFormat)? {
        2 => {
            let system =
                number(6)?.checked_sub(1).map_or(System::Base, |index| System::Standard(index as u8));
            control.write_origin(system, code)
        }
        20 => match number(highest_system)? {
            0 => refuse!(Fault::DataNumber, code.at, "the extended work systems count from P1"),
            number => control.write_origin(System::Extended(number), code),
        },
        kind @ 10..=13 => {
            let (number, word) =
                (number(highest_offset)?, control.block.require(b'R', code, Fault::DataValue)?);
            control.write_tool_field(number, ToolField::BY_L[kind as usize - 10], word)
        }
        kind @ (50 | 51) => {
            let mut take = |letter| control.block.require(letter, code, Fault::ParameterFormat);
            let number = take(b'N')?.whole(999, Fault::ParameterFormat)? as u16;
            let parameter = match kind {
                50 => Parameter::Bit(number, take(b'P')?.whole(7, Fault::ParameterFormat)? as u8),
                _ => Parameter::Data(number),
            };
            let value = take(b'R')?;
            if matches!(parameter, Parameter::Bit(0, _) | Parameter::Bit(5, 1)) {
                refuse!(Fault::ParameterLocked, code.at, "the control reads this parameter only at power-on");
            }
            control.modes.data_input = true;
            control.write_parameter(parameter, control.block.exact(&value), value.at)
        }
        _ => refuse!(Fault::DataFormat, kind.at, "{code} has no {kind}"),
    }
}
