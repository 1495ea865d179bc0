//! A block with an error never moves the machine, however far ahead it is read.

use chipload::dialects::{Fetched, TapeError};
use chipload::ir::{Fault, Pose};
use chipload::steps::Command;
use chipload::{Axis, Backend, Job, JobError, Tape};

use crate::rig::{Recorder, assert_on_step, finish, job, mill, moves, wave};

const TRAVEL: &str = "axes.X.travel = [-50, 400]\naxes.Y.travel = [-20, 20]\naxes.Z.travel = [-10, 10]";

#[test]
fn the_machine_rests_at_the_end_of_the_last_good_block() {
    let machine = mill(TRAVEL);
    // The longer program does not fit in the look-ahead.
    for good_blocks in [1, 50, 3000] {
        let good = wave(good_blocks);
        let whole = format!("{good}M30");
        let mut unspoilt = job(&machine, &whole, Recorder::new());
        finish(&mut unspoilt).unwrap();
        for (bad, fault) in [
            ("G07 X1", Fault::UnknownGCode),
            ("G01 X2 Y", Fault::MissingValue),
            ("G01 X401", Fault::TravelHigh(Axis::X)),
            // These start within the travel: only the bulge, and only the bottom, are beyond it.
            ("G02 J15", Fault::TravelHigh(Axis::Y)),
            ("M03 S500 G81 X5 Y0 Z-11 R2", Fault::TravelLow(Axis::Z)),
        ] {
            let program = format!("{good}{bad}\nG01 X0 Y0\nM30");
            let mut job = job(&machine, &program, Recorder::paced(20));
            let Err(JobError::Alarm(alarm)) = finish(&mut job) else { panic!("{bad} runs") };
            assert_eq!((alarm.fault(), alarm.location().line()), (fault, good_blocks + 1), "{bad}");

            let (last_line, end) = *moves(&machine, &program).last().unwrap();
            assert_eq!(last_line, good_blocks, "{bad}");
            assert_on_step(&machine, job.backend().steps(), end);
            assert_eq!(job.backend().simulator.pulses(), unspoilt.backend().simulator.pulses(), "{bad}");
            assert_eq!(job.summary().time, unspoilt.summary().time, "it brakes as at a program's end");

            let played = job.backend_mut().now().unwrap();
            let commands = &job.backend().commands;
            assert_eq!(commands.last(), Some(&Command::Horizon { until: played, at_rest: true }));
            assert!(!commands.iter().any(|command| matches!(command, Command::Action(..))), "{bad}");
        }
    }
}

#[test]
fn a_job_with_an_alarm_never_reports_done_or_goes_on() {
    let mut job = job(&mill(""), "G01 X1 F600\nG07\nX2\nM30", Recorder::new());
    let alarm = finish(&mut job).unwrap_err();
    job.acknowledge();
    job.control(chipload::Control::Resume);
    assert_eq!([job.poll(), job.poll()], [Err(alarm.clone()), Err(alarm)]);
    assert_eq!(job.backend().steps(), [200, 0, 0]);
}

/// Fails where its text runs out.
struct Unplugged(&'static [u8]);

impl Tape for Unplugged {
    fn fetch(&mut self, offset: u64, buffer: &mut [u8]) -> Result<Fetched, TapeError> {
        if offset == self.0.len() as u64 {
            Err(TapeError::new("unplugged"))
        } else {
            self.0.fetch(offset, buffer)
        }
    }
}

#[test]
fn a_line_that_a_failing_tape_cuts_short_does_not_run() {
    let machine = mill("");
    let mut job = Job::new(&machine, Unplugged(b"G01 X5 F600\nX1"), Recorder::new()).unwrap();
    let Err(JobError::Alarm(alarm)) = finish(&mut job) else { panic!("no alarm") };
    assert_eq!(alarm.fault(), Fault::Unreadable);
    assert!(alarm.message().contains("unplugged"), "{alarm}");
    assert_on_step(&machine, job.backend().steps(), Pose::xyz(5.0, 0.0, 0.0));
}
