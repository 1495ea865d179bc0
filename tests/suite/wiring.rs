//! The machine-file keys for drives and corrections.

use chipload::{Axis, Event, Job, Machine, MachineError, Simulator, Status, Trajectory};

use crate::rig::{Recorder, finish, job, mill};

const PULSE: &str = "high = 2e-6, low = 2e-6, setup = 5e-6, hold = 1e-6";

/// The count of X, at 200 steps/mm, after `program`.
fn steps(machine: &Machine, program: &str) -> i64 {
    let mut job = job(machine, program, Recorder::new());
    finish(&mut job).unwrap();
    job.backend().steps()[0]
}

#[test]
fn a_gear_is_an_exact_ratio() {
    let machine = Machine::from_toml("dialect = 'gsk218mc'\naxes.X.gear = [1000, 3]").unwrap();
    assert_eq!(steps(&machine, "G0 X1\nX2\nX300\nM30"), 100_000);
}

#[test]
fn backlash_is_taken_up_and_is_not_in_the_position() {
    let machine = mill("axes.X.backlash = 0.05");
    assert_eq!(steps(&machine, "G0 X10\nM30"), 2000);
    let mut job = job(&machine, "G0 X10\nX4\nM30", Recorder::new());
    finish(&mut job).unwrap();
    assert_eq!(job.backend().steps()[0], 790);
    assert!((job.motors().pose_at(&[790, 0, 0, 0, 0, 0])[Axis::X] - 4.0).abs() < 1e-9);
    let saved = job.saved();
    assert_eq!(steps(&machine.restored(&saved).unwrap(), "G0 X10\nX4\nM30"), 790);
}

#[test]
fn the_cycle_time_covers_a_take_up_that_outlasts_the_move() {
    let mut job = job(&mill("axes.X.backlash = 1"), "G0 X-0.01\nM30", Recorder::new());
    finish(&mut job).unwrap();
    let last_pulse = *job.backend().pulse_times(Axis::X).last().unwrap();
    assert!(job.summary().time.as_nanos() >= u128::from(last_pulse) * 10);
}

#[test]
fn each_form_of_pitch_table_moves_the_motor() {
    let one_way = "first = 0, spacing = 10, values = [0, 0.02, 0.06]";
    for (table, program, expected) in [
        (one_way, "G0 X15\nM30", 3008),
        (&format!("{one_way}, backward = [0, -0.01, 0]"), "G0 X15\nX10\nM30", 1998),
        ("origin = 1, spacing = 10, increments = [0, 0.01, 0.02, 0.04]", "G0 X20\nM30", 4012),
    ] {
        assert_eq!(steps(&mill(&format!("axes.X.pitch = {{ {table} }}")), program), expected, "{table}");
    }
}

#[test]
fn the_planner_leaves_the_corrections_their_share() {
    let machine = mill("axes.X.max_velocity = 50\naxes.X.backlash = 0.5");
    let mut trajectory = Trajectory::new(&machine, "G0 X-200\nM30".as_bytes()).unwrap();
    let mut fastest = 0.0_f64;
    loop {
        match trajectory.poll().unwrap() {
            Event::Slice(slice) => {
                fastest = fastest.max(-slice.terms()[0][0] / slice.duration().as_secs_f64())
            }
            Event::Done => break,
            _ => {}
        }
    }
    let kept = machine.drives().headroom(Axis::X).velocity;
    assert!(kept > 1.0 && (49.99..=50.0).contains(&(fastest + kept)), "{fastest} + {kept}");
}

#[test]
fn pulses_keep_the_times_of_their_drive() {
    let machine = mill(&format!("axes.X.pulse = {{ {PULSE} }}\nmotion.timing_error = 2e-5"));
    let simulator = Simulator::new().with_drives(machine.drives());
    let mut job = Job::new(&machine, "G0 X30\nX-1\nM30".as_bytes(), simulator).unwrap();
    while job.poll().unwrap() != Status::Done {}
    assert_eq!(job.backend().steps(Axis::X), -200);
}

#[test]
fn a_key_that_is_not_usable_is_named() {
    let refusal =
        |keys: &str| Machine::from_toml(&format!("dialect = 'gsk218mc'\n[axes.X]\n{keys}")).unwrap_err();
    let home = "toward = 1, position = 0, seek = 9";
    for (keys, name) in [
        ("gear = [1, 0]", "axes.X.gear"),
        ("gear = [5, 1]\nsteps_per_mm = 5", "axes.X.gear"),
        ("pulse = { high = 1e-6 }", "axes.X.pulse.low"),
        (&format!("pulse = {{ {PULSE}, max_rate = nan }}"), "axes.X.pulse.max_rate"),
        ("backlash = -0.1", "axes.X.backlash"),
        ("correction_share = 1", "axes.X.correction_share"),
        ("pitch = { first = 0, values = [0] }", "axes.X.pitch.spacing"),
        ("pitch = { spacing = 1, origin = 1, increments = [0] }", "axes.X.pitch"),
        ("pitch = { spacing = 1, first = 0, values = [0], backward = [] }", "axes.X.pitch.backward"),
        ("home = { toward = 0 }", "axes.X.home.toward"),
        ("home = { toward = 1, position = 0 }", "axes.X.home.seek"),
        (&format!("home = {{ {home}, fast = 1e5 }}"), "axes.X.home"),
        (&format!("backlash = 2\nhome = {{ {home} }}"), "axes.X.home.clearance"),
        ("[motion]\ntiming_error = -1", "motion.timing_error"),
    ] {
        assert!(matches!(refusal(keys), MachineError::Key { key, .. } if key == name), "{keys}");
    }
    let too_fast = refusal(&format!("max_velocity = 100\npulse = {{ {PULSE}, max_rate = 1000 }}"));
    assert_eq!(too_fast, chipload::steps::StepError::PulseRate(Axis::X).into());
}
