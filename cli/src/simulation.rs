//! The loop that drives a job with no hardware attached.

use std::time::Duration;

use chipload::{Backend, Control, Diagnostic, Job, JobError, Status};

use crate::failure::Failure;
use crate::operator::{Operator, TimedControl};
use crate::session::{Outcome, Session, Text};
use crate::spindle;

pub enum Ending {
    Done,
    /// Aborted, or paused for good.
    Stopped,
    Alarm(Diagnostic),
}

impl Ending {
    pub fn outcome(&self) -> Outcome {
        if matches!(self, Self::Alarm(_)) { Outcome::Alarm } else { Outcome::Finished }
    }
}

/// Runs `job` to its end, and shows the backend and the time to `watch` before each poll. Stops and tool changes
/// go on at once.
pub fn simulate<B: Backend<Error: Into<Failure>>, const N: usize>(
    session: &Session,
    job: &mut Job<Text, B, f64, N>,
    events: &[TimedControl],
    watch: impl Fn(&B, Duration),
) -> Result<Ending, Failure> {
    if let Some(alarm) = &session.overrun {
        session.tell(alarm);
        return Ok(Ending::Alarm(alarm.clone()));
    }
    let (mut operator, mut aborted) = (Operator::new(events), false);
    job.set_following(spindle::following());
    loop {
        let now = job.summary().time;
        watch(job.backend(), now);
        while let Some(control) = operator.due(now) {
            aborted |= control == Control::Abort;
            job.control(control);
        }
        match job.poll() {
            Ok(Status::Warning(warning)) => session.tell(&warning),
            Ok(Status::Request(_)) => job.acknowledge(),
            Ok(Status::Paused) if operator.abandons(job.summary().time) => return Ok(Ending::Stopped),
            Ok(Status::Done) => return Ok(if aborted { Ending::Stopped } else { Ending::Done }),
            Ok(_) => {}
            Err(JobError::Alarm(alarm)) => {
                session.tell(&alarm);
                return Ok(Ending::Alarm(alarm));
            }
            Err(JobError::Backend(error)) => return Err(error.into()),
            Err(JobError::Steps(error)) => return Err(Failure::Simulation(error.to_string())),
            Err(_) => return Err(Failure::Simulation("the job failed".into())),
        }
    }
}
