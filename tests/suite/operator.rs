//! Hold, resume, abort and requests, on a backend that plays in simulated real time.

use std::time::Duration;

use chipload::ir::Action;
use chipload::steps::Command;
use chipload::{Axis, Backend, Control, Job, Status};

use crate::rig::{MILLISECOND, Recorder, finish, job, mill, poll_until};

type Cut = Job<&'static [u8], Recorder>;

/// 1 s into a cut of 100 mm at 50 mm/s.
fn under_way(queue_milliseconds: u64) -> Cut {
    let mut job = job(&mill(""), "G01 X100 F3000\nY10\nM30", Recorder::paced(queue_milliseconds));
    poll_until(&mut job, |_, job| job.summary().time >= Duration::from_secs(1)).unwrap();
    job
}

#[track_caller]
fn assert_braked(job: &Cut) {
    let [x, y, _] = job.backend().steps();
    assert!((48 * 200..54 * 200).contains(&x) && y == 0, "it rests at step {x}, {y}");
    assert!(matches!(job.backend().commands.last(), Some(Command::Horizon { at_rest: true, .. })));
    let times = job.backend().pulse_times(Axis::X);
    let last_interval = times[times.len() - 1] - times[times.len() - 2];
    assert!(last_interval > MILLISECOND, "it stops dead from more than 5 mm/s");
}

#[test]
fn a_hold_brakes_and_a_resume_loses_no_step() {
    for queue in [5, 50] {
        for control in [Control::Hold, Control::FeedOverride(0.0)] {
            let mut job = under_way(queue);
            job.control(control);
            poll_until(&mut job, |status, _| *status == Status::Paused).unwrap();
            assert_braked(&job);

            // A caller may stop polling for as long as it likes, or go on.
            let held_at = job.backend().steps();
            job.backend_mut().simulator.advance(60_000 * MILLISECOND).unwrap();
            for _ in 0..200 {
                poll_until(&mut job, |status, _| *status == Status::Paused).unwrap();
            }
            assert_eq!(job.backend().steps(), held_at);

            job.control(Control::Resume);
            job.control(Control::FeedOverride(1.0));
            finish(&mut job).unwrap();
            assert_eq!(job.backend().steps(), [20_000, 1575, 0]);
            assert_eq!(job.backend().simulator.pulses(), 21_575);
        }
    }
}

#[test]
fn an_abort_brakes_and_drops_the_rest() {
    for held_first in [false, true] {
        let mut job = under_way(20);
        if held_first {
            job.control(Control::Hold);
            poll_until(&mut job, |status, _| *status == Status::Paused).unwrap();
        }
        job.control(Control::Abort);
        finish(&mut job).unwrap();
        job.control(Control::Resume);
        assert_eq!(job.poll(), Ok(Status::Done));
        assert_braked(&job);
    }
}

#[test]
fn a_request_comes_once_the_machine_rests_and_cannot_be_answered_early() {
    let mut job = job(&mill(""), "G01 X10 F3000\nT4 M06\nX20\nM30", Recorder::paced(50));
    let status = poll_until(&mut job, |status, job| {
        let is_request = matches!(status, Status::Request(_));
        if !is_request {
            job.acknowledge();
        }
        is_request
    });
    let Ok(Status::Request(request)) = status else { panic!("{status:?}") };
    assert_eq!((request.source.line(), request.value), (2, Action::ChangeTool(4)));
    let played = job.backend_mut().now().unwrap();
    assert!(job.backend().pulse_times(Axis::X).iter().all(|&time| time <= played.0));
    assert_eq!(job.poll(), Ok(Status::Request(request)));
    assert_eq!(job.backend().steps(), [2000, 0, 0]);

    finish(&mut job).unwrap();
    assert_eq!(job.backend().steps(), [4000, 0, 0]);
}

#[test]
fn an_abort_ends_a_job_that_waits_on_a_request() {
    let mut job = job(&mill(""), "G01 X10 F3000\nM00\nX20\nM30", Recorder::paced(50));
    poll_until(&mut job, |status, _| matches!(status, Status::Request(_))).unwrap();
    job.control(Control::Abort);
    poll_until(&mut job, |status, _| *status == Status::Done).unwrap();
    assert_eq!(job.backend().steps(), [2000, 0, 0]);
}
