//! The schedule does not depend on how the text arrives, or on when the backend has room.

use chipload::dialects::{Fetched, TapeError};
use chipload::steps::Command;
use chipload::{Job, Status, Tape};

use crate::rig::{
    BRACKET, MILLISECOND, Recorder, assert_on_step, finish, job, mill, moves, poll_until, wave,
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
