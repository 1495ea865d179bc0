//! One probing move, with the position latched by the backend.

use gcode_ir::{Answer, Real};

use crate::{Backend, Sensed, StepGenerator, Switch};

/// Slices held back while probing. Fewer make the axes stop sooner.
const DEPTH: usize = 4;

/// Why a probing move cannot be made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ProbingError<E> {
    /// The probe is closed before the move.
    #[error("the probe is already touching")]
    Touching,
    /// The backend reports no switches.
    #[error("the backend cannot read a probe")]
    NoProbe,
    /// The backend's own error.
    #[error("{0}")]
    Backend(E),
}

/// A probing move: arm it, plan the move, bring that to rest once it has tripped, and take the answer.
///
/// The probe needs overtravel for the braking distance, and for what the axes cover while the backend's
/// queue plays.
#[derive(Debug)]
#[must_use]
#[non_exhaustive]
pub struct Probing;

impl Probing {
    /// Starts to watch the probe. `None` until the motion before has been played: call it again.
    ///
    /// # Errors
    /// If there is no probe, or it is closed already.
    pub fn arm<R: Real, const N: usize, B: Backend>(
        generator: &mut StepGenerator<R, N>,
        backend: &mut B,
    ) -> Result<Option<Self>, ProbingError<B::Error>> {
        if !generator.finish(backend).map_err(ProbingError::Backend)? {
            return Ok(None);
        }
        if sense(backend)?.closed.contains(Switch::Probe) {
            return Err(ProbingError::Touching);
        }
        backend.watch(Some(Switch::Probe)).map_err(ProbingError::Backend)?;
        generator.set_depth(Some(DEPTH));
        Ok(Some(Self))
    }

    /// Whether the probe has closed. Ask before each poll of the planner.
    ///
    /// # Errors
    /// The backend's.
    pub fn has_tripped<B: Backend>(&self, backend: &mut B) -> Result<bool, ProbingError<B::Error>> {
        Ok(sense(backend)?.latched.is_some())
    }

    /// How the move ended. Call it once the planner is idle, and again until it gives an answer, which it
    /// does once.
    ///
    /// # Errors
    /// The backend's.
    pub fn answer<R: Real, const N: usize, B: Backend>(
        &self,
        generator: &mut StepGenerator<R, N>,
        backend: &mut B,
    ) -> Result<Option<Answer>, ProbingError<B::Error>> {
        if !generator.finish(backend).map_err(ProbingError::Backend)? {
            return Ok(None);
        }
        let latched = sense(backend)?.latched;
        backend.watch(None).map_err(ProbingError::Backend)?;
        generator.set_depth(None);
        let tripped =
            |steps| Answer::Tripped { latched: generator.pose_at(&steps), stopped: generator.pose() };
        Ok(Some(latched.map_or(Answer::Missed, tripped)))
    }
}

fn sense<B: Backend>(backend: &mut B) -> Result<Sensed, ProbingError<B::Error>> {
    backend.sense().map_err(ProbingError::Backend)?.ok_or(ProbingError::NoProbe)
}
