//! Watches the backend's probe, or one of its inputs, during a skip move.

use gcode_ir::{Action, Pose, Real};
use step_gen::{Backend, Probing, ProbingError};

use crate::{Motors, inputs};

/// Slices held back while an input is watched. Fewer make the axes stop sooner.
const DEPTH: usize = 4;

/// How far a skip move has come.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Skip {
    /// There is none, or the backend has no switches.
    #[default]
    Off,
    /// The motion before it has yet to be played.
    Arming,
    Watching,
    /// The next one ends when the input with this number is so, and not on the probe.
    ChosenInput(u32, bool),
    ArmingInput(u32, bool),
    WatchingInput(u32, bool),
}

/// What a look at the probe has shown.
pub(crate) enum Seen {
    Nothing,
    /// The move must not start yet.
    Unready,
    /// The probe was closed before the move.
    Touching,
    /// The signal came at this machine position.
    Tripped(Pose),
}

impl Skip {
    pub(crate) fn follow(&mut self, action: &Action) {
        *self = match (*action, *self) {
            (Action::SkipOnInput(input, on), _) => Self::ChosenInput(input, on),
            (Action::ArmProbe, Self::ChosenInput(input, on)) => Self::ArmingInput(input, on),
            (Action::ArmProbe, _) => Self::Arming,
            _ => return,
        };
    }

    pub(crate) fn look<B: Backend, R: Real, const N: usize>(
        &mut self,
        motors: &mut Motors<B, R, N>,
    ) -> Result<Seen, B::Error> {
        match *self {
            Self::Off | Self::ChosenInput(..) => Ok(Seen::Nothing),
            Self::Arming => {
                let (next, seen) = match Probing::arm(&mut motors.generator, &mut motors.backend) {
                    Ok(None) => (Self::Arming, Seen::Unready),
                    Ok(Some(_)) => (Self::Watching, Seen::Nothing),
                    Err(ProbingError::Backend(error)) => return Err(error),
                    Err(ProbingError::NoProbe) => (Self::Off, Seen::Nothing),
                    Err(_) => (Self::Off, Seen::Touching),
                };
                *self = next;
                Ok(seen)
            }
            Self::ArmingInput(input, on) => {
                if !motors.finish()? {
                    return Ok(Seen::Unready);
                }
                motors.generator.set_depth(Some(DEPTH));
                *self = Self::WatchingInput(input, on);
                self.look(motors)
            }
            Self::WatchingInput(input, on) => {
                let sensed =
                    motors.backend.sense()?.filter(|sensed| inputs::level(sensed.inputs, input) == Some(on));
                let Some(sensed) = sensed else { return Ok(Seen::Nothing) };
                self.end(motors)?;
                Ok(Seen::Tripped(motors.pose_at(&sensed.steps)))
            }
            Self::Watching => {
                let latched = motors.backend.sense()?.and_then(|sensed| sensed.latched);
                let Some(steps) = latched else { return Ok(Seen::Nothing) };
                self.end(motors)?;
                Ok(Seen::Tripped(motors.pose_at(&steps)))
            }
        }
    }

    pub(crate) fn end<B: Backend, R: Real, const N: usize>(
        &mut self,
        motors: &mut Motors<B, R, N>,
    ) -> Result<(), B::Error> {
        if core::mem::take(self) == Self::Off { Ok(()) } else { motors.stop_watching() }
    }
}
