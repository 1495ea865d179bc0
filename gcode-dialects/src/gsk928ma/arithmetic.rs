//! G22 and G23: parameter programming, in whole hundredths as the control computes.

use gcode_ir::Fault;

use crate::VariableName;
use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::interpreter::Control;
use crate::macros::Memory;
use crate::program::Flow;

const LARGEST: i64 = 999_999_999;

/// The parameter that P names, and its value.
fn take_parameter(control: &mut Control, code: Word) -> Checked<(VariableName, i64)> {
    let word = control.block.require(b'P', code, Fault::MissingWord)?;
    let name = VariableName::new(b'#', word.whole(99, Fault::BadVariable)?);
    let value = libm::round(control.read(name, word.at)?.unwrap_or(0.0) * 100.0) as i64;
    Ok((name, value.clamp(-LARGEST, LARGEST)))
}

fn take_operand(control: &mut Control, letter: u8) -> Checked<Option<i64>> {
    let Some(word) = control.block.take(letter) else { return Ok(None) };
    if word.value.scaled_exactly(2).is_none() {
        control.warnings.warn(Fault::Decimals, word.at, format_args!("{word} is cut to 2 decimals"));
    }
    match word.value.truncated(2).filter(|value| value.abs() <= LARGEST) {
        Some(value) => Ok(Some(value)),
        None => refuse!(Fault::OutOfRange, word.at, "{word} is out of range"),
    }
}

pub(super) fn assign(control: &mut Control, code: Word) -> Checked<()> {
    let has_words = b"PLXYZ".iter().any(|&letter| control.block.get(letter).is_some());
    let has_code = control.block.g_codes.iter().any(|word| word.code() == 22);
    if !has_code && (!has_words || control.m_code_takes_p()) {
        return Ok(());
    }
    let code = Word { at: if has_code { code.at } else { 0 }, ..code };
    let (name, old) = take_parameter(control, code)?;
    let kind = control.block.require(b'L', code, Fault::MissingWord)?;
    let mut operand = |letter: u8| match take_operand(control, letter)? {
        Some(value) => Ok(value),
        None => refuse!(Fault::MissingWord, kind.at, "{kind} needs {}", char::from(letter)),
    };
    let result = match kind.whole(20, Fault::OutOfRange)? {
        0 => Some(0),
        1 => Some(operand(b'X')?),
        2 => Some(-operand(b'X')?),
        3 => Some(operand(b'X')?.abs()),
        4 => Some(old + operand(b'X')?),
        5 => Some(old - operand(b'X')?),
        10 => Some(2 * operand(b'X')?),
        11 => Some(operand(b'X')? / 2),
        number => {
            let (x, y) = (operand(b'X')?, operand(b'Y')?);
            match number {
                6 => Some(x + y),
                7 => Some(x - y),
                8 => Some(y - x),
                9 => Some(-x - y),
                12 => Some(x * (y & 0xFF)),
                13 => x.checked_div(y & 0xFF),
                14 => (x * y).checked_div(operand(b'Z')?),
                15 => (x * y).checked_isqrt(),
                16 => (x * x + y * y).checked_isqrt(),
                17 => (x * x - y * y).checked_isqrt(),
                18 => Some(x.max(y)),
                19 => Some(x.min(y)),
                _ => x.checked_rem(y),
            }
        }
    };
    // The format has room for all three, whatever the operation uses.
    for letter in *b"XYZ" {
        take_operand(control, letter)?;
    }
    match result {
        Some(value) if value.abs() <= LARGEST => control.write(name, Some(value as f64 / 100.0), code.at),
        Some(_) => refuse!(Fault::Arithmetic, kind.at, "the result is too large"),
        None => refuse!(
            Fault::Arithmetic,
            kind.at,
            "{kind} divides by zero, or takes the root of a negative number"
        ),
    }
}

pub(super) fn branch(control: &mut Control, code: Word) -> Checked<()> {
    let (_, value) = take_parameter(control, code)?;
    let label = control.block.require(b'L', code, Fault::MissingWord)?;
    let target = label.whole(control.dialect.rules.highest_number, Fault::OutOfRange)?;
    let (equal, below, above) =
        (take_operand(control, b'X')?, take_operand(control, b'Y')?, take_operand(control, b'Z')?);
    if equal.or(below).or(above).is_none() {
        refuse!(Fault::MissingWord, code.at, "{code} needs X, Y or Z to compare with");
    }
    let jumps = equal == Some(value)
        || below.is_some_and(|below| value > below)
        || above.is_some_and(|above| value < above);
    if jumps { control.go(Flow::Jump(target), label.at) } else { Ok(()) }
}
