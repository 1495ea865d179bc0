//! The schedule can be played, and it ends on the step that the tool path ends on.

use chipload::ir::Fault;
use chipload::plan::Heap;
use chipload::steps::SpindleModel;
use chipload::{Control, Job, JobError, Machine, Simulator, Status};

/// A poll is about a millisecond of motion. A program that takes longer is aborted.
const POLLS_BEFORE_ABORT: u32 = 1500;
/// Half a step, and the step generator's hysteresis.
pub(crate) const FARTHEST_STEPS: f64 = 0.5 + 1.0 / 2048.0;

/// Runs `text` on the built-in control that its length picks.
pub fn check(text: &[u8]) {
    let machines = crate::machines();
    run(&machines[text.len() % machines.len()][0], text);
}

pub(crate) fn run(machine: &Machine, text: &[u8]) {
    let mut simulator = Simulator::new();
    if machine.dialect().is_lathe() {
        simulator = simulator.with_spindle(SpindleModel::new(4096));
    }
    // A machine whose pulses are too fast for the clock is refused here.
    let Ok(mut job) = Job::<_, _, f64, 6>::sized(machine, text, simulator, Heap(128)) else { return };
    let has_ended = |job: &mut Job<&[u8], Simulator>| match job.poll() {
        Ok(Status::Done) | Err(JobError::Alarm(_)) => true,
        Ok(_) => {
            job.acknowledge();
            false
        }
        Err(error) => panic!("{error}"),
    };
    if !(0..POLLS_BEFORE_ABORT).any(|_| has_ended(&mut job)) {
        job.control(Control::Abort);
        // A tap finishes its hole first, so only the schedule of the braking is checked, not its end.
        (0..POLLS_BEFORE_ABORT).find(|_| has_ended(&mut job));
    } else if let Some(end) = crate::tool_path::end_of(machine, text)
        && !(machine.dialect().is_lathe() && gave_up_pass(&mut job))
    {
        for axis in machine.axes() {
            let scale = machine.dialect().setup.axes[axis.index()].steps_per_mm;
            let miss = (machine.position_after(axis, job.backend().steps(axis)) - end[axis]) * scale;
            let rounding = 4.0 * f64::EPSILON * end[axis].abs() * scale;
            assert!(miss.abs() <= FARTHEST_STEPS + rounding, "{axis} ends {miss} steps from {}", end[axis]);
        }
    }
}

/// Only the running job can find that a spindle cannot be followed, and it then rests short of the path's end.
fn gave_up_pass(job: &mut Job<&[u8], Simulator>) -> bool {
    let faults = [Fault::SpindleStopped, Fault::ThreadSpeed, Fault::CycleData];
    matches!(job.poll(), Err(JobError::Alarm(alarm)) if faults.contains(&alarm.fault()))
}
