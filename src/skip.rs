//! Watches the backend's probe during a skip move.

use gcode_ir::{Action, Pose, Real};
use step_gen::{Backend, Probing, ProbingError};

use crate::Motors;

/// How far a skip move has come.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Skip {
    /// There is none, or the backend has no switches.
    #[default]
    Off,
    /// The motion before it has yet to be played.
    Arming,
    Watching,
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
        if *action == Action::ArmProbe {
            *self = Self::Arming;
        }
    }

    pub(crate) fn look<B: Backend, R: Real, const N: usize>(
        &mut self,
        motors: &mut Motors<B, R, N>,
    ) -> Result<Seen, B::Error> {
        match *self {
            Self::Off => Ok(Seen::Nothing),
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
