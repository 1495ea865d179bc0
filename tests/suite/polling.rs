//! The schedule does not depend on how the text arrives, or on when the backend has room.

use std::time::Duration;

use chipload::dialects::{Fetched, TapeError};
use chipload::ir::Axis;
use chipload::plan::Heap;
use chipload::steps::Command;
use chipload::{Job, JobError, Status, Tape};

use crate::rig::{
    BRACKET, Failure, MILLISECOND, Recorder, assert_on_step, finish, job, mill, moves, poll_until, wave,
};

fn schedule(tape: impl Tape, backend: Recorder) -> Vec<Command> {
    let mut job = Job::new(&mill(""), tape, backend).unwrap();
    finish(&mut job).unwrap();
    std::mem::take(&mut job.backend_mut().commands)
}

/// Gives at most `chunk` bytes at a time, and none once `arrived` of them are used up.
struct Serial<'text> {
    text: &'text [u8],
    chunk: usize,
    arrived: usize,
}

impl Tape for Serial<'_> {
    fn fetch(&mut self, offset: u64, buffer: &mut [u8]) -> Result<Fetched, TapeError> {
        let room = buffer.len().min(self.chunk).min(self.arrived);
        self.arrived -= room;
        if room == 0 { Ok(Fetched::Bytes(0)) } else { self.text.fetch(offset, &mut buffer[..room]) }
    }
}

#[test]
fn back_pressure_changes_no_command() {
    for program in [BRACKET, &(wave(3000) + "M30")] {
        let free = schedule(program.as_bytes(), Recorder::new());
        assert!(free.len() > 1000);
        for backend in [
            Recorder::refusing(&[true]),
            Recorder::refusing(&[true, true, false, false, true, false]),
            Recorder::paced(2),
            Recorder::paced(500),
        ] {
            assert!(schedule(program.as_bytes(), backend) == free);
        }
    }
}

#[test]
fn the_size_of_a_read_changes_no_command() {
    let program = wave(3000).replace('\n', "\r\n") + "M30";
    let whole = schedule(program.as_bytes(), Recorder::new());
    for chunk in [1, 2, 61] {
        let tape = Serial { text: program.as_bytes(), chunk, arrived: usize::MAX };
        assert!(schedule(tape, Recorder::new()) == whole, "in reads of {chunk}");
    }
}

#[test]
fn a_full_backend_stops_the_planning() {
    let mut job = job(&mill(""), "G01 X100 F600\nM30", Recorder::paced(50));
    let statuses: Vec<_> = (0..1000).map(|_| job.poll().unwrap()).collect();
    assert!(statuses[100..].iter().all(|status| *status == Status::Busy));
    // The queue, and the step generator's window.
    assert!((50..80).contains(&job.summary().time.as_millis()), "{:?}", job.summary());
}

#[test]
fn a_tape_that_runs_dry_brings_the_machine_to_rest_and_loses_no_step() {
    let (machine, program) = (mill(""), wave(600) + "M30");
    let tape = Serial { text: program.as_bytes(), chunk: 1, arrived: 0 };
    let (mut job, mut rests) = (Job::new(&machine, tape, Recorder::paced(20)).unwrap(), 0);
    let ended = poll_until(&mut job, |status, job| {
        if *status == Status::Starved {
            // The simulator calls this an underrun unless the schedule ends at rest.
            job.backend_mut().simulator.advance(1000 * MILLISECOND).unwrap();
            (job.tape_mut().arrived, rests) = (1000, rests + 1);
        }
        *status == Status::Done
    });
    assert_eq!((ended, rests), (Ok(Status::Done), program.len().div_ceil(1000)));
    assert_on_step(&machine, job.backend().steps(), moves(&machine, &program).last().unwrap().1);
}

/// Runs a wave on a processor that takes twice as long to read it as the machine to cut it.
fn run_with_slow_reading(reserve: Duration) -> Result<Job<Serial<'static>, Recorder>, Failure> {
    const PLENTY: usize = 1 << 20;
    let text = (wave(600) + "M30").leak().as_bytes();
    let tape = Serial { text, chunk: 8, arrived: PLENTY };
    let mut job = Job::sized(&mill(""), tape, Recorder::paced(60), Heap(64)).unwrap();
    job.set_reserve(reserve);
    let mut status = Status::Working;
    while status != Status::Done {
        job.tape_mut().arrived = PLENTY;
        status = job.poll()?;
        let read = (PLENTY - job.tape_mut().arrived) as u64;
        let ticks = MILLISECOND / 4 + read * MILLISECOND / 12;
        job.backend_mut().simulator.advance(ticks).map_err(JobError::Backend)?;
    }
    Ok(job)
}

#[test]
fn with_a_reserve_slow_reading_slows_the_machine_and_never_runs_it_dry() {
    assert!(matches!(run_with_slow_reading(Duration::ZERO), Err(JobError::Backend(_))));
    let (machine, job) = (mill(""), run_with_slow_reading(Duration::from_millis(30)).unwrap());
    assert_on_step(&machine, job.backend().steps(), moves(&machine, &wave(600)).last().unwrap().1);
}

#[test]
fn with_a_reserve_motion_starts_from_rest_with_some_in_hand_and_no_pulse_moves() {
    let [plain, reserved] = [0, 20].map(|reserve| {
        let mut job = job(&mill(""), "G01 X20 F3000\nM30", Recorder::paced(50));
        job.set_reserve(Duration::from_millis(reserve));
        finish(&mut job).unwrap();
        let first = job.backend().commands.iter().find_map(|command| match command {
            Command::Horizon { until, at_rest: false } => Some(until.0 / MILLISECOND),
            _ => None,
        });
        (first.unwrap(), job.backend().pulse_times(Axis::X))
    });
    assert!(plain.0 < 10 && (30..40).contains(&reserved.0), "{} and {} ms", plain.0, reserved.0);
    assert_eq!(plain.1, reserved.1);
}

#[test]
fn a_reserve_does_not_slow_short_moves_that_are_read_in_time() {
    let (machine, program) = (mill(""), wave(300) + "M30");
    let [plain, reserved] = [0, 20].map(|reserve| {
        let mut job: Job<_, _> =
            Job::sized(&machine, program.as_bytes(), Recorder::paced(50), Heap(64)).unwrap();
        job.set_reserve(Duration::from_millis(reserve));
        finish(&mut job).unwrap();
        job.backend().pulse_times(Axis::X)
    });
    assert!(!plain.is_empty() && plain == reserved);
}

#[test]
fn a_long_cycle_is_tried_over_many_polls_before_any_of_it_moves() {
    let machine = mill("axes.Z.travel = [-9, 9]");
    let mut job = job(&machine, "M03 S900\nG83 Z-10 R0 Q0.01 F600\nM30", Recorder::new());
    let mut polls = 0;
    let ended = poll_until(&mut job, |_, _| {
        polls += 1;
        false
    });
    assert!(matches!(ended, Err(JobError::Alarm(_))) && polls > 100, "{ended:?} after {polls} polls");
    assert_eq!(job.backend().simulator.pulses(), 0);
}
