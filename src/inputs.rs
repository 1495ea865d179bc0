//! The requests that a backend's general inputs can answer.

use gcode_ir::{Action, Query, Signal};

/// The state of an input, unless it is beyond those that a backend reports.
pub(crate) fn level(inputs: u32, number: u32) -> Option<bool> {
    inputs.checked_shr(number).map(|shifted| shifted & 1 == 1)
}

/// The answer to `action` if `inputs` settle it. A wait that is over gives zero.
pub(crate) fn answer(action: &Action, inputs: u32) -> Option<f64> {
    match *action {
        Action::Ask(Query::Signal(Signal::Input(number))) => level(inputs, number).map(f64::from),
        Action::Ask(Query::Signal(Signal::Inputs)) => Some((inputs & 0xffff).into()),
        Action::AwaitInput(input, on) | Action::Ask(Query::Signal(Signal::TimedOut { input, on, .. })) => {
            (level(inputs, input)? == on).then_some(0.0)
        }
        _ => None,
    }
}
