//! G10: offsets from the program, with the L forms of the manual's 2016 edition.

use gcode_ir::Fault;

use crate::ToolField;
use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::interpreter::{Control, System};

pub(super) fn write(control: &mut Control, code: Word) -> Checked<()> {
    let kind = control.block.take_whole(b'L', u32::MAX, Fault::DataFormat)?;
    let word = control.block.require(b'P', code, Fault::DataNumber)?;
    let rules = &control.dialect.rules;
    match (kind, word.whole(u32::MAX, Fault::DataNumber)?) {
        (None, 153) | (Some(2), 0) => control.write_origin(System::Base, code),
        (None, number @ 154..=159) => control.write_origin(System::Standard((number - 154) as u8), code),
        (Some(2), number @ 1..=6) => control.write_origin(System::Standard(number as u8 - 1), code),
        (Some(20), number @ 1..) if number <= rules.highest_work_system => {
            control.write_origin(System::Extended(number), code)
        }
        (None, number @ 1..) if number <= rules.compensation.highest_offset => {
            let words = [(b'R', ToolField::Size), (b'Z', ToolField::Length)]
                .map(|(letter, field)| Some((control.block.take(letter)?, field)));
            if words.iter().all(Option::is_none) {
                refuse!(Fault::DataValue, code.at, "{code} needs R for the radius or Z for the length");
            }
            words
                .into_iter()
                .flatten()
                .try_for_each(|(word, field)| control.write_tool_field(number, field, word))
        }
        (Some(kind @ 10..=13), number @ 1..) if number <= rules.highest_offset => {
            let word = control.block.require(b'R', code, Fault::DataValue)?;
            control.write_tool_field(number, ToolField::BY_L[kind as usize - 10], word)
        }
        (None | Some(2 | 10..=13 | 20), _) => {
            refuse!(Fault::DataNumber, word.at, "{word} is out of range here")
        }
        (Some(kind), _) => refuse!(Fault::DataFormat, code.at, "{code} has no L{kind}"),
    }
}
