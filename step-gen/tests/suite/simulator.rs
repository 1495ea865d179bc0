//! The simulator counts what hardware could play, and refuses the rest.

use gcode_ir::{Action, Axis, Source, Sourced};
use step_gen::{Backend, Command, Direction, Offer, ScheduleError, Simulator, StepRun, Tick};

fn run(axis: Axis, direction: Direction, start: u64, (interval, add, count): (u32, i32, u32)) -> StepRun {
    let mut run = StepRun::new(axis, direction, Tick(start));
    (run.interval, run.add, run.count) = (interval, add, count);
    run
}

fn forward(start: u64, shape: (u32, i32, u32)) -> Command {
    Command::Run(run(Axis::X, Direction::Forward, start, shape))
}

fn horizon(until: u64, at_rest: bool) -> Command {
    Command::Horizon { until: Tick(until), at_rest }
}

fn after(mut simulator: Simulator, commands: &[Command]) -> Simulator {
    commands.iter().for_each(|command| assert_eq!(simulator.offer(command), Ok(Offer::Taken)));
    simulator
}

#[test]
fn a_run_adds_to_its_interval_after_each_pulse() {
    let pulses: Vec<_> = run(Axis::X, Direction::Forward, 100, (10, -2, 4)).pulses().collect();
    assert_eq!(pulses, [100, 110, 118, 124].map(Tick));
}

#[test]
fn pulses_are_counted_by_axis_and_direction() {
    let back = |axis, start| Command::Run(run(axis, Direction::Backward, start, (10, 0, 2)));
    let simulator = after(Simulator::new(), &[forward(0, (10, 1, 5)), back(Axis::C, 0), back(Axis::X, 47)]);
    assert_eq!([Axis::X, Axis::Y, Axis::C].map(|axis| simulator.steps(axis)), [3, 0, -2]);
    assert_eq!((simulator.pulses(), simulator.runs()), (9, 3));
}

#[test]
fn an_unplayable_command_is_refused_and_not_counted() {
    let action = Command::Action(Tick(99), Sourced::new(Source::default(), Action::End));
    let (late, bad) = (ScheduleError::OutOfOrder(Tick(99)), ScheduleError::BadRun(Axis::X));
    for (command, error) in [
        (forward(99, (0, 0, 1)), late),
        (horizon(99, true), late),
        (action, late),
        (forward(124, (0, 0, 1)), ScheduleError::Overlap(Axis::X)),
        (horizon(123, true), ScheduleError::Overlap(Axis::X)),
        (forward(200, (10, 0, 0)), bad),
        (forward(200, (0, 5, 2)), bad),
        (forward(200, (10, -5, 4)), bad),
        (forward(200, (u32::MAX, 1, 3)), bad),
        (forward(u64::MAX, (1, 0, 2)), bad),
    ] {
        let mut simulator = after(Simulator::new(), &[forward(100, (10, -2, 4))]);
        assert_eq!(simulator.offer(&command), Err(error), "{command:?}");
        assert_eq!(simulator.pulses(), 4);
    }
}

#[test]
fn a_queue_is_full_until_it_has_been_played() {
    let mut simulator = after(Simulator::new().with_queue(100), &[horizon(100, true), horizon(150, true)]);
    assert_eq!(simulator.offer(&horizon(200, true)), Ok(Offer::Full));
    simulator.advance(50).unwrap();
    assert_eq!(simulator.now(), Ok(Tick(50)));
    assert_eq!(simulator.offer(&horizon(200, true)), Ok(Offer::Taken));
}

#[test]
fn the_clock_waits_at_rest_and_underruns_in_motion() {
    let paced =
        |at_rest| after(Simulator::new().with_queue(100), &[forward(0, (9, 0, 5)), horizon(50, at_rest)]);
    let (mut resting, mut moving) = (paced(true), paced(false));
    assert_eq!((resting.advance(u64::MAX), resting.now()), (Ok(()), Ok(Tick(50))));
    assert_eq!(moving.advance(50), Ok(()));
    assert_eq!(moving.advance(1), Err(ScheduleError::Underrun(Tick(50))));
}
