//! The codes that read inputs, write outputs, wait and jump. L waits for a low level, at which an input is
//! on, and K for a high one.

use gcode_ir::{Action, Fault, Figure, Op, Signal};

use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::interpreter::Control;
use crate::program::Flow;

const HIGHEST_PORT: u32 = 72;

fn take_input(control: &mut Control, code: Word) -> Checked<(u32, bool)> {
    let mut take = |letter| control.block.take_whole(letter, HIGHEST_PORT, Fault::OutOfRange);
    match (take(b'L')?, take(b'K')?) {
        (Some(input), None) => Ok((input, true)),
        (None, Some(input)) => Ok((input, false)),
        _ => refuse!(
            Fault::MissingWord,
            code.at,
            "{code} needs an input: L for a low level, or K for a high one"
        ),
    }
}

fn take_label(control: &mut Control, code: Word) -> Checked<u32> {
    control.block.require(b'N', code, Fault::MissingWord)?.whole(99_999, Fault::MissingLabel)
}

/// Waits up to `seconds` for an input, and tells whether it has come.
fn arrives(control: &mut Control, (input, on): (u32, bool), seconds: f64) -> Checked<bool> {
    let millis = libm::round(seconds * 1000.0) as u32;
    Ok(control.variables.signal(Signal::TimedOut { input, on, millis })? == 0.0)
}

/// G31.
pub(super) fn skip(control: &mut Control, code: Word) -> Checked<()> {
    let (input, on) = take_input(control, code)?;
    control.emit(Action::SkipOnInput(input, on));
    control.skip_move(code, None)
}

/// M01.
pub(super) fn wait(control: &mut Control, code: Word) -> Checked<()> {
    if control.block.get(b'L').or(control.block.get(b'K')).is_none() {
        let message =
            format_args!("{code} waits for an input on this control: without L or K it is an optional stop");
        control.warnings.depart(Fault::MissingWord, code.at, message)?;
        control.emit(Action::Stop { optional: true });
        return Ok(());
    }
    let input = take_input(control, code)?;
    match control.take_time(b'J', 1.0)?.filter(|&seconds| seconds > 0.0) {
        None => control.emit(Action::AwaitInput(input.0, input.1)),
        Some(seconds) if arrives(control, input, seconds)? => {}
        Some(seconds) => {
            refuse!(Fault::InputTimeout, code.at, "input {} has not come in {} s", input.0, Figure(seconds))
        }
    }
    Ok(())
}

/// M20, M21 and M22.
pub(super) fn output(control: &mut Control, code: Word) -> Checked<()> {
    let output = control.block.require(b'K', code, Fault::MissingWord)?.whole(32, Fault::OutOfRange)?;
    if code.code() != 22 {
        control.set_output(output, code.code() == 20);
    } else if let Some(seconds) = control.take_time(b'J', 1.0)?.filter(|&seconds| seconds > 0.0) {
        pulse(control, output, true, seconds);
    }
    Ok(())
}

fn pulse(control: &mut Control, output: u32, on: bool, seconds: f64) {
    control.set_output(output, on);
    control.emit(Op::Dwell(seconds));
    control.set_output(output, !on);
}

/// M35.
pub(super) fn load_bar(control: &mut Control, code: Word) -> Checked<()> {
    let input = take_input(control, code)?;
    let [limit, pause] =
        [control.take_time(b'J', 1.0)?, control.take_time(b'R', 1.0)?].map(Option::unwrap_or_default);
    let output = control.block.require(b'I', code, Fault::MissingWord)?.whole(32, Fault::OutOfRange)?;
    let retries = control.block.take_whole(b'P', 999, Fault::OutOfRange)?.unwrap_or(0);
    if arrives(control, input, limit)? {
        control.count_turn(0);
        return Ok(());
    }
    if control.count_turn(retries) >= retries {
        refuse!(
            Fault::LoadingFailed,
            code.at,
            "input {} has not come, after {retries} further tries",
            input.0
        );
    }
    pulse(control, output, false, pause);
    control.go(Flow::Again, code.at)
}

/// M91.
pub(super) fn branch(control: &mut Control, code: Word) -> Checked<()> {
    let ((input, on), label) = (take_input(control, code)?, take_label(control, code)?);
    if (control.variables.signal(Signal::Input(input))? != 0.0) == on {
        control.go(Flow::Jump(label), code.at)
    } else {
        Ok(())
    }
}

/// M92.
pub(super) fn repeat(control: &mut Control, code: Word) -> Checked<()> {
    let label = take_label(control, code)?;
    match control.block.take_whole(b'L', 99_999, Fault::OutOfRange)? {
        Some(count) if control.count_turn(count) >= count => Ok(()),
        _ => control.go(Flow::Jump(label), code.at),
    }
}
