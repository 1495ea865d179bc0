//! A probing macro on a backend that plays in simulated real time.

use chipload::ir::{Action, Pose, Query};
use chipload::{Control, Job, Status};

use super::check::{machine, tape};
use crate::rig::{Recorder, finish, poll_until};

type Probing = Job<Vec<u8>, Recorder>;

/// Probes down by 5 mm, keeps where it touched and where it stopped, and ends 2 mm above the touch.
const PROGRAMS: [(&str, &str, [&str; 2]); 2] = [
    (
        "gsk218mc",
        "G65 P9 Z-5 | M30 | O9 | G91 G31 Z#26 F600 | #500=#5018 | #501=#5008 | G90 G00 Z[#500+2] | M99",
        ["#500", "#501"],
    ),
    (
        "lnc-mill",
        "G65 P9 Z-5 | M30 | O9 | G91 G31 Z#26 F600 | @500=$262 | @501=$232 | G90 G00 Z(@500+2) | M99",
        ["@500", "@501"],
    ),
];

fn start(name: &str, program: &str) -> Probing {
    Job::new(&machine(name, "work_offsets.G54.Z = -10"), tape(program), Recorder::paced(10)).unwrap()
}

fn height(job: &Probing) -> f64 {
    job.backend().steps()[2] as f64 / 1000.0
}

fn descend_to(job: &mut Probing, level: f64) {
    poll_until(job, |_, job| height(job) <= level).unwrap();
}

/// Runs to the end, and gives the machine position at which the skip move stopped.
#[track_caller]
fn assert_touched(job: &mut Probing, names: [&str; 2], touch: f64) -> f64 {
    finish(job).unwrap();
    let [in_work, stopped] = names.map(|name| job.saved().variables[name]);
    assert!((in_work - 10.0 - touch).abs() < 1e-6, "{in_work}");
    assert!((height(job) - (touch + 2.0)).abs() < 0.0011, "it ends at {}", height(job));
    stopped
}

#[test]
fn a_trip_stops_the_move_and_gives_the_latched_position() {
    for (name, program, names) in PROGRAMS {
        let mut job = start(name, program);
        assert!(!job.trip(Pose::ZERO), "the probe is not armed yet");
        descend_to(&mut job, -1.5);
        assert!(job.trip(Pose::xyz(0.0, 0.0, -1.5)));
        assert!(!job.trip(Pose::xyz(0.0, 0.0, -1.6)), "a bounce does not count");
        let stopped = assert_touched(&mut job, names, -1.5);
        assert!((-2.3..-1.5).contains(&stopped), "{stopped}");
        // Down to where it stopped and up again, with no pulse lost or added.
        let travel = -stopped + (0.5 - stopped);
        assert!((job.backend().simulator.pulses() as f64 - travel * 1000.0).abs() <= 2.0);
    }
}

#[test]
fn a_miss_gives_the_end_of_the_move() {
    for (name, program, names) in PROGRAMS {
        let mut job = start(name, program);
        assert_eq!(assert_touched(&mut job, names, -5.0), -5.0);
        assert!(!job.trip(Pose::ZERO));
    }
}

#[test]
fn a_trip_that_is_reported_only_at_the_end_still_counts() {
    let (name, program, names) = PROGRAMS[0];
    let mut job = start(name, program);
    let asks =
        |status: &Status| matches!(status, Status::Request(it) if it.value == Action::Ask(Query::Probe));
    poll_until(&mut job, |status, _| asks(status)).unwrap();
    assert!(job.trip(Pose::xyz(0.0, 0.0, -4.99)));
    assert!((assert_touched(&mut job, names, -4.99) + 5.0).abs() < 1e-6);
}

#[test]
fn a_hold_outlasts_a_trip() {
    for trips_at_rest in [false, true] {
        let (name, program, names) = PROGRAMS[0];
        let mut job = start(name, program);
        descend_to(&mut job, -1.0);
        job.control(Control::Hold);
        if trips_at_rest {
            poll_until(&mut job, |status, _| *status == Status::Paused).unwrap();
        }
        assert!(job.trip(Pose::xyz(0.0, 0.0, -1.0)));
        let mut pauses = 0;
        let held = poll_until(&mut job, |status, _| {
            pauses += u32::from(*status == Status::Paused);
            pauses == 300
        });
        held.unwrap();
        assert!((-1.8..=-1.0).contains(&height(&job)), "it has gone on to {}", height(&job));
        job.control(Control::Resume);
        assert_touched(&mut job, names, -1.0);
    }
}

#[test]
fn an_abort_after_a_trip_ends_the_program() {
    let (name, program, _) = PROGRAMS[0];
    let mut job = start(name, program);
    descend_to(&mut job, -1.0);
    assert!(job.trip(Pose::xyz(0.0, 0.0, -1.0)));
    job.control(Control::Abort);
    finish(&mut job).unwrap();
    assert!((-1.8..=-1.0).contains(&height(&job)) && job.saved().variables.is_empty());
}
