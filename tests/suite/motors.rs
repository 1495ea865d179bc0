//! Stops, recovery, homing, probing and inputs, on motors that outlive a job.

use chipload::ir::{Action, Coolant, Fault};
use chipload::plan::Heap;
use chipload::steps::{Cause, Command, Direction, HomingError, Recorder, Recovery, StepError, Switch};
use chipload::{Axis, Backend, HomingJob, Job, JobError, Machine, MachineError, Motors, Simulator, Status};

use crate::rig::{Failure, MILLISECOND, mill};

const HOME: &str = "axes.X.home = { toward = -1, position = -5, seek = 50 }\naxes.X.travel = [-4.5, 300]";

type Lent<'a> = Job<&'a [u8], Simulator, f64, 6, Heap, &'a mut Motors<Simulator>>;

fn paced() -> Simulator {
    Simulator::new().with_queue(10 * MILLISECOND)
}

fn start<'a>(machine: &Machine, motors: &'a mut Motors<Simulator>, program: &'a str) -> Lent<'a> {
    Job::on(machine, program.as_bytes(), motors, Heap(64)).unwrap()
}

/// Polls at most `polls` times, up to the end or a request. A halt is left for the job to find.
fn play(job: &mut Lent<'_>, polls: u32) -> Result<Status, Failure> {
    for _ in 0..polls {
        match job.poll()? {
            Status::Busy => _ = job.backend_mut().advance(MILLISECOND),
            status @ (Status::Done | Status::Request(_)) => return Ok(status),
            _ => {}
        }
    }
    Ok(Status::Working)
}

fn run(machine: &Machine, motors: &mut Motors<Simulator>, program: &str) -> Result<(), Failure> {
    let mut job = start(machine, motors, program);
    while play(&mut job, 1_000_000)? != Status::Done {
        assert!(job.summary().time.as_secs() < 100);
        job.acknowledge();
    }
    Ok(())
}

fn home(machine: &Machine, motors: &mut Motors<Simulator>, abort_at: u32) -> Result<(), Failure> {
    let mut homing = HomingJob::new(machine, motors, Axis::X).unwrap();
    for poll in 0..1_000_000 {
        if poll == abort_at {
            homing.abort();
        }
        match homing.poll()? {
            Status::Done => return Ok(()),
            Status::Busy => _ = homing.backend_mut().advance(MILLISECOND),
            _ => {}
        }
    }
    panic!("homing is stuck");
}

fn refusal(machine: &Machine, motors: &mut Motors<Simulator>) -> Option<MachineError> {
    Job::on(machine, "M30".as_bytes(), motors, Heap(64)).err()
}

#[test]
fn the_next_job_starts_where_the_last_ended_and_on_its_side_of_the_backlash() {
    let machine = mill("axes.X.backlash = 0.05");
    let mut motors = Motors::new(&machine, paced()).unwrap();
    for expected in [-410, -810] {
        run(&machine, &mut motors, "G91 G0 X-2\nM30").unwrap();
        assert_eq!(motors.backend().steps(Axis::X), expected);
    }
    assert_eq!(refusal(&mill(""), &mut motors), Some(MachineError::OtherMotors));
}

#[test]
fn a_limit_ends_the_job_and_no_program_runs_until_the_axis_is_homed() {
    let machine = mill(HOME);
    let simulator = paced()
        .with_switch(Switch::Limit(Axis::X, Direction::Forward), Axis::X, 2000..=9999)
        .with_switch(Switch::Home(Axis::X), Axis::X, -9999..=-600);
    let mut motors = Motors::new(&machine, simulator).unwrap();
    let mut job = start(&machine, &mut motors, "G1 X20 F1200\nM30");
    assert!(matches!(play(&mut job, 100_000), Err(JobError::Backend(_))));
    assert_eq!(job.poll(), Err(JobError::Steps(StepError::Stopped)));
    drop(job);
    assert_eq!(refusal(&machine, &mut motors), Some(MachineError::Unfinished));
    assert_eq!(motors.recover(), Ok(Recovery::Done(Cause::Limit(Axis::X, Direction::Forward))));
    assert_eq!(refusal(&machine, &mut motors), Some(MachineError::Lost(Axis::X)));
    home(&machine, &mut motors, u32::MAX).unwrap();
    run(&machine, &mut motors, "G0 X0\nM30").unwrap();
    assert_eq!(motors.backend().steps(Axis::X), -600 + 1000);
}

#[test]
fn homing_that_fails_or_is_aborted_leaves_the_axis_lost_and_at_rest() {
    let machine = mill(HOME);
    let mut motors = Motors::new(&machine, paced()).unwrap();
    assert_eq!(home(&machine, &mut motors, 300), Ok(()));
    assert_eq!(refusal(&machine, &mut motors), Some(MachineError::Lost(Axis::X)));
    assert_eq!(home(&machine, &mut motors, u32::MAX), Err(JobError::Homing(HomingError::NotFound(Axis::X))));
    assert_eq!(refusal(&machine, &mut motors), Some(MachineError::Lost(Axis::X)));
    assert!(HomingJob::new(&machine, &mut motors, Axis::Y).is_err());
    let before = motors.backend().steps(Axis::X);
    assert_eq!(motors.place(Axis::X, 7.0, Direction::Backward), Ok(true));
    run(&machine, &mut motors, "G0 X8\nM30").unwrap();
    assert_eq!(motors.backend().steps(Axis::X), before + 200);
}

#[test]
fn a_job_that_is_dropped_in_motion_needs_a_recovery() {
    let machine = mill("axes.X.keeps_count = true");
    let mut motors = Motors::new(&machine, paced()).unwrap();
    assert_eq!(play(&mut start(&machine, &mut motors, "G1 X20 F600\nM30"), 500), Ok(Status::Working));
    assert_eq!(refusal(&machine, &mut motors), Some(MachineError::Unfinished));
    assert_eq!(motors.recover(), Ok(Recovery::Done(Cause::Requested)));
    run(&machine, &mut motors, "G0 X3\nM30").unwrap();
    assert_eq!(motors.backend().steps(Axis::X), 600);
}

#[test]
fn recovery_from_an_emergency_stop_switches_the_spindle_and_the_coolant_off() {
    let backend = Recorder::new(Simulator::new(), Vec::new());
    let mut job = Job::new(&mill(""), "M3 S900\nM8\nG1 X20 F600\nM30".as_bytes(), backend).unwrap();
    while job.summary().time.as_millis() < 500 {
        job.poll().unwrap();
    }
    job.emergency_stop().unwrap();
    assert!(job.backend_mut().sense().unwrap().unwrap().halt.is_some());
    let sent = job.backend_mut().log().unwrap().len();
    assert_eq!(job.recover(), Ok(Recovery::Done(Cause::Requested)));
    assert_eq!(job.poll(), Err(JobError::Steps(StepError::Stopped)));
    assert_eq!(job.motors().lost().iter().collect::<Vec<_>>(), [Axis::X]);
    let [Command::Action(_, first), Command::Action(_, second)] = job.backend_mut().log().unwrap()[sent..]
    else {
        panic!("more than two actions follow the stop");
    };
    assert_eq!([first.value, second.value], [Action::Spindle(None), Action::Coolant(Coolant::Off)]);
}

#[test]
fn an_emergency_stop_at_a_program_stop_ends_the_job() {
    let machine = mill("");
    let mut motors = Motors::new(&machine, paced()).unwrap();
    let mut job = start(&machine, &mut motors, "G0 X1\nM0\nX2\nM30");
    assert!(matches!(play(&mut job, 100_000), Ok(Status::Request(_))));
    job.backend_mut().press(Switch::EmergencyStop, true);
    assert!(matches!(job.poll(), Err(JobError::Backend(_))));
    assert_eq!(job.recover(), Ok(Recovery::Pending));
    job.backend_mut().press(Switch::EmergencyStop, false);
    assert_eq!(job.recover(), Ok(Recovery::Done(Cause::EmergencyStop)));
    assert_eq!(job.motors().lost().len(), 3);
}

#[test]
fn a_skip_move_ends_on_the_backends_probe() {
    let machine = mill("");
    // The second touch is on the move's last pulse.
    for (program, touch) in [("G31 X20 F300\nG0 Z#5016\nM30", 1500), ("G31 X5 F300\nG0 Z#5016\nM30", 1000)] {
        let simulator = paced().with_switch(Switch::Probe, Axis::X, touch..=9999);
        let mut motors = Motors::new(&machine, simulator).unwrap();
        assert_eq!(play(&mut start(&machine, &mut motors, program), 100_000), Ok(Status::Done));
        assert_eq!(motors.backend().steps(Axis::Z), 2 * touch);
        assert!((touch..touch + 60).contains(&motors.backend().steps(Axis::X)));
    }
}

#[test]
fn a_probe_that_already_touches_is_an_alarm_before_any_motion() {
    let machine = mill("");
    let mut motors = Motors::new(&machine, paced().with_switch(Switch::Probe, Axis::X, 100..=9999)).unwrap();
    let Err(JobError::Alarm(alarm)) = run(&machine, &mut motors, "G0 X1\nG31 X20 F300\nM30") else {
        panic!("no alarm");
    };
    assert_eq!((alarm.fault(), alarm.location().line()), (Fault::ProbeTouching, 2));
    assert_eq!(motors.backend().steps(Axis::X), 200);
    assert_eq!(refusal(&machine, &mut motors), None);
}

#[test]
fn a_macro_reads_the_backends_inputs() {
    let machine = mill("");
    let mut motors = Motors::new(&machine, paced()).unwrap();
    motors.backend_mut().set_inputs(0b100);
    let mut job = start(&machine, &mut motors, "G0 X#1002 Z#1001\nM30");
    assert_eq!(play(&mut job, 100_000), Ok(Status::Done));
    assert_eq!([Axis::X, Axis::Z].map(|axis| job.backend().steps(axis)), [200, 0]);
}

fn lathe() -> Machine {
    Machine::from_toml("dialect = 'yh990'\naxes.Z.steps_per_mm = 100").unwrap()
}

#[test]
fn a_wait_ends_when_its_input_comes() {
    for program in ["M01 L3\nG0 W1\nM30", "M01 L3 J5\nG0 W1\nM30"] {
        let machine = lathe();
        let mut motors = Motors::new(&machine, paced()).unwrap();
        let mut job = start(&machine, &mut motors, program);
        for _ in 0..2 {
            assert!(matches!(play(&mut job, 100_000), Ok(Status::Request(_))));
        }
        job.backend_mut().set_inputs(1 << 3);
        assert_eq!(play(&mut job, 100_000), Ok(Status::Done));
        assert_eq!(job.backend().steps(Axis::Z), 100);
    }
}

#[test]
fn a_skip_move_ends_on_its_input() {
    let machine = lathe();
    let mut motors = Motors::new(&machine, paced()).unwrap();
    let mut job = start(&machine, &mut motors, "G98\nG31 W-50 L3 F600\nM30");
    while job.backend().steps(Axis::Z) > -500 {
        assert_eq!(play(&mut job, 1), Ok(Status::Working));
    }
    job.backend_mut().set_inputs(1 << 3);
    assert_eq!(play(&mut job, 100_000), Ok(Status::Done));
    let stopped = job.backend().steps(Axis::Z);
    assert!((-600..-500).contains(&stopped), "{stopped}");
    drop(job);
    run(&machine, &mut motors, "G98\nG31 W-50 L3 F600\nM30").unwrap();
    assert_eq!(motors.backend().steps(Axis::Z), stopped);
}
