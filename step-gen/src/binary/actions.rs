//! An action as a code and its values.

use gcode_ir::{Action, Axis, Coolant, Fence, Pose, Query, Signal, SurfaceSpeed, Turn};

use super::bytes::{Input, Output};

/// The actions that have no value. Their codes are their places.
const PLAIN: [Action; 13] = [
    Action::End,
    Action::Spindle(None),
    Action::Spindle(Some(Turn::Cw)),
    Action::Spindle(Some(Turn::Ccw)),
    Action::OrientSpindle,
    Action::Coolant(Coolant::Off),
    Action::Coolant(Coolant::Flood),
    Action::Coolant(Coolant::Air),
    Action::Stop { optional: false },
    Action::Stop { optional: true },
    Action::ArmProbe,
    Action::Ask(Query::Probe),
    Action::Fence(None),
];

/// `None` if the format has no code for it.
pub(super) fn write(action: &Action, out: &mut Output) -> Option<()> {
    match *action {
        Action::SpindleSpeed(speed) => out.byte(32).float(speed),
        Action::SurfaceSpeed(SurfaceSpeed { speed, axis, center, slowest, fastest, .. }) => {
            out.byte(33).float(speed).float(fastest).float(slowest).float(center).byte(axis.index() as u8)
        }
        Action::SelectTool(tool) => out.byte(34).unsigned(tool),
        Action::ChangeTool(tool) => out.byte(35).unsigned(tool),
        Action::Auxiliary(code) => out.byte(36).unsigned(code),
        Action::AwaitInput(input, level) => out.byte(37).unsigned(input).byte(level.into()),
        Action::SkipOnInput(input, level) => out.byte(41).unsigned(input).byte(level.into()),
        Action::Write(signal, value) => write_signal(signal, out.byte(38))?.float(value),
        Action::Ask(Query::Signal(signal)) => write_signal(signal, out.byte(39))?,
        Action::Fence(Some(fence)) => {
            let ends = fence.ends().into_iter().flatten();
            ends.fold(out.byte(40), Output::float).byte(fence.keeps_out().into())
        }
        _ => out.byte(PLAIN.iter().position(|plain| plain == action)? as u8),
    };
    Some(())
}

pub(super) fn read(input: &mut Input) -> Option<Action> {
    Some(match input.byte()? {
        32 => Action::SpindleSpeed(input.float()?),
        33 => {
            let mut surface = SurfaceSpeed::new(input.float()?, input.float()?);
            (surface.slowest, surface.center) = (input.float()?, input.float()?);
            surface.axis = *Axis::ALL.get(usize::from(input.byte()?))?;
            Action::SurfaceSpeed(surface)
        }
        34 => Action::SelectTool(input.unsigned()?),
        35 => Action::ChangeTool(input.unsigned()?),
        36 => Action::Auxiliary(input.unsigned()?),
        37 => Action::AwaitInput(input.unsigned()?, input.flag()?),
        38 => Action::Write(read_signal(input)?, input.float()?),
        39 => Action::Ask(Query::Signal(read_signal(input)?)),
        40 => {
            let mut corners = [Pose::ZERO; 2];
            for axis in [Axis::X, Axis::Y, Axis::Z] {
                (corners[0][axis], corners[1][axis]) = (input.float()?, input.float()?);
            }
            Action::Fence(Some(Fence::new(corners, input.flag()?)))
        }
        41 => Action::SkipOnInput(input.unsigned()?, input.flag()?),
        code => *PLAIN.get(usize::from(code))?,
    })
}

fn write_signal(signal: Signal, out: &mut Output) -> Option<&mut Output> {
    let (code, number) = match signal {
        Signal::Input(number) => (0, number),
        Signal::Inputs => (1, 0),
        Signal::Output(number) => (2, number),
        Signal::Outputs => (3, 0),
        Signal::Register(number) => (4, number),
        Signal::UserData(number) => (5, number),
        Signal::Clock(number) => (6, number),
        Signal::PartCount => (7, 0),
        Signal::FollowingError(number) => (8, number),
        Signal::TimedOut { input, on, millis } => {
            return Some(out.byte(9).unsigned(input).byte(on.into()).unsigned(millis));
        }
        _ => return None,
    };
    Some(out.byte(code).unsigned(number))
}

fn read_signal(input: &mut Input) -> Option<Signal> {
    Some(match (input.byte()?, input.unsigned()?) {
        (0, number) => Signal::Input(number),
        (1, 0) => Signal::Inputs,
        (2, number) => Signal::Output(number),
        (3, 0) => Signal::Outputs,
        (4, number) => Signal::Register(number),
        (5, number) => Signal::UserData(number),
        (6, number) => Signal::Clock(number),
        (7, 0) => Signal::PartCount,
        (8, number) => Signal::FollowingError(number),
        (9, number) => Signal::TimedOut { input: number, on: input.flag()?, millis: input.unsigned()? },
        _ => return None,
    })
}
