//! The spindle of a simulated lathe, which is the same for every command.

use std::time::Duration;

use chipload::plan::{Feedback, Following, SpindleAngle};
use chipload::steps::{Command, SpindleModel, Tick};
use chipload::{Backend, Diagnostic, Event, Machine, Simulator, Tape, Trajectory};

/// What it gains or loses in a second, in r/min.
const RAMP: f64 = 3000.0;
const COUNTS_PER_TURN: u32 = 4096;

/// A simulator of `machine`. Only a lathe has an encoder.
pub fn simulator(machine: &Machine) -> Simulator {
    if machine.dialect().is_lathe() {
        Simulator::new().with_spindle(SpindleModel::new(COUNTS_PER_TURN).with_ramp(RAMP))
    } else {
        Simulator::new()
    }
}

pub fn following() -> Following {
    Following::new().with_braking(RAMP)
}

/// Turns that spindle for a trajectory that makes no pulses, so that its times are a job's.
pub struct Spindle(Option<Simulator>);

impl Spindle {
    pub fn fit<T: Tape, const N: usize>(machine: &Machine, trajectory: &mut Trajectory<T, f64, N>) -> Self {
        if !machine.dialect().is_lathe() {
            return Self(None);
        }
        trajectory.set_feedback(Feedback::Encoder(following()));
        Self(Some(simulator(machine)))
    }

    /// As [`Trajectory::poll`].
    #[inline]
    pub fn poll<T: Tape, const N: usize>(
        &mut self,
        trajectory: &mut Trajectory<T, f64, N>,
    ) -> Result<Event<f64, N>, Diagnostic> {
        let Some(simulator) = &mut self.0 else { return trajectory.poll() };
        let time = trajectory.summary().time;
        let until = Tick((time * simulator.clock_rate()).as_secs());
        // A simulator that refused a command gives no fresh reading, which is the trajectory's alarm.
        if trajectory.follows_spindle()
            && simulator.offer(&Command::Horizon { until, at_rest: true }).is_ok()
            && let Ok(Some(reading)) = simulator.spindle()
        {
            let at = Duration::from_secs(reading.at.0) / simulator.clock_rate();
            trajectory.sense_spindle(
                SpindleAngle::new(at, reading.count, reading.counts_per_turn, reading.indexed),
                time,
            );
        }
        let event = trajectory.poll();
        if let Ok(Event::Action(action)) = event {
            let _ = simulator.offer(&Command::Action(until, action));
        }
        event
    }
}
